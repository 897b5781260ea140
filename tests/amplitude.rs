//! `resomatch amplitude` against MadGraph's numbers, and its answer to each kind of bad input.

use std::f64::consts::PI;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

fn reference_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("validation/reference/amplitudes/{name}.json"))
}

fn reference(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(reference_path(name)).unwrap()).unwrap()
}

/// The exit status and the JSON that the command prints for a file with this text.
fn run(text: &str, flags: &[&str]) -> (i32, Value) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("points.json"), text).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_resomatch"))
        .current_dir(&folder)
        .args(["amplitude", "points.json", "--json"])
        .args(flags)
        .output()
        .unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

fn column(file: &Value, key: &str) -> Vec<f64> {
    file["points"].as_array().unwrap().iter().map(|point| point[key].as_f64().unwrap()).collect()
}

/// The largest difference in `key` between our answer, over `factor`, and the file's, relative to the file's Born.
fn deviation(file: &Value, flags: &[&str], key: &str, factor: f64) -> f64 {
    let (status, answer) = run(&file.to_string(), flags);
    assert_eq!(status, 0, "{answer}");
    let (ours, theirs, born) = (column(&answer, key), column(file, key), column(file, "born"));
    assert_eq!(ours.len(), theirs.len());
    (0..ours.len()).map(|i| (ours[i] / factor - theirs[i]).abs() / born[i]).fold(0.0, f64::max)
}

#[test]
fn every_tree_agrees_with_madgraph() {
    for name in
        ["born", "born-1500", "born-dileptonic", "born-hadronic", "born-electron", "real", "real-dileptonic", "dijet"]
    {
        let deviation = deviation(&reference(name), &[], "born", 1.0);
        println!("{name}: {deviation:.1e}");
        assert!(deviation < 1e-9, "{name}: {deviation}");
    }
}

#[test]
fn poles_and_finite_parts_agree_with_madloop() {
    for name in ["virtual", "virtual-1500", "virtual-hadronic", "dijet"] {
        for key in ["born", "finite", "single_pole", "double_pole"] {
            let deviation = deviation(&reference(name), &["--virtual"], key, 1.0);
            println!("{name}, {key}: {deviation:.1e}");
            assert!(deviation < 1e-9, "{name}, {key}: {deviation}");
        }
    }
}

/// The keys have the electron's helicity first. Those that the file lacks are zero.
#[test]
fn each_pair_of_helicities_agrees_with_madgraph() {
    for name in ["born-polarised", "born-electron-polarised"] {
        for (key, electron, positron) in
            [("born_lr", -1, 1), ("born_rl", 1, -1), ("born_ll", -1, -1), ("born_rr", 1, 1)]
        {
            let file = reference(name);
            let flags = [
                format!("--set=beams.electron_polarisation={electron}"),
                format!("--set=beams.positron_polarisation={positron}"),
            ];
            for more in [&[][..], &["--virtual"]] {
                let (status, answer) = run(&file.to_string(), &[&[flags[0].as_str(), &flags[1]], more].concat());
                assert_eq!(status, 0, "{answer}");
                for (ours, point) in column(&answer, "born").into_iter().zip(file["points"].as_array().unwrap()) {
                    let theirs = point[key].as_f64().unwrap_or(0.0);
                    assert!((ours - theirs).abs() <= 1e-9 * theirs, "{name}, {key}: {ours} against {theirs}");
                }
            }
        }
    }
}

/// A quark line's form factor is the same for each helicity, and the four helicities average to unpolarised beams.
#[test]
fn loops_and_gluons_have_the_weights_of_the_helicities_too() {
    let with = |file: &Value, key, more: &[&str], [electron, positron]: [f64; 2]| {
        let flags = [
            format!("--set=beams.electron_polarisation={electron}"),
            format!("--set=beams.positron_polarisation={positron}"),
        ];
        column(&run(&file.to_string(), &[&[flags[0].as_str(), &flags[1]], more].concat()).1, key)
    };
    let dijet = reference("dijet");
    let [born, finite] =
        ["born", "finite"].map(|key| with(&dijet, key, &["--virtual"], [-0.8, 0.3])[0] / column(&dijet, key)[0]);
    assert!((finite / born - 1.0).abs() < 1e-12 && (born - 1.0).abs() > 0.1);
    for (name, key, more) in [("virtual", "finite", &["--virtual"][..]), ("real", "born", &[])] {
        let file = reference(name);
        let [left, right] = [[-1.0, 1.0], [1.0, -1.0]].map(|helicities| with(&file, key, more, helicities));
        for (index, (whole, born)) in column(&file, key).into_iter().zip(column(&file, "born")).enumerate() {
            assert!(((left[index] + right[index]) / 4.0 - whole).abs() < 1e-9 * born);
            assert!((left[index] - right[index]).abs() > 1e-6 * born);
        }
    }
}

#[test]
fn the_flags_set_the_scale_and_coupling_of_the_dijets_form_factor() {
    let mut file = reference("dijet");
    for point in file["points"].as_array_mut().unwrap() {
        let coupling = 0.2 * (4.0 / 3.0) / (2.0 * PI);
        point["finite"] = json!(point["born"].as_f64().unwrap() * coupling * (PI * PI - 8.0));
    }
    assert!(deviation(&file, &["--virtual", "--alpha-s", "0.2", "--mu", "91.1876"], "finite", 1.0) < 1e-13);
}

#[test]
fn the_card_sets_the_couplings() {
    // Each of the six powers of alpha is proportional to the Fermi constant.
    assert!(deviation(&reference("born"), &["--set", "couplings.g_mu=2.33276e-5"], "born", 64.0) < 1e-9);
}

#[test]
fn an_unstable_point_is_marked_and_fails_the_command() {
    let planar = [
        [35, 0, 0, 35],
        [35, 0, 0, -35],
        [5, 3, 4, 0],
        [13, 5, -12, 0],
        [17, 8, 15, 0],
        [5, -3, -4, 0],
        [13, -5, 12, 0],
        [17, -8, -15, 0],
    ];
    let file = json!({"process": "e+ e- > mu+ vm d u~ b b~", "points": [{"momenta": planar}]});
    let (status, answer) = run(&file.to_string(), &["--virtual"]);
    assert_eq!((status, &answer["points"][0]["stability"]), (1, &json!("unstable")));
    assert_eq!(answer["stability"], json!({"stable": 0, "rescued": 0, "unstable": 1}));
}

#[test]
fn particles_may_come_in_any_order_and_jets_sum_two_channels() {
    let mut file = reference("real");
    file["process"] = json!("e- e+ > g vm j j b b~ mu+");
    for point in file["points"].as_array_mut().unwrap() {
        point["momenta"] = [1, 0, 8, 3, 4, 5, 6, 7, 2].map(|i| point["momenta"][i].clone()).into();
    }
    assert!(deviation(&file, &["--alpha-s", "0.354"], "born", 6.0) < 1e-9);
}

#[test]
fn bad_input_is_refused_with_its_place_and_cause() {
    let file = |process: &str, outgoing: &str| {
        format!("{{\"process\": \"{process}\",\n\"points\": [\n{{\"momenta\": [[5,0,0,5], [5,0,0,-5], {outgoing}]}}]}}")
    };
    let good = "[5,3,0,4], [5,-3,0,-4]";
    let dijet = |outgoing| file("e+ e- > d d~", outgoing);
    let cases: [(String, &[&str], &str); _] = [
        (String::new(), &[], "points.json:1:1: the file is empty"),
        ("{\"points\": []}".into(), &[], "missing key `process`"),
        ("{\"process\": \"e+ e- > d d~\", \"points\": []}".into(), &[], "points.json: `points` is empty"),
        (file("e+ e- > t t~", good), &[], "points.json:1:13: unsupported process"),
        (file("e+ e- > u d~", good), &[], "points.json:1:13: the process breaks charge conservation"),
        (dijet("[10,0,0,0]"), &[], "points.json:3:1: point 1: 3 momenta, but the process has 4 particles"),
        (dijet("[5,3,0,4], [5,-3,0]"), &[], "point 1: momentum 4 has 3 components"),
        (dijet("[5,3,0,4], [5,-3,0,\"x\"]"), &[], "points.json:3:1: point 1: invalid type: string"),
        (dijet("[-5,3,0,4], [5,-3,0,-4]"), &[], "point 1: momentum 3 has the energy -5 GeV"),
        (dijet("[5,3,0,3], [5,-3,0,-3]"), &[], "point 1: momentum 3 is off shell: its squared mass is 7.000e0"),
        (dijet("[5,3,0,4], [5,3,0,-4]"), &[], "point 1: momentum is not conserved"),
        (file("e+ e- > d d~ g", "[5,5,0,0], [2,-2,0,0], [3,-3,0,0]"), &[], "point 1: the matrix element is not finite"),
        (reference("real").to_string(), &["--virtual"], "--virtual: the process has a gluon"),
        (dijet(good), &["--virtual", "--mu", "0"], "--mu: must be a positive number"),
        (dijet(good), &["--alpha-s", "-1"], "--alpha-s: must be a positive number"),
    ];
    for (text, flags, cause) in cases {
        let (status, answer) = run(&text, flags);
        assert!(status == 2 && answer["error"].as_str().unwrap().contains(cause), "{text}: {answer}");
    }
}
