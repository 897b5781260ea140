//! An event as the analysis sees it: charged leptons, missing momentum, and the jets that pass the selection.

use super::cuts::Cuts;
use super::jets::{Clustering, Jet};
use super::particle::{Content, Direction, Kind, Lepton, Momentum, mass, net_b_quarks, pt2, sum};

/// Leptons and jets are ordered by falling transverse momentum.
#[derive(Clone, Debug, Default)]
pub(crate) struct Event {
    pub(super) leptons: Vec<Lepton>,
    pub(super) light_jets: Vec<Jet>,
    pub(super) b_jets: Vec<Jet>,
    neutrinos: Vec<Momentum>,
    /// Momenta and PDG codes of all else.
    constituents: Vec<(Momentum, i32)>,
    clustering: Clustering,
}

impl Event {
    /// Sorts the particles by kind. The jets are stale until `find_jets`, which most rejected events never need.
    pub(super) fn read(&mut self, particles: impl IntoIterator<Item = (i32, Momentum)>) {
        self.leptons.clear();
        self.neutrinos.clear();
        self.constituents.clear();
        for (pdg, momentum) in particles {
            match Kind::of(pdg) {
                Kind::ChargedLepton => {
                    self.leptons.push(Lepton { momentum, direction: Direction::of(momentum), charge: -pdg.signum() });
                }
                Kind::Neutrino => self.neutrinos.push(momentum),
                Kind::Constituent => self.constituents.push((momentum, pdg)),
            }
        }
        self.leptons.sort_unstable_by(|a, b| pt2(b.momentum).total_cmp(&pt2(a.momentum)));
    }

    pub(super) fn find_jets(&mut self, cuts: &Cuts) {
        let Self { leptons, light_jets, b_jets, constituents, clustering, .. } = self;
        light_jets.clear();
        b_jets.clear();
        let particles = constituents.iter().map(|&(momentum, pdg)| Jet::new(momentum, net_b_quarks(pdg)));
        clustering.run(particles.filter(|particle| cuts.clusters(particle)), cuts.jet_radius, |jet| {
            if cuts.counts_jet(&jet, leptons) {
                if jet.is_b() { b_jets.push(jet) } else { light_jets.push(jet) }
            }
        });
        for jets in [light_jets, b_jets] {
            jets.sort_unstable_by(|a, b| b.pt2.total_cmp(&a.pt2));
        }
    }

    pub(super) fn has_accepted_leptons(&self, cuts: &Cuts) -> bool {
        pt2(self.missing()) >= cuts.min_missing_pt.powi(2) && self.leptons.iter().all(|lepton| cuts.sees(lepton))
    }

    pub(super) fn has_accepted_jets(&self, cuts: &Cuts, content: Content) -> bool {
        self.light_jets.len() >= cuts.min_light_jets
            && self.b_jets.len() >= cuts.min_b_jets
            && self.w_pair(content).map_or(0.0, mass) >= cuts.min_m_ww
    }

    /// The sum of the neutrinos' true momenta.
    pub(crate) fn missing(&self) -> Momentum {
        sum(self.neutrinos.iter().copied())
    }

    /// Each with its charge.
    pub(crate) fn charged_leptons(&self) -> impl Iterator<Item = (i32, Momentum)> {
        self.leptons.iter().map(|lepton| (lepton.charge, lepton.momentum))
    }

    /// The light jets and then the b jets, each with its b quarks less its b antiquarks if it is a b jet.
    pub(crate) fn jets(&self) -> impl Iterator<Item = (Option<i32>, Momentum)> {
        self.light_jets.iter().chain(&self.b_jets).map(|jet| (jet.is_b().then_some(jet.net_b_quarks), jet.momentum))
    }

    /// All that jets are made of, before any cut.
    pub(super) fn hadronic(&self) -> impl Iterator<Item = Momentum> + Clone {
        self.constituents.iter().map(|&(momentum, _)| momentum)
    }

    /// Everything but the neutrinos.
    pub(super) fn visible(&self) -> impl Iterator<Item = Momentum> + Clone {
        self.hadronic().chain(self.leptons.iter().map(|lepton| lepton.momentum))
    }

    /// The leading b jet that holds a quark (`sign` = 1) or an antiquark (`sign` = -1).
    pub(super) fn leading_b_jet(&self, sign: i32) -> Option<Momentum> {
        self.b_jets.iter().find(|jet| jet.net_b_quarks.signum() == sign).map(|jet| jet.momentum)
    }

    /// Leptons, neutrinos, and as many of the leading light jets as the Born has light quarks.
    pub(super) fn w_pair(&self, content: Content) -> Option<Momentum> {
        let jets = self.light_jets.get(..content.light_quarks)?.iter().map(|jet| jet.momentum);
        Some(sum(jets.chain(self.leptons.iter().map(|lepton| lepton.momentum))) + self.missing())
    }
}
