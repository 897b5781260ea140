//! The page for any claim files: their verdicts, their derived formulas, their maps and their precision.

use super::html::{self, badge, details, join, table};
use super::{claims, fonts, mathml, this_run};
use crate::numeric::symbolic::Language;
use crate::report::Provenance;
use crate::report::figure::{Figure, escape, markup_to_html};
use crate::verify::claims::derived::Derived;
use crate::verify::claims::{Derivation, Verdict};
use crate::verify::stress::formula::Stressed;

const CODE: [(&str, Language); 5] = [
    ("As in a claim", Language::Claim),
    ("LaTeX", Language::Latex),
    ("Rust", Language::Rust),
    ("C", Language::C),
    ("Python", Language::Python),
];

fn formula(derived: &Derived) -> String {
    let body = match &derived.result {
        Ok(form) => {
            let code = |(name, language)| {
                details(
                    name,
                    &format!("<pre>{}</pre>", escape(&derived.with_rest(form.print(&derived.id, language), language))),
                )
            };
            join(derived.typeset_lines().iter().map(mathml::statement).chain(CODE.map(code)))
        }
        Err(reason) => format!("<p class=\"counterexample\">Undecided: {}.</p>", escape(reason)),
    };
    let (id, about, asked) = (escape(&derived.id), markup_to_html(&derived.about), escape(&derived.asked));
    format!(
        "<article class=\"claim\"><h4>{id}</h4><p>{about} <span class=\"how\">From <code>{asked}</code></span></p>{body}</article>\n"
    )
}

pub(super) fn precision(stressed: &[Stressed]) -> String {
    let row = |formula: &Stressed| {
        let status =
            formula.digits.map(|_| if formula.passed { badge("good", "passed") } else { badge("bad", "failed") });
        [
            escape(&formula.id),
            format!("<code>{}</code>", escape(&formula.formula)),
            join([status.unwrap_or_default(), escape(&formula.summary())]),
        ]
    };
    if stressed.is_empty() { String::new() } else { table(["Name", "Formula", "In f64"], stressed.iter().map(row)) }
}

/// The id, the heading and the body of each section that has something to show.
pub(super) fn sections(
    derivation: &Derivation,
    stressed: &[Stressed],
    figures: &[Figure],
    draw: impl Fn(&Figure) -> String,
) -> Vec<(&'static str, &'static str, String)> {
    let drawn = |prefix: &str| join(figures.iter().filter(|figure| figure.name.starts_with(prefix)).map(&draw));
    let has_errata =
        derivation.count(Verdict::Erratum) > 0 || derivation.files.iter().any(|file| !file.typos.is_empty());
    let has_claims = !derivation.outcomes.is_empty();
    let sections = [
        ("errata", "Errata", if has_errata { claims::errata(derivation) } else { String::new() }),
        (
            "claims",
            "Claims",
            if has_claims { join([claims::METHODS.into(), claims::claims(derivation)]) } else { String::new() },
        ),
        ("derived", "Derived formulas", join(derivation.derived.iter().map(formula))),
        ("maps", "Regions", drawn("map")),
        ("precision", "Precision", join([precision(stressed), drawn("formulas")])),
    ];
    sections.into_iter().filter(|(.., body)| !body.is_empty()).collect()
}

pub(super) fn headline(derivation: &Derivation, stressed: &[Stressed]) -> String {
    let is_good = derivation.is_complete() && stressed.iter().all(|formula| formula.passed);
    let (kind, outcome) =
        if is_good { ("good", "Nothing fails or is undecided.") } else { ("bad", "Something fails or is undecided.") };
    let counts = if derivation.outcomes.is_empty() { String::new() } else { claims::counts(derivation) };
    format!("<p class=\"headline {kind}\">{outcome}</p><p>{counts}</p>")
}

pub(crate) fn render(
    derivation: &Derivation,
    stressed: &[Stressed],
    figures: &[Figure],
    provenance: &Provenance,
) -> String {
    let mut sections = sections(derivation, stressed, figures, |figure| html::figure(figure, "figures/"));
    sections.push(("run", "This run", format!("<dl>{}</dl>", this_run(derivation, provenance))));
    format!(
        include_str!("derivation.html"),
        title = escape(if let [file] = &derivation.files[..] { &file.title } else { "Claims" }),
        fonts = fonts(),
        style = include_str!("page.css"),
        headline = headline(derivation, stressed),
        links = join(sections.iter().map(|(id, heading, _)| format!("<a href=\"#{id}\">{heading}</a> "))),
        sections = join(
            sections
                .iter()
                .map(|(id, heading, body)| format!("<section id=\"{id}\"><h2>{heading}</h2>\n{body}</section>\n"))
        ),
    )
}
