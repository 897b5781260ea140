//! Squared tree amplitudes of one flavour channel, averaged over the beams' helicities and summed over all else.
//!
//! Making one plans the recursion, which takes about a millisecond. Clone it for each thread. It picks the vector
//! instructions itself. The momenta must be massless and add up to the beams, of which the positron goes along +z.

use super::graph::{Id, Input};
use super::legs::{BEAMS, Pairing, Set, helicity_configurations};
use super::program::Program;
use super::recursion::Recursion;
use crate::kinematics::FourVector;
use crate::model::{COLOURS, Chirality, Couplings, Parameters, Process, c_f};
use crate::numeric::Component;

/// Positron and electron in their centre-of-mass frame.
pub(super) fn beams<T: Component>(sqrt_s: f64) -> [FourVector<T>; BEAMS] {
    [1.0, -1.0].map(|z| FourVector::new(1.0, 0.0, 0.0, z).map(|component| T::from_f64(0.5 * sqrt_s * component)))
}

/// The average over the beams' helicities, times the sum over the colours of the Born.
pub(super) fn helicity_and_colour_factor(process: &Process) -> f64 {
    process.quark_lines().iter().fold(0.25, |factor, _| factor * COLOURS)
}

/// An output of the recursion, and the external fermions that are right-handed in it.
#[derive(Clone, Copy)]
struct HelicityAmplitude {
    id: Id,
    right_handed: Set,
}

impl HelicityAmplitude {
    fn new(id: Id, pairings: &[Pairing]) -> Self {
        let lines = pairings[0].lines.iter().filter(|line| line.chirality == Chirality::Right);
        Self { id, right_handed: Set::of(lines.flat_map(|line| [line.bra, line.ket])) }
    }
}

#[inline(always)]
fn sum_of_squares<T: Component>(program: &Program<T>, amplitudes: &[HelicityAmplitude]) -> T {
    let mut sum = T::ZERO;
    for amplitude in amplitudes {
        sum = sum + program.output::<1>(amplitude.id)[0].norm_sqr();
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
    beams: [FourVector<T>; BEAMS],
}

impl<T: Component> Born<T> {
    pub(crate) fn new(process: &Process, parameters: &Parameters, sqrt_s: f64) -> Self {
        let mut recursion = Recursion::new(process, 0);
        let configurations = helicity_configurations(process);
        let amplitude = |pairings: &Vec<_>| Some(HelicityAmplitude::new(recursion.amplitude(pairings)?, pairings));
        let amplitudes: Vec<_> = configurations.iter().filter_map(amplitude).collect();
        Self {
            program: Program::new(&recursion.graph, amplitudes.iter().map(|one| one.id), &Couplings::new(parameters)),
            amplitudes,
            factor: helicity_and_colour_factor(process),
            beams: beams(sqrt_s),
        }
    }

    /// Replaces the momenta of positron and electron, for another energy or frame.
    pub(crate) fn set_beams(&mut self, beams: [FourVector<T>; BEAMS]) {
        self.beams = beams;
    }

    /// The real additions and multiplications for one point.
    pub(crate) fn arithmetic(&self) -> usize {
        self.program.arithmetic()
    }

    /// |M|^2, from the outgoing momenta in the order of the process.
    #[inline(always)]
    pub(crate) fn square(&mut self, outgoing: &[FourVector<T>]) -> T {
        self.program.run(&self.beams, outgoing);
        sum_of_squares(&self.program, &self.amplitudes) * self.factor
    }
}

impl Born<f64> {
    /// The probability that the line of this outgoing fermion is right-handed.
    pub(crate) fn right_handed_share(&mut self, outgoing: &[FourVector<f64>], fermion: usize) -> f64 {
        self.program.run(&self.beams, outgoing);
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
    beams: [FourVector<T>; BEAMS],
}

impl<T: Component> RealEmission<T> {
    pub(crate) fn new(process: &Process, parameters: &Parameters, sqrt_s: f64) -> Self {
        let gluon = BEAMS + process.outgoing().len();
        let polarisations = Chirality::BOTH.map(|helicity| Input::Polarisation(gluon, helicity));
        Self::with_polarisations(process, parameters, sqrt_s, &polarisations)
    }

    pub(super) fn with_polarisations(
        process: &Process,
        parameters: &Parameters,
        sqrt_s: f64,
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
                    amplitudes.extend(id.map(|id| HelicityAmplitude::new(id, pairings)));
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
            beams: beams(sqrt_s),
        }
    }

    /// Replaces the momenta of positron and electron, for another energy or frame.
    pub(crate) fn set_beams(&mut self, beams: [FourVector<T>; BEAMS]) {
        self.beams = beams;
    }

    /// The real additions and multiplications for one point.
    pub(crate) fn arithmetic(&self) -> usize {
        self.program.arithmetic()
    }

    /// |M|^2/alpha_s with the gluon on each of [`Process::quark_lines`]. Each is gauge invariant; their sum is the real
    /// matrix element. The outgoing momenta are in the order of the process, with the gluon last.
    #[inline(always)]
    pub(crate) fn squares(&mut self, outgoing: &[FourVector<T>]) -> &[T] {
        self.program.run(&self.beams, outgoing);
        for (square, amplitudes) in self.squares.iter_mut().zip(&self.amplitudes_by_line) {
            *square = sum_of_squares(&self.program, amplitudes) * self.factor;
        }
        &self.squares
    }
}

impl RealEmission<f64> {
    /// As [`Born::right_handed_share`].
    pub(crate) fn right_handed_share(&mut self, outgoing: &[FourVector<f64>], fermion: usize) -> f64 {
        self.program.run(&self.beams, outgoing);
        right_handed_share(&self.program, &self.amplitudes_by_line.concat(), fermion)
    }
}
