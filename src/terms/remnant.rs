//! The part of the real matrix element that the positive scheme does not exponentiate: R - CAP sum(C), where that is positive.
//!
//! It is large where a Born is near a zero that the real matrix element does not have. Born events hardly ever come there,
//! so it has a sampler of its own.

use super::hardest::{CAP, Emitted};
use super::partition::{Partition, Share};
use super::setup::Setup;
use crate::card::Card;
use crate::kinematics::FourVector;
use crate::matching::Scheme;
use crate::matching::choice::choose;
use crate::numeric::random::Stream;
use crate::numeric::{LANES, Lanes, Real};
use crate::sampling::Integrand;

/// A sampler is adapted with this much of |R - sum(C)| added, since the remnant itself is zero nearly everywhere.
const GUIDE: f64 = 0.02;

#[derive(Clone)]
pub(crate) struct RemnantTerm<'a> {
    partition: Partition<'a>,
    /// With the coupling.
    normalisation: f64,
    guide: f64,
    starting_scale: f64,
}

fn excess(share: &Share) -> f64 {
    share.counterterm * (share.ratio - CAP).max(0.0)
}

impl<'a> RemnantTerm<'a> {
    pub(crate) fn new(card: &Card, scheme: &'a Scheme) -> Self {
        let Setup { normalisation, alpha_s, .. } = Setup::new(card);
        Self {
            partition: Partition::new(card, scheme),
            normalisation: normalisation * alpha_s[0],
            guide: 0.0,
            starting_scale: card.starting_scale(),
        }
    }

    /// The function to adapt a sampler to.
    pub(crate) fn guide(self) -> Self {
        Self { guide: GUIDE, ..self }
    }

    /// Gives a point that has a remnant its end and its history.
    ///
    /// Its gluon has no Sudakov factor, and so is not the hardest: like an H event, it showers from the starting scale.
    pub(crate) fn emit(&mut self, momenta: Vec<FourVector<f64>>, rng: &mut Stream) -> Emitted {
        let lanes: Vec<_> = momenta.iter().map(|p| p.map(Lanes::from_f64)).collect();
        let (shares, scheme) = (self.partition.shares(&lanes, 1), self.partition.scheme);
        let Share { end, .. } = shares[choose(&mut shares.iter().map(excess).collect::<Vec<_>>(), rng)];
        let (region, mut born) = (&scheme.regions()[end], momenta[1..].to_vec());
        region.legs.project(&momenta, &mut born);
        let factors = scheme.history_factors(&born);
        let mut weights: [f64; 4] = std::array::from_fn(|history| factors[history].only_if(region.histories[history]));
        Emitted { momenta, history: choose(&mut weights, rng), end: Some(end), scale: self.starting_scale }
    }
}

impl Integrand for RemnantTerm<'_> {
    fn select(&mut self, _: &[FourVector<f64>], _: usize) -> bool {
        true
    }

    fn evaluate(&mut self, events: &[FourVector<Lanes>], used: usize) -> Lanes {
        let mut sums = [0.0; LANES];
        for share in self.partition.shares(events, used) {
            sums[share.lane] += excess(&share) + self.guide * share.counterterm * (share.ratio - 1.0).abs();
        }
        Lanes(sums) * self.normalisation
    }
}
