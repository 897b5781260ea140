//! A card: all that defines a calculation.

use std::fmt;
use std::path::Path;

use super::{CardBuilder, CrossSection, Error, IntegrateOptions, Resonance, ShowerModel, ShowerPreset, integrate};
use crate::card;
use crate::event::lhe;

/// All that defines a calculation: process, energy, parameters, cuts and matching.
///
/// It prints as TOML with every key. `docs/card.md` describes the keys.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Card(pub(crate) card::Card);

/// The order in the strong coupling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Leading order.
    Lo,
    /// Next-to-leading order in QCD, with Catani-Seymour subtraction.
    Nlo,
}

impl Order {
    pub(crate) fn of_engine(self) -> lhe::Order {
        match self {
            Self::Lo => lhe::Order::Lo,
            Self::Nlo => lhe::Order::Nlo,
        }
    }
}

impl Card {
    /// The default card with these changes, each written as for `--set`, such as `"sqrt_s=500"`.
    ///
    /// # Errors
    /// If a key is unknown or a value is impossible.
    pub fn new(changes: &[&str]) -> Result<Self, Error> {
        card::Card::load(None, changes).map(Self).map_err(Error::from)
    }

    /// The card in a file, with changes as for [`Self::new`].
    ///
    /// # Errors
    /// If the file cannot be read, a key is unknown or a value is impossible.
    pub fn load(path: impl AsRef<Path>, changes: &[&str]) -> Result<Self, Error> {
        card::Card::load(Some(path.as_ref()), changes).map(Self).map_err(Error::from)
    }

    /// What to know before trusting a result of this card, such as that it is near the top threshold.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    /// Starts from the default card, to set keys with typed values.
    pub fn builder() -> CardBuilder {
        CardBuilder::default()
    }

    /// Starts from this card, with all its cuts and bins as they are.
    pub fn to_builder(&self) -> CardBuilder {
        CardBuilder::from_card(self)
    }

    /// The process, with MadGraph's names.
    #[must_use]
    pub fn process(&self) -> String {
        self.0.process.to_string()
    }

    /// The collision energy in GeV.
    #[must_use]
    pub fn sqrt_s(&self) -> f64 {
        self.0.sqrt_s
    }

    /// The central renormalisation scale in GeV.
    #[must_use]
    pub fn mu_r(&self) -> f64 {
        self.0.mu_r()
    }

    /// In GeV, as it was given.
    #[must_use]
    pub fn mass(&self, resonance: Resonance) -> f64 {
        resonance.of(&self.0.parameters).mass
    }

    /// In GeV, as it was given.
    #[must_use]
    pub fn width(&self, resonance: Resonance) -> f64 {
        resonance.of(&self.0.parameters).width
    }

    /// The strong coupling at a scale in GeV.
    #[must_use]
    pub fn alpha_s(&self, scale: f64) -> f64 {
        self.0.parameters.alpha_s(scale)
    }

    /// The shower's cut-off in GeV.
    #[must_use]
    pub fn cutoff(&self) -> f64 {
        self.0.matching.cutoff
    }

    /// The shower that the counterterms describe.
    #[must_use]
    pub fn shower_model(&self) -> ShowerModel {
        self.0.matching.model.into()
    }

    /// What Pythia does beyond the first emission.
    #[must_use]
    pub fn shower_preset(&self) -> ShowerPreset {
        self.0.shower_preset
    }

    /// The cross section of [`integrate`], with its other options at their defaults.
    ///
    /// # Errors
    /// If `precision` is not from 1e-6 to below 1, if no point passes the cuts, or at NLO if the process has no quarks.
    pub fn cross_section(&self, order: Order, precision: f64, seed: u64) -> Result<CrossSection, Error> {
        let options = IntegrateOptions { precision, seed, ..IntegrateOptions::new(order) };
        integrate(self, &options).map(|integral| integral.cross_section())
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
