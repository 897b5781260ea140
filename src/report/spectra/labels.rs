//! How observables and processes are written in figures.

use crate::analysis::Observable;
use crate::card::Card;
use crate::model::Process;
use crate::report::figure::literal;
use crate::report::plots::particles;

/// The axes of one observable, in markup.
pub(crate) struct Labels {
    symbol: String,
    unit: String,
    pub(crate) is_logarithmic: bool,
    is_normalised: bool,
}

impl Labels {
    /// A name that is not one of ours is shown as it is.
    pub(crate) fn new(name: &str, unit: &str) -> Self {
        let known = Observable::ALL.into_iter().find(|observable| observable.name() == name);
        let is_flat = known.is_some_and(|known| {
            use Observable::{CosJ1Lepton, CosThrust, EnergyLepton, Leptons, MassBLepton, PhiLeptons};
            known.has_asymmetry()
                || matches!(known, CosJ1Lepton | CosThrust | MassBLepton | EnergyLepton | Leptons | PhiLeptons)
        });
        let symbol = known.map_or_else(|| literal(name), |observable| symbol(observable).into());
        Self { symbol, unit: literal(unit), is_logarithmic: !is_flat, is_normalised: false }
    }

    /// For a distribution that is divided by the cross section.
    pub(crate) fn normalised(self) -> Self {
        Self { is_normalised: true, ..self }
    }

    pub(super) fn x(&self) -> String {
        if self.unit.is_empty() { self.symbol.clone() } else { format!("{} [{}]", self.symbol, self.unit) }
    }

    pub(super) fn y(&self) -> String {
        let Self { symbol, unit, .. } = self;
        let differential = if symbol.contains(" − ") { format!("({symbol})") } else { symbol.clone() };
        let (factor, fb) = if self.is_normalised { ("1/σ ", "1") } else { ("", "fb") };
        format!("{factor}dσ/d{differential} [{fb}{}{unit}]", if unit.is_empty() { "" } else { "/" })
    }
}

fn symbol(observable: Observable) -> &'static str {
    match observable {
        Observable::PtB1 => "p_{T,b_{1}}",
        Observable::PtBB => r"p_{T,b\bar{b}}",
        Observable::PtJ1 => "p_{T,j_{1}}",
        Observable::PtJ2 => "p_{T,j_{2}}",
        Observable::CosJ1Lepton => "cos θ_{j_{1}ℓ}",
        Observable::MassBLepton => "m_{bℓ}",
        Observable::MassJJ => "m_{jj}",
        Observable::MassTopHad => "m_{t,had}",
        Observable::MassTopLep => "m_{t,lep}",
        Observable::PtLepton => "p_{T,ℓ}",
        Observable::PtMiss => "p_{T,miss}",
        Observable::MassBB => r"m_{b\bar{b}}",
        Observable::MassWW => "m_{WW}",
        Observable::CosThrust => "|cos θ_{T}|",
        Observable::OneMinusThrust => "1 − T",
        Observable::KtExtraJet => "k_{T}",
        Observable::Leptons => "n_{ℓ}",
        Observable::MassTotal => "m_{total}",
        Observable::MassWLep => "m_{W,lep}",
        Observable::MassWHad => "m_{W,had}",
        Observable::EnergyLepton => "E_{ℓ}",
        Observable::CosLepton => "cos θ_{ℓ}",
        Observable::CosTop => "cos θ_{t}",
        Observable::CosHelicity => "cos θ_{hel}",
        Observable::SpinKK => "c_{kk}",
        Observable::SpinNN => "c_{nn}",
        Observable::SpinRR => "c_{rr}",
        Observable::CosLeptons => "cos φ_{ℓℓ}",
        Observable::PhiLeptons => "Δφ_{ℓℓ}",
    }
}

/// The process, its energy, and what is special about the beams.
pub(crate) fn process_title(card: &Card) -> String {
    format!("{} at √s = {} GeV{}", process_name(&card.process), card.sqrt_s, card.beam_remarks().replace('-', "−"))
}

pub(crate) fn process_name(process: &Process) -> String {
    let word = |name: &str| {
        let (stem, bar) = name.strip_suffix('~').map_or((name, ""), |stem| (stem, "~"));
        let flavour = |letter| match letter {
            Some('m') => "μ",
            Some('t') => "τ",
            Some('l') => "ℓ",
            Some('W') => "W",
            _ => "e",
        };
        match (stem.chars().next(), stem.chars().last()) {
            (Some('>'), _) => "→".into(),
            (Some('v'), last) => format!("{}_{{{}}}", particles(&format!("ν{bar}")), flavour(last)),
            (first, Some('+')) => format!("{}^{{+}}", flavour(first)),
            (first, Some('-')) => format!("{}^{{−}}", flavour(first)),
            _ => particles(name),
        }
    };
    let words: Vec<String> = process.to_string().split(' ').map(word).collect();
    words.join(" ")
}
