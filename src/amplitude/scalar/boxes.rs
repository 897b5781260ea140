//! D0, by its number of collinear legs. The divergent ones are boxes 4, 5, 8, 10 and 13 of Ellis and Zanderighi.

use num_traits::{One, Zero};

use super::edge::Edge;
use super::half_line::{Linear, LogSum};
use super::{Laurent, Loop, Mass, finite};
use crate::numeric::special::{Floating, zeta2};
use crate::numeric::{Complex, ComplexExt};

pub(super) fn four_point<T: Floating>(propagators: &Loop<T, 4>) -> Laurent<T> {
    match propagators.collinear_legs {
        [0, 0, 0, 0] if propagators.masses[1] == Mass::Zero => Laurent::finite(finite::integral(propagators)),
        [1, 1, 0, 0] => collinear(propagators),
        [2, 1, 1, 0] => soft(propagators),
        _ => Laurent::not_a_number(),
    }
}

/// The Feynman denominator is b(x) u + c(x) v + Q(x), and the integrals over u and v leave
/// -1/eps Int dx Q^eps (c^(-1 - 2 eps) - b^(-1 - 2 eps))/(b - c).
///
/// At order eps^0 the part without Q is simpler with x integrated first and y = u/v last, which exchanges the roles of
/// the two pairs of propagators.
fn collinear<T: Floating>(propagators: &Loop<T, 4>) -> Laurent<T> {
    let [b, c] = [0, 1].map(|i| propagators.coupling_to_last_edge(i));
    let (b_shift, c_shift) = (b.shift(), c.shift());
    let normalisation = (b.slope.value * c.slope.value).inverse();
    let with_edge = Edge::last(propagators).ln.integral_over([b_shift, c_shift]) * normalisation;

    let slopes = Linear { slope: b.slope, intercept: c.slope };
    let intercepts = Linear { slope: b.intercept, intercept: c.intercept };
    let numerator = LogSum::new(Complex::zero(), 0.0).plus(2.0, Linear::ONE_PLUS_X).plus(-2.0, intercepts);
    let without_edge =
        numerator.integral_over([slopes.shift(), intercepts.shift()]) * (b.slope.value * b.intercept.value).inverse();

    Laurent {
        finite: -with_edge - without_edge,
        single_pole: (b_shift / c_shift).ln_over_one_minus() * c_shift.value.inverse() * normalisation,
        double_pole: Complex::zero(),
    }
}

/// Propagator 0 is the gluon, between the quarks 1 and 2. Box 8 of Ellis and Zanderighi is written as their box 4 and
/// one more dilogarithm, which cancels its pi^2/6 when the mass vanishes.
fn soft<T: Floating>(propagators: &Loop<T, 4>) -> Laurent<T> {
    let [s, t, left, right] = [(1, 2), (0, 3), (1, 3), (2, 3)].map(|(i, j)| propagators.cayley(i, j));
    let ratio = s / (left * right);
    let doubled = s.ln * t.ln - (left / t).dilogarithm() - (right / t).dilogarithm();
    let massless = doubled + doubled + ratio.ln * ratio.ln * T::from_f64(0.5) - left.ln * left.ln - right.ln * right.ln;
    let finite = propagators.last_mass2().map_or(massless, |mass2| massless + (mass2 * ratio).dilogarithm() - zeta2());
    Laurent { finite, single_pole: -(ratio.ln + t.ln + t.ln), double_pole: Complex::one() }
        * (s.value * t.value).inverse()
}
