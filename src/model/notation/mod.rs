//! Reads a process as MadGraph, Whizard or a list of PDG codes spells it.
//!
//! What would mean something else here, such as a decay chain, is refused with the line to write instead.

mod names;
#[cfg(test)]
mod tests;

use std::str::FromStr;

use super::decays::Slot;
use super::process::unsupported;
use super::{Process, ProcessError, Reaction};

/// In bytes: ample for any process.
const LONGEST: usize = 500;
/// MadGraph's ways to ask for NLO QCD, which is the default order here.
const NLO_QCD: [&str; 2] = ["qcd", "all=qcd"];
/// What stands in a suggestion for a particle that cannot be in the final state.
const USUAL: [(&str, &[&str]); 3] = [("t", &["w+", "b"]), ("t~", &["w-", "b~"]), ("g", &[])];

/// A process as it is written, with MadGraph's names.
#[derive(Clone)]
struct Written {
    electron_first: bool,
    outgoing: Vec<&'static str>,
    /// Why a part of the text cannot be obeyed.
    objection: Option<&'static str>,
}

/// Without what a line of MadGraph's or Whizard's input has before and after the process.
fn without_command(text: &str) -> &str {
    let text = text.split(['#', '@', '{']).next().unwrap_or_default().trim();
    let after = |command: &str| {
        text.get(..command.len()).filter(|start| start.eq_ignore_ascii_case(command)).map(|_| &text[command.len()..])
    };
    let named = || after("process ")?.split_once('=').map(|(_, rest)| rest).filter(|rest| !rest.starts_with('>'));
    after("generate ").or_else(|| after("add process ")).or_else(named).unwrap_or(text)
}

/// The beams may end in the tail of an arrow, which looks like a charge.
fn read_beams(text: &str, is_whizard: bool) -> Result<bool, ProcessError> {
    let (mut text, mut first_error) = (text.trim_end().trim_end_matches('='), None);
    loop {
        match names::read(text, is_whizard).as_deref() {
            Ok(["e+", "e-"]) => return Ok(false),
            Ok(["e-", "e+"]) => return Ok(true),
            Ok(_) => return unsupported("the beams must be `e+ e-` or `e- e+`"),
            Err(error) => first_error = Some(error.clone()).or(first_error),
        }
        text = text.strip_suffix('-').ok_or_else(|| first_error.clone().unwrap_or(ProcessError::Syntax))?;
    }
}

impl Written {
    fn read(text: &str) -> Result<Self, ProcessError> {
        if text.len() > LONGEST {
            return unsupported(format!("it is longer than the limit of {LONGEST} characters"));
        }
        let text = names::in_ascii(text);
        let (beams, rest) = without_command(&text).split_once('>').ok_or(ProcessError::Syntax)?;
        let is_whizard = beams.ends_with('=') || beams.contains("E1");
        let mut written =
            Self { electron_first: read_beams(beams, is_whizard)?, outgoing: Vec::new(), objection: None };
        let rest = written.without_options(rest);
        written.read_outgoing(&rest, is_whizard)?;
        Ok(written)
    }

    /// Takes out MadGraph's `[QCD]`, its coupling orders and its vetoes on diagrams.
    fn without_options(&mut self, text: &str) -> String {
        let mut text = text.to_owned();
        if let Some((before, (inside, after))) =
            text.split_once('[').and_then(|(before, rest)| Some((before, rest.split_once(']')?)))
        {
            if !NLO_QCD.contains(&inside.to_lowercase().replace(' ', "").as_str()) {
                self.objection =
                    Some("only the whole NLO QCD correction is computed, and the option `order` chooses it");
            }
            text = format!("{before} {after}");
        }
        if let Some(start) = text.find(['/', '$']) {
            self.objection = Some("no diagram can be left out");
            text.truncate(start);
        }
        let is_order =
            |word: &&str| ["qed", "qcd", "ew", "as=", "aew"].iter().any(|order| word.to_lowercase().starts_with(order));
        if text.split_whitespace().filter(is_order).any(|order| !order.eq_ignore_ascii_case("qcd=0")) {
            self.objection = Some("the orders are fixed: the Born has all electroweak diagrams, and no gluon");
        }
        text.split_whitespace().filter(|word| !is_order(word)).collect::<Vec<_>>().join(" ")
    }

    /// Puts the products of each decay in the place of the particle that decays.
    fn read_outgoing(&mut self, text: &str, is_whizard: bool) -> Result<(), ProcessError> {
        let text = text.replace(['(', ')'], " ");
        if !text.contains('>') {
            self.outgoing = names::read(&text, is_whizard)?;
            return Ok(());
        }
        self.objection = Some("all diagrams are computed, resonant or not, so only the final state is named");
        for (index, step) in text.split(',').enumerate() {
            let (mother, products) = step.rsplit_once('>').unwrap_or(("", step));
            let products = names::read(products, is_whizard)?;
            let mother = if index == 0 { Vec::new() } else { names::read(mother, is_whizard)? };
            match self.outgoing.iter().position(|&name| mother == [name]) {
                Some(place) => drop(self.outgoing.splice(place..=place, products)),
                None if mother.is_empty() => self.outgoing.extend(products),
                None => return Err(ProcessError::Syntax),
            }
        }
        Ok(())
    }

    fn reaction(&self) -> Result<Reaction, ProcessError> {
        let (mut names, electron_first) = (self.outgoing.clone(), self.electron_first);
        let gluon = names.iter().position(|&name| name == "g");
        if let Some(gluon) = gluon {
            names.remove(gluon);
        }
        let particle = |&name: &&str| match names::fermion(name) {
            Some(fermion) => Ok(Slot::Named(fermion)),
            None if name == "g" => unsupported("at most one gluon can be radiated"),
            None => match Slot::sums().into_iter().find(|(sum, _)| sum.eq_ignore_ascii_case(name)) {
                Some((_, slot)) => Ok(slot),
                None => unsupported(format!("`{name}` cannot be in the final state; name quarks, leptons or W bosons")),
            },
        };
        let process = Process::new(&names.iter().map(particle).collect::<Result<Vec<_>, _>>()?, electron_first)?;
        if gluon.is_some() && process.quark_lines().is_empty() {
            return unsupported("there is no quark to radiate the gluon");
        }
        Ok(Reaction { process, electron_first, gluon })
    }

    fn process(&self) -> Result<Process, ProcessError> {
        let Reaction { process, gluon, .. } = self.reaction()?;
        if gluon.is_some() {
            return unsupported("give the Born process, without `g`; NLO adds the gluon");
        }
        process.check_integrable().map(|()| process)
    }

    /// The supported processes that are nearest: with the usual decays, or else with one particle conjugated.
    fn suggestions(&self) -> Vec<String> {
        let usual =
            |name: &&'static str| USUAL.iter().find(|(own, _)| own == name).map_or(vec![*name], |(_, by)| by.to_vec());
        let outgoing: Vec<_> = self.outgoing.iter().flat_map(usual).collect();
        let line = |mut outgoing: Vec<&'static str>| {
            outgoing.sort_by_key(|name| ["b", "b~"].iter().position(|bottom| bottom == name));
            Self { outgoing, ..*self }.process().ok().map(|process| process.to_string())
        };
        let conjugated = |place: usize| {
            let mut outgoing = outgoing.clone();
            outgoing[place] = names::conjugate(outgoing[place])?;
            line(outgoing)
        };
        let mut lines: Vec<_> = line(outgoing.clone())
            .map_or_else(|| (0..outgoing.len()).filter_map(conjugated).collect(), |line| vec![line]);
        lines.dedup();
        lines
    }

    fn with_advice<T>(&self, result: Result<T, ProcessError>) -> Result<T, ProcessError> {
        let error = match (self.objection, result) {
            (None, Ok(value)) => return Ok(value),
            (Some(objection), _) => ProcessError::Unsupported(objection.into()),
            (None, Err(error)) => error,
        };
        let lines = self.suggestions();
        Err(if lines.is_empty() { error } else { ProcessError::Rewrite { cause: error.to_string(), lines } })
    }
}

impl FromStr for Process {
    type Err = ProcessError;

    fn from_str(text: &str) -> Result<Self, ProcessError> {
        let written = Written::read(text)?;
        written.with_advice(written.process())
    }
}

impl FromStr for Reaction {
    type Err = ProcessError;

    fn from_str(text: &str) -> Result<Self, ProcessError> {
        let written = Written::read(text)?;
        let reaction = written.with_advice(written.reaction())?;
        if reaction.process.classes().len() > 1 {
            return unsupported("a W has no single matrix element here; name its decay, as in `l+ vl` or `j j`");
        }
        Ok(reaction)
    }
}
