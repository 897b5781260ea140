//! What a run folder holds, and that nothing but its job changes it.

use std::fs;
use std::time::Instant;

use approx::assert_relative_eq;
use rand::{Rng, SeedableRng};

use crate::{Place, STORED, bins, number};

/// Four parts, without Pythia.
pub(crate) const QUICK: &str = "DIJET --order lo --events 3500 --part-events 1000 --no-shower";

#[test]
fn a_run_gives_the_histograms_of_its_events_at_both_levels() {
    let place = Place::new();
    let run = place.done("run DIJET --events 1500 --part-events 1000 --hepmc --threads 1 --out a");
    assert_eq!(run["events"], 1500);
    let files = place.files("a");
    for name in ["partons.yoda", "hadrons.cmnd", "fixed-order.yoda", "card.toml", "hadrons/00001.hepmc.gz"] {
        assert!(files.contains_key(std::path::Path::new(name)), "{name}");
    }
    // The shower keeps the inclusive cross section of fixed order.
    let ([fixed, fixed_error], hadrons) = (bins(&place.json("a/fixed-order.json"))[0], place.json("a/hadrons.json"));
    let [sigma, error] = bins(&hadrons)[0];
    assert!((sigma - fixed).abs() < 4.0 * error.hypot(fixed_error), "{sigma} +- {error} against {fixed}");
    assert_relative_eq!(sigma, number(&run["inclusive_sigma_fb"]), max_relative = 1e-9);
    let terms = bins(&hadrons["standard"]).into_iter().zip(bins(&hadrons["hard"]));
    for ([all, _], ([standard, _], [hard, _])) in bins(&hadrons).into_iter().zip(terms) {
        assert_relative_eq!(all, standard + hard, epsilon = 1e-9);
    }

    // The same numbers by way of the other commands.
    let events = place.done("merge a/events/00000.lhe.gz a/events/00001.lhe.gz --out all.lhe");
    for key in ["negative_fraction", "effective_events"] {
        assert_relative_eq!(number(&run[key]), number(&events[key]), max_relative = 1e-9);
    }
    assert_relative_eq!(number(&run["inclusive_error_fb"]), number(&events["error_fb"]), max_relative = 1e-3);
    assert_eq!(run["hard_events"], events["processes"][1]["events"]);
    place.done("shower a/events/00000.lhe.gz --level hadrons --out 0.json");
    place.done("analyse a/hadrons/00001.hepmc.gz --out 1.json");
    let merged = place.done("merge 0.json 1.json --out both.json");
    for (own, other) in bins(&hadrons).into_iter().zip(bins(&place.json("both.json"))) {
        assert_relative_eq!(own[..], other[..], max_relative = 1e-6);
    }
    // One warm-up has one error, however many parts it serves.
    let single = number(&place.json("0.json")["result"]["normalisation_error"]);
    for all in [&merged, &run, &hadrons["result"]] {
        assert_relative_eq!(number(&all["normalisation_error"]), single, max_relative = 1e-9);
    }
}

#[test]
fn a_run_that_is_killed_at_random_moments_ends_as_an_unbroken_one() {
    let (place, mut rng) = (Place::new(), rand_chacha::ChaCha8Rng::seed_from_u64(1));
    let job = "run DIJET --order lo --events 12000 --part-events 1000 --no-shower";
    let start = Instant::now();
    place.done(&format!("{job} --threads 2 --out unbroken"));
    let (duration, unbroken) = (start.elapsed(), place.files("unbroken"));
    for _ in 0..12 {
        let mut child = place.start(&format!("{job} --threads 1 --out killed"));
        place.wait_for("killed", &mut child);
        std::thread::sleep(duration.mul_f64(0.3 * rng.random::<f64>()));
        child.kill().unwrap();
        assert!(child.wait().unwrap().code().is_none_or(|status| status == 0));
        for (name, contents) in place.files("killed") {
            assert!(name.extension().unwrap() == "partial" || contents == unbroken[&name], "{}", name.display());
        }
    }
    place.done(&format!("{job} --threads 3 --out killed"));
    place.assert_same("killed", "unbroken");
}

#[test]
fn a_folder_in_use_is_refused_and_a_kill_in_the_shower_frees_it() {
    let place = Place::new();
    let job = "run DIJET --order lo --events 500 --part-events 250 --level partons --no-events --out";
    // A Python that never answers holds the run in its first shower.
    place.done(&format!("{job} a --warm-up"));
    place.program("mute", "cat >/dev/null");
    let held = |words: &str| place.command(words).env("RESOMATCH_PYTHON", place.path("bin/mute")).spawn().unwrap();
    let mut first = held("run --resume a --shard 1/2");
    place.wait_for("a/parts/00000.lhe", &mut first);
    for words in [&format!("{job} a"), "run --resume a --shard 1/2"] {
        place.refused(words, "a is in use by another run");
    }
    assert_eq!(place.done("run --resume a --shard 2/2")["missing_parts"], 1);
    place.refused("merge a", "a lacks 1 of its 2 parts, first part 0");
    let some = place.done("merge a --incomplete --out so-far");
    assert!(some["events"] == 250 && some["warnings"][0].as_str().unwrap().contains("lacks 1 of"));
    first.kill().unwrap();
    first.wait().unwrap();

    place.done(&format!("{job} a --threads 2"));
    place.done(&format!("{job} b --threads 1"));
    place.assert_same("a", "b");
    assert!(!place.path("a/events").exists() && !place.path("a/parts/00000.lhe").exists());
}

#[test]
fn shards_that_start_together_share_one_warm_up_and_no_events() {
    let place = Place::new();
    let shards = ["1/3", "2/3", "3/3"].map(|shard| place.start(&format!("run {QUICK} --shard {shard} --out a")));
    for mut shard in shards {
        assert!(shard.wait().unwrap().success());
    }
    place.done("merge a");
    place.done(&format!("run {QUICK} --out whole"));
    place.assert_same("a", "whole");

    place.done(&format!("run {QUICK} --seed 2 --out next"));
    let files =
        ["a", "next"].map(|run| (0..4).map(|part| format!("{run}/events/0000{part}.lhe.gz")).collect::<Vec<_>>());
    place.done(&format!("merge {} --out all.lhe", files.concat().join(" ")));
    let events = place.read("all.lhe");
    let quarks: std::collections::HashSet<_> = events.lines().filter(|line| line.starts_with("  1  1 ")).collect();
    assert_eq!(quarks.len(), 7000);
}

#[test]
fn a_folder_of_another_job_or_of_other_files_is_refused_and_left_alone() {
    let place = Place::new();
    place.done(&format!("run {QUICK} --out a"));
    fs::write(place.path("a/fixed-order.yoda"), "edited").unwrap();
    place.copy("a", "before");
    for (change, cause) in [
        ("--set sqrt_s=500", "a was made with another card, with `sqrt_s = 365.0`"),
        ("--set cuts.min_jet_pt=30", "with other cuts or histograms"),
        ("--seed 2", "a was made with seed = 1, not 2"),
        ("--no-fixed-order", "fixed_order = 0.01, not null"),
        ("--shard 1/5", "5 shards need as many parts, but the run has 4"),
        ("--shard 0/4", "I from 1 to N"),
    ] {
        place.refused(&format!("run {QUICK} --out a {change}"), cause);
    }
    place.refused("run --resume a --seed 2", "begun with seed 1");
    place.refused("run --resume a --events 5", "cannot be used with");
    place.refused("run --resume b", "b is no run folder");
    place.refused(&format!("run {QUICK} --out a/events"), "a/events has files but is no run folder");
    place.refused(&format!("run {QUICK} --out a/card.toml"), "a folder of files is written");
    place.done(&format!("run {QUICK} --out a"));
    place.assert_same("a", "before");

    for (flags, cause) in [
        ("--pythia TimeShower:pTmin=1", "matching.cutoff"),
        ("--pythia StringZ:unknown=1", "Pythia does not accept"),
        ("--fixed-order 0", "must be a relative error"),
        ("--events 1e9 --part-events 10", "from 1 to 100000 parts"),
    ] {
        place.refused(&format!("run --out new {flags}"), cause);
        assert!(!place.path("new").exists());
    }
}

#[test]
fn a_damaged_or_foreign_file_in_a_folder_is_named() {
    let place = Place::new();
    place.done(&format!("run {QUICK} --out a"));
    place.done(&format!("run {QUICK} --seed 2 --out other"));
    let (part, warm_up) = ("parts/00001.json.gz", "warm-up.json.gz");
    let (own, other) = (place.files("a"), place.files("other"));
    let get = |files: &std::collections::BTreeMap<std::path::PathBuf, Vec<u8>>, name: &str| {
        files[&std::path::PathBuf::from(name)].clone()
    };
    let flipped = |name| {
        let mut bytes = get(&own, name);
        let middle = bytes.len() / 2;
        bytes[middle] ^= 1;
        bytes
    };
    let edited = |from, to| place.read("a/run.json").replace(from, to).into_bytes();
    for (name, contents, cause) in [
        (part, flipped(part), "00001.json.gz: the file is damaged"),
        (warm_up, flipped(warm_up), "warm-up.json.gz: the file is damaged"),
        (part, get(&other, part), "00001.json.gz is from another run"),
        (part, get(&own, "parts/00000.json.gz"), "00001.json.gz is from another run"),
        (warm_up, get(&other, warm_up), "warm-up.json.gz is from another run"),
        ("run.json", edited("\"version\": 1", "\"version\": 2"), "the file has version 2; this program reads 1"),
        ("run.json", edited("; sources ", "; sources 0"), "which must also finish it"),
    ] {
        place.copy("a", "b");
        fs::remove_file(place.path("b/parts/00003.json.gz")).unwrap();
        fs::write(place.path("b").join(name), contents).unwrap();
        place.refused("run --resume b", cause);
    }
}

#[test]
fn a_folder_of_the_first_format_gives_the_results_that_it_gave() {
    let place = Place::new();
    place.copy(&format!("{STORED}/run"), "a");
    let before = place.json("a/partons.json");
    fs::remove_file(place.path("a/partons.json")).unwrap();
    place.done("merge a");
    assert_eq!(bins(&place.json("a/partons.json")), bins(&before));
}
