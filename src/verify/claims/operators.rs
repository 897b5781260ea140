//! The operators of the claim language on numbers, four-vectors and conditions.

use super::syntax::{Fault, Operator, Term, fault};
use super::vocabulary::Object;
use crate::kinematics::FourVector;
use crate::numeric::Real;
use crate::numeric::symbolic::Expr;

const MAX_POWER: u32 = 100;

fn kind(object: Object) -> &'static str {
    match object {
        Object::Scalar(_) => "a number",
        Object::Vector(_) => "a four-vector",
        Object::Condition(_) => "a condition",
    }
}

pub(super) fn mismatch<T>(term: &Term, expected: &str, found: Object) -> Result<T, Fault> {
    fault(term.at, format!("expected {expected}, found {}", kind(found)))
}

pub(super) fn combine(operator: Operator, left: Object, right: Object, at: usize) -> Result<Object, Fault> {
    use Object::{Condition, Scalar, Vector};
    let each = |a: FourVector<Expr>, b: FourVector<Expr>, combine: fn(Expr, Expr) -> Expr| {
        FourVector::new(0, 1, 2, 3).map(|mu| combine(a.components()[mu], b.components()[mu])).into()
    };
    // Two numbers are not compared at once, so that a failure can show them.
    let less = |a: Expr, b: Expr| Expr::verbatim(|| a.less_than(b));
    Ok(match (operator, left, right) {
        (Operator::Plus, Scalar(a), Scalar(b)) => (a + b).into(),
        (Operator::Minus, Scalar(a), Scalar(b)) => (a - b).into(),
        (Operator::Times, Scalar(a), Scalar(b)) => (a * b).into(),
        (Operator::Over, Scalar(a), Scalar(b)) => (a / b).into(),
        (Operator::Plus, Vector(a), Vector(b)) => each(a, b, |a, b| a + b),
        (Operator::Minus, Vector(a), Vector(b)) => each(a, b, |a, b| a - b),
        (Operator::Times, Scalar(a), Vector(b)) | (Operator::Times, Vector(b), Scalar(a)) => b.map(|b| a * b).into(),
        (Operator::Over, Vector(a), Scalar(b)) => a.map(|a| a / b).into(),
        (Operator::Less, Scalar(a), Scalar(b)) | (Operator::Greater, Scalar(b), Scalar(a)) => less(a, b).into(),
        (Operator::LessOrEqual, Scalar(a), Scalar(b)) | (Operator::GreaterOrEqual, Scalar(b), Scalar(a)) => {
            (!less(b, a)).into()
        }
        (Operator::And, Condition(a), Condition(b)) => (a & b).into(),
        (Operator::Or, Condition(a), Condition(b)) => (a | b).into(),
        (Operator::Iff, Condition(a), Condition(b)) => a.iff(b).into(),
        (Operator::Equal, ..) => {
            return fault(at, "an equation must be a statement of its own, not part of a condition");
        }
        (Operator::Times, Vector(_), Vector(_)) => return fault(at, "write `dot(p, k)` for a product of four-vectors"),
        _ => return fault(at, format!("this operator cannot join {} and {}", kind(left), kind(right))),
    })
}

/// Whole and half powers stay algebraic, so that they can be decided exactly.
pub(super) fn power(base: Object, exponent: Expr, at: usize) -> Result<Expr, Fault> {
    let exponent = exponent.folded();
    let base = match base {
        Object::Scalar(base) => base,
        Object::Vector(p) if exponent == Expr::number(2) => return Ok(p.e * p.e - p.x * p.x - p.y * p.y - p.z * p.z),
        _ => return fault(at, format!("{} cannot be raised to this power", kind(base))),
    };
    let Some(number) = exponent.as_number().filter(|number| *number.denom() <= 2) else {
        return Ok((base.ln() * exponent).exp());
    };
    let Some(whole) = number.numer().as_abs().to_u32().filter(|_| *number.as_abs() <= MAX_POWER) else {
        return fault(at, format!("a power can be at most {MAX_POWER}"));
    };
    let positive = if number.is_integer() { base } else { base.sqrt() }.pow(whole);
    Ok(if number < 0 { Expr::ONE / positive } else { positive })
}
