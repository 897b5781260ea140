//! The amplitudes on points that follow the Born, resonances included.

use std::array::from_fn;
use std::error::Error;
use std::hint::black_box;

use crate::amplitude::{Born, RealEmission, Stability, Virtual};
use crate::kinematics::{EventDipole, FourVector, Leg};
use crate::model::{Parameters, Process};
use crate::numeric::lanes::vectorized;
use crate::numeric::random::stream;
use crate::numeric::{Component, LANES, Lanes, Real};
use crate::sampling::{Plain, Sampler, WarmUp};

/// The number of points in one call of a tree kernel.
pub const POINTS_PER_CALL: usize = LANES;
/// The default card's technical cut on m(b bbar), and its scale, in GeV.
const MIN_MBB: f64 = 1.0;
const MU: f64 = 173.0;

/// Independent chains of each kind of operation: enough to hide its latency, and few enough for the registers of AVX-512.
const CHAINS: usize = 6;
const ROUNDS: usize = 1000;
/// The additions and multiplications in one call of [`peak_arithmetic`].
pub const PEAK_OPERATIONS: usize = 2 * CHAINS * ROUNDS * LANES;

/// As many additions as multiplications, unfused like those of the kernels, with nothing to wait for.
#[must_use]
pub fn peak_arithmetic() -> f64 {
    vectorized(
        #[inline(always)]
        || {
            let (mut chains, one) = black_box(([(Lanes::ONE, Lanes::ONE); CHAINS], Lanes::ONE));
            for _ in 0..ROUNDS {
                for (sum, product) in &mut chains {
                    (*sum, *product) = (*sum + one, *product * one);
                }
            }
            black_box(chains)[0].0.sum()
        },
    )
}

/// A process with a sampler that is adapted to its Born.
pub struct Workload {
    process: Process,
    sqrt_s: f64,
    sampler: Sampler,
    seed: u64,
}

/// The virtual correction at a point, over alpha_s times the Born.
#[derive(Clone, Copy, Debug)]
pub struct LoopPoint {
    /// The finite part.
    pub finite: f64,
    /// The estimate of its rounding error.
    pub error: f64,
    /// Whether `f64` was not enough.
    pub redone: bool,
    /// Whether double-double was not enough either.
    pub unstable: bool,
}

fn passes_cut<T: Component>(process: &Process, p: &[FourVector<T>]) -> T::Mask {
    let mass2 = process.bottom_line().map(|line| (p[line.quark] + p[line.antiquark]).mass2());
    T::from_f64(MIN_MBB.square()).less_than(mass2.unwrap_or(T::from_f64(f64::INFINITY)))
}

impl Workload {
    /// Adapts the sampler.
    ///
    /// # Errors
    /// If the process cannot be integrated.
    pub fn new(process: &str, sqrt_s: f64, seed: u64) -> Result<Self, Box<dyn Error>> {
        let (process, parameters): (Process, _) = (process.parse()?, Parameters::default());
        let mut sampler = Sampler::born(&process, &parameters, sqrt_s, MIN_MBB);
        let (mut born, cut) = (Born::new(&process, &parameters, sqrt_s), &process);
        let integrand = Plain(move |p: &[FourVector<Lanes>]| born.square(p).only_if(passes_cut(cut, p)));
        if !sampler.adapt(&integrand, WarmUp::FULL, seed, "workload", |_| {}) {
            return Err("the Born vanishes at this energy".into());
        }
        Ok(Self { process, sqrt_s, sampler, seed })
    }

    fn points<'a>(&'a self, sampler: &'a Sampler) -> impl Iterator<Item = Vec<FourVector<f64>>> {
        sampler.points(stream(self.seed, "workload", 0)).map(|(p, _)| p).filter(|p| passes_cut(&self.process, p))
    }

    fn lanes(&self, sampler: &Sampler) -> Vec<FourVector<Lanes>> {
        let points: Vec<_> = self.points(sampler).take(LANES).collect();
        let component = |i: usize, mu: usize| Lanes(from_fn(|lane| points[lane][i].components()[mu]));
        (0..sampler.particles()).map(|i| FourVector::new(0, 1, 2, 3).map(|mu| component(i, mu))).collect()
    }

    /// The real additions and multiplications for one point of the Born and of the real matrix element.
    #[must_use]
    pub fn arithmetic(&self) -> [usize; 2] {
        let parameters = Parameters::default();
        [
            Born::<f64>::new(&self.process, &parameters, self.sqrt_s).arithmetic(),
            RealEmission::<f64>::new(&self.process, &parameters, self.sqrt_s).arithmetic(),
        ]
    }

    /// Each call evaluates the Born at [`POINTS_PER_CALL`] points.
    pub fn born(&self) -> impl FnMut() -> f64 {
        let (mut born, points) =
            (Born::new(&self.process, &Parameters::default(), self.sqrt_s), self.lanes(&self.sampler));
        move || born.square(&points).sum()
    }

    /// Each call evaluates the real matrix element at [`POINTS_PER_CALL`] points.
    pub fn real(&self) -> impl FnMut() -> f64 {
        let lines = self.process.quark_lines().into_iter();
        let dipoles =
            lines.map(|line| EventDipole { radiator: Leg::Parton(line.quark), recoiler: Leg::Parton(line.antiquark) });
        let points = self.lanes(&self.sampler.with_gluon(dipoles, 0.5));
        let mut real = RealEmission::new(&self.process, &Parameters::default(), self.sqrt_s);
        move || real.squares(&points).iter().map(|square| square.sum()).sum()
    }

    /// The virtual correction at every `step`-th point of one endless sequence, all in double-double if `precise`.
    pub fn loops(&self, step: usize, precise: bool) -> impl Iterator<Item = LoopPoint> {
        let amplitude = Virtual::new(&self.process, &Parameters::default(), self.sqrt_s);
        let mut amplitude = if precise { amplitude.with_tolerance(0.0) } else { amplitude };
        self.points(&self.sampler).step_by(step).map(move |p| {
            let result = amplitude.evaluate(&p, MU);
            LoopPoint {
                finite: result.finite / result.born,
                error: result.error,
                redone: result.stability != Stability::Stable,
                unstable: result.stability == Stability::Unstable,
            }
        })
    }
}
