//! What a collision starts from: the beams, their energy and their flux.
//!
//! Amplitudes and phase space are in the collision's rest frame, with the positron along +z.

use crate::event::{Particle, status};
use crate::kinematics::FourVector;
use crate::model::{FB_PER_INVERSE_GEV2, Fermion};

/// Two unpolarised beams of one fixed energy.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Beams {
    /// Along +z, and along -z.
    particles: [Fermion; 2],
    sqrt_s: f64,
}

impl Beams {
    pub(crate) fn new(particles: [Fermion; 2], sqrt_s: f64) -> Self {
        Self { particles, sqrt_s }
    }

    /// In GeV.
    pub(crate) fn collision_energy(self) -> f64 {
        self.sqrt_s
    }

    /// The PDG code and the energy of the beam along +z, and of the other.
    pub(crate) fn nominal(self) -> [(i32, f64); 2] {
        self.particles.map(|beam| (beam.pdg(), self.sqrt_s / 2.0))
    }

    /// From a squared matrix element times its phase space to fb, for so many flavour channels.
    pub(crate) fn flux_factor(self, channels: f64) -> f64 {
        FB_PER_INVERSE_GEV2 * channels / (2.0 * self.sqrt_s.powi(2))
    }

    /// The first two lines of an event record.
    pub(crate) fn incoming(self) -> [Particle; 2] {
        let [(first, energy), (second, _)] = self.nominal();
        [(first, energy), (second, -energy)]
            .map(|(pdg, pz)| Particle::new(pdg, status::INCOMING, FourVector::new(energy, 0.0, 0.0, pz)))
    }

    /// If the electron runs along +z, half a turn about x leads to the laboratory.
    pub(crate) fn to_laboratory(self, p: FourVector<f64>) -> FourVector<f64> {
        if self.particles[0] == Fermion::ELECTRON { FourVector::new(p.e, p.x, -p.y, -p.z) } else { p }
    }
}
