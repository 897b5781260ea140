//! `resomatch shower`: an event file through Pythia, to histograms and HepMC3.

use std::num::NonZeroU64;
use std::path::PathBuf;

use serde_json::json;

use super::analyse::{AnalysisArgs, finish};
use super::destination;
use super::generate::{count, warn};
use super::output::progress_bar;
use super::setup::SetupArgs;
use super::{Common, Output};
use crate::api::{Level, ShowerOptions};
use crate::error::Result;
use crate::format::Format;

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
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    events: Option<NonZeroU64>,
    /// Add a setting that leaves the matching intact, as in --pythia 'StringZ:aLund = 0.7'; may be repeated
    #[arg(long, value_name = "SETTING")]
    pythia: Vec<String>,
    /// Write the showered events here as HepMC3, compressed if the name ends in .gz; a pipe, or - for standard output
    #[arg(long, value_name = "FILE", value_parser = destination::file(&[Format::HepMc]))]
    hepmc: Option<PathBuf>,
    /// Do not shower: write the settings here, to run Pythia yourself
    #[arg(long, value_name = "FILE.cmnd", conflicts_with_all = ["events", "hepmc", "out", "yoda", "setup"])]
    #[arg(value_parser = destination::file(&[Format::PythiaSettings]))]
    cmnd: Option<PathBuf>,
    #[command(flatten)]
    analysis: AnalysisArgs,
    #[command(flatten)]
    setup: SetupArgs,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let options = ShowerOptions {
        level: args.level,
        events: args.events.map(NonZeroU64::get),
        pythia: args.pythia.clone(),
        seed: common.seed,
        analyse: args.analysis.options(),
        ..ShowerOptions::default()
    };
    let shower = options.open(&args.file)?;
    let mut files = args.analysis.output_files(&args.file);
    if let Some(draft) = files.optional(args.cmnd.as_deref())? {
        let (name, settings) = (draft.path().display().to_string(), shower.settings.lines());
        let unchecked = shower.settings.try_users_settings()?;
        let (text, mut warnings) = shower.command_file()?;
        warnings.extend(unchecked);
        warn(&warnings);
        draft.publish_text(&text)?;
        let json = json!({ "cmnd": name, "settings": settings, "warnings": warnings });
        let output = Output::new(format!("Pythia's settings are in {name}"), &json);
        return Ok(output.on_standard_error_if(files.take_standard_output()));
    }
    let (histograms, hepmc) = (args.analysis.histogram_files(&mut files)?, files.optional(args.hepmc.as_deref())?);
    args.setup.install()?;
    let bar = progress_bar(1);
    let measurement = options.run(shower, hepmc, |done, expected| {
        bar.set_length(expected);
        bar.set_position(done);
        bar.set_message(format!("{done} events"));
    })?;
    drop(bar);
    Ok(finish(histograms, &measurement)?.on_standard_error_if(files.take_standard_output()))
}
