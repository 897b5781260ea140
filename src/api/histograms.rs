//! Histograms as a program gets them.

use std::path::Path;

use super::Error;
use crate::analysis;
use crate::campaign::record::Texts;
use crate::event::{Draft, Existing};
use crate::format::Format;

/// The histograms of a calculation, for each of its weights.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Histograms {
    /// The central one first, then those of the scale variation.
    pub weight_names: Vec<String>,
    /// Of all events that pass the cuts.
    pub total: Bin,
    /// Those of the card, then those of the [`Analysis`](super::Analysis).
    pub observables: Vec<Histogram>,
    pub(crate) texts: Texts,
}

/// One observable. A bin holds its lower edge and not its upper one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Histogram {
    /// Such as `m_top_lep`.
    pub name: String,
    /// Of the observable; empty for a pure number.
    pub unit: String,
    /// One more than there are bins.
    pub edges: Vec<f64>,
    /// Below the first edge.
    pub underflow: Bin,
    /// Between the edges.
    pub bins: Vec<Bin>,
    /// From the last edge on.
    pub overflow: Bin,
}

/// The cross section in a bin, not divided by its width. Each list has one entry for each weight.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bin {
    /// In fb.
    pub sigma_fb: Vec<f64>,
    /// One standard error, in fb.
    pub error_fb: Vec<f64>,
}

impl Histograms {
    pub(super) fn new(all: analysis::Histograms, texts: Texts) -> Self {
        let bin = |analysis::Bin { sigma_fb, error_fb }| Bin { sigma_fb, error_fb };
        let histogram = |analysis::Histogram { name, unit, edges, underflow, bins, overflow }| {
            let (underflow, overflow, bins) = (bin(underflow), bin(overflow), bins.into_iter().map(bin).collect());
            Histogram { name, unit, edges, underflow, bins, overflow }
        };
        let observables = all.observables.into_iter().map(histogram).collect();
        Self { weight_names: all.weights, total: bin(all.total), observables, texts }
    }

    /// The histogram of this name.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&Histogram> {
        self.observables.iter().find(|histogram| histogram.name == name)
    }

    /// Writes them as they were computed: as YODA if the name ends in `.yoda`, else as the JSON that `resomatch plot` reads.
    ///
    /// # Errors
    /// If the file exists or cannot be written, or its name is that of another format.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        save(&self.texts, path.as_ref(), Existing::Refuse)
    }
}

pub(super) fn save(texts: &Texts, path: &Path, existing: Existing) -> Result<(), Error> {
    Ok(new_file("path", path, &[Format::Json, Format::Yoda], existing)?.publish_text(texts.named(path))?)
}

/// The output that this argument names.
pub(super) fn new_file(
    argument: &'static str,
    path: &Path,
    formats: &[Format],
    existing: Existing,
) -> Result<Draft, Error> {
    Format::check_name(path, formats).map_err(|cause| Error::argument(argument, cause))?;
    Ok(Draft::create(path, existing)?)
}
