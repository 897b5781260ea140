//! Complex numbers are those of `num-complex`. This adds what the amplitudes need of them.

pub(crate) use num_complex::Complex;
use num_traits::Num;

use super::Real;

/// A number type that can be the real or imaginary part of a [`Complex`].
pub(crate) trait Component: Real + Num {}

impl<T: Real + Num> Component for T {}

pub(crate) trait ComplexExt<T> {
    fn real(re: T) -> Self;
    fn times_i(self) -> Self;
    /// The product in four operations instead of six: see [`Real::fused`].
    fn times(self, other: Self) -> Self;
    /// A product with this takes one real division, where `/` and `inv` take two.
    fn inverse(self) -> Self;
}

impl<T: Component> ComplexExt<T> for Complex<T> {
    #[inline(always)]
    fn real(re: T) -> Self {
        Self::new(re, T::ZERO)
    }

    #[inline(always)]
    fn times_i(self) -> Self {
        Self::new(-self.im, self.re)
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self::new(self.re.fused(other.re, -(self.im * other.im)), self.re.fused(other.im, self.im * other.re))
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        self.conj() * (T::ONE / self.norm_sqr())
    }
}
