//! One distribution with the covariance of its bins.
//!
//! For a sample of N events whose weights share a factor with relative error d, that covariance is
//! V_ij = delta_ij D_i + (d^2 - 1/(N - 1)) sigma_i sigma_j, where D_i is the sum of w^2 in bin i over N (N - 1).
//! The term with N is there because an event in one bin is missing from all others.

use crate::analysis::{Bin, Histogram};
use crate::event::SCALES;
use crate::numeric::statistics::{ChiSquared, Correlated, Measurement};

/// What ties the bins of a sample of events together.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sharing {
    /// The relative error of the factor that all weights share.
    pub(crate) normalisation_error: f64,
    /// Whether the errors of the bins have it in them already.
    pub(crate) is_included: bool,
    /// None for so many weighted points that their number does not matter.
    pub(crate) events: Option<u64>,
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    /// In fb for each weight, the central one first.
    pub(super) sigma: Vec<f64>,
    /// D_i, of the central weight. It adds up when bins are joined.
    pub(super) own_variance: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Spectrum {
    pub(crate) edges: Vec<f64>,
    pub(super) cells: Vec<Cell>,
    /// The factor of sigma_i sigma_j in the covariance.
    shared: f64,
}

/// The least and the greatest of the cross sections at all scales. Their weights come before those of other parameters.
pub(crate) fn scale_envelope(sigma: &[f64]) -> [f64; 2] {
    envelope(&sigma[..sigma.len().min(SCALES.len())])
}

pub(super) fn envelope(values: &[f64]) -> [f64; 2] {
    [f64::min, f64::max].map(|extreme| values.iter().copied().fold(values[0], extreme))
}

impl Spectrum {
    pub(crate) fn new(histogram: &Histogram, sharing: Sharing) -> Self {
        Self::of_bins(histogram.edges.clone(), &histogram.bins, sharing)
    }

    pub(super) fn of_bins(edges: Vec<f64>, bins: &[Bin], sharing: Sharing) -> Self {
        let fixed_number = sharing.events.filter(|&events| events > 1).map_or(0.0, |events| 1.0 / (events - 1) as f64);
        let normalisation = sharing.normalisation_error.powi(2);
        let in_errors = if sharing.is_included { normalisation - fixed_number } else { -fixed_number };
        let cell = |bin: &Bin| Cell {
            sigma: bin.sigma_fb.clone(),
            own_variance: (bin.error_fb[0].powi(2) - in_errors * bin.sigma_fb[0].powi(2)).max(0.0),
        };
        Self { edges, cells: bins.iter().map(cell).collect(), shared: normalisation - fixed_number }
    }

    /// In units of this cross section.
    pub(crate) fn over(mut self, total: f64) -> Self {
        for Cell { sigma, own_variance } in &mut self.cells {
            for sigma in &mut *sigma {
                *sigma /= total;
            }
            *own_variance /= total * total;
        }
        self
    }

    /// With fewer bins. `edges` must be some of its own.
    pub(crate) fn joined(&self, edges: &[f64]) -> Self {
        let empty = Cell { sigma: vec![0.0; self.cells[0].sigma.len()], own_variance: 0.0 };
        let mut cells = vec![empty; edges.len() - 1];
        for (centre, fine) in self.centres().zip(&self.cells) {
            let index = edges.partition_point(|&edge| edge <= centre).checked_sub(1);
            if let Some(cell) = index.and_then(|index| cells.get_mut(index)) {
                cell.sigma.iter_mut().zip(&fine.sigma).for_each(|(sum, sigma)| *sum += sigma);
                cell.own_variance += fine.own_variance;
            }
        }
        Self { edges: edges.to_vec(), cells, shared: self.shared }
    }

    /// Those of `edges` that leave each bin of each spectrum this many effective events, (sum w)^2 / sum w^2. Only a
    /// single bin can have fewer.
    pub(crate) fn edges_with(least_events: f64, spectra: &[Self], edges: &[f64]) -> Vec<f64> {
        let mut kept = vec![edges[0]];
        for &edge in &edges[1..] {
            let bin = [kept[kept.len() - 1], edge];
            if spectra.iter().all(|spectrum| spectrum.joined(&bin).effective_events() >= least_events) {
                kept.push(edge);
            }
        }
        // What is left over goes into the last bin.
        kept.truncate((kept.len() - 1).max(1));
        kept.push(edges[edges.len() - 1]);
        kept
    }

    pub(crate) fn effective_events(&self) -> f64 {
        let sum = |of: fn(&Cell) -> f64| self.cells.iter().map(of).sum::<f64>();
        let sigma = sum(|cell| cell.sigma[0]);
        if sigma > 0.0 { sigma * sigma / sum(|cell| cell.own_variance) } else { 0.0 }
    }

    pub(super) fn centres(&self) -> impl Iterator<Item = f64> {
        self.edges.windows(2).map(|bin| bin[0].midpoint(bin[1]))
    }

    fn covariance(&self, i: usize, j: usize) -> f64 {
        let own = if i == j { self.cells[i].own_variance } else { 0.0 };
        own + self.shared * self.cells[i].sigma[0] * self.cells[j].sigma[0]
    }

    /// The cross section in each bin, with its whole error.
    pub(crate) fn bins(&self) -> Vec<Measurement> {
        let bin =
            |i: usize| Measurement { value: self.cells[i].sigma[0], error: self.covariance(i, i).max(0.0).sqrt() };
        (0..self.cells.len()).map(bin).collect()
    }

    /// For the statement that independent samples with the same edges have the same distribution and normalisation.
    /// None if one of them has an empty bin.
    pub(crate) fn agreement(spectra: &[Self]) -> Option<ChiSquared> {
        let set = |spectrum: &Self| {
            let values = spectrum.cells.iter().map(|cell| cell.sigma[0]).collect();
            Correlated::new(values, |i, j| spectrum.covariance(i, j))
        };
        Some(ChiSquared::of_common_values(&spectra.iter().map(set).collect::<Vec<_>>()))
            .filter(|fit| fit.chi2.is_finite())
    }
}
