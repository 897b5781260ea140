//! What the Python package needs beyond the public interface. It is no part of that, and may change with any release.

mod amplitudes;
mod claims;
mod dipole;
mod files;

use std::path::PathBuf;

pub use amplitudes::AmplitudeArrays;
pub use claims::{
    Function, derivation_html, derivation_json, joined, names_in_claims, stress_function, stress_report, write_report,
};
pub use dipole::{EMISSION_COLUMNS, emissions, zbar_ranges};
pub use files::{
    card_json, histograms_json, next_event, parse_card, preset_changes, read_card, read_histograms, save_histograms,
    shower, write_events,
};

use super::Error;
pub use crate::watch::{Status, Watch};

/// The release, the commit and the checksum of the sources.
pub const BUILD: &str = crate::version::BUILD;

/// From now on, the program `resomatch` is this script, run by this interpreter.
pub fn set_program(interpreter: PathBuf, script: PathBuf) {
    crate::program::set_python(interpreter, script);
}

/// Does the work under this watch, on so many threads or on all cores for 0. It gives nothing if it was stopped.
///
/// # Errors
/// Those of the work, or if the threads cannot be started.
pub fn run<R: Send>(
    watch: &Watch,
    threads: usize,
    work: impl FnOnce() -> Result<R, Error> + Send,
) -> Result<Option<R>, Error> {
    watch.run(threads, work)?.transpose()
}

/// Ends the work of [`run`] if it has been stopped.
pub fn checkpoint() {
    crate::watch::checkpoint();
}
