//! S + H for e+ e- -> d d~ with analytic matrix elements and the counterterms cut on Born momenta, against the exact NLO
//! result: the total, and the polar angle of the thrust axis. No shower is run.

use std::f64::consts::PI;

use serde::Serialize;

use super::dalitz::{Parent, logarithmic};
use crate::amplitude::dijet::Dijet;
use crate::error::Result;
use crate::kinematics::{FourVector, Splitting};
use crate::matching::Rise;
use crate::model::c_f;
use crate::numeric::quasi_random::{CubeIntegrand, Effort, integrate};
use crate::numeric::statistics::{ChiSquared, MOST_SIGMAS, Measurement, Replicas};
use crate::numeric::{LANES, Lanes, Real};
use crate::verify::check::Check;
use crate::verify::process::TestProcess;

pub(crate) const ALPHAS: [f64; 3] = [1.0, 2.0, 4.0];
/// sqrt(t0) in GeV.
pub(crate) const CUTOFFS: [f64; 3] = [0.25, 0.5, 1.0];
/// Equal bins in |cos theta_T|.
pub(crate) const BINS: usize = 10;

const EFFORT: Effort = Effort { replicas: 128, steps: 4096 };
/// A total with a larger relative error than this shows too little to pass.
const LARGEST_ERROR: f64 = 1e-4;
/// The least pT that is drawn, in units of the cut-off. H has less than pT/sqrt(s) of the Born below it.
const LEAST_PT: f64 = 1e-4;

/// One choice of alpha and cut-off. Cross sections are in fb, in each bin and then in total.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Run {
    pub(crate) alpha: f64,
    pub(crate) cutoff: f64,
    /// By quadrature, so without an error.
    pub(crate) standard: Vec<f64>,
    pub(crate) hard: Vec<Measurement>,
    #[serde(skip)]
    replicas: Replicas,
}

impl Run {
    pub(crate) fn sum(&self, bin: usize) -> Measurement {
        Measurement { value: self.standard[bin] + self.hard[bin].value, ..self.hard[bin] }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Study {
    pub(crate) sqrt_s: f64,
    pub(crate) alpha_s: f64,
    pub(crate) sigma_lo: f64,
    /// In each bin and then in total.
    pub(crate) exact: Vec<f64>,
    pub(crate) runs: Vec<Run>,
}

/// The chi^2 of "these runs give the same", for H alone and for S + H; and that of "S + H is the exact result".
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Independence {
    pub(crate) hard: ChiSquared,
    pub(crate) sum: ChiSquared,
    pub(crate) exact: ChiSquared,
}

pub(crate) const TOTAL: std::ops::Range<usize> = BINS..BINS + 1;
pub(crate) const ANGLE: std::ops::Range<usize> = 0..BINS;

impl Study {
    /// Of the chosen runs, in [`TOTAL`] or in [`ANGLE`].
    pub(crate) fn independence(&self, chosen: impl Fn(&Run) -> bool, bins: &std::ops::Range<usize>) -> Independence {
        let sets = |with_standard: f64| -> Vec<Replicas> {
            let set = |run: &Run| {
                run.replicas.map(|hard| bins.clone().map(|i| hard[i] + with_standard * run.standard[i]).collect())
            };
            self.runs.iter().filter(|run| chosen(run)).map(set).collect()
        };
        let sums = sets(1.0);
        let exact = ChiSquared::against(&sums, &self.exact[bins.clone()]);
        Independence { hard: ChiSquared::among(&sets(0.0)), sum: ChiSquared::among(&sums), exact }
    }

    pub(crate) fn checks(&self) -> Vec<Check> {
        let exact = Measurement::exact(self.exact[BINS]);
        let total = |run: &Run| {
            let ratio = run.sum(BINS).over(exact);
            let passed = run.sum(BINS).agrees_with(exact) && ratio.error < LARGEST_ERROR;
            let name = format!("total for α = {}, √t₀ = {} GeV", run.alpha, run.cutoff);
            Check::new("dijet", name, passed, format!("S + H over σ_LO (1 + α_s/π) is {ratio}"))
        };
        let independence = [("total", TOTAL), ("thrust axis", ANGLE)].map(|(name, bins)| {
            let Independence { hard, sum, exact } = self.independence(|_| true, &bins);
            Check::new(
                "dijet",
                format!("{name}: S and H depend on α and t₀, and their sum does not"),
                hard.sigmas() > MOST_SIGMAS && sum.sigmas() < MOST_SIGMAS && exact.sigmas() < MOST_SIGMAS,
                format!("χ²/dof is {hard} for H alone, {sum} for S + H, and {exact} against the exact result"),
            )
        });
        self.runs.iter().map(total).chain(independence).collect()
    }
}

/// The shares of one bin in (1 + cos^2) and in (1 - cos^2).
fn angular_shares(bin: usize) -> [f64; 2] {
    let [from, to] = [bin, bin + 1].map(|edge| edge as f64 / BINS as f64);
    let (flat, cubic) = (to - from, (to.powi(3) - from.powi(3)) / 3.0);
    [0.75 * (flat + cubic), 1.5 * (flat - cubic)]
}

struct Hard<'a> {
    test: &'a TestProcess,
    amplitudes: Dijet,
}

impl Hard<'_> {
    #[inline(always)]
    fn fill(weight: Lanes, cos: Lanes, sums: &mut [Lanes]) {
        for lane in 0..LANES {
            let bin = (1..BINS).filter(|&edge| cos.0[lane].abs() * BINS as f64 >= edge as f64).count();
            sums[bin].0[lane] += weight.0[lane];
        }
        sums[BINS] = sums[BINS] + weight;
    }

    /// Eq. (2.3) for the quark's end, with the share of the real matrix element that has its collinear pole. The
    /// antiquark's end is its image under CP, and gives the same.
    #[inline(always)]
    fn add_at(&self, pt: Lanes, pt2_slope: Lanes, x: [Lanes; 4], sums: &mut [Lanes]) {
        let (TestProcess { scheme, setup, .. }, sqrt_s) = (self.test, self.test.energy());
        // The gluon's energy over the quark's is logarithmic, and Q^2 is pT^2/(z (1 - z)).
        let least_odds = pt / (-pt + sqrt_s);
        let (odds, odds_slope) = logarithmic(x[1], least_odds, Lanes::ONE / least_odds);
        let parent = Parent::new([sqrt_s, 0.0, 0.0], (pt * (odds + 1.0)).square() / odds);
        let Splitting { radiator: quark, gluon, recoiler: antiquark } =
            parent.decay(parent.energy * odds / (odds + 1.0), [x[2], x[3]]);
        let in_fb = setup.normalisation / (8.0 * PI);
        let weight = parent.measure() * parent.energy * pt2_slope * odds_slope / odds * (2.0 * in_fb);

        let [near, far] = [
            quark.two_dot_on_shell(Lanes::ZERO, gluon, Lanes::ZERO),
            antiquark.two_dot_on_shell(Lanes::ZERO, gluon, Lanes::ZERO),
        ];
        // The thrust axis of three partons is along the most energetic.
        let mut axis = quark;
        for other in [antiquark, gluon] {
            let is_harder = axis.e.less_than(other.e);
            (axis.z, axis.e) = (Lanes::select(is_harder, other.z, axis.z), axis.e.max(other.e));
        }
        Self::fill(self.amplitudes.real(quark, antiquark, gluon) * far / (near + far) * weight, axis.z / axis.e, sums);

        let mut born = [FourVector::ZERO; 2];
        let counterterm = scheme.subtraction(&scheme.regions()[0], &[quark, antiquark, gluon], &mut born).counterterm;
        Self::fill(-counterterm * self.amplitudes.born(born[0], born[1]) * weight, born[0].z / born[0].e, sums);
    }
}

impl CubeIntegrand<4> for Hard<'_> {
    fn functions(&self) -> usize {
        BINS + 1
    }

    /// The counterterm jumps at the cut-off, so pT is drawn once below it and once above.
    #[inline(always)]
    fn add(&self, x: [Lanes; 4], sums: &mut [Lanes]) {
        let cutoff = self.test.scheme.settings.shower.t0.sqrt();
        let width = cutoff * (1.0 - LEAST_PT);
        let below = (x[0] * width + cutoff * LEAST_PT, Lanes::from_f64(width));
        let above = logarithmic(x[0], Lanes::from_f64(cutoff), Lanes::from_f64(self.test.energy() / 2.0));
        for (pt, slope) in [below, above] {
            self.add_at(pt, pt * slope * 2.0, x, sums);
        }
    }
}

fn test_process(rise: Rise, cutoff: f64) -> Result<TestProcess> {
    let damping = match rise {
        Rise::Step => "matching.damping=step".into(),
        Rise::Smooth(alpha) => format!("matching.alpha={alpha}"),
    };
    TestProcess::new(&["process=e+ e- > d d~".into(), format!("matching.cutoff={cutoff}"), damping])
}

/// S by quadrature and H by sampling, in each bin and then in all.
fn terms(test: &TestProcess, effort: Effort, seed: u64, purpose: &str) -> (Vec<f64>, Replicas) {
    let (amplitudes, alpha_s) = (Dijet::new(&test.card.parameters, test.energy()), test.alpha_s());

    // Eq. (2.2) per Born. It does not depend on the direction.
    let born = [1.0, -1.0].map(|z| FourVector::new(1.0, 0.0, 0.0, z) * (test.energy() / 2.0));
    let mu2 = test.card.parameters.top.mass.square();
    let subtracted_virtual =
        amplitudes.virtual_per_born(mu2).finite + test.scheme.integrated_dipoles(&born, mu2).finite;
    let total =
        amplitudes.sigma_lo_fb() * (1.0 + alpha_s * (subtracted_virtual + test.scheme.standard_radiation(&born)));
    let standard = (0..BINS).map(|bin| total * angular_shares(bin)[0]).chain([total]).collect();

    let replicas = integrate(&Hard { test, amplitudes }, effort, seed, purpose);
    (standard, replicas.map(|row| row.iter().map(|value| alpha_s * value).collect()))
}

fn run(alpha: f64, cutoff: f64, seed: u64) -> Result<Run> {
    let test = test_process(Rise::Smooth(alpha), cutoff)?;
    let (standard, replicas) = terms(&test, EFFORT, seed, &format!("dijet {alpha} {cutoff}"));
    Ok(Run { alpha, cutoff, standard, hard: replicas.measure_all(), replicas })
}

/// All nine choices, each with random numbers of its own.
pub(crate) fn study(seed: u64) -> Result<Study> {
    let test = test_process(Rise::Smooth(ALPHAS[0]), CUTOFFS[0])?;
    let (alpha_s, sigma_lo) = (test.alpha_s(), Dijet::new(&test.card.parameters, test.energy()).sigma_lo_fb());
    let total = sigma_lo * (1.0 + alpha_s / PI);
    // About the thrust axis, the longitudinal cross section is C_F alpha_s/pi (3T - 2)(2 - T)/T^2 dT, from T = 2/3 to 1.
    let longitudinal = sigma_lo * alpha_s * c_f::<f64>() / PI * (8.0 * 1.5f64.ln() - 3.0);
    let in_bin = |[transverse_share, longitudinal_share]: [f64; 2]| {
        (total - longitudinal) * transverse_share + longitudinal * longitudinal_share
    };
    let choices = CUTOFFS.into_iter().flat_map(|cutoff| ALPHAS.map(|alpha| (alpha, cutoff)));
    Ok(Study {
        sqrt_s: test.energy(),
        alpha_s,
        sigma_lo,
        exact: (0..BINS).map(angular_shares).map(in_bin).chain([total]).collect(),
        runs: choices.map(|(alpha, cutoff)| run(alpha, cutoff, seed)).collect::<Result<_>>()?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_a_step_for_the_damping_s_and_h_add_up_to_the_exact_total() {
        for cutoff in CUTOFFS {
            let test = test_process(Rise::Step, cutoff).unwrap();
            let (standard, hard) = terms(&test, Effort { replicas: 32, steps: 1024 }, 1, "step");
            let exact = Dijet::new(&test.card.parameters, test.energy()).sigma_lo_fb() * (1.0 + test.alpha_s() / PI);
            let Measurement { value, error } = hard.measure_all()[BINS];
            assert!((standard[BINS] + value - exact).abs() < 4.0 * error && error < 2e-4 * exact, "{value} {error}");
        }
    }
}
