//! `resomatch analyse`, and the arguments and the report that it shares with `resomatch shower`.

use std::fmt::Write as _;
use std::path::PathBuf;

use super::destination::{self, HISTOGRAMS, HistogramFiles, OutputFiles};
use super::generate::warn;
use super::integrate::{asymmetry, with_error};
use super::output::progress_bar;
use super::{Common, Output};
use crate::api::{AnalyseOptions, Measurement, analyse_with_progress};
use crate::campaign::record::{Message, Report, Weight};
use crate::error::Result;
use crate::event::lhe::{Order, Sample};
use crate::format::Format;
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
    /// Write the histograms here as JSON, with the result and the card; as YODA if the name ends in .yoda
    #[arg(long, value_name = "FILE.json", value_parser = destination::file(HISTOGRAMS))]
    out: Option<PathBuf>,
    /// Write the histograms here as YODA
    #[arg(long, value_name = "FILE.yoda", value_parser = destination::file(&[Format::Yoda]))]
    yoda: Option<PathBuf>,
    /// Replace output files that exist
    #[arg(long)]
    force: bool,
}

impl AnalysisArgs {
    pub(super) fn options(&self) -> AnalyseOptions {
        AnalyseOptions { card: self.card.clone(), set: self.set.clone(), ..AnalyseOptions::default() }
    }

    pub(super) fn output_files<'a>(&self, input: &'a PathBuf) -> OutputFiles<'a> {
        OutputFiles::new(std::slice::from_ref(input), self.force)
    }

    pub(super) fn histogram_files(&self, files: &mut OutputFiles) -> Result<HistogramFiles> {
        HistogramFiles::new(files, self.out.as_deref(), self.yoda.as_deref())
    }
}

/// Prints the warnings, writes the files, and says what they hold.
pub(super) fn finish(files: HistogramFiles, measurement: &Measurement) -> Result<Output> {
    warn(&measurement.warnings);
    files.write(&measurement.histograms.texts)?;
    Ok(Output::new(text(&measurement.report), &measurement.report))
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
    let mut text = format!("{} at {} GeV{}, {order}, {level}\n", report.process, report.sqrt_s, report.beams);
    let _ = writeln!(text, "{} events, {} lost", report.events, report.lost_events);
    let _ = writeln!(text, "before the cuts: {}", with_error(report.inclusive_sigma_fb, report.inclusive_error_fb));
    for (index, Weight { name, sigma_fb, error_fb }) in report.weights.iter().enumerate() {
        let label = if index == 0 { "after the cuts:".into() } else { format!("  {name}:") };
        let _ = writeln!(text, "{label:16} {}", with_error(*sigma_fb, *error_fb));
    }
    text.extend(report.asymmetries.iter().map(asymmetry));
    if let Some(lost) = report.lost_sigma_fb.filter(|_| report.lost_events > 0) {
        let _ = writeln!(text, "the lost events carry {lost:.2e} fb");
    }
    for Message { count, text: message } in report.pythia_messages.iter().flatten() {
        let _ = writeln!(text, "Pythia, {count} x: {message}");
    }
    text
}

pub(super) fn run(args: &Args, _: &Common) -> Result<Output> {
    let mut files = args.analysis.output_files(&args.file);
    let histograms = args.analysis.histogram_files(&mut files)?;
    let bar = progress_bar(1);
    let progress = |done| bar.set_message(format!("{done} events"));
    let measurement = analyse_with_progress(&args.file, &args.analysis.options(), progress)?;
    drop(bar);
    Ok(finish(histograms, &measurement)?.on_standard_error_if(files.take_standard_output()))
}
