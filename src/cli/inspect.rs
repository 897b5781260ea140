//! `resomatch inspect`: the summary and the sanity checks of any generator's event file.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::integrate::with_error;
use super::output::progress_bar;
use super::{Common, Output};
use crate::error::{Error, Result};
use crate::event::lhe::{Beam, Header, Provenance, Reader};
use crate::event::{Summary, Survey};
use crate::source;

/// More processes or named weights than this are listed only in JSON.
const MOST_LISTED: usize = 12;

/// Summarise and check a Les Houches event file of any generator
#[derive(clap::Args)]
#[command(after_help = "Example: resomatch inspect events.lhe.gz")]
pub(super) struct Args {
    /// The event file, plain or gzip
    #[arg(value_name = "FILE.lhe[.gz]")]
    file: PathBuf,
}

#[derive(Serialize)]
pub(super) struct Report<'a> {
    file: String,
    #[serde(flatten)]
    pub(super) summary: Summary,
    beams: [Beam; 2],
    idwtup: i32,
    resomatch: Option<&'a Provenance>,
}

pub(super) fn run(args: &Args, _: &Common) -> Result<Output> {
    let file = source::open(&args.file).map_err(Error::io("read", &args.file))?;
    let bar = progress_bar(args.file.metadata().map_or(0, |file| file.len()));
    let mut reader = Reader::new(&args.file, bar.wrap_read(file))?;
    let mut survey = Survey::new(reader.header());
    for event in &mut reader {
        survey.add(&event?);
    }
    let report = Report::new(&args.file, reader.header(), survey.summary());
    Ok(Output::new(report.text(), &report).failed_if(!report.summary.failed_checks.is_empty()))
}

/// Text from a file, without what a terminal would obey.
fn printable(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).collect()
}

impl<'a> Report<'a> {
    pub(super) fn new(file: &Path, header: &'a Header, summary: Summary) -> Self {
        let Header { beams, strategy, provenance, .. } = header;
        Self {
            file: file.display().to_string(),
            summary,
            beams: *beams,
            idwtup: *strategy,
            resomatch: provenance.as_ref(),
        }
    }

    pub(super) fn text(&self) -> String {
        let Self { summary, beams: [first, second], .. } = self;
        let mut text = format!("{}\n", self.file);
        let mut row = |name: &str, value: String| {
            let _ = writeln!(text, "  {name:<17} {value}");
        };
        if let Some(ours) = self.resomatch {
            row(
                "made by",
                format!("resomatch {}, seed {}", printable(ours.build.as_ref().unwrap_or(&ours.version)), ours.seed),
            );
        }
        row("beams", format!("{} at {} GeV, {} at {} GeV", first.pdg, first.energy, second.pdg, second.energy));
        row("events", summary.events.to_string());
        row("negative", format!("{} ({:.2}%)", summary.negative_events, 100.0 * summary.negative_fraction));
        row("effective events", format!("{:.1}", summary.effective_events));
        if let Some(over) = summary.overweight {
            let (events, share, largest) = (over.events, 100.0 * over.share, over.largest);
            row("overweight", format!("{events}, with {share:.2}% of sigma; the largest weighs {largest:.2} events"));
        }
        row("sum of weights", format!("{:.9e} (IDWTUP = {})", summary.sum_weights, self.idwtup));
        let how = summary.normalisation.description();
        row("sigma", format!("{}: {how}", with_error(summary.sigma_fb, summary.error_fb)));
        row("sigma in header", with_error(summary.header_sigma_fb, summary.header_error_fb));
        if (2..=MOST_LISTED).contains(&summary.processes.len()) {
            for part in &summary.processes {
                let name = part.kind.map_or_else(|| format!("process {}", part.id), |kind| format!("{kind} events"));
                let negative = 100.0 * part.negative_fraction;
                row(&name, format!("{}, {negative:.2}% negative, {:.4e} fb", part.events, part.sigma_fb));
            }
        }
        if summary.weights.len() <= MOST_LISTED {
            for weight in &summary.weights {
                row("named weight", format!("{:.4e} fb  {}", weight.sigma_fb, printable(&weight.name)));
            }
        }
        if summary.failed_checks.is_empty() {
            row("checks", "no fault in momenta, masses, charges, colours or mothers".into());
        }
        for failure in &summary.failed_checks {
            let (what, events, first) = (failure.description, failure.events, failure.first_event);
            row("FAILED", format!("{what}: in {events} of the events, first in event {first}"));
        }
        for warning in &summary.warnings {
            row("warning", warning.clone());
        }
        text
    }
}
