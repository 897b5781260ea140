//! The `derive` command on a user's files, with Symbolica if the build has it.

mod common;

use common::{Run, resomatch};

const METHOD: &str = if cfg!(feature = "symbolica") { "proved" } else { "sampled" };

fn derive(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my claims.toml");
    std::fs::write(&path, bytes).unwrap();
    resomatch(["derive", path.to_str().unwrap()].into_iter().chain(flags.iter().copied()))
}

fn one_claim_each(statements: &[&str]) -> String {
    let claim = |statement| format!("[[claim]]\nid = \"{statement}\"\ndipole = \"decay\"\nholds = [\"{statement}\"]\n");
    statements.iter().map(claim).collect::<Vec<_>>().concat()
}

#[test]
fn the_examples_of_the_manual_hold_in_any_encoding() {
    let blocks = include_str!("../docs/claims.md").split("```toml\n").skip(1);
    let text: String = blocks.map(|block| block.split("```").next().unwrap()).collect();
    let utf16 = format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), utf16] {
        let run = derive(bytes, &["--json"]);
        let json = run.json();
        let claims = json["claims"].as_array().unwrap();
        assert_eq!(run.status, Some(0));
        assert_eq!(
            claims.iter().map(|claim| claim["verdict"].as_str().unwrap()).collect::<Vec<_>>(),
            ["holds", "holds", "holds", "erratum", "holds"]
        );
        assert!(claims.iter().all(|claim| claim["method"] == METHOD), "{json}");
    }
}

#[test]
fn a_false_claim_exits_with_1_and_shows_a_counterexample() {
    let run = derive(one_claim_each(&["z_ps == z"]), &["--no-symbolica"]);
    assert_eq!(run.status, Some(1));
    for piece in ["FAILS at", "my claims.toml:2:6", "y = 0.", "the left side is", "Symbolic proofs were not run"] {
        assert!(run.output.contains(piece), "{}", run.output);
    }
}

#[test]
fn bad_input_exits_with_2_and_names_the_place() {
    let run = derive(one_claim_each(&["z_ps == zz"]), &["--json"]);
    assert_eq!(run.status, Some(2));
    assert!(run.errors.contains("my claims.toml:4:19: unknown name `zz`"), "{}", run.errors);
    assert!(run.json()["error"].is_string());
    assert!(resomatch(["derive", "missing.toml"]).errors.contains("cannot read missing.toml"));
    assert!(derive(vec![b'#'; 2 << 20], &[]).errors.contains("larger than the limit of 1 MiB"));
}

#[test]
fn the_names_are_listed() {
    assert!(resomatch(["derive", "--names", "--json"]).json()["names"]["j_var"].is_string());
}

/// Some of these fail only where no random point falls, so the prover alone stands between them and the word "proved".
#[cfg(feature = "symbolica")]
#[test]
fn symbolica_proves_nothing_false() {
    let false_statements = [
        "z_ps == (z + y + y*z)/(1 + y)",
        "sqrt((y - z)^2) == y - z",
        "sqrt(2*y) == sqrt(y)",
        "sqrt(y)*sqrt(z) == sqrt(y + z)",
        "ln(y) == ln(z)",
        "y > 1e-30",
        "(y - z)^2 > 1e-40",
        "sqrt(y) - 1e-20 > 0",
        "abs(y - 1e-20) == y - 1e-20",
        "z < 1 - zbar_min*(1 + 1e-20)",
        "cases(y > 0, 1, 0) -> 0 as y -> 0",
        "y/(y + 1 - z) -> 0 as y -> 0, z -> 1",
        "y*exp(1/y) -> 0 as y -> 0",
        "y == y if y > 2",
    ];
    let json = derive(one_claim_each(&false_statements), &["--json"]).json();
    assert!(json["proofs_not_run"].is_null());
    for claim in json["claims"].as_array().unwrap() {
        assert!(claim["printed"][0]["proved"] == false && claim["method"] == "sampled", "{claim}");
    }
}

#[cfg(feature = "symbolica")]
#[test]
fn two_runs_at_once_take_turns_and_pass_the_banner_on() {
    let text = one_claim_each(&["sqrt(8*y^3*(1 - z)^2) == 2*y*(1 - z)*sqrt(2*y)"]);
    let runs = std::thread::scope(|scope| {
        [0, 1].map(|_| scope.spawn(|| derive(&text, &["--json"]))).map(|run| run.join().unwrap())
    });
    for run in runs {
        assert_eq!(run.json()["claims"][0]["method"], "proved");
        assert!(std::env::var_os("SYMBOLICA_LICENSE").is_some() || run.errors.contains("Symbolica"), "{}", run.errors);
    }
}
