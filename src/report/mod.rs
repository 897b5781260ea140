//! Figures and the HTML page.

pub(crate) mod figure;
pub(crate) mod page;
pub(crate) mod plots;
pub(crate) mod spectra;

use std::io::Write;
use std::path::Path;

use serde::Serialize;

use crate::error::{Error, Result};
use crate::event::{Draft, Existing};
use crate::version::{BUILD, PROGRAM};

/// What made a figure or a page.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Provenance {
    pub(crate) program: &'static str,
    pub(crate) build: &'static str,
    pub(crate) seed: u64,
    pub(crate) command: String,
}

impl Provenance {
    pub(crate) fn new(seed: u64, command: String) -> Self {
        Self { program: PROGRAM, build: BUILD, seed, command }
    }
}

/// Writes a file whole or not at all.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut draft = Draft::create(path, Existing::Replace)?;
    draft.write_all(bytes).map_err(Error::io("write", path))?;
    draft.publish()
}
