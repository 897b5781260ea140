//! Definite integrals: exact where they are Euler's Beta function, and else a step that is computed by quadrature.

mod affine;
mod euler;
pub(super) mod quadrature;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use super::node::{Node, Unary, record};
use super::{Expr, Program, critical_steps, watched_steps};
use crate::numeric::Real;

/// Quadrature in more dimensions would take too long.
pub(crate) const MAX_DIMENSIONS: usize = 3;

/// What the step needs beside its operands. These are the two ends, and then each largest part of the integrand that
/// does not depend on the variable of integration.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Integral {
    /// Variable 0 is that of integration, and variable k + 1 is operand k. The first result is the integrand.
    body: Program,
    /// The integrand by the distance from the lower and from the upper end.
    halves: [Half<usize>; 2],
    /// How far each half reaches.
    length: usize,
    dimensions: usize,
    /// Those of the integrand, or of a longer one inside it.
    steps: usize,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Half<T> {
    integrand: T,
    /// The range is always cut where these vanish, since a jump or a narrow exponential can hide between all nodes.
    hidden: Vec<T>,
    /// A pole or a branch point shows by slow convergence, and only then is the range cut where these vanish.
    sharp: Vec<T>,
}

impl Half<Expr> {
    fn new(integrand: Expr, variable: usize) -> Self {
        let (program, steps) = Program::with_steps(&[integrand]);
        let has_logarithm = program.run(|node, earlier: &[bool]| {
            matches!(node, Node::Unary(Unary::Ln, _)) || node.operands().any(|step| earlier[step])
        });
        let (mut narrow, mut kinks) = (Vec::new(), Vec::new());
        for (step, node) in program.nodes.iter().enumerate() {
            match *node {
                Node::Select(condition, ..) if program.can_jump(step) => {
                    narrow.extend(critical_steps(&[steps[condition]], false));
                }
                Node::Select(condition, ..) => {
                    kinks.extend(steps[condition].operands().into_iter().reduce(|a, b| a - b));
                }
                Node::Unary(Unary::Exp, argument) if !has_logarithm[argument] => narrow.push(steps[argument]),
                _ => {}
            }
        }
        kinks.retain(|kink| kink.depends_on(variable));
        let hidden = [watched_steps(&narrow, variable), kinks].concat();
        Self { integrand, hidden, sharp: watched_steps(&critical_steps(&[integrand], true), variable) }
    }
}

fn infinite_end(end: Expr) -> Option<bool> {
    if let Node::Infinity { is_positive } = end.node() { Some(is_positive) } else { None }
}

impl Expr {
    /// Over the variable of this index. An end may be infinite.
    pub(crate) fn integral(self, variable: usize, [lower, upper]: [Self; 2]) -> Self {
        let own = Self::fresh_variable();
        let with = |x: Self| self.substitute(&[(variable, x)]);
        let (x, infinity) = (Self::variable(own), Self::infinity(true));
        let (integrand, ends) = match (infinite_end(lower), infinite_end(upper)) {
            _ if lower == upper || self == Self::ZERO => return Self::ZERO,
            (Some(true), _) | (_, Some(false)) => return -self.integral(variable, [upper, lower]),
            (Some(_), Some(_)) => {
                return self.integral(variable, [lower, Self::ZERO]) + self.integral(variable, [Self::ZERO, upper]);
            }
            (Some(_), None) => (with(-x), [-upper, infinity]),
            (None, _) => (with(x), [lower, upper]),
        };
        match euler::integrate(integrand, own, ends) {
            Some((converges, value)) if converges == super::Condition::always() => value,
            Some((converges, value)) => Self::select(converges, value, numerical(integrand, own, ends)),
            None => numerical(integrand, own, ends),
        }
    }

    /// The depth to which numerical integrals are nested in it.
    pub(crate) fn integral_dimensions(self) -> usize {
        dimensions(&Program::new(&[self]))
    }
}

fn dimensions(program: &Program) -> usize {
    let depth = |node: &Node| if let Node::Integral(integral, _) = node { integral.dimensions } else { 0 };
    program.nodes.iter().map(depth).max().unwrap_or_default()
}

/// The lower end is finite.
fn numerical(integrand: Expr, variable: usize, [lower, upper]: [Expr; 2]) -> Expr {
    let distance = Expr::variable(variable);
    let at = |x: Expr| affine::cancelled(integrand.substitute(&[(variable, x)]));
    let (length, halves) = if infinite_end(upper).is_some() {
        (Expr::ONE, [at(lower + distance), at(lower + Expr::ONE / distance) / distance.square()])
    } else {
        (affine::cancelled(upper - lower) / 2.0, [at(lower + distance), at(upper - distance)])
    };
    let halves = halves.map(|half| Half::new(half, variable));
    let parts = halves.iter().flat_map(|half| [&half.integrand].into_iter().chain(&half.hidden).chain(&half.sharp));
    let results: Vec<_> = [integrand, length].into_iter().chain(parts.copied()).collect();

    let (whole, steps) = Program::with_steps(&results);
    let moves = whole.dependence_on(variable);
    let (mut operands, mut renamed) = (vec![lower, upper], HashMap::new());
    let mut inside = |step: usize, renamed: &mut HashMap<usize, Expr>| {
        *renamed.entry(step).or_insert_with(|| {
            if steps[step].as_number().is_some() {
                return steps[step];
            }
            operands.push(steps[step]);
            Expr::variable(operands.len())
        })
    };
    for (step, node) in whole.nodes.iter().enumerate().filter(|(step, _)| moves[*step]) {
        let node = match node {
            Node::Variable(_) => Node::Variable(0),
            _ => node.map_operands(|operand| inside(operand, &mut renamed).step),
        };
        renamed.insert(step, Expr::at(record(node)));
    }
    let body = Program::new(&whole.results.iter().map(|&result| inside(result, &mut renamed)).collect::<Vec<_>>());
    let mut places = body.results[2..].iter().copied();
    let halves = halves.map(|half| Half {
        integrand: places.next().unwrap_or_default(),
        hidden: places.by_ref().take(half.hidden.len()).collect(),
        sharp: places.by_ref().take(half.sharp.len()).collect(),
    });
    let inner = body.nodes.iter().map(|node| if let Node::Integral(inner, _) = node { inner.steps } else { 0 });
    let steps = inner.fold(integrand.size(), usize::max);
    let integral = Integral { steps, halves, length: body.results[1], dimensions: dimensions(&body) + 1, body };
    Expr::at(record(Node::Integral(integral.into(), operands.iter().map(|operand| operand.step).collect())))
}

impl Integral {
    pub(super) fn body(&self) -> &Program {
        &self.body
    }

    /// The integrand in a fresh variable, that variable, and the ends.
    fn open(&self, operands: &[usize]) -> (Expr, usize, [Expr; 2]) {
        let variable = Expr::fresh_variable();
        let outside = |index: usize| index.checked_sub(1).map_or(Expr::variable(variable), |k| Expr::at(operands[k]));
        (self.body.record(outside)[0], variable, [Expr::at(operands[0]), Expr::at(operands[1])])
    }

    /// By Leibniz's rule, which a jump that moves would break.
    pub(super) fn derivative(&self, operands: &[usize], parameter: usize) -> Expr {
        let (integrand, variable, ends) = self.open(operands);
        let program = Program::new(&[integrand]);
        let moves = program.dependence_on(parameter);
        let is_moving_jump = |step: usize| {
            program.can_jump(step) && program.nodes[step].operands().take(1).any(|condition| moves[condition])
        };
        if (0..program.nodes.len()).any(is_moving_jump) {
            return Expr::unknown("differentiates an integral whose integrand has a jump that moves");
        }
        let [lower, upper] = ends.map(|end| match end.derivative(parameter) {
            Expr::ZERO => Expr::ZERO,
            slope => integrand.substitute(&[(variable, end)]) * slope,
        });
        integrand.derivative(parameter).integral(variable, ends) + upper - lower
    }
}
