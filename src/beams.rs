//! What a collision starts from: the beams' energy, spread, radiation and polarisation, and their flux.
//!
//! Amplitudes, phase space and matching are in the rest frame of the nominal beams, with the positron along +z. That is
//! the frame in which Pythia moves decay products, whatever the frame of the hard process.

use crate::amplitude::InitialState;
use crate::event::{Particle, status};
use crate::kinematics::FourVector;
use crate::model::{FB_PER_INVERSE_GEV2, Fermion, Parameters};
use crate::sampling::{Collision, Isr, Luminosity};

pub(crate) const PHOTON: i32 = 22;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Beams {
    /// Along +z, and along -z.
    pub(crate) particles: [Fermion; 2],
    /// The nominal collision energy, in GeV.
    pub(crate) sqrt_s: f64,
    /// The relative rms of each beam's energy.
    pub(crate) spread: f64,
    pub(crate) isr: Option<Isr>,
    /// Of the positron and of the electron.
    pub(crate) polarisation: [f64; 2],
}

impl Beams {
    /// Whether collisions differ in their energy.
    pub(crate) fn vary(self) -> bool {
        self.isr.is_some() || self.spread > 0.0
    }

    /// The PDG code and the energy of the beam along +z, and of the other.
    pub(crate) fn nominal(self) -> [(i32, f64); 2] {
        self.particles.map(|beam| (beam.pdg(), self.sqrt_s / 2.0))
    }

    /// From a squared matrix element times its phase space to fb, for so many flavour channels.
    pub(crate) fn flux_factor(self, channels: f64) -> f64 {
        FB_PER_INVERSE_GEV2 * channels / (2.0 * self.sqrt_s.powi(2))
    }

    pub(crate) fn initial_state(self) -> InitialState {
        InitialState { sqrt_s: (!self.vary()).then_some(self.sqrt_s), polarisation: self.polarisation }
    }

    pub(crate) fn luminosity(self, parameters: &Parameters) -> Luminosity {
        Luminosity::new(self.sqrt_s, self.spread, self.isr, parameters)
    }

    /// The first lines of an event record: the two leptons before they radiate, and then their photons.
    pub(crate) fn initial_particles(self, collision: &Collision) -> Vec<Particle> {
        let lepton = |(beam, direction): (Fermion, f64)| {
            let energy = collision.energies[usize::from(beam == Fermion::ELECTRON)];
            Particle::new(beam.pdg(), status::INCOMING, FourVector::new(energy, 0.0, 0.0, direction * energy))
        };
        let photon = |k| Particle { mothers: [1, 2], ..Particle::new(PHOTON, status::OUTGOING, self.to_laboratory(k)) };
        let leptons = self.particles.into_iter().zip([1.0, -1.0]).map(lepton);
        leptons.chain(collision.photons.into_iter().flatten().map(photon)).collect()
    }

    /// 1 if the electron runs along +z in the laboratory, and else -1.
    pub(crate) fn electron_direction(self) -> f64 {
        if self.particles[0] == Fermion::ELECTRON { 1.0 } else { -1.0 }
    }

    /// If the electron runs along +z, half a turn about x leads to the laboratory.
    pub(crate) fn to_laboratory(self, p: FourVector<f64>) -> FourVector<f64> {
        if self.particles[0] == Fermion::ELECTRON { FourVector::new(p.e, p.x, -p.y, -p.z) } else { p }
    }
}
