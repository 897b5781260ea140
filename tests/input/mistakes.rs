//! Input as people type it: each is read as it was meant, or refused with its cause.

use std::fs;

use resomatch::EventFile;

use super::{AMPLITUDE, ANALYSE, CARD, FILE, Folder, INSPECT, sample};

/// The forward-backward asymmetry of e- e+ -> mu- mu+ through photon and Z, from the four helicity amplitudes.
fn asymmetry(sqrt_s: f64) -> f64 {
    let (sin2, s) = (1.0 - (80.379_f64 / 91.1876).powi(2), sqrt_s * sqrt_s);
    let [left, right] = [sin2 - 0.5, sin2];
    let square = |a: f64, b: f64| (1.0 + a * b / (sin2 * (1.0 - sin2)) * s / (s - 91.1876_f64.powi(2))).powi(2);
    let (alike, unlike) = (square(left, left) + square(right, right), 2.0 * square(left, right));
    0.75 * (alike - unlike) / (alike + unlike)
}

#[test]
fn the_first_beam_runs_along_z_and_the_asymmetry_follows_it() {
    const EVENTS: f64 = 20_000.0;
    for (beams, first, sign) in [("e- e+", 11, 1.0), ("e+ e-", -11, -1.0)] {
        let folder = Folder::new();
        let process = format!("--set=process={beams} > mu- mu+");
        let summary = folder.run(&["generate", &process, "--order=lo", "--events=2e4", "--out=a.lhe"]).done();
        assert_eq!(summary["beams"][0]["pdg"], first);
        let side = |event: resomatch::Event| {
            assert!(event.particles[0].pdg == first && event.particles[0].momentum[3] > 0.0);
            event.particles.iter().find(|particle| particle.pdg == 13).unwrap().momentum[3].signum()
        };
        let sum: f64 = EventFile::open(folder.join("a.lhe")).unwrap().map(Result::unwrap).map(side).sum();
        assert!((sum / EVENTS - sign * asymmetry(365.0)).abs() < 3.5 / EVENTS.sqrt(), "{}", sum / EVENTS);
    }
}

#[test]
fn a_mass_that_does_not_fit_its_width_gets_a_warning() {
    let answer = Folder::new().read(CARD, "[masses]\nhiggs = 170");
    assert!(
        answer.status == Some(0) && answer.errors.contains("warning: `widths.higgs` is still"),
        "{}",
        answer.errors
    );
}

#[test]
fn every_command_says_that_a_file_has_lost_events() {
    let events = sample("events.lhe");
    let filtered = [&events[..events.rfind("<event>").unwrap()], "</LesHouchesEvents>\n"].concat();
    let (folder, words) = (Folder::new(), "the file was made with 4 events, and now has 3");
    for command in [INSPECT, &["analyse", "--out=a.json"], &["shower", "--cmnd=a.cmnd"]] {
        assert!(folder.read(command, &filtered).done()["warnings"].to_string().contains(words), "{command:?}");
    }
    assert!(fs::read_to_string(folder.join("a.cmnd")).unwrap().contains("numberOfEvents = 3\n"));
    assert!(folder.run(&["merge", "a.json", "--out=b.json"]).errors.contains(words));
    folder.run(&["merge", FILE, "--out=a.lhe"]).assert_refused(words);
}

#[test]
fn named_weights_are_read_in_each_form_of_the_accord() {
    let file = |names: &str, weights: &str| {
        format!(
            "<LesHouchesEvents version='3.0'>\n<init>\n11 -11 5 5 0 0 0 0 -4 1\n2 0.1 2 1\n{names}\n</init>\n<event>\n\
             4 1 2 10 0.0078 0.118\n11 -1 0 0 0 0 0 0 5 5 0 0 9\n-11 -1 0 0 0 0 0 0 -5 5 0 0 9\n\
             15 1 1 2 0 0 0 3 4 5 0 0 9\n-15 1 1 2 0 0 0 -3 -4 5 0 0 9\n{weights}\n</event>\n</LesHouchesEvents>\n"
        )
    };
    let listed = "<initrwgt><weight id='low'>a</weight><weight id='high'>b</weight></initrwgt>";
    let described = "<weightinfo name='low'/>\n<weightinfo name='high'/>";
    for (names, weights) in [
        (listed, "<weights>\n2.2\n1.8\n</weights>"),
        (described, "<weights>2.2D0 1.8</weights>"),
        (described, "<weight name='high'>1.8</weight><weight name='low'>2.2</weight>"),
    ] {
        let json = Folder::new().read(INSPECT, file(names, weights)).done();
        let expected =
            serde_json::json!([{ "name": "low", "sigma_fb": 2200.0 }, { "name": "high", "sigma_fb": 1800.0 }]);
        assert_eq!(json["weights"], expected, "{weights}");
    }
    let short = Folder::new().read(INSPECT, file(listed, "<weights>2.2</weights>")).done();
    assert!(short["warnings"][0].as_str().unwrap().contains("lack a weight that the header names"), "{short}");
}

#[test]
fn a_refusal_names_the_cause() {
    let (events, points) =
        (sample("events.lhe"), r#"{"process": "e+ e- > d d~", "points": [{"momenta": [[X, 0, 0, 1]]}]}"#);
    let yoda = "BEGIN YODA_ESTIMATE0D_V3 /RESOMATCH/sigma\n";
    for (command, contents, cause) in [
        (INSPECT, events.replace("</LesHouchesEvents>", "</LesHouchesEvent>"), "must be spelt </LesHouchesEvents>"),
        (INSPECT, events.replace("<LesHouchesEvents", "<LesHouchesEvent"), "must be spelt <LesHouchesEvents>"),
        (INSPECT, events.replace("event>", "Event>"), "the tag <Event> must be spelt <event>"),
        (INSPECT, events.replacen("</event>", "</evnt>", 1), "the tag </evnt> must be spelt </event>"),
        (INSPECT, sample("showered.hepmc"), "which only `analyse` reads"),
        (ANALYSE, "BZh91AY&SY".into(), "packed with bzip2"),
        (ANALYSE, sample("histograms.json"), "it is JSON"),
        (&["merge", "--out=a.json"], yoda.into(), "it is YODA"),
        (&["plot"], yoda.into(), "it is YODA"),
        (CARD, events.clone(), "it holds Les Houches events"),
        (AMPLITUDE, points.replace('X', "NaN"), "`NaN` is not a finite number"),
        (AMPLITUDE, points.replace('X', "-Infinity"), "`-Infinity` is not a finite number"),
        (AMPLITUDE, points.replace('X', "1.d0"), "write `1.0`"),
        (AMPLITUDE, points.replace('"', "'"), "double quotes"),
    ] {
        Folder::new().read(command, contents).assert_refused(cause);
    }
}
