//! Resonance-aware MC@NLO matching of Catani-Seymour NLO QCD to Pythia's shower, with a layer that checks its formulas.
//!
//! | to | use |
//! |---|---|
//! | define a calculation | [`Card`], [`CardBuilder`], and [`Analysis`] for cuts and observables of your own |
//! | compute a cross section and histograms at fixed order | [`integrate()`], and [`scan()`] over the energy |
//! | make unweighted events | [`Generator`] |
//! | take them through Pythia, or fill histograms from a file | [`shower()`], [`analyse`] |
//! | prove or refute formulas, and find where they lose digits | [`derive()`], [`stress`] |
//! | test another matching code | [`Amplitudes`], [`DipoleEnd`], [`EventFile`] |
//!
//! Energies are in GeV. Equation numbers are those of Denner, Lombardi, Pellen and Pelliccioli, FR-PHENO-26-03.
//! Run folders, Slurm, figures and the full set of checks are commands of the program `resomatch`.
//!
//! `examples/` has a program for each job. This one computes the forward-backward asymmetry of muons:
//! ```no_run
#![doc = include_str!("../examples/histograms.rs")]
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
mod program;
mod report;
mod sampling;
mod shower;
mod showering;
mod source;
mod terms;
mod verify;
mod version;
mod watch;

#[doc(hidden)]
pub use api::python;
pub use api::{
    AlphaFrom, Amplitudes, AnalyseOptions, Analysis, Bin, Card, CardBuilder, Claim, Claims, Collider, CrossSection,
    Cut, Damping, Derivation, DipoleEnd, Emission, Error, ErrorKind, Event, EventFile, Formula, GenerateOptions,
    Generator, Histogram, Histograms, Integral, IntegrateOptions, Jet, Language, Lepton, Level, MatchingScheme,
    Maximum, Measurement, Method, OneLoop, Order, Particle, Place, Proofs, Reconstructed, Resonance, Sample,
    ScanOptions, ScanPoint, ShowerModel, ShowerOptions, ShowerPreset, Stressed, Subtraction, Unresolved, Verdict,
    analyse, derive, init, install_pythia, integrate, scan, shower, stress,
};
