//! Momentum maps from the literature, as they are and with errors put into them.

use crate::{claims, derive_text, ids_with, path, resomatch};

const FKS: &str = include_str!("../../derivations/examples/fks.toml");

#[test]
fn the_fks_map_has_its_published_jacobian_its_limits_and_a_report() {
    let folder = tempfile::tempdir().unwrap();
    let run = derive_text(FKS, &["--out", folder.path().to_str().unwrap()]);
    let json = run.json();
    let names = [
        "mass shells",
        "conservation",
        "azimuth",
        "Jacobian",
        "volume",
        "soft limit, xi -> 0",
        "collinear limit, c -> 1",
    ];
    assert_eq!(ids_with(&json, "holds"), names.map(|name| format!("FKS: {name}")));
    assert!(
        run.status == Some(0)
            && json["derived"][0]["latex"].is_string()
            && json["formulas"].as_array().unwrap().len() == 8
    );
    let page = std::fs::read_to_string(folder.path().join("report.html")).unwrap();
    assert!(["figure-map", "figure-formulas", "id=\"derived\"", "<mo>∫</mo>"].iter().all(|piece| page.contains(piece)));
}

#[test]
fn an_error_in_a_map_is_found() {
    for (right, wrong, claim) in [
        ("E_g*(1 - c)))", "E_g*(1 - c)/2))", "FKS: conservation"),
        ("(k_n + k_g)^2/2", "(k_n + k_g)^2", "FKS: Jacobian"),
        ("c = \"[-1, 1]\"", "c = \"[-0.99, 1]\"", "FKS: volume"),
    ] {
        assert!(FKS.contains(right));
        let json = derive_text(&FKS.replace(right, wrong), &["--no-symbolica"]).json();
        assert!(ids_with(&json, "fails").contains(&claim), "{wrong}: {:?}", ids_with(&json, "fails"));
    }
}

#[test]
fn a_part_of_a_map_that_is_no_momentum_is_named_at_its_place() {
    let run = derive_text(&FKS.replace("emitted = \"k_g\"", "emitted = \"E_g\""), &[]);
    assert!(run.status == Some(2) && run.errors.contains("my.toml:33:38: expected a four-vector"), "{}", run.errors);
}

#[test]
fn the_other_maps_of_the_literature_hold() {
    let files = ["massive-dipoles", "catani-seymour-initial", "antenna-and-panscales"]
        .map(|name| path(&format!("derivations/examples/{name}.toml")));
    let json =
        resomatch(["derive", "--json", "--no-symbolica"].into_iter().chain(files.iter().map(String::as_str))).json();
    assert!(claims(&json).iter().all(|claim| claim["verdict"] == "holds") && claims(&json).len() > 20, "{json}");
}
