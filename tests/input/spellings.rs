//! The same input as other editors, systems and generators write it, and values that cannot be meant.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{AMPLITUDE, ANALYSE, CARD, DERIVE, DIJET, FILE, Folder, INSPECT, sample};

/// With a byte-order mark, with CRLF, and in UTF-16 of both orders with and without a mark.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let wide = [text, &windows].map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    wide.into_iter().flatten().chain([windows.clone().into_bytes()]).collect()
}

#[test]
fn cards_claims_and_points_read_the_same_in_every_encoding() {
    let folder = Folder::new();
    for (command, name) in [(CARD, "card.toml"), (DERIVE, "claims.toml"), (AMPLITUDE, "points.json")] {
        let text = sample(name);
        let expected = folder.read(command, &text).done();
        let mut files = encodings(&text);
        if command != AMPLITUDE {
            files.extend(["", "\u{feff}"].map(|mark| [mark.as_bytes(), text.as_bytes(), b"# W\xfcrzburg\n"].concat()));
        }
        if command == CARD {
            files.push(text.replace(".0 ", " ").into_bytes());
        }
        for bytes in files {
            assert_eq!(folder.read(command, bytes).done(), expected);
        }
    }
}

#[test]
fn a_process_reads_the_same_in_any_letter_case_and_spacing() {
    let (folder, mut rng) = (Folder::new(), ChaCha8Rng::seed_from_u64(1));
    for final_state in ["mu+ vm j j b b~", "mu+ vm ta- vt~ b b~", "u d~ s c~ b b~", "ve ve~", "vt ta+ d u~"] {
        let process = format!("e+ e- > {final_state}");
        for _ in 0..10 {
            let mut spelt = String::new();
            for letter in process.chars().filter(|&letter| letter != ' ') {
                spelt.push(if rng.random() { letter.to_ascii_uppercase() } else { letter });
                spelt.push_str(["", "", "", " ", " \t"].choose(&mut rng).unwrap());
            }
            assert_eq!(folder.read(CARD, format!("process = '{spelt}'")).done()["process"], process, "{spelt}");
        }
    }
}

#[test]
fn a_character_that_only_looks_right_is_pointed_out_in_a_claim_file() {
    let text = sample("claims.toml").replace("lhs = ", "lhs =\u{a0}");
    Folder::new().read(DERIVE, text).assert_refused("retype the character U+00A0");
}

#[test]
fn what_pythia_cannot_shower_is_refused_by_run_and_shower_and_warned_of_by_generate() {
    let folder = Folder::new();
    for (changes, key) in [
        (["matching.cutoff=3", "couplings.alpha_s_mz=0.118"], "`matching.cutoff` = 3"),
        (["matching.cutoff=0.09", "couplings.alpha_s_mz=0.1"], "`matching.cutoff` = 0.09"),
        (["matching.cutoff=0.5", "couplings.alpha_s_mz=0.004"], "`couplings.alpha_s_mz` = 0.004"),
    ] {
        let card = ["--set", changes[0], "--set", changes[1]];
        folder.run(&[CARD, &card].concat()).done();
        let answer = folder.run(&[&["run", "--events=1e9"][..], &card].concat());
        answer.assert_refused(&format!("{key} cannot be showered"));
    }
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 0);
    let made = folder.run(&["generate", DIJET, "--order=lo", "--events=1", "--out=a.lhe", "--set=matching.cutoff=3"]);
    assert!(made.errors.starts_with("warning: `matching.cutoff` = 3 cannot be showered"), "{}", made.errors);
    made.done();

    folder.read(ANALYSE, sample("events.lhe").replace("cutoff = 0.5", "cutoff = 3.0")).done();
    folder.run(&["shower", FILE, "--cmnd=a.cmnd"]).assert_refused("`matching.cutoff` = 3 cannot be showered");
}

#[test]
fn below_the_threshold_the_run_works_and_near_it_there_is_a_warning() {
    let [below, near] = ["--set=sqrt_s=300", "--set=sqrt_s=344"]
        .map(|energy| Folder::new().run(&["integrate", "--order=lo", "--precision=0.1", energy]));
    assert_eq!(below.errors, "");
    assert!(near.errors.contains("fixed order lacks the threshold effects"), "{}", near.errors);
    let [below, near] = [below, near].map(|answer| answer.done()["sigma_fb"].as_f64().unwrap());
    assert!(0.0 < below && 10.0 * below < near, "{below} and {near}");
}

#[test]
fn an_event_file_reads_the_same_with_every_other_spelling_at_once() {
    let (folder, text) = (Folder::new(), sample("events.lhe"));
    let (head, events) = text.split_at(text.find("<init>").unwrap());
    let events = events.replace("e-", "D-").replace("e2", "D+02").replace("<event>", "<event npLO=' -1 '>");
    let events = events.replace("<rwgt>", "# 1 2\n<rwgt><weightgroup>").replace("</rwgt>", "</weightgroup></rwgt>");
    let changed = format!("{}{events}the end\n", head.replace("<header>", "<header> a < b & c")).replace('\n', "\r\n");
    let members = changed.as_bytes().chunks(1000).flat_map(|part| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(part).unwrap();
        encoder.finish().unwrap()
    });
    assert_eq!(folder.read(INSPECT, members.collect::<Vec<_>>()).done(), folder.read(INSPECT, &text).done());
}

#[test]
fn a_block_of_zeros_never_gives_a_smaller_sample() {
    let (folder, text) = (Folder::new(), sample("events.lhe"));
    let zeroed = |text: &str, mark: &str, [from, to]: [usize; 2]| {
        let marks: Vec<_> = text.match_indices(mark).map(|(at, _)| at).collect();
        let mut bytes = text.as_bytes().to_vec();
        bytes[marks[from]..marks[to] - 1].fill(0);
        bytes
    };
    for (command, bytes, place) in [
        (INSPECT, zeroed(&text, "</event>", [1, 2]), "event 2: the file has zero bytes"),
        (INSPECT, zeroed(&text, "<event>", [1, 2]), "after event 1: the file has zero bytes"),
        (INSPECT, zeroed(&text, "<event>", [0, 1]), "the file has zero bytes"),
        (ANALYSE, zeroed(&sample("showered.hepmc"), "U GEV", [1, 2]), "event 2: the file has zero bytes"),
    ] {
        folder.read(command, bytes).assert_refused(place);
    }
    assert_eq!(folder.read(INSPECT, format!("{}\0\0\0", text.trim_end())).done()["events"], 4);
}

#[test]
fn a_first_event_without_its_tag_is_not_taken_for_header() {
    for (tag, cause) in [("<evnt>", "must be spelt <event>"), ("", "event 1: there is an </event> without its <event>")]
    {
        Folder::new().read(INSPECT, sample("events.lhe").replacen("<event>", tag, 1)).assert_refused(cause);
    }
}
