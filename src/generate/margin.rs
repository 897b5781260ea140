//! A fit of a costly correction, and a fit of how far it is off.

use rand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::card::Card;
use crate::kinematics::FourVector;
use crate::numeric::Real;
use crate::numeric::random::stream;
use crate::sampling::Sampler;
use crate::terms::{BornTerm, Datum, Fit, Setup};

/// A fit is not believed beyond this many Borns, and its error is taken to be at least this many, and half its mean.
const LARGEST_FIT: f64 = 3.0;
const LEAST_ERROR: f64 = 1e-2;
/// The fits' points are unweighted at this multiple of the mean weight, in batches of this many trials.
const FIT_MAXIMUM: f64 = 4.0;
const FIT_BATCH: u64 = 256;

/// About so many Born events, nearly unweighted.
pub(super) fn born_events(card: &Card, sampler: &Sampler, points: u64, seed: u64) -> Vec<Vec<FourVector<f64>>> {
    let born = BornTerm::leading_order(card);
    let batch = |index| {
        let (mut trials, mut rng) = (Vec::new(), stream(seed, "choices for the fit of events", index));
        let for_momenta = stream(seed, "points for the fit of events", index);
        sampler.scan(&born, for_momenta, FIT_BATCH, &mut |trial| trials.push((trial.weight, trial.momenta())));
        let maximum = FIT_MAXIMUM * trials.iter().map(|(weight, _)| weight).sum::<f64>() / FIT_BATCH as f64;
        trials.retain(|(weight, _)| rng.random::<f64>() * maximum < *weight);
        trials.into_iter().map(|(_, event)| event).collect::<Vec<_>>()
    };
    let batches = (0..).take_while(|index| ((index * FIT_BATCH) as f64) < FIT_MAXIMUM * points as f64);
    batches.collect::<Vec<_>>().into_par_iter().map(batch).flatten().collect()
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct FitWithError {
    correction: Fit,
    error: Fit,
    /// Of the size of what the fit misses, per Born.
    pub(super) mean_error: f64,
    alpha_s: f64,
}

impl FitWithError {
    /// From Born events and the correction at each, per Born and alpha_s.
    pub(super) fn new(card: &Card, events: &[Vec<FourVector<f64>>], targets: &[f64]) -> Self {
        let datum = |(event, &target): (&Vec<_>, &f64)| Datum { event: event.clone(), target, weight: 1.0 };
        let mut data: Vec<_> = events.iter().zip(targets).map(datum).filter(|datum| datum.target.is_finite()).collect();
        let (correction, alpha_s) = (Fit::new(card, &data), Setup::new(card).alpha_s[0]);
        for datum in &mut data {
            datum.target = alpha_s * (datum.target - correction.at(&datum.event)).abs();
        }
        let mean_error = data.iter().map(|datum| datum.target).sum::<f64>() / data.len().max(1) as f64;
        Self { correction, error: Fit::new(card, &data), mean_error, alpha_s }
    }

    /// The fit times alpha_s, and the size of its error, both per Born.
    #[inline(always)]
    pub(super) fn at<T: Real>(&self, born: &[FourVector<T>]) -> (T, T) {
        let (largest, variables) = (T::from_f64(LARGEST_FIT), self.correction.variables(born));
        let least_error = T::from_f64(f64::max(self.mean_error / 2.0, LEAST_ERROR));
        let correction = (self.correction.of(&variables) * self.alpha_s).min(largest).max(-largest);
        (correction, self.error.of(&variables).max(least_error).min(T::ONE))
    }

    /// For another top and another coupling.
    pub(super) fn varied(&self, card: &Card) -> Self {
        Self {
            correction: self.correction.with_top(card.parameters.top),
            alpha_s: Setup::new(card).alpha_s[0],
            ..self.clone()
        }
    }
}
