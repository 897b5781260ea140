//! Sums, errors, merging and the JSON format.

use approx::assert_relative_eq;
use rand::Rng;

use crate::analysis::{Binning, Booking, Histograms, Observable, Observation, Tally};
use crate::numeric::random::stream;
use crate::source::Source;

fn tally() -> Tally {
    let booking = Booking { observable: Observable::PtJ1, binning: Binning::Uniform { bins: 4, min: 0.0, max: 1.0 } };
    Tally::new(&[booking], &crate::analysis::Custom::default(), &["central", "doubled"])
}

fn fill(tally: &mut Tally, value: f64, weight: f64) {
    tally.fill(&Observation::with_all(value), &[weight, 2.0 * weight]);
}

/// Samples the density 2x on [0, 1], with a counter-event that takes back 90% at a shifted x.
fn sample(tally: &mut Tally, seed: u64, points: u64) {
    let mut rng = stream(seed, "tally", 0);
    for _ in 0..points {
        let x: f64 = rng.random();
        fill(tally, x, 2.0 * x);
        fill(tally, x + 0.01, -1.8 * x);
        tally.end_point();
    }
}

fn estimate(seed: u64, points: u64) -> Histograms {
    let mut tally = tally();
    sample(&mut tally, seed, points);
    tally.estimate(points)
}

#[test]
fn a_bin_holds_its_lower_edge_and_nothing_is_lost() {
    let mut tally = tally();
    for (value, weight) in [(-0.1, 1.0), (0.0, 2.0), (0.25, 4.0), (0.99, 8.0), (1.0, 16.0), (f64::INFINITY, 32.0)] {
        fill(&mut tally, value, weight);
    }
    tally.end_point();
    let result = tally.estimate(1);
    let values: Vec<_> = result.observables[0].all_bins().map(|bin| bin.sigma_fb[0]).collect();
    assert_eq!(values, [1.0, 2.0, 4.0, 0.0, 8.0, 48.0]);
    assert_eq!(result.total.sigma_fb, [63.0, 126.0]);
}

#[test]
fn uniform_edges_are_the_decimal_numbers() {
    assert_eq!(Binning::Uniform { bins: 20, min: -1.0, max: 1.0 }.edges()[9..14], [-0.1, 0.0, 0.1, 0.2, 0.3]);
}

#[test]
fn pulls_of_correlated_fills_have_width_one() {
    const RUNS: u64 = 400;
    let exact_bin = (0.5_f64.powi(2) - 0.25_f64.powi(2)) - 0.9 * (0.49_f64.powi(2) - 0.24_f64.powi(2));
    let mut squares = [0.0; 2];
    for seed in 0..RUNS {
        let result = estimate(seed, 3000);
        for (sum, (bin, exact)) in
            squares.iter_mut().zip([(&result.total, 0.1), (&result.observables[0].bins[1], exact_bin)])
        {
            *sum += ((bin.sigma_fb[0] - exact) / bin.error_fb[0]).powi(2);
            assert_relative_eq!(bin.error_fb[1], 2.0 * bin.error_fb[0]);
        }
    }
    // The width of 400 pulls has the standard error 0.035. Uncorrelated fills would give less than 0.3.
    for sum in squares {
        assert_relative_eq!((sum / RUNS as f64).sqrt(), 1.0, epsilon = 0.12);
    }
}

#[test]
fn merged_tallies_equal_one_long_run() {
    let (mut whole, mut merged) = (tally(), tally());
    for (seed, points) in [(1, 100), (2, 700)] {
        let mut part = tally();
        sample(&mut part, seed, points);
        merged.merge(&part);
        sample(&mut whole, seed, points);
    }
    let (whole, merged) = (whole.estimate(800), merged.estimate(800));
    for (a, b) in whole.observables[0].all_bins().zip(merged.observables[0].all_bins()) {
        assert_relative_eq!(a.sigma_fb[1], b.sigma_fb[1], max_relative = 1e-12);
        assert_relative_eq!(a.error_fb[1], b.error_fb[1], max_relative = 1e-12);
    }
}

#[test]
fn independent_parts_add_with_errors_in_quadrature() {
    let one = estimate(1, 100);
    let mut total = one.clone();
    total.add(&one);
    total.add_relative_error(0.1);
    for (a, b) in [(&total.total, &one.total), (&total.observables[0].bins[2], &one.observables[0].bins[2])] {
        assert_relative_eq!(a.sigma_fb[0], 2.0 * b.sigma_fb[0], max_relative = 1e-14);
        assert_relative_eq!(
            a.error_fb[0],
            (2f64.sqrt() * b.error_fb[0]).hypot(0.2 * b.sigma_fb[0]),
            max_relative = 1e-14
        );
    }
    total.observables[0].edges[1] = 0.3;
    assert!(!total.matches(&one));
}

#[test]
fn json_reads_back_to_the_last_bit() {
    let result = estimate(1, 100);
    let source = Source::new("h.json", serde_json::to_string(&result).unwrap());
    assert_eq!(Histograms::from_json(&source).unwrap(), result);
}

#[test]
fn each_damaged_file_is_refused_with_its_cause() {
    let json = serde_json::to_string(&estimate(1, 100)).unwrap();
    for (text, cause) in [
        (json[..200].to_owned(), "cut short"),
        ("{}".to_owned(), "not a file of histograms"),
        (json.replace("\"version\":1", "\"version\":2"), "have version 2; this program reads 1"),
        (json.replace("\"version\":1,", ""), "missing key `version`"),
        (json.replace("0.25,0.5,", "0.5,0.25,"), "`pt_j1` needs rising edges"),
        (json.replace("0.25,0.5,", "0.5,"), "one more than it has bins"),
        (json.replace(",\"doubled\"", ""), "for each name in `weights`"),
    ] {
        let message = Histograms::from_json(&Source::new("h.json", text)).unwrap_err().to_string();
        assert!(message.starts_with("h.json:") && message.contains(cause), "{message}");
    }
}
