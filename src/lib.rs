//! Resonance-aware MC@NLO matching of Catani-Seymour NLO QCD to Pythia's shower, with a layer that checks its formulas.
//!
//! The library offers the parts that serve to write or test another matching code. Events, showers, figures and the
//! checks are commands of the program `resomatch`.
//!
//! | type | gives |
//! |---|---|
//! | [`Card`] | a process with its parameters and cuts, and its cross section at LO or NLO |
//! | [`Amplitudes`] | its Born, real and one-loop matrix elements at your momenta |
//! | [`DipoleEnd`] | the shower's variables, counterterm and emission integral for any masses |
//! | [`EventFile`] | the events of any generator's Les Houches file |
//!
//! Energies are in GeV. Equation numbers are those of Denner, Lombardi, Pellen and Pelliccioli, FR-PHENO-26-03.
//! These programs are in `examples/`.
//!
//! # A cross section
//! ```standalone_crate
#![doc = include_str!("../examples/cross_section.rs")]
//! ```
//! # A shower dipole
//! ```standalone_crate
#![doc = include_str!("../examples/dipole.rs")]
//! ```
//! # An event file
//! ```standalone_crate
#![doc = include_str!("../examples/top_virtuality.rs")]
//! ```

mod amplitude;
mod analysis;
mod api;
mod beams;
#[doc(hidden)]
pub mod bench;
mod campaign;
mod card;
pub mod cli;
mod error;
mod event;
mod format;
mod generate;
mod integrate;
mod kinematics;
mod matching;
mod model;
mod numeric;
mod report;
mod sampling;
mod shower;
mod showering;
mod source;
mod terms;
mod verify;
mod version;

pub use api::{
    Amplitudes, Card, CrossSection, DipoleEnd, Emission, Error, Event, EventFile, OneLoop, Order, Particle, ShowerModel,
};
