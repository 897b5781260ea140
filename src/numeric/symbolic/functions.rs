//! Functions of recorded expressions beyond those of [`Real`], with their values at simple arguments.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Expr;
use super::node::Unary;
use super::special::bernoulli;
use crate::numeric::Real;

/// Up to this argument Gamma and its derivatives are reduced to their values at 1 and 1/2.
const LARGEST_REDUCED: u32 = 200;

pub(super) fn factorial(n: u32) -> Rational {
    Integer::from(Integer::factorial(n)).into()
}

pub(super) fn alternating(n: u32) -> i32 {
    if n.is_multiple_of(2) { 1 } else { -1 }
}

impl Expr {
    pub(crate) fn sin(self) -> Self {
        self.function(Unary::Sin)
    }

    pub(crate) fn cos(self) -> Self {
        self.function(Unary::Cos)
    }

    pub(crate) fn atan(self) -> Self {
        if self == Self::ONE { Self::PI / 4.0 } else { self.function(Unary::Atan) }
    }

    pub(crate) fn asin(self) -> Self {
        (self / (((Self::ONE - self) * (Self::ONE + self)).sqrt() + 1.0)).atan() * 2.0
    }

    pub(crate) fn acos(self) -> Self {
        let from_nearest_end = |x: Self| ((Self::ONE - x) / (Self::ONE + x)).sqrt().atan() * 2.0;
        Self::select(self.less_than(Self::ZERO), Self::PI - from_nearest_end(-self), from_nearest_end(self))
    }

    pub(crate) fn li2(self) -> Self {
        if self == Self::ONE { Self::zeta(2) } else { self.function(Unary::Li2) }
    }

    /// Twice this, if that is a small positive whole number.
    fn as_halves(self) -> Option<u32> {
        let twice = Some(self.as_number()? * 2u32).filter(Rational::is_integer)?;
        twice.numer().to_u32().filter(|twice| (1..=2 * LARGEST_REDUCED).contains(twice))
    }

    pub(crate) fn gamma(self) -> Self {
        match self.as_halves() {
            Some(twice) if twice.is_multiple_of(2) => Self::number(factorial(twice / 2 - 1)),
            Some(twice) => {
                let product: Rational = (1..twice).step_by(2).map(|odd| Rational::from((odd, 2))).product();
                Self::number(product) * Self::PI.sqrt()
            }
            None => self.function(Unary::Gamma),
        }
    }

    pub(crate) fn polygamma(self, order: u8) -> Self {
        let n = u32::from(order);
        let Some(twice) = self.as_halves().filter(|twice| twice.is_multiple_of(2)) else {
            return self.function(Unary::Polygamma(order));
        };
        let scale = Self::number(factorial(n) * alternating(n));
        let at_one =
            if n % 2 == 1 { -scale * Self::zeta(order + 1) } else { Self::ONE.function(Unary::Polygamma(order)) };
        let harmonic: Rational = (1..twice / 2).map(|k| Rational::from((1, k)).pow(n + 1)).sum();
        at_one + scale * Self::number(harmonic)
    }

    /// Riemann's zeta function at a whole number above 1.
    pub(crate) fn zeta(argument: u8) -> Self {
        let n = u32::from(argument);
        if n % 2 == 1 {
            return -Self::ONE.polygamma(argument - 1) / Self::number(factorial(n - 1));
        }
        let factor = bernoulli()[n as usize / 2 - 1].clone().abs() * Rational::from(2).pow(n - 1) / factorial(n);
        Self::number(factor) * Self::PI.pow(n)
    }
}
