//! What a command prints, for people or as JSON, its exit status, and its progress bar.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::error::{Error, Result};
use crate::verify::check::{Check, Status, count};
use crate::version::BUILD;

/// The exit status, also for missing set-up.
const BAD_INPUT: u8 = 2;

pub(super) struct Output {
    text: String,
    json: serde_json::Result<String>,
    failed: bool,
    /// Standard output has been given to a file's contents.
    on_standard_error: bool,
}

impl Output {
    /// The JSON is an object, and gets the key `build`.
    pub(super) fn new(text: String, json: &impl Serialize) -> Self {
        let with_build = |json: String| match json.strip_prefix("{\n") {
            Some(rest) if !json.contains("\n  \"build\":") => format!("{{\n  \"build\": \"{BUILD}\",\n{rest}"),
            _ => json,
        };
        let plain = Self::without_build(text, json);
        Self { json: plain.json.map(with_build), ..plain }
    }

    pub(super) fn without_build(text: String, json: &impl Serialize) -> Self {
        Self { text, json: serde_json::to_string_pretty(json), failed: false, on_standard_error: false }
    }

    pub(super) fn on_standard_error_if(self, on_standard_error: bool) -> Self {
        Self { on_standard_error, ..self }
    }

    /// With a paragraph ahead of its text.
    pub(super) fn after(self, paragraph: &str) -> Self {
        Self { text: format!("{paragraph}\n\n{}", self.text), ..self }
    }

    /// Exit status 1 if a check failed.
    pub(super) fn failed_if(self, failed: bool) -> Self {
        Self { failed, ..self }
    }

    /// Gives the exit status.
    pub(super) fn print(self, as_json: bool) -> Result<u8> {
        let text = if as_json { self.json.map_err(io::Error::from) } else { Ok(self.text) };
        let stream: &mut dyn Write = if self.on_standard_error { &mut io::stderr() } else { &mut io::stdout() };
        match text.and_then(|text| writeln!(stream, "{}", text.trim_end())) {
            // A reader such as `head` may leave early.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::io("write", Path::new("standard output"))(error))
            }
            _ => Ok(u8::from(self.failed)),
        }
    }
}

/// The layers below name an option as "the option `part_events`". Here it is a flag: `--part-events`.
pub(super) fn in_flags(message: &impl Display) -> String {
    let message = message.to_string();
    let mut pieces = message.split("the option `");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| {
        let (name, rest) = piece.split_once('`').unwrap_or((piece, ""));
        format!("{text}--{}{rest}", name.replace('_', "-"))
    })
}

pub(super) fn print_error(error: &Error, as_json: bool) -> u8 {
    let error = in_flags(error);
    // If these streams are closed too, the exit status is all that is left to say it.
    let _ = writeln!(io::stderr(), "error: {error}");
    if as_json {
        let _ = writeln!(io::stdout(), "{}", serde_json::json!({ "error": error }));
    }
    BAD_INPUT
}

/// Prints the help or the version that was asked for, or what is wrong with the command line.
pub(super) fn print_usage(error: &clap::Error, as_json: bool) -> u8 {
    let _ = error.print();
    if !error.use_stderr() {
        return 0;
    }
    if as_json {
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        let cause = cause.split_whitespace().collect::<Vec<_>>().join(" ");
        let _ = writeln!(io::stdout(), "{}", serde_json::json!({ "error": cause }));
    }
    BAD_INPUT
}

/// A bar on standard error, drawn only on a terminal and cleared when it is dropped.
pub(super) fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{elapsed:>4} [{bar:30}] {wide_msg}")
        .map_or_else(|_| ProgressStyle::default_bar(), |style| style.progress_chars("=> "));
    let bar = ProgressBar::new(steps).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}

/// The counts of these checks and each that did not pass, or each of all; as JSON, also the entries of `more`.
pub(super) fn summarise(checks: &[Check], list_all: bool, last_line: &str, more: serde_json::Value) -> Output {
    let [passed, failed, not_run] =
        [Status::Passed, Status::Failed, Status::NotRun].map(|status| count(checks, status));
    let line = |check: &Check| {
        let status = match check.status {
            Status::Passed => "passed ",
            Status::Failed => "FAILED ",
            Status::NotRun => "not run",
        };
        format!("{status} {}: {}: {}", check.group, check.name, in_flags(&check.detail))
    };
    let mut lines: Vec<_> =
        checks.iter().filter(|check| list_all || check.status != Status::Passed).map(line).collect();
    lines.extend([format!("{passed} passed, {failed} failed, {not_run} not run"), last_line.into()]);
    let mut json = serde_json::json!({ "passed": passed, "failed": failed, "not_run": not_run, "checks": checks });
    if let (Some(json), serde_json::Value::Object(more)) = (json.as_object_mut(), more) {
        json.extend(more);
    }
    Output::new(lines.join("\n"), &json).failed_if(failed > 0)
}
