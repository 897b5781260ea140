//! Sums, products and powers of asymptotic series.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use rug::Rational;

use super::monomial::Monomial;
use super::{Expander, Obstacle, difference};
use crate::numeric::Real;
use crate::numeric::symbolic::Expr;

#[derive(Clone, Debug, Default)]
pub(super) struct Series {
    /// The largest first. A coefficient may be a zero that has not been recognised.
    pub(super) terms: Vec<(Monomial, Expr)>,
    /// What is left out is at most of this order. It is absent if nothing is.
    pub(super) rest: Option<Monomial>,
}

/// A series as `coefficient * monomial * (1 + small)`.
pub(super) struct Leading {
    pub(super) coefficient: Expr,
    pub(super) monomial: Monomial,
    pub(super) small: Series,
}

/// A series as the sum of what grows, what stays and what vanishes.
pub(super) struct Parts {
    pub(super) large: Vec<(Monomial, Expr)>,
    pub(super) constant: Expr,
    pub(super) small: Series,
}

impl From<Expr> for Series {
    fn from(constant: Expr) -> Self {
        Self::term(Monomial::default(), constant)
    }
}

impl Series {
    pub(super) fn term(monomial: Monomial, coefficient: Expr) -> Self {
        Self { terms: (coefficient != Expr::ZERO).then_some((monomial, coefficient)).into_iter().collect(), rest: None }
    }

    /// The largest order that it can have; nothing if it is zero.
    pub(super) fn top(&self) -> Option<&Monomial> {
        self.terms.first().map(|term| &term.0).or(self.rest.as_ref())
    }

    pub(super) fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|(monomial, coefficient)| (monomial.clone(), -*coefficient));
        Self { terms: terms.collect(), rest: self.rest.clone() }
    }
}

impl Expander<'_> {
    /// Lets the rest of a series be this large, and drops the terms that it then hides.
    pub(super) fn blur(&mut self, series: &mut Series, rest: Option<&Monomial>) -> Result<(), Obstacle> {
        let Some(rest) = rest else { return Ok(()) };
        if series.rest.as_ref().map_or(Ok(Less), |own| own.compare(rest, &mut self.witness))? == Less {
            series.rest = Some(rest.clone());
            while series.terms.last().map_or(Ok(Greater), |last| last.0.compare(rest, &mut self.witness))? != Greater {
                series.terms.pop();
            }
        }
        Ok(())
    }

    /// Adds or subtracts a term. False if the rest hides it.
    fn insert(&mut self, series: &mut Series, term: (Monomial, Expr), is_added: bool) -> Result<bool, Obstacle> {
        self.spend(1 + series.terms.len())?;
        let (monomial, coefficient) = term;
        if series.rest.as_ref().map_or(Ok(Greater), |rest| monomial.compare(rest, &mut self.witness))? != Greater {
            return Ok(false);
        }
        let (mut place, mut order) = (series.terms.len(), Greater);
        while place > 0 && order == Greater {
            order = monomial.compare(&series.terms[place - 1].0, &mut self.witness)?;
            place -= usize::from(order != Less);
        }
        if order != Equal {
            series.terms.insert(place, (monomial, Expr::ZERO));
        }
        let sum = &mut series.terms[place].1;
        *sum = if is_added { *sum + coefficient } else { difference(*sum, coefficient) };
        if *sum == Expr::ZERO {
            series.terms.remove(place);
        }
        Ok(true)
    }

    fn truncated(&self, mut series: Series) -> Series {
        series.rest = series.terms.get(self.terms).map(|term| term.0.clone()).or(series.rest);
        series.terms.truncate(self.terms);
        series
    }

    fn sum(&mut self, a: &Series, b: &Series, is_added: bool) -> Result<Series, Obstacle> {
        let mut sum = a.clone();
        self.blur(&mut sum, b.rest.as_ref())?;
        for term in &b.terms {
            self.insert(&mut sum, term.clone(), is_added)?;
        }
        Ok(self.truncated(sum))
    }

    pub(super) fn plus(&mut self, a: &Series, b: &Series) -> Result<Series, Obstacle> {
        self.sum(a, b, true)
    }

    pub(super) fn minus(&mut self, a: &Series, b: &Series) -> Result<Series, Obstacle> {
        self.sum(a, b, false)
    }

    pub(super) fn times(&mut self, a: &Series, b: &Series) -> Result<Series, Obstacle> {
        let mut product = Series::default();
        for (rest, top) in [a.rest.as_ref().zip(b.top()), b.rest.as_ref().zip(a.top())].into_iter().flatten() {
            let rest = rest.times(top, &mut self.witness)?;
            self.blur(&mut product, Some(&rest))?;
        }
        for first in &a.terms {
            for second in &b.terms {
                let monomial = first.0.times(&second.0, &mut self.witness)?;
                if !self.insert(&mut product, (monomial, first.1 * second.1), true)? {
                    break;
                }
            }
        }
        Ok(self.truncated(product))
    }

    /// Without the first terms, as far as they vanish.
    pub(super) fn stripped(&mut self, series: &Series) -> Result<Series, Obstacle> {
        let mut zeros = 0;
        while zeros < series.terms.len() && self.witness.is_zero(series.terms[zeros].1)? {
            zeros += 1;
        }
        Ok(Series { terms: series.terms[zeros..].to_vec(), rest: series.rest.clone() })
    }

    /// Nothing if the series is zero.
    pub(super) fn leading(&mut self, series: &Series) -> Result<Option<Leading>, Obstacle> {
        let Series { terms, rest } = self.stripped(series)?;
        let Some(((monomial, coefficient), others)) = terms.split_first() else {
            return if rest.is_none() { Ok(None) } else { Err(Obstacle::TooFewTerms) };
        };
        let inverse = monomial.power(-Expr::ONE);
        let mut small =
            Series { terms: Vec::new(), rest: rest.map(|rest| rest.times(&inverse, &mut self.witness)).transpose()? };
        for (other, factor) in others {
            small.terms.push((other.times(&inverse, &mut self.witness)?, *factor / *coefficient));
        }
        Ok(Some(Leading { coefficient: *coefficient, monomial: monomial.clone(), small }))
    }

    /// The sign that it has for all small t.
    pub(super) fn sign(&mut self, series: &Series) -> Result<Ordering, Obstacle> {
        for &(_, coefficient) in &series.terms {
            let sign = self.witness.sign(coefficient)?;
            if sign != Equal {
                return Ok(sign);
            }
        }
        if series.rest.is_none() { Ok(Equal) } else { Err(Obstacle::TooFewTerms) }
    }

    pub(super) fn parts(&mut self, series: &Series) -> Result<Parts, Obstacle> {
        let small = Series { terms: Vec::new(), rest: series.rest.clone() };
        let mut parts = Parts { large: Vec::new(), constant: Expr::ZERO, small };
        for term in &series.terms {
            match term.0.growth(&mut self.witness)? {
                Greater if self.witness.is_zero(term.1)? => {}
                Greater => parts.large.push(term.clone()),
                Equal => parts.constant = term.1,
                Less => parts.small.terms.push(term.clone()),
            }
        }
        Ok(parts)
    }

    /// Fails unless the rest vanishes.
    pub(super) fn require_small_rest(&mut self, series: &Series) -> Result<(), Obstacle> {
        let growth = series.rest.as_ref().map_or(Ok(Less), |rest| rest.growth(&mut self.witness))?;
        if growth == Less { Ok(()) } else { Err(Obstacle::TooFewTerms) }
    }

    /// The Taylor series with these coefficients, of an argument that vanishes.
    pub(super) fn taylor(
        &mut self,
        small: &Series,
        mut coefficient: impl FnMut(u32) -> Expr,
    ) -> Result<Series, Obstacle> {
        let (mut sum, mut power) = (Series::from(coefficient(0)), small.clone());
        for order in (1..).take(self.terms) {
            if power.top().is_none() {
                break;
            }
            let term = self.times(&power, &coefficient(order).into())?;
            (sum, power) = (self.plus(&sum, &term)?, self.times(&power, small)?);
        }
        self.blur(&mut sum, power.top())?;
        Ok(sum)
    }

    /// For an exponent other than 1, given that power of the leading coefficient.
    pub(super) fn power(&mut self, base: &Leading, exponent: &Rational, coefficient: Expr) -> Result<Series, Obstacle> {
        let mut binomial = Rational::from(1);
        let series = self.taylor(&base.small, |order| {
            if order > 0 {
                binomial *= (exponent.clone() - (order - 1)) / order;
            }
            Expr::number(&binomial)
        })?;
        self.times(&Series::term(base.monomial.power(Expr::number(exponent)), coefficient), &series)
    }

    pub(super) fn over(&mut self, a: &Series, b: &Series) -> Result<Series, Obstacle> {
        let leading = match (&b.terms[..], &b.rest) {
            // If the only coefficient vanishes, that is a pole all along the way, and no other form of the series.
            ([(monomial, coefficient)], None) if !self.witness.vanishes_here(*coefficient)? => {
                Leading { coefficient: *coefficient, monomial: monomial.clone(), small: Series::default() }
            }
            _ => self.leading(b)?.ok_or(Obstacle::Pole)?,
        };
        let inverse = self.power(&leading, &(-1).into(), Expr::ONE)?;
        let mut quotient = self.times(a, &inverse)?;
        quotient.terms.iter_mut().for_each(|term| term.1 = term.1 / leading.coefficient);
        Ok(quotient)
    }
}
