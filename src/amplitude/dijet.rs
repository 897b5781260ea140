//! The analytic matrix elements of e+ e- -> d d~ (g) through a photon and a Z boson.
//!
//! They share no formula with the general code, which they judge. The positron goes along +z. Squares are averaged
//! over the beams' helicities and summed over all else.

use std::f64::consts::PI;

use num_traits::One;

use crate::kinematics::FourVector;
use crate::model::{COLOURS, FB_PER_INVERSE_GEV2, Parameters, c_f};
use crate::numeric::{Complex, ComplexExt, Component, Laurent, Real};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dijet {
    sqrt_s: f64,
    /// N_c e^4 |Q_e Q_d + g_e g_d s/(s - mu_Z^2)|^2, summed over the equal chiralities of electron and quark.
    equal: f64,
    /// The same for opposite chiralities.
    opposite: f64,
}

impl Dijet {
    pub(crate) fn new(parameters: &Parameters, sqrt_s: f64) -> Self {
        let z_mass2 = parameters.z().complex_mass2::<f64>();
        let cos2 = parameters.w().complex_mass2::<f64>() * z_mass2.inverse();
        let sin2 = Complex::<f64>::one() - cos2;
        let s = Complex::<f64>::real(sqrt_s.square());
        let z_exchange: Complex<f64> = s * ((s - z_mass2) * sin2 * cos2).inverse();
        let strength = |electron_isospin: f64, quark_isospin: f64| {
            let electron = Complex::real(electron_isospin) + sin2;
            let quark = Complex::real(quark_isospin) + sin2 * (1.0 / 3.0);
            let exchange = Complex::real(1.0 / 3.0) + electron * quark * z_exchange;
            COLOURS * (4.0 * PI * parameters.alpha()).square() * exchange.norm_sqr()
        };
        Self {
            sqrt_s,
            equal: strength(-0.5, -0.5) + strength(0.0, 0.0),
            opposite: strength(-0.5, 0.0) + strength(0.0, -0.5),
        }
    }

    /// The sum over chiralities of strength times (t^2 + t'^2)/s, or (u^2 + u'^2)/s, which Born and real share.
    #[inline(always)]
    fn angular<T: Component>(&self, quark: FourVector<T>, antiquark: FourVector<T>) -> T {
        ((antiquark.e + antiquark.z).square() + (quark.e - quark.z).square()) * self.equal
            + ((quark.e + quark.z).square() + (antiquark.e - antiquark.z).square()) * self.opposite
    }

    #[inline(always)]
    pub(crate) fn born<T: Component>(&self, quark: FourVector<T>, antiquark: FourVector<T>) -> T {
        self.angular(quark, antiquark) / (T::from_f64(self.sqrt_s).square() * 2.0)
    }

    /// The square with a gluon, divided by alpha_s: Ellis, Stirling and Webber, QCD and Collider Physics, section 3.1.
    #[inline(always)]
    pub(crate) fn real<T: Component>(&self, quark: FourVector<T>, antiquark: FourVector<T>, gluon: FourVector<T>) -> T {
        let poles =
            quark.two_dot_on_shell(T::ZERO, gluon, T::ZERO) * antiquark.two_dot_on_shell(T::ZERO, gluon, T::ZERO);
        T::PI * 8.0 * c_f::<T>() * self.angular(quark, antiquark) / poles
    }

    /// The virtual correction per Born and alpha_s, at the squared scale `mu2`: Catani and Seymour, hep-ph/9605323.
    pub(crate) fn virtual_per_born(&self, mu2: f64) -> Laurent<f64> {
        let (log, norm) = ((mu2 / self.sqrt_s.square()).ln(), c_f::<f64>() / (2.0 * PI));
        Laurent {
            double_pole: -2.0 * norm,
            single_pole: -(3.0 + 2.0 * log) * norm,
            finite: (PI * PI - 8.0 - 3.0 * log - log * log) * norm,
        }
    }

    pub(crate) fn sigma_lo_fb(&self) -> f64 {
        (self.equal + self.opposite) / (48.0 * PI * self.sqrt_s.square()) * FB_PER_INVERSE_GEV2
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    fn back_to_back(energy: f64, cos: f64) -> (FourVector<f64>, FourVector<f64>) {
        let quark = FourVector::new(1.0, (1.0 - cos * cos).sqrt(), 0.0, cos) * energy;
        (quark, FourVector { e: energy, ..-quark })
    }

    #[test]
    fn far_below_the_z_the_cross_section_is_a_third_of_the_point_cross_section() {
        let parameters = Parameters::default();
        let point = 4.0 * PI * parameters.alpha().square() / 3.0 * FB_PER_INVERSE_GEV2;
        assert_relative_eq!(Dijet::new(&parameters, 1.0).sigma_lo_fb(), point / 3.0, max_relative = 1e-4);
    }

    #[test]
    fn the_born_integrates_to_the_cross_section() {
        let dijet = Dijet::new(&Parameters::default(), 100.0);
        // Gauss's two points are exact for a parabola.
        let born = [-1.0, 1.0].map(|sign| back_to_back(50.0, sign / 3f64.sqrt())).map(|(q, qbar)| dijet.born(q, qbar));
        let sigma = (born[0] + born[1]) / (32.0 * PI * 1e4) * FB_PER_INVERSE_GEV2;
        assert_relative_eq!(sigma, dijet.sigma_lo_fb(), max_relative = 1e-14);
    }

    #[test]
    fn a_soft_gluon_gives_the_eikonal_factor() {
        let dijet = Dijet::new(&Parameters::default(), 100.0);
        let (quark, antiquark) = back_to_back(50.0, 0.3);
        let gluon = FourVector::new(1.0, 0.0, 0.6, 0.8) * 1e-9;
        let eikonal = 8.0 * PI * c_f::<f64>() * quark.dot(antiquark) / (quark.dot(gluon) * antiquark.dot(gluon));
        let real = dijet.real(quark, antiquark, gluon);
        assert_relative_eq!(real, eikonal * dijet.born(quark, antiquark), max_relative = 1e-9);
    }
}
