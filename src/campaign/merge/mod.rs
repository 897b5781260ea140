//! Joins event files, or files of histograms, and refuses those that do not belong together.
//!
//! Weights average to the cross section, so each sample counts with its number of events.

mod events;
mod histograms;

use std::path::Path;

use crate::card::Card;
use crate::error::{Error, Result};
use crate::event::lhe::Ledger;
use crate::showering::Origin;
pub(crate) use events::events;
pub(crate) use histograms::histograms;
pub(super) use histograms::other_outcome;

/// The cause is said of the second.
pub(super) fn mismatch(first: &Path, second: &Path, cause: &str) -> Error {
    Error::SetUp(format!("{} cannot be merged with {}: {cause}", second.display(), first.display()))
}

/// Fails with the first cause that there is.
pub(super) fn check(first: &Path, second: &Path, causes: impl IntoIterator<Item = Option<String>>) -> Result<()> {
    causes.into_iter().flatten().next().map_or(Ok(()), |cause| Err(mismatch(first, second, &cause)))
}

pub(super) fn other_card(first: &Card, second: &Card) -> Option<String> {
    second.difference(first).map(|what| format!("it has another card, with {what}"))
}

pub(super) fn other<T: serde::Serialize + PartialEq>(what: &str, first: &T, second: &T) -> Option<String> {
    let [own, other] = [second, first].map(|value| serde_json::json!(value));
    (first != second).then(|| format!("it has {what} {own}, not {other}"))
}

pub(super) fn same_part(seed: u64, index: u64) -> String {
    format!("both hold part {index} of the run with seed {seed}, so the same events would count twice")
}

fn other_origin(first: &Origin, second: &Origin) -> Option<String> {
    let settings = |origin: &Origin| origin.shower.as_ref().map(|shower| shower.settings.clone());
    other("the order", &first.order, &second.order)
        .or_else(|| other("the sample", &first.sample, &second.sample))
        .or_else(|| other("the level", &first.level(), &second.level()))
        .or_else(|| (settings(first) != settings(second)).then(|| "it has other settings of Pythia".into()))
}

/// The files so far, with the parts that each holds.
#[derive(Default)]
struct Seen<'a>(Vec<(&'a Path, Ledger)>);

impl<'a> Seen<'a> {
    fn admit(&mut self, path: &'a Path, parts: &Ledger) -> Result<()> {
        for (earlier, held) in &self.0 {
            check(earlier, path, [held.shared_part(parts).map(|(seed, index)| same_part(seed, index))])?;
        }
        self.0.push((path, parts.clone()));
        Ok(())
    }
}
