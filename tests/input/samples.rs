//! What release 0.1.0 wrote or read still opens, and means the same.

use approx::assert_relative_eq;
use serde_json::Value;

use super::{AMPLITUDE, ANALYSE, CARD, DERIVE, FILE, Folder, INSPECT, sample};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// A later release may add keys.
#[track_caller]
fn assert_within(old: &Value, new: &Value) {
    match old {
        Value::Object(keys) => keys.iter().for_each(|(key, old)| assert_within(old, &new[key])),
        _ => assert_eq!(old, new),
    }
}

fn stored_histograms() -> Value {
    serde_json::from_str(&sample("histograms.json")).unwrap()
}

#[test]
fn a_stored_card_keeps_every_value_and_integrates() {
    let (folder, text) = (Folder::new(), sample("card.toml"));
    assert_within(&toml::from_str(&text).unwrap(), &folder.read(CARD, &text).done());
    assert!(number(&folder.run(&["integrate", FILE, "--order=lo", "--precision=0.2"]).done()["sigma_fb"]) > 0.0);
}

#[test]
fn stored_claims_keep_their_verdicts() {
    let json = Folder::new().read(DERIVE, sample("claims.toml")).done();
    let verdicts: Vec<_> = json["claims"].as_array().unwrap().iter().map(|claim| &claim["verdict"]).collect();
    assert_eq!(verdicts, ["holds", "holds", "holds", "erratum"]);
}

#[test]
fn stored_points_keep_their_matrix_element() {
    let json = Folder::new().read(AMPLITUDE, sample("points.json")).done();
    assert_relative_eq!(number(&json["points"][0]["born"]), 5.049_330_412_137e-3, max_relative = 1e-11);
}

#[test]
fn stored_events_keep_their_cross_section_and_their_card() {
    let (folder, stored) = (Folder::new(), stored_histograms());
    let [inspected, analysed] = [INSPECT, ANALYSE].map(|command| folder.read(command, sample("events.lhe")).done());
    for sigma in [&inspected["sigma_fb"], &analysed["inclusive_sigma_fb"]] {
        assert_relative_eq!(number(sigma), number(&stored["result"]["inclusive_sigma_fb"]), max_relative = 1e-12);
    }
    assert_within(&stored["card"], &folder.read(CARD, inspected["resomatch"]["card"].as_str().unwrap()).done());
}

/// The four stored events happen to be positive, so their mean is far above the cross section.
#[test]
fn a_few_events_of_one_sign_do_not_pass_for_a_precise_result() {
    let json = Folder::new().read(INSPECT, sample("events.lhe")).done();
    assert_eq!(json["negative_events"], 0);
    assert!((number(&json["sigma_fb"]) - number(&json["header_sigma_fb"])).abs() < number(&json["error_fb"]));
}

#[test]
fn stored_showered_events_give_the_stored_histograms() {
    let folder = Folder::new();
    folder.read(&["analyse", "--out=new.json"], sample("showered.hepmc")).done();
    let new: Value = serde_json::from_slice(&std::fs::read(folder.join("new.json")).unwrap()).unwrap();
    let numbers = |file: &Value| -> Vec<f64> {
        let bins = file["observables"].as_array().unwrap().iter().flat_map(|one| one["bins"].as_array().unwrap());
        bins.chain([&file["total"]]).flat_map(|bin| bin["sigma_fb"].as_array().unwrap()).map(number).collect()
    };
    assert_relative_eq!(numbers(&new)[..], numbers(&stored_histograms())[..], max_relative = 1e-12);
}
