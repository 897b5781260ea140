//! Sums over the decays of W bosons: `j`, `l` and `W` in a process.
//!
//! The decays fall into classes, by whether each W gives leptons or quarks. All flavours of a class get the amplitude of
//! two different doublets, neither of them the electron's. That set of diagrams is gauge invariant.

use std::fmt;

use super::Fermion;
use super::process::{ProcessError, thirds, unsupported};

const LEPTON_DOUBLETS: [Fermion; 3] = [Fermion::ELECTRON, Fermion::MUON, Fermion::TAU];
const QUARK_DOUBLETS: [Fermion; 2] = [Fermion::DOWN, Fermion::STRANGE];

/// One word of a final state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slot {
    Named(Fermion),
    /// A light quark from the decay of a W.
    Jet,
    /// This member of the muon's doublet, or its like in another generation.
    Lepton(Fermion),
    /// With its charge. It stands for a fermion and an antifermion, in that order.
    W(i32),
}

impl Slot {
    /// With MadGraph's names.
    pub(super) fn sums() -> [(&'static str, Self); 7] {
        let (lepton, neutrino) = (Fermion::MUON, Fermion::MUON.partner());
        [
            ("j", Self::Jet),
            ("l+", Self::Lepton(lepton.anti())),
            ("l-", Self::Lepton(lepton)),
            ("vl", Self::Lepton(neutrino)),
            ("vl~", Self::Lepton(neutrino.anti())),
            ("W+", Self::W(1)),
            ("W-", Self::W(-1)),
        ]
    }
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(fermion) => fermion.fmt(f),
            _ => f.write_str(Self::sums().into_iter().find(|(_, slot)| slot == self).map_or("?", |(name, _)| name)),
        }
    }
}

/// The fermion and the antifermion of a doublet that a W of this charge decays to.
fn daughters(doublet: Fermion, charge: i32) -> [Fermion; 2] {
    if charge > 0 { [doublet.partner(), doublet.anti()] } else { [doublet, doublet.partner().anti()] }
}

/// The member of `doublet` that is to it what `fermion` is to its own.
fn in_doublet(fermion: Fermion, doublet: Fermion) -> Fermion {
    let flavour = if fermion.is_up_type() { doublet.partner() } else { doublet };
    if fermion.is_anti() { flavour.anti() } else { flavour }
}

/// The final states without a `W`. The paper's, with leptons from the W+ and quarks from the W-, comes first.
pub(super) fn classes(written: &[Slot]) -> Vec<Vec<Slot>> {
    written.iter().fold(vec![Vec::new()], |classes, &slot| {
        let choices = match slot {
            Slot::W(charge) => {
                let (leptons, quarks) = (daughters(Fermion::MUON, charge).map(Slot::Lepton), [Slot::Jet; 2]);
                if charge > 0 { [leptons, quarks] } else { [quarks, leptons] }.map(Vec::from).into()
            }
            _ => vec![vec![slot]],
        };
        classes.iter().flat_map(|class| choices.iter().map(move |choice| [&class[..], choice].concat())).collect()
    })
}

/// The charge of the W that a lepton or a neutrino comes from.
fn charge_of_mother(lepton: Fermion) -> i32 {
    if lepton.is_up_type() == lepton.is_anti() { -1 } else { 1 }
}

/// The fermions whose amplitude stands for a class.
pub(super) fn representatives(class: &[Slot]) -> Result<Vec<Fermion>, ProcessError> {
    let is_named = |doublet| class.iter().any(|slot| matches!(slot, Slot::Named(named) if named.doublet() == doublet));
    let mut outgoing: Vec<_> =
        class.iter().map(|slot| if let Slot::Named(fermion) = slot { Some(*fermion) } else { None }).collect();
    let mut free = LEPTON_DOUBLETS[1..].iter().copied().filter(|&doublet| !is_named(doublet));
    for charge in [1, -1] {
        let [first, second] = daughters(Fermion::MUON, charge).map(Slot::Lepton);
        match [first, second].map(|wanted| class.iter().filter(|&&slot| slot == wanted).count()) {
            [0, 0] => continue,
            [1, 1] => {}
            _ => return unsupported("`l+ vl` and `l- vl~` are the decays of a W: each may appear once, as a pair"),
        }
        let Some(doublet) = free.next().filter(|_| !is_named(Fermion::ELECTRON)) else {
            return unsupported(
                "a sum over leptons cannot stand beside `e` or `ve`, which have diagrams of their own, or beside two \
                 other doublets of leptons; name the leptons",
            );
        };
        for (slot, fermion) in class.iter().zip(&mut outgoing) {
            match *slot {
                Slot::Lepton(like) if charge_of_mother(like) == charge => *fermion = Some(in_doublet(like, doublet)),
                _ => {}
            }
        }
    }
    let charge = outgoing.iter().flatten().map(|fermion| fermion.charge_in_thirds()).sum();
    let is_free = !QUARK_DOUBLETS.into_iter().any(is_named);
    let quarks = match (class.iter().filter(|&&slot| slot == Slot::Jet).count(), charge) {
        (0, 0) => Vec::new(),
        (2, 3 | -3) if is_free => daughters(Fermion::DOWN, -charge).into(),
        (4, 0) if is_free => [daughters(Fermion::DOWN, 1), daughters(Fermion::STRANGE, -1)].concat(),
        (0, _) => return Err(ProcessError::Charge(charge)),
        (2, _) if charge % 3 != 0 => {
            let charge = thirds(charge);
            return unsupported(format!("the particles beside `j j` have charge {charge}, which no W decay makes up"));
        }
        _ => {
            return unsupported(
                "`j` may only appear as the pair `j j` of a W decay, with no other light quark; name the quarks, as in \
                 `u d~ s c~ b b~`",
            );
        }
    };
    let mut quarks = quarks.into_iter();
    Ok(outgoing.into_iter().filter_map(|fermion| fermion.or_else(|| quarks.next())).collect())
}

/// Every final state of a class, from its representatives.
pub(super) fn flavours(class: &[Slot], representatives: &[Fermion]) -> Vec<Vec<Fermion>> {
    let summed = class.iter().zip(representatives).filter(|(slot, _)| !matches!(slot, Slot::Named(_)));
    let doublets = summed.filter(|(_, fermion)| !fermion.is_anti()).map(|(_, fermion)| fermion.doublet());
    doublets.fold(vec![representatives.to_vec()], |states, own| {
        let generations = if own.is_quark() { &QUARK_DOUBLETS[..] } else { &LEPTON_DOUBLETS };
        let replaced = |state: &Vec<Fermion>, other| {
            let replace =
                |(&now, first): (&Fermion, &Fermion)| if first.doublet() == own { in_doublet(now, other) } else { now };
            state.iter().zip(representatives).map(replace).collect()
        };
        states.iter().flat_map(|state| generations.iter().map(move |&other| replaced(state, other))).collect()
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use crate::model::Process;

    #[test]
    fn two_w_bosons_decay_in_25_ways_and_four_classes() {
        let process: Process = "e+ e- > w+ w- b b~".parse().unwrap();
        assert_eq!(process.to_string(), "e+ e- > W+ W- b b~");
        let classes = process.classes();
        let names: Vec<_> =
            classes.iter().map(|class| (class.to_string()[8..].to_owned(), class.flavours().len())).collect();
        let expected = [("vl l+ j j b b~", 6), ("vl l+ l- vl~ b b~", 9), ("j j j j b b~", 4), ("j j l- vl~ b b~", 6)];
        assert_eq!(names, expected.map(|(name, count)| (name.to_owned(), count)));
        let codes = |state: Vec<super::Fermion>| state.iter().map(|fermion| fermion.pdg()).collect::<Vec<_>>();
        let found: HashSet<_> = classes.iter().flat_map(Process::flavours).map(codes).collect();
        let of_plus = [[2, -1], [4, -3], [12, -11], [14, -13], [16, -15]];
        let all = of_plus.iter().flat_map(|&[a, b]| of_plus.map(|[c, d]| vec![a, b, -d, -c, 5, -5]));
        assert_eq!(found, all.collect());
    }
}
