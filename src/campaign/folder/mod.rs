//! All stages from a card to histograms, in one folder that survives a kill: `docs/runs.md`.
//!
//! A run is cut into parts of a fixed size. Each depends only on the warm-up and its own number, and is stored whole or
//! not at all. The result is their sum in order, so no kill, sharding or number of threads changes a bit of it.

mod event_sums;
mod job;
mod lock;
mod store;
mod total;
mod work;

use std::path::Path;

use crate::analysis::Histograms;
use crate::card::Card;
use crate::error::Result;
use crate::generate::Request;
use crate::shower::{Level, Python};
pub(crate) use event_sums::EventSummary;
pub(crate) use lock::Access;
pub(crate) use total::{Summary, Total};
pub(crate) use work::{Folder, Shard};

/// Large enough that starting Pythia takes a few per cent of the time, and a kill loses a few CPU minutes at most.
pub(crate) const PART_EVENTS: u64 = 100_000;

/// All that the contents of a folder depend on. Make one with `Job { levels, ..Job::new(card, request) }`.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) card: Card,
    pub(crate) request: Request,
    pub(crate) levels: Vec<Level>,
    /// The relative precision of the run at fixed order, with CS dipoles at NLO, if one is wanted.
    pub(crate) fixed_order: Option<f64>,
    /// Whether a part's LHE file stays once it has been showered.
    pub(crate) keep_events: bool,
    /// Whether the showered events are saved.
    pub(crate) hepmc: bool,
    /// The user's settings for Pythia.
    pub(crate) pythia: Vec<String>,
    pub(crate) part_events: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Results {
    pub(crate) fixed_order: Option<Histograms>,
    /// In the order of the job's levels.
    pub(crate) showered: Vec<Showered>,
    pub(crate) events: EventSummary,
}

/// The errors here are the spread of the events alone, so that those of different bins are independent.
#[derive(Clone, Debug)]
pub(crate) struct Showered {
    pub(crate) level: Level,
    pub(crate) all: Histograms,
    /// Of the S events and of the H events, which add up to `all`. At LO every event counts as S.
    pub(crate) standard: Histograms,
    pub(crate) hard: Histograms,
    /// The relative error of the factor that all weights share: see [`Histograms::add_relative_error`].
    pub(crate) normalisation_error: f64,
    /// With the lost ones.
    pub(crate) events: u64,
    pub(crate) lost_events: u64,
}

/// The stage that is at work, and the share of it that is done.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    pub(crate) stage: &'static str,
    pub(crate) share: f64,
}

/// Does what the folder still lacks, and writes the histograms into it. A finished folder is only read.
pub(crate) fn run(job: &Job, folder: &Path, python: &Python, progress: &mut dyn FnMut(Progress)) -> Result<Results> {
    let folder = Folder::open(folder, job, Access::Whole)?;
    folder.work(Shard::ALL, Some(python), progress)?;
    Ok(folder.finish()?.results())
}
