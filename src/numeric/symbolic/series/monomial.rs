//! Orders of magnitude as t goes to zero from above: powers of t, of its logarithms, and exponentials of large terms.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::rc::Rc;

use super::{Obstacle, Witness, difference};
use crate::numeric::Real;
use crate::numeric::symbolic::Expr;

/// A function that grows without bound.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Scale {
    /// The logarithm of 1/t, taken this many times.
    Logarithm(u8),
    Large(Rc<Monomial>),
}

/// The exponential of a sum of scales with coefficients, the fastest first. So t^a has -a times ln(1/t).
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Monomial(pub(super) Vec<(Scale, Expr)>);

impl Scale {
    pub(super) fn of(large: &Monomial) -> Self {
        match large.0[..] {
            [(Self::Logarithm(depth), Expr::ONE)] if depth > 1 => Self::Logarithm(depth - 1),
            _ => Self::Large(large.clone().into()),
        }
    }

    pub(super) fn monomial(&self) -> Monomial {
        match self {
            Self::Logarithm(depth) => Monomial(vec![(Self::Logarithm(depth.saturating_add(1)), Expr::ONE)]),
            Self::Large(monomial) => Monomial::clone(monomial),
        }
    }

    fn compare(&self, other: &Self, witness: &mut Witness) -> Result<Ordering, Obstacle> {
        match (self, other) {
            (Self::Logarithm(own), Self::Logarithm(other)) => Ok(other.cmp(own)),
            _ => self.monomial().compare(&other.monomial(), witness),
        }
    }
}

impl Monomial {
    pub(super) fn power_of_t(exponent: Expr) -> Self {
        Self(vec![(Scale::Logarithm(1), Expr::ONE)]).power(-exponent)
    }

    /// Whether it is t to a whole power.
    pub(super) fn is_whole_power(&self) -> bool {
        match self.0[..] {
            [] => true,
            [(Scale::Logarithm(1), exponent)] => exponent.as_number().is_some_and(|exponent| exponent.is_integer()),
            _ => false,
        }
    }

    pub(super) fn power(&self, exponent: Expr) -> Self {
        let scaled = self.0.iter().map(|(scale, coefficient)| (scale.clone(), *coefficient * exponent));
        Self(scaled.filter(|(_, coefficient)| *coefficient != Expr::ZERO).collect())
    }

    fn merge(&self, other: &Self, combine: fn(Expr, Expr) -> Expr, witness: &mut Witness) -> Result<Self, Obstacle> {
        let (mut own, mut others, mut merged) = (self.0.iter().peekable(), other.0.iter().peekable(), Vec::new());
        loop {
            let order = match (own.peek(), others.peek()) {
                (Some(a), Some(b)) => a.0.compare(&b.0, witness)?,
                (Some(_), None) => Greater,
                _ => Less,
            };
            let (a, b) = (own.next_if(|_| order != Less), others.next_if(|_| order != Greater));
            let Some((scale, _)) = a.or(b) else { return Ok(Self(merged)) };
            let [a, b] = [a, b].map(|entry| entry.map_or(Expr::ZERO, |entry| entry.1));
            let coefficient = Some(combine(a, b)).map(|sum| if sum.as_number().is_some() { sum } else { sum.tidied() });
            merged.extend(coefficient.filter(|sum| *sum != Expr::ZERO).map(|sum| (scale.clone(), sum)));
        }
    }

    pub(super) fn times(&self, other: &Self, witness: &mut Witness) -> Result<Self, Obstacle> {
        self.merge(other, |a, b| a + b, witness)
    }

    /// Whether it vanishes, stays or grows.
    pub(super) fn growth(&self, witness: &mut Witness) -> Result<Ordering, Obstacle> {
        let mut signs = self.0.iter().map(|&(_, coefficient)| witness.sign(coefficient));
        signs.find(|sign| *sign != Ok(Equal)).unwrap_or(Ok(Equal))
    }

    pub(super) fn compare(&self, other: &Self, witness: &mut Witness) -> Result<Ordering, Obstacle> {
        if self == other { Ok(Equal) } else { self.merge(other, difference, witness)?.growth(witness) }
    }
}
