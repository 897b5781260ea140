//! The position of a peak: the maximum of a distribution after it is smeared with a Gaussian.
//!
//! Unlike a mean in a fixed window it moves by just as much as the distribution does, and it needs no model of the shape.

use super::Spectrum;
use crate::numeric::statistics::Measurement;

/// From within a bin of the maximum, Newton's method has converged long before.
const STEPS: usize = 20;
/// The Gaussian must be inside the histogram out to this many widths, where it has fallen to 3e-4.
const REACH: f64 = 4.0;

impl Spectrum {
    /// `resolution` is the Gaussian's standard deviation, and must be well above the width of a bin. The error is
    /// propagated linearly from the bins; what they share cancels. None if there is no maximum well inside the edges.
    pub(crate) fn peak(&self, resolution: f64) -> Option<Measurement> {
        // For each bin its distance in widths, the Gaussian there, and its contents.
        let around = |at: f64| {
            let distances = self.centres().map(move |centre| (centre - at) / resolution);
            distances.zip(&self.cells).map(|(u, cell)| (u, (-0.5 * u * u).exp(), cell))
        };
        let height = |at| around(at).map(|(_, gauss, cell)| gauss * cell.sigma[0]).sum::<f64>();
        let slope = |at| around(at).map(|(u, gauss, cell)| u * gauss * cell.sigma[0]).sum::<f64>();
        let fall = |at| around(at).map(|(u, gauss, cell)| (1.0 - u * u) * gauss * cell.sigma[0]).sum::<f64>();

        let (start, _) = self.centres().map(|at| (at, height(at))).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let value = (0..STEPS).fold(start, |at, _| at + resolution * slope(at) / fall(at));
        let variance: f64 = around(value).map(|(u, gauss, cell)| (u * gauss).powi(2) * cell.own_variance).sum();
        let inside = self.edges[0] + REACH * resolution..self.edges[self.cells.len()] - REACH * resolution;
        (inside.contains(&value) && fall(value) > 0.0)
            .then(|| Measurement { value, error: resolution * variance.sqrt() / fall(value) })
    }
}
