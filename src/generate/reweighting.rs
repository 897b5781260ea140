//! The weights of an event for other values of the top's mass and width, and of alpha_s.
//!
//! The Born, the real matrix element and the loop are evaluated again, so each mean is exact at NLO. The counterterms and
//! the histories keep the sample's own top, which is one choice of the matching among others.

use super::standard::{Correction, Surrogate};
use super::term::{Source, Weighted};
use crate::card::{Card, Variation};
use crate::kinematics::FourVector;
use crate::numeric::{Lanes, Real};
use crate::sampling::Integrand;
use crate::terms::{BornTerm, Class, RealTerm, Subtraction};

/// The function that the sampler has weighed, with some parameters.
#[derive(Clone)]
enum Tree<'a> {
    Born(Box<BornTerm<'a>>),
    Hard(Box<RealTerm<'a>>),
}

#[derive(Clone)]
struct Varied<'a> {
    tree: Tree<'a>,
    /// Of an S event. The loop is absent if only the coupling differs.
    standard: Option<(Surrogate, Option<Correction<'a>>)>,
}

#[derive(Clone)]
pub(super) struct Reweighter<'a> {
    own: Tree<'a>,
    others: Vec<Varied<'a>>,
}

fn value(integrand: &mut impl Integrand, event: &[FourVector<f64>]) -> f64 {
    let lanes: Vec<_> = event.iter().map(|p| p.map(Lanes::from_f64)).collect();
    if integrand.select(event, 0) { integrand.evaluate(&lanes, 1).0[0] } else { 0.0 }
}

impl Tree<'_> {
    fn at(&mut self, event: &[FourVector<f64>]) -> f64 {
        match self {
            Self::Born(term) => value(term.as_mut(), event),
            Self::Hard(term) => value(term.as_mut(), event),
        }
    }
}

impl<'a> Reweighter<'a> {
    /// Nothing if the card asks for no weights.
    pub(super) fn new(Class { card, scheme, .. }: &'a Class, source: &Source) -> Option<Self> {
        let tree = |card: &Card| match source {
            Source::Hard(_) => Tree::Hard(Box::new(RealTerm::new(card, scheme, Subtraction::Shower))),
            _ => Tree::Born(Box::new(BornTerm::leading_order(card))),
        };
        let varied = |Variation { card: other, .. }| {
            let one_loop = || (other.parameters.top != card.parameters.top).then(|| Correction::new(&other, scheme));
            let standard = match source {
                Source::Standard { surrogate, .. } => Some((surrogate.varied(&other), one_loop())),
                _ => None,
            };
            Varied { tree: tree(&other), standard }
        };
        let others: Vec<_> = card.variations().into_iter().map(varied).collect();
        (!others.is_empty()).then(|| Self { own: tree(card), others })
    }

    /// Each variation's weight over the point's own.
    pub(super) fn factors(&mut self, point: &Weighted, event: &[FourVector<f64>]) -> Vec<f64> {
        let own = self.own.at(event);
        let factor = |Varied { tree, standard }: &mut Varied| {
            let of_step = standard.as_mut().zip(point.step).map(|((surrogate, one_loop), (step, own))| {
                // A loop that is unstable only with the other top, if there ever is one, keeps its value.
                let again =
                    |exact| one_loop.as_mut().map(|other| other.at(event)).filter(|x| x.is_finite()).unwrap_or(exact);
                surrogate.reweigh(&step, event, step.exact.map(again)) / own
            });
            tree.at(event) / own * of_step.unwrap_or(1.0)
        };
        self.others.iter_mut().map(factor).collect()
    }
}
