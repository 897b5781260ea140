//! Cuts and histograms of a file as it is: hard events in LHE, or showered ones in HepMC3.

use std::path::Path;

use super::checked::{CheckedEvents, weights};
use super::origin::{Description, Selection};
use super::sums::{Analysed, Sums};
use crate::error::Result;
use crate::event::lhe::Order;
use crate::event::{Kind, Lines, hepmc, lhe, miscount};
use crate::format::Format;

/// Tells the format by the contents. `progress` gets the number of events that are done.
pub(crate) fn analyse(path: &Path, selection: Selection, progress: impl Fn(u64)) -> Result<Analysed> {
    let lines = Lines::open(path)?;
    if lines.format == Some(Format::HepMc) {
        showered(path, hepmc::Reader::new(lines)?, selection, progress)
    } else {
        hard(path, lhe::Reader::of_lines(lines)?, selection, progress)
    }
}

fn hard(path: &Path, reader: lhe::Reader, selection: Selection, progress: impl Fn(u64)) -> Result<Analysed> {
    let header = reader.header().clone();
    let description = Description::of_lhe(path, &header, selection)?;
    let unphysical = "S and H events are not a prediction before they are showered; use `resomatch shower`";
    let unphysical = (description.origin.order == Order::Nlo).then(|| unphysical.into());
    let (mut analysis, mut sums) = (description.card.analysis(), Sums::new(description));
    let mut events = CheckedEvents::new(path, reader);
    for event in &mut events {
        let event = event?;
        sums.add(
            Kind::of_process(event.process),
            &weights(&header, &event),
            analysis.observe(event.final_state()).as_ref(),
        );
        progress(sums.events);
    }
    Ok(sums.outcome(None, unphysical.into_iter().chain(events.warnings()).collect()))
}

fn showered(path: &Path, reader: hepmc::Reader, selection: Selection, progress: impl Fn(u64)) -> Result<Analysed> {
    let description = Description::of_hepmc(path, &reader.run, selection)?;
    let made = Some(description.origin.parts.events()).filter(|&events| events > 0);
    let (mut analysis, mut sums) = (description.card.analysis(), Sums::new(description));
    for event in reader {
        let event = event?;
        sums.add(None, &event.weights, analysis.observe_history(&event.particles).as_ref());
        sums.lose(event.lost);
        progress(sums.events);
    }
    let warnings = made.and_then(|made| miscount(made, sums.events)).into_iter().collect();
    Ok(sums.outcome(None, warnings))
}
