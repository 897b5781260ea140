//! Every output holds what its name says, can be a pipe, and names the build that made it.

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use super::{DIJET, Folder, PROGRAM};

const GENERATE: [&str; 4] = ["generate", DIJET, "--order=lo", "--events=50"];

fn with_events() -> Folder {
    let folder = Folder::new();
    folder.run(&[&GENERATE[..], &["--out=a.lhe"]].concat()).done();
    folder
}

fn unzipped(folder: &Folder, name: &str) -> String {
    let mut text = String::new();
    flate2::read::MultiGzDecoder::new(fs::File::open(folder.join(name)).unwrap()).read_to_string(&mut text).unwrap();
    text
}

#[test]
fn a_file_holds_what_its_name_says() {
    let folder = with_events();
    let read = |name| fs::read_to_string(folder.join(name)).unwrap();
    folder.run(&["analyse", "a.lhe", "--out=o.yoda", "--yoda=z.yoda.gz"]).done();
    assert!(read("o.yoda").starts_with("BEGIN YODA") && unzipped(&folder, "z.yoda.gz") == read("o.yoda"));
    folder.run(&["analyse", "a.lhe", "--out=h.json.gz"]).done();
    assert_eq!(folder.run(&["merge", "h.json.gz", "--out=m.yoda"]).done()["events"], 50);
    folder.run(&["integrate", DIJET, "--order=lo", "--precision=0.1", "--out=i.YODA.gz"]).done();
    assert!(read("m.yoda").starts_with("BEGIN YODA") && unzipped(&folder, "i.YODA.gz").starts_with("BEGIN YODA"));
}

#[test]
fn a_name_that_says_something_else_is_refused_before_any_work() {
    let folder = with_events();
    for (arguments, cause) in [
        (&["generate", "--events=1", "--out=b.hepmc"][..], "the name says HepMC3"),
        (&["generate", "--events=1", "--out=b.lhe.xz"], "only gzip is written"),
        (&["analyse", "a.lhe", "--yoda=b.json"], "the name says JSON"),
        (&["analyse", "a.lhe", "--out=b.root"], "the name says ROOT"),
        (&["analyse", "a.lhe", "--out=b", "--yoda=b"], "two outputs have the name b"),
        (&["shower", "a.lhe", "--hepmc=b.lhe.gz"], "the name says Les Houches"),
        (&["merge", "a.lhe", "--out=b.json"], "the name says JSON"),
        (&["run", "--out=b.lhe"], "a folder of files is written"),
        (&["plot", "h.json", "--out=b.pdf"], "a folder of files is written"),
        (&["check", "--out=-"], "a folder of files is written"),
    ] {
        folder.run(arguments).assert_refused(cause);
    }
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 1);
}

#[test]
fn events_flow_through_standard_output_and_through_a_named_pipe() {
    let folder = with_events();
    let expected = folder.run(&["analyse", "a.lhe"]).done();
    let mut writer = folder.command(&[&GENERATE[..], &["--out=-"]].concat());
    let mut writer = writer.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let read = folder.command(&["analyse", "-"]).stdin(writer.stdout.take().unwrap()).output().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&writer.wait_with_output().unwrap().stderr).unwrap();
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&read.stdout).unwrap(), expected);
    assert!(report["events"] == 50 && !folder.join("-").exists());

    assert!(Command::new("mkfifo").arg(folder.join("pipe.lhe.gz")).status().unwrap().success());
    let mut writer =
        folder.command(&[&GENERATE[..], &["--out=pipe.lhe.gz"]].concat()).stdout(Stdio::null()).spawn().unwrap();
    assert_eq!(folder.run(&["analyse", "pipe.lhe.gz"]).done(), expected);
    assert!(writer.wait().unwrap().success());
    folder.run(&["merge", "pipe.lhe.gz", "--out=b.lhe"]).assert_refused("it is a pipe");
}

#[test]
fn every_output_names_the_commit_of_its_build() {
    let version = String::from_utf8(Command::new(PROGRAM).arg("--version").output().unwrap().stdout).unwrap();
    let (folder, commit) = (with_events(), version.trim_end().trim_end_matches(')').trim_start_matches("resomatch "));
    for arguments in [
        &["analyse", "a.lhe", "--out=a.json", "--yoda=a.yoda"][..],
        &["shower", "a.lhe", "--cmnd=a.cmnd"],
        &["integrate", DIJET, "--order=lo", "--precision=0.1", "--out=b.json"],
        &["plot", "a.json", "--observable=cos_thrust", "--out=."],
        &["run", DIJET, "--order=lo", "--events=5", "--no-shower", "--no-fixed-order", "--out=run"],
    ] {
        assert!(folder.run(arguments).done()["build"].as_str().unwrap().starts_with(commit), "{arguments:?}");
    }
    let figures = ["json", "svg", "pdf", "png"].map(|extension| format!("cos_thrust.{extension}"));
    let others = ["a.lhe", "a.json", "a.yoda", "a.cmnd", "b.json", "index.html", "run/run.json", "run/summary.json"];
    for name in others.into_iter().chain(figures.iter().map(String::as_str)) {
        assert!(String::from_utf8_lossy(&fs::read(folder.join(name)).unwrap()).contains(commit), "{name}");
    }
}

#[test]
fn the_manual_warns_of_yodamerge() {
    assert!(include_str!("../../docs/runs.md").contains("**Do not use `yodamerge`**"));
}
