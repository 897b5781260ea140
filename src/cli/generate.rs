//! `resomatch generate`: unweighted events in a Les Houches file.

use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::ValueEnum;
use indicatif::ProgressBar;
use serde::Serialize;

use super::card::CardArgs;
use super::destination::{self, OutputFiles};
use super::output::{in_flags, progress_bar};
use super::{Common, Output, inspect, integrate};
use crate::api::{Card, GenerateOptions, Generator, Maximum, Order, Sample};
use crate::campaign::folder::Progress;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::generate::Counts;

const BAR_STEPS: u32 = 1000;
const DEFAULT_QUANTILE: f64 = 0.999;
/// The user is told if overweight events carry more than this share of the cross section.
const OVERWEIGHT_WARNING: f64 = 0.01;

/// Write unweighted events to a Les Houches file
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch generate --events 100000 --out events.lhe.gz")]
pub(super) struct Args {
    #[command(flatten)]
    card: CardArgs,
    /// The number of events, such as 5000 or 1e6
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    events: NonZeroU64,
    /// The event file, compressed if its name ends in .gz; a pipe, or - for standard output
    #[arg(long, value_name = "FILE.lhe[.gz]", value_parser = destination::file(&[Format::Lhe]))]
    out: PathBuf,
    #[command(flatten)]
    generation: EventArgs,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

/// How events are made, for every command that makes them.
#[derive(clap::Args)]
pub(super) struct EventArgs {
    /// The order in the strong coupling
    #[arg(long, default_value = "nlo")]
    order: Order,
    /// Which events to write at NLO
    #[arg(long, default_value = "all")]
    sample: Sample,
    /// How to estimate the maximum weight
    #[arg(long, default_value = "share")]
    maximum: Rule,
    /// The probability of `--maximum quantile` [default: 0.999]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    quantile: Option<f64>,
    /// The relative error of the weights' normalisation [default: from 1e-2 to 1e-3, as suits N]
    #[arg(long, allow_negative_numbers = true)]
    precision: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rule {
    /// So that overweight events carry under 1% of the cross section
    Share,
    /// The median of the largest weights of batches, as in the paper
    Median,
    /// The geometric mean of a quantile of batches, the paper's other way
    Quantile,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    file: inspect::Report<'a>,
    points: u64,
    loop_points: u64,
    not_finite: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    near_threshold: Option<f64>,
}

pub(super) fn count(text: &str) -> Result<NonZeroU64, String> {
    let whole = text.parse::<f64>().ok().and_then(|number| number.to_string().parse().ok());
    whole.ok_or_else(|| "must be a whole number of at least 1, such as 5000 or 1e6".into())
}

impl EventArgs {
    pub(super) fn options(&self, events: NonZeroU64, seed: u64) -> Result<GenerateOptions> {
        let maximum = match (self.maximum, self.quantile) {
            (Rule::Share, None) => Maximum::Share,
            (Rule::Median, None) => Maximum::Median,
            (Rule::Quantile, given) => Maximum::Quantile(given.unwrap_or(DEFAULT_QUANTILE)),
            (_, Some(_)) => return Err(Error::Option { name: "quantile", cause: "needs `--maximum quantile`".into() }),
        };
        let Self { order, sample, precision, .. } = *self;
        Ok(GenerateOptions { events: events.get(), order, sample, maximum, precision, seed })
    }
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let (options, card) = (args.generation.options(args.events, common.seed)?, args.card.load()?);
    warn(card.check_showerable().err());
    let mut files = OutputFiles::new(&[], args.force);
    let file = files.draft(&args.out)?;
    let bar = progress_bar(1);
    let generator = Generator::with_progress(&Card(card), &options, &mut |now| show(&bar, now.into()))?;
    let outcome = generator.0.write(file, &mut |now| show(&bar, now.into()))?;
    drop(bar);

    let Counts { points, loops, not_finite } = outcome.counts;
    warn_of_weights(points, not_finite, outcome.summary.overweight.map_or(0.0, |over| over.share));
    let file = inspect::Report::new(&args.out, &outcome.header, outcome.summary);
    let mut text = format!("{}  {:<17} {points}, of which {loops} with the loop", file.text(), "points");
    let near_threshold = outcome.near_threshold;
    text.extend(near_threshold.map(|share| format!("\n  {:<17} {}", "threshold", integrate::near_threshold(share))));
    Ok(Output::new(text, &Report { file, points, loop_points: loops, not_finite, near_threshold })
        .on_standard_error_if(files.take_standard_output()))
}

pub(super) fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    for warning in warnings {
        // A closed standard error is no reason to stop.
        let _ = writeln!(io::stderr(), "warning: {}", in_flags(&warning));
    }
}

pub(super) fn warn_of_weights(points: u64, not_finite: u64, overweight_share: f64) {
    warn((not_finite > 0).then(|| format!("{not_finite} of {points} points had no finite weight and count as 0")));
    let (is_large, share) = (overweight_share > OVERWEIGHT_WARNING, 100.0 * overweight_share);
    warn(is_large.then(|| format!("overweight events carry {share:.1}% of the cross section; use the weights")));
}

pub(super) fn show(bar: &ProgressBar, Progress { stage, share }: Progress) {
    bar.set_length(BAR_STEPS.into());
    let steps = (0..BAR_STEPS).take_while(|&step| f64::from(step) < share * f64::from(BAR_STEPS));
    bar.set_position(steps.count() as u64);
    bar.set_message(stage);
}
