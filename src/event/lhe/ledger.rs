//! Which parts of which runs a sample holds, so that none is counted twice and shared errors are added rightly.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Consecutive parts of the run with one seed, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Stretch {
    seed: u64,
    first: u64,
    last: u64,
    events: u64,
    /// The relative error of the factor that their weights share.
    normalisation_error: f64,
}

/// In the order of the events. It is empty for a file that is older than parts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ledger(Vec<Stretch>);

impl Ledger {
    pub(crate) fn of_part(seed: u64, index: u64, events: u64, normalisation_error: f64) -> Self {
        Self(vec![Stretch { seed, first: index, last: index, events, normalisation_error }])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn events(&self) -> u64 {
        self.0.iter().map(|stretch| stretch.events).fold(0, u64::saturating_add)
    }

    /// The seed and the number of a part that both hold.
    pub(crate) fn shared_part(&self, other: &Self) -> Option<(u64, u64)> {
        let shared = |a: &Stretch| {
            let b = other.0.iter().find(|b| a.seed == b.seed && a.first <= b.last && b.first <= a.last)?;
            Some((a.seed, a.first.max(b.first)))
        };
        self.0.iter().find_map(shared)
    }

    pub(crate) fn append(&mut self, other: &Self) {
        let run = |stretch: &Stretch| (stretch.seed, stretch.normalisation_error.to_bits());
        for next in &other.0 {
            match self.0.last_mut() {
                Some(end) if run(end) == run(next) && end.last.checked_add(1) == Some(next.first) => {
                    (end.last, end.events) = (next.last, end.events.saturating_add(next.events));
                }
                _ => self.0.push(*next),
            }
        }
    }

    /// Keeps so many events from the start.
    pub(crate) fn truncate(&mut self, mut events: u64) {
        self.0.retain_mut(|stretch| {
            stretch.events = stretch.events.min(events);
            events -= stretch.events;
            stretch.events > 0
        });
    }

    /// Of the mean over all events. The parts of one seed share their error; those of different seeds are independent.
    pub(crate) fn normalisation_error(&self) -> f64 {
        let events: f64 = self.0.iter().map(|stretch| stretch.events as f64).sum();
        let mut stretches = self.0.clone();
        stretches.sort_by_key(|stretch| stretch.seed);
        let share = |stretch: &Stretch| stretch.events as f64 / events.max(1.0) * stretch.normalisation_error;
        stretches.chunk_by(|a, b| a.seed == b.seed).map(|run| run.iter().map(share).sum()).fold(0.0, f64::hypot)
    }
}

/// Words of the form `SEED:FIRST:LAST:EVENTS:ERROR`.
impl fmt::Display for Ledger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |s: &Stretch| format!("{}:{}:{}:{}:{:e}", s.seed, s.first, s.last, s.events, s.normalisation_error);
        f.write_str(&self.0.iter().map(word).collect::<Vec<_>>().join(" "))
    }
}

impl FromStr for Ledger {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let stretch = |word: &str| {
            let [seed, first, last, events, error] = word.split(':').collect::<Vec<_>>().try_into().ok()?;
            let [seed, first, last, events] = [seed, first, last, events].map(|number| number.parse::<u64>().ok());
            let normalisation_error = error.parse().ok().filter(|error| (0.0..f64::INFINITY).contains(error))?;
            let stretch = Stretch { seed: seed?, first: first?, last: last?, events: events?, normalisation_error };
            (stretch.first <= stretch.last).then_some(stretch)
        };
        text.split_ascii_whitespace().map(stretch).collect::<Option<_>>().map(Self).ok_or(())
    }
}
