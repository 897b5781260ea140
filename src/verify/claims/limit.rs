//! Turns a limit into an equation: its true value, from the asymptotic series along each way into it, against the claimed.
//!
//! A way begins at any point of the region. The named variables move on a straight line, and the others stay. A
//! variable that would then leave its range is carried along instead, at its place between the moving ends.

use std::collections::HashMap;

use super::compile::VANISHING;
use super::expansion::{self, Branch};
use super::goal::{Assertion, Goal, Kind};
use super::region::{Point, Variable};
use super::syntax::Move;
use crate::numeric::Real;
use crate::numeric::symbolic::{Binary, Condition, Expander, Expr, Node, Obstacle, Program, Tendency, Unary};

/// A limit with more forms than this in different parts of its region is given up.
const MAX_BRANCHES: usize = 24;

/// Each variable that moves, as a function of the one that vanishes and of the starting point.
#[derive(Clone, Default)]
pub(super) struct Way(HashMap<usize, Expr>);

impl Way {
    fn of(&self, index: usize) -> Expr {
        self.0.get(&index).copied().unwrap_or(Expr::variable(index))
    }

    pub(super) fn along(&self, expr: Expr) -> Expr {
        expr.substitute(&self.0.iter().map(|(&index, &way)| (index, way)).collect::<Vec<_>>())
    }

    /// With no regard to the ranges.
    fn straight(moves: &[Move<Expr>]) -> Self {
        let (mut way, t) = (Self::default(), Expr::variable(VANISHING));
        for is_scaled in [false, true] {
            for Move { variable: x, target, like } in
                moves.iter().filter(|one| one.like.is_some() == is_scaled).cloned()
            {
                let factor = like.map(|like| way.along(like) / like);
                let moved = match target.node() {
                    Node::Infinity { is_positive } => {
                        let stride = (x.square() + 1.0) * (factor.unwrap_or(Expr::ONE / t) - 1.0);
                        if is_positive { x + stride } else { x - stride }
                    }
                    _ => target + factor.unwrap_or(t) * (x - target),
                };
                way.0.extend(x.variables().map(|index| (index, moved)));
            }
        }
        way
    }
}

/// A condition without a value is not met.
fn is_met(expander: &mut Expander, condition: Condition) -> Result<bool, Obstacle> {
    match expander.eventually(condition) {
        Err(Obstacle::NotReal | Obstacle::Pole) => Ok(false),
        other => other,
    }
}

fn is_infinite(expr: Expr) -> bool {
    matches!(expr.node(), Node::Infinity { .. })
}

fn arrives(expander: &mut Expander, way: Expr, target: Expr) -> Result<bool, Obstacle> {
    match expander.limit(way)? {
        Tendency::Finite(end) if !is_infinite(target) => Ok(end == target || expander.witness.is_zero(end - target)?),
        infinite => Ok(infinite.expr() == target),
    }
}

/// The variable at its old place between ends that have moved, and then on its way to either end.
fn carried(x: Expr, start: [Expr; 2], moved: [Expr; 2]) -> Vec<Expr> {
    let t = Expr::variable(VANISHING);
    match start.map(is_infinite) {
        [false, false] => {
            let (share, width) = ((x - start[0]) / (start[1] - start[0]), moved[1] - moved[0]);
            vec![moved[0] + width * share, moved[0] + width * share * t, moved[1] - width * (Expr::ONE - share) * t]
        }
        [true, true] => Vec::new(),
        [is_upper, _] => {
            let (start, moved) = (start[usize::from(is_upper)], moved[usize::from(is_upper)]);
            // The distance grows with an end that runs off, so that their ratio can be any.
            let distance = (x - start) * (moved.abs() + 1.0) / (start.abs() + 1.0);
            vec![moved + distance, moved + distance * t, moved + distance / t]
        }
    }
}

/// The variable's ends, narrowed by each part of the condition that compares it with something else.
fn narrowed(variable: &Variable, provided: Expr) -> [Expr; 2] {
    let (x, mut ends, mut pending) = (Expr::variable(variable.index), variable.ends(Expr::variable), vec![provided]);
    while let Some(part) = pending.pop() {
        let sides = match (part.node(), &part.operands()[..]) {
            (Node::Binary(Binary::And, ..), both) => {
                pending.extend(both);
                continue;
            }
            (Node::Binary(Binary::Less, ..), sides) => sides.to_vec(),
            (Node::Unary(Unary::Not, _), [inner]) if matches!(inner.node(), Node::Binary(Binary::Less, ..)) => {
                inner.operands().into_iter().rev().collect()
            }
            _ => continue,
        };
        for end in (0..2).filter(|&end| sides[1 - end] == x && !sides[end].depends_on(variable.index)) {
            ends[end] =
                if is_infinite(ends[end]) { sides[end] } else { [Real::max, Real::min][end](ends[end], sides[end]) };
        }
    }
    ends
}

/// The way from the witness into the limit, if there is one within the ranges and the condition.
pub(super) fn find_way(
    expander: &mut Expander,
    goal: &Goal,
    moves: &[Move<Expr>],
    provided: Expr,
) -> Result<Option<Way>, Obstacle> {
    for one in moves.iter().filter(|one| !is_infinite(one.target)) {
        if expander.witness.is_zero(one.variable - one.target)? {
            return Ok(None);
        }
    }
    let straight = Way::straight(moves);
    'attempts: for follows_condition in [false, true] {
        let mut way = straight.clone();
        for variable in &goal.region.0 {
            let x = Expr::variable(variable.index);
            let named = moves.iter().rfind(|one| one.variable == x);
            let start = if follows_condition && named.is_none() {
                narrowed(variable, provided)
            } else {
                variable.ends(Expr::variable)
            };
            let (moved, own) = (start.map(|end| way.along(end)), straight.of(variable.index));
            if named.is_none() && moved == start {
                continue;
            }
            let mut others = if moved == start || named.is_some_and(|one| one.like.is_some()) {
                Vec::new()
            } else {
                carried(x, start, moved)
            };
            others.truncate(if named.is_some() { others.len() } else { 1 });
            let mut found = None;
            for candidate in [own].into_iter().chain(others) {
                let bounds = [(moved[0], candidate), (candidate, moved[1])]
                    .into_iter()
                    .filter(|(a, b)| !is_infinite(*a) && !is_infinite(*b));
                if is_met(expander, Condition::all(bounds.map(|(a, b)| a.less_than(b))))?
                    && named
                        .filter(|one| candidate != own || one.like.is_some())
                        .map_or(Ok(true), |one| arrives(expander, candidate, one.target))?
                {
                    found = Some(candidate);
                    break;
                }
            }
            let Some(found) = found else { continue 'attempts };
            way.0.insert(variable.index, found);
        }
        if is_met(expander, Condition(way.along(provided)))? {
            return Ok(Some(way));
        }
    }
    Ok(None)
}

/// The way into a goal's limit from one point, as a program for each variable of its region.
pub(crate) fn way_from(goal: &Goal, point: &Point) -> Option<Program> {
    let assertion = goal.recorded(Expr::variable);
    let Kind::Limit(moves) = &assertion.kind else { return None };
    let way = expansion::at(point, |witness| witness, |expander| find_way(expander, goal, moves, assertion.provided))
        .1
        .ok()??;
    Some(Program::new(&goal.region.0.iter().map(|variable| way.of(variable.index)).collect::<Vec<_>>()))
}

/// A limit, as far as it has been worked out. It belongs to this thread's record.
pub(super) struct Lowering<'a> {
    goal: &'a Goal,
    assertion: Assertion<Expr>,
    moves: Vec<Move<Expr>>,
    /// Their values are whether there is a way, the two of each pair, and where each variable ends.
    branches: Vec<Branch>,
}

impl<'a> Lowering<'a> {
    /// Worked out at so many points. Nothing if the goal is no limit.
    pub(super) fn new(goal: &'a Goal, witnesses: usize) -> Option<Self> {
        let assertion = goal.recorded(Expr::variable);
        let Kind::Limit(moves) = assertion.kind.clone() else { return None };
        let mut lowering = Self { goal, assertion, moves, branches: Vec::new() };
        for point in goal.region.witnesses(witnesses) {
            if !expansion::is_covered(&lowering.branches, &point) {
                lowering.explore(&point);
            }
        }
        Some(lowering)
    }

    /// Works it out from one more starting point. False if that adds nothing, or too much.
    pub(super) fn explore(&mut self, point: &Point) -> bool {
        let count = 2 * self.assertion.pairs.len() + self.goal.region.0.len();
        let (guard, values) = expansion::at(
            point,
            |witness| witness,
            |expander| match find_way(expander, self.goal, &self.moves, self.assertion.provided) {
                Ok(Some(way)) => [vec![Condition::always().0], self.values(expander, &way)].concat(),
                Ok(None) => [vec![Condition::never().0], vec![Expr::ZERO; count]].concat(),
                Err(_) => vec![Expr::unknown("cannot be followed into the limit within its ranges"); count + 1],
            },
        );
        let is_new = self.branches.len() < MAX_BRANCHES && self.branches.iter().all(|branch| branch.guard != guard);
        self.branches.extend(is_new.then_some(Branch { guard, values }));
        is_new
    }

    fn values(&self, expander: &mut Expander, way: &Way) -> Vec<Expr> {
        let mut limit = |expr: Expr| match expr {
            _ if !expr.depends_on(VANISHING) => expr,
            _ => expander.limit(expr).map_or_else(|obstacle| Expr::unknown(obstacle.reason()), Tendency::expr),
        };
        // The claimed value has the named variables at their start, and those that are carried at their end.
        let mut unnamed = way.clone();
        unnamed.0.retain(|&index, _| self.moves.iter().all(|one| one.variable != Expr::variable(index)));
        let sides = self.assertion.pairs.iter().flat_map(|&[left, right]| [way.along(left), unnamed.along(right)]);
        sides.chain(self.goal.region.0.iter().map(|variable| way.of(variable.index))).map(&mut limit).collect()
    }

    pub(super) fn equation(&self) -> Goal {
        let (value, sides) = (|value| expansion::piecewise(&self.branches, value), 2 * self.assertion.pairs.len());
        self.goal.with(&Assertion {
            kind: Kind::LimitValue((1..=self.goal.region.0.len()).map(|end| value(sides + end)).collect()),
            pairs: (1..sides).step_by(2).map(|left| [value(left), value(left + 1)]).collect(),
            provided: value(0),
            boundaries: self.assertion.boundaries.clone(),
        })
    }
}
