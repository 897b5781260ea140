//! What a function of the library refuses, and why.

use std::fmt;

use crate::error;

/// Bad input, or a file or a program that cannot be used.
///
/// Its text names the place and the cause, and may change between releases. A program should ask for its [`kind`](Self::kind).
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    place: Option<Place>,
    cause: String,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The contents of a file, which [`Error::place`] names.
    Input,
    /// The argument or option of this name. A change to a card is `"set"`.
    Argument(&'static str),
    /// Reading or writing a file.
    Io(std::io::ErrorKind),
    /// The calculation cannot be done: Pythia is missing, an output exists, or no point passes the cuts, for example.
    SetUp,
}

/// Where in a file a fault is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Its name, as it was given.
    pub file: String,
    /// Both are counted from 1. A fault of the whole file has none.
    pub line_and_column: Option<(usize, usize)>,
}

impl Error {
    /// What it is about.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file that is at fault, for [`ErrorKind::Input`].
    #[must_use]
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    pub(super) fn argument(name: &'static str, cause: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Argument(name), place: None, cause: cause.into() }
    }
}

impl From<error::Error> for Error {
    fn from(error: error::Error) -> Self {
        let plain = |kind| Self { kind, place: None, cause: error.to_string() };
        match &error {
            error::Error::Input { place: error::Place { file, line_and_column }, .. } => Self {
                place: Some(Place { file: file.clone(), line_and_column: *line_and_column }),
                ..plain(ErrorKind::Input)
            },
            error::Error::Option { name, cause } => Self::argument(name, cause),
            error::Error::Io { source, .. } => plain(ErrorKind::Io(source.kind())),
            error::Error::SetUp(_) => plain(ErrorKind::SetUp),
        }
    }
}

/// For the commands, which print an error and spell an option as their flag.
impl From<Error> for error::Error {
    fn from(Error { kind, cause, .. }: Error) -> Self {
        if let ErrorKind::Argument(name) = kind { Self::Option { name, cause } } else { Self::SetUp(cause) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            // The cause of a change to a card names its key.
            ErrorKind::Argument(name) if name != "set" => write!(f, "`{name}`: {}", self.cause),
            _ => f.write_str(&self.cause),
        }
    }
}

/// The plain text, since this is what a failing `main` prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
