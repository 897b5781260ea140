//! Streams the events of any generator's file. Whatever would make the sample smaller is an error that names the event.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use super::markup::{Fields, attribute, misspelt_tag, real, shown, tag, unescape};
use super::{Header, preamble};
use crate::error::{Error, Result};
use crate::event::Lines;
use crate::event::{Event, Particle};
use crate::kinematics::FourVector;

/// Twenty times the accord's limit, for files that hold showered events.
const MOST_PARTICLES: usize = 10_000;

/// An iterator over events. It ends after an error, and without one only if the file was complete.
pub(crate) struct Reader {
    lines: Lines,
    header: Header,
    /// The place of each named weight.
    places: HashMap<String, usize>,
    /// The named weights of the last event that lacked some of them.
    pub(crate) incomplete_weights: Vec<Option<f64>>,
    events: u64,
    is_inside: bool,
    is_done: bool,
}

impl Reader {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::of_lines(Lines::open(path)?)
    }

    /// Reads the header from `input`. The path is for messages.
    pub(crate) fn new(path: &Path, input: impl Read + Send + 'static) -> Result<Self> {
        Self::of_lines(Lines::new(path.display().to_string(), input).map_err(Error::io("read", path))?)
    }

    pub(crate) fn of_lines(mut lines: Lines) -> Result<Self> {
        let header = preamble::read(&mut lines)?;
        let places = header.weight_names.iter().cloned().zip(0..).collect();
        Ok(Self { lines, header, places, incomplete_weights: Vec::new(), events: 0, is_inside: false, is_done: false })
    }

    pub(crate) fn header(&self) -> &Header {
        &self.header
    }

    fn advance(&mut self) -> Result<(), String> {
        if !self.lines.advance()? {
            return Err("the file is cut short".into());
        }
        // Zeros after the closing tag are only padding.
        if tag(self.lines.rest(), "/LesHouchesEvents").is_some() { Ok(()) } else { self.lines.check_for_hole() }
    }

    /// Moves on to the next text that is neither blank nor a comment.
    fn skip_comments(&mut self) -> Result<(), String> {
        loop {
            let rest = self.lines.rest().trim_ascii_start();
            if rest.is_empty() || rest.starts_with('#') {
                self.advance()?;
            } else if rest.starts_with("<!--") {
                self.skip_past("-->")?;
            } else {
                return Ok(());
            }
        }
    }

    fn skip_past(&mut self, end: &str) -> Result<(), String> {
        loop {
            if let Some((_, rest)) = self.lines.rest().split_once(end) {
                self.lines.leave(rest.len());
                return Ok(());
            }
            self.advance()?;
        }
    }

    /// Reads the numbers up to the end of the line or the next tag.
    fn numbers<T>(&mut self, read: impl FnOnce(Fields) -> Result<T, String>) -> Result<T, String> {
        self.skip_comments()?;
        let rest = self.lines.rest();
        let (numbers, after) = rest.split_at(rest.find('<').unwrap_or(rest.len()));
        if numbers.trim_ascii().is_empty() {
            return Err(format!("there is `{}` where a line of numbers should be", shown(after)));
        }
        let result = read(Fields::new(numbers));
        self.lines.leave(after.len());
        result
    }

    fn next_event(&mut self) -> Result<Option<Event>, String> {
        loop {
            self.skip_comments()?;
            let rest = self.lines.rest();
            if let Some((attributes, _)) = tag(rest, "event") {
                self.is_inside = true;
                let trials = attribute(attributes, "trials").map(|word| real(word, "`trials`")).transpose()?;
                self.skip_past(">")?;
                let event = self.read_event(trials)?;
                (self.is_inside, self.events) = (false, self.events + 1);
                return Ok(Some(event));
            } else if let Some((_, after)) = tag(rest, "/LesHouchesEvents") {
                self.lines.leave(after.len());
                return self.read_to_end().map(|()| None);
            } else if tag(rest, "eventgroup").is_some() {
                return Err("the file has an <eventgroup>; correlated events of fixed order are not supported".into());
            } else if tag(rest, "LesHouchesEvents").is_some() || tag(rest, "init").is_some() {
                return Err("another file begins here, before this one has been closed".into());
            } else if tag(rest, "/event").is_some() {
                return Err("there is an </event> without its <event>".into());
            } else if let Some(cause) = misspelt_tag(rest, &["event", "/event", "/LesHouchesEvents"]) {
                return Err(cause);
            }
            let next_tag = rest.char_indices().skip(1).find(|&(_, c)| c == '<').map_or(rest.len(), |(at, _)| at);
            self.lines.leave(rest.len() - next_tag);
        }
    }

    /// Text may follow the closing tag, but no events. Reading it also tests the checksum of a gzip file.
    fn read_to_end(&mut self) -> Result<(), String> {
        loop {
            if ["LesHouchesEvents", "event"].iter().any(|name| tag(self.lines.rest(), name).is_some()) {
                return Err("more events follow the closing tag; were two files joined?".into());
            }
            if !self.lines.advance()? {
                return if self.events == 0 { Err("the file has no events".into()) } else { Ok(()) };
            }
        }
    }

    fn read_event(&mut self, trials: Option<f64>) -> Result<Event, String> {
        let (count, mut event) = self.numbers(|mut fields| {
            let count: usize = fields.integer("NUP")?;
            let (process, weight) = (fields.integer("IDPRUP")?, fields.real("the weight")?);
            let (scale, alpha_qed, alpha_s) = (fields.real("SCALUP")?, fields.real("AQEDUP")?, fields.real("AQCDUP")?);
            Ok((count, Event { process, weight, scale, alpha_qed, alpha_s, trials, ..Event::default() }))
        })?;
        if count > MOST_PARTICLES {
            return Err(format!("NUP is {count}, above the limit of {MOST_PARTICLES} particles"));
        }
        event.particles.reserve_exact(count);
        for index in 1..=count {
            let particle = self.numbers(particle).map_err(|cause| format!("particle {index} of {count}: {cause}"))?;
            event.particles.push(particle);
        }
        self.skip_comments()?;
        if particle(Fields::new(self.lines.rest())).is_ok() {
            return Err(format!("there are more particles than the {count} that NUP gives"));
        }
        event.weights = self.read_weights(&mut event.particles)?;
        Ok(event)
    }

    /// The numbers up to the next tag, on any number of lines. More than `expected` and one are not kept.
    fn read_list(&mut self, expected: usize) -> Result<Vec<f64>, String> {
        let mut list = Vec::new();
        loop {
            let rest = self.lines.rest();
            let (numbers, after) = rest.split_at(rest.find('<').unwrap_or(rest.len()));
            for word in numbers.split_ascii_whitespace() {
                let value = real(word, "an entry of <weights>")?;
                list.extend((list.len() <= expected).then_some(value));
            }
            if !after.is_empty() {
                self.lines.leave(after.len());
                return Ok(list);
            }
            self.advance()?;
        }
    }

    /// Reads to the end of the event. Returns the named weights if all of the header's are there, and gives the
    /// particles of a file of ours their scales.
    fn read_weights(&mut self, particles: &mut [Particle]) -> Result<Vec<f64>, String> {
        let mut weights = vec![None; self.header.weight_names.len()];
        loop {
            // Unlike a comment elsewhere, one here may end in the closing tag.
            let rest = self.lines.rest();
            let start = if rest.trim_ascii_start().starts_with('#') {
                rest.trim_ascii_end().strip_suffix("</event>").map(str::len)
            } else {
                rest.find('<')
            };
            let Some(start) = start else {
                self.advance()?;
                continue;
            };
            let rest = &self.lines.rest()[start..];
            let is_comment = rest.starts_with("<!--");
            if let Some((_, after)) = tag(rest, "/event") {
                self.lines.leave(after.len());
                break;
            } else if ["event", "LesHouchesEvents", "/LesHouchesEvents"].iter().any(|name| tag(rest, name).is_some()) {
                return Err("its </event> is missing".into());
            } else if let Some(cause) =
                misspelt_tag(rest, &["/event"]).filter(|_| rest.starts_with("</e") || rest.starts_with("</E"))
            {
                return Err(cause);
            }
            if let Some((attributes, _)) = tag(rest, "scales").filter(|_| self.header.provenance.is_some()) {
                for (particle, number) in particles.iter_mut().zip(1..) {
                    let name = format!("pt_start_{number}");
                    particle.scale = attribute(attributes, &name).map(|word| real(word, &name)).transpose()?;
                }
            }
            if let Some((_, after)) = tag(rest, "weights") {
                self.lines.leave(after.len());
                let listed = self.read_list(weights.len())?;
                // A list of another length cannot be matched with the names.
                if listed.len() == weights.len() {
                    weights.iter_mut().zip(listed).for_each(|(weight, value)| *weight = weight.or(Some(value)));
                }
                continue;
            }
            let named = tag(rest, "wgt").or_else(|| tag(rest, "weight")).and_then(|(attributes, after)| {
                Some((attribute(attributes, "id").or_else(|| attribute(attributes, "name"))?, after.len()))
            });
            if let Some((name, after)) = named {
                let name = if name.contains('&') { unescape(name) } else { name.to_owned() };
                self.lines.leave(after);
                let weight = self.numbers(|mut fields| fields.real("its value"));
                let weight = weight.map_err(|cause| format!("the weight `{}`: {cause}", shown(&name)))?;
                if let Some(&place) = self.places.get(&name) {
                    weights[place] = Some(weight);
                }
            } else {
                self.lines.leave(rest.len() - 1);
                if is_comment {
                    self.skip_past("-->")?;
                }
            }
        }
        match weights.iter().position(Option::is_none) {
            Some(place) if self.header.provenance.is_some() => {
                Err(format!("the weight `{}` is missing", shown(&self.header.weight_names[place])))
            }
            Some(_) => {
                self.incomplete_weights = weights;
                Ok(Vec::new())
            }
            None => Ok(weights.into_iter().flatten().collect()),
        }
    }
}

fn particle(mut fields: Fields) -> Result<Particle, String> {
    let (pdg, status) = (fields.integer("IDUP")?, fields.integer("ISTUP")?);
    let mothers = [fields.integer("MOTHUP(1)")?, fields.integer("MOTHUP(2)")?];
    let colours = [fields.integer("ICOLUP(1)")?, fields.integer("ICOLUP(2)")?];
    let (x, y, z) = (fields.real("px")?, fields.real("py")?, fields.real("pz")?);
    let (momentum, mass) = (FourVector::new(fields.real("the energy")?, x, y, z), fields.real("the mass")?);
    let (lifetime, spin) = (fields.real("VTIMUP")?, fields.real("SPINUP")?);
    Ok(Particle { pdg, status, mothers, colours, momentum, mass, lifetime, spin, scale: None })
}

impl Iterator for Reader {
    type Item = Result<Event>;

    fn next(&mut self) -> Option<Result<Event>> {
        if self.is_done {
            return None;
        }
        let next = self.next_event().map_err(|cause| {
            // Half a number is the effect of a cut, not the cause.
            let cause = if self.is_inside && self.lines.has_ended { "the file is cut short".into() } else { cause };
            self.lines.error(match (self.is_inside, self.events) {
                (true, before) => format!("event {}: {cause}", before + 1),
                (false, 0) => cause,
                (false, before) => format!("after event {before}: {cause}"),
            })
        });
        self.is_done = !matches!(next, Ok(Some(_)));
        next.transpose()
    }
}
