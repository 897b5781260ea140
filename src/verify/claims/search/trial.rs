//! Tests a goal at one point, in as much precision as it takes to be certain.

use std::cmp::Ordering::Equal;

use super::conclusion::{Counterexample, Doubt};
use crate::numeric::symbolic::{Binary, Cause, Evaluation, Gap, Node, Unary, Value};
use crate::verify::claims::ClaimFile;
use crate::verify::claims::goal::{Goal, Kind};
use crate::verify::claims::region::{Point, rounded_text};
use crate::verify::claims::syntax::Operator;

const FIRST_BITS: u32 = 384;
/// A point that needs more precision than this to be told from a tie is passed over.
const MAX_BITS: u32 = 16_384;
/// The same for a point with a numerical integral.
const NUMERICAL_BITS: u32 = 1024;
/// An integrand's rounding could hide a number that needs more precision than this, about 1e-60.
const RESOLVED_BITS: u32 = 560;
/// A failure that rests on a tie is worth more, to prove the tie.
const MAX_PROOF_BITS: u32 = 300_000;

pub(super) enum Finding {
    Holds {
        exact: bool,
        integral_bits: Option<i64>,
    },
    Fails(Counterexample),
    /// The point does not meet the statement's `if`.
    Excluded,
    /// The statement has no value there.
    Gap(Gap),
    /// It fails if two values are equal that intervals cannot tell apart.
    Tied(Counterexample),
}

pub(super) struct Trial<'a> {
    pub(super) file: &'a ClaimFile,
    pub(super) goal: &'a Goal,
    /// In multiplications, roughly.
    pub(super) work: u64,
}

impl Trial<'_> {
    pub(super) fn test(&mut self, point: &Point) -> Finding {
        let (mut bits, mut was_raised, mut repeated) = (FIRST_BITS, false, None);
        loop {
            let mut evaluation = Evaluation::new(&self.goal.program, &point.0, bits).assuming_ties();
            let finding = self.read(&mut evaluation, point);
            let is_numerical = evaluation.integral_bits.is_some();
            if !evaluation.ties_are_narrow() || matches!(finding, Finding::Gap(Gap { cause: Cause::Imprecise, .. })) {
                let needed = evaluation.needed_bits().max(2 * bits);
                match finding {
                    Finding::Fails(_) if !is_numerical && self.fails_without_ties(point, bits) => return finding,
                    _ if is_numerical && bits == FIRST_BITS && needed <= NUMERICAL_BITS => bits = NUMERICAL_BITS,
                    _ if needed <= MAX_BITS && !is_numerical && (evaluation.has_ties() || bits == FIRST_BITS) => {
                        bits = needed;
                    }
                    _ => return Finding::Gap(Gap { cause: Cause::Imprecise, step: self.step_of(&finding) }),
                }
                continue;
            }
            // Next to the end of a range, a denominator can be as small as the point's last digit.
            let for_point = FIRST_BITS + 2 * finest_digit(point);
            if matches!(finding, Finding::Gap(Gap { cause: Cause::Pole, .. }))
                && evaluation.has_ties()
                && bits < for_point
            {
                if for_point > MAX_BITS || is_numerical {
                    return Finding::Gap(Gap { cause: Cause::Imprecise, step: self.step_of(&finding) });
                }
                bits = for_point;
                continue;
            }
            let Finding::Fails(example) = finding else { return finding };
            // The quadrature does not see its integrand's rounding, so its failure must repeat in another precision.
            if is_numerical && repeated.replace(example.reason.clone()).is_none_or(|first| first != example.reason) {
                if bits > NUMERICAL_BITS || evaluation.needed_bits() > RESOLVED_BITS {
                    return Finding::Gap(Gap { cause: Cause::Imprecise, step: *self.goal.assertion.essentials()[0] });
                }
                bits += NUMERICAL_BITS;
                continue;
            }
            if !evaluation.has_ties() || self.fails_without_ties(point, bits) {
                return Finding::Fails(example);
            }
            let for_proof = evaluation.bits_to_prove_ties().and_then(|more| u32::try_from(more).ok());
            bits = match for_proof.filter(|more| more.saturating_add(bits) < MAX_PROOF_BITS) {
                Some(0) => return Finding::Fails(example),
                Some(more) => bits + more + FIRST_BITS,
                None if was_raised || is_numerical => return Finding::Tied(example),
                None => 4 * bits,
            };
            was_raised = true;
        }
    }

    fn step_of(&self, finding: &Finding) -> usize {
        if let Finding::Gap(gap) = finding { gap.step } else { *self.goal.assertion.essentials()[0] }
    }

    /// For a point with a narrow interval: whether it fails if all that overlaps is tied.
    pub(super) fn test_blurred(&mut self, point: &Point) -> Option<Finding> {
        let mut evaluation = Evaluation::new(&self.goal.program, &point.0, FIRST_BITS).assuming_ties();
        match self.read(&mut evaluation, point) {
            Finding::Fails(example) if evaluation.integral_bits.is_none() && !self.is_on_boundary(point) => {
                Some(Finding::Tied(example))
            }
            _ => None,
        }
    }

    fn fails_without_ties(&mut self, point: &Point, bits: u32) -> bool {
        matches!(self.read(&mut Evaluation::new(&self.goal.program, &point.0, bits), point), Finding::Fails(_))
    }

    /// Whether a comparison of a `cases` or an `iff` is tied.
    pub(super) fn is_on_boundary(&self, point: &Point) -> bool {
        let mut evaluation = Evaluation::new(&self.goal.program, &point.0, 4 * FIRST_BITS).assuming_ties();
        self.goal.assertion.boundaries.iter().any(|&[a, b]| evaluation.compare(a, b) == Ok(Equal))
    }

    fn read(&mut self, evaluation: &mut Evaluation, point: &Point) -> Finding {
        let assertion = &self.goal.assertion;
        let failure = match (evaluation.truth(assertion.provided), &assertion.kind) {
            (
                Ok(false) | Err(Gap { cause: Cause::Pole | Cause::NotReal(_), .. }),
                Kind::Equation | Kind::Condition(_),
            )
            | (Ok(false), _) => None,
            (Err(gap), _) => Some(Err(gap)),
            (_, &Kind::Condition(condition)) => {
                Some(evaluation.truth(condition).map(|is_true| (!is_true).then(|| self.explain(evaluation, condition))))
            }
            _ => Some(self.compare_pairs(evaluation)),
        };
        self.work += evaluation.work;
        match failure {
            None => Finding::Excluded,
            Some(Err(gap)) => Finding::Gap(gap),
            Some(Ok(None)) => Finding::Holds { exact: evaluation.is_exact(), integral_bits: evaluation.integral_bits },
            Some(Ok(Some([reason, left, right]))) => Finding::Fails(Counterexample {
                reason,
                certain: true,
                point: self.goal.region.describe(point),
                left,
                right,
                numerical: evaluation.integral_bits.is_some(),
                towards: self.ends(point),
            }),
        }
    }

    /// For a limit, where the variables that move end.
    fn ends(&self, point: &Point) -> Vec<(String, String)> {
        let Kind::LimitValue(ends) = &self.goal.assertion.kind else { return Vec::new() };
        let mut evaluation = Evaluation::new(&self.goal.program, &point.0, 4 * FIRST_BITS).assuming_ties();
        let ends = self.goal.region.0.iter().zip(ends).map(|(variable, &end)| (variable, text(&mut evaluation, end)));
        let moved = ends.filter(|(variable, end)| *end != rounded_text(&point.0[variable.index]));
        moved.map(|(variable, end)| (variable.name.clone(), end)).collect()
    }

    /// The reason and both values, if a pair differs.
    fn compare_pairs(&self, evaluation: &mut Evaluation) -> Result<Option<[String; 3]>, Gap> {
        let (assertion, mut first_gap) = (&self.goal.assertion, None);
        for (number, &[left, right]) in assertion.pairs.iter().enumerate() {
            let gaps = [left, right].map(|side| evaluation.value(side).err());
            let is_infinite = |gap: &Gap| matches!(gap.cause, Cause::Infinite { .. });
            let are_equal = match gaps.iter().flatten().find(|gap| !is_infinite(gap)) {
                Some(gap) => Err(gap.clone()),
                None if gaps == [None, None] => evaluation.compare(left, right).map(|order| order == Equal),
                None => Ok(gaps[0].as_ref().map(|gap| &gap.cause) == gaps[1].as_ref().map(|gap| &gap.cause)),
            };
            match are_equal {
                Ok(true) => {}
                Ok(false) => {
                    let ([a, b], apart) = sides(evaluation, [left, right]);
                    let reason = match assertion.kind {
                        Kind::LimitValue(_) => format!("the left side tends to {a}, not to {b}{apart}"),
                        _ => format!("the left side is {a} and the right side {b}{apart}"),
                    };
                    let count = assertion.pairs.len();
                    let which = if count > 1 { format!(" (pair {} of {count})", number + 1) } else { String::new() };
                    return Ok(Some([[reason, which].concat(), a, b]));
                }
                Err(gap) => first_gap = first_gap.or(Some(gap)),
            }
        }
        first_gap.map_or(Ok(None), Err)
    }

    /// The comparisons that give a condition its truth, and both values of the first.
    fn explain(&self, evaluation: &mut Evaluation, condition: usize) -> [String; 3] {
        const MOST: usize = 3;
        let (mut pending, mut found) = (vec![condition], Vec::<[String; 3]>::new());
        while let Some(step) = pending.pop().filter(|_| found.len() < MOST) {
            let (origin, is_true) = (self.goal.origins[step], evaluation.truth(step) == Ok(true));
            let nodes = &self.goal.program.nodes;
            let comparison = match nodes[step] {
                Node::Unary(Unary::Not, inner) if origin.comparison.is_some() => &nodes[inner],
                ref node => node,
            };
            match *comparison {
                Node::Binary(Binary::Less, a, b) => {
                    let is_reversed = matches!(origin.comparison, Some(Operator::Greater | Operator::LessOrEqual));
                    let ([left, right], apart) = sides(evaluation, if is_reversed { [b, a] } else { [a, b] });
                    let part = if origin.comparison.is_some() { "" } else { "a comparison in " };
                    let quoted = self.file.quote(origin);
                    let reason = format!(
                        "{part}`{quoted}` is {is_true}: its left side is {left} and its right side {right}{apart}"
                    );
                    found.push([reason, left, right]);
                }
                Node::Binary(operator, a, b) if is_true == (operator == Binary::Or) => {
                    pending.push(if evaluation.truth(a) == Ok(is_true) { a } else { b });
                }
                Node::Select(choice, a, b) => {
                    pending.extend([if evaluation.truth(choice) == Ok(true) { a } else { b }, choice]);
                }
                ref node => pending.extend(node.operands().collect::<Vec<_>>().into_iter().rev()),
            }
        }
        let reason = found.iter().map(|[reason, ..]| reason.as_str()).collect::<Vec<_>>().join("; and ");
        found
            .into_iter()
            .next()
            .map_or(["it is false".into(), "false".into(), "true".into()], |[_, left, right]| [reason, left, right])
    }

    pub(super) fn doubt(&self, Gap { step, cause }: &Gap, point: &Point) -> Doubt {
        let reason = match cause {
            Cause::Pole => "divides by zero or has a pole, and so it does all around",
            Cause::NotReal(Unary::Sqrt) => "takes the root of a negative number",
            Cause::NotReal(Unary::Ln) => "takes the logarithm or a broken power of a negative number",
            Cause::NotReal(_) => "has Li2 of a number above 1, which is not real",
            Cause::Imprecise => "has numbers too far apart in size for the precision that can be afforded",
            Cause::Infinite { .. } => "is infinite",
            Cause::Unexplored => "has a series that changes its form too often within the ranges",
            Cause::Unknown(reason) => reason,
            Cause::NoConvergence => {
                "has an integral that diverges, has no real integrand, or is too hard for the quadrature"
            }
        };
        let origin = self.goal.origins[*step];
        Doubt {
            reason: reason.into(),
            subexpression: self.file.quote(origin),
            place: self.file.place(origin.at).to_string(),
            point: self.goal.region.describe(point),
            is_certain: matches!(cause, Cause::NotReal(_) | Cause::Pole),
        }
    }
}

/// The bits of the longest denominator among a point's coordinates.
fn finest_digit(point: &Point) -> u32 {
    let bits = |value: &Value| if let Value::Exact(number) = value { number.denom().significant_bits() } else { 0 };
    point.0.iter().map(bits).max().unwrap_or_default()
}

fn text(evaluation: &mut Evaluation, step: usize) -> String {
    match evaluation.value(step) {
        Ok(value) => rounded_text(value),
        Err(Gap { cause: Cause::Infinite { is_positive }, .. }) => if is_positive { "inf" } else { "-inf" }.into(),
        Err(_) => "an unknown value".into(),
    }
}

/// Both values, and how far apart they are if they look alike.
fn sides(evaluation: &mut Evaluation, steps: [usize; 2]) -> ([String; 2], String) {
    let texts = steps.map(|step| text(evaluation, step));
    let [a, b] = steps.map(|step| evaluation.value(step).map_or(Value::Unknown, Value::clone));
    let difference = rounded_text(&a.binary(Binary::Sub, &b, MAX_BITS));
    let apart = if texts[0] == texts[1] && difference != "0" {
        format!(", {} apart", difference.trim_start_matches('-'))
    } else {
        String::new()
    };
    (texts, apart)
}
