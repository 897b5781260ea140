//! An event file to histograms: through Pythia, or as it is.

use std::path::{Path, PathBuf};

use super::histograms::new_file;
use super::{Analysis, DEFAULT_SEED, Error, Histograms, Level};
use crate::campaign::record::{Report, Texts};
use crate::event::{Draft, Existing};
use crate::format::Format;
use crate::shower::{Extra, Python};
use crate::showering::{self, Analysed, Selection, Shower};
use crate::watch;

/// The cuts and histograms for an event file. By default they are those of the card in the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnalyseOptions {
    /// A card to take the shower preset, cuts and histograms from. All else in it must be as the events were made.
    pub card: Option<PathBuf>,
    /// Changes to these, each written as for `--set`, such as `"cuts.min_jet_pt=30"`.
    pub set: Vec<String>,
    /// Cuts and observables beyond the card's.
    pub analysis: Analysis,
}

/// How to [`shower`]. The default is that of `resomatch shower`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShowerOptions {
    /// By default partons, and hadrons with the detector preset.
    pub level: Option<Level>,
    /// Only so many events, from the start of the file.
    pub events: Option<u64>,
    /// Settings that leave the matching intact, such as `"StringZ:aLund = 0.7"`.
    pub pythia: Vec<String>,
    /// A new file for the showered events, as HepMC3.
    pub hepmc: Option<PathBuf>,
    /// 1 by default.
    pub seed: u64,
    /// The cuts and histograms.
    pub analyse: AnalyseOptions,
}

/// What [`shower`] or [`analyse`] finds. All errors include that of the factor that the weights share.
#[derive(Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// The events that went in.
    pub events: u64,
    /// Those that Pythia gave up on. They count as failing the cuts.
    pub lost_events: u64,
    /// The cross section before the cuts, in fb.
    pub inclusive_sigma_fb: f64,
    /// Its error, in fb.
    pub inclusive_error_fb: f64,
    /// After the cuts.
    pub histograms: Histograms,
    /// What to know before trusting the result.
    pub warnings: Vec<String>,
    pub(crate) report: Report,
}

impl Measurement {
    pub(crate) fn new(outcome: &Analysed) -> Self {
        let report = Report::new(outcome);
        let of_card = outcome.card.warnings().into_iter().filter(|warning| !report.warnings.contains(warning));
        Self {
            events: report.events,
            lost_events: report.lost_events,
            inclusive_sigma_fb: report.inclusive_sigma_fb,
            inclusive_error_fb: report.inclusive_error_fb,
            histograms: Histograms::new(outcome.with_full_errors().histograms, Texts::of_events(outcome)),
            warnings: of_card.chain(report.warnings.clone()).collect(),
            report,
        }
    }
}

impl AnalyseOptions {
    fn selection(&self) -> Selection<'_> {
        Selection { card: self.card.as_deref(), overrides: &self.set, custom: Some(&self.analysis.0) }
    }
}

impl Default for ShowerOptions {
    fn default() -> Self {
        let (seed, analyse) = (DEFAULT_SEED, AnalyseOptions::default());
        Self { level: None, events: None, pythia: Vec::new(), hepmc: None, seed, analyse }
    }
}

impl ShowerOptions {
    /// Reads the file's header, and checks the options against it.
    pub(crate) fn open<'a>(&self, events: &'a Path) -> Result<Shower<'a>, Error> {
        if self.events == Some(0) {
            return Err(Error::argument("events", "must be at least 1"));
        }
        Ok(Shower::open(events, self.analyse.selection(), self.level, Extra::parse_all(&self.pythia)?, self.seed)?)
    }

    /// `progress` gets the number of events that are done, and of those that are expected.
    pub(crate) fn run(
        &self,
        shower: Shower,
        hepmc: Option<Draft>,
        progress: impl Fn(u64, u64),
    ) -> Result<Measurement, Error> {
        let limit = self.events.map(|events| usize::try_from(events).unwrap_or(usize::MAX));
        let expected = shower.expected_events(limit);
        Ok(Measurement::new(&shower.run(&Python::find()?, limit, hepmc, |done| progress(done, expected))?))
    }
}

/// Showers a Les Houches file of ours with Pythia, and fills histograms, as `resomatch shower` does.
///
/// Pythia runs in one child process for each thread of rayon's current pool. The result does not depend on their number.
///
/// # Errors
/// If the file is damaged or not ours, a setting would spoil the matching, or Pythia is [not installed](install_pythia).
pub fn shower(events: impl AsRef<Path>, options: &ShowerOptions) -> Result<Measurement, Error> {
    shower_as(events.as_ref(), options, Existing::Refuse)
}

pub(super) fn shower_as(events: &Path, options: &ShowerOptions, existing: Existing) -> Result<Measurement, Error> {
    let shower = options.open(events)?;
    let hepmc = options.hepmc.as_deref().map(|path| new_file("hepmc", path, &[Format::HepMc], existing)).transpose()?;
    options.run(shower, hepmc, |done, expected| watch::report("shower", done as f64, expected as f64))
}

/// Fills histograms from a Les Houches or HepMC3 file of ours as it is, as `resomatch analyse` does.
///
/// # Errors
/// If the file is damaged or not ours, or the options would change how its events were made.
pub fn analyse(events: impl AsRef<Path>, options: &AnalyseOptions) -> Result<Measurement, Error> {
    analyse_with_progress(events.as_ref(), options, |done| watch::report("events", done as f64, 0.0))
}

pub(crate) fn analyse_with_progress(
    events: &Path,
    options: &AnalyseOptions,
    progress: impl Fn(u64),
) -> Result<Measurement, Error> {
    Ok(Measurement::new(&showering::analyse(events, options.selection(), progress)?))
}

/// Installs Pythia 8.315 from PyPI for this user if it is missing, as the flag `--setup` does. Pythia is under the GPL.
///
/// # Errors
/// If there is no Python from 3.9 to 3.13, or the installation fails.
pub fn install_pythia() -> Result<(), Error> {
    Python::find_or_install(|_| ())?;
    Ok(())
}
