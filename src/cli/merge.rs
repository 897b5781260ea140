//! `resomatch merge`: joins run folders, event files or files of histograms.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::analyse::{HistogramFiles, OutputFiles};
use super::generate::show;
use super::integrate::with_error;
use super::output::progress_bar;
use super::{Common, Output, inspect, run};
use crate::error::{Error, Result};
use crate::run::folder::{Access, Folder, Progress, Total};
use crate::run::merge;
use crate::run::record::{Stored, Texts};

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
    #[arg(long, value_name = "FILE.yoda")]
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
        const START: u64 = 64;
        if path.is_dir() {
            return Ok(Self::Folder);
        }
        let mut start = Vec::new();
        File::open(path).and_then(|file| file.take(START).read_to_end(&mut start)).map_err(Error::io("read", path))?;
        Ok(if start.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'{') {
            Self::Histograms
        } else {
            Self::Events
        })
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
    Error::Flag { flag: "--out", cause: "is needed to say where the result goes".into() }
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
        [("--yoda", args.yoda.is_some(), Kind::Histograms), ("--incomplete", args.incomplete, Kind::Folder)]
    {
        if is_given && kind != suits {
            return Err(Error::Flag { flag, cause: format!("needs each input to be {}", suits.name()) });
        }
    }
    let files = OutputFiles { inputs: &args.inputs, force: args.force };
    match kind {
        Kind::Folder => folders(args, files, common),
        Kind::Events => {
            let (out, bar) = (args.out.as_deref().ok_or_else(needs_out)?, progress_bar(1));
            let progress = |share| show(&bar, Progress { stage: "events", share });
            let (header, summary) = merge::events(&args.inputs, files.draft(out)?, progress)?;
            let report = inspect::Report::new(out, &header, summary);
            Ok(Output::new(report.text(), &report))
        }
        Kind::Histograms => {
            let files = HistogramFiles::new(files, args.out.as_deref(), args.yoda.as_deref())?;
            match merge::histograms(&args.inputs)? {
                Stored::Events(outcome) => files.finish(&outcome),
                Stored::FixedOrder(fixed) => {
                    files.write(&Texts::of_fixed_order(&fixed))?;
                    let (sigma, points) =
                        (with_error(fixed.result.sigma_fb, fixed.result.error_fb), fixed.result.points);
                    Ok(Output::new(format!("sigma = {sigma} from {points} points"), &fixed.result))
                }
            }
        }
    }
}

fn folders(args: &Args, files: OutputFiles, common: &Common) -> Result<Output> {
    let folders = args.inputs.iter().map(|path| Folder::resume(path, Access::Read)).collect::<Result<Vec<_>>>()?;
    let Some(out) = &args.out else {
        let [folder] = &folders[..] else { return Err(needs_out()) };
        // A merge that comes too early must not lock out a shard that is about to start.
        Total::check_complete(folder)?;
        let folder = Folder::resume(&folder.path, Access::Whole)?;
        return run::report(&folder.finish()?, &folder.path, common);
    };
    if Folder::is_run(out) {
        return Err(Error::Flag { flag: "--out", cause: format!("{} is a run folder; choose another", out.display()) });
    }
    let total = Total::of(&folders, args.incomplete)?;
    let draft = |(name, text): (String, String)| Ok((files.draft(&out.join(name))?, text));
    let drafts = total.files().into_iter().map(draft).collect::<Result<Vec<_>>>()?;
    drafts.into_iter().try_for_each(|(draft, text)| draft.publish_text(&text))?;
    run::report(&total, out, common)
}
