use approx::assert_relative_eq;
use xprec::Df64;

use super::*;
use crate::amplitude::dijet::Dijet;
use crate::amplitude::graph::Input;
use crate::amplitude::legs::BEAMS;
use crate::amplitude::{Born, RealEmission};
use crate::model::{Parameters, c_f};
use crate::numeric::random::stream;
use crate::numeric::special::Floating;
use crate::numeric::{Component, LANES, Lanes};

fn trees<T: Component>(process: &Process, sqrt_s: f64) -> (Born<T>, RealEmission<T>) {
    let parameters = Parameters::default();
    (Born::new(process, &parameters, sqrt_s), RealEmission::new(process, &parameters, sqrt_s))
}

#[test]
fn the_general_dijet_equals_the_analytic_one() {
    let mut rng = stream(1, "dijet", 0);
    for sqrt_s in [10.0, 91.1876, 3000.0] {
        let (mut born, mut real) = trees(&process("e+ e- > d d~"), sqrt_s);
        let dijet = Dijet::new(&Parameters::default(), sqrt_s);
        for _ in 0..50 {
            let (p, k) = (random_point::<f64>(&mut rng, 2, sqrt_s), random_point(&mut rng, 3, sqrt_s));
            assert_relative_eq!(born.square(&p) / dijet.born(p[0], p[1]), 1.0, epsilon = 1e-11);
            assert_relative_eq!(real.squares(&k)[0] / dijet.real(k[0], k[1], k[2]), 1.0, epsilon = 1e-11);
        }
    }
}

#[test]
fn no_axis_is_singular() {
    let (_, mut real) = trees(&process("e+ e- > d d~"), 12.0);
    let dijet = Dijet::new(&Parameters::default(), 12.0);
    for [x, y, z] in [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]] {
        let (first, second) =
            (FourVector::new(3.0, 3.0 * x, 3.0 * y, 3.0 * z), FourVector::new(4.0, 4.0 * y, 4.0 * z, 4.0 * x));
        let mut k = [first, second, massless(-first - second)];
        for _ in 0..3 {
            k.rotate_left(1);
            assert_relative_eq!(real.squares(&k)[0] / dijet.real(k[0], k[1], k[2]), 1.0, epsilon = 1e-13);
        }
    }
}

#[test]
fn squares_are_lorentz_invariant() {
    let mut rng = stream(1, "lorentz", 0);
    for process in PROCESSES.map(process) {
        let (mut born, mut real) = trees(&process, 500.0);
        let n = process.outgoing().len();
        for _ in 0..30 {
            let (p, k) = (random_point(&mut rng, n, 500.0), random_point(&mut rng, n + 1, 500.0));
            let mut in_frame = |change: &dyn Fn(FourVector<f64>) -> FourVector<f64>| {
                born.set_beams(beams(500.0).map(change));
                real.set_beams(beams(500.0).map(change));
                let [p, k] = [&p, &k].map(|momenta| momenta.iter().copied().map(change).collect::<Vec<_>>());
                [&[born.square(&p)], real.squares(&k)].concat()
            };
            for (before, after) in in_frame(&|p| p).into_iter().zip(in_frame(&random_lorentz_transformation(&mut rng)))
            {
                assert_relative_eq!(after / before, 1.0, epsilon = 1e-10);
            }
        }
    }
}

#[test]
fn each_quark_line_obeys_the_ward_identity_to_the_last_digit_of_double_double() {
    let mut rng = stream(1, "ward", 0);
    for process in PROCESSES.map(process) {
        let n = process.outgoing().len();
        let (_, mut real) = trees::<Df64>(&process, 365.0);
        let momentum = [Input::Momentum(BEAMS + n)];
        let mut longitudinal =
            RealEmission::with_polarisations(&process, &Parameters::default(), 365.0.into(), &momentum);
        for _ in 0..10 {
            let k = random_point::<Df64>(&mut rng, n + 1, 365.0);
            for (&zero, &square) in longitudinal.squares(&k).iter().zip(real.squares(&k)) {
                let ratio = (zero / square).hi().sqrt() / k[n].e.hi();
                assert!(ratio < 1e-27, "{process}: {ratio}");
            }
        }
    }
}

#[test]
fn a_soft_gluon_gives_each_line_its_own_eikonal_factor() {
    let mut rng = stream(1, "soft", 0);
    for process in PROCESSES.map(process) {
        let (mut born, mut real) = trees(&process, 365.0);
        let mut momenta: Vec<FourVector<f64>> = process.outgoing().iter().map(|_| random_massless(&mut rng)).collect();
        let born = born.square(&balanced(&momenta, 365.0));
        momenta.push(random_massless(&mut rng) * 1e-11);
        let k = balanced(&momenta, 365.0);
        for (line, square) in process.quark_lines().into_iter().zip(real.squares(&k)) {
            let (quark, antiquark, gluon) = (k[line.quark], k[line.antiquark], k[k.len() - 1]);
            let eikonal = quark.dot(antiquark) / (quark.dot(gluon) * antiquark.dot(gluon));
            assert_relative_eq!(square / (8.0 * f64::PI * c_f::<f64>() * eikonal * born), 1.0, epsilon = 1e-8);
        }
    }
}

/// Rounding the momenta moves a small angle by 1e-16, so no method can do better than 1e-16/angle.
#[test]
fn a_collinear_gluon_loses_only_the_digits_of_its_angle() {
    let mut rng = stream(1, "collinear", 0);
    let process = process(SEMILEPTONIC);
    let ((_, mut real), (_, mut precise)) = (trees::<f64>(&process, 365.0), trees::<Df64>(&process, 365.0));
    for emitter in 2..6 {
        for angle in [1e-3, 1e-6, 1e-9] {
            let mut momenta: Vec<FourVector<Df64>> = (0..6).map(|_| random_massless(&mut rng)).collect();
            momenta.push(massless(momenta[emitter] + random_massless(&mut rng) * Df64::new(angle)));
            let k = balanced(&momenta, 365.0);
            let rounded: Vec<_> = k.iter().map(|p| p.map(Floating::to_f64)).collect();
            for (square, exact) in real.squares(&rounded).iter().zip(precise.squares(&k)) {
                assert_relative_eq!(square / exact.hi(), 1.0, epsilon = 1e-14 / angle);
            }
        }
    }
}

#[test]
fn each_lane_gives_the_bits_of_f64() {
    let mut rng = stream(1, "lanes", 0);
    let process = process(SEMILEPTONIC);
    let ((_, mut single), (_, mut wide)) = (trees::<f64>(&process, 365.0), trees::<Lanes>(&process, 365.0));
    let points: Vec<_> = (0..LANES).map(|_| random_point::<f64>(&mut rng, 7, 365.0)).collect();
    let packed =
        |i: usize| FourVector::new(0, 1, 2, 3).map(|mu| Lanes::from_fn(|lane| points[lane][i].components()[mu]));
    let squares = wide.squares(&(0..7).map(packed).collect::<Vec<_>>());
    for (lane, point) in points.iter().enumerate() {
        for (lanes, square) in squares.iter().zip(single.squares(point)) {
            assert_eq!(lanes.0[lane].to_bits(), square.to_bits());
        }
    }
}
