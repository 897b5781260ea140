//! The coupling of Pythia's shower: one loop, and continuous at the thresholds of b and c.

use std::f64::consts::PI;

use crate::numeric::Real;

/// In GeV, as Pythia has them.
const Z_MASS: f64 = 91.188;
pub(crate) const BOTTOM_MASS: f64 = 4.8;
const CHARM_MASS: f64 = 1.5;

/// At one loop with so many flavours, from the squared scale and the squared Lambda.
#[inline(always)]
pub(crate) fn running_coupling<T: Real>(mu2: T, lambda2: T, flavours: T) -> T {
    T::PI * 12.0 / ((-flavours * 2.0 + 33.0) * (mu2 / lambda2).ln())
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ShowerCoupling {
    /// For three, four and five flavours, in GeV.
    lambdas: [f64; 3],
}

impl ShowerCoupling {
    pub(crate) fn new(alpha_s_mz: f64) -> Self {
        let five = Z_MASS * (-6.0 * PI / (23.0 * alpha_s_mz)).exp();
        let four = BOTTOM_MASS * (five / BOTTOM_MASS).powf(23.0 / 25.0);
        Self { lambdas: [CHARM_MASS * (four / CHARM_MASS).powf(25.0 / 27.0), four, five] }
    }

    pub(crate) fn at(self, pt2: f64) -> f64 {
        let above = [CHARM_MASS, BOTTOM_MASS].into_iter().filter(|mass| pt2 > mass * mass).count();
        running_coupling(pt2, self.lambdas[above].square(), 3.0 + above as f64)
    }

    /// The lowest cut-off that Pythia 8.315 does not raise.
    pub(crate) fn lowest_cutoff(self) -> f64 {
        1.1 * self.lambdas[0]
    }
}
