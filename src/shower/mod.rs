//! Pythia 8.315 as child processes: where it is installed, its settings (section 3.2.2), and events in and out.

mod batch;
mod extra;
mod install;
mod log;
mod pool;
mod process;
mod settings;

pub(crate) use batch::{Batch, Emission};
pub(crate) use extra::Extra;
pub(crate) use install::{PYTHON_VARIABLE, Python};
pub(crate) use log::Messages;
pub(crate) use pool::run_jobs;
pub(crate) use process::Pythia;
pub(crate) use settings::Settings;
pub use settings::{Level, Preset};

/// The paper's version, whose first emission the counterterms follow.
pub(crate) const VERSION: &str = "8.315";
