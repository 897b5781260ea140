//! Streams the weights and histories of a file of ours. Whatever would make the sample smaller is an error.

use std::str::{FromStr, SplitAsciiWhitespace};

use super::history::{BEAM, FINAL};
use super::{Ancestry, END, Fate, RunInfo, START, unescape};
use crate::error::Result;
use crate::event::Lines;
use crate::kinematics::FourVector;

/// Ours have a card and a few lines.
const LONGEST_HEADER_MEBIBYTES: usize = 4;
/// Each one has its own histograms.
const MOST_WEIGHTS: usize = 10_000;
/// In the whole history of an event. With hadrons ours have some hundreds.
const MOST_PARTICLES: u64 = 100_000;
/// Beyond this a count is damage, and sums of counts would lose digits.
const MOST_EVENTS: u64 = 1 << 50;
/// Per energy of the beams: ten times what Pythia lets pass.
const MOMENTUM_TOLERANCE: f64 = 1e-3;

#[derive(Debug, Default)]
pub(crate) struct Showered {
    /// In pb.
    pub(crate) weights: Vec<f64>,
    /// The events before this one, or right after it, that Pythia lost and that no earlier event has counted.
    pub(crate) lost: u64,
    /// Intermediate ones have no momentum, but for the beams.
    pub(crate) particles: Vec<Ancestry>,
}

/// An iterator over events. It ends after an error, and without one only if the file was complete.
pub(crate) struct Reader {
    lines: Lines,
    pub(crate) run: RunInfo,
    events: u64,
    lost: u64,
    is_done: bool,
}

fn field<T: FromStr>(fields: &mut SplitAsciiWhitespace, what: &str) -> Result<T, String> {
    fields.next().and_then(|word| word.parse().ok()).ok_or_else(|| format!("{what} is missing or is not a number"))
}

fn real(fields: &mut SplitAsciiWhitespace, what: &str) -> Result<f64, String> {
    Some(field::<f64>(fields, what)?).filter(|number| number.is_finite()).ok_or_else(|| format!("{what} is not finite"))
}

/// The rest of a line `P`, which follows so many others; and its status.
fn particle(fields: &mut SplitAsciiWhitespace, vertices: &[usize], before: usize) -> Result<(Ancestry, i32), String> {
    let status =
        fields.next_back().and_then(|word| word.parse().ok()).ok_or("a status is missing or is not a number")?;
    fields.next();
    // A negative parent is a vertex, and a positive one a particle.
    let (parent, pdg): (isize, i32) = (field(fields, "a parent")?, field(fields, "a PDG code")?);
    let mother = match usize::try_from(parent) {
        Ok(particle) => particle,
        Err(_) => {
            *vertices.get(parent.unsigned_abs() - 1).ok_or("a particle comes from a vertex that is not listed")?
        }
    };
    if mother > before {
        return Err("a particle stands before its mother".into());
    }
    let (fate, mut momentum) = (Fate::of(status), FourVector::ZERO);
    if fate != Fate::Intermediate || status == BEAM {
        let [x, y, z, e] = [(); 4].map(|()| real(fields, "a momentum"));
        momentum = FourVector::new(e?, x?, y?, z?);
    }
    Ok((Ancestry { pdg, fate, mother: mother.checked_sub(1), momentum }, status))
}

impl Reader {
    /// For lines whose format is HepMC.
    pub(crate) fn new(lines: Lines) -> Result<Self> {
        let mut reader = Self { lines, run: RunInfo::default(), events: 0, lost: 0, is_done: false };
        reader.advance().and_then(|()| reader.read_run()).map_err(|cause| reader.lines.error(cause))?;
        Ok(reader)
    }

    /// Goes to the next line that is not blank.
    fn advance(&mut self) -> Result<(), String> {
        while self.lines.advance()? {
            if !self.lines.rest().trim_ascii().is_empty() {
                return self.lines.check_for_hole();
            }
        }
        Err("the file is cut short".into())
    }

    fn is_at_event_or_end(&self) -> bool {
        self.lines.rest().starts_with("E ") || self.lines.rest().trim_ascii() == END
    }

    fn read_run(&mut self) -> Result<(), String> {
        self.advance()?;
        if self.lines.rest().trim_ascii() != START {
            return Err("this is not the text format of HepMC3".into());
        }
        let mut size = 0;
        while !self.is_at_event_or_end() {
            size += self.lines.rest().len() + 1;
            if size > LONGEST_HEADER_MEBIBYTES << 20 {
                return Err(format!("the header is longer than the limit of {LONGEST_HEADER_MEBIBYTES} MiB"));
            }
            match self.lines.rest().split_once(' ') {
                Some(("W", names)) => {
                    self.run.weight_names = unescape(names).split_ascii_whitespace().map(String::from).collect();
                    if self.run.weight_names.len() > MOST_WEIGHTS {
                        return Err(format!("there are more weights than the limit of {MOST_WEIGHTS}"));
                    }
                }
                Some(("A", attribute)) => {
                    self.run.attributes.extend(
                        attribute
                            .split_once(' ')
                            .map(|(name, text)| [name.into(), unescape(text.trim_end_matches(' '))]),
                    );
                }
                _ => {}
            }
            self.advance()?;
        }
        Ok(())
    }

    fn read_event(&mut self) -> Result<Showered, String> {
        let mut fields = self.lines.rest().split_ascii_whitespace();
        fields.nth(2);
        let (announced, mut found): (u64, u64) = (field(&mut fields, "the number of particles")?, 0);
        if announced > MOST_PARTICLES {
            return Err(format!("it announces {announced} particles, above the limit of {MOST_PARTICLES}"));
        }
        // The first particle that goes into each vertex, counted from 1.
        let (mut event, mut vertices) = (Showered::default(), Vec::<usize>::new());
        let mut sums = [FourVector::ZERO; 2];
        self.advance()?;
        while !self.is_at_event_or_end() {
            let fields = &mut self.lines.rest().split_ascii_whitespace();
            match fields.next() {
                _ if self.lines.has_ended => return Err("the file is cut short".into()),
                Some("W") => {
                    let weights = self.run.weight_names.iter().map(|_| real(fields, "a weight"));
                    event.weights = weights.collect::<Result<_, _>>()?;
                }
                Some("U") if fields.next() != Some("GEV") => return Err("momenta are not in GeV".into()),
                Some("A") if fields.nth(1) == Some("GenCrossSection") => {
                    fields.nth(1);
                    let [accepted, attempted] = [(); 2].map(|()| field::<u64>(fields, "a count of events"));
                    let (accepted, attempted) = (accepted?, attempted?);
                    if attempted > MOST_EVENTS {
                        return Err(format!("it counts {attempted} events, above the limit of {MOST_EVENTS}"));
                    }
                    event.lost = attempted.saturating_sub(accepted).saturating_sub(self.lost);
                    self.lost += event.lost;
                }
                Some("V") if vertices.len() as u64 >= announced => {
                    return Err("it has more vertices than particles".into());
                }
                Some("V") => {
                    let first = fields.nth(2).and_then(|list| list.split(['[', ',', ']']).nth(1)?.parse().ok());
                    vertices.push(first.ok_or("a vertex has no list of incoming particles")?);
                }
                Some("P") => {
                    found += 1;
                    let (particle, status) = particle(fields, &vertices, event.particles.len())?;
                    if let Some(side) = [BEAM, FINAL].iter().position(|&wanted| wanted == status) {
                        sums[side] = sums[side] + particle.momentum;
                    }
                    event.particles.push(particle);
                }
                _ => {}
            }
            if found > announced {
                break;
            }
            self.advance()?;
        }
        if found != announced {
            return Err(format!("it does not have the {announced} particles that it announces"));
        }
        let [beams, outgoing] = sums;
        if (outgoing - beams).components().iter().any(|excess| excess.abs() > MOMENTUM_TOLERANCE * beams.e) {
            return Err("momentum is not conserved".into());
        }
        if event.weights.is_empty() { Err("it has no weights".into()) } else { Ok(event) }
    }

    /// Reading on also tests the checksum of a gzip file.
    fn read_to_end(&mut self) -> Result<(), String> {
        while self.lines.advance()? {
            if !self.lines.rest().trim_ascii().is_empty() {
                return Err("text follows the end of the listing; were two files joined?".into());
            }
        }
        if self.events == 0 { Err("the file has no events".into()) } else { Ok(()) }
    }
}

impl Iterator for Reader {
    type Item = Result<Showered>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done {
            return None;
        }
        let event = if self.lines.rest().starts_with("E ") {
            self.events += 1;
            self.read_event().map(Some).map_err(|cause| format!("event {}: {cause}", self.events))
        } else {
            self.read_to_end().map(|()| None)
        };
        self.is_done = !matches!(event, Ok(Some(_)));
        event.map_err(|cause| self.lines.error(cause)).transpose()
    }
}
