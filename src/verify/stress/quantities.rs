//! Every quantity of the dipole engine at one point, in any number type.

use crate::kinematics::{
    Azimuth, Branching, CsPoint, Dipole, Origin, Range, Shower, ShowerEnd, ShowerModel, ShowerPoint, Splitting,
};
use crate::matching::cs_dipole::cs_dipole;
use crate::matching::trial::{dead_cone, next_logarithm, overestimate, trial_logarithm};
use crate::matching::{BOTTOM_MASS, Counterterms, Damping};
use crate::numeric::Real;
use crate::verify::ends::CUTOFF;

pub(crate) const NAMES: [&str; 25] = [
    "one_minus_z_ps",
    "pt2",
    "j_var",
    "zbar_min",
    "zbar_max",
    "y_max",
    "pt2_min",
    "pt2_max",
    "trial bound on z_ps",
    "physical bound on z_ps",
    "z_ps",
    "j_cs",
    "CS dipole",
    "counterterm",
    "damping",
    "gluon energy, CS map",
    "gluon pT, CS map",
    "gluon energy, shower",
    "gluon pT, shower",
    "y, direct map",
    "zbar, direct map",
    "trial density",
    "trial logarithm",
    "next trial logarithm",
    "dead cone",
];

/// The first so many of [`NAMES`] are the shower's variables, their Jacobian and the bounds.
pub(crate) const PROMISED: usize = 10;
/// The first so many are drawn one by one.
pub(crate) const DRAWN: usize = 5;

/// m_rec, m_rad, m_dip, y and zbar; then three factors that are one.
///
/// The shower's construction takes z, 1 - z and Q^2 as its inputs. Those are multiplied by the factors, so that the
/// cost of rounding them can be measured too.
pub(super) type Inputs<T> = [T; 8];

#[inline(always)]
pub(super) fn evaluate<T: Real>(
    model: ShowerModel,
    origin: Origin,
    [m_rec, m_rad, m_dip, y, zbar, factors @ ..]: Inputs<T>,
) -> [T; 25] {
    let (dipole, point) = (Dipole::new(m_dip, m_rad, m_rec), CsPoint { y, zbar });
    let end = ShowerEnd { dipole, origin };
    let shower = Shower { model, t0: T::from_f64(CUTOFF).square(), t_ext: m_dip.square() };
    let counterterms = Counterterms { shower, damping: Damping::Whole(4) };
    let variables = ShowerPoint::from_cs(model, &dipole, point);
    let range = dipole.zbar_range(y);
    let azimuth = Azimuth { cos: T::ONE, sin: T::ZERO };
    let splitting = Splitting::at_rest(&dipole, point, azimuth);
    let ShowerPoint { z, one_minus_z, q2 } = ShowerPoint::from_cs(ShowerModel::Pythia, &dipole, point);
    let sampled = ShowerPoint { z: z * factors[0], one_minus_z: one_minus_z * factors[1], q2: q2 * factors[2] };
    let branching = Branching::new(&dipole, sampled, azimuth);
    let logarithm = trial_logarithm(&dipole, variables.pt2());
    let back = splitting.project(m_rad, m_rec).point;
    [
        variables.one_minus_z,
        variables.pt2(),
        variables.j_var(model, &dipole, y),
        range.min,
        range.max,
        dipole.y_max(),
        shower.pt2_min(&dipole, variables.q2),
        shower.pt2_max(&end),
        Range::where_product_exceeds(variables.pt2() / dipole.q2_max).min,
        dipole.least_physical_product(variables.q2),
        variables.z,
        dipole.j_cs(y),
        cs_dipole(&dipole, point),
        counterterms.unbounded(&end, point),
        counterterms.switch(&dipole, point).on,
        splitting.gluon.e,
        splitting.gluon.x,
        branching.momenta.gluon.e,
        branching.momenta.gluon.x,
        back.y,
        back.zbar,
        overestimate(variables),
        logarithm,
        next_logarithm(logarithm, T::ONE, T::from_f64(0.5)),
        dead_cone(variables, T::from_f64(BOTTOM_MASS).square()),
    ]
}
