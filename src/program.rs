//! How to start this program again, for a Slurm job or for Symbolica's process.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// The interpreter and the script that is the program, if this library is part of the Python package.
static IN_PYTHON: OnceLock<[PathBuf; 2]> = OnceLock::new();

/// The first call counts.
pub(crate) fn set_python(interpreter: PathBuf, script: PathBuf) {
    let _ = IN_PYTHON.set([interpreter, script]);
}

/// The Python that has loaded this library, if one has.
pub(crate) fn interpreter() -> Option<&'static Path> {
    IN_PYTHON.get().map(|[interpreter, _]| interpreter.as_path())
}

/// The words of a command line that come before the program's arguments. There is at least one.
pub(crate) fn words() -> io::Result<Vec<PathBuf>> {
    IN_PYTHON.get().map_or_else(|| Ok(vec![std::env::current_exe()?]), |words| Ok(words.to_vec()))
}
