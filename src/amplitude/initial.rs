//! The initial state of an amplitude: the beams' momenta, and the weights of their helicities.

use super::legs::{BEAMS, Pairing};
use crate::kinematics::FourVector;
use crate::model::Chirality;
use crate::numeric::Component;

#[derive(Clone, Copy, Debug)]
pub(crate) struct InitialState {
    /// Nothing if the outgoing momenta of each point set the energy and the frame.
    pub(crate) sqrt_s: Option<f64>,
    /// Of the positron and of the electron, from -1 for left-handed to 1.
    pub(crate) polarisation: [f64; BEAMS],
}

/// Unpolarised beams of this collision energy, in their rest frame.
impl From<f64> for InitialState {
    fn from(sqrt_s: f64) -> Self {
        Self { sqrt_s: Some(sqrt_s), polarisation: [0.0; BEAMS] }
    }
}

impl InitialState {
    pub(super) fn momenta<T: Component>(self) -> Momenta<T> {
        let beam = |sqrt_s: f64, z| FourVector::new(1.0, 0.0, 0.0, z).map(|unit| T::from_f64(0.5 * sqrt_s * unit));
        Momenta(self.sqrt_s.map(|sqrt_s| [1.0, -1.0].map(|z| beam(sqrt_s, z))))
    }

    /// The weight of a helicity configuration, over that with unpolarised beams.
    ///
    /// An electron has the helicity of its line's chirality, and a positron the opposite.
    pub(super) fn weight(self, pairings: &[Pairing]) -> f64 {
        let chirality = |beam: usize| {
            let mut lines = pairings[0].lines.iter().filter(|line| line.chirality == Chirality::Right);
            if lines.any(|line| line.bra == beam || line.ket == beam) { 1.0 } else { -1.0 }
        };
        (1.0 - chirality(0) * self.polarisation[0]) * (1.0 + chirality(1) * self.polarisation[1])
    }
}

/// Of the positron and the electron, unless they follow from each point.
#[derive(Clone, Copy)]
pub(super) struct Momenta<T>(pub(super) Option<[FourVector<T>; BEAMS]>);

impl<T: Component> Momenta<T> {
    #[inline(always)]
    pub(super) fn at(&self, outgoing: &[FourVector<T>]) -> [FourVector<T>; BEAMS] {
        self.0.unwrap_or_else(|| FourVector::incoming_of(outgoing))
    }
}
