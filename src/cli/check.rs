//! `resomatch check`: the main job.

use std::path::PathBuf;

use serde_json::json;

use super::closure::PrecisionArgs;
use super::derive::ProofArgs;
use super::emissions::PythiaArgs;
use super::generate::warn;
use super::judge::sample_size;
use super::output::{progress_bar, summarise};
use super::{Common, Output, destination};
use crate::error::Result;

use crate::campaign::check::matched::MATCHED_EVENTS;
use crate::campaign::check::{self, CheckRun, JUDGE_EVENTS, Request, STAGES};
use crate::verify::check::{Check, Status};
use crate::verify::claims::Verdict;
use crate::verify::judge;
use crate::verify::two_ways::TWO_WAYS;

/// Run every check, draw the figures, and write the report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  resomatch check --out report")]
pub(super) struct Args {
    /// Folder for report.html and figures/; those of an earlier run are replaced
    #[arg(long, value_name = "DIR", default_value = "resomatch-report", value_parser = destination::folder())]
    out: PathBuf,
    #[command(flatten)]
    proofs: ProofArgs,
    #[command(flatten)]
    precision: PrecisionArgs,
    #[command(flatten)]
    pythia: PythiaArgs,
    /// Events in each of the five showered samples for alpha and the cut-off; 0 leaves these checks out
    #[arg(long, value_name = "N", default_value_t = MATCHED_EVENTS, value_parser = events_or_none)]
    #[arg(allow_negative_numbers = true)]
    matched_events: u64,
    /// Events in each sample of the judge; 0 leaves these checks out
    #[arg(long, value_name = "N", default_value_t = JUDGE_EVENTS, value_parser = events_or_none)]
    #[arg(allow_negative_numbers = true)]
    judge_events: u64,
    /// Change the matching or the shower of the judged events, as in --set matching.unresolved=keep; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = change)]
    set: Vec<String>,
}

fn events_or_none(text: &str) -> Result<u64, String> {
    if text == "0" { Ok(0) } else { sample_size(text).map_err(|cause| cause.replacen("be ", "be 0, or ", 1)) }
}

fn change(text: &str) -> Result<String, String> {
    let is_allowed = ["matching.", "shower."].iter().any(|table| text.trim_start().starts_with(table));
    is_allowed
        .then(|| text.into())
        .ok_or_else(|| "only keys of `matching` and `shower` can be set here; `resomatch judge` takes any card".into())
}

/// An antiparticle gets a tilde, as in a process, and a script keeps its `_` or `^`.
fn in_plain_text(markup: &str) -> String {
    let mut pieces = markup.split(r"\bar{");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| text + piece.replacen('}', "~", 1).as_str()).replace(['{', '}'], "")
}

/// What a reader of the paper should know, before the counts.
fn findings(CheckRun { checks, results, .. }: &CheckRun) -> String {
    let errata = results.derivation.outcomes.iter().filter(|outcome| outcome.verdict == Verdict::Erratum);
    let mut lines = vec!["Errata of the paper, each with a correction that holds:".into()];
    lines.extend(errata.map(|erratum| format!("  {}: {}", erratum.id, in_plain_text(&erratum.note))));
    lines.extend([
        "\nWhere the printed method and Pythia differ (the authors' program was not tested):".into(),
        "  In top decay, Pythia accepts each emission with a weight that the printed counterterm lacks.".into(),
        "  A radiating top has another z than the printed one.".into(),
        format!(
            "  Gluons below the cut-off in H events stop Pythia's radiation, so they are merged by default. {}",
            results
                .loss_of_jets
                .as_ref()
                .map_or(String::new(), |loss| format!("With `unresolved = \"keep\"`:\n    {loss}"))
        ),
        "\nMain results:".into(),
    ]);
    let is_main = |check: &&Check| check.group == judge::GROUP || check.name == TWO_WAYS;
    let main = checks.iter().filter(is_main).filter(|check| check.status == Status::Passed);
    lines.extend(main.map(|check| format!("  {}: {}", check.name, check.detail)));
    lines.join("\n")
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    let request = Request {
        folder: &args.out,
        proofs: args.proofs.choice(),
        precision: args.precision.get()?,
        shower_events: args.pythia.shower_events,
        matched_events: args.matched_events,
        judge_events: args.judge_events,
        changes: &args.set,
        provenance: common.provenance(),
    };
    if let Err(error) = args.pythia.setup.install() {
        // The other checks need no Pythia, and the report shows these as not run.
        warn([error]);
    }
    let bar = progress_bar(STAGES);
    let outcome = check::run(&request, |stage| {
        bar.inc(1);
        bar.set_message(stage);
    })?;
    let report = outcome.report.display().to_string();
    let errata = outcome.results.derivation.outcomes.iter().filter(|outcome| outcome.verdict == Verdict::Erratum);
    let errata: Vec<_> = errata.map(|erratum| json!({ "id": erratum.id, "note": erratum.note })).collect();
    let more = json!({ "report": report, "errata": errata, "judgements": outcome.judgements });
    Ok(summarise(&outcome.checks, false, &format!("Report: {report}"), more).after(&findings(&outcome)))
}
