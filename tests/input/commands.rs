//! What holds for the command line as a whole: help, version, completions, and outputs that exist.

use std::fs;
use std::process::{Command, Output};

use super::{DIJET, Folder, PROGRAM};

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

fn printed(arguments: &[&str]) -> String {
    let Output { status, stdout, stderr } = Command::new(PROGRAM).args(arguments).output().unwrap();
    assert!(status.success(), "{}", text(stderr));
    text(stdout)
}

/// All that the help lists, so that a new command is tested too.
fn commands() -> Vec<String> {
    let help = printed(&["--help"]);
    let list = help.split_once("Commands:\n").unwrap().1.split_once("\n\n").unwrap().0;
    let names = list.lines().filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help");
    names.map(String::from).collect()
}

/// The words of an example as a shell reads them, up to a redirection, a pipe or a comment.
fn words(example: &str) -> Vec<String> {
    let mut is_quoted = false;
    let end = example.char_indices().find(|&(_, c)| {
        is_quoted ^= matches!(c, '\'' | '"');
        !is_quoted && matches!(c, '>' | '|' | '#')
    });
    let script = format!("set -f; printf '%s\\n' {}", &example[..end.map_or(example.len(), |(at, _)| at)]);
    let output = Command::new("sh").args(["-c", &script]).env("SLURM_ARRAY_TASK_ID", "1").output().unwrap();
    text(output.stdout).lines().map(String::from).collect()
}

#[test]
fn the_help_of_every_command_has_an_example_that_parses() {
    let (folder, commands) = (Folder::new(), commands());
    assert!(commands.len() >= 15, "{commands:?}");
    for command in commands {
        let help = printed(&[&command, "--help"]);
        let after = help.split_once("\nExample").unwrap_or_else(|| panic!("`{command}` has no example")).1;
        let examples: Vec<_> = after.lines().filter_map(|line| Some(words(line.split_once("resomatch ")?.1))).collect();
        assert!(examples.iter().any(|words| words[0] == command), "`{command}` has no example of its own");
        for words in examples {
            // So many threads are refused once the whole line has been parsed, and before any work.
            let output = Command::new(PROGRAM).current_dir(&folder.0).arg("--threads=9999").args(&words).output();
            assert_eq!(text(output.unwrap().stderr), "error: --threads: must be at most 4096\n", "{words:?}");
        }
    }
}

#[test]
fn the_manual_lists_every_command() {
    for command in commands() {
        let has_row = |end| include_str!("../../docs/commands.md").contains(&format!("\n| `{command}{end}"));
        assert!(has_row(' ') || has_row('`'), "docs/commands.md lacks `{command}`");
    }
}

#[test]
fn the_version_names_a_commit_of_the_clone() {
    let version = printed(&["--version"]);
    let commit = version.strip_prefix(concat!("resomatch ", env!("CARGO_PKG_VERSION"), " (")).unwrap();
    let commit = commit.trim_end_matches(")\n").trim_end_matches(", modified");
    if fs::exists(concat!(env!("CARGO_MANIFEST_DIR"), "/.git")).unwrap() {
        assert_eq!(text(Command::new("git").args(["cat-file", "-t", commit]).output().unwrap().stdout), "commit\n");
    } else {
        assert!(commit == "unknown commit" || u64::from_str_radix(commit, 16).is_ok(), "{version}");
    }
}

#[test]
fn bash_completes_commands_flags_and_values() {
    let script = printed(&["completions", "bash"]);
    for (line, expected) in
        [("integ", "integrate"), ("integrate --prec", "--precision"), ("integrate --order n", "nlo")]
    {
        let ask = format!(
            "COMP_WORDS=(resomatch {line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))\n\
             _resomatch resomatch \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; echo \"${{COMPREPLY[@]}}\""
        );
        let output = Command::new("bash").args(["-c", &format!("{script}\n{ask}")]).output().unwrap();
        assert_eq!(text(output.stdout).trim(), expected);
    }
    for shell in ["zsh", "fish"] {
        let script = printed(&["completions", shell]);
        assert!(commands().iter().all(|command| script.contains(command)));
    }
}

#[test]
fn a_wrong_command_line_is_an_error_in_json_too() {
    let answer = Folder::new().run(&["integrate", "--ordr=lo"]);
    answer.assert_refused("--order");
    assert_eq!(answer.json["error"], "unexpected argument '--ordr' found");
}

#[test]
fn integrate_keeps_the_file_that_it_replaces_unless_forced() {
    let folder = Folder::new();
    let integrate = |flags: &[&str]| {
        let answer = folder.run(&[&["integrate", DIJET, "--order=lo", "--precision=0.1"], flags].concat());
        assert_eq!(answer.status, Some(0), "{}", answer.errors);
        answer.errors
    };
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    fs::write(folder.join("a.json"), "precious").unwrap();
    assert_eq!(integrate(&["--out=a.json"]), "warning: the earlier a.json is kept as a.json.~1~\n");
    let first = read("a.json");
    assert_eq!(integrate(&["--out=a.json"]), "");
    integrate(&["--out=a.json", "--seed=2"]);
    assert_eq!([read("a.json.~1~"), read("a.json.~2~")], ["precious", &first]);
    assert_ne!(read("a.json"), first);

    std::os::unix::fs::symlink("a.json", folder.join("link")).unwrap();
    fs::write(folder.join("empty"), "").unwrap();
    for flags in [&["--out=link", "--force"][..], &["--out=empty"], &["--out=/dev/null"]] {
        assert_eq!(integrate(flags), "");
    }
    assert!(read("a.json") == first && read("empty") == first && folder.join("link").is_symlink());
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 5);
}
