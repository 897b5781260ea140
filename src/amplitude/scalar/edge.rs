//! The Feynman denominator of two propagators, Q(x) = m_1^2 x^2 + Y x + m_2^2, and its factors.

use num_traits::Zero;

use super::half_line::{Linear, LogSum};
use super::{Loop, Mass, ScalarIntegrals};
use crate::numeric::special::{ComplexFunctions, Floating, Lifted, Side};
use crate::numeric::{Complex, ComplexExt};

pub(super) struct Edge<T> {
    /// Those of x^2, x and 1.
    pub(super) coefficients: [Complex<T>; 3],
    pub(super) ln: LogSum<T>,
}

impl<T: Floating> Edge<T> {
    /// The edge between the last two propagators.
    pub(super) fn last<const N: usize>(propagators: &Loop<T, N>) -> Self {
        let top = propagators.integrals.top;
        if propagators.masses[N - 2] == Mass::Top {
            let invariant = propagators.invariants[N - 2][N - 1];
            let y = top.value + top.value - Complex::real(invariant * propagators.integrals.inverse_mu2);
            let r = top_pair_shift(propagators.integrals, invariant);
            let [first, second] = [r, r.inverse()].map(|intercept| Linear { slope: Lifted::ONE, intercept });
            let ln = LogSum::new(top.ln, 0.0).plus(1.0, first).plus(1.0, second);
            return Self { coefficients: [top.value, y, top.value], ln };
        }
        let y = propagators.cayley(N - 2, N - 1);
        match propagators.last_mass2() {
            Some(mass2) => Self {
                coefficients: [Complex::zero(), y.value, mass2.value],
                ln: LogSum::new(Complex::zero(), 0.0).plus(1.0, Linear { slope: y, intercept: mass2 }),
            },
            None => Self { coefficients: [Complex::zero(), y.value, Complex::zero()], ln: LogSum::new(y.ln, 1.0) },
        }
    }
}

/// The r of Q = m^2 (x + r)(x + 1/r) for two tops, with |r| <= 1: r = (beta - 1)/(beta + 1) + i0, at velocity beta.
pub(super) fn top_pair_shift<T: Floating>(integrals: &ScalarIntegrals<T>, invariant: T) -> Lifted<T> {
    let (s, mass2) = (Complex::real(invariant), integrals.top_mass2);
    let y = mass2 + mass2 - s;
    let root = aligned_root(s * (s - mass2 * T::from_f64(4.0)), y);
    Lifted::new((mass2 + mass2) * (y + root).inverse(), Side::Above)
}

/// The square root of `discriminant` that can be added to `linear` without cancellation.
pub(super) fn aligned_root<T: Floating>(discriminant: Complex<T>, linear: Complex<T>) -> Complex<T> {
    let root = discriminant.square_root(Side::Above);
    if (root * linear.conj()).re < T::ZERO { -root } else { root }
}
