//! Gluons for one Born event, spread evenly over its dipole ends and their adaptive grids: folding (Nason, arXiv:0709.2085).
//!
//! The points form a lattice with a random shift. Each is as likely to lie anywhere as a random one, so their mean has no
//! bias, and it varies less.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::adaptation::LEAST_RADIATION_HEIGHT;
use super::cells::Squares;
use super::radiation::Radiation;
use crate::kinematics::{Azimuth, CsPoint, Dipole, EventDipole};
use crate::numeric::random::Stream;

/// The lattice's steps in its second and third dimension: the fractional parts of the golden ratio and of sqrt(2).
const STEPS: [f64; 2] = [0.618_033_988_749_894_9, 0.414_213_562_373_095_1];
/// No end gets fewer points than this share of the busiest one's.
const LEAST_WEIGHT: f64 = 0.1;
/// Keeps a number off the ends of the unit interval.
const EDGE: f64 = 1e-12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Folding {
    ends: Vec<Radiation>,
    weights: Vec<f64>,
}

/// One point of a fold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gluon {
    pub(crate) end: usize,
    pub(crate) point: CsPoint<f64>,
    pub(crate) azimuth: Azimuth<f64>,
    /// The sum over the fold of this times a function is its integral over the radiation of all ends.
    pub(crate) volume: f64,
    /// The probability of its end.
    chance: f64,
    cell: Option<usize>,
}

impl Folding {
    pub(crate) fn new(dipoles: impl IntoIterator<Item = EventDipole>, cutoff: f64) -> Self {
        let ends: Vec<_> = dipoles.into_iter().map(|dipole| Radiation::new(dipole, cutoff)).collect();
        Self { weights: vec![1.0; ends.len()], ends }
    }

    /// So many gluons from the ends that are `present`, each given by its place and its dipole.
    pub(crate) fn gluons(&self, present: &[(usize, Dipole<f64>)], count: usize, rng: &mut Stream) -> Vec<Gluon> {
        let (shift, total): ([f64; 3], f64) = (rng.random(), present.iter().map(|&(end, _)| self.weights[end]).sum());
        let (mut place, mut before) = (0, 0.0);
        let mut gluon = |index: f64| {
            let x = (index + shift[0]) / count as f64 * total;
            while place + 1 < present.len() && x >= before + self.weights[present[place].0] {
                before += self.weights[present[place].0];
                place += 1;
            }
            let ((end, dipole), [y, turns]) =
                (present[place], [0, 1].map(|i| (index * STEPS[i] + shift[i + 1]).fract()));
            let square = [(x - before) / self.weights[end], y].map(|u| u.clamp(EDGE, 1.0 - EDGE));
            let ((point, cell), chance) = (self.ends[end].point(dipole, square), self.weights[end] / total);
            let volume = self.ends[end].volume(dipole, point, cell) / (chance * count as f64);
            Gluon { end, point, azimuth: Azimuth::from_turns(turns), volume, chance, cell }
        };
        (0..count).map(|index| gluon(index as f64)).collect()
    }

    /// One step towards the least variance, from gluons with their terms of the sum.
    pub(crate) fn adapt(&mut self, terms: &[(Gluon, f64)]) {
        let mut sizes = Vec::new();
        for (end, radiation) in self.ends.iter_mut().enumerate() {
            let (mut squares, mut sum, mut count) = (Squares::new(&radiation.grid), 0.0, 0.0);
            for (gluon, term) in terms.iter().filter(|(gluon, term)| gluon.end == end && term.is_finite()) {
                let own = term * gluon.chance;
                gluon.cell.inspect(|&cell| squares.add(cell, own * own));
                (sum, count) = (sum + own.abs(), count + 1.0);
            }
            radiation.grid.adapt(&squares, LEAST_RADIATION_HEIGHT);
            sizes.push(sum / count);
        }
        // An end that has had no point keeps up with the busiest.
        let largest = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        self.weights =
            sizes.iter().map(|size| if size.is_nan() { 1.0 } else { (size / largest).max(LEAST_WEIGHT) }).collect();
    }
}
