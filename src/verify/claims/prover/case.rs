//! The values of a goal's steps in one case of a proof, in which the signs of some polynomials are assumed.

use std::cmp::Ordering::{self, Equal, Less};
use std::collections::HashMap;
use std::sync::Arc;

use symbolica::domains::integer::{Integer, Z};
use symbolica::poly::PolyVariable;

use super::algebra::{Element, Polynomial, Ratio, Stop, last_variable, to_symbolica};
use super::signs::{Domain, Range};
use crate::numeric::symbolic::{Binary, Node, Program, Unary};
use crate::verify::claims::goal::Goal;

/// The room for logarithms, exponentials and other functions: the least, that for each in the program, and the most.
const OPAQUE_SLOTS: [usize; 3] = [4, 3, 40];
/// Two fractions on either side of pi.
const PI_BOUNDS: [(i32, i32); 2] = [(333, 106), (355, 113)];

pub(super) type Assumptions = Vec<(Polynomial, Ordering)>;

/// The polynomials' variables are pi, the goal's, and then one for each function that stays opaque.
pub(super) struct Case<'a> {
    pub(super) goal: &'a Goal,
    pub(super) domain: Domain,
    pub(super) zero: Polynomial,
    /// Kept from case to case, so that an assumption about one keeps its meaning.
    pub(super) opaque: Vec<(Unary, Element)>,
    /// Whether the case lies on a zero of a polynomial.
    pub(super) is_tied: bool,
}

/// A program, with the values that are known so far.
pub(super) struct Run<'a> {
    program: &'a Program,
    values: HashMap<usize, Element>,
}

impl<'a> Run<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self { program, values: HashMap::new() }
    }
}

impl<'a> Case<'a> {
    pub(super) fn new(goal: &'a Goal, follows_ties: bool) -> Self {
        let functions = goal.program.nodes.iter().filter(|node| node.is_transcendental() && **node != Node::Pi).count();
        let slots = 1 + goal.region.0.len() + (OPAQUE_SLOTS[0] + OPAQUE_SLOTS[1] * functions).min(OPAQUE_SLOTS[2]);
        let symbols = (0..slots).map(|slot| PolyVariable::Symbol(symbolica::symbol!(format!("x{slot}")))).collect();
        let (domain, zero) =
            (Domain { follows_ties, ..Domain::default() }, Polynomial::new(&Z, None, Arc::new(symbols)));
        Self { goal, domain, zero, opaque: Vec::new(), is_tied: false }
    }

    /// Begins a case. False if a bound has no value in it, so that it holds no point of the region.
    pub(super) fn assume(&mut self, assumed: &[(Polynomial, Ordering)]) -> Result<bool, Stop> {
        self.is_tied = assumed.iter().any(|(_, sign)| *sign == Equal);
        self.domain.signs = assumed.iter().map(|(factor, sign)| (factor.clone(), Some(*sign))).collect();
        self.domain.ranges = vec![Range::default(); self.zero.nvars()];
        for (end, bound) in PI_BOUNDS.into_iter().enumerate() {
            self.domain.ranges[0].bounds[end] = vec![self.number(&bound.into())?];
        }
        for (slot, variable) in (1..).zip(&self.goal.region.0) {
            let mut run = Run::new(&variable.bounds);
            for end in (0..2).filter(|&end| variable.finite_ends()[end]) {
                let bound = match self.value(&mut run, variable.bounds.results[end]) {
                    Err(Stop::NotReal | Stop::Pole) => return Ok(false),
                    other => other?,
                };
                // A bound with an opaque function in it would break the order in which signs are proved.
                if self.domain.roots.last_variable(&bound).is_none_or(|last| last < slot) {
                    self.domain.ranges[slot].bounds[end].push(bound);
                }
            }
            for (factor, sign) in assumed.iter().filter(|(factor, _)| last_variable(factor) == Some(slot)) {
                self.domain.narrow(factor, *sign);
            }
        }
        Ok(true)
    }

    pub(super) fn number(&self, number: &rug::Rational) -> Result<Element, Stop> {
        let whole = |part| to_symbolica(part).map(|part| Ratio::from(self.zero.constant(part)));
        Ok((&whole(number.numer())? / &whole(number.denom())?).into())
    }

    pub(super) fn slot(&self, slot: usize) -> Element {
        self.zero.monomial(Integer::one(), (0..self.zero.nvars()).map(|other| (other == slot).into()).collect()).into()
    }

    pub(super) fn value(&mut self, run: &mut Run, step: usize) -> Result<Element, Stop> {
        if let Some(known) = run.values.get(&step) {
            return Ok(known.clone());
        }
        let value = match run.program.nodes[step] {
            Node::Number(ref number) => self.number(number)?,
            Node::Pi => self.slot(0),
            Node::Variable(index) => {
                let place = self.goal.region.0.iter().position(|variable| variable.index == index);
                self.slot(1 + place.ok_or(Stop::GiveUp("a variable has no range"))?)
            }
            Node::Unary(operator, a) => {
                let a = self.value(run, a)?;
                self.function(operator, &a)?
            }
            Node::Binary(operator, a, b) => {
                let (a, b) = (self.value(run, a)?, self.value(run, b)?);
                match operator {
                    Binary::Add => a.plus(&b),
                    Binary::Sub => a.minus(&b),
                    Binary::Mul => self.domain.roots.product(&a, &b)?,
                    _ if self.is_tied && matches!(self.domain.sign(&b), Ok(Equal)) => return Err(Stop::Pole),
                    _ => self.domain.roots.quotient(&a, &b)?,
                }
            }
            Node::Select(..) => {
                let chosen = self.branch(run, step)?;
                self.value(run, chosen)?
            }
            ref other => return Err(without_value(other)),
        };
        run.values.insert(step, value.clone());
        Ok(value)
    }

    /// The step that this one comes to, through all choices.
    pub(super) fn branch(&mut self, run: &mut Run, mut step: usize) -> Result<usize, Stop> {
        while let Node::Select(condition, a, b) = run.program.nodes[step] {
            step = if self.truth(run, condition, false)? { a } else { b };
        }
        Ok(step)
    }

    pub(super) fn truth(&mut self, run: &mut Run, step: usize, is_in_iff: bool) -> Result<bool, Stop> {
        Ok(match run.program.nodes[step] {
            Node::Truth(truth) => truth,
            Node::Unary(Unary::Not, a) => !self.truth(run, a, is_in_iff)?,
            Node::Binary(operator @ (Binary::And | Binary::Or), a, b) => {
                let deciding = operator == Binary::Or;
                match self.truth(run, a, is_in_iff) {
                    Ok(truth) if truth == deciding => deciding,
                    Ok(_) => self.truth(run, b, is_in_iff)?,
                    Err(Stop::NotReal | Stop::Pole) if self.truth(run, b, is_in_iff)? == deciding => deciding,
                    Err(stop) => return Err(stop),
                }
            }
            Node::Binary(Binary::Less, a, b) => {
                let difference = self.value(run, a)?.minus(&self.value(run, b)?);
                match self.domain.sign(&difference)? {
                    Equal if is_in_iff && self.is_tied && !difference.is_zero() => return Err(Stop::Boundary),
                    sign => sign == Less,
                }
            }
            Node::Select(condition, a, b) => {
                let is_in_iff = is_in_iff || run.program.nodes[b] == Node::Unary(Unary::Not, a);
                let chosen = if self.truth(run, condition, is_in_iff)? { a } else { b };
                self.truth(run, chosen, is_in_iff)?
            }
            ref other => return Err(without_value(other)),
        })
    }
}

fn without_value(node: &Node) -> Stop {
    Stop::GiveUp(match node {
        Node::Integral(..) => "an integral is not done exactly",
        Node::Unexplored => "its series was not shown to have one of the known forms at every point",
        _ => "a limit or a series is not known",
    })
}
