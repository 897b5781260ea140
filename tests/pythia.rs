//! `setup`, `shower`, `analyse` and `emissions`, with the real Pythia.
//!
//! THESE TESTS NEED PYTHIA. The first run installs it from PyPI into `target/tmp/pythia`, and they fail if it cannot.

use std::f64::consts::TAU;
use std::fmt::Write as _;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;
use tempfile::TempDir;

const HOME: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/pythia");
/// In pb. Every fourth event is negative, so the cross section is half of it.
const WEIGHT: f64 = 0.08;

const MERGED: &str = "matching.unresolved = \"merge\"";

/// The Python that has Pythia.
static PYTHON: LazyLock<String> = LazyLock::new(|| {
    let (status, json) = Folder(tempfile::tempdir().unwrap()).run(&["setup"], &[]);
    assert_eq!(status, 0, "these tests need Pythia, and `RESOMATCH_HOME={HOME} resomatch setup` failed: {json}");
    json["python"].as_str().unwrap().into()
});

type Momentum = [f64; 4];

/// A decay to these masses, in a direction that `turn` sets.
fn decay([x, y, z, e]: Momentum, masses: [f64; 2], turn: f64) -> [Momentum; 2] {
    let mass = (e * e - x * x - y * y - z * z).sqrt();
    let energy = (mass * mass + masses[0].powi(2) - masses[1].powi(2)) / (2.0 * mass);
    let (length, cos) = ((energy * energy - masses[0].powi(2)).sqrt(), 2.0 * turn.fract() - 1.0);
    let across = length * (1.0 - cos * cos).sqrt();
    let q = [across * (7.3 * TAU * turn).cos(), across * (7.3 * TAU * turn).sin(), length * cos];
    let along = x * q[0] + y * q[1] + z * q[2];
    let push = (energy + along / (e + mass)) / mass;
    let first = [q[0] + push * x, q[1] + push * y, q[2] + push * z, (e * energy + along) / mass];
    [first, [x - first[0], y - first[1], z - first[2], e - first[3]]]
}

/// A semileptonic top pair.
fn event(number: u32, weight: f64) -> String {
    let turn = |root: f64| f64::from(number + 1) * root.sqrt();
    let [top, antitop] = decay([0.0, 0.0, 0.0, 365.0], [173.0, 171.0], turn(2.0));
    let ([w_plus, b], [w_minus, b_bar]) = (decay(top, [80.0, 0.0], turn(3.0)), decay(antitop, [79.0, 0.0], turn(5.0)));
    let ([muon, neutrino], [d, u_bar]) = (decay(w_plus, [0.0; 2], turn(7.0)), decay(w_minus, [0.0; 2], turn(11.0)));
    let mut text = format!("<event>\n12 2 {weight} 365 0.0075 0.107\n");
    for (columns, [x, y, z, e], mass) in [
        ("-11 -1 0 0 0 0", [0.0, 0.0, 182.5, 182.5], 0),
        ("11 -1 0 0 0 0", [0.0, 0.0, -182.5, 182.5], 0),
        ("6 2 1 2 501 0", top, 173),
        ("-6 2 1 2 0 501", antitop, 171),
        ("24 2 3 3 0 0", w_plus, 80),
        ("-24 2 4 4 0 0", w_minus, 79),
        ("-13 1 5 5 0 0", muon, 0),
        ("14 1 5 5 0 0", neutrino, 0),
        ("1 1 6 6 502 0", d, 0),
        ("-2 1 6 6 0 502", u_bar, 0),
        ("5 1 3 3 501 0", b, 0),
        ("-5 1 4 4 0 501", b_bar, 0),
    ] {
        writeln!(text, "{columns} {x} {y} {z} {e} {mass} 0 9").unwrap();
    }
    format!("{text}<rwgt>\n<wgt id=\"mu_r_half\">{}</wgt>\n</rwgt>\n</event>\n", 2.0 * weight)
}

fn events(count: u32) -> Vec<String> {
    (0..count).map(|number| event(number, if number % 4 == 3 { -WEIGHT } else { WEIGHT })).collect()
}

struct Folder(TempDir);

impl Folder {
    /// With these events and this card in `my events.lhe`.
    fn with(events: &[String], card: &str) -> Self {
        LazyLock::force(&PYTHON);
        let folder = Self(tempfile::tempdir().unwrap());
        let text = format!(
            "<LesHouchesEvents version=\"3.0\">\n<header>\n<resomatch format=\"1\" version=\"0.1.0\" seed=\"1\" \
             order=\"nlo\" sample=\"all\" events=\"{}\" options=\"\">\n</resomatch>\n<resomatch_card>\n{card}\n\
             </resomatch_card>\n<initrwgt>\n<weight id=\"mu_r_half\">half</weight>\n</initrwgt>\n</header>\n<init>\n\
             -11 11 182.5 182.5 0 0 0 0 -4 1\n0.04 0.001 0.08 2\n</init>\n{}</LesHouchesEvents>\n",
            events.len(),
            events.concat()
        );
        folder.write("my events.lhe", &text);
        folder
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path().join(name), text).unwrap();
    }

    fn run(&self, arguments: &[&str], variables: &[(&str, &str)]) -> (i32, Value) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_resomatch"));
        command.current_dir(self.path()).env("RESOMATCH_HOME", HOME).env_remove("RESOMATCH_PYTHON");
        let output = command.envs(variables.iter().copied()).arg("--json").args(arguments).output().unwrap();
        (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
    }

    fn done(&self, arguments: &[&str]) -> Value {
        let (status, json) = self.run(arguments, &[]);
        assert_eq!(status, 0, "{json}");
        json
    }

    fn shower(&self, arguments: &[&str]) -> Value {
        self.done(&[&["shower", "my events.lhe"], arguments].concat())
    }

    /// `shower` must end with status 2, say all of `parts`, and leave no output.
    fn refuses(&self, arguments: &[&str], variables: &[(&str, &str)], parts: &[&str]) {
        let command = ["shower", "my events.lhe", "--out", "out/a.json", "--hepmc", "out/a.hepmc"];
        let (status, json) = self.run(&[&command, arguments].concat(), variables);
        assert!(status == 2 && parts.iter().all(|part| json["error"].as_str().unwrap().contains(part)), "{json}");
        assert_eq!(fs::read_dir(self.path().join("out")).map_or(0, Iterator::count), 0);
    }

    /// A stand-in for Python.
    fn script(&self, body: &str) -> String {
        let path = self.path().join("python");
        fs::write(&path, format!("#!/bin/sh\n{body}\n")).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        path.to_str().unwrap().into()
    }
}

fn number(json: &Value) -> f64 {
    json.as_f64().unwrap()
}

#[test]
fn setup_installs_once_and_a_missing_pythia_is_explained() {
    let folder = Folder::with(&events(4), "");
    assert_eq!(folder.done(&["setup"])["installed"], false);
    assert_eq!(folder.run(&["setup"], &[("RESOMATCH_PYTHON", &PYTHON)]).1["pythia"], "8.315");
    folder.refuses(&[], &[("RESOMATCH_HOME", "empty")], &["not installed", "`resomatch setup`", "--setup"]);
    folder.refuses(&[], &[("RESOMATCH_PYTHON", "./absent")], &["cannot start ./absent", "RESOMATCH_PYTHON"]);
    let bare = folder.script(&format!("exec '{}' -S \"$@\"", *PYTHON));
    folder.refuses(&[], &[("RESOMATCH_PYTHON", &bare)], &["No module named 'pythia8mc'", "RESOMATCH_PYTHON"]);
    let (status, json) = folder.run(&["setup", "--python", "./absent"], &[("RESOMATCH_HOME", "empty")]);
    assert!(status == 2 && json["error"].as_str().unwrap().contains("Python 3.9 to 3.13"), "{json}");
}

/// A Pythia that was built from source has the module `pythia8`, and may keep its tables anywhere.
#[test]
fn a_pythia_that_is_not_the_wheel_gives_the_same_events() {
    let folder = Folder::with(&events(20), "");
    let program = "import numpy, os, pathlib, pythia8mc, sys\n\
        os.mkdir('lib')\n\
        for path in pathlib.Path(numpy.__file__).parent.parent.glob('numpy*'): os.symlink(path, 'lib/' + path.name)\n\
        site = str(pathlib.Path(numpy.__file__).parent.parent)\n\
        open('lib/pythia8.py', 'w').write(f'import sys\\nsys.path.append({site!r})\\nfrom pythia8mc import *')\n\
        print(sys.prefix + '/share/Pythia8/xmldoc', end='')";
    let tables = Command::new(&*PYTHON).current_dir(folder.path()).args(["-I", "-c", program]).output().unwrap().stdout;
    let python = folder.script(&format!("PYTHONPATH='{}/lib' exec '{}' -S \"$@\"", folder.path().display(), *PYTHON));
    let variables = [("RESOMATCH_PYTHON", python.as_str()), ("PYTHIA8DATA", std::str::from_utf8(&tables).unwrap())];
    assert_eq!(folder.run(&["shower", "my events.lhe"], &variables), (0, folder.shower(&[])));
}

#[test]
fn showered_events_depend_on_the_seed_and_not_on_the_threads() {
    let folder = Folder::with(&events(1100), "");
    let run = |level, threads, seed| {
        let json = folder.shower(&["--level", level, "--threads", threads, "--seed", seed, "--hepmc", "a", "--force"]);
        (json, folder.read("a"))
    };
    let hadrons = run("hadrons", "1", "1");
    assert!(hadrons == run("hadrons", "3", "1"));
    assert!(hadrons.1.contains(" 211 ") && hadrons.0["sigma_fb"] != run("hadrons", "3", "2").0["sigma_fb"]);
    assert!(!run("partons", "2", "1").1.lines().any(|line| line.split(' ').nth(3) == Some("211")));
}

#[test]
fn the_saved_events_give_the_same_histograms_and_the_shower_costs_events_at_the_cuts() {
    let folder = Folder::with(&events(1200), "");
    let showered = folder.shower(&["--hepmc", "a.hepmc.gz", "--out", "a.json", "--yoda", "a.yoda"]);
    assert_eq!((&showered["events"], &showered["lost_events"]), (&1200.into(), &0.into()));
    assert!((number(&showered["inclusive_sigma_fb"]) - 40.0).abs() < 1e-9);
    // The weights have the variance 80^2 - 40^2, and the header an error of 1 fb.
    assert!((number(&showered["inclusive_error_fb"]) - (4800.0_f64 / 1199.0 + 1.0).sqrt()).abs() < 1e-9);
    assert!((number(&showered["weights"][1]["sigma_fb"]) / number(&showered["sigma_fb"]) - 2.0).abs() < 1e-12);

    folder.done(&["analyse", "a.hepmc.gz", "--out", "b.json", "--yoda", "b.yoda"]);
    let [a, b] = ["a.json", "b.json"].map(|name| serde_json::from_str::<Value>(&folder.read(name)).unwrap());
    assert!(a["observables"] == b["observables"] && folder.read("a.yoda") == folder.read("b.yoda"));

    let hard = folder.done(&["analyse", "my events.lhe"]);
    assert!(hard["warnings"][0].as_str().unwrap().contains("not a prediction"));
    assert!((0.6..0.95).contains(&(number(&showered["sigma_fb"]) / number(&hard["sigma_fb"]))), "{showered} {hard}");
    let uncut = folder.done(&["analyse", "a.hepmc.gz", "--set", "cuts=none"]);
    assert_eq!(uncut["sigma_fb"], showered["inclusive_sigma_fb"]);
}

#[test]
fn lost_events_are_counted_and_keep_their_place_in_the_normalisation() {
    // The quarks are too light for any hadron, and there is no other parton to take momentum from.
    let hopeless = "<event>\n6 2 1 365 0.0075 0.107\n-11 -1 0 0 0 0 0 0 182.5 182.5 0 0 9\n\
        11 -1 0 0 0 0 0 0 -182.5 182.5 0 0 9\n5 1 1 2 501 0 1 0 0 1 0 0 9\n-5 1 1 2 0 501 -1 0 0 1 0 0 9\n\
        14 1 1 2 0 0 0 181.5 0 181.5 0 0 9\n-14 1 1 2 0 0 0 -181.5 0 181.5 0 0 9\n\
        <rwgt>\n<wgt id=\"mu_r_half\">1</wgt>\n</rwgt>\n</event>\n";
    let mut all = events(296);
    for place in [0, 100, 249, 299] {
        all.insert(place, hopeless.into());
    }
    let folder = Folder::with(&all, MERGED);
    let json = folder.shower(&["--level", "hadrons", "--hepmc", "a"]);
    assert_eq!((&json["events"], &json["lost_events"]), (&300.into(), &4.into()), "{json}");
    assert!((number(&json["lost_sigma_fb"]) - 4e3 / 300.0).abs() < 1e-9);
    assert!((number(&json["inclusive_sigma_fb"]) - 40.0 * 296.0 / 300.0).abs() < 1e-9);
    assert!(json["warnings"][0].as_str().unwrap().contains("lost 4 of 300") && json["pythia_messages"][0].is_object());
    let again = folder.done(&["analyse", "a"]);
    assert_eq!((&again["lost_events"], &again["sigma_fb"]), (&json["lost_events"], &json["sigma_fb"]));
    folder.refuses(&["--level", "hadrons", "--events", "1"], &[], &["lost every event", "Error"]);
}

#[test]
fn a_crash_of_pythia_is_an_error_with_its_last_words() {
    let folder = Folder::with(&events(1000), "");
    // This Pythia gets its program and settings, and then only a part of the events.
    let starved = folder.script(&format!(
        "'{0}' -c 'import os\nfor _ in range(100000): os.write(1, os.read(0, 1))' | '{0}' \"$@\"",
        *PYTHON
    ));
    folder.refuses(&[], &[("RESOMATCH_PYTHON", &starved)], &["Pythia failed in events 1 to 250", "Traceback"]);
    let killed = folder.script("echo ' PYTHIA Abort from here' >&2; kill -9 $$");
    folder.refuses(&[], &[("RESOMATCH_PYTHON", &killed)], &["SIGKILL", "PYTHIA Abort from here"]);
}

#[test]
fn what_would_spoil_the_matching_or_the_analysis_is_refused() {
    let folder = Folder::with(&events(600), MERGED);
    folder.write("other.toml", "sqrt_s = 500");
    for (arguments, reason) in [
        (["--pythia", "TimeShower:pTmin = 1"], "must be that of the counterterms"),
        (["--pythia", "TimeShower:alphaSorder = 2"], "raises its cut-off"),
        (["--pythia", "StringZ:aLunt = 1"], "does not accept `StringZ:aLunt = 1`"),
        (["--set", "matching.unresolved=keep"], "made with `matching.unresolved = \"merge\"`"),
        (["--set", "matching.cutoff=1"], "made with `matching.cutoff = 0.5`"),
        (["--card", "other.toml"], "made with `sqrt_s = 365.0`"),
    ] {
        folder.refuses(&arguments, &[], &[reason]);
    }
    std::os::unix::fs::symlink("my events.lhe", folder.path().join("link")).unwrap();
    let (status, json) = folder.run(&["shower", "my events.lhe", "--hepmc", "link", "--force"], &[]);
    assert!(status == 2 && json["error"].as_str().unwrap().contains("is the input"));
    folder.shower(&["--events", "9", "--hepmc", "a"]);
    let (status, json) = folder.run(&["analyse", "a", "--set", "shower.preset=detector"], &[]);
    assert!(status == 2 && json["error"].as_str().unwrap().contains("made with `shower.preset"), "{json}");
    Folder::with(&events(4), "matching.cutoff = 0.25").refuses(&["--set", "shower.preset=detector"], &[], &["raise"]);

    let text = folder.read("my events.lhe");
    for (damaged, reason) in [
        (text[..text.len() - 300].to_owned(), "event 600"),
        (text.replacen("\n24 2 3 3", "\n-24 2 3 3", 1), "event 1: a resonance lacks the charge"),
        ([&text[..text.find("<resomatch ").unwrap()], &text[text.find("<initrwgt>").unwrap()..]].concat(), "no card"),
    ] {
        folder.write("my events.lhe", &damaged);
        folder.refuses(&[], &[], &[reason]);
    }
    Folder::with(&events(4), "matching.cutoff = 3").refuses(&[], &[], &["pTmin = 3", "out of range"]);
}

#[test]
fn pythia_alone_showers_the_file_with_the_command_file_and_its_cut_off() {
    let folder = Folder::with(&events(40), "matching.cutoff = 1.25");
    fs::rename(folder.path().join("my events.lhe"), folder.path().join("a.lhe")).unwrap();
    folder.done(&["shower", "a.lhe", "--cmnd", "a.cmnd", "--seed", "5"]);
    let program = "import sys, pythia8mc\n\
        p = pythia8mc.Pythia(sys.prefix + '/share/Pythia8/xmldoc', False)\n\
        assert p.readFile('a.cmnd') and p.init()\n\
        done = sum(p.next() for _ in range(41))\n\
        print('RESULT', done, p.mode('Main:numberOfEvents'), p.mode('Random:seed'), p.parm('TimeShower:pTmin'), round(1e12 * p.infoPython().sigmaGen(), 6))";
    let output = Command::new(&*PYTHON).current_dir(folder.path()).args(["-I", "-c", program]).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("RESULT 40 40 5 1.25 40.0"), "{output:?}");
}

/// A W that decays to quarks has its own shower, which Pythia would start at the W's mass whatever SCALUP is.
#[test]
fn pythia_alone_emits_nothing_above_the_hardest_emission_of_the_positive_scheme() {
    let folder = Folder::with(&[], "");
    let card = ["--set=matching.scheme=positive", "--set=shower.preset=detector"];
    folder.done(&[&["run", "--events=600", "--part-events=300", "--no-fixed-order", "--out=run"][..], &card].concat());
    folder.done(&[&["generate", "--events=600", "--out=a.lhe"][..], &card].concat());
    folder.done(&["shower", "a.lhe", "--cmnd", "a.cmnd"]);
    let program = "import sys, pythia8mc\n\
        p = pythia8mc.Pythia(sys.prefix + '/share/Pythia8/xmldoc', False)\n\
        assert p.readFile('a.cmnd') and p.init()\n\
        scales = [float(event.split()[3]) for event in open('a.lhe').read().split('<event>')[1:]]\n\
        def hardest(code): return max((q.scale() for q in p.event if (q.statusAbs(), q.id()) == (51, code)), default=0)\n\
        shares = [(hardest(21) / scale, hardest(22) / scale) for scale in scales if p.next()]\n\
        print('RESULT', len(shares), 0.95 < max(g for g, _ in shares) < 1.0001, max(a for _, a in shares) > 1.1)";
    let output = Command::new(&*PYTHON).current_dir(folder.path()).args(["-I", "-c", program]).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("RESULT 600 True True"), "{output:?}");
}

#[test]
fn pythia_at_run_time_follows_the_model_pythia_and_not_the_papers() {
    let folder = Folder::with(&[], "");
    let json = folder.done(&["emissions", "--shower-events", "2000", "--out", "report"]);
    assert_eq!((&json["failed"], &json["not_run"], &json["passed"]), (&0.into(), &0.into(), &39.into()));
    for end in json["ends"].as_array().unwrap() {
        let (name, paper) = (end["name"].as_str().unwrap(), &end["density"]["fits"][1]);
        let differs = name.starts_with('t') || name.contains('W');
        assert_eq!(number(&paper["chi2"]) > 3.0 * number(&paper["degrees"]), differs, "{name}: {paper}");
        let is_left = |balance: &Value| {
            number(&balance["remainders"][1]["value"]).abs() > 4.5 * number(&balance["remainders"][1]["error"])
        };
        assert!(name != "b W+" || end["remainder"].as_array().unwrap().iter().any(is_left), "{end}");
    }
    assert!(folder.read("report/figures/shower-remainder.svg").contains("model paper"));
    assert_eq!(folder.run(&["emissions"], &[("RESOMATCH_HOME", "empty")]).0, 2);
}

#[test]
fn the_detector_preset_leaves_the_first_emission_as_it_is() {
    let arguments = ["emissions", "--shower-events", "2000", "--set", "shower.preset=detector"];
    let json = Folder::with(&[], "").done(&arguments);
    assert_eq!((&json["failed"], &json["not_run"], &json["passed"]), (&0.into(), &0.into(), &39.into()));
}
