//! Rejection sampling, and the estimates of the maximum weight that it needs (section 3.1).
//!
//! A point above the maximum is kept with its own weight, so no estimate can bias a result.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Estimate;

/// The bits of a weight that its bin ignores. Five of the mantissa are left, so a bin is at most 3% wide.
const IGNORED_BITS: u32 = 47;

/// One step of rejection: nothing, or a weight of at least `maximum` in size. Its mean over the uniform `x` is `weight`.
pub(crate) fn unweight(weight: f64, maximum: f64, x: f64) -> Option<f64> {
    (x * maximum < weight.abs()).then(|| weight.abs().max(maximum).copysign(weight))
}

/// How the maximum weight is estimated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Maximum {
    /// The least that leaves 0.6% of the cross section in the points above it.
    Share,
    /// The median of the batches' largest weights: the paper's choice.
    Median,
    /// The geometric mean of the batches' quantiles at this probability: the paper's other way.
    Quantile(f64),
}

#[derive(Clone, Copy, Debug, Default)]
struct Bin {
    points: f64,
    sizes: f64,
    squares: f64,
}

/// The distribution of the sizes of weights, in logarithmic bins.
#[derive(Clone, Debug)]
pub(crate) struct Spectrum {
    rule: Maximum,
    bins: BTreeMap<u64, Bin>,
    /// Each batch's largest size, or its quantile.
    marks: Vec<f64>,
    sum: f64,
    points: u64,
    /// Sums over the points that have a control: of it, and of what it adds to the squared weight and the squared size.
    controls: [f64; 3],
}

fn bin_of(size: f64) -> u64 {
    size.to_bits() >> IGNORED_BITS
}

fn upper_edge(bin: u64) -> f64 {
    f64::from_bits((bin + 1) << IGNORED_BITS)
}

impl Spectrum {
    pub(crate) fn new(rule: Maximum) -> Self {
        Self { rule, bins: BTreeMap::new(), marks: Vec::new(), sum: 0.0, points: 0, controls: [0.0; 3] }
    }

    /// Adds a batch of `points` points, of which those that are not listed have the weight zero.
    pub(crate) fn add(&mut self, weights: &[f64], points: u64) {
        self.points += points;
        self.sum += weights.iter().sum::<f64>();
        let mut sizes: Vec<_> = weights.iter().map(|weight| weight.abs()).filter(|&size| size > 0.0).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        for run in sizes.chunk_by(|&a, &b| bin_of(a) == bin_of(b)) {
            let bin = self.bins.entry(bin_of(run[0])).or_default();
            bin.points += run.len() as f64;
            bin.sizes += run.iter().sum::<f64>();
            bin.squares += run.iter().map(|size| size * size).sum::<f64>();
        }
        let probability = if let Maximum::Quantile(probability) = self.rule { probability } else { 1.0 };
        let is_quantile = |&(index, _): &(usize, &f64)| (index + 1) as f64 >= probability * sizes.len() as f64;
        self.marks.extend(sizes.iter().enumerate().find(is_quantile).map(|(_, size)| size));
    }

    /// Gives a point of a batch a control variate: a number whose mean is zero, and which cancels some of the noise.
    ///
    /// The batch has so many `copies` of its weight, which count as one point in the error.
    pub(crate) fn add_control(&mut self, weight: f64, copies: u8, control: f64) {
        let (whole, apart) = (f64::from(copies) * weight, f64::from(copies) * weight * weight);
        let terms = [control, (whole + control).powi(2) - apart, (whole.abs() + control).powi(2) - apart];
        self.controls.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }

    /// The estimate of the maximum, rounded up to the edge of a bin. Zero if all weights were.
    ///
    /// `allowed` is the part of the integral that [`Maximum::Share`] leaves above it.
    pub(crate) fn maximum(&self, allowed: f64) -> f64 {
        if self.marks.is_empty() {
            return 0.0;
        }
        upper_edge(match self.rule {
            Maximum::Share => {
                let (mut above, mut last) = (0.0, 0);
                for (&index, bin) in self.bins.iter().rev() {
                    (above, last) = (above + bin.sizes, index);
                    if above > allowed * self.points as f64 {
                        break;
                    }
                }
                last
            }
            Maximum::Median => {
                let mut marks = self.marks.clone();
                bin_of(*marks.select_nth_unstable_by(self.marks.len() / 2, f64::total_cmp).1)
            }
            Maximum::Quantile(_) => {
                bin_of((self.marks.iter().map(|mark| mark.ln()).sum::<f64>() / self.marks.len() as f64).exp())
            }
        })
    }

    /// The mean of the weights, with their signs.
    pub(crate) fn integral(&self) -> Estimate {
        self.estimate(self.sum, self.bins.values().map(|bin| bin.squares).sum::<f64>() + self.controls[1])
    }

    /// The mean of the sizes, each cut off at `maximum`, the edge of a bin: that maximum times the chance to be kept.
    pub(crate) fn clipped(&self, maximum: f64) -> Estimate {
        // Controls were paired with whole sizes, so with them the error is that of the sizes before the cut.
        let (mut sizes, mut squares, has_controls) = (0.0, self.controls[2], self.controls[2] != 0.0);
        for (&index, bin) in &self.bins {
            let is_below = upper_edge(index) <= maximum;
            sizes += if is_below { bin.sizes } else { bin.points * maximum };
            squares += if is_below || has_controls { bin.squares } else { bin.points * maximum * maximum };
        }
        self.estimate(sizes, squares)
    }

    fn estimate(&self, sum: f64, squares: f64) -> Estimate {
        let n = self.points as f64;
        let value = (sum + self.controls[0]) / n;
        let error = ((squares / n - value * value).max(0.0) / (n - 1.0)).sqrt();
        Estimate { value, error, points: self.points, not_finite: 0 }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use rand::Rng;

    use super::*;
    use crate::numeric::random::stream;

    #[test]
    fn rejection_keeps_the_mean_above_and_below_the_maximum() {
        for weight in [-7.0, -0.5, 0.0, 1.25, 3.0] {
            let kept = (0..1000).filter_map(|step| unweight(weight, 2.0, (f64::from(step) + 0.5) / 1000.0));
            assert_relative_eq!(kept.sum::<f64>() / 1000.0, weight, max_relative = 1e-12);
        }
    }

    #[test]
    fn a_control_takes_the_noise_of_a_rejection_out_of_the_mean_and_its_error() {
        let (mut spectrum, mut rng) = (Spectrum::new(Maximum::Share), stream(1, "control", 0));
        for _ in 0..10_000 {
            let weight = rng.random::<f64>();
            let kept = unweight(weight, 50.0, rng.random()).unwrap_or(0.0);
            spectrum.add(&[kept], 1);
            spectrum.add_control(kept, 1, weight - kept);
        }
        for estimate in [spectrum.integral(), spectrum.clipped(spectrum.maximum(0.0))] {
            assert_relative_eq!(estimate.error, (1e-4f64 / 12.0).sqrt(), max_relative = 0.03);
            assert!((estimate.value - 0.5).abs() < 4.0 * estimate.error);
        }
    }

    /// For the density exp(-w), the points above m carry (1 + m) exp(-m) of the integral.
    #[test]
    fn each_estimate_of_the_maximum_is_that_of_an_exponential_distribution() {
        let median_of_largest = -(1.0 - 0.5f64.powf(1e-3)).ln();
        for (rule, exact) in
            [(Maximum::Share, 6.0), (Maximum::Median, median_of_largest), (Maximum::Quantile(0.9), 10f64.ln())]
        {
            let (mut spectrum, mut rng) = (Spectrum::new(rule), stream(1, "spectrum", 0));
            for _ in 0..400 {
                spectrum.add(&(0..1000).map(|_| rng.random::<f64>().ln()).collect::<Vec<_>>(), 1000);
            }
            let maximum = spectrum.maximum(7.0 * (-6f64).exp());
            assert_relative_eq!(maximum, exact, max_relative = 0.05);
            let (integral, clipped) = (spectrum.integral(), spectrum.clipped(maximum));
            assert!((integral.value + 1.0).abs() < 4.0 * integral.error);
            assert!((clipped.value - 1.0 + (-maximum).exp()).abs() < 4.0 * clipped.error);
        }
    }
}
