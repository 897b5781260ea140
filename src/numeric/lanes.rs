//! Eight `f64` at once, on the vector instructions that the processor turns out to have.
//!
//! The lanes are a plain array, and [`vectorized`] compiles the code that uses them once for each instruction set.
//! The compiler fuses and reorders no operation, so every processor gives the same bits.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Rem, Sub};
use std::sync::LazyLock;

use num_traits::{Num, One, Zero};

use super::Real;

/// One AVX-512 register, or two of AVX2, which hide each other's latency.
pub(crate) const LANES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

/// All bits set in the lanes where a comparison holds.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct LaneMask([u64; LANES]);

/// The vector instructions beyond the baseline that are used.
#[derive(Clone, Copy)]
enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    Baseline,
}

/// The best that the processor has, unless the variable `RESOMATCH_SIMD` is `avx2` or `baseline`.
static INSTRUCTION_SET: LazyLock<InstructionSet> = LazyLock::new(|| {
    #[cfg(target_arch = "x86_64")]
    {
        let (level, most) = (fearless_simd::Level::new(), std::env::var("RESOMATCH_SIMD").unwrap_or_default());
        let avx2 = level.as_avx2().filter(|_| most != "baseline");
        let avx512 = avx2.and(level.as_avx512()).filter(|_| most != "avx2");
        if let Some(best) = avx512.map(InstructionSet::Avx512).or(avx2.map(InstructionSet::Avx2)) {
            return best;
        }
    }
    InstructionSet::Baseline
});

/// Runs `kernel` with the best vector instructions of this processor.
///
/// Mark the closure, and all that it calls, `#[inline(always)]`: what is not inlined gets the baseline instructions.
#[inline(always)]
pub(crate) fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    match *INSTRUCTION_SET {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(simd) => fearless_simd::Simd::vectorize(simd, kernel),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2(simd) => fearless_simd::Simd::vectorize(simd, kernel),
        InstructionSet::Baseline => kernel(),
    }
}

/// The instruction set that [`vectorized`] uses on this machine.
pub(crate) fn instruction_set() -> String {
    match *INSTRUCTION_SET {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(_) => "AVX-512",
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2(_) => "AVX2",
        InstructionSet::Baseline => "baseline",
    }
    .into()
}

/// An array with each lane written out. `array::from_fn` is not always unrolled, and the thousands of loops that a kernel
/// would inline take the compiler minutes.
macro_rules! each_lane {
    ($lane:ident => $value:expr) => {
        each_lane!($lane in 0 1 2 3 4 5 6 7 => $value)
    };
    ($lane:ident in $($index:literal)* => $value:expr) => {
        [$({
            let $lane: usize = $index;
            $value
        }),*]
    };
}

impl Lanes {
    #[inline(always)]
    pub(crate) fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        Self(each_lane!(i => value(i)))
    }

    #[inline(always)]
    pub(crate) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self(each_lane!(i => function(self.0[i])))
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        self.0.iter().sum()
    }

    /// Horner's rule; the highest power comes first.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: [f64; N]) -> Self {
        let mut sum = Self::from_f64(coefficients[0]);
        for &coefficient in &coefficients[1..] {
            sum = sum * self + coefficient;
        }
        sum
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each_lane!(i => self.0[i].$method(other.0[i])))
            }
        }

        impl $operator<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(each_lane!(i => self.0[i].$method(other)))
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div, Rem rem);

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(each_lane!(i => -self.0[i]))
    }
}

impl BitAnd for LaneMask {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(each_lane!(i => self.0[i] & other.0[i]))
    }
}

impl BitOr for LaneMask {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(each_lane!(i => self.0[i] | other.0[i]))
    }
}

impl Not for LaneMask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(each_lane!(i => !self.0[i]))
    }
}

const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;
/// 2^52. Adding it leaves a small whole number in the low bits, which spares AVX2 a conversion that it lacks.
const WHOLE_NUMBER_SHIFT: f64 = 4_503_599_627_370_496.0;
/// ln 2 in two parts. The first has 20 bits, so its product with any exponent is exact.
const LN_2_HIGH: f64 = 726_817.0 / 1_048_576.0;
const LN_2_LOW: f64 = 4.749_325_039_031_672_6e-7;

/// 1/21, 1/19, ..., 1/1: the series of artanh(s)/s in s^2, good to 1e-18 for |s| < 0.172.
const ARTANH_SERIES: [f64; 11] = {
    let mut series = [0.0; 11];
    let mut k = 0;
    while k < 11 {
        series[10 - k] = 1.0 / (2 * k + 1) as f64;
        k += 1;
    }
    series
};

/// 1/13!, ..., 1/0!: the series of exp(r), good to 5e-18 for |r| < 0.347.
const EXP_SERIES: [f64; 14] = {
    let mut series = [1.0; 14];
    let mut k = 1;
    while k < 14 {
        series[13 - k] = series[14 - k] / k as f64;
        k += 1;
    }
    series
};

impl Zero for Lanes {
    #[inline(always)]
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl One for Lanes {
    #[inline(always)]
    fn one() -> Self {
        Self::ONE
    }
}

/// With this, lanes can be the parts of a complex number.
impl Num for Lanes {
    type FromStrRadixErr = num_traits::ParseFloatError;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        f64::from_str_radix(text, radix).map(Self::from_f64)
    }
}

impl Real for Lanes {
    type Mask = LaneMask;

    const ZERO: Self = Self([0.0; LANES]);
    const ONE: Self = Self([1.0; LANES]);
    const PI: Self = Self([std::f64::consts::PI; LANES]);

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        Self(each_lane!(i => self.0[i].mul_add(factor.0[i], term.0[i])))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(each_lane!(i => self.0[i].sqrt()))
    }

    /// Subnormal numbers count as zero.
    #[inline(always)]
    fn ln(self) -> Self {
        let bits: [u64; LANES] = each_lane!(i => self.0[i].to_bits());
        let biased = Self(each_lane!(i =>
            f64::from_bits(bits[i] >> MANTISSA_BITS | WHOLE_NUMBER_SHIFT.to_bits())));
        let mantissa = Self(each_lane!(i =>
            f64::from_bits(bits[i] & ((1 << MANTISSA_BITS) - 1) | 1f64.to_bits())));
        let halve = Self::from_f64(std::f64::consts::SQRT_2).less_than(mantissa);
        let exponent = biased - (WHOLE_NUMBER_SHIFT + EXPONENT_BIAS) + Self::ONE.only_if(halve);
        let mantissa = Self::select(halve, mantissa * 0.5, mantissa);
        let s = (mantissa - 1.0) / (mantissa + 1.0);
        let ln = exponent * LN_2_HIGH + (s * 2.0 * s.square().polynomial(ARTANH_SERIES) + exponent * LN_2_LOW);

        let ln = Self::select(self.less_than(Self::from_f64(f64::INFINITY)), ln, self);
        let tiny = self.less_than(Self::from_f64(f64::MIN_POSITIVE));
        let ln = Self::select(tiny, Self::from_f64(f64::NEG_INFINITY), ln);
        Self::select(self.less_than(Self::ZERO), Self::from_f64(f64::NAN), ln)
    }

    /// Zero below -708 and infinite above 709.
    #[inline(always)]
    fn exp(self) -> Self {
        let shift = WHOLE_NUMBER_SHIFT + EXPONENT_BIAS;
        let shifted = self * std::f64::consts::LOG2_E + shift;
        let exponent = shifted - shift;
        let scale = Self(each_lane!(i => f64::from_bits(shifted.0[i].to_bits() << MANTISSA_BITS)));
        let remainder = self - exponent * LN_2_HIGH - exponent * LN_2_LOW;
        let exp = remainder.polynomial(EXP_SERIES) * scale;

        let overflow = Self::from_f64(709.0).less_than(self);
        Self::select(overflow, Self::from_f64(f64::INFINITY), exp).only_if(!self.less_than(Self::from_f64(-708.0)))
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> LaneMask {
        LaneMask(each_lane!(i => if self.0[i] < other.0[i] { u64::MAX } else { 0 }))
    }

    #[inline(always)]
    fn select(mask: LaneMask, if_true: Self, if_false: Self) -> Self {
        Self(each_lane!(i => f64::from_bits(
            mask.0[i] & if_true.0[i].to_bits() | !mask.0[i] & if_false.0[i].to_bits()
        )))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::numeric::random::stream;

    #[test]
    fn logarithm_and_exponential_agree_with_the_system_library() {
        let mut rng = stream(1, "lanes", 0);
        for range in [1e-9, 0.5, 30.0, 700.0] {
            for _ in 0..500 {
                let x = Lanes::from_fn(|_| rng.random_range(-range..range));
                let positive = x.map(f64::exp);
                let (exp, ln) = vectorized(|| (x.exp(), positive.ln()));
                for i in 0..LANES {
                    assert!((exp.0[i] / positive.0[i] - 1.0).abs() < 5e-16);
                    assert!((ln.0[i] / positive.0[i].ln() - 1.0).abs() < 7e-16);
                }
            }
        }
    }

    #[test]
    fn special_arguments_give_what_the_system_library_gives() {
        let (infinity, nan) = (f64::INFINITY, f64::NAN);
        let x = Lanes([0.0, -0.0, -800.0, 1e300, infinity, -infinity, nan, -1e300]);
        assert_eq!(format!("{:?}", x.exp()), format!("{:?}", x.map(f64::exp)));
        assert_eq!(format!("{:?}", x.ln()), format!("{:?}", x.map(f64::ln)));
    }
}
