//! Sets the keys of a card with typed values. They are checked by the code that checks a file.

use super::{AlphaFrom, Card, Collider, Error, MatchingScheme, Resonance, ShowerModel, ShowerPreset, Unresolved};
use crate::card::{self, Word};
use crate::kinematics;
use crate::source::Source;

/// Changes to a card, which [`Self::build`] checks. Energies are in GeV, and `docs/card.md` describes each key.
///
/// ```
/// use resomatch::{Card, Cut, Resonance};
///
/// let card = Card::builder().sqrt_s(500.0).resonance(Resonance::Top, 172.5, 1.331).cut(Cut::MinJetPt(30.0)).build()?;
/// assert_eq!(card, Card::new(&["sqrt_s=500", "masses.top=172.5", "widths.top=1.331", "cuts.min_jet_pt=30"])?);
/// # Ok::<(), resomatch::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CardBuilder {
    start: Option<String>,
    changes: Vec<String>,
}

/// How the counterterms go over from Catani-Seymour's dipoles, below the shower's cut-off, to the shower's above it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Damping {
    /// As in Eq. (2.29), with this power alpha. The paper's is 2.
    Smooth(f64),
    /// At once, at the cut-off.
    Step,
}

/// One cut of `docs/analysis.md`, with its value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cut {
    /// R of the k_T algorithm.
    JetRadius(f64),
    /// Softer jets are dropped.
    MinJetPt(f64),
    /// Jets beyond this |eta| are dropped.
    MaxJetEta(f64),
    /// Jets nearer to a charged lepton in Delta R are dropped.
    MinJetLeptonDistance(f64),
    /// Of the jets that are left.
    MinLightJets(u8),
    /// Of the jets that are left.
    MinBJets(u8),
    /// For every charged lepton.
    MinLeptonPt(f64),
    /// For every charged lepton.
    MaxLeptonEta(f64),
    /// Of the sum of the neutrinos.
    MinMissingPt(f64),
    /// The mass of the leptons, neutrinos and leading light jets.
    MinMassWW(f64),
    /// Softer jets are dropped.
    MinJetEnergy(f64),
    /// Jets nearer to a beam, in degrees, are dropped.
    MinJetAngle(f64),
    /// For every charged lepton.
    MinLeptonEnergy(f64),
    /// For every charged lepton, in degrees from the beams.
    MinLeptonAngle(f64),
    /// The least and the most charged leptons.
    Leptons(u8, u8),
}

impl CardBuilder {
    pub(super) fn from_card(card: &Card) -> Self {
        Self { start: Some(card.to_string()), changes: Vec::new() }
    }

    fn with(self, key: &str, value: impl Into<toml::Value>) -> Self {
        self.set(&format!("{key}={}", value.into()))
    }

    /// Any key, written as for `--set`, such as `"matching.beta_h=0.1"`.
    pub fn set(mut self, change: &str) -> Self {
        self.changes.push(change.into());
        self
    }

    /// Such as `"e+ e- > d d~"`.
    pub fn process(self, process: &str) -> Self {
        self.with("process", process)
    }

    /// The collision energy.
    pub fn sqrt_s(self, energy: f64) -> Self {
        self.with("sqrt_s", energy)
    }

    /// All the keys that the card of this collider sets.
    pub fn collider(self, collider: Collider) -> Self {
        collider.changes().fold(self, Self::set)
    }

    /// Whether both beams radiate, with the electron's structure function.
    pub fn isr(self, is_on: bool) -> Self {
        self.with("beams.isr", is_on)
    }

    /// The relative rms of each beam's energy.
    pub fn beam_spread(self, spread: f64) -> Self {
        self.with("beams.spread", spread)
    }

    /// Each from -1 for left-handed to 1 for right-handed.
    pub fn polarisation(self, electron: f64, positron: f64) -> Self {
        self.with("beams.electron_polarisation", electron).with("beams.positron_polarisation", positron)
    }

    /// Gives each event a weight for each of these masses of the top, whose width follows.
    pub fn top_mass_weights(self, masses: &[f64]) -> Self {
        self.with("weights.top_mass", masses.to_vec())
    }

    /// The central renormalisation scale.
    pub fn mu_r(self, scale: f64) -> Self {
        self.with("mu_r", scale)
    }

    /// The mass and the width go together, since no width follows from a mass here.
    pub fn resonance(self, resonance: Resonance, mass: f64, width: f64) -> Self {
        let name = resonance.name();
        self.with(&format!("masses.{name}"), mass).with(&format!("widths.{name}"), width)
    }

    /// The Fermi constant in 1/GeV^2, and how the electroweak coupling follows from it.
    pub fn g_mu(self, g_mu: f64, alpha_from: AlphaFrom) -> Self {
        self.with("couplings.g_mu", g_mu).with("couplings.alpha_from", alpha_from.word())
    }

    /// The strong coupling at the Z mass.
    pub fn alpha_s_mz(self, alpha_s: f64) -> Self {
        self.with("couplings.alpha_s_mz", alpha_s)
    }

    /// How NLO is matched to the shower.
    pub fn scheme(self, scheme: MatchingScheme) -> Self {
        self.with("matching.scheme", scheme.word())
    }

    /// The shower that the counterterms describe.
    pub fn shower_model(self, model: ShowerModel) -> Self {
        self.with("matching.model", kinematics::ShowerModel::from(model).word())
    }

    /// The shower's cut-off sqrt(t0).
    pub fn cutoff(self, cutoff: f64) -> Self {
        self.with("matching.cutoff", cutoff)
    }

    /// The form of the damping.
    pub fn damping(self, damping: Damping) -> Self {
        let (form, alpha) = match damping {
            Damping::Smooth(alpha) => ("smooth", alpha),
            Damping::Step => ("step", card::PAPER_ALPHA),
        };
        self.with("matching.damping", form).with("matching.alpha", alpha)
    }

    /// What becomes of gluons below the cut-off.
    pub fn unresolved(self, unresolved: Unresolved) -> Self {
        self.with("matching.unresolved", unresolved.word())
    }

    /// What Pythia does beyond the first emission.
    pub fn shower_preset(self, preset: ShowerPreset) -> Self {
        self.with("shower.preset", preset.word())
    }

    /// Drops all cuts so far.
    pub fn no_cuts(self) -> Self {
        self.with("cuts", "none")
    }

    /// Sets one cut, and leaves the others.
    pub fn cut(self, cut: Cut) -> Self {
        match cut {
            Cut::JetRadius(radius) => self.with("cuts.jet_radius", radius),
            Cut::MinJetPt(pt) => self.with("cuts.min_jet_pt", pt),
            Cut::MaxJetEta(eta) => self.with("cuts.max_jet_eta", eta),
            Cut::MinJetLeptonDistance(distance) => self.with("cuts.min_jet_lepton_distance", distance),
            Cut::MinLightJets(jets) => self.with("cuts.min_light_jets", jets),
            Cut::MinBJets(jets) => self.with("cuts.min_b_jets", jets),
            Cut::MinLeptonPt(pt) => self.with("cuts.min_lepton_pt", pt),
            Cut::MaxLeptonEta(eta) => self.with("cuts.max_lepton_eta", eta),
            Cut::MinMissingPt(pt) => self.with("cuts.min_missing_pt", pt),
            Cut::MinMassWW(mass) => self.with("cuts.min_m_ww", mass),
            Cut::MinJetEnergy(energy) => self.with("cuts.min_jet_energy", energy),
            Cut::MinJetAngle(angle) => self.with("cuts.min_jet_angle", angle),
            Cut::MinLeptonEnergy(energy) => self.with("cuts.min_lepton_energy", energy),
            Cut::MinLeptonAngle(angle) => self.with("cuts.min_lepton_angle", angle),
            Cut::Leptons(least, most) => self.with("cuts.min_leptons", least).with("cuts.max_leptons", most),
        }
    }

    /// Books a built-in observable, such as `"m_top_lep"`, with these edges of its bins.
    pub fn histogram(self, observable: &str, edges: &[f64]) -> Self {
        self.set(&format!("histograms.{observable}={{ edges = {} }}", toml::Value::from(edges.to_vec())))
    }

    /// The card with all changes, in their order.
    ///
    /// # Errors
    /// If a value is impossible, alone or with the others.
    pub fn build(self) -> Result<Card, Error> {
        let start = self.start.map(|text| Source::new("the card", text));
        Ok(Card(card::Card::parse(start.as_ref(), &self.changes)?))
    }
}
