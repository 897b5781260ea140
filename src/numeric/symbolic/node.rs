//! One step of a recorded calculation, and this thread's record of all steps, in which equal steps are one.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use rug::Rational;
use serde::{Deserialize, Serialize};

use super::integral::Integral;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Unary {
    Neg,
    Sqrt,
    Ln,
    Exp,
    Not,
    Sin,
    Cos,
    Atan,
    Li2,
    Gamma,
    /// Derivative number n + 1 of ln Gamma.
    Polygamma(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Less,
    And,
    Or,
}

/// Operands are the numbers of earlier steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Node {
    Number(#[serde(with = "fraction")] Rational),
    Pi,
    Variable(usize),
    Truth(bool),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    /// The condition, then the values if it is true and if it is false.
    Select(usize, usize, usize),
    /// The end of a range or the value of a limit. It takes no part in arithmetic.
    Infinity {
        is_positive: bool,
    },
    /// The part of a region where a series has not been worked out.
    Unexplored,
    /// A value that could not be found, and why.
    Unknown(Box<str>),
    #[serde(skip)]
    Integral(Arc<Integral>, Vec<usize>),
}

mod fraction {
    use rug::Rational;
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub(super) fn serialize<S: Serializer>(number: &Rational, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(number)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Rational, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

impl Node {
    pub(crate) fn operands(&self) -> impl Iterator<Item = usize> {
        let (few, count, many): (_, _, &[usize]) = match *self {
            Self::Unary(_, a) => ([a, 0, 0], 1, &[]),
            Self::Binary(_, a, b) => ([a, b, 0], 2, &[]),
            Self::Select(condition, a, b) => ([condition, a, b], 3, &[]),
            Self::Integral(_, ref operands) => ([0; 3], 0, operands),
            _ => ([0; 3], 0, &[]),
        };
        few.into_iter().take(count).chain(many.iter().copied())
    }

    /// Whether it can turn algebraic numbers into one that is not.
    #[cfg(feature = "symbolica")]
    pub(crate) fn is_transcendental(&self) -> bool {
        match self {
            Self::Unary(operator, _) => !matches!(operator, Unary::Neg | Unary::Sqrt | Unary::Not),
            _ => matches!(self, Self::Pi | Self::Integral(..)),
        }
    }

    pub(crate) fn map_operands(&self, mut map: impl FnMut(usize) -> usize) -> Self {
        match *self {
            Self::Unary(operator, a) => Self::Unary(operator, map(a)),
            Self::Binary(operator, a, b) => Self::Binary(operator, map(a), map(b)),
            Self::Select(condition, a, b) => Self::Select(map(condition), map(a), map(b)),
            Self::Integral(ref integral, ref operands) => {
                Self::Integral(integral.clone(), operands.iter().copied().map(map).collect())
            }
            _ => self.clone(),
        }
    }
}

/// The steps that every record begins with.
pub(super) const ZERO: usize = 0;
pub(super) const ONE: usize = 1;
pub(super) const PI: usize = 2;
const FALSE: usize = 3;
const TRUE: usize = 4;

/// Larger constants are left as steps, so that a tower of powers cannot fill the memory.
const MAX_FOLDED_BITS: u32 = 2048;

struct Record {
    nodes: Vec<Node>,
    numbers: HashMap<Node, usize>,
    /// Whether operations on numbers are carried out at once.
    folds: bool,
}

thread_local! {
    static RECORD: RefCell<Record> = RefCell::new(Record::new());
}

pub(super) fn bits(number: &Rational) -> u32 {
    number.numer().significant_bits() + number.denom().significant_bits()
}

impl Record {
    fn new() -> Self {
        let nodes =
            vec![Node::Number(0.into()), Node::Number(1.into()), Node::Pi, Node::Truth(false), Node::Truth(true)];
        Self { numbers: nodes.iter().cloned().zip(0..).collect(), nodes, folds: true }
    }

    fn add(&mut self, node: Node) -> usize {
        use Binary::{Add, And, Div, Less, Mul, Or, Sub};
        use Unary::{Atan, Cos, Exp, Li2, Ln, Neg, Not, Sin, Sqrt};
        match node {
            Node::Binary(Add | Sub, a, ZERO)
            | Node::Binary(Add, ZERO, a)
            | Node::Binary(Mul | Div, a, ONE)
            | Node::Binary(Mul, ONE, a)
            | Node::Binary(And, TRUE, a)
            | Node::Binary(And, a, TRUE)
            | Node::Binary(Or, FALSE, a)
            | Node::Select(TRUE, a, _)
            | Node::Select(FALSE, _, a) => return a,
            Node::Binary(Mul, ZERO, _)
            | Node::Binary(Mul, _, ZERO)
            | Node::Unary(Neg | Sqrt | Sin | Atan | Li2, ZERO)
            | Node::Unary(Ln, ONE) => {
                return ZERO;
            }
            Node::Unary(Exp | Cos, ZERO) | Node::Unary(Sqrt, ONE) => return ONE,
            Node::Unary(Not, TRUE) | Node::Binary(And, FALSE, _) => return FALSE,
            Node::Unary(Not, FALSE) | Node::Binary(Or, TRUE, _) => return TRUE,
            Node::Binary(Div, ZERO, b) if b != ZERO => return ZERO,
            Node::Select(_, a, b) if a == b => return a,
            _ => {}
        }
        let constant = |step: usize| match &self.nodes[step] {
            Node::Number(number) if self.folds && bits(number) < MAX_FOLDED_BITS => Some(number.clone()),
            _ => None,
        };
        let node = match node {
            Node::Unary(Neg, a) => constant(a).map_or(node, |a| Node::Number(-a)),
            Node::Binary(operator, a, b) => match (operator, constant(a).zip(constant(b))) {
                (Add, Some((a, b))) => Node::Number(a + b),
                (Sub, Some((a, b))) => Node::Number(a - b),
                (Mul, Some((a, b))) => Node::Number(a * b),
                (Div, Some((a, b))) if b != 0 => Node::Number(a / b),
                (Less, Some((a, b))) => Node::Truth(a < b),
                _ => node,
            },
            _ => node,
        };
        *self.numbers.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }
}

/// Records a step, unless it is trivial or known, and gives its number.
pub(super) fn record(node: Node) -> usize {
    RECORD.with_borrow_mut(|record| record.add(node))
}

/// Runs `work` on an empty record, which is then dropped.
pub(super) fn in_new_record<R>(work: impl FnOnce() -> R) -> R {
    let outer = RECORD.replace(Record::new());
    let result = work();
    RECORD.set(outer);
    result
}

/// Runs `work` with or without carrying out operations on numbers.
pub(super) fn with_folding<R>(folds: bool, work: impl FnOnce() -> R) -> R {
    let outer = RECORD.with_borrow_mut(|record| std::mem::replace(&mut record.folds, folds));
    let result = work();
    RECORD.with_borrow_mut(|record| record.folds = outer);
    result
}

pub(super) fn look_up(step: usize) -> Node {
    RECORD.with_borrow(|record| record.nodes[step].clone())
}

/// The number of steps that this thread has recorded.
pub(super) fn count() -> usize {
    RECORD.with_borrow(|record| record.nodes.len())
}

/// The steps that these results need, operands first.
pub(super) fn history(results: impl IntoIterator<Item = usize>) -> Vec<(usize, Node)> {
    let mut pending: BTreeSet<usize> = results.into_iter().collect();
    let mut steps = Vec::new();
    while let Some(step) = pending.pop_last() {
        let node = look_up(step);
        pending.extend(node.operands());
        steps.push((step, node));
    }
    steps.reverse();
    steps
}
