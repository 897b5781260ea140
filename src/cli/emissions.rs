//! `resomatch emissions`: the counterterms against the emissions of the running Pythia.

use std::path::PathBuf;

use serde_json::json;

use super::card::CardArgs;
use super::generate::count;
use super::output::{progress_bar, summarise};
use super::setup::SetupArgs;
use super::{Common, Output, destination};
use crate::campaign::check;
use crate::error::Result;
use crate::report::plots;
use crate::shower::{Extra, Python};
use crate::verify::shower::{EVENTS, FEWEST_EVENTS, Study};

/// Record Pythia's first emissions, and compare them with the counterterms for every dipole end
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  resomatch emissions --shower-events 100000 --out report\n  resomatch emissions --set shower.preset=detector"
)]
pub(super) struct Args {
    #[command(flatten)]
    card: CardArgs,
    /// Add a setting for Pythia, as for `shower`; may be repeated
    #[arg(long = "pythia", value_name = "SETTING")]
    extras: Vec<String>,
    /// Folder that gets the figures, under figures/
    #[arg(long, value_name = "DIR", default_value = "resomatch-report", value_parser = destination::folder())]
    out: PathBuf,
    #[command(flatten)]
    pythia: PythiaArgs,
}

#[derive(clap::Args)]
pub(super) struct PythiaArgs {
    /// Born events whose emissions Pythia records; each has about 30
    #[arg(long, value_name = "N", default_value_t = EVENTS)]
    #[arg(value_parser = sample_size, allow_negative_numbers = true)]
    pub(super) shower_events: usize,
    #[command(flatten)]
    pub(super) setup: SetupArgs,
}

fn sample_size(text: &str) -> Result<usize, String> {
    let events =
        Some(count(text)?.get()).filter(|&events| events >= FEWEST_EVENTS).and_then(|events| events.try_into().ok());
    events.ok_or_else(|| format!("must be at least {FEWEST_EVENTS}"))
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let (card, extras) = (args.card.load()?, Extra::parse_all(&args.extras)?);
    args.pythia.setup.install()?;
    let python = Python::find()?;
    let folder = check::prepare(&args.out)?;
    let bar = progress_bar(1).with_message("Pythia's first emissions");
    let study = Study::run(&python, &card, extras, args.pythia.shower_events, common.seed)?;
    check::save(&plots::shower(&study), &folder, &common.provenance())?;
    drop(bar);
    Ok(summarise(&study.checks(), true, &format!("Figures: {}", folder.display()), json!(study)))
}
