//! The samplers of the paper's process, for their benchmark and for the check of the phase-space volume.

use crate::amplitude::Born;
use crate::card::Card;
use crate::kinematics::{FourVector, Shower, ShowerModel};
use crate::matching::{Scheme, Settings};
use crate::numeric::{Lanes, Real};
use crate::sampling::{Integral, Part, Plain, Sampler, WarmUp, refine};

fn one(_: &[FourVector<Lanes>]) -> Lanes {
    Lanes::ONE
}

fn with_every_dipole(born: &Sampler, card: &Card) -> Sampler {
    let settings = Settings::new(Shower::unrestricted(ShowerModel::default(), card.matching.cutoff));
    let scheme = Scheme::new(&card.process, &card.parameters, settings);
    born.with_gluon(scheme.regions().iter().map(|region| region.legs.clone()), card.matching.cutoff)
}

/// The sampled volume of the Born or the real phase space and its error, both over the exact volume.
#[must_use]
pub fn volume(sqrt_s: f64, real: bool, precision: f64) -> (f64, f64) {
    let card = Card::default();
    let mut sampler = Sampler::born(&card.process, &card.parameters, sqrt_s, card.min_mbb);
    sampler.adapt(&Plain(one), WarmUp::FULL, 1, "Born volume", |_| ());
    if real {
        sampler = with_every_dipole(&sampler, &card);
        sampler.adapt(&Plain(one), WarmUp::FULL, 1, "real volume", |_| ());
    }
    let estimate = refine(&mut [&mut Integral::new(&sampler, Plain(one), 1, "volume")], precision, |_, _| ());
    (estimate.value / sampler.volume(), estimate.error / sampler.volume())
}

/// Draws and weighs `points` events a call, with the channels that the Born keeps, alone or times every dipole.
pub fn draw_and_weigh(real: bool, points: u64) -> impl Fn() -> f64 {
    let card = Card::default();
    let mut born = Born::new(&card.process, &card.parameters, card.sqrt_s);
    let mut sampler = Sampler::born(&card.process, &card.parameters, card.sqrt_s, card.min_mbb);
    let outside_photon_pole = move |event: &[FourVector<Lanes>]| {
        born.square(event).only_if(Lanes::from_f64(card.min_mbb.square()).less_than((event[4] + event[5]).mass2()))
    };
    sampler.adapt(&Plain(outside_photon_pole), WarmUp::FULL, 1, "benchmark", |_| ());
    if real {
        sampler = with_every_dipole(&sampler, &card);
    }
    move || {
        let mut integral = Integral::new(&sampler, Plain(one), 1, "benchmark").with_batch_and_cost(points, 1.0);
        integral.extend(1);
        integral.estimate().value
    }
}
