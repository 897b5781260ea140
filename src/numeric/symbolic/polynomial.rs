//! Small polynomials with rational coefficients, whose unknowns are the parts of an expression that are no polynomials.

use std::collections::{BTreeMap, HashMap};

use rug::Rational;

use super::Expr;
use super::node::{Binary, Node, Unary, history, record};
use crate::numeric::Real;

const MAX_TERMS: usize = 400;
const MAX_DEGREE: u32 = 400;

/// Unknowns with their powers, the latest first, so that lists compare in the lexicographic order of monomials.
type Powers = Vec<(Expr, u32)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Polynomial(pub(super) BTreeMap<Powers, Rational>);

/// Adds the powers, or subtracts them if none becomes negative.
fn merge(a: &Powers, b: &Powers, combine: fn(u32, u32) -> Option<u32>) -> Option<Powers> {
    let mut powers: BTreeMap<_, _> = a.iter().copied().collect();
    for &(unknown, power) in b {
        let entry = powers.entry(unknown).or_default();
        *entry = combine(*entry, power).filter(|power| *power <= MAX_DEGREE)?;
    }
    Some(powers.into_iter().rev().filter(|(_, power)| *power > 0).collect())
}

impl Polynomial {
    pub(super) fn constant(number: impl Into<Rational>) -> Self {
        Self::term(Vec::new(), number.into())
    }

    pub(super) fn term(powers: Powers, coefficient: Rational) -> Self {
        Self((coefficient != 0).then_some((powers, coefficient)).into_iter().collect())
    }

    pub(super) fn unknown(expr: Expr) -> Self {
        Self::term(vec![(expr, 1)], 1.into())
    }

    /// Multiplied out as far as it stays small, also within the arguments of functions.
    pub(super) fn of(expr: Expr) -> Self {
        let mut known: HashMap<usize, Self> = HashMap::new();
        for (step, node) in history([expr.step]) {
            let expanded = match node {
                Node::Number(ref number) => Some(Self::constant(number)),
                Node::Unary(Unary::Neg, a) => Some(known[&a].scaled(&(-1).into())),
                Node::Binary(Binary::Add, a, b) => Some(known[&a].plus(&known[&b])),
                Node::Binary(Binary::Sub, a, b) => Some(known[&a].minus(&known[&b])),
                Node::Binary(Binary::Mul, a, b) => known[&a].times(&known[&b]),
                Node::Binary(Binary::Div, a, b) => known[&b].as_number().and_then(|_| known[&a].divided(&known[&b])),
                _ => None,
            };
            let as_unknown = || {
                let tidy = |operand: usize| known[&operand].shorter_than(Expr::at(operand));
                let tidied = match node {
                    Node::Select(_, _, x) if Expr::at(x).abs().step == step => tidy(x).abs(),
                    _ => Expr::at(record(node.map_operands(|operand| tidy(operand).step))),
                };
                tidied.as_number().map_or_else(|| Self::unknown(tidied), Self::constant)
            };
            known.insert(step, expanded.filter(|expanded| expanded.0.len() <= MAX_TERMS).unwrap_or_else(as_unknown));
        }
        known.remove(&expr.step).unwrap_or_default()
    }

    /// This, which equals `expr`, unless that is shorter.
    fn shorter_than(&self, expr: Expr) -> Expr {
        Some(self.expr()).filter(|own| own.size() <= expr.size() + 2).unwrap_or(expr)
    }

    pub(super) fn expr(&self) -> Expr {
        self.0.iter().fold(Expr::ZERO, |sum, (powers, coefficient)| {
            let factor = Expr::number(coefficient.numer().clone().abs());
            let term = powers.iter().rev().fold(factor, |product, &(unknown, power)| product * unknown.pow(power));
            let term = term / Expr::number(coefficient.denom());
            match (*coefficient > 0, sum == Expr::ZERO) {
                (true, _) => sum + term,
                (false, true) => -term,
                (false, false) => sum - term,
            }
        })
    }

    pub(super) fn constant_term(&self) -> Rational {
        self.0.get(&Vec::new()).cloned().unwrap_or_default()
    }

    pub(super) fn as_number(&self) -> Option<Rational> {
        self.0.keys().all(Vec::is_empty).then(|| self.constant_term())
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn scaled(&self, factor: &Rational) -> Self {
        Self(
            self.0
                .iter()
                .filter(|_| *factor != 0)
                .map(|(powers, number)| (powers.clone(), (number * factor).into()))
                .collect(),
        )
    }

    fn add_term(&mut self, powers: Powers, coefficient: Rational) {
        let sum = self.0.remove(&powers).unwrap_or_default() + coefficient;
        if sum != 0 {
            self.0.insert(powers, sum);
        }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        other.0.iter().for_each(|(powers, coefficient)| sum.add_term(powers.clone(), coefficient.clone()));
        sum
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.scaled(&(-1).into()))
    }

    /// Nothing if it would be too large.
    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let is_short = |number: &Rational| super::node::bits(number) < 100 * MAX_DEGREE;
        if self.0.len() * other.0.len() > 10 * MAX_TERMS || !self.0.values().chain(other.0.values()).all(is_short) {
            return None;
        }
        let mut product = Self::default();
        for (a, first) in &self.0 {
            for (b, second) in &other.0 {
                product.add_term(merge(a, b, u32::checked_add)?, (first * second).into());
            }
        }
        Some(product)
    }

    /// Nothing if there is a remainder.
    pub(super) fn divided(&self, divisor: &Self) -> Option<Self> {
        let (leading, factor) = divisor.0.last_key_value()?;
        let (mut rest, mut quotient) = (self.clone(), Self::default());
        while let Some((powers, coefficient)) = rest.0.last_key_value() {
            let term = Self::term(merge(powers, leading, u32::checked_sub)?, (coefficient / factor).into());
            rest = rest.minus(&term.times(divisor)?);
            quotient = Some(quotient.plus(&term)).filter(|quotient| quotient.0.len() <= MAX_TERMS)?;
        }
        Some(quotient)
    }
}

impl Expr {
    /// With like terms collected, where that makes it shorter. What cancels is dropped, even where it has no value.
    pub(crate) fn tidied(self) -> Self {
        const MAX_SIZE: usize = 3000;
        if self.size() > MAX_SIZE { self } else { Polynomial::of(self).shorter_than(self) }
    }
}
