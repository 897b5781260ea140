//! `resomatch scan`: the cross section over the collision energy, as a table and a figure.

use std::fmt::Write as _;
use std::path::PathBuf;

use serde::Serialize;

use super::card::CardArgs;
use super::generate::warn;
use super::integrate::with_error;
use super::output::progress_bar;
use super::{Common, Output, destination};
use crate::api::{Card, MOST_ENERGIES, Order, ScanOptions, ScanPoint, scan_with_progress};
use crate::campaign::check;
use crate::card::{self, THRESHOLD_REGION};
use crate::error::Result;
use crate::report::plots::{self, ScanCurve};

/// Compute the cross section at many energies, and draw it
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch scan --preset fcc-ee --set cuts=none --energies 330:370:5,380,400")]
pub(super) struct Args {
    #[command(flatten)]
    card: CardArgs,
    /// In GeV: numbers, or ranges as FIRST:LAST:STEP, with commas between them
    #[arg(long, required = true, value_delimiter = ',', value_parser = energies, allow_negative_numbers = true)]
    energies: Vec<Energies>,
    /// Only this order [default: both]
    #[arg(long)]
    order: Option<Order>,
    /// Add the curves without ISR and beam spread
    #[arg(long)]
    bare: bool,
    /// The relative error of each cross section
    #[arg(long, default_value_t = 1e-2, allow_negative_numbers = true)]
    precision: f64,
    /// Folder that gets the figure and its numbers, under figures/
    #[arg(long, value_name = "DIR", default_value = "resomatch-scan", value_parser = destination::folder())]
    out: PathBuf,
}

#[derive(Clone)]
struct Energies(Vec<f64>);

fn energies(text: &str) -> Result<Energies, String> {
    let numbers = text.split(':').map(|part| part.trim().parse().ok().filter(|x: &f64| x.is_finite() && *x > 0.0));
    match numbers.collect::<Option<Vec<_>>>().as_deref() {
        Some(&[energy]) => Ok(Energies(vec![energy])),
        Some(&[first, last, step]) if first <= last && (last - first) / step < MOST_ENERGIES as f64 => {
            // Rounded, so that steps of 0.1 give the numbers that a user would type.
            let all = (0..=MOST_ENERGIES).map(|index| ((first + index as f64 * step) * 1e9).round() / 1e9);
            Ok(Energies(all.take_while(|&energy| energy <= last).collect()))
        }
        _ => Err(format!(
            "must be a positive number, or FIRST:LAST:STEP with at most {MOST_ENERGIES} steps, as in 340:370:5"
        )),
    }
}

#[derive(Serialize)]
struct Curve {
    order: &'static str,
    /// Whether it leaves out the card's ISR and spread.
    bare: bool,
    points: Vec<ScanPoint>,
}

#[derive(Serialize)]
struct Report<'a> {
    process: String,
    curves: &'a [Curve],
    figure: String,
    card: &'a card::Card,
}

impl Curve {
    fn label(&self) -> String {
        format!("{}{}", self.order.to_uppercase(), if self.bare { ", no ISR or spread" } else { "" })
    }

    fn drawn(&self) -> ScanCurve {
        let points = self.points.iter().map(|point| ([point.sqrt_s, point.sigma_fb, point.error_fb], point.scales_fb));
        ScanCurve { label: self.label(), is_nlo: self.order == "nlo", is_bare: self.bare, points: points.collect() }
    }
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let card = Card(args.card.load()?);
    let mut energies: Vec<_> = args.energies.iter().flat_map(|range| range.0.clone()).collect();
    energies.sort_by(f64::total_cmp);
    energies.dedup();
    let options =
        |order| ScanOptions { precision: args.precision, seed: common.seed, ..ScanOptions::new(&energies, order) };
    options(Order::Lo).cards(&card)?;
    let is_near = |[from, to]: [f64; 2]| energies.iter().any(|energy| (from..=to).contains(energy));
    warn(card.0.threshold_region().is_some_and(is_near).then(|| {
        format!("within {THRESHOLD_REGION} GeV of the t tbar threshold, fixed order lacks the Coulomb effects, which are large")
    }));

    let has_quarks = card.0.content().classes().any(|class| class.quarks() > 0);
    let orders =
        args.order.map_or(if has_quarks { vec![Order::Lo, Order::Nlo] } else { vec![Order::Lo] }, |only| vec![only]);
    let mut cards = vec![(false, card.clone())];
    if args.bare && card.0.beams().vary() {
        cards.push((true, card.to_builder().isr(false).beam_spread(0.0).build()?));
    }
    let (folder, bar) =
        (check::prepare(&args.out)?, progress_bar((cards.len() * orders.len() * energies.len()) as u64));
    let (mut curves, mut text) = (Vec::new(), format!("{}{}\n", card.0.process, card.0.beam_remarks()));
    for ((bare, card), &order) in cards.iter().flat_map(|card| orders.iter().map(move |order| (card, order))) {
        let points = scan_with_progress(card, &options(order), |energy| {
            bar.set_message(format!("{energy} GeV"));
            bar.inc(1);
        })?;
        let curve = Curve { order: order.of_engine().name(), bare: *bare, points };
        let _ = writeln!(text, "{}", curve.label());
        for point in &curve.points {
            let near = point.near_threshold.map(|share| format!("  {:5.1}% near the threshold", 100.0 * share));
            let sigma = with_error(point.sigma_fb, point.error_fb);
            let _ = writeln!(text, "  {:7} GeV  {sigma:>24}{}", point.sqrt_s, near.unwrap_or_default());
        }
        curves.push(curve);
    }
    drop(bar);
    plots::scan(&card.0, &curves.iter().map(Curve::drawn).collect::<Vec<_>>()).save(&folder, &common.provenance())?;
    let figure = folder.join("scan.png").display().to_string();
    let _ = writeln!(text, "Figure: {figure}");
    Ok(Output::new(text, &Report { process: card.process(), curves: &curves, figure, card: &card.0 }))
}
