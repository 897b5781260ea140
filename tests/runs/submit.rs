//! `submit` against stand-ins for Slurm's programs. `validation/slurm.sh` uses the real ones.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::Place;
use crate::folder::QUICK;

/// `sbatch` keeps the options and the script of job N in `N.options` and `N.sh`, and `squeue` prints the file `queue`.
fn cluster() -> Place {
    let place = Place::new();
    let sbatch =
        r#"echo >>jobs; n=$(wc -l <jobs | tr -d ' '); printf '%s\n' "$@" >$n.options; cat >$n.sh; echo "$n;site""#;
    place.program("sbatch", sbatch);
    place.program("squeue", "echo 'other job|99|2'; cat queue 2>/dev/null; true");
    place.program("scancel", "echo \"$@\" >cancelled");
    place
}

fn option(place: &Place, job: u32, name: &str) -> Option<String> {
    place.read(&format!("{job}.options")).lines().find_map(|line| Some(line.strip_prefix(name)?.to_owned()))
}

/// Runs a job's script from another folder.
fn execute(place: &Place, job: u32, task: &str) -> bool {
    let mut shell = Command::new("sh");
    shell.arg(place.path(&format!("{job}.sh"))).current_dir("/").env("SLURM_ARRAY_TASK_ID", task);
    shell.output().unwrap().status.success()
}

#[test]
fn only_what_is_neither_done_nor_queued_is_submitted_and_the_scripts_give_the_whole_run() {
    let place = cluster();
    let submit = format!("submit {QUICK} --shards 4 --out a --sbatch=--time=5 --threads 3");
    assert_eq!(place.done(&submit)["submitted_shards"], json!([1, 2, 3, 4]));
    let expect = |job, name, value: Option<&str>| assert_eq!(option(&place, job, name).as_deref(), value);
    expect(1, "--dependency=", None);
    expect(2, "--dependency=", Some("afterok:1"));
    expect(2, "--array=", Some("1-4"));
    expect(2, "--cpus-per-task=", Some("3"));
    expect(3, "--dependency=", Some("afterany:2"));
    expect(3, "--time=", Some("5"));
    assert!(execute(&place, 1, "") && execute(&place, 2, "1") && !execute(&place, 3, ""));

    // Shard 1 is done, 2 and 4 have died, and 3 and the merge are in the queue.
    let [shards, merge] = [2, 3].map(|job| option(&place, job, "--job-name=").unwrap());
    fs::write(place.path("queue"), format!("{shards}|2|3\n{merge}|3|N/A\n")).unwrap();
    place.refused("submit --resume a --shards 2", "the run is in the queue with 4 shards");
    let again = place.done("submit --resume a --shards 4");
    assert_eq!([&again["done_shards"], &again["queued_shards"]], [&json!([1]), &json!([3])]);
    expect(4, "--array=", Some("2,4"));
    expect(4, "--dependency=", None);
    expect(5, "--dependency=", Some("afterany:2:4"));
    assert_eq!(place.read("cancelled"), "3\n");

    assert!([(2, "3"), (4, "2"), (4, "4"), (5, "")].into_iter().all(|(job, task)| execute(&place, job, task)));
    assert_eq!(place.done(&submit)["finished"], true);
    assert!(!place.path("6.sh").exists());
    place.done(&format!("run {QUICK} --out local"));
    place.assert_same("a", "local");
}

#[test]
fn a_refusal_of_slurm_is_shown() {
    let place = cluster();
    place.program("sbatch", "echo 'invalid partition' >&2; exit 1");
    place.refused(&format!("submit {QUICK} --shards 2"), "sbatch failed (exit status: 1): invalid partition");
    place.program("sbatch", "echo hello");
    place.refused(&format!("submit {QUICK} --shards 2"), "sbatch gave no job number, but said `hello`");
    let output = place.command(&format!("submit {QUICK} --shards 2")).env("PATH", place.path("none")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("without Slurm, give `resomatch run --shard I/N`"));
}

#[test]
fn the_queue_is_asked_on_the_cluster_that_has_the_jobs() {
    let place = cluster();
    place.program(
        "squeue",
        r#"case "$*" in *--clusters=site*) echo 'CLUSTER: site'; cat queue 2>/dev/null;; esac; true"#,
    );
    place.done(&format!("submit {QUICK} --shards 2 --out a --sbatch=-M --sbatch=other,site"));
    assert!(place.read("2.options").contains("\n--clusters=site\n"));
    let [warm_up, shards, merge] = [1, 2, 3].map(|job| option(&place, job, "--job-name=").unwrap());
    fs::write(place.path("queue"), format!("{warm_up}|1|N/A\n{shards}|2|1\n{merge}|3|N/A\n")).unwrap();
    place.refused("submit --resume a --shards 2 --sbatch=--clusters=other", "in the queue of the cluster site");
    let again = place.done("submit --resume a --shards 2");
    assert_eq!([&again["queued_shards"], &again["submitted_shards"]], [&json!([1]), &json!([2])]);
    assert_eq!(
        (place.read("cancelled"), option(&place, 4, "--clusters=")),
        ("--clusters=site 3\n".into(), Some("site".into()))
    );
}

#[test]
fn more_shards_than_an_array_may_have_go_into_several() {
    let place = cluster();
    let many = place.done("submit DIJET --order lo --no-shower --events 2000 --part-events 1 --shards 2000 --out many");
    assert_eq!(many["shards_jobs"], json!([2, 3]));
    assert_eq!([2, 3].map(|job| option(&place, job, "--array=").unwrap()), ["1-1000"; 2]);
    assert_eq!(option(&place, 4, "--dependency=").unwrap(), "afterany:2:3");

    let place = cluster();
    let submit = format!("submit {QUICK} --shards 4 --out a");
    place.program("scontrol", "echo 'MaxArraySize            = 0'");
    place.refused(&submit, "allows no job arrays");
    assert!(!place.path("1.sh").exists());
    place.program("scontrol", "echo 'MaxArraySize            = 4'");
    place.done(&submit);
    let second = option(&place, 3, "--job-name=").unwrap();
    fs::write(place.path("queue"), format!("{second}|3|1\n")).unwrap();
    assert_eq!(place.done(&submit)["queued_shards"], json!([4]));
    let tasks = [(1, ""), (2, "1"), (2, "2"), (2, "3"), (3, "1"), (4, "")];
    assert!(tasks.into_iter().all(|(job, task)| execute(&place, job, task)));
    place.done(&format!("run {QUICK} --out local"));
    place.assert_same("a", "local");
}
