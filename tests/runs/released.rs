//! The cards, events and folders of release 0.2.0, whose H events kept their gluons below the cut-off.

use serde_json::Value;

use crate::{Place, STORED, bins};

fn with_samples() -> Place {
    let place = Place::new();
    place.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/0.2.0"), "old");
    place
}

fn warns_of_kept_gluons(json: &Value) -> bool {
    json["warnings"].as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains("\"keep\""))
}

#[test]
fn its_card_now_gives_merged_events_and_keep_gives_a_warning() {
    let place = with_samples();
    let gluons = |more: &str| {
        let output =
            place.command(&format!("generate old/card.toml --events 1000 --out a --force{more}")).output().unwrap();
        (place.read("a").matches("\n 21  1 ").count(), String::from_utf8(output.stderr).unwrap().contains("hard jets"))
    };
    let ((merged, merge_warns), (kept, keep_warns)) = (gluons(""), gluons(" --set matching.unresolved=keep"));
    assert!(merged < 100 && kept > 300, "{merged}, {kept}");
    assert!(keep_warns && !merge_warns);
    assert!(warns_of_kept_gluons(&place.done("shower a --events 10")));
}

#[test]
fn its_events_shower_as_they_did_with_a_warning_and_do_not_mix_with_merged_ones() {
    let place = with_samples();
    for more in ["", " --card old/card.toml"] {
        assert!(warns_of_kept_gluons(&place.done(&format!("shower old/events.lhe --out a.json --force{more}"))));
        assert_eq!(bins(&place.json("a.json")), bins(&place.json("old/histograms.json")));
    }
    assert!(warns_of_kept_gluons(&place.done("shower old/events.lhe --cmnd a.cmnd")));
    assert_eq!(place.done("analyse old/decayed.hepmc.gz")["events"], 2);

    place.done("generate old/card.toml --events 8 --seed 2 --out new.lhe");
    assert!(!warns_of_kept_gluons(&place.done("shower new.lhe --out new.json")));
    place.refused("merge old/events.lhe new.lhe --out both.lhe", "`matching.unresolved = \"merge\"`");
    place.refused("merge old/histograms.json new.json --out both.json", "`matching.unresolved = \"merge\"`");
}

#[test]
fn its_lo_events_have_no_gluon_to_warn_of_and_mix_with_new_ones() {
    let place = with_samples();
    assert!(!warns_of_kept_gluons(&place.done("shower old/lo.lhe")));
    place.done("generate old/card.toml --order lo --events 5 --out new.lhe");
    assert_eq!(place.done("merge old/lo.lhe new.lhe --out both.lhe")["events"], 8);
}

#[test]
fn the_command_that_made_its_folder_still_reads_it() {
    let place = Place::new();
    place.copy(&format!("{STORED}/run"), "a");
    let histograms = "--set histograms.cos_thrust.bins=4 --set histograms.one_minus_thrust=false";
    let flags = "--events 60 --part-events 30 --level partons --no-events --fixed-order 0.05";
    let run = place.done(&format!("run DIJET {histograms} {flags} --out a"));
    assert!(run["events"] == 60 && warns_of_kept_gluons(&run["showered"][0]));
}
