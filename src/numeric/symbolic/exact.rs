//! Arithmetic that cannot be wrong: rational numbers while there is no root, and else intervals rounded outwards.

use std::borrow::Cow;
use std::cmp::Ordering;

use rug::float::{Constant, Round};
use rug::ops::{AssignRound, Pow};
use rug::{Float, Integer, Rational};

use super::node::{Binary, Unary, bits as size};

/// A rational number with more bits than this many times the precision goes on as an interval.
const MAX_EXACT_SIZE: u32 = 8;
/// The largest power of ten in a decimal number; f64 ends at 308.
const MAX_DECIMAL_EXPONENT: i32 = 1000;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Exact(Rational),
    /// The true value lies between these two.
    Interval([Float; 2]),
    Truth(bool),
    /// There is no value, as for 1/0, or the intervals are too wide to tell.
    Unknown,
}

/// A number such as `-1.25e-3`, exactly.
pub(crate) fn parse_decimal(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let unsigned = if whole.starts_with(['+', '-']) { &digits[1..] } else { &digits };
    let exponent =
        exponent.parse::<i32>().ok().filter(|e| (-MAX_DECIMAL_EXPONENT..=MAX_DECIMAL_EXPONENT).contains(e))?;
    let number = digits.parse::<Integer>().ok().filter(|_| unsigned.bytes().all(|byte| byte.is_ascii_digit()))?;
    Some(number * Rational::from(10).pow(exponent - i32::try_from(fraction.len()).ok()?))
}

/// The interval around all the results that `candidate` gives.
fn enclose<R>(bits: u32, candidates: usize, candidate: impl Fn(usize) -> R) -> Value
where
    Float: AssignRound<R, Round = Round, Ordering = Ordering>,
{
    let mut ends: Option<[Float; 2]> = None;
    for i in 0..candidates {
        let (low, rounding) = Float::with_val_round(bits, candidate(i), Round::Down);
        let mut high = low.clone();
        if rounding.is_ne() {
            high.next_up();
        }
        if !(low.is_finite() && high.is_finite()) {
            return Value::Unknown;
        }
        ends = Some(match ends {
            Some([least, largest]) => [least.min(&low), largest.max(&high)],
            None => [low, high],
        });
    }
    ends.map_or(Value::Unknown, Value::Interval)
}

/// For a product or quotient of intervals that do not hold zero, the ends of the two that give its ends.
fn extreme_corners(operator: Binary, a: &[Float; 2], b: &[Float; 2]) -> Option<[(usize, usize); 2]> {
    let outer = |ends: &[Float; 2]| (ends[0] > 0 || ends[1] < 0).then_some(usize::from(ends[0] > 0));
    let (a, b) = (outer(a)?, outer(b)?);
    let b = if operator == Binary::Div { 1 - b } else { b };
    Some([(a, b), (1 - a, 1 - b)])
}

impl Value {
    pub(super) fn pi(bits: u32) -> Self {
        enclose(bits, 1, |_| Constant::Pi)
    }

    pub(super) fn exact(number: Rational, bits: u32) -> Self {
        if size(&number) < MAX_EXACT_SIZE * bits { Self::Exact(number) } else { enclose(bits, 1, |_| &number) }
    }

    /// The least and the largest number that this can be.
    pub(crate) fn ends(&self, bits: u32) -> Option<[Float; 2]> {
        match self {
            Self::Exact(number) => Some([Round::Down, Round::Up].map(|end| Float::with_val_round(bits, number, end).0)),
            Self::Interval(ends) => Some(ends.clone()),
            Self::Truth(_) | Self::Unknown => None,
        }
    }

    fn borrowed_ends(&self, bits: u32) -> Option<Cow<'_, [Float; 2]>> {
        if let Self::Interval(ends) = self { Some(Cow::Borrowed(ends)) } else { self.ends(bits).map(Cow::Owned) }
    }

    /// The middle of the interval, rounded to this many bits.
    pub(crate) fn middle(&self, bits: u32) -> Option<Float> {
        match self {
            Self::Exact(number) => Some(Float::with_val(bits, number)),
            _ => self.ends(bits).map(|[low, high]| Float::with_val(bits, &low + &high) / 2),
        }
    }

    /// Not a number if there is none.
    pub(crate) fn to_f64(&self) -> f64 {
        self.middle(f64::MANTISSA_DIGITS).map_or(f64::NAN, |middle| middle.to_f64())
    }

    /// Nothing if the interval holds zero.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        match self {
            Self::Exact(number) => Some(number.cmp0()),
            Self::Interval([low, _]) if *low > 0 => Some(Ordering::Greater),
            Self::Interval([_, high]) if *high < 0 => Some(Ordering::Less),
            Self::Interval([low, high]) if low == high => Some(Ordering::Equal),
            _ => None,
        }
    }

    /// The power of two of its size, or of its larger end; nothing for zero.
    pub(crate) fn exponent(&self) -> Option<i64> {
        match self {
            Self::Exact(number) if *number != 0 => {
                Some(i64::from(number.numer().significant_bits()) - i64::from(number.denom().significant_bits()))
            }
            Self::Interval([low, high]) => low.get_exp().max(high.get_exp()).map(i64::from),
            _ => None,
        }
    }

    /// All within `radius` of this interval.
    pub(super) fn widened(&self, radius: &Float, bits: u32) -> Self {
        self.binary(Binary::Add, &Self::Interval([-radius.clone(), radius.clone()]), bits)
    }

    /// For a function that is monotonic on the interval.
    fn between_ends(operator: Unary, ends: &[Float; 2], bits: u32) -> Self {
        let first = operator.of(&ends[0], bits);
        let values = [if ends[0] == ends[1] { first.clone() } else { operator.of(&ends[1], bits) }, first];
        let rounding = values[0].clone().abs().max(&values[1].as_abs()) >> (bits - 2);
        enclose(bits, 2, |i| &values[i]).widened(&rounding, bits)
    }

    /// Gamma has no turning point where its logarithmic derivative keeps its sign, and so on for the derivatives.
    fn gamma_or_derivative(operator: Unary, ends: &[Float; 2], bits: u32) -> Self {
        const SLOPE_BITS: u32 = 64;
        let slope = Unary::Polygamma(if let Unary::Polygamma(order) = operator { order.saturating_add(1) } else { 0 });
        let has_pole = ends[0] <= 0 && ends[0].clone().ceil() <= ends[1];
        let [low, high] = ends.each_ref().map(|end| slope.of(end, SLOPE_BITS).cmp0());
        if has_pole || low.is_none() || low != high { Self::Unknown } else { Self::between_ends(operator, ends, bits) }
    }

    pub(super) fn hull(&self, other: &Self, bits: u32) -> Self {
        let Some((a, b)) = self.ends(bits).zip(other.ends(bits)) else { return Self::Unknown };
        enclose(bits, 4, |i| [&a[0], &a[1], &b[0], &b[1]][i])
    }

    pub(super) fn unary(&self, operator: Unary, bits: u32) -> Self {
        match (operator, self) {
            (Unary::Not, Self::Truth(truth)) => return Self::Truth(!truth),
            (Unary::Neg, Self::Exact(number)) => return Self::Exact(-number.clone()),
            (Unary::Sqrt, Self::Exact(x)) if x.numer().is_perfect_square() && x.denom().is_perfect_square() => {
                return Self::Exact((x.numer().clone().sqrt(), x.denom().clone().sqrt()).into());
            }
            (Unary::Sin | Unary::Atan | Unary::Li2, Self::Exact(x)) if *x == 0 => return self.clone(),
            (Unary::Exp | Unary::Cos, Self::Exact(x)) if *x == 0 => return Self::Exact(1.into()),
            (Unary::Gamma, Self::Exact(x)) if *x == 1 || *x == 2 => return Self::Exact(1.into()),
            (Unary::Ln, Self::Exact(x)) if *x == 1 => return Self::Exact(0.into()),
            _ => {}
        }
        let Some(mut ends) = self.ends(bits) else { return Self::Unknown };
        match operator {
            Unary::Neg => enclose(bits, 2, |i| -&ends[i]),
            Unary::Sqrt => {
                // A radicand that vanishes is enclosed from both sides.
                if ends[0] < 0 && ends[1] >= 0 {
                    ends[0] = Float::new(bits);
                }
                enclose(bits, 2, |i| ends[i].sqrt_ref())
            }
            Unary::Ln => enclose(bits, 2, |i| ends[i].ln_ref()),
            // What underflows would pass for zero.
            Unary::Exp => Some(enclose(bits, 2, |i| ends[i].exp_ref()))
                .filter(|value| value.sign().is_some())
                .unwrap_or(Self::Unknown),
            Unary::Sin | Unary::Cos => {
                let width = Float::with_val_round(bits, &ends[1] - &ends[0], Round::Up).0;
                Self::between_ends(operator, &[ends[0].clone(), ends[0].clone()], bits).widened(&width, bits)
            }
            Unary::Atan | Unary::Li2 => Self::between_ends(operator, &ends, bits),
            Unary::Gamma | Unary::Polygamma(_) => Self::gamma_or_derivative(operator, &ends, bits),
            Unary::Not => Self::Unknown,
        }
    }

    pub(crate) fn binary(&self, operator: Binary, other: &Self, bits: u32) -> Self {
        use Binary::{Add, And, Div, Less, Mul, Or, Sub};
        match (operator, self, other) {
            (And, Self::Truth(false), _) | (And, _, Self::Truth(false)) => Self::Truth(false),
            (Or, Self::Truth(true), _) | (Or, _, Self::Truth(true)) => Self::Truth(true),
            (And | Or, Self::Truth(truth), Self::Truth(_)) => Self::Truth(*truth),
            (Add, Self::Exact(a), Self::Exact(b)) => Self::exact((a + b).into(), bits),
            (Sub, Self::Exact(a), Self::Exact(b)) => Self::exact((a - b).into(), bits),
            (Mul, Self::Exact(a), Self::Exact(b)) => Self::exact((a * b).into(), bits),
            (Div, Self::Exact(a), Self::Exact(b)) if *b != 0 => Self::exact((a / b).into(), bits),
            (Less, Self::Exact(a), Self::Exact(b)) => Self::Truth(a < b),
            (Mul | Div, Self::Exact(zero), factor) | (Mul, factor, Self::Exact(zero))
                if *zero == 0 && factor.exponent().is_some() && (operator == Mul || factor.sign().is_some()) =>
            {
                Self::Exact(0.into())
            }
            _ => match (operator, self.borrowed_ends(bits).zip(other.borrowed_ends(bits))) {
                (Add, Some((a, b))) => enclose(bits, 2, |i| &a[i] + &b[i]),
                (Sub, Some((a, b))) => enclose(bits, 2, |i| &a[i] - &b[1 - i]),
                (Mul, Some((a, b))) => match extreme_corners(Mul, &a, &b) {
                    Some(corners) => enclose(bits, 2, |i| &a[corners[i].0] * &b[corners[i].1]),
                    None => enclose(bits, 4, |i| &a[i / 2] * &b[i % 2]),
                },
                (Div, Some((a, b))) if b[0] > 0 || b[1] < 0 => match extreme_corners(Div, &a, &b) {
                    Some(corners) => enclose(bits, 2, |i| &a[corners[i].0] / &b[corners[i].1]),
                    None => enclose(bits, 4, |i| &a[i / 2] / &b[i % 2]),
                },
                (Less, Some((a, b))) if a[1] < b[0] || a[0] >= b[1] => Self::Truth(a[1] < b[0]),
                _ => Self::Unknown,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Real;
    use crate::numeric::symbolic::{Expr, Program};

    #[test]
    fn decimals_are_read_exactly_or_not_at_all() {
        for (text, numerator, denominator) in [("0.1", 1, 10), ("-1.25e-2", -1, 80), ("3.", 3, 1), (".5E1", 5, 1)] {
            assert_eq!(parse_decimal(text), Some(Rational::from((numerator, denominator))));
        }
        for text in ["", ".", "nan", "1e", "1_0", "1 0", "1.2.3", "1e99999", ".-5"] {
            assert_eq!(parse_decimal(text), None, "{text}");
        }
    }

    #[test]
    fn intervals_enclose_the_truth_and_roots_of_squares_stay_exact() {
        let x = Expr::variable(0);
        let results = [x.sqrt().square() - x, x.ln().exp() - x, x.square().sqrt(), (-x).sqrt(), x / (x - x)];
        let values = Program::new(&results).evaluate(&[Value::Exact((7, 3).into())], 100);
        for zero in &values[..2] {
            let [low, high] = zero.ends(100).unwrap();
            assert!(low < 0 && high > 0 && high - low < 1e-28);
        }
        assert!(
            matches!(&values[2..], [Value::Exact(root), Value::Unknown, Value::Unknown] if *root == Rational::from((7, 3)))
        );
    }
}
