//! Derivatives of recorded expressions, and substitution in them.

use std::cell::Cell;
use std::collections::HashMap;

use super::node::{Binary, Node, Unary, history, record};
use super::{Condition, Expr};
use crate::numeric::Real;

/// No claim has a variable with so large an index.
const FIRST_FRESH_VARIABLE: usize = 1 << 30;

impl Expr {
    /// The index of a variable that no expression has yet.
    pub(crate) fn fresh_variable() -> usize {
        thread_local!(static NEXT: Cell<usize> = const { Cell::new(FIRST_FRESH_VARIABLE) });
        NEXT.replace(NEXT.get() + 1)
    }

    pub(crate) fn depends_on(self, variable: usize) -> bool {
        self.variables().any(|used| used == variable)
    }

    /// The number of its steps.
    pub(crate) fn size(self) -> usize {
        history([self.step]).len()
    }

    /// The indices of the variables that this depends on.
    pub(crate) fn variables(self) -> impl Iterator<Item = usize> {
        history([self.step]).into_iter().filter_map(|(_, node)| match node {
            Node::Variable(index) => Some(index),
            _ => None,
        })
    }

    /// With each of these variables replaced, all at once.
    pub(crate) fn substitute(self, replacements: &[(usize, Self)]) -> Self {
        let mut new = HashMap::new();
        for (step, node) in history([self.step]) {
            let replacement = replacements.iter().find(|(index, _)| node == Node::Variable(*index));
            let result = replacement.map_or_else(|| record(node.map_operands(|old| new[&old])), |(_, by)| by.step);
            new.insert(step, result);
        }
        Self::at(new[&self.step])
    }

    pub(crate) fn derivative(self, variable: usize) -> Self {
        Self::derivatives(&[self], variable)[0]
    }

    pub(crate) fn derivatives(functions: &[Self], variable: usize) -> Vec<Self> {
        let mut slopes: HashMap<usize, Self> = HashMap::new();
        for (step, node) in history(functions.iter().map(|function| function.step)) {
            let (value, d) = (Self::at(step), |operand: usize| slopes[&operand]);
            let slope = match node {
                Node::Variable(index) if index == variable => Self::ONE,
                Node::Unexplored | Node::Unknown(_) => value,
                Node::Integral(integral, operands) if value.depends_on(variable) => {
                    integral.derivative(&operands, variable)
                }
                _ if node.operands().all(|operand| d(operand) == Self::ZERO) => Self::ZERO,
                Node::Unary(function, a) => chain_rule(function, Self::at(a), value, d(a)),
                Node::Binary(Binary::Add, a, b) => d(a) + d(b),
                Node::Binary(Binary::Sub, a, b) => d(a) - d(b),
                Node::Binary(Binary::Mul, a, b) => d(a) * Self::at(b) + Self::at(a) * d(b),
                Node::Binary(Binary::Div, a, b) => (d(a) - value * d(b)) / Self::at(b),
                Node::Select(condition, a, b) => Self::select(Condition(Self::at(condition)), d(a), d(b)),
                _ => Self::ZERO,
            };
            slopes.insert(step, slope);
        }
        functions.iter().map(|function| slopes[&function.step]).collect()
    }

    /// The determinant of a square matrix, by its rows. Each minor is recorded once.
    pub(crate) fn determinant(rows: &[Vec<Self>]) -> Self {
        let mut minors = vec![Self::ONE];
        for columns in 1..1usize << rows.len() {
            let row = &rows[columns.count_ones() as usize - 1];
            let chosen = (0..rows.len()).rev().filter(|column| columns >> column & 1 == 1);
            minors.push(chosen.enumerate().fold(Self::ZERO, |sum, (place, column)| {
                let term = row[column] * minors[columns ^ (1 << column)];
                if place % 2 == 0 { sum + term } else { sum - term }
            }));
        }
        minors[minors.len() - 1]
    }
}

fn chain_rule(function: Unary, x: Expr, value: Expr, slope: Expr) -> Expr {
    match function {
        Unary::Neg => -slope,
        Unary::Not => Expr::ZERO,
        Unary::Sqrt => slope / (value * 2.0),
        Unary::Ln => slope / x,
        Unary::Exp => slope * value,
        Unary::Sin => slope * x.cos(),
        Unary::Cos => -slope * x.sin(),
        Unary::Atan => slope / (x.square() + 1.0),
        Unary::Li2 => -slope * (Expr::ONE - x).ln() / x,
        Unary::Gamma => slope * value * x.polygamma(0),
        Unary::Polygamma(u8::MAX) => Expr::unknown("has too many derivatives of Gamma"),
        Unary::Polygamma(order) => slope * x.polygamma(order + 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::symbolic::Program;

    #[test]
    fn the_derivative_equals_a_difference_quotient() {
        let x = Expr::variable(0);
        let f = ((x * x + 1.0).sqrt() / (x - 3.0)).abs().ln() * (-x).exp()
            + x.sin() * x.cos().atan() * (x * 0.5).li2()
            + x.gamma() * x.polygamma(1) / 50.0
            + x.acos() * x.asin();
        let program = Program::new(&[f, f.derivative(0), f.substitute(&[(0, x + 1e-7)])]);
        let [value, slope, shifted] = program.evaluate_f64(&[0.7])[..] else { panic!("three results") };
        assert!((slope - (shifted - value) / 1e-7).abs() < 1e-6);
    }
}
