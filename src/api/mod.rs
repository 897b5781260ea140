//! The library's public interface: thin wrappers whose types show nothing of the engine's, which may then change.

mod amplitudes;
mod card;
mod dipole;
mod events;

use std::fmt;

pub(crate) use amplitudes::LOOP_TOLERANCE;
pub use amplitudes::{Amplitudes, OneLoop};
pub(crate) use card::check_precision;
pub use card::{Card, CrossSection, Order};
pub(crate) use dipole::SCALES;
pub use dipole::{DipoleEnd, Emission, ShowerModel};
pub use events::{Event, EventFile, Particle};

use crate::error;

/// Bad input, or a file that cannot be read. Its text names the place and the cause, and may change between releases.
#[derive(Clone)]
pub struct Error(String);

impl Error {
    /// A caller of the library has typed no flag, so none is named.
    fn of_engine(error: error::Error) -> Self {
        match error {
            error::Error::Option { cause, .. } => Self(cause),
            other => Self(other.to_string()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The plain text, since this is what a failing `main` prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
