//! `resomatch setup`, and the flag by which other commands do the same.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Common, Output};
use crate::error::{Error, Result};
use crate::shower::{PYTHON_VARIABLE, Pythia, Python, Settings, VERSION};

/// Install Pythia 8.315 from PyPI for this user, and test that it starts
///
/// It goes into a virtual environment of about 200 MB, in $RESOMATCH_HOME or else ~/.local/share/resomatch.
/// If $RESOMATCH_PYTHON names a Python that has pythia8mc and numpy, that one is tested and nothing is installed.
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch setup")]
pub(super) struct Args {
    /// The Python, 3.9 to 3.13, to make the environment with [default: the first on the PATH that suits]
    #[arg(long, value_name = "PROGRAM")]
    python: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(super) struct SetupArgs {
    /// Install Pythia from PyPI if it is missing, as `resomatch setup` does
    #[arg(long)]
    setup: bool,
}

impl SetupArgs {
    /// Installs Pythia if that was asked for and is needed.
    pub(super) fn install(&self) -> Result<()> {
        if self.setup { Python::find_or_install(announce).map(drop) } else { Ok(()) }
    }
}

fn announce(folder: &Path) {
    // A closed standard error is no reason to stop.
    let _ = writeln!(io::stderr(), "installing Pythia {VERSION} (GPL) from PyPI into {}", folder.display());
}

fn try_out(python: &Python) -> Result<()> {
    Pythia::start(python, &Settings::paper(365.0))?.finish().map(drop)
}

pub(super) fn run(args: &Args, _: &Common) -> Result<Output> {
    let mut installed = false;
    let python = match Python::find() {
        Ok(python) if !python.is_own && args.python.is_some() => {
            return Err(Error::Option {
                name: "python",
                cause: format!("has no effect while {PYTHON_VARIABLE} is set"),
            });
        }
        Ok(python) if !python.is_own => python,
        _ => Python::install(
            args.python.as_deref(),
            |python| try_out(python).is_ok(),
            |folder| {
                installed = true;
                announce(folder);
            },
        )?,
    };
    try_out(&python)?;
    let program = python.program.display().to_string();
    let json = json!({ "pythia": VERSION, "python": program, "installed": installed });
    Ok(Output::new(format!("Pythia {VERSION} is ready in {program}"), &json))
}
