//! A formula in its normal form, with every polynomial factorised.

use super::algebra::{Element, Polynomial, Ratio, Stop, factorise, to_rug};
use super::case::{Case, Run};
use super::functions::HALF_TANGENT;
use super::proof::in_all_cases;
use crate::numeric::Real;
use crate::numeric::symbolic::{Expr, Program};
use crate::verify::claims::goal::Goal;

/// The first of each of the goal's pairs. Nothing if the forms differ between the cases.
pub(super) fn simplify(goal: &Goal) -> Option<Program> {
    let formulas = |case: &mut Case, run: &mut Run| {
        let formula = |pair: &[usize; 2]| case.value(run, pair[0]).and_then(|value| case.expr(&value));
        goal.assertion.pairs.iter().map(formula).collect::<Result<Vec<_>, _>>()
    };
    let cases = in_all_cases(goal, false, formulas).ok()?;
    cases.iter().all(|case| *case == cases[0]).then(|| Program::new(&cases[0]))
}

/// Each term has its sign apart. The sum begins with a positive one if there is one.
fn sum(mut terms: Vec<(bool, Expr)>) -> Expr {
    terms.sort_by_key(|&(is_negative, _)| is_negative);
    terms.into_iter().fold(Expr::ZERO, |sum, (is_negative, term)| match is_negative {
        true if sum == Expr::ZERO => -term,
        true => sum - term,
        false => sum + term,
    })
}

impl Case<'_> {
    fn variable(&self, slot: usize) -> Result<Expr, Stop> {
        let variables = &self.goal.region.0;
        Ok(match slot.checked_sub(1) {
            None => Expr::PI,
            Some(own) if own < variables.len() => Expr::variable(variables[own].index),
            Some(other) => match &self.opaque[other - variables.len()] {
                (HALF_TANGENT, angle) => self.expr(angle).map(|angle| angle.sin() / (angle.cos() + 1.0))?,
                (function, argument) => self.expr(argument)?.function(*function),
            },
        })
    }

    fn polynomial(&self, polynomial: &Polynomial) -> Result<Expr, Stop> {
        let mut terms = Vec::new();
        for (coefficient, exponents) in
            polynomial.coefficients.iter().zip(polynomial.exponents.chunks(polynomial.nvars()))
        {
            let mut term = Expr::number(to_rug(coefficient)?.abs());
            for (slot, &power) in exponents.iter().enumerate().filter(|(_, power)| **power > 0) {
                term = term * self.variable(slot)?.pow(power.into());
            }
            terms.push((coefficient.is_negative(), term));
        }
        Ok(sum(terms))
    }

    /// Whether it has a minus sign in front, and the product of its factors. Each begins with its lowest term, as 1 - y does.
    fn factorised(&self, polynomial: &Polynomial) -> Result<(bool, Expr), Stop> {
        let (number, factors) = factorise(polynomial);
        let (mut is_negative, mut product) = (number.is_negative(), Expr::number(to_rug(&number)?.abs()));
        for (factor, power) in factors {
            let is_turned = factor.coefficients[0].is_negative();
            is_negative ^= is_turned && power % 2 == 1;
            let factor = self.polynomial(&if is_turned { -factor } else { factor })?;
            product = product * factor.pow(u32::try_from(power).unwrap_or(u32::MAX));
        }
        Ok((is_negative, product))
    }

    fn expr(&self, element: &Element) -> Result<Expr, Stop> {
        let mut terms = Vec::new();
        for (&roots, ratio) in &element.0 {
            let (mut denominator, mut radicals) = (ratio.denominator.clone(), [Expr::ONE; 2]);
            // A root over its own radicand is one root in the denominator.
            for radicand in self.domain.roots.radicands(roots) {
                let reduced = &Ratio::from(denominator.clone()) / &radicand.clone().into();
                let is_below = reduced.denominator.is_one() && !radicand.is_constant();
                denominator = if is_below { reduced.numerator } else { denominator };
                radicals[usize::from(is_below)] = radicals[usize::from(is_below)] * self.polynomial(radicand)?;
            }
            let ((is_negative, above), (is_turned, below)) =
                (self.factorised(&ratio.numerator)?, self.factorised(&denominator)?);
            terms.push((is_negative != is_turned, above * radicals[0].sqrt() / (below * radicals[1].sqrt())));
        }
        Ok(sum(terms))
    }
}
