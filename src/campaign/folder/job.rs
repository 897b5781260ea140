//! A job as `run.json` holds it, and how two jobs differ.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Job, PART_EVENTS, store};
use crate::card::Card;
use crate::error::{Error, Result};
use crate::generate::{Part, Request};
use crate::shower::{Extra, Level, Pythia, Python, Settings};
use crate::source::Source;
use crate::version::{BUILD, PROGRAM};

/// More files than this in one folder are a burden on a cluster's file system.
const MOST_PARTS: u64 = 100_000;

#[derive(Serialize, Deserialize)]
struct Stored {
    program: String,
    /// Release 0.2.0 wrote none.
    build: Option<String>,
    #[serde(flatten)]
    request: Request,
    levels: Vec<Level>,
    fixed_order: Option<f64>,
    keep_events: bool,
    hepmc: bool,
    pythia: Vec<String>,
    part_events: u64,
    card: String,
}

impl Job {
    /// Both levels, no fixed order, and no events kept.
    pub(crate) fn new(card: Card, request: Request) -> Self {
        Self {
            card,
            request,
            levels: vec![Level::Partons, Level::Hadrons],
            fixed_order: None,
            keep_events: false,
            hepmc: false,
            pythia: Vec::new(),
            part_events: PART_EVENTS,
        }
    }

    pub(crate) fn parts(&self) -> u64 {
        self.request.events.div_ceil(self.part_events)
    }

    /// The last one takes what is left.
    pub(super) fn part(&self, index: u64) -> Part {
        Part { index, events: self.part_events.min(self.request.events - index * self.part_events) }
    }

    pub(super) fn extras(&self) -> Result<Vec<Extra>> {
        self.pythia.iter().map(|line| Extra::parse(line)).collect()
    }

    pub(super) fn settings(&self, level: Level) -> Result<Settings> {
        Ok(self.card.shower(level, self.extras()?))
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.request.events == 0 || self.part_events == 0 || self.parts() > MOST_PARTS {
            let cause = format!("a run must have from 1 to {MOST_PARTS} parts; make them larger");
            return Err(Error::Option { name: "part_events", cause });
        }
        if !self.levels.is_empty() {
            self.card.check_showerable()?;
        }
        self.extras().map(drop)
    }

    /// Fails now, not after the warm-up, if Pythia does not start with the job's settings.
    pub(crate) fn try_pythia(&self, python: &Python) -> Result<()> {
        let start = |&level| Pythia::start(python, &self.settings(level)?)?.finish().map(drop);
        self.levels.last().map_or(Ok(()), start)
    }

    fn stored(&self) -> Stored {
        let Self { card, request, levels, fixed_order, keep_events, hepmc, pythia, part_events } = self.clone();
        let (program, card) = (PROGRAM.into(), card.to_string());
        Stored {
            program,
            build: Some(BUILD.into()),
            request,
            levels,
            fixed_order,
            keep_events,
            hepmc,
            pythia,
            part_events,
            card,
        }
    }

    pub(super) fn to_json(&self) -> String {
        store::JOB.text(&self.stored())
    }

    /// With the build that wrote it, or its release alone.
    pub(super) fn from_json(source: &Source) -> Result<(Self, String)> {
        let Stored { program, build, request, levels, fixed_order, keep_events, hepmc, pythia, part_events, card } =
            store::JOB.parse(source)?;
        let card = Source::new(format!("the card in {}", source.name), card);
        let card = Card::stored(&card, request.sample.has_hard_events(request.order))?;
        let job = Self { card, request, levels, fixed_order, keep_events, hepmc, pythia, part_events };
        job.validate().map_err(|error| source.error(error.to_string()))?;
        Ok((job, build.unwrap_or_else(|| program.trim_start_matches("resomatch ").into())))
    }

    /// What this job has, and the other has not.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        self.card.difference(&other.card).map(|line| format!("another card, with {line}")).or_else(|| {
            let [own, other] = [self, other].map(|job| json!(Stored { card: String::new(), ..job.stored() }));
            let (key, value) = own.as_object()?.iter().find(|&(key, value)| other[key] != *value)?;
            Some(format!("{key} = {value}, not {}", other[key]))
        })
    }
}
