//! `resomatch._native`: turns Python's values into the library's and back. The package around it has the defaults, the
//! result types and the documentation, and `_native.pyi` the signatures.
#![expect(clippy::needless_pass_by_value, reason = "PyO3 hands each argument over by value")]

mod arrays;
mod card;
mod claims;
mod error;
mod events;
mod histograms;
mod job;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::arrays::{Amplitudes, DipoleEnd};
    #[pymodule_export]
    use crate::card::{Card, preset_changes, read_card};
    #[pymodule_export]
    use crate::claims::{Derivation, derive, names_in_claims, stress, stress_function};
    #[pymodule_export]
    use crate::events::{Batches, Generator, read_events};
    #[pymodule_export]
    use crate::histograms::{analyse, install_pythia, integrate, read_histograms, save_histograms, scan, shower};

    #[pymodule_export]
    const BUILD: &str = resomatch::python::BUILD;
    #[pymodule_export]
    const HAS_SYMBOLICA: bool = cfg!(feature = "symbolica");

    #[pyfunction]
    fn set_program(interpreter: PathBuf, script: PathBuf) {
        resomatch::python::set_program(interpreter, script);
    }

    /// The program `resomatch`, which gives its exit status.
    #[pyfunction]
    fn main(py: Python, words: Vec<OsString>) -> u8 {
        /// As for any Rust program. Python would end with 1, which says that a check failed.
        const AFTER_A_PANIC: u8 = 101;
        py.detach(|| std::panic::catch_unwind(|| resomatch::cli::main_with(words)).unwrap_or(AFTER_A_PANIC))
    }
}
