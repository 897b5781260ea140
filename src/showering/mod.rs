//! From an event file to histograms: through Pythia, or as it is.

mod analyse;
mod checked;
mod origin;
mod pipeline;
mod sums;

pub(crate) use analyse::analyse;
pub(crate) use checked::CheckedEvents;
pub(super) use origin::{Description, file_error};
pub(crate) use origin::{Origin, Selection};
pub(crate) use pipeline::Shower;
pub(crate) use sums::{Analysed, Losses, Measurement, Terms};
