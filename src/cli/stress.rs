//! `resomatch stress`: the engine or a user's formulas in f64 against higher precision, into the limits.

use std::path::PathBuf;

use serde_json::json;

use super::output::{progress_bar, summarise};
use super::{Common, Output, destination};
use crate::api::Claims;
use crate::campaign::check;
use crate::error::Result;
use crate::report::plots;
use crate::verify::Precision;
use crate::verify::stress::formula::Stressed;

/// Follow your formulas, or the engine and the full process, into the soft and collinear limits, in f64 and in higher precision
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  resomatch stress --out report\n  resomatch stress my-formulas.toml")]
pub(super) struct Args {
    /// Claim files with [[stress]] or [[map]] tables [default: the engine]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Folder that gets the figures, under figures/
    #[arg(long, value_name = "DIR", default_value = "resomatch-report", value_parser = destination::folder())]
    out: PathBuf,
}

fn run_files(args: &Args, common: &Common) -> Result<Output> {
    let (formulas, folder) = (Claims::load(&args.files)?.stressed()?, check::prepare(&args.out)?);
    check::save(&plots::formulas(&formulas), &folder, &common.provenance())?;
    let checks: Vec<_> = formulas.iter().filter_map(Stressed::check).collect();
    let unjudged = formulas.iter().filter(|formula| formula.digits.is_none());
    let lines: Vec<_> = unjudged.map(|formula| format!("{}: {}\n", formula.id, formula.summary())).collect();
    Ok(summarise(
        &checks,
        true,
        &format!("{}Figures: {}", lines.concat(), folder.display()),
        json!({ "formulas": formulas }),
    ))
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    if !args.files.is_empty() {
        return run_files(args, common);
    }
    let folder = check::prepare(&args.out)?;
    let bar = progress_bar(1).with_message("precision");
    let precision = Precision::run(common.seed)?;
    check::save(&plots::precision(&precision), &folder, &common.provenance())?;
    drop(bar);
    Ok(summarise(&precision.checks(), true, &format!("Figures: {}", folder.display()), json!(precision)))
}
