//! A run on Slurm: the warm-up, an array of shards that waits for it, and the merge that waits for them.
//!
//! Jobs are named after their folder. So the folder says what is done and the queue what is under way, and nothing else
//! has to be remembered.

use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde::Serialize;

use crate::error::{Error, Result};
use crate::run::folder::{Folder, Shard};

/// What the user asks of Slurm.
pub(crate) struct Cluster<'a> {
    pub(crate) shards: u64,
    /// The cores of each job.
    pub(crate) threads: usize,
    /// For `sbatch`.
    pub(crate) options: &'a [OsString],
}

/// The numbers of the jobs are absent for what is done or was in the queue.
#[derive(Default, Serialize)]
pub(crate) struct Submission {
    pub(crate) finished: bool,
    pub(crate) warm_up_job: Option<u64>,
    pub(crate) shards_job: Option<u64>,
    pub(crate) merge_job: Option<u64>,
    pub(crate) submitted_shards: Vec<u64>,
    pub(crate) queued_shards: Vec<u64>,
    pub(crate) done_shards: Vec<u64>,
}

/// A job of our folder that waits or runs.
struct Queued {
    stage: String,
    job: u64,
    /// In an array.
    task: Option<u64>,
}

/// Gives what the program printed.
fn call(command: &mut Command, input: &[u8]) -> Result<String> {
    let program = command.get_program().display().to_string();
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let output = child.and_then(|mut child| {
        // If it leaves before it has read, its own message says why.
        let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
        child.wait_with_output()
    });
    let advice = "without Slurm, give `resomatch run --shard I/N` to your batch system";
    let output = output.map_err(|error| Error::SetUp(format!("cannot start {program}: {error}; {advice}")))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(Error::SetUp(format!("{program} failed ({}): {}", output.status, said.trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// One word of `sh`, whatever bytes the path has.
fn quoted(path: &Path) -> Vec<u8> {
    let pieces: Vec<_> = path.as_os_str().as_encoded_bytes().split(|&byte| byte == b'\'').collect();
    [b"'".to_vec(), pieces.join(&br"'\''"[..]), b"'".to_vec()].concat()
}

/// Slurm reads `%` in the name of a log as a pattern, unless the name has a backslash, which it reads as an escape.
fn log_pattern(folder: &Path, name: &str) -> String {
    match folder.display().to_string() {
        folder if folder.contains('\\') => format!("{}/{}.log", folder.replace('\\', r"\\"), name.replace("-%a", "s")),
        folder => format!("{}/{name}.log", folder.replace('%', "%%")),
    }
}

/// Rising numbers as Slurm takes them: `1-3,7`.
pub(crate) fn ranges(numbers: &[u64]) -> String {
    let range = |run: &[u64]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

struct Slurm<'a> {
    cluster: &'a Cluster<'a>,
    /// An absolute path.
    folder: &'a Path,
    /// How the names of its jobs begin.
    prefix: String,
}

impl Slurm<'_> {
    fn queue(&self) -> Result<Vec<Queued>> {
        let queued = |line: &str| {
            let [stage, job, task] =
                line.trim().strip_prefix(&self.prefix)?.split('|').collect::<Vec<_>>().try_into().ok()?;
            Some(Queued { stage: stage.into(), job: job.parse().ok()?, task: task.parse().ok() })
        };
        let mut squeue = Command::new("squeue");
        // A user's defaults would hide jobs.
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_")) {
            squeue.env_remove(name);
        }
        let listing = call(squeue.args(["--me", "--all", "--noheader", "--array", "--format=%j|%F|%K"]), b"")?;
        Ok(listing.lines().filter_map(queued).collect())
    }

    /// The script runs this program with the arguments `before`, the folder, and `after`.
    fn submit(&self, stage: &str, log: &str, options: &[String], [before, after]: [&str; 2]) -> Result<u64> {
        let program = std::env::current_exe().map_err(Error::io("find", Path::new("this program")))?;
        let (before, after) = (format!(" {before} "), format!(" {after} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"\n"));
        let script = [b"#!/bin/sh\nexec ".into(), quoted(&program), before.into(), quoted(self.folder), after.into()];
        let mut sbatch = Command::new("sbatch");
        sbatch.arg(format!("--cpus-per-task={}", self.cluster.threads)).arg("--open-mode=append");
        sbatch.arg(format!("--output={}", log_pattern(&self.folder.join("logs"), log))).args(self.cluster.options);
        sbatch.args(["--parsable", "--ntasks=1", "--kill-on-invalid-dep=yes"]);
        let said = call(sbatch.arg(format!("--job-name={}{stage}", self.prefix)).args(options), &script.concat())?;
        let job = said.lines().rev().find_map(|line| line.split(';').next()?.trim().parse().ok());
        job.ok_or_else(|| Error::SetUp(format!("sbatch gave no job number, but said `{}`", said.trim())))
    }
}

fn dependency(kind: &str, mut jobs: Vec<u64>) -> Option<String> {
    jobs.sort_unstable();
    jobs.dedup();
    let jobs: Vec<_> = jobs.iter().map(u64::to_string).collect();
    (!jobs.is_empty()).then(|| format!("--dependency={kind}:{}", jobs.join(":")))
}

/// Submits what is neither done nor in the queue.
pub(crate) fn submit(folder: &Folder, cluster: &Cluster) -> Result<Submission> {
    let path = folder.path.canonicalize().map_err(Error::io("read", &folder.path))?;
    let mut mark = flate2::Crc::new();
    mark.update(path.as_os_str().as_encoded_bytes());
    let slurm = Slurm { cluster, folder: &path, prefix: format!("resomatch-{:08x}-", mark.sum()) };
    let (of, _turn) = (cluster.shards, folder.wait_for_turn("submit")?);
    // The queue comes first: a job that ends in between is then seen in one or the other.
    let (queue, array) = (slurm.queue()?, format!("shards-{of}"));
    let jobs = |stage: &str| queue.iter().filter(|job| job.stage == stage).map(|job| job.job).collect::<Vec<_>>();
    if let Some(other) = queue.iter().filter(|job| job.stage != array).find_map(|job| job.stage.strip_prefix("shards-"))
    {
        return Err(Error::Flag { flag: "--shards", cause: format!("the run is in the queue with {other} shards") });
    }

    let mut plan = Submission::default();
    for number in 1..=of {
        if folder.is_done(Shard { number, of })? {
            plan.done_shards.push(number);
        } else if queue.iter().any(|job| job.task == Some(number)) {
            plan.queued_shards.push(number);
        } else {
            plan.submitted_shards.push(number);
        }
    }
    plan.finished = plan.done_shards.len() as u64 == of && folder.has_results()?;
    if plan.finished {
        return Ok(plan);
    }
    fs::create_dir_all(path.join("logs")).map_err(Error::io("create", &path.join("logs")))?;
    if !plan.submitted_shards.is_empty() {
        let mut warm_up = jobs("warm-up");
        if warm_up.is_empty() && !folder.is_warm()? {
            plan.warm_up_job = Some(slurm.submit("warm-up", "warm-up", &[], ["run --resume", "--warm-up"])?);
            warm_up.extend(plan.warm_up_job);
        }
        let tasks = format!("--array={}", ranges(&plan.submitted_shards));
        let options: Vec<_> = [tasks].into_iter().chain(dependency("afterok", warm_up)).collect();
        let shard = format!("--shard \"$SLURM_ARRAY_TASK_ID/{of}\"");
        plan.shards_job = Some(slurm.submit(&array, "shard-%a", &options, ["run --resume", &shard])?);
    }
    let early_merges = jobs("merge");
    if plan.shards_job.is_some() || early_merges.is_empty() {
        if !early_merges.is_empty() {
            call(Command::new("scancel").args(early_merges.iter().map(u64::to_string)), b"")?;
        }
        // It also runs after a shard has failed, and its log then says what is missing.
        let after = dependency("afterany", jobs(&array).into_iter().chain(plan.shards_job).collect());
        plan.merge_job = Some(slurm.submit("merge", "merge", after.as_slice(), ["merge", ""])?);
    }
    Ok(plan)
}
