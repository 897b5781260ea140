//! `resomatch completions`: the script by which a shell completes commands and flags.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Output};

/// Print the script by which a shell completes commands and flags
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch completions bash > ~/.local/share/bash-completion/completions/resomatch")]
pub(super) struct Args {
    /// The shell that is to read it
    shell: Shell,
}

pub(super) fn run(args: &Args) -> Output {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "resomatch", &mut script);
    let script = String::from_utf8_lossy(&script);
    Output::new(script.to_string(), &serde_json::json!({ "shell": args.shell.to_string(), "script": script }))
}
