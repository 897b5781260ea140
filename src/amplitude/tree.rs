//! Squared tree amplitudes of one flavour channel, averaged over the beams' helicities with their weights, and summed over all else.
//!
//! Making one plans the recursion, which takes about a millisecond. Clone it for each thread. It picks the vector
//! instructions itself. The momenta must be massless and add up to the beams, of which the positron goes along +z.

use super::graph::{Id, Input};
use super::initial::{InitialState, Momenta};
use super::legs::{BEAMS, Pairing, Set, helicity_configurations};
use super::program::Program;
use super::recursion::Recursion;
use crate::kinematics::FourVector;
use crate::model::{COLOURS, Chirality, Couplings, Parameters, Process, c_f};
use crate::numeric::Component;

/// The average over the beams' helicities, times the sum over the colours of the Born.
pub(super) fn helicity_and_colour_factor(process: &Process) -> f64 {
    process.quark_lines().iter().fold(0.25, |factor, _| factor * COLOURS)
}

/// An output of the recursion, and the external fermions that are right-handed in it.
#[derive(Clone, Copy)]
struct HelicityAmplitude {
    id: Id,
    right_handed: Set,
    /// Of the beams' helicities.
    weight: f64,
}

impl HelicityAmplitude {
    fn new(id: Id, pairings: &[Pairing], initial: InitialState) -> Self {
        let lines = pairings[0].lines.iter().filter(|line| line.chirality == Chirality::Right);
        Self {
            id,
            right_handed: Set::of(lines.flat_map(|line| [line.bra, line.ket])),
            weight: initial.weight(pairings),
        }
    }
}

#[inline(always)]
fn sum_of_squares<T: Component>(program: &Program<T>, amplitudes: &[HelicityAmplitude]) -> T {
    let mut sum = T::ZERO;
    for amplitude in amplitudes {
        sum = sum + program.output::<1>(amplitude.id)[0].norm_sqr() * amplitude.weight;
    }
    sum
}

/// The share of the sum of squares in which this outgoing fermion's line is right-handed.
fn right_handed_share(program: &Program<f64>, amplitudes: &[HelicityAmplitude], fermion: usize) -> f64 {
    let right_handed = amplitudes.iter().filter(|amplitude| amplitude.right_handed.contains(BEAMS + fermion));
    sum_of_squares(program, &right_handed.copied().collect::<Vec<_>>()) / sum_of_squares(program, amplitudes)
}

#[derive(Clone)]
pub(crate) struct Born<T> {
    program: Program<T>,
    amplitudes: Vec<HelicityAmplitude>,
    factor: f64,
    beams: Momenta<T>,
}

impl<T: Component> Born<T> {
    pub(crate) fn new(process: &Process, parameters: &Parameters, initial: impl Into<InitialState>) -> Self {
        let initial = initial.into();
        let mut recursion = Recursion::new(process, 0);
        let configurations = helicity_configurations(process);
        let amplitude =
            |pairings: &Vec<_>| Some(HelicityAmplitude::new(recursion.amplitude(pairings)?, pairings, initial));
        let amplitudes: Vec<_> = configurations.iter().filter_map(amplitude).collect();
        Self {
            program: Program::new(&recursion.graph, amplitudes.iter().map(|one| one.id), &Couplings::new(parameters)),
            amplitudes,
            factor: helicity_and_colour_factor(process),
            beams: initial.momenta(),
        }
    }

    /// Replaces the momenta of positron and electron, for another energy or frame.
    pub(crate) fn set_beams(&mut self, beams: [FourVector<T>; BEAMS]) {
        self.beams = Momenta(Some(beams));
    }

    /// The real additions and multiplications for one point.
    pub(crate) fn arithmetic(&self) -> usize {
        self.program.arithmetic()
    }

    /// |M|^2, from the outgoing momenta in the order of the process.
    #[inline(always)]
    pub(crate) fn square(&mut self, outgoing: &[FourVector<T>]) -> T {
        self.program.run(&self.beams.at(outgoing), outgoing);
        sum_of_squares(&self.program, &self.amplitudes) * self.factor
    }
}

impl Born<f64> {
    /// Re(M M'^*) with another process of the same spins, averaged over the beams and summed, without colour factors.
    pub(crate) fn interference(&mut self, other: &mut Self, outgoing: &[FourVector<f64>]) -> f64 {
        self.square(outgoing);
        other.square(outgoing);
        let product = |own: &HelicityAmplitude| {
            let same = other.amplitudes.iter().find(|amplitude| amplitude.right_handed == own.right_handed)?;
            Some((self.program.output::<1>(own.id)[0] * other.program.output::<1>(same.id)[0].conj()).re * own.weight)
        };
        self.amplitudes.iter().filter_map(product).sum::<f64>() / 4.0
    }

    /// The probability that the line of this outgoing fermion is right-handed.
    pub(crate) fn right_handed_share(&mut self, outgoing: &[FourVector<f64>], fermion: usize) -> f64 {
        self.program.run(&self.beams.at(outgoing), outgoing);
        right_handed_share(&self.program, &self.amplitudes, fermion)
    }
}

/// The process with one more gluon. Each quark line is a colour singlet, so gluons from two lines do not interfere.
#[derive(Clone)]
pub(crate) struct RealEmission<T> {
    program: Program<T>,
    amplitudes_by_line: Vec<Vec<HelicityAmplitude>>,
    squares: Vec<T>,
    factor: T,
    beams: Momenta<T>,
}

impl<T: Component> RealEmission<T> {
    pub(crate) fn new(process: &Process, parameters: &Parameters, initial: impl Into<InitialState>) -> Self {
        let gluon = BEAMS + process.outgoing().len();
        let polarisations = Chirality::BOTH.map(|helicity| Input::Polarisation(gluon, helicity));
        Self::with_polarisations(process, parameters, initial.into(), &polarisations)
    }

    pub(super) fn with_polarisations(
        process: &Process,
        parameters: &Parameters,
        initial: InitialState,
        vectors: &[Input],
    ) -> Self {
        let mut recursion = Recursion::new(process, 1);
        let configurations = helicity_configurations(process);
        let mut amplitudes_by_line = Vec::new();
        for line in process.quark_lines() {
            let mut amplitudes = Vec::new();
            for pairings in &configurations {
                let current = recursion.gluon_current(pairings, BEAMS + line.quark);
                for &vector in vectors {
                    let polarisation = recursion.graph.input(vector);
                    let id = recursion.graph.dot(Some(polarisation), current);
                    amplitudes.extend(id.map(|id| HelicityAmplitude::new(id, pairings, initial)));
                }
            }
            amplitudes_by_line.push(amplitudes);
        }
        let outputs = amplitudes_by_line.iter().flatten().map(|one| one.id);
        Self {
            program: Program::new(&recursion.graph, outputs, &Couplings::new(parameters)),
            squares: vec![T::ZERO; amplitudes_by_line.len()],
            amplitudes_by_line,
            factor: T::PI * c_f::<T>() * (4.0 * helicity_and_colour_factor(process)),
            beams: initial.momenta(),
        }
    }

    /// Replaces the momenta of positron and electron, for another energy or frame.
    pub(crate) fn set_beams(&mut self, beams: [FourVector<T>; BEAMS]) {
        self.beams = Momenta(Some(beams));
    }

    /// The real additions and multiplications for one point.
    pub(crate) fn arithmetic(&self) -> usize {
        self.program.arithmetic()
    }

    /// |M|^2/alpha_s with the gluon on each of [`Process::quark_lines`]. Each is gauge invariant; their sum is the real
    /// matrix element. The outgoing momenta are in the order of the process, with the gluon last.
    #[inline(always)]
    pub(crate) fn squares(&mut self, outgoing: &[FourVector<T>]) -> &[T] {
        self.program.run(&self.beams.at(outgoing), outgoing);
        for (square, amplitudes) in self.squares.iter_mut().zip(&self.amplitudes_by_line) {
            *square = sum_of_squares(&self.program, amplitudes) * self.factor;
        }
        &self.squares
    }
}

impl RealEmission<f64> {
    /// As [`Born::right_handed_share`].
    pub(crate) fn right_handed_share(&mut self, outgoing: &[FourVector<f64>], fermion: usize) -> f64 {
        self.program.run(&self.beams.at(outgoing), outgoing);
        right_handed_share(&self.program, &self.amplitudes_by_line.concat(), fermion)
    }
}
