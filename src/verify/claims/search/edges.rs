//! Follows a comparison to the very ends of the ranges, where a slow logarithm can break it beyond any number's reach.

use super::conclusion::Counterexample;
use crate::numeric::symbolic::{Binary, Condition, Evaluation, Expander, Expr, Node, Program, Tendency, Unary};
use crate::verify::claims::expansion;
use crate::verify::claims::goal::{Goal, Kind};
use crate::verify::claims::limit::find_way;
use crate::verify::claims::region::{Point, rounded_text};
use crate::verify::claims::syntax::{Move, Operator};

const BITS: u32 = 512;

/// Nothing unless the statement is false for all points near enough to an end, on a line from this point.
pub(super) fn refute(goal: &Goal, point: &Point) -> Option<Counterexample> {
    let (assertion, &Kind::Condition(step)) = (goal.recorded(Expr::variable), &goal.assertion.kind) else {
        return None;
    };
    let Kind::Condition(condition) = assertion.kind else { return None };
    let comparison =
        if let Node::Unary(Unary::Not, _) = condition.node() { condition.operands()[0] } else { condition };
    let mut sides =
        if let Node::Binary(Binary::Less, ..) = comparison.node() { comparison.operands() } else { Vec::new() };
    if matches!(goal.origins[step].comparison, Some(Operator::Greater | Operator::LessOrEqual)) {
        sides.reverse();
    }
    let ends = goal.region.0.iter().flat_map(|variable| variable.ends(Expr::variable).map(|end| (variable, end)));
    ends.into_iter().find_map(|(variable, target)| {
        let limits = |expander: &mut Expander| {
            let moves = [Move { variable: Expr::variable(variable.index), target, like: None }];
            let way = find_way(expander, goal, &moves, assertion.provided).ok()??;
            (expander.eventually(Condition(way.along(condition))) == Ok(false)).then_some(())?;
            let limit = |&side: &Expr| expander.limit(way.along(side)).map_or(Expr::unexplored(), Tendency::expr);
            Some(sides.iter().map(limit).collect::<Vec<_>>())
        };
        let (guard, limits) = expansion::at(point, |witness| witness, limits);
        let program = Program::new(&[vec![guard.0, target], limits?].concat());
        let mut evaluation = Evaluation::new(&program, &point.0, BITS);
        evaluation.truth(program.results[0]).ok()?.then_some(())?;
        let mut texts = program.results[1..].iter().map(|&step| match program.nodes[step] {
            Node::Infinity { is_positive } => if is_positive { "inf" } else { "-inf" }.into(),
            _ => evaluation.value(step).map_or("an unknown value".into(), rounded_text),
        });
        let towards = vec![(variable.name.clone(), texts.next()?)];
        let (left, right) = (texts.next().unwrap_or("false".into()), texts.next().unwrap_or("true".into()));
        let values = if sides.is_empty() {
            String::new()
        } else {
            format!(": the left side tends to {left} and the right side to {right}")
        };
        let reason = format!("it is false from some point on{values}");
        Some(Counterexample {
            reason,
            certain: true,
            point: goal.region.describe(point),
            towards,
            left,
            right,
            numerical: false,
        })
    })
}
