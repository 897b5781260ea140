//! The event selection, with every threshold free: that of the paper's section 3.2.3, and one in energies and angles.

use super::jets::Jet;
use super::particle::{Content, Direction, Lepton, Momentum, cos_between, is_off_the_beams, pseudorapidity, pt2};

/// What the limits on |eta| act on. The two differ only for massive momenta; Delta R always uses the rapidity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Acceptance {
    Rapidity,
    Pseudorapidity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JetAlgorithm {
    /// Inclusive, in transverse momentum and Delta R, as at a hadron collider.
    Kt,
    /// Exclusive, with one jet for each quark of the Born.
    Durham,
    /// Inclusive, in energy and angle.
    GeneralisedKt,
}

/// Momenta and masses are in GeV, and angles in degrees.
///
/// A jet outside the limits is dropped, and with it all others if they are exclusive. A lepton outside them rejects the
/// event; if leptons must be isolated, it goes into the jets instead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cuts {
    pub(crate) eta: Acceptance,
    pub(crate) jets: JetAlgorithm,
    pub(crate) jet_radius: f64,
    /// The p of the generalised algorithm.
    pub(crate) jet_power: f64,
    pub(crate) max_constituent_eta: f64,
    pub(crate) min_constituent_angle: f64,
    /// Between any two Durham jets.
    pub(crate) min_jet_kt: f64,
    /// For inclusive jets one of these two must be positive, or a soft gluon would count as a jet.
    pub(crate) min_jet_pt: f64,
    pub(crate) min_jet_energy: f64,
    pub(crate) min_jet_angle: f64,
    pub(crate) max_jet_eta: f64,
    pub(crate) min_jet_lepton_distance: f64,
    pub(crate) min_light_jets: usize,
    pub(crate) min_b_jets: usize,
    /// Prompt photons within this Delta R are added to a charged lepton.
    pub(crate) dressing_radius: f64,
    pub(crate) min_lepton_pt: f64,
    pub(crate) max_lepton_eta: f64,
    pub(crate) min_lepton_energy: f64,
    pub(crate) min_lepton_angle: f64,
    /// The half-angle of the cone around a lepton, or zero; and the most hadronic energy in it, over the lepton's.
    pub(crate) isolation_angle: f64,
    pub(crate) max_isolation: f64,
    pub(crate) min_leptons: usize,
    pub(crate) max_leptons: usize,
    pub(crate) min_missing_pt: f64,
    /// On the mass of the leptons, neutrinos and leading light jets. It removes the Higgs boson of e+ e- -> Z H.
    pub(crate) min_m_ww: f64,
}

impl Cuts {
    /// Accepts every event. Observables still need jets, and get the paper's.
    pub(crate) const NONE: Self = Self {
        eta: Acceptance::Rapidity,
        jets: JetAlgorithm::Kt,
        jet_radius: 0.4,
        jet_power: -1.0,
        min_constituent_angle: 0.0,
        min_jet_kt: 5.0,
        min_jet_energy: 0.0,
        min_jet_angle: 0.0,
        min_lepton_energy: 0.0,
        min_lepton_angle: 0.0,
        isolation_angle: 0.0,
        max_isolation: 0.25,
        min_leptons: 0,
        max_leptons: 6,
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

    /// Isolated leptons, and exclusive Durham jets of all else. A detector reaches to about 0.1 rad from the beams.
    pub(crate) fn electron_positron(content: Content) -> Self {
        Self {
            jets: JetAlgorithm::Durham,
            min_constituent_angle: 6.0,
            min_jet_pt: 0.0,
            min_jet_energy: 10.0,
            min_jet_angle: 10.0,
            max_jet_eta: f64::INFINITY,
            min_jet_lepton_distance: 0.0,
            min_light_jets: content.light_quarks,
            min_b_jets: content.b_quarks,
            min_lepton_energy: 10.0,
            min_lepton_angle: 10.0,
            isolation_angle: 15.0,
            min_leptons: content.charged_leptons,
            max_leptons: content.charged_leptons + content.open_decays,
            ..Self::NONE
        }
    }

    /// A photon beyond the reach of the jets is lost along the beams, as most ISR is.
    pub(super) fn loses_photon(&self, momentum: Momentum) -> bool {
        pseudorapidity(momentum).abs() >= self.max_constituent_eta
            || !is_off_the_beams(momentum, self.min_constituent_angle)
    }

    pub(super) fn isolates(&self, lepton: &Lepton, hadronic: impl Iterator<Item = Momentum>) -> bool {
        let least_cos = self.isolation_angle.to_radians().cos();
        let in_cone = hadronic.filter(|&p| cos_between(p, lepton.momentum) > least_cos);
        in_cone.map(|p| p.e).sum::<f64>() <= self.max_isolation * lepton.momentum.e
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
            && is_off_the_beams(particle.momentum, self.min_constituent_angle)
    }

    pub(super) fn counts_jet(&self, jet: &Jet, leptons: &[Lepton]) -> bool {
        let is_far =
            |lepton: &Lepton| jet.direction.distance2(lepton.direction) >= self.min_jet_lepton_distance.powi(2);
        jet.pt2 >= self.min_jet_pt.powi(2)
            && self.abs_eta(jet.momentum, jet.direction) <= self.max_jet_eta
            && jet.momentum.e >= self.min_jet_energy
            && is_off_the_beams(jet.momentum, self.min_jet_angle)
            && leptons.iter().all(is_far)
    }

    pub(super) fn sees(&self, lepton: &Lepton) -> bool {
        pt2(lepton.momentum) >= self.min_lepton_pt.powi(2)
            && self.abs_eta(lepton.momentum, lepton.direction) <= self.max_lepton_eta
            && lepton.momentum.e >= self.min_lepton_energy
            && is_off_the_beams(lepton.momentum, self.min_lepton_angle)
    }
}
