//! Functions in a proof. Each becomes a new variable, after the rules that can be relied on have taken it apart.
//!
//! | function | rule |
//! |---|---|
//! | ln | of a product is a sum over its positive factors |
//! | exp | of a sum is a product, and undoes ln |
//! | sin, cos | are rational in the tangents of the halves of the angle's terms |
//! | Gamma | is shifted by whole steps |
//!
//! An identity in these variables is one in the functions. The converse is not true, so some identities stay unproved.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use rug::Rational;

use super::algebra::{Element, Polynomial, Ratio, Stop, TOO_LARGE, last_variable, to_rug};
use super::case::Case;
use crate::numeric::symbolic::Unary;

/// The largest whole power, multiple of an angle, or shift of Gamma.
const MAX_STEPS: u32 = 64;
/// Stands for the tangent of half of the argument, which no claim can name.
pub(super) const HALF_TANGENT: Unary = Unary::Neg;

fn steps(number: &rug::Integer) -> Result<u32, Stop> {
    number.as_abs().to_u32().filter(|steps| *steps <= MAX_STEPS).ok_or(TOO_LARGE)
}

impl Case<'_> {
    fn one(&self) -> Element {
        self.zero.one().into()
    }

    fn times(&self, element: &Element, factor: impl Into<Rational>) -> Result<Element, Stop> {
        self.domain.roots.product(element, &self.number(&factor.into())?)
    }

    /// The variable for a function, which is known to have this sign, if any.
    fn opaque(&mut self, function: Unary, argument: &Element, sign: Option<Ordering>) -> Result<Element, Stop> {
        let key = (function, argument.clone());
        let position = self.opaque.iter().position(|known| *known == key).unwrap_or_else(|| {
            self.opaque.push(key);
            self.opaque.len() - 1
        });
        let slot = 1 + self.goal.region.0.len() + position;
        let range = self.domain.ranges.get_mut(slot).ok_or(Stop::GiveUp("it has too many different functions"))?;
        match sign {
            Some(Equal) => range.tie = Some(Element::default()),
            Some(sign) => range.bounds[usize::from(sign == Less)] = vec![Element::default()],
            None => {}
        }
        Ok(self.slot(slot))
    }

    /// The argument, if the element is nothing but this function's variable.
    fn argument_of(&self, function: Unary, element: &Element) -> Option<Element> {
        let slot = last_variable(&element.0.get(&0)?.numerator).filter(|&slot| *element == self.slot(slot))?;
        let (own, argument) = self.opaque.get(slot.checked_sub(1 + self.goal.region.0.len())?)?;
        (*own == function).then(|| argument.clone())
    }

    /// Each term as a rational number times the rest.
    fn terms(&self, element: &Element) -> Result<Vec<(Rational, Element)>, Stop> {
        let mut terms = Vec::new();
        for (&roots, Ratio { numerator, denominator }) in &element.0 {
            let content = denominator.content();
            let primitive = Ratio::from(denominator.clone().div_coeff(&content));
            for (coefficient, exponents) in
                numerator.coefficients.iter().zip(numerator.exponents.chunks(numerator.nvars()))
            {
                let monomial = Ratio::from(self.zero.monomial(1.into(), exponents.to_vec()));
                terms.push((
                    (to_rug(coefficient)?, to_rug(&content)?).into(),
                    Element([(roots, &monomial / &primitive)].into()),
                ));
            }
        }
        Ok(terms)
    }

    pub(super) fn function(&mut self, function: Unary, x: &Element) -> Result<Element, Stop> {
        match function {
            Unary::Neg | Unary::Not => Ok(x.negative()),
            Unary::Sqrt => self.sqrt(x),
            Unary::Ln => self.ln(x),
            Unary::Exp => self.exp(x),
            Unary::Sin | Unary::Atan | Unary::Li2 if x.is_zero() => Ok(Element::default()),
            // The tangent is infinite at pi, where only an identity can do without a case of its own.
            Unary::Sin | Unary::Cos if !self.domain.follows_ties || x.is_zero() => {
                self.rotation(x).map(|[cos, sin]| if function == Unary::Sin { sin } else { cos })
            }
            Unary::Li2 => match self.domain.sign(&self.one().minus(x))? {
                Less => Err(Stop::NotReal),
                Equal => self.times(&self.domain.roots.product(&self.slot(0), &self.slot(0))?, (1, 6)),
                Greater => self.opaque(function, x, None),
            },
            Unary::Gamma => self.gamma(x),
            _ => self.opaque(function, x, None),
        }
    }

    fn sqrt(&mut self, x: &Element) -> Result<Element, Stop> {
        match (self.domain.sign(x)?, x.0.get(&0)) {
            (Less, _) => Err(Stop::NotReal),
            (Equal, _) => Ok(Element::default()),
            (_, Some(ratio)) if x.0.len() == 1 => self.domain.sqrt(ratio),
            _ => self.opaque(Unary::Sqrt, x, Some(Greater)),
        }
    }

    fn ln(&mut self, x: &Element) -> Result<Element, Stop> {
        let (&roots, ratio) = match (self.domain.sign(x)?, x.0.first_key_value()) {
            (Less, _) => return Err(Stop::NotReal),
            (Equal, _) => return Err(Stop::Pole),
            (_, Some(term)) if x.0.len() == 1 => term,
            _ => return self.ln_of_factor(x),
        };
        let mut factors: Vec<(Polynomial, Rational)> =
            self.domain.roots.radicands(roots).map(|radicand| (radicand.clone(), (1, 2).into())).collect();
        for (part, direction) in [(&ratio.numerator, 1), (&ratio.denominator, -1)] {
            let own = self.domain.positive_factors(part, usize::MAX)?;
            factors.extend(own.into_iter().map(|(factor, power)| (factor, Rational::from(power) * direction)));
        }
        factors.into_iter().try_fold(Element::default(), |sum, (factor, power)| {
            let logarithm = self.ln_of_factor(&factor.into())?;
            Ok(sum.plus(&self.times(&logarithm, power)?))
        })
    }

    fn ln_of_factor(&mut self, x: &Element) -> Result<Element, Stop> {
        let sign = self.domain.sign(&x.minus(&self.one())).ok();
        self.argument_of(Unary::Exp, x).map_or_else(|| self.opaque(Unary::Ln, x, sign), Ok)
    }

    fn exp(&mut self, x: &Element) -> Result<Element, Stop> {
        let mut product = self.one();
        for (number, rest) in self.terms(x)? {
            let (numerator, denominator) = number.into_numer_denom();
            let base = match self.argument_of(Unary::Ln, &rest) {
                Some(base) if denominator <= 2 => base,
                _ if denominator <= 2 => self.opaque(Unary::Exp, &rest, Some(Greater))?,
                _ => self.opaque(Unary::Exp, &self.times(&rest, (1, &denominator))?, Some(Greater))?,
            };
            let base = if denominator == 2 { self.sqrt(&base)? } else { base };
            let base = if numerator < 0 { self.domain.roots.inverse(&base)? } else { base };
            product =
                (0..steps(&numerator)?).try_fold(product, |product, _| self.domain.roots.product(&product, &base))?;
        }
        Ok(product)
    }

    /// The cosine and the sine.
    fn rotation(&mut self, angle: &Element) -> Result<[Element; 2], Stop> {
        let mut total = [self.one(), Element::default()];
        for (number, rest) in self.terms(angle)? {
            let quarters = Some(number.clone() * 2u32).filter(|quarters| quarters.is_integer() && rest == self.slot(0));
            let ([cos, sin], count) = if let Some(quarters) = quarters {
                ([Element::default(), self.one()], quarters.into_numer_denom().0)
            } else {
                let tangent = self.opaque(HALF_TANGENT, &self.times(&rest, (1, number.denom()))?, None)?;
                let square = self.domain.roots.product(&tangent, &tangent)?;
                let over = |numerator: Element| self.domain.roots.quotient(&numerator, &self.one().plus(&square));
                ([over(self.one().minus(&square))?, over(tangent.plus(&tangent))?], number.numer().clone())
            };
            let sin = if count < 0 { sin.negative() } else { sin };
            for _ in 0..steps(&count)? {
                let [x, y] = total.clone();
                let product = |a: &Element, b: &Element| self.domain.roots.product(a, b);
                total = [product(&x, &cos)?.minus(&product(&y, &sin)?), product(&x, &sin)?.plus(&product(&y, &cos)?)];
            }
        }
        Ok(total)
    }

    /// From its value at an argument whose constant term is above 0 and at most 1.
    fn gamma(&mut self, x: &Element) -> Result<Element, Stop> {
        let constant =
            self.terms(x)?.into_iter().find(|(_, rest)| *rest == self.one()).map_or_else(Rational::new, |term| term.0);
        let shift = constant.ceil().into_numer_denom().0 - 1u32;
        let base = x.minus(&self.number(&Rational::from(&shift))?);
        let is_positive = matches!(self.domain.sign(&base), Ok(Greater));
        let mut value = match () {
            () if base == self.one() => self.one(),
            () if base.plus(&base) == self.one() => self.sqrt(&self.slot(0))?,
            // At a pole of the shifted function, only an identity can do without a case of its own.
            () if self.domain.follows_ties && !is_positive => return self.opaque(Unary::Gamma, x, None),
            () => self.opaque(Unary::Gamma, &base, is_positive.then_some(Greater))?,
        };
        for step in 0..steps(&shift)? {
            let factor = if shift > 0 { &base } else { x }.plus(&self.number(&step.into())?);
            value = if shift > 0 {
                self.domain.roots.product(&value, &factor)
            } else {
                self.domain.roots.quotient(&value, &factor)
            }?;
        }
        Ok(value)
    }
}
