//! The card's plain keys, each once: its name, its comment, its place in the card and its limits.
//! Reading, printing and the suggestions for a misspelt key all follow from these tables.

use toml::Value;

use super::Card;
use super::value::{self, Checked, Limits, Word};

/// More jets than any event has.
const MAX_JETS: usize = 100;

pub(super) struct Key {
    pub(super) name: &'static str,
    pub(super) comment: &'static str,
    pub(super) field: fn(&mut Card) -> Field<'_>,
}

pub(super) enum Field<'a> {
    Number(&'a mut f64, Limits),
    /// An energy, or the word that ties it to another key.
    Scale(&'a mut Option<f64>, &'static str),
    Count(&'a mut usize),
    Switch(&'a mut bool),
    List(&'a mut Vec<f64>, Limits),
    Choice(&'a mut dyn Choice),
}

/// A [`Word`] of any type.
pub(super) trait Choice {
    fn set(&mut self, value: &Value) -> Checked<()>;
    fn get(&self) -> Value;
}

impl<W: Word> Choice for W {
    fn set(&mut self, value: &Value) -> Checked<()> {
        W::read(value).map(|word| *self = word)
    }

    fn get(&self) -> Value {
        self.word()
    }
}

impl Field<'_> {
    pub(super) fn set(self, value: &Value) -> Checked<()> {
        match self {
            Self::Number(number, limits) => *number = limits.read(value)?,
            Self::Scale(scale, word) => *scale = Limits::ENERGY.read_or(word, value)?,
            Self::Count(count) => *count = value::count(0..=MAX_JETS, value)?,
            Self::Switch(is_on) => *is_on = value.as_bool().ok_or_else(|| value::refusal("true or false", value))?,
            Self::List(list, limits) => *list = limits.read_list(value)?,
            Self::Choice(choice) => choice.set(value)?,
        }
        Ok(())
    }

    pub(super) fn get(self) -> Value {
        match self {
            Self::Number(number, _) => (*number).into(),
            Self::Scale(scale, word) => scale.map_or(word.into(), Value::from),
            Self::Count(count) => integer(*count),
            Self::Switch(is_on) => (*is_on).into(),
            Self::List(list, _) => list.clone().into(),
            Self::Choice(choice) => choice.get(),
        }
    }
}

pub(super) fn integer(count: usize) -> Value {
    i64::try_from(count).expect("counts are limited when they are read").into()
}

const fn key(name: &'static str, comment: &'static str, field: fn(&mut Card) -> Field<'_>) -> Key {
    Key { name, comment, field }
}

use Field::{Count, List, Number, Scale};

/// In the order of printing, so keys outside tables come first.
pub(super) const KEYS: &[Key] = &[
    key("sqrt_s", "collision energy", |c| Number(&mut c.sqrt_s, Limits::ENERGY)),
    key("mu_r", "renormalisation scale: a number or \"top_mass\"", |c| Scale(&mut c.mu_r, "top_mass")),
    key("min_mbb", "technical cut on m(b b~), against the photon pole", |c| {
        Number(&mut c.min_mbb, Limits::ENERGY_OR_ZERO)
    }),
    key("min_electron_angle", "degrees from the beams; a process with e+ ve or e- ve~ needs it", |c| {
        Number(&mut c.min_electron_angle, Limits::ANGLE)
    }),
    key("beams.isr", "initial-state radiation: the electron's structure function", |c| Field::Switch(&mut c.beams.isr)),
    key("beams.spread", "relative rms of each beam's energy", |c| Number(&mut c.beams.spread, Limits::SPREAD)),
    key("beams.electron_polarisation", "-1 is left-handed, 1 right-handed", |c| {
        Number(&mut c.beams.electron_polarisation, Limits::POLARISATION)
    }),
    key("beams.positron_polarisation", "the same", |c| {
        Number(&mut c.beams.positron_polarisation, Limits::POLARISATION)
    }),
    key("beams.min_energy", "technical cut on the collision energy that ISR leaves", |c| {
        Number(&mut c.beams.min_energy, Limits::ENERGY)
    }),
    key("masses.top", "pole mass", |c| Number(&mut c.parameters.top.mass, Limits::ENERGY)),
    key("masses.higgs", "pole mass", |c| Number(&mut c.parameters.higgs.mass, Limits::ENERGY)),
    key("masses.w", "on shell; converted to the pole", |c| Number(&mut c.parameters.w_on_shell.mass, Limits::ENERGY)),
    key("masses.z", "on shell; converted to the pole", |c| Number(&mut c.parameters.z_on_shell.mass, Limits::ENERGY)),
    key("widths.top", "an input: it does not follow the mass", |c| Number(&mut c.parameters.top.width, Limits::ENERGY)),
    key("widths.higgs", "", |c| Number(&mut c.parameters.higgs.width, Limits::ENERGY)),
    key("widths.w", "on shell", |c| Number(&mut c.parameters.w_on_shell.width, Limits::ENERGY)),
    key("widths.z", "on shell", |c| Number(&mut c.parameters.z_on_shell.width, Limits::ENERGY)),
    key("couplings.g_mu", "Fermi constant in 1/GeV^2; it fixes alpha", |c| {
        Number(&mut c.parameters.g_mu, Limits::COUPLING)
    }),
    key("couplings.alpha_from", "the \"real\" pole masses of W and Z, or the \"complex\" ones", |c| {
        Field::Choice(&mut c.parameters.alpha_from)
    }),
    key("couplings.alpha_s_mz", "alpha_s(M_Z); run to mu_r at two loops", |c| {
        Number(&mut c.parameters.alpha_s_mz, Limits::COUPLING)
    }),
    key("matching.scheme", "\"mc@nlo\" as in the paper, or \"positive\" weights", |c| {
        Field::Choice(&mut c.matching.scheme)
    }),
    key("matching.model", "\"pythia\" as measured, or \"paper\" as printed", |c| Field::Choice(&mut c.matching.model)),
    key("matching.cutoff", "the shower's cut-off sqrt(t0)", |c| Number(&mut c.matching.cutoff, Limits::ENERGY)),
    key("matching.damping", "\"smooth\" as in the paper, or a \"step\" at the cut-off", |c| {
        Field::Choice(&mut c.matching.damping)
    }),
    key("matching.alpha", "power in the smooth damping, Eq. (2.29)", |c| {
        Number(&mut c.matching.alpha, Limits::POSITIVE)
    }),
    key("matching.unresolved", "\"merge\" gluons below the cut-off, or \"keep\" them as in the paper", |c| {
        Field::Choice(&mut c.matching.unresolved)
    }),
    key("matching.beta_h", "shares a gluon between b and W of a hadronic top, Eq. (2.143)", |c| {
        Number(&mut c.matching.beta_h, Limits::FRACTION)
    }),
    key("matching.c_a", "weight of a history that lacks a resonance, Eq. (2.134)", |c| {
        Number(&mut c.matching.c_a, Limits::POSITIVE)
    }),
    key("matching.starting_scale", "of the shower: a number or \"sqrt_s\"", |c| {
        Scale(&mut c.matching.starting_scale, "sqrt_s")
    }),
    key("shower.preset", "\"paper\", or \"detector\": a LEP tune, QED radiation and decays", |c| {
        Field::Choice(&mut c.shower_preset)
    }),
    key("weights.top_mass", "events get a weight for each of these; the width follows the mass", |c| {
        List(&mut c.weights.top_mass, Limits::ENERGY)
    }),
    key("weights.top_width", "and for each of these, at the same mass", |c| {
        List(&mut c.weights.top_width, Limits::ENERGY)
    }),
    key("weights.alpha_s_mz", "and for each of these, in the hard process alone", |c| {
        List(&mut c.weights.alpha_s_mz, Limits::COUPLING)
    }),
];

pub(super) const CUT_KEYS: &[Key] = &[
    key("cuts.eta", "or \"pseudorapidity\", in the limits on |eta|", |c| Field::Choice(&mut c.cuts.eta)),
    key("cuts.jets", "\"kt\", or in energies and angles \"durham\" or \"ee_genkt\"", |c| {
        Field::Choice(&mut c.cuts.jets)
    }),
    key("cuts.jet_radius", "R of \"kt\" and \"ee_genkt\"", |c| Number(&mut c.cuts.jet_radius, Limits::POSITIVE)),
    key("cuts.jet_power", "p of \"ee_genkt\"", |c| Number(&mut c.cuts.jet_power, Limits::POWER)),
    key("cuts.min_jet_kt", "between any two \"durham\" jets", |c| Number(&mut c.cuts.min_jet_kt, Limits::ENERGY)),
    key("cuts.min_constituent_angle", "particles nearer to a beam, in degrees, are not clustered", |c| {
        Number(&mut c.cuts.min_constituent_angle, Limits::ANGLE)
    }),
    key("cuts.max_constituent_eta", "particles beyond it are not clustered", |c| {
        Number(&mut c.cuts.max_constituent_eta, Limits::POSITIVE_OR_INFINITE)
    }),
    key("cuts.min_jet_pt", "softer jets are dropped", |c| Number(&mut c.cuts.min_jet_pt, Limits::ENERGY_OR_ZERO)),
    key("cuts.min_jet_energy", "the same", |c| Number(&mut c.cuts.min_jet_energy, Limits::ENERGY_OR_ZERO)),
    key("cuts.min_jet_angle", "jets nearer to a beam, in degrees, are dropped", |c| {
        Number(&mut c.cuts.min_jet_angle, Limits::ANGLE)
    }),
    key("cuts.max_jet_eta", "jets beyond it are dropped", |c| {
        Number(&mut c.cuts.max_jet_eta, Limits::POSITIVE_OR_INFINITE)
    }),
    key("cuts.min_jet_lepton_distance", "jets nearer to a charged lepton in Delta R are dropped", |c| {
        Number(&mut c.cuts.min_jet_lepton_distance, Limits::NOT_NEGATIVE)
    }),
    key("cuts.min_light_jets", "of those that are left", |c| Count(&mut c.cuts.min_light_jets)),
    key("cuts.min_b_jets", "of those that are left", |c| Count(&mut c.cuts.min_b_jets)),
    key("cuts.dressing_radius", "prompt photons within this Delta R join a charged lepton", |c| {
        Number(&mut c.cuts.dressing_radius, Limits::NOT_NEGATIVE)
    }),
    key("cuts.min_lepton_pt", "for every charged lepton", |c| {
        Number(&mut c.cuts.min_lepton_pt, Limits::ENERGY_OR_ZERO)
    }),
    key("cuts.max_lepton_eta", "for every charged lepton", |c| {
        Number(&mut c.cuts.max_lepton_eta, Limits::POSITIVE_OR_INFINITE)
    }),
    key("cuts.min_lepton_energy", "for every charged lepton", |c| {
        Number(&mut c.cuts.min_lepton_energy, Limits::ENERGY_OR_ZERO)
    }),
    key("cuts.min_lepton_angle", "for every charged lepton, in degrees from the beams", |c| {
        Number(&mut c.cuts.min_lepton_angle, Limits::ANGLE)
    }),
    key("cuts.isolation_angle", "a cone in degrees; above 0, leptons that fail go into the jets", |c| {
        Number(&mut c.cuts.isolation_angle, Limits::ANGLE)
    }),
    key("cuts.max_isolation", "the energy in that cone over the lepton's", |c| {
        Number(&mut c.cuts.max_isolation, Limits::POSITIVE)
    }),
    key("cuts.min_leptons", "of those that are left", |c| Count(&mut c.cuts.min_leptons)),
    key("cuts.max_leptons", "of those that are left", |c| Count(&mut c.cuts.max_leptons)),
    key("cuts.min_missing_pt", "of the sum of the neutrinos", |c| {
        Number(&mut c.cuts.min_missing_pt, Limits::ENERGY_OR_ZERO)
    }),
    key("cuts.min_m_ww", "mass of leptons, neutrinos and leading light jets", |c| {
        Number(&mut c.cuts.min_m_ww, Limits::ENERGY_OR_ZERO)
    }),
];
