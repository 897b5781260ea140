//! The integration ahead of the events: it finds each term's maximum weight, and the weight that all events share.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Counts;
use super::Request;
use super::term::{Source, Term};
use crate::error::{Error, Result};
use crate::numeric::random::stream;
use crate::sampling::{Estimate, Maximum, Spectrum};

/// The share of the cross section that the survey leaves to overweight events. It undercounts a long tail, so this is
/// below the 1% that a sample should keep.
const OVERWEIGHT_SHARE: f64 = 6e-3;
/// No term has more of its own size in overweight events. A small one would otherwise be a few events of huge weight.
const MOST_OF_ONE_TERM: f64 = 0.2;
/// The survey is worth this share of the events asked for, but no more events than these, which see the tail well.
const SURVEY_SIZE: (f64, f64) = (0.25, 50_000.0);
/// A survey that is worth so many events takes only one in so many second steps.
const THINNING: (f64, u8) = (10_000.0, 3);
/// The points in one of the batches whose largest weights or quantiles estimate the maximum.
pub(super) const BATCH: u64 = 4096;
/// The least and the most batches between two looks at the result.
const STEP: (u64, u64) = (8, 64);
/// Where the weights nearly cancel, as they may in H events alone, the overweight share refers to this part of the sum
/// of their sizes.
const LEAST_REFERENCE: f64 = 0.1;
/// Rounding spoils far fewer points than this share, so more are a fault.
const MOST_NOT_FINITE: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub(super) rule: Maximum,
    /// The share of the cross section that overweight events may carry.
    pub(super) overweight: f64,
    /// The relative error of the common weight.
    pub(super) precision: f64,
    /// The survey sees as much of each term's tail as a sample of this many events will.
    pub(super) events: f64,
}

impl Goal {
    /// A small survey needs all its second steps to see the tail of their weights.
    pub(super) fn thinning(self) -> u8 {
        if self.events < THINNING.0 { 1 } else { THINNING.1 }
    }
}

impl Request {
    pub(super) fn goal(self) -> Goal {
        let events = (SURVEY_SIZE.0 * self.events as f64).min(SURVEY_SIZE.1);
        Goal { rule: self.maximum, overweight: OVERWEIGHT_SHARE, precision: self.precision(), events }
    }
}

/// What the survey found for one term, in fb.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Finding {
    pub(super) sigma: Estimate,
    pub(super) maximum: f64,
    /// The maximum times the chance that a point is kept. The sum over the terms is the common weight.
    pub(super) clipped: Estimate,
}

pub(super) fn check_finite(Counts { points, not_finite, .. }: Counts) -> Result<()> {
    if not_finite as f64 > MOST_NOT_FINITE * points as f64 + 1.0 {
        let cause = format!("{not_finite} of {points} points have no finite weight; check the card for extreme values");
        return Err(Error::SetUp(cause));
    }
    Ok(())
}

fn findings(terms: &[Term], spectra: &[Spectrum], overweight: f64) -> Vec<Finding> {
    let sigma: f64 = spectra.iter().map(|spectrum| spectrum.integral().value).sum();
    let sizes: f64 = spectra.iter().map(|spectrum| spectrum.clipped(f64::INFINITY).value).sum();
    let allowed = overweight * sigma.abs().max(LEAST_REFERENCE * sizes);
    // H points cost most and have the longest tail, so they get most of the allowance. Remnants are few.
    let claim = |term: &Term| match term.source {
        Source::Hard(_) => 2.0,
        Source::Remnant(_) => 0.25,
        _ => 1.0,
    };
    let finding = |(term, spectrum): (&Term, &Spectrum)| {
        let share = allowed * claim(term) / terms.iter().map(claim).sum::<f64>();
        let maximum = spectrum.maximum(share.min(MOST_OF_ONE_TERM * spectrum.clipped(f64::INFINITY).value));
        Finding { sigma: spectrum.integral(), maximum, clipped: spectrum.clipped(maximum) }
    };
    terms.iter().zip(spectra).map(finding).collect()
}

/// Runs the terms until the goal is met. `progress` gets the share that is done.
pub(super) fn survey(terms: &[Term], goal: Goal, seed: u64, progress: &mut dyn FnMut(f64)) -> Result<Vec<Finding>> {
    let mut spectra = vec![Spectrum::new(goal.rule); terms.len()];
    let (mut done, mut counts) = (vec![0; terms.len()], Counts::default());
    let mut steps = vec![STEP.0; terms.len()];
    loop {
        for (index, term) in terms.iter().enumerate() {
            let name = if matches!(term.source, Source::Remnant(_)) { "remnant" } else { term.source.kind().name() };
            let purpose = format!("survey of {name} events");
            let batch = |batch| {
                let (mut weights, mut controls) = (Vec::new(), Vec::new());
                let counts = term.scan(&mut stream(term.class.seed(seed), &purpose, batch), BATCH, &mut |point| {
                    weights.extend(std::iter::repeat_n(point.weight, point.copies.into()));
                    controls.extend(point.control.map(|control| (point.weight, point.copies, control)));
                });
                (weights, controls, counts)
            };
            let batches: Vec<_> = (done[index]..done[index] + steps[index]).into_par_iter().map(batch).collect();
            for (weights, controls, more) in batches {
                spectra[index].add(&weights, BATCH);
                for (weight, copies, control) in controls {
                    spectra[index].add_control(weight, copies, control);
                }
                counts += more;
            }
            done[index] += steps[index];
        }
        check_finite(counts)?;
        let found = findings(terms, &spectra, goal.overweight);
        let weight: f64 = found.iter().map(|finding| finding.clipped.value).sum();
        if !(weight * weight).is_normal() {
            let cause = "the cross section vanishes, or is beyond the range of numbers; check `sqrt_s` and `min_mbb`";
            return Err(Error::SetUp(cause.into()));
        }
        // By what factor a term has too few points.
        let shortfall = |finding: &Finding| {
            let for_precision = terms.len() as f64 * (finding.clipped.error / (goal.precision * weight)).powi(2);
            for_precision.max(goal.events * finding.maximum / (weight * finding.clipped.points as f64))
        };
        let largest = found.iter().map(shortfall).fold(1.0, f64::max);
        progress(1.0 / largest);
        if largest <= 1.0 {
            return Ok(found);
        }
        for (index, finding) in found.iter().enumerate() {
            // At most a doubling, since one outlier can inflate an early estimate.
            let missing = (shortfall(finding) - 1.0).min(1.0) * done[index] as f64;
            let enough = (STEP.0..STEP.1).find(|&batches| batches as f64 >= missing).unwrap_or(STEP.1);
            steps[index] = if missing > 0.0 { enough } else { 0 };
        }
    }
}
