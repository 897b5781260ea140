//! One end of a shower dipole: the shower's variables, its counterterm and its emission integral.

use super::Error;
use crate::kinematics::{self, CsPoint, Dipole, Origin, Shower, ShowerEnd, ShowerPoint};
use crate::matching::{Settings, emission_integral};
use crate::numeric::Real;

/// Masses and cut-offs in GeV between which no power that the formulas take overflows or underflows.
const SCALES: [f64; 2] = [1e-30, 1e30];

/// Which shower is described. The two differ in top decay, and in z for a massive radiator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShowerModel {
    /// What Pythia 8.315 was measured to do.
    Pythia,
    /// The paper's text, with mere misprints mended.
    Paper,
}

impl From<ShowerModel> for kinematics::ShowerModel {
    fn from(model: ShowerModel) -> Self {
        match model {
            ShowerModel::Pythia => Self::Pythia,
            ShowerModel::Paper => Self::Paper,
        }
    }
}

impl From<kinematics::ShowerModel> for ShowerModel {
    fn from(model: kinematics::ShowerModel) -> Self {
        match model {
            kinematics::ShowerModel::Pythia => Self::Pythia,
            kinematics::ShowerModel::Paper => Self::Paper,
        }
    }
}

/// A quark that radiates a gluon, with its recoiler, in a shower whose starting scale restricts nothing.
#[derive(Clone, Copy, Debug)]
pub struct DipoleEnd {
    pub(super) shower: Shower<f64>,
    pub(super) end: ShowerEnd<f64>,
}

/// The shower's view of one point of the Catani-Seymour phase space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Emission {
    /// The shower's energy share z.
    pub z_ps: f64,
    /// 1 - z, with all its digits in the soft limit.
    pub one_minus_z_ps: f64,
    /// The shower's evolution variable in GeV^2: Eq. (2.42).
    pub pt2: f64,
    /// The Jacobian from y and z_CS to `pt2` and `z_ps`, in GeV^2: Eq. (2.18).
    pub j_var: f64,
    /// The real phase space per Born phase space and dy dz_CS dphi, in GeV^2: Eqs. (2.21) and (2.122).
    pub j_cs: f64,
    /// The shower's real matrix element per Born and alpha_s, in 1/GeV^2. It is zero where the shower does not emit.
    pub counterterm: f64,
}

impl DipoleEnd {
    /// An end with the cut-off sqrt(t0) and the masses of dipole, radiator and recoiler, all in GeV.
    ///
    /// # Errors
    /// Unless the cut-off is positive, no mass is negative, and the dipole is heavier than its two ends together.
    pub fn new(model: ShowerModel, cutoff: f64, m_dip: f64, m_rad: f64, m_rec: f64) -> Result<Self, Error> {
        for (name, value, may_vanish) in
            [("cutoff", cutoff, false), ("m_dip", m_dip, false), ("m_rad", m_rad, true), ("m_rec", m_rec, true)]
        {
            let [min, max] = SCALES;
            if !((min..=max).contains(&value) || may_vanish && value == 0.0) {
                let zero = if may_vanish { "zero or " } else { "" };
                return Err(Error::argument(
                    name,
                    format!("must be {zero}between {min:e} and {max:e} GeV, not {value}"),
                ));
            }
        }
        let dipole = Dipole::new(m_dip, m_rad, m_rec);
        if m_dip <= m_rad + m_rec || dipole.q2_max <= 0.0 {
            return Err(Error::argument(
                "m_dip",
                format!("must exceed the sum of the other two masses, {}", m_rad + m_rec),
            ));
        }
        Ok(Self {
            shower: Shower::unrestricted(model.into(), cutoff),
            end: ShowerEnd { dipole, origin: Origin::Production },
        })
    }

    /// The massless b of a top of mass `m_dip`, which recoils against a W of mass `m_rec`.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn top_decay(model: ShowerModel, cutoff: f64, m_dip: f64, m_rec: f64) -> Result<Self, Error> {
        let Self { shower, end } = Self::new(model, cutoff, m_dip, 0.0, m_rec)?;
        Ok(Self { shower, end: ShowerEnd { origin: Origin::TopDecay, ..end } })
    }

    /// The integral of dP/alpha_s over all first emissions, which is the exponent of Eq. (2.7), to about six digits.
    #[must_use]
    pub fn emission_integral(&self) -> f64 {
        emission_integral(&self.shower, &self.end)
    }

    /// The largest Catani-Seymour y.
    #[must_use]
    pub fn y_max(&self) -> f64 {
        self.end.dipole.y_max()
    }

    /// The emission at the Catani-Seymour variables y and `zbar` = 1 - z_CS; nothing outside the phase space.
    #[must_use]
    pub fn emission(&self, y: f64, zbar: f64) -> Option<Emission> {
        let point = CsPoint { y, zbar };
        self.end.dipole.contains(point).then(|| {
            let [z_ps, one_minus_z_ps, pt2, j_var, j_cs, counterterm] = self.fields_of_emission(point);
            Emission { z_ps, one_minus_z_ps, pt2, j_var, j_cs, counterterm }
        })
    }

    /// In the order of [`Emission`], at a point inside the phase space.
    #[inline(always)]
    pub(super) fn fields_of_emission<T: Real>(&self, point: CsPoint<T>) -> [T; 6] {
        let (model, end) = (self.shower.model, ShowerEnd { dipole: self.end.dipole.lift(), origin: self.end.origin });
        let variables = ShowerPoint::from_cs(model, &end.dipole, point);
        [
            variables.z,
            variables.one_minus_z,
            variables.pt2(),
            variables.j_var(model, &end.dipole, point.y),
            end.dipole.j_cs(point.y),
            Settings::new(self.shower).counterterms().bare(&end, point),
        ]
    }
}
