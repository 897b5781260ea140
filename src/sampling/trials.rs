//! Weighted points for unweighting, from an adapted sampler and a reserve that keeps their weights from growing large.
//!
//! A warm-up drops channels and starves cells where it has seen little. Millions of events then do reach such places: a
//! counterterm whose Born momenta lie on the photon's pole or the Higgs peak, say. So a few points come from a reserve
//! that has every channel and no grid. Its density is costly, and so enters only the weights above a threshold.

use rand::{Rng, SeedableRng};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::batch::{Integrand, run_batch};
use super::cells::Cells;
use super::luminosity::Collision;
use super::mixture::Mixture;
use super::sampler::{Drawer, Sampler};
use crate::kinematics::FourVector;
use crate::numeric::Lanes;
use crate::numeric::random::{Stream, stream};

/// The share of the points that the reserve draws. Nearly all of them are wasted.
const RESERVE_SHARE: f64 = 0.06;
/// The threshold is the weight that so many of so many points exceed. It bears on the time, and on no mean.
const THRESHOLD_RANK: (usize, u64) = (16, 8192);
/// The reserve's channels are weighted to suit what exceeds this many thresholds.
const TAIL: f64 = 4.0;
/// The points in a batch of that training, and the most batches, which bounds the memory.
const TRAINING: (u64, u64) = (4096, 96);

/// A point with a finite weight.
pub(crate) struct Trial<'a> {
    pub(crate) weight: f64,
    pub(crate) collision: &'a Collision,
    /// The factor of the phase space in it.
    volume: f64,
    events: &'a [FourVector<Lanes>],
    lane: usize,
}

impl Trial<'_> {
    pub(crate) fn momenta(&self) -> Vec<FourVector<f64>> {
        self.events.iter().map(|p| p.lane(self.lane)).collect()
    }

    /// The factor of the phase space that another sampler would give it.
    fn volume_in(&self, other: &mut Drawer) -> f64 {
        (other.event, other.trace.collision) = (self.momenta(), *self.collision);
        other.keep_in(0);
        other.weigh().0[0]
    }
}

/// An integrand that remembers the events that it was last evaluated at.
#[derive(Clone)]
struct Remembering<I> {
    integrand: I,
    events: Vec<FourVector<Lanes>>,
}

impl<I: Integrand> Integrand for Remembering<I> {
    fn select(&mut self, event: &[FourVector<f64>], lane: usize) -> bool {
        self.integrand.select(event, lane)
    }

    fn evaluate(&mut self, events: &[FourVector<Lanes>], used: usize) -> Lanes {
        events.clone_into(&mut self.events);
        self.integrand.evaluate(events, used)
    }
}

fn scan(drawer: Drawer, integrand: &impl Integrand, rng: Stream, points: u64, visit: &mut dyn FnMut(Trial)) -> u64 {
    let mut integrand = Remembering { integrand: integrand.clone(), events: Vec::new() };
    run_batch(drawer, &mut integrand, rng, points, |integrand, sample| {
        let (collision, events) = (&sample.trace.collision, &integrand.events);
        visit(Trial { weight: sample.value, collision, volume: sample.weight, events, lane: sample.lane });
    })
}

impl Sampler {
    /// Draws `points` events and visits those that the integrand selects. Returns the number that were not finite.
    pub(crate) fn scan(
        &self,
        integrand: &impl Integrand,
        rng: Stream,
        points: u64,
        visit: &mut dyn FnMut(Trial),
    ) -> u64 {
        scan(Drawer::new(self), integrand, rng, points, visit)
    }
}

/// An adapted sampler, the size of weight above which it needs the reserve, and the weights of the reserve's channels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Guarded {
    sampler: Sampler,
    threshold: f64,
    reserve_weights: Vec<f64>,
}

impl Guarded {
    /// `complete` has every channel and no grid. About `points` of its points look for the tail of the weights.
    pub(crate) fn new(
        sampler: Sampler,
        complete: Sampler,
        integrand: &impl Integrand,
        points: u64,
        seed: u64,
        purpose: &str,
    ) -> Self {
        let (mut sizes, rng) = (Vec::new(), stream(seed, &format!("{purpose}: threshold"), 0));
        sampler.scan(integrand, rng, THRESHOLD_RANK.1, &mut |trial| sizes.push(trial.weight.abs()));
        sizes.sort_unstable_by(|a, b| b.total_cmp(a));
        let threshold = sizes.get(THRESHOLD_RANK.0).copied().unwrap_or_default();
        // The first guess of the weights is made for the bulk, so it is levelled.
        let reserve_weights = complete.weights().into_iter().map(f64::sqrt).collect();
        let mut guarded = Self { sampler, threshold, reserve_weights };

        let reserve = guarded.reserve(complete);
        let batch = |index| guarded.tail(&reserve, integrand, stream(seed, &format!("{purpose}: tail"), index));
        let batches: Vec<_> = (0..(points / TRAINING.0).min(TRAINING.1)).into_par_iter().map(batch).collect();
        let mut tail = Mixture::new(reserve.channels());
        for batch in batches {
            tail.append(batch);
        }
        if !tail.is_empty() {
            let mut trained = reserve.weights();
            tail.optimise(&mut trained);
            // Half stays as it was, for what the training has missed.
            guarded.reserve_weights = reserve.weights().iter().zip(trained).map(|(old, new)| old + new).collect();
        }
        guarded
    }

    /// The reserve, from the sampler with every channel and no grid. That is too large to be worth storing.
    pub(crate) fn reserve(&self, mut complete: Sampler) -> Sampler {
        complete.choice = Cells::in_proportion_to(&self.reserve_weights);
        complete
    }

    /// The points of one batch of the reserve at which the adapted sampler has a large weight.
    fn tail(&self, reserve: &Sampler, integrand: &impl Integrand, rng: Stream) -> Mixture {
        let (mut scales, mut tail) = (Drawer::new(reserve), Mixture::new(reserve.channels()));
        scan(Drawer::new(&self.sampler).drawing_from(reserve), integrand, rng, TRAINING.0, &mut |trial| {
            let excess = trial.weight.abs() - TAIL * self.threshold;
            if excess > 0.0 {
                let volume = trial.volume_in(&mut scales);
                let square = (excess * volume / trial.volume).powi(2);
                if square.is_normal() {
                    tail.add(square, scales.densities.iter().map(|density| density.0[0] * volume));
                }
            }
        });
        tail
    }

    /// As [`Sampler::scan`], and with the same mean weight.
    ///
    /// The threshold cuts the phase space in two. Below it only the sampler's points count, with its own density. Above
    /// it those of the reserve count too, and all have the density of the mixture.
    pub(crate) fn scan(
        &self,
        reserve: &Sampler,
        integrand: &impl Integrand,
        mut rng: Stream,
        points: u64,
        visit: &mut dyn FnMut(Trial),
    ) -> u64 {
        #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "rounds at random, without bias")]
        let from_reserve = (RESERVE_SHARE * points as f64 + rng.random::<f64>()) as u64;
        let (mut scales, mut not_finite) = (Drawer::new(reserve), 0);
        for is_reserve in [false, true] {
            let (source, points) =
                if is_reserve { (reserve, from_reserve) } else { (&self.sampler, points - from_reserve) };
            let drawer = Drawer::new(&self.sampler).drawing_from(source);
            not_finite += scan(drawer, integrand, Stream::from_rng(&mut rng), points, &mut |trial| {
                let mut density = 1.0 - RESERVE_SHARE;
                if trial.weight.abs() > self.threshold {
                    // `max` takes a density that rounding has spoilt for zero.
                    density += RESERVE_SHARE * (trial.volume / trial.volume_in(&mut scales)).max(0.0);
                } else if is_reserve {
                    return;
                }
                visit(Trial { weight: trial.weight / density, ..trial });
            });
        }
        not_finite
    }
}
