//! The values of recorded steps at one point, in arithmetic that cannot be wrong, and why a step has none.
//!
//! Intervals cannot show that two numbers are equal. An evaluation may therefore *assume* a tie where they overlap. It
//! keeps account of that, and of the precision at which the overlap would mean something.

use std::borrow::Cow;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::HashMap;

use super::integral::{Integral, quadrature};
use super::node::{self, Binary, Node, Unary};
use super::{Program, Value};

/// A tie must be this many bits narrower than the smallest number that was met.
const TIE_MARGIN_BITS: i64 = 64;
/// The precision that a tie needs if all numbers are of order one.
const LEAST_TIE_BITS: i64 = 160;
/// Where a numerical integral is compared, that margin is this, and the integral sets the precision. One of few
/// digits need only resolve the constants.
const INTEGRAL_MARGIN_BITS: i64 = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// A division by zero, or a pole of a function.
    Pole,
    /// The argument of a root or a logarithm is negative, or that of Li2 above 1.
    NotReal(Unary),
    /// The intervals are too wide, or a number is too large or too small for MPFR.
    Imprecise,
    Infinite {
        is_positive: bool,
    },
    Unexplored,
    Unknown(Box<str>),
    /// A numerical integral did not converge.
    NoConvergence,
}

/// The first step without a value, among those that another needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) step: usize,
    pub(crate) cause: Cause,
}

/// Two steps that were taken to be equal, or one that was taken to be zero.
pub(super) struct Tie {
    pub(super) left: usize,
    pub(super) right: Option<usize>,
    /// The power of two that their difference is below.
    pub(super) width: i64,
}

pub(crate) struct Evaluation<'a> {
    /// If absent, the steps are those of this thread's record.
    program: Option<&'a Program>,
    variables: &'a [Value],
    bits: u32,
    assumes_ties: bool,
    pub(super) values: Vec<Option<Value>>,
    gaps: HashMap<usize, Gap>,
    pub(super) ties: Vec<Tie>,
    /// The powers of two of the smallest and of the largest number that was met, and of the finest constant.
    smallest: i64,
    largest: i64,
    finest: i64,
    /// The fewest correct bits of a numerical integral, if there was one.
    pub(crate) integral_bits: Option<i64>,
    /// In multiplications of 128 bits, roughly.
    pub(crate) work: u64,
}

/// The power of two of the last digit of a constant.
fn fineness(number: &rug::Rational) -> i64 {
    1 - i64::from(number.denom().significant_bits())
}

fn finest_constant(program: &Program) -> i64 {
    let finest = |node: &Node| match node {
        Node::Number(number) => fineness(number),
        Node::Integral(integral, _) => finest_constant(integral.body()),
        _ => 0,
    };
    program.nodes.iter().map(finest).min().unwrap_or_default()
}

impl<'a> Evaluation<'a> {
    pub(crate) fn new(program: &'a Program, variables: &'a [Value], bits: u32) -> Self {
        Self { program: Some(program), ..Self::of_record(variables, bits) }
    }

    pub(super) fn of_record(variables: &'a [Value], bits: u32) -> Self {
        crate::watch::checkpoint();
        Self {
            program: None,
            variables,
            bits,
            assumes_ties: false,
            values: Vec::new(),
            gaps: HashMap::new(),
            ties: Vec::new(),
            smallest: 0,
            largest: 0,
            finest: 0,
            integral_bits: None,
            work: 0,
        }
    }

    pub(crate) fn assuming_ties(self) -> Self {
        Self { assumes_ties: true, ..self }
    }

    pub(super) fn node(&self, step: usize) -> Cow<'a, Node> {
        self.program.map_or_else(|| Cow::Owned(node::look_up(step)), |program| Cow::Borrowed(&program.nodes[step]))
    }

    fn known(&self, step: usize) -> &Value {
        self.values[step].as_ref().unwrap_or(&Value::Unknown)
    }

    /// Works out this step and those that it needs, but no branch that is not taken.
    pub(crate) fn value(&mut self, step: usize) -> Result<&Value, Gap> {
        if self.values.len() <= step {
            self.values.resize(step + 1, None);
        }
        let mut pending = vec![step];
        while let Some(&step) = pending.last() {
            let node = self.node(step);
            let is_missing = |operand: &usize| self.values[*operand].is_none();
            let missing = match *node {
                Node::Select(condition, a, b) => match self.values[condition] {
                    Some(Value::Truth(truth)) => Some(if truth { a } else { b }).filter(is_missing),
                    _ => node.operands().find(is_missing),
                },
                Node::Binary(Binary::And, a, _) if matches!(self.values[a], Some(Value::Truth(false))) => None,
                Node::Binary(Binary::Or, a, _) if matches!(self.values[a], Some(Value::Truth(true))) => None,
                _ => node.operands().find(is_missing),
            };
            if let Some(operand) = missing {
                pending.push(operand);
                continue;
            }
            pending.pop();
            if self.values[step].is_none() {
                self.compute(step, &node);
            }
        }
        self.gaps.get(&step).cloned().map_or(Ok(self.known(step)), Err)
    }

    pub(crate) fn truth(&mut self, step: usize) -> Result<bool, Gap> {
        self.value(step).map(|value| matches!(value, Value::Truth(true)))
    }

    /// How the values of two steps compare.
    pub(crate) fn compare(&mut self, left: usize, right: usize) -> Result<Ordering, Gap> {
        self.value(left)?;
        self.value(right)?;
        self.order(left, Some(right)).ok_or(Gap { step: left, cause: Cause::Imprecise })
    }

    /// The sign of a difference of known steps, or of one such step.
    fn order(&mut self, left: usize, right: Option<usize>) -> Option<Ordering> {
        let difference = match right {
            Some(right) if right == left => return Some(Equal),
            Some(right) => Cow::Owned(self.known(left).binary(Binary::Sub, self.known(right), self.bits)),
            None => Cow::Borrowed(self.known(left)),
        };
        if let Some(sign) = difference.sign() {
            return Some(sign);
        }
        let width = difference.exponent().filter(|_| self.assumes_ties)?;
        self.ties.push(Tie { left, right, width });
        Some(Equal)
    }

    fn compute(&mut self, step: usize, node: &Node) {
        let cost = if let Node::Unary(operator, _) = node { operator.cost() } else { 1 };
        let size = u64::from(self.bits / 256).max(1);
        self.work += cost * (8 + size * size.isqrt() * 2);
        let inherited = match *node {
            Node::Select(condition, a, b) => match *self.known(condition) {
                Value::Truth(truth) => self.gaps.get(if truth { &a } else { &b }),
                _ => self.gaps.get(&condition),
            },
            _ if self.gaps.is_empty() => None,
            _ => node.operands().find_map(|operand| self.gaps.get(&operand)),
        }
        .cloned();
        let takes_gaps =
            matches!(node, Node::Select(..) | Node::Binary(Binary::And | Binary::Or, ..) | Node::Integral(..));
        let result = if inherited.is_some() && !takes_gaps { Ok(Value::Unknown) } else { self.operation(node) };
        let value = match result {
            Ok(Value::Unknown) | Err(_) => {
                let own = Gap { step, cause: result.err().unwrap_or(Cause::Imprecise) };
                self.gaps.insert(step, inherited.unwrap_or(own));
                Value::Unknown
            }
            Ok(value) => value,
        };
        if let Some(exponent) = value.sign().and(value.exponent()) {
            (self.smallest, self.largest) = (self.smallest.min(exponent), self.largest.max(exponent));
        }
        self.values[step] = Some(value);
    }

    fn operation(&mut self, node: &Node) -> Result<Value, Cause> {
        let bits = self.bits;
        Ok(match *node {
            Node::Number(ref number) => {
                self.finest = self.finest.min(fineness(number));
                Value::Exact(number.clone())
            }
            Node::Pi => Value::pi(bits),
            Node::Variable(index) => match self.variables.get(index) {
                Some(Value::Exact(number)) => Value::exact(number.clone(), bits),
                other => other.cloned().unwrap_or(Value::Unknown),
            },
            Node::Truth(truth) => Value::Truth(truth),
            Node::Infinity { is_positive } => return Err(Cause::Infinite { is_positive }),
            Node::Unexplored => return Err(Cause::Unexplored),
            Node::Unknown(ref reason) => return Err(Cause::Unknown(reason.clone())),
            Node::Unary(operator, a) => return self.function(operator, a),
            Node::Binary(Binary::Sub, a, b) if a == b => Value::Exact(0.into()),
            Node::Binary(Binary::Less, a, b) => {
                self.order(a, Some(b)).map_or(Value::Unknown, |order| Value::Truth(order == Less))
            }
            Node::Binary(Binary::Div, _, b) if self.order(b, None) == Some(Equal) => return Err(Cause::Pole),
            Node::Binary(operator, a, b) => self.known(a).binary(operator, self.known(b), bits),
            Node::Select(condition, a, b) => match *self.known(condition) {
                Value::Truth(truth) => self.known(if truth { a } else { b }).clone(),
                _ if self.gaps.get(&condition).is_some_and(|gap| gap.cause != Cause::Imprecise) => Value::Unknown,
                _ => self.known(a).hull(self.known(b), bits),
            },
            Node::Integral(ref integral, ref operands) => return self.integral(integral, operands),
        })
    }

    fn function(&mut self, operator: Unary, a: usize) -> Result<Value, Cause> {
        if matches!(operator, Unary::Sqrt | Unary::Ln) {
            match self.order(a, None) {
                Some(Less) => return Err(Cause::NotReal(operator)),
                Some(Equal) if operator == Unary::Ln => return Err(Cause::Pole),
                Some(Equal) => return Ok(Value::Exact(0.into())),
                Some(Greater) | None => {}
            }
        }
        match (operator, self.known(a)) {
            (Unary::Gamma | Unary::Polygamma(_), Value::Exact(x)) if x.is_integer() && *x <= 0 => Err(Cause::Pole),
            (Unary::Li2, x) if x.ends(self.bits).is_some_and(|[low, _]| low > 1) => Err(Cause::NotReal(operator)),
            (_, x) => Ok(x.unary(operator, self.bits)),
        }
    }

    fn integral(&mut self, integral: &Integral, operands: &[usize]) -> Result<Value, Cause> {
        // The precision must suit the constants inside it, and those that it will be compared with.
        self.finest = self.program.map_or(0, finest_constant).min(finest_constant(integral.body())).min(self.finest);
        let operands: Vec<_> = operands.iter().map(|&operand| self.known(operand)).collect();
        let (result, work) = quadrature::enclose(integral, &operands, -self.smallest.min(self.finest), self.bits);
        self.work += work;
        let (value, bits) = result.ok_or(Cause::NoConvergence)?;
        self.integral_bits = Some(self.integral_bits.map_or(bits, |other| other.min(bits)));
        Ok(value)
    }

    pub(crate) fn has_ties(&self) -> bool {
        !self.ties.is_empty()
    }

    /// Whether no step needed an interval.
    pub(crate) fn is_exact(&self) -> bool {
        !self.values.iter().any(|value| matches!(value, Some(Value::Interval(_))))
    }

    /// The precision that resolves the product of the two smallest numbers beside the largest.
    pub(crate) fn needed_bits(&self) -> u32 {
        u32::try_from(LEAST_TIE_BITS + 2 * (self.largest - self.smallest.min(self.finest))).unwrap_or(u32::MAX)
    }

    /// Whether each tie is so narrow that no number of the calculation could hide in it.
    pub(crate) fn ties_are_narrow(&self) -> bool {
        let least = self.smallest.min(self.finest);
        let are_below = |bound: i64| self.ties.iter().all(|tie| tie.width < bound);
        match self.integral_bits {
            Some(bits) if bits < TIE_MARGIN_BITS => are_below(self.finest - INTEGRAL_MARGIN_BITS),
            Some(_) => are_below(least - INTEGRAL_MARGIN_BITS),
            None => !self.has_ties() || (self.bits >= self.needed_bits() && are_below(least - TIE_MARGIN_BITS)),
        }
    }
}
