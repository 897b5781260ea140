//! Cancels equal terms in sums, so that 1 - (1 - u) is u even where u is far below the precision.
//!
//! An integrand can be singular at either end, and the quadrature comes within 10^-1000 of it.

use std::collections::HashMap;

use super::numerical;
use crate::numeric::symbolic::Expr;
use crate::numeric::symbolic::node::{Binary, Node, Unary, bits, history, record};
use crate::numeric::symbolic::polynomial::Polynomial;

/// A longer sum counts as one term.
const MAX_TERMS: usize = 16;

/// The constant is multiplied out, and the product of the other terms is one new term.
fn product(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let [first, second] = [a, b].map(Polynomial::constant_term);
    let (own, other) = (a.minus(&Polynomial::constant(&first)), b.minus(&Polynomial::constant(&second)));
    let linear = a.scaled(&second).plus(&other.scaled(&first));
    if own.is_zero() || other.is_zero() { linear } else { linear.plus(&Polynomial::unknown(own.expr() * other.expr())) }
}

pub(super) fn cancelled(expr: Expr) -> Expr {
    // Each step as it is to be computed, and as a sum of terms.
    let mut known: HashMap<usize, (Expr, Polynomial)> = HashMap::new();
    for (step, node) in history([expr.step]) {
        let sum_of = |step: usize| &known[&step].1;
        let mut direct = Expr::at(record(node.map_operands(|operand| known[&operand].0.step)));
        let sum = match node {
            Node::Number(ref number) => Some(Polynomial::constant(number)),
            Node::Unary(Unary::Neg, a) => Some(Polynomial::default().minus(sum_of(a))),
            Node::Binary(operator @ (Binary::Add | Binary::Sub), a, b) => {
                let (a, b) = (sum_of(a), sum_of(b));
                let sum = if operator == Binary::Add { a.plus(b) } else { a.minus(b) };
                if a.0.keys().any(|term| !sum.0.contains_key(term)) {
                    direct = sum.expr();
                }
                Some(sum)
            }
            Node::Binary(Binary::Mul, a, b) => Some(product(sum_of(a), sum_of(b))),
            Node::Binary(Binary::Div, a, b) => sum_of(b).as_number().and_then(|_| sum_of(a).divided(sum_of(b))),
            _ => None,
        };
        if let Node::Integral(integral, operands) = direct.node() {
            let (integrand, variable, ends) = integral.open(&operands);
            direct = numerical(integrand, variable, ends);
        }
        let is_small = |sum: &Polynomial| sum.0.len() <= MAX_TERMS && sum.0.values().all(|number| bits(number) < 1000);
        known.insert(step, (direct, sum.filter(is_small).unwrap_or_else(|| Polynomial::unknown(direct))));
    }
    known[&expr.step].0
}
