//! `resomatch closure`: the closure tests on their own, in either model and to any precision.

use std::path::PathBuf;

use serde_json::json;

use super::card::CardArgs;
use super::output::{progress_bar, summarise};
use super::{Common, ModelArgs, Output, destination};
use crate::campaign::check::{self, CLOSURE_PRECISION};
use crate::error::{Error, Result};
use crate::kinematics::ShowerModel;
use crate::report::plots;
use crate::verify::Closures;

/// Integrate each counterterm from the Born side and from the real side, and S + H for the dijet
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  resomatch closure --model paper --precision 1e-3\n  resomatch closure --preset ilc"
)]
pub(super) struct Args {
    #[command(flatten)]
    card: CardArgs,
    /// Folder that gets the figures, under figures/
    #[arg(long, value_name = "DIR", default_value = "resomatch-report", value_parser = destination::folder())]
    out: PathBuf,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    precision: PrecisionArgs,
}

#[derive(clap::Args)]
pub(super) struct PrecisionArgs {
    /// Relative error of each closure test of the full process; the time grows like its inverse square
    #[arg(long, default_value_t = CLOSURE_PRECISION, allow_hyphen_values = true)]
    precision: f64,
}

impl PrecisionArgs {
    pub(super) fn get(&self) -> Result<f64> {
        if (1e-5..=0.1).contains(&self.precision) {
            return Ok(self.precision);
        }
        Err(Error::Option { name: "precision", cause: format!("must be between 1e-5 and 0.1, not {}", self.precision) })
    }
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let mut card = args.card.load()?;
    if args.model.get() == ShowerModel::Paper {
        card.matching.model = ShowerModel::Paper;
    }
    let (precision, folder) = (args.precision.get()?, check::prepare(&args.out)?);
    let bar = progress_bar(1).with_message("closure");
    let closures = Closures::run(&card, precision, common.seed)?;
    check::save(&plots::closures(&closures), &folder, &common.provenance())?;
    drop(bar);
    Ok(summarise(&closures.checks(), true, &format!("Figures: {}", folder.display()), json!(closures)))
}
