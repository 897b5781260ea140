//! Event files as other programs write, convert and damage them.

use std::io::{Cursor, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::fault::Fault;
use super::lhe::{Header, Order, Provenance, Reader, Sample, Writer};
use super::summary::Normalisation;
use super::{Draft, Event, Existing, Summary, Survey};
use crate::error::Result;

const HEAD: &str = "<LesHouchesEvents version=\"3.0\">
<header>
<initrwgt>
<weight id='up'> a </weight><weight id=\"down\"> b </weight>
</initrwgt>
</header>
<init>
-11 11 5.0E+01 5.0E+01 0 0 0 0 -4 1
2.0E+00 1.0E-02 3.0E+00 7
</init>
";
const TAIL: &str = "</LesHouchesEvents>\n";

/// e+ e- to a Z, which decays to u ubar.
fn block(weight: f64) -> String {
    format!(
        "<event>
5 7 {weight:E} 1.0E+02 7.5E-03 1.18E-01
-11 -1 0 0 0 0 0 0 5.0E+01 5.0E+01 0 0 9
11 -1 0 0 0 0 0 0 -5.0E+01 5.0E+01 0 0 9
23 2 1 2 0 0 0 0 0 1.0E+02 1.0E+02 0 9
2 1 3 3 501 0 3.0E+01 0 4.0E+01 5.0E+01 0 0 9
-2 1 3 3 0 501 -3.0E+01 0 -4.0E+01 5.0E+01 0 0 9
<rwgt>
<wgt id='down'> 1.0E+00 </wgt>
<wgt id='up'> 4.0E+00 </wgt>
</rwgt>
</event>
"
    )
}

fn file_of(weights: &[f64]) -> String {
    [HEAD, &weights.iter().copied().map(block).collect::<String>(), TAIL].concat()
}

fn file() -> String {
    file_of(&[3.0, 3.0, -3.0, 5.0])
}

fn read(bytes: impl Into<Vec<u8>>) -> Result<(Header, Vec<Event>)> {
    let reader = Reader::new(Path::new("f.lhe"), Cursor::new(bytes.into()))?;
    Ok((reader.header().clone(), reader.collect::<Result<_>>()?))
}

fn summarise(bytes: impl Into<Vec<u8>>) -> Result<Summary> {
    let (header, events) = read(bytes)?;
    let mut survey = Survey::new(&header);
    for event in &events {
        survey.add(event);
    }
    Ok(survey.summary())
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_summary_has_the_sums_of_the_weights() {
    let summary = summarise(file()).unwrap();
    assert_eq!((summary.events, summary.negative_events), (4, 1));
    let numbers = [summary.sum_weights, summary.effective_events, summary.sigma_fb, summary.error_fb];
    approx::assert_relative_eq!(
        numbers[..],
        [8.0, 64.0 / 52.0, 2000.0, 1000.0 * 3f64.sqrt()][..],
        max_relative = 1e-12
    );
    let named: Vec<_> = summary.weights.iter().map(|weight| (weight.name.as_str(), weight.sigma_fb)).collect();
    assert_eq!(named, [("up", 4000.0), ("down", 1000.0)]);
    assert!(summary.failed_checks.is_empty() && summary.warnings.is_empty(), "{summary:?}");
}

#[test]
fn every_spelling_gives_the_same_events() {
    let text = file();
    let texts = [
        text.replace("E+", "D+").replace("E-", "d-"),
        text.replace("1.0E+02", "1.0+002"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', "  \n\n\t"),
        format!("\u{feff}<?xml version=\"1.0\"?>\n{text}"),
        text.replace("<header>", "<header>\na < b && <open> <!-- never closed\n<event>\nthe <init> block\n<init>\nno"),
        text.replace("</header>\n", ""),
        text.replace("<event>", "<event npLO=\" -1 \"\n npNLO='1'>"),
        text.replace("<event>\n", "<event> ").replace("</rwgt>\n</event>\n", "</rwgt></event>"),
        text.replace("<rwgt>", "#pdf 1 2 <event> 3\n<!-- <wgt id='up'> x\n-->\n<scales muf='1'/>\n<rwgt><weightgroup>"),
        text.replace("\n23 2", "\n# the Z\n23 2").replace("'up'> 4", "'up'>\n4"),
        text.replace("</event>\n", &format!("</event>\n<!--\n{}-->\nsome words\n", block(9.0))),
        format!("{text}# random numbers: 1 2 3\n<more>"),
        text.trim_end().to_owned(),
    ];
    let (first, second) = text.split_at(text.len() / 2);
    let latin1 = text.replace("<header>", "<header>caf~").bytes().map(|b| if b == b'~' { 0xe9 } else { b }).collect();
    let expected = format!("{:?}", read(text.clone()).unwrap());
    for bytes in texts.map(String::into_bytes).into_iter().chain([[gzip(first), gzip(second)].concat(), latin1]) {
        assert_eq!(
            format!("{:?}", read(bytes.clone())),
            format!("Ok({expected})"),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn a_file_cut_anywhere_is_an_error() {
    let (text, packed) = (file(), gzip(&file()));
    for length in 0..text.len() - 2 {
        let message = read(&text[..length]).expect_err(&text[..length]).to_string();
        assert!(length < HEAD.len() || message.contains("cut short") && message.contains("event "), "{message}");
    }
    for length in 0..packed.len() {
        assert!(read(&packed[..length]).is_err(), "{length}");
    }
}

#[test]
fn each_damage_is_named_with_its_place() {
    let text = file();
    let swap = |from: &str, to: &str| text.replacen(from, to, 1).into_bytes();
    let mut corrupt = gzip(&text);
    let checksum = corrupt.len() - 6;
    corrupt[checksum] ^= 1;
    let ours = "<header>\n<resomatch format='1' version='1' seed='1' order='lo' sample='all' events='4' options=''>";
    let cases: [(Vec<u8>, &str); 25] = [
        (Vec::new(), "f.lhe: the file is empty"),
        (gzip(""), "the file is empty"),
        ("a,b\n1,2\n".into(), "not a Les Houches event file"),
        (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), "UTF-16"),
        (file_of(&[]).into(), "the file has no events"),
        (file_of(&[1.0, f64::NAN]).into(), "f.lhe:24:1: event 2: the weight is `NaN`, which is not a finite number"),
        (file_of(&[f64::INFINITY]).into(), "event 1: the weight is `inf`"),
        (swap("4.0E+00", "nan"), "event 1: the weight `up`: its value is `nan`"),
        (swap("3.0E+01", "*******"), "event 1: particle 4 of 5: px is `*******`"),
        (swap("5 7", "6 7"), "event 1: particle 6 of 6: there is `<rwgt>` where a line of numbers should be"),
        (swap("5 7", "4 7"), "event 1: there are more particles than the 4"),
        (swap("5 7", "99999999 7"), "above the limit of 10000 particles"),
        (swap("</event>\n", ""), "event 1: its </event> is missing"),
        (swap("</event>\n<event>", "</event>\n"), "after event 1: there is an </event> without"),
        (swap(TAIL, ""), "after event 4: the file is cut short"),
        (swap(TAIL, &text), "after event 4: another file begins here"),
        (text.repeat(2).into(), "after event 4: more events follow the closing tag"),
        (swap("<event>", "<eventgroup>\n<event>"), "<eventgroup>"),
        (swap("-4 1", "-5 1"), "f.lhe:8:1: in <init>: IDWTUP is -5"),
        (swap("-4 1", "-4 2"), "in <init>: the line ends before XSECUP"),
        (swap("<init>", ""), "has no <init> block"),
        (swap("<header>", &"x".repeat(2 << 20)), "f.lhe:2:1: the line is longer than the limit of 1 MiB"),
        (corrupt, "the file cannot be read on"),
        (swap("<header>", &ours.replace("format='1'", "format='2'")), "reads only format 1"),
        (text.replace("<header>", ours).replace("<wgt id='up'", "<wgt id='x'").into(), "the weight `up` is missing"),
    ];
    for (bytes, expected) in cases {
        let message = read(bytes).expect_err(expected).to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn each_convention_of_the_weights_gives_the_same_cross_section() {
    let many = |weight: f64| file_of(&[weight; 100]);
    let without_sigma = |text: String| text.replace("2.0E+00 1.0E-02", "-1 0");
    for (text, expected) in [
        (many(2.0), Normalisation::Mean),
        (many(0.02), Normalisation::Sum),
        (many(0.02).replace("-4 1", "3 1"), Normalisation::Sum),
        (without_sigma(many(2.0)), Normalisation::Mean),
        (without_sigma(many(0.02)).replace("<header>", "<header>\n sum = event_norm ! note"), Normalisation::Sum),
        (many(1.0).replace("-4 1", "3 1"), Normalisation::Header),
        (many(6.0).replace("<event>", "<event trials='3'>"), Normalisation::Trials),
    ] {
        let summary = summarise(text).unwrap();
        assert_eq!(summary.normalisation, expected);
        approx::assert_relative_eq!(summary.sigma_fb, 2000.0, max_relative = 1e-12);
    }
    assert!(summarise(many(3.0)).unwrap().warnings[0].contains("is not that of the header"));
}

#[test]
fn each_broken_conservation_law_is_found() {
    for (from, to, expected) in [
        ("23 2 1 2", "24 2 1 2", vec![Fault::ResonanceCharge]),
        ("23 2 1 2", "23 2 1 9", vec![Fault::Mothers]),
        ("1.0E+02 1.0E+02", "1.0E+02 9.1E+01", vec![Fault::Mass]),
        ("1.0E+02 1.0E+02", "9.1E+01 9.1E+01", vec![Fault::ResonanceMomentum]),
        ("23 2 1 2 0 0", "21 2 1 2 501 502", vec![Fault::ResonanceColour]),
        ("0 501 -3", "0 502 -3", vec![Fault::Colour, Fault::ResonanceColour]),
        ("\n2 1 3", "\n1 1 3", vec![Fault::Charge, Fault::ResonanceCharge]),
        ("-5.0E+01 5.0E+01", "-6.0E+01 6.0E+01", vec![Fault::Momentum]),
    ] {
        assert_eq!(read(file().replace(from, to)).unwrap().1[0].faults(), expected, "{to}");
    }
}

#[test]
fn what_is_written_reads_back_with_its_text_as_text() {
    let (mut header, events) = read(file()).unwrap();
    let hostile = "a > b & \"c\" ]]> --> </resomatch_card></header>\n<init>\n<event> &lt; caf\u{e9}\n";
    header.weight_names[0] = "<\"&'>".into();
    header.provenance = Some(Provenance {
        build: Some("a \"build\"".into()),
        event_builds: crate::version::Builds::parse("one | two"),
        parts: super::lhe::Ledger::of_part(7, 3, 2, 0.01),
        version: "0.1.0".into(),
        seed: u64::MAX,
        order: Order::Nlo,
        sample: Sample::Hard,
        events: 4,
        options: hostile.into(),
        card: hostile.into(),
    });
    let folder = tempfile::tempdir().unwrap();
    for name in ["it's \"a\" file.lhe", "new/folder.lhe.gz"] {
        let path = folder.path().join(name);
        let mut writer = Writer::new(Draft::create(&path, Existing::Refuse).unwrap(), &header).unwrap();
        events.iter().try_for_each(|event| writer.push(event.clone())).unwrap();
        assert!(!path.exists());
        writer.finish().unwrap();
        let bytes = std::fs::read(&path).unwrap();
        assert_eq!(bytes[0] == 0x1f, name.contains(".gz"));
        assert_eq!(format!("{:?}", read(bytes).unwrap()), format!("{:?}", (&header, &events)));
    }
}

#[test]
fn a_draft_replaces_nothing_unasked_and_leaves_nothing_if_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.lhe");
    let refusal = |path: &Path, existing| Draft::create(path, existing).err().unwrap().to_string();
    let first = Draft::create(&path, Existing::Refuse).unwrap();
    assert!(refusal(&path, Existing::Replace).contains("another run is writing"));
    drop(first);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);

    let late = Draft::create(&path, Existing::Refuse).unwrap();
    std::fs::write(&path, "precious").unwrap();
    assert!(late.publish().unwrap_err().to_string().contains("the complete output is in"));
    assert!(refusal(&path, Existing::Refuse).contains("give the option `force`"));
    assert!(refusal(folder.path(), Existing::Replace).contains("is not a regular file"));
    assert!(refusal(&folder.path().join("new/"), Existing::Replace).contains("is not the name of a file"));
    let mut forced = Draft::create(&path, Existing::Replace).unwrap();
    forced.write_all(b"new").unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), b"precious");
    forced.publish().unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), b"new");
}

#[test]
fn writers_that_see_no_lock_never_share_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    let [first, second] = [(); 2].map(|()| Draft::create(&path, Existing::Keep).unwrap());
    first.publish_text("first").unwrap();
    second.publish_text("second").unwrap();
    assert_eq!((std::fs::read(&path).unwrap(), folder.path().read_dir().unwrap().count()), (b"first".into(), 1));

    // As a process on another node does, which takes the file for what a killed run has left.
    let robbed = Draft::create(&path, Existing::Replace).unwrap();
    std::fs::remove_file(folder.path().join("a.partial")).unwrap();
    let robber = Draft::create(&path, Existing::Replace).unwrap();
    assert!(robbed.publish_text("half").unwrap_err().to_string().contains("another run is writing"));
    robber.publish_text("whole").unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), b"whole");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_file_never_panics(
        edits in prop::collection::vec((0..1500usize, 0..20usize, "[<>/ \n#'\"=!&.0-9eD\u{e9}-]{0,6}|</?event>|<init>|<!--|-2147483648"), 1..4),
    ) {
        let mut bytes = file().into_bytes();
        for (start, length, text) in edits {
            bytes.splice(start.min(bytes.len())..(start + length).min(bytes.len()), text.bytes());
        }
        match summarise(bytes) {
            Ok(summary) => prop_assert!(summary.events > 0),
            Err(error) => prop_assert!(error.to_string().starts_with("f.lhe")),
        }
    }
}
