//! The two steps of an event of the positive scheme. Its weight is the Born times 1 + alpha_s (V + R), with the virtual
//! correction V and the integral R over the event's share of the real one.
//!
//! Fits of both give a lower bound on that factor. A point that the first step keeps falls into one of three branches:
//! below the bound it needs nothing more, in the second it gets the loop, and in the third a fold. The branches add up to
//! the exact weight for any fit, and the margins keep nearly every one of them positive.

use rand::SeedableRng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Counts;
use super::envelope::Ceiling;
use super::margin::{FitWithError, born_events};
use crate::card::Card;
use crate::kinematics::FourVector;
use crate::matching::Scheme;
use crate::numeric::lanes::vectorized;
use crate::numeric::random::{Stream, stream};
use crate::numeric::{LANES, Lanes, Real};
use crate::sampling::{Folding, Sampler};
use crate::terms::{BornCorrection, Hardest, Setup};

/// How far V, and how far R, may lie below and above its fit, in units of the fit's mean error there.
const MARGINS: [(f64, f64); 2] = [(2.5, 4.5), (3.5, 4.5)];
/// The rounds that adapt the folding.
const ROUNDS: u64 = 3;
/// A fold has so many gluons that its mean error is below this share of the Born, but no more than so many.
const FOLD: (f64, usize) = (0.2, 8 * LANES);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Surrogate {
    /// Of V and of R.
    fits: [FitWithError; 2],
    folding: Folding,
    gluons: usize,
    /// At the three scales.
    alpha_s: [f64; 3],
}

/// The surrogate at one point, per Born and at the central scale.
#[derive(Clone, Copy)]
pub(super) struct Parts<T> {
    /// The fits of V and R, times alpha_s.
    fitted: [T; 2],
    /// What the loop's branch has if its fit is exact.
    loop_margin: T,
    /// Of the bound, the loop and the fold.
    pub(super) widths: [T; 3],
}

#[derive(Clone)]
pub(super) struct Exact<'a> {
    one_loop: BornCorrection<'a>,
    hardest: Hardest<'a>,
}

impl<'a> Exact<'a> {
    pub(super) fn new(card: &Card, scheme: &'a Scheme) -> Self {
        Self { one_loop: BornCorrection::one_loop(card, scheme), hardest: Hardest::new(card, scheme) }
    }
}

/// With its exact correction, per Born and alpha_s.
#[derive(Clone, Copy)]
pub(super) enum Branch {
    Bound,
    Loop(f64),
    /// The seed makes the same gluons again.
    Fold {
        core: f64,
        remnants: f64,
        seed: u64,
    },
}

/// How the second step went at one point.
#[derive(Clone, Copy)]
pub(super) struct Step {
    parts: Parts<f64>,
    pub(super) branch: Branch,
}

impl Step {
    /// Per ceiling, if the fits and the coupling were these.
    fn weight(&self, [one_loop, real]: [f64; 2], alpha_s: f64, branch: Branch) -> f64 {
        let Parts { fitted, loop_margin, widths } = self.parts;
        let factor = if widths[0] > 0.0 { (1.0 + one_loop + real) / (1.0 + fitted[0] + fitted[1]) } else { 0.0 };
        match branch {
            Branch::Bound => factor,
            Branch::Loop(exact) => (alpha_s * exact - one_loop + loop_margin) / widths[1],
            Branch::Fold { core, .. } => {
                (1.0 + alpha_s * core + one_loop - loop_margin - factor * widths[0]) / widths[2]
            }
        }
    }
}

impl Surrogate {
    /// From about `points` Born events.
    pub(super) fn new(card: &Card, scheme: &Scheme, sampler: &Sampler, points: u64, seed: u64) -> Self {
        let (events, exact) = (born_events(card, sampler, points, seed), Exact::new(card, scheme));
        let mut folding = Folding::new(scheme.regions().iter().map(|region| region.legs.clone()), card.matching.cutoff);
        let fold = |folding: &Folding, gluons: usize, round: u64| {
            let purpose = format!("folds for the fit of events, round {round}");
            let one = |hardest: &mut Hardest, (index, event): (usize, &Vec<_>)| {
                hardest.fold(folding, gluons, event, &mut stream(seed, &purpose, index as u64))
            };
            events.par_iter().enumerate().map_with(exact.hardest.clone(), one).collect::<Vec<_>>()
        };
        for round in 0..ROUNDS {
            let terms: Vec<_> = fold(&folding, LANES, round).into_iter().flat_map(|fold| fold.terms).collect();
            folding.adapt(&terms);
        }
        let mut gluons = LANES;
        let real = loop {
            let cores: Vec<_> = fold(&folding, gluons, ROUNDS + gluons as u64).iter().map(|fold| fold.core).collect();
            let fit = FitWithError::new(card, &events, &cores);
            if fit.mean_error < FOLD.0 || gluons >= FOLD.1 {
                break fit;
            }
            gluons *= 2;
        };
        // The loop has no noise to average out, so half the events do.
        let some = &events[..events.len().div_ceil(2)];
        let loops: Vec<_> = some.par_iter().map_with(exact.one_loop, |one_loop, event| one_loop.at(event)).collect();
        let fits = [FitWithError::new(card, some, &loops), real];
        Self { fits, folding, gluons, alpha_s: Setup::new(card).alpha_s }
    }

    #[inline(always)]
    pub(super) fn parts<T: Real>(&self, born: &[FourVector<T>]) -> Parts<T> {
        let ((one_loop, loop_error), (real, real_error)) = (self.fits[0].at(born), self.fits[1].at(born));
        let (total, margins) = (one_loop + real + 1.0, loop_error * MARGINS[0].0 + real_error * MARGINS[1].0);
        // Where the margins exceed the whole, they share it.
        let lower_bound = (total - margins).max(T::ZERO);
        let loop_margin = (total - lower_bound) * loop_error * MARGINS[0].0 / margins;
        let real_margin = total - lower_bound - loop_margin;
        let widths =
            [lower_bound, loop_margin.abs() + loop_error * MARGINS[0].1, real_margin.abs() + real_error * MARGINS[1].1];
        Parts { fitted: [one_loop, real], loop_margin, widths }
    }

    /// The branch of the uniform `x`, counted from 0, and the ceiling.
    fn branch(parts: &Parts<f64>, x: f64) -> (usize, f64) {
        let ([bound, one_loop, _], ceiling) = (parts.widths, parts.widths.iter().sum::<f64>());
        (usize::from(x * ceiling >= bound) + usize::from(x * ceiling >= bound + one_loop), ceiling)
    }

    /// The central weight of [`Self::second_step`] if the fits were exact: for this `x`, and on average.
    pub(super) fn forecast(&self, born: &[FourVector<f64>], x: f64) -> (f64, f64) {
        let parts @ Parts { fitted: [one_loop, real], loop_margin, widths } = self.parts(born);
        let (total, (branch, ceiling)) = (1.0 + one_loop + real, Self::branch(&parts, x));
        ([widths[0], loop_margin, total - widths[0] - loop_margin][branch] / widths[branch], total / ceiling)
    }

    pub(super) fn second_step(
        &self,
        exact: &mut Exact,
        born: &[FourVector<f64>],
        (x, seed): (f64, u64),
        counts: &mut Counts,
    ) -> Step {
        let parts = self.parts(born);
        let branch = match Self::branch(&parts, x).0 {
            0 => Branch::Bound,
            1 => {
                counts.loops += 1;
                Branch::Loop(exact.one_loop.at(born))
            }
            _ => {
                let fold = exact.hardest.fold(&self.folding, self.gluons, born, &mut Stream::seed_from_u64(seed));
                Branch::Fold { core: fold.core, remnants: fold.remnants, seed }
            }
        };
        Step { parts, branch }
    }

    /// The weight at the three scales, per ceiling. With that of the remnants, its mean is exact.
    pub(super) fn weights(&self, step: &Step) -> [f64; 3] {
        self.alpha_s.map(|alpha_s| {
            step.weight(step.parts.fitted.map(|fit| fit * alpha_s / self.alpha_s[0]), alpha_s, step.branch)
        })
    }

    /// For another top and another coupling.
    pub(super) fn varied(&self, card: &Card) -> Self {
        Self {
            fits: self.fits.each_ref().map(|fit| fit.varied(card)),
            alpha_s: Setup::new(card).alpha_s,
            ..self.clone()
        }
    }

    /// The weight of a step that another surrogate has taken, with the `exact` corrections of another top if there is one.
    pub(super) fn reweigh(&self, step: &Step, born: &[FourVector<f64>], exact: Option<&mut Exact>) -> f64 {
        let finite_or = |value: f64, own| if value.is_finite() { value } else { own };
        let branch = match (step.branch, exact) {
            (Branch::Loop(own), Some(exact)) => Branch::Loop(finite_or(exact.one_loop.at(born), own)),
            // The remnants stay those of the sample, so the core takes all that changes.
            (Branch::Fold { core, remnants, seed }, Some(exact)) => {
                let fold = exact.hardest.fold(&self.folding, self.gluons, born, &mut Stream::seed_from_u64(seed));
                Branch::Fold { core: finite_or(fold.core + fold.remnants - remnants, core), remnants, seed }
            }
            (branch, _) => branch,
        };
        step.weight(self.parts(born).fitted, self.alpha_s[0], branch)
    }
}

impl Ceiling for Surrogate {
    fn ceiling(&self, born: &[FourVector<Lanes>]) -> Lanes {
        let [bound, one_loop, real] = vectorized(
            #[inline(always)]
            || self.parts(born).widths,
        );
        bound + one_loop + real
    }
}
