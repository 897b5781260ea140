//! Recorded expressions on their own, apart from any thread, and their values at a point.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::node::{Binary, Node, Unary, history, record};
use super::{Evaluation, Expr, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Program {
    /// Operands come before their use.
    pub(crate) nodes: Vec<Node>,
    pub(crate) results: Vec<usize>,
}

impl Program {
    pub(crate) fn new(results: &[Expr]) -> Self {
        Self::with_steps(results).0
    }

    /// Also the expression that each of its steps is.
    pub(crate) fn with_steps(results: &[Expr]) -> (Self, Vec<Expr>) {
        let steps = history(results.iter().map(|result| result.step));
        let position: HashMap<usize, usize> = steps.iter().map(|(step, _)| *step).zip(0..).collect();
        let program = Self {
            nodes: steps.iter().map(|(_, node)| node.map_operands(|step| position[&step])).collect(),
            results: results.iter().map(|result| position[&result.step]).collect(),
        };
        (program, steps.into_iter().map(|(step, _)| Expr::at(step)).collect())
    }

    /// Each step as an expression of this thread, with these in place of the variables.
    pub(crate) fn record_steps(&self, variable: impl Fn(usize) -> Expr) -> Vec<Expr> {
        self.run(|node, steps: &[Expr]| match *node {
            Node::Variable(index) => variable(index),
            _ => Expr::at(record(node.map_operands(|operand| steps[operand].step))),
        })
    }

    /// The same for the results alone.
    pub(crate) fn record(&self, variable: impl Fn(usize) -> Expr) -> Vec<Expr> {
        self.pick_results(&self.record_steps(variable))
    }

    fn pick_results<V: Clone>(&self, steps: &[V]) -> Vec<V> {
        self.results.iter().map(|&result| steps[result].clone()).collect()
    }

    /// A value for each step, from those of the earlier ones.
    pub(crate) fn run<V>(&self, mut step: impl FnMut(&Node, &[V]) -> V) -> Vec<V> {
        let mut values = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(step(node, &values));
        }
        values
    }

    /// For each step, whether it depends on this variable.
    pub(crate) fn dependence_on(&self, variable: usize) -> Vec<bool> {
        self.run(|node, earlier: &[bool]| {
            *node == Node::Variable(variable) || node.operands().any(|step| earlier[step])
        })
    }

    /// Whether this step chooses between two values that differ at the tie, unlike those of `abs`, `min` and `max`.
    pub(crate) fn can_jump(&self, step: usize) -> bool {
        let Node::Select(condition, a, b) = self.nodes[step] else { return false };
        let Node::Binary(Binary::Less, left, right) = self.nodes[condition] else { return true };
        let is_modulus =
            left == b && self.nodes[a] == Node::Unary(Unary::Neg, b) && self.nodes[right] == Node::Number(0.into());
        !(is_modulus || [left, right] == [a, b] || [left, right] == [b, a])
    }

    /// Whether a comparison depends on this variable.
    pub(crate) fn can_choose_by(&self, variable: usize) -> bool {
        let mut steps = self.nodes.iter().zip(self.dependence_on(variable));
        steps.any(|(node, depends)| depends && matches!(node, Node::Binary(Binary::Less, ..)))
    }

    pub(crate) fn has_integral(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Integral(..)))
    }

    /// Exactly as far as possible, and from there in intervals with ends of this many bits.
    pub(crate) fn evaluate(&self, variables: &[Value], bits: u32) -> Vec<Value> {
        let mut evaluation = Evaluation::new(self, variables, bits);
        self.results.iter().map(|&result| evaluation.value(result).map_or(Value::Unknown, Value::clone)).collect()
    }

    /// Step by step in `f64`, as a plain program would. True is 1 and false is 0.
    pub(crate) fn evaluate_f64(&self, variables: &[f64]) -> Vec<f64> {
        self.pick_results(&self.run(|node, values| node.in_f64(values, variables)))
    }
}

impl Node {
    pub(crate) fn in_f64(&self, values: &[f64], variables: &[f64]) -> f64 {
        let float = |x| rug::Float::with_val(f64::MANTISSA_DIGITS, x);
        match *self {
            Self::Number(ref number) => rug::Float::with_val(f64::MANTISSA_DIGITS, number).to_f64(),
            Self::Pi => std::f64::consts::PI,
            Self::Variable(index) => variables.get(index).copied().unwrap_or(f64::NAN),
            Self::Truth(truth) => truth.into(),
            Self::Unary(operator, a) => match operator {
                Unary::Neg => -values[a],
                Unary::Sqrt => values[a].sqrt(),
                Unary::Ln => values[a].ln(),
                Unary::Exp => values[a].exp(),
                Unary::Not => 1.0 - values[a],
                // Correctly rounded, as the best library would have them.
                _ => operator.of(&float(values[a]), f64::MANTISSA_DIGITS).to_f64(),
            },
            Self::Binary(operator, a, b) => match operator {
                Binary::Add => values[a] + values[b],
                Binary::Sub => values[a] - values[b],
                Binary::Mul | Binary::And => values[a] * values[b],
                Binary::Div => values[a] / values[b],
                Binary::Less => (values[a] < values[b]).into(),
                Binary::Or => values[a].max(values[b]),
            },
            Self::Select(condition, a, b) => values[if values[condition] > 0.0 { a } else { b }],
            Self::Infinity { is_positive } => f64::INFINITY * if is_positive { 1.0 } else { -1.0 },
            Self::Unexplored | Self::Unknown(_) | Self::Integral(..) => f64::NAN,
        }
    }
}
