//! Measurements with errors, and whether they agree.

use serde::Serialize;

/// A disagreement of more standard deviations than this fails a check. A run makes about a hundred comparisons, with
/// errors that are themselves estimated, so fewer than one seed in 500 fails by chance.
pub(crate) const MOST_SIGMAS: f64 = 4.5;

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Measurement {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

impl Measurement {
    pub(crate) fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// The distance from an independent measurement, in standard deviations. Zero if the two are the same number.
    pub(crate) fn pull(self, other: Self) -> f64 {
        let difference = self.value - other.value;
        if difference == 0.0 { 0.0 } else { difference / self.error.hypot(other.error) }
    }

    pub(crate) fn agrees_with(self, other: Self) -> bool {
        self.pull(other).abs() < MOST_SIGMAS
    }

    /// The difference from an independent measurement.
    pub(crate) fn less(self, other: Self) -> Self {
        Self { value: self.value - other.value, error: self.error.hypot(other.error) }
    }

    /// The quotient by an independent measurement.
    pub(crate) fn over(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self { value, error: self.error.hypot(value * other.error) / other.value.abs() }
    }
}

/// With two digits of the error in brackets, as in 7.762(16).
impl std::fmt::Display for Measurement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (0..20u8).map(|places| (places, self.error * 10f64.powi(places.into()))).find(|(_, error)| *error >= 9.5)
        {
            Some((places, error)) => write!(f, "{:.*}({error:.0})", places.into(), self.value),
            None => write!(f, "{:.6}", self.value),
        }
    }
}

/// Independent estimates of the same quantities: one row for each replica.
#[derive(Clone, Debug)]
pub(crate) struct Replicas(pub(crate) Vec<Vec<f64>>);

impl Replicas {
    /// Other quantities, worked out from each replica.
    pub(crate) fn map(&self, quantities: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        Self(self.0.iter().map(|row| quantities(row)).collect())
    }

    fn mean(&self, column: usize) -> f64 {
        self.0.iter().map(|row| row[column]).sum::<f64>() / self.0.len() as f64
    }

    /// Of the means of two quantities.
    fn covariance(&self, a: usize, b: usize) -> f64 {
        let (mean_a, mean_b, n) = (self.mean(a), self.mean(b), self.0.len() as f64);
        self.0.iter().map(|row| (row[a] - mean_a) * (row[b] - mean_b)).sum::<f64>() / (n * (n - 1.0))
    }

    pub(crate) fn measure(&self, column: usize) -> Measurement {
        Measurement { value: self.mean(column), error: self.covariance(column, column).sqrt() }
    }

    pub(crate) fn measure_all(&self) -> Vec<Measurement> {
        (0..self.0[0].len()).map(|column| self.measure(column)).collect()
    }

    /// The covariance is scaled so that its inverse has no bias from being estimated: Hartlap et al., astro-ph/0608064.
    fn means(&self) -> Correlated {
        let (size, n) = (self.0[0].len(), self.0.len() as f64);
        let unbiased = (n - 1.0) / (n - size as f64 - 2.0);
        Correlated::new((0..size).map(|column| self.mean(column)).collect(), |a, b| self.covariance(a, b) * unbiased)
    }
}

/// Several quantities that were measured together.
pub(crate) struct Correlated {
    values: Vec<f64>,
    /// The inverse of their covariance.
    weights: Matrix,
}

impl Correlated {
    pub(crate) fn new(values: Vec<f64>, covariance: impl Fn(usize, usize) -> f64) -> Self {
        let all = || 0..values.len();
        let weights = invert(all().map(|a| all().map(|b| covariance(a, b)).collect()).collect());
        Self { values, weights }
    }

    fn chi2(&self, expected: &[f64]) -> f64 {
        let residuals: Vec<f64> = self.values.iter().zip(expected).map(|(value, expected)| value - expected).collect();
        apply(&self.weights, &residuals).iter().zip(&residuals).map(|(a, b)| a * b).sum()
    }
}

type Matrix = Vec<Vec<f64>>;

/// Gauss-Jordan elimination in place. A covariance is positive, so it needs no pivoting.
fn invert(mut matrix: Matrix) -> Matrix {
    for pivot in 0..matrix.len() {
        let scale = 1.0 / std::mem::replace(&mut matrix[pivot][pivot], 1.0);
        let pivot_row: Vec<f64> = matrix[pivot].iter().map(|entry| entry * scale).collect();
        for row in &mut matrix {
            let factor = std::mem::replace(&mut row[pivot], 0.0);
            row.iter_mut().zip(&pivot_row).for_each(|(entry, other)| *entry -= factor * other);
        }
        matrix[pivot] = pivot_row;
    }
    matrix
}

fn apply(matrix: &Matrix, vector: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum()).collect()
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct ChiSquared {
    pub(crate) chi2: f64,
    pub(crate) degrees: usize,
}

impl ChiSquared {
    /// For the statement that independent sets of replicas all measure these values, with all correlations in a set.
    pub(crate) fn against(sets: &[Replicas], expected: &[f64]) -> Self {
        Self { chi2: sets.iter().map(|set| set.means().chi2(expected)).sum(), degrees: sets.len() * expected.len() }
    }

    /// For the statement that they all measure the same values, whatever those are.
    pub(crate) fn among(sets: &[Replicas]) -> Self {
        Self::of_common_values(&sets.iter().map(Replicas::means).collect::<Vec<_>>())
    }

    /// The same for independent sets whose covariances are known: the least chi^2 of any common values.
    pub(crate) fn of_common_values(sets: &[Correlated]) -> Self {
        let size = sets[0].values.len();
        let (mut total, mut weighted) = (vec![vec![0.0; size]; size], vec![0.0; size]);
        for Correlated { values, weights } in sets {
            weighted.iter_mut().zip(apply(weights, values)).for_each(|(sum, term)| *sum += term);
            total.iter_mut().flatten().zip(weights.iter().flatten()).for_each(|(sum, term)| *sum += term);
        }
        let best = apply(&invert(total), &weighted);
        Self { chi2: sets.iter().map(|set| set.chi2(&best)).sum(), degrees: (sets.len() - 1) * size }
    }

    /// The excess over what is expected, in standard deviations of a Gaussian: Wilson and Hilferty's approximation.
    pub(crate) fn sigmas(self) -> f64 {
        let variance = 2.0 / (9.0 * self.degrees as f64);
        ((self.chi2 / self.degrees as f64).cbrt() - 1.0 + variance) / variance.sqrt()
    }
}

impl std::fmt::Display for ChiSquared {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.*}/{}", usize::from(self.chi2 < 1000.0), self.chi2, self.degrees)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::numeric::random::stream;

    #[test]
    fn chi_squared_of_correlated_noise_has_its_degrees_as_mean_and_sees_a_shift() {
        let mut rng = stream(1, "chi squared", 0);
        let mut set = |shift: f64| {
            let row = |_| {
                let common: f64 = rng.random();
                (0..4).map(|i| common + 0.2 * rng.random::<f64>() + shift * f64::from(i)).collect()
            };
            Replicas((0..40).map(row).collect())
        };
        let mean = (0..500).map(|_| ChiSquared::among(&[set(0.0), set(0.0), set(0.0)]).chi2).sum::<f64>() / 500.0;
        assert!((mean - 8.0).abs() < 0.6, "{mean}");
        assert!(ChiSquared::among(&[set(0.0), set(0.0), set(0.05)]).sigmas() > MOST_SIGMAS);
    }

    #[test]
    fn an_error_is_shown_with_two_digits() {
        assert_eq!(Measurement { value: 7.7618, error: 0.0163 }.to_string(), "7.762(16)");
    }
}
