//! The events of any generator's Les Houches file, one by one.

use std::fmt;
use std::path::Path;

use super::Error;
use crate::event::{self, lhe};

/// An iterator over the events of a Les Houches file, plain or gzip, in memory that does not grow.
///
/// A file that is damaged or cut short gives an error that names the event, and then ends. So if no item is an error,
/// the sample is whole.
pub struct EventFile(pub(super) lhe::Reader);

/// One event, with the fields of the Les Houches accord.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// IDPRUP. In resomatch's files it is 1 at leading order, 2 for an S event, 3 for an H event, and 4 in the positive scheme.
    pub process: i32,
    /// XWGTUP. In resomatch's files the mean of the weights is the cross section in pb.
    pub weight: f64,
    /// In the order of [`EventFile::weight_names`]; empty if the event lacks one of them.
    pub named_weights: Vec<f64>,
    /// SCALUP, the shower's starting scale in GeV.
    pub scale: f64,
    /// In the order of the file.
    pub particles: Vec<Particle>,
}

/// One line of an event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// The PDG code.
    pub pdg: i32,
    /// -1 if it is incoming, 1 if it is outgoing, and 2 for a resonance.
    pub status: i32,
    /// The first and the last mother, counted from 1; 0 for none.
    pub mothers: [usize; 2],
    /// The colour line and the anticolour line; 0 for none.
    pub colours: [i32; 2],
    /// `[E, px, py, pz]` in GeV.
    pub momentum: [f64; 4],
    /// In GeV; for a resonance, its virtuality.
    pub mass: f64,
    /// Twice the helicity of a tau, and 9 where it is not known.
    pub spin: f64,
}

impl EventFile {
    /// Reads the file up to its first event.
    ///
    /// # Errors
    /// If it cannot be read, or does not begin as a Les Houches file does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        lhe::Reader::open(path.as_ref()).map(Self).map_err(Error::from)
    }

    /// The names of the weights that the header lists, such as those of the scale variation.
    #[must_use]
    pub fn weight_names(&self) -> &[String] {
        &self.0.header().weight_names
    }
}

impl Event {
    pub(super) fn of_engine(event::Event { process, weight, weights, scale, particles, .. }: event::Event) -> Self {
        let particle = |event::Particle { pdg, status, mothers, colours, momentum, mass, spin, .. }| Particle {
            pdg,
            status,
            mothers,
            colours,
            momentum: momentum.components(),
            mass,
            spin,
        };
        Self {
            process,
            weight,
            named_weights: weights,
            scale,
            particles: particles.into_iter().map(particle).collect(),
        }
    }
}

impl Iterator for EventFile {
    type Item = Result<Event, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.map(Event::of_engine).map_err(Error::from))
    }
}

impl fmt::Debug for EventFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EventFile").field("weight_names", &self.weight_names()).finish_non_exhaustive()
    }
}
