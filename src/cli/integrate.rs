//! `resomatch integrate`: a cross section and its histograms at fixed order.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use super::card::CardArgs;
use super::destination::{self, HISTOGRAMS};
use super::generate::warn;
use super::output::progress_bar;
use super::result_file::ResultFile;
use super::{Common, Output};
use crate::amplitude::StabilityCounts;
use crate::analysis::Asymmetry;
use crate::api::{self, Card, IntegralReport, IntegrateOptions, Order, Subtraction};
use crate::card::THRESHOLD_REGION;
use crate::error::Result;
use crate::integrate::{Contribution, Progress, Scale};
use crate::source::STANDARD_STREAM;
use crate::terms::LoopHealth;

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

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let Args { order, subtraction, precision, .. } = *args;
    let options = IntegrateOptions { subtraction, precision, seed: common.seed, ..IntegrateOptions::new(order) };
    options.check()?;
    let card = Card(args.card.load()?);
    let file = args.out.as_deref().map(|path| ResultFile::create(path, args.force)).transpose()?;
    let bar = progress_bar(BAR_STEPS.into());
    let integral = api::integrate_with_progress(&card, &options, |progress| show(&bar, progress))?;
    drop(bar);

    let report @ IntegralReport { not_finite, points, .. } = &integral.report;
    warn((*not_finite > 0).then(|| format!("{not_finite} of {points} points had no finite weight and count as 0")));
    file.map(|file| file.write(&integral.histograms.texts)).transpose()?;
    Ok(Output::new(report.text(), report).on_standard_error_if(args.out.as_deref() == Some(Path::new(STANDARD_STREAM))))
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

/// A line on the share of the cross section that lies near the threshold.
pub(super) fn near_threshold(share: f64) -> String {
    format!(
        "{:.1}% of it is within {THRESHOLD_REGION} GeV of the t tbar threshold, whose Coulomb effects fixed order lacks\n",
        100.0 * share
    )
}

pub(super) fn asymmetry(Asymmetry { observable, value, error }: &Asymmetry) -> String {
    format!("asymmetry of {:13} {value:+.4} +- {error:.4}\n", format!("{observable}:"))
}

impl IntegralReport {
    fn text(&self) -> String {
        let order = match self.subtraction {
            None => "LO",
            Some(Subtraction::Cs) => "NLO QCD with CS dipoles",
            Some(Subtraction::Shower) => "NLO QCD as S + H",
        };
        let mut text = format!("{} at {} GeV{}, {order}\n", self.process, self.sqrt_s, self.beams);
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
        text.extend(self.near_threshold.map(near_threshold).into_iter().chain(self.asymmetries.iter().map(asymmetry)));
        text
    }
}
