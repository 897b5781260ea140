//! The observables: the nine that the paper plots in its section 4, and a few for the other processes.

use std::cell::LazyCell;

use super::binning::Binning;
use super::durham;
use super::event::Event;
use super::particle::{Content, Momentum, length, mass, pt2};
use super::thrust::Thrust;

/// Pole mass and width in GeV, for the reconstruction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TopQuark {
    pub(crate) mass: f64,
    pub(crate) width: f64,
}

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
}

impl Observable {
    /// The paper's come first.
    pub(crate) const ALL: [Self; 16] = [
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
        }
    }

    /// Empty for a pure number.
    pub(crate) fn unit(self) -> &'static str {
        match self {
            Self::CosJ1Lepton | Self::CosThrust | Self::OneMinusThrust => "",
            _ => "GeV",
        }
    }

    /// What it needs that the process lacks, if anything.
    pub(crate) fn lacks(self, content: Content) -> Option<&'static str> {
        let Content { charged_leptons, neutrinos, light_quarks, b_quarks } = content;
        let (present, need) = match self {
            Self::PtB1 | Self::PtBB | Self::MassBB => (b_quarks > 0, "b quarks"),
            Self::PtJ1 | Self::PtJ2 | Self::MassJJ => (light_quarks > 0, "light quarks"),
            Self::CosJ1Lepton => (light_quarks > 0 && charged_leptons > 0, "light quarks and a charged lepton"),
            Self::MassBLepton => (b_quarks > 0 && charged_leptons > 0, "b quarks and a charged lepton"),
            Self::MassTopHad | Self::MassTopLep => (content.is_semileptonic(), "a semileptonic top pair"),
            Self::PtLepton => (charged_leptons > 0, "a charged lepton"),
            Self::PtMiss => (neutrinos > 0, "a neutrino"),
            Self::MassWW => (content.is_top_pair(), "b b~ and four other fermions"),
            Self::KtExtraJet => (light_quarks + b_quarks > 0, "quarks"),
            Self::CosThrust | Self::OneMinusThrust => return None,
        };
        (!present).then_some(need)
    }

    /// The paper's for its process, the thrust for two fermions, and otherwise all else that applies.
    pub(crate) fn is_default(self, content: Content) -> bool {
        match self {
            Self::CosThrust | Self::OneMinusThrust => content.fermions() == 2,
            Self::KtExtraJet => false,
            Self::PtLepton | Self::PtMiss | Self::MassBB | Self::MassWW if content.is_semileptonic() => false,
            _ => content.fermions() > 2 && self.lacks(content).is_none(),
        }
    }

    /// Bins of 1 GeV around the resonances. Other ranges grow with the energy, from bins of 5 GeV at 365 GeV.
    pub(crate) fn default_binning(self, sqrt_s: f64, top: TopQuark) -> Binning {
        let beam_energy = 180.0 * (sqrt_s / 365.0).round().max(1.0);
        let peak = top.mass.round();
        let (bins, min, max) = match self {
            Self::PtB1 | Self::PtBB | Self::PtJ1 | Self::PtJ2 | Self::PtLepton | Self::PtMiss => (36, 0.0, beam_energy),
            Self::MassBB | Self::MassWW => (36, 0.0, 2.0 * beam_energy),
            Self::MassBLepton => (40, 0.0, 200.0),
            Self::MassJJ => (50, 50.0, 100.0),
            Self::MassTopHad | Self::MassTopLep => (50, peak - 30.0, peak + 20.0),
            Self::CosJ1Lepton => (20, -1.0, 1.0),
            Self::CosThrust => (20, 0.0, 1.0),
            Self::OneMinusThrust => (25, 0.0, 0.5),
            Self::KtExtraJet => (25, 0.0, 50.0),
        };
        Binning::Uniform { bins, min, max }
    }
}

/// The values of the booked observables in an accepted event. One is absent if the event lacks a jet that it needs.
#[derive(Clone, Debug)]
pub(crate) struct Observation {
    booked: [Option<f64>; Observable::ALL.len()],
    pub(super) custom: Vec<Option<f64>>,
}

impl Observation {
    pub(super) const NOTHING: Self = Self { booked: [None; Observable::ALL.len()], custom: Vec::new() };

    pub(super) fn new(
        booked: impl Iterator<Item = Observable>,
        event: &Event,
        content: Content,
        top: TopQuark,
        custom: Vec<Option<f64>>,
    ) -> Self {
        let tops = LazyCell::new(|| Tops::reconstruct(event, top));
        let thrust = LazyCell::new(|| Thrust::of(&event.visible()));
        let pt = |p| pt2(p).sqrt();
        let jet = |rank: usize| event.light_jets.get(rank).map(|jet| jet.momentum);
        let b_pair = || Some(event.leading_b_jet(1)? + event.leading_b_jet(-1)?);
        let lepton = event.leptons.first();
        let measure = |observable| {
            Some(match observable {
                Observable::PtB1 => pt(event.b_jets.first()?.momentum),
                Observable::PtBB => pt(b_pair()?),
                Observable::PtJ1 => pt(jet(0)?),
                Observable::PtJ2 => pt(jet(1)?),
                Observable::CosJ1Lepton => cos_between(jet(0)?, lepton?.momentum),
                // A top gives a positive lepton and a b quark.
                Observable::MassBLepton => mass(lepton?.momentum + event.leading_b_jet(lepton?.charge)?),
                Observable::MassJJ => mass(jet(0)? + jet(1)?),
                Observable::MassTopHad => mass((*tops)?.hadronic),
                Observable::MassTopLep => mass((*tops)?.leptonic),
                Observable::PtLepton => pt(lepton?.momentum),
                Observable::PtMiss => pt(event.missing()),
                Observable::MassBB => mass(b_pair()?),
                Observable::MassWW => mass(event.w_pair(content)?),
                Observable::CosThrust => (*thrust)?.cos_theta,
                Observable::OneMinusThrust => (*thrust)?.one_minus,
                Observable::KtExtraJet => durham::resolution(event.hadronic(), content.light_quarks + content.b_quarks),
            })
        };
        let mut values = [None; Observable::ALL.len()];
        for observable in booked {
            values[observable as usize] = measure(observable);
        }
        Self { booked: values, custom }
    }

    pub(crate) fn get(&self, observable: Observable) -> Option<f64> {
        self.booked[observable as usize]
    }

    #[cfg(test)]
    pub(super) fn with_all(value: f64) -> Self {
        Self { booked: [Some(value); Observable::ALL.len()], custom: Vec::new() }
    }
}

fn cos_between(a: Momentum, b: Momentum) -> f64 {
    a.spatial_dot(b) / (length(a) * length(b))
}

#[derive(Clone, Copy)]
struct Tops {
    leptonic: Momentum,
    hadronic: Momentum,
}

impl Tops {
    /// Gives each W the b jet that makes the product of two Breit-Wigner distributions largest: Eq. (3.5).
    fn reconstruct(event: &Event, top: TopQuark) -> Option<Self> {
        let w_leptonic = event.leptons.first()?.momentum + event.missing();
        let w_hadronic = event.light_jets.first()?.momentum + event.light_jets.get(1)?.momentum;
        let off_peak = |p: Momentum| (p.mass2() - top.mass.powi(2)).powi(2) + (top.mass * top.width).powi(2);
        let unlikelihood = |tops: &Self| off_peak(tops.leptonic) * off_peak(tops.hadronic);
        let b_jets = || event.b_jets.iter().map(|jet| jet.momentum).enumerate();
        let assignments = b_jets().flat_map(|(i, first)| {
            let others = b_jets().filter(move |&(j, _)| j != i);
            others.map(move |(_, second)| Self { leptonic: w_leptonic + first, hadronic: w_hadronic + second })
        });
        assignments.min_by(|a, b| unlikelihood(a).total_cmp(&unlikelihood(b)))
    }
}
