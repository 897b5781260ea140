//! `resomatch submit`: a run as jobs of Slurm.

use std::ffi::OsString;
use std::fmt::Write as _;
use std::num::{NonZeroU64, NonZeroUsize};

use super::generate::warn;
use super::run::FolderArgs;
use super::{Common, Output};
use crate::campaign::folder::Access;
use crate::campaign::slurm::{Cluster, ranges, submit};
use crate::error::Result;

/// Do a run on Slurm: the warm-up, an array of shards, and the merge
///
/// Given again, it submits only what is neither done nor in the queue. Each job gets --threads cores, by default one.
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch submit --events 1e7 --shards 20 --out my-run --sbatch=--time=2:00:00")]
pub(super) struct Args {
    #[command(flatten)]
    folder: FolderArgs,
    /// The number of jobs that share the parts of the run
    #[arg(long, value_name = "N")]
    shards: NonZeroU64,
    /// Give each job this option of sbatch, as in --sbatch=--partition=long; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<OsString>,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let (shards, threads) = (args.shards.get(), common.threads.map_or(1, NonZeroUsize::get));
    let folder = args.folder.open(common.seed, Access::Read, shards)?;
    let plan = submit(&folder, &Cluster { shards, threads, options: &args.sbatch })?;
    let mut text = String::new();
    for (shards, state) in [(&plan.done_shards, "done"), (&plan.queued_shards, "in the queue already")] {
        if !shards.is_empty() {
            let _ = writeln!(text, "shards {}: {state}", ranges(shards));
        }
    }
    let array = format!("shards {}", ranges(&plan.submitted_shards));
    for (what, jobs) in
        [("warm-up", plan.warm_up_job.as_slice()), (&array, &plan.shards_jobs), ("merge", plan.merge_job.as_slice())]
    {
        if !jobs.is_empty() {
            let _ = writeln!(
                text,
                "{what}: submitted as job {}",
                jobs.iter().map(u64::to_string).collect::<Vec<_>>().join(", ")
            );
        }
    }
    warn(&plan.warnings);
    let _ =
        writeln!(text, "The results {} in {}", if plan.finished { "are" } else { "will be" }, folder.path.display());
    Ok(Output::new(text, &plan))
}
