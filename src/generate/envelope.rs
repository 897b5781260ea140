//! What the first of two steps unweights: the Born times a cheap ceiling on its factor at NLO.

use crate::card::Card;
use crate::kinematics::FourVector;
use crate::numeric::Lanes;
use crate::sampling::Integrand;
use crate::terms::BornTerm;

pub(super) trait Ceiling: Sync {
    /// Per Born. The second step divides by it.
    fn ceiling(&self, born: &[FourVector<Lanes>]) -> Lanes;
}

#[derive(Clone)]
pub(super) struct Envelope<'a> {
    born: BornTerm<'a>,
    surrogate: &'a dyn Ceiling,
}

impl<'a> Envelope<'a> {
    pub(super) fn new(card: &Card, surrogate: &'a dyn Ceiling) -> Self {
        Self { born: BornTerm::leading_order(card), surrogate }
    }
}

impl Integrand for Envelope<'_> {
    fn select(&mut self, event: &[FourVector<f64>], lane: usize) -> bool {
        self.born.select(event, lane)
    }

    fn evaluate(&mut self, events: &[FourVector<Lanes>], used: usize) -> Lanes {
        self.born.evaluate(events, used) * self.surrogate.ceiling(events)
    }
}
