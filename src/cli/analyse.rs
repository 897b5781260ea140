//! `resomatch analyse`, and the arguments and the report that it shares with `resomatch shower`.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use super::generate::warn;
use super::integrate::with_error;
use super::output::progress_bar;
use super::{Common, Output};
use crate::error::{Error, Result};
use crate::event::lhe::{Order, Sample};
use crate::event::{Draft, Existing};
use crate::run::record::{Message, Report, Texts, Weight};
use crate::run::shower::{self, Outcome, Selection};
use crate::shower::Level;

/// Apply cuts to an event file as it is, and fill histograms
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch analyse showered.hepmc.gz --set cuts.min_jet_pt=30 --out hard-jets.json")]
pub(super) struct Args {
    /// An LHE file from `generate`, or a HepMC3 file from `shower`; plain or gzip
    file: PathBuf,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

#[derive(clap::Args)]
pub(super) struct AnalysisArgs {
    /// Take the shower preset, cuts and histograms from this card; all else in it must be as the events were made
    #[arg(long)]
    card: Option<PathBuf>,
    /// Change the shower preset, a cut or a histogram, as in --set cuts.min_jet_pt=30; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Write the histograms here as JSON, with the result and the card
    #[arg(long, value_name = "FILE.json")]
    out: Option<PathBuf>,
    /// Write the histograms here as YODA
    #[arg(long, value_name = "FILE.yoda")]
    yoda: Option<PathBuf>,
    /// Replace output files that exist
    #[arg(long)]
    force: bool,
}

/// The files of histograms, opened before the work so that a path that cannot be used is refused at once.
pub(super) struct HistogramFiles {
    json: Option<Draft>,
    yoda: Option<Draft>,
}

impl AnalysisArgs {
    pub(super) fn selection(&self) -> Selection<'_> {
        Selection { card: self.card.as_deref(), overrides: &self.set }
    }

    fn output_files<'a>(&self, input: &'a PathBuf) -> OutputFiles<'a> {
        OutputFiles { inputs: std::slice::from_ref(input), force: self.force }
    }

    pub(super) fn draft(&self, path: Option<&Path>, input: &PathBuf) -> Result<Option<Draft>> {
        path.map(|path| self.output_files(input).draft(path)).transpose()
    }

    pub(super) fn files(&self, input: &PathBuf) -> Result<HistogramFiles> {
        HistogramFiles::new(self.output_files(input), self.out.as_deref(), self.yoda.as_deref())
    }
}

/// What a command may write over.
#[derive(Clone, Copy)]
pub(super) struct OutputFiles<'a> {
    pub(super) inputs: &'a [PathBuf],
    pub(super) force: bool,
}

impl OutputFiles<'_> {
    /// Opens an output, which even --force does not allow to be an input.
    pub(super) fn draft(self, path: &Path) -> Result<Draft> {
        let is_input =
            |path: PathBuf| self.inputs.iter().flat_map(|input| input.canonicalize()).any(|input| input == path);
        if path.canonicalize().is_ok_and(is_input) {
            return Err(Error::SetUp(format!("{} is the input; choose another name", path.display())));
        }
        Draft::create(path, if self.force { Existing::Replace } else { Existing::Refuse })
    }
}

impl HistogramFiles {
    pub(super) fn new(files: OutputFiles, json: Option<&Path>, yoda: Option<&Path>) -> Result<Self> {
        let draft = |path: Option<&Path>| path.map(|path| files.draft(path)).transpose();
        Ok(Self { json: draft(json)?, yoda: draft(yoda)? })
    }

    pub(super) fn write(self, texts: &Texts) -> Result<()> {
        self.json.map(|draft| draft.publish_text(&texts.json)).transpose()?;
        self.yoda.map_or(Ok(()), |draft| draft.publish_text(&texts.yoda))
    }

    /// Prints the warnings, writes the files, and says what they hold.
    pub(super) fn finish(self, outcome: &Outcome) -> Result<Output> {
        let report = Report::new(outcome);
        warn(
            outcome
                .card
                .warnings()
                .iter()
                .filter(|&warning| !report.warnings.contains(warning))
                .chain(&report.warnings),
        );
        self.write(&Texts::of_events(outcome))?;
        Ok(Output::new(text(&report), &report))
    }
}

pub(super) fn text(report: &Report) -> String {
    let order = match (report.origin.order, report.origin.sample) {
        (Order::Lo, _) => "LO",
        (Order::Nlo, Sample::All) => "NLO",
        (Order::Nlo, Sample::Standard) => "S events alone",
        (Order::Nlo, Sample::Hard) => "H events alone",
    };
    let level = match report.origin.level() {
        None => "not showered",
        Some(Level::Partons) => "showered",
        Some(Level::Hadrons) => "showered and hadronised",
    };
    let mut text = format!("{} at {} GeV, {order}, {level}\n", report.process, report.sqrt_s);
    let _ = writeln!(text, "{} events, {} lost", report.events, report.lost_events);
    let _ = writeln!(text, "before the cuts: {}", with_error(report.inclusive_sigma_fb, report.inclusive_error_fb));
    for (index, Weight { name, sigma_fb, error_fb }) in report.weights.iter().enumerate() {
        let label = if index == 0 { "after the cuts:".into() } else { format!("  {name}:") };
        let _ = writeln!(text, "{label:16} {}", with_error(*sigma_fb, *error_fb));
    }
    if let Some(lost) = report.lost_sigma_fb.filter(|_| report.lost_events > 0) {
        let _ = writeln!(text, "the lost events carry {lost:.2e} fb");
    }
    for Message { count, text: message } in report.pythia_messages.iter().flatten() {
        let _ = writeln!(text, "Pythia, {count} x: {message}");
    }
    text
}

pub(super) fn run(args: &Args, _: &Common) -> Result<Output> {
    let files = args.analysis.files(&args.file)?;
    let bar = progress_bar(1);
    let outcome =
        shower::analyse(&args.file, args.analysis.selection(), |done| bar.set_message(format!("{done} events")))?;
    drop(bar);
    files.finish(&outcome)
}
