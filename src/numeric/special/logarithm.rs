//! The complex square root and logarithm, and numbers that remember their sheet of the logarithm.

use std::ops::{Div, Mul};

use num_traits::{One, Zero};

use super::Floating;
use crate::numeric::{Complex, ComplexExt};

/// The sign of the infinitesimal imaginary part of a number that lies exactly on the negative real axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Above,
    Below,
}

/// Functions of a complex number of one floating-point type. Those of `num-complex` take a cut's side from a zero's sign.
pub(crate) trait ComplexFunctions {
    /// The square root with a real part that is not negative. That of a positive number is exactly real.
    fn square_root(self, side: Side) -> Self;
    /// The principal logarithm. Its error is absolute: near one, see [`Self::ln_1p`].
    fn logarithm(self, side: Side) -> Self;
    /// ln(1 + z) with full relative precision, for |z| up to about a half.
    fn ln_1p(self) -> Self;
    /// The number in another type, with the digits of an `f64`.
    fn through_f64<U: Floating>(self) -> Complex<U>;
}

/// Whether a number lies in the lower half-plane, or on the real axis and is taken from below.
#[inline]
fn is_below<T: Floating>(z: Complex<T>, side: Side) -> bool {
    if z.im.is_exactly_zero() { side == Side::Below } else { z.im < T::ZERO }
}

impl<T: Floating> ComplexFunctions for Complex<T> {
    #[inline]
    fn square_root(self, side: Side) -> Self {
        let larger = ((self.norm_sqr().sqrt() + self.re.abs()) * 0.5).sqrt();
        if larger.is_exactly_zero() {
            return Self::zero();
        }
        let smaller = self.im.abs() / (larger * 2.0);
        let root = if self.re < T::ZERO { Self::new(smaller, larger) } else { Self::new(larger, smaller) };
        if is_below(self, side) { root.conj() } else { root }
    }

    #[inline]
    fn logarithm(self, side: Side) -> Self {
        if !self.im.is_exactly_zero() {
            return Self::new(self.norm_sqr().ln() * 0.5, self.im.atan2(self.re));
        }
        let logarithm = Self::new(self.re.abs().ln(), T::PI.only_if(self.re < T::ZERO));
        if is_below(self, side) { logarithm.conj() } else { logarithm }
    }

    #[inline]
    fn ln_1p(self) -> Self {
        Self::new((self.re * 2.0 + self.norm_sqr()).ln_1p() * 0.5, self.im.atan2(self.re + 1.0))
    }

    fn through_f64<U: Floating>(self) -> Complex<U> {
        Complex::new(U::from_f64(self.re.to_f64()), U::from_f64(self.im.to_f64()))
    }
}

/// A complex number together with a logarithm of it: a point on the logarithm's Riemann surface.
///
/// Products and quotients add and subtract the logarithms. So they keep the side of the cut that each factor had, and
/// need none of the eta functions of 't Hooft and Veltman.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lifted<T> {
    pub(crate) value: Complex<T>,
    pub(crate) ln: Complex<T>,
}

impl<T: Floating> Lifted<T> {
    pub(crate) const ONE: Self = Self { value: Complex::new(T::ONE, T::ZERO), ln: Complex::new(T::ZERO, T::ZERO) };

    /// The point on the principal sheet.
    #[inline]
    pub(crate) fn new(value: Complex<T>, side: Side) -> Self {
        Self { value, ln: value.logarithm(side) }
    }

    /// The point (1 + `change`) times this one, on the same sheet, for a small change.
    pub(crate) fn changed_by(self, change: Complex<T>) -> Self {
        Self { value: self.value + self.value * change, ln: self.ln + change.ln_1p() }
    }

    #[inline]
    pub(crate) fn inverse(self) -> Self {
        Self { value: self.value.inverse(), ln: -self.ln }
    }

    /// ln(z)/(1 - z), which on the principal sheet is regular at z = 1. It is the derivative of [`Self::dilogarithm`].
    pub(crate) fn ln_over_one_minus(self) -> Complex<T> {
        /// Beyond this |ln z|^2, the rounding of the stored logarithm is magnified by less than three.
        const NEAR_ONE: f64 = 0.16;
        let one_minus = Complex::<T>::one() - self.value;
        if self.ln.norm_sqr().to_f64() > NEAR_ONE {
            self.ln * one_minus.inverse()
        } else if one_minus.norm_sqr().to_f64() < T::EPSILON * T::EPSILON {
            -Complex::one()
        } else {
            (-one_minus).ln_1p() * one_minus.inverse()
        }
    }
}

impl<T: Floating> Mul for Lifted<T> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { value: self.value * other.value, ln: self.ln + other.ln }
    }
}

impl<T: Floating> Div for Lifted<T> {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self { value: self.value * other.value.inverse(), ln: self.ln - other.ln }
    }
}
