//! The library's public interface: one function for each job, with typed options and results. The commands call these.
//!
//! Its types show nothing of the engine's, which may then change, but for plain choices such as [`Level`].

mod amplitudes;
mod analysis;
mod card;
mod card_builder;
mod derive;
mod dipole;
mod error;
mod events;
mod generate;
mod histograms;
mod integrate;
pub mod python;
mod scan;
mod shower;

pub use amplitudes::{Amplitudes, OneLoop};
pub(crate) use amplitudes::{Correction, PointValues};
pub use analysis::{Analysis, Jet, Lepton, Reconstructed};
pub use card::{Card, Order};
pub use card_builder::{CardBuilder, Cut, Damping};
pub(crate) use derive::serve_proofs_if_asked;
pub use derive::{Claim, Claims, Derivation, Formula, Stressed, derive, init, stress};
pub use dipole::{DipoleEnd, Emission, ShowerModel};
pub use error::{Error, ErrorKind, Place};
pub use events::{Event, EventFile, Particle};
pub(crate) use generate::check_precision;
pub use generate::{GenerateOptions, Generator};
pub use histograms::{Bin, Histogram, Histograms};
pub use integrate::{CrossSection, Integral, IntegrateOptions, integrate};
pub(crate) use integrate::{IntegralReport, integrate_with_progress};
pub(crate) use scan::{MOST_ENERGIES, scan_with_progress};
pub use scan::{ScanOptions, ScanPoint, scan};
pub(crate) use shower::analyse_with_progress;
pub use shower::{AnalyseOptions, Measurement, ShowerOptions, analyse, install_pythia, shower};

pub use crate::card::{Collider, MatchingScheme, Unresolved};
pub use crate::event::lhe::Sample;
pub use crate::model::{AlphaFrom, Unstable as Resonance};
pub use crate::numeric::symbolic::Language;
pub use crate::sampling::Maximum;
pub use crate::shower::{Level, Preset as ShowerPreset};
pub use crate::terms::Subtraction;
pub use crate::verify::claims::{Method, Proofs, Verdict};

/// As for the commands.
pub(crate) const DEFAULT_SEED: u64 = 1;
