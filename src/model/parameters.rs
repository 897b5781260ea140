//! The physical inputs, their defaults from section 3.2.1, and what follows from them: pole masses, alpha, alpha_s(mu).

use std::f64::consts::{PI, SQRT_2};

use serde::{Deserialize, Serialize};

use num_traits::One;

use crate::numeric::{Complex, ComplexExt, Component, Real};

/// The mass and width of an unstable particle, in GeV.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Resonance<T = f64> {
    pub(crate) mass: T,
    pub(crate) width: T,
}

impl Resonance {
    /// The pole of a propagator with a running width and these on-shell values: Bardin et al., Phys. Lett. B 206, 539.
    fn pole(self) -> Self {
        let factor = 1.0 / (1.0 + (self.width / self.mass).square()).sqrt();
        Self { mass: self.mass * factor, width: self.width * factor }
    }

    /// M^2 - i M Gamma.
    pub(crate) fn complex_mass2<T: Component>(self) -> Complex<T> {
        let mass = T::from_f64(self.mass);
        Complex::new(mass.square(), -mass * self.width)
    }
}

/// Which masses of W and Z give the electroweak coupling, with the Fermi constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlphaFrom {
    /// The real pole masses.
    Real,
    /// The modulus of the same formula in the complex masses.
    Complex,
}

/// Inputs in GeV. Propagators take the pole values: [`Parameters::w`], [`Parameters::z`], `top` and `higgs`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Parameters {
    pub(crate) w_on_shell: Resonance,
    pub(crate) z_on_shell: Resonance,
    pub(crate) top: Resonance,
    pub(crate) higgs: Resonance,
    /// The Fermi constant, in 1/GeV^2.
    pub(crate) g_mu: f64,
    pub(crate) alpha_from: AlphaFrom,
    /// The strong coupling at the on-shell mass of the Z boson.
    pub(crate) alpha_s_mz: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            w_on_shell: Resonance { mass: 80.379, width: 2.085 },
            z_on_shell: Resonance { mass: 91.1876, width: 2.4952 },
            top: Resonance { mass: 173.0, width: 1.3448 },
            higgs: Resonance { mass: 125.0, width: 4.07e-3 },
            g_mu: 1.16638e-5,
            alpha_from: AlphaFrom::Real,
            alpha_s_mz: 0.118,
        }
    }
}

/// The beta function of five flavours: d alpha_s/d ln mu^2 = -BETA_0 alpha_s^2 - BETA_1 alpha_s^3.
const BETA_0: f64 = 23.0 / (12.0 * PI);
const BETA_1: f64 = 29.0 / (12.0 * PI * PI);
/// Newton's method needs four steps at collider scales, and some thirty next to the Landau pole.
const NEWTON_STEPS: usize = 50;

impl Parameters {
    /// The pole mass and width of the W boson.
    pub(crate) fn w(&self) -> Resonance {
        self.w_on_shell.pole()
    }

    /// The pole mass and width of the Z boson.
    pub(crate) fn z(&self) -> Resonance {
        self.z_on_shell.pole()
    }

    /// The electromagnetic coupling of the G_mu scheme.
    pub(crate) fn alpha(&self) -> f64 {
        match self.alpha_from {
            AlphaFrom::Real => {
                let (w2, z2) = (self.w().mass.square(), self.z().mass.square());
                SQRT_2 * self.g_mu * w2 * (1.0 - w2 / z2) / PI
            }
            AlphaFrom::Complex => {
                let (w2, z2) = (self.w().complex_mass2::<f64>(), self.z().complex_mass2());
                SQRT_2 * self.g_mu * (w2 * (Complex::<f64>::one() - w2 * z2.inverse())).norm_sqr().sqrt() / PI
            }
        }
    }

    /// The exact solution of the two-loop running, with five flavours at every scale. Infinite below the Landau pole.
    pub(crate) fn alpha_s(&self, mu: f64) -> f64 {
        // With x = 1/alpha_s, this function of x grows by BETA_0 for each unit of ln mu^2.
        let c = BETA_1 / BETA_0;
        let integral = |x: f64| x - c * (x + c).ln();
        let mut x = 1.0 / self.alpha_s_mz;
        let target = integral(x) + 2.0 * BETA_0 * (mu / self.z_on_shell.mass).ln();
        if target <= integral(0.0) {
            return f64::INFINITY;
        }
        for _ in 0..NEWTON_STEPS {
            x -= (integral(x) - target) * (x + c) / x;
        }
        1.0 / x
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// The numbers that MadGraph was given for the reference amplitudes.
    #[test]
    fn defaults_give_the_reference_pole_masses_and_alpha() {
        let parameters = Parameters::default();
        assert_relative_eq!(parameters.w().mass, 80.351_971_594_490_66, max_relative = 1e-15);
        assert_relative_eq!(parameters.z().width, 2.494_266_378_772_824_3, max_relative = 1e-15);
        assert_relative_eq!(1.0 / parameters.alpha(), 132.307_933_060_114_95, max_relative = 1e-14);
    }

    /// |mu_W^2| |mu_Z^2 - mu_W^2|/|mu_Z^2|, with each modulus taken in real numbers.
    #[test]
    fn alpha_from_the_complex_masses_is_the_product_of_three_moduli() {
        let parameters = Parameters { alpha_from: AlphaFrom::Complex, ..Parameters::default() };
        let [w, z] = [parameters.w(), parameters.z()].map(|pole| (pole.mass * pole.mass, pole.mass * pole.width));
        let moduli = w.0.hypot(w.1) * (z.0 - w.0).hypot(z.1 - w.1) / z.0.hypot(z.1);
        assert_relative_eq!(parameters.alpha(), SQRT_2 * 1.16638e-5 * moduli / PI, max_relative = 1e-14);
        assert_relative_eq!(parameters.alpha() / Parameters::default().alpha(), 1.000_484, max_relative = 1e-6);
    }

    #[test]
    fn alpha_s_equals_a_stepwise_integration_of_the_beta_function() {
        let parameters = Parameters::default();
        let flavours = 5.0;
        let beta = |alpha_s: f64| {
            let a = alpha_s / (4.0 * PI);
            -alpha_s * (a * (11.0 - 2.0 * flavours / 3.0) + a * a * (102.0 - 38.0 * flavours / 3.0))
        };
        for mu in [2.0, 91.1876, 173.0, 3000.0] {
            let step = 2.0 * f64::ln(mu / 91.1876) / 1e4;
            let stepwise = (0..10_000).fold(0.118, |a, _| a + step * beta(a + 0.5 * step * beta(a)));
            assert_relative_eq!(parameters.alpha_s(mu), stepwise, max_relative = 1e-7);
        }
        assert!(parameters.alpha_s(0.1).is_infinite());
    }
}
