//! Files of histograms that tell how they were made: the histograms, the `result` and the `card` in one JSON object.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::analysis::{Asymmetry, Histograms, error_without};
use crate::card::Card;
use crate::error::Result;
use crate::event::lhe::{Ledger, Order, Sample};
use crate::format::Format;
use crate::integrate::{self, Progress, Request};
use crate::showering::{Analysed, Losses, Measurement, Origin, Terms};
use crate::source::{Source, readable};
use crate::terms::Subtraction;
use crate::version::{BUILD, PROGRAM};

/// Far above any file of ours.
pub(crate) const LARGEST_MEBIBYTES: u64 = 256;

#[derive(Serialize)]
struct Record<'a, R> {
    #[serde(flatten)]
    histograms: &'a Histograms,
    #[serde(flatten)]
    terms: Option<&'a Terms>,
    program: &'static str,
    build: &'static str,
    result: &'a R,
    card: &'a Card,
    /// The names of a program's own cuts, which the card does not show.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    own_cuts: Vec<&'a str>,
}

/// The `result` of histograms of events. Its errors include that of the normalisation.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Report {
    pub(crate) process: String,
    pub(crate) sqrt_s: f64,
    #[serde(flatten)]
    pub(crate) origin: Origin,
    pub(crate) events: u64,
    pub(crate) lost_events: u64,
    pub(crate) inclusive_sigma_fb: f64,
    pub(crate) inclusive_error_fb: f64,
    /// After the cuts.
    sigma_fb: Option<f64>,
    error_fb: Option<f64>,
    pub(crate) weights: Vec<Weight>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) asymmetries: Vec<Asymmetry>,
    /// What sets the beams apart from the paper's. The card has it.
    #[serde(skip)]
    pub(crate) beams: String,
    pub(crate) warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) lost_sigma_fb: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) pythia_messages: Option<Vec<Message>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Weight {
    pub(crate) name: String,
    pub(crate) sigma_fb: f64,
    pub(crate) error_fb: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Message {
    pub(crate) count: u64,
    pub(crate) text: String,
}

impl Report {
    pub(crate) fn new(outcome: &Analysed) -> Self {
        let full = outcome.with_full_errors();
        let all = &full.histograms;
        let weight = |(index, name): (usize, &String)| Weight {
            name: name.clone(),
            sigma_fb: all.total.sigma_fb[index],
            error_fb: all.total.error_fb[index],
        };
        let weights: Vec<_> = all.weights.iter().enumerate().map(weight).collect();
        let message = |(text, count)| Message { count, text };
        Self {
            process: outcome.card.process.to_string(),
            sqrt_s: outcome.card.sqrt_s,
            origin: outcome.origin.clone(),
            events: full.events,
            lost_events: full.lost_events,
            inclusive_sigma_fb: full.inclusive_fb[0],
            inclusive_error_fb: full.inclusive_fb[1],
            sigma_fb: weights.first().map(|central| central.sigma_fb),
            error_fb: weights.first().map(|central| central.error_fb),
            weights,
            asymmetries: outcome.measurement.histograms.asymmetries(),
            beams: outcome.card.beam_remarks(),
            warnings: outcome.warnings(),
            lost_sigma_fb: full.losses.as_ref().map(|losses| losses.sigma_fb),
            pythia_messages: full.losses.map(|losses| losses.messages.into_iter().map(message).collect()),
        }
    }
}

/// The texts of the two files that hold a set of histograms.
#[derive(Clone, Debug)]
pub(crate) struct Texts {
    pub(crate) json: String,
    pub(crate) yoda: String,
}

impl Texts {
    /// The one that a file of this name must hold.
    pub(crate) fn named(&self, path: &Path) -> &str {
        if Format::of_name(path) == Some(Format::Yoda) { &self.yoda } else { &self.json }
    }

    pub(crate) fn new(histograms: &Histograms, terms: Option<&Terms>, result: &impl Serialize, card: &Card) -> Self {
        let own_cuts = card.custom.cut_names();
        let record = Record { histograms, terms, program: PROGRAM, build: BUILD, result, card, own_cuts };
        Self { json: format!("{}\n", json!(record)), yoda: histograms.to_yoda() }
    }

    pub(crate) fn of_events(outcome: &Analysed) -> Self {
        let (full, Analysed { origin, card, .. }) = (outcome.with_full_errors(), outcome);
        let terms = full.terms.as_ref().filter(|_| (origin.order, origin.sample) == (Order::Nlo, Sample::All));
        Self::new(&full.histograms, terms, &Report::new(outcome), card)
    }

    pub(crate) fn of_fixed_order(FixedOrder { histograms, result, card }: &FixedOrder) -> Self {
        Self::new(histograms, None, result, card)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct FixedOrder {
    pub(crate) histograms: Histograms,
    pub(crate) result: Integral,
    pub(crate) card: Card,
}

/// The `result` of histograms at fixed order: those keys of `integrate` that hold for a mean of runs too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Integral {
    pub(crate) process: String,
    pub(crate) sqrt_s: f64,
    pub(crate) order: Order,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) subtraction: Option<String>,
    pub(crate) sigma_fb: f64,
    pub(crate) error_fb: f64,
    pub(crate) points: u64,
    pub(crate) not_finite: u64,
    pub(crate) seed: u64,
    /// Of the runs that were merged into the first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) other_seeds: Vec<u64>,
}

impl FixedOrder {
    /// With CS dipoles at NLO.
    pub(crate) fn compute(card: &Card, order: Order, request: Request, progress: impl FnMut(Progress)) -> Result<Self> {
        let integrate::Integrated { total, histograms, .. } = match order {
            Order::Lo => integrate::leading_order(card, request, progress),
            Order::Nlo => integrate::next_to_leading_order(card, Subtraction::Cs, request, progress),
        }?;
        let result = Integral {
            process: card.process.to_string(),
            sqrt_s: card.sqrt_s,
            order,
            subtraction: (order == Order::Nlo).then(|| "cs".into()),
            sigma_fb: total.value,
            error_fb: total.error,
            points: total.points,
            not_finite: total.not_finite,
            seed: request.seed,
            other_seeds: Vec::new(),
        };
        Ok(Self { histograms, result, card: card.clone() })
    }
}

/// A file that has been read back.
pub(crate) enum Stored {
    Events(Box<Analysed>),
    FixedOrder(Box<FixedOrder>),
}

/// What a file says besides its histograms.
#[derive(Deserialize)]
struct Told<R> {
    result: R,
    card: toml::Table,
    standard: Option<Histograms>,
    hard: Option<Histograms>,
    #[serde(default)]
    own_cuts: Vec<String>,
}

impl Stored {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Clue {
            points: Option<u64>,
            events: Option<u64>,
        }
        let source = Source::read(path, LARGEST_MEBIBYTES)?;
        let (histograms, Told { result, card, own_cuts, .. }) = (Histograms::from_json(&source)?, source.parse_json()?);
        if let Some(name) = own_cuts.first() {
            return Err(source.error(format!(
                "a program applied its own cut `{name}`, so the card does not tell what these histograms are"
            )));
        }
        match result {
            Clue { events: Some(1..), .. } => Ok(Self::Events(Box::new(outcome(&source, histograms, &card)?))),
            Clue { points: Some(1..), .. } => {
                let (Told { result, .. }, card) = (source.parse_json()?, card_of_json(&source, &card, false)?);
                Ok(Self::FixedOrder(Box::new(FixedOrder { histograms, result, card })))
            }
            _ => Err(source.error("`result` gives no number of events or points")),
        }
    }
}

/// Takes the error of the normalisation out again.
fn outcome(source: &Source, histograms: Histograms, card: &toml::Table) -> Result<Analysed> {
    let Told::<Report> { result, standard, hard, .. } = source.parse_json()?;
    if standard.iter().chain(&hard).any(|term| !term.matches(&histograms)) {
        return Err(source.error("`standard` and `hard` must have the weights and bins of the whole"));
    }
    let Report { mut origin, events, lost_events, inclusive_sigma_fb: sigma, inclusive_error_fb: error, .. } = result;
    let (relative, card) = (origin.normalisation_error, card_of_json(source, card, origin.has_hard_events())?);
    if origin.parts.is_empty() {
        origin.parts = Ledger::of_part(origin.event_seed, 0, events, relative);
    }
    let messages = result.pythia_messages.into_iter().flatten().map(|Message { count, text }| (text, count)).collect();
    let mut measurement = Measurement {
        events,
        lost_events,
        inclusive_fb: [sigma, error_without(error, relative * sigma)],
        histograms,
        terms: standard.zip(hard).map(|(standard, hard)| Terms { standard, hard }),
        losses: result.lost_sigma_fb.map(|sigma_fb| Losses { sigma_fb, messages }),
    };
    measurement.all_histograms().for_each(|histograms| histograms.remove_relative_error(relative));
    let mut outcome = Analysed { origin, card, measurement, remarks: Vec::new() };
    let recomputed = outcome.warnings();
    outcome.remarks =
        result.warnings.iter().filter(|said| !recomputed.contains(said)).map(|said| readable(said)).collect();
    Ok(outcome)
}

fn card_of_json(source: &Source, card: &toml::Table, has_hard_events: bool) -> Result<Card> {
    // JSON has no infinity, so it was written as a word.
    let text = card.to_string().replace("\"inf\"", "inf");
    Card::stored(&Source::new(format!("the card in {}", source.name), text), has_hard_events)
}
