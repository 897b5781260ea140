//! The library's interface, against other programs' numbers and against the commands. Its examples are doc tests.

mod common;

use approx::assert_relative_eq;
use common::resomatch;
use resomatch::{Amplitudes, Card, DipoleEnd, EventFile, Order, ShowerModel};
use serde_json::Value;

const DIJET: &str = "process=e+ e- > d d~";
const EVENTS: &str = "tests/samples/0.1.0/events.lhe";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn command(arguments: &[&str]) -> Value {
    let run = resomatch(arguments.iter().copied().chain(["--json"]));
    assert_eq!(run.status, Some(0), "{}", run.errors);
    run.json()
}

fn first_point(file: &str) -> (Vec<[f64; 4]>, Value) {
    let point = serde_json::from_str::<Value>(file).unwrap()["points"][0].clone();
    (serde_json::from_value(point["momenta"].clone()).unwrap(), point)
}

#[test]
fn amplitudes_are_madgraphs_summed_over_two_flavours_of_jets() {
    let (mut amplitudes, alpha_s) = (Amplitudes::new(&Card::default()), 0.118);
    let (momenta, point) = first_point(include_str!("../validation/reference/amplitudes/virtual.json"));
    assert_relative_eq!(amplitudes.born(&momenta).unwrap() / number(&point["born"]), 2.0, max_relative = 1e-9);
    let one_loop = amplitudes.one_loop(&momenta, 173.0).unwrap();
    for (value, key) in
        [(one_loop.finite, "finite"), (one_loop.single_pole, "single_pole"), (one_loop.double_pole, "double_pole")]
    {
        assert_relative_eq!(alpha_s * value / number(&point[key]), 2.0, max_relative = 1e-7);
    }
    let (momenta, point) = first_point(include_str!("../validation/reference/amplitudes/real.json"));
    assert_relative_eq!(
        alpha_s * amplitudes.real(&momenta).unwrap() / number(&point["born"]),
        2.0,
        max_relative = 1e-9
    );
}

#[test]
fn leptons_radiate_no_gluon() {
    let mut amplitudes = Amplitudes::new(&Card::new(&["process=e+ e- > mu+ mu-"]).unwrap());
    let beams = [[6.0, 0.0, 0.0, 6.0], [6.0, 0.0, 0.0, -6.0]];
    let outgoing = [[5.0, 3.0, 4.0, 0.0], [3.0, -3.0, 0.0, 0.0], [4.0, 0.0, -4.0, 0.0]];
    assert_relative_eq!(amplitudes.real(&[&beams[..], &outgoing].concat()).unwrap(), 0.0);
}

#[test]
fn a_cross_section_is_that_of_the_command() {
    let card = Card::load("tests/samples/0.1.0/card.toml", &[DIJET, "cuts=none", "histograms=none"]).unwrap();
    let result = card.cross_section(Order::Nlo, 0.02, 5).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, card.to_string()).unwrap();
    let json = command(&["integrate", file.path().to_str().unwrap(), "--order=nlo", "--precision=0.02", "--seed=5"]);
    assert_eq!([&json["sigma_fb"], &json["error_fb"]], [result.sigma_fb, result.error_fb]);
    assert_eq!([&json["points"], &json["not_finite"]], [result.points, result.not_finite]);
    assert!(Card::new(&["sqrt_s=346"]).unwrap().warnings()[0].contains("threshold"));
}

#[test]
fn a_dipole_end_is_that_of_the_command() {
    for (model, name) in [(ShowerModel::Pythia, "pythia"), (ShowerModel::Paper, "paper")] {
        let end = DipoleEnd::new(model, 0.7, 1500.0, 173.0, 171.0).unwrap();
        let flags = "dipole --cutoff 0.7 --m-dip 1500 --m-rad 173 --m-rec 171 --y 0.1 --zbar 0.2 --model";
        let json = command(&flags.split(' ').chain([name]).collect::<Vec<_>>());
        let point = end.emission(0.1, 0.2).unwrap();
        for (key, value) in [
            ("emission_integral", end.emission_integral()),
            ("y_max", end.y_max()),
            ("z_ps", point.z_ps),
            ("one_minus_z_ps", point.one_minus_z_ps),
            ("pt2", point.pt2),
            ("j_var", point.j_var),
            ("j_cs", point.j_cs),
        ] {
            assert_eq!(json[key], value, "{key}");
        }
        assert!([(0.9, 0.2), (0.1, 0.99), (f64::NAN, 0.2)].iter().all(|&(y, zbar)| end.emission(y, zbar).is_none()));
    }
}

#[test]
fn an_event_file_gives_its_events_and_an_error_where_it_is_cut() {
    let file = EventFile::open(EVENTS).unwrap();
    assert_eq!(file.weight_names(), ["central", "mu_r_half", "mu_r_double"]);
    let events: Vec<_> = file.map(Result::unwrap).collect();
    let json = command(&["inspect", EVENTS]);
    assert_eq!(json["sum_weights"], events.iter().map(|event| event.weight).sum::<f64>());
    let half = events.iter().map(|event| 1e3 * event.named_weights[1] / 4.0).sum::<f64>();
    assert_relative_eq!(half, number(&json["weights"][1]["sigma_fb"]), max_relative = 1e-12);
    let positron = events[0].particles[0];
    assert_eq!((positron.pdg, positron.status, positron.momentum), (-11, -1, [182.5, 0.0, 0.0, 182.5]));

    let (cut, text) = (tempfile::NamedTempFile::new().unwrap(), std::fs::read(EVENTS).unwrap());
    std::fs::write(&cut, &text[..text.len() - 500]).unwrap();
    let read: Vec<_> = EventFile::open(&cut).unwrap().collect();
    assert!(matches!(&read[3..], [Err(error)] if error.to_string().ends_with("event 4: the file is cut short")));
}

#[test]
fn bad_arguments_are_errors_that_name_the_cause() {
    let card = Card::new(&[DIJET]).unwrap();
    let mut amplitudes = Amplitudes::new(&card);
    let momenta = |x| [[5.0, 0.0, 0.0, 5.0], [5.0, 0.0, 0.0, -5.0], [5.0, x, 0.0, 4.0], [5.0, -3.0, 0.0, -4.0]];
    let end = |cutoff, m_rad| DipoleEnd::new(ShowerModel::Pythia, cutoff, 100.0, m_rad, 80.0).err();
    for (error, cause) in [
        (Card::new(&["sqrts=1"]).err(), "unknown key `sqrts`; did you mean `sqrt_s`?"),
        (Card::load("absent.toml", &[]).err(), "cannot read absent.toml"),
        (card.cross_section(Order::Lo, f64::NAN, 1).err(), "the precision must be a relative error"),
        (amplitudes.born(&momenta(2.0)).err(), "momentum 3 is off shell"),
        (amplitudes.born(&momenta(f64::NAN)).err(), "momentum 3 is not finite"),
        (amplitudes.real(&momenta(3.0)).err(), "4 momenta, but the process has 5 particles"),
        (amplitudes.one_loop(&momenta(3.0), 0.0).err(), "`mu` must be a positive number"),
        (end(0.0, 0.0), "`cutoff` must be between"),
        (end(0.5, -1.0), "`m_rad` must be zero or between"),
        (end(0.5, 20.0), "`m_dip` must exceed the sum"),
        (EventFile::open("Cargo.toml").err(), "Cargo.toml"),
    ] {
        let message = error.expect(cause).to_string();
        assert!(message.starts_with(cause), "{message}");
    }
}
