//! The calculations that end in cross sections. Histograms go to Python as the text of their file.

use std::path::PathBuf;

use pyo3::prelude::*;
use resomatch::{
    AnalyseOptions, IntegrateOptions, Level, Measurement, Order, ScanOptions, ShowerOptions, Subtraction, python,
};

use crate::card::Card;
use crate::error::{choice, raise};
use crate::job::Job;

pub(crate) fn order(word: &str) -> PyResult<Order> {
    choice("order", word, &[("lo", Order::Lo), ("nlo", Order::Nlo)])
}

#[pyfunction]
pub(crate) fn integrate(
    job: Job,
    card: &Card,
    order: &str,
    subtraction: Option<&str>,
    precision: f64,
    seed: u64,
) -> PyResult<String> {
    let subtractions = [("cs", Subtraction::Cs), ("shower", Subtraction::Shower)];
    let mut options = IntegrateOptions::new(self::order(order)?);
    options.subtraction = subtraction.map(|word| choice("subtraction", word, &subtractions)).transpose()?;
    (options.precision, options.seed) = (precision, seed);
    job.run(|| Ok(python::histograms_json(resomatch::integrate(&card.0, &options)?.histograms)))
}

/// For each energy: itself, the cross section, its error, those at half and twice the scale, and the share near threshold.
#[pyfunction]
pub(crate) fn scan(
    job: Job,
    card: &Card,
    energies: Vec<f64>,
    order: &str,
    precision: f64,
    seed: u64,
) -> PyResult<Vec<[f64; 6]>> {
    let mut options = ScanOptions::new(&energies, self::order(order)?);
    (options.precision, options.seed) = (precision, seed);
    let row = |point: resomatch::ScanPoint| {
        let [half, twice] = point.scales_fb;
        [point.sqrt_s, point.sigma_fb, point.error_fb, half, twice, point.near_threshold.unwrap_or(f64::NAN)]
    };
    Ok(job.run(|| resomatch::scan(&card.0, &options))?.into_iter().map(row).collect())
}

fn analyse_options(card: Option<PathBuf>, set: Vec<String>) -> AnalyseOptions {
    let mut options = AnalyseOptions::default();
    (options.card, options.set) = (card, set);
    options
}

fn histograms_and_warnings(measurement: Measurement) -> (String, Vec<String>) {
    (python::histograms_json(measurement.histograms), measurement.warnings)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ShowerArguments {
    level: Option<String>,
    events: Option<u64>,
    pythia: Vec<String>,
    hepmc: Option<PathBuf>,
    force: bool,
    seed: u64,
}

#[pyfunction]
pub(crate) fn shower(
    job: Job,
    path: PathBuf,
    card: Option<PathBuf>,
    set: Vec<String>,
    arguments: ShowerArguments,
) -> PyResult<(String, Vec<String>)> {
    let ShowerArguments { level, events, pythia, hepmc, force, seed } = arguments;
    let levels = [("partons", Level::Partons), ("hadrons", Level::Hadrons)];
    let mut options = ShowerOptions::default();
    options.level = level.map(|word| choice("level", &word, &levels)).transpose()?;
    (options.events, options.pythia, options.hepmc, options.seed) = (events, pythia, hepmc, seed);
    options.analyse = analyse_options(card, set);
    job.run(|| python::shower(&path, &options, force)).map(histograms_and_warnings)
}

#[pyfunction]
pub(crate) fn analyse(
    job: Job,
    path: PathBuf,
    card: Option<PathBuf>,
    set: Vec<String>,
) -> PyResult<(String, Vec<String>)> {
    job.run(|| resomatch::analyse(&path, &analyse_options(card, set))).map(histograms_and_warnings)
}

#[pyfunction]
pub(crate) fn install_pythia(job: Job) -> PyResult<()> {
    job.run(resomatch::install_pythia)
}

#[pyfunction]
pub(crate) fn read_histograms(py: Python, path: PathBuf) -> PyResult<String> {
    py.detach(|| python::read_histograms(&path)).map_err(raise)
}

#[pyfunction]
pub(crate) fn save_histograms(py: Python, json: String, path: PathBuf, force: bool) -> PyResult<()> {
    py.detach(|| python::save_histograms(json, &path, force)).map_err(raise)
}
