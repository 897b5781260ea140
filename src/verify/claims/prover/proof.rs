//! Proves a goal for all points of its region, case by case.
//!
//! A proof leaves out only the poles of the formulas, and the boundaries of `cases` and `iff`. It shows that every root
//! and logarithm is real, and it follows a tie wherever a strict inequality could fail on it.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::algebra::{Element, Stop};
use super::case::{Assumptions, Case, Run};
use crate::numeric::symbolic::{Binary, Node, Unary};
use crate::verify::claims::goal::{Goal, Kind};

const MAX_CASES: usize = 200;
/// A deeper program would fill the stack.
const MAX_DEPTH: usize = 2000;

/// Whether the statement could be false on a set without volume, and true all around it.
fn can_fail_on_a_tie(goal: &Goal) -> bool {
    let (nodes, assertion) = (&goal.program.nodes, &goal.assertion);
    // For each condition, whether it has a strict comparison that must be true, and one that must be false.
    let strict = goal.program.run(|node, earlier: &[[bool; 2]]| match *node {
        Node::Binary(Binary::Less, ..) => [true, false],
        Node::Unary(Unary::Not, a) => [earlier[a][1], earlier[a][0]],
        Node::Binary(Binary::And | Binary::Or, a, b) => [0, 1].map(|k| earlier[a][k] || earlier[b][k]),
        _ => [false; 2],
    });
    // Functions that count as independent can be tied throughout a volume.
    let has_function = nodes.iter().any(|node| node.is_transcendental() && *node != Node::Pi);
    match assertion.kind {
        Kind::LimitValue(_) => true,
        Kind::Condition(condition) if strict[condition][0] => true,
        _ => strict[assertion.provided][1] || (has_function && !assertion.boundaries.is_empty()),
    }
}

/// What `work` gives in each case that may hold a point of the region; or why it fails in one.
pub(super) fn in_all_cases<R>(
    goal: &Goal,
    follows_ties: bool,
    work: impl Fn(&mut Case, &mut Run) -> Result<R, Stop>,
) -> Result<Vec<R>, &'static str> {
    let depths = goal
        .program
        .run(|node, earlier: &[usize]| 1 + node.operands().map(|step| earlier[step]).max().unwrap_or_default());
    if depths.into_iter().max() > Some(MAX_DEPTH) {
        return Err("it is nested too deep");
    }
    let (mut case, mut pending, mut results) = (Case::new(goal, follows_ties), vec![Assumptions::new()], Vec::new());
    for _ in 0..MAX_CASES {
        let Some(assumed) = pending.pop() else {
            return if results.is_empty() { Err("no case meets its ranges and its `if`") } else { Ok(results) };
        };
        let mut attempt = || {
            let mut run = Run::new(&goal.program);
            let is_included = case.assume(&assumed)?
                && match case.truth(&mut run, goal.assertion.provided, false) {
                    Err(Stop::NotReal | Stop::Pole) if !matches!(goal.assertion.kind, Kind::LimitValue(_)) => false,
                    other => other?,
                };
            is_included.then(|| work(&mut case, &mut run)).transpose()
        };
        let reason = match attempt() {
            Ok(result) => {
                results.extend(result);
                continue;
            }
            Err(Stop::Split(factor)) => {
                let signs = [Equal].into_iter().filter(|_| follows_ties).chain([Less, Greater]);
                pending.extend(signs.map(|sign| [&assumed[..], &[((*factor).clone(), sign)]].concat()));
                continue;
            }
            Err(Stop::Pole | Stop::Boundary) if case.is_tied => continue,
            Err(Stop::Pole | Stop::Boundary) => "a denominator may vanish throughout a part of the region",
            Err(Stop::NotReal) => "the argument of a root or a logarithm was not shown to be positive",
            Err(Stop::GiveUp(reason)) => reason,
        };
        if !is_empty(&mut case, &assumed) {
            return Err(reason);
        }
    }
    Err("it has too many cases")
}

/// Whether a range is empty, or one assumption contradicts the others.
fn is_empty(case: &mut Case, assumed: &Assumptions) -> bool {
    let has_empty_range = |case: &mut Case| {
        case.domain.ranges.clone().iter().any(|range| {
            let [lowers, uppers] = &range.bounds;
            let mut pairs =
                lowers.iter().chain(&range.tie).flat_map(|lower| uppers.iter().map(move |upper| (lower, upper)));
            let mut is_closed =
                |(lower, upper): (_, &Element)| matches!(case.domain.sign(&upper.minus(lower)), Ok(Less | Equal));
            pairs.any(&mut is_closed) || lowers.iter().zip(range.tie.iter().cycle()).any(is_closed)
        })
    };
    let contradicts = |case: &mut Case, number: usize| {
        let (others, (factor, sign)) = ([&assumed[..number], &assumed[number + 1..]].concat(), &assumed[number]);
        matches!(case.assume(&others), Ok(true)) && case.domain.sign_of_factor(factor).is_ok_and(|found| found != *sign)
    };
    !assumed.is_empty() && (has_empty_range(case) || (0..assumed.len()).any(|number| contradicts(case, number)))
}

/// Why it was not proved, if it was not.
pub(super) fn prove(goal: &Goal) -> Result<(), &'static str> {
    let holds = |case: &mut Case, run: &mut Run| {
        if let Kind::Condition(condition) = goal.assertion.kind {
            return case
                .truth(run, condition, false)?
                .then_some(())
                .ok_or(Stop::GiveUp("the sign of a difference was not found"));
        }
        for &[left, right] in &goal.assertion.pairs {
            let (left, right) = (case.branch(run, left)?, case.branch(run, right)?);
            if left == right && matches!(goal.program.nodes[left], Node::Infinity { .. }) {
                continue;
            }
            let difference = case.value(run, left)?.minus(&case.value(run, right)?);
            if !(difference.is_zero() || (case.is_tied && case.domain.sign(&difference)? == Equal)) {
                return Err(Stop::GiveUp(if case.opaque.is_empty() {
                    "the two sides differ in a case that was not shown to be empty"
                } else {
                    "it needs an identity of functions or of nested roots that the prover lacks"
                }));
            }
        }
        Ok(())
    };
    in_all_cases(goal, can_fail_on_a_tie(goal), holds).map(drop)
}
