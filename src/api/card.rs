//! A card, and its cross section at fixed order.

use std::fmt;
use std::path::Path;

use super::Error;
use crate::card;
use crate::integrate::{self, Request};
use crate::terms::Subtraction;

/// A finer precision would take more than 10^12 points.
const FINEST_PRECISION: f64 = 1e-6;

/// All that defines a calculation: process, energy, parameters, cuts and matching.
///
/// It prints as TOML with every key. `docs/card.md` describes the keys.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Card(pub(super) card::Card);

/// The order in the strong coupling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Leading order.
    Lo,
    /// Next-to-leading order in QCD, with Catani-Seymour subtraction.
    Nlo,
}

/// A cross section within the card's cuts, at its central scale.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrossSection {
    /// In fb.
    pub sigma_fb: f64,
    /// One standard error of the integration, in fb.
    pub error_fb: f64,
    /// The number of points that were sampled.
    pub points: u64,
    /// How many of them had no finite weight, and count as zero.
    pub not_finite: u64,
}

impl Card {
    /// The default card with these changes, each written as for `--set`, such as `"sqrt_s=500"`.
    ///
    /// # Errors
    /// If a key is unknown or a value is impossible.
    pub fn new(changes: &[&str]) -> Result<Self, Error> {
        card::Card::load(None, changes).map(Self).map_err(Error::of_engine)
    }

    /// The card in a file, with changes as for [`Self::new`].
    ///
    /// # Errors
    /// If the file cannot be read, a key is unknown or a value is impossible.
    pub fn load(path: impl AsRef<Path>, changes: &[&str]) -> Result<Self, Error> {
        card::Card::load(Some(path.as_ref()), changes).map(Self).map_err(Error::of_engine)
    }

    /// What to know before trusting a result of this card, such as that it is near the top threshold.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    /// Integrates until the relative error is `precision`, as `resomatch integrate` does.
    ///
    /// It runs on rayon's current pool. The result depends on the seed, and not on the number of threads.
    ///
    /// # Errors
    /// If `precision` is not from 1e-6 to below 1, if no point passes the cuts, or at NLO if the process has no quarks.
    pub fn cross_section(&self, order: Order, precision: f64, seed: u64) -> Result<CrossSection, Error> {
        check_precision(precision).map_err(|cause| Error(format!("the precision {cause}")))?;
        let request = Request { precision, seed };
        let outcome = match order {
            Order::Lo => integrate::leading_order(&self.0, request, |_| ()),
            Order::Nlo => integrate::next_to_leading_order(&self.0, Subtraction::Cs, request, |_| ()),
        };
        let total = outcome.map_err(Error::of_engine)?.total;
        Ok(CrossSection {
            sigma_fb: total.value,
            error_fb: total.error,
            points: total.points,
            not_finite: total.not_finite,
        })
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

pub(crate) fn check_precision(precision: f64) -> Result<(), String> {
    if (FINEST_PRECISION..1.0).contains(&precision) {
        return Ok(());
    }
    Err(format!(
        "must be a relative error from {FINEST_PRECISION:e} to below 1, such as 1e-3 for 0.1%, not {precision}"
    ))
}
