//! Where each particle of a showered event comes from, alike for Pythia's record and for a file.

use super::Entry;
use crate::kinematics::FourVector;

/// HepMC3's status of a particle that is left at the end, and of a hadron or lepton that has decayed.
pub(super) const FINAL: i32 = 1;
pub(super) const DECAYED: i32 = 2;
pub(super) const BEAM: i32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Final,
    /// A hadron, tau or muon that has decayed.
    Decayed,
    /// A beam, a resonance, or a step of the shower.
    Intermediate,
}

impl Fate {
    pub(super) fn of(status: i32) -> Self {
        match status {
            FINAL => Self::Final,
            DECAYED => Self::Decayed,
            _ => Self::Intermediate,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ancestry {
    pub(crate) pdg: i32,
    pub(crate) fate: Fate,
    /// The place of its first mother in the history, which is before its own.
    pub(crate) mother: Option<usize>,
    pub(crate) momentum: FourVector<f64>,
}

/// HepMC3's status of each line of a record. One that HepMC3 does not define is Pythia's, without its sign.
pub(super) fn statuses(record: &[Entry]) -> Vec<i32> {
    let own = |entry: &Entry| match entry.status {
        1.. => FINAL,
        -12 => BEAM,
        other => other.abs(),
    };
    let mut statuses: Vec<_> = record.iter().map(own).collect();
    for (line, product) in record.iter().enumerate().filter(|(_, entry)| (91..=97).contains(&entry.status.abs())) {
        if product.mothers[0] < line {
            statuses[product.mothers[0]] = DECAYED;
        }
    }
    statuses
}

/// The particles of a record, without its line for the event as a whole.
pub(crate) fn history(record: &[Entry]) -> Vec<Ancestry> {
    let particle = |(line, (entry, status)): (usize, (&Entry, i32))| Ancestry {
        pdg: entry.pdg,
        fate: Fate::of(status),
        mother: entry.mothers[0].checked_sub(1).filter(|mother| mother + 1 < line),
        momentum: entry.momentum,
    };
    record.iter().zip(statuses(record)).enumerate().skip(1).map(particle).collect()
}
