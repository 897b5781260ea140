//! `resomatch integrate` against other programs, exact results and itself, in short runs, and its answer to bad input.
//!
//! `validation/cross_sections.py` has the long runs.

use std::f64::consts::PI;
use std::process::Command;

use serde_json::Value;

const DIJET: [&str; 2] = ["--set=process=e+ e- > d d~", "--set=sqrt_s=91.1876"];

fn output(flags: &[&str]) -> std::process::Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_resomatch"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).arg("integrate").args(flags).output().unwrap()
}

fn integrate(flags: &[&str], more: &[&str]) -> Value {
    let output = output(&[flags, more, &["--json"]].concat());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(result["not_finite"], 0);
    result
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn sigma(result: &Value) -> [f64; 2] {
    ["sigma_fb", "error_fb"].map(|key| number(&result[key]))
}

#[track_caller]
fn assert_agree([a, a_error]: [f64; 2], [b, b_error]: [f64; 2]) {
    assert!((a - b).abs() < 4.0 * a_error.hypot(b_error), "{a} +- {a_error} against {b} +- {b_error}");
}

/// The result must be so precise that a shift of 1% is four of its errors.
#[track_caller]
fn assert_within_one_per_cent(result: &Value, reference: f64) {
    let [value, error] = sigma(result);
    assert!(
        error <= 2.5e-3 * value && (value / reference - 1.0).abs() < 0.01,
        "{value} +- {error} against {reference}"
    );
}

/// The result and the file of histograms.
fn with_histograms(flags: &[&str], more: &[&str]) -> (Value, Value) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/histograms.json");
    let result = integrate(&[flags, &["--out", path.to_str().unwrap()]].concat(), more);
    (result, serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap())
}

fn central(bin: &Value) -> [f64; 2] {
    ["sigma_fb", "error_fb"].map(|key| number(&bin[key][0]))
}

#[test]
fn both_lo_cross_sections_agree_with_other_programs() {
    let reference: Value = serde_json::from_str(include_str!("../validation/reference/cross-sections.json")).unwrap();
    for card in ["lo-a", "lo-b"] {
        let result = integrate(&[&format!("validation/cards/{card}.toml")], &["--order=lo", "--precision=1.5e-3"]);
        for other in reference[card].as_object().unwrap().values() {
            assert_agree(sigma(&result), [number(&other[0]), number(&other[1])]);
            assert_within_one_per_cent(&result, number(&other[0]));
        }
    }
}

#[test]
fn weights_stay_even_far_below_and_far_above_the_top_threshold() {
    for energy in ["--set=sqrt_s=250", "--set=sqrt_s=3000"] {
        let result = integrate(&[energy, "--set=cuts=none"], &["--order=lo", "--precision=0.1"]);
        let [value, error] = sigma(&result);
        let variance = (error / value).powi(2) * number(&result["points"]);
        assert!(variance < 10.0, "{energy}: {variance}");
    }
}

#[test]
fn the_dijet_gains_alpha_s_over_pi_at_each_scale_in_both_ways() {
    let born = sigma(&integrate(&DIJET, &["--order=lo", "--precision=0.1"]));
    for (subtraction, precision) in [("cs", "0.1"), ("shower", "3e-3")] {
        let result = integrate(&DIJET, &["--order=nlo", "--subtraction", subtraction, "--precision", precision]);
        assert!(number(&result["one_loop"]["largest_pole"]) < 1e-10);
        for scale in result["scales"].as_array().unwrap() {
            assert_agree(sigma(scale), born.map(|x| x * (1.0 + number(&scale["alpha_s"]) / PI)));
        }
    }
}

#[test]
fn the_papers_nlo_cross_section_comes_out_in_both_ways() {
    for way in ["--subtraction=cs", "--subtraction=shower"] {
        let result = integrate(&["--order=nlo", way, "--set=couplings.alpha_from=complex"], &["--precision=2.5e-3"]);
        assert_within_one_per_cent(&result, 21.56);
        assert!(number(&result["one_loop"]["largest_pole"]) < 1e-5);
    }
}

#[test]
fn alpha_from_the_complex_masses_raises_six_fermions_by_its_sixth_power() {
    let [real, complex] = ["real", "complex"].map(|masses| {
        sigma(&integrate(&["--order=lo", "--precision=0.1"], &[&format!("--set=couplings.alpha_from={masses}")]))[0]
    });
    assert!((complex / real - 1.000_484_f64.powi(6)).abs() < 1e-5, "{}", complex / real);
}

#[test]
fn the_two_ways_agree_in_every_bin_of_the_dijet() {
    let [cs, shower] = ["cs", "shower"]
        .map(|way| with_histograms(&DIJET, &["--order=nlo", "--subtraction", way, "--precision=0.1"]).1);
    let bins = |file: &Value| -> Vec<_> {
        let histograms = file["observables"].as_array().unwrap().iter();
        histograms.flat_map(|histogram| histogram["bins"].as_array().unwrap()).map(central).collect()
    };
    let is_well_filled = |[value, error]: [f64; 2]| value.abs() > 8.0 * error;
    let pairs: Vec<_> =
        bins(&cs).into_iter().zip(bins(&shower)).filter(|&(a, b)| is_well_filled(a) && is_well_filled(b)).collect();
    assert!(pairs.len() > 10, "{}", pairs.len());
    for (a, b) in pairs {
        assert_agree(a, b);
    }
}

#[test]
fn the_file_holds_the_result_and_depends_on_the_seed_but_not_on_the_threads() {
    let run = |more: &[&str]| with_histograms(&[&DIJET[..], &["--order=nlo", "--precision=0.1"]].concat(), more);
    let (mut result, file) = run(&["--threads=1"]);
    assert_eq!(file["build"], result.as_object_mut().unwrap().remove("build").unwrap());
    assert_eq!(file, run(&["--threads=3"]).1);
    assert_ne!(file["total"], run(&["--seed=2"]).1["total"]);
    assert_eq!(file["result"], result);
    assert_eq!(file["card"]["process"], "e+ e- > d d~");
    for (of_file, of_result) in central(&file["total"]).into_iter().zip(sigma(&result)) {
        assert!((of_file / of_result - 1.0).abs() < 1e-6);
    }
}

#[test]
fn people_get_the_cross_section_with_its_error_and_scale_variation() {
    let text = String::from_utf8(output(&[&DIJET[..], &["--order=nlo", "--precision=0.1"]].concat()).stdout).unwrap();
    for part in
        ["e+ e- > d d~ at 91.1876 GeV, NLO QCD with CS dipoles\nsigma = 91", " +- ", "% at 86.5 GeV", "0 unstable"]
    {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let cases: [(&[&str], &str); _] = [
        (&[], "--order"),
        (&["--order=nnlo"], "lo, nlo"),
        (&["--order=lo", "--precision=0"], "--precision: must be a relative error from 1e-6 to below 1"),
        (&["--order=lo", "--precision=nan"], "not NaN"),
        (&["--order=lo", "--precision=5"], "such as 1e-3 for 0.1%, not 5"),
        (&["--order=lo", "--subtraction=cs"], "--subtraction: needs --order to be nlo"),
        (&["--order=lo", "--out=validation"], "cannot write validation"),
        (&["--order=lo", "--out=Cargo.toml/lo.json"], "cannot create Cargo.toml"),
        (&["--order=nlo", "--set=process=e+ e- > mu+ mu-"], "has no quarks, and so no QCD correction"),
        (
            &["--order=lo", "--precision=0.1", DIJET[0], "--set=cuts.min_light_jets=3"],
            "no sampled point passes the cuts",
        ),
        (
            &["--order=nlo", "--precision=0.1", DIJET[0], "--set=cuts.min_light_jets=4"],
            "no sampled point passes the cuts",
        ),
    ];
    for (flags, cause) in cases {
        let output = output(flags);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{flags:?}: {message}");
    }
}
