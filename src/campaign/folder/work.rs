//! An open run folder, and the stages that fill it.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::event_sums::EventSums;
use super::lock::{Access, LOCKS, Lock};
use super::store::{self, exists, supply};
use super::{Job, Progress, Total};
use crate::campaign::record::{FixedOrder, LARGEST_MEBIBYTES, Stored, Texts};
use crate::card::Card;
use crate::error::{Error, Result};
use crate::event::lhe::Ledger;
use crate::event::{Draft, Existing, PARTIAL};
use crate::generate::{self, Plan};
use crate::integrate;
use crate::shower::{Level, Python};
use crate::showering::{Measurement, Origin, Selection, Shower};
use crate::source::Source;
use crate::version::{BUILD, has_same_sources};

const JOB: &str = "run.json";
const WARM_UP: &str = "warm-up.json.gz";
pub(super) const SUMMARY: &str = "summary.json";
const FIXED_ORDER: &str = "fixed-order.json";
/// The releases that had no `matching.unresolved`. The command that made one of their folders still reads it.
const BEFORE_MERGING: [&str; 2] = ["0.1.0", "0.2.0"];

/// Shard `number` of `of`, counted from 1, takes every `of`-th part. The last one also computes the fixed order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub(crate) number: u64,
    pub(crate) of: u64,
}

impl Shard {
    pub(crate) const ALL: Self = Self { number: 1, of: 1 };
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(number, of)| number.parse().ok().zip(of.parse().ok()));
        let shard = numbers.map(|(number, of)| Self { number, of });
        shard.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or("must be I/N with I from 1 to N, as in 2/4")
    }
}

/// What is kept of a part.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredPart {
    /// The checksum of `run.json`, and the part's number.
    owner: (u32, u64),
    pub(super) parts: Ledger,
    #[serde(rename = "census")]
    pub(super) event_sums: EventSums,
    pub(super) showered: Vec<(Origin, Measurement)>,
}

#[derive(Serialize, Deserialize)]
struct StoredPlan {
    owner: u32,
    plan: Plan,
}

pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    pub(crate) job: Job,
    /// The one that began the run, and so made all its parts.
    pub(super) build: String,
    pub(super) checksum: u32,
    lock: Lock,
}

/// Refuses a folder that holds anything but a run, or what a run leaves if it is killed at its very start.
fn check_ours(path: &Path) -> Result<()> {
    let is_foreign = |entry: fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        !([LOCKS, "lost+found"].contains(&name.as_str()) || (name.starts_with(JOB) && name.ends_with(PARTIAL)))
    };
    let has_more = match fs::read_dir(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => false,
        entries => entries.map_err(Error::io("use the folder", path))?.flatten().any(is_foreign),
    };
    if has_more && !exists(&path.join(JOB))? {
        return Err(Error::SetUp(format!("{} has files but is no run folder; choose a new one", path.display())));
    }
    Ok(())
}

impl Folder {
    /// Begins a run of this job, or resumes one.
    pub(crate) fn open(path: &Path, job: &Job, access: Access) -> Result<Self> {
        job.validate()?;
        check_ours(path)?;
        if !exists(&path.join(JOB))? {
            let _turn = Lock::wait(path, "start")?;
            supply(&path.join(JOB), &job.to_json())?;
        }
        let folder = Self::resume(path, access)?;
        let mut job = job.clone();
        if BEFORE_MERGING.contains(&folder.build.as_str()) {
            job.card = job.card.with_unresolved(folder.job.card.matching.unresolved);
        }
        match folder.job.difference(&job) {
            None => Ok(folder),
            Some(what) => Err(Error::SetUp(format!("{} was made with {what}; choose another folder", path.display()))),
        }
    }

    /// Opens a run with the job that it was begun with.
    pub(crate) fn resume(path: &Path, access: Access) -> Result<Self> {
        if !Self::is_run(path) {
            return Err(Error::SetUp(format!("{} is no run folder: it has no {JOB}", path.display())));
        }
        let source = Source::read(&path.join(JOB), LARGEST_MEBIBYTES)?;
        let ((job, build), mut checksum) = (Job::from_json(&source)?, flate2::Crc::new());
        checksum.update(source.text.as_bytes());
        Ok(Self { path: path.into(), job, build, checksum: checksum.sum(), lock: Lock::take(path, access)? })
    }

    pub(crate) fn is_run(path: &Path) -> bool {
        path.join(JOB).is_file()
    }

    pub(crate) fn warnings(&self) -> Option<String> {
        let path = self.path.display();
        (!self.lock.is_real)
            .then(|| format!("the file system of {path} has no locks: never start a shard twice at once"))
    }

    fn part_path(&self, index: u64) -> PathBuf {
        self.path.join(format!("parts/{index:05}.json.gz"))
    }

    fn events_name(&self, index: u64) -> String {
        // A file that is deleted after the shower is not worth compressing.
        if self.job.keep_events { format!("events/{index:05}.lhe.gz") } else { format!("parts/{index:05}.lhe") }
    }

    pub(crate) fn missing_parts(&self, Shard { number, of }: Shard) -> Result<Vec<u64>> {
        let own = (number - 1..self.job.parts()).step_by(usize::try_from(of).unwrap_or(usize::MAX));
        own.filter_map(|index| exists(&self.part_path(index)).map(|done| (!done).then_some(index)).transpose())
            .collect()
    }

    pub(crate) fn lacks_fixed_order(&self, shard: Shard) -> Result<bool> {
        Ok(self.job.fixed_order.is_some() && shard.number == shard.of && !exists(&self.path.join(FIXED_ORDER))?)
    }

    pub(crate) fn is_done(&self, shard: Shard) -> Result<bool> {
        Ok(self.missing_parts(shard)?.is_empty() && !self.lacks_fixed_order(shard)?)
    }

    pub(crate) fn is_warm(&self) -> Result<bool> {
        exists(&self.path.join(WARM_UP))
    }

    pub(crate) fn has_results(&self) -> Result<bool> {
        exists(&self.path.join(SUMMARY))
    }

    /// Lets one process at a time do the step of this name.
    pub(crate) fn wait_for_turn(&self, step: &str) -> Result<Lock> {
        Lock::wait(&self.path, step)
    }

    fn foreign(&self, file: &Path) -> Error {
        let (file, job) = (file.display(), self.path.join(JOB));
        Error::SetUp(format!("{file} is from another run or has another name there, or {} was edited", job.display()))
    }

    /// Refuses to add to a run of another build, which might draw other events.
    pub(crate) fn check_build(&self) -> Result<()> {
        if has_same_sources(&self.build) {
            return Ok(());
        }
        let (path, build) = (self.path.display(), self.build.escape_debug());
        Err(Error::SetUp(format!(
            "{path} was begun by resomatch {build}, which must also finish it; this is {BUILD}. \
             `merge` with the option `incomplete` gives the parts that are done"
        )))
    }

    /// Reads the warm-up, after making it if no other shard has. Where locks fail, several make the same one.
    pub(crate) fn warm_up(&self, progress: &mut dyn FnMut(Progress)) -> Result<Plan> {
        self.check_build()?;
        let path = self.path.join(WARM_UP);
        progress(Progress { stage: "warm-up", share: 0.0 });
        let turn = self.wait_for_turn("warm-up")?;
        if !self.is_warm()? {
            let Job { card, request, .. } = &self.job;
            supply(&self.path.join("card.toml"), &card.to_string())?;
            let events = self.events_name(0);
            for level in [Level::Partons, Level::Hadrons] {
                let name = format!("{}.cmnd", level.name());
                let events = Path::new(if self.job.keep_events { events.as_str() } else { "events.lhe" });
                let text = self.job.settings(level)?.command_file(events, self.job.part(0).events, request.seed);
                supply(&self.path.join(name), &text)?;
            }
            let plan = Plan::new(card, *request, &mut |now| progress(now.into()))?;
            store::WARM_UP.pack(Draft::create(&path, Existing::Keep)?, &StoredPlan { owner: self.checksum, plan })?;
        }
        drop(turn);
        let StoredPlan { owner, plan } = store::WARM_UP.unpack(&path)?;
        if owner == self.checksum { Ok(plan) } else { Err(self.foreign(&path)) }
    }

    /// Does what is missing of one shard. Python is needed if the job has levels.
    pub(crate) fn work(&self, shard: Shard, python: Option<&Python>, progress: &mut dyn FnMut(Progress)) -> Result<()> {
        if self.is_done(shard)? {
            return Ok(());
        }
        let plan = self.warm_up(progress)?;
        if let Some(precision) = self.job.fixed_order
            && self.lacks_fixed_order(shard)?
        {
            let draft = Draft::create(&self.path.join(FIXED_ORDER), Existing::Refuse)?;
            let Job { card, request: generate::Request { order, seed, .. }, .. } = &self.job;
            let request = integrate::Request { precision, seed: *seed };
            let fixed = FixedOrder::compute(card, *order, request, |now| progress(now.into()))?;
            draft.publish_text(&Texts::of_fixed_order(&fixed).json)?;
        }
        let missing = self.missing_parts(shard)?;
        for (done, &index) in missing.iter().enumerate() {
            let mut progress = |Progress { stage, share }| {
                progress(Progress { stage, share: (done as f64 + share) / missing.len() as f64 });
            };
            // A shard of another division of the run may have done it meanwhile.
            if !exists(&self.part_path(index))? {
                self.make_part(&plan, index, python, &mut progress)?;
            }
        }
        Ok(())
    }

    /// The part counts once its sums are stored. Until then its other files are remade.
    fn make_part(
        &self,
        plan: &Plan,
        index: u64,
        python: Option<&Python>,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        let (job, part) = (&self.job, self.job.part(index));
        let sums = Draft::create(&self.part_path(index), Existing::Refuse)?;
        let mut show = |stage, step: usize, share: f64| {
            progress(Progress { stage, share: (step as f64 + share) / (job.levels.len() + 1) as f64 });
        };
        let events = self.path.join(self.events_name(index));
        let file = Draft::create(&events, Existing::Replace)?;
        let made =
            generate::write(plan, &job.card, part, file, &mut |now| show("events", 0, Progress::from(now).share))?;

        let mut showered = Vec::new();
        for (&level, step) in job.levels.iter().zip(1..) {
            let python = python.map_or_else(Python::find, |python| Ok(python.clone()))?;
            let hepmc = self.path.join(format!("{}/{index:05}.hepmc.gz", level.name()));
            let hepmc = job.hepmc.then(|| Draft::create(&hepmc, Existing::Replace)).transpose()?;
            let shower = Shower::open(&events, Selection::default(), Some(level), job.extras()?, job.request.seed)?;
            let show = |done| show(level.name(), step, done as f64 / part.events as f64);
            let outcome = shower.run(&python, None, hepmc, show)?;
            showered.push((outcome.origin, outcome.measurement));
        }
        if !job.keep_events {
            fs::remove_file(&events).map_err(Error::io("remove", &events))?;
        }
        let (owner, parts, event_sums) = ((self.checksum, index), made.header.ledger(), EventSums::new(&made));
        store::PART.pack(sums, &StoredPart { owner, parts, event_sums, showered })
    }

    pub(super) fn read_part(&self, index: u64) -> Result<StoredPart> {
        let path = self.part_path(index);
        let part: StoredPart = store::PART.unpack(&path)?;
        if part.owner == (self.checksum, index) { Ok(part) } else { Err(self.foreign(&path)) }
    }

    pub(super) fn read_fixed_order(&self) -> Result<Option<FixedOrder>> {
        let path = self.path.join(FIXED_ORDER);
        let is_there = self.job.fixed_order.is_some() && exists(&path)?;
        // Fixed order does not depend on what becomes of unresolved gluons.
        let is_own = |card: &Card| self.job.card.with_unresolved(card.matching.unresolved).difference(card).is_none();
        match is_there.then(|| Stored::read(&path)).transpose()? {
            None => Ok(None),
            Some(Stored::FixedOrder(fixed)) if is_own(&fixed.card) => Ok(Some(*fixed)),
            Some(_) => Err(self.foreign(&path)),
        }
    }

    /// Sums the parts of a run that is done, and writes those of its results that are not there.
    pub(crate) fn finish(&self) -> Result<Total> {
        let total = Total::of(std::slice::from_ref(self), false)?;
        total.files().iter().try_for_each(|(name, text)| supply(&self.path.join(name), text))?;
        // What a killed process has left of a file that is now there.
        for entry in fs::read_dir(&self.path).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let whole =
                name.strip_suffix(PARTIAL).and_then(|name| name.rsplit_once('.')).filter(|(_, mark)| mark.len() == 16);
            if whole.is_some_and(|(whole, _)| self.path.join(whole).is_file()) {
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(total)
    }
}

impl From<generate::Progress> for Progress {
    fn from(progress: generate::Progress) -> Self {
        let (stage, share) = match progress {
            generate::Progress::WarmUp(share) => ("warm-up", share),
            generate::Progress::Survey(share) => ("maximum weights", share),
            generate::Progress::Events(share) => ("events", share),
        };
        Self { stage, share }
    }
}

impl From<integrate::Progress> for Progress {
    fn from(progress: integrate::Progress) -> Self {
        match progress {
            integrate::Progress::WarmUp(share) => Self { stage: "warm-up of the fixed order", share },
            integrate::Progress::Production(_, share) => Self { stage: "fixed order", share },
        }
    }
}
