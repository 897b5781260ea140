//! The corrections at Born momenta that are too costly to evaluate at every point, and the fit of each.

use rayon::prelude::*;
use serde::Serialize;

use super::collision::{born_amplitude, one_loop_amplitude};
use super::fit::{Datum, Fit};
use super::setup::Setup;
use crate::amplitude::{Stability, StabilityCounts, Virtual};
use crate::card::Card;
use crate::kinematics::FourVector;
use crate::matching::Scheme;
use crate::numeric::random::Stream;
use crate::sampling::Sampler;

/// A fit does with fewer points if the cuts pass less than one in this many.
const MOST_TRIALS_PER_POINT: usize = 200;

/// How the one-loop amplitude fared in a run.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct LoopHealth {
    #[serde(flatten)]
    pub(crate) points: StabilityCounts,
    /// The most that the integrated dipoles left of a pole in eps, per Born and alpha_s.
    pub(crate) largest_pole: f64,
}

impl LoopHealth {
    pub(crate) fn joined(mut self, other: Self) -> Self {
        self.points.stable += other.points.stable;
        self.points.rescued += other.points.rescued;
        self.points.unstable += other.points.unstable;
        Self { largest_pole: self.largest_pole.max(other.largest_pole), ..self }
    }
}

#[derive(Clone)]
pub(crate) enum BornCorrection<'a> {
    /// The virtual correction with the integrated dipoles, Eq. (2.1), at the scale `mu`.
    Virtual { scheme: &'a Scheme, amplitude: Box<Virtual>, mu: f64, health: LoopHealth },
    /// The radiation integrals of the S weight: the second line of Eq. (2.2).
    Radiation(&'a Scheme),
}

impl<'a> BornCorrection<'a> {
    pub(crate) fn one_loop(card: &Card, scheme: &'a Scheme) -> Self {
        let amplitude = Box::new(one_loop_amplitude(card));
        Self::Virtual { scheme, amplitude, mu: card.mu_r(), health: LoopHealth::default() }
    }

    /// Per Born and alpha_s. Not a number at a point that stays unstable.
    pub(crate) fn at(&mut self, event: &[FourVector<f64>]) -> f64 {
        crate::watch::checkpoint();
        match self {
            Self::Virtual { scheme, amplitude, mu, health } => {
                let dipoles = scheme.integrated_dipoles(event, *mu * *mu);
                let one_loop =
                    amplitude.evaluate_with_poles(event, *mu, Some([-dipoles.double_pole, -dipoles.single_pole]));
                health.points += one_loop.stability;
                if one_loop.stability == Stability::Unstable {
                    return f64::NAN;
                }
                let poles = [(one_loop.double_pole, dipoles.double_pole), (one_loop.single_pole, dipoles.single_pole)];
                for (of_loop, of_dipoles) in poles {
                    health.largest_pole = health.largest_pole.max((of_loop / one_loop.born + of_dipoles).abs());
                }
                one_loop.finite / one_loop.born + dipoles.finite
            }
            Self::Radiation(scheme) => scheme.standard_radiation(event),
        }
    }

    pub(crate) fn health(&self) -> Option<LoopHealth> {
        match self {
            Self::Virtual { health, .. } => Some(*health),
            Self::Radiation(_) => None,
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        if let (Self::Virtual { health, .. }, Some(other)) = (self, other.health()) {
            *health = health.joined(other);
        }
    }

    /// A fit at this many points inside the card's cuts.
    pub(crate) fn fit(&self, card: &Card, sampler: &Sampler, points: usize, rng: Stream) -> Fit {
        let (mut setup, mut born) = (Setup::new(card), born_amplitude::<f64>(card));
        let trials = sampler.points(rng).take(points * MOST_TRIALS_PER_POINT);
        let mut data: Vec<_> = trials
            .filter(|(event, _)| setup.observe_born(event).is_some())
            .take(points)
            .map(|(event, weight)| Datum { weight: weight * born.square(&event), event, target: 0.0 })
            .collect();
        data.par_iter_mut().for_each_with(self.clone(), |correction, datum| datum.target = correction.at(&datum.event));
        data.retain(|datum| (datum.target * datum.weight).is_finite());
        Fit::new(card, &data)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::stream;
    use crate::terms::{born_sampler, scheme};

    /// Points from every channel, most of them far from the peaks, against double-double.
    #[test]
    fn a_loop_that_is_found_stable_by_its_poles_has_the_promised_digits() {
        for sqrt_s in ["sqrt_s=365", "sqrt_s=3000"] {
            let card = Card::parse(None, &[sqrt_s]).unwrap();
            let (scheme, sampler) = (scheme(&card), born_sampler(&card));
            let events: Vec<_> = sampler.points(stream(1, "poles", 0)).take(1500).map(|(event, _)| event).collect();
            let tools = (BornCorrection::one_loop(&card, &scheme), one_loop_amplitude(&card).with_tolerance(1e-8));
            events.par_iter().for_each_with(tools, |(quick, precise), event| {
                let (found, exact) = (quick.at(event), precise.evaluate(event, card.mu_r()));
                let exact = exact.finite / exact.born + scheme.integrated_dipoles(event, card.mu_r().powi(2)).finite;
                assert!((found - exact).abs() < 1e-4, "{found} for {exact}");
            });
        }
    }
}
