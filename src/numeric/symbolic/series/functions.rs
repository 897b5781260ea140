//! Functions of asymptotic series, also at their poles, their branch points and at infinity.

use std::cmp::Ordering::{Equal, Greater, Less};

use rug::Rational;

use super::arithmetic::{Leading, Parts, Series};
use super::monomial::{Monomial, Scale};
use super::{Expander, Obstacle};
use crate::numeric::Real;
use crate::numeric::symbolic::functions::{alternating, factorial};
use crate::numeric::symbolic::{Expr, Unary};

/// The poles of Gamma are known down to minus this.
const DEEPEST_POLE: u32 = 100;

fn over_factorial(value: Expr, n: u32) -> Expr {
    value / Expr::number(factorial(n))
}

fn ratio(numerator: i32, denominator: u32) -> Expr {
    Expr::number(Rational::from((numerator, denominator)))
}

impl Expander<'_> {
    pub(super) fn function(&mut self, function: Unary, x: &Series) -> Result<Series, Obstacle> {
        match function {
            Unary::Neg | Unary::Not => Ok(x.negated()),
            Unary::Sqrt => match self.positive(x)? {
                Some(base) => self.power(&base, &(1, 2).into(), base.coefficient.sqrt()),
                None => Ok(Series::default()),
            },
            Unary::Ln => self.ln(x),
            Unary::Exp => self.exp(x),
            Unary::Sin => self.wave(x, 0),
            Unary::Cos => self.wave(x, 1),
            Unary::Atan => self.atan(x),
            Unary::Li2 => self.li2(x),
            Unary::Gamma => self.gamma(x),
            Unary::Polygamma(order) => self.polygamma(x, order),
        }
    }

    /// Nothing if it is zero.
    fn positive(&mut self, x: &Series) -> Result<Option<Leading>, Obstacle> {
        if self.sign(x)? == Less { Err(Obstacle::NotReal) } else { self.leading(x) }
    }

    fn ln(&mut self, x: &Series) -> Result<Series, Obstacle> {
        let Leading { coefficient, monomial, small } = self.positive(x)?.ok_or(Obstacle::Pole)?;
        let large = Series {
            terms: monomial.0.iter().map(|(scale, factor)| (scale.monomial(), *factor)).collect(),
            rest: None,
        };
        let others = self.taylor(&small, |k| if k == 0 { coefficient.ln() } else { ratio(-alternating(k), k) })?;
        self.plus(&large, &others)
    }

    fn exp(&mut self, x: &Series) -> Result<Series, Obstacle> {
        let Parts { large, constant, small } = self.parts(x)?;
        let scales = large.iter().map(|(monomial, factor)| (Scale::of(monomial), *factor));
        if self.require_small_rest(x).is_err() {
            // Half of a negative leading term outweighs all others.
            let first = scales.take(1).collect();
            let is_vanishing = self.sign(x)? == Less && !large.is_empty();
            let rest = is_vanishing.then(|| Monomial(first).power(ratio(1, 2))).ok_or(Obstacle::TooFewTerms)?;
            return Ok(Series { terms: Vec::new(), rest: Some(rest) });
        }
        let others = self.taylor(&small, |k| over_factorial(Expr::ONE, k))?;
        self.times(&Series::term(Monomial(scales.collect()), constant.exp()), &others)
    }

    /// The sine, differentiated so many times.
    fn wave(&mut self, x: &Series, derivatives: u32) -> Result<Series, Obstacle> {
        let Parts { large, constant, small } = self.parts(x)?;
        if !large.is_empty() || self.require_small_rest(x).is_err() {
            return Ok(Series { terms: Vec::new(), rest: Some(Monomial::default()) });
        }
        let cycle = [constant.sin(), constant.cos(), -constant.sin(), -constant.cos()];
        self.taylor(&small, |k| over_factorial(cycle[(k + derivatives) as usize % 4], k))
    }

    fn atan(&mut self, x: &Series) -> Result<Series, Obstacle> {
        let Parts { large, constant, small } = self.parts(x)?;
        let (offset, argument) = if large.is_empty() {
            if self.require_small_rest(x).is_err() {
                return Ok(Series { terms: Vec::new(), rest: Some(Monomial::default()) });
            }
            let product = self.times(x, &constant.into())?;
            let denominator = self.plus(&product, &Expr::ONE.into())?;
            (constant.atan(), self.over(&small, &denominator)?)
        } else {
            (Expr::PI * ratio(self.sign(x)? as i32, 2), self.over(&(-Expr::ONE).into(), x)?)
        };
        self.taylor(&argument, |k| match k {
            0 => offset,
            _ if k % 2 == 0 => Expr::ZERO,
            _ => ratio(alternating(k / 2), k),
        })
    }

    fn li2_near_zero(&mut self, small: &Series) -> Result<Series, Obstacle> {
        self.taylor(small, |k| if k == 0 { Expr::ZERO } else { ratio(1, k * k) })
    }

    fn li2(&mut self, x: &Series) -> Result<Series, Obstacle> {
        let Parts { large, constant, small } = self.parts(x)?;
        let (offset, logarithms, mirrored) = if large.is_empty() {
            self.require_small_rest(x)?;
            match self.witness.sign(Expr::ONE - constant)? {
                Less => return Err(Obstacle::NotReal),
                Equal => (Expr::zeta(2), [self.ln(x)?, self.ln(&small.negated())?], small.negated()),
                Greater if self.witness.is_zero(constant)? => return self.li2_near_zero(&small),
                Greater => {
                    // The Taylor coefficients of the slope, -ln(1 - x)/x, follow one from another.
                    let (gap, mut slope) = (Expr::ONE - constant, Expr::ZERO);
                    return self.taylor(&small, |k| {
                        let Some(n) = k.checked_sub(1) else { return constant.li2() };
                        slope = (if n == 0 { -gap.ln() } else { ratio(1, n) / gap.pow(n) } - slope) / constant;
                        slope * ratio(1, k)
                    });
                }
            }
        } else {
            let logarithm = self.ln(&x.negated())?;
            let half = self.times(&logarithm, &ratio(1, 2).into())?;
            (-Expr::zeta(2), [logarithm, half], self.over(&Expr::ONE.into(), x)?)
        };
        let (product, mirrored) = (self.times(&logarithms[0], &logarithms[1])?, self.li2_near_zero(&mirrored)?);
        let sum = self.plus(&product, &mirrored)?;
        self.minus(&offset.into(), &sum)
    }

    /// The argument's constant and vanishing parts, shifted by whole steps past the poles, and its value before each step.
    fn past_the_poles(&mut self, x: &Series) -> Result<(Expr, Series, Vec<Series>), Obstacle> {
        let Parts { large, constant, small } = self.parts(x)?;
        if !large.is_empty() {
            return Err(Obstacle::Unsupported("has Gamma of an argument that grows"));
        }
        self.require_small_rest(x)?;
        let constant = constant.tidied();
        let Some(depth) = (0..=DEEPEST_POLE).find(|&depth| constant.as_number().is_some_and(|at| -at == depth)) else {
            self.witness.require_value(constant.gamma());
            return Ok((constant, small, Vec::new()));
        };
        let steps = (0..=depth).map(|step| self.minus(&small, &Expr::number(step).into())).collect::<Result<_, _>>()?;
        Ok((Expr::ONE, small, steps))
    }

    fn gamma(&mut self, x: &Series) -> Result<Series, Obstacle> {
        let (centre, small, steps) = self.past_the_poles(x)?;
        let logarithm = self.taylor(&small, |k| match k.checked_sub(1).map(u8::try_from) {
            Some(Ok(order)) => over_factorial(centre.polygamma(order), k),
            _ => Expr::ZERO,
        })?;
        let relative = self.exp(&logarithm)?;
        let shifted = self.times(&relative, &centre.gamma().into())?;
        steps.iter().try_fold(shifted, |gamma, step| self.over(&gamma, step))
    }

    fn polygamma(&mut self, x: &Series, order: u8) -> Result<Series, Obstacle> {
        let (centre, small, steps) = self.past_the_poles(x)?;
        let mut sum = self.taylor(&small, |k| match u8::try_from(k + u32::from(order)) {
            Ok(order) if order < u8::MAX => over_factorial(centre.polygamma(order), k),
            _ => Expr::unknown("has too many derivatives of Gamma"),
        })?;
        for step in &steps {
            let numerator = Expr::number(factorial(order.into()) * alternating(order.into()));
            let pole = (0..=order).try_fold(numerator.into(), |pole, _| self.over(&pole, step))?;
            sum = self.minus(&sum, &pole)?;
        }
        Ok(sum)
    }
}
