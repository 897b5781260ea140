//! Writes events. They are formatted and compressed on all cores, in blocks that do not depend on the threads.

use std::io::{self, Write};

use rayon::prelude::*;

use super::Header;
use super::markup::quoted;
use crate::error::{Error, Result};
use crate::event::{Draft, Event, Particle};

/// The events in one member of a gzip file, and the members that are made at a time.
const BLOCK: usize = 256;
const BLOCKS: usize = 32;

pub(crate) struct Writer {
    draft: Draft,
    weight_names: Vec<String>,
    waiting: Vec<Event>,
}

impl Writer {
    /// The file is compressed if its name ends in `.gz`.
    pub(crate) fn new(draft: Draft, header: &Header) -> Result<Self> {
        let mut writer = Self { draft, weight_names: header.weight_names.clone(), waiting: Vec::new() };
        writer.draft.write_text(header.to_string().into()).map(|()| writer)
    }

    pub(crate) fn push(&mut self, event: Event) -> Result<()> {
        self.waiting.push(event);
        if self.waiting.len() == BLOCK * BLOCKS { self.write_waiting() } else { Ok(()) }
    }

    /// Closes the file and gives it its name. Without this call there is no file.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.write_waiting()?;
        self.draft.write_text("</LesHouchesEvents>\n".into())?;
        self.draft.publish()
    }

    fn write_waiting(&mut self) -> Result<()> {
        let (path, names) = (self.draft.path(), &self.weight_names);
        let block = |events: &[Event]| {
            let mut text = Vec::new();
            events.iter().try_for_each(|event| event.write_lhe(names, &mut text))?;
            Draft::encode(path, text)
        };
        let blocks: Vec<_> = self.waiting.par_chunks(BLOCK).with_max_len(1).map(block).collect();
        self.waiting.clear();
        let written = blocks.into_iter().try_for_each(|bytes| self.draft.write_all(&bytes?));
        written.map_err(Error::io("write", self.draft.path()))
    }
}

impl Event {
    /// Writes the `<event>` block, with 13 significant digits. Pythia needs 11.
    pub(crate) fn write_lhe(&self, weight_names: &[String], out: &mut impl Write) -> io::Result<()> {
        let Self { process, weight, scale, alpha_qed, alpha_s, particles, weights, .. } = self;
        writeln!(out, "<event>\n{} {process} {weight:.12e} {scale:e} {alpha_qed:e} {alpha_s:e}", particles.len())?;
        for Particle { pdg, status, mothers, colours, momentum, mass, lifetime, spin, .. } in particles {
            write!(out, "{pdg:3} {status:2} {} {} {:3} {:3}", mothers[0], mothers[1], colours[0], colours[1])?;
            for number in [momentum.x, momentum.y, momentum.z, momentum.e, *mass] {
                if number == 0.0 { out.write_all(b" 0") } else { write!(out, " {number:.12e}") }?;
            }
            writeln!(out, " {lifetime} {spin}")?;
        }
        if particles.iter().any(|particle| particle.scale.is_some()) {
            write!(out, "<scales")?;
            for (number, scale) in (1..).zip(particles).filter_map(|(number, particle)| Some((number, particle.scale?)))
            {
                write!(out, " pt_start_{number}=\"{scale}\"")?;
            }
            writeln!(out, "></scales>")?;
        }
        if !weights.is_empty() {
            writeln!(out, "<rwgt>")?;
            for (name, weight) in weight_names.iter().zip(weights) {
                let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
                let name = if is_plain { name } else { &quoted(name) };
                writeln!(out, "<wgt id=\"{name}\">{weight:.12e}</wgt>")?;
            }
            writeln!(out, "</rwgt>")?;
        }
        writeln!(out, "</event>")
    }
}
