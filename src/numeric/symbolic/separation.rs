//! Proves that a tie is one: an algebraic number that is not zero cannot be arbitrarily small.
//!
//! The bound is that of Burnikel, Funke, Mehlhorn, Schirra and Schmitt, Algorithmica 55 (2009) 14. Each value is a
//! quotient U/L of algebraic integers whose conjugates are below 2^u and 2^l. With r roots in it, it is zero or above
//! 2^-((2^r - 1) u + l).

use std::collections::BTreeSet;

use super::node::{Binary, Node, Unary};
use super::{Evaluation, Value};

/// Each root doubles the bits that a proof needs.
const MAX_ROOTS: usize = 12;

#[derive(Clone)]
struct Height {
    numerator: u64,
    denominator: u64,
    roots: BTreeSet<usize>,
}

impl Height {
    fn combine(&self, operator: Binary, other: &Self) -> Option<Self> {
        let ([u1, l1], [u2, l2]) = ([self.numerator, self.denominator], [other.numerator, other.denominator]);
        let (numerator, denominator) = match operator {
            Binary::Add | Binary::Sub => {
                (u1.checked_add(l2)?.max(u2.checked_add(l1)?).checked_add(1)?, l1.checked_add(l2)?)
            }
            Binary::Mul => (u1.checked_add(u2)?, l1.checked_add(l2)?),
            Binary::Div => (u1.checked_add(l2)?, l1.checked_add(u2)?),
            _ => return None,
        };
        Some(Self { numerator, denominator, roots: &self.roots | &other.roots })
            .filter(|sum| sum.roots.len() <= MAX_ROOTS)
    }

    fn bits(&self) -> Option<u64> {
        self.numerator.checked_mul((1 << self.roots.len()) - 1)?.checked_add(self.denominator)
    }
}

impl Evaluation<'_> {
    fn height(&self, step: usize, earlier: &[Option<Height>]) -> Option<Height> {
        if let Value::Exact(number) = self.values[step].as_ref()? {
            let [numerator, denominator] = [number.numer(), number.denom()].map(|part| part.significant_bits().into());
            return Some(Height { numerator, denominator, roots: BTreeSet::new() });
        }
        match *self.node(step) {
            Node::Unary(Unary::Neg, a) => earlier[a].clone(),
            Node::Unary(Unary::Sqrt, a) => {
                let mut root = earlier[a].clone()?;
                root.numerator = root.numerator.checked_add(root.denominator)?.div_ceil(2);
                root.roots.insert(step);
                Some(root)
            }
            Node::Binary(operator, a, b) => earlier[a].as_ref()?.combine(operator, earlier[b].as_ref()?),
            Node::Select(condition, a, b) => match self.values[condition] {
                Some(Value::Truth(truth)) => earlier[if truth { a } else { b }].clone(),
                _ => None,
            },
            _ => None,
        }
    }

    /// By how many bits the ties must be narrowed to be proved, which is 0 if they are. Nothing if one is not algebraic.
    pub(crate) fn bits_to_prove_ties(&self) -> Option<u64> {
        let mut heights = Vec::with_capacity(self.values.len());
        for step in 0..self.values.len() {
            heights.push(self.height(step, &heights));
        }
        self.ties.iter().try_fold(0, |most: u64, tie| {
            let left = heights[tie.left].as_ref()?;
            let bound = match tie.right {
                Some(right) => left.combine(Binary::Sub, heights[right].as_ref()?)?.bits()?,
                None => left.bits()?,
            };
            Some(most.max(bound.saturating_add_signed(tie.width + 1)))
        })
    }
}
