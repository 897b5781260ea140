//! C0, by its number of collinear legs. The divergent ones are triangles 1 to 3 of Ellis and Zanderighi.

use num_traits::{One, Zero};

use super::half_line::divided_difference;
use super::{Laurent, Loop, Mass, finite};
use crate::numeric::special::{Floating, Lifted};
use crate::numeric::{Complex, ComplexExt};

pub(super) fn triangle<T: Floating>(propagators: &Loop<T, 3>) -> Laurent<T> {
    match propagators.collinear_legs {
        _ if propagators.masses[0] == Mass::Top => Laurent::not_a_number(),
        [0, 0, 0] => Laurent::finite(-finite::integral(propagators)),
        [1, 1, 0] => collinear([0, 1].map(|i| propagators.cayley(i, 2)), propagators.last_mass2()),
        [2, 1, 1] => soft(propagators.cayley(1, 2)),
        _ => Laurent::ZERO,
    }
}

/// The mean of (1/eps + ln m^2 - 2 ln Y)/Y + ln(Y/m^2)/(Y - m^2) over Y between the two ends, or of (1/eps - ln Y)/Y
/// without a mass.
fn collinear<T: Floating>(ends: [Lifted<T>; 2], mass2: Option<Lifted<T>>) -> Laurent<T> {
    let primitive = |y: Lifted<T>| match mass2 {
        Some(mass2) => y.ln * (mass2.ln - y.ln) - (y / mass2).dilogarithm(),
        None => y.ln * y.ln * T::from_f64(-0.5),
    };
    let integrand = |y: Lifted<T>| match mass2 {
        Some(mass2) => {
            (mass2.ln - y.ln - y.ln) * y.value.inverse() - (y / mass2).ln_over_one_minus() * mass2.value.inverse()
        }
        None => -y.ln * y.value.inverse(),
    };
    Laurent {
        finite: divided_difference(primitive, integrand, ends, std::iter::empty()),
        single_pole: -(ends[0] / ends[1]).ln_over_one_minus() * ends[1].value.inverse(),
        double_pole: Complex::zero(),
    }
}

/// -Y^(-1 - eps)/eps^2.
fn soft<T: Floating>(y: Lifted<T>) -> Laurent<T> {
    Laurent { finite: y.ln * y.ln * T::from_f64(0.5), single_pole: -y.ln, double_pole: Complex::one() }
        * -y.value.inverse()
}
