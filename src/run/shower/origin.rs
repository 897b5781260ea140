//! What a file of ours says about its events, and the card that they are analysed with.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Place, Result};
use crate::event::Event;
use crate::event::hepmc::RunInfo;
use crate::event::lhe::{Header, Ledger, Order, Sample};
use crate::run::card::Card;
use crate::shower::{Level, VERSION};
use crate::source::{Source, readable};

const CENTRAL: &str = "central";
/// The name by which Rivet knows the central weight.
const HEPMC_CENTRAL: &str = "Default";
/// The version of what we add to HepMC3, and the names of the attributes that hold it.
const FORMAT: &str = "1";
const ATTRIBUTES: [&str; 3] = ["resomatch_format", "resomatch_origin", "resomatch_card"];

/// A user's changes to the cuts and histograms of the events' own card.
#[derive(Clone, Copy, Default)]
pub(crate) struct Selection<'a> {
    pub(crate) card: Option<&'a Path>,
    pub(crate) overrides: &'a [String],
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub(crate) order: Order,
    pub(crate) sample: Sample,
    /// Of the event generation.
    pub(crate) event_seed: u64,
    /// The relative error of the factor that all weights share, which their spread does not show.
    pub(crate) normalisation_error: f64,
    #[serde(default)]
    pub(crate) parts: Ledger,
    pub(crate) shower: Option<ShowerOrigin>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ShowerOrigin {
    pub(crate) pythia: String,
    pub(crate) level: Level,
    pub(crate) seed: u64,
    pub(crate) settings: Vec<String>,
    /// The setting, if any, by which not every lepton is from the hard process.
    pub(crate) extra_leptons: Option<String>,
}

/// All that a header gives.
pub(crate) struct Description {
    pub(crate) origin: Origin,
    pub(crate) card: Card,
    /// The central one first.
    pub(crate) weight_names: Vec<String>,
}

pub(crate) fn file_error(path: &Path, cause: impl Into<String>) -> Error {
    Error::Input { place: Place { file: path.display().to_string(), line_and_column: None }, cause: cause.into() }
}

fn foreign(path: &Path) -> Error {
    file_error(path, "resomatch did not write this file: its header has no card")
}

impl Selection<'_> {
    fn card(self, path: &Path, text: &str) -> Result<Card> {
        let source = Source::new(format!("the card in {}", path.display()), text);
        let own = Card::parse(Some(&source), &[""; 0])?;
        let card = match self.card {
            Some(other) => Card::load(Some(other), self.overrides)?,
            None => Card::parse(Some(&source), self.overrides)?,
        };
        let Some(line) = own.first_difference_in_events(&card) else { return Ok(card) };
        Err(Error::Flag {
            flag: if self.card.is_some() { "--card" } else { "--set" },
            cause: format!("only cuts and histograms can change; the events were made with `{line}`"),
        })
    }
}

impl Description {
    pub(crate) fn of_lhe(path: &Path, header: &Header, selection: Selection) -> Result<Self> {
        let ours = header.provenance.as_ref().ok_or_else(|| foreign(path))?;
        let others = header.weight_names.iter().filter(|&name| name != CENTRAL).cloned();
        let parts = header.ledger();
        Ok(Self {
            origin: Origin {
                order: ours.order,
                sample: ours.sample,
                event_seed: ours.seed,
                normalisation_error: parts.normalisation_error(),
                parts,
                shower: None,
            },
            card: selection.card(path, &ours.card)?,
            weight_names: [CENTRAL.into()].into_iter().chain(others).collect(),
        })
    }

    pub(crate) fn of_hepmc(path: &Path, run: &RunInfo, selection: Selection) -> Result<Self> {
        let [Some(format), Some(origin), Some(card)] = ATTRIBUTES.map(|name| run.attribute(name)) else {
            return Err(foreign(path));
        };
        let refusal = |cause: String| file_error(path, readable(&cause));
        if format != FORMAT {
            return Err(refusal(format!("the header has version {format}; this program reads {FORMAT}")));
        }
        let unreadable = |error| refusal(format!("`{}` cannot be read: {error}", ATTRIBUTES[1]));
        Ok(Self {
            origin: serde_json::from_str(origin).map_err(unreadable)?,
            card: selection.card(path, card)?,
            weight_names: [CENTRAL.into()].into_iter().chain(run.weight_names.iter().skip(1).cloned()).collect(),
        })
    }

    pub(crate) fn run_info(&self) -> RunInfo {
        let values = [FORMAT.into(), serde_json::json!(self.origin).to_string(), self.card.to_string()];
        let others = self.weight_names.iter().skip(1).map(|name| name.replace(char::is_whitespace, "_"));
        RunInfo {
            weight_names: [HEPMC_CENTRAL.into()].into_iter().chain(others).collect(),
            tools: vec![["resomatch".into(), env!("CARGO_PKG_VERSION").into()], ["Pythia8".into(), VERSION.into()]],
            attributes: ATTRIBUTES.into_iter().zip(values).map(|(name, value)| [name.into(), value]).collect(),
        }
    }
}

impl Origin {
    pub(crate) fn level(&self) -> Option<Level> {
        self.shower.as_ref().map(|shower| shower.level)
    }

    /// Why the analysis would give wrong numbers for these events, if it would.
    pub(crate) fn obstacle_to_analysis(&self) -> Option<String> {
        let setting = self.shower.as_ref()?.extra_leptons.as_ref()?;
        Some(format!(
            "the analysis takes every lepton for one of the hard process, which is wrong with `{setting} = on`"
        ))
    }
}

/// The weights in pb of event `number` of a file, in the order of [`Description::weight_names`], if it is sound.
pub(crate) fn checked_weights(path: &Path, header: &Header, number: u64, event: &Event) -> Result<Vec<f64>> {
    let fault = event.faults().first().map(|fault| fault.words().1);
    let lacks_weights = (event.weights.len() != header.weight_names.len()).then_some("a named weight is missing");
    if let Some(cause) = fault.or(lacks_weights) {
        return Err(file_error(path, format!("event {number}: {cause}")));
    }
    let others = header.weight_names.iter().zip(&event.weights).filter(|&(name, _)| name != CENTRAL);
    Ok([event.weight].into_iter().chain(others.map(|(_, &weight)| weight)).collect())
}
