//! File systems whose locks fail, and folders that another build has begun.

use std::fs;
use std::process::{Command, Stdio};

use crate::Place;
use crate::folder::QUICK;

/// A library that puts this body in the place of the system's `flock`.
fn flock(place: &Place, body: &str) -> std::path::PathBuf {
    fs::write(place.path("flock.c"), format!("#include <errno.h>\nint flock(int file, int how) {{ {body} }}\n"))
        .unwrap();
    let mut compiler = Command::new("cc");
    assert!(
        compiler
            .current_dir(place.path(""))
            .args(["-shared", "-fPIC", "flock.c", "-o", "flock.so"])
            .status()
            .unwrap()
            .success()
    );
    // The loader splits its list at spaces, which the folder's name has.
    "./flock.so".into()
}

#[test]
fn shards_that_do_not_see_each_others_locks_give_the_same_run() {
    let place = Place::new();
    place.done(&format!("run {QUICK} --out alone"));
    for (folder, body) in [("local", "return 0;"), ("none", "errno = ENOLCK; return -1;")] {
        let library = flock(&place, body);
        let start = |shard| {
            let mut command = place.command(&format!("run {QUICK} --out {folder} --shard {shard}/3"));
            command.env("LD_PRELOAD", &library).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
        };
        for shard in [1, 2, 3].map(start) {
            let output = shard.wait_with_output().unwrap();
            let errors = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success() && errors.contains("has no locks") == (folder == "none"), "{errors}");
        }
        place.done(&format!("merge {folder}"));
        place.assert_same(folder, "alone");
    }
}

/// The stand-in for Python makes an environment whose interpreter passes all but `pip` on to the installed one.
#[test]
fn setup_works_without_locks_also_for_two_at_once() {
    let place = Place::new();
    let (library, real) = (flock(&place, "errno = ENOLCK; return -1;"), place.done("setup")["python"].clone());
    place.program("interpreter", &format!("[ \"$3\" = pip ] || exec {real} \"$@\""));
    place.program(
        "base",
        "[ \"$3\" = venv ] || exec echo 11\nmkdir -p \"$4/bin\" && cp bin/interpreter \"$4/bin/python\"",
    );
    let start = |()| {
        let mut command = place.command("setup --python bin/base");
        command.env("LD_PRELOAD", &library).env("RESOMATCH_HOME", "home").stdout(Stdio::null()).spawn().unwrap()
    };
    for mut setup in [(); 2].map(start) {
        assert!(setup.wait().unwrap().success());
    }
    assert!(place.path("home/pythia-8.315/installed").exists());
    assert_eq!(place.path("home").read_dir().unwrap().count(), 2);
}

#[test]
fn another_build_adds_nothing_to_a_run_but_merges_what_is_done() {
    let place = Place::new();
    place.copy(&format!("{}/run", crate::STORED), "old");
    fs::remove_file(place.path("old/parts/00001.json.gz")).unwrap();
    place.refused("run --resume old", "which must also finish it");
    let merged = place.done("merge old --incomplete --out so-far");
    assert!(merged["events"] == 30 && merged["event_builds"][0] != merged["build"], "{merged}");

    place.done(&format!("run {QUICK} --out a --warm-up"));
    fs::write(place.path("a/run.json"), place.read("a/run.json").replace("; sources ", "; sources f")).unwrap();
    place.refused(&format!("run {QUICK} --out a --shard 1/2"), "which must also finish it");
    assert!(!place.path("a/parts").exists());
}

#[test]
fn merged_events_name_all_their_builds() {
    let place = Place::new();
    for seed in [1, 2] {
        place.done(&format!("generate DIJET --order lo --events 5 --seed {seed} --out {seed}.lhe"));
    }
    fs::write(place.path("2.lhe"), place.read("2.lhe").replace("; sources ", "; sources f")).unwrap();
    place.done("merge 1.lhe 2.lhe --out both.lhe");
    let result = place.done("analyse both.lhe");
    assert_eq!(result["event_builds"].as_array().unwrap().len(), 2);
    assert!(result["warnings"][0].as_str().unwrap().contains("different builds"), "{result}");
}
