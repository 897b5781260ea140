//! What a file of ours says about its events, and the card that they are analysed with.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::analysis::Custom;
use crate::card::Card;
use crate::error::{Error, Place, Result};
use crate::event::hepmc::{RunInfo, hide_in_json, hide_in_toml};
use crate::event::lhe::{Header, Ledger, Order, Sample};
use crate::shower::{Level, VERSION};
use crate::source::{Source, readable};
use crate::version::{BUILD, Builds, RELEASE};

pub(super) const CENTRAL: &str = "central";
/// The name by which Rivet knows the central weight.
const HEPMC_CENTRAL: &str = "Default";
/// The version of what we add to HepMC3, and the names of the attributes that hold it.
const FORMAT: &str = "1";
const ATTRIBUTES: [&str; 3] = ["resomatch_format", "resomatch_origin", "resomatch_card"];

/// A user's changes to the shower, cuts and histograms of the events' own card.
#[derive(Clone, Copy, Default)]
pub(crate) struct Selection<'a> {
    pub(crate) card: Option<&'a Path>,
    pub(crate) overrides: &'a [String],
    pub(crate) custom: Option<&'a Custom>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub(crate) order: Order,
    pub(crate) sample: Sample,
    /// Of the event generation.
    pub(crate) event_seed: u64,
    #[serde(default)]
    pub(crate) event_builds: Builds,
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
    fn card(self, path: &Path, text: &str, origin: &Origin) -> Result<Card> {
        let source = Source::new(format!("the card in {}", path.display()), text);
        let own = Card::stored(&source, origin.has_hard_events())?;
        let card = own.for_same_events(&self.card.map_or(Ok(source), Card::read)?, self.overrides)?;
        let (free, of_shower) = match origin.shower {
            Some(_) => ("cuts and histograms", own.difference_in_shower(&card)),
            None => ("the shower, cuts and histograms", None),
        };
        let Some(line) = own.first_difference_in_events(&card).or(of_shower) else {
            return card.with_custom(self.custom.cloned().unwrap_or_default());
        };
        Err(Error::Option {
            name: if self.card.is_some() { "card" } else { "set" },
            cause: format!("only {free} can change; the events were made with `{line}`"),
        })
    }
}

impl Description {
    pub(crate) fn of_lhe(path: &Path, header: &Header, selection: Selection) -> Result<Self> {
        let ours = header.provenance.as_ref().ok_or_else(|| foreign(path))?;
        let others = header.weight_names.iter().filter(|&name| name != CENTRAL).cloned();
        let parts = header.ledger();
        let origin = Origin {
            order: ours.order,
            sample: ours.sample,
            event_seed: ours.seed,
            event_builds: ours.event_builds.clone(),
            normalisation_error: parts.normalisation_error(),
            parts,
            shower: None,
        };
        Ok(Self {
            card: selection.card(path, &ours.card, &origin)?,
            origin,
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
        let origin = serde_json::from_str(origin).map_err(unreadable)?;
        Ok(Self {
            card: selection.card(path, card, &origin)?,
            origin,
            weight_names: [CENTRAL.into()].into_iter().chain(run.weight_names.iter().skip(1).cloned()).collect(),
        })
    }

    pub(crate) fn run_info(&self) -> RunInfo {
        let origin = serde_json::json!(self.origin).to_string();
        let values = [FORMAT.into(), hide_in_json(&origin), hide_in_toml(&self.card.to_string())];
        let others = self.weight_names.iter().skip(1).map(|name| name.replace(char::is_whitespace, "_"));
        RunInfo {
            weight_names: [HEPMC_CENTRAL.into()].into_iter().chain(others).collect(),
            tools: vec![["resomatch".into(), RELEASE.into()], ["Pythia8".into(), VERSION.into()]],
            attributes: ATTRIBUTES
                .into_iter()
                .zip(values)
                .chain([("resomatch_build", BUILD.into())])
                .map(|(name, value)| [name.into(), value])
                .collect(),
        }
    }
}

impl Origin {
    pub(crate) fn has_hard_events(&self) -> bool {
        self.sample.has_hard_events(self.order)
    }

    /// What a user should know of these events of this card.
    pub(crate) fn warnings(&self, card: &Card) -> impl Iterator<Item = String> + use<> {
        card.unresolved_warning().filter(|_| self.has_hard_events()).into_iter().chain(self.event_builds.warning())
    }

    pub(crate) fn level(&self) -> Option<Level> {
        self.shower.as_ref().map(|shower| shower.level)
    }
}
