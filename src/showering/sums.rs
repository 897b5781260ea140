//! Counts events in and out, sums their weights before and after the cuts, and joins such sums.

use serde::{Deserialize, Serialize};

use super::origin::{Description, Origin};
use crate::analysis::{Histograms, Observation, Tally, error_of_mean};
use crate::card::Card;
use crate::event::{FB_PER_PB, Kind};
use crate::shower::Messages;

pub(super) struct Sums {
    description: Description,
    tally: Tally,
    /// Of the S events and of the H events, if the events say which they are.
    terms: Option<[Tally; 2]>,
    pub(super) events: u64,
    pub(super) lost_events: u64,
    /// Of the central weights in fb of the events that were not lost, and of their squares.
    inclusive: [f64; 2],
}

/// A cross section is the sum of the weights over all events that went in: a lost one counts as one that fails the cuts.
///
/// The errors are the events' spread alone, without that of the normalisation. Run folders store this.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Measurement {
    /// With the lost ones.
    pub(crate) events: u64,
    pub(crate) lost_events: u64,
    /// Before the cuts, in fb, and its error.
    pub(crate) inclusive_fb: [f64; 2],
    pub(crate) histograms: Histograms,
    pub(crate) terms: Option<Terms>,
    pub(crate) losses: Option<Losses>,
}

/// What the S events and the H events give to the histograms. At LO every event counts as S.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Terms {
    pub(crate) standard: Histograms,
    pub(crate) hard: Histograms,
}

/// What only a run of Pythia can tell.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Losses {
    /// The cross section of the lost events.
    pub(crate) sigma_fb: f64,
    pub(crate) messages: Messages,
}

#[derive(Clone, Debug)]
pub(crate) struct Analysed {
    pub(crate) origin: Origin,
    pub(crate) card: Card,
    pub(crate) measurement: Measurement,
    /// Warnings about the input.
    pub(crate) remarks: Vec<String>,
}

impl Sums {
    pub(super) fn new(description: Description) -> Self {
        let names: Vec<_> = description.weight_names.iter().map(String::as_str).collect();
        let tally = description.card.analysis().tally(&names);
        let terms = Some([tally.clone(), tally.clone()]);
        Self { description, tally, terms, events: 0, lost_events: 0, inclusive: [0.0; 2] }
    }

    /// An event with its weights in pb, and its observables if it passes the cuts.
    pub(super) fn add(&mut self, kind: Option<Kind>, weights: &[f64], observation: Option<&Observation>) {
        let weights: Vec<_> = weights.iter().map(|weight| weight * FB_PER_PB).collect();
        self.events += 1;
        self.inclusive[0] += weights[0];
        self.inclusive[1] += weights[0] * weights[0];
        self.terms.take_if(|_| kind.is_none());
        let Some(observation) = observation else { return };
        let term = self.terms.as_mut().map(|terms| &mut terms[usize::from(kind == Some(Kind::Hard))]);
        for tally in term.into_iter().chain([&mut self.tally]) {
            tally.fill(observation, &weights);
            tally.end_point();
        }
    }

    pub(super) fn lose(&mut self, events: u64) {
        self.events += events;
        self.lost_events += events;
    }

    pub(super) fn outcome(self, losses: Option<Losses>, remarks: Vec<String>) -> Analysed {
        let Self { description: Description { origin, card, .. }, tally, terms, events, lost_events, inclusive } = self;
        let [sum, squares] = inclusive;
        let inclusive_fb = [sum / events as f64, error_of_mean(events, sum, squares)];
        let histograms = tally.estimate(events);
        let terms = terms.map(|terms| terms.map(|term| term.estimate(events)));
        let terms = terms.map(|[standard, hard]| Terms { standard, hard });
        let measurement = Measurement { events, lost_events, inclusive_fb, histograms, terms, losses };
        Analysed { origin, card, measurement, remarks }
    }
}

impl Measurement {
    pub(crate) fn all_histograms(&mut self) -> impl Iterator<Item = &mut Histograms> {
        std::iter::once(&mut self.histograms)
            .chain(self.terms.iter_mut().flat_map(|terms| [&mut terms.standard, &mut terms.hard]))
    }

    /// Becomes the mean over the events of both. What only one of them knows is dropped.
    fn absorb(&mut self, mut other: Self) {
        let share = other.events as f64 / (self.events as f64 + other.events as f64);
        let mean = |own: f64, other: f64| (1.0 - share) * own + share * other;
        self.events = self.events.saturating_add(other.events);
        self.lost_events = self.lost_events.saturating_add(other.lost_events);
        let ([sigma, error], [other_sigma, other_error]) = (self.inclusive_fb, other.inclusive_fb);
        self.inclusive_fb = [mean(sigma, other_sigma), ((1.0 - share) * error).hypot(share * other_error)];
        self.terms.take_if(|_| other.terms.is_none());
        self.all_histograms().zip(other.all_histograms()).for_each(|(own, other)| own.mix(other, share));
        self.losses = self.losses.take().zip(other.losses).map(|(mut own, other)| {
            for (message, count) in other.messages {
                let sum = own.messages.entry(message).or_default();
                *sum = sum.saturating_add(count);
            }
            Losses { sigma_fb: mean(own.sigma_fb, other.sigma_fb), ..own }
        });
    }
}

impl Analysed {
    /// Takes in other events of the same card, which were showered in the same way into histograms that match.
    pub(crate) fn absorb(&mut self, other: Self) {
        self.origin.parts.append(&other.origin.parts);
        self.origin.normalisation_error = self.origin.parts.normalisation_error();
        self.origin.event_builds.add(&other.origin.event_builds);
        self.measurement.absorb(other.measurement);
        let new: Vec<_> = other.remarks.into_iter().filter(|remark| !self.remarks.contains(remark)).collect();
        self.remarks.extend(new);
    }

    /// The measurement with the error of the normalisation in all its errors.
    pub(crate) fn with_full_errors(&self) -> Measurement {
        let (mut full, relative) = (self.measurement.clone(), self.origin.normalisation_error);
        full.all_histograms().for_each(|histograms| histograms.add_relative_error(relative));
        full.inclusive_fb[1] = full.inclusive_fb[1].hypot(relative * full.inclusive_fb[0]);
        full
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let Measurement { events, lost_events, .. } = self.measurement;
        let lost = (lost_events > 0)
            .then(|| format!("Pythia lost {lost_events} of {events} events; they count as failing the cuts"));
        self.remarks.iter().cloned().chain(self.origin.warnings(&self.card)).chain(lost).collect()
    }
}
