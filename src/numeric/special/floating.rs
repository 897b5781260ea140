//! The number types on which a formula may branch.

use std::fmt::Debug;

use xprec::Df64;

use crate::numeric::Component;

/// One floating-point number: `f64` or [`Df64`].
pub(crate) trait Floating: Component<Mask = bool> + PartialOrd + Debug {
    /// The relative spacing of neighbouring numbers.
    const EPSILON: f64;

    /// The number nearest to `leading + correction`, where the correction is below the last digit of `leading`.
    fn from_parts(leading: f64, correction: f64) -> Self;
    fn to_f64(self) -> f64;
    /// ln(1 + self), with full relative precision near zero.
    fn ln_1p(self) -> Self;
    /// The angle of the point (`x`, `self`).
    fn atan2(self, x: Self) -> Self;

    #[inline]
    fn is_exactly_zero(self) -> bool {
        self == Self::ZERO
    }
}

impl Floating for f64 {
    const EPSILON: f64 = f64::EPSILON;

    #[inline]
    fn from_parts(leading: f64, _: f64) -> Self {
        leading
    }

    #[inline]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline]
    fn ln_1p(self) -> Self {
        f64::ln_1p(self)
    }

    #[inline]
    fn atan2(self, x: Self) -> Self {
        f64::atan2(self, x)
    }
}

impl Floating for Df64 {
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    #[inline]
    fn from_parts(leading: f64, correction: f64) -> Self {
        Df64::new_full(leading, correction)
    }

    #[inline]
    fn to_f64(self) -> f64 {
        self.hi()
    }

    fn ln_1p(self) -> Self {
        num_traits::Float::ln_1p(self)
    }

    fn atan2(self, x: Self) -> Self {
        num_traits::Float::atan2(self, x)
    }
}
