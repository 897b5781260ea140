//! `resomatch run`: every stage from a card to histograms and figures, in one folder.

use std::collections::HashSet;
use std::fmt::Write as _;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;

use super::card::CardArgs;
use super::generate::{EventArgs, count, show, warn, warn_of_weights};
use super::integrate::{near_threshold, with_error};
use super::output::progress_bar;
use super::setup::SetupArgs;
use super::{Common, Output, analyse, destination};
use crate::api::check_precision;
use crate::campaign::figures::draw_run;
use crate::campaign::folder::{Access, Folder, Job, PART_EVENTS, Shard, Summary, Total};
use crate::error::{Error, Result};
use crate::shower::{Extra, Level, Python};

/// Go from a card to events, histograms and figures, in one folder
///
/// If it is interrupted, the same command goes on where it stopped, and ends with the same result.
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch run --events 1e5 --out my-run --setup")]
pub(super) struct Args {
    #[command(flatten)]
    folder: FolderArgs,
    /// Do only shard I of N, counted from 1; `resomatch merge DIR` then joins them
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Stop after the warm-up, which serves all shards
    #[arg(long, conflicts_with = "shard")]
    warm_up: bool,
}

/// A run folder and its job, for `run` and `submit`.
#[derive(clap::Args)]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag of the command")]
pub(super) struct FolderArgs {
    #[command(flatten)]
    card: CardArgs,
    /// The run folder
    #[arg(long, value_name = "DIR", default_value = "resomatch-run", value_parser = destination::folder())]
    out: PathBuf,
    /// Go on in this folder, with the card and the flags that it was begun with
    #[arg(long, value_name = "DIR", conflicts_with_all = [
        "card", "preset", "set", "out", "events", "order", "sample", "maximum", "quantile", "precision", "level", "no_shower",
        "pythia", "hepmc", "no_events", "fixed_order", "no_fixed_order", "part_events",
    ])]
    resume: Option<PathBuf>,
    /// The number of events, such as 5000 or 1e6
    #[arg(long, value_name = "N", default_value = "100000", value_parser = count, allow_negative_numbers = true)]
    events: NonZeroU64,
    #[command(flatten)]
    generation: EventArgs,
    /// Shower to this level only [default: both]
    #[arg(long)]
    level: Option<Level>,
    /// Only generate the events
    #[arg(long, conflicts_with_all = ["level", "hepmc", "no_events"])]
    no_shower: bool,
    /// Add a setting that leaves the matching intact, as in --pythia 'StringZ:aLund = 0.7'; may be repeated
    #[arg(long, value_name = "SETTING")]
    pythia: Vec<String>,
    /// Save the showered events as HepMC3
    #[arg(long)]
    hepmc: bool,
    /// Delete the LHE files once they are showered
    #[arg(long)]
    no_events: bool,
    /// The relative error of the cross section at fixed order [default: 1/sqrt(N), from 1e-2 to 1e-3]
    #[arg(long, value_name = "PRECISION", allow_negative_numbers = true)]
    fixed_order: Option<f64>,
    /// Leave out the histograms at fixed order
    #[arg(long, conflicts_with = "fixed_order")]
    no_fixed_order: bool,
    /// The events in a part, which is what a kill loses and what shards share out [default: 100000]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    part_events: Option<NonZeroU64>,
    #[command(flatten)]
    setup: SetupArgs,
}

impl FolderArgs {
    fn job(&self, seed: u64) -> Result<Job> {
        Extra::parse_all(&self.pythia)?;
        let request = self.generation.options(self.events, seed)?.request()?;
        let suited = (request.events as f64).sqrt().recip().clamp(1e-3, 1e-2);
        let fixed_order = self.fixed_order.map_or(Ok(suited), |given| check_precision("fixed_order", given))?;
        let mut job = Job {
            fixed_order: (!self.no_fixed_order).then_some(fixed_order),
            keep_events: !self.no_events,
            hepmc: self.hepmc,
            pythia: self.pythia.clone(),
            part_events: self.part_events.map_or(PART_EVENTS, NonZeroU64::get),
            ..Job::new(self.card.load()?, request)
        };
        job.levels.retain(|&level| !self.no_shower && self.level.is_none_or(|only| only == level));
        Ok(job)
    }

    /// No folder is begun for a job that Pythia refuses.
    pub(super) fn open(&self, seed: u64, access: Access, shards: u64) -> Result<Folder> {
        let suffices = |job: &Job| match job.parts() {
            parts if parts < shards => {
                let cause = format!("{shards} shards need as many parts, but the run has {parts}; make them smaller");
                Err(Error::Option { name: "part_events", cause })
            }
            _ => Ok(()),
        };
        self.setup.install()?;
        let folder = if let Some(path) = &self.resume {
            let folder = Folder::resume(path, access)?;
            suffices(&folder.job)?;
            let own = folder.job.request.seed;
            if ![Common::DEFAULT_SEED, own].contains(&seed) {
                return Err(Error::Option { name: "seed", cause: format!("the run was begun with seed {own}") });
            }
            folder
        } else {
            let job = self.job(seed)?;
            suffices(&job)?;
            job.validate()?;
            if !job.levels.is_empty() && !Folder::is_run(&self.out) {
                job.try_pythia(&Python::find()?)?;
            }
            Folder::open(&self.out, &job, access)?
        };
        warn(folder.warnings());
        Ok(folder)
    }
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let shard = args.shard.unwrap_or(Shard::ALL);
    let folder = args.folder.open(common.seed, args.shard.map_or(Access::Whole, Access::Shard), shard.of)?;
    let (name, bar) = (folder.path.display().to_string(), progress_bar(1));
    let mut progress = |progress| show(&bar, progress);
    if args.warm_up {
        folder.warm_up(&mut progress)?;
    } else {
        folder.work(shard, None, &mut progress)?;
    }
    drop(bar);
    if !args.warm_up && args.shard.is_none() {
        return report(&folder.finish()?, &folder.path, common);
    }
    let (parts, missing) = (folder.job.parts(), folder.missing_parts(Shard::ALL)?.len());
    let what = args.shard.map_or("the warm-up".into(), |Shard { number, of }| format!("shard {number}/{of}"));
    let text = format!("{what} is done; {name} lacks {missing} of its {parts} parts");
    Ok(Output::new(text, &json!({ "folder": name, "run_parts": parts, "missing_parts": missing })))
}

/// Draws the figures of the results in a folder, and says what these are.
pub(super) fn report(total: &Total, folder: &Path, common: &Common) -> Result<Output> {
    #[derive(Serialize)]
    struct Report<'a> {
        folder: String,
        page: Option<String>,
        #[serde(flatten)]
        summary: &'a Summary,
    }
    let summary = total.summary();
    let events = summary.events;
    warn(&summary.warnings);
    warn_of_weights(events.points, events.not_finite, events.overweight_share);
    let mut text = format!(
        "{} events, {:.2}% negative, worth {:.0} positive ones\n",
        events.events,
        100.0 * events.negative_fraction,
        events.effective_events
    );
    let _ = writeln!(text, "without cuts:    {}", with_error(events.inclusive_sigma_fb, events.inclusive_error_fb));
    text.extend(events.near_threshold.map(near_threshold));
    if let Some(fixed) = &summary.fixed_order {
        warn_of_weights(fixed.points, fixed.not_finite, 0.0);
        let _ = writeln!(text, "fixed order:     {} after the cuts", with_error(fixed.sigma_fb, fixed.error_fb));
    }
    let mut said: HashSet<_> = summary.warnings.iter().collect();
    for report in &summary.showered {
        warn(report.warnings.iter().filter(|&warning| said.insert(warning)));
        let _ = write!(text, "\n{}", analyse::text(report));
    }
    let page = draw_run(total, folder, &common.provenance())?.map(|page| page.display().to_string());
    let folder = folder.display().to_string();
    let _ = writeln!(text, "\nThe results are in {folder}");
    text.extend(page.iter().map(|page| format!("Figures: {page}\n")));
    Ok(Output::new(text, &Report { folder, page, summary: &summary }))
}
