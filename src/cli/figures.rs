//! `resomatch figures`: the figures of the paper's section 4, from events of our own.

use std::num::NonZeroU64;
use std::path::PathBuf;

use serde_json::json;

use super::generate::{count, show};
use super::output::progress_bar;
use super::setup::SetupArgs;
use super::{Common, Output, destination};
use crate::campaign::figures::{self, NotDrawn, Numbers, PaperSample};
use crate::error::Result;

/// Generate and shower twelve samples, and draw the paper's figures beside those of the default events
///
/// If it is interrupted, the same command goes on where it stopped. In a finished folder it only draws again.
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch figures --events 1e5 --out paper-figures --setup")]
pub(super) struct Args {
    /// Folder that gets a run folder for each sample, and figures/, whose files are replaced
    #[arg(long, value_name = "DIR", default_value = "resomatch-figures", value_parser = destination::folder())]
    out: PathBuf,
    /// The number of events in each sample, such as 5000 or 1e6
    #[arg(long, value_name = "N", default_value = "100000", value_parser = count, allow_negative_numbers = true)]
    events: NonZeroU64,
    /// Make only this sample, besides the baseline; may be repeated [default: all]
    #[arg(long, value_name = "NAME", value_parser = PaperSample::ALL.map(PaperSample::name))]
    only: Vec<String>,
    /// Generate nothing: draw what the finished samples allow
    #[arg(long, conflicts_with_all = ["events", "only", "setup"])]
    draw_only: bool,
    #[command(flatten)]
    setup: SetupArgs,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    if !args.draw_only {
        args.setup.install()?;
        let is_wanted = |sample: &PaperSample| {
            args.only.is_empty()
                || *sample == PaperSample::Baseline
                || args.only.iter().any(|name| name == sample.name())
        };
        let samples: Vec<_> = PaperSample::ALL.into_iter().filter(is_wanted).collect();
        let bar = progress_bar(1);
        figures::generate(&args.out, &samples, args.events.get(), common.seed, &mut |sample, progress| {
            show(&bar, progress);
            bar.set_message(format!("{}: {}", sample.name(), progress.stage));
        })?;
    }
    let (drawn, page) = figures::draw(&args.out, &common.provenance())?;
    let mut lines = drawn.numbers.table();
    lines.extend(drawn.merged.iter().flat_map(Numbers::table));
    lines.extend(drawn.not_drawn.iter().map(|NotDrawn { figure, reason }| format!("not drawn: {figure}: {reason}")));
    lines.push(format!("Figures: {}", page.display()));
    let mut json = json!(drawn);
    json["merged"] = json!(drawn.merged);
    json["page"] = page.display().to_string().into();
    Ok(Output::new(lines.join("\n"), &json))
}
