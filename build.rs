//! Finds the commit that `--version` shows.
//!
//! Each run of this script recompiles the crate. So it runs only when a source has changed, and not at each commit: the
//! program names the commit that it was last compiled at, which has the same sources as any later one.

use std::fs;
use std::path::Path;
use std::process::Command;

/// All that goes into the program.
const SOURCES: [&str; 7] = [
    "Cargo.lock",
    "Cargo.toml",
    "assets",
    "build.rs",
    "derivations",
    "src",
    "validation/reference/pythia-first-emission.toml",
];
const DIGITS: usize = 12;

/// The commit and whether the sources differ from it, as `cargo package` records them.
fn of_package() -> Option<(String, bool)> {
    let text: String = fs::read_to_string(".cargo_vcs_info.json").ok()?.split_whitespace().collect();
    Some((text.split_once("\"sha1\":\"")?.1.get(..DIGITS)?.to_owned(), text.contains("\"dirty\":true")))
}

/// The same from git. A repository further up is someone else's.
fn of_clone() -> Option<(String, bool)> {
    let git = |arguments: &[&str]| {
        let output = Command::new("git").arg("--no-optional-locks").args(arguments).output().ok()?;
        String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
    };
    let commit = git(&["rev-parse", "HEAD"]).filter(|_| Path::new(".git").exists())?;
    let changes = git(&[&["status", "--porcelain", "--"], &SOURCES[..]].concat())?;
    Some((commit.get(..DIGITS)?.to_owned(), !changes.is_empty()))
}

fn main() {
    for source in SOURCES.into_iter().filter(|source| Path::new(source).exists()) {
        println!("cargo::rerun-if-changed={source}");
    }
    let commit = match of_package().or_else(of_clone) {
        Some((commit, false)) => commit,
        Some((commit, true)) => format!("{commit}, modified"),
        None => "unknown commit".to_owned(),
    };
    println!("cargo::rustc-env=RESOMATCH_COMMIT={commit}");
}
