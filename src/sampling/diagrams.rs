//! The tree diagrams of a process, reduced to what shapes its phase space: which particles join, through which
//! propagator, and in which order the beams' own line emits them.

use crate::model::{Fermion, Process};

/// A set of outgoing particles, one bit each.
pub(super) type Subset = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Particle {
    Fermion(Fermion),
    W,
    Z,
    Photon,
    Higgs,
}

/// What carries the momentum of a set of particles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Carrier {
    /// The whole final state.
    Collision,
    Propagator(Particle),
    /// What is left when the beam has emitted this particle.
    RemainderAfter(Particle),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Branching {
    pub(super) carrier: Carrier,
    pub(super) daughters: [Subset; 2],
    /// The beam, 0 for e+ and 1 for e-, that emits the first daughter and goes on in the t channel.
    pub(super) emitting_beam: Option<usize>,
}

impl Branching {
    pub(super) fn parent(&self) -> Subset {
        self.daughters[0] | self.daughters[1]
    }
}

/// Branchings, each before those of its daughters.
pub(super) type Diagram = Vec<Branching>;

/// A particle that decays to a subset, and how.
struct Current {
    subset: Subset,
    particle: Particle,
    branchings: Diagram,
}

/// The parts of `subset` other than the empty set and itself.
fn parts(subset: Subset) -> impl Iterator<Item = Subset> {
    (1..subset).filter(move |part| part & !subset == 0)
}

struct Rules<'a>(&'a [Fermion]);

impl Rules<'_> {
    fn charge_in_thirds(&self, subset: Subset) -> i32 {
        self.0.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1).map(|(_, p)| p.charge_in_thirds()).sum()
    }

    /// The particles of this charge that have a vertex with `a` and `b`. Quartic vertices add no peak of their own.
    fn parents(a: Particle, b: Particle, charge: i32) -> Vec<Particle> {
        use Particle::{Fermion as F, Higgs, Photon, W, Z};
        match (a, b) {
            (F(f), F(g)) if f.doublet() != g.doublet() => vec![],
            (F(_), F(_)) if charge != 0 => vec![W],
            (F(f), F(_)) if f.charge_in_thirds() != 0 => vec![Z, Photon],
            (F(_), F(_)) | (Z, Higgs) | (Higgs, Z) => vec![Z],
            (F(f), W) | (W, F(f)) if f.partner().charge_in_thirds() == charge => vec![F(f.partner())],
            (F(f), Z) | (Z, F(f)) => vec![F(f)],
            (F(f), Photon) | (Photon, F(f)) if charge != 0 => vec![F(f)],
            (W, W) => vec![Z, Photon, Higgs],
            (W, Z | Photon | Higgs) | (Z | Photon | Higgs, W) => vec![W],
            (Z, Z) => vec![Higgs],
            _ => vec![],
        }
    }

    fn currents(&self, subset: Subset) -> Vec<Current> {
        if subset.is_power_of_two() {
            let particle = Particle::Fermion(self.0[subset.trailing_zeros() as usize]);
            return vec![Current { subset, particle, branchings: Vec::new() }];
        }
        let mut currents = Vec::new();
        for part in parts(subset).filter(|&part| part < subset ^ part) {
            let others = self.currents(subset ^ part);
            for a in self.currents(part) {
                for b in &others {
                    for particle in Self::parents(a.particle, b.particle, self.charge_in_thirds(subset)) {
                        let carrier = Carrier::Propagator(particle);
                        let first = Branching { carrier, daughters: [a.subset, b.subset], emitting_beam: None };
                        let branchings = [&[first][..], &a.branchings, &b.branchings].concat();
                        currents.push(Current { subset, particle, branchings });
                    }
                }
            }
        }
        currents
    }

    /// The currents that the beams' line can emit.
    fn gauge_bosons(&self, subset: Subset) -> Vec<Current> {
        let mut currents = self.currents(subset);
        currents.retain(|current| matches!(current.particle, Particle::W | Particle::Z | Particle::Photon));
        currents
    }

    /// The diagrams in which `beam` emits one boson of `subset`, and the rest is one boson, or comes from the other beam.
    fn emissions(&self, subset: Subset, beam: usize, carrier: Carrier) -> Vec<Diagram> {
        let wrong_charge = [-3, 3][beam];
        let mut diagrams = Vec::new();
        for part in parts(subset).filter(|&part| self.charge_in_thirds(part) != wrong_charge) {
            let rest = subset ^ part;
            let first = Branching { carrier, daughters: [part, rest], emitting_beam: Some(beam) };
            for boson in self.gauge_bosons(part) {
                // With two bosons, the emissions from the e- are those from the e+ again.
                let is_repeated = carrier == Carrier::Collision && beam == 1;
                let last = self.gauge_bosons(rest).into_iter().filter(|_| !is_repeated);
                let mut ends: Vec<_> = last.map(|current| current.branchings).collect();
                if carrier == Carrier::Collision {
                    ends.extend(self.emissions(rest, 1 - beam, Carrier::RemainderAfter(boson.particle)));
                }
                diagrams.extend(ends.iter().map(|end| [&[first][..], &boson.branchings, end].concat()));
            }
        }
        diagrams
    }

    /// The diagrams in which each beam goes on as an outgoing electron or electron neutrino, and the bosons that they
    /// have emitted make the rest. The beam that stays charged, with its photon, goes first.
    fn scatterings(&self, all: Subset) -> Vec<Diagram> {
        let heir =
            |beam: usize| self.0.iter().position(|f| f.doublet() == Fermion::ELECTRON && f.is_anti() == (beam == 0));
        let (Some(of_positron), Some(of_electron)) = (heir(0), heir(1)) else { return Vec::new() };
        let (heirs, rest) = ([of_positron, of_electron], all ^ 1 << of_positron ^ 1 << of_electron);
        let beam = usize::from(self.0[of_electron] == Fermion::ELECTRON);
        let [first, second] = [beam, 1 - beam].map(|beam| 1 << heirs[beam]);
        let carrier = Carrier::RemainderAfter(Particle::Fermion(self.0[heirs[beam]]));
        let start = [
            Branching { carrier: Carrier::Collision, daughters: [first, second | rest], emitting_beam: Some(beam) },
            Branching { carrier, daughters: [second, rest], emitting_beam: Some(1 - beam) },
        ];
        self.currents(rest).iter().map(|current| [&start[..], &current.branchings].concat()).collect()
    }
}

/// Every s-channel and t-channel diagram. Some are the same as far as the phase space can tell.
pub(super) fn diagrams(process: &Process) -> Vec<Diagram> {
    let rules = Rules(process.outgoing());
    let all = (1 << process.outgoing().len()) - 1;
    let mut diagrams: Vec<_> = rules.gauge_bosons(all).into_iter().map(|current| current.branchings).collect();
    for diagram in &mut diagrams {
        diagram[0].carrier = Carrier::Collision;
    }
    diagrams.extend([0, 1].into_iter().flat_map(|beam| rules.emissions(all, beam, Carrier::Collision)));
    diagrams.extend(rules.scatterings(all));
    diagrams
}
