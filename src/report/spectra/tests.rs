//! The statistics of spectra, on toy samples whose truth is known.

use std::f64::consts::{PI, TAU};

use rand::Rng;

use super::{Sharing, Spectrum, process_title};
use crate::analysis::Bin;
use crate::numeric::random::{Stream, stream};
use crate::numeric::statistics::MOST_SIGMAS;

const EVENTS: u64 = 4000;

fn gauss(rng: &mut Stream) -> f64 {
    (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt() * (TAU * rng.random::<f64>()).cos()
}

fn edges(bins: u32, from: f64, width: f64) -> Vec<f64> {
    (0..=bins).map(|i| from + f64::from(i) * width).collect()
}

/// One event in ten is negative, and all share a factor that is off by a random multiple of `normalisation_error`.
fn sample(rng: &mut Stream, normalisation_error: f64, draw: impl Fn(&mut Stream) -> f64) -> Vec<(f64, f64)> {
    let common = 1.0 + normalisation_error * gauss(rng);
    (0..EVENTS).map(|_| (draw(rng), if rng.random_bool(0.1) { -common } else { common })).collect()
}

fn spectrum(events: &[(f64, f64)], edges: &[f64], normalisation_error: f64) -> Spectrum {
    let mut sums = vec![[0.0; 2]; edges.len() + 1];
    for &(x, weight) in events {
        let [sum, squares] = &mut sums[edges.partition_point(|&edge| edge <= x)];
        (*sum, *squares) = (*sum + weight, *squares + weight * weight);
    }
    let n = events.len() as f64;
    let bin = |&[sum, squares]: &[f64; 2]| Bin {
        sigma_fb: vec![sum / n],
        error_fb: vec![((squares - sum * sum / n) / (n * (n - 1.0))).sqrt()],
    };
    let bins: Vec<_> = sums[1..edges.len()].iter().map(bin).collect();
    Spectrum::of_bins(edges.to_vec(), &bins, Sharing { normalisation_error, is_included: false, events: Some(EVENTS) })
}

/// The mean chi^2 of three flat samples in eight bins, whose common factors are off by `real` and said to be by `told`.
fn mean_chi2(real: f64, told: f64) -> f64 {
    let mut rng = stream(1, "toy spectra", 0);
    let mut flat = || spectrum(&sample(&mut rng, real, Rng::random), &edges(8, 0.0, 0.125), told);
    (0..300).map(|_| Spectrum::agreement(&[flat(), flat(), flat()]).unwrap().chi2).sum::<f64>() / 300.0
}

#[test]
fn chi_squared_has_its_degrees_as_mean_only_with_the_shared_error() {
    // The mean of 300 has an error of sqrt(2 x 16/300) = 0.33.
    for error in [0.0, 0.05] {
        let mean = mean_chi2(error, error);
        assert!((mean - 16.0).abs() < 1.0, "{error}: {mean}");
    }
    assert!(mean_chi2(0.05, 0.0) > 30.0);
}

#[test]
fn a_shared_error_hides_no_change_of_shape() {
    let mut rng = stream(2, "toy spectra", 0);
    let mut power =
        |p: f64| spectrum(&sample(&mut rng, 0.2, |rng| rng.random::<f64>().powf(p)), &edges(8, 0.0, 0.125), 0.2);
    let fit = Spectrum::agreement(&[power(1.0), power(1.0), power(1.4)]).unwrap();
    assert!(fit.degrees == 16 && fit.sigmas() > MOST_SIGMAS, "{fit}");
}

#[test]
fn joined_bins_are_those_of_a_coarser_histogram() {
    let events = sample(&mut stream(3, "toy spectra", 0), 0.02, Rng::random);
    let coarse = [0.1, 0.2, 0.9];
    let joined = spectrum(&events, &edges(20, 0.0, 0.05), 0.02).joined(&coarse).bins();
    for (joined, direct) in joined.iter().zip(spectrum(&events, &coarse, 0.02).bins()) {
        assert!((joined.value - direct.value).abs() < 1e-12 && (joined.error - direct.error).abs() < 1e-12);
    }
}

#[test]
fn errors_that_include_the_shared_one_give_the_same_spectrum() {
    let bin = |error: f64| {
        [Bin { sigma_fb: vec![2.0], error_fb: vec![error] }, Bin { sigma_fb: vec![2.0], error_fb: vec![error] }]
    };
    let total = |error, is_included| {
        let sharing = Sharing { normalisation_error: 0.2, is_included, events: None };
        Spectrum::of_bins(vec![0.0, 1.0, 2.0], &bin(error), sharing).joined(&[0.0, 2.0]).bins()[0].error
    };
    let expected = (2.0 * 0.3 * 0.3 + 0.8 * 0.8f64).sqrt();
    assert!((total(0.3, false) - expected).abs() < 1e-12 && (total(0.5, true) - expected).abs() < 1e-12);
}

#[test]
fn sparse_bins_are_joined_until_each_has_enough_events() {
    let fine = edges(40, 0.0, 0.25);
    let falling =
        [spectrum(&sample(&mut stream(4, "toy spectra", 0), 0.0, |rng| -rng.random::<f64>().ln()), &fine, 0.0)];
    let kept = Spectrum::edges_with(100.0, &falling, &fine);
    assert_eq!((&kept[..4], kept.last()), (&fine[..4], fine.last()));
    assert!(kept.windows(2).all(|bin| falling[0].joined(bin).effective_events() >= 100.0), "{kept:?}");
    assert_eq!(Spectrum::edges_with(1e6, &falling, &fine), [0.0, 10.0]);
}

#[test]
fn a_known_shift_of_a_lopsided_peak_is_found_within_the_stated_error() {
    // A top's Breit-Wigner shape, which in most events loses some GeV. The shift is no multiple of a bin.
    const SHIFT: f64 = 0.137;
    let (fine, mut rng) = (edges(440, 113.0, 0.25), stream(5, "toy spectra", 0));
    let mut toy = |mass: f64| {
        let draw = |rng: &mut Stream| {
            let loss = if rng.random_bool(0.7) { 5.0 * rng.random::<f64>().ln() } else { 0.0 };
            mass + 0.67 * (PI * (rng.random::<f64>() - 0.5)).tan() + loss
        };
        spectrum(&sample(&mut rng, 0.05, draw), &fine, 0.05)
    };
    let pairs: Vec<_> = (0..200).map(|_| (toy(173.0 + SHIFT), toy(173.0))).collect();
    for resolution in [1.0, 10.0] {
        let shifts: Vec<_> =
            pairs.iter().map(|(new, old)| new.peak(resolution).unwrap().less(old.peak(resolution).unwrap())).collect();
        let mean =
            |of: &dyn Fn(f64, f64) -> f64| shifts.iter().map(|shift| of(shift.value, shift.error)).sum::<f64>() / 200.0;
        let (found, error) = (mean(&|value, _| value), mean(&|_, error| error) / 200f64.sqrt());
        assert!((found - SHIFT).abs() < 3.0 * error && error < 0.1 * SHIFT, "{found} +- {error}");
        let pulls = mean(&|value, error| ((value - SHIFT) / error).powi(2)).sqrt();
        assert!((pulls - 1.0).abs() < 0.15, "{pulls}");
    }
}

#[test]
fn a_distribution_that_only_falls_has_no_peak() {
    let events = sample(&mut stream(6, "toy spectra", 0), 0.0, |rng| -rng.random::<f64>().ln());
    assert!(spectrum(&events, &edges(80, 0.0, 0.25), 0.0).peak(1.0).is_none());
}

#[test]
fn a_process_is_written_with_its_symbols() {
    let card = crate::card::Card::parse(None, &["process=e+ e- > mu+ vm ta- vt~ b b~"]).unwrap();
    assert_eq!(process_title(&card), r"e^{+} e^{−} → μ^{+} ν_{μ} τ^{−} \bar{ν}_{τ} b \bar{b} at √s = 365 GeV");
}
