//! Answers the questions that an expansion asks about signs, at one point, and notes where the answers are the same.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::HashMap;

use super::Obstacle;
use crate::numeric::Real;
use crate::numeric::symbolic::{Cause, Condition, Evaluation, Expr, Value};

pub(crate) struct Witness<'a> {
    /// Without a point, only numbers have signs, and all else is taken not to vanish.
    point: Option<Evaluation<'a>>,
    /// Whether to leave out of the guards that a number does not vanish, since its zeros are poles.
    is_generic: bool,
    signs: HashMap<Expr, Ordering>,
    guards: Vec<Condition>,
}

impl<'a> Witness<'a> {
    /// Its expansions hold at every point that meets its guard.
    pub(crate) fn at(point: &'a [Value], bits: u32) -> Self {
        Self { point: Some(Evaluation::of_record(point, bits).assuming_ties()), is_generic: false, ..Self::none() }
    }

    pub(in super::super) fn none() -> Self {
        Self { point: None, is_generic: true, signs: HashMap::new(), guards: Vec::new() }
    }

    /// Its expansions need not hold where a leading coefficient vanishes.
    pub(crate) fn generic(self) -> Self {
        Self { is_generic: true, ..self }
    }

    /// Where all answers so far are right.
    pub(crate) fn guard(&self) -> Condition {
        Condition::all(self.guards.iter().copied())
    }

    /// The precision that its answers need, if they rest on ties.
    pub(crate) fn needed_bits(&self) -> Option<u32> {
        self.point.as_ref().filter(|point| point.has_ties()).map(Evaluation::needed_bits)
    }

    pub(super) fn guards(&self) -> usize {
        self.guards.len()
    }

    /// Drops the guards of an attempt that led nowhere.
    pub(super) fn forget_after(&mut self, guards: usize) {
        self.guards.truncate(guards);
    }

    fn note(&mut self, guard: Condition) {
        if !self.guards.contains(&guard) {
            self.guards.push(guard);
        }
    }

    fn evaluate(&mut self, expr: Expr) -> Result<Ordering, Obstacle> {
        if let Some(&sign) = self.signs.get(&expr) {
            return Ok(sign);
        }
        let point = self.point.as_mut().ok_or(Obstacle::Unsupported("depends on a sign that is not known"))?;
        let sign = point.compare(expr.step, Expr::ZERO.step).map_err(|gap| match gap.cause {
            Cause::Pole => Obstacle::Pole,
            Cause::NotReal(_) => Obstacle::NotReal,
            _ => Obstacle::Unsupported("has a coefficient that cannot be computed"),
        })?;
        self.signs.insert(expr, sign);
        Ok(sign)
    }

    pub(crate) fn sign(&mut self, expr: Expr) -> Result<Ordering, Obstacle> {
        if let Some(number) = expr.as_number() {
            return Ok(number.cmp0());
        }
        let sign = self.evaluate(expr)?;
        self.note(match sign {
            Less => expr.less_than(Expr::ZERO),
            Equal => !Condition::differ(expr, Expr::ZERO),
            Greater => Expr::ZERO.less_than(expr),
        });
        Ok(sign)
    }

    /// Adds nothing to the guard.
    pub(super) fn vanishes_here(&mut self, expr: Expr) -> Result<bool, Obstacle> {
        Ok(self.point.is_some() && self.evaluate(expr)? == Equal)
    }

    pub(crate) fn is_zero(&mut self, expr: Expr) -> Result<bool, Obstacle> {
        match expr.as_number() {
            Some(number) => return Ok(number == 0),
            None if self.point.is_none() => return Ok(false),
            None => {}
        }
        let (is_zero, differs) = (self.evaluate(expr)? == Equal, Condition::differ(expr, Expr::ZERO));
        if is_zero || !self.is_generic {
            self.note(if is_zero { !differs } else { differs });
        }
        Ok(is_zero)
    }

    /// For a constant that may drop out of the result, which must not get a value where the constant has none.
    pub(super) fn require_value(&mut self, expr: Expr) {
        if !self.is_generic {
            self.note(!expr.less_than(expr));
        }
    }
}
