//! `resomatch judge`: the showered NLO events of a card against LO events with Pythia's own corrections.

use std::path::PathBuf;

use serde_json::json;

use super::card::CardArgs;
use super::generate::count;
use super::output::{progress_bar, summarise};
use super::setup::SetupArgs;
use super::{Common, Output, destination};
use crate::campaign::check::{self, JUDGE_EVENTS};
use crate::error::Result;
use crate::shower::Python;
use crate::verify::judge::{FEWEST_EVENTS, Trial};

/// Compare showered jet rates and mass peaks with LO events that have Pythia's own matrix-element corrections
#[derive(clap::Args)]
#[command(after_help = "Example:\n  resomatch judge --set matching.cutoff=1 --events 2e5")]
pub(super) struct Args {
    #[command(flatten)]
    card: CardArgs,
    /// Events in each of the two samples
    #[arg(long, value_name = "N", default_value_t = JUDGE_EVENTS, value_parser = sample_size)]
    #[arg(allow_negative_numbers = true)]
    events: u64,
    /// Folder that gets the figure, under figures/
    #[arg(long, value_name = "DIR", default_value = "resomatch-report", value_parser = destination::folder())]
    out: PathBuf,
    #[command(flatten)]
    setup: SetupArgs,
}

pub(super) fn sample_size(text: &str) -> Result<u64, String> {
    let events = count(text).ok().map(u64::from).filter(|&events| events >= FEWEST_EVENTS);
    events.ok_or_else(|| format!("must be a whole number of at least {FEWEST_EVENTS}, such as 1e5"))
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let card = &args.card.load()?;
    args.setup.install()?;
    let (python, figures) = (Python::find()?, check::prepare(&args.out)?);
    let bar = progress_bar(1).with_message("the judge");
    let trial = Trial {
        card,
        events: args.events,
        seed: common.seed,
        with_control: false,
        with_positive: false,
        folder: &args.out,
    };
    let judgement = trial.run(&python)?;
    judgement.figure("judge").save(&figures, &common.provenance())?;
    drop(bar);
    let last_line = format!("Figure: {}", figures.join("judge.png").display());
    Ok(summarise(&judgement.checks(&card.process.to_string()), true, &last_line, json!(judgement)))
}
