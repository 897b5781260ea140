//! The two leptons that collide, from the total momentum that they have after their radiation.

use super::FourVector;
use crate::numeric::Real;

impl<T: Real> FourVector<T> {
    #[inline(always)]
    pub(crate) fn total(momenta: &[Self]) -> Self {
        let mut sum = Self::ZERO;
        for &p in momenta {
            sum = sum + p;
        }
        sum
    }

    /// The massless momenta towards +z and -z that have this sum, whose mass is `mass`.
    ///
    /// With a transverse momentum they lie along the axis of Collins and Soper, Phys. Rev. D 16, 2219, which treats both
    /// beams alike.
    #[inline(always)]
    pub(crate) fn incoming(self, mass: T) -> [Self; 2] {
        let transverse_mass = (mass.square() + self.x.square() + self.y.square()).sqrt();
        let axis = Self::new(self.z, T::ZERO, T::ZERO, self.e) * (mass / transverse_mass);
        [self + axis, self - axis].map(|twice| twice * T::from_f64(0.5))
    }

    /// As [`Self::incoming`], for the collision that has given these momenta.
    #[inline(always)]
    pub(crate) fn incoming_of(outgoing: &[Self]) -> [Self; 2] {
        let total = Self::total(outgoing);
        total.incoming(total.mass2().sqrt())
    }
}
