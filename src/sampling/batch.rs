//! What is integrated, and the loop over one batch of points that warm-up and production share.
//!
//! A point that fails the cuts costs only its drawing: densities and matrix elements run on full lanes of the others.

use super::sampler::{Drawer, Trace};
use crate::kinematics::FourVector;
use crate::numeric::random::Stream;
use crate::numeric::{LANES, Lanes};
use crate::watch::checkpoint;

/// A function on phase space. Each batch works on a clone of its own, which may hold buffers and histograms.
pub(crate) trait Integrand: Clone + Send + Sync {
    /// Whether the function can be other than zero at this event. If so, it will be evaluated in `lane`.
    fn select(&mut self, event: &[FourVector<f64>], lane: usize) -> bool;

    /// The function at eight events. Only the first `used` lanes are read; the others repeat the first event.
    fn evaluate(&mut self, events: &[FourVector<Lanes>], used: usize) -> Lanes;

    /// Called outside the warm-up for each lane that was just evaluated and is finite, with its phase-space weight.
    fn record(&mut self, _lane: usize, _weight: f64) {}

    /// Takes over what a clone has recorded.
    fn merge(&mut self, _other: &Self) {}
}

/// A function of eight events, with no cuts ahead of it and nothing to record.
#[derive(Clone)]
pub(crate) struct Plain<F>(pub(crate) F);

impl<F: FnMut(&[FourVector<Lanes>]) -> Lanes + Clone + Send + Sync> Integrand for Plain<F> {
    fn select(&mut self, _: &[FourVector<f64>], _: usize) -> bool {
        true
    }

    fn evaluate(&mut self, events: &[FourVector<Lanes>], _: usize) -> Lanes {
        self.0(events)
    }
}

/// A point with a finite value.
pub(super) struct WeightedPoint<'a> {
    pub(super) lane: usize,
    /// Of the phase space.
    pub(super) weight: f64,
    /// The integrand times the weight.
    pub(super) value: f64,
    pub(super) trace: &'a Trace,
    /// Of each channel, in all lanes.
    pub(super) densities: &'a [Lanes],
}

/// Draws `points` events and visits those that are selected. Returns the number that were not finite.
pub(super) fn run_batch<I: Integrand>(
    mut drawer: Drawer,
    integrand: &mut I,
    mut rng: Stream,
    points: u64,
    mut visit: impl FnMut(&mut I, &WeightedPoint),
) -> u64 {
    let mut traces: [Trace; LANES] = std::array::from_fn(|_| drawer.trace.clone());
    let (mut used, mut not_finite) = (0, 0);
    for left in (0..points).rev() {
        drawer.draw(&mut rng);
        if !drawer.event.iter().map(|p| p.e).sum::<f64>().is_finite() {
            not_finite += 1;
        } else if integrand.select(&drawer.event, used) {
            drawer.keep_in(used);
            std::mem::swap(&mut traces[used], &mut drawer.trace);
            used += 1;
        }
        if used == LANES || (left == 0 && used > 0) {
            checkpoint();
            let (weights, values) = (drawer.weigh(), integrand.evaluate(&drawer.kept, used));
            for (lane, trace) in traces[..used].iter().enumerate() {
                let (weight, value) = (weights.0[lane], weights.0[lane] * values.0[lane]);
                if value.is_finite() {
                    visit(integrand, &WeightedPoint { lane, weight, value, trace, densities: &drawer.densities });
                } else {
                    not_finite += 1;
                }
            }
            used = 0;
        }
    }
    not_finite
}
