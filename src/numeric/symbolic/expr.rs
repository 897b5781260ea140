//! The recorded expression as a [`Real`].

use std::marker::PhantomData;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use rug::Rational;

use super::node::{self, Binary, Node, Unary, record};
use crate::numeric::Real;

/// A step in this thread's record, and so not to be sent to another thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Expr {
    pub(super) step: usize,
    thread: PhantomData<*const ()>,
}

/// A recorded comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Condition(pub(crate) Expr);

impl Expr {
    pub(super) const fn at(step: usize) -> Self {
        Self { step, thread: PhantomData }
    }

    pub(crate) fn variable(index: usize) -> Self {
        Self::at(record(Node::Variable(index)))
    }

    pub(crate) fn number(value: impl Into<Rational>) -> Self {
        Self::at(record(Node::Number(value.into())))
    }

    pub(crate) fn infinity(is_positive: bool) -> Self {
        Self::at(record(Node::Infinity { is_positive }))
    }

    pub(crate) fn unexplored() -> Self {
        Self::at(record(Node::Unexplored))
    }

    /// Stands for a value that could not be found. The reason follows the words that name the value.
    pub(crate) fn unknown(reason: &str) -> Self {
        Self::at(record(Node::Unknown(reason.into())))
    }

    pub(crate) fn function(self, function: Unary) -> Self {
        Self::at(record(Node::Unary(function, self.step)))
    }

    pub(crate) fn node(self) -> Node {
        node::look_up(self.step)
    }

    pub(crate) fn operands(self) -> Vec<Self> {
        self.node().operands().map(Self::at).collect()
    }

    /// The same operation on other operands.
    pub(crate) fn with_operands(self, mut map: impl FnMut(Self) -> Self) -> Self {
        Self::at(record(self.node().map_operands(|operand| map(Self::at(operand)).step)))
    }

    /// Runs `work` on a record of its own, to free the memory afterwards. No expression may pass in or out.
    pub(crate) fn in_new_record<R>(work: impl FnOnce() -> R) -> R {
        node::in_new_record(work)
    }

    /// Runs `work` with operations on numbers left as steps, as a program in floating point has them.
    pub(crate) fn verbatim<R>(work: impl FnOnce() -> R) -> R {
        node::with_folding(false, work)
    }

    /// With the operations on numbers carried out, even within [`Self::verbatim`].
    pub(crate) fn folded(self) -> Self {
        node::with_folding(true, || self.substitute(&[]))
    }

    /// The value, if it is a known rational number.
    pub(crate) fn as_number(self) -> Option<Rational> {
        match node::look_up(self.step) {
            Node::Number(value) => Some(value),
            _ => None,
        }
    }

    /// How many steps this thread has recorded, for those who must bound their memory.
    pub(crate) fn recorded_steps() -> usize {
        node::count()
    }

    #[track_caller]
    fn apply(node: Node) -> Self {
        #[cfg(test)]
        let node = super::mutation::apply(node);
        Self::at(record(node))
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Expr {
            type Output = Self;
            #[track_caller]
            fn $method(self, other: Self) -> Self {
                Self::apply(Node::Binary(Binary::$operator, self.step, other.step))
            }
        }

        impl $operator<f64> for Expr {
            type Output = Self;
            #[track_caller]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::from_f64(other))
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Expr {
    type Output = Self;
    #[track_caller]
    fn neg(self) -> Self {
        Self::apply(Node::Unary(Unary::Neg, self.step))
    }
}

impl BitAnd for Condition {
    type Output = Self;
    #[track_caller]
    fn bitand(self, other: Self) -> Self {
        Self(Expr::apply(Node::Binary(Binary::And, self.0.step, other.0.step)))
    }
}

impl BitOr for Condition {
    type Output = Self;
    #[track_caller]
    fn bitor(self, other: Self) -> Self {
        Self(Expr::apply(Node::Binary(Binary::Or, self.0.step, other.0.step)))
    }
}

impl Not for Condition {
    type Output = Self;
    #[track_caller]
    fn not(self) -> Self {
        Self(Expr::apply(Node::Unary(Unary::Not, self.0.step)))
    }
}

impl Condition {
    pub(crate) fn always() -> Self {
        Self(Expr::at(record(Node::Truth(true))))
    }

    pub(crate) fn never() -> Self {
        !Self::always()
    }

    pub(crate) fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        conditions.into_iter().fold(Self::always(), BitAnd::bitand)
    }

    pub(crate) fn iff(self, other: Self) -> Self {
        Self(Expr::select(self, other.0, (!other).0))
    }

    pub(crate) fn differ(a: Expr, b: Expr) -> Self {
        a.less_than(b) | b.less_than(a)
    }
}

impl Real for Expr {
    type Mask = Condition;

    const ZERO: Self = Self::at(node::ZERO);
    const ONE: Self = Self::at(node::ONE);
    const PI: Self = Self::at(node::PI);

    /// Exact. What is not finite becomes 1/0, which has no value.
    fn from_f64(value: f64) -> Self {
        Rational::from_f64(value).map_or_else(|| Self::ONE / Self::ZERO, Self::number)
    }

    #[track_caller]
    fn sqrt(self) -> Self {
        Self::apply(Node::Unary(Unary::Sqrt, self.step))
    }

    fn ln(self) -> Self {
        Self::apply(Node::Unary(Unary::Ln, self.step))
    }

    fn exp(self) -> Self {
        Self::apply(Node::Unary(Unary::Exp, self.step))
    }

    #[track_caller]
    fn less_than(self, other: Self) -> Condition {
        Condition(Self::apply(Node::Binary(Binary::Less, self.step, other.step)))
    }

    fn select(mask: Condition, if_true: Self, if_false: Self) -> Self {
        Self::apply(Node::Select(mask.0.step, if_true.step, if_false.step))
    }
}
