//! Intervals of `f64`, rounded outwards unless the result is exact.

use std::ops::{Add, Mul, Neg, Sub};

/// The system's elementary functions are right to a unit in the last place; this allows four.
const FUNCTION_ERROR: f64 = 4.0 * f64::EPSILON;
/// Below this, the rounding error of a product may itself be rounded.
const TINY: f64 = 1e-280;

/// The ends may be infinite; the numbers between them are not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// Rounds down, given the true result less the rounded one. That is not a number if it is not known.
fn down(rounded: f64, error: f64) -> f64 {
    if error >= 0.0 && rounded < f64::INFINITY { rounded } else { rounded.next_down() }
}

fn sum_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let part = sum - a;
    down(sum, (a - (sum - part)) + (b - part))
}

fn product_down(a: f64, b: f64) -> f64 {
    let product = a * b;
    if a == 0.0 || b == 0.0 {
        0.0
    } else if product.abs() < TINY {
        if (a > 0.0) == (b > 0.0) { product.next_down().max(0.0) } else { product.next_down() }
    } else {
        down(product, a.mul_add(b, -product))
    }
}

impl Interval {
    pub(crate) const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub(super) const ZERO: Self = Self::point(0.0);
    pub(super) const ONE: Self = Self::point(1.0);

    pub(crate) const fn point(x: f64) -> Self {
        Self { low: x, high: x }
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }

    pub(super) fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }

    pub(super) fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub(super) fn intersection(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub(super) fn not_negative(self) -> Self {
        Self { low: self.low.max(0.0), high: self.high.max(0.0) }
    }

    pub(super) fn square(self) -> Self {
        let modulus = Self { low: self.low.max(-self.high).max(0.0), high: self.magnitude() };
        modulus * modulus
    }

    /// Of the numbers in it other than zero.
    pub(super) fn reciprocal(self) -> Self {
        let reciprocal_down =
            |x: f64| if x.is_infinite() { 0.0 } else { down(x.recip(), (-x.recip()).mul_add(x, 1.0) * x.signum()) };
        if self.low >= 0.0 && self.high > 0.0 {
            Self { low: reciprocal_down(self.high), high: -reciprocal_down(-self.low.abs()) }
        } else if self.high <= 0.0 && self.low < 0.0 {
            -(-self).reciprocal()
        } else {
            Self::ALL
        }
    }

    /// For a rising function, whose value is exact at the argument `exact_at`.
    pub(super) fn rising(self, function: fn(f64) -> f64, exact_at: f64) -> Self {
        let pivot = function(exact_at);
        let end = |x: f64, direction: f64| {
            let y = function(x).clamp(f64::MIN, f64::MAX);
            let widened = y + direction * (y.abs() * FUNCTION_ERROR + f64::MIN_POSITIVE);
            if direction * (x - exact_at) > 0.0 {
                widened
            } else {
                direction * (direction * widened).min(direction * pivot)
            }
        };
        Self { low: end(self.low, -1.0), high: end(self.high, 1.0) }
    }

    /// For sine and cosine, whose slope is at most 1.
    pub(super) fn wave(self, function: fn(f64) -> f64) -> Self {
        let whole = Self { low: -1.0, high: 1.0 };
        if self.width() >= 2.0 {
            return whole;
        }
        let middle = Self::point(self.low.midpoint(self.high));
        let radius = (self - middle).magnitude() + FUNCTION_ERROR;
        (Self::point(function(middle.low)) + Self { low: -radius, high: radius }).intersection(whole)
    }
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { low: sum_down(self.low, other.low), high: -sum_down(-self.high, -other.high) }
    }
}

impl Sub for Interval {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let least = |a: Self, b: Self| match (a.low >= 0.0, a.high <= 0.0, b.low >= 0.0, b.high <= 0.0) {
            (true, _, true, _) => product_down(a.low, b.low),
            (_, true, _, true) => product_down(a.high, b.high),
            (true, ..) | (.., true) => product_down(a.high, b.low),
            (_, true, ..) | (_, _, true, _) => product_down(a.low, b.high),
            _ => product_down(a.low, b.high).min(product_down(a.high, b.low)),
        };
        Self { low: least(self, other), high: -least(-self, other) }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rug::Float;

    use super::*;
    use crate::numeric::random::stream;

    #[test]
    fn every_operation_encloses_mpfrs_result_at_each_end() {
        let mut rng = stream(1, "intervals", 0);
        let mut draw = || {
            let [a, b] = [0, 1].map(|_| match rng.random_range(0..4) {
                0 => f64::from(rng.random_range(-2..3)),
                1 => rng.random_range(-3.0..3.0),
                _ => rng.random_range(-1.0..1.0) * 10f64.powi(rng.random_range(-320..308)),
            });
            Interval::point(a).hull(Interval::point(b))
        };
        for _ in 0..3000 {
            let (a, b) = (draw(), draw());
            for [x, y] in [[a.low, b.low], [a.low, b.high], [a.high, b.low], [a.high, b.high]] {
                let (exact, rough) = (|| Float::with_val(2200, x), || Float::with_val(100, x));
                for (name, interval, truth) in [
                    ("sum", a + b, exact() + y),
                    ("product", a * b, exact() * y),
                    ("square", a.square(), exact().square()),
                    ("reciprocal", a.reciprocal(), exact().recip()),
                    ("ln", a.not_negative().rising(f64::ln, 1.0), rough().ln()),
                    ("exp", a.rising(f64::exp, 0.0), rough().exp()),
                    ("sin", a.wave(f64::sin), rough().sin()),
                ] {
                    assert!(
                        !truth.is_finite() || (interval.low <= truth && truth <= interval.high),
                        "{name}: {a:?} {b:?}"
                    );
                }
            }
        }
    }
}
