//! Distributions from finished histograms: their joining and comparison, their peaks, and their plots.

mod labels;
mod overlay;
mod peak;
mod spectrum;
#[cfg(test)]
mod tests;

pub(crate) use labels::{Labels, process_name, process_title};
pub(crate) use overlay::{Curve, Ratio, Shade, overlay};
use spectrum::envelope;
pub(crate) use spectrum::{Sharing, Spectrum, scale_envelope};
