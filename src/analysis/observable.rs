//! The observables: the nine that the paper plots in its section 4, a few for the other processes, and those of an e+ e-
//! analysis. `observation` measures them.

use std::f64::consts::PI;

use super::binning::Binning;
use super::particle::Content;
use super::reconstruction::TopQuark;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Observable {
    PtB1,
    PtBB,
    PtJ1,
    PtJ2,
    CosJ1Lepton,
    MassBLepton,
    MassJJ,
    MassTopHad,
    MassTopLep,
    PtLepton,
    PtMiss,
    MassBB,
    MassWW,
    CosThrust,
    OneMinusThrust,
    KtExtraJet,
    Leptons,
    MassTotal,
    MassWLep,
    MassWHad,
    EnergyLepton,
    CosLepton,
    CosTop,
    CosHelicity,
    SpinKK,
    SpinNN,
    SpinRR,
    CosLeptons,
    PhiLeptons,
}

impl Observable {
    /// The paper's come first.
    pub(crate) const ALL: [Self; 29] = [
        Self::PtB1,
        Self::PtBB,
        Self::PtJ1,
        Self::PtJ2,
        Self::CosJ1Lepton,
        Self::MassBLepton,
        Self::MassJJ,
        Self::MassTopHad,
        Self::MassTopLep,
        Self::PtLepton,
        Self::PtMiss,
        Self::MassBB,
        Self::MassWW,
        Self::CosThrust,
        Self::OneMinusThrust,
        Self::KtExtraJet,
        Self::Leptons,
        Self::MassTotal,
        Self::MassWLep,
        Self::MassWHad,
        Self::EnergyLepton,
        Self::CosLepton,
        Self::CosTop,
        Self::CosHelicity,
        Self::SpinKK,
        Self::SpinNN,
        Self::SpinRR,
        Self::CosLeptons,
        Self::PhiLeptons,
    ];

    /// Its key in cards and in files of histograms.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::PtB1 => "pt_b1",
            Self::PtBB => "pt_bb",
            Self::PtJ1 => "pt_j1",
            Self::PtJ2 => "pt_j2",
            Self::CosJ1Lepton => "cos_j1_lepton",
            Self::MassBLepton => "m_b_lepton",
            Self::MassJJ => "m_jj",
            Self::MassTopHad => "m_top_had",
            Self::MassTopLep => "m_top_lep",
            Self::PtLepton => "pt_lepton",
            Self::PtMiss => "pt_miss",
            Self::MassBB => "m_bb",
            Self::MassWW => "m_ww",
            Self::CosThrust => "cos_thrust",
            Self::OneMinusThrust => "one_minus_thrust",
            Self::KtExtraJet => "kt_extra_jet",
            Self::Leptons => "leptons",
            Self::MassTotal => "m_total",
            Self::MassWLep => "m_w_lep",
            Self::MassWHad => "m_w_had",
            Self::EnergyLepton => "energy_lepton",
            Self::CosLepton => "cos_lepton",
            Self::CosTop => "cos_top",
            Self::CosHelicity => "cos_helicity",
            Self::SpinKK => "spin_kk",
            Self::SpinNN => "spin_nn",
            Self::SpinRR => "spin_rr",
            Self::CosLeptons => "cos_leptons",
            Self::PhiLeptons => "phi_leptons",
        }
    }

    /// Empty for a pure number.
    pub(crate) fn unit(self) -> &'static str {
        match self {
            Self::CosJ1Lepton | Self::CosThrust | Self::OneMinusThrust | Self::Leptons | Self::PhiLeptons => "",
            _ if self.has_asymmetry() => "",
            _ => "GeV",
        }
    }

    /// Whether the difference between its positive and its negative values is reported.
    pub(crate) fn has_asymmetry(self) -> bool {
        matches!(
            self,
            Self::CosLepton
                | Self::CosTop
                | Self::CosHelicity
                | Self::CosLeptons
                | Self::SpinKK
                | Self::SpinNN
                | Self::SpinRR
        )
    }

    /// What it needs that every event of the process lacks, if anything.
    pub(crate) fn lacks(self, content: Content) -> Option<&'static str> {
        content.classes().map(|class| self.class_lacks(class)).reduce(Option::and)?
    }

    fn class_lacks(self, content: Content) -> Option<&'static str> {
        let Content { charged_leptons, neutrinos, light_quarks, b_quarks, w_bosons, .. } = content;
        let has_tops = w_bosons > 0 && b_quarks > 0;
        let (present, need) = match self {
            Self::PtB1 | Self::PtBB | Self::MassBB => (b_quarks > 0, "b quarks"),
            Self::PtJ1 | Self::PtJ2 | Self::MassJJ => (light_quarks > 0, "light quarks"),
            Self::CosJ1Lepton => (light_quarks > 0 && charged_leptons > 0, "light quarks and a charged lepton"),
            Self::MassBLepton => (b_quarks > 0 && charged_leptons > 0, "b quarks and a charged lepton"),
            Self::MassTopHad => (has_tops && light_quarks > 0, "a top that decays to quarks"),
            Self::MassTopLep | Self::CosHelicity => (has_tops && charged_leptons > 0, "a top that decays to a lepton"),
            Self::MassWHad => (w_bosons > 0 && light_quarks > 0, "a W that decays to quarks"),
            Self::MassWLep => (w_bosons > 0 && charged_leptons > 0, "a W that decays to a lepton"),
            Self::CosTop => (has_tops, "a top pair"),
            Self::SpinKK | Self::SpinNN | Self::SpinRR | Self::CosLeptons => {
                (has_tops && charged_leptons == 2, "two tops that decay to leptons")
            }
            Self::PhiLeptons => (charged_leptons == 2, "two charged leptons"),
            Self::PtLepton | Self::EnergyLepton | Self::CosLepton => (charged_leptons > 0, "a charged lepton"),
            Self::PtMiss => (neutrinos > 0, "a neutrino"),
            Self::MassWW => (content.is_top_pair(), "b b~ and four other fermions"),
            Self::KtExtraJet => (light_quarks + b_quarks > 0, "quarks"),
            Self::CosThrust | Self::OneMinusThrust | Self::Leptons | Self::MassTotal => return None,
        };
        (!present).then_some(need)
    }

    /// The paper's for its process, the thrust for two fermions, and otherwise those before `KtExtraJet` that apply.
    pub(crate) fn is_default(self, content: Content) -> bool {
        match self {
            Self::CosThrust | Self::OneMinusThrust => content.fermions() == 2,
            Self::MassTopHad | Self::MassTopLep => content.classes().any(Content::is_semileptonic),
            _ if self as usize >= Self::KtExtraJet as usize => false,
            Self::PtLepton | Self::PtMiss | Self::MassBB | Self::MassWW if content.is_semileptonic() => false,
            _ => content.fermions() > 2 && self.lacks(content).is_none(),
        }
    }

    /// Those of an e+ e- analysis that apply: the masses of the tops, and all after `KtExtraJet`.
    pub(crate) fn is_electron_positron(self, content: Content) -> bool {
        let is_own = matches!(self, Self::MassTopHad | Self::MassTopLep) || self as usize > Self::KtExtraJet as usize;
        is_own && self.lacks(content).is_none()
    }

    /// Bins of 1 GeV around the resonances. Other ranges grow with the energy, from bins of 5 GeV at 365 GeV.
    pub(crate) fn default_binning(self, sqrt_s: f64, top: TopQuark) -> Binning {
        let beam_energy = 180.0 * (sqrt_s / 365.0).round().max(1.0);
        let peak = top.mass.round();
        let (bins, min, max) = match self {
            Self::PtB1 | Self::PtBB | Self::PtJ1 | Self::PtJ2 | Self::PtLepton | Self::PtMiss | Self::EnergyLepton => {
                (36, 0.0, beam_energy)
            }
            Self::MassBB | Self::MassWW => (36, 0.0, 2.0 * beam_energy),
            Self::MassBLepton => (40, 0.0, 200.0),
            Self::MassJJ | Self::MassWLep | Self::MassWHad => (50, 50.0, 100.0),
            Self::MassTopHad | Self::MassTopLep => (50, peak - 30.0, peak + 20.0),
            Self::CosJ1Lepton
            | Self::CosLepton
            | Self::CosTop
            | Self::CosHelicity
            | Self::CosLeptons
            | Self::SpinKK
            | Self::SpinNN
            | Self::SpinRR => (20, -1.0, 1.0),
            Self::PhiLeptons => (20, 0.0, PI),
            Self::Leptons => (3, -0.5, 2.5),
            Self::MassTotal => (51, 0.51 * sqrt_s, 1.02 * sqrt_s),
            Self::CosThrust => (20, 0.0, 1.0),
            Self::OneMinusThrust => (25, 0.0, 0.5),
            Self::KtExtraJet => (25, 0.0, 50.0),
        };
        Binning::Uniform { bins, min, max }
    }
}
