//! The production run: batches on all cores, until a sum of integrals has the precision asked for.
//!
//! The sampler is fixed, so points are independent and the error is that of a plain mean. Each batch has its own
//! stream, batches are added in order, and no decision looks at a clock: the bits do not depend on the threads.

use std::iter::Sum;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::batch::{Integrand, WeightedPoint, run_batch};
use super::sampler::{Drawer, Sampler};
use crate::numeric::random::stream;

/// Batches between two looks at the error. It bounds the time between two reports of progress.
const MOST_BATCHES: u64 = 256;
/// Batches that wait to be added. It bounds the memory, and has no effect on the result.
const BATCHES_PER_THREAD: u64 = 32;
/// The error of fewer batches is not trusted.
const LEAST_BATCHES: u64 = 16;

/// A mean and its standard error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    pub(crate) error: f64,
    pub(crate) points: u64,
    /// The points whose weight was infinite or not a number. They count as zero.
    pub(crate) not_finite: u64,
}

/// The sum of independent estimates.
impl Sum for Estimate {
    fn sum<I: Iterator<Item = Self>>(estimates: I) -> Self {
        estimates.fold(Self::default(), |sum, term| Self {
            value: sum.value + term.value,
            error: sum.error.hypot(term.error),
            points: sum.points + term.points,
            not_finite: sum.not_finite + term.not_finite,
        })
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    values: f64,
    squares: f64,
    not_finite: u64,
}

pub(crate) struct Integral<'a, I> {
    sampler: &'a Sampler,
    /// As it was given, and with all that has been recorded.
    blank: I,
    filled: I,
    seed: u64,
    purpose: String,
    batch: u64,
    cost: f64,
    batches: u64,
    sums: Sums,
}

impl<'a, I: Integrand> Integral<'a, I> {
    /// No point is drawn yet. Integrals with another seed or `purpose` are independent of this one.
    pub(crate) fn new(sampler: &'a Sampler, integrand: I, seed: u64, purpose: &str) -> Self {
        let (blank, sums) = (integrand.clone(), Sums::default());
        Self {
            sampler,
            blank,
            filled: integrand,
            seed,
            purpose: purpose.to_owned(),
            batch: 2048,
            cost: 1.0,
            batches: 0,
            sums,
        }
    }

    /// Sets the points of a batch, and the time of a point relative to the other parts of a sum.
    pub(crate) fn with_batch_and_cost(self, batch: u64, cost: f64) -> Self {
        Self { batch, cost, ..self }
    }

    /// The integrand with the records of all points.
    pub(crate) fn integrand(&self) -> &I {
        &self.filled
    }

    fn run(&self, index: u64) -> (I, Sums) {
        let (mut integrand, mut sums) = (self.blank.clone(), Sums::default());
        let visit = |integrand: &mut I, sample: &WeightedPoint| {
            sums.values += sample.value;
            sums.squares += sample.value * sample.value;
            integrand.record(sample.lane, sample.weight);
        };
        let rng = stream(self.seed, &self.purpose, index);
        let not_finite = run_batch(Drawer::new(self.sampler), &mut integrand, rng, self.batch, visit);
        (integrand, Sums { not_finite, ..sums })
    }
}

/// One term of a sum of integrals.
pub(crate) trait Part {
    /// Runs this many more batches.
    fn extend(&mut self, batches: u64);
    fn estimate(&self) -> Estimate;
    fn batches(&self) -> u64;
    /// The time of a batch, in any unit that the parts share.
    fn cost(&self) -> f64;
}

impl<I: Integrand> Part for Integral<'_, I> {
    fn extend(&mut self, batches: u64) {
        let end = self.batches + batches;
        while self.batches < end {
            let next = end.min(self.batches + BATCHES_PER_THREAD * rayon::current_num_threads() as u64);
            let results: Vec<_> = (self.batches..next).into_par_iter().map(|index| self.run(index)).collect();
            for (integrand, sums) in results {
                self.filled.merge(&integrand);
                self.sums.values += sums.values;
                self.sums.squares += sums.squares;
                self.sums.not_finite += sums.not_finite;
            }
            self.batches = next;
        }
    }

    fn estimate(&self) -> Estimate {
        let points = self.batches * self.batch;
        let n = points as f64;
        let value = self.sums.values / n;
        let error = ((self.sums.squares / n - value * value).max(0.0) / (n - 1.0)).sqrt();
        Estimate { value, error, points, not_finite: self.sums.not_finite }
    }

    fn batches(&self) -> u64 {
        self.batches
    }

    fn cost(&self) -> f64 {
        self.cost * self.batch as f64
    }
}

/// Runs the parts until their sum has the relative error `precision`, sharing the time so that it is least.
///
/// `progress` gets the sum so far and the share of the work that is done.
pub(crate) fn refine(parts: &mut [&mut dyn Part], precision: f64, mut progress: impl FnMut(Estimate, f64)) -> Estimate {
    for part in parts.iter_mut() {
        part.extend(LEAST_BATCHES.saturating_sub(part.batches()));
    }
    loop {
        let sum = parts.iter().map(|part| part.estimate()).sum::<Estimate>();
        let goal = precision * sum.value.abs();
        if sum.error <= goal {
            progress(sum, 1.0);
            return sum;
        }
        progress(sum, (goal / sum.error).powi(2));

        // Neyman's allocation: batches in proportion to the spread of one, over the root of its cost.
        let spread = |part: &dyn Part| part.estimate().error * (part.batches() as f64).sqrt();
        let norm = parts.iter().map(|part| spread(*part) * part.cost().sqrt()).sum::<f64>() / (goal * goal);
        let shortfall = |part: &dyn Part| norm * spread(part) / part.cost().sqrt() / part.batches() as f64;
        let Some(part) = parts.iter_mut().max_by(|a, b| shortfall(**a).total_cmp(&shortfall(**b))) else { return sum };
        // At most a doubling, since an early error is itself uncertain.
        let missing = (shortfall(*part) - 1.0).min(1.0) * part.batches() as f64;
        part.extend((LEAST_BATCHES..MOST_BATCHES).find(|&batches| batches as f64 >= missing).unwrap_or(MOST_BATCHES));
    }
}
