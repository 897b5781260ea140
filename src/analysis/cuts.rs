//! The event selection of the paper's section 3.2.3, with every threshold free.

use super::jets::Jet;
use super::particle::{Content, Direction, Lepton, Momentum, pseudorapidity, pt2};

/// What the limits on |eta| act on. The two differ only for massive momenta; Delta R always uses the rapidity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Acceptance {
    Rapidity,
    Pseudorapidity,
}

/// Momenta and masses are in GeV. A jet outside the limits is dropped; a lepton outside them rejects the event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cuts {
    pub(crate) eta: Acceptance,
    pub(crate) jet_radius: f64,
    pub(crate) max_constituent_eta: f64,
    /// Must be positive: otherwise a soft gluon counts as a jet, which is not infrared safe.
    pub(crate) min_jet_pt: f64,
    pub(crate) max_jet_eta: f64,
    pub(crate) min_jet_lepton_distance: f64,
    pub(crate) min_light_jets: usize,
    pub(crate) min_b_jets: usize,
    /// Prompt photons within this Delta R are added to a charged lepton.
    pub(crate) dressing_radius: f64,
    pub(crate) min_lepton_pt: f64,
    pub(crate) max_lepton_eta: f64,
    pub(crate) min_missing_pt: f64,
    /// On the mass of the leptons, neutrinos and leading light jets. It removes the Higgs boson of e+ e- -> Z H.
    pub(crate) min_m_ww: f64,
}

impl Cuts {
    /// Accepts every event. Observables still need jets, and get the paper's.
    pub(crate) const NONE: Self = Self {
        eta: Acceptance::Rapidity,
        jet_radius: 0.4,
        max_constituent_eta: 5.0,
        min_jet_pt: 20.0,
        max_jet_eta: 2.44,
        min_jet_lepton_distance: 0.4,
        min_light_jets: 0,
        min_b_jets: 0,
        dressing_radius: 0.1,
        min_lepton_pt: 0.0,
        max_lepton_eta: f64::INFINITY,
        min_missing_pt: 0.0,
        min_m_ww: 0.0,
    };

    /// The paper's cuts. Another process needs a jet for each Born quark, and is spared the cuts on what it lacks.
    pub(crate) fn paper(content: Content) -> Self {
        Self {
            min_light_jets: content.light_quarks,
            min_b_jets: content.b_quarks,
            min_lepton_pt: 20.0,
            max_lepton_eta: 2.44,
            min_missing_pt: if content.neutrinos > 0 { 20.0 } else { 0.0 },
            min_m_ww: if content.is_top_pair() { 130.0 } else { 0.0 },
            ..Self::NONE
        }
    }

    fn abs_eta(&self, momentum: Momentum, direction: Direction) -> f64 {
        match self.eta {
            Acceptance::Rapidity => direction.rapidity.abs(),
            Acceptance::Pseudorapidity => pseudorapidity(momentum).abs(),
        }
    }

    pub(super) fn clusters(&self, particle: &Jet) -> bool {
        particle.direction.rapidity.is_finite()
            && self.abs_eta(particle.momentum, particle.direction) < self.max_constituent_eta
    }

    pub(super) fn counts_jet(&self, jet: &Jet, leptons: &[Lepton]) -> bool {
        let is_far =
            |lepton: &Lepton| jet.direction.distance2(lepton.direction) >= self.min_jet_lepton_distance.powi(2);
        jet.pt2 >= self.min_jet_pt.powi(2)
            && self.abs_eta(jet.momentum, jet.direction) <= self.max_jet_eta
            && leptons.iter().all(is_far)
    }

    pub(super) fn sees(&self, lepton: &Lepton) -> bool {
        pt2(lepton.momentum) >= self.min_lepton_pt.powi(2)
            && self.abs_eta(lepton.momentum, lepton.direction) <= self.max_lepton_eta
    }
}
