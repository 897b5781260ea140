//! The scalar trait that every physics formula is written against, and its `f64` form.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// A real number: `f64`, SIMD lanes, a double-double or a recorded expression.
///
/// An `f64` operand counts as exact, so write `T::ratio(4, 3)`, never `4.0 / 3.0`. Lanes may disagree on a
/// comparison, so formulas choose with [`Real::select`], which evaluates both sides.
pub(crate) trait Real:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// The outcome of a comparison.
    type Mask: Copy + BitAnd<Output = Self::Mask> + BitOr<Output = Self::Mask> + Not<Output = Self::Mask>;

    const ZERO: Self;
    const ONE: Self;
    const PI: Self;

    fn from_f64(value: f64) -> Self;
    fn sqrt(self) -> Self;
    fn ln(self) -> Self;
    fn exp(self) -> Self;
    /// False if either side is not a number.
    fn less_than(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;

    #[inline(always)]
    fn ratio(numerator: i32, denominator: i32) -> Self {
        Self::from_f64(numerator.into()) / f64::from(denominator)
    }

    /// `self * factor + term`. In `f64` and on lanes it is rounded once, which gives the same bits on every processor.
    ///
    /// Use it only inside `lanes::vectorized`: elsewhere it is a call to the system's library.
    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::select(self.less_than(Self::ZERO), -self, self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::select(other.less_than(self), other, self)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(self.less_than(other), other, self)
    }

    /// Zero where the mask is false, even if `self` is not a number there.
    #[inline(always)]
    fn only_if(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, Self::ZERO)
    }

    /// A whole power, by repeated squaring.
    #[inline(always)]
    fn pow(self, exponent: u32) -> Self {
        let Some(leading_bit) = exponent.checked_ilog2() else {
            return Self::ONE;
        };
        let mut power = self;
        for bit in (0..leading_bit).rev() {
            power = power.square();
            if exponent >> bit & 1 == 1 {
                power = power * self;
            }
        }
        power
    }
}

impl Real for f64 {
    type Mask = bool;

    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const PI: Self = std::f64::consts::PI;

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn ln(self) -> Self {
        f64::ln(self)
    }

    #[inline(always)]
    fn exp(self) -> Self {
        f64::exp(self)
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn select(mask: bool, if_true: Self, if_false: Self) -> Self {
        if mask { if_true } else { if_false }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_powers_equal_repeated_products() {
        for exponent in 0..12 {
            let product = (0..exponent).fold(1.0, |product, _| product * 3.0);
            assert_eq!(Real::pow(3.0, exponent).to_bits(), f64::to_bits(product));
        }
    }
}
