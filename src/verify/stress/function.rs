//! The digits of a formula's true value that a caller's own function gives, on the formula's ways into a limit.
//!
//! The function may be wrong anywhere, so it is also judged where the true value is zero.

use std::cmp::Ordering::Equal;

use rug::Float;

use super::formula::{BITS, Kept, Stressed, digits_of_error, exact, walk};
use crate::error::Result;
use crate::numeric::symbolic::{Cause, Evaluation, Expr, Value};
use crate::verify::claims::goal::with_arguments;
use crate::verify::claims::syntax::{Fault, fault};
use crate::verify::claims::{ClaimFile, Stress};

/// A true value must be known to so many bits, to judge the last digit of an `f64`.
const KNOWN_BITS: i32 = 54;
/// An interval about zero that ends below 2^-this is taken to be zero.
const ZERO_BITS: i32 = 700;

/// Takes the components of each argument. It gives those of the result, none if it has failed, or nothing to end the test.
type Call<'a> = dyn FnMut(&[Vec<f64>]) -> Option<Vec<f64>> + 'a;

/// An implementation of a formula.
pub struct Function<'a> {
    /// What it takes, each in the language of claims. They are worked out exactly, and then rounded.
    pub arguments: &'a [String],
    /// The function itself.
    pub call: &'a mut Call<'a>,
}

/// Nothing if it is too imprecise to judge by.
fn known(value: &Value) -> Option<Float> {
    let ([lower, upper], middle) = (value.ends(BITS)?, value.middle(BITS)?);
    let width = upper - lower;
    if value.sign().is_none_or(|sign| sign == Equal) {
        return (width << ZERO_BITS < 1).then(|| Float::new(BITS));
    }
    (width << KNOWN_BITS < *middle.as_abs()).then_some(middle)
}

/// A component that should be zero is measured against the largest one.
fn digits(values: &[f64], truths: &[Float]) -> Vec<f64> {
    let largest = truths.iter().fold(Float::new(BITS), |largest, truth| largest.max(&truth.as_abs()));
    let one = |(&value, truth): (&f64, &Float)| {
        let error = Float::with_val(BITS, truth - value);
        // No `f64` is nearer to a true value beyond their range than zero or infinity is.
        if error.is_zero() || !truth.to_f64().is_normal() && value.total_cmp(&truth.to_f64()) == Equal {
            return super::ALL_DIGITS;
        }
        digits_of_error(&(error / if truth.is_zero() { &largest } else { truth }))
    };
    values.iter().zip(truths).map(one).collect()
}

fn walk_with(file: &ClaimFile, stress: &Stress, Function { arguments, call }: Function) -> Result<Stressed, Fault> {
    let at = stress.claim.printed.statements[0].term.at;
    let (goal, widths) = with_arguments(file, &stress.claim, arguments)?;
    let steps: Vec<_> = goal.assertion.pairs.iter().map(|pair| pair[0]).collect();
    let results = steps.len() - widths.iter().sum::<usize>();
    let judge = |variables: &[f64]| {
        let point = exact(variables);
        let (mut evaluation, mut truths) = (Evaluation::new(&goal.program, &point, BITS), Vec::new());
        for &step in &steps {
            match evaluation.value(step).map(known) {
                Ok(Some(truth)) => truths.push(truth),
                Err(gap) if matches!(gap.cause, Cause::Pole | Cause::NotReal(_)) => return Ok(Vec::new()),
                _ => return fault(at, "somewhere on the way its value cannot be worked out to 16 digits"),
            }
        }
        let mut rounded = truths[results..].iter().map(Float::to_f64);
        let given: Vec<Vec<_>> = widths.iter().map(|&width| rounded.by_ref().take(width).collect()).collect();
        let Some(mut values) = call(&given) else { return fault(at, "the test was ended") };
        if values.is_empty() {
            values = vec![f64::NAN; results];
        }
        if values.len() != results {
            let wanted = if results == 1 { "a number" } else { "a four-vector" };
            return fault(at, format!("it is {wanted}, but the function's result has the length {}", values.len()));
        }
        Ok(digits(&values, &truths[..results])
            .into_iter()
            .zip(&steps)
            .map(|(digits, &step)| Kept { digits, step })
            .collect())
    };
    Ok(Stressed { is_of_function: true, ..walk(file, stress, &goal, judge)?.stressed })
}

pub(crate) fn follow(file: &ClaimFile, stress: &Stress, function: Function) -> Result<Stressed> {
    Expr::in_new_record(|| walk_with(file, stress, function)).map_err(|fault| file.error(fault))
}
