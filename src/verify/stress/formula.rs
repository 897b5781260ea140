//! The digits that a user's formula keeps in `f64` on its way into a limit, and the operation that loses them.
//!
//! Each variable is first rounded to `f64`, and the true value is that of the rounded point. So all that is lost is lost
//! by the formula.

use std::cmp::Ordering::{Equal, Less};

use rug::{Float, Rational};
use serde::Serialize;

use super::{ALL_DIGITS, fewest};
use crate::error::Result;
use crate::numeric::symbolic::{Binary, Evaluation, Expr, Node, Program, Unary, Value};
use crate::verify::check::Check;
use crate::verify::claims::goal::{Goal, Kind, Purpose, goals};
use crate::verify::claims::limit::way_from;
use crate::verify::claims::region::Point;
use crate::verify::claims::syntax::{Fault, fault};
use crate::verify::claims::{ClaimFile, Stress, VANISHING};

pub(super) const BITS: u32 = 1024;
/// The distances are 1 to 10^-14, in so many steps a decade.
const DECADES: i32 = 14;
const STEPS_A_DECADE: i32 = 2;
/// The ways into the limit, each from another point.
const WAYS: usize = 12;
/// An operation that costs fewer digits than this is not named.
const LEAST_LOSS: f64 = 1.0;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Loss {
    /// Such as "the subtraction".
    pub(crate) operation: &'static str,
    pub(crate) subexpression: String,
    pub(crate) place: String,
    /// The digits that its result has less than its operands, at the worst point.
    pub(crate) digits_lost: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Stressed {
    pub(crate) id: String,
    pub(crate) formula: String,
    /// The least along the way.
    pub(crate) digits_kept: f64,
    /// What it must keep, if anything is asked of it.
    pub(crate) digits: Option<f64>,
    pub(crate) passed: bool,
    /// How the distance is measured, such as "|t|".
    pub(crate) distance: String,
    /// Each distance, and the fewest digits there.
    pub(crate) path: Vec<[f64; 2]>,
    pub(crate) worst_point: Vec<(String, f64)>,
    pub(crate) loss: Option<Loss>,
    /// Whether a caller's function was evaluated in the formula's place.
    #[serde(skip)]
    pub(crate) is_of_function: bool,
}

impl Stressed {
    pub(crate) fn summary(&self) -> String {
        let wanted = self.digits.map(|digits| format!(", where {digits} are wanted")).unwrap_or_default();
        let loss = self.loss.as_ref().map(|Loss { operation, subexpression, place, digits_lost }| {
            format!("; {operation} in `{subexpression}` ({place}) loses {digits_lost:.1}")
        });
        format!("keeps {:.1} digits{wanted}{}", self.digits_kept, loss.unwrap_or_default())
    }

    /// Nothing if nothing is asked of it.
    pub(crate) fn check(&self) -> Option<Check> {
        self.digits.map(|_| Check::new("formulas", &self.id, self.passed, self.summary()))
    }
}

/// The digits of one step at one point; nothing if it has no true value other than zero, or is a condition.
fn digits(value: f64, truth: &mut Evaluation, step: usize) -> Option<f64> {
    let truth = truth.value(step).ok().filter(|truth| truth.sign().is_some_and(|sign| sign != Equal))?.middle(BITS)?;
    Some(digits_of_error(&(Float::with_val(BITS, &truth - value) / truth)))
}

pub(super) fn digits_of_error(relative: &Float) -> f64 {
    let error = relative.to_f64().abs();
    if error.is_nan() { 0.0 } else { (-error.log10()).clamp(0.0, ALL_DIGITS) + 0.0 }
}

/// The value of each step. A power that is not whole is one call of `powf`, as a program would have it.
fn in_f64(goal: &Goal, variables: &[f64]) -> Vec<f64> {
    let nodes = &goal.program.nodes;
    goal.program.run(|node, values: &[f64]| {
        if let Node::Unary(Unary::Exp, product) = *node
            && let Node::Binary(Binary::Mul, logarithm, exponent) = nodes[product]
            && let Node::Unary(Unary::Ln, base) = nodes[logarithm]
            && goal.origins[product] == goal.origins[values.len()]
        {
            return values[base].powf(values[exponent]);
        }
        node.in_f64(values, variables)
    })
}

/// Follows the operands that bring in the largest error back from a result, to the step that has lost most against its own.
fn blame(file: &ClaimFile, goal: &Goal, variables: &[f64], mut step: usize) -> Option<Loss> {
    let (values, point) = (in_f64(goal, variables), exact(variables));
    let (mut truth, mut worst) = (Evaluation::new(&goal.program, &point, BITS), None::<(usize, f64)>);
    loop {
        let node = &goal.program.nodes[step];
        let operands: Vec<_> = match *node {
            Node::Select(condition, a, b) => vec![if values[condition] > 0.0 { a } else { b }],
            _ => node.operands().collect(),
        };
        let mut kept = |step: usize| digits(values[step], &mut truth, step).unwrap_or(ALL_DIGITS);
        let is_sum = matches!(node, Node::Binary(Binary::Add | Binary::Sub, ..));
        let error =
            |&(operand, digits): &(usize, f64)| 10f64.powf(-digits) * if is_sum { values[operand].abs() } else { 1.0 };
        let operands = operands.into_iter().map(|operand| (operand, kept(operand)));
        let Some((operand, before)) = operands.max_by(|a, b| error(a).total_cmp(&error(b))) else { break };
        let lost = before - kept(step);
        worst = Some((step, lost)).filter(|_| worst.is_none_or(|(_, most)| lost > most)).or(worst);
        step = operand;
    }
    let (step, digits_lost) = worst.filter(|(_, lost)| *lost >= LEAST_LOSS)?;
    let operation = match goal.program.nodes[step] {
        Node::Binary(Binary::Sub, ..) => "the subtraction",
        Node::Binary(Binary::Add, ..) => "the addition",
        Node::Binary(..) => "an overflow or underflow",
        Node::Unary(Unary::Ln, _) => "the logarithm",
        Node::Unary(Unary::Exp, _) => "the exponential or power",
        Node::Select(..) => "the comparison",
        _ => "the function",
    };
    let origin = goal.origins[step];
    Some(Loss { operation, subexpression: file.quote(origin), place: file.place(origin.at).to_string(), digits_lost })
}

pub(super) fn exact(variables: &[f64]) -> Vec<Value> {
    variables.iter().map(|&value| Rational::from_f64(value).map_or(Value::Unknown, Value::Exact)).collect()
}

/// The rounded variables at this distance along a way; nothing if they are then outside the region.
fn point_on(
    goal: &Goal,
    way: &Program,
    start: &Point,
    [variable, target]: [usize; 2],
    distance: f64,
) -> Option<Vec<f64>> {
    let mut at_start = Evaluation::new(&goal.program, &start.0, BITS);
    let (x, target) = (at_start.value(variable).ok()?.to_f64(), at_start.value(target).map(Value::to_f64));
    let t = match target {
        Ok(target) => distance * target.abs().max(1.0) / (x - target).abs(),
        Err(_) => (x * x + 1.0) / (x * x + 1.0 + (distance.recip() - x.abs()).max(0.0)),
    };
    let mut values = start.0.clone();
    values[VANISHING] = Value::Exact(Rational::from_f64(t)?);
    let mut variables = vec![f64::NAN; values.len()];
    for (variable, value) in goal.region.0.iter().zip(way.evaluate(&values, BITS)) {
        variables[variable.index] = value.to_f64();
    }
    let point = exact(&variables);
    let is_inside = goal.region.0.iter().all(|variable| {
        let (bounds, x) = (variable.bounds.evaluate(&point, BITS), &point[variable.index]);
        let is_below = |a: &Value, b: &Value| a.binary(Binary::Sub, b, BITS).sign() == Some(Less);
        variable
            .finite_ends()
            .into_iter()
            .zip([is_below(&bounds[0], x), is_below(x, &bounds[1])])
            .all(|(is_finite, is_met)| !is_finite || is_met)
    });
    (is_inside && Evaluation::new(&goal.program, &point, BITS).truth(goal.assertion.provided) == Ok(true))
        .then_some(variables)
}

/// The digits of one component of the result at one point.
pub(super) struct Kept {
    pub(super) digits: f64,
    pub(super) step: usize,
}

/// The outcome of a test, and the rounded variables and the component at which it is worst.
pub(super) struct Walk {
    pub(super) stressed: Stressed,
    variables: Vec<f64>,
    step: usize,
}

/// Takes every way into the limit, and lets `judge` tell the digits at each rounded point.
pub(super) fn walk(
    file: &ClaimFile,
    stress: &Stress,
    goal: &Goal,
    mut judge: impl FnMut(&[f64]) -> Result<Vec<Kept>, Fault>,
) -> Result<Walk, Fault> {
    let (claim, statement) = (&stress.claim, &stress.claim.printed.statements[0]);
    let refuse = |cause: &str| Fault { at: statement.term.at, cause: cause.into() };
    let (Kind::Limit(moves), Some(limit)) = (&goal.assertion.kind, &statement.limit) else {
        return Err(refuse("`as` is missing"));
    };
    let starts = goal.region.points(4 * WAYS, |_| false).filter_map(|start| Some((way_from(goal, &start)?, start)));
    let (ways, first): (Vec<_>, _) = (starts.take(WAYS).collect(), [moves[0].variable, moves[0].target]);

    let (mut path, mut worst) = (Vec::new(), None::<(f64, Vec<f64>, usize)>);
    for step in 0..=DECADES * STEPS_A_DECADE {
        let (distance, mut found) = (10f64.powf(-f64::from(step) / f64::from(STEPS_A_DECADE)), Vec::new());
        for (number, (way, start)) in (0..).zip(&ways) {
            // Each way gets other roundings, even if the formula has one variable.
            let own = distance * (1.0 + 0.3 * (f64::from(number) * std::f64::consts::FRAC_1_SQRT_2).fract());
            let Some(variables) = point_on(goal, way, start, first, own) else { continue };
            for Kept { digits, step } in judge(&variables)? {
                found.push(digits);
                if worst.as_ref().is_none_or(|worst| digits < worst.0) {
                    worst = Some((digits, variables.clone(), step));
                }
            }
        }
        path.extend((!found.is_empty()).then(|| [distance, fewest(found)]));
    }
    let (digits_kept, variables, step) = worst.ok_or_else(|| {
        refuse("no way into this limit stays within the ranges and gives the formula a value other than zero")
    })?;
    let [name, target] = [&limit.path[0].variable, &limit.path[0].target].map(|term| file.quote_term(term));
    let stressed = Stressed {
        id: claim.id.clone(),
        formula: statement.text.clone(),
        digits_kept,
        digits: stress.digits,
        passed: stress.digits.is_none_or(|wanted| digits_kept >= wanted),
        distance: if target.ends_with("inf") {
            format!("1/|{name}|")
        } else {
            format!("distance of {name} from {target}")
        },
        path,
        worst_point: goal.region.0.iter().map(|variable| (variable.name.clone(), variables[variable.index])).collect(),
        loss: None,
        is_of_function: false,
    };
    Ok(Walk { stressed, variables, step })
}

fn follow(file: &ClaimFile, stress: &Stress) -> Result<Stressed, Fault> {
    let claim = &stress.claim;
    let goal = Expr::verbatim(|| goals(file, claim, &claim.printed, Purpose::Compute, &mut 0))?.swap_remove(0);
    if goal.program.has_integral() {
        return fault(claim.printed.statements[0].term.at, "an integral that is not done exactly has no form in f64");
    }
    let judge = |variables: &[f64]| {
        let (values, point) = (in_f64(&goal, variables), exact(variables));
        let mut truth = Evaluation::new(&goal.program, &point, BITS);
        let kept = |&[step, _]: &[usize; 2]| Some(Kept { digits: digits(values[step], &mut truth, step)?, step });
        Ok(goal.assertion.pairs.iter().filter_map(kept).collect())
    };
    let Walk { stressed, variables, step } = walk(file, stress, &goal, judge)?;
    let loss = blame(file, &goal, &variables, step).filter(|_| stressed.digits_kept <= ALL_DIGITS - LEAST_LOSS);
    Ok(Stressed { loss, ..stressed })
}

/// Each `[[stress]]` of these files, and the momenta of each map in each of its limits.
pub(crate) fn follow_all(files: &[ClaimFile]) -> Result<Vec<Stressed>> {
    let all = files.iter().flat_map(|file| file.stresses.iter().map(move |stress| (file, stress)));
    let followed = all.map(|(file, stress)| {
        (stress, Expr::in_new_record(|| follow(file, stress)).map_err(|fault| file.error(fault)))
    });
    // A map that has no value there fails its claims, which say why.
    followed.filter(|(stress, result)| stress.digits.is_some() || result.is_ok()).map(|(_, result)| result).collect()
}
