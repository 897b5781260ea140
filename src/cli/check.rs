//! `resomatch check`: the main job.

use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::json;

use super::closure::PrecisionArgs;
use super::derive::ProofArgs;
use super::emissions::PythiaArgs;
use super::generate::count;
use super::output::{progress_bar, summarise};
use super::{Common, Output};
use crate::error::Result;
use crate::run::check::matched::{FEWEST_MATCHED_EVENTS, MATCHED_EVENTS};
use crate::run::check::{self, Request, STAGES};

/// Run every check, draw the figures, and write the report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  resomatch check --out report")]
pub(super) struct Args {
    /// Folder for report.html and figures/; those of an earlier run are replaced
    #[arg(long, value_name = "DIR", default_value = "resomatch-report")]
    out: PathBuf,
    #[command(flatten)]
    proofs: ProofArgs,
    #[command(flatten)]
    precision: PrecisionArgs,
    #[command(flatten)]
    pythia: PythiaArgs,
    /// Events in each of the five showered samples for alpha and the cut-off; 0 leaves these checks out
    #[arg(long, value_name = "N", default_value_t = MATCHED_EVENTS, value_parser = matched_events)]
    #[arg(allow_negative_numbers = true)]
    matched_events: u64,
}

fn matched_events(text: &str) -> Result<u64, String> {
    let events = count(text).ok().map(u64::from).filter(|&events| events >= FEWEST_MATCHED_EVENTS);
    let refusal = || format!("must be 0, or a whole number of at least {FEWEST_MATCHED_EVENTS}, such as 1e5");
    events.or((text == "0").then_some(0)).ok_or_else(refusal)
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let request = Request {
        folder: &args.out,
        proofs: args.proofs.choice(),
        precision: args.precision.get()?,
        shower_events: args.pythia.shower_events,
        matched_events: args.matched_events,
        provenance: common.provenance(),
    };
    if let Err(error) = args.pythia.setup.install() {
        // The other checks need no Pythia, and the report shows these as not run.
        let _ = writeln!(io::stderr(), "warning: {error}");
    }
    let bar = progress_bar(STAGES);
    let (checks, report) = check::run(&request, |stage| {
        bar.inc(1);
        bar.set_message(stage);
    })?;
    let report = report.display().to_string();
    Ok(summarise(&checks, false, &format!("Report: {report}"), json!({ "report": report })))
}
