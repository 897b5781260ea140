//! Turns Pythia's records into particles and vertices, and writes them with the cross section so far.

use std::fmt::Write as _;

use super::history::statuses;
use super::{END, Entry, RunInfo, START, escape};
use crate::error::Result;
use crate::event::{Draft, Event};

/// Text is gathered up to this many bytes before it is written, as one member if the file is compressed.
const BLOCK: usize = 1 << 20;

/// The particles and vertices of one event as text, which any thread can make.
pub(crate) struct Body {
    vertices: usize,
    particles: usize,
    text: String,
}

/// The lines that an entry comes from. Two numbers are a range for a hadron from a string, and else two mothers.
fn mothers(entry: &Entry, line: usize) -> Vec<usize> {
    let [first, last] = entry.mothers;
    let is_from_string = (81..=89).contains(&entry.status.abs());
    let mut mothers =
        if is_from_string && first < last { (first..=last.min(line)).collect() } else { vec![first, last] };
    mothers.dedup();
    mothers.retain(|mother| (1..line).contains(mother));
    mothers
}

impl Body {
    /// From Pythia's record of this hard event.
    pub(crate) fn new(record: &[Entry], hard: &Event) -> Self {
        let Event { process, scale, alpha_s, alpha_qed, .. } = hard;
        let mut attributes = format!(
            "A 0 alphaQCD {alpha_s:e}\nA 0 alphaQED {alpha_qed:e}\nA 0 event_scale {scale:e}\n\
             A 0 signal_process_id {process}\n"
        );
        let mut lines = String::new();
        let (mut vertices, mut end_vertex) = (0, vec![None; record.len()]);
        for (line, (entry, status)) in record.iter().zip(statuses(record)).enumerate().skip(1) {
            let mothers = mothers(entry, line);
            let mut vertex = mothers.iter().find_map(|&mother| end_vertex[mother]);
            if vertex.is_none() && !mothers.is_empty() {
                vertices += 1;
                vertex = Some(vertices);
                for &mother in &mothers {
                    end_vertex[mother] = vertex;
                }
                let incoming: Vec<_> = mothers.iter().map(usize::to_string).collect();
                let _ = write!(lines, "V -{vertices} 0 [{}]", incoming.join(","));
                if entry.position.iter().any(|&coordinate| coordinate != 0.0) {
                    let [t, x, y, z] = entry.position;
                    let _ = write!(lines, " @ {x:e} {y:e} {z:e} {t:e}");
                }
                lines.push('\n');
            }
            let (p, parent) = (entry.momentum, vertex.map_or("0".into(), |vertex| format!("-{vertex}")));
            let Entry { pdg, mass, .. } = entry;
            let _ =
                writeln!(lines, "P {line} {parent} {pdg} {:e} {:e} {:e} {:e} {mass:e} {status}", p.x, p.y, p.z, p.e);
            for (flow, colour) in (1..).zip(entry.colours).filter(|&(_, colour)| colour != 0) {
                let _ = writeln!(attributes, "A {line} flow{flow} {colour}");
            }
        }
        Self { vertices, particles: record.len().saturating_sub(1), text: [attributes, lines].concat() }
    }
}

/// Events get their number in the event file, counted from 1, so a lost event leaves a gap.
pub(crate) struct Writer {
    draft: Draft,
    text: String,
    /// An event waits for the next, so that its cross section can count the events that were lost in between.
    waiting: Option<(u64, Vec<f64>, Body)>,
    attempted: u64,
    accepted: u64,
    /// Of each weight and its square.
    sums: Vec<[f64; 2]>,
}

impl Writer {
    /// The file is compressed if its name ends in `.gz`.
    pub(crate) fn new(draft: Draft, run: &RunInfo) -> Self {
        let mut text = format!("HepMC::Version 3.02.06\n{START}\nW {}\n", escape(&run.weight_names.join("\n")));
        for [name, version] in &run.tools {
            let _ = writeln!(text, "T {}", escape(&format!("{name}\n{version}\n{name} {version}")));
        }
        for [name, value] in &run.attributes {
            let _ = writeln!(text, "A {name} {}", escape(value));
        }
        let sums = vec![[0.0; 2]; run.weight_names.len()];
        Self { draft, text, waiting: None, attempted: 0, accepted: 0, sums }
    }

    /// Takes the next event with its weights in pb, or nothing for one that was lost.
    pub(crate) fn push(&mut self, weights: &[f64], body: Option<Body>) -> Result<()> {
        if let Some(body) = body {
            self.release();
            self.accepted += 1;
            for ([sum, squares], weight) in self.sums.iter_mut().zip(weights) {
                *sum += weight;
                *squares += weight * weight;
            }
            self.waiting = Some((self.attempted + 1, weights.to_vec(), body));
        }
        self.attempted += 1;
        if self.text.len() < BLOCK { Ok(()) } else { self.write_text() }
    }

    /// Closes the file and gives it its name. Without this call there is no file.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.release();
        let _ = writeln!(self.text, "{END}\n");
        self.write_text()?;
        self.draft.publish()
    }

    fn release(&mut self) {
        let Some((number, weights, body)) = self.waiting.take() else { return };
        let Self { text, accepted, attempted, .. } = self;
        let _ = write!(text, "E {number} {} {}\nU GEV MM\nW", body.vertices, body.particles);
        for weight in weights {
            let _ = write!(text, " {weight:e}");
        }
        text.push_str("\nA 0 GenCrossSection");
        let n = *attempted as f64;
        for (index, [sum, squares]) in self.sums.iter().enumerate() {
            let error = ((squares - sum * sum / n).max(0.0) / (n * (n - 1.0).max(1.0))).sqrt();
            let _ = write!(text, " {:e} {error:e}", sum / n);
            if index == 0 {
                let _ = write!(text, " {accepted} {attempted}");
            }
        }
        text.push('\n');
        text.push_str(&body.text);
    }

    fn write_text(&mut self) -> Result<()> {
        self.draft.write_text(std::mem::take(&mut self.text).into())
    }
}
