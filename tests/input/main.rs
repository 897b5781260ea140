//! What users give the program: command lines, stored files, other spellings, and files that are huge or damaged.

mod commands;
mod fuzz;
mod limits;
mod mistakes;
mod outputs;
mod samples;
mod spellings;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_resomatch");
/// The caps that every run here is under: 512 MiB of data and 20 CPU seconds.
const CAPS: &str = "ulimit -d 524288 && ulimit -t 20 && ulimit -c 0";
/// The name under which a test's file is given.
const FILE: &str = "it's \"my\" file";
const DIJET: &str = "--set=process=e+ e- > d d~";

fn sample_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/0.1.0").join(name)
}

fn sample(name: &str) -> String {
    fs::read_to_string(sample_path(name)).unwrap()
}

struct Answer {
    /// Nothing if a signal ended the program, as it does at a cap.
    status: Option<i32>,
    /// Null unless standard output is one JSON value.
    json: Value,
    errors: String,
}

impl Answer {
    #[track_caller]
    fn done(self) -> Value {
        assert_eq!(self.status, Some(0), "{}{}", self.errors, self.json);
        self.json
    }

    /// Whether it is a refusal that a person can read: one short message, also in the JSON.
    fn is_refusal(&self) -> bool {
        self.status == Some(2) && self.json["error"].is_string() && self.errors.len() < 1500
    }

    #[track_caller]
    fn assert_refused(&self, cause: &str) {
        let shown: String = self.errors.chars().take(2000).collect();
        assert!(self.is_refusal() && self.errors.contains(cause), "wanted `{cause}`, got {:?}: {shown}", self.status);
    }
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn join(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("sh");
        command.current_dir(&self.0).args(["-c", &format!("{CAPS} && exec \"$0\" \"$@\""), PROGRAM]);
        command.args(arguments).args(["--json", "--threads=1"]);
        command
    }

    fn run(&self, arguments: &[&str]) -> Answer {
        let output = self.command(arguments).output().unwrap();
        Answer {
            status: output.status.code(),
            json: serde_json::from_slice(&output.stdout).unwrap_or_default(),
            errors: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// Runs the command on a file with these contents.
    fn read(&self, command: &[&str], contents: impl AsRef<[u8]>) -> Answer {
        fs::write(self.join(FILE), contents).unwrap();
        self.run(&[command, &[FILE]].concat())
    }
}

const CARD: &[&str] = &["card"];
const DERIVE: &[&str] = &["derive", "--no-symbolica"];
const AMPLITUDE: &[&str] = &["amplitude"];
const INSPECT: &[&str] = &["inspect"];
const ANALYSE: &[&str] = &["analyse"];
