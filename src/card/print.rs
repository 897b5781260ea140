//! Writes a card as commented TOML that reads back to the same card, and as JSON with the same keys.
//!
//! Cuts and histograms are written as a preset and what differs from it, so that they follow a later change of process.

use std::fmt;

use serde::{Serialize, Serializer};
use toml::{Table, Value};

use super::keys::{CUT_KEYS, KEYS, Key, integer};
use super::value::Word;
use super::{Card, VERSION, histogram_keys};
use crate::analysis::{Binning, Observable};

/// Comments begin in this column.
const COMMENT_COLUMN: usize = 37;

struct Line {
    key: String,
    value: Value,
    comment: &'static str,
    /// A line that only repeats its preset is shown as a comment.
    is_set: bool,
}

impl Line {
    fn new(key: &str, value: Value, comment: &'static str) -> Self {
        Self { key: key.to_owned(), value, comment, is_set: true }
    }

    fn table_and_name(&self) -> (&str, &str) {
        self.key.split_once('.').unwrap_or(("", &self.key))
    }
}

impl Card {
    fn line(&self, key: &Key) -> Line {
        Line::new(key.name, (key.field)(&mut self.clone()).get(), key.comment)
    }

    fn cut_lines(&self) -> Vec<Line> {
        let preset = Self { cuts: self.cut_preset.cuts(self.content()), ..self.clone() };
        let line = |key| Line { is_set: self.line(key).value != preset.line(key).value, ..self.line(key) };
        CUT_KEYS.iter().map(line).collect()
    }

    fn histogram_lines(&self) -> Vec<Line> {
        let line = |observable| {
            let binning = self.histograms.iter().find(|booking| booking.observable == observable).map(|b| &b.binning);
            let table = |pairs: &[(&str, Value)]| {
                Value::Table(pairs.iter().map(|(key, value)| ((*key).to_owned(), value.clone())).collect())
            };
            let value = match binning {
                Some(&Binning::Uniform { bins, min, max }) => {
                    table(&[("bins", integer(bins)), ("min", min.into()), ("max", max.into())])
                }
                Some(Binning::Edges(edges)) => table(&[("edges", edges.clone().into())]),
                None => false.into(),
            };
            let is_set = binning != self.preset_binning(observable).as_ref();
            Line { is_set, ..Line::new(&histogram_keys::table(observable), value, "") }
        };
        Observable::ALL.into_iter().filter(|observable| observable.lacks(self.content()).is_none()).map(line).collect()
    }

    /// The first line of this card, outside its shower, cuts and histograms, that the other card does not have.
    ///
    /// With ISR the shower's preset counts too, since it decides on the photons' transverse momentum; and in the
    /// positive scheme, where it gives the hardest emission its coupling and the b its mass.
    pub(crate) fn first_difference_in_events(&self, other: &Self) -> Option<String> {
        let lines = |card: &Self| {
            let later = ["shower", "cuts", "histograms"];
            let lines =
                card.lines().into_iter().filter(move |line| !later.iter().any(|table| line.key.starts_with(table)));
            lines.map(|line| format!("{} = {}", line.key, line.value))
        };
        let line = lines(self).zip(lines(other)).find(|(own, other)| own != other).map(|(own, _)| own);
        let reason = if self.is_positive() {
            Some("matching.scheme = \"positive\"")
        } else {
            self.beams.isr.then_some("beams.isr = true")
        };
        line.or_else(|| Some(format!("{}` and `{}", self.difference_in_shower(other)?, reason?)))
    }

    pub(crate) fn difference_in_shower(&self, other: &Self) -> Option<String> {
        (self.shower_preset != other.shower_preset).then(|| format!("shower.preset = {}", self.shower_preset.word()))
    }

    /// What this card has and the other has not, in words that follow "with".
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let line = self.first_difference_in_events(other).or_else(|| self.difference_in_shower(other));
        let has_other_analysis = self.cuts != other.cuts || self.histograms != other.histograms;
        line.map(|line| format!("`{line}`")).or_else(|| has_other_analysis.then(|| "other cuts or histograms".into()))
    }

    fn lines(&self) -> Vec<Line> {
        let mut lines = vec![
            Line::new("version", integer(VERSION), "of the card's format"),
            Line::new(
                "process",
                self.process.to_string().into(),
                "MadGraph's names; j j, l+ vl and W+ sum decays of a W",
            ),
        ];
        lines.extend(KEYS.iter().map(|key| self.line(key)));
        for (table, preset, comment, inner) in [
            (
                "cuts",
                self.cut_preset.word(),
                "\"paper\", \"ee\" or \"none\"; never applied in generation",
                self.cut_lines(),
            ),
            ("histograms", self.histogram_preset.word(), "\"default\", \"ee\" or \"none\"", self.histogram_lines()),
        ] {
            let is_set = inner.iter().any(|line| line.is_set);
            if !is_set {
                lines.push(Line::new(table, preset.clone(), comment));
            }
            lines.push(Line { is_set, ..Line::new(&format!("{table}.preset"), preset, comment) });
            lines.extend(inner);
        }
        lines.sort_by_key(|line| line.key.contains('.'));
        lines
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# A card for resomatch. Every key is optional. Energies, masses and widths are in GeV.")?;
        let lines = self.lines();
        for section in lines.chunk_by(|a, b| a.table_and_name().0 == b.table_and_name().0) {
            match (section[0].table_and_name().0, section[0].is_set) {
                ("", _) => {}
                (table, true) => writeln!(f, "\n[{table}]")?,
                (table, false) => writeln!(f, "\n# For changes, this table replaces `{table}` above.\n# [{table}]")?,
            }
            for line in section {
                let text =
                    format!("{}{} = {}", if line.is_set { "" } else { "# " }, line.table_and_name().1, line.value);
                match line.comment {
                    "" => writeln!(f, "{text}")?,
                    comment => writeln!(f, "{text:COMMENT_COLUMN$} # {comment}")?,
                }
            }
        }
        Ok(())
    }
}

impl Serialize for Card {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut root = Table::new();
        for line in self.lines().iter().filter(|line| line.is_set) {
            // JSON has no infinity.
            let value = if line.value == f64::INFINITY.into() { "inf".into() } else { line.value.clone() };
            let (table, name) = line.table_and_name();
            let parent = match table {
                "" => Some(&mut root),
                _ => root.entry(table).or_insert(Table::new().into()).as_table_mut(),
            };
            parent.expect("a key is a table or a value, not both").insert(name.to_owned(), value);
        }
        root.serialize(serializer)
    }
}
