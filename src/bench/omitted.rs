//! The neutral-current diagrams that a sum over W decays leaves out where both W bosons give the same doublet.
//!
//! They are the amplitude of another process, with two neutral pairs, at the same momenta and with Fermi's minus sign.

use crate::amplitude::Born;
use crate::kinematics::FourVector;
use crate::model::{COLOURS, FB_PER_INVERSE_GEV2, Parameters, Reaction};
use crate::numeric::{Lanes, Real};
use crate::sampling::{Integral, Part, Plain, Sampler, WarmUp};

/// In GeV: the least mass of each pair that a photon can decay to.
const LEAST_MASS: f64 = 10.0;

/// Cross sections in fb with their errors, of mu+ vm mu- vm~ b b~ or of u d~ d u~ b b~: from the diagrams that are kept,
/// from those that are left out, and from their interference.
#[must_use]
pub fn equal_doublets(are_quarks: bool, sqrt_s: f64, batches: u64) -> [(f64, f64); 3] {
    let (states, photons, colours): (_, &[[usize; 2]], _) = if are_quarks {
        (["u d~ s c~", "u s~ s u~"], &[[0, 3], [1, 2], [4, 5]], COLOURS * COLOURS)
    } else {
        (["vm mu+ ta- vt~", "vm ta+ ta- vm~"], &[[1, 2], [4, 5]], COLOURS)
    };
    let parameters = Parameters::default();
    let [charged, neutral] = states.map(|state| {
        let process = format!("e+ e- > {state} b b~").parse::<Reaction>().expect("it has an amplitude").process;
        (Born::<f64>::new(&process, &parameters, sqrt_s), Sampler::born(&process, &parameters, sqrt_s, LEAST_MASS))
    });
    [0, 1, 2].map(|term| {
        let (mut kept, mut omitted) = (charged.0.clone(), neutral.0.clone());
        let integrand = Plain(move |events: &[FourVector<Lanes>]| {
            Lanes::from_fn(|lane| {
                let event: Vec<_> = events.iter().map(|p| p.lane(lane)).collect();
                let passes = photons.iter().all(|&[i, j]| (event[i] + event[j]).mass2() > LEAST_MASS.square());
                let value = match term {
                    0 => kept.square(&event),
                    1 => omitted.square(&event),
                    _ => -2.0 * colours * kept.interference(&mut omitted, &event),
                };
                value.only_if(passes) * FB_PER_INVERSE_GEV2 / (2.0 * sqrt_s.square())
            })
        });
        let mut sampler = if term == 1 { &neutral.1 } else { &charged.1 }.clone();
        sampler.adapt(&integrand, WarmUp::FULL, 1, "equal doublets", |_| ());
        let mut integral = Integral::new(&sampler, integrand, 1, "equal doublets");
        integral.extend(batches);
        (integral.estimate().value, integral.estimate().error)
    })
}
