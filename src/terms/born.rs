//! The terms at Born momenta: the Born, with the fits of its costly corrections, and what each fit misses.

use super::collision::born_amplitude;
use super::correction::BornCorrection;
use super::fit::Fit;
use super::setup::{Orders, Setup};
use crate::amplitude::Born;
use crate::analysis::Observation;
use crate::card::Card;
use crate::kinematics::FourVector;
use crate::numeric::lanes::vectorized;
use crate::numeric::{LANES, Lanes, Real};
use crate::sampling::Integrand;

#[derive(Clone)]
pub(crate) enum Content<'a> {
    /// The Born times one plus alpha_s times the sum of these.
    Fitted(&'a [Fit]),
    /// The Born times alpha_s times the difference of the two.
    Remainder(BornCorrection<'a>, &'a Fit),
}

#[derive(Clone)]
pub(crate) struct BornTerm<'a> {
    pub(crate) setup: Setup,
    pub(crate) content: Content<'a>,
    amplitude: Born<Lanes>,
    observations: [Option<Observation>; LANES],
    born: Lanes,
    correction: Lanes,
}

impl<'a> BornTerm<'a> {
    pub(crate) fn new(card: &Card, content: Content<'a>) -> Self {
        Self {
            setup: Setup::new(card),
            content,
            amplitude: born_amplitude(card),
            observations: [const { None }; LANES],
            born: Lanes::ZERO,
            correction: Lanes::ZERO,
        }
    }

    pub(crate) fn leading_order(card: &Card) -> Self {
        Self::new(card, Content::Fitted(&[]))
    }
}

impl Integrand for BornTerm<'_> {
    fn select(&mut self, event: &[FourVector<f64>], lane: usize) -> bool {
        self.setup.note_energy(event, lane);
        self.observations[lane] = self.setup.observe_born(event);
        self.observations[lane].is_some()
    }

    fn evaluate(&mut self, events: &[FourVector<Lanes>], used: usize) -> Lanes {
        let born = self.amplitude.square(events) * self.setup.normalisation;
        (self.born, self.correction) = match &mut self.content {
            Content::Fitted(fits) => (born, born * fits.iter().fold(Lanes::ZERO, |sum, fit| sum + fitted(fit, events))),
            Content::Remainder(correction, fit) => {
                let mut exact = Lanes::ZERO;
                for (lane, exact) in exact.0[..used].iter_mut().enumerate() {
                    *exact = correction.at(&events.iter().map(|p| p.lane(lane)).collect::<Vec<_>>());
                }
                (Lanes::ZERO, born * (exact - fitted(fit, events)))
            }
        };
        self.born + self.correction * self.setup.alpha_s[0]
    }

    fn record(&mut self, lane: usize, weight: f64) {
        let orders = Orders { born: self.born.0[lane] * weight, correction: self.correction.0[lane] * weight };
        self.setup.fill(lane, self.observations[lane].iter().map(|observation| (observation, orders)));
    }

    fn merge(&mut self, other: &Self) {
        self.setup.merge(&other.setup);
        if let (Content::Remainder(correction, _), Content::Remainder(other, _)) = (&mut self.content, &other.content) {
            correction.merge(other);
        }
    }
}

fn fitted(fit: &Fit, events: &[FourVector<Lanes>]) -> Lanes {
    vectorized(
        #[inline(always)]
        || fit.at(events),
    )
}

/// A term with the technical cut alone, to adapt a sampler to.
#[derive(Clone)]
pub(crate) struct Inclusive<'a>(pub(crate) BornTerm<'a>);

impl Integrand for Inclusive<'_> {
    fn select(&mut self, event: &[FourVector<f64>], _: usize) -> bool {
        self.0.setup.passes_technical_cut(event)
    }

    fn evaluate(&mut self, events: &[FourVector<Lanes>], used: usize) -> Lanes {
        self.0.evaluate(events, used)
    }
}
