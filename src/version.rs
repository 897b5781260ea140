//! Which program this is: its release, and the build that every output names.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

pub(crate) const RELEASE: &str = env!("CARGO_PKG_VERSION");
pub(crate) const PROGRAM: &str = concat!("resomatch ", env!("CARGO_PKG_VERSION"));
/// The release, the commit and a checksum of the sources.
pub(crate) const BUILD: &str =
    concat!(env!("CARGO_PKG_VERSION"), " (", env!("RESOMATCH_COMMIT"), "; sources ", env!("RESOMATCH_SOURCES"), ")");
const SEPARATOR: &str = " | ";

/// Whether a build has the sources of this one, and so draws the same events. Its commit may be another.
pub(crate) fn has_same_sources(build: &str) -> bool {
    build.ends_with(concat!("; sources ", env!("RESOMATCH_SOURCES"), ")"))
}

/// The builds that generated the events of a sample.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Builds(BTreeSet<String>);

/// For a file that names none.
impl Default for Builds {
    fn default() -> Self {
        Self::parse("0.2.0 or earlier")
    }
}

impl Builds {
    pub(crate) fn parse(text: &str) -> Self {
        Self(text.split(SEPARATOR).map(String::from).collect())
    }

    pub(crate) fn text(&self) -> String {
        self.0.iter().map(String::as_str).collect::<Vec<_>>().join(SEPARATOR)
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.0.extend(other.0.iter().cloned());
    }

    pub(crate) fn warning(&self) -> Option<String> {
        let sources: BTreeSet<_> = self.0.iter().filter_map(|build| build.rsplit("; sources ").next()).collect();
        (sources.len() > 1)
            .then(|| crate::source::readable(&format!("the events are from different builds: {}", self.text())))
    }
}
