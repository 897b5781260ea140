//! Particles, parameters, couplings and processes.

mod couplings;
mod decays;
mod notation;
mod parameters;
mod particle;
mod process;
mod structure;
mod widths;

pub(crate) use couplings::{Chirality, Couplings};
pub use parameters::AlphaFrom;
pub(crate) use parameters::{Parameters, Resonance};
pub(crate) use particle::Fermion;
pub(crate) use process::{Process, ProcessError, QuarkLine, Reaction, Top};
pub(crate) use structure::{ELECTRON_MASS, StructureFunction};
pub use widths::Unstable;

use crate::numeric::Real;

/// (hbar c)^2 in fb GeV^2, exact in the SI: it turns a cross section in 1/GeV^2 into fb.
pub(crate) const FB_PER_INVERSE_GEV2: f64 = 3.893_793_721_718_594e11;

/// The number of colours.
pub(crate) const COLOURS: f64 = 3.0;

/// The squared colour charge of a quark, C_F.
#[inline(always)]
pub(crate) fn c_f<T: Real>() -> T {
    T::ratio(4, 3)
}
