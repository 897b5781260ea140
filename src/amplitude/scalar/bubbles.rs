//! B0 = 1/eps - Int_0^1 ln(F/mu^2), with the Feynman denominator F of two propagators.

use num_traits::One;

use super::edge::top_pair_shift;
use super::{Laurent, Mass, ScalarIntegrals};
use crate::numeric::special::Floating;
use crate::numeric::{Complex, ComplexExt};

/// 1/eps + finite.
pub(super) fn ultraviolet<T: Floating>(finite: Complex<T>) -> Laurent<T> {
    Laurent { single_pole: Complex::one(), ..Laurent::finite(finite) }
}

pub(super) fn bubble<T: Floating>(integrals: &ScalarIntegrals<T>, invariant: T, masses: [Mass; 2]) -> Laurent<T> {
    let top = integrals.top;
    let logarithms = match masses {
        [Mass::Zero, Mass::Zero] if invariant.is_exactly_zero() => return Laurent::ZERO,
        [Mass::Zero, Mass::Zero] => -integrals.cayley(invariant, masses).ln,
        [Mass::Top, Mass::Top] => {
            let r = top_pair_shift(integrals, invariant);
            (Complex::<T>::one() + r.value) * r.ln_over_one_minus() - top.ln
        }
        _ => {
            let z = integrals.cayley(invariant, masses) / top;
            z.value * z.ln_over_one_minus() - top.ln
        }
    };
    ultraviolet(logarithms + Complex::real(T::from_f64(2.0)))
}
