use std::fs;
use std::path::Path;

use super::*;
use crate::event::{Draft, Event, Existing, Lines};

/// Two beams, a quark pair, and two hadrons from their string, one of which decays.
fn record() -> Vec<Entry> {
    let lines = [
        (90, -11, [0, 0], [0, 0]),
        (-11, -12, [0, 0], [0, 0]),
        (11, -12, [0, 0], [0, 0]),
        (1, -23, [1, 2], [501, 0]),
        (21, -51, [1, 2], [502, 501]),
        (-1, -23, [1, 2], [0, 502]),
        (211, 83, [3, 5], [0, 0]),
        (-213, -84, [3, 5], [0, 0]),
        (-211, 91, [7, 0], [0, 0]),
    ];
    let entry = |(pdg, status, mothers, colours)| {
        let momentum = FourVector::new(1.0 / 3.0, 0.1, -2e-9, f64::from(pdg));
        let position = if status == 91 { [4.0, 1.0, 2.0, 3.0] } else { [0.0; 4] };
        Entry { pdg, status, mothers, colours, momentum, mass: 0.0, position }
    };
    lines.map(entry).to_vec()
}

fn run() -> RunInfo {
    let attributes = vec![["card".into(), "a \\| b\n\\\nc".into()]];
    RunInfo { weight_names: vec!["Default".into(), "half".into()], tools: Vec::new(), attributes }
}

/// The first and the last of four events are lost.
fn write(path: &Path) {
    let mut writer = Writer::new(Draft::create(path, Existing::Replace).unwrap(), &run());
    for is_kept in [false, true, true, false] {
        writer
            .push(
                &[2.0, -4.0],
                is_kept.then(|| Body::new(&record(), &Event { process: 3, scale: 91.0, ..Event::default() })),
            )
            .unwrap();
    }
    writer.finish().unwrap();
}

#[test]
fn a_file_reads_back_to_the_last_bit_with_its_lost_events() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.hepmc", "a.hepmc.gz"] {
        write(&folder.path().join(name));
        let reader = Lines::open(&folder.path().join(name)).and_then(Reader::new).unwrap();
        assert_eq!(reader.run, run());
        let events: Vec<_> = reader.map(Result::unwrap).collect();
        assert_eq!(events.iter().map(|event| event.lost).collect::<Vec<_>>(), [1, 1]);
        let mut written = history(&record());
        for particle in written.iter_mut().skip(2).filter(|particle| particle.fate == Fate::Intermediate) {
            particle.momentum = FourVector::ZERO;
        }
        assert_eq!(
            format!("{:?}", (&events[1].weights, &events[1].particles)),
            format!("{:?}", ([2.0, -4.0], written))
        );
    }
}

#[test]
fn a_string_is_one_vertex_and_the_last_cross_section_counts_every_event() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join("a"));
    let text = fs::read_to_string(folder.path().join("a")).unwrap();
    for part in [
        "E 3 3 8\n",
        "V -2 0 [3,4,5]\nP 6 -2 211",
        " 0e0 2\nV -3 0 [7] @ 1e0 2e0 3e0 4e0\n",
        "A 0 event_scale 9.1e1\nA 0 signal_process_id 3\n",
        "A 4 flow2 501",
        "1 2 4 -2e0 ",
    ] {
        assert!(text.contains(part), "{part} in {text}");
    }
}

#[test]
fn a_damaged_file_is_an_error_that_names_the_event() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    write(&path);
    let text = fs::read_to_string(&path).unwrap();
    let (first, last) = (text.find("E 2").unwrap(), text.find(END).unwrap());
    for (damaged, reason) in [
        (text[..last].to_owned(), "event 2: the file is cut short"),
        (text[..last - 20].to_owned(), "event 2: the file is cut short"),
        (text.replace("W 2e0", "W nan"), "event 1: a weight is not finite"),
        (text.replace("W 2e0 -4e0", "W 2e0"), "event 1: a weight is missing"),
        (text.replace("W 2e0 -4e0\n", ""), "event 1: it has no weights"),
        (text.replace("E 3 3 8", "E 3 3 9"), "event 2: it does not have the 9 particles"),
        (text.replace("P 8 -3", "P 8 -4"), "event 1: a particle comes from a vertex that is not listed"),
        (text.replace("[7]", "[8]"), "event 1: a particle stands before its mother"),
        (text.replace("-2.11e2", "-2.12e2"), "event 1: momentum is not conserved"),
        (text.replace("GEV", "MEV"), "not in GeV"),
        (text.repeat(2), "were two files joined?"),
        ([&text[..first], END].concat(), "no events"),
        (text.replace("Asciiv3-START", "IO_GenEvent-START"), "not the text format of HepMC3"),
    ] {
        fs::write(&path, damaged).unwrap();
        let read = Lines::open(&path).and_then(Reader::new).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let message = read.unwrap_err().to_string();
        assert!(message.contains(reason), "{reason}: {message}");
    }
}
