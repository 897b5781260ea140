//! The functions of one argument in MPFR's numbers, with the one that MPFR lacks, and what each costs.

use std::sync::LazyLock;

use rug::float::{Constant, Special};
use rug::ops::Pow;
use rug::{Assign, Float, Integer, Rational};

use super::functions::{alternating, factorial};
use super::node::Unary;

/// Li2, Gamma and its derivatives are too slow beyond this precision.
pub(super) const MAX_SPECIAL_BITS: u32 = 2200;
/// The asymptotic series of the polygamma functions needs this many terms at that precision.
const BERNOULLI_NUMBERS: u32 = 256;
const GUARD_BITS: u32 = 64;

/// B_2, B_4, ..., from the tangent numbers (Brent and Harvey, arXiv:1108.0286).
pub(super) fn bernoulli() -> &'static [Rational] {
    static NUMBERS: LazyLock<Vec<Rational>> = LazyLock::new(|| {
        let mut tangent: Vec<Integer> = (0..BERNOULLI_NUMBERS).map(|k| Integer::factorial(k).into()).collect();
        for k in 1..tangent.len() {
            for j in k..tangent.len() {
                tangent[j] = Integer::from(&tangent[j - 1] * (j - k)) + &tangent[j] * (j - k + 2);
            }
        }
        let number = |(tangent, k): (Integer, u32)| {
            let four = Integer::from(1) << (2 * k);
            Rational::from((tangent * (2 * k) * -alternating(k), (four.clone() - 1) * four))
        };
        tangent.into_iter().zip(1..).map(number).collect()
    });
    &NUMBERS
}

/// Shifts the argument up until the Euler-Maclaurin series reaches the precision. Its error is below its last term.
fn polygamma(order: u8, x: &Float, bits: u32) -> Float {
    let (n, fine) = (u32::from(order), bits + GUARD_BITS);
    if n == 0 {
        return Float::with_val(bits, x.digamma_ref());
    }
    if x.is_nan() || *x < -f64::from(MAX_SPECIAL_BITS) {
        return Float::with_val(bits, Special::Nan);
    }
    let (mut x, mut sum) = (Float::with_val(fine.max(x.prec()), x), Float::new(fine));
    while x < fine / 2 + 4 * n {
        sum += x.clone().pow(n + 1).recip();
        x += 1;
    }
    let mut power = x.clone().pow(n).recip();
    sum += power.clone() / n + power.clone() / &x / 2;
    let square = x.square();
    power /= n;
    for (number, k) in bernoulli().iter().zip(1u32..) {
        power = power * ((n + 2 * k - 2) * (n + 2 * k - 1)) / ((2 * k - 1) * 2 * k) / &square;
        let term = power.clone() * number;
        sum += &term;
        if (term << fine).cmp_abs(&sum).is_none_or(std::cmp::Ordering::is_le) {
            break;
        }
    }
    Float::with_val(bits, sum * factorial(n) * -alternating(n))
}

impl Unary {
    pub(super) fn is_special(self) -> bool {
        matches!(self, Self::Li2 | Self::Gamma | Self::Polygamma(_))
    }

    /// In multiplications, roughly.
    pub(super) fn cost(self) -> u64 {
        match self {
            Self::Neg | Self::Not => 1,
            Self::Sqrt => 3,
            Self::Ln | Self::Exp | Self::Sin | Self::Cos => 40,
            Self::Atan => 100,
            Self::Li2 | Self::Gamma | Self::Polygamma(_) => 600,
        }
    }

    /// Right to the last place of `result`; not a number where there is no real value, or none in reasonable time.
    pub(super) fn assign(self, result: &mut Float, x: &Float) {
        let is_huge = x.get_exp().is_some_and(|exponent| exponent > 0 && exponent.unsigned_abs() > result.prec());
        match self {
            _ if self.is_special() && result.prec() > MAX_SPECIAL_BITS => result.assign(Special::Nan),
            Self::Sin | Self::Cos | Self::Gamma if is_huge => result.assign(Special::Nan),
            Self::Li2 if *x > 1 => result.assign(Special::Nan),
            Self::Li2 if *x == 1 => {
                result.assign(Float::with_val(result.prec() + GUARD_BITS, Constant::Pi).square() / 6);
            }
            Self::Neg => result.assign(-x),
            Self::Not => result.assign(1 - x),
            Self::Sqrt => result.assign(x.sqrt_ref()),
            Self::Ln => result.assign(x.ln_ref()),
            Self::Exp => result.assign(x.exp_ref()),
            Self::Sin => result.assign(x.sin_ref()),
            Self::Cos => result.assign(x.cos_ref()),
            Self::Atan => result.assign(x.atan_ref()),
            Self::Li2 => result.assign(x.li2_ref()),
            Self::Gamma => result.assign(x.gamma_ref()),
            Self::Polygamma(order) => *result = polygamma(order, x, result.prec()),
        }
    }

    pub(super) fn of(self, x: &Float, bits: u32) -> Float {
        let mut result = Float::new(bits);
        self.assign(&mut result, x);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polygamma_at_one_and_at_minus_one_half_is_mpfrs_zeta() {
        for (order, bits) in [(1, 100), (2, 500), (7, 2000)] {
            let n = u32::from(order);
            let zeta = Float::with_val(bits, Float::zeta_u(n + 1));
            let two = Float::with_val(bits, 2).pow(n + 1);
            let at_minus_half = (two.clone() - 1) * &zeta - two * alternating(n);
            for (x, sum) in [(1.0, zeta), (-0.5, at_minus_half)] {
                let ratio: Float =
                    polygamma(order, &Float::with_val(53, x), bits) / (sum * factorial(n) * -alternating(n));
                assert!((ratio - 1u32).abs() << (bits - 5) < 1, "{order} at {x}");
            }
        }
    }
}
