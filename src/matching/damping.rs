//! The damping function G, which hands the shower's counterterm over to the CS dipole below the cut-off (section 2.2.2).

use crate::numeric::Real;

/// How G rises from zero to one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rise {
    /// Eq. (2.29) with this alpha. Around t0/2 neither dipole nor shower is subtracted in full, which makes H events.
    Smooth(f64),
    /// At t0, where the shower begins.
    Step,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Damping<T> {
    /// The exponent 2 alpha of Eq. (2.29), if it needs no logarithm.
    Whole(u32),
    General(T),
    Step,
}

/// G and 1 - G, each with all its digits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Switch<T> {
    pub(crate) on: T,
    pub(crate) off: T,
}

impl<T: Real> Damping<T> {
    #[inline(always)]
    pub(crate) fn new(rise: Rise) -> Self {
        let Rise::Smooth(alpha) = rise else { return Self::Step };
        let exponent = 2.0 * alpha;
        #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "it is compared with its source")]
        let whole = exponent as u32;
        if f64::from(whole).total_cmp(&exponent).is_eq() {
            Self::Whole(whole)
        } else {
            Self::General(T::from_f64(exponent))
        }
    }

    /// Eq. (2.29). The smaller of its two powers is divided by the larger, so that neither can underflow alone.
    #[inline(always)]
    pub(crate) fn at(self, pt2: T, t0: T) -> Switch<T> {
        let rest = (t0 - pt2).max(T::ZERO);
        let rising = pt2.less_than(rest);
        let ratio = T::select(rising, pt2, rest) / T::select(rising, rest, pt2);
        let power = match self {
            Self::Whole(exponent) => ratio.pow(exponent),
            Self::General(exponent) => (ratio.ln() * exponent).exp().only_if(T::ZERO.less_than(ratio)),
            Self::Step => {
                let is_below = !t0.less_than(pt2);
                return Switch { on: T::ONE.only_if(!is_below), off: T::ONE.only_if(is_below) };
            }
        };
        let large = T::ONE / (power + 1.0);
        let small = power * large;
        Switch { on: T::select(rising, small, large), off: T::select(rising, large, small) }
    }
}
