//! The main job: every check, the figures and the report, written to one folder.

mod judges;
pub(crate) mod matched;

use std::fs;
use std::path::{Path, PathBuf};

use crate::card::Card;
use crate::error::{Error, Result};
use crate::report::figure::Figure;
use crate::report::{Provenance, page, plots, replace};
use crate::shower::Python;
use crate::verify::check::Check;
use crate::verify::claims::map::region::dalitz;
use crate::verify::claims::{self, Derivation, Proofs, paper};
use crate::verify::judge::Judgement;
use crate::verify::shower::Study;
use crate::verify::stress::formula::Stressed;
use crate::verify::{Closures, Precision, Results, poles, pythia, two_ways};
pub(crate) use judges::JUDGE_EVENTS;
use judges::Judges;

/// The relative error of the closure of the full process that the main job has time for.
pub(crate) const CLOSURE_PRECISION: f64 = 3e-3;
/// How often [`run`] reports progress.
pub(crate) const STAGES: u64 = 8;

pub(crate) struct Request<'a> {
    pub(crate) folder: &'a Path,
    pub(crate) proofs: Proofs,
    /// Of the closure of the full process.
    pub(crate) precision: f64,
    /// The Born events whose emissions Pythia records.
    pub(crate) shower_events: usize,
    /// The events in each showered sample of the paper's process.
    pub(crate) matched_events: u64,
    /// The events in each sample of the judge.
    pub(crate) judge_events: u64,
    /// A user's changes to the matching and the shower, as `key=value`, for Pythia's emissions and for the judge.
    pub(crate) changes: &'a [String],
    pub(crate) provenance: Provenance,
}

pub(crate) struct CheckRun {
    pub(crate) checks: Vec<Check>,
    pub(crate) results: Results,
    pub(crate) judgements: Vec<Judgement>,
    pub(crate) report: PathBuf,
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

pub(crate) fn figures_of_claims(derivation: &Derivation, stressed: &[Stressed]) -> Result<Vec<Figure>> {
    let maps = derivation.files.iter().flat_map(|file| file.maps.iter().map(|map| dalitz(file, map)));
    Ok([plots::maps(&maps.collect::<Result<Vec<_>>>()?), plots::formulas(stressed)].concat())
}

/// Writes the page and the figures for any claim files, and gives the page's path.
pub(crate) fn report_claims(
    derivation: &Derivation,
    stressed: &[Stressed],
    folder: &Path,
    provenance: &Provenance,
) -> Result<PathBuf> {
    let figures = figures_of_claims(derivation, stressed)?;
    save(&figures, &prepare(folder)?, provenance)?;
    let report = folder.join("report.html");
    replace(&report, page::derivation::render(derivation, stressed, &figures, provenance).as_bytes())?;
    Ok(report)
}

pub(crate) fn run(request: &Request, progress: impl Fn(&'static str) + Sync) -> Result<CheckRun> {
    let card = Card::parse(None, request.changes)?;
    card.check_showerable()?;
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
        let closures = Closures::run(&Card::default(), request.precision, seed)?;
        progress("NLO");
        Ok((
            precision,
            closures,
            [poles::checks(seed)?, vec![two_ways::check(seed)?, two_ways::positive_total(seed)?]].concat(),
        ))
    };
    let (derivation, numerical): (_, Result<_>) =
        rayon::join(|| claims::derive(paper::files()?, request.proofs), numerical);
    let (precision, closures, nlo) = numerical?;
    progress("Pythia's first emissions");
    let shower = match Python::find() {
        Ok(python) => Ok(Study::run(&python, &card, Vec::new(), request.shower_events, seed)?),
        Err(reason) => Err(reason.to_string()),
    };

    progress("matched events");
    let (matched_checks, matched_figures) = matched::run(request.folder, request.matched_events, seed)?;
    progress("the judge");
    let judges = Judges::run(request.changes, request.folder, request.judge_events, seed)?;
    let (derivation, pythia, loss_of_jets) = (derivation?, pythia::compare()?, judges.loss_of_jets());
    let results = Results { derivation, pythia, precision, closures, shower, nlo, loss_of_jets };

    progress("figures");
    let figures =
        [plots::closures(&results.closures), plots::precision(&results.precision), vec![plots::phase_space()]].concat();
    let figures =
        [figures, results.shower.as_ref().map(plots::shower).unwrap_or_default(), matched_figures, judges.figures]
            .concat();
    save(&figures, &figure_folder, &request.provenance)?;
    let checks = [results.checks(), matched_checks, judges.checks].concat();
    replace(&report, page::render(&results, &checks, &figures, &request.provenance).as_bytes())?;
    Ok(CheckRun { checks, results, judgements: judges.judgements, report })
}
