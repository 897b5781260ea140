//! The warm-up: rounds of points that adapt the channels' weights and grids and drop the channels that do not pay.
//!
//! None of its points enters a result, so the adaptation cannot bias one.

use rayon::prelude::*;

use super::batch::{Integrand, WeightedPoint, run_batch};
use super::cells::{Cells, Squares};
use super::mixture::Mixture;
use super::radiation::Radiation;
use super::route::{Channel, Route};
use super::sampler::{Drawer, Sampler, Trace};
use crate::numeric::random::stream;

/// Points in a batch, which is what one thread takes at a time.
const BATCH: u64 = 512;
/// Batches that wait to be summed. It bounds the memory, and has no effect on the result.
const BATCHES_PER_THREAD: usize = 32;
/// The share of the points that is spread evenly over the channels: during the warm-up, so that each can show its
/// worth and train its grids, and afterwards, against what the warm-up has missed.
const EXPLORING_SHARE: f64 = 0.4;
const FINAL_SHARE: f64 = 0.03;
/// Rounds before any channel is dropped.
const ROUNDS_OF_GRACE: u64 = 2;
/// A channel goes if that raises the mean squared weight by less than this share. A channel costs ten times as much in
/// time; the margin is for the tails of distributions, and for the rare large weights that a warm-up undercounts.
const PRUNING_TOLERANCE: f64 = 2e-4;
/// No cell of a grid falls below this share of the mean, so that no region is starved because the warm-up missed it.
const LEAST_HEIGHT: f64 = 0.02;
/// The same for a gluon's grid. Where the real term and its subtractions cancel for most Born momenta, they do not for
/// a few: a b and a b~ that fly together hardly radiate, but the shower's b-W dipoles know nothing of that.
pub(super) const LEAST_RADIATION_HEIGHT: f64 = 0.15;
/// The least weight of the heaviest Born channel with the map of a CS dipole. Other maps cover that dipole's bulk, so
/// the warm-up would drop it; but they do not where the dipole is light.
const LEAST_DIPOLE_WEIGHT: f64 = 0.03;
/// The densities kept from a round, at four bytes each. Later points of the round only train the grids.
const MOST_DENSITIES: u64 = 12_000_000;

/// The length of a warm-up. Rounds grow evenly from `points` to three times as many.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WarmUp {
    pub(crate) rounds: u64,
    pub(crate) points: u64,
}

impl WarmUp {
    /// Enough for the Born of six fermions, for which it takes about a CPU second.
    pub(crate) const FULL: Self = Self { rounds: 8, points: 16_384 };

    /// The warm-up that suits a result of this relative precision.
    pub(crate) fn for_precision(precision: f64) -> Self {
        let Self { rounds, points } = Self::FULL;
        match precision {
            ..5e-4 => Self { rounds: rounds + 2, points: points * 3 },
            ..5e-3 => Self::FULL,
            ..2.5e-2 => Self { rounds: rounds - 2, points: points / 2 },
            _ => Self { rounds: rounds - 3, points: points / 4 },
        }
    }
}

/// The squared weights in the cells of a route's grids: by channel and step, and of the radiation.
struct RouteSquares {
    steps: Vec<Vec<Squares>>,
    radiation: Option<Squares>,
}

impl RouteSquares {
    fn new(route: &Route) -> Self {
        Self {
            steps: route.channels.iter().map(|c| c.grids().map(Squares::new).collect()).collect(),
            radiation: route.radiation.as_ref().map(|radiation| Squares::new(&radiation.grid)),
        }
    }

    fn add(&mut self, trace: &Trace, square: f64) {
        for (squares, &cell) in self.steps[trace.channel].iter_mut().chain(&mut self.radiation).zip(&trace.cells) {
            squares.add(cell, square);
        }
    }

    fn adapt(&self, route: &mut Route) {
        let born = route.channels.iter_mut().flat_map(Channel::grids_mut);
        born.zip(self.steps.iter().flatten()).for_each(|(grid, squares)| grid.adapt(squares, LEAST_HEIGHT));
        if let (Some(radiation), Some(squares)) = (&mut route.radiation, &self.radiation) {
            radiation.grid.adapt(squares, LEAST_RADIATION_HEIGHT);
        }
    }
}

fn spread(weights: &[f64], share: f64) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| (1.0 - share) * weight / total + share / weights.len() as f64).collect()
}

impl Sampler {
    /// Adapts to the size of `integrand`, and calls `progress` with the share that is done after each round.
    ///
    /// Returns whether any point had a value other than zero.
    pub(crate) fn adapt(
        &mut self,
        integrand: &impl Integrand,
        warm_up: WarmUp,
        seed: u64,
        purpose: &str,
        mut progress: impl FnMut(f64),
    ) -> bool {
        let mut weights = self.weights();
        let mut is_found = false;
        for round in 0..warm_up.rounds {
            self.choice = Cells::in_proportion_to(&spread(&weights, EXPLORING_SHARE));
            let points = warm_up.points + 2 * warm_up.points * round / (warm_up.rounds - 1).max(1);
            let purpose = format!("{purpose}, round {round} of the warm-up");
            if let Some(mixture) = self.train_grids(integrand, points.div_ceil(BATCH), seed, &purpose) {
                is_found = true;
                weights = spread(&weights, FINAL_SHARE);
                mixture.optimise(&mut weights);
                if round >= ROUNDS_OF_GRACE {
                    let mut kept = spread(&weights, FINAL_SHARE);
                    mixture.prune(&mut kept, &self.least_weights(), PRUNING_TOLERANCE);
                    self.drop_channels(&kept);
                    weights = weights.iter().zip(kept).filter(|(_, kept)| *kept > 0.0).map(|(w, _)| *w).collect();
                }
            }
            progress((round + 1) as f64 / warm_up.rounds as f64);
        }
        let weights = spread(&weights, FINAL_SHARE).into_iter().zip(self.least_weights());
        self.choice = Cells::in_proportion_to(&weights.map(|(weight, least)| weight.max(least)).collect::<Vec<_>>());
        is_found
    }

    fn least_weights(&self) -> Vec<f64> {
        let of_route = |route: &Route| {
            let has_dipole = route.radiation.as_ref().is_some_and(Radiation::is_between_partons);
            (0..route.channels.len())
                .map(move |channel| if has_dipole && channel == 0 { LEAST_DIPOLE_WEIGHT } else { 0.0 })
        };
        self.routes.iter().flat_map(of_route).collect()
    }

    /// One round. Returns its points, unless all were zero.
    fn train_grids(&mut self, integrand: &impl Integrand, batches: u64, seed: u64, purpose: &str) -> Option<Mixture> {
        let channels = self.channels();
        let batch = |index: u64| {
            let (mut mixture, mut traces) = (Mixture::new(channels), Vec::new());
            let keeps_densities = index * BATCH * (channels as u64) < MOST_DENSITIES;
            let visit = |_: &mut _, sample: &WeightedPoint| {
                let square = sample.value * sample.value;
                if square.is_normal() {
                    traces.push((sample.trace.clone(), square));
                    if keeps_densities {
                        mixture.add(square, sample.densities.iter().map(|g| g.0[sample.lane] * sample.weight));
                    }
                }
            };
            run_batch(Drawer::new(self), &mut integrand.clone(), stream(seed, purpose, index), BATCH, visit);
            (mixture, traces)
        };

        let mut squares: Vec<_> = self.routes.iter().map(RouteSquares::new).collect();
        let mut all = Mixture::new(channels);
        let indices: Vec<_> = (0..batches).collect();
        let waves = indices.chunks(BATCHES_PER_THREAD * rayon::current_num_threads());
        let run = |wave: &[u64]| wave.par_iter().with_max_len(1).copied().map(batch).collect::<Vec<_>>();
        for (mixture, traces) in waves.flat_map(run) {
            all.append(mixture);
            for (trace, square) in &traces {
                squares[trace.route].add(trace, *square);
            }
        }
        self.routes.iter_mut().zip(&squares).for_each(|(route, squares)| squares.adapt(route));
        (!all.is_empty()).then_some(all)
    }

    /// Drops the channels of weight zero, and the routes that are left with none.
    fn drop_channels(&mut self, weights: &[f64]) {
        let mut keep = weights.iter().map(|&weight| weight > 0.0);
        let routes = self.routes.iter().map(|route| route.filtered(|| keep.next() == Some(true)));
        self.routes = routes.filter(|route| !route.channels.is_empty()).collect();
    }
}
