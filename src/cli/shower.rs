//! `resomatch shower`: an event file through Pythia, to histograms and HepMC3.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde_json::json;

use super::analyse::AnalysisArgs;
use super::generate::warn;
use super::output::progress_bar;
use super::setup::SetupArgs;
use super::{Common, Output};
use crate::error::Result;
use crate::run::shower::Shower;
use crate::shower::{Extra, Level, Python};

/// Shower an event file with Pythia 8.315, apply cuts, and fill histograms
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch shower events.lhe.gz --level hadrons --out hadrons.json --setup")]
pub(super) struct Args {
    /// An LHE file from `generate`, plain or gzip; its header fixes Pythia's settings
    file: PathBuf,
    /// How far Pythia takes the events [default: partons; hadrons with the detector preset]
    #[arg(long)]
    level: Option<Level>,
    /// Shower only the first N events
    #[arg(long, value_name = "N")]
    events: Option<NonZeroUsize>,
    /// Add a setting that leaves the matching intact, as in --pythia 'StringZ:aLund = 0.7'; may be repeated
    #[arg(long, value_name = "SETTING")]
    pythia: Vec<String>,
    /// Write the showered events here as HepMC3, compressed if the name ends in .gz
    #[arg(long, value_name = "FILE")]
    hepmc: Option<PathBuf>,
    /// Do not shower: write the settings here, to run Pythia yourself
    #[arg(long, value_name = "FILE.cmnd", conflicts_with_all = ["events", "hepmc", "out", "yoda", "setup"])]
    cmnd: Option<PathBuf>,
    #[command(flatten)]
    analysis: AnalysisArgs,
    #[command(flatten)]
    setup: SetupArgs,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let extras = args.pythia.iter().map(|line| Extra::parse(line)).collect::<Result<_>>()?;
    let shower = Shower::open(&args.file, args.analysis.selection(), args.level, extras, common.seed)?;
    if let Some(draft) = args.analysis.draft(args.cmnd.as_deref(), &args.file)? {
        let name = draft.path().display().to_string();
        let (text, warnings) = shower.command_file();
        warn(&warnings);
        draft.publish_text(&text)?;
        let json = json!({ "cmnd": name, "settings": shower.settings.lines(), "warnings": warnings });
        return Ok(Output::new(format!("Pythia's settings are in {name}"), &json));
    }
    let (files, hepmc) = (args.analysis.files(&args.file)?, args.analysis.draft(args.hepmc.as_deref(), &args.file)?);
    args.setup.install()?;
    let python = Python::find()?;

    let limit = args.events.map(NonZeroUsize::get);
    let bar = progress_bar(shower.expected_events(limit));
    let outcome = shower.run(&python, limit, hepmc, |done| {
        bar.set_position(done);
        bar.set_message(format!("{done} events"));
    })?;
    drop(bar);
    files.finish(&outcome)
}
