//! The special functions against MPFR, in both precisions.

use rand::Rng;
use rug::{Float, float::Constant};
use xprec::Df64;

use num_traits::{One, Zero};

use super::*;
use crate::numeric::random::stream;
use crate::numeric::special::ComplexFunctions;
use crate::numeric::{Complex, ComplexExt};

const BITS: u32 = 200;

/// A few roundings, and those of a logarithm of size up to ten that enters squared.
const ROUNDINGS: f64 = 16.0;

type Exact = [Float; 2];

fn exact(x: f64) -> Float {
    Float::with_val(BITS, x)
}

fn product([a, b]: &Exact, [c, d]: &Exact) -> Exact {
    [a.clone() * c - b.clone() * d, a.clone() * d + b.clone() * c]
}

fn exact_exp([re, im]: Exact) -> Exact {
    [re.clone().exp() * im.clone().cos(), re.exp() * im.sin()]
}

fn exact_ln([re, im]: Exact) -> Exact {
    [re.clone().hypot(&im).ln(), im.atan2(&re)]
}

fn rounded<T: Floating>(z: &Exact) -> Complex<T> {
    let [re, im] = z.each_ref().map(|x| T::from_parts(x.to_f64(), (x.clone() - x.to_f64()).to_f64()));
    Complex::new(re, im)
}

/// Demands agreement relative to the larger of `expected` and `floor`.
#[track_caller]
fn assert_close<T: Floating>(value: Complex<T>, expected: &Exact, floor: f64) {
    let expected = rounded::<T>(expected);
    let error = (value - expected).norm_sqr().to_f64().sqrt() / expected.norm_sqr().to_f64().sqrt().max(floor);
    assert!(error < ROUNDINGS * T::EPSILON, "{value:?} is not {expected:?}: {error:e}");
}

fn check_root_and_logarithms<T: Floating>() {
    let mut rng = stream(1, "complex logarithm", 0);
    for _ in 0..300 {
        let [re, im] = [(); 2].map(|()| rng.random_range(-0.35..0.35) * 10f64.powf(rng.random_range(-9.0..0.0)));
        let z = Complex::new(T::from_f64(re), T::from_f64(im));
        let ln = exact_ln([exact(re), exact(im)]);
        assert_close(z.logarithm(Side::Above), &ln, 1.0);
        assert_close(z.square_root(Side::Below), &exact_exp(ln.map(|x| x / 2)), 0.0);
        assert_close(z.ln_1p(), &exact_ln([exact(re) + 1, exact(im)]), 0.0);
    }
}

#[test]
fn root_and_logarithms_keep_all_digits() {
    check_root_and_logarithms::<f64>();
    check_root_and_logarithms::<Df64>();
}

#[test]
fn the_side_of_the_cut_is_the_argument_not_the_sign_of_zero() {
    for zero in [0.0, -0.0] {
        for (side, sign) in [(Side::Above, 1.0), (Side::Below, -1.0)] {
            assert_eq!(Complex::new(-4.0, zero).square_root(side), Complex::new(0.0, 2.0 * sign));
            assert_eq!(Complex::new(4.0, zero).square_root(side), Complex::real(2.0));
            assert_eq!(Complex::new(-1.0, zero).logarithm(side), Complex::new(0.0, std::f64::consts::PI * sign));
            assert_eq!(Complex::new(1.0, zero).logarithm(side), Complex::zero());
        }
    }
}

/// pi^2/6 - Li2(z) - ln(z) ln(1 - z) from the power series of Li2, for z = exp(ln) inside the unit circle.
fn exact_dilogarithm(ln: &Exact) -> Exact {
    let z = exact_exp(ln.clone());
    let [re, im] = product(ln, &exact_ln([1 - z[0].clone(), -z[1].clone()]));
    let mut sum = [Float::with_val(BITS, Constant::Pi).square() / 6 - re, -im];
    let mut power = z.clone();
    for n in (1..).take_while(|&n| f64::from(n) * ln[0].to_f64() > -80.0) {
        sum = [0, 1].map(|part| &sum[part] - power[part].clone() / (n * n));
        power = product(&power, &z);
    }
    sum
}

fn check_dilogarithm<T: Floating>() {
    let mut rng = stream(1, "dilogarithm", 0);
    for _ in 0..300 {
        let ln = [-(10f64.powf(rng.random_range(-1.0..1.0))), rng.random_range(-6.3..6.3)].map(exact);
        let z = Lifted::<T> { value: rounded(&exact_exp(ln.clone())), ln: rounded(&ln) };
        assert_close(z.dilogarithm(), &exact_dilogarithm(&ln), 4.0);
    }
    for _ in 0..100 {
        let x = 10f64.powf(rng.random_range(-3.0..3.0));
        let z = Lifted::new(Complex::real(T::from_f64(x)), Side::Above);
        assert_close(z.dilogarithm(), &[(1u8 - exact(x)).li2(), exact(0.0)], 1.0);
        // Across the cut of Li2, at 1 + x -+ i0, the imaginary part is -+ pi ln(1 + x).
        for (side, sign) in [(Side::Above, -1), (Side::Below, 1)] {
            let z = Lifted::new(Complex::real(T::from_f64(-x)), side);
            let im = Float::with_val(BITS, Constant::Pi) * exact(x).ln_1p() * sign;
            assert_close(z.dilogarithm(), &[(exact(x) + 1u8).li2(), im], 1.0);
        }
    }
}

#[test]
fn the_dilogarithm_keeps_all_digits_on_every_sheet() {
    check_dilogarithm::<f64>();
    check_dilogarithm::<Df64>();
}

#[test]
fn ln_over_one_minus_is_the_slope_of_the_dilogarithm() {
    let mut rng = stream(1, "slope of the dilogarithm", 0);
    let step = Complex::real(Df64::new(1e-10));
    let points = (0..200).map(|_| [rng.random_range(-1.0..1.0), rng.random_range(-6.0..6.0)]);
    for ln in points.chain([[0.0, 0.0], [1e-12, 0.0], [0.0, 1e-5]]).map(|ln| ln.map(exact)) {
        let z = Lifted::<Df64> { value: rounded(&exact_exp(ln.clone())), ln: rounded(&ln) };
        let slope = (z.changed_by(step).dilogarithm() - z.changed_by(-step).dilogarithm()) / (z.value * (step + step));
        assert!((slope / z.ln_over_one_minus() - Complex::one()).norm_sqr().to_f64().sqrt() < 1e-18, "{z:?}");
    }
}
