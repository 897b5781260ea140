//! Showers an event file: batches go to the Pythias, and their results are summed and written in the file's order.

use std::path::Path;

use super::checked::{CheckedEvents, weights};
use super::origin::{Description, Selection, ShowerOrigin, file_error};
use super::sums::{Analysed, Losses, Sums};
use crate::analysis::Observation;
use crate::error::Result;
use crate::event::hepmc::{self, Body};
use crate::event::lhe::Reader;
use crate::event::{Draft, Event, FB_PER_PB, Kind};
use crate::shower::{Batch, Extra, Level, Preset, Pythia, Python, Settings, VERSION, run_jobs};

/// The events that share a stream of random numbers. Changing it changes every result, as another seed would.
const BATCH: usize = 250;

/// An open event file with the settings that its header asks for.
pub(crate) struct Shower<'a> {
    path: &'a Path,
    reader: Reader,
    description: Description,
    seed: u64,
    pub(crate) settings: Settings,
}

/// An event that came back from Pythia.
struct Survivor {
    kind: Option<Kind>,
    observation: Option<Observation>,
    body: Option<Body>,
}

impl<'a> Shower<'a> {
    /// Without a level, the paper's preset stops at partons and the detector's goes on to hadrons.
    pub(crate) fn open(
        path: &'a Path,
        selection: Selection,
        level: Option<Level>,
        extras: Vec<Extra>,
        seed: u64,
    ) -> Result<Self> {
        let reader = Reader::open(path)?;
        let mut description = Description::of_lhe(path, reader.header(), selection)?;
        description.card.check_showerable()?;
        let is_for_detector = description.card.shower_preset == Preset::Detector;
        let level = level.unwrap_or(if is_for_detector { Level::Hadrons } else { Level::Partons });
        let beams = reader.header().beams.map(|beam| (beam.pdg, beam.energy));
        let settings = Settings { beams, ..description.card.shower(level, extras) };
        let extra_leptons = settings.source_of_extra_leptons().map(String::from);
        description.origin.shower =
            Some(ShowerOrigin { pythia: VERSION.into(), level, seed, settings: settings.lines(), extra_leptons });
        Ok(Self { path, reader, description, seed, settings })
    }

    /// Pythia's own file of settings for these events, and what its user should know. It reads and checks them all.
    pub(crate) fn command_file(self) -> Result<(String, Vec<String>)> {
        let Self { path, reader, description: Description { origin, card, .. }, seed, settings } = self;
        let mut events = CheckedEvents::new(path, reader);
        events.try_for_each(|event| event.map(drop))?;
        let warnings = origin.warnings(&card).chain(card.shower_warnings(&settings)).chain(events.warnings());
        Ok((settings.command_file(path, events.count, seed), warnings.collect()))
    }

    /// The number of events that the header gives, or the limit if that is lower.
    pub(crate) fn expected_events(&self, limit: Option<usize>) -> u64 {
        let announced = self.reader.header().provenance.as_ref().map_or(0, |ours| ours.events);
        limit.map_or(announced, |limit| announced.min(limit as u64))
    }

    /// Showers all events, or the first `limit`. `progress` gets the number that are done.
    pub(crate) fn run(
        self,
        python: &Python,
        limit: Option<usize>,
        hepmc: Option<Draft>,
        mut progress: impl FnMut(u64),
    ) -> Result<Analysed> {
        let expected = self.expected_events(limit);
        let Self { path, reader, mut description, seed, mut settings } = self;
        if limit.is_some() {
            description.origin.parts.truncate(expected);
            description.origin.normalisation_error = description.origin.parts.normalisation_error();
        }
        let (header, analysis) = (reader.header().clone(), description.card.analysis());
        let mut writer = hepmc.map(|draft| hepmc::Writer::new(draft, &description.run_info()));
        let (is_written, mut remarks) = (writer.is_some(), description.card.shower_warnings(&settings));
        settings.with_positions = is_written;

        let mut checked = CheckedEvents::new(path, reader);
        let mut events = checked.by_ref().take(limit.unwrap_or(usize::MAX));
        let next_batch = |before| match events.by_ref().take(BATCH).collect::<Result<Vec<_>>>() {
            Ok(batch) if batch.is_empty() => None,
            batch => Some(batch.map(|batch| (before, batch))),
        };
        let work = |pythia: &mut Pythia, (before, events): (u64, Vec<Event>)| {
            let showered = pythia.shower(&Batch { events: &events, before, seed, keep: None })?;
            let mut analysis = analysis.clone();
            let mut survivor = |event: &Event, record| Survivor {
                kind: Kind::of_process(event.process),
                observation: analysis.observe_history(&hepmc::history(record)),
                body: is_written.then(|| Body::new(record, event)),
            };
            let survivors = events.iter().zip(showered.records()).map(|(event, record)| Some(survivor(event, record?)));
            Ok(events.iter().map(|event| weights(&header, event)).zip(survivors).collect::<Vec<_>>())
        };
        let (mut sums, mut lost_weight) = (Sums::new(description), 0.0);
        let collect = |results: Vec<(Vec<f64>, Option<Survivor>)>| {
            for (weights, survivor) in results {
                if let Some(survivor) = &survivor {
                    sums.add(survivor.kind, &weights, survivor.observation.as_ref());
                } else {
                    sums.lose(1);
                    lost_weight += weights[0];
                }
                let body = survivor.and_then(|survivor| survivor.body);
                writer.as_mut().map(|writer| writer.push(&weights, body)).transpose()?;
            }
            progress(sums.events);
            Ok(())
        };
        let messages = run_jobs(python, &settings, (0..).step_by(BATCH).map_while(next_batch), work, collect)?;

        if sums.lost_events == sums.events {
            let said: Vec<_> = messages.into_keys().collect();
            return Err(file_error(path, format!("Pythia lost every event. It said:\n    {}", said.join("\n    "))));
        }
        writer.map(hepmc::Writer::finish).transpose()?;
        let losses = Losses { sigma_fb: lost_weight * FB_PER_PB / sums.events as f64, messages };
        remarks.extend(checked.warnings());
        Ok(sums.outcome(Some(losses), remarks))
    }
}
