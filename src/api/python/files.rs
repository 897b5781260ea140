//! Cards and histograms as texts, events with all the weights that they have, and outputs that may replace a file.

use std::path::Path;

use crate::analysis;
use crate::api::{
    Card, Collider, Error, Event, EventFile, Generator, Histograms, Measurement, ShowerOptions, histograms,
};
use crate::campaign::record::{LARGEST_MEBIBYTES, Texts};
use crate::card;
use crate::event::Existing;
use crate::source::Source;

fn existing(force: bool) -> Existing {
    if force { Existing::Replace } else { Existing::Refuse }
}

/// The name and the text of a card's file.
///
/// # Errors
/// If it cannot be read.
pub fn read_card(path: &Path) -> Result<(String, String), Error> {
    let Source { name, text } = card::Card::read(path)?;
    Ok((name, text))
}

/// From a name and a text, or else from the defaults, with changes as for `--set`.
///
/// # Errors
/// As [`Card::load`].
pub fn parse_card(file: Option<(String, String)>, changes: &[String]) -> Result<Card, Error> {
    Ok(Card(card::Card::parse(file.map(|(name, text)| Source::new(name, text)).as_ref(), changes)?))
}

/// As for `--set`.
#[must_use]
pub fn preset_changes(collider: Collider) -> Vec<&'static str> {
    collider.changes().collect()
}

/// As `resomatch card --json` prints it.
#[must_use]
pub fn card_json(card: &Card) -> String {
    serde_json::to_string(&card.0).unwrap_or_default()
}

/// The text of their file.
#[must_use]
pub fn histograms_json(histograms: Histograms) -> String {
    histograms.texts.json
}

/// The text of a file of histograms that has no fault.
///
/// # Errors
/// If it cannot be read, or has one.
pub fn read_histograms(path: &Path) -> Result<String, Error> {
    let source = Source::read(path, LARGEST_MEBIBYTES)?;
    analysis::Histograms::from_json(&source)?;
    Ok(source.text)
}

/// As [`Histograms::save`], from the text of their file.
///
/// # Errors
/// The same.
pub fn save_histograms(json: String, path: &Path, force: bool) -> Result<(), Error> {
    let source = Source::new("the histograms", json);
    let yoda = analysis::Histograms::from_json(&source)?.to_yoda();
    histograms::save(&Texts { json: source.text, yoda }, path, existing(force))
}

/// The file's next event. One that lacks some named weights has NaN for these, and keeps the others.
pub fn next_event(file: &mut EventFile) -> Option<Result<Event, Error>> {
    Some(file.next()?.map(|mut event| {
        if event.named_weights.len() < file.weight_names().len() {
            event.named_weights = file.0.incomplete_weights.iter().map(|weight| weight.unwrap_or(f64::NAN)).collect();
        }
        event
    }))
}

/// As [`Generator::write`].
///
/// # Errors
/// The same.
pub fn write_events(generator: &Generator, path: &Path, force: bool) -> Result<(), Error> {
    generator.write_as(path, existing(force))
}

/// As [`shower`](crate::shower()).
///
/// # Errors
/// The same.
pub fn shower(events: &Path, options: &ShowerOptions, force: bool) -> Result<Measurement, Error> {
    crate::api::shower::shower_as(events, options, existing(force))
}
