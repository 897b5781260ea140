//! The one formula for all triangles and boxes without an infrared divergence.

use xprec::Df64;

use super::edge::{Edge, aligned_root};
use super::half_line::Linear;
use super::{Loop, ScalarIntegrals};
use crate::numeric::special::{ComplexFunctions, Floating, Lifted, Side};
use crate::numeric::{Complex, ComplexExt};

/// The dilogarithms are of order one to a hundred. If their sum is below this, `f64` may keep fewer than 11 digits.
///
/// That happens near a zero of the discriminant, and when all invariants are far below the squared top mass.
const SMALLEST_SUM: f64 = 0.01;

/// D0, or -C0. In `f64`, a point where the terms cancel is redone in double-double.
pub(super) fn integral<T: Floating, const N: usize>(propagators: &Loop<T, N>) -> Complex<T> {
    let (value, root) = integral_and_root(propagators);
    if T::EPSILON <= <Df64 as Floating>::EPSILON || (value * root).norm_sqr().to_f64() > SMALLEST_SUM * SMALLEST_SUM {
        return value;
    }
    let Loop { integrals, invariants, masses, collinear_legs } = *propagators;
    let mu2 = Df64::new(1.0) / integrals.inverse_mu2.to_f64();
    let integrals = &ScalarIntegrals::new(mu2, integrals.top_mass2.through_f64());
    let invariants = invariants.map(|row| row.map(|invariant| Df64::new(invariant.to_f64())));
    integral_and_root(&Loop { integrals, invariants, masses, collinear_legs }).0.through_f64()
}

/// The integral of 1/(a u v + b(x) u + c(x) v + Q(x))^2 over u, v, x > 0, and the root of a Q - b c's discriminant.
///
/// Those over u and v leave (ln a + ln Q - ln b - ln c)/(a Q - b c), with principal logarithms, because all four lie in
/// the lower half-plane. In a triangle, the factor 1/(sum of the Feynman parameters) acts as the propagator of u.
fn integral_and_root<T: Floating, const N: usize>(propagators: &Loop<T, N>) -> (Complex<T>, Complex<T>) {
    let (a, b) = match N {
        3 => (Lifted::ONE, Linear::ONE_PLUS_X),
        _ => (propagators.cayley(0, 1), propagators.coupling_to_last_edge(1)),
    };
    let (c, edge) = (propagators.coupling_to_last_edge(0), Edge::last(propagators));
    let [q2, q1, q0] = edge.coefficients.map(|q| a.value * q);
    let quadratic = q2 - b.slope.value * c.slope.value;
    let linear = q1 - b.slope.value * c.intercept.value - b.intercept.value * c.slope.value;
    let constant = q0 - b.intercept.value * c.intercept.value;
    let root = aligned_root(linear * linear - quadratic * constant * T::from_f64(4.0), linear);
    let larger = (linear + root) * T::from_f64(0.5);
    let poles = [(larger * quadratic.inverse(), -root), (constant * larger.inverse(), root)]
        .map(|(w, slope)| Lifted::new(w, side_of_pole(-w.re, slope.re, b, c)));
    (edge.ln.plus_constant(a.ln).plus(-1.0, b).plus(-1.0, c).integral_over(poles) * quadratic.inverse(), root)
}

/// The side of w = -x for a real root x of a Q - b c, where that polynomial has this slope.
///
/// The numerator vanishes at the root, and either side will do, unless b and c have one sign and a and Q the other.
/// Then the -i0 of all four gives the polynomial an imaginary part with the sign of b and c. That sign is read from the
/// one further from its own root. The pole then shares the nearer branch point's side and does not pinch the path.
fn side_of_pole<T: Floating>(x: T, slope: T, b: Linear<T>, c: Linear<T>) -> Side {
    let [b, c] = [b, c].map(|polynomial| {
        let terms = [polynomial.slope.value.re * x, polynomial.intercept.value.re].map(T::to_f64);
        (terms[0] + terms[1]) / (terms[0].abs() + terms[1].abs())
    });
    if (b + c) * slope.to_f64() > 0.0 { Side::Above } else { Side::Below }
}
