//! Complex masses and electroweak couplings in the complex-mass scheme, at any precision.
//!
//! The mixing angle is complex, cos^2 = mu_W^2/mu_Z^2, and no real part is taken of anything made from it.

use num_traits::One;

use super::{Fermion, Parameters};
use crate::numeric::{Complex, ComplexExt, Component};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Chirality {
    Left,
    Right,
}

impl Chirality {
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub(crate) fn flipped(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Couplings<T> {
    /// The positron's charge, sqrt(4 pi alpha).
    pub(crate) e: T,
    pub(crate) sin_w: Complex<T>,
    pub(crate) cos_w: Complex<T>,
    pub(crate) w_mass2: Complex<T>,
    pub(crate) z_mass2: Complex<T>,
    pub(crate) higgs_mass2: Complex<T>,
    pub(crate) top_mass2: Complex<T>,
}

/// The principal root of a number whose real part is positive.
fn root<T: Component>(z: Complex<T>) -> Complex<T> {
    let re = ((z.norm_sqr().sqrt() + z.re) * 0.5).sqrt();
    Complex::new(re, z.im / (re * 2.0))
}

impl<T: Component> Couplings<T> {
    pub(crate) fn new(parameters: &Parameters) -> Self {
        let (w_mass2, z_mass2) = (parameters.w().complex_mass2(), parameters.z().complex_mass2());
        let cos2 = w_mass2 * z_mass2.inverse();
        Self {
            e: (T::PI * 4.0 * parameters.alpha()).sqrt(),
            sin_w: root(Complex::<T>::one() - cos2),
            cos_w: root(cos2),
            w_mass2,
            z_mass2,
            higgs_mass2: parameters.higgs.complex_mass2(),
            top_mass2: parameters.top.complex_mass2(),
        }
    }

    /// The SU(2) coupling g = e/sin.
    pub(crate) fn weak(&self) -> Complex<T> {
        self.sin_w.inverse() * self.e
    }

    pub(crate) fn w_mass(&self) -> Complex<T> {
        root(self.w_mass2)
    }

    pub(crate) fn top_mass(&self) -> Complex<T> {
        root(self.top_mass2)
    }

    /// The coupling e Q of a fermion to the photon.
    pub(crate) fn photon(&self, fermion: Fermion) -> Complex<T> {
        Complex::real(self.e * T::ratio(fermion.charge_in_thirds(), 3))
    }

    /// The coupling g (T_3 - Q sin^2)/cos of a fermion to the Z boson.
    pub(crate) fn z(&self, fermion: Fermion, chirality: Chirality) -> Complex<T> {
        let isospin = match chirality {
            Chirality::Left if fermion.is_up_type() => 0.5,
            Chirality::Left => -0.5,
            Chirality::Right => 0.0,
        };
        (self.weak() * T::from_f64(isospin) - self.photon(fermion) * self.sin_w) * self.cos_w.inverse()
    }
}
