//! The QCD one-loop correction, tested for stability at each point and redone in double-double where that fails.
//!
//! `diagrams` lists the loops once. At a point, `numerator` builds their polynomials and `reduction` integrates them.

mod diagrams;
mod geometry;
mod interference;
mod monomials;
mod numerator;
mod reduction;

use std::f64::consts::TAU;
use std::ops::AddAssign;
use std::sync::Arc;

use serde::Serialize;
use xprec::Df64;

use self::diagrams::Diagrams;
use self::interference::{Estimate, Interference};
use super::initial::{InitialState, Momenta};
use super::legs::BEAMS;
use super::tree::helicity_and_colour_factor;
use crate::kinematics::FourVector;
use crate::model::{Parameters, Process, c_f};

/// The rounding error allowed in V/(alpha_s Born). It is a hundredth of the error of a very long integration.
const DEFAULT_TOLERANCE: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Stability {
    /// Within the tolerance in `f64`.
    Stable,
    /// Within the tolerance in double-double.
    Rescued,
    /// Not even then. The values cannot be trusted, and may not be numbers.
    Unstable,
}

/// How many points had each outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct StabilityCounts {
    pub(crate) stable: u64,
    pub(crate) rescued: u64,
    pub(crate) unstable: u64,
}

impl AddAssign<Stability> for StabilityCounts {
    fn add_assign(&mut self, stability: Stability) {
        *match stability {
            Stability::Stable => &mut self.stable,
            Stability::Rescued => &mut self.rescued,
            Stability::Unstable => &mut self.unstable,
        } += 1;
    }
}

/// 2 Re(M_loop M_tree^*)/alpha_s = (4 pi)^eps/Gamma(1 - eps) (`double_pole`/eps^2 + `single_pole`/eps + `finite`), in the
/// 't Hooft-Veltman scheme, for one flavour channel, averaged and summed like the Born.
///
/// At another scale, with L = ln(mu'^2/mu^2), the finite part gains `single_pole` L + `double_pole` L^2/2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OneLoop {
    pub(crate) born: f64,
    pub(crate) finite: f64,
    pub(crate) single_pole: f64,
    pub(crate) double_pole: f64,
    /// An estimate of the rounding error of the three, over the Born.
    pub(crate) error: f64,
    pub(crate) stability: Stability,
}

/// The virtual correction of a process. Making one takes some milliseconds; clone it for each thread.
#[derive(Clone)]
pub(crate) struct Virtual {
    double: Interference<f64>,
    double_double: Interference<Df64>,
    factor: f64,
    beams: Momenta<f64>,
    tolerance: f64,
}

impl Virtual {
    pub(crate) fn new(process: &Process, parameters: &Parameters, initial: impl Into<InitialState>) -> Self {
        let initial = initial.into();
        let diagrams = Arc::new(Diagrams::new(process, initial));
        Self {
            double: Interference::new(&diagrams, parameters),
            double_double: Interference::new(&diagrams, parameters),
            factor: helicity_and_colour_factor(process),
            beams: initial.momenta(),
            tolerance: DEFAULT_TOLERANCE,
        }
    }

    /// Sets the largest [`OneLoop::error`] of a point that counts as stable.
    pub(crate) fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Replaces the momenta of positron and electron, for another energy or frame.
    pub(crate) fn set_beams(&mut self, beams: [FourVector<f64>; BEAMS]) {
        self.beams = Momenta(Some(beams));
    }

    /// The correction at the scale `mu`, from the outgoing momenta in the order of the process.
    pub(crate) fn evaluate(&mut self, outgoing: &[FourVector<f64>], mu: f64) -> OneLoop {
        self.evaluate_with_poles(outgoing, mu, None)
    }

    /// The same, and faster, if the double and the single pole are known, per Born and alpha_s. Most points are then
    /// found stable by their poles.
    pub(crate) fn evaluate_with_poles(
        &mut self,
        outgoing: &[FourVector<f64>],
        mu: f64,
        poles: Option<[f64; 2]>,
    ) -> OneLoop {
        let poles = poles.map(|poles| poles.map(|pole| pole * TAU / c_f::<f64>()));
        let estimate = self.double.evaluate(self.beams.at(outgoing), outgoing, mu, poles);
        let first = self.judge(&estimate, Stability::Stable);
        if first.stability == Stability::Stable {
            return first;
        }
        let estimate = self.double_double.evaluate(self.beams.at(outgoing), outgoing, mu, None);
        self.judge(&estimate, Stability::Rescued)
    }

    fn judge(&self, estimate: &Estimate, if_precise: Stability) -> OneLoop {
        let coupling = c_f::<f64>() / TAU;
        // Beams whose helicities cannot annihilate give an exact zero.
        let error = if estimate.error == 0.0 { 0.0 } else { coupling * estimate.error / estimate.born };
        OneLoop {
            born: self.factor * estimate.born,
            finite: self.factor * coupling * estimate.interference.finite.re,
            single_pole: self.factor * coupling * estimate.interference.single_pole.re,
            double_pole: self.factor * coupling * estimate.interference.double_pole.re,
            error,
            stability: if error <= self.tolerance { if_precise } else { Stability::Unstable },
        }
    }
}
