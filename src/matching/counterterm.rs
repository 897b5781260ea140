//! The shower's counterterm for one dipole end (sections 2.2.1 and 2.3.1).
//!
//! Every value is per Born and alpha_s, and a density in the real phase space, as the real matrix element is.

use super::cs_dipole::cs_dipole;
use super::damping::{Damping, Switch};
use super::kernels::{quark_kernel, top_decay_weight};
use crate::kinematics::{CsPoint, Dipole, Shower, ShowerEnd, ShowerPoint};
use crate::numeric::Real;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Counterterms<T> {
    pub(crate) shower: Shower<T>,
    pub(crate) damping: Damping<T>,
}

impl<T: Real> Counterterms<T> {
    /// The shower's probability per alpha_s dpT^2 dz_PS dphi/(2 pi), bounds aside: Eq. (2.15).
    #[inline(always)]
    pub(crate) fn density(&self, end: &ShowerEnd<T>, point: CsPoint<T>, shower_point: ShowerPoint<T>) -> T {
        let density = quark_kernel(shower_point.z, shower_point.one_minus_z) / (shower_point.pt2() * T::PI * 2.0);
        if self.shower.model.has_top_decay_weight(end.origin) { density * top_decay_weight(point) } else { density }
    }

    /// c_J J_var C~_PS of Eq. (2.28), bounds aside.
    #[inline(always)]
    pub(crate) fn unbounded(&self, end: &ShowerEnd<T>, point: CsPoint<T>) -> T {
        let shower_point = ShowerPoint::from_cs(self.shower.model, &end.dipole, point);
        let j_var = shower_point.j_var(self.shower.model, &end.dipole, point.y);
        self.density(end, point, shower_point) * j_var / (end.dipole.j_cs(point.y) * T::PI * 2.0)
    }

    /// The bare counterterm: zero where the shower does not go.
    ///
    /// G is one wherever this is not zero, so it is also the G C~_PS of Eqs. (2.14) and (2.57).
    #[inline(always)]
    pub(crate) fn bare(&self, end: &ShowerEnd<T>, point: CsPoint<T>) -> T {
        let shower_point = ShowerPoint::from_cs(self.shower.model, &end.dipole, point);
        self.unbounded(end, point).only_if(self.shower.accepts(end, shower_point))
    }

    /// What an end claims of the real matrix element in the positive scheme. A quark claims down to the singularity.
    #[inline(always)]
    pub(crate) fn claim(&self, end: &ShowerEnd<T>, point: CsPoint<T>) -> T {
        let shower_point = ShowerPoint::from_cs(self.shower.model, &end.dipole, point);
        let is_quark = !T::ZERO.less_than(end.dipole.m_rad);
        self.unbounded(end, point).only_if(is_quark | self.shower.accepts(end, shower_point))
    }

    /// G at the transverse momentum of this point.
    #[inline(always)]
    pub(crate) fn switch(&self, dipole: &Dipole<T>, point: CsPoint<T>) -> Switch<T> {
        self.damping.at(ShowerPoint::from_cs(self.shower.model, dipole, point).pt2(), self.shower.t0)
    }

    /// (1 - G) C_dip, which takes over below the cut-off.
    #[inline(always)]
    pub(crate) fn infrared(&self, dipole: &Dipole<T>, point: CsPoint<T>) -> T {
        self.switch(dipole, point).off * cs_dipole(dipole, point)
    }

    /// C_PS of Eq. (2.14) for a massless end, with the weight that the shower's part has in Eq. (2.138).
    #[inline(always)]
    pub(crate) fn blended(&self, end: &ShowerEnd<T>, point: CsPoint<T>, history_weight: T) -> T {
        self.bare(end, point) * history_weight + self.infrared(&end.dipole, point)
    }
}
