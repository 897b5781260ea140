//! A step function on equal cells of the unit interval, to draw from and to adapt.
//!
//! Unlike the grid of VEGAS it moves heights, not edges, so the density at a given point needs no search.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::numeric::{LANES, Lanes, Real};

/// A cell's history counts as much as this many new points in it, which keeps rare channels from following noise.
const INERTIA: f64 = 3.0;

/// Clones share their tables: a real sampler has thousands of grids that are still alike.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<f64>", into = "Vec<f64>")]
pub(super) struct Cells {
    /// Their mean is one.
    heights: Arc<[f64]>,
    /// The sum of the heights before each cell.
    starts: Arc<[f64]>,
}

impl From<Vec<f64>> for Cells {
    fn from(heights: Vec<f64>) -> Self {
        let starts = heights.iter().scan(0.0, |sum, height| Some(std::mem::replace(sum, *sum + height))).collect();
        Self { heights: heights.into(), starts }
    }
}

impl From<Cells> for Vec<f64> {
    fn from(cells: Cells) -> Self {
        cells.heights.to_vec()
    }
}

/// The number of a cell in each lane.
pub(super) type CellIndices = [u16; LANES];

/// Which of `count` cells each lane is in, from 0 to 1; the last for what is not a number.
#[inline(always)]
pub(super) fn cell_position(u: Lanes, count: usize) -> Lanes {
    let last = Lanes::from_f64(count as f64 - 1.0);
    // Adding and subtracting the shift rounds to a whole number.
    last.min(u * count as f64 - 0.5).max(Lanes::ZERO) + WHOLE_NUMBER_SHIFT - WHOLE_NUMBER_SHIFT
}

/// 2^52: a small whole number added to it is found in the lowest bits.
const WHOLE_NUMBER_SHIFT: f64 = 4_503_599_627_370_496.0;

/// Whole numbers below 2^16 as indices.
#[inline(always)]
pub(super) fn cell_indices(position: Lanes) -> CellIndices {
    let shifted = position + WHOLE_NUMBER_SHIFT;
    let mut indices = [0; LANES];
    for (index, value) in indices.iter_mut().zip(shifted.0) {
        let [low, high, ..] = value.to_le_bytes();
        *index = u16::from_le_bytes([low, high]);
    }
    indices
}

impl Cells {
    pub(super) fn flat(count: usize) -> Self {
        Self::in_proportion_to(&vec![1.0; count])
    }

    pub(super) fn in_proportion_to(weights: &[f64]) -> Self {
        let norm = weights.len() as f64 / weights.iter().sum::<f64>();
        weights.iter().map(|weight| weight * norm).collect::<Vec<_>>().into()
    }

    pub(super) fn len(&self) -> usize {
        self.heights.len()
    }

    pub(super) fn probability(&self, cell: usize) -> f64 {
        self.heights[cell] / self.len() as f64
    }

    /// Turns a uniform number into a cell and a uniform position within it.
    pub(super) fn draw(&self, uniform: f64) -> (usize, f64) {
        let target = uniform * self.len() as f64;
        let cell = self.starts[1..].partition_point(|&start| start <= target);
        (cell, (target - self.starts[cell]) / self.heights[cell])
    }

    #[inline(always)]
    pub(super) fn heights(&self, cells: CellIndices) -> Lanes {
        Lanes::from_fn(
            #[inline(always)]
            |lane| self.heights[usize::from(cells[lane])],
        )
    }

    /// Takes one step towards the least variance, at which each cell's sum of squared weights follows its height.
    /// No cell falls below the share `least` of the mean.
    pub(super) fn adapt(&mut self, squares: &Squares, least: f64) {
        let total: f64 = squares.by_cell.iter().sum();
        // One point's worth of squared weight, if the points that matter were all alike.
        let typical = squares.fourth_powers / total;
        if typical.is_normal() {
            let step = |(height, square): (&f64, &f64)| (height * (square + INERTIA * typical * height)).sqrt();
            let ideal =
                Self::in_proportion_to(&self.heights.iter().zip(&squares.by_cell).map(step).collect::<Vec<_>>());
            *self = Self::in_proportion_to(&ideal.heights.iter().map(|&h| Real::max(h, least)).collect::<Vec<_>>());
        }
    }
}

/// The squared weights of the points that were drawn from some [`Cells`].
#[derive(Clone, Debug)]
pub(super) struct Squares {
    by_cell: Vec<f64>,
    fourth_powers: f64,
}

impl Squares {
    pub(super) fn new(cells: &Cells) -> Self {
        Self { by_cell: vec![0.0; cells.len()], fourth_powers: 0.0 }
    }

    pub(super) fn add(&mut self, cell: usize, square: f64) {
        self.by_cell[cell] += square;
        self.fourth_powers += square * square;
    }
}
