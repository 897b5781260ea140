//! `resomatch merge`: joins run folders, event files or files of histograms.

use std::path::{Path, PathBuf};

use super::analyse::finish;
use super::destination::{self, HISTOGRAMS, HistogramFiles, OutputFiles};
use super::generate::show;
use super::integrate::with_error;
use super::output::progress_bar;
use super::{Common, Output, inspect, run};
use crate::api::Measurement;
use crate::campaign::folder::{Access, Folder, Progress, Total};
use crate::campaign::merge;
use crate::campaign::record::{Stored, Texts};
use crate::error::{Error, Result};
use crate::event::{Lines, is_stream};
use crate::format::Format;

/// Join the shards of a run, several run folders, event files, or files of histograms
///
/// Each counts with its number of events. Inputs with different cards or weight names, or with the same events, are
/// refused. One run folder without --out gets its own results.
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch merge my-run/events/*.lhe.gz --out events.lhe.gz")]
pub(super) struct Args {
    /// Run folders, LHE files, or histograms in JSON: all of one kind
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The folder, LHE file or JSON file to write
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// Write merged files of histograms here as YODA
    #[arg(long, value_name = "FILE.yoda", value_parser = destination::file(&[Format::Yoda]))]
    yoda: Option<PathBuf>,
    /// Take what run folders have so far, even while they are at work
    #[arg(long, requires = "out")]
    incomplete: bool,
    /// Replace output files that exist
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Folder,
    Events,
    Histograms,
}

impl Kind {
    /// By the contents, not the name.
    fn of(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Ok(Self::Folder);
        }
        let refuse = |cause: &str| Err(Error::SetUp(format!("{} cannot be merged: {cause}", path.display())));
        if is_stream(path) {
            return refuse("it is a pipe, and each input is read twice");
        }
        match Lines::open(path)?.format {
            Some(Format::Json) => Ok(Self::Histograms),
            Some(Format::Lhe) | None => Ok(Self::Events),
            Some(other) => refuse(&other.advice()),
        }
    }

    fn check_name(self, out: &Path) -> Result<(), String> {
        match self {
            Self::Folder => destination::check_folder(out),
            Self::Events => Format::check_name(out, &[Format::Lhe]),
            Self::Histograms => Format::check_name(out, HISTOGRAMS),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Folder => "a folder",
            Self::Events => "an event file",
            Self::Histograms => "a file of histograms",
        }
    }
}

fn needs_out() -> Error {
    Error::Option { name: "out", cause: "is needed to say where the result goes".into() }
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let (first, kind) = (args.inputs[0].display(), Kind::of(&args.inputs[0])?);
    for path in &args.inputs {
        let other = Kind::of(path)?;
        if other != kind {
            let (path, other, kind) = (path.display(), other.name(), kind.name());
            return Err(Error::SetUp(format!("{path} is {other}, but {first} is {kind}; merge one kind at a time")));
        }
    }
    for (flag, is_given, suits) in
        [("yoda", args.yoda.is_some(), Kind::Histograms), ("incomplete", args.incomplete, Kind::Folder)]
    {
        if is_given && kind != suits {
            return Err(Error::Option { name: flag, cause: format!("needs each input to be {}", suits.name()) });
        }
    }
    args.out.iter().try_for_each(|out| kind.check_name(out)).map_err(|cause| Error::Option { name: "out", cause })?;
    let mut files = OutputFiles::new(&args.inputs, args.force);
    let output = match kind {
        Kind::Folder => folders(args, &mut files, common),
        Kind::Events => {
            let (out, bar) = (args.out.as_deref().ok_or_else(needs_out)?, progress_bar(1));
            let progress = |share| show(&bar, Progress { stage: "events", share });
            let (header, summary) = merge::events(&args.inputs, files.draft(out)?, progress)?;
            let report = inspect::Report::new(out, &header, summary);
            Ok(Output::new(report.text(), &report))
        }
        Kind::Histograms => {
            let files = HistogramFiles::new(&mut files, args.out.as_deref(), args.yoda.as_deref())?;
            match merge::histograms(&args.inputs)? {
                Stored::Events(outcome) => finish(files, &Measurement::new(&outcome)),
                Stored::FixedOrder(fixed) => {
                    files.write(&Texts::of_fixed_order(&fixed))?;
                    let (sigma, points) =
                        (with_error(fixed.result.sigma_fb, fixed.result.error_fb), fixed.result.points);
                    Ok(Output::new(format!("sigma = {sigma} from {points} points"), &fixed.result))
                }
            }
        }
    };
    Ok(output?.on_standard_error_if(files.take_standard_output()))
}

fn folders(args: &Args, files: &mut OutputFiles, common: &Common) -> Result<Output> {
    let folders = args.inputs.iter().map(|path| Folder::resume(path, Access::Read)).collect::<Result<Vec<_>>>()?;
    let Some(out) = &args.out else {
        let [folder] = &folders[..] else { return Err(needs_out()) };
        // A merge that comes too early must not lock out a shard that is about to start.
        Total::check_complete(folder)?;
        let folder = Folder::resume(&folder.path, Access::Whole)?;
        return run::report(&folder.finish()?, &folder.path, common);
    };
    if Folder::is_run(out) {
        return Err(Error::Option { name: "out", cause: format!("{} is a run folder; choose another", out.display()) });
    }
    let total = Total::of(&folders, args.incomplete)?;
    let draft = |(name, text): (String, String)| Ok((files.draft(&out.join(name))?, text));
    let drafts = total.files().into_iter().map(draft).collect::<Result<Vec<_>>>()?;
    drafts.into_iter().try_for_each(|(draft, text)| draft.publish_text(&text))?;
    run::report(&total, out, common)
}
