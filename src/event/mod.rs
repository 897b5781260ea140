//! The event record, its consistency checks, and event files.
//!
//! Weights and cross sections are in pb here, as in the files. `docs/events.md` has the formats.

mod draft;
mod fault;
pub(crate) mod hepmc;
pub(crate) mod lhe;
mod lines;
mod record;
mod summary;
#[cfg(test)]
mod tests;

pub(crate) use draft::{Draft, Existing, PARTIAL, is_stream};
pub(crate) use lines::Lines;
pub(crate) use record::{Event, Kind, Particle, status};
pub(crate) use summary::{Summary, Survey, miscount};

pub(crate) const FB_PER_PB: f64 = 1e3;
/// The 3-point variation of section 3.2.1: the name of each weight, and its multiple of the central scale.
pub(crate) const SCALES: [(&str, f64); 3] = [("central", 1.0), ("mu_r_half", 0.5), ("mu_r_double", 2.0)];
