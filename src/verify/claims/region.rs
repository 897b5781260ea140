//! The variables of a statement with their ranges, and points in them.
//!
//! A range can depend on earlier variables. So each variable has a *coordinate*, whose own range is fixed: its share of
//! the way between two finite ends, its distance from the one finite end, or else itself.

use std::cmp::Ordering::{Greater, Less};
use std::collections::HashMap;

use rand::Rng;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::compile::VANISHING;
use crate::numeric::Real;
use crate::numeric::random::{Stream, stream};
use crate::numeric::symbolic::{Binary, Condition, Evaluation, Expr, Node, Program, Span, Value};

/// The precision of a coordinate that is drawn, beyond what its place needs.
const BITS: u32 = 256;
const DECIMAL_DIGITS_A_BIT: (i64, i64) = (30_103, 100_000);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) index: usize,
    /// Gives the lower and the upper bound. Neither belongs to the range.
    pub(crate) bounds: Program,
}

/// The bounds of each variable depend only on earlier ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region(pub(crate) Vec<Variable>);

/// The value of each variable, by its index.
#[derive(Clone, Debug)]
pub(crate) struct Point(pub(crate) Vec<Value>);

/// The variables as expressions in their coordinates, which are numbered from 0.
pub(crate) struct Chart {
    pub(crate) variables: HashMap<usize, Expr>,
    /// Where no range is empty.
    pub(super) is_inside: Condition,
    /// Differences that do not vanish there.
    pub(super) never_zero: Vec<Expr>,
}

/// How far a variable may be moved to make it a simple number, in bits of its distance from the end of its range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding(pub(crate) u32);

impl Rounding {
    /// About three digits, for points that people read.
    pub(crate) const SHORT: Self = Self(9);
}

impl Variable {
    pub(crate) fn finite_ends(&self) -> [bool; 2] {
        [0, 1].map(|end| !matches!(self.bounds.nodes[self.bounds.results[end]], Node::Infinity { .. }))
    }

    pub(crate) fn span(&self) -> Span {
        match self.finite_ends() {
            [true, true] => Span::Unit,
            [false, false] => Span::Whole,
            _ => Span::Positive,
        }
    }

    /// Its value at this coordinate, between these ends.
    pub(super) fn at(&self, coordinate: Expr, [lower, upper]: [Expr; 2]) -> Expr {
        match self.finite_ends() {
            [true, true] => lower + (upper - lower) * coordinate,
            [true, false] => lower + coordinate,
            [false, true] => upper - coordinate,
            [false, false] => coordinate,
        }
    }

    pub(super) fn ends(&self, variable: impl Fn(usize) -> Expr) -> [Expr; 2] {
        let ends = self.bounds.record(variable);
        [ends[0], ends[1]]
    }

    /// The value at this coordinate and how far it may be moved, given the earlier variables. Nothing if the range is empty.
    fn locate(&self, coordinate: &Float, earlier: &[Value], Rounding(kept): Rounding) -> Option<[Rational; 2]> {
        let bits = BITS + kept + self.span().extra_bits(coordinate);
        let mut evaluation = Evaluation::new(&self.bounds, earlier, bits);
        let mut ends = [None, None];
        for end in (0..2).filter(|&end| self.finite_ends()[end]) {
            ends[end] = Some(evaluation.value(self.bounds.results[end]).ok()?.clone());
        }
        let exact = |value: &Value| {
            if let Value::Exact(exact) = value { Some(exact.clone()) } else { value.middle(bits)?.to_rational() }
        };
        let (share, scale) = (coordinate.to_rational()?, self.span().scale(coordinate).to_rational()?);
        let (value, scale) = match ends.each_ref().map(|end| end.as_ref().and_then(exact)) {
            [Some(lower), Some(upper)] => {
                let width = upper - &lower;
                (lower + share * &width, scale * width)
            }
            [Some(lower), None] => (lower + share, scale),
            [None, Some(upper)] => (upper - share, scale),
            [None, None] => (share, scale),
        };
        // Twice the tolerance must still be certain to lie inside.
        let is_inside = |end: usize, shift: Rational| {
            let gap = |bound: &Value| Value::Exact(shift + &value).binary(Binary::Sub, bound, bits).sign();
            ends[end].as_ref().is_none_or(|bound| gap(bound) == Some([Greater, Less][end]))
        };
        let tolerance = scale >> kept;
        let exponent = |number: &Rational| Value::Exact(number.clone()).exponent().unwrap_or_default();
        let is_short = value == 0 || exponent(&value) - exponent(&tolerance) < i64::from(bits);
        (is_short && tolerance >= 0 && is_inside(0, -tolerance.clone() * 2) && is_inside(1, tolerance.clone() * 2))
            .then_some([value, tolerance])
    }
}

impl Region {
    pub(crate) fn chart(&self) -> Chart {
        let mut chart = Chart { variables: HashMap::new(), is_inside: Condition::always(), never_zero: Vec::new() };
        for (number, variable) in self.0.iter().enumerate() {
            let (coordinate, ends) = (Expr::variable(number), variable.ends(|index| chart.variables[&index]));
            let value = variable.at(coordinate, ends);
            for end in (0..2).filter(|&end| variable.finite_ends()[end]) {
                chart.never_zero.extend([coordinate, value - ends[end], ends[end] - value]);
            }
            if variable.span() == Span::Unit {
                chart.is_inside = chart.is_inside & ends[0].less_than(ends[1]);
                chart.never_zero.push(ends[1] - ends[0]);
            }
            chart.variables.insert(variable.index, value);
        }
        chart
    }

    /// The simplest point near these coordinates. The variable of the number `blurred` stays a narrow interval.
    pub(crate) fn point(&self, coordinates: &[Float], rounding: Rounding, blurred: Option<usize>) -> Option<Point> {
        let count = self.0.iter().map(|variable| variable.index).fold(VANISHING, usize::max) + 1;
        let mut values = vec![Value::Unknown; count];
        for (number, (variable, coordinate)) in self.0.iter().zip(coordinates).enumerate() {
            let [value, tolerance] = variable.locate(coordinate, &values, rounding)?;
            values[variable.index] = if blurred == Some(number) {
                let ends = [value.clone() - &tolerance, value + tolerance];
                Value::Interval(ends.map(|end| Float::with_val(BITS + rounding.0, end)))
            } else {
                Value::Exact(simple_number(&value, &tolerance))
            };
        }
        Some(Point(values))
    }

    /// Coordinates of ordinary size, or, if `is_wild`, many of them near an end or far out. Each is a short decimal.
    pub(crate) fn draw(&self, is_wild: bool, bits: u32, rng: &mut Stream) -> Vec<Float> {
        let coordinate = |variable: &Variable| {
            let decades: i32 = if is_wild && rng.random_bool(0.6) { 1 << rng.random_range(0..4) } else { 0 };
            let digits =
                Float::with_val(BITS + bits, rng.random_range(150u32..if is_wild { 999 } else { 500 })) / 1000u32;
            let power = |exponent: i32| Rational::from(10).pow(exponent);
            let (is_flipped, size) = (rng.random::<bool>(), if rng.random() { decades } else { -decades });
            match variable.span() {
                Span::Unit if is_flipped => 1 - digits * power(-decades),
                Span::Unit => digits * power(-decades),
                Span::Whole if is_flipped => -digits * power(size + 1),
                Span::Whole => digits * power(size + 1),
                Span::Positive => digits * power(if is_wild { size + 1 } else { 2 }),
            }
        };
        self.0.iter().map(coordinate).collect()
    }

    /// Up to so many points, the ordinary ones first. They are the same in every run.
    pub(crate) fn witnesses(&self, count: usize) -> impl Iterator<Item = Point> {
        self.points(count, |number| number >= 3 && number % 2 == 1)
    }

    pub(crate) fn points(&self, count: usize, is_wild: fn(usize) -> bool) -> impl Iterator<Item = Point> {
        let mut rng = stream(0, "witnesses", 0);
        let points =
            (0..20 * count).filter_map(move |k| self.point(&self.draw(is_wild(k), 0, &mut rng), Rounding(20), None));
        points.take(if self.0.is_empty() { 1 } else { count })
    }

    /// Each variable's name and exact value.
    pub(crate) fn describe(&self, point: &Point) -> Vec<(String, String)> {
        let text =
            |value: &Value| if let Value::Exact(number) = value { exact_text(number) } else { rounded_text(value) };
        self.0.iter().map(|variable| (variable.name.clone(), text(&point.0[variable.index]))).collect()
    }
}

/// A short fraction within the tolerance if there is one, as at an exact tie, and else the shortest decimal.
fn simple_number(value: &Rational, tolerance: &Rational) -> Rational {
    const SHORT_FRACTION_BITS: i64 = 16;
    let Some(exponent) = Value::Exact(tolerance.clone()).exponent() else { return value.clone() };
    if *value.as_abs() <= *tolerance {
        return Rational::new();
    }
    // The convergents of the continued fraction, while they are far simpler than chance would allow.
    let (mut rest, mut numerators, mut denominators) =
        (value.clone(), [0, 1].map(Integer::from), [1, 0].map(Integer::from));
    while 2 * i64::from(denominators[1].significant_bits()) + SHORT_FRACTION_BITS < -exponent
        && denominators[1].significant_bits() < BITS
    {
        let (fraction, whole) = rest.fract_floor(Integer::new());
        for pair in [&mut numerators, &mut denominators] {
            pair[0] += Integer::from(&whole * &pair[1]);
            pair.swap(0, 1);
        }
        let convergent = Rational::from((numerators[1].clone(), denominators[1].clone()));
        let is_short = 2 * i64::from(denominators[1].significant_bits()) + SHORT_FRACTION_BITS < -exponent;
        if fraction == 0 || (convergent.clone() - value).abs() <= *tolerance {
            if is_short {
                return convergent;
            }
            break;
        }
        rest = fraction.recip();
    }
    let decimal = |last_digit: i64| {
        let unit = Rational::from(10).pow(i32::try_from(last_digit).unwrap_or_default());
        (value.clone() / &unit).round() * unit
    };
    let last_digit = (exponent * DECIMAL_DIGITS_A_BIT.0).div_euclid(DECIMAL_DIGITS_A_BIT.1);
    let mut decimals = (last_digit - 2..=last_digit + 1).rev().map(decimal);
    decimals.find(|decimal| (decimal.clone() - value).abs() <= *tolerance).unwrap_or_else(|| value.clone())
}

/// As a decimal if it is one, and else as a fraction.
fn exact_text(number: &Rational) -> String {
    const MOST_ZEROS: usize = 6;
    let mut denominator = number.denom().clone();
    let places = [2, 5].map(|prime| denominator.remove_factor_mut(&prime.into())).into_iter().max().unwrap_or_default();
    if denominator != 1 {
        return number.to_string();
    }
    let (sign, places) = (if *number < 0 { "-" } else { "" }, places as usize);
    let digits = (number.clone().abs() * Integer::from(10).pow(u32::try_from(places).unwrap_or_default())).to_string();
    let significant = digits.trim_end_matches('0');
    if *number != 0 && (places > digits.len() + MOST_ZEROS || digits.len() > significant.len() + MOST_ZEROS) {
        let (first, others) = significant.split_at(1);
        let point = if others.is_empty() { "" } else { "." };
        return format!("{sign}{first}{point}{others}e{}", digits.len().cast_signed() - 1 - places.cast_signed());
    }
    let padded = ["0".repeat((places + 1).saturating_sub(digits.len())), digits].concat();
    let (whole, fraction) = padded.split_at(padded.len() - places);
    format!("{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" })
}

/// To eight digits.
pub(crate) fn rounded_text(value: &Value) -> String {
    let Some(middle) = value.middle(f64::MANTISSA_DIGITS).filter(|_| value.sign().is_some()) else { return "0".into() };
    let text = format!("{middle:.8e}");
    match text.parse::<f64>() {
        Ok(rounded) if rounded.is_normal() || middle.is_zero() => {
            format!("{rounded:?}").trim_end_matches(".0").to_owned()
        }
        _ => text,
    }
}
