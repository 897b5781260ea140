//! Reads an event file up to its first event. The header may hold any text, even what looks like our tags.

use std::collections::HashSet;
use std::str::FromStr;

use super::Ledger;
use super::header::{Beam, FORMAT, Header, Order, Provenance, Sample, Subprocess};
use super::markup::{Fields, attribute, find_tag, misspelt_tag, shown, tag, tags, unescape};
use crate::error::{Error, Result};
use crate::event::Lines;
use crate::format::Format;
use crate::version::Builds;

/// Headers with whole parameter cards and integration grids have a few MiB.
const LONGEST_MEBIBYTES: usize = 64;
/// A card of the largest size grows as its numbers are printed in full.
const LONGEST_CARD_MEBIBYTES: usize = 4;
/// No generator comes near this many processes or named weights.
const MOST_ENTRIES: usize = 100_000;

/// Leaves `lines` at the first `<event>`, or at the closing tag.
pub(super) fn read(lines: &mut Lines) -> Result<Header> {
    let mut preamble = Preamble::default();
    let mut size = 0;
    if let Some(format) = lines.format.filter(|&format| format != Format::Lhe) {
        return Err(lines.error(format!("this is not a Les Houches event file: {}", format.advice())));
    }
    while lines.advance().map_err(|cause| lines.error(cause))? {
        size += lines.rest().len() + 1;
        if size > LONGEST_MEBIBYTES << 20 {
            let cause = format!("there is no <init> block and event in the first {LONGEST_MEBIBYTES} MiB, the limit");
            return Err(preamble.bad_init.unwrap_or_else(|| lines.error(cause)));
        }
        if preamble.take_line(lines).map_err(|cause| lines.error(cause))? {
            return preamble.bad_init.map_or(Ok(preamble.header), Err);
        }
    }
    let cause = match (preamble.seen, preamble.bad_init) {
        (Seen::Nothing, _) => "the file is empty",
        (Seen::Text, _) => "this is not a Les Houches event file: it has no <LesHouchesEvents> tag",
        (_, Some(error)) => return Err(error),
        (Seen::OpeningTag, None) => "the file is cut short, or has no <init> block",
        (Seen::Init, None) => "the file is cut short before event 1",
    };
    Err(lines.error(cause.into()))
}

/// How far a file has come.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Seen {
    #[default]
    Nothing,
    Text,
    OpeningTag,
    Init,
}

#[derive(Default)]
struct Preamble {
    header: Header,
    seen: Seen,
    /// Why the last `<init>` could not be read. It is forgotten if a good one follows.
    bad_init: Option<Error>,
    in_card: bool,
    in_weights: bool,
    /// Some files list their weights twice.
    known_weights: HashSet<String>,
}

impl Preamble {
    /// Returns whether the events begin in this line.
    fn take_line(&mut self, lines: &mut Lines) -> Result<bool, String> {
        if self.seen < Seen::OpeningTag && !lines.rest().trim().is_empty() {
            self.seen = find_tag(lines.rest(), "LesHouchesEvents").map_or(Seen::Text, |_| Seen::OpeningTag);
            misspelt_tag(lines.rest(), &["LesHouchesEvents"]).map_or(Ok(()), Err)?;
        }
        if self.seen < Seen::OpeningTag || self.take_ours(lines.rest())? {
            return Ok(false);
        }
        if let Some((_, rest)) = find_tag(lines.rest(), "init") {
            lines.leave(rest.len());
            self.bad_init = self.read_init(lines).err().map(|cause| lines.error(format!("in <init>: {cause}")));
        }
        if let Some((_, rest)) = find_tag(lines.rest(), "/init") {
            lines.leave(rest.len());
        }
        let line = lines.rest();
        if self.seen == Seen::Init
            && ["event", "eventgroup", "/LesHouchesEvents"].iter().any(|name| tag(line, name).is_some())
        {
            return Ok(true);
        }
        if self.seen == Seen::Init {
            lines.check_for_hole()?;
            if tag(line, "/event").is_some() {
                return Err("event 1: there is an </event> without its <event>".into());
            }
            misspelt_tag(line, &["event"]).map_or(Ok(()), Err)?;
        }
        if let Some((value, key)) = line.split_once('=')
            && key.trim_start().starts_with("event_norm")
        {
            self.header.declares_sum = value.trim().trim_matches('\'').eq_ignore_ascii_case("sum");
        }
        self.take_weight_names(line).map(|()| false)
    }

    fn take_weight_names(&mut self, line: &str) -> Result<(), String> {
        self.in_weights |= find_tag(line, "initrwgt").is_some();
        let names = &mut self.header.weight_names;
        if self.in_weights {
            let listed = tags(line, "weight").filter_map(|(attributes, _)| attribute(attributes, "id")).map(unescape);
            names.extend(listed.filter(|name| self.known_weights.insert(name.clone())));
        }
        let described =
            tags(line, "weightinfo").filter_map(|(attributes, _)| attribute(attributes, "name")).map(unescape);
        names.extend(described.filter(|name| self.known_weights.insert(name.clone())));
        self.in_weights &= find_tag(line, "/initrwgt").is_none();
        if names.len() > MOST_ENTRIES {
            Err(format!("there are more than {MOST_ENTRIES} named weights"))
        } else {
            Ok(())
        }
    }

    /// Returns whether the line belongs to our own tags.
    fn take_ours(&mut self, line: &str) -> Result<bool, String> {
        if let Some((attributes, _)) = tag(line, "resomatch") {
            self.header.provenance = Some(provenance(attributes)?);
        } else if let Some(ours) = &mut self.header.provenance {
            // The card has no `<` of its own, so any tag ends it.
            if line.contains('<') {
                self.in_card = tag(line, "resomatch_card").is_some();
            } else if self.in_card {
                ours.card.extend([&unescape(line), "\n"]);
                if ours.card.len() > LONGEST_CARD_MEBIBYTES << 20 {
                    return Err(format!("the card is longer than the limit of {LONGEST_CARD_MEBIBYTES} MiB"));
                }
            }
        }
        Ok(self.in_card)
    }

    fn read_init(&mut self, lines: &mut Lines) -> Result<(), String> {
        let mut fields = numbers(lines)?;
        let codes = [fields.integer("IDBMUP(1)")?, fields.integer("IDBMUP(2)")?];
        let energies = [fields.real("EBMUP(1)")?, fields.real("EBMUP(2)")?];
        for name in ["PDFGUP(1)", "PDFGUP(2)", "PDFSUP(1)", "PDFSUP(2)"] {
            fields.real(name)?;
        }
        let (strategy, count): (i32, usize) = (fields.integer("IDWTUP")?, fields.integer("NPRUP")?);
        if !(1..=4).contains(&strategy.unsigned_abs()) {
            return Err(format!("IDWTUP is {strategy}, but must be 1, 2, 3 or 4, with either sign"));
        }
        if count > MOST_ENTRIES {
            return Err(format!("NPRUP is {count}, above the limit of {MOST_ENTRIES}"));
        }
        let process = |_| {
            lines.leave(0);
            let mut fields = numbers(lines)?;
            let (sigma, error, max_weight) = (fields.real("XSECUP")?, fields.real("XERRUP")?, fields.real("XMAXUP")?);
            Ok(Subprocess { id: fields.integer("LPRUP")?, sigma, error, max_weight })
        };
        self.header.processes = (0..count).map(process).collect::<Result<_, String>>()?;
        self.header.beams = [0, 1].map(|side| Beam { pdg: codes[side], energy: energies[side] });
        (self.header.strategy, self.seen) = (strategy, Seen::Init);
        Ok(())
    }
}

/// The next line that is neither blank nor a comment, up to any tag. A line that opens another `<init>` is skipped.
fn numbers(lines: &mut Lines) -> Result<Fields<'_>, String> {
    let is_filler = |line: &str| line.is_empty() || line.starts_with('#') || ["<init>", "</header>"].contains(&line);
    while is_filler(lines.rest().trim()) {
        if !lines.advance()? || lines.has_ended {
            return Err("the file is cut short".into());
        }
    }
    Ok(Fields::new(lines.rest().split('<').next().unwrap_or_default()))
}

fn provenance(attributes: &str) -> Result<Provenance, String> {
    fn get<T>(attributes: &str, name: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T, String> {
        let text = attribute(attributes, name).ok_or_else(|| format!("<resomatch> lacks `{name}`"))?;
        parse(text).ok_or_else(|| format!("<resomatch> has `{name}` = `{}`, which cannot be read", shown(text)))
    }
    let number = |name| get(attributes, name, |text| u64::from_str(text).ok());
    let text = |name| get(attributes, name, |text| Some(unescape(text)));
    let format = number("format")?;
    if format != u64::from(FORMAT) {
        return Err(format!("the file has resomatch's format {format}, and this version reads only format {FORMAT}"));
    }
    Ok(Provenance {
        version: text("version")?,
        build: text("build").ok(),
        event_builds: text("event_builds").map(|text| Builds::parse(&text)).unwrap_or_default(),
        seed: number("seed")?,
        order: get(attributes, "order", |text| Order::ALL.into_iter().find(|order| order.name() == text))?,
        sample: get(attributes, "sample", |text| Sample::ALL.into_iter().find(|sample| sample.name() == text))?,
        events: number("events")?,
        parts: attribute(attributes, "parts")
            .map_or(Ok(Ledger::default()), |_| get(attributes, "parts", |text| text.parse().ok()))?,
        options: text("options")?,
        card: String::new(),
    })
}
