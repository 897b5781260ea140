//! The words that flags take for the library's choices, with their help.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::api::{Collider, Level, Order, Sample, Subtraction};

impl ValueEnum for Order {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Lo, Self::Nlo]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.of_engine().name()))
    }
}

impl ValueEnum for Subtraction {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Cs, Self::Shower]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Cs => PossibleValue::new("cs").help("Catani-Seymour dipoles, Eq. (2.1) of the paper"),
            Self::Shower => {
                PossibleValue::new("shower").help("S + H, with the shower's counterterms cut on Born momenta")
            }
        })
    }
}

impl ValueEnum for Sample {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self {
            Self::All => "S and H events, mixed at random",
            Self::Standard => "S events alone",
            Self::Hard => "H events alone",
        }))
    }
}

impl ValueEnum for Level {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Partons, Self::Hadrons]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self {
            Self::Partons => "The shower alone",
            Self::Hadrons => "The shower and hadronisation; with the detector preset, also decays",
        }))
    }
}

impl ValueEnum for Collider {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::FccEe, Self::Ilc]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self {
            Self::FccEe => "All top decays at 365 GeV, with ISR and the beam spread, for detector studies",
            Self::Ilc => "The same at 500 GeV with polarised beams, but without beamstrahlung",
        }))
    }
}
