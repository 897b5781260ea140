//! `run`, `merge`, `submit`, `judge` and events for detectors, as a user drives them. `stored/` has files of earlier versions, which must keep opening.
//!
//! THESE TESTS NEED PYTHIA. The first run installs it from PyPI into `target/tmp/pythia`, and they fail if it cannot.

mod detector;
mod folder;
mod judge;
mod merge;
mod released;
mod shared_machines;
mod submit;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::Once;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

const HOME: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/pythia");
const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/runs/stored");
/// Takes the place of `DIJET` in a command.
const DIJET: &str = "--set=process=e+ e- > d d~";

/// A working folder whose name needs every kind of quoting.
struct Place(TempDir);

impl Place {
    fn new() -> Self {
        static SET_UP: Once = Once::new();
        let place = Self(tempfile::Builder::new().prefix("it's a \"place\" $(false) 5%\n").tempdir().unwrap());
        SET_UP.call_once(|| drop(place.done("setup")));
        place
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The programs in `bin` come first on the PATH.
    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_resomatch"));
        command.current_dir(self.0.path()).env("RESOMATCH_HOME", HOME).env_remove("RESOMATCH_PYTHON").arg("--json");
        command.env("PATH", format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap()));
        command.args(words.split(' ').map(|word| word.replace("DIJET", DIJET).replace("STORED", STORED)));
        command
    }

    /// Puts a shell script into `bin`.
    fn program(&self, name: &str, script: &str) {
        fs::create_dir_all(self.path("bin")).unwrap();
        // A shell writes it: a file that this process has open for writing cannot be run by its other threads.
        let write = ["-c", r#"printf '#!/bin/sh\n%s\n' "$1" >"$0" && chmod +x "$0""#];
        assert!(
            Command::new("sh").args(write).arg(self.path("bin").join(name)).arg(script).status().unwrap().success()
        );
    }

    fn start(&self, words: &str) -> Child {
        self.command(words).stdout(Stdio::null()).spawn().unwrap()
    }

    fn done(&self, words: &str) -> Value {
        let output = self.command(words).output().unwrap();
        assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    fn refused(&self, words: &str, cause: &str) {
        let output = self.command(words).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && errors.contains(cause), "{words}: {errors}");
    }

    /// Waits until the running program has made this file.
    fn wait_for(&self, name: &str, child: &mut Child) {
        loop {
            let has_ended = child.try_wait().unwrap().is_some();
            if self.path(name).exists() {
                return;
            }
            assert!(!has_ended, "the program has ended without {name}");
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// The contents of each file under a folder, but for locks, and for figures, which carry the command.
    fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let (root, mut files) = (self.path(folder), BTreeMap::new());
        let mut waiting = vec![root.clone()];
        while let Some(path) = waiting.pop() {
            if path.is_file() {
                files.insert(path.strip_prefix(&root).unwrap().to_owned(), fs::read(&path).unwrap());
            } else if !["locks", "figures", "logs"].iter().any(|name| path.ends_with(name)) {
                waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
            }
        }
        files
    }

    fn assert_same(&self, first: &str, second: &str) {
        let (first, second) = (self.files(first), self.files(second));
        assert_eq!(first.keys().collect::<Vec<_>>(), second.keys().collect::<Vec<_>>());
        for (name, contents) in first {
            assert!(contents == second[&name], "{} differs", name.display());
        }
    }

    fn copy(&self, from: &str, to: &str) {
        for (name, contents) in self.files(from) {
            let path = self.path(to).join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// The value and the error of each bin and weight, with the total first.
fn bins(histograms: &Value) -> Vec<[f64; 2]> {
    let list = |value: &Value| value.as_array().unwrap().clone();
    let all = list(&histograms["observables"]).into_iter().flat_map(|histogram| list(&histogram["bins"]));
    let pairs = |bin: Value| list(&bin["sigma_fb"]).into_iter().zip(list(&bin["error_fb"]));
    let bins = [histograms["total"].clone()].into_iter().chain(all).flat_map(pairs);
    bins.map(|(sigma, error)| [number(&sigma), number(&error)]).collect()
}
