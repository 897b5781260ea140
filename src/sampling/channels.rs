//! From diagrams to channels: one for each largest set of a diagram's resonances that can be on shell together.
//!
//! The masses on shell are drawn first, the narrowest ahead, so that the others adapt their ranges to them.

use super::diagrams::{Branching, Carrier, Diagram, Particle, Subset, diagrams};
use super::factor::{Axis, Decay, Factor, Mass, Shape};
use super::luminosity::Luminosity;
use crate::model::{Fermion, Parameters, Process, Resonance};

/// Before any adaptation, a resonance on shell multiplies a channel's weight by M/Gamma, but by no more than this: the
/// Higgs boson is as weakly coupled as it is narrow.
const GREATEST_ENHANCEMENT: f64 = 100.0;
/// The same for a photon's pole, which gives a logarithm.
const PHOTON_ENHANCEMENT: f64 = 10.0;
/// The same for a channel that is needed only at other energies than the full one.
const OTHER_ENERGY: f64 = 0.1;

/// The factors of a channel in the order in which they are drawn, and a first guess of its weight.
pub(super) struct Design {
    pub(super) factors: Vec<Factor>,
    pub(super) weight: f64,
    /// The least collision energy at which its resonances are on shell.
    pub(super) threshold: f64,
}

/// A diagram and the branchings whose parents are on shell, one bit each.
#[derive(Clone, Copy)]
struct Pattern<'a> {
    diagram: &'a Diagram,
    parameters: &'a Parameters,
    on_shell: usize,
}

impl Pattern<'_> {
    fn resonance(&self, index: usize) -> Option<Resonance> {
        match self.diagram[index].carrier {
            Carrier::Propagator(Particle::W) => Some(self.parameters.w()),
            Carrier::Propagator(Particle::Z) => Some(self.parameters.z()),
            Carrier::Propagator(Particle::Higgs) => Some(self.parameters.higgs),
            Carrier::Propagator(Particle::Fermion(f)) if f.flavour() == Fermion::TOP => Some(self.parameters.top),
            _ => None,
        }
    }

    fn is_on_shell(&self, index: usize) -> bool {
        self.on_shell >> index & 1 == 1
    }

    fn branching_of(&self, subset: Subset) -> Option<usize> {
        self.diagram.iter().position(|branching| branching.parent() == subset)
    }

    /// The least mass that the daughters of a branching have together; infinite if the pattern cannot be met.
    fn threshold(&self, index: usize) -> f64 {
        let least_mass = |index| {
            let threshold = self.threshold(index);
            match self.resonance(index) {
                Some(Resonance { mass, .. }) if self.is_on_shell(index) && threshold < mass => mass,
                _ if self.is_on_shell(index) => f64::INFINITY,
                _ => threshold,
            }
        };
        self.diagram[index].daughters.iter().filter_map(|&daughter| self.branching_of(daughter)).map(least_mass).sum()
    }

    fn is_largest_at(&self, sqrt_s: f64) -> bool {
        let fits = |on_shell| Self { on_shell, ..*self }.threshold(0) < sqrt_s;
        let can_join = |index: usize| !self.is_on_shell(index) && fits(self.on_shell | 1 << index);
        // Off shell, a Higgs boson is negligible.
        let is_lost_higgs = |index: usize| {
            !self.is_on_shell(index) && self.diagram[index].carrier == Carrier::Propagator(Particle::Higgs)
        };
        fits(self.on_shell) && !(1..self.diagram.len()).any(|index| can_join(index) || is_lost_higgs(index))
    }

    fn shape(&self, index: usize) -> Shape {
        let Branching { carrier, daughters, .. } = self.diagram[index];
        match self.resonance(index) {
            Some(resonance) if self.threshold(index) < resonance.mass => Shape::Peak(resonance),
            Some(_) => {
                // A W that radiates has its pole at the mass of the W that is left.
                let is_alike =
                    |&subset: &Subset| self.branching_of(subset).is_some_and(|i| self.diagram[i].carrier == carrier);
                Shape::PoleBelow(daughters.into_iter().find(is_alike).unwrap_or(0))
            }
            None if carrier == Carrier::RemainderAfter(Particle::Photon) => Shape::PoleAbove(self.diagram[0].parent()),
            None => Shape::PoleBelow(0),
        }
    }

    fn masses(&self) -> Vec<Mass> {
        let rank = |index: usize| {
            let width = self.resonance(index).filter(|_| self.is_on_shell(index)).map_or(f64::INFINITY, |r| r.width);
            let subset = self.diagram[index].parent();
            // Positive numbers are ordered as their bits are.
            (width.to_bits(), subset.count_ones(), subset)
        };
        let mut order: Vec<_> = (1..self.diagram.len()).collect();
        order.sort_by_key(|&index| rank(index));
        let mut known = vec![self.diagram[0].parent()];
        let mut masses = Vec::new();
        for index in order {
            let subset = self.diagram[index].parent();
            masses.push(Mass::new(subset, self.shape(index), &known));
            known.push(subset);
        }
        masses
    }

    fn decay(&self, branching: &Branching) -> Decay {
        let parent = branching.parent();
        let origin = self.diagram.iter().find(|other| other.daughters.contains(&parent));
        let axis = match (branching.emitting_beam, origin) {
            (Some(beam), _) => Axis::Exchange(beam),
            (None, Some(origin)) => Axis::Recoil(origin.parent() ^ parent),
            (None, None) => Axis::Beam,
        };
        Decay { daughters: branching.daughters, axis }
    }

    fn design(&self) -> Design {
        let mut decays: Vec<_> = self.diagram.iter().map(|branching| self.decay(branching)).collect();
        // A set is a larger number than any of its parts, so parents stay ahead of their daughters.
        decays.sort_by_key(|decay| std::cmp::Reverse(decay.parent()));
        let enhancement = |index: usize| match self.resonance(index) {
            Some(Resonance { mass, width }) if self.is_on_shell(index) => (mass / width).min(GREATEST_ENHANCEMENT),
            _ if self.diagram[index].carrier == Carrier::Propagator(Particle::Photon)
                && self.diagram[index].parent().count_ones() == 2 =>
            {
                PHOTON_ENHANCEMENT
            }
            _ => 1.0,
        };
        Design {
            factors: self.masses().into_iter().map(Factor::Mass).chain(decays.into_iter().map(Factor::Decay)).collect(),
            weight: (1..self.diagram.len()).map(enhancement).product(),
            threshold: self.threshold(0),
        }
    }
}

/// The distinct channels of a Born process. Each of them covers the whole phase space.
pub(super) fn designs(process: &Process, parameters: &Parameters, luminosity: &Luminosity) -> Vec<Design> {
    // Far below the threshold of one W for each pair of fermions, too little of the cross section is left.
    let lowest = parameters.w().mass * (process.outgoing().len() - 1) as f64 / 2.0;
    let energies = luminosity.typical_energies(lowest);
    let mut designs: Vec<Design> = Vec::new();
    for diagram in &diagrams(process) {
        // Bit 0 is the collision, which is no resonance.
        for on_shell in (0..1 << diagram.len()).step_by(2) {
            let pattern = Pattern { diagram, parameters, on_shell };
            if let Some(rank) = energies.iter().position(|&energy| pattern.is_largest_at(energy)) {
                let mut design = pattern.design();
                design.weight *= if rank == 0 { 1.0 } else { OTHER_ENERGY };
                if designs.iter().all(|other| other.factors != design.factors) {
                    designs.push(design);
                }
            }
        }
    }
    designs
}
