//! The `dipole` command against numbers from elsewhere.

mod common;

use common::resomatch;
use rug::Float;
use serde_json::Value;

fn dipole(arguments: &str) -> Value {
    let run = resomatch(["dipole", "--json"].into_iter().chain(arguments.split_whitespace()));
    assert_eq!(run.status, Some(0), "{}", run.errors);
    run.json()
}

#[test]
fn emission_integrals_equal_the_reference_in_both_models() {
    let reference: toml::Table = include_str!("../validation/reference/pythia-first-emission.toml").parse().unwrap();
    for end in reference["end"].as_array().unwrap() {
        let masses = &end["masses"];
        let decay = if end.get("top_decay").is_some() { "--top-decay" } else { "" };
        for model in ["pythia", "paper"] {
            let arguments =
                format!("--m-dip {} --m-rad {} --m-rec {} {decay} --model {model}", masses[0], masses[1], masses[2]);
            let (ours, theirs) =
                (dipole(&arguments)["emission_integral"].as_f64().unwrap(), end[model].as_float().unwrap());
            assert!((ours - theirs).abs() <= 1e-3 * theirs, "{arguments}: {ours} against {theirs}");
        }
    }
}

#[test]
fn f64_keeps_fourteen_digits_deep_in_the_soft_limit() {
    for masses in ["91 --m-rad 0 --m-rec 0", "173 --m-rad 0 --m-rec 80.4", "365 --m-rad 173 --m-rec 171"] {
        let arguments = format!("--m-dip {masses} --y 1e-14 --zbar 1e-14");
        let (fast, precise) = (dipole(&arguments), dipole(&format!("{arguments} --bits 200")));
        assert_eq!(fast["inside"], true);
        for key in ["z_ps", "one_minus_z_ps", "pt2", "j_var", "zbar_min", "zbar_max", "y_max"] {
            let [fast, precise] = [&fast, &precise].map(|json| json[key].as_f64().unwrap());
            assert!((fast - precise).abs() <= 1e-14 * precise, "{masses}, {key}: {fast} against {precise}");
        }
    }
}

#[test]
fn bits_gives_that_many() {
    let run = resomatch("dipole --m-dip 10 --m-rad 0 --m-rec 0 --y 0.1 --zbar 0.3 --bits 300".split(' '));
    let digits = run.output.lines().find_map(|line| line.strip_prefix("z_ps")).unwrap().trim();
    // (z + y - y z)/(1 + y) is 73/110.
    let error = Float::with_val(400, Float::parse(digits).unwrap()) - Float::with_val(400, 73) / 110u32;
    assert!(error.abs() < 1e-89, "{digits}");
}

#[test]
fn a_point_outside_the_phase_space_is_marked() {
    let json = dipole("--m-dip 365 --m-rad 173 --m-rec 171 --y 0.001 --zbar 0.5");
    assert_eq!((&json["inside"], &json["emitted"]), (&false.into(), &false.into()));
}

#[test]
fn impossible_input_is_refused_by_its_flag() {
    for (arguments, message) in [
        ("--m-dip 100 --m-rad 60 --m-rec 40", "--m-dip: must exceed the sum of the other two masses, 100"),
        ("--m-dip nan --m-rad 0 --m-rec 0", "--m-dip: `nan` is not a finite decimal number"),
        ("--m-dip 100 --m-rad -1 --m-rec 0", "--m-rad: must be zero or between 1e-30 and 1e30 GeV, not -1"),
        ("--m-dip 100 --m-rad 0 --m-rec 0 --cutoff 0", "--cutoff: must be between"),
        ("--m-dip 100 --m-rad 1 --m-rec 9 --top-decay", "--top-decay: the radiator of a top decay is the massless b"),
        (
            "--m-dip 100 --m-rad 0 --m-rec 60 --y 0.3 --zbar 0.5",
            "--y: must lie above 0 and below this dipole's y_max, 0.25",
        ),
        ("--m-dip 100 --m-rad 0 --m-rec 0 --y 0 --zbar 0.5 --bits 80", "--y: must lie above 0"),
        ("--m-dip 100 --m-rad 0 --m-rec 0 --y 0.1 --zbar -1e-3", "--zbar: 1 - z_CS must lie between 0 and 1"),
        ("--m-dip 100 --m-rad 0 --m-rec 0 --y 0.1", "--zbar"),
    ] {
        let run = resomatch(["dipole"].into_iter().chain(arguments.split(' ')));
        assert!(run.status == Some(2) && run.errors.contains(message), "{arguments}: {}", run.errors);
    }
}
