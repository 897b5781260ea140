//! Bounds on a program over a whole box of its variables.
//!
//! Each step is bounded directly, and also by its value at the box's centre and the bounds on its gradient. The second
//! bound, the mean-value form, shrinks with the square of the box.

use rug::Float;
use rug::float::Round;

use super::node::{Binary, Node, Unary, record};
use super::{Expr, Interval, Program};
use crate::numeric::Real;

/// Of a condition on a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Truth {
    Always,
    Never,
    Unsure,
}

/// A condition has the range from 0 for false to 1 for true.
#[derive(Clone, Copy)]
struct Bound {
    range: Interval,
    centre: Interval,
    /// Zero may be an end of the range, but is not taken.
    excludes_zero: bool,
    has_value: bool,
}

const UNSURE: Interval = Interval { low: 0.0, high: 1.0 };
const NO_BOUND: Bound = Bound { range: Interval::ALL, centre: Interval::ALL, excludes_zero: false, has_value: false };

impl Bound {
    fn constant(range: Interval) -> Self {
        Self { range, centre: range, excludes_zero: false, has_value: true }
    }

    fn is_positive(self) -> bool {
        self.range.low > 0.0 || (self.range.low >= 0.0 && self.excludes_zero)
    }

    fn is_negative(self) -> bool {
        self.range.high < 0.0 || (self.range.high <= 0.0 && self.excludes_zero)
    }

    fn negated(self) -> Self {
        Self { range: -self.range, centre: -self.centre, ..self }
    }

    fn truth(self) -> Truth {
        match (self.has_value, self.range.low > 0.0, self.range.high < 1.0) {
            (true, true, _) => Truth::Always,
            (true, _, true) => Truth::Never,
            _ => Truth::Unsure,
        }
    }
}

/// The same expressions with each comparison a < b as 0 < b - a, whose right side gets a mean-value form of its own.
pub(crate) fn with_margins(exprs: &[Expr]) -> Vec<Expr> {
    let program = Program::new(exprs);
    let steps = program.run(|node, steps: &[Expr]| match *node {
        Node::Binary(Binary::Less, a, b) => {
            Expr::ZERO.less_than(if steps[b] == Expr::ZERO { -steps[a] } else { steps[b] - steps[a] }).0
        }
        _ => Expr::at(record(node.map_operands(|operand| steps[operand].step))),
    });
    program.results.iter().map(|&result| steps[result]).collect()
}

pub(crate) struct BoxEvaluation<'a> {
    program: &'a Program,
    /// Whether each step is known not to vanish at any point of interest.
    never_zero: Vec<bool>,
    bounds: Vec<Bound>,
    /// For each step in turn, one interval for each variable.
    gradients: Vec<Interval>,
    dimensions: usize,
}

impl<'a> BoxEvaluation<'a> {
    /// The program must be [`with_margins`], and the variables must be numbered from 0.
    pub(crate) fn new(program: &'a Program, dimensions: usize, never_zero: &[usize]) -> Self {
        let end = |number, round| Float::with_val_round(f64::MANTISSA_DIGITS, number, round).0.to_f64_round(round);
        let constant = |node: &'a Node| match *node {
            Node::Number(ref number) => {
                Bound::constant(Interval { low: end(number, Round::Down), high: end(number, Round::Up) })
            }
            Node::Pi => Bound::constant(Interval { low: std::f64::consts::PI, high: std::f64::consts::PI.next_up() }),
            Node::Truth(truth) => Bound::constant(Interval::point(truth.into())),
            _ => NO_BOUND,
        };
        let steps = program.nodes.len();
        Self {
            program,
            never_zero: (0..steps).map(|step| never_zero.contains(&step)).collect(),
            bounds: program.nodes.iter().map(constant).collect(),
            gradients: vec![Interval::ZERO; steps * dimensions],
            dimensions,
        }
    }

    pub(crate) fn truth(&self, step: usize) -> Truth {
        self.bounds[step].truth()
    }

    /// Whether the condition is true at the centre, which is unsure if rounding hides it.
    pub(crate) fn truth_at_centre(&self, step: usize) -> Truth {
        Bound::constant(self.bounds[step].centre).truth()
    }

    pub(crate) fn has_value(&self, step: usize) -> bool {
        self.bounds[step].has_value
    }

    /// Of the comparisons that are unsure, the one whose centre is nearest to a tie for the width of its range: that
    /// ratio, and how much each variable's side of the box adds to that width.
    pub(crate) fn least_certain(&self, sides: &[Interval]) -> Option<(f64, Vec<f64>)> {
        let unsure = self.program.nodes.iter().enumerate().filter_map(|(step, node)| match *node {
            Node::Binary(Binary::Less, _, margin) if self.truth(step) == Truth::Unsure => Some(margin),
            _ => None,
        });
        let ratio = |margin: usize| self.bounds[margin].centre.magnitude() / self.bounds[margin].range.width();
        let (ratio, margin) = unsure
            .map(|margin| (ratio(margin), margin))
            .filter(|(ratio, _)| !ratio.is_nan())
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        let slopes = &self.gradients[margin * self.dimensions..];
        Some((ratio, sides.iter().zip(slopes).map(|(side, slope)| side.width() * slope.magnitude()).collect()))
    }

    pub(crate) fn evaluate(&mut self, sides: &[Interval], centre: &[f64]) {
        crate::watch::checkpoint();
        let n = self.dimensions;
        for (step, node) in self.program.nodes.iter().enumerate() {
            let (mut bound, parts) = match *node {
                Node::Variable(index) => {
                    self.gradients[step * n + index] = Interval::ONE;
                    (Bound { centre: Interval::point(centre[index]), ..Bound::constant(sides[index]) }, None)
                }
                Node::Unary(operator, a) => {
                    let (bound, slope) = unary(operator, self.bounds[a]);
                    (bound, Some([(a, slope), (a, Interval::ZERO)]))
                }
                Node::Binary(operator, a, b) => {
                    let (bound, slopes) = binary(operator, self.bounds[a], self.bounds[b], a == b);
                    (bound, Some([(a, slopes[0]), (b, slopes[1])]))
                }
                Node::Select(condition, a, b) => {
                    let (bound, slopes) = self.select(step, condition, [self.bounds[a], self.bounds[b]]);
                    (bound, Some([(a, slopes[0]), (b, slopes[1])]))
                }
                _ => continue,
            };
            let is_condition =
                matches!(node, Node::Unary(Unary::Not, _) | Node::Binary(Binary::Less | Binary::And | Binary::Or, ..));
            if let Some([(a, slope_a), (b, slope_b)]) = parts {
                let is_smooth = bound.has_value && !is_condition && slope_a != Interval::ALL;
                let mut mean_value = bound.centre;
                for k in 0..n {
                    let slope = if is_smooth {
                        self.gradients[a * n + k] * slope_a + self.gradients[b * n + k] * slope_b
                    } else {
                        Interval::ALL
                    };
                    self.gradients[step * n + k] = slope;
                    mean_value = mean_value + slope * (sides[k] - Interval::point(centre[k]));
                }
                if is_smooth {
                    bound.range = bound.range.intersection(mean_value);
                }
            }
            bound.excludes_zero |= self.never_zero[step];
            self.bounds[step] = bound;
        }
    }

    fn select(&self, step: usize, condition: usize, [a, b]: [Bound; 2]) -> (Bound, [Interval; 2]) {
        match self.truth(condition) {
            Truth::Always => (a, [Interval::ONE, Interval::ZERO]),
            Truth::Never => (b, [Interval::ZERO, Interval::ONE]),
            Truth::Unsure => {
                let centre = match self.truth_at_centre(condition) {
                    Truth::Always => a.centre,
                    Truth::Never => b.centre,
                    Truth::Unsure => a.centre.hull(b.centre),
                };
                let has_value = a.has_value && b.has_value && self.has_value(condition);
                let is_modulus = matches!(self.program.nodes[step], Node::Select(_, a, b) if self.program.nodes[a] == Node::Unary(Unary::Neg, b))
                    && matches!(self.program.nodes[condition], Node::Binary(Binary::Less, _, margin) if self.program.nodes[step].operands().nth(1) == Some(margin));
                let range = if is_modulus { a.range.hull(b.range).not_negative() } else { a.range.hull(b.range) };
                (
                    Bound { range, centre, excludes_zero: a.excludes_zero && b.excludes_zero, has_value },
                    [Interval::ALL; 2],
                )
            }
        }
    }
}

/// The bound, and that of the function's slope.
fn unary(operator: Unary, x: Bound) -> (Bound, Interval) {
    let map = |function: fn(Interval) -> Interval, excludes_zero: bool, has_value: bool| Bound {
        range: function(x.range),
        centre: function(x.centre),
        excludes_zero,
        has_value: has_value && x.has_value,
    };
    let sin = |x: Interval| x.wave(f64::sin);
    let cos = |x: Interval| x.wave(f64::cos);
    match operator {
        Unary::Neg => (x.negated(), -Interval::ONE),
        Unary::Not => (map(|x| Interval::ONE - x, false, true), Interval::ALL),
        Unary::Sqrt => {
            let root =
                map(|x| x.not_negative().rising(f64::sqrt, 0.0).not_negative(), x.is_positive(), x.range.low >= 0.0);
            (root, (root.range + root.range).reciprocal())
        }
        Unary::Ln => (map(|x| x.not_negative().rising(f64::ln, 1.0), false, x.is_positive()), x.range.reciprocal()),
        Unary::Exp => {
            let exponential = map(|x| x.rising(f64::exp, 0.0).not_negative(), true, true);
            (exponential, exponential.range)
        }
        Unary::Sin => (map(sin, false, true), cos(x.range)),
        Unary::Cos => (map(cos, false, true), -sin(x.range)),
        Unary::Atan => {
            (map(|x| x.rising(f64::atan, 0.0), x.excludes_zero, true), (x.range.square() + Interval::ONE).reciprocal())
        }
        Unary::Li2 | Unary::Gamma | Unary::Polygamma(_) => (NO_BOUND, Interval::ALL),
    }
}

fn binary(operator: Binary, a: Bound, b: Bound, is_same: bool) -> (Bound, [Interval; 2]) {
    let has_value = a.has_value && b.has_value;
    let map = |function: fn(Interval, Interval) -> Interval, excludes_zero| Bound {
        range: function(a.range, b.range),
        centre: function(a.centre, b.centre),
        excludes_zero,
        has_value,
    };
    let has_sign = |x: Bound| x.is_positive() || x.is_negative();
    let add_up =
        |a: Bound, b: Bound| (a.is_positive() && b.range.low >= 0.0) || (b.is_positive() && a.range.low >= 0.0);
    let sum_has_sign = |b: Bound| add_up(a, b) || add_up(a.negated(), b.negated());
    let logic = |bound: Bound, deciding: Truth| {
        let (a, b) = (a.truth(), b.truth());
        let is_decided = a == deciding || b == deciding;
        let range = if is_decided { Interval::point((deciding == Truth::Always).into()) } else { bound.range };
        (Bound { range, has_value: has_value || is_decided, ..bound }, [Interval::ALL; 2])
    };
    match operator {
        Binary::Add => (map(|a, b| a + b, sum_has_sign(b)), [Interval::ONE; 2]),
        Binary::Sub if is_same => (map(|_, _| Interval::ZERO, false), [Interval::ZERO; 2]),
        Binary::Sub => (map(|a, b| a - b, sum_has_sign(b.negated())), [Interval::ONE, -Interval::ONE]),
        Binary::Mul if is_same => (map(|a, _| a.square(), has_sign(a)), [a.range; 2]),
        Binary::Mul => (map(|a, b| a * b, has_sign(a) && has_sign(b)), [b.range, a.range]),
        Binary::Div => {
            let quotient = Bound { has_value: has_value && has_sign(b), ..map(|a, b| a * b.reciprocal(), has_sign(a)) };
            (quotient, [b.range.reciprocal(), -quotient.range * b.range.reciprocal()])
        }
        Binary::Less => {
            let is_positive = |x: Bound| match (x.is_positive(), x.range.high <= 0.0) {
                (true, _) => Interval::ONE,
                (_, true) => Interval::ZERO,
                _ => UNSURE,
            };
            let (range, centre) = (is_positive(b), is_positive(Bound::constant(b.centre)));
            (Bound { range, centre, excludes_zero: false, has_value }, [Interval::ALL; 2])
        }
        Binary::And => {
            logic(map(|a, b| Interval { low: a.low.min(b.low), high: a.high.min(b.high) }, false), Truth::Never)
        }
        Binary::Or => {
            logic(map(|a, b| Interval { low: a.low.max(b.low), high: a.high.max(b.high) }, false), Truth::Always)
        }
    }
}
