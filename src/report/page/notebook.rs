//! Results as pieces of HTML for a notebook's page, with fonts and styles that reach nothing outside them.

use super::derivation::{headline, precision, sections};
use super::fonts;
use super::html::join;
use crate::report::figure::{Figure, escape, markup_to_html, text_font_face};
use crate::verify::claims::Derivation;
use crate::verify::stress::formula::Stressed;

/// The report's colours need its white page, also in a dark theme.
const FRAME: &str = "max-width: 62rem; padding: 0.2rem 1rem; color: #1c1f23; background: #fff;";
/// Undoes what Jupyter does to tables, to code and to headings, and keeps a single plot small.
const OVERRIDES: &str = "table { table-layout: auto; color: inherit; } tbody tr:nth-child(n) { background: none; } \
    th, td { text-align: left; } pre, code { color: inherit; } code { background: none; } \
    pre { margin: 0; } h3:nth-child(n) { margin: 1rem 0 0.3rem; } h4:nth-child(n) { margin: 0; } \
    figure.columns-1 { max-width: 30rem; }";

fn piece(fonts: &str, body: &str) -> String {
    let style = include_str!("page.css");
    // The other two classes keep MathJax from the dollar signs of a user's text.
    format!(
        "<div class=\"resomatch tex2jax_ignore mathjax_ignore\"><style>{fonts}\n\
         div.resomatch.resomatch {{ {FRAME}\n{style}{OVERRIDES} }}</style>\n{body}</div>\n"
    )
}

fn draw(figure: &Figure) -> String {
    let (columns, caption) = (figure.columns, markup_to_html(&figure.caption));
    format!("<figure class=\"columns-{columns}\">{}<figcaption>{caption}</figcaption></figure>\n", figure.svg())
}

pub(crate) fn derivation(derivation: &Derivation, stressed: &[Stressed], figures: &[Figure]) -> String {
    let not_run = derivation.proofs_not_run.iter().filter(|_| !derivation.outcomes.is_empty());
    let not_run = not_run.map(|reason| format!("<p>Symbolic proofs were not run: {}.</p>", escape(reason)));
    let sections = sections(derivation, stressed, figures, draw).into_iter();
    let sections = sections.map(|(_, heading, body)| format!("<h3>{heading}</h3>\n{body}"));
    piece(&fonts(), &join([headline(derivation, stressed), join(not_run), join(sections)]))
}

pub(crate) fn stress(stressed: &[Stressed], figures: &[Figure]) -> String {
    piece(&text_font_face(), &join([precision(stressed), join(figures.iter().map(draw))]))
}
