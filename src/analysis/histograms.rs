//! Finished histograms with their errors, and their JSON format.

use serde::{Deserialize, Serialize};

use super::binning::Binning;
use super::observable::Observable;
use crate::error::Result;
use crate::source::Source;

const FORMAT: &str = "resomatch-histograms";
const VERSION: u32 = 1;

/// A cross section and its standard error for each weight. It is not divided by the width of the bin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bin {
    pub(crate) sigma_fb: Vec<f64>,
    pub(crate) error_fb: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Histogram {
    pub(crate) name: String,
    pub(crate) unit: String,
    pub(crate) edges: Vec<f64>,
    pub(crate) underflow: Bin,
    pub(crate) bins: Vec<Bin>,
    pub(crate) overflow: Bin,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Histograms {
    format: String,
    version: u32,
    /// The names of the weights, the central one first.
    pub(crate) weights: Vec<String>,
    /// Of all events that pass the cuts.
    pub(crate) total: Bin,
    pub(crate) observables: Vec<Histogram>,
}

/// The cross section at positive values of an observable less that at negative ones, over their sum.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Asymmetry {
    pub(crate) observable: String,
    pub(crate) value: f64,
    pub(crate) error: f64,
}

/// What is left of an error without a part that was added in quadrature.
pub(crate) fn error_without(error: f64, part: f64) -> f64 {
    (error * error - part * part).max(0.0).sqrt()
}

impl Histogram {
    /// From the underflow to the overflow.
    pub(crate) fn all_bins(&self) -> impl Iterator<Item = &Bin> {
        [&self.underflow].into_iter().chain(&self.bins).chain([&self.overflow])
    }

    fn all_bins_mut(&mut self) -> impl Iterator<Item = &mut Bin> {
        [&mut self.underflow].into_iter().chain(&mut self.bins).chain([&mut self.overflow])
    }
}

impl Histograms {
    pub(super) fn new(weights: Vec<String>, total: Bin, observables: Vec<Histogram>) -> Self {
        Self { format: FORMAT.to_owned(), version: VERSION, weights, total, observables }
    }

    fn all_bins(&self) -> impl Iterator<Item = &Bin> {
        self.observables.iter().flat_map(Histogram::all_bins).chain([&self.total])
    }

    fn all_bins_mut(&mut self) -> impl Iterator<Item = &mut Bin> {
        self.observables.iter_mut().flat_map(Histogram::all_bins_mut).chain([&mut self.total])
    }

    /// Of each cosine that has an edge at zero, with the central weight. The bins count as independent, so their errors
    /// must not have that of the normalisation.
    pub(crate) fn asymmetries(&self) -> Vec<Asymmetry> {
        let asymmetry = |histogram: &Histogram| {
            Observable::ALL.iter().find(|known| known.has_asymmetry() && known.name() == histogram.name)?;
            let bins: Vec<_> = histogram.all_bins().collect();
            let (below, above) = bins.split_at(histogram.edges.iter().position(|&edge| edge == 0.0)? + 1);
            let sum = |side: &[&Bin]| {
                side.iter().fold((0.0, 0.0), |(sum, error), bin| (sum + bin.sigma_fb[0], bin.error_fb[0].hypot(error)))
            };
            let ((backward, backward_error), (forward, forward_error)) = (sum(below), sum(above));
            let total: f64 = forward + backward;
            let error = 2.0 * f64::hypot(forward * backward_error, backward * forward_error) / (total * total);
            (total > 0.0).then(|| Asymmetry {
                observable: histogram.name.clone(),
                value: (forward - backward) / total,
                error,
            })
        };
        self.observables.iter().filter_map(asymmetry).collect()
    }

    /// Whether the two have the same weights, observables and bins.
    pub(crate) fn matches(&self, other: &Self) -> bool {
        let shape = |all: &Self| all.observables.iter().map(|h| (h.name.clone(), h.edges.clone())).collect::<Vec<_>>();
        self.weights == other.weights && shape(self) == shape(other)
    }

    /// Adds a statistically independent part that [`Self::matches`], with the errors in quadrature.
    pub(crate) fn add(&mut self, other: &Self) {
        self.combine(1.0, other, 1.0);
    }

    /// Becomes the mean with an independent estimate that [`Self::matches`], which counts with this share.
    pub(crate) fn mix(&mut self, other: &Self, share: f64) {
        self.combine(1.0 - share, other, share);
    }

    fn combine(&mut self, a: f64, other: &Self, b: f64) {
        assert!(self.matches(other), "histograms of different analyses");
        for (bin, other) in self.all_bins_mut().zip(other.all_bins()) {
            bin.sigma_fb.iter_mut().zip(&other.sigma_fb).for_each(|(own, other)| *own = a * *own + b * other);
            bin.error_fb.iter_mut().zip(&other.error_fb).for_each(|(own, other)| *own = (a * *own).hypot(b * other));
        }
    }

    /// Adds, in quadrature, the relative error of a factor that all weights share.
    pub(crate) fn add_relative_error(&mut self, relative: f64) {
        for bin in self.all_bins_mut() {
            bin.error_fb
                .iter_mut()
                .zip(&bin.sigma_fb)
                .for_each(|(error, sigma)| *error = error.hypot(relative * sigma));
        }
    }

    /// Undoes [`Self::add_relative_error`].
    pub(crate) fn remove_relative_error(&mut self, relative: f64) {
        for bin in self.all_bins_mut() {
            for (error, sigma) in bin.error_fb.iter_mut().zip(&bin.sigma_fb) {
                *error = error_without(*error, relative * sigma);
            }
        }
    }

    /// Reads what serialising wrote, to the last bit. Keys that it does not know are skipped.
    pub(crate) fn from_json(source: &Source) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<String>,
            version: Option<u32>,
        }
        let header: Header = source.parse_json()?;
        if header.format.as_deref() != Some(FORMAT) {
            return Err(source.error(format!("not a file of histograms: `format` is not \"{FORMAT}\"")));
        }
        if let Some(version) = header.version.filter(|&version| version != VERSION) {
            return Err(source.error(format!("the histograms have version {version}; this program reads {VERSION}")));
        }
        let all: Self = source.parse_json()?;
        let is_misshapen = |h: &&Histogram| !Binning::are_edges(&h.edges) || h.edges.len() != h.bins.len() + 1;
        if let Some(Histogram { name, .. }) = all.observables.iter().find(is_misshapen) {
            return Err(source.error(format!("`{name}` needs rising edges, one more than it has bins")));
        }
        let count = all.weights.len();
        if count == 0 || all.all_bins().any(|bin| bin.sigma_fb.len() != count || bin.error_fb.len() != count) {
            return Err(source.error("every bin needs one `sigma_fb` and one `error_fb` for each name in `weights`"));
        }
        Ok(all)
    }
}
