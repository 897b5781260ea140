//! The electron's structure function: the share x of its energy that it keeps after initial-state radiation.
//!
//! Soft photons are summed to all orders, and hard collinear ones to the third: Skrzypek and Jadach, Z. Phys. C 49, 577;
//! Cacciari, Deandrea, Montagna and Nicrosini, Europhys. Lett. 17, 123.

use std::f64::consts::PI;

use rug::Float;
use serde::{Deserialize, Serialize};

use crate::numeric::Complex;
use crate::numeric::special::{Lifted, Side};

/// In GeV. It only cuts off the photons' angles; amplitudes have massless electrons.
pub(crate) const ELECTRON_MASS: f64 = 0.510_998_95e-3;
/// Real photons couple with the fine-structure constant.
const ALPHA: f64 = 1.0 / 137.036;
const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
/// Below this 1 - x the hard photons' terms are lost in rounding.
const SOFT: f64 = 1e-20;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct StructureFunction {
    /// The power eps in D = eps (1 - x)^(eps - 1) times a smooth function.
    pub(crate) exponent: f64,
    /// That function at x = 1.
    soft_limit: f64,
}

fn gamma(x: f64) -> f64 {
    Float::with_val(f64::MANTISSA_DIGITS, x).gamma().to_f64()
}

impl StructureFunction {
    /// At the scale Q in GeV.
    pub(crate) fn new(scale: f64) -> Self {
        let exponent = ALPHA / PI * (2.0 * (scale / ELECTRON_MASS).ln() - 1.0);
        Self { exponent, soft_limit: (exponent * (0.75 - EULER_GAMMA)).exp() / gamma(1.0 + exponent) }
    }

    /// The density in l = -ln x, over eps l^(eps - 1). It takes l, since x itself rounds to 1 in most collisions.
    pub(crate) fn smooth_part(self, l: f64) -> f64 {
        if l < SOFT {
            return self.soft_limit;
        }
        let (eps, x, xb) = (self.exponent, (-l).exp(), -(-l).exp_m1());
        let (ln_x, ln_xb) = (-l, xb.ln());
        let li2_x = Lifted::new(Complex::new(xb, 0.0), Side::Above).dilogarithm().re;
        let h1 = xb * (1.0 + x);
        let h2 = (1.0 + 3.0 * x * x) * ln_x + xb * (4.0 * (1.0 + x) * ln_xb + 5.0 + x);
        let h3 = h1 * (6.0 * li2_x + 12.0 * ln_xb * ln_xb - 3.0 * PI * PI)
            + 1.5 * (1.0 + x * (8.0 + 3.0 * x)) * ln_x
            + 6.0 * (x + 5.0) * xb * ln_xb
            + 12.0 * (1.0 + x * x) * ln_x * ln_xb
            - 0.5 * (1.0 + 7.0 * x * x) * ln_x * ln_x
            + 0.25 * xb * (39.0 + 15.0 * x);
        let hard = h1 / 2.0 + eps * (h2 / 8.0 + eps * h3 / 48.0);
        x * (xb / l).powf(eps - 1.0) * (self.soft_limit - hard * (-eps * ln_xb).exp())
    }

    /// The product of two beams' eps l^(eps - 1), integrated at a fixed l1 + l2 = L, is this times d(L^(2 eps)).
    pub(crate) fn pair_norm(self) -> f64 {
        gamma(1.0 + self.exponent).powi(2) / gamma(1.0 + 2.0 * self.exponent)
    }

    /// The integral of D(x) f(x) from `least` to 1.
    #[cfg(test)]
    pub(crate) fn fold(self, least: f64, mut f: impl FnMut(f64) -> f64) -> f64 {
        let at = |v: f64| {
            let l = v.powf(1.0 / self.exponent);
            self.smooth_part(l) * f((-l).exp())
        };
        crate::numeric::quadrature::integrate(at, 0.0, (-least.ln()).powf(self.exponent), 1e-7)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The evolution equation gives the moment of x^(n - 1) as exp(eps (3/4 + 1/(2 n (n + 1)) - 1 - 1/2 - ... - 1/n)).
    /// What is left is of the fourth order.
    #[test]
    fn the_moments_solve_the_evolution_equation() {
        for scale in [91.2, 365.0, 3000.0] {
            let function = StructureFunction::new(scale);
            for n in 1..=5 {
                let harmonic: f64 = (1..=n).map(|k| 1.0 / f64::from(k)).sum();
                let exact = (function.exponent * (0.75 + 0.5 / f64::from(n * (n + 1)) - harmonic)).exp();
                let moment = function.fold(1e-15, |x| x.powi(n - 1));
                assert!(
                    (moment / exact - 1.0).abs() < function.exponent.powi(4) / 2.0,
                    "moment {n} at {scale} GeV: {moment}, not {exact}"
                );
            }
        }
    }
}
