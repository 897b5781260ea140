//! `resomatch derive`: decides the paper's claims or a user's, and prints derived formulas.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Common, Output, destination};
use crate::api::{self, Claims};
use crate::campaign::check;
use crate::error::Result;
use crate::numeric::symbolic::Language;
use crate::verify::claims::derived::Derived;
use crate::verify::claims::vocabulary::glossary;
use crate::verify::claims::{Decision, Derivation, Finding, Method, Proofs, Verdict};
use crate::verify::stress::formula::Stressed;

/// Decide the claims of the paper or your own, check a momentum map, or derive a Jacobian, a limit or a series
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  resomatch derive\n  resomatch derive my-claims.toml --json\n  \
    resomatch derive my-map.toml --format latex --out report")]
pub(super) struct Args {
    /// Claim files [default: the paper's, which are built in]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    proofs: ProofArgs,
    /// How derived formulas are printed
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Also write report.html and figures/ to this folder; those of an earlier run are replaced
    #[arg(long, value_name = "DIR", value_parser = destination::folder())]
    out: Option<PathBuf>,
    /// List the names that a claim can use
    #[arg(long, conflicts_with = "files")]
    names: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// As in a claim file
    Text,
    Latex,
    Rust,
    C,
    Python,
}

/// In the order of [`Format`], with the key of each in the JSON.
const LANGUAGES: [(&str, Language); 5] = [
    ("text", Language::Claim),
    ("latex", Language::Latex),
    ("rust", Language::Rust),
    ("c", Language::C),
    ("python", Language::Python),
];

#[derive(clap::Args)]
pub(super) struct ProofArgs {
    /// Do not start Symbolica: decide every claim by the search and by intervals alone
    #[arg(long)]
    no_symbolica: bool,
}

impl ProofArgs {
    pub(super) fn choice(&self) -> Proofs {
        if self.no_symbolica { Proofs::Skip } else { Proofs::Try }
    }
}

pub(super) fn run(args: &Args, common: &Common) -> Result<Output> {
    if args.names {
        let names = glossary();
        let lines: Vec<_> = names.iter().map(|(name, meaning)| format!("{name:<28} {meaning}")).collect();
        let json: serde_json::Map<_, _> = names.into_iter().map(|(name, meaning)| (name, meaning.into())).collect();
        return Ok(Output::new(lines.join("\n"), &serde_json::json!({ "names": json })));
    }
    let claims = if args.files.is_empty() { Claims::of_the_paper() } else { Claims::load(&args.files) }?;
    args.out.as_deref().map(check::prepare).transpose()?;
    let found = api::derive(claims, args.proofs.choice())?;
    let report = args.out.as_deref().map(|folder| found.write_report_as(folder, &common.provenance()));
    let report = report.transpose()?.map(|path| path.display().to_string());
    let (derivation, stressed) = (&found.engine, &found.stressed);
    let json = json!({
        "claims": derivation.outcomes,
        "typos": derivation.files.iter().flat_map(|file| &file.typos).collect::<Vec<_>>(),
        "proofs_not_run": derivation.proofs_not_run,
        "derived": derivation.derived.iter().map(derived_json).collect::<Vec<_>>(),
        "formulas": stressed,
        "report": report,
    });
    let text = describe(derivation, stressed, LANGUAGES[args.format as usize].1)
        + report.map(|path| format!("Report: {path}")).unwrap_or_default().as_str();
    Ok(Output::new(text, &json).failed_if(!found.passed()))
}

fn derived_json(derived: &Derived) -> Value {
    let mut json =
        json!({ "id": derived.id, "about": derived.about, "place": derived.place, "formula": derived.asked });
    match &derived.result {
        Ok(form) => {
            for (key, language) in LANGUAGES {
                json[key] = form.print(&derived.id, language).into();
            }
            json["value"] = form.value.clone().into();
            json["first_power_left_out"] = derived.rest.as_ref().map(|rest| rest.1).into();
        }
        Err(reason) => json["undecided"] = reason.as_str().into(),
    }
    json
}

/// Why a form of a claim fails or is undecided; or, if it stands, what falls short of a proof.
fn remarks(findings: &[Finding], has_proofs: bool) -> Vec<String> {
    let about = |finding: &Finding, remark: String| {
        let setting = if finding.has_setting { format!("{}: ", finding.setting) } else { String::new() };
        format!("{}\n    {setting}{remark}", finding.statement)
    };
    let refuted =
        findings.iter().find_map(|finding| Some(about(finding, finding.counterexample.as_ref()?.to_string())));
    let doubted = || findings.iter().find_map(|finding| Some(about(finding, finding.undecided.as_ref()?.to_string())));
    if let Some(remark) = refuted.or_else(doubted) {
        return vec![remark];
    }
    let remark = |own: &[Finding]| {
        let weakest = own.iter().max_by_key(|finding| finding.method())?;
        let digits = weakest.evidence.and_then(|evidence| evidence.digits).filter(|_| !weakest.proved);
        let reason = weakest.not_proved.as_ref().filter(|_| has_proofs && weakest.method() == Method::Sampled);
        let parts = [
            digits.map(|digits| format!("an integral is computed by quadrature, to {digits} digits")),
            reason.map(|reason| format!("not proved: {reason}")),
        ];
        Some(parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
            .filter(|text| !text.is_empty())
            .map(|text| about(weakest, text))
    };
    let ways: BTreeSet<_> = findings.iter().filter_map(|finding| finding.along).collect();
    let ways = ways.into_iter().map(|along| format!("a limit is taken {along}"));
    findings.chunk_by(|a, b| a.number == b.number).filter_map(remark).chain(ways).collect()
}

fn describe_claim(outcome: &Decision, has_proofs: bool) -> String {
    let verdict = match (outcome.verdict, outcome.method.name()) {
        (Verdict::Holds, method) => format!("holds, {method}"),
        (Verdict::Erratum, method) => format!("ERRATUM; the corrected form holds, {method}"),
        (Verdict::Fails, _) => format!("FAILS at {}", outcome.place),
        (Verdict::Undecided, _) => format!("UNDECIDED at {}", outcome.place),
    };
    let note = Some(outcome.note.clone()).filter(|note| !note.is_empty() && outcome.verdict != Verdict::Undecided);
    let lines =
        note.into_iter().chain(remarks(&outcome.printed, has_proofs)).chain(remarks(&outcome.corrected, has_proofs));
    lines.fold(format!("{:<28} {verdict}\n", outcome.id), |text, line| text + "    " + line.as_str() + "\n")
}

fn describe(derivation: &Derivation, stressed: &[Stressed], language: Language) -> String {
    let has_proofs = derivation.proofs_not_run.is_none();
    let mut text: String = derivation.outcomes.iter().map(|outcome| describe_claim(outcome, has_proofs)).collect();
    for formula in stressed {
        let _ = writeln!(
            text,
            "{:<28} {}{}",
            formula.id,
            if formula.passed { "" } else { "FAILS: it " },
            formula.summary()
        );
    }
    for derived in &derivation.derived {
        let _ = match &derived.result {
            Ok(form) => {
                writeln!(text, "\n{}:\n{}", derived.id, derived.with_rest(form.print(&derived.id, language), language))
            }
            Err(reason) => writeln!(text, "\n{}: UNDECIDED at {}\n    {reason}", derived.id, derived.place),
        };
    }
    if !derivation.outcomes.is_empty() {
        let [holds, errata, fails, undecided] = [Verdict::Holds, Verdict::Erratum, Verdict::Fails, Verdict::Undecided]
            .map(|verdict| derivation.count(verdict));
        let [proved, certified] = [Method::Proved, Method::Certified].map(|method| derivation.shown(method));
        let _ = writeln!(
            text,
            "\nholds: {holds}, erratum: {errata}, fails: {fails}; proved: {proved}, certified: {certified}; undecided: {undecided}"
        );
    }
    if let Some(reason) = &derivation.proofs_not_run {
        let _ = writeln!(text, "Symbolic proofs were not run: {reason}.");
    }
    text
}
