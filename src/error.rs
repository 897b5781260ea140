//! What can go wrong for a user. Each of these ends a command with exit status 2.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// Something is wrong inside a file.
    #[error("{place}: {cause}")]
    Input { place: Place, cause: String },
    /// An option has an impossible value. Any message names one as "the option `name`", which a front may respell.
    #[error("the option `{name}`: {cause}")]
    Option { name: &'static str, cause: String },
    #[error("cannot {action} {}: {source}", path.display())]
    Io { action: &'static str, path: PathBuf, source: io::Error },
    /// The machine lacks something, or a helper program failed.
    #[error("{0}")]
    SetUp(String),
}

impl Error {
    /// For `map_err`: names the file and what was being done to it.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { action, path: path.to_owned(), source }
    }
}

/// A file and, if the fault has one, its line and column, both counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) file: String,
    pub(crate) line_and_column: Option<(usize, usize)>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line_and_column {
            Some((line, column)) => write!(f, "{}:{line}:{column}", self.file),
            None => f.write_str(&self.file),
        }
    }
}
