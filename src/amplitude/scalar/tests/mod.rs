//! The scalar integrals against OneLOop, against a quadrature, and in one precision against the other.

mod limits;
mod mass_flow;
mod points;

use std::collections::BTreeMap;

use serde::Deserialize;
use xprec::Df64;

use self::mass_flow::Regulated;
use super::{Laurent, Mass, ScalarIntegrals};
use crate::numeric::Complex;
use crate::numeric::random::{Stream, stream};
use crate::numeric::special::{ComplexFunctions, Floating};

const TOP_MASS2: Complex<f64> = Complex::new(29929.0, -232.6504);

/// The two propagators between which each invariant flows.
fn legs(propagators: usize) -> &'static [[usize; 2]] {
    match propagators {
        2 => &[[0, 1]],
        3 => &[[0, 1], [1, 2], [0, 2]],
        _ => &[[0, 1], [1, 2], [2, 3], [0, 3], [0, 2], [1, 3]],
    }
}

#[derive(Clone, Debug)]
struct Integral {
    invariants: Vec<f64>,
    masses: Vec<Mass>,
    top_mass2: Complex<f64>,
    mu2: f64,
}

impl Integral {
    fn new(invariants: &[f64], masses: &[Mass]) -> Self {
        Self { invariants: invariants.to_vec(), masses: masses.to_vec(), top_mass2: TOP_MASS2, mu2: 1e4 }
    }

    fn invariant_between(&self, i: usize, j: usize) -> f64 {
        let leg = legs(self.masses.len()).iter().position(|&leg| leg == [i, j] || leg == [j, i]);
        leg.map_or(0.0, |leg| self.invariants[leg])
    }

    fn evaluate<T: Floating>(&self) -> Laurent<T> {
        let integrals = ScalarIntegrals::new(T::from_f64(self.mu2), self.top_mass2.through_f64());
        let invariant = |leg: usize| T::from_f64(self.invariants[leg]);
        match self.masses[..] {
            [a, b] => integrals.b0(invariant(0), [a, b]),
            [a, b, c] => integrals.c0(std::array::from_fn(invariant), [a, b, c]),
            [a, b, c, d] => integrals.d0(std::array::from_fn(invariant), [a, b, c, d]),
            _ => panic!("not a bubble, triangle or box: {self:?}"),
        }
    }

    /// The numbers of propagators, of light-like legs and of tops.
    fn kind(&self) -> [usize; 3] {
        let light_like = self.invariants.iter().filter(|invariant| invariant.is_exactly_zero()).count();
        [self.masses.len(), light_like, self.masses.iter().filter(|&&mass| mass == Mass::Top).count()]
    }

    fn error_of_f64(&self) -> f64 {
        distance(widened(self.evaluate()), self.evaluate())
    }

    fn distance_from_quadrature<T: Floating>(&self, digits: f64) -> f64 {
        Regulated::<T>::new(self, digits).distance(self.evaluate())
    }
}

fn widened(Laurent { finite, single_pole, double_pole }: Laurent<f64>) -> Laurent<Df64> {
    let [finite, single_pole, double_pole] = [finite, single_pole, double_pole].map(Complex::through_f64);
    Laurent { finite, single_pole, double_pole }
}

fn size<T: Floating>(series: Laurent<T>) -> f64 {
    (series.finite.norm_sqr() + series.single_pole.norm_sqr() + series.double_pole.norm_sqr()).to_f64().sqrt()
}

fn distance<T: Floating>(value: Laurent<T>, expected: Laurent<T>) -> f64 {
    size(value - expected) / size(expected)
}

/// Three bubbles; three finite, two collinear and one soft triangle; three finite, three collinear and two soft boxes.
const KINDS: usize = 17;

type Draw = fn(&mut Stream, [Mass; 2]) -> Vec<Integral>;

/// Demands `error < tolerance` of all integrals of so many lines, and prints the median and the worst of each kind.
///
/// The environment variable `RESOMATCH_SCALAR_REPEATS` multiplies the number of lines.
fn check(purpose: &str, draw: Draw, lines: u64, tolerance: f64, error: impl Fn(&Integral) -> f64) {
    let repeats = std::env::var("RESOMATCH_SCALAR_REPEATS").map_or(1, |text| text.parse().expect("a whole number"));
    let mut errors = BTreeMap::<_, Vec<f64>>::new();
    let mut failures = Vec::new();
    for line in 0..lines * repeats {
        let inner_masses = [1, 2].map(|bit| if line & bit == 0 { Mass::Zero } else { Mass::Top });
        for integral in draw(&mut stream(1, purpose, line), inner_masses) {
            let error = error(&integral);
            errors.entry(integral.kind()).or_default().push(error);
            if error.is_nan() || error >= tolerance {
                failures.push(format!("{error:e} in {integral:?}"));
            }
        }
    }
    println!("{purpose}\npropagators, light-like legs, tops: count, median, 99.9%, worst");
    for (kind, errors) in &mut errors {
        errors.sort_by(f64::total_cmp);
        let [median, tail, worst] = [500, 999, 1000].map(|permille| errors[(errors.len() - 1) * permille / 1000]);
        println!("{kind:?}: {:8} {median:8.1e} {tail:8.1e} {worst:8.1e}", errors.len());
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert_eq!(errors.len(), KINDS);
}

#[derive(Deserialize)]
struct Reference {
    mu: f64,
    integrals: Vec<ReferenceIntegral>,
}

#[derive(Deserialize)]
struct ReferenceIntegral {
    invariants: Vec<f64>,
    masses_squared: Vec<[f64; 2]>,
    finite: [f64; 2],
    single_pole: [f64; 2],
    double_pole: [f64; 2],
}

fn check_reference<T: Floating>() {
    /// The level at which COLLIER confirms the reference.
    const TOLERANCE: f64 = 1e-10;
    let text = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/validation/reference/scalar-integrals.json"));
    let Reference { mu, integrals } = serde_json::from_str(text).unwrap();
    assert_eq!(integrals.len(), 331);
    let mut worst = 0.0f64;
    for entry in integrals {
        let masses: Vec<_> =
            entry.masses_squared.iter().map(|m| if m[0] > 0.0 { Mass::Top } else { Mass::Zero }).collect();
        let integral = Integral { mu2: mu * mu, ..Integral::new(&entry.invariants, &masses) };
        let value = integral.evaluate::<T>();
        for (value, [re, im]) in [
            (value.finite, entry.finite),
            (value.single_pole, entry.single_pole),
            (value.double_pole, entry.double_pole),
        ] {
            let error = (value - Complex::new(re, im).through_f64()).norm_sqr().to_f64().sqrt();
            assert!(error <= TOLERANCE * re.hypot(im), "{integral:?}: {value:?} is not {re}, {im}");
            worst = worst.max(error / re.hypot(im));
        }
    }
    println!("largest difference from OneLOop in {}: {worst:.1e}", std::any::type_name::<T>());
}

#[test]
fn every_coefficient_agrees_with_oneloop_in_both_precisions() {
    check_reference::<f64>();
    check_reference::<Df64>();
}

/// A logarithm on a wrong sheet gives an error of order one. The quadrature in `f64` mostly reaches this.
const SHEET_TOLERANCE: f64 = 1e-9;

fn distance_of_f64_from_quadrature(integral: &Integral) -> f64 {
    let error = integral.distance_from_quadrature::<f64>(16.0);
    if error < SHEET_TOLERANCE {
        return error;
    }
    // The quadrature loses digits where a Gram determinant is small.
    Regulated::<Df64>::new(integral, 22.0).distance(widened(integral.evaluate()))
}

#[test]
fn physical_points_agree_with_the_quadrature() {
    check("f64 against the quadrature", points::physical, 120, SHEET_TOLERANCE, distance_of_f64_from_quadrature);
}

#[test]
fn invariants_of_any_signs_agree_with_the_quadrature() {
    check("any signs against the quadrature", points::any_signs, 120, SHEET_TOLERANCE, distance_of_f64_from_quadrature);
}

#[test]
fn double_double_keeps_its_digits() {
    /// Eight digits for the logarithms of the regulator and for cancellations, which in `f64` would leave only eight.
    const TOLERANCE: f64 = 1e-24;
    check("double-double against the quadrature, over its magnification", points::physical, 4, TOLERANCE, |integral| {
        integral.distance_from_quadrature::<Df64>(33.0) / mass_flow::magnification(integral)
    });
}

#[test]
fn f64_keeps_ten_digits() {
    // A stable top has Landau singularities in the physical region, near which rounding the input costs more.
    check("f64 against double-double", points::physical, 1000, 1e-10, |integral| {
        Integral { top_mass2: TOP_MASS2, ..integral.clone() }.error_of_f64()
    });
}
