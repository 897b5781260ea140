//! Phase-space channels and adaptive integration.
//!
//! A [`Sampler`] draws Born or real momenta from a sum of channels, one for each pattern of resonances in the
//! process's diagrams. It adapts to an [`Integrand`], which an [`Integral`] then sums over batches on all cores.

mod adaptation;
mod batch;
mod cells;
mod channels;
mod diagrams;
mod factor;
mod folding;
mod integral;
mod luminosity;
mod mapping;
mod mixture;
mod radiation;
mod route;
mod sampler;
#[cfg(test)]
mod tests;
mod trials;
mod unweighting;

pub(crate) use adaptation::WarmUp;
pub(crate) use batch::{Integrand, Plain};
pub(crate) use folding::{Folding, Gluon};
pub(crate) use integral::{Estimate, Integral, Part, refine};
pub(crate) use luminosity::{Collision, Isr, Luminosity};
pub(crate) use sampler::Sampler;
pub(crate) use trials::{Guarded, Trial};
pub use unweighting::Maximum;
pub(crate) use unweighting::{Spectrum, unweight};
