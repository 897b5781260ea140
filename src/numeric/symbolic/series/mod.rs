//! Limits and Laurent coefficients, from the asymptotic series of an expression as one variable t goes to zero from above.
//!
//! The coefficients are expressions in the other variables. Which term leads can depend on those, so a [`Witness`]
//! answers each such question at one point, and its guard tells at which other points the result holds.

mod arithmetic;
mod functions;
mod monomial;
mod witness;

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::HashMap;
use std::rc::Rc;

use super::node::{Binary, Node, Unary, history};
use super::{Condition, Expr};
use crate::numeric::Real;
use arithmetic::{Parts, Series};
use monomial::Monomial;
pub(crate) use witness::Witness;

/// The numbers of terms that are tried in turn, until enough are left after all cancellations.
const TERMS: [usize; 6] = [2, 3, 5, 8, 13, 21];
/// Comparisons of terms that one expander may make, which bounds its time and memory.
const MAX_WORK: usize = 1_500_000;

/// Why an expression has no series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    TooFewTerms,
    TooLarge,
    Pole,
    NotReal,
    Unsupported(&'static str),
}

impl Obstacle {
    /// It follows the words that name the expression.
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::TooFewTerms => "oscillates, or has more terms that cancel than can be followed",
            Self::TooLarge => "has a series that is too large to work out",
            Self::Pole => "divides by zero all along the way",
            Self::NotReal => "has no real value near the limit",
            Self::Unsupported(reason) => reason,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tendency {
    Finite(Expr),
    Infinite { is_positive: bool },
}

impl Tendency {
    pub(crate) fn expr(self) -> Expr {
        match self {
            Self::Finite(value) => value,
            Self::Infinite { is_positive } => Expr::infinity(is_positive),
        }
    }
}

/// Recognises the plainest zero, which saves the witness a question that intervals cannot answer.
fn difference(a: Expr, b: Expr) -> Expr {
    match (a, b) {
        _ if a == b => Expr::ZERO,
        (Expr::ZERO, _) => -b,
        _ => a - b,
    }
}

#[derive(Clone)]
enum Expansion {
    Series(Rc<Series>),
    /// What a condition is for all small t.
    Truth(bool),
}

pub(crate) struct Expander<'a> {
    pub(crate) witness: Witness<'a>,
    /// The index of t.
    variable: usize,
    terms: usize,
    pub(crate) work: usize,
    /// For each step, whether it depends on t, and whether it has a root or another function that can lack a value.
    kinds: HashMap<usize, (bool, bool)>,
    known: HashMap<usize, Result<Expansion, Obstacle>>,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(variable: usize, witness: Witness<'a>) -> Self {
        Self { witness, variable, terms: 0, work: 0, kinds: HashMap::new(), known: HashMap::new() }
    }

    fn spend(&mut self, work: usize) -> Result<(), Obstacle> {
        self.work += work;
        if self.work > MAX_WORK { Err(Obstacle::TooLarge) } else { Ok(()) }
    }

    fn attempt<R>(
        &mut self,
        expr: Expr,
        finish: impl Fn(&mut Self, Expansion) -> Result<R, Obstacle>,
    ) -> Result<R, Obstacle> {
        for (step, node) in history([expr.step]) {
            let is_partial = !matches!(node, Node::Unary(Unary::Neg | Unary::Not, _))
                && matches!(node, Node::Unary(..) | Node::Unknown(_) | Node::Unexplored | Node::Integral(..));
            let own = (node == Node::Variable(self.variable), is_partial);
            let kind = node.operands().map(|operand| self.kinds[&operand]).fold(own, |a, b| (a.0 || b.0, a.1 || b.1));
            self.kinds.insert(step, kind);
        }
        let guards = self.witness.guards();
        for terms in TERMS {
            self.witness.forget_after(guards);
            self.known.clear();
            self.terms = terms;
            match self.expand(expr.step).and_then(|expansion| finish(self, expansion)) {
                Err(Obstacle::TooFewTerms) => {}
                result => return result,
            }
        }
        Err(Obstacle::TooFewTerms)
    }

    fn with_series<R>(
        &mut self,
        expr: Expr,
        finish: impl Fn(&mut Self, &Series) -> Result<R, Obstacle>,
    ) -> Result<R, Obstacle> {
        self.attempt(expr, |expander, expansion| match expansion {
            Expansion::Series(series) => finish(expander, &series),
            Expansion::Truth(_) => Err(Obstacle::Unsupported("is a condition")),
        })
    }

    pub(crate) fn limit(&mut self, expr: Expr) -> Result<Tendency, Obstacle> {
        self.with_series(expr, |expander, series| {
            let Parts { large, constant, .. } = expander.parts(series)?;
            match large.first() {
                Some(&(_, coefficient)) => {
                    Ok(Tendency::Infinite { is_positive: expander.witness.sign(coefficient)? == Greater })
                }
                None => expander.require_small_rest(series).map(|()| Tendency::Finite(constant)),
            }
        })
    }

    /// Whether the condition is true for all small t. If not, it is false for all of them.
    pub(crate) fn eventually(&mut self, condition: Condition) -> Result<bool, Obstacle> {
        self.attempt(condition.0, |_, expansion| Ok(matches!(expansion, Expansion::Truth(true))))
    }

    /// That of t^power. All terms down to that order must be whole powers of t.
    pub(crate) fn coefficient(&mut self, expr: Expr, power: i32) -> Result<Expr, Obstacle> {
        self.with_series(expr, |expander, series| {
            let (wanted, witness) = (Monomial::power_of_t(Expr::number(power)), &mut expander.witness);
            if series.rest.as_ref().map_or(Ok(Less), |rest| rest.compare(&wanted, witness))? != Less {
                return Err(Obstacle::TooFewTerms);
            }
            let mut found = Expr::ZERO;
            for (monomial, coefficient) in &series.terms {
                match monomial.compare(&wanted, witness)? {
                    Less => break,
                    Equal => found = *coefficient,
                    Greater if monomial.is_whole_power() || witness.is_zero(*coefficient)? => {}
                    Greater => {
                        return Err(Obstacle::Unsupported(
                            "has a logarithm or a broken power, and so no Laurent series",
                        ));
                    }
                }
            }
            Ok(found)
        })
    }

    /// Works out this step and those that it needs, but no branch that is not taken.
    fn expand(&mut self, step: usize) -> Result<Expansion, Obstacle> {
        let mut pending = vec![step];
        while let Some(&step) = pending.last() {
            let (node, is_constant) = (Expr::at(step).node(), !self.kinds[&step].0);
            let is_missing = |operand: &usize| !self.known.contains_key(operand);
            let truth = |step| match self.known.get(&step) {
                Some(Ok(Expansion::Truth(truth))) => Some(*truth),
                _ => None,
            };
            let missing = match node {
                _ if is_constant && !is_condition(step) => None,
                Node::Select(condition, a, b) if truth(condition).is_some() => {
                    Some(if truth(condition) == Some(true) { a } else { b }).filter(is_missing)
                }
                Node::Binary(Binary::And, a, _) if truth(a) == Some(false) => None,
                Node::Binary(Binary::Or, a, _) if truth(a) == Some(true) => None,
                Node::Integral(..) => None,
                _ => node.operands().find(is_missing),
            };
            if let Some(operand) = missing {
                pending.push(operand);
                continue;
            }
            pending.pop();
            let expansion =
                if is_constant && !is_condition(step) { Ok(self.constant(step)) } else { self.operation(&node) };
            self.known.insert(step, expansion);
        }
        self.known[&step].clone()
    }

    fn constant(&mut self, step: usize) -> Expansion {
        if self.kinds[&step].1 {
            self.witness.require_value(Expr::at(step));
        }
        Expansion::Series(Rc::new(Expr::at(step).into()))
    }

    fn series(&self, step: usize) -> Result<Rc<Series>, Obstacle> {
        match self.known[&step].clone()? {
            Expansion::Series(series) => Ok(series),
            Expansion::Truth(_) => Err(Obstacle::Unsupported("is a condition")),
        }
    }

    fn truth(&self, step: usize) -> Result<bool, Obstacle> {
        Ok(matches!(self.known[&step].clone()?, Expansion::Truth(true)))
    }

    fn order(&mut self, a: usize, b: usize) -> Result<Ordering, Obstacle> {
        let difference = self.minus(&*self.series(a)?, &*self.series(b)?)?;
        if a == b { Ok(Equal) } else { self.sign(&difference) }
    }

    /// Divides by each constant factor apart, so that none is asked not to vanish.
    fn over_factors(&mut self, numerator: &Series, mut divisor: usize) -> Result<Series, Obstacle> {
        let mut quotient = numerator.clone();
        while let Node::Binary(Binary::Mul, a, b) = Expr::at(divisor).node()
            && self.kinds[&a].0 != self.kinds[&b].0
        {
            let (constant, moving) = if self.kinds[&a].0 { (b, a) } else { (a, b) };
            (quotient, divisor) = (self.over(&quotient, &*self.series(constant)?)?, moving);
        }
        self.over(&quotient, &*self.series(divisor)?)
    }

    fn operation(&mut self, node: &Node) -> Result<Expansion, Obstacle> {
        let series = match *node {
            Node::Variable(_) => Series::term(Monomial::power_of_t(Expr::ONE), Expr::ONE),
            Node::Truth(truth) => return Ok(Expansion::Truth(truth)),
            Node::Unary(Unary::Not, a) => return Ok(Expansion::Truth(!self.truth(a)?)),
            Node::Binary(Binary::Less, a, b) => return Ok(Expansion::Truth(self.order(a, b)? == Less)),
            Node::Binary(operator @ (Binary::And | Binary::Or), a, b) => {
                let deciding = operator == Binary::Or;
                let is_decided = self.truth(a) == Ok(deciding) || self.truth(b) == Ok(deciding);
                return if is_decided { Ok(deciding) } else { self.truth(a).and(self.truth(b)) }.map(Expansion::Truth);
            }
            Node::Unary(function, a) => self.function(function, &*self.series(a)?)?,
            Node::Binary(operator, a, b) => {
                let (first, second) = (self.series(a)?, self.series(b)?);
                match operator {
                    Binary::Sub if a == b => Series::default(),
                    Binary::Add => self.plus(&first, &second)?,
                    Binary::Sub => self.minus(&first, &second)?,
                    Binary::Mul => self.times(&first, &second)?,
                    _ => self.over_factors(&first, b)?,
                }
            }
            Node::Select(condition, a, b) => match self.truth(condition) {
                Ok(truth) => return self.known[if truth { &a } else { &b }].clone(),
                // Whichever is chosen, it is right as far as the two agree.
                Err(Obstacle::TooFewTerms) if !is_condition(a) => {
                    let mut either = Series::clone(&*self.series(a).or(Err(Obstacle::TooFewTerms))?);
                    let gap = self.minus(&either, &*self.series(b).or(Err(Obstacle::TooFewTerms))?)?;
                    let gap = self.stripped(&gap)?;
                    self.blur(&mut either, gap.top())?;
                    either
                }
                Err(obstacle) => return Err(obstacle),
            },
            _ => {
                return Err(Obstacle::Unsupported(
                    "has an integral that is not done exactly; expand its integrand instead",
                ));
            }
        };
        Ok(Expansion::Series(series.into()))
    }
}

fn is_condition(mut step: usize) -> bool {
    loop {
        match Expr::at(step).node() {
            Node::Select(_, a, _) => step = a,
            Node::Truth(_) | Node::Unary(Unary::Not, _) | Node::Binary(Binary::Less | Binary::And | Binary::Or, ..) => {
                return true;
            }
            _ => return false,
        }
    }
}
