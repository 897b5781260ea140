//! Lists the loop diagrams of a process: a gluon across part of a quark line, to which tree-level fields attach.
//!
//! The gluon has momentum q, and a quark under it q + P, where P is its momentum at tree level. Each diagram is
//! alpha_s C_F/(4 pi) times Int bra gamma^mu (-S) V ... V (-S) gamma_mu ket/q^2, in the measure of the scalar integrals.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::monomials::BELOW;
use crate::amplitude::graph::{Constant, Graph, Id, Value};
use crate::amplitude::initial::InitialState;
use crate::amplitude::legs::{BEAMS, Line, Set, helicity_configurations};
use crate::amplitude::recursion::Recursion;
use crate::amplitude::scalar::Mass;
use crate::amplitude::weyl::End;
use crate::model::{Chirality, Fermion, Process};

/// The denominator (q + P)^2 - m^2, where P is the outgoing momentum of `particles`. The gluon's has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Propagator {
    pub(super) particles: Set,
    pub(super) mass: Mass,
}

/// A set of denominators. All diagrams and helicities that have it share one numerator.
pub(super) struct Topology {
    pub(super) propagators: Vec<usize>,
    /// Where the numerator begins in the list of all coefficients.
    pub(super) start: usize,
    /// The topology that is left without each of the propagators.
    pub(super) pinched: Vec<usize>,
}

/// A slashed vector under the gluon.
#[derive(Clone, Copy, Debug)]
pub(super) enum Factor {
    /// q + P, with the node of P.
    Momentum(Id),
    Potential(Id),
}

/// A diagram in which each top propagator gives either its momentum or its mass, so that all chiralities are fixed.
pub(super) struct ChiralTerm {
    pub(super) topology: usize,
    /// The helicity configuration.
    pub(super) configuration: usize,
    /// A constant: signs and masses.
    pub(super) weight: Id,
    pub(super) ket: Id,
    pub(super) bra: Id,
    /// That of the ket.
    pub(super) chirality: Chirality,
    /// From the ket to the bra.
    pub(super) factors: Vec<Factor>,
}

/// The tree-like amplitudes of a helicity configuration.
pub(super) struct Configuration {
    pub(super) born: Id,
    /// Of the beams' helicities.
    pub(super) weight: f64,
    /// What the (D - 4)-dimensional part of the numerators leaves of the ultraviolet poles: -2 V at each vertex, and
    /// 2 m - pslash on each propagator. Infrared poles leave nothing: Bredenstein et al., arXiv:0807.1248, appendix A.
    pub(super) rational: Value,
    /// The Born with m inserted on each top propagator in turn.
    pub(super) mass_insertion: Value,
}

pub(super) struct Diagrams {
    pub(super) graph: Graph,
    pub(super) configurations: Vec<Configuration>,
    pub(super) chiral_terms: Vec<ChiralTerm>,
    pub(super) propagators: Vec<Propagator>,
    /// Each comes before those that are left when it is pinched.
    pub(super) topologies: Vec<Topology>,
    /// The number of coefficients of all numerators together.
    pub(super) coefficients: usize,
}

impl Diagrams {
    pub(super) fn new(process: &Process, initial: InitialState) -> Self {
        let gluon = Propagator { particles: Set::EMPTY, mass: Mass::Zero };
        let mut search = Search { recursion: Recursion::new(process, 0), propagators: vec![gluon], found: Vec::new() };
        let mut configurations = Vec::new();
        for pairings in helicity_configurations(process) {
            let Some(born) = search.recursion.amplitude(&pairings) else { continue };
            let mut configuration =
                Configuration { born, weight: initial.weight(&pairings), rational: None, mass_insertion: None };
            for line in process.quark_lines() {
                for pairing in &pairings {
                    let (line, others) = search.recursion.root(pairing, BEAMS + line.quark);
                    let context = Context { line, others, sign: pairing.sign, configuration: configurations.len() };
                    search.add_loops(context);
                    search.add_insertions(context, &mut configuration);
                }
            }
            configurations.push(configuration);
        }

        let Search { recursion, propagators, found } = search;
        let subsets = found.iter().flat_map(|(set, _)| set.splits()).map(|(subset, _)| (Reverse(subset.len()), subset));
        let sets: Vec<_> = subsets.collect::<BTreeSet<_>>().into_iter().map(|(_, set)| set).collect();
        let index = |set: Set| sets.partition_point(|&other| (Reverse(other.len()), other) < (Reverse(set.len()), set));
        let mut coefficients = 0;
        let topology = |&set: &Set| {
            let start = coefficients;
            coefficients += BELOW[set.len()];
            let pinched = set.members().map(|i| index(set.without(Set::of([i])))).collect();
            Topology { propagators: set.members().collect(), start, pinched }
        };
        let topologies = sets.iter().map(topology).collect();
        let chiral_terms =
            found.into_iter().map(|(set, chiral_term)| ChiralTerm { topology: index(set), ..chiral_term }).collect();
        Self { graph: recursion.graph, configurations, chiral_terms, propagators, topologies, coefficients }
    }

    /// The nodes whose values are read at each point.
    pub(super) fn outputs(&self) -> impl Iterator<Item = Id> {
        let trees = self.configurations.iter().flat_map(|c| [Some(c.born), c.rational, c.mass_insertion]).flatten();
        trees.chain(self.chiral_terms.iter().flat_map(|chiral_term| {
            let factors = chiral_term.factors.iter().map(|&(Factor::Momentum(id) | Factor::Potential(id))| id);
            [chiral_term.weight, chiral_term.ket, chiral_term.bra].into_iter().chain(factors)
        }))
    }
}

/// A quark line in one pairing of one helicity configuration.
#[derive(Clone, Copy)]
struct Context {
    line: Line,
    others: Set,
    sign: i32,
    configuration: usize,
}

/// The part of a term that has been followed so far, from the ket.
#[derive(Clone)]
struct Walk {
    ket: Id,
    ket_chirality: Chirality,
    /// The lines attached so far, on the ket or under the gluon.
    passed: Set,
    chirality: Chirality,
    weight: Value,
    factors: Vec<Factor>,
    propagators: Set,
}

struct Search {
    recursion: Recursion,
    propagators: Vec<Propagator>,
    /// Each term with its propagators.
    found: Vec<(Set, ChiralTerm)>,
}

impl Search {
    /// The particles whose momentum flows through the line after `passed`.
    fn ahead(&self, context: Context, passed: Set) -> Set {
        self.recursion.particles(context.others.without(passed)).union(Set::of([context.line.bra]))
    }

    fn add_loops(&mut self, context: Context) {
        for (passed, _) in context.others.splits() {
            for ket_chirality in Chirality::BOTH {
                let Some(ket) = self.recursion.spinor(context.line, End::Ket, passed, ket_chirality) else { continue };
                let weight = self.recursion.graph.constant(Constant::Whole(context.sign));
                let (chirality, propagators) = (ket_chirality.flipped(), Set::of([0]));
                let walk = Walk { ket, ket_chirality, passed, chirality, weight, factors: Vec::new(), propagators };
                self.propagate(context, walk);
            }
        }
    }

    /// Adds a quark propagator to the walk.
    fn propagate(&mut self, context: Context, mut walk: Walk) {
        let Some(flavour) = self.recursion.flavour(context.line, End::Ket, walk.passed) else { return };
        let particles = self.ahead(context, walk.passed);
        let propagator = Propagator { particles, mass: if flavour == Fermion::TOP { Mass::Top } else { Mass::Zero } };
        if !self.propagators.contains(&propagator) {
            self.propagators.push(propagator);
        }
        walk.propagators = walk.propagators.union(Set::of(self.propagators.iter().position(|&p| p == propagator)));
        walk.weight = self.recursion.graph.times(Constant::Whole(-1), walk.weight);
        if propagator.mass == Mass::Top {
            let weight = self.recursion.graph.times(Constant::TopMass, walk.weight);
            self.branch(context, &Walk { weight, ..walk.clone() }, flavour);
        }
        walk.factors.extend(self.recursion.momentum(particles, 1).map(Factor::Momentum));
        walk.chirality = walk.chirality.flipped();
        self.branch(context, &walk, flavour);
    }

    /// After a propagator, the gluon ends or a field attaches.
    fn branch(&mut self, context: Context, walk: &Walk, flavour: Fermion) {
        let left = context.others.without(walk.passed);
        // The self-energy of a massless external quark has no scale.
        let on_external_leg = walk.propagators.len() == 2 && (walk.passed == Set::EMPTY || left == Set::EMPTY);
        let bra = self.recursion.spinor(context.line, End::Bra, left, walk.chirality);
        if let (Some(bra), Some(weight), false) = (bra, walk.weight, on_external_leg) {
            let (configuration, factors) = (context.configuration, walk.factors.clone());
            let (ket, chirality) = (walk.ket, walk.ket_chirality);
            self.found.push((
                walk.propagators,
                ChiralTerm { topology: 0, configuration, weight, ket, bra, chirality, factors },
            ));
        }
        for (next, _) in left.splits().filter(|&(next, _)| next != Set::EMPTY) {
            let Some(potential) = self.recursion.potential(next, flavour, walk.chirality) else { continue };
            let mut walk =
                Walk { passed: walk.passed.union(next), chirality: walk.chirality.flipped(), ..walk.clone() };
            walk.factors.push(Factor::Potential(potential));
            self.propagate(context, walk);
        }
    }

    fn add_insertions(&mut self, context: Context, configuration: &mut Configuration) {
        let Context { line, others, sign, .. } = context;
        for (on_ket, on_bra) in others.splits().filter(|&(on_ket, _)| on_ket != Set::EMPTY) {
            let is_top = self.recursion.flavour(line, End::Ket, on_ket) == Some(Fermion::TOP);
            for chirality in Chirality::BOTH {
                let bra = self.recursion.spinor(line, End::Bra, on_bra, chirality);
                let vertex = self.recursion.amputated(line, End::Ket, on_ket, chirality);
                let vertex = self.recursion.graph.contract(bra, vertex);
                let (mut momentum, mut mass) = (None, None);
                if on_bra != Set::EMPTY {
                    let [same, opposite] = [chirality, chirality.flipped()]
                        .map(|chirality| self.recursion.spinor(line, End::Ket, on_ket, chirality));
                    let flow = self.recursion.momentum(self.ahead(context, on_ket), 1);
                    let graph = &mut self.recursion.graph;
                    let slashed = graph.slash(flow, same, End::Ket, chirality);
                    momentum = graph.contract(bra, slashed);
                    let overlap = graph.contract(bra, opposite.filter(|_| is_top));
                    mass = graph.times(Constant::TopMass, overlap);
                }
                let graph = &mut self.recursion.graph;
                for (factor, term) in [(-2, vertex), (-1, momentum), (2, mass)] {
                    configuration.rational =
                        graph.add_times(configuration.rational, Constant::Whole(sign * factor), term);
                }
                configuration.mass_insertion =
                    graph.add_times(configuration.mass_insertion, Constant::Whole(sign), mass);
            }
        }
    }
}
