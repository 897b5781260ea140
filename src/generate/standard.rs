//! The two steps of an S event (section 3.1): first the Born times a cheap surrogate of its correction, then the loop.
//!
//! The surrogate and its error give a lower bound on the weight. Points that fall below that bound need no loop, and the
//! others get the true weight less the bound. So the mean is exact for any surrogate, and a poor one costs only time and
//! negative weights.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Counts;
use super::envelope::Ceiling;
use super::margin::{FitWithError, born_events};
use crate::card::Card;
use crate::kinematics::FourVector;
use crate::matching::Scheme;
use crate::numeric::lanes::vectorized;
use crate::numeric::{Lanes, Real};
use crate::sampling::Sampler;
use crate::terms::{BornCorrection, Setup};

/// How far the true weight may lie below and above the fit, in units of the fit's mean error there. Beyond the first
/// the event is negative, and beyond the second it is overweight.
const MARGINS: (f64, f64) = (2.5, 4.5);

/// The correction of an S event, per Born and alpha_s.
#[derive(Clone)]
pub(super) struct Correction<'a> {
    scheme: &'a Scheme,
    one_loop: BornCorrection<'a>,
}

impl<'a> Correction<'a> {
    pub(super) fn new(card: &Card, scheme: &'a Scheme) -> Self {
        Self { scheme, one_loop: BornCorrection::one_loop(card, scheme) }
    }

    pub(super) fn at(&mut self, born: &[FourVector<f64>]) -> f64 {
        self.one_loop.at(born) + self.scheme.standard_radiation(born)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Surrogate {
    fit: FitWithError,
    /// At the three scales.
    alpha_s: [f64; 3],
}

/// The surrogate at one point, per Born and at the central scale.
#[derive(Clone, Copy)]
pub(super) struct Parts<T> {
    /// The fit of the correction, times alpha_s.
    correction: T,
    pub(super) lower_bound: T,
    /// The most that the true weight should differ from the lower bound.
    pub(super) spread: T,
}

impl Surrogate {
    /// From about `points` Born events.
    pub(super) fn new(card: &Card, scheme: &Scheme, sampler: &Sampler, points: u64, seed: u64) -> Self {
        let events = born_events(card, sampler, points, seed);
        let targets: Vec<_> =
            events.par_iter().map_with(Correction::new(card, scheme), |exact, event| exact.at(event)).collect();
        Self { fit: FitWithError::new(card, &events, &targets), alpha_s: Setup::new(card).alpha_s }
    }

    #[inline(always)]
    pub(super) fn parts<T: Real>(&self, born: &[FourVector<T>]) -> Parts<T> {
        let (correction, error) = self.fit.at(born);
        let lower_bound = (correction + 1.0 - error * MARGINS.0).max(T::ZERO);
        Parts { correction, lower_bound, spread: (correction + 1.0 - lower_bound).abs() + error * MARGINS.1 }
    }

    /// What [`Self::second_step`] would give at the central scale if the fit were exact: for this `x`, and on average.
    pub(super) fn forecast(&self, born: &[FourVector<f64>], x: f64) -> (f64, f64) {
        let Parts { correction, lower_bound, spread } = self.parts(born);
        let for_x =
            if x * (lower_bound + spread) < lower_bound { 1.0 } else { (correction + 1.0 - lower_bound) / spread };
        (for_x, (correction + 1.0) / (lower_bound + spread))
    }

    /// The exact correction, unless the point falls below the lower bound with this uniform `x` and needs none.
    pub(super) fn second_step(
        &self,
        exact: &mut Correction,
        born: &[FourVector<f64>],
        x: f64,
        counts: &mut Counts,
    ) -> Step {
        let parts = self.parts(born);
        let needs_loop = x * (parts.lower_bound + parts.spread) >= parts.lower_bound;
        counts.loops += u64::from(needs_loop);
        Step { exact: needs_loop.then(|| exact.at(born)), parts }
    }

    /// The S weight at the three scales, per ceiling. Its mean over the `x` of the step is exact.
    pub(super) fn weights(&self, step: &Step) -> [f64; 3] {
        self.alpha_s.map(|alpha_s| step.weight(step.parts.correction * alpha_s / self.alpha_s[0], alpha_s, step.exact))
    }

    /// For another top and another coupling.
    pub(super) fn varied(&self, card: &Card) -> Self {
        Self { fit: self.fit.varied(card), alpha_s: Setup::new(card).alpha_s }
    }

    /// The weight of a step that another surrogate has taken, with the `exact` correction for this one's parameters.
    pub(super) fn reweigh(&self, step: &Step, born: &[FourVector<f64>], exact: Option<f64>) -> f64 {
        step.weight(self.parts(born).correction, self.alpha_s[0], exact)
    }
}

/// How the second step went at one point.
#[derive(Clone, Copy)]
pub(super) struct Step {
    parts: Parts<f64>,
    /// Per Born and alpha_s.
    pub(super) exact: Option<f64>,
}

impl Step {
    /// The lower bound follows the `fitted` correction, and what it misses comes with the exact one.
    fn weight(&self, fitted: f64, alpha_s: f64, exact: Option<f64>) -> f64 {
        let Parts { correction, lower_bound, spread } = self.parts;
        let factor = if lower_bound > 0.0 { (1.0 + fitted) / (1.0 + correction) } else { 0.0 };
        exact.map_or(factor, |exact| (1.0 + alpha_s * exact - lower_bound * factor) / spread)
    }
}

impl Ceiling for Surrogate {
    fn ceiling(&self, born: &[FourVector<Lanes>]) -> Lanes {
        let Parts { lower_bound, spread, .. } = vectorized(
            #[inline(always)]
            || self.parts(born),
        );
        lower_bound + spread
    }
}
