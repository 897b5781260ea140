//! A cheap stand-in for a costly correction per Born: a quadratic form in the logarithms that such corrections have.
//!
//! It only lowers the variance. What it misses is integrated apart, so a poor fit costs time and biases nothing.

use serde::{Deserialize, Serialize};

use crate::card::Card;
use crate::kinematics::{FourVector, Leg};
use crate::model::{QuarkLine, Resonance, Top};
use crate::numeric::Real;

/// The constant, three quark lines, four variables for each top, and two for the energy.
const MOST_VARIABLES: usize = 14;
/// The penalty on a squared coefficient, per weight of the sample. It tames the fit far from the sample's bulk.
const RIDGE: f64 = 1e-3;

/// A Born event, the correction per Born there, and the event's weight in the cross section.
pub(crate) struct Datum {
    pub(crate) event: Vec<FourVector<f64>>,
    pub(crate) target: f64,
    pub(crate) weight: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Fit {
    lines: Vec<QuarkLine>,
    /// Each top's b quark, and the top as a whole.
    tops: Vec<(usize, Leg)>,
    top: Resonance,
    /// Whether the collision energy varies.
    follows_energy: bool,
    /// The typical value of each variable, which is taken off it.
    origin: [f64; MOST_VARIABLES],
    /// Of the products of variables i and j <= i, in that order.
    coefficients: Vec<f64>,
}

impl Fit {
    /// The fit that is zero everywhere.
    pub(super) fn zero(card: &Card) -> Self {
        let legs = |top: &Top| (top.bottom, Leg::Resonance(vec![top.bottom, top.w.fermion, top.w.antifermion]));
        let mut fit = Self {
            lines: card.process.quark_lines(),
            tops: card.process.tops().iter().map(legs).collect(),
            top: card.parameters.top,
            follows_energy: card.beams().vary(),
            origin: [0.0; MOST_VARIABLES],
            coefficients: Vec::new(),
        };
        fit.coefficients.resize(fit.count() * (fit.count() + 1) / 2, 0.0);
        fit
    }

    fn count(&self) -> usize {
        1 + self.lines.len() + 4 * self.tops.len() + usize::from(self.follows_energy) * (1 + self.tops.len() / 2)
    }

    /// The same shape around another top's peak.
    pub(crate) fn with_top(&self, top: Resonance) -> Self {
        Self { top, ..self.clone() }
    }

    /// One; the logarithm of each line's mass; and for each top the logarithm and the phase of its propagator, and the
    /// logarithms of its b quark's products with both tops. If the energy varies, also its logarithm and 1/v for the tops'
    /// velocity, which their width keeps finite at the threshold.
    #[inline(always)]
    pub(crate) fn variables<T: Real>(&self, event: &[FourVector<T>]) -> [T; MOST_VARIABLES] {
        let mut variables = [T::ONE; MOST_VARIABLES];
        for (variable, line) in variables[1..].iter_mut().zip(&self.lines) {
            *variable = event[line.quark].two_dot_on_shell(T::ZERO, event[line.antiquark], T::ZERO).ln();
        }
        for (side, (bottom, top)) in self.tops.iter().enumerate() {
            let (momentum, mass) = top.measure(event);
            let offset = mass.square() - self.top.mass.square();
            let distance = (offset.square() + (self.top.mass * self.top.width).square()).sqrt();
            let four = &mut variables[1 + self.lines.len() + 4 * side..];
            four[0] = distance.ln();
            four[1] = offset / distance;
            four[2] = event[*bottom].dot(momentum).abs().ln();
            four[3] = event[self.tops[1 - side].0].dot(momentum).abs().ln();
        }
        if self.follows_energy {
            let (two, s) =
                (&mut variables[1 + self.lines.len() + 4 * self.tops.len()..], FourVector::total(event).mass2());
            two[0] = s.ln();
            if let [(_, top), (_, antitop)] = &self.tops[..] {
                let ((p, m), (q, n)) = (top.measure(event), antitop.measure(event));
                let momentum2 = (p.dot(q).square() - (m * n).square()) / s;
                let softened = (momentum2.square() + (self.top.mass * self.top.width).square()).sqrt().sqrt();
                two[1] = T::from_f64(self.top.mass / 4.0) / softened;
            }
        }
        for (variable, origin) in variables.iter_mut().zip(self.origin) {
            *variable = *variable - origin;
        }
        variables
    }

    #[inline(always)]
    pub(crate) fn at<T: Real>(&self, event: &[FourVector<T>]) -> T {
        self.of(&self.variables(event))
    }

    /// The fit at the variables of an event. All fits to the same weighted events have the same variables.
    #[inline(always)]
    pub(crate) fn of<T: Real>(&self, variables: &[T; MOST_VARIABLES]) -> T {
        let mut sum = T::ZERO;
        for i in 0..self.count() {
            let mut row = T::ZERO;
            for (&variable, &coefficient) in variables[..=i].iter().zip(&self.coefficients[i * (i + 1) / 2..]) {
                row = row + variable * coefficient;
            }
            sum = sum + row * variables[i];
        }
        sum
    }

    /// The least-squares fit, weighted so that the integral of what is left has the least variance.
    pub(crate) fn new(card: &Card, data: &[Datum]) -> Self {
        let mut fit = Self::zero(card);
        let norm: f64 = data.iter().map(|datum| datum.weight.square()).sum();
        let mut origin = fit.origin;
        for datum in data {
            for (mean, variable) in origin.iter_mut().zip(fit.variables(&datum.event)).skip(1) {
                *mean += variable * datum.weight.square() / norm;
            }
        }
        fit.origin = origin;

        let terms = fit.coefficients.len();
        let mut equations = vec![vec![0.0; terms + 1]; terms];
        for datum in data {
            let x = fit.variables(&datum.event);
            let products = (0..fit.count()).flat_map(|i| (0..=i).map(move |j| x[i] * x[j]));
            let row: Vec<_> = products.chain([datum.target]).collect();
            for (equation, term) in equations.iter_mut().zip(&row) {
                let factor = term * datum.weight.square() / norm;
                equation.iter_mut().zip(&row).for_each(|(entry, other)| *entry += factor * other);
            }
        }
        for (index, equation) in equations.iter_mut().enumerate() {
            equation[index] += RIDGE;
        }
        fit.coefficients = solve(equations);
        // Data so extreme that their squares overflow leave the whole correction to the exact integral.
        if fit.coefficients.iter().all(|coefficient| coefficient.is_finite()) { fit } else { Self::zero(card) }
    }
}

/// Gauss-Jordan elimination of a positive definite system, which needs no pivoting. The last column is the right side.
fn solve(mut equations: Vec<Vec<f64>>) -> Vec<f64> {
    for index in 0..equations.len() {
        let pivot: Vec<_> = equations[index].iter().map(|entry| entry / equations[index][index]).collect();
        for equation in &mut equations {
            let factor = equation[index];
            equation.iter_mut().zip(&pivot).for_each(|(entry, other)| *entry -= factor * other);
        }
        equations[index] = pivot;
    }
    equations.iter().filter_map(|equation| equation.last().copied()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::stream;

    #[test]
    fn a_sudakov_logarithm_is_fitted_and_found_at_other_points() {
        let card = Card::default();
        let sudakov = |event: &[FourVector<f64>]| {
            let log = (event[4].dot(event[5]) / 1e4).ln();
            0.3 - log * (log + 3.0) * 0.1
        };
        let sampler = crate::terms::born_sampler(&card);
        let mut events = sampler.points(stream(1, "fit", 0)).map(|(event, _)| event);
        let datum = |event: Vec<_>| Datum { target: sudakov(&event), event, weight: 1.0 };
        let fit = Fit::new(&card, &events.by_ref().take(2000).map(datum).collect::<Vec<_>>());
        let others: Vec<_> = events.take(200).collect();
        let left = |fit: &Fit| others.iter().map(|event| (fit.at(event) - sudakov(event)).square()).sum::<f64>();
        assert!(left(&fit) < 1e-3 * left(&Fit::zero(&card)));
    }
}
