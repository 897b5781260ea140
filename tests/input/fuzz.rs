//! Seeded damage to a sample of each format. Whatever it does, the program gives a result or names the file in a
//! refusal: it never panics, hangs or fills the memory. `validation/fuzz.sh` runs the same tests for longer.

use std::io::Write;
use std::{env, fs};

use flate2::Compression;
use flate2::write::GzEncoder;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use super::{AMPLITUDE, ANALYSE, CARD, DERIVE, FILE, Folder, INSPECT, sample};

const NUMBERS: &str = "0 -0 1 -1 2 9 0.5 1e-320 1e308 -1e308 1e999 1D2 nan inf 2147483648 -2147483648 \
                       18446744073709551615 99999999999999999999999";
const SIGNS: &str = "\0|\n|\r| |#|\"|'|\\|=|,|.|-|[|]|{|}|(|)|<|>|&|^|*|/|~|\u{e9}|\u{feff}|\u{1b}|<!--|-->|\"\"\"";

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// The range of the run of bytes around `at` that all `belong`.
fn run_around(bytes: &[u8], at: usize, belongs: impl Fn(u8) -> bool) -> std::ops::Range<usize> {
    let start = bytes[..at].iter().rposition(|&byte| !belongs(byte)).map_or(0, |before| before + 1);
    start..bytes[at..].iter().position(|&byte| !belongs(byte)).map_or(bytes.len(), |length| at + length)
}

/// Changes one byte, word, number or line, or cuts the end off.
fn damage(bytes: &mut Vec<u8>, rng: &mut ChaCha8Rng) {
    let [at, elsewhere] = [(); 2].map(|()| rng.random_range(0..=bytes.len()));
    let word = |at| run_around(bytes, at, |byte| byte.is_ascii_alphanumeric() || b"_.+-".contains(&byte));
    let line = |at| run_around(bytes, at, |byte| byte != b'\n');
    let next_digit = bytes[at..].iter().position(u8::is_ascii_digit).map_or(at, |length| at + length);
    let [number, sign] = [NUMBERS.split(' '), SIGNS.split('|')]
        .map(|pieces| pieces.collect::<Vec<_>>().choose(rng).unwrap().as_bytes().to_vec());
    let (range, new) = match rng.random_range(0..16) {
        0 => (at..bytes.len(), Vec::new()),
        1 => (at..bytes.len().min(at + 1), vec![rng.random()]),
        2 => (at..at, bytes[word(at)].repeat(rng.random_range(1..300))),
        3 => (at..at, sign.repeat(rng.random_range(1..300))),
        4 | 5 => (at..at, sign),
        6 => (word(at), Vec::new()),
        7 | 8 => (word(at), bytes[word(elsewhere)].to_vec()),
        9 => (line(at), Vec::new()),
        10 => (line(at), bytes[line(elsewhere)].to_vec()),
        _ => (word(next_digit), number),
    };
    bytes.splice(range, new);
}

/// `holds` judges the output for each file that is accepted.
fn fuzz(name: &str, command: &[&str], original: &[u8], holds: impl Fn(&Folder, &[u8], &Value) -> bool) {
    let (seed, cases) = (setting("FUZZ_SEED", 1), setting("FUZZ_CASES", 150));
    let folder = Folder::new();
    folder.read(command, original).done();
    let mut refused = 0;
    for case in 0..cases {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(case);
        let mut bytes = original.to_vec();
        for _ in 0..*[1, 1, 1, 2, 3].choose(&mut rng).unwrap() {
            damage(&mut bytes, &mut rng);
        }
        let answer = folder.read(command, &bytes);
        let is_sound = match answer.status {
            Some(0 | 1) => answer.json.is_object() && holds(&folder, &bytes, &answer.json),
            _ => answer.is_refusal() && answer.errors.contains(FILE),
        };
        if !is_sound {
            let path = format!("{}/fuzz-{name}-{seed}-{case}", env!("CARGO_TARGET_TMPDIR"));
            fs::write(&path, bytes).unwrap();
            panic!("{command:?} on {path} ends with {:?}: {}{}", answer.status, answer.errors, answer.json);
        }
        refused += u64::from(answer.is_refusal());
    }
    println!("{name}: {refused} of {cases} refused");
    assert!(refused > cases / 10, "the damage is too slight to test anything");
}

fn count(bytes: &[u8], text: &str) -> usize {
    String::from_utf8_lossy(bytes).matches(text).count()
}

/// Without most of its comments, where damage would do nothing.
fn bare(text: &str) -> Vec<u8> {
    let lines = text.lines().map(|line| line.split("# ").next().unwrap().trim_end()).filter(|line| !line.is_empty());
    lines.flat_map(|line| [line, "\n"]).collect::<String>().into_bytes()
}

#[test]
fn a_damaged_card_is_refused_or_reads_back_as_it_was_understood() {
    fuzz("card", CARD, &bare(&sample("card.toml")), |folder, _, json| {
        let again = toml::to_string(json).unwrap().replace("\"inf\"", "inf");
        folder.read(CARD, again).json == *json
    });
}

#[test]
fn a_damaged_claim_file_is_refused_or_has_a_verdict_for_each_claim() {
    fuzz("claims", DERIVE, sample("claims.toml").as_bytes(), |_, _, json| {
        json["claims"].as_array().is_some_and(|all| all.iter().all(|claim| claim["verdict"].is_string()))
    });
}

#[test]
fn a_damaged_file_of_points_is_refused_or_gives_a_square() {
    fuzz("points", AMPLITUDE, sample("points.json").as_bytes(), |_, _, json| {
        json["points"][0]["born"].as_f64().is_some_and(|born| born >= 0.0)
    });
}

#[test]
fn a_damaged_event_file_is_refused_or_loses_no_event() {
    let original = bare(&sample("events.lhe"));
    for (name, command) in [("inspect", INSPECT), ("analyse", ANALYSE)] {
        fuzz(name, command, &original, |_, bytes, json| {
            let is_commented_out = count(bytes, "<!--") > 0 && count(bytes, "-->") > 0;
            (json["events"] == 4 || is_commented_out) && json["sigma_fb"].is_number()
        });
    }
}

#[test]
fn a_damaged_gzip_stream_is_refused_or_loses_no_event() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(sample("events.lhe").as_bytes()).unwrap();
    fuzz("gzip", INSPECT, &encoder.finish().unwrap(), |_, _, json| json["events"] == 4);
}

#[test]
fn a_damaged_hepmc_file_is_refused_or_loses_no_event() {
    let text = sample("showered.hepmc");
    // Most lines give colours, which the reader skips.
    let read: String = text.split_inclusive('\n').filter(|line| !line.contains(" flow")).collect();
    fuzz("hepmc", ANALYSE, read.as_bytes(), |_, _, json| {
        let [events, lost] = ["events", "lost_events"].map(|key| json[key].as_u64().unwrap());
        events - lost == 4 && json["sigma_fb"].is_number()
    });
}
