//! `resomatch integrate`: a cross section and its histograms at fixed order.

use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use indicatif::ProgressBar;
use serde::Serialize;

use super::card::CardArgs;
use super::destination::{self, HISTOGRAMS};
use super::output::progress_bar;
use super::result_file::ResultFile;
use super::{Common, Output};
use crate::amplitude::StabilityCounts;
use crate::analysis::Histograms;
use crate::api::check_precision;
use crate::campaign::record::Texts;
use crate::card::Card;
use crate::error::{Error, Result};
use crate::integrate::{self, Contribution, Progress, Request, Scale};
use crate::source::STANDARD_STREAM;
use crate::terms::{self, LoopHealth};
use crate::version::{BUILD, PROGRAM};

const BAR_STEPS: u32 = 1000;

/// Compute a cross section and its histograms at fixed order
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch integrate --order nlo --set sqrt_s=500 --out nlo.json")]
pub(super) struct Args {
    #[command(flatten)]
    card: CardArgs,
    /// The order in the strong coupling
    #[arg(long)]
    order: Order,
    /// What makes the real term of NLO finite; the result does not depend on it [default: cs]
    #[arg(long)]
    subtraction: Option<Subtraction>,
    /// Stop at this relative error of the cross section
    #[arg(long, default_value_t = 1e-3, allow_negative_numbers = true)]
    precision: f64,
    /// Write the histograms here, with the result and the card; a file of that name is kept as FILE.json.~1~
    #[arg(long, value_name = "FILE.json", value_parser = destination::file(HISTOGRAMS))]
    out: Option<PathBuf>,
    /// Replace the file if it exists, and keep no copy
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Order {
    Lo,
    Nlo,
}

#[derive(Clone, Copy, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Subtraction {
    /// Catani-Seymour dipoles, Eq. (2.1) of the paper
    Cs,
    /// S + H, with the shower's counterterms cut on Born momenta
    Shower,
}

#[derive(Serialize)]
struct Report {
    process: String,
    sqrt_s: f64,
    order: Order,
    #[serde(skip_serializing_if = "Option::is_none")]
    subtraction: Option<Subtraction>,
    sigma_fb: f64,
    error_fb: f64,
    scales: [Scale; 3],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    contributions: Vec<Contribution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    one_loop: Option<LoopHealth>,
    points: u64,
    not_finite: u64,
    seed: u64,
}

/// What `--out` holds: a file of histograms that tells how it was made.
#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    histograms: &'a Histograms,
    program: &'static str,
    build: &'static str,
    result: &'a Report,
    card: &'a Card,
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    check_precision(args.precision).map_err(|cause| Error::Option { name: "precision", cause })?;
    let subtraction = match (args.order, args.subtraction) {
        (Order::Lo, None) => None,
        (Order::Lo, Some(_)) => return Err(Error::Option { name: "subtraction", cause: "needs `--order nlo`".into() }),
        (Order::Nlo, given) => Some(given.unwrap_or(Subtraction::Cs)),
    };
    let card = args.card.load()?;
    let file = args.out.as_deref().map(|path| ResultFile::create(path, args.force)).transpose()?;

    let request = Request { precision: args.precision, seed: common.seed };
    let bar = progress_bar(BAR_STEPS.into());
    let progress = |progress| show(&bar, progress);
    let nlo = |subtraction| integrate::next_to_leading_order(&card, subtraction, request, progress);
    let outcome = match subtraction {
        None => integrate::leading_order(&card, request, progress),
        Some(Subtraction::Cs) => nlo(terms::Subtraction::Cs),
        Some(Subtraction::Shower) => nlo(terms::Subtraction::Shower),
    }?;
    drop(bar);

    let report = Report {
        process: card.process.to_string(),
        sqrt_s: card.sqrt_s,
        order: args.order,
        subtraction,
        sigma_fb: outcome.total.value,
        error_fb: outcome.total.error,
        scales: outcome.scales,
        contributions: outcome.contributions,
        one_loop: outcome.one_loop,
        points: outcome.total.points,
        not_finite: outcome.total.not_finite,
        seed: common.seed,
    };
    if report.not_finite > 0 {
        let Report { not_finite, points, .. } = report;
        // A closed standard error is no reason to stop.
        let _ = writeln!(io::stderr(), "warning: {not_finite} of {points} points had no finite weight and count as 0");
    }
    if let Some(file) = file {
        let histograms = &outcome.histograms;
        let record = Record { histograms, program: PROGRAM, build: BUILD, result: &report, card: &card };
        file.write(&Texts { json: format!("{}\n", serde_json::json!(record)), yoda: histograms.to_yoda() })?;
    }
    Ok(Output::new(report.text(), &report)
        .on_standard_error_if(args.out.as_deref() == Some(Path::new(STANDARD_STREAM))))
}

fn show(bar: &ProgressBar, progress: Progress) {
    let (share, message) = match progress {
        Progress::WarmUp(share) => (share, "warm-up".to_owned()),
        Progress::Production(sum, share) => (share, with_error(sum.value, sum.error)),
    };
    let steps = (0..BAR_STEPS).take_while(|&step| f64::from(step) < share * f64::from(BAR_STEPS));
    bar.set_position(steps.count() as u64);
    bar.set_message(message);
}

/// A cross section, down to the second digit of its error.
pub(super) fn with_error(value: f64, error: f64) -> String {
    const MOST_DECIMALS: u8 = 9;
    match (0..=MOST_DECIMALS).find(|&decimals| error * 10f64.powi(decimals.into()) >= 10.0).map(usize::from) {
        Some(decimals) => format!("{value:.decimals$} +- {error:.decimals$} fb"),
        None => format!("{value:.6e} +- {error:.1e} fb"),
    }
}

impl Report {
    fn text(&self) -> String {
        let order = match self.subtraction {
            None => "LO",
            Some(Subtraction::Cs) => "NLO QCD with CS dipoles",
            Some(Subtraction::Shower) => "NLO QCD as S + H",
        };
        let mut text = format!("{} at {} GeV, {order}\n", self.process, self.sqrt_s);
        let _ = writeln!(text, "sigma = {} from {} points", with_error(self.sigma_fb, self.error_fb), self.points);
        for Contribution { name, sigma_fb, error_fb, .. } in &self.contributions {
            let _ = writeln!(text, "  {:18} {}", name.replace('_', " "), with_error(*sigma_fb, *error_fb));
        }
        if let Some(LoopHealth { points: StabilityCounts { stable, rescued, unstable }, largest_pole }) = self.one_loop
        {
            let [central, half, double] = self.scales;
            let change = |scale: Scale| {
                format!("{:+.2}% at {} GeV", 100.0 * (scale.sigma_fb / central.sigma_fb - 1.0), scale.mu_r)
            };
            let _ = writeln!(text, "mu_r = {} GeV; {}, {}", central.mu_r, change(half), change(double));
            let _ = writeln!(
                text,
                "one loop: {stable} stable, {rescued} rescued, {unstable} unstable; poles cancel to {largest_pole:.0e}"
            );
        }
        text
    }
}
