//! Small pieces of HTML. What they are given is HTML already.

use crate::report::figure::{Figure, escape, markup_to_html};
use crate::verify::check::{Check, Status};

pub(super) fn join(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect()
}

/// `kind` is `good`, `bad`, `warn` or `plain`.
pub(super) fn badge(kind: &str, text: &str) -> String {
    format!("<span class=\"badge {kind}\">{text}</span>")
}

pub(super) fn table<const N: usize>(head: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let row = |cells: [String; N]| format!("<tr>{}</tr>\n", join(cells.map(|cell| format!("<td>{cell}</td>"))));
    let head = join(head.map(|cell| format!("<th>{cell}</th>")));
    format!(
        "<div class=\"scroll\"><table><thead><tr>{head}</tr></thead><tbody>\n{}</tbody></table></div>\n",
        join(rows.into_iter().map(row))
    )
}

pub(super) fn details(summary: &str, inner: &str) -> String {
    format!("<details><summary>{summary}</summary>{inner}</details>\n")
}

pub(super) fn checks<'a>(checks: impl IntoIterator<Item = &'a Check>) -> String {
    let row = |check: &Check| {
        let status = match check.status {
            Status::Passed => badge("good", "passed"),
            Status::Failed => badge("bad", "failed"),
            Status::NotRun => badge("warn", "not run"),
        };
        [escape(&check.name), status, escape(&check.detail)]
    };
    table(["Check", "Status", "Result"], checks.into_iter().map(row))
}

/// `folder` leads from the page to the figure's files.
pub(super) fn figure(figure: &Figure, folder: &str) -> String {
    let name = escape(&figure.name);
    format!(
        "<figure id=\"figure-{name}\" class=\"columns-{}\">{}<figcaption>{} Files: <code>{folder}{name}</code>, as SVG, PDF, PNG and JSON.</figcaption></figure>\n",
        figure.columns,
        figure.svg(),
        markup_to_html(&figure.caption)
    )
}
