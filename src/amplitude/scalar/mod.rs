//! The scalar one-loop integrals A0, B0, C0 and D0 of a massless quark line that may turn into a top quark.
//! Conventions are those of Ellis and Zanderighi, arXiv:0712.1851; `docs/scalar-integrals.md` has the derivations.

mod boxes;
mod bubbles;
mod edge;
mod finite;
mod half_line;
#[cfg(test)]
mod tests;
mod triangles;

use std::ops::{Add, Mul, Sub};

use self::half_line::Linear;
use num_traits::{One, Zero};

use crate::numeric::special::{Floating, Lifted, Side};
use crate::numeric::{Complex, ComplexExt};

/// The mass of a propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mass {
    Zero,
    Top,
}

/// double_pole/eps^2 + single_pole/eps + finite, in D = 4 - 2 eps dimensions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Laurent<T> {
    pub(crate) finite: Complex<T>,
    pub(crate) single_pole: Complex<T>,
    pub(crate) double_pole: Complex<T>,
}

impl<T: Floating> Laurent<T> {
    pub(crate) const ZERO: Self = Self::finite(Complex::new(T::ZERO, T::ZERO));

    pub(crate) const fn finite(finite: Complex<T>) -> Self {
        let zero = Complex::new(T::ZERO, T::ZERO);
        Self { finite, single_pole: zero, double_pole: zero }
    }

    /// The value of an integral that no quark line has. It fails every test of stability.
    fn not_a_number() -> Self {
        let nan = Complex::new(T::from_f64(f64::NAN), T::from_f64(f64::NAN));
        Self { finite: nan, single_pole: nan, double_pole: nan }
    }
}

impl<T: Floating> Add for Laurent<T> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            finite: self.finite + other.finite,
            single_pole: self.single_pole + other.single_pole,
            double_pole: self.double_pole + other.double_pole,
        }
    }
}

impl<T: Floating> Sub for Laurent<T> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            finite: self.finite - other.finite,
            single_pole: self.single_pole - other.single_pole,
            double_pole: self.double_pole - other.double_pole,
        }
    }
}

impl<T: Floating> Mul<Complex<T>> for Laurent<T> {
    type Output = Self;
    #[inline]
    fn mul(self, factor: Complex<T>) -> Self {
        Self {
            finite: self.finite * factor,
            single_pole: self.single_pole * factor,
            double_pole: self.double_pole * factor,
        }
    }
}

/// mu^(2 eps)/(i pi^(D/2) r) Int d^Dq 1/(D_0 ... D_(n-1)), with r = Gamma(1 - eps)^2 Gamma(1 + eps)/Gamma(1 - 2 eps)
/// and D_i = (q + p_1 + ... + p_i)^2 - m_i^2 + i0.
///
/// Invariants have either sign, and that of an on-shell leg must be exactly zero. Ultraviolet and infrared poles are
/// not told apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScalarIntegrals<T> {
    top_mass2: Complex<T>,
    inverse_mu2: T,
    /// The squared top mass in units of mu^2, the unit of all that the submodules see.
    top: Lifted<T>,
}

impl<T: Floating> ScalarIntegrals<T> {
    /// `top_mass2` is M^2 - i M Gamma.
    pub(crate) fn new(mu2: T, top_mass2: Complex<T>) -> Self {
        let inverse_mu2 = T::ONE / mu2;
        Self { top_mass2, inverse_mu2, top: Lifted::new(top_mass2 * inverse_mu2, Side::Below) }
    }

    pub(crate) fn a0(&self, mass: Mass) -> Laurent<T> {
        match mass {
            Mass::Zero => Laurent::ZERO,
            Mass::Top => bubbles::ultraviolet(Complex::<T>::one() - self.top.ln) * self.top_mass2,
        }
    }

    /// With no scale at all, the ultraviolet and the infrared pole cancel and the result is zero.
    pub(crate) fn b0(&self, invariant: T, masses: [Mass; 2]) -> Laurent<T> {
        bubbles::bubble(self, invariant, masses)
    }

    /// The invariants are p_1^2, p_2^2, p_3^2.
    ///
    /// Not a number if all three propagators are massive. A leg that touches a top must not be light-like.
    pub(crate) fn c0(&self, [p1, p2, p3]: [T; 3], masses: [Mass; 3]) -> Laurent<T> {
        let o = T::ZERO;
        let invariants = [[o, p1, p3], [p1, o, p2], [p3, p2, o]];
        triangles::triangle(&Loop::sorted(self, invariants, masses)) * Complex::real(self.inverse_mu2)
    }

    /// The invariants are p_1^2, ..., p_4^2, (p_1 + p_2)^2, (p_2 + p_3)^2.
    ///
    /// Not a number if more than two propagators are massive, or if the light-like legs between massless propagators
    /// are more than two or have no propagator in common. On a quark line they are the quarks, beside the gluon.
    pub(crate) fn d0(&self, [p1, p2, p3, p4, s12, s23]: [T; 6], masses: [Mass; 4]) -> Laurent<T> {
        let o = T::ZERO;
        let invariants = [[o, p1, s12, p4], [p1, o, p2, s23], [s12, p2, o, p3], [p4, s23, p3, o]];
        boxes::four_point(&Loop::sorted(self, invariants, masses)) * Complex::real(self.inverse_mu2.square())
    }

    /// Y = m_i^2 + m_j^2 - p^2 - i0, the coefficient of x_i x_j in the Feynman denominator. At most one is a top.
    fn cayley(&self, invariant: T, masses: [Mass; 2]) -> Lifted<T> {
        let mass2 = if masses.contains(&Mass::Top) { self.top_mass2 } else { Complex::zero() };
        Lifted::new((mass2 - Complex::real(invariant)) * self.inverse_mu2, Side::Below)
    }
}

/// `N` propagators, with the invariant that flows between each two. An integral is symmetric in them.
struct Loop<'a, T, const N: usize> {
    integrals: &'a ScalarIntegrals<T>,
    invariants: [[T; N]; N],
    masses: [Mass; N],
    /// For each propagator, the light-like legs that join it to another massless one. Each is a collinear divergence.
    collinear_legs: [usize; N],
}

impl<'a, T: Floating, const N: usize> Loop<'a, T, N> {
    /// Puts the propagators with the most collinear legs first and the massive ones last.
    fn sorted(integrals: &'a ScalarIntegrals<T>, invariants: [[T; N]; N], masses: [Mass; N]) -> Self {
        let is_collinear = |i: usize, j: usize| {
            i != j && [masses[i], masses[j]] == [Mass::Zero; 2] && invariants[i][j].is_exactly_zero()
        };
        let collinear_legs: [usize; N] = std::array::from_fn(|i| (0..N).filter(|&j| is_collinear(i, j)).count());
        let mut order: [usize; N] = std::array::from_fn(|i| i);
        order.sort_by_key(|&i| (masses[i] == Mass::Top, N - collinear_legs[i]));
        Self {
            integrals,
            invariants: order.map(|i| order.map(|j| invariants[i][j])),
            masses: order.map(|i| masses[i]),
            collinear_legs: order.map(|i| collinear_legs[i]),
        }
    }

    fn cayley(&self, i: usize, j: usize) -> Lifted<T> {
        self.integrals.cayley(self.invariants[i][j], [self.masses[i], self.masses[j]])
    }

    /// The coefficient of a massless propagator's Feynman parameter, when those of the last two are x and 1.
    fn coupling_to_last_edge(&self, i: usize) -> Linear<T> {
        Linear { slope: self.cayley(i, N - 2), intercept: self.cayley(i, N - 1) }
    }

    /// The squared mass of the last propagator, which is massive if any is.
    fn last_mass2(&self) -> Option<Lifted<T>> {
        (self.masses[N - 1] == Mass::Top).then_some(self.integrals.top)
    }
}
