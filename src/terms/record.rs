//! From momenta to an event record: flavours, colour flow, resonance history and tau helicities (sections 2.2.1 and 2.3.4).
//!
//! Every W is listed, since the counterterms assume it. Tops are listed as the history says.

use rand::Rng;

use super::bottom_mass::give_bottoms_mass;
use super::collision::{born_amplitude, real_amplitude};
use super::flavours::Flavours;
use super::unresolved::Merger;
use super::{Emitted, Setup};
use crate::amplitude::{Born, RealEmission};
use crate::card::{Card, Unresolved};
use crate::event::{Particle, status};
use crate::kinematics::{FourVector, Leg, Origin};
use crate::matching::Scheme;
use crate::matching::choice::choose;
use crate::matching::history::{BornHistory, HardHistory, Histories, Side, SideMasses};
use crate::model::{Fermion, QuarkLine, Top};
use crate::numeric::random::Stream;
use crate::sampling::Collision;

const GLUON: i32 = 21;
const TOP: i32 = 6;
const W_PLUS: i32 = 24;
/// The accord's custom, which keeps colour lines apart from the places of particles.
const FIRST_COLOUR: i32 = 501;

#[derive(Clone)]
pub(crate) struct Recorder<'a> {
    card: &'a Card,
    scheme: &'a Scheme,
    setup: Setup,
    flavours: Flavours,
    lines: Vec<QuarkLine>,
    tops: Vec<Top>,
    hard_histories: Vec<HardHistory>,
    /// Only with quarks.
    real: Option<RealEmission<f64>>,
    /// Only with a pair of taus.
    born: Option<Born<f64>>,
    merger: Option<Merger<'a>>,
}

/// A particle, and the place of the resonance that decays to it.
pub(super) type Node = (Particle, Option<usize>);

#[expect(clippy::trivially_copy_pass_by_ref, reason = "it is handed to iterators over references")]
fn is_tau(fermion: &Fermion) -> bool {
    fermion.flavour() == Fermion::TAU
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(card: &'a Card, scheme: &'a Scheme) -> Self {
        let process = &card.process;
        let (lines, tops) = (process.quark_lines(), process.tops());
        let is_hadronic = |side: usize| tops.get(side).is_some_and(|top| process.outgoing()[top.w.fermion].is_quark());
        let hard_histories = HardHistory::all(card.matching.model, [0, 1].map(is_hadronic));
        let real = (!lines.is_empty()).then(|| real_amplitude(card));
        let born =
            (process.outgoing().iter().filter(|fermion| is_tau(fermion)).count() == 2).then(|| born_amplitude(card));
        let merger = (card.matching.unresolved == Unresolved::Merge).then(|| Merger::new(card, scheme));
        Self {
            card,
            scheme,
            setup: Setup::new(card),
            flavours: Flavours::new(process),
            lines,
            tops,
            hard_histories,
            real,
            born,
            merger,
        }
    }

    /// For a test that must know the flavours of `j j`.
    pub(crate) fn with_first_flavours(mut self) -> Self {
        self.flavours.keep_first();
        self
    }

    /// The particles of a Born event whose history has been chosen.
    pub(crate) fn with_history(
        &mut self,
        born: &[FourVector<f64>],
        history: BornHistory,
        collision: &Collision,
        rng: &mut Stream,
    ) -> Vec<Particle> {
        self.record(born, history.sides(), None, collision, rng)
    }

    /// The particles of a Born event, or of a real one, whose last momentum is the gluon's.
    pub(crate) fn particles(
        &mut self,
        momenta: &[FourVector<f64>],
        collision: &Collision,
        rng: &mut Stream,
    ) -> Vec<Particle> {
        if momenta.len() == self.card.process.outgoing().len() {
            let history = BornHistory::ALL[choose(&mut self.scheme.history_weights(momenta), rng)];
            return self.with_history(momenta, history, collision, rng);
        }
        if let Some((born, history)) = self.merger.as_mut().and_then(|merger| merger.merge(momenta, rng)) {
            return self.with_history(&born, history, collision, rng);
        }
        let sides = self.hard_history(momenta, rng);
        let line = self.radiating_line(momenta, sides, rng);
        self.record(momenta, sides, Some(line), collision, rng)
    }

    /// The particles of an event of the positive scheme. The gluon belongs to the system of the end that has emitted it.
    pub(crate) fn emitted(&mut self, event: &Emitted, collision: &Collision, rng: &mut Stream) -> Vec<Particle> {
        let (mut sides, region) =
            (BornHistory::ALL[event.history].sides(), event.end.map(|end| &self.scheme.regions()[end]));
        for (side, top) in sides.iter_mut().zip(&self.tops) {
            if region.is_some_and(|region| {
                region.origin == Origin::TopDecay && region.legs.radiator == Leg::Parton(top.bottom)
            }) {
                *side = Side::GluonFromB;
            }
        }
        let mut particles =
            self.record(&event.momenta, sides, region.map(|region| self.lines[region.line]), collision, rng);
        // Pythia applies the event's scale only to production. Leptons get none, so their photons have no limit. No scale
        // may be above the event's, since Pythia's reader would raise that to it.
        for particle in particles.iter_mut().filter(|one| one.status == status::OUTGOING && one.colours != [0; 2]) {
            particle.scale = Some(event.scale);
        }
        particles
    }

    fn record(
        &mut self,
        momenta: &[FourVector<f64>],
        sides: [Side; 2],
        radiating: Option<QuarkLine>,
        collision: &Collision,
        rng: &mut Stream,
    ) -> Vec<Particle> {
        let mut nodes = self.outgoing(momenta, radiating, rng);
        self.set_tau_helicities(&mut nodes, momenta, rng);
        self.add_resonances(&mut nodes, sides, radiating);
        if let Some(mass) = self.card.bottom_mass() {
            give_bottoms_mass(&mut nodes, mass);
        }
        self.in_order(&nodes, collision)
    }

    /// Draws the chirality of the taus' line from the amplitudes, so that Pythia can decay them with their polarisation.
    fn set_tau_helicities(&mut self, nodes: &mut [Node], momenta: &[FourVector<f64>], rng: &mut Stream) {
        let outgoing = self.card.process.outgoing();
        // From a W they are always left-handed.
        for (particle, _) in nodes.iter_mut().filter(|(particle, _)| particle.pdg.abs() == Fermion::TAU.pdg()) {
            particle.spin = -f64::from(particle.pdg.signum());
        }
        let (Some(tau), Some(born)) = (outgoing.iter().position(is_tau), &mut self.born) else { return };
        let right_handed = match &mut self.real {
            Some(real) if momenta.len() > outgoing.len() => real.right_handed_share(momenta, tau),
            _ => born.right_handed_share(momenta, tau),
        };
        let helicity = if rng.random::<f64>() < right_handed { 1.0 } else { -1.0 };
        for ((particle, _), fermion) in nodes.iter_mut().zip(outgoing).filter(|(_, fermion)| is_tau(fermion)) {
            particle.spin = if fermion.is_anti() { -helicity } else { helicity };
        }
    }

    /// Eq. (2.141).
    fn hard_history(&self, real: &[FourVector<f64>], rng: &mut Stream) -> [Side; 2] {
        let [top, antitop] = self.tops[..] else { return [Side::Absent; 2] };
        let Card { process, parameters, matching, .. } = self.card;
        let without_and_with = |p: FourVector<f64>| [p.mass2(), (p + real[real.len() - 1]).mass2()];
        let masses = [top, antitop].map(|Top { bottom, w }| {
            let (is_hadronic, w) = (process.outgoing()[w.fermion].is_quark(), real[w.fermion] + real[w.antifermion]);
            SideMasses { top: without_and_with(w + real[bottom]), w: is_hadronic.then(|| without_and_with(w)) }
        });
        let histories =
            Histories { top: parameters.top, w: parameters.w(), c_a: matching.c_a, beta_h: matching.beta_h };
        self.hard_histories[choose(&mut histories.hard_weights(&self.hard_histories, &masses), rng)].0
    }

    /// One of the lines that the history allows, in proportion to its squared amplitude: Eq. (2.16).
    fn radiating_line(&mut self, real: &[FourVector<f64>], sides: [Side; 2], rng: &mut Stream) -> QuarkLine {
        let is_in_top = sides.iter().any(|side| matches!(side, Side::GluonFromB | Side::GluonFromW));
        let allows = |line: &QuarkLine| match self.tops.iter().position(|top| top.w.fermion == line.quark) {
            Some(side) => sides[side] == Side::GluonFromW || (sides[side] == Side::Absent && !is_in_top),
            None => !sides.contains(&Side::GluonFromW),
        };
        let mut allowed: Vec<_> = (0..self.lines.len()).filter(|&index| allows(&self.lines[index])).collect();
        let passes =
            |&index: &usize| self.setup.line_passes_technical_cut(real, self.lines[index], real[real.len() - 1]);
        // Only counterterms make an event whose lines all fail the cut.
        if allowed.iter().any(passes) {
            allowed.retain(passes);
        }
        let chosen = match &mut self.real {
            Some(amplitude) if allowed.len() > 1 => {
                let squares = amplitude.squares(real);
                choose(&mut allowed.iter().map(|&index| squares[index]).collect::<Vec<_>>(), rng)
            }
            _ => 0,
        };
        self.lines[allowed[chosen]]
    }

    fn outgoing(&self, momenta: &[FourVector<f64>], radiating: Option<QuarkLine>, rng: &mut Stream) -> Vec<Node> {
        let codes = self.flavours.draw(rng).iter().copied().chain([GLUON]);
        let mut nodes: Vec<_> =
            codes.zip(momenta).map(|(pdg, &p)| (Particle::new(pdg, status::OUTGOING, p), None)).collect();
        let mut colour = FIRST_COLOUR;
        for &line in &self.lines {
            nodes[line.quark].0.colours[0] = colour;
            if radiating == Some(line) {
                nodes[momenta.len() - 1].0.colours = [colour + 1, colour];
                colour += 1;
            }
            nodes[line.antiquark].0.colours[1] = colour;
            colour += 1;
        }
        nodes
    }

    fn add_resonances(&self, nodes: &mut Vec<Node>, sides: [Side; 2], radiating: Option<QuarkLine>) {
        let gluon = self.card.process.outgoing().len();
        for (index, w) in self.card.process.w_pairs().into_iter().enumerate() {
            let has_gluon = radiating.is_some_and(|line| line.quark == w.fermion);
            let daughters = [w.fermion, w.antifermion, gluon];
            add_mother(nodes, w.charge * W_PLUS, &daughters[..2 + usize::from(has_gluon)]);
            if sides[index] != Side::Absent {
                let daughters = [nodes.len() - 1, self.tops[index].bottom, gluon];
                add_mother(nodes, w.charge * TOP, &daughters[..2 + usize::from(sides[index] == Side::GluonFromB)]);
            }
        }
    }

    /// The beams and their photons, then generation after generation, so that sisters stand together and after their mother.
    fn in_order(&self, nodes: &[Node], collision: &Collision) -> Vec<Particle> {
        let beams = self.card.beams();
        let mut particles = beams.initial_particles(collision);
        let mut decays = std::collections::VecDeque::from([(None, [1, 2])]);
        while let Some((decaying, mothers)) = decays.pop_front() {
            for wanted in [status::RESONANCE, status::OUTGOING] {
                for (index, &(particle, mother)) in nodes.iter().enumerate() {
                    if mother == decaying && particle.status == wanted {
                        let momentum = beams.to_laboratory(particle.momentum);
                        particles.push(Particle { mothers, momentum, ..particle });
                        if wanted == status::RESONANCE {
                            decays.push_back((Some(index), [particles.len(); 2]));
                        }
                    }
                }
            }
        }
        particles
    }
}

/// Appends the resonance that has the momentum of these daughters, and the colour lines that they leave open.
fn add_mother(nodes: &mut Vec<Node>, pdg: i32, daughters: &[usize]) {
    let momentum = daughters.iter().fold(FourVector::ZERO, |sum, &daughter| sum + nodes[daughter].0.momentum);
    let lines = |column: usize| daughters.iter().map(|&daughter| nodes[daughter].0.colours[column]).collect::<Vec<_>>();
    let open = |column: usize| lines(column).into_iter().find(|line| *line != 0 && !lines(1 - column).contains(line));
    let (colours, mass) = ([0, 1].map(|column| open(column).unwrap_or(0)), momentum.mass2().max(0.0).sqrt());
    let place = nodes.len();
    for &daughter in daughters {
        nodes[daughter].1 = Some(place);
    }
    nodes.push((Particle { colours, mass, ..Particle::new(pdg, status::RESONANCE, momentum) }, None));
}
