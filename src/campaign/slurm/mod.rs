//! A run on Slurm: the warm-up, an array of shards that waits for it, and the merge that waits for them.
//!
//! Jobs are named after their folder. So the folder says what is done and the queue what is under way. Only the
//! cluster has to be remembered.

mod commands;

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use serde::Serialize;

use crate::campaign::folder::{Folder, Shard};
use crate::error::{Error, Result};
use commands::{Queued, Slurm, named_clusters};

/// Holds the name of the cluster that has the run's jobs, or nothing for the local one.
const CLUSTER_FILE: &str = "logs/cluster";
/// The options of sbatch that the jobs need for themselves.
const OWN_OPTIONS: [&str; 5] = ["--array", "--dependency", "--job-name", "--ntasks=", "--wrap"];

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
    /// The first of `shards_jobs`, which has one for each array.
    pub(crate) shards_job: Option<u64>,
    pub(crate) shards_jobs: Vec<u64>,
    pub(crate) merge_job: Option<u64>,
    pub(crate) submitted_shards: Vec<u64>,
    pub(crate) queued_shards: Vec<u64>,
    pub(crate) done_shards: Vec<u64>,
    pub(crate) warnings: Vec<String>,
}

/// Rising numbers as Slurm takes them: `1-3,7`.
pub(crate) fn ranges(numbers: &[u64]) -> String {
    let range = |run: &[u64]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

fn dependency(kind: &str, mut jobs: Vec<u64>) -> Option<String> {
    jobs.sort_unstable();
    jobs.dedup();
    let jobs: Vec<_> = jobs.iter().map(u64::to_string).collect();
    (!jobs.is_empty()).then(|| format!("--dependency={kind}:{}", jobs.join(":")))
}

impl Queued {
    /// For a task of an array `shards-OF` or `shards-OF+OFFSET`.
    fn shard(&self) -> Option<Shard> {
        let numbers = self.stage.strip_prefix("shards-")?;
        let (of, offset) = numbers.split_once('+').unwrap_or((numbers, "0"));
        Some(Shard {
            number: offset.parse::<u64>().ok()?.saturating_add(self.task.unwrap_or_default()),
            of: of.parse().ok()?,
        })
    }
}

/// The cluster of the earlier submission serves unless another is named, which it may be once the first has no job left.
fn connect<'a>(path: &'a Path, request: &'a Cluster) -> Result<Slurm<'a>> {
    let mut mark = flate2::Crc::new();
    mark.update(path.as_os_str().as_encoded_bytes());
    let (prefix, named) = (format!("resomatch-{:08x}-", mark.sum()), named_clusters(request.options));
    let Ok(earlier) = fs::read_to_string(path.join(CLUSTER_FILE)) else {
        return Ok(Slurm { request, folder: path, prefix, clusters: named });
    };
    let earlier = earlier.trim();
    let slurm = Slurm { request, folder: path, prefix, clusters: (!earlier.is_empty()).then(|| earlier.into()) };
    let Some(other) = named.filter(|names| names != "all" && names.split(',').all(|name| name != earlier)) else {
        return Ok(slurm);
    };
    if slurm.queue()?.is_empty() {
        return Ok(Slurm { clusters: Some(other), ..slurm });
    }
    let place = slurm.clusters.map_or("the local cluster".into(), |name| format!("the cluster {name}"));
    Err(Error::Option { name: "sbatch", cause: format!("the run is in the queue of {place}, not of {other}") })
}

/// Submits a job, and notes its cluster.
fn start(slurm: &mut Slurm, stage: &str, log: &str, options: &[String], arguments: [&str; 2]) -> Result<u64> {
    let (job, note) = (slurm.submit(stage, log, options, arguments)?, slurm.folder.join(CLUSTER_FILE));
    fs::write(&note, slurm.clusters.as_deref().unwrap_or_default()).map_err(Error::io("write", &note)).map(|()| job)
}

/// Submits the warm-up if it is needed, and the shards in as many arrays as Slurm's limit on an index demands.
fn start_shards(slurm: &mut Slurm, folder: &Folder, mut warm_up: Vec<u64>, plan: &mut Submission) -> Result<()> {
    let (of, size) = (slurm.request.shards, slurm.largest_index());
    folder.check_build()?;
    if size == 0 {
        return Err(Error::SetUp(
            "this Slurm allows no job arrays; give it `resomatch run --shard I/N` yourself".into(),
        ));
    }
    if warm_up.is_empty() && !folder.is_warm()? {
        plan.warm_up_job = Some(start(slurm, "warm-up", "warm-up", &[], ["run --resume", "--warm-up"])?);
        warm_up.extend(plan.warm_up_job);
    }
    let (offset, after) = (|shard: &u64| (shard - 1) / size * size, dependency("afterok", warm_up));
    for shards in plan.submitted_shards.chunk_by(|a, b| offset(a) == offset(b)) {
        let offset = offset(&shards[0]);
        let tasks: Vec<_> = shards.iter().map(|shard| shard - offset).collect();
        let options: Vec<_> = [format!("--array={}", ranges(&tasks))].into_iter().chain(after.clone()).collect();
        let (stage, log) = match offset {
            0 => (format!("shards-{of}"), "shard-%a".to_owned()),
            _ => (format!("shards-{of}+{offset}"), format!("shard-{offset}+%a")),
        };
        let shard = format!("--shard \"$((SLURM_ARRAY_TASK_ID + {offset}))/{of}\"");
        plan.shards_jobs.push(start(slurm, &stage, &log, &options, ["run --resume", &shard])?);
    }
    plan.shards_job = plan.shards_jobs.first().copied();
    Ok(())
}

/// Submits what is neither done nor in the queue.
pub(crate) fn submit(folder: &Folder, cluster: &Cluster) -> Result<Submission> {
    let path = folder.path.canonicalize().map_err(Error::io("read", &folder.path))?;
    let (of, _turn) = (cluster.shards, folder.wait_for_turn("submit")?);
    let mut slurm = connect(&path, cluster)?;
    // The queue comes first: a job that ends in between is then seen in one or the other.
    let queue = slurm.queue()?;
    let jobs =
        |stage: &str| queue.iter().filter(|job| job.stage.starts_with(stage)).map(|job| job.job).collect::<Vec<_>>();
    let queued: Vec<_> = queue.iter().filter_map(Queued::shard).collect();
    if let Some(Shard { of: other, .. }) = queued.iter().find(|shard| shard.of != of) {
        return Err(Error::Option { name: "shards", cause: format!("the run is in the queue with {other} shards") });
    }

    let mut plan = Submission::default();
    let is_given =
        |own: &&str| cluster.options.iter().any(|option| option.as_encoded_bytes().starts_with(own.as_bytes()));
    let clash = |own: &str| {
        format!("the jobs need sbatch's {} for themselves, and yours may clash with it", own.trim_end_matches('='))
    };
    plan.warnings.extend(OWN_OPTIONS.into_iter().filter(is_given).map(clash));
    for shard in (1..=of).map(|number| Shard { number, of }) {
        if folder.is_done(shard)? {
            plan.done_shards.push(shard.number);
        } else if queued.contains(&shard) {
            plan.queued_shards.push(shard.number);
        } else {
            plan.submitted_shards.push(shard.number);
        }
    }
    plan.finished = plan.done_shards.len() as u64 == of && folder.has_results()?;
    if plan.finished {
        return Ok(plan);
    }
    fs::create_dir_all(path.join("logs")).map_err(Error::io("create", &path.join("logs")))?;
    if !plan.submitted_shards.is_empty() {
        start_shards(&mut slurm, folder, jobs("warm-up"), &mut plan)?;
    }
    let early_merges = jobs("merge");
    if plan.shards_job.is_some() || early_merges.is_empty() {
        if !early_merges.is_empty() {
            slurm.cancel(&early_merges)?;
        }
        // It also runs after a shard has failed, and its log then says what is missing.
        let after = dependency("afterany", [jobs("shards-"), plan.shards_jobs.clone()].concat());
        plan.merge_job = Some(start(&mut slurm, "merge", "merge", after.as_slice(), ["merge", ""])?);
    }
    Ok(plan)
}
