//! Samples of unequal size get the right weights, and those that do not belong together are refused.

use std::fs;

use approx::assert_relative_eq;

use crate::folder::QUICK;
use crate::{Place, STORED, bins, number};

const GENERATE: &str = "generate DIJET --order lo";

#[test]
fn merged_histograms_are_those_of_the_merged_events() {
    let place = Place::new();
    let mut errors = Vec::new();
    for (name, flags) in [("a", "--events 3000 --seed 1"), ("b", "--events 1000 --seed 2 --maximum median")] {
        place.done(&format!("{GENERATE} {flags} --out {name}.lhe.gz"));
        errors.push(number(&place.done(&format!("analyse {name}.lhe.gz --out {name}.json"))["normalisation_error"]));
    }
    let events = place.done("merge a.lhe.gz b.lhe.gz --out all.lhe");
    assert!(events["events"] == 4000 && events["warnings"].as_array().unwrap().is_empty());
    assert_eq!(place.done("inspect all.lhe")["sigma_fb"], events["sigma_fb"]);
    let at_once = place.done("analyse all.lhe --out at-once.json");
    let merged = place.done("merge b.json a.json --out merged.json --yoda merged.yoda");
    assert!(place.read("merged.yoda").starts_with("BEGIN YODA"));
    for ([sigma, error], [expected, its_error]) in
        bins(&place.json("merged.json")).into_iter().zip(bins(&place.json("at-once.json"))).skip(3)
    {
        assert_relative_eq!(sigma, expected, max_relative = 1e-9);
        // One takes the spread within each file, and the other that of all events.
        assert_relative_eq!(error, its_error, max_relative = 0.01);
    }
    let independent = (0.75 * errors[0]).hypot(0.25 * errors[1]);
    for found in [number(&merged["normalisation_error"]), number(&at_once["normalisation_error"])] {
        assert_relative_eq!(found, independent, max_relative = 1e-9);
    }
    let in_header = number(&events["header_error_fb"]) / number(&events["header_sigma_fb"]);
    assert_relative_eq!(in_header, independent, max_relative = 1e-9);
    // What was merged remembers what it holds.
    place.refused("merge all.lhe b.lhe.gz --out x.lhe", "both hold part 0 of the run with seed 2");
    place.refused("merge a.json merged.json", "both hold part 0 of the run with seed 1");
}

#[test]
fn files_that_do_not_belong_together_are_refused() {
    let place = Place::new();
    for (name, flags) in [("a", "--seed 1"), ("b", "--seed 2"), ("hot", "--seed 3 --set sqrt_s=500")] {
        place.done(&format!("{GENERATE} --events 20 {flags} --out {name}.lhe"));
        place.done(&format!("analyse {name}.lhe --out {name}.json"));
    }
    place.done("analyse b.lhe --set histograms.cos_thrust.bins=3 --out bins.json");
    place.done("shower b.lhe --out showered.json");
    let edit = |from: &str, to: &str, old: &str, new: &str| {
        assert!(place.read(from).contains(old), "{old}");
        fs::write(place.path(to), place.read(from).replace(old, new)).unwrap();
    };
    edit("b.lhe", "names.lhe", "mu_r_half", "other");
    edit("b.json", "names.json", "mu_r_half", "other");
    edit("b.lhe", "nlo.lhe", "order=\"lo\"", "order=\"nlo\"");
    edit("b.lhe", "short.lhe", "events=\"20\"", "events=\"21\"");
    edit("b.lhe", "cut.lhe", "</LesHouchesEvents>", "");
    edit("b.lhe", "foreign.lhe", "<resomatch ", "<other ");
    edit("b.lhe", "parts.lhe", "parts=\"", "parts=\"x");
    for (inputs, cause) in [
        ("a.lhe b.lhe a.lhe", "a.lhe cannot be merged with a.lhe: both hold part 0 of the run with seed 1"),
        ("a.json b.json b.json", "b.json cannot be merged with b.json: both hold part 0"),
        ("a.lhe hot.lhe", "it has another card, with `sqrt_s = 500.0`"),
        ("a.json hot.json", "it has another card, with `sqrt_s = 500.0`"),
        ("a.json bins.json", "other cuts or histograms"),
        ("a.lhe names.lhe", "it has the weight names"),
        ("a.json names.json", "it has the weight names"),
        ("a.lhe nlo.lhe", "it has the order \"nlo\", not \"lo\""),
        ("a.json showered.json", "it has the level \"partons\""),
        ("a.lhe short.lhe", "short.lhe: the file was made with 21 events, and now has 20"),
        ("a.lhe cut.lhe", "cut short"),
        ("a.lhe foreign.lhe", "resomatch did not write this file"),
        ("a.lhe parts.lhe", "`parts`"),
        ("a.lhe b.json", "merge one kind at a time"),
        ("a.json STORED/integrated-11.json", "one is at fixed order"),
        ("STORED/integrated-11.json STORED/integrated-11.json", "seed 11 is in the sum already"),
        ("a.lhe b.lhe --yoda x.yoda", "needs each input to be a file of histograms"),
    ] {
        place.refused(&format!("merge {inputs} --out x"), cause);
        assert!(!place.path("x").exists() && !place.path("x.partial").exists());
    }
    place.refused("merge a.lhe b.lhe", "--out: is needed");
    place.refused("merge a.lhe b.lhe --out hot.lhe", "hot.lhe exists");
    place.refused("merge a.json b.json --out b.json --force", "b.json is the input");
    assert_eq!(place.done("merge a.lhe b.lhe --out hot.lhe --force")["events"], 40);
}

#[test]
fn shards_in_folders_of_their_own_merge_to_the_whole_run() {
    let place = Place::new();
    place.done(&format!("run {QUICK} --warm-up --out a"));
    place.copy("a", "b");
    place.done("run --resume a --shard 1/2");
    place.done("run --resume b --shard 2/2");
    place.done(&format!("run {QUICK} --out whole"));
    place.done("merge b a --out merged");
    for name in ["summary.json", "fixed-order.json"] {
        assert_eq!(place.read(&format!("merged/{name}")), place.read(&format!("whole/{name}")));
    }
    place.done("run DIJET --order lo --events 500 --no-shower --out small");
    place.done("run DIJET --order lo --events 500 --no-shower --seed 2 --out next");
    place.done(&format!("run {QUICK} --seed 3 --set sqrt_s=500 --warm-up --out hot"));
    assert_eq!(place.done("merge a next b --out more")["events"], 4000);
    for (words, cause) in [
        ("a b a --out x", "both hold part 0 of the run with seed 1"),
        ("a next --out x", "a lacks 2 of its 4 parts, first part 1"),
        ("whole small --out x", "different runs with seed 1"),
        ("whole hot --out x", "another card"),
        ("hot --incomplete --out x", "there is nothing to merge"),
        ("a b --out merged", "exists"),
        ("a b --out whole --force", "whole is a run folder"),
        ("a b", "--out: is needed"),
        ("merged --out x", "merged is no run folder"),
    ] {
        place.refused(&format!("merge {words}"), cause);
    }
}

#[test]
fn files_of_the_first_release_merge_with_the_weights_of_their_sizes() {
    let place = Place::new();
    let stored = |name: &str| [11, 12].map(|seed| place.json(&format!("{STORED}/{name}-{seed}.json")));
    for (name, size) in [("analysed", "events"), ("integrated", "points")] {
        place.done(&format!("merge STORED/{name}-11.json STORED/{name}-12.json --out {name}.json"));
        let ([a, b], merged) = (stored(name), place.json(&format!("{name}.json")));
        let [m, n] = [&a, &b].map(|file| number(&file["result"][size]));
        assert!(m < n);
        for (([a, a_error], [b, b_error]), [sigma, error]) in bins(&a).into_iter().zip(bins(&b)).zip(bins(&merged)) {
            assert_relative_eq!(sigma, (m * a + n * b) / (m + n), max_relative = 1e-12);
            assert_relative_eq!(error, (m * a_error).hypot(n * b_error) / (m + n), max_relative = 1e-3);
        }
    }
    let events = place.done("merge STORED/events-11.lhe.gz STORED/events-12.lhe.gz --out all.lhe");
    assert_relative_eq!(number(&events["sigma_fb"]), bins(&place.json("analysed.json"))[0][0], max_relative = 1e-12);
    place.refused("merge all.lhe STORED/events-12.lhe.gz --out x.lhe", "both hold part 0 of the run with seed 12");
}
