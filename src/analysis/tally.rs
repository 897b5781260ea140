//! Running sums of weights, in total and in every bin, for several weights at once.
//!
//! All fills of one phase-space point, such as a real event and its counter-events, are added up before they are
//! squared, so that they cancel in the error as they do in the value.

use super::histograms::{Bin, Histogram, Histograms};
use super::{Booking, Custom, Observable, Observation};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Quantity {
    Booked(Observable),
    /// Its place among the custom observables.
    Custom(usize),
}

#[derive(Clone, Debug, PartialEq)]
struct Axis {
    quantity: Quantity,
    name: String,
    unit: String,
    edges: Vec<f64>,
    /// The slot of the underflow. The bins and the overflow follow it.
    first_slot: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Cell {
    /// Of the point that is being filled.
    open: f64,
    sum: f64,
    sum_of_squares: f64,
}

/// A slot is the total or a bin, and has one cell for each weight.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tally {
    weights: Vec<String>,
    axes: Vec<Axis>,
    cells: Vec<Cell>,
    /// The slots that the open point has filled, with repeats.
    touched: Vec<usize>,
}

const TOTAL_SLOT: usize = 0;

/// The standard error of the mean of so many numbers, from their sum and the sum of their squares.
pub(crate) fn error_of_mean(count: u64, sum: f64, squares: f64) -> f64 {
    let n = count as f64;
    // One number says nothing about the spread, so its error is its size.
    if count > 1 { ((squares - sum * sum / n).max(0.0) / (n * (n - 1.0))).sqrt() } else { sum.abs() }
}

impl Tally {
    pub(super) fn new(bookings: &[Booking], custom: &Custom, weights: &[&str]) -> Self {
        let booked = bookings.iter().map(|Booking { observable, binning }| {
            (Quantity::Booked(*observable), observable.name(), observable.unit(), binning.edges())
        });
        let custom = custom.observables.iter().enumerate();
        let custom =
            custom.map(|(index, own)| (Quantity::Custom(index), &*own.measure.name, &*own.unit, own.edges.clone()));
        let mut slots = TOTAL_SLOT + 1;
        let mut axes = Vec::new();
        for (quantity, name, unit, edges) in booked.chain(custom) {
            let axis = Axis { quantity, name: name.into(), unit: unit.into(), edges, first_slot: slots };
            slots += axis.edges.len() + 1;
            axes.push(axis);
        }
        let cells = vec![Cell::default(); slots * weights.len()];
        Self { weights: weights.iter().map(|&name| name.to_owned()).collect(), axes, cells, touched: Vec::new() }
    }

    /// Adds an event to the open point, with one value in fb for each of the tally's weights.
    pub(crate) fn fill(&mut self, observation: &Observation, weights: &[f64]) {
        assert_eq!(weights.len(), self.weights.len(), "one value for each named weight");
        let bins = self.axes.iter().filter_map(|axis| {
            let value = match axis.quantity {
                Quantity::Booked(observable) => observation.get(observable),
                Quantity::Custom(index) => observation.custom[index],
            }?;
            Some(axis.first_slot + axis.edges.partition_point(|&edge| edge <= value))
        });
        for slot in bins.chain([TOTAL_SLOT]) {
            for (cell, weight) in self.cells[slot * weights.len()..].iter_mut().zip(weights) {
                cell.open += weight;
            }
            self.touched.push(slot);
        }
    }

    /// Closes the open point: what was filled since the last call counts as one sample.
    pub(crate) fn end_point(&mut self) {
        let count = self.weights.len();
        for slot in self.touched.drain(..) {
            for cell in &mut self.cells[slot * count..][..count] {
                let weight = std::mem::take(&mut cell.open);
                cell.sum += weight;
                cell.sum_of_squares += weight * weight;
            }
        }
    }

    /// Adds the points of another tally of the same analysis. Merging in a fixed order gives the same bits every time.
    pub(crate) fn merge(&mut self, other: &Self) {
        assert!(self.axes == other.axes && self.weights == other.weights, "tallies of different analyses");
        assert!(other.touched.is_empty(), "a point is still open");
        for (cell, other) in self.cells.iter_mut().zip(&other.cells) {
            cell.sum += other.sum;
            cell.sum_of_squares += other.sum_of_squares;
        }
    }

    /// The mean weight and its standard error, over `points` samples. Count the points that filled nothing too.
    pub(crate) fn estimate(&self, points: u64) -> Histograms {
        assert!(self.touched.is_empty(), "a point is still open");
        let n = points.max(1) as f64;
        let error = |cell: &Cell| error_of_mean(points, cell.sum, cell.sum_of_squares);
        let bin = |slot: usize| {
            let cells = &self.cells[slot * self.weights.len()..][..self.weights.len()];
            Bin {
                sigma_fb: cells.iter().map(|cell| cell.sum / n).collect(),
                error_fb: cells.iter().map(error).collect(),
            }
        };
        let histogram = |axis: &Axis| Histogram {
            name: axis.name.clone(),
            unit: axis.unit.clone(),
            edges: axis.edges.clone(),
            underflow: bin(axis.first_slot),
            bins: (1..axis.edges.len()).map(|i| bin(axis.first_slot + i)).collect(),
            overflow: bin(axis.first_slot + axis.edges.len()),
        };
        Histograms::new(self.weights.clone(), bin(TOTAL_SLOT), self.axes.iter().map(histogram).collect())
    }
}
