//! The verdicts of `derive` on claims whose truth is known, with Symbolica if the build has it; maps, formulas and `stress`.

#[path = "../common/mod.rs"]
mod common;
mod constructed;
mod formulas;
mod maps;

use common::{Run, resomatch};
use serde_json::Value;

fn path(relative: &str) -> String {
    format!("{}/{relative}", env!("CARGO_MANIFEST_DIR"))
}

fn run_on(command: &str, text: &str, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("my.toml");
    std::fs::write(&file, text).unwrap();
    resomatch([command, file.to_str().unwrap(), "--json"].into_iter().chain(flags.iter().copied()))
}

fn derive_text(text: &str, flags: &[&str]) -> Run {
    run_on("derive", text, flags)
}

fn claims(json: &Value) -> &[Value] {
    json["claims"].as_array().unwrap_or_else(|| panic!("{json}"))
}

fn ids_with<'a>(json: &'a Value, verdict: &str) -> Vec<&'a str> {
    claims(json).iter().filter(|claim| claim["verdict"] == verdict).map(|claim| claim["id"].as_str().unwrap()).collect()
}

#[test]
fn no_false_claim_holds_or_is_proved_and_each_verdict_has_its_evidence() {
    for flags in [&[][..], &["--no-symbolica", "--seed=7"]] {
        let run = derive_text(include_str!("false.toml"), flags);
        let json = run.json();
        assert_eq!((run.status, ids_with(&json, "holds")), (Some(1), Vec::new()));
        assert!(ids_with(&json, "fails").len() >= 50);
        for claim in claims(&json) {
            let finding = claim["printed"].as_array().unwrap().last().unwrap();
            let has_values =
                finding["counterexample"]["left"].is_string() && finding["counterexample"]["right"].is_string();
            let has_reason = finding["undecided"]["reason"].as_str().is_some_and(|reason| !reason.contains("proved"));
            assert!(finding["proved"] == false && (has_values || has_reason), "{claim}");
        }
    }
}

#[test]
fn every_true_claim_holds() {
    for flags in [&[][..], &["--no-symbolica", "--seed=7"]] {
        let json = derive_text(include_str!("true.toml"), flags).json();
        assert_eq!([ids_with(&json, "fails"), ids_with(&json, "undecided")].concat(), [""; 0]);
        let method = |id: &str| &claims(&json).iter().find(|claim| claim["id"] == id).unwrap()["method"];
        assert_eq!([method("numerical integrals"), method("a condition on a tiny disc")], ["numerical", "certified"]);
        assert_eq!(method("slow limits"), if json["proofs_not_run"].is_null() { "proved" } else { "sampled" });
    }
}

#[test]
fn the_claim_files_of_release_0_2_0_keep_their_verdicts() {
    let json = resomatch(["derive", "--json", &path("tests/samples/0.2.0/claims.toml")]).json();
    assert_eq!([ids_with(&json, "holds").len(), ids_with(&json, "erratum").len(), claims(&json).len()], [5, 1, 6]);
}

#[test]
fn a_message_names_the_values_the_way_and_what_was_not_proved() {
    let run = resomatch(["derive", &path("tests/claims/false.toml"), "--no-symbolica"]);
    for words in [
        "`s < 10000` is false: its left side is ",
        "on the way to x = 0, w = 0 from x = ",
        "`sqrt(1-4*0.1^2/s)` (",
        "false.toml:26:11) takes the root of a negative number",
    ] {
        assert!(run.output.contains(words), "{words} in {}", run.output);
    }
    assert!(!run.output.contains("    model pythia"));
    let text = "[[claim]]\nid = 1\nvars = { x = '[0, 1]', w = '[0, 1]' }\nholds = ['x*w -> 0 as x -> 0, w -> 0', 'sin(x) < x']";
    let findings = &derive_text(text, &[]).json()["claims"][0]["printed"];
    assert_eq!(findings[0]["along"], "along straight lines");
    assert_eq!(findings[1]["not_proved"].is_string(), cfg!(feature = "symbolica"));
}
