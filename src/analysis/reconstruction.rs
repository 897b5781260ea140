//! W bosons and top quarks from the leptons, jets and true neutrinos of an event, in all three channels.

use super::event::Event;
use super::particle::{Content, Momentum, mass};

/// What the reconstruction expects, in GeV.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TopQuark {
    pub(crate) mass: f64,
    pub(crate) width: f64,
    pub(crate) w_mass: f64,
}

/// A W boson or a top quark.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) momentum: Momentum,
    pub(super) lepton: Option<Momentum>,
    /// Its sign. Zero for a W of an event without leptons.
    pub(super) charge: i32,
}

/// A leptonic W comes first, and of two the positive one. Of two hadronic ones, that with the leading jet.
pub(super) fn w_bosons(event: &Event, content: Content, top: TopQuark) -> Option<[Candidate; 2]> {
    let jet = |rank: usize| event.light_jets.get(rank).map(|jet| jet.momentum);
    let hadronic = |momentum, charge| Candidate { momentum, lepton: None, charge };
    let leptonic = |rank: usize, neutrino| {
        let lepton = event.leptons[rank];
        Candidate { momentum: lepton.momentum + neutrino, lepton: Some(lepton.momentum), charge: lepton.charge }
    };
    match event.leptons[..] {
        _ if content.w_bosons != 2 => None,
        [] => {
            let [a, b, c, d] = [jet(0)?, jet(1)?, jet(2)?, jet(3)?];
            let off_peak = |pair: &[Momentum; 2]| pair.map(|w| (mass(w) - top.w_mass).powi(2)).iter().sum::<f64>();
            let pairings = [[a + b, c + d], [a + c, b + d], [a + d, b + c]];
            Some(pairings.into_iter().min_by(|a, b| off_peak(a).total_cmp(&off_peak(b)))?.map(|w| hadronic(w, 0)))
        }
        [lepton] => Some([leptonic(0, event.missing()), hadronic(jet(0)? + jet(1)?, -lepton.charge)]),
        [first, second] if first.charge != second.charge => {
            let ranks = if first.charge > 0 { [0, 1] } else { [1, 0] };
            Some(ranks.map(|rank| leptonic(rank, event.neutrinos(event.leptons[rank].charge))))
        }
        _ => None,
    }
}

/// Gives each W the b jet that makes the product of two Breit-Wigner distributions largest: Eq. (3.5).
///
/// The order is that of the W bosons. Without a lepton, the top whose jet has the b quark comes first.
pub(super) fn tops(event: &Event, w_bosons: [Candidate; 2], top: TopQuark) -> Option<[Candidate; 2]> {
    let off_peak = |one: Candidate| (one.momentum.mass2() - top.mass.powi(2)).powi(2) + (top.mass * top.width).powi(2);
    let unlikelihood = |tops: &[Candidate; 2]| off_peak(tops[0]) * off_peak(tops[1]);
    let with_jet = |w: Candidate, rank: usize| {
        let jet = event.b_jets[rank];
        let charge = if w.charge == 0 { jet.net_b_quarks.signum() } else { w.charge };
        Candidate { momentum: w.momentum + jet.momentum, charge, ..w }
    };
    let ranks = 0..event.b_jets.len();
    let pairs = ranks.clone().flat_map(|i| ranks.clone().filter(move |&j| j != i).map(move |j| (i, j)));
    let assignments = pairs.map(|(i, j)| [with_jet(w_bosons[0], i), with_jet(w_bosons[1], j)]);
    let [first, second] = assignments.min_by(|a, b| unlikelihood(a).total_cmp(&unlikelihood(b)))?;
    Some(if first.lepton.is_none() && first.charge < 0 { [second, first] } else { [first, second] })
}
