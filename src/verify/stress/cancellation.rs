//! The real matrix element of the full process against its dipoles and counterterms, into each soft and collinear limit.
//!
//! The Born points are made in double-double. For `f64` they are rounded, and the gluon is added in `f64`, as in a run.

use rand::Rng;
use rayon::prelude::*;
use serde::Serialize;
use xprec::Df64;

use super::{DECADES, Path};
use crate::amplitude::{Born, RealEmission};
use crate::kinematics::{Azimuth, Boost, CsPoint, FourVector};
use crate::matching::{LEAST_INVARIANT, Region, Scheme};
use crate::numeric::random::{Stream, stream};
use crate::numeric::special::Floating;
use crate::numeric::{Component, Real};
use crate::terms::{born_amplitude, real_amplitude};
use crate::verify::check::Check;
use crate::verify::process::TestProcess;

/// Born points for each curve.
const POINTS: usize = 12;
/// Each step brings 2 p_i.p_j this many decades nearer to zero.
const STEP: f64 = 1.5;
/// The power is measured over the last so many steps. The counterterms have become the dipoles long before.
const FITTED_STEPS: usize = 4;
/// A term of the next order moves the measured power by far less; a missing term changes it by at least 1/4.
const POWER_TOLERANCE: f64 = 0.03;
/// Points for the integral of what the technical cut removes.
const BIAS_POINTS: usize = 160;
/// That integral must stay below this share of the Born, a tenth of the best precision that a run is likely to want.
const LARGEST_BIAS: f64 = 1e-5;
/// The remainder at the technical cut must be below this in `f64`, or rounding errors would make large weights.
const LARGEST_REMAINDER_AT_CUT: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Peak {
    /// Both tops and both W bosons within a width of their masses.
    On,
    /// The tops 20 to 45 GeV below their mass.
    Off,
}

/// |1 - subtraction/real| at each distance: the geometric mean over the Born points.
pub(crate) type Remainder = [f64; DECADES as usize];

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Cancellation {
    /// Radiator and recoiler.
    pub(crate) region: String,
    pub(crate) peak: Peak,
    pub(crate) limit: Path,
    /// With the CS dipoles, then with the counterterms.
    pub(crate) double_double: [Remainder; 2],
    pub(crate) f64: [Remainder; 2],
}

/// 2 p_i.p_j/s at the first distance.
const LARGEST_INVARIANT: f64 = 1e-2;

impl Cancellation {
    /// The power of 2 p_i.p_j with which the remainder must vanish. Any positive power makes it integrable.
    ///
    /// The subtraction leaves terms linear in the gluon's transverse momentum, which goes like the root of y zbar.
    pub(crate) fn expected_power(&self) -> f64 {
        f64::midpoint(1.0, zbar_power(self.limit))
    }

    /// As measured in double-double, with the dipoles and with the counterterms.
    pub(crate) fn powers(&self) -> [f64; 2] {
        let last = usize::from(DECADES) - 1;
        self.double_double
            .map(|curve| (curve[last - FITTED_STEPS] / curve[last]).log10() / (STEP * FITTED_STEPS as f64))
    }

    /// The larger remainder in `f64` at the technical cut.
    pub(crate) fn remainder_at_cut(&self) -> f64 {
        let is_above = |step: &u8| invariant(*step) > LEAST_INVARIANT / 2.0;
        let at_cut = (0..DECADES).rfind(is_above).map_or(0, usize::from);
        self.f64[0][at_cut].max(self.f64[1][at_cut])
    }

    pub(crate) fn check(&self) -> Check {
        let ([dipoles, counterterms], expected, at_cut) =
            (self.powers(), self.expected_power(), self.remainder_at_cut());
        let peak = if self.peak == Peak::On { "on" } else { "off" };
        Check::new(
            "cancellation",
            format!("{}, {peak} the top peak, {}", self.region, self.limit.name()),
            [dipoles, counterterms].iter().all(|power| (power - expected).abs() < POWER_TOLERANCE)
                && at_cut < LARGEST_REMAINDER_AT_CUT,
            format!(
                "power {dipoles:.3} with the dipoles and {counterterms:.3} with the counterterms, {expected} expected; \
                 remainder {at_cut:.0e} in f64 at the technical cut"
            ),
        )
    }
}

/// The power of y like which zbar vanishes.
fn zbar_power(limit: Path) -> f64 {
    match limit {
        Path::Soft => 1.0,
        Path::SoftCollinear => 0.5,
        _ => 0.0,
    }
}

/// 2 p_i.p_j/s at one of the distances.
pub(crate) fn invariant(step: u8) -> f64 {
    LARGEST_INVARIANT * 10f64.powf(-STEP * f64::from(step))
}

/// The matrix elements in one number type.
struct Terms<'a, T> {
    scheme: &'a Scheme,
    born: Born<T>,
    real: RealEmission<T>,
}

impl<'a, T: Component> Terms<'a, T> {
    fn new(test: &'a TestProcess) -> Self {
        Self { scheme: &test.scheme, born: born_amplitude(&test.card), real: real_amplitude(&test.card) }
    }

    /// For one quark line: the real matrix element, the sum of its dipoles, and that of its counterterms.
    fn at(&mut self, line: usize, real: &[FourVector<T>]) -> [T; 3] {
        let mut terms = [self.real.squares(real)[line], T::ZERO, T::ZERO];
        let mut born = real[1..].to_vec();
        for region in self.scheme.regions().iter().filter(|region| region.line == line) {
            let subtraction = self.scheme.subtraction(region, real, &mut born);
            let square = self.born.square(&born);
            terms = [terms[0], terms[1] + subtraction.cs_dipole * square, terms[2] + subtraction.counterterm * square];
        }
        terms
    }

    fn remainders(&mut self, line: usize, real: &[FourVector<T>]) -> [T; 2] {
        let [real, dipoles, counterterms] = self.at(line, real);
        [(dipoles / real - 1.0).abs(), (counterterms / real - 1.0).abs()]
    }
}

/// The two daughters of a decay in a random direction.
fn decay(parent: FourVector<Df64>, [mass, first, second]: [f64; 3], rng: &mut Stream) -> [FourVector<Df64>; 2] {
    let [mass, first, second] = [mass, first, second].map(Df64::new);
    let energy = (mass.square() + first.square() - second.square()) / (mass * 2.0);
    let direction = FourVector::new(0.0, 1.0, 1.0, 1.0).map(|scale| Df64::new(scale * rng.random_range(-1.0..1.0)));
    let along = direction * Real::sqrt((energy.square() - first.square()) / direction.spatial_dot(direction));
    let daughter = Boost::from_rest(parent, mass).apply(FourVector { e: energy, ..along });
    [daughter, parent - daughter]
}

fn born_point(test: &TestProcess, peak: Peak, rng: &mut Stream) -> Vec<FourVector<Df64>> {
    let (top, w) = (test.card.parameters.top, test.card.parameters.w());
    let shifts = if peak == Peak::On { -top.width..top.width } else { -45.0..-20.0 };
    let masses = [0, 1].map(|_| top.mass + rng.random_range(shifts.clone()));
    let total = FourVector::new(test.energy(), 0.0, 0.0, 0.0).map(Df64::new);
    let mut born = vec![FourVector::ZERO; test.card.process.outgoing().len()];
    let tops = decay(total, [test.energy(), masses[0], masses[1]], rng);
    for ((daughters, momentum), mass) in test.card.process.tops().into_iter().zip(tops).zip(masses) {
        let w_mass = w.mass + rng.random_range(-w.width..w.width);
        let [bottom, boson] = decay(momentum, [mass, 0.0, w_mass], rng);
        born[daughters.bottom] = bottom;
        [born[daughters.w.fermion], born[daughters.w.antifermion]] = decay(boson, [w_mass, 0.0, 0.0], rng);
    }
    born
}

/// y of a region at this 2 p_i.p_j/s.
fn y_at(test: &TestProcess, region: &Region, born: &[FourVector<Df64>], invariant: f64) -> f64 {
    (invariant * test.energy().square() / region.legs.measure(born).1.scale.hi()).min(0.9)
}

/// The real momenta for y, zbar and the tangent of half the azimuth.
fn radiate<T: Real>(region: &Region, born: &[FourVector<T>], variables: [f64; 3]) -> Vec<FourVector<T>> {
    let [y, zbar, tangent] = variables.map(T::from_f64);
    let mut real = vec![FourVector::ZERO; born.len() + 1];
    region.legs.radiate(born, CsPoint { y, zbar }, Azimuth::from_half_tangent(tangent), &mut real);
    real
}

fn follow(test: &TestProcess, region: &Region, peak: Peak, limit: Path, seed: u64) -> Cancellation {
    let (mut precise, mut fast) = (Terms::<Df64>::new(test), Terms::<f64>::new(test));
    let mut rng = stream(seed, &format!("cancellation {} {peak:?} {limit:?}", region.name), 0);
    let mut logs = [[[0.0; DECADES as usize]; 2]; 2];
    for _ in 0..POINTS {
        let (born, share, tangent) =
            (born_point(test, peak, &mut rng), rng.random_range(0.2..0.8), rng.random_range(-2.0..2.0));
        let rounded: Vec<_> = born.iter().map(|p| p.map(Floating::to_f64)).collect();
        for step in 0..DECADES {
            let y = y_at(test, region, &born, invariant(step));
            let variables = [y, share * y.powf(zbar_power(limit)), tangent];
            let remainders = [
                precise.remainders(region.line, &radiate(region, &born, variables)).map(Floating::to_f64),
                fast.remainders(region.line, &radiate(region, &rounded, variables)),
            ];
            for (log, remainder) in logs.iter_mut().flatten().zip(remainders.into_iter().flatten()) {
                // In f64 the terms can agree to the last bit by chance.
                log[usize::from(step)] += if remainder == 0.0 { f64::EPSILON } else { remainder }.ln() / POINTS as f64;
            }
        }
    }
    let [double_double, f64] = logs.map(|curves| curves.map(|curve| curve.map(f64::exp)));
    Cancellation { region: region.name.clone(), peak, limit, double_double, f64 }
}

/// Each singular end, on and off the peak, into each limit.
pub(crate) fn follow_all(test: &TestProcess, seed: u64) -> Vec<Cancellation> {
    let regions = test.scheme.regions().iter().filter(|region| region.has_cs_dipole());
    let ways = [Peak::On, Peak::Off].into_iter().flat_map(|peak| Path::LIMITS.map(|limit| (peak, limit)));
    let jobs: Vec<_> = regions.flat_map(|region| ways.clone().map(move |way| (region, way))).collect();
    jobs.into_par_iter().map(|(region, (peak, limit))| follow(test, region, peak, limit, seed)).collect()
}

/// A bound on the bias of the technical cut, as a share of the Born: alpha_s times the integral of |real - subtraction|
/// over what the cut removes, in double-double, on and off the peak. Signs would cancel most of it.
pub(crate) fn bias_bound(test: &TestProcess, seed: u64) -> f64 {
    let of_region = |region: &Region| {
        let (mut terms, mut rng) = (Terms::<Df64>::new(test), stream(seed, &format!("bias {}", region.name), 0));
        let point = |index: usize| {
            let born = born_point(test, [Peak::On, Peak::Off][index % 2], &mut rng);
            // Squares of uniform numbers follow the square-root growth of the difference in both variables.
            let [u, v] = [0, 1].map(|_| rng.random_range(1e-4..1.0f64));
            let y = y_at(test, region, &born, LEAST_INVARIANT * u * u);
            let measure = y * region.legs.measure(&born).1.j_cs(Df64::new(y)).hi();
            let real = radiate(region, &born, [y, v * v, (std::f64::consts::PI * rng.random_range(-0.5..0.5)).tan()]);
            let [real, dipoles, counterterms] = terms.at(region.line, &real);
            let difference = Real::max((real - dipoles).abs(), (real - counterterms).abs()) / terms.born.square(&born);
            difference.hi() * measure * std::f64::consts::TAU * (2.0 / u) * (2.0 * v)
        };
        (0..BIAS_POINTS).map(point).sum::<f64>() / BIAS_POINTS as f64
    };
    let regions: Vec<_> = test.scheme.regions().iter().filter(|region| region.has_cs_dipole()).collect();
    let integrals: Vec<f64> = regions.into_par_iter().map(of_region).collect();
    test.alpha_s() * integrals.iter().sum::<f64>()
}

pub(crate) fn bias_check(bound: f64) -> Check {
    let detail = format!(
        "leaving out 2 p.k < {LEAST_INVARIANT:e} s changes the cross section by less than {bound:.0e} of the Born"
    );
    Check::new("cancellation", "bias of the technical cut", bound < LARGEST_BIAS, detail)
}
