//! The events of a file of ours, through the checks of `inspect`: a fault is an error, and its warnings are kept.

use std::path::Path;

use super::origin::{CENTRAL, file_error};
use crate::error::Result;
use crate::event::lhe::{Header, Reader};
use crate::event::{Event, Survey};

pub(crate) struct CheckedEvents<'a> {
    path: &'a Path,
    reader: Reader,
    survey: Survey,
    pub(crate) count: u64,
    has_ended: bool,
}

impl<'a> CheckedEvents<'a> {
    pub(crate) fn new(path: &'a Path, reader: Reader) -> Self {
        Self { path, survey: Survey::new(reader.header()), reader, count: 0, has_ended: false }
    }

    pub(crate) fn header(&self) -> &Header {
        self.reader.header()
    }

    /// Of the events so far.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.survey.warnings(self.has_ended)
    }

    fn check(&mut self, event: Event) -> Result<Event> {
        self.count += 1;
        self.survey.add(&event);
        match self.survey.first_fault() {
            Some(cause) => Err(file_error(self.path, format!("event {}: {cause}", self.count))),
            None => Ok(event),
        }
    }
}

impl Iterator for CheckedEvents<'_> {
    type Item = Result<Event>;

    fn next(&mut self) -> Option<Result<Event>> {
        let next = self.reader.next();
        self.has_ended = next.is_none();
        Some(next?.and_then(|event| self.check(event)))
    }
}

/// The weights of an event in pb: the central one, and then the other named ones.
pub(super) fn weights(header: &Header, event: &Event) -> Vec<f64> {
    let others = header.weight_names.iter().zip(&event.weights).filter(|&(name, _)| name != CENTRAL);
    [event.weight].into_iter().chain(others.map(|(_, &weight)| weight)).collect()
}
