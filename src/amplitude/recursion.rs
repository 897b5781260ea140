//! Off-shell recursion for the electroweak theory in the unitary gauge (Berends and Giele, Nucl. Phys. B 306, 759).
//!
//! The field that a set of fermion lines makes solves the equations of motion, with D = d - i g V, sourced by the
//! fields of its subsets. With four lines at most, no diagram has a Yukawa vertex or two Higgs bosons.

use std::collections::HashMap;

use super::graph::{Constant, Graph, Input, Value};
use super::legs::{BEAMS, Line, Pairing, Set, crossed_fermions};
use super::weyl::End;
use crate::model::{Chirality, Fermion, Process};

/// The vector fields of a set of lines.
#[derive(Clone, Copy, Default)]
struct Fields {
    photon: Value,
    /// The W or the Z field, as the charge of the set demands.
    massive: Value,
    /// The component in the algebra of SU(2): W+, W- or W3.
    isospin: Value,
}

/// [t_a, t_b] = structure(a, b) t_(a + b), for t_0 = T_3 and t_(+-1) = T_(+-)/sqrt(2).
fn structure(a: i32, b: i32) -> i32 {
    match (a, b) {
        (0, _) => b,
        (_, 0) => -a,
        _ => (a - b) / 2,
    }
}

pub(super) struct Recursion {
    pub(super) graph: Graph,
    fermions: Vec<Fermion>,
    /// All external particles, the gluon included.
    particles: Set,
    /// The recursion runs over sets of these.
    lines: Vec<Line>,
    fields: HashMap<Set, Fields>,
    spinors: HashMap<(Line, End, Set, Chirality), Value>,
}

impl Recursion {
    pub(super) fn new(process: &Process, gluons: usize) -> Self {
        let fermions = crossed_fermions(process);
        let particles = Set::of(0..fermions.len() + gluons);
        let (graph, lines, fields, spinors) = Default::default();
        Self { graph, fermions, particles, lines, fields, spinors }
    }

    /// The set of this one line.
    fn set_of(&mut self, line: Line) -> Set {
        if !self.lines.contains(&line) {
            self.lines.push(line);
        }
        Set::of(self.lines.iter().position(|&known| known == line))
    }

    /// The line that ends on the particle `bra`, and the set of the other lines.
    pub(super) fn root(&mut self, pairing: &Pairing, bra: usize) -> (Line, Set) {
        let (mut root, mut others) = (pairing.lines[0], Set::EMPTY);
        for &line in &pairing.lines {
            if line.bra == bra {
                root = line;
            } else {
                others = others.union(self.set_of(line));
            }
        }
        (root, others)
    }

    /// The Born amplitude of one helicity configuration, without colour factors.
    pub(super) fn amplitude(&mut self, pairings: &[Pairing]) -> Value {
        pairings.iter().fold(None, |sum, pairing| {
            let (root, others) = self.root(pairing, 0);
            let bra = self.amputated(root, End::Bra, others, root.chirality);
            let ket = self.spinor(root, End::Ket, Set::EMPTY, root.chirality);
            let term = self.graph.contract(bra, ket);
            self.graph.add_times(sum, Constant::Whole(pairing.sign), term)
        })
    }

    /// The same with a gluon on the line that ends on `bra`, without the gluon's coupling and polarisation vector.
    ///
    /// The gluon cuts the line into two ends that know nothing of it, so both of its helicities share all the work.
    pub(super) fn gluon_current(&mut self, pairings: &[Pairing], bra: usize) -> Value {
        let mut sum = None;
        for pairing in pairings {
            let (line, others) = self.root(pairing, bra);
            for (.., current) in self.line_currents(line, others) {
                sum = self.graph.add_times(sum, Constant::Whole(pairing.sign), current);
            }
        }
        sum
    }

    pub(super) fn particles(&self, set: Set) -> Set {
        Set::of(set.members().flat_map(|i| [self.lines[i].bra, self.lines[i].ket]))
    }

    /// The charge that a set carries away, in units of the positron's.
    fn charge(&self, set: Set) -> i32 {
        self.particles(set).members().map(|i| self.fermions[i].charge_in_thirds()).sum::<i32>() / 3
    }

    /// The flavour of the propagator that has `set` between itself and this end, if there is one of that charge.
    pub(super) fn flavour(&self, line: Line, end: End, set: Set) -> Option<Fermion> {
        let external = self.fermions[line.particle(end)];
        let charge = external.charge_in_thirds() + 3 * self.charge(set);
        [external, external.partner()].into_iter().find(|f| f.charge_in_thirds() == charge).map(Fermion::flavour)
    }

    /// These particles or all the others, whichever gives momentum and mass with less cancellation; and the sign.
    fn better_side(&self, particles: Set) -> (Set, i32) {
        let others = self.particles.without(particles);
        let cost = |side: Set| {
            let beams = side.members().filter(|&i| i < BEAMS).count();
            (beams > 0 && side.len() > beams, side.len(), side)
        };
        if cost(particles) <= cost(others) { (particles, 1) } else { (others, -1) }
    }

    /// The outgoing momentum of these particles, times `sign`.
    pub(super) fn momentum(&mut self, particles: Set, sign: i32) -> Value {
        let (side, side_sign) = self.better_side(particles);
        let sum = side.members().fold(None, |sum, i| {
            let momentum = self.graph.input(Input::Momentum(i));
            self.graph.add_times(sum, Constant::Whole(if i < BEAMS { -1 } else { 1 }), Some(momentum))
        });
        self.graph.times(Constant::Whole(sign * side_sign), sum)
    }

    /// 1/(k^2 - mass2). k^2 is summed from pairs of particles, which keeps its digits when it is small.
    fn pole(&mut self, particles: Set, mass2: Option<Constant>) -> Value {
        let (side, _) = self.better_side(particles);
        let mut invariant = None;
        for j in side.members() {
            let row = side.members().take_while(|&i| i < j).fold(None, |row, i| {
                let pair = self.graph.input(Input::Invariant(i, j));
                self.graph.add_times(row, Constant::Whole(if (i < BEAMS) == (j < BEAMS) { 1 } else { -1 }), Some(pair))
            });
            invariant = self.graph.add(invariant, row);
        }
        let mass2 = mass2.and_then(|mass2| self.graph.constant(mass2));
        let denominator = self.graph.subtract(invariant, mass2);
        self.graph.inverse(denominator)
    }

    /// An end of a line after it has radiated `set` in every way, with the last propagator, -(pslash + m)/(p^2 - m^2).
    pub(super) fn spinor(&mut self, line: Line, end: End, set: Set, chirality: Chirality) -> Value {
        if set == Set::EMPTY {
            let external = Input::Spinor(line.particle(end), end, chirality);
            return (chirality == line.chirality).then(|| self.graph.input(external));
        }
        if let Some(&known) = self.spinors.get(&(line, end, set, chirality)) {
            return known;
        }
        let is_top = self.flavour(line, end, set)? == Fermion::TOP;
        let particles = self.particles(set).union(Set::of([line.particle(end)]));
        let against_flow = self.momentum(particles, if end == End::Ket { 1 } else { -1 });
        let vertex = self.amputated(line, end, set, chirality);
        let mut numerator = self.graph.slash(against_flow, vertex, end, chirality.flipped());
        if is_top {
            let vertex = self.amputated(line, end, set, chirality.flipped());
            let mass_term = self.graph.times(Constant::TopMass, vertex);
            numerator = self.graph.subtract(numerator, mass_term);
        }
        let pole = self.pole(particles, is_top.then_some(Constant::TopMass2));
        let spinor = self.graph.scale(pole, numerator);
        self.spinors.insert((line, end, set, chirality), spinor);
        spinor
    }

    /// The same without the last propagator. `chirality` is that of the last vertex.
    pub(super) fn amputated(&mut self, line: Line, end: End, set: Set, chirality: Chirality) -> Value {
        let mut sum = None;
        for (earlier, last) in set.splits().filter(|&(_, last)| last != Set::EMPTY) {
            let Some(flavour) = self.flavour(line, end, earlier) else { continue };
            let spinor = self.spinor(line, end, earlier, chirality);
            let potential = self.potential(last, flavour, chirality);
            let term = self.graph.slash(potential, spinor, end, chirality);
            sum = self.graph.add(sum, term);
        }
        sum
    }

    /// The vector fields of `set`, each times its coupling to this fermion.
    pub(super) fn potential(&mut self, set: Set, flavour: Fermion, chirality: Chirality) -> Value {
        let Fields { photon, massive, .. } = self.fields(set);
        if self.charge(set) != 0 {
            return self.graph.times(Constant::WCoupling, massive.filter(|_| chirality == Chirality::Left));
        }
        let photon = self.graph.times(Constant::PhotonCoupling(flavour), photon);
        self.graph.add_times(photon, Constant::ZCoupling(flavour, chirality), massive)
    }

    /// The currents of a line that radiates `set`, one for each way to share it between the two ends, with the ket's
    /// flavour and chirality.
    fn line_currents(&mut self, line: Line, set: Set) -> Vec<(Fermion, Chirality, Value)> {
        let mut currents = Vec::new();
        for (on_bra, on_ket) in set.splits() {
            let Some(flavour) = self.flavour(line, End::Ket, on_ket) else { continue };
            for chirality in Chirality::BOTH {
                let bra = self.spinor(line, End::Bra, on_bra, chirality);
                let ket = self.spinor(line, End::Ket, on_ket, chirality);
                currents.push((flavour, chirality, self.graph.current(bra, ket, chirality)));
            }
        }
        currents
    }

    /// The currents of the lines in `set`, each of which radiates the others, summed by flavour and chirality.
    fn fermion_currents(&mut self, set: Set) -> Vec<(Fermion, Chirality, Value)> {
        let mut currents: Vec<(Fermion, Chirality, Value)> = Vec::new();
        for i in set.members() {
            for (flavour, chirality, current) in self.line_currents(self.lines[i], set.without(Set::of([i]))) {
                match currents.iter_mut().find(|known| (known.0, known.1) == (flavour, chirality)) {
                    Some((.., sum)) => *sum = self.graph.add(*sum, current),
                    None => currents.push((flavour, chirality, current)),
                }
            }
        }
        currents
    }

    fn fields(&mut self, set: Set) -> Fields {
        if let Some(&known) = self.fields.get(&set) {
            return known;
        }
        let (triple, quartic) = (self.triple_vertex(set), self.quartic_vertex(set));
        let quartic = self.graph.times(Constant::Weak, quartic);
        let gauge = self.graph.subtract(triple, quartic);
        let gauge = self.graph.times(Constant::Weak, gauge);
        let mut massive = self.higgs_vertex(set);

        let fields = if self.charge(set) == 0 {
            let mut photon = self.graph.times(Constant::SinW, gauge);
            massive = self.graph.add_times(massive, Constant::CosW, gauge);
            for (flavour, chirality, current) in self.fermion_currents(set) {
                photon = self.graph.add_times(photon, Constant::PhotonCoupling(flavour), current);
                massive = self.graph.add_times(massive, Constant::ZCoupling(flavour, chirality), current);
            }
            let pole = self.pole(self.particles(set), None);
            let photon = self.graph.scale(pole, photon);
            let massive = self.propagate(set, massive, Constant::ZMass2);
            let isospin = self.graph.times(Constant::SinW, photon);
            Fields { photon, massive, isospin: self.graph.add_times(isospin, Constant::CosW, massive) }
        } else {
            let left_handed = self.fermion_currents(set).into_iter().filter(|current| current.1 == Chirality::Left);
            let current = left_handed.fold(None, |sum, (.., current)| self.graph.add(sum, current));
            massive = self.graph.add(massive, gauge);
            massive = self.graph.add_times(massive, Constant::WCoupling, current);
            let massive = self.propagate(set, massive, Constant::WMass2);
            Fields { photon: None, massive, isospin: massive }
        };
        self.fields.insert(set, fields);
        fields
    }

    /// (J - k (k.J)/M^2)/(k^2 - M^2). The second term drops out next to a lone line, whose current is conserved.
    fn propagate(&mut self, set: Set, mut source: Value, mass2: Constant) -> Value {
        let particles = self.particles(set);
        if set.len() > 1 && set.len() + 1 < self.fermions.len() / 2 {
            let k = self.momentum(particles, 1);
            let mass2 = self.graph.constant(mass2);
            let inverse_mass2 = self.graph.inverse(mass2);
            let divergence = self.graph.dot(k, source);
            let share = self.graph.scale(inverse_mass2, divergence);
            let longitudinal = self.graph.scale(share, k);
            source = self.graph.subtract(source, longitudinal);
        }
        let pole = self.pole(particles, Some(mass2));
        self.graph.scale(pole, source)
    }

    /// The sum of [t_a, t_b] ((k + k_b).a b - (k + k_a).b a + a.b (k_a - k_b)), with k = k_a + k_b outgoing.
    fn triple_vertex(&mut self, set: Set) -> Value {
        let k = self.momentum(self.particles(set), 1);
        let mut sum = None;
        for (first, second) in set.proper_splits().filter(|(first, second)| first < second) {
            let sign = structure(-self.charge(first), -self.charge(second));
            let (a, b) = (self.fields(first).isospin, self.fields(second).isospin);
            let (k_a, k_b) = (self.momentum(self.particles(first), 1), self.momentum(self.particles(second), 1));
            let graph = &mut self.graph;
            let (with_a, with_b, difference) = (graph.add(k, k_b), graph.add(k, k_a), graph.subtract(k_a, k_b));
            for (x, y, vector, sign) in [(with_a, a, b, sign), (with_b, b, a, -sign), (a, b, difference, sign)] {
                let product = graph.dot(x, y);
                let term = graph.scale(product, vector);
                sum = graph.add_times(sum, Constant::Whole(sign), term);
            }
        }
        sum
    }

    /// The sum of [t_a, [t_b, t_c]] a.b c over all orders of three fields.
    fn quartic_vertex(&mut self, set: Set) -> Value {
        let mut sum = None;
        for (pair, third) in set.proper_splits() {
            let mut factor = None;
            for (first, second) in pair.proper_splits() {
                let [a, b, c] = [first, second, third].map(|set| -self.charge(set));
                let (first, second) = (self.fields(first).isospin, self.fields(second).isospin);
                let product = self.graph.dot(first, second);
                factor = self.graph.add_times(factor, Constant::Whole(structure(a, b + c) * structure(b, c)), product);
            }
            let third = self.fields(third).isospin;
            let term = self.graph.scale(factor, third);
            sum = self.graph.add(sum, term);
        }
        sum
    }

    /// The coupling of the Higgs boson to the massive field of `set`: g M_W for the W, g M_Z^2/M_W for the Z.
    fn higgs_coupling(&mut self, set: Set) -> Value {
        let w_mass = self.graph.constant(Constant::WMass);
        let inverse = self.graph.inverse(w_mass);
        let mass2 = if self.charge(set) == 0 { Constant::ZMass2 } else { Constant::WMass2 };
        let mass = self.graph.times(mass2, inverse);
        self.graph.times(Constant::Weak, mass)
    }

    /// The source of the massive field of `set` from H V, where H = -(coupling V.V)/(k^2 - M_H^2).
    fn higgs_vertex(&mut self, set: Set) -> Value {
        let mut sum = None;
        for (scalar, vector) in set.proper_splits() {
            if self.charge(scalar) != 0 {
                continue;
            }
            let mut source = None;
            for (first, second) in scalar.proper_splits().filter(|(first, second)| first < second) {
                let (a, b, coupling) =
                    (self.fields(first).massive, self.fields(second).massive, self.higgs_coupling(first));
                let product = self.graph.dot(a, b);
                let term = self.graph.scale(coupling, product);
                source = self.graph.subtract(source, term);
            }
            let pole = self.pole(self.particles(scalar), Some(Constant::HiggsMass2));
            let higgs = self.graph.scale(pole, source);
            let (field, coupling) = (self.fields(vector).massive, self.higgs_coupling(vector));
            let factor = self.graph.scale(coupling, higgs);
            let term = self.graph.scale(factor, field);
            sum = self.graph.add(sum, term);
        }
        sum
    }
}
