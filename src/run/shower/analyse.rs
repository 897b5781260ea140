//! Cuts and histograms of a file as it is: hard events in LHE, or showered ones in HepMC3.

use std::path::Path;

use super::origin::{Description, Selection, checked_weights};
use super::sums::{Outcome, Sums};
use crate::error::Result;
use crate::event::lhe::Order;
use crate::event::{Kind, hepmc, lhe};

/// Tells the format by the contents. `progress` gets the number of events that are done.
pub(crate) fn analyse(path: &Path, selection: Selection, progress: impl Fn(u64)) -> Result<Outcome> {
    match hepmc::Reader::open(path)? {
        Some(reader) => showered(path, reader, selection, progress),
        None => hard(path, selection, progress),
    }
}

fn hard(path: &Path, selection: Selection, progress: impl Fn(u64)) -> Result<Outcome> {
    let reader = lhe::Reader::open(path)?;
    let header = reader.header().clone();
    let description = Description::of_lhe(path, &header, selection)?;
    let unphysical = "S and H events are not a prediction before they are showered; use `resomatch shower`";
    let warnings = (description.origin.order == Order::Nlo).then(|| unphysical.into()).into_iter().collect();
    let (mut analysis, mut sums) = (description.card.analysis(), Sums::new(description));
    for (event, number) in reader.zip(1..) {
        let event = event?;
        let weights = checked_weights(path, &header, number, &event)?;
        sums.add(Kind::of_process(event.process), &weights, analysis.observe(event.final_state()).as_ref());
        progress(sums.events);
    }
    Ok(sums.outcome(None, warnings))
}

fn showered(path: &Path, reader: hepmc::Reader, selection: Selection, progress: impl Fn(u64)) -> Result<Outcome> {
    let description = Description::of_hepmc(path, &reader.run, selection)?;
    let (mut analysis, mut sums) = (description.card.analysis(), Sums::new(description));
    for event in reader {
        let event = event?;
        sums.add(None, &event.weights, analysis.observe_history(&event.particles).as_ref());
        sums.lose(event.lost);
        progress(sums.events);
    }
    Ok(sums.outcome(None, Vec::new()))
}
