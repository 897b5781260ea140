//! Tests of the analysis as a whole, and the random momenta that they share.

mod clustering;
mod electron_positron;
mod histograms;
mod selection;

use std::f64::consts::PI;

use rand::Rng;

use super::TopQuark;
use super::particle::Momentum;
use crate::numeric::random::Stream;

const TOP: TopQuark = TopQuark { mass: 173.0, width: 1.3448, w_mass: 80.35 };

fn massless(pt: f64, rapidity: f64, azimuth: f64) -> Momentum {
    Momentum::new(rapidity.cosh(), azimuth.cos(), azimuth.sin(), rapidity.sinh()) * pt
}

pub(super) fn random_momentum(rng: &mut Stream) -> Momentum {
    massless(rng.random_range(10.0..100.0), rng.random_range(-2.7..2.7), rng.random_range(-PI..PI))
}
