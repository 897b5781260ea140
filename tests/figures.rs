//! `plot` and `figures`, as a user runs them.

mod common;

use std::fs;
use std::path::Path;

use common::{Run, resomatch};
use serde_json::{Value, json};

fn name(path: &Path) -> &str {
    path.to_str().unwrap()
}

fn read_json(path: &Path) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

fn assert_refused(run: &Run, words: &str) {
    assert!(run.status == Some(2) && run.errors.contains(words), "{words}: {}", run.errors);
}

/// The thrust axis of two jets at LO.
fn integrate(file: &Path, settings: &[&str]) {
    let fixed =
        ["integrate", "--order", "lo", "--precision", "0.01", "--set", "process=e+ e- > d d~", "--out", name(file)];
    let run = resomatch(fixed.into_iter().chain(settings.iter().flat_map(|&setting| ["--set", setting])));
    assert_eq!(run.status, Some(0), "{}", run.errors);
}

/// The values of each histogram in one panel of a figure's data file.
fn drawn(figure: &Value, panel: usize) -> Vec<Vec<f64>> {
    let series = figure["plots"][0]["panels"][panel]["series"].as_array().unwrap();
    series
        .iter()
        .filter_map(|series| serde_json::from_value(series["data"]["histogram"]["values"].clone()).ok())
        .collect()
}

#[test]
fn files_with_other_bins_are_drawn_as_densities_and_ratios_on_their_common_edges() {
    let folder = tempfile::tempdir().unwrap();
    let [low, high, out] = ["low.json", "high.json", "out"].map(|file| folder.path().join(file));
    integrate(&low, &[]);
    integrate(&high, &["sqrt_s=500", "histograms.cos_thrust.bins=30", "histograms.one_minus_thrust=false"]);
    let run = resomatch(["plot", name(&low), name(&high), "--rebin", "2", "--out", name(&out), "--json"]);
    assert_eq!(run.json()["figures"], json!(["cos_thrust"]));
    assert!(run.errors.contains("high.json has no `one_minus_thrust`"), "{}", run.errors);

    // Of 20 and 30 bins, ten edges in common remain, and --rebin leaves five bins.
    let sums = |file: &Path| -> Vec<f64> {
        let bins = read_json(file)["observables"][0]["bins"].as_array().unwrap().clone();
        bins.chunks(bins.len() / 5)
            .map(|bins| bins.iter().map(|bin| bin["sigma_fb"][0].as_f64().unwrap()).sum())
            .collect()
    };
    let figure = read_json(&out.join("cos_thrust.json"));
    let (main, ratios) = (drawn(&figure, 0), drawn(&figure, 2));
    for (bin, (low, high)) in sums(&low).into_iter().zip(sums(&high)).enumerate() {
        for (found, expected) in [(main[0][bin], low / 0.2), (main[1][bin], high / 0.2), (ratios[1][bin], high / low)] {
            assert!((found / expected - 1.0).abs() < 1e-12, "{found} {expected}");
        }
    }
    assert_eq!(figure["plots"][0]["panels"][0]["series"][1]["label"], "high");
}

#[test]
fn a_users_text_stays_text() {
    const TEXT: &str = r"<b>a_{1}</b>&amp;\bar{x}";
    const ESCAPED: &str = r"&lt;b&gt;a_{1}&lt;/b&gt;&amp;amp;\bar{x}";
    let folder = tempfile::tempdir().unwrap();
    let [file, out] = ["it's <i>.json", "my \"plots\""].map(|file| folder.path().join(file));
    integrate(&file, &[]);
    let mut histograms = read_json(&file);
    histograms["observables"][0]["unit"] = "<u>".into();
    fs::write(&file, histograms.to_string()).unwrap();
    let files = ["plot", name(&file), name(&file), "--out", name(&out), "--observable", "cos_thrust"];
    let run = resomatch(files.into_iter().chain(["--label", TEXT, "--label", "-", "--title", TEXT]));
    assert_eq!(run.status, Some(0), "{}", run.errors);
    let [svg, page] = ["cos_thrust.svg", "index.html"].map(|file| fs::read_to_string(out.join(file)).unwrap());
    // As the title and in the legend.
    assert_eq!(svg.matches(&format!(">{ESCAPED}</tspan>")).count(), 2);
    assert!(page.contains(&format!("<h1>{ESCAPED}</h1>")) && page.contains(&format!("Ratios are to {ESCAPED},")));
    assert!(["<b>", "<i>", "<u>"].iter().all(|tag| !svg.contains(tag) && !page.contains(tag)));
    // The PDF is made from the SVG, and has glyphs with their characters, not outlines.
    assert!(fs::read(out.join("cos_thrust.pdf")).unwrap().windows(10).any(|word| word == b"/ToUnicode"));
}

#[test]
fn plot_refuses_what_it_cannot_draw_and_replaces_nothing_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let [good, bad, out] = ["good.json", "bad.json", "out"].map(|file| folder.path().join(file));
    integrate(&good, &["histograms.one_minus_thrust=false"]);
    let plot =
        |more: &[&str]| resomatch(["plot", "--out", name(&out), name(&good)].into_iter().chain(more.iter().copied()));
    let original = read_json(&good);
    let first = &original["observables"][0];
    let shifted: Vec<_> = (0..=20).map(|edge| f64::from(edge) + 0.33).collect();
    for (place, value, words) in [
        ("/format", json!("other"), "bad.json: not a file of histograms"),
        ("/observables/0/name", json!("a/b"), "bad.json: the observable \"a/b\" needs a name of letters"),
        ("/observables", json!([first, first]), "two observables are named `cos_thrust`"),
        ("/observables", json!([]), "nothing to draw"),
        ("/observables/0/unit", json!("GeV"), "`cos_thrust` in different units"),
        ("/observables/0/edges", json!(shifted), "fewer than two edges in common"),
    ] {
        let mut changed = original.clone();
        *changed.pointer_mut(place).unwrap() = value;
        fs::write(&bad, changed.to_string()).unwrap();
        assert_refused(&plot(&[name(&bad)]), words);
    }
    assert_refused(&plot(&["--observable", "cos_trust"]), "did you mean `cos_thrust`?");
    assert_refused(&plot(&["--label", "a", "--label", "b"]), "--label: give it once for each file");
    assert_refused(&plot(&[name(&good); 10]), "colours for 10 files, not 11");
    assert!(!out.exists());
    assert_eq!(plot(&[]).status, Some(0));
    assert_refused(&plot(&[]), "give --force");
    assert_eq!(plot(&["--force"]).status, Some(0));
}

#[test]
fn nothing_is_drawn_without_the_baseline() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(&resomatch(["figures", "--draw-only", "--out", name(folder.path())]), "baseline is not finished");
}
