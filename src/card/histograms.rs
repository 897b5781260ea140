//! The card's `histograms`: a preset, and for each observable a switch or its bins.

use toml::Value;

use super::Card;
use super::histogram_keys::table;
use super::settings::Settings;
use super::value::{self, Checked, Limits, Word};
use crate::analysis::{Binning, Booking, Observable};
use crate::error::Result;

/// Every chunk of points carries its own bins, so their number is limited.
const MAX_BINS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum HistogramPreset {
    Default,
    ElectronPositron,
    None,
}

impl Word for HistogramPreset {
    const WORDS: &[(&str, Self)] = &[("default", Self::Default), ("ee", Self::ElectronPositron), ("none", Self::None)];
}

fn edges(value: &Value) -> Checked<Vec<f64>> {
    let numbers = value.as_array().and_then(|all| all.iter().map(|edge| Limits::FINITE.read(edge).ok()).collect());
    let wanted = format!("a list of 2 to {} rising numbers", MAX_BINS + 1);
    numbers
        .filter(|edges: &Vec<f64>| Binning::are_edges(edges) && edges.len() <= MAX_BINS + 1)
        .ok_or_else(|| value::refusal(&wanted, value))
}

fn switch(value: &Value) -> Checked<bool> {
    value.as_bool().ok_or_else(|| value::refusal("true, false or a table such as { bins = 20 }", value))
}

impl Card {
    /// The bins that the preset gives this observable, if it books it.
    pub(super) fn preset_binning(&self, observable: Observable) -> Option<Binning> {
        let is_booked = match self.histogram_preset {
            HistogramPreset::Default => observable.is_default(self.content()),
            HistogramPreset::ElectronPositron => observable.is_electron_positron(self.content()),
            HistogramPreset::None => false,
        };
        is_booked.then(|| observable.default_binning(self.sqrt_s, self.top_quark()))
    }

    pub(super) fn book_histograms(&self, settings: &Settings) -> Result<Vec<Booking>> {
        let book = |observable| Ok(self.binning(observable, settings)?.map(|binning| Booking { observable, binning }));
        Observable::ALL.into_iter().map(book).filter_map(Result::transpose).collect()
    }

    fn binning(&self, observable: Observable, settings: &Settings) -> Result<Option<Binning>> {
        let table = table(observable);
        let key = |name| format!("{table}.{name}");
        let edges = settings.read(&key("edges"), edges)?;
        let bins = settings.read(&key("bins"), |value| value::count(1..=MAX_BINS, value))?;
        let min = settings.read(&key("min"), |value| Limits::FINITE.read(value))?;
        let max = settings.read(&key("max"), |value| Limits::FINITE.read(value))?;
        let has_bins = edges.is_some() || bins.is_some() || min.is_some() || max.is_some();
        match settings.read(&table, switch)? {
            Some(false) => return Ok(None),
            None if !has_bins => return Ok(self.preset_binning(observable)),
            _ => {}
        }
        if let Some(need) = observable.lacks(self.content()) {
            return Err(settings.blame(&[&table], format!("`{table}` needs {need}, unlike `{}`", self.process)));
        }
        let binning = match (edges, observable.default_binning(self.sqrt_s, self.top_quark())) {
            (Some(edges), _) | (None, Binning::Edges(edges)) => Binning::Edges(edges),
            (None, Binning::Uniform { bins: usual_bins, min: usual_min, max: usual_max }) => {
                let (min, max) = (min.unwrap_or(usual_min), max.unwrap_or(usual_max));
                let binning = Binning::Uniform { bins: bins.unwrap_or(usual_bins), min, max };
                if !Binning::are_edges(&binning.edges()) {
                    let cause = format!("`{table}` has no room for its bins from `min` = {min:?} to `max` = {max:?}");
                    return Err(settings.blame(&[&table], cause));
                }
                binning
            }
        };
        Ok(Some(binning))
    }
}
