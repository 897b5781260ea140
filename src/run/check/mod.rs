//! The main job: every check, the figures and the report, written to one folder.

pub(crate) mod matched;
mod two_ways;

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::kinematics::ShowerModel;
use crate::report::figure::Figure;
use crate::report::{Provenance, page, plots};
use crate::verify::check::Check;
use crate::verify::claims::{self, Proofs, paper};
use crate::verify::{Closures, Precision, Results, poles, pythia, shower};

/// The relative error of the closure of the full process that the main job has time for.
pub(crate) const CLOSURE_PRECISION: f64 = 3e-3;
/// How often [`run`] reports progress.
pub(crate) const STAGES: u64 = 7;

pub(crate) struct Request<'a> {
    pub(crate) folder: &'a Path,
    pub(crate) proofs: Proofs,
    /// Of the closure of the full process.
    pub(crate) precision: f64,
    /// The Born events whose emissions Pythia records.
    pub(crate) shower_events: usize,
    /// The events in each showered sample of the paper's process.
    pub(crate) matched_events: u64,
    pub(crate) provenance: Provenance,
}

/// Makes the folder for figures at once, so that a path that cannot be used is refused before any work.
pub(crate) fn prepare(folder: &Path) -> Result<PathBuf> {
    let figures = folder.join("figures");
    fs::create_dir_all(&figures).map_err(Error::io("create", &figures))?;
    Ok(figures)
}

pub(crate) fn save(figures: &[Figure], folder: &Path, provenance: &Provenance) -> Result<()> {
    figures.iter().try_for_each(|figure| figure.save(folder, provenance))
}

/// Gives the checks and the path of the report.
pub(crate) fn run(request: &Request, progress: impl Fn(&'static str) + Sync) -> Result<(Vec<Check>, PathBuf)> {
    let (figure_folder, seed) = (prepare(request.folder)?, request.provenance.seed);
    // An older report would look like this run's if the run were cut short.
    let report = request.folder.join("report.html");
    if report.exists() {
        fs::remove_file(&report).map_err(Error::io("replace", &report))?;
    }

    // The proofs take one core, in a process of their own, while the rest goes on.
    let numerical = || {
        progress("claims and precision");
        let precision = Precision::run(seed)?;
        progress("closure");
        let closures = Closures::run(ShowerModel::default(), request.precision, seed)?;
        progress("NLO");
        Ok((precision, closures, [poles::checks(seed)?, vec![two_ways::check(seed)?]].concat()))
    };
    let (derivation, numerical): (_, Result<_>) =
        rayon::join(|| claims::derive(paper::files()?, seed, request.proofs), numerical);
    let (precision, closures, nlo) = numerical?;
    progress("the living shower");
    let shower = shower::run(request.shower_events, seed)?;
    let results = Results { derivation: derivation?, pythia: pythia::compare()?, precision, closures, shower, nlo };

    progress("matched events");
    let (matched_checks, matched_figures) = matched::run(request.folder, request.matched_events, seed)?;

    progress("figures");
    let figures =
        [plots::closures(&results.closures), plots::precision(&results.precision), vec![plots::phase_space()]].concat();
    let figures = [figures, results.shower.as_ref().map(plots::shower).unwrap_or_default(), matched_figures].concat();
    save(&figures, &figure_folder, &request.provenance)?;
    let checks = [results.checks(), matched_checks].concat();
    let partial = report.with_extension("html.partial");
    fs::write(&partial, page::render(&results, &checks, &figures, &request.provenance))
        .map_err(Error::io("write", &partial))?;
    fs::rename(&partial, &report).map_err(Error::io("write", &report))?;
    Ok((checks, report))
}
