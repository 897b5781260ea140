//! Showered events in the text format of HepMC3 (Buckley et al., arXiv:1912.08005), plain or gzip.
//!
//! We write the whole history of an event, and read back what the analysis needs from our own files.

mod history;
mod keywords;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use history::{Ancestry, Fate, history};
pub(crate) use keywords::{hide_in_json, hide_in_toml};
pub(crate) use reader::Reader;
pub(crate) use writer::{Body, Writer};

use crate::kinematics::FourVector;

const START: &str = "HepMC::Asciiv3-START_EVENT_LISTING";
const END: &str = "HepMC::Asciiv3-END_EVENT_LISTING";

/// A line of Pythia's event record. In a record, line 0 stands for the event as a whole and lines 1 and 2 are the beams.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) pdg: i32,
    /// Pythia's code, which is positive in the final state.
    pub(crate) status: i32,
    pub(crate) mothers: [usize; 2],
    pub(crate) colours: [i32; 2],
    pub(crate) momentum: FourVector<f64>,
    pub(crate) mass: f64,
    /// ct, x, y and z of its production, in mm.
    pub(crate) position: [f64; 4],
}

/// PDG code and momentum of each particle that is left at the end.
pub(crate) fn final_state(record: &[Entry]) -> impl Iterator<Item = (i32, FourVector<f64>)> {
    record.iter().filter(|entry| entry.status > 0).map(|entry| (entry.pdg, entry.momentum))
}

/// What a file says before its first event.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RunInfo {
    /// The central one first.
    pub(crate) weight_names: Vec<String>,
    /// Name and version of each program.
    pub(crate) tools: Vec<[String; 2]>,
    /// Names and values.
    pub(crate) attributes: Vec<[String; 2]>,
}

impl RunInfo {
    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|[known, _]| known == name).map(|[_, value]| value.as_str())
    }
}

/// HepMC3 keeps a text on one line by writing a line break as `\|`.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('\n', "\\|").replace('\r', "")
}

fn unescape(text: &str) -> String {
    text.split("\\\\").map(|part| part.replace("\\|", "\n")).collect::<Vec<_>>().join("\\")
}
