//! The command line: one file a command, and no physics.

mod amplitude;
mod analyse;
mod card;
mod check;
mod choices;
mod closure;
mod completions;
mod derive;
mod destination;
mod dipole;
mod emissions;
mod figures;
mod generate;
mod inspect;
mod integrate;
mod judge;
mod merge;
mod output;
mod plot;
mod result_file;
mod run;
mod scan;
mod setup;
mod shower;
mod stress;
mod submit;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::api;
use crate::error::Result;
use crate::kinematics::ShowerModel;
use crate::report::Provenance;
use crate::watch::Watch;
use output::Output;

/// Resonance-aware MC@NLO matching to Pythia, with a layer that checks its formulas.
#[derive(Parser)]
#[command(
    version = concat!(env!("CARGO_PKG_VERSION"), " (", env!("RESOMATCH_COMMIT"), ")"),
    after_help = "Exit status: 0 done, 1 a check failed, 2 bad input or missing set-up."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

/// The flags that every command takes.
#[derive(Args)]
#[command(next_help_heading = "Common options")]
struct Common {
    /// Print one JSON object on standard output, and all else on standard error
    #[arg(long, global = true)]
    json: bool,
    /// Seed of all random numbers
    #[arg(long, global = true, default_value_t = Self::DEFAULT_SEED)]
    seed: u64,
    /// Number of threads; results do not depend on it [default: all cores]
    #[arg(long, global = true)]
    threads: Option<NonZeroUsize>,
    /// As they were typed, after the program's name.
    #[arg(skip)]
    arguments: Vec<OsString>,
}

impl Common {
    const DEFAULT_SEED: u64 = api::DEFAULT_SEED;

    /// With the command as it was typed, quoted so that a shell reads it back.
    fn provenance(&self) -> Provenance {
        let quote = |argument: &OsString| {
            let argument = argument.to_string_lossy();
            let is_plain =
                !argument.is_empty() && argument.chars().all(|c| c.is_ascii_alphanumeric() || "-_./=+:,".contains(c));
            if is_plain { argument.into_owned() } else { format!("'{}'", argument.replace('\'', r"'\''")) }
        };
        let words = ["resomatch".into()].into_iter().chain(self.arguments.iter().map(quote));
        Provenance::new(self.seed, words.collect::<Vec<_>>().join(" "))
    }
}

#[derive(Args)]
struct ModelArgs {
    /// The shower as it was measured, or as the paper prints it
    #[arg(long, default_value = "pythia", value_parser = ShowerModel::ALL.map(ShowerModel::name))]
    model: String,
}

impl ModelArgs {
    fn get(&self) -> ShowerModel {
        ShowerModel::ALL.into_iter().find(|model| model.name() == self.model).unwrap_or_default()
    }
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Derive(derive::Args),
    Stress(stress::Args),
    Closure(closure::Args),
    Emissions(emissions::Args),
    Judge(judge::Args),
    Dipole(dipole::Args),
    Amplitude(amplitude::Args),
    Integrate(integrate::Args),
    Scan(scan::Args),
    Generate(generate::Args),
    Run(run::Args),
    Submit(submit::Args),
    Merge(merge::Args),
    Inspect(inspect::Args),
    Shower(shower::Args),
    Analyse(analyse::Args),
    Plot(plot::Args),
    Figures(figures::Args),
    Setup(setup::Args),
    Card(card::Args),
    Completions(completions::Args),
}

impl Cli {
    fn run(&self) -> Result<Output> {
        let common = &self.common;
        Watch::default().pool(common.threads.map_or(0, NonZeroUsize::get))?.install(|| match &self.command {
            Command::Check(args) => check::run(args, common),
            Command::Stress(args) => stress::run(args, common),
            Command::Closure(args) => closure::run(args, common),
            Command::Emissions(args) => emissions::run(args, common),
            Command::Judge(args) => judge::run(args, common),
            Command::Derive(args) => derive::run(args, common),
            Command::Dipole(args) => dipole::run(args),
            Command::Amplitude(args) => amplitude::run(args, common),
            Command::Integrate(args) => integrate::run(args, common),
            Command::Scan(args) => scan::run(args, common),
            Command::Generate(args) => generate::run(args, common),
            Command::Run(args) => run::run(args, common),
            Command::Submit(args) => submit::run(args, common),
            Command::Merge(args) => merge::run(args, common),
            Command::Inspect(args) => inspect::run(args, common),
            Command::Shower(args) => shower::run(args, common),
            Command::Analyse(args) => analyse::run(args, common),
            Command::Plot(args) => plot::run(args, common),
            Command::Figures(args) => figures::run(args, common),
            Command::Setup(args) => setup::run(args, common),
            Command::Card(args) => card::run(args, common),
            Command::Completions(args) => Ok(completions::run(args)),
        })
    }
}

/// Runs the command that the program's arguments name.
#[must_use]
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect()).into()
}

/// The same for these words, of which the first is the program's name. It gives the exit status.
#[doc(hidden)]
#[must_use]
pub fn main_with(words: Vec<OsString>) -> u8 {
    // Symbolica's process must have one thread, so it is served before the pool of threads is made.
    api::serve_proofs_if_asked(words.get(1).map(OsString::as_os_str));
    let mut cli = match Cli::try_parse_from(&words) {
        Ok(cli) => cli,
        Err(error) => return output::print_usage(&error, words.iter().any(|word| word == "--json")),
    };
    cli.common.arguments = words.into_iter().skip(1).collect();
    match cli.run().and_then(|output| output.print(cli.common.json)) {
        Ok(status) => status,
        Err(error) => output::print_error(&error, cli.common.json),
    }
}
