//! The two steps of an S event (section 3.1): first the Born times a cheap surrogate of its correction, then the loop.
//!
//! The surrogate and its error give a lower bound on the weight. Points that fall below that bound need no loop, and the
//! others get the true weight less the bound. So the mean is exact for any surrogate, and a poor one costs only time and
//! negative weights.

use rand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Counts;
use crate::card::Card;
use crate::kinematics::FourVector;
use crate::matching::Scheme;
use crate::numeric::lanes::vectorized;
use crate::numeric::random::stream;
use crate::numeric::{Lanes, Real};
use crate::sampling::{Integrand, Sampler};
use crate::terms::{BornCorrection, BornTerm, Datum, Fit, Setup};

/// How far the true weight may lie below and above the fit, in units of the fit's mean error there. Beyond the first
/// the event is negative, and beyond the second it is overweight.
const MARGINS: (f64, f64) = (2.5, 4.5);
/// A fit is not believed beyond this many Borns, and its error is taken to be at least this many, and half its mean.
const LARGEST_FIT: f64 = 3.0;
const LEAST_ERROR: f64 = 1e-2;
/// The fits' points are unweighted at this multiple of the mean weight, in batches of this many trials.
const FIT_MAXIMUM: f64 = 4.0;
const FIT_BATCH: u64 = 256;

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

/// Fits of the correction, and of the size of what that fit misses.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Surrogate {
    correction: Fit,
    error: Fit,
    least_error: f64,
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
        let (born, exact) = (BornTerm::leading_order(card), Correction::new(card, scheme));
        let batch = |exact: &mut Correction, index| {
            let (mut trials, mut rng) = (Vec::new(), stream(seed, "choices for the fit of events", index));
            let for_momenta = stream(seed, "points for the fit of events", index);
            sampler.scan(&born, for_momenta, FIT_BATCH, &mut |trial| trials.push((trial.weight, trial.momenta())));
            let maximum = FIT_MAXIMUM * trials.iter().map(|(weight, _)| weight).sum::<f64>() / FIT_BATCH as f64;
            trials.retain(|(weight, _)| rng.random::<f64>() * maximum < *weight);
            let data = trials.into_iter().map(|(_, event)| Datum { target: exact.at(&event), event, weight: 1.0 });
            data.filter(|datum| datum.target.is_finite()).collect::<Vec<_>>()
        };
        let batches = (0..).take_while(|index| ((index * FIT_BATCH) as f64) < FIT_MAXIMUM * points as f64);
        let mut data: Vec<_> = batches.collect::<Vec<_>>().into_par_iter().map_with(exact, batch).flatten().collect();

        let (correction, alpha_s) = (Fit::new(card, &data), Setup::new(card).alpha_s);
        for datum in &mut data {
            datum.target = alpha_s[0] * (datum.target - correction.at(&datum.event)).abs();
        }
        let mean = data.iter().map(|datum| datum.target).sum::<f64>() / data.len().max(1) as f64;
        Self { correction, error: Fit::new(card, &data), least_error: f64::max(mean / 2.0, LEAST_ERROR), alpha_s }
    }

    #[inline(always)]
    pub(super) fn parts<T: Real>(&self, born: &[FourVector<T>]) -> Parts<T> {
        let (largest, variables) = (T::from_f64(LARGEST_FIT), self.correction.variables(born));
        let correction = (self.correction.of(&variables) * self.alpha_s[0]).min(largest).max(-largest);
        let error = self.error.of(&variables).max(T::from_f64(self.least_error)).min(T::ONE);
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

    /// The S weight at the three scales, per [`Envelope`]. Its mean over the `x` of the step is exact.
    pub(super) fn weights(&self, step: &Step) -> [f64; 3] {
        self.alpha_s.map(|alpha_s| step.weight(step.parts.correction * alpha_s / self.alpha_s[0], alpha_s, step.exact))
    }

    /// For another top and another coupling.
    pub(super) fn varied(&self, card: &Card) -> Self {
        Self {
            correction: self.correction.with_top(card.parameters.top),
            alpha_s: Setup::new(card).alpha_s,
            ..self.clone()
        }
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

/// What the first step unweights: the Born times the lower bound plus the spread.
#[derive(Clone)]
pub(super) struct Envelope<'a> {
    born: BornTerm<'a>,
    pub(super) surrogate: &'a Surrogate,
}

impl<'a> Envelope<'a> {
    pub(super) fn new(card: &Card, surrogate: &'a Surrogate) -> Self {
        Self { born: BornTerm::leading_order(card), surrogate }
    }
}

impl Integrand for Envelope<'_> {
    fn select(&mut self, event: &[FourVector<f64>], lane: usize) -> bool {
        self.born.select(event, lane)
    }

    fn evaluate(&mut self, events: &[FourVector<Lanes>], used: usize) -> Lanes {
        let Parts { lower_bound, spread, .. } = vectorized(
            #[inline(always)]
            || self.surrogate.parts(events),
        );
        self.born.evaluate(events, used) * (lower_bound + spread)
    }
}
