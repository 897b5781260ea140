//! The words that flags take for the library's choices, with their help.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::event::lhe::{Order, Sample};
use crate::shower::Level;

impl ValueEnum for Order {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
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
