//! Counts and sums over the events before the shower, which add up from part to part.

use serde::{Deserialize, Serialize};

use crate::analysis::error_of_mean;
use crate::event::{FB_PER_PB, Kind};
use crate::generate::Generated;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct EventSums {
    events: u64,
    negative_events: u64,
    hard_events: u64,
    negative_hard_events: u64,
    overweight_events: u64,
    /// Sums of the weights in fb, of their squares, and of the sizes of those of overweight events.
    weights: f64,
    squares: f64,
    overweights: f64,
    /// The largest weight over the common one. Parts of release 0.2.0 lack it.
    overweight_largest: Option<f64>,
    /// The sum of the weights near the t tbar threshold, if the energy varies.
    near_threshold: Option<f64>,
    points: u64,
    not_finite: u64,
}

/// The events of a run before the shower. At LO every event counts as S.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct EventSummary {
    pub(crate) events: u64,
    pub(crate) hard_events: u64,
    /// Of all events, of the S events and of the H events.
    pub(crate) negative_fraction: f64,
    pub(crate) negative_fraction_standard: f64,
    pub(crate) negative_fraction_hard: f64,
    pub(crate) effective_events: f64,
    pub(crate) overweight_events: u64,
    /// The share of the cross section that they carry.
    pub(crate) overweight_share: f64,
    /// The largest weight over the common one.
    pub(crate) overweight_largest: Option<f64>,
    /// Without cuts. The error includes that of the normalisation.
    pub(crate) inclusive_sigma_fb: f64,
    pub(crate) inclusive_error_fb: f64,
    pub(crate) normalisation_error: f64,
    /// The share of that cross section from collisions near the t tbar threshold, if the energy varies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) near_threshold: Option<f64>,
    /// The points that were tried, and those of them whose weight was not finite.
    pub(crate) points: u64,
    pub(crate) not_finite: u64,
}

impl EventSums {
    pub(super) fn new(outcome: &Generated) -> Self {
        let Generated { summary, counts, sum_of_squares, .. } = outcome;
        let hard = summary.processes.iter().find(|process| process.id == Kind::Hard as i32);
        let (overweight, weights) = (summary.overweight.unwrap_or_default(), FB_PER_PB * summary.sum_weights);
        Self {
            events: summary.events,
            negative_events: summary.negative_events,
            hard_events: hard.map_or(0, |hard| hard.events),
            negative_hard_events: hard.map_or(0, |hard| hard.negative_events),
            overweight_events: overweight.events,
            weights,
            squares: FB_PER_PB * FB_PER_PB * sum_of_squares,
            overweights: overweight.share * weights.abs(),
            overweight_largest: Some(overweight.largest),
            near_threshold: outcome.near_threshold.map(|share| share * weights),
            points: counts.points,
            not_finite: counts.not_finite,
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        let so_far = if self.events == 0 { other.overweight_largest } else { self.overweight_largest };
        self.overweight_largest = so_far.zip(other.overweight_largest).map(|(own, other)| own.max(other));
        self.near_threshold = other.near_threshold.map(|more| self.near_threshold.unwrap_or_default() + more);
        self.events += other.events;
        self.negative_events += other.negative_events;
        self.hard_events += other.hard_events;
        self.negative_hard_events += other.negative_hard_events;
        self.overweight_events += other.overweight_events;
        self.weights += other.weights;
        self.squares += other.squares;
        self.overweights += other.overweights;
        self.points += other.points;
        self.not_finite += other.not_finite;
    }

    pub(super) fn summary(self, normalisation_error: f64) -> EventSummary {
        let Self { events, negative_events, hard_events, negative_hard_events, weights, squares, .. } = self;
        let fraction = |some: u64, all: u64| some as f64 / all.max(1) as f64;
        let sigma = weights / events as f64;
        EventSummary {
            events,
            hard_events,
            negative_fraction: fraction(negative_events, events),
            negative_fraction_standard: fraction(negative_events - negative_hard_events, events - hard_events),
            negative_fraction_hard: fraction(negative_hard_events, hard_events),
            effective_events: weights * weights / squares,
            overweight_events: self.overweight_events,
            overweight_share: if self.overweight_events == 0 { 0.0 } else { self.overweights / weights.abs() },
            overweight_largest: self.overweight_largest,
            inclusive_sigma_fb: sigma,
            inclusive_error_fb: error_of_mean(events, weights, squares).hypot(normalisation_error * sigma),
            normalisation_error,
            near_threshold: self.near_threshold.map(|near| near / weights),
            points: self.points,
            not_finite: self.not_finite,
        }
    }
}
