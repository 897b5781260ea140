//! The showered jet rates against LO events with Pythia's own matrix-element corrections.

use serde_json::Value;

use crate::{Place, number};

/// The exit status, and for the jets above 10 and 20 GeV: the judge's share, and our relative difference with its error.
fn judge(arguments: &str) -> (Option<i32>, [[f64; 3]; 2]) {
    let output = Place::new().command(&format!("judge {arguments}")).output().unwrap();
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    let rates = [0, 1].map(|index| {
        let comparison = &json["contenders"][0]["comparisons"][index];
        [&comparison["judge"]["value"], &comparison["difference"]["value"], &comparison["difference"]["error"]]
            .map(number)
    });
    (output.status.code(), rates)
}

#[test]
fn a_dijet_has_the_judges_jets_with_either_damping_and_lacks_a_quarter_if_it_keeps_its_gluons() {
    for damping in ["smooth", "step"] {
        let (status, rates) = judge(&format!("DIJET --set sqrt_s=91.2 --set matching.damping={damping} --events 1e5"));
        assert_eq!(status, Some(0));
        assert!(rates.iter().all(|[_, difference, error]| difference.abs() < 0.10 && *error < 0.02), "{rates:?}");
    }
    let (status, rates) = judge("DIJET --set sqrt_s=91.2 --set matching.unresolved=keep --events 2e4");
    assert!(status == Some(1) && rates.iter().all(|[_, difference, _]| *difference < -0.2), "{rates:?}");
}

#[test]
fn the_papers_process_has_the_judges_jets() {
    let (status, [[judge_10, above_10, error_10], [judge_20, above_20, error_20]]) = judge("--events 6e4");
    assert_eq!(status, Some(0));
    assert!(above_10.abs() < 0.04 && error_10 < 0.01, "{above_10} +- {error_10}");
    assert!(above_20.abs() < 0.04 + 2.0 * error_20 && error_20 < 0.025, "{above_20} +- {error_20}");
    // Measured with a script that has its own Pythia and jets: 0.417(3) and 0.104(2).
    assert!((judge_10 - 0.417).abs() < 0.013 && (judge_20 - 0.104).abs() < 0.008, "{judge_10}, {judge_20}");
}
