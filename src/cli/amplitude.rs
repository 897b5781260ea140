//! `resomatch amplitude`: squared matrix elements at the points of a file.

use std::fmt::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::card::CardArgs;
use super::{Common, Output};
use crate::amplitude::points::{Point, PointFile};
use crate::amplitude::{Born, OneLoop, RealEmission, Stability, StabilityCounts, Virtual};
use crate::api::LOOP_TOLERANCE;
use crate::error::{Error, Result};
use crate::model::{Parameters, Process};
use crate::source::Source;

/// About 100,000 points.
const MAX_MEBIBYTES: u64 = 64;

/// Evaluate squared matrix elements at the points of a file
///
/// They are averaged over the helicities of the beams and summed over all else. The file sets the process, its
/// momenta set the energy, and the card sets masses, widths and couplings.
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch amplitude validation/reference/amplitudes/virtual.json --virtual")]
pub(super) struct Args {
    /// JSON with `process` and `points`, each point with `momenta` as [E, px, py, pz] in GeV, beams first
    #[arg(value_name = "POINTS.json")]
    file: PathBuf,
    #[command(flatten)]
    card: CardArgs,
    /// Add the one-loop correction: its finite part and poles. Exit status 1 if a point is unstable
    #[arg(long = "virtual")]
    one_loop: bool,
    /// The strong coupling; it does not run with the scale [default: the card's alpha_s(M_Z), 0.118]
    #[arg(long, allow_negative_numbers = true)]
    alpha_s: Option<f64>,
    /// The renormalisation scale in GeV [default: the card's, 173]
    #[arg(long, allow_negative_numbers = true)]
    mu: Option<f64>,
}

#[derive(Serialize)]
struct Report {
    process: String,
    alpha_s: f64,
    mu: f64,
    points: Vec<Values>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stability: Option<StabilityCounts>,
}

#[derive(Default, Serialize)]
struct Values {
    /// The tree-level square of the file's process, with its gluon if it has one.
    born: f64,
    /// The parts of `born` with the gluon on each quark line.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lines: Vec<f64>,
    #[serde(flatten)]
    correction: Option<Correction>,
}

#[derive(Serialize)]
struct Correction {
    finite: f64,
    single_pole: f64,
    double_pole: f64,
    /// The estimated rounding error of each, over `born`.
    relative_error: f64,
    stability: Stability,
}

pub(super) fn run(args: &Args, _: &Common) -> Result<Output> {
    let card = args.card.load()?;
    let (alpha_s, mu) = (args.alpha_s.unwrap_or(card.parameters.alpha_s_mz), args.mu.unwrap_or(card.mu_r()));
    for (flag, value) in [("alpha_s", alpha_s), ("mu", mu)] {
        if !(value > 0.0 && value.is_finite()) {
            return Err(Error::Option { name: flag, cause: format!("must be a positive number, not {value}") });
        }
    }
    let source = Source::read(&args.file, MAX_MEBIBYTES)?;
    let PointFile { reaction, points } = PointFile::parse(&source)?;
    let job = Job { process: &reaction.process, parameters: card.parameters, points: &points, alpha_s, mu };
    let (values, gluon) = match (reaction.gluon, args.one_loop) {
        (None, false) => (job.born(), ""),
        (None, true) => (job.one_loop(), ""),
        (Some(_), false) => (job.real(), " g"),
        (Some(_), true) => {
            let cause = "the process has a gluon; loops are for the Born process".into();
            return Err(Error::Option { name: "virtual", cause });
        }
    };
    if let Some(index) = values.iter().position(|values| !values.born.is_finite()) {
        let cause = format!("point {}: the matrix element is not finite; a massless propagator is on shell", index + 1);
        return Err(source.error_at(points[index].offset, cause));
    }
    let mut counts = StabilityCounts::default();
    for correction in values.iter().filter_map(|values| values.correction.as_ref()) {
        counts += correction.stability;
    }
    let report = Report {
        process: format!("{}{gluon}", reaction.process),
        alpha_s,
        mu,
        points: values,
        stability: args.one_loop.then_some(counts),
    };
    Ok(Output::new(report.table(), &report).failed_if(counts.unstable > 0))
}

/// The amplitudes are made without an energy, because each point brings its own beams.
struct Job<'a> {
    process: &'a Process,
    parameters: Parameters,
    points: &'a [Point],
    alpha_s: f64,
    mu: f64,
}

impl Job<'_> {
    fn channels(&self) -> f64 {
        self.process.multiplicity().into()
    }

    fn born(&self) -> Vec<Values> {
        let mut born = Born::<f64>::new(self.process, &self.parameters, 0.0);
        let evaluate = |point: &Point| {
            born.set_beams(point.beams);
            Values { born: born.square(&point.outgoing) * self.channels(), ..Values::default() }
        };
        self.points.iter().map(evaluate).collect()
    }

    fn real(&self) -> Vec<Values> {
        let mut real = RealEmission::<f64>::new(self.process, &self.parameters, 0.0);
        let factor = self.alpha_s * self.channels();
        let evaluate = |point: &Point| {
            real.set_beams(point.beams);
            let lines: Vec<_> = real.squares(&point.outgoing).iter().map(|square| square * factor).collect();
            Values { born: lines.iter().sum(), lines, correction: None }
        };
        self.points.iter().map(evaluate).collect()
    }

    fn one_loop(&self) -> Vec<Values> {
        let mut amplitude = Virtual::new(self.process, &self.parameters, 0.0).with_tolerance(LOOP_TOLERANCE);
        let factor = self.alpha_s * self.channels();
        let evaluate = |point: &Point| {
            amplitude.set_beams(point.beams);
            let OneLoop { born, finite, single_pole, double_pole, error, stability } =
                amplitude.evaluate(&point.outgoing, self.mu);
            let correction = Correction {
                finite: finite * factor,
                single_pole: single_pole * factor,
                double_pole: double_pole * factor,
                relative_error: error * self.alpha_s,
                stability,
            };
            Values { born: born * self.channels(), lines: Vec::new(), correction: Some(correction) }
        };
        self.points.iter().map(evaluate).collect()
    }
}

impl Report {
    fn table(&self) -> String {
        let mut text =
            format!("{}, alpha_s = {}, mu = {} GeV\npoint {:>21}", self.process, self.alpha_s, self.mu, "born");
        if self.stability.is_some() {
            let _ = write!(text, " {:>17} {:>17} {:>17}", "finite", "single_pole", "double_pole");
        }
        for (index, values) in self.points.iter().enumerate() {
            let _ = write!(text, "\n{:5} {:21.13e}", index + 1, values.born);
            if let Some(Correction { finite, single_pole, double_pole, stability, .. }) = values.correction {
                let warning = if stability == Stability::Unstable { "  UNSTABLE" } else { "" };
                let _ = write!(text, " {finite:17.9e} {single_pole:17.9e} {double_pole:17.9e}{warning}");
            }
        }
        if let Some(StabilityCounts { stable, rescued, unstable }) = self.stability {
            let _ = write!(text, "\n{stable} stable, {rescued} redone in double-double, {unstable} unstable");
        }
        text
    }
}
