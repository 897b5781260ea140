//! The amplitudes and the phase space of a card's collision. No other term knows its energy.

use crate::amplitude::{Born, RealEmission, Virtual};
use crate::card::Card;
use crate::matching::Scheme;
use crate::numeric::Component;
use crate::sampling::Sampler;

pub(crate) fn born_amplitude<T: Component>(card: &Card) -> Born<T> {
    Born::new(&card.process, &card.parameters, card.beams().initial_state())
}

pub(crate) fn real_amplitude<T: Component>(card: &Card) -> RealEmission<T> {
    RealEmission::new(&card.process, &card.parameters, card.beams().initial_state())
}

pub(crate) fn one_loop_amplitude(card: &Card) -> Virtual {
    Virtual::new(&card.process, &card.parameters, card.beams().initial_state())
}

/// Every channel of the Born, before any adaptation.
pub(crate) fn born_sampler(card: &Card) -> Sampler {
    Sampler::born(&card.process, &card.parameters, card.beams().luminosity(&card.parameters), card.min_mbb)
}

/// Each channel of a Born sampler times the map of each dipole end.
pub(crate) fn with_gluon(born: &Sampler, card: &Card, scheme: &Scheme) -> Sampler {
    born.with_gluon(scheme.regions().iter().map(|region| region.legs.clone()), card.matching.cutoff)
}
