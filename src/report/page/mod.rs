//! The report: one page with its fonts and figures inside, which needs no network and no script.

mod claims;
pub(crate) mod derivation;
pub(crate) mod gallery;
mod html;
mod mathml;
pub(crate) mod notebook;
mod pythia;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::Provenance;
use super::figure::{Figure, MATH_FONT, escape, text_font_face};
use crate::numeric::lanes::instruction_set;
use crate::numeric::statistics::MOST_SIGMAS;
use crate::verify::Results;
use crate::verify::check::{Check, Status, count};
use crate::verify::claims::Derivation;
use crate::verify::stress::{PROMISED_DIGITS, fewest};
use html::{badge, details, join, table};

/// Each group of checks: its name in [`Check`], its heading, what it shows, and how its figures' names begin.
const GROUPS: [(&str, &str, &str, &str); 11] = [
    ("claims", "Claims", "The paper's equations, as printed, against the code that makes the events.", ""),
    ("Pythia", "Pythia", "The shower's emission integrals against those measured with Pythia 8.315.", ""),
    (
        "shower",
        "Pythia at run time",
        "The counterterms against the emissions of the running Pythia. The paper's model is shown, and not judged.",
        "shower",
    ),
    (
        "judge",
        "The judge",
        "Jet rates and mass peaks after the whole shower, against LO events with Pythia's own matrix-element corrections.",
        "judge",
    ),
    (
        "matched",
        "Matched events",
        "Showered S + H events with the paper's choices, for each damping and cut-off.",
        "matched",
    ),
    ("dijet", "Dijet", "S + H against the exact NLO result, for each damping and cut-off.", "dijet"),
    (
        "closure",
        "Closure of each dipole",
        "Each counterterm from the Born side and from the real side.",
        "closure-dipoles",
    ),
    (
        "full closure",
        "Closure in the full process",
        "The same with the true Born and history weights.",
        "closure-process",
    ),
    ("precision", "Precision", "f64 and the lanes against arbitrary precision, into the limits.", "digits"),
    (
        "cancellation",
        "Cancellation",
        "The real matrix element against its subtractions, into the limits.",
        "cancellation",
    ),
    ("NLO", "NLO", "The poles of the one-loop amplitude, and the cross section in two ways.", "nlo"),
];

fn verdict(results: &Results, checks: &[Check]) -> String {
    let [passed, failed, not_run] =
        [Status::Passed, Status::Failed, Status::NotRun].map(|status| count(checks, status));
    let headline = match (failed, not_run) {
        (0, 0) => format!("<p class=\"headline good\">All {passed} checks passed.</p>"),
        (0, _) => format!("<p class=\"headline warn\">Passed: {passed}. Failed: none. Not run: {not_run}.</p>"),
        _ => format!("<p class=\"headline bad\">Failed: {failed}. Passed: {passed}. Not run: {not_run}.</p>"),
    };
    let row = |(group, heading, purpose, _): (&str, &str, &str, &str)| {
        let own: Vec<_> = checks.iter().filter(|check| check.group == group).cloned().collect();
        let counts = [
            (Status::Passed, "good", "passed"),
            (Status::Failed, "bad", "failed"),
            (Status::NotRun, "warn", "not run"),
        ];
        let counts = counts.into_iter().filter(|(status, ..)| count(&own, *status) > 0);
        let badges = join(counts.map(|(status, kind, text)| badge(kind, &format!("{} {text}", count(&own, status)))));
        [format!("<a href=\"#{}\">{heading}</a>", group.to_lowercase().replace(' ', "-")), purpose.into(), badges]
    };
    let unpassed: Vec<_> = checks.iter().filter(|check| check.status != Status::Passed).collect();
    format!(
        "{headline}<p>{} The paper's text also <a href=\"#pythia\">differs from the real \
         Pythia</a>, in three ways that matter: two at order α<sub>s</sub>, and one that costs hard jets.</p>{}{}",
        claims::counts(&results.derivation),
        table(["Checks", "What they compare", "Decision"], GROUPS.map(row)),
        if unpassed.is_empty() { String::new() } else { html::checks(unpassed) },
    )
}

/// Where a quantity keeps fewer digits than promised because no formula could keep them.
fn conditioning(results: &Results) -> String {
    let scans = results.precision.scans.iter().filter(|scan| scan.ill_conditioned().next().is_some());
    let rows = scans.map(|scan| {
        let tracks = || scan.ill_conditioned();
        [
            format!("{}, model {}", scan.dipole, scan.model.name()),
            scan.path.name().into(),
            tracks().map(|track| track.quantity).collect::<Vec<_>>().join("; "),
            format!("{:.1}", fewest(tracks().map(crate::verify::stress::Track::kept))),
            format!("{:.1}", fewest(tracks().flat_map(|track| track.attainable))),
        ]
    });
    let explanation = format!(
        "<p>These quantities keep fewer than {PROMISED_DIGITS} digits at the end of their path, and no formula could do better: \
         rounding the inputs to f64 already moves the true value by that much.</p>"
    );
    let table = table(["End", "Path", "Quantities", "Digits kept", "Digits that the inputs allow"], rows);
    details("Where the problem itself is ill conditioned", &[explanation, table].concat())
}

fn numerical_sections(results: &Results, checks: &[Check], figures: &[Figure]) -> String {
    let drawn = |prefix: &str| {
        join(
            figures
                .iter()
                .filter(|figure| figure.name.starts_with(prefix))
                .map(|figure| html::figure(figure, "figures/")),
        )
    };
    let section = |&(group, heading, purpose, prefix): &(&str, &str, &str, &str)| {
        format!(
            "<h3 id=\"{}\">{heading}</h3><p>{purpose}</p>{}{}{}",
            group.to_lowercase().replace(' ', "-"),
            drawn(prefix),
            if group == "precision" { conditioning(results) } else { String::new() },
            details("The checks and their numbers", &html::checks(checks.iter().filter(|check| check.group == group))),
        )
    };
    format!(
        "<p>A comparison of integrals fails if they differ by more than {MOST_SIGMAS} standard deviations.</p>{}\
         <h3 id=\"phase-space\">Phase space</h3>{}",
        join(GROUPS.iter().filter(|group| !group.3.is_empty()).map(section)),
        drawn("phase-space"),
    )
}

fn fonts() -> String {
    let math = BASE64_STANDARD.encode(MATH_FONT);
    format!(
        "{}\n@font-face {{ font-family: \"Report Math\"; src: url(data:font/woff2;base64,{math}); }}",
        text_font_face()
    )
}

fn this_run(derivation: &Derivation, provenance: &Provenance) -> String {
    let proofs =
        derivation.proofs_not_run.as_ref().map_or_else(|| "Symbolica".into(), |reason| format!("not run: {reason}"));
    let run = [
        ("Version", format!("resomatch {}", provenance.build)),
        ("Seed", provenance.seed.to_string()),
        ("Command", provenance.command.clone()),
        ("Symbolic proofs", proofs),
        ("Vector instructions", instruction_set()),
    ];
    join(run.map(|(name, value)| format!("<dt>{name}</dt><dd><code>{}</code></dd>", escape(&value))))
}

pub(crate) fn render(results: &Results, checks: &[Check], figures: &[Figure], provenance: &Provenance) -> String {
    format!(
        include_str!("page.html"),
        fonts = fonts(),
        style = include_str!("page.css"),
        verdict = verdict(results, checks),
        errata = claims::errata(&results.derivation),
        pythia = pythia::differences(&results.pythia, results.loss_of_jets.as_deref()),
        methods = claims::METHODS,
        claims = [claims::claims(&results.derivation), claims::equations(&results.derivation)].concat(),
        figures = numerical_sections(results, checks, figures),
        run = this_run(&results.derivation, provenance),
    )
}
