//! The emissions of one dipole end in falling pT, with a multiple of the shower's density: the veto algorithm.
//!
//! With L = ln(2 m_dip/pT), no emission has ln(1 - z) below -L. So the overestimate 2 C_F/(1 - z), at the coupling of the
//! cut-off, has the integral `rate` times L^2 between the largest pT and any other, which is easily inverted.

use rand::Rng;
use rand::distr::Open01;

use super::counterterm::Counterterms;
use super::coupling::ShowerCoupling;
use crate::kinematics::{CsPoint, Dipole, ShowerEnd, ShowerPoint};
use crate::model::c_f;
use crate::numeric::Real;
use crate::numeric::random::Stream;

/// A bound on the shower's density per alpha_s dpT^2 dz_PS.
#[inline(always)]
pub(crate) fn overestimate<T: Real>(point: ShowerPoint<T>) -> T {
    c_f::<T>() / (T::PI * point.one_minus_z * point.pt2())
}

/// L at this pT^2.
#[inline(always)]
pub(crate) fn trial_logarithm<T: Real>(dipole: &Dipole<T>, pt2: T) -> T {
    (dipole.m_dip.square() * 4.0 / pt2).ln() * 0.5
}

/// The L below which the overestimate, times `strength`, has had no emission since `from` with this probability.
#[inline(always)]
pub(crate) fn next_logarithm<T: Real>(from: T, strength: T, probability: T) -> T {
    (from.square() - probability.ln() * T::PI / (c_f::<T>() * strength)).sqrt()
}

/// The point at L, at the share `x` of the range of ln(1 - z).
#[inline(always)]
pub(crate) fn trial_point<T: Real>(dipole: &Dipole<T>, logarithm: T, x: T) -> ShowerPoint<T> {
    let (pt2, one_minus_z) = (dipole.m_dip.square() * 4.0 * (-logarithm * 2.0).exp(), (-logarithm * x).exp());
    let z = T::ONE - one_minus_z;
    ShowerPoint { z, one_minus_z, q2: pt2 / (z * one_minus_z) }
}

/// What is left of a massless quark's radiation at this pT^2 = z (1 - z) Q^2 if the quark has a squared mass: the
/// quasi-collinear kernel of Catani, Dittmaier and Trocsanyi, hep-ph/0011222, over the massless one.
#[inline(always)]
pub(crate) fn dead_cone<T: Real>(point: ShowerPoint<T>, mass2: T) -> T {
    let edge = point.one_minus_z.square() * mass2 / point.pt2();
    (T::ONE - point.z * edge * 2.0 / (point.z.square() + 1.0)).only_if(edge.less_than(T::ONE))
}

/// What all ends share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trials {
    pub(crate) counterterms: Counterterms<f64>,
    pub(crate) coupling: ShowerCoupling,
    /// The multiple of the shower's density.
    pub(crate) factor: f64,
}

/// One end on its way down in pT.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Evolution {
    end: ShowerEnd<f64>,
    /// Of a radiator that is massless in the kinematics, but is to get this squared mass.
    mass2: f64,
    logarithm: f64,
}

impl Evolution {
    pub(crate) fn new(end: ShowerEnd<f64>, mass2: f64) -> Self {
        Self { end, mass2, logarithm: trial_logarithm(&end.dipole, end.dipole.q2_max / 4.0) }
    }
}

impl Trials {
    /// The next emission of an end with its pT^2, unless it has reached the cut-off.
    pub(crate) fn next(&self, evolution: &mut Evolution, rng: &mut Stream) -> Option<(f64, CsPoint<f64>)> {
        let (Evolution { end, mass2, .. }, shower) = (*evolution, &self.counterterms.shower);
        let (largest_coupling, last) = (self.coupling.at(shower.t0), trial_logarithm(&end.dipole, shower.t0));
        loop {
            evolution.logarithm =
                next_logarithm(evolution.logarithm, self.factor * largest_coupling, rng.sample(Open01));
            // Also if a dipole without phase space has left no number.
            if !evolution.logarithm.less_than(last) {
                return None;
            }
            let trial = trial_point(&end.dipole, evolution.logarithm, rng.sample(Open01));
            if shower.accepts(&end, trial) {
                let point = trial.to_cs(shower.model, &end.dipole);
                let density = self.coupling.at(trial.pt2()) * self.counterterms.density(&end, point, trial);
                if rng.random::<f64>() * largest_coupling * overestimate(trial) < density * dead_cone(trial, mass2) {
                    return Some((trial.pt2(), point));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinematics::{Origin, Shower, ShowerModel};
    use crate::matching::Settings;
    use crate::matching::emission::integral_above;
    use crate::numeric::quadrature::integrate;
    use crate::numeric::random::stream;

    /// The mean number above a pT is the integral of the coupling over the emission integral's steps.
    #[test]
    fn trials_have_the_showers_density_with_its_running_coupling() {
        const EVENTS: u32 = 20_000;
        let (shower, mut rng) = (Shower::unrestricted(ShowerModel::Pythia, 0.5), stream(1, "trials", 0));
        let trials = Trials {
            counterterms: Settings::new(shower).counterterms(),
            coupling: ShowerCoupling::new(0.1365),
            factor: 2.0,
        };
        for (masses, origin) in [
            ([80.0, 0.0, 0.0], Origin::WDecay),
            ([173.0, 0.0, 80.0], Origin::TopDecay),
            ([900.0, 173.0, 171.0], Origin::Production),
        ] {
            let end = ShowerEnd { dipole: Dipole::new(masses[0], masses[1], masses[2]), origin };
            let mut emissions = Vec::new();
            for _ in 0..EVENTS {
                let mut evolution = Evolution::new(end, 0.0);
                emissions.extend(std::iter::from_fn(|| trials.next(&mut evolution, &mut rng)).map(|(pt2, _)| pt2));
            }
            let above = |log: f64| integral_above(&shower, &end, log.exp());
            for [from, to] in [[0.25, 2.25], [2.25, 23.04], [23.04, 400.0], [400.0, 1e6]] {
                let slope = |log: f64| (above(log - 1e-3) - above(log + 1e-3)) / 2e-3;
                let exact =
                    2.0 * integrate(|log| trials.coupling.at(log.exp()) * slope(log), f64::ln(from), f64::ln(to), 1e-3);
                let found = emissions.iter().filter(|pt2| (from..to).contains(*pt2)).count() as f64;
                assert!(
                    (found - exact * f64::from(EVENTS)).abs() < 4.0 * (found + 1.0).sqrt(),
                    "{end:?} from {from}: {found} for {exact}"
                );
            }
        }
    }
}
