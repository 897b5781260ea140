//! Finds the commit that `--version` shows, and a checksum of the sources, which tells two builds apart.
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

/// Folds the names and contents of all files under `path` into a 64-bit FNV-1a hash. Hidden files and backups are left out.
fn checksum(hash: u64, path: &Path) -> u64 {
    let Ok(entries) = fs::read_dir(path) else {
        let bytes = path.as_os_str().as_encoded_bytes().iter().copied().chain(fs::read(path).unwrap_or_default());
        return bytes.fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
    };
    let is_source = |name: &str| !name.starts_with('.') && !name.ends_with('~') && name != "__pycache__";
    let entries = entries.flatten().filter(|entry| is_source(&entry.file_name().to_string_lossy()));
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths.iter().fold(hash, |hash, path| checksum(hash, path))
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
    let hash = SOURCES.into_iter().map(Path::new).fold(0xcbf2_9ce4_8422_2325, checksum);
    println!("cargo::rustc-env=RESOMATCH_SOURCES={:012x}", hash >> 16);
}
