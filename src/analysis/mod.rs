//! Jets, cuts, observables and histograms: the paper's section 3.2.3.
//!
//! [`Analysis::observe`] turns particles into an [`Observation`], a [`Tally`] sums the weights of observations, and
//! [`Tally::estimate`] turns the sums into [`Histograms`] with errors.

mod binning;
mod custom;
mod cuts;
mod durham;
mod event;
mod histograms;
mod jets;
mod observable;
mod observation;
mod particle;
mod prompt;
mod reconstruction;
mod spin;
mod tally;
#[cfg(test)]
mod tests;
mod thrust;
mod yoda;

pub(crate) use binning::Binning;
pub(crate) use custom::{Custom, CustomObservable, Named};
pub(crate) use cuts::{Acceptance, Cuts, JetAlgorithm};
pub(crate) use event::Event;
pub(crate) use histograms::{Asymmetry, Bin, Histogram, Histograms, error_without};
pub(crate) use observable::Observable;
pub(crate) use observation::Observation;
pub(crate) use particle::Content;
pub(crate) use reconstruction::TopQuark;
pub(crate) use tally::{Tally, error_of_mean};

use crate::event::hepmc::Ancestry;
use crate::kinematics::FourVector;

/// A histogram that is asked for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Booking {
    pub(crate) observable: Observable,
    pub(crate) binning: Binning,
}

/// Cuts and observables for one process. It keeps its buffers from event to event, so give each thread a clone.
#[derive(Clone, Debug)]
pub(crate) struct Analysis {
    cuts: Cuts,
    bookings: Vec<Booking>,
    content: Content,
    top: TopQuark,
    /// The direction of that beam.
    electron: FourVector<f64>,
    custom: Custom,
    event: Event,
}

impl Analysis {
    pub(crate) fn new(content: Content, cuts: Cuts, bookings: Vec<Booking>, top: TopQuark) -> Self {
        let electron = FourVector::new(1.0, 0.0, 0.0, -1.0);
        Self { cuts, bookings, content, top, electron, custom: Custom::default(), event: Event::default() }
    }

    /// `z` is 1 if the electron runs along +z, and else -1.
    pub(crate) fn with_electron_along(self, z: f64) -> Self {
        Self { electron: FourVector { z, ..self.electron }, ..self }
    }

    pub(crate) fn with_custom(self, custom: Custom) -> Self {
        Self { custom, ..self }
    }

    /// The booked observables of an event, or nothing if it fails the cuts.
    ///
    /// `particles` are the PDG codes and momenta of the final state, partons or hadrons, with the beams along z.
    pub(crate) fn observe(
        &mut self,
        particles: impl IntoIterator<Item = (i32, FourVector<f64>)>,
    ) -> Option<Observation> {
        let Self { cuts, bookings, content, top, electron, custom, event } = self;
        if bookings.is_empty() && *cuts == Cuts::NONE && custom.is_empty() {
            return Some(Observation::NOTHING);
        }
        event.read(particles, cuts);
        if !event.has_accepted_leptons(cuts) {
            return None;
        }
        let content = content.with_leptons(event.leptons.len());
        event.find_jets(cuts, content);
        let booked = bookings.iter().map(|booking| booking.observable);
        (event.has_accepted_jets(cuts, content) && custom.accepts(event))
            .then(|| Observation::new(booked, event, content, *top, *electron).with_custom(custom.measure(event)))
    }

    /// As [`Self::observe`], for a showered event that may have decays and QED radiation.
    pub(crate) fn observe_history(&mut self, history: &[Ancestry]) -> Option<Observation> {
        self.observe(prompt::particles(history, self.cuts.dressing_radius))
    }

    /// Empty sums for the booked histograms, with one set of bins for each named weight.
    pub(crate) fn tally(&self, weights: &[&str]) -> Tally {
        Tally::new(&self.bookings, &self.custom, weights)
    }
}
