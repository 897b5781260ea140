//! The card: everything that defines a calculation. Its defaults are the paper's set-up, section 3.2.
//!
//! A file and changes of the form `key=value` are parsed into settings, these are put into a card one by one, and the whole is validated.

mod beams;
mod foreign;
mod histogram_keys;
mod histograms;
mod keys;
mod presets;
mod print;
mod settings;
#[cfg(test)]
mod tests;
mod validate;
mod value;
mod weights;

use std::path::Path;

use crate::analysis::{Analysis, Binning, Booking, Content, Custom, Cuts, TopQuark};
use crate::error::{Error, Result};
use crate::kinematics::ShowerModel;
use crate::matching::{BOTTOM_MASS, Rise};
use crate::model::{Parameters, Process};
use crate::shower::{self, Extra, Level, Preset};
use crate::source::Source;
use beams::BeamKeys;
pub(crate) use beams::THRESHOLD_REGION;
use histograms::HistogramPreset;
use keys::{CUT_KEYS, KEYS};
pub use presets::Collider;
use settings::Settings;
pub(crate) use value::Word;
pub(crate) use weights::Variation;
use weights::Weights;

const VERSION: usize = 1;
const MAX_MEBIBYTES: u64 = 1;
pub(crate) const PAPER_ALPHA: f64 = 2.0;
const PAPER_PROCESS: &str = "e+ e- > mu+ vm j j b b~";

/// A validated card. Energies are in GeV.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Card {
    pub(crate) process: Process,
    pub(crate) sqrt_s: f64,
    /// The technical cut on m(b bbar). It is positive if a photon of any mass could decay to the pair.
    pub(crate) min_mbb: f64,
    /// In degrees from the beams. It is positive if the process has an outgoing electron or positron.
    pub(crate) min_electron_angle: f64,
    beams: BeamKeys,
    weights: Weights,
    /// Of the whole process, also in the card of one of its classes.
    content: Content,
    pub(crate) parameters: Parameters,
    pub(crate) matching: Matching,
    pub(crate) shower_preset: Preset,
    /// If absent, the top mass.
    mu_r: Option<f64>,
    cut_preset: CutPreset,
    cuts: Cuts,
    histogram_preset: HistogramPreset,
    histograms: Vec<Booking>,
    /// From a program, and so no part of the card's text.
    pub(crate) custom: Custom,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Matching {
    pub(crate) scheme: MatchingScheme,
    pub(crate) model: ShowerModel,
    /// The shower's cut-off sqrt(t0).
    pub(crate) cutoff: f64,
    damping: Damping,
    /// The power in the smooth damping function, Eq. (2.29).
    pub(crate) alpha: f64,
    pub(crate) unresolved: Unresolved,
    /// Shares a gluon between the b and the W of a hadronic top: Eqs. (2.143) and (2.144).
    pub(crate) beta_h: f64,
    /// The weight of a history that lacks a resonance: Eq. (2.134).
    pub(crate) c_a: f64,
    /// If absent, the collision energy.
    starting_scale: Option<f64>,
}

impl Matching {
    pub(crate) fn rise(&self) -> Rise {
        match self.damping {
            Damping::Step => Rise::Step,
            Damping::Smooth => Rise::Smooth(self.alpha),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Damping {
    Step,
    Smooth,
}

impl Word for Damping {
    const WORDS: &[(&str, Self)] = &[("smooth", Self::Smooth), ("step", Self::Step)];
}

/// How NLO is matched to the shower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchingScheme {
    /// The paper's: the shower's first emission is subtracted, and some events have negative weights.
    McAtNlo,
    /// The hardest emission is drawn with the exact matrix element, and nearly all weights are positive.
    Positive,
}

impl MatchingScheme {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::McAtNlo => "mc@nlo",
            Self::Positive => "positive",
        }
    }
}

impl Word for MatchingScheme {
    const WORDS: &[(&str, Self)] = &[(Self::McAtNlo.name(), Self::McAtNlo), (Self::Positive.name(), Self::Positive)];
}

/// What becomes of the gluon of an H event if it is below the shower's cut-off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unresolved {
    /// It is merged into the parton that emitted it.
    Merge,
    /// It is written, as in the paper. Pythia then hardly radiates from its quark line.
    Keep,
}

impl Unresolved {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Merge => "merge",
            Self::Keep => "keep",
        }
    }
}

impl Word for Unresolved {
    const WORDS: &[(&str, Self)] = &[(Self::Merge.name(), Self::Merge), (Self::Keep.name(), Self::Keep)];
}

/// The values of the keys that a card of release 0.2.0 cannot have, for a card that does not give them.
#[derive(Clone, Copy)]
struct Fallback {
    unresolved: Unresolved,
    shower_preset: Preset,
}

impl Fallback {
    const DEFAULT: Self = Self { unresolved: Unresolved::Merge, shower_preset: Preset::Paper };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CutPreset {
    Paper,
    ElectronPositron,
    None,
}

impl Word for CutPreset {
    const WORDS: &[(&str, Self)] = &[("paper", Self::Paper), ("ee", Self::ElectronPositron), ("none", Self::None)];
}

impl CutPreset {
    fn cuts(self, content: Content) -> Cuts {
        match self {
            Self::Paper => Cuts::paper(content),
            Self::ElectronPositron => Cuts::electron_positron(content),
            Self::None => Cuts::NONE,
        }
    }
}

impl Default for Card {
    fn default() -> Self {
        Self::from_settings(&Settings::default(), Fallback::DEFAULT).expect("the defaults are valid")
    }
}

impl Card {
    /// Reads the card at `path`, or takes the built-in one, and applies each `key=value` in turn.
    pub(crate) fn load(path: Option<&Path>, overrides: &[impl AsRef<str>]) -> Result<Self> {
        Self::parse(path.map(Self::read).transpose()?.as_ref(), overrides)
    }

    pub(crate) fn read(path: &Path) -> Result<Source> {
        Source::read(path, MAX_MEBIBYTES)
    }

    /// As [`Self::load`], for a text that has been read.
    pub(crate) fn parse(source: Option<&Source>, overrides: &[impl AsRef<str>]) -> Result<Self> {
        Self::from_settings(&Settings::new(source, overrides)?, Fallback::DEFAULT)
    }

    /// The card inside a result. Ours spell out every key, so H events whose card lacks `matching.unresolved` are from
    /// a release that kept every gluon.
    pub(crate) fn stored(source: &Source, has_hard_events: bool) -> Result<Self> {
        let unresolved = if has_hard_events { Unresolved::Keep } else { Unresolved::Merge };
        Self::from_settings(&Settings::from_file(source)?, Fallback { unresolved, ..Fallback::DEFAULT })
    }

    /// A user's card for the events of this one. It need not repeat `matching.unresolved` and `shower.preset`.
    pub(crate) fn for_same_events(&self, source: &Source, overrides: &[String]) -> Result<Self> {
        let fallback = Fallback { unresolved: self.matching.unresolved, shower_preset: self.shower_preset };
        Self::from_settings(&Settings::new(Some(source), overrides)?, fallback)
    }

    pub(crate) fn with_unresolved(&self, unresolved: Unresolved) -> Self {
        Self { matching: Matching { unresolved, ..self.matching }, ..self.clone() }
    }

    pub(crate) fn with_scheme(&self, scheme: MatchingScheme) -> Self {
        Self { matching: Matching { scheme, ..self.matching }, ..self.clone() }
    }

    pub(crate) fn is_positive(&self) -> bool {
        self.matching.scheme == MatchingScheme::Positive
    }

    /// In GeV, if the b quarks get one before the shower. MC@NLO's counterterms are those of a massless quark.
    pub(crate) fn bottom_mass(&self) -> Option<f64> {
        (self.is_positive() && self.shower_preset == Preset::Detector).then_some(BOTTOM_MASS)
    }

    fn from_settings(settings: &Settings, Fallback { unresolved, shower_preset }: Fallback) -> Result<Self> {
        let process = match settings.read("process", value::process)? {
            Some(process) => process,
            None => PAPER_PROCESS.parse().expect("the paper's process is supported"),
        };
        let content = content(&process);
        // The paper's cuts select top pairs with known decays. Any other process is inclusive unless the user asks.
        let (usual_cuts, usual_histograms) = match (content.open_decays > 0, content.is_top_pair()) {
            (true, _) => (CutPreset::None, HistogramPreset::ElectronPositron),
            (false, true) => (CutPreset::Paper, HistogramPreset::Default),
            (false, false) => (CutPreset::None, HistogramPreset::Default),
        };
        let cut_preset = settings.read("cuts.preset", Word::read)?.unwrap_or(usual_cuts);
        let mut card = Self {
            process,
            sqrt_s: 365.0,
            min_mbb: 1.0,
            min_electron_angle: 0.0,
            beams: BeamKeys::PLAIN,
            weights: Weights::default(),
            content,
            parameters: Parameters::default(),
            matching: Matching {
                scheme: MatchingScheme::McAtNlo,
                model: ShowerModel::default(),
                cutoff: 0.5,
                damping: Damping::Smooth,
                alpha: PAPER_ALPHA,
                unresolved,
                beta_h: 0.5,
                c_a: 1.0,
                starting_scale: None,
            },
            shower_preset,
            mu_r: None,
            cut_preset,
            cuts: cut_preset.cuts(content),
            histogram_preset: settings.read("histograms.preset", Word::read)?.unwrap_or(usual_histograms),
            histograms: Vec::new(),
            custom: Custom::default(),
        };
        for key in KEYS.iter().chain(CUT_KEYS) {
            settings.read(key.name, |value| (key.field)(&mut card).set(value))?;
        }
        card.histograms = card.book_histograms(settings)?;
        card.validate(settings)?;
        Ok(card)
    }

    /// The same card for each class of its process. Their cross sections, histograms and events add up to its own.
    pub(crate) fn classes(&self) -> Vec<Self> {
        self.process.classes().into_iter().map(|process| Self { process, ..self.clone() }).collect()
    }

    /// The central renormalisation scale.
    pub(crate) fn mu_r(&self) -> f64 {
        self.mu_r.unwrap_or(self.parameters.top.mass)
    }

    /// The largest transverse momentum that the shower may give an emission.
    pub(crate) fn starting_scale(&self) -> f64 {
        self.matching.starting_scale.unwrap_or(self.sqrt_s)
    }

    /// Pythia's settings for the events of this card.
    pub(crate) fn shower(&self, level: Level, extras: Vec<Extra>) -> shower::Settings {
        let (cutoff, alpha_s_mz, preset) = (self.matching.cutoff, self.parameters.alpha_s_mz, self.shower_preset);
        let (beams, spread) = (self.beams().nominal(), self.beams.spread);
        shower::Settings {
            has_hardest_emission: self.is_positive(),
            matrix_element_corrections: self.is_positive(),
            beams,
            spread,
            cutoff,
            alpha_s_mz,
            level,
            preset,
            extras,
            ..shower::Settings::paper(self.sqrt_s)
        }
    }

    /// The card's cuts and histograms. The technical cut `min_mbb` is not among them.
    pub(crate) fn analysis(&self) -> Analysis {
        Analysis::new(self.content(), self.cuts, self.histograms.clone(), self.top_quark())
            .with_electron_along(self.beams().electron_direction())
            .with_custom(self.custom.clone())
    }

    /// The same calculation with no histograms, and no cut but the technical one.
    pub(crate) fn inclusive(&self) -> Self {
        let (cut_preset, histogram_preset) = (CutPreset::None, HistogramPreset::None);
        Self {
            cut_preset,
            cuts: Cuts::NONE,
            histogram_preset,
            histograms: Vec::new(),
            custom: Custom::default(),
            ..self.clone()
        }
    }

    pub(crate) fn with_histograms(self, histograms: Vec<Booking>) -> Self {
        Self { histograms, ..self }
    }

    pub(crate) fn with_custom(self, custom: Custom) -> Result<Self> {
        let booked = self.histograms.iter().map(|booking| booking.observable.name());
        let mut taken: Vec<_> = booked.chain(["sigma"]).collect();
        for own in &custom.observables {
            let (name, is_plain) = (own.measure.name.as_str(), |c: char| c.is_ascii_alphanumeric() || c == '_');
            let needs = [
                (!name.is_empty() && name.chars().all(is_plain), "needs a name of letters, digits and `_`"),
                (!taken.contains(&name), "has a name that is taken"),
                (own.unit.chars().all(|c| c.is_alphanumeric() || " ^/".contains(c)), "needs a unit such as GeV^2"),
                (Binning::are_edges(&own.edges), "needs at least two edges, finite and rising"),
            ];
            if let Some((_, cause)) = needs.iter().find(|(is_met, _)| !is_met) {
                return Err(Error::Option { name: "analysis", cause: format!("the observable {name:?} {cause}") });
            }
            taken.push(name);
        }
        Ok(Self { custom, ..self })
    }

    pub(crate) fn content(&self) -> Content {
        self.content
    }

    pub(crate) fn top_quark(&self) -> TopQuark {
        TopQuark { mass: self.parameters.top.mass, width: self.parameters.top.width, w_mass: self.parameters.w().mass }
    }
}

fn content(process: &Process) -> Content {
    let of_class = |class: &Process| Content::new(class.outgoing().iter().map(|fermion| fermion.pdg()));
    process.classes().iter().map(of_class).fold(of_class(process), Content::or)
}
