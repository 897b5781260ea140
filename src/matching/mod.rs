//! CS dipoles, the shower's counterterms, their integrals, resonance histories, and the weights of S and H events:
//! the paper's sections 2.1 to 2.3.

pub(crate) mod choice;
mod counterterm;
mod coupling;
pub(crate) mod cs_dipole;
mod damped;
mod damping;
mod emission;
pub(crate) mod history;
pub(crate) mod kernels;
mod scheme;
pub(crate) mod trial;

pub(crate) use counterterm::Counterterms;
pub(crate) use coupling::{BOTTOM_MASS, ShowerCoupling, running_coupling};
pub(crate) use damped::DampedDipole;
pub(crate) use damping::{Damping, Rise};
pub(crate) use emission::emission_integral;
pub(crate) use scheme::{LEAST_INVARIANT, Region, Scheme, Settings};
