//! `resomatch plot`: files of histograms to figures.

use std::io::{self, Write as _};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde_json::json;

use super::{Common, Output, destination};
use crate::campaign::figures::{Comparison, Input};
use crate::error::{Error, Result};
use crate::report::page::gallery;

/// Draw files of histograms over one another, with their ratios to the first
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch plot nlo.json partons.json --label NLO --label 'NLO + shower' --out plots")]
pub(super) struct Args {
    /// JSON files from `integrate`, `shower`, `analyse`, `run` or `merge`
    #[arg(required = true, value_name = "FILE.json")]
    files: Vec<PathBuf>,
    /// Folder that gets a figure for each observable, and index.html with all of them
    #[arg(long, value_name = "DIR", default_value = "resomatch-plots", value_parser = destination::folder())]
    out: PathBuf,
    /// The name of a curve, once for each file and in their order [default: the file's name]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    label: Vec<String>,
    /// Written above each figure
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    title: String,
    /// Draw only this observable; may be repeated [default: all that the files share]
    #[arg(long, value_name = "NAME")]
    observable: Vec<String>,
    /// Join every N bins into one
    #[arg(long, value_name = "N", default_value = "1")]
    rebin: NonZeroUsize,
    /// Replace output files that exist
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let inputs = Input::read_all(&args.files, &args.label)?;
    let comparison =
        Comparison { inputs: &inputs, title: &args.title, observables: &args.observable, rebin: args.rebin };
    let (figures, warnings) = comparison.figures()?;
    if let Some(file) = gallery::files(&figures, &args.out).iter().find(|file| !args.force && file.exists()) {
        let cause = format!("{} exists; choose another folder, or give --force to replace it", file.display());
        return Err(Error::Option { name: "out", cause });
    }
    let title = if args.title.is_empty() { "Histograms" } else { &args.title };
    let page = gallery::save(title, &figures, &args.out, &common.provenance())?.display().to_string();
    for warning in &warnings {
        // A closed standard error is no reason to stop.
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
    let names: Vec<_> = figures.iter().map(|figure| figure.name.as_str()).collect();
    let text = format!("Drawn: {}\nFigures: {page}", names.join(", "));
    Ok(Output::new(text, &json!({ "figures": names, "page": page, "warnings": warnings })))
}
