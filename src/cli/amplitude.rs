//! `resomatch amplitude`: squared matrix elements at the points of a file.

use std::fmt::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::card::CardArgs;
use super::{Common, Output};
use crate::amplitude::points::PointFile;
use crate::amplitude::{Stability, StabilityCounts};
use crate::api::{Amplitudes, Correction, PointValues};
use crate::error::{Error, Result};
use crate::source::Source;

/// About 100,000 points.
const MAX_MEBIBYTES: u64 = 64;

/// Evaluate squared matrix elements at the points of a file
///
/// They are averaged over the helicities of the beams and summed over all else. The file sets the process, its
/// momenta set the energy, and the card sets masses, widths, couplings and polarisations.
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
    points: Vec<PointValues>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stability: Option<StabilityCounts>,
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
    if reaction.gluon.is_some() && args.one_loop {
        let cause = "the process has a gluon; loops are for the Born process".into();
        return Err(Error::Option { name: "virtual", cause });
    }
    let (mut amplitudes, mut values) = (Amplitudes::of_process(&reaction.process, &card), Vec::new());
    for (number, point) in (1..).zip(&points) {
        let found = match reaction.gluon {
            Some(_) => amplitudes.real_at(point, alpha_s),
            None if args.one_loop => amplitudes.one_loop_at(point, alpha_s, mu),
            None => amplitudes.born_at(point),
        };
        found.finite_born().map_err(|cause| source.error_at(point.offset, format!("point {number}: {cause}")))?;
        values.push(found);
    }
    let gluon = if reaction.gluon.is_some() { " g" } else { "" };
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
