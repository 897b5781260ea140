//! The places on a line where a formula can change its character: thresholds, poles, branch points and narrow peaks.
//!
//! Each is a zero of some part of the formula. The parts are searched from the inside out, and each zero joins the
//! sampled points. So a resonance of any width is found, since the zero of s - M^2 is found first.

use std::cmp::Ordering;

use rug::Float;

use super::node::{Binary, Node, Unary};
use super::{Approximation, Expr, Program};
use crate::numeric::Real;

/// A zero is located to this many bits less than the precision.
pub(crate) const RESOLUTION_BITS: u32 = 24;
/// The points on its two sides are this many bits farther away.
const SIDE_BITS: u32 = 12;
/// A point nearer than this many bits to the end of its range gets no more precision.
const MAX_DEPTH_BITS: u32 = 1200;
/// The zeros that are sought for one part. A fast oscillation has more.
const MAX_ZEROS: usize = 12;

/// The expressions whose zeros are thresholds, branch points or, if asked for, poles of these.
pub(crate) fn critical_steps(results: &[Expr], with_poles: bool) -> Vec<Expr> {
    let (program, steps) = Program::with_steps(results);
    let critical = |node: &Node| match *node {
        Node::Binary(Binary::Less, a, b) => Some(steps[b] - steps[a]),
        Node::Binary(Binary::Div, _, b) if with_poles => Some(steps[b]),
        Node::Unary(Unary::Li2, a) => Some(Expr::ONE - steps[a]),
        Node::Unary(Unary::Sqrt | Unary::Ln | Unary::Exp | Unary::Atan | Unary::Gamma, a) => Some(steps[a]),
        _ => None,
    };
    let mut all: Vec<_> = program.nodes.iter().filter_map(critical).collect();
    all.sort();
    all.dedup();
    all
}

/// The parts of the critical expressions that can change their sign with this variable, innermost first, and then
/// their slopes, which vanish where they come nearest to zero.
pub(crate) fn watched_steps(critical: &[Expr], variable: usize) -> Vec<Expr> {
    let (program, steps) = Program::with_steps(critical);
    let moves = program.dependence_on(variable);
    let can_vanish = |step: &usize| match program.nodes[*step] {
        Node::Binary(operator, ..) => matches!(operator, Binary::Add | Binary::Sub) && moves[*step],
        Node::Unary(function, _) => matches!(function, Unary::Ln | Unary::Sin | Unary::Cos) && moves[*step],
        _ => false,
    };
    let slopes = Expr::derivatives(critical, variable).into_iter().filter(|slope| slope.depends_on(variable));
    (0..steps.len()).filter(can_vanish).map(|step| steps[step]).chain(slopes).collect()
}

/// Where the coordinate of a line lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    /// Between 0 and 1.
    Unit,
    /// Between 0 and infinity, or between 0 and an end that needs no special care.
    Positive,
    Whole,
}

impl Span {
    /// The distance to the nearest end, or to zero.
    pub(crate) fn scale(self, place: &Float) -> Float {
        if self == Self::Unit && *place > 0.5 { 1 - place.clone() } else { place.clone().abs() }
    }

    /// The precision that a place so near an end or so far out needs beyond that of an ordinary one.
    pub(crate) fn extra_bits(self, place: &Float) -> u32 {
        let depth = self.scale(place).get_exp().map_or(0, i32::unsigned_abs).min(MAX_DEPTH_BITS);
        depth / 32 * 64
    }

    /// Geometric where the two differ much in their distance from an end.
    pub(crate) fn middle(self, low: &Float, high: &Float, bits: u32) -> Float {
        let [a, b] = [low, high].map(|place| Float::with_val(bits, self.scale(place)));
        let is_wide = a.get_exp().zip(b.get_exp()).is_some_and(|(a, b)| a.abs_diff(b) > 1);
        match self {
            Self::Unit if is_wide && *low > 0.5 => 1 - (a * b).sqrt(),
            Self::Unit if *high > 0.5 => Float::with_val(bits, low + high) / 2,
            _ if is_wide && low.cmp0() == high.cmp0() => (a * b).sqrt().copysign(low),
            _ => Float::with_val(bits, low + high) / 2,
        }
    }
}

/// A program along one of its variables.
pub(crate) struct Line<'a, 'p> {
    pub(crate) approximation: &'a mut Approximation<'p>,
    pub(crate) variable: usize,
    pub(crate) span: Span,
    /// The precision at an ordinary place.
    pub(crate) bits: u32,
    /// The search ends when the approximation has done this much work.
    pub(crate) work_limit: u64,
}

/// A place, with the sign of each watched step there, if it has one.
pub(crate) struct SignsAt {
    pub(crate) place: Float,
    pub(crate) is_landmark: bool,
    pub(crate) signs: Vec<Option<Ordering>>,
}

impl Line<'_, '_> {
    pub(crate) fn bits_at(&self, place: &Float) -> u32 {
        self.bits + self.span.extra_bits(place)
    }

    pub(crate) fn go_to(&mut self, place: &Float) {
        self.approximation.restart(self.bits_at(place));
        self.approximation.variables[self.variable].clone_from(place);
    }

    fn sample(&mut self, place: Float, is_landmark: bool, watched: &[usize]) -> SignsAt {
        self.go_to(&place);
        let signs = watched.iter().map(|&step| self.approximation.value(step).cmp0()).collect();
        SignsAt { place, is_landmark, signs }
    }

    fn resolution(&self, place: &Float) -> Float {
        self.span.scale(place) >> (self.bits - RESOLUTION_BITS)
    }

    /// The places of the grid, which ascends, with each landmark between them and a place just beside it on either side.
    pub(crate) fn survey(&mut self, grid: Vec<Float>, watched: &[usize]) -> Vec<SignsAt> {
        let mut samples: Vec<_> = grid.into_iter().map(|place| self.sample(place, false, watched)).collect();
        for (index, &step) in watched.iter().enumerate() {
            let signed: Vec<_> = samples.iter().filter(|sample| sample.signs[index] != Some(Ordering::Equal)).collect();
            let is_bracket = |pair: &&[&SignsAt]| {
                let [low, high] = [pair[0], pair[1]];
                let is_new = Float::with_val(self.bits, &high.place - &low.place)
                    > self.resolution(&low.place) << (SIDE_BITS + 2);
                // Zero itself is always looked at, and has no neighbourhood of its own size.
                let spans_zero = low.place < 0 && high.place > 0;
                low.signs[index].zip(high.signs[index]).is_some_and(|(a, b)| a != b) && is_new && !spans_zero
            };
            let brackets =
                signed.windows(2).filter(is_bracket).map(|pair| [pair[0].place.clone(), pair[1].place.clone()]);
            for bracket in brackets.take(MAX_ZEROS).collect::<Vec<_>>() {
                let Some(zero) = self.zero(step, bracket) else { continue };
                let side = self.resolution(&zero) << SIDE_BITS;
                let places = [(zero.clone() - &side, false), (zero.clone(), true), (zero + side, false)];
                for (place, is_landmark) in places {
                    let position = samples.partition_point(|sample| sample.place < place);
                    samples.insert(position, self.sample(place, is_landmark, watched));
                }
            }
        }
        samples
    }

    fn value_at(&mut self, step: usize, place: &Float) -> Float {
        self.go_to(place);
        self.approximation.value(step).clone()
    }

    /// By the Illinois method, with a bisection whenever three steps have not halved the bracket.
    fn zero(&mut self, step: usize, mut ends: [Float; 2]) -> Option<Float> {
        let mut values = ends.each_ref().map(|end| self.value_at(step, end));
        let (mut last_side, mut earlier_width) = (2, None::<Float>);
        for round in 0..4 * self.bits {
            if self.approximation.work > self.work_limit {
                return None;
            }
            let bits = self.bits_at(&ends[0]).max(self.bits_at(&ends[1]));
            let (width, middle) =
                (Float::with_val(bits, &ends[1] - &ends[0]), self.span.middle(&ends[0], &ends[1], bits));
            if width <= self.resolution(&middle) >> 2 {
                return Some(middle);
            }
            let secant = width.clone() * &values[0] / Float::with_val(bits, &values[0] - &values[1]) + &ends[0];
            let is_slow = round % 3 == 0
                && earlier_width.replace(width.clone()).is_some_and(|earlier| width.clone() * 2 > earlier);
            let is_near = width < self.span.scale(&middle) && ends[0] < secant && secant < ends[1];
            let place = if is_near && !is_slow { secant } else { middle };
            let value = self.value_at(step, &place);
            if value.cmp0()?.is_eq() {
                return Some(place);
            }
            let side = usize::from(value.cmp0() != values[0].cmp0());
            if std::mem::replace(&mut last_side, side) == side {
                values[1 - side] >>= 1;
            }
            (ends[side], values[side]) = (place, value);
        }
        None
    }
}
