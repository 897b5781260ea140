use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;

use super::*;
use crate::amplitude::one_loop::OneLoop;
use crate::amplitude::{Born, Stability, Virtual};
use crate::model::{Parameters, c_f};
use crate::numeric::random::stream;

const MU: f64 = 173.0;

fn precise(process: &Process, sqrt_s: f64) -> Virtual {
    Virtual::new(process, &Parameters::default(), sqrt_s).with_tolerance(1e-9)
}

/// The largest difference of a pole over the Born from minus that of Catani and Seymour's I operator.
fn pole_mismatch(process: &Process, p: &[FourVector<f64>], result: &OneLoop) -> f64 {
    let (mut single, mut double) = (0.0, 0.0);
    for line in process.quark_lines() {
        single += c_f::<f64>() / TAU * (3.0 + 2.0 * (MU * MU / (2.0 * p[line.quark].dot(p[line.antiquark]))).ln());
        double += c_f::<f64>() / TAU * 2.0;
    }
    (result.single_pole / result.born + single).abs() + (result.double_pole / result.born + double).abs()
}

#[test]
fn poles_cancel_against_the_i_operator() {
    let mut rng = stream(1, "poles", 0);
    for process in PROCESSES.map(process) {
        for sqrt_s in [100.0, 365.0, 3000.0] {
            let mut amplitude = precise(&process, sqrt_s);
            let mut born = Born::new(&process, &Parameters::default(), sqrt_s);
            for _ in 0..5 {
                let p = random_point(&mut rng, process.outgoing().len(), sqrt_s);
                let result = amplitude.evaluate(&p, MU);
                assert_ne!(result.stability, Stability::Unstable, "{process}");
                assert_abs_diff_eq!(result.born / born.square(&p), 1.0, epsilon = 1e-10);
                assert!(pole_mismatch(&process, &p, &result) < 1e-8, "{process} at {sqrt_s} GeV: {result:?}");
            }
        }
    }
}

#[test]
fn the_finite_part_is_lorentz_invariant_and_moves_with_the_scale_as_the_poles_demand() {
    let mut rng = stream(1, "loop lorentz", 0);
    for process in PROCESSES.map(process) {
        let mut amplitude = precise(&process, 500.0);
        let p = random_point(&mut rng, process.outgoing().len(), 500.0);
        let before = amplitude.evaluate(&p, MU);
        let change = random_lorentz_transformation(&mut rng);
        amplitude.set_beams(beams(500.0).map(&change));
        let after = amplitude.evaluate(&p.into_iter().map(change).collect::<Vec<_>>(), 3.0 * MU);
        let log = 9f64.ln();
        let expected = before.finite + before.single_pole * log + before.double_pole * log * log / 2.0;
        assert_abs_diff_eq!(after.finite / after.born, expected / before.born, epsilon = 1e-8);
    }
}

/// CP turns the process into its conjugate at the mirrored point. It reverses each line, and so swaps bra and ket.
#[test]
fn the_conjugate_process_has_the_same_correction() {
    let mut rng = stream(1, "conjugate", 0);
    for (text, conjugate) in [
        (SEMILEPTONIC, "e+ e- > mu- vm~ d~ u b~ b"),
        ("e+ e- > u d~ s c~ b b~", "e+ e- > u~ d s~ c b~ b"),
        ("e+ e- > mu+ vm ta- vt~ b b~", "e+ e- > mu- vm~ ta+ vt b~ b"),
    ] {
        let p = random_point::<f64>(&mut rng, 6, 365.0);
        let mirrored: Vec<_> = p.iter().map(|&p| FourVector { e: p.e, ..-p }).collect();
        let first = precise(&process(text), 365.0).evaluate(&p, MU);
        let second = precise(&process(conjugate), 365.0).evaluate(&mirrored, MU);
        assert_abs_diff_eq!(second.finite / first.born, first.finite / first.born, epsilon = 1e-8);
    }
}

/// Approaches a vanishing Gram determinant along `path`, where the amplitude itself is smooth.
fn assert_noticed_and_rescued(path: impl Fn(f64) -> Vec<FourVector<f64>>, distance: f64) {
    let process = process(SEMILEPTONIC);
    let mut amplitude = precise(&process, 365.0);
    let [far, near, nearer, on] = [0.5, 2.0 * distance, distance, 0.0].map(|t| amplitude.evaluate(&path(t), MU));
    let outcomes = [far, near, nearer, on].map(|result| result.stability);
    assert_eq!(outcomes, [Stability::Stable, Stability::Rescued, Stability::Rescued, Stability::Unstable]);
    assert!(pole_mismatch(&process, &path(distance), &nearer) < 1e-8);
    let [a, b, c, d] =
        [1.0, 2.0, 3.0, 4.0].map(|k| amplitude.evaluate(&path(k * distance), MU)).map(|r| r.finite / r.born);
    assert_abs_diff_eq!(a, 3.0 * (b - c) + d, epsilon = 1e-8);
}

#[test]
fn a_flat_pentagon_is_noticed_and_rescued() {
    let mut rng = stream(1, "flat", 0);
    let momenta = [(); 6].map(|()| random_massless::<f64>(&mut rng));
    let squeezed = |thickness: f64| balanced(&momenta.map(|p| massless(FourVector { z: p.z * thickness, ..p })), 365.0);
    assert_noticed_and_rescued(squeezed, 1e-7);
}

#[test]
fn tops_at_rest_are_noticed_and_rescued() {
    let mut rng = stream(1, "at rest", 0);
    let [top, antitop] = [(); 2].map(|()| random_point::<f64>(&mut rng, 3, 182.5));
    let kick = random_massless(&mut rng) * 100.0;
    let moving =
        |t: f64| balanced(&[top[0], top[1], antitop[0], antitop[1], massless(top[2] + kick * t), antitop[2]], 365.0);
    assert_noticed_and_rescued(moving, 1e-5);
}
