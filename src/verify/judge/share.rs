//! The shares of events that are judged, and by how much they may differ.

use std::fmt;

use serde::Serialize;

use super::Showered;
use crate::analysis::{Bin, Binning, Booking, Histogram, Observable};
use crate::card::Card;
use crate::numeric::statistics::Measurement;
use crate::verify::check::Status;

/// In GeV: the Durham k_T above which a jet counts, and the bins of that k_T.
const JET_SCALES: [f64; 2] = [10.0, 20.0];
const KT_EDGES: [f64; 10] = [2.0, 3.0, 4.0, 5.0, 7.0, 10.0, 14.0, 20.0, 28.0, 40.0];
/// In GeV from a resonance's mass: how far its peak reaches, and its bins.
const PEAK: f64 = 2.0;
const MASS_EDGES: [f64; 13] = [-22.0, -18.0, -14.0, -10.0, -8.0, -6.0, -4.0, -2.0, -1.0, 1.0, 2.0, 4.0, 8.0];
/// The relative differences that higher orders explain. MC@NLO has the shower's running coupling in its counterterms'
/// part of an emission and the fixed one in the rest, and its H events shower from another state. That counts most in
/// a dijet, whose every hard jet has a large correction.
const DIJET_TOLERANCE: f64 = 0.10;
const JET_TOLERANCE: f64 = 0.04;
const PEAK_TOLERANCE: f64 = 0.05;
/// A difference fails if it exceeds its tolerance by this many standard deviations.
const SIGMAS: f64 = 3.0;

fn resonances(card: &Card) -> Vec<(Observable, &'static str, f64)> {
    let (top, w) = (card.parameters.top.mass, card.parameters.w().mass);
    let peaks = [
        (Observable::MassTopLep, "leptonic top", top),
        (Observable::MassTopHad, "hadronic top", top),
        (Observable::MassJJ, "W", w),
    ];
    if card.content().is_semileptonic() { peaks.into() } else { Vec::new() }
}

pub(super) fn bookings(card: &Card) -> Vec<Booking> {
    let booking = |observable, edges: Vec<f64>| Booking { observable, binning: Binning::Edges(edges) };
    let peak = |(observable, _, mass): (_, _, f64)| booking(observable, MASS_EDGES.map(|edge| mass + edge).into());
    resonances(card).into_iter().map(peak).chain([booking(Observable::KtExtraJet, KT_EDGES.into())]).collect()
}

impl Showered {
    pub(super) fn histogram(&self, observable: Observable) -> &Histogram {
        let mut all = self.histograms.observables.iter();
        all.find(|histogram| histogram.name == observable.name()).expect("the judge books it")
    }

    /// The share of the cross section between two edges of a histogram. Its error knows that the part is in the whole.
    pub(super) fn share(&self, observable: Observable, [min, max]: [f64; 2]) -> Measurement {
        let histogram = self.histogram(observable);
        let bins = || histogram.edges.iter().zip(histogram.all_bins().skip(1));
        let inside = || bins().filter(|&(lower, _)| (min..max).contains(lower)).map(|(_, bin)| bin);
        // The sum of w^2 over N (N - 1).
        let squares = |bin: &Bin| bin.error_fb[0].powi(2) + bin.sigma_fb[0].powi(2) / (self.events - 1) as f64;
        let (all, total) = (&self.histograms.total, self.histograms.total.sigma_fb[0]);
        let value = inside().map(|bin| bin.sigma_fb[0]).sum::<f64>() / total;
        let variance = (1.0 - 2.0 * value) * inside().map(squares).sum::<f64>() + value * value * squares(all);
        Measurement { value, error: variance.max(0.0).sqrt() / total.abs() }
    }
}

/// A range of one observable.
pub(super) struct Window {
    name: String,
    observable: Observable,
    range: [f64; 2],
    tolerance: f64,
}

impl Window {
    /// The rate of the softer jets comes first: it is the most precise.
    pub(super) fn all(card: &Card) -> Vec<Self> {
        let jet = |scale| Self {
            name: format!("an extra jet above {scale} GeV"),
            observable: Observable::KtExtraJet,
            range: [scale, f64::INFINITY],
            tolerance: if card.content().fermions() == 2 { DIJET_TOLERANCE } else { JET_TOLERANCE },
        };
        let peak = |(observable, name, mass): (_, _, f64)| Self {
            name: format!("the {name} within {PEAK} GeV of its mass"),
            observable,
            range: [mass - PEAK, mass + PEAK],
            tolerance: PEAK_TOLERANCE,
        };
        JET_SCALES.into_iter().map(jet).chain(resonances(card).into_iter().map(peak)).collect()
    }

    pub(super) fn compare(&self, sample: &Showered, judge: &Showered) -> Comparison {
        let [share, judge] = [sample, judge].map(|sample| sample.share(self.observable, self.range));
        Comparison::new(self.name.clone(), share, judge, self.tolerance)
    }
}

#[derive(Clone, Serialize)]
pub(crate) struct Comparison {
    pub(crate) name: String,
    share: Measurement,
    judge: Measurement,
    /// The share over the judge's, less one.
    pub(crate) difference: Measurement,
    tolerance: f64,
    pub(crate) status: Status,
}

impl Comparison {
    fn new(name: String, share: Measurement, judge: Measurement, tolerance: f64) -> Self {
        let difference = share.over(judge).less(Measurement::exact(1.0));
        let status = if difference.value.abs() > tolerance + SIGMAS * difference.error {
            Status::Failed
        } else if difference.value.abs().max(difference.error) < tolerance {
            Status::Passed
        } else {
            Status::NotRun
        };
        Self { name, share, judge, difference, tolerance, status }
    }

    /// Whether a difference of twice the tolerance is all but sure to fail.
    pub(super) fn is_sharp(&self) -> bool {
        2.0 * SIGMAS * self.difference.error < self.tolerance
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { share, judge, difference, tolerance, status, .. } = self;
        let [value, error, tolerance] = [difference.value, difference.error, *tolerance].map(|share| 100.0 * share);
        let lead = if *status == Status::NotRun { "too few events to tell; " } else { "" };
        write!(
            f,
            "{lead}{share} against the judge's {judge}: {value:+.1}% ± {error:.1}%, where {tolerance:.0}% is allowed"
        )
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::kinematics::FourVector;
    use crate::numeric::random::stream;

    #[test]
    fn a_difference_fails_only_if_it_is_significant_and_passes_only_if_it_is_measured() {
        let status = |value, error| {
            Comparison::new(String::new(), Measurement { value, error }, Measurement::exact(1.0), 0.04).status
        };
        assert_eq!([status(0.92, 0.01), status(1.5, 0.1)], [Status::Failed; 2]);
        assert_eq!([status(0.97, 0.001), status(1.03, 0.03)], [Status::Passed; 2]);
        assert_eq!([status(1.0, 0.05), status(1.06, 0.01), status(f64::NAN, f64::NAN)], [Status::NotRun; 3]);
    }

    #[test]
    fn the_error_of_a_share_is_its_spread_among_samples_with_negative_weights() {
        const EVENTS: u64 = 400;
        let card = Card::parse(None, &["process=e+ e- > d d~"]).unwrap();
        let (mut analysis, mut rng) =
            (card.inclusive().with_histograms(bookings(&card)).analysis(), stream(1, "shares", 0));
        let mut pull = || {
            let mut tally = analysis.tally(&["central"]);
            for _ in 0..EVENTS {
                // A gluon at right angles has k_T = sqrt(2) E: above 10 GeV in half of the events.
                let energy = rng.random::<f64>() * 10.0 * 2f64.sqrt();
                let partons = [(1, [40.0, 0.0]), (-1, [-40.0, 0.0]), (21, [0.0, energy])];
                let partons = partons.map(|(pdg, [x, y]): (_, [f64; 2])| (pdg, FourVector::new(x.hypot(y), x, y, 0.0)));
                tally.fill(&analysis.observe(partons).unwrap(), &[if rng.random_bool(0.1) { -1.0 } else { 1.0 }]);
                tally.end_point();
            }
            let sample = Showered { histograms: tally.estimate(EVENTS), events: EVENTS };
            sample.share(Observable::KtExtraJet, [10.0, f64::INFINITY]).pull(Measurement::exact(0.5))
        };
        let mean_square = (0..500).map(|_| pull().powi(2)).sum::<f64>() / 500.0;
        assert!((0.8..1.2).contains(&mean_square), "{mean_square}");
    }
}
