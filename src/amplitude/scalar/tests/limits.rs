//! The points that random momenta never hit: vanishing or equal invariants, and kinds that do not exist.

use num_traits::Zero as _;
use xprec::Df64;

use super::{Integral, SHEET_TOLERANCE, TOP_MASS2, distance, distance_of_f64_from_quadrature, size};
use crate::amplitude::scalar::Mass::{Top, Zero};
use crate::amplitude::scalar::{Laurent, ScalarIntegrals};
use crate::numeric::Complex;

#[test]
fn bubbles_at_zero_momentum_agree_with_the_quadrature() {
    for masses in [[Zero, Top], [Top, Top]] {
        for invariant in [0.0, 1e-30, -1e-9, 1e-3] {
            let integral = Integral::new(&[invariant], &masses);
            assert!(integral.distance_from_quadrature::<Df64>(22.0) < 1e-18, "{integral:?}");
            assert!(integral.error_of_f64() < 1e-14, "{integral:?}");
        }
    }
}

#[test]
fn the_tadpole_is_the_squared_mass_times_a_bubble_at_zero_momentum() {
    let integrals = ScalarIntegrals::new(1e4, TOP_MASS2);
    assert!(distance(integrals.a0(Top), integrals.b0(0.0, [Zero, Top]) * TOP_MASS2) < 1e-15);
}

#[test]
fn integrals_without_a_scale_vanish() {
    let integrals = ScalarIntegrals::new(1e4, TOP_MASS2);
    for series in [integrals.a0(Zero), integrals.b0(0.0, [Zero; 2]), integrals.c0([0.0; 3], [Zero; 3])] {
        assert_eq!([series.finite, series.single_pole, series.double_pole], [Complex::zero(); 3]);
    }
}

/// Integrals whose closed form is 0/0 at `step` = 0.
fn nearly_degenerate(step: f64) -> [Integral; 6] {
    let near = |invariant: f64| invariant * (1.0 + step);
    [
        Integral::new(&[0.0, 7e3, near(7e3)], &[Zero; 3]),
        Integral::new(&[0.0, 3e4, near(3e4)], &[Zero, Zero, Top]),
        Integral::new(&[-1e4, -4e4, near(-9e4)], &[Zero, Top, Top]),
        Integral::new(&[0.0, 2e3, 9e4, 6e3, 3e3, near(4e3)], &[Zero; 4]),
        Integral::new(&[0.0, 2e4, 9e4, 6e4, near(2e4), near(near(6e4))], &[Zero, Zero, Top, Zero]),
        Integral::new(&[0.0, 2e4, 2e5, 6e4, near(2e4), near(near(6e4))], &[Zero, Zero, Top, Top]),
    ]
}

#[test]
fn coinciding_roots_cost_few_digits() {
    for step in (1..17).map(|decade| 0.1f64.powi(decade)).chain([0.0]) {
        for integral in nearly_degenerate(step) {
            assert!(integral.error_of_f64() < 1e-11, "{integral:?}");
        }
    }
    // Close enough for double-double to average the slope, and far enough for the quadrature.
    for integral in nearly_degenerate(1e-6) {
        assert!(integral.distance_from_quadrature::<Df64>(30.0) < 1e-15, "{integral:?}");
    }
}

#[test]
fn close_roots_that_pinch_the_path_are_not_averaged() {
    for integral in [
        // Two poles on opposite sides.
        Integral::new(&[0.0, 2e3, 9e4, 6e3, -3e3, -4.004e3], &[Zero; 4]),
        // Two poles on one side, and a branch point on the other.
        Integral::new(&[0.0, -2e7, 3.29e5, 1.03e6, -1e7, 2.04e6], &[Zero, Zero, Zero, Top]),
    ] {
        assert!(distance_of_f64_from_quadrature(&integral) < SHEET_TOLERANCE, "{integral:?}");
    }
}

#[test]
fn a_collinear_triangle_far_below_the_top_mass_agrees_with_the_quadrature() {
    let integral = Integral::new(&[1.615e-5, 1.637e-5, 0.0], &[Zero, Top, Zero]);
    assert!(distance_of_f64_from_quadrature(&integral) < SHEET_TOLERANCE);
}

#[test]
fn kinds_that_no_quark_line_has_are_not_a_number() {
    for integral in [
        Integral::new(&[1e3, 2e3, 9e3], &[Top; 3]),
        Integral::new(&[0.0, 2e3, 9e3], &[Top, Zero, Top]),
        Integral::new(&[1e3, 2e3, 3e3, 4e3, 5e3, 6e3], &[Zero, Top, Top, Top]),
        Integral::new(&[0.0, 2e3, 0.0, 4e3, 5e3, 6e3], &[Zero; 4]),
        Integral::new(&[0.0, 0.0, 0.0, 4e3, 5e3, 6e3], &[Zero; 4]),
    ] {
        assert!(size(integral.evaluate::<f64>()).is_nan(), "{integral:?}");
    }
}

#[test]
fn an_invariant_that_is_not_finite_gives_no_number_and_no_panic() {
    let is_finite = |series: Laurent<Df64>| size(series).is_finite();
    for bad in [f64::NAN, f64::INFINITY] {
        for masses in [[Zero; 4], [Zero, Zero, Top, Zero], [Zero, Zero, Top, Top]] {
            for (first, last) in [(1e3, 4e3), (0.0, 4e3), (0.0, 0.0)] {
                let integral = Integral::new(&[first, bad, 3e3, last, 5e3, 6e3], &masses);
                assert!(
                    !size(integral.evaluate::<f64>()).is_finite() && !is_finite(integral.evaluate()),
                    "{integral:?}"
                );
            }
        }
    }
}
