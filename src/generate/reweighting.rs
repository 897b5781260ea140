//! The weights of an event for other values of the top's mass and width, and of alpha_s.
//!
//! The Born, the real matrix element and the loop are evaluated again, so each mean is exact at NLO. The counterterms and
//! the histories keep the sample's own top, which is one choice of the matching among others. So does the hardest
//! emission of the positive scheme, whose ratio R/sum(C) has the same peaks above and below.

use super::term::{Origin, Source, Weighted};
use super::{positive, standard};
use crate::card::{Card, Variation};
use crate::kinematics::FourVector;
use crate::numeric::{Lanes, Real};
use crate::sampling::Integrand;
use crate::terms::{BornTerm, Class, RealTerm, Setup, Subtraction};

/// The function that the sampler has weighed, with some parameters.
#[derive(Clone)]
enum Tree<'a> {
    Born(Box<BornTerm<'a>>),
    Hard(Box<RealTerm<'a>>),
}

/// The surrogate of a second step, with its exact corrections unless only the coupling differs.
#[derive(Clone)]
enum SecondStep<'a> {
    Standard(Box<(standard::Surrogate, Option<standard::Correction<'a>>)>),
    Positive(Box<(positive::Surrogate, Option<positive::Exact<'a>>)>),
}

#[derive(Clone)]
struct Varied<'a> {
    tree: Tree<'a>,
    step: Option<SecondStep<'a>>,
    /// Over the sample's own.
    alpha_s: f64,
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
            let has_other_top = other.parameters.top != card.parameters.top;
            let step = match source {
                Source::Standard(steps) => {
                    let exact = has_other_top.then(|| standard::Correction::new(&other, scheme));
                    Some(SecondStep::Standard(Box::new((steps.surrogate.varied(&other), exact))))
                }
                Source::Positive(steps) => {
                    let exact = has_other_top.then(|| positive::Exact::new(&other, scheme));
                    Some(SecondStep::Positive(Box::new((steps.surrogate.varied(&other), exact))))
                }
                _ => None,
            };
            Varied { tree: tree(&other), step, alpha_s: Setup::new(&other).alpha_s[0] / Setup::new(card).alpha_s[0] }
        };
        let others: Vec<_> = card.variations().into_iter().map(varied).collect();
        (!others.is_empty()).then(|| Self { own: tree(card), others })
    }

    /// Each variation's weight over the point's own.
    pub(super) fn factors(&mut self, point: &Weighted, event: &[FourVector<f64>]) -> Vec<f64> {
        // The other events of the positive scheme take all that another top changes in the remnants.
        if matches!(point.origin, Origin::Remnant) {
            return self.others.iter().map(|other| other.alpha_s).collect();
        }
        let own = self.own.at(event);
        let factor = |Varied { tree, step, .. }: &mut Varied| {
            let of_step = match (step, point.origin) {
                (Some(SecondStep::Standard(varied)), Origin::Standard(step, own)) => {
                    // A loop that is unstable only with the other top, if there ever is one, keeps its value.
                    let again = |exact| {
                        varied.1.as_mut().map(|other| other.at(event)).filter(|x| x.is_finite()).unwrap_or(exact)
                    };
                    let exact = step.exact.map(again);
                    varied.0.reweigh(&step, event, exact) / own
                }
                (Some(SecondStep::Positive(varied)), Origin::Positive(step, own)) => {
                    varied.0.reweigh(&step, event, varied.1.as_mut()) / own
                }
                _ => 1.0,
            };
            tree.at(event) / own * of_step
        };
        self.others.iter_mut().map(factor).collect()
    }
}
