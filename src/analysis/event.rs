//! An event as the analysis sees it: charged leptons, missing momentum, and the jets that pass the selection.

use super::cuts::{Cuts, JetAlgorithm};
use super::durham;
use super::jets::{Clustering, Jet};
use super::particle::{Content, Direction, Kind, Lepton, Momentum, NO_FLAVOUR, PHOTON, mass, net_b_quarks, pt2, sum};

/// Leptons and jets are ordered by falling transverse momentum.
#[derive(Clone, Debug, Default)]
pub(crate) struct Event {
    pub(super) leptons: Vec<Lepton>,
    pub(super) light_jets: Vec<Jet>,
    pub(super) b_jets: Vec<Jet>,
    /// With their PDG codes.
    neutrinos: Vec<(Momentum, i32)>,
    /// Momenta and PDG codes of all else.
    constituents: Vec<(Momentum, i32)>,
    clustering: Clustering,
}

impl Event {
    /// Sorts the particles by kind. The jets are stale until `find_jets`, which most rejected events never need.
    pub(super) fn read(&mut self, particles: impl IntoIterator<Item = (i32, Momentum)>, cuts: &Cuts) {
        self.leptons.clear();
        self.neutrinos.clear();
        self.constituents.clear();
        for (pdg, momentum) in particles {
            match Kind::of(pdg) {
                Kind::ChargedLepton => {
                    self.leptons.push(Lepton { momentum, direction: Direction::of(momentum), charge: -pdg.signum() });
                }
                Kind::Neutrino => self.neutrinos.push((momentum, pdg)),
                Kind::Constituent if pdg == PHOTON && cuts.loses_photon(momentum) => {}
                Kind::Constituent => self.constituents.push((momentum, pdg)),
            }
        }
        if cuts.isolation_angle > 0.0 {
            let is_isolated = |lepton: &&Lepton| cuts.sees(lepton) && cuts.isolates(lepton, self.hadronic());
            let (isolated, others): (_, Vec<Lepton>) = self.leptons.iter().partition(is_isolated);
            self.leptons = isolated;
            self.constituents.extend(others.iter().map(|lepton| (lepton.momentum, NO_FLAVOUR)));
        }
        self.leptons.sort_unstable_by(|a, b| pt2(b.momentum).total_cmp(&pt2(a.momentum)));
    }

    pub(super) fn find_jets(&mut self, cuts: &Cuts, content: Content) {
        let Self { leptons, light_jets, b_jets, constituents, clustering, .. } = self;
        light_jets.clear();
        b_jets.clear();
        let particles = constituents.iter().map(|&(momentum, pdg)| Jet::new(momentum, net_b_quarks(pdg)));
        let particles = particles.filter(|particle| cuts.clusters(particle));
        let tagged = |particle: Jet| (particle.momentum, particle.net_b_quarks);
        let mut found = |jet: Jet| {
            if cuts.counts_jet(&jet, leptons) {
                if jet.is_b() { b_jets.push(jet) } else { light_jets.push(jet) }
            }
        };
        match cuts.jets {
            JetAlgorithm::Kt => clustering.run(particles, cuts.jet_radius, found),
            JetAlgorithm::GeneralisedKt => {
                durham::inclusive(particles.map(tagged), cuts.jet_power, cuts.jet_radius).into_iter().for_each(found);
            }
            JetAlgorithm::Durham => {
                let jets =
                    durham::exclusive(particles.map(tagged), content.quarks(), cuts.min_jet_kt).unwrap_or_default();
                if jets.iter().all(|jet| cuts.counts_jet(jet, leptons)) {
                    jets.into_iter().for_each(&mut found);
                }
            }
        }
        for jets in [light_jets, b_jets] {
            jets.sort_unstable_by(|a, b| b.pt2.total_cmp(&a.pt2));
        }
    }

    pub(super) fn has_accepted_leptons(&self, cuts: &Cuts) -> bool {
        pt2(self.missing()) >= cuts.min_missing_pt.powi(2)
            && self.leptons.iter().all(|lepton| cuts.sees(lepton))
            && (cuts.min_leptons..=cuts.max_leptons).contains(&self.leptons.len())
    }

    pub(super) fn has_accepted_jets(&self, cuts: &Cuts, content: Content) -> bool {
        self.light_jets.len() >= cuts.min_light_jets
            && self.b_jets.len() >= cuts.min_b_jets
            && self.w_pair(content).map_or(0.0, mass) >= cuts.min_m_ww
    }

    /// The sum of the neutrinos' true momenta.
    pub(crate) fn missing(&self) -> Momentum {
        sum(self.neutrinos.iter().map(|&(momentum, _)| momentum))
    }

    /// The neutrinos (`sign` = 1), which come with a positive lepton, or the antineutrinos (`sign` = -1).
    pub(super) fn neutrinos(&self, sign: i32) -> Momentum {
        sum(self.neutrinos.iter().filter(|(_, pdg)| pdg.signum() == sign).map(|&(momentum, _)| momentum))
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
