//! The claims of the paper, which are built into the program, and the account of all its equations.

use super::{ClaimFile, Decision, Derivation};
use crate::error::Result;
use crate::source::Source;

/// The numbered equations of section 2.
const EQUATIONS: usize = 145;

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        [$((concat!("derivations/", $name), include_str!(concat!("../../../derivations/", $name)))),*]
    };
}

pub(super) const FILES: [(&str, &str); 10] = built_in![
    "2.1-background.toml",
    "2.2.1-counterterms.toml",
    "2.2.3-massless.toml",
    "2.3-soft-currents.toml",
    "2.3.1-decay.toml",
    "2.3.2-production.toml",
    "2.3.3-decay-products.toml",
    "2.3.4-histories.toml",
    "engine.toml",
    "positive.toml",
];

pub(crate) fn files() -> Result<Vec<ClaimFile>> {
    FILES.into_iter().map(|(name, text)| ClaimFile::parse(Source::new(name, text))).collect()
}

/// What was done about one equation.
pub(crate) enum Account<'a> {
    Claimed(&'a Decision),
    Unchecked(&'a str),
    Missing,
}

/// Every numbered equation of section 2, in order.
pub(crate) fn accounts(derivation: &Derivation) -> Vec<(String, Account<'_>)> {
    let account = |id: &String| {
        let mut unchecked = derivation.files.iter().flat_map(|file| &file.unchecked);
        let claimed = derivation.outcomes.iter().find(|outcome| outcome.id == *id).map(Account::Claimed);
        let excused = || unchecked.find(|entry| entry.ids.contains(id)).map(|entry| Account::Unchecked(&entry.why));
        claimed.or_else(excused).unwrap_or(Account::Missing)
    };
    (1..=EQUATIONS).map(|number| format!("2.{number}")).map(|id| (id.clone(), account(&id))).collect()
}
