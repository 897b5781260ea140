//! Slurm's programs: what they are asked, and what their answers mean.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::Cluster;
use crate::error::{Error, Result};

/// Slurm's own default, for a cluster that does not tell its own.
const USUAL_MAX_ARRAY_SIZE: u64 = 1001;

/// A job of our folder that waits or runs.
pub(super) struct Queued {
    pub(super) stage: String,
    pub(super) job: u64,
    /// In an array.
    pub(super) task: Option<u64>,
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
        folder if folder.contains('\\') => format!("{}/{}.log", folder.replace('\\', r"\\"), name.replace("%a", "all")),
        folder => format!("{}/{name}.log", folder.replace('%', "%%")),
    }
}

/// The clusters that sbatch is told to choose from, by its options or else by its variables.
pub(super) fn named_clusters(options: &[OsString]) -> Option<String> {
    let options: Vec<_> = options.iter().map(|option| option.to_string_lossy()).collect();
    let value = |index: usize| {
        let next = || options.get(index + 1).map(ToString::to_string);
        match options[index].split_once('=').unwrap_or((&options[index], "")) {
            ("--clusters" | "--cluster" | "-M", "") => next(),
            ("--clusters" | "--cluster", names) => Some(names.to_owned()),
            (short, _) => short.strip_prefix("-M").map(|names| names.trim().to_owned()),
        }
    };
    let variable = |name| std::env::var(name).ok().filter(|names| !names.is_empty());
    (0..options.len())
        .rev()
        .find_map(value)
        .or_else(|| ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"].into_iter().find_map(variable))
}

pub(super) struct Slurm<'a> {
    pub(super) request: &'a Cluster<'a>,
    /// An absolute path.
    pub(super) folder: &'a Path,
    /// How the names of its jobs begin.
    pub(super) prefix: String,
    /// Nothing for the local one. Of several, the one that gets the first job gets all, since they wait for each other.
    pub(super) clusters: Option<String>,
}

impl Slurm<'_> {
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        // A user's defaults would hide jobs, or lead to another cluster.
        let is_default = |name: &OsString| {
            ["SQUEUE_", "SCANCEL_", "SLURM_CLUSTERS"]
                .iter()
                .any(|start| name.as_encoded_bytes().starts_with(start.as_bytes()))
        };
        for name in std::env::vars_os().map(|(name, _)| name).filter(is_default) {
            command.env_remove(name);
        }
        command.args(self.cluster_option());
        command
    }

    fn cluster_option(&self) -> Option<String> {
        self.clusters.as_ref().map(|clusters| format!("--clusters={clusters}"))
    }

    pub(super) fn queue(&self) -> Result<Vec<Queued>> {
        let queued = |line: &str| {
            let [stage, job, task] =
                line.trim().strip_prefix(&self.prefix)?.split('|').collect::<Vec<_>>().try_into().ok()?;
            Some(Queued { stage: stage.into(), job: job.parse().ok()?, task: task.parse().ok() })
        };
        let listing =
            call(self.command("squeue").args(["--me", "--all", "--noheader", "--array", "--format=%j|%F|%K"]), b"")?;
        Ok(listing.lines().filter_map(queued).collect())
    }

    pub(super) fn cancel(&self, jobs: &[u64]) -> Result<()> {
        call(self.command("scancel").args(jobs.iter().map(u64::to_string)), b"").map(drop)
    }

    /// The largest index of an array whose indices begin at 1.
    pub(super) fn largest_index(&self) -> u64 {
        let settings = call(self.command("scontrol").args(["show", "config"]), b"").unwrap_or_default();
        let number = |key: &str| {
            let rest = settings.split_once(key)?.1.trim_start_matches([' ', '=']);
            rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok()
        };
        let size = number("MaxArraySize").unwrap_or(USUAL_MAX_ARRAY_SIZE);
        size.saturating_sub(1).min(number("max_array_tasks").unwrap_or(u64::MAX))
    }

    /// The script runs this program with the arguments `before`, the folder, and `after`.
    pub(super) fn submit(
        &mut self,
        stage: &str,
        log: &str,
        options: &[String],
        [before, after]: [&str; 2],
    ) -> Result<u64> {
        let program = crate::program::words().map_err(Error::io("find", Path::new("this program")))?;
        let program = program.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(&b' ');
        let (before, after) = (format!(" {before} "), format!(" {after} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"\n"));
        let script = [b"#!/bin/sh\nexec ".into(), program, before.into(), quoted(self.folder), after.into()];
        let mut sbatch = Command::new("sbatch");
        sbatch.arg(format!("--cpus-per-task={}", self.request.threads)).arg("--open-mode=append");
        sbatch.arg(format!("--output={}", log_pattern(&self.folder.join("logs"), log))).args(self.request.options);
        sbatch.args(self.cluster_option()).args(["--parsable", "--ntasks=1", "--kill-on-invalid-dep=yes"]);
        let said = call(sbatch.arg(format!("--job-name={}{stage}", self.prefix)).args(options), &script.concat())?;
        let mut answers = said.lines().rev().map(|line| line.trim().split_once(';').unwrap_or((line.trim(), "")));
        let answer = answers.find_map(|(job, cluster)| Some((job.parse().ok()?, cluster)));
        let (job, cluster) =
            answer.ok_or_else(|| Error::SetUp(format!("sbatch gave no job number, but said `{}`", said.trim())))?;
        if !cluster.is_empty() && self.clusters.as_ref().is_some_and(|names| names.contains(',') || names == "all") {
            self.clusters = Some(cluster.into());
        }
        Ok(job)
    }
}
