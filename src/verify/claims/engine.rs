//! The engine at a symbolic point: a dipole whose masses and radiation variables are those of a claim.

use std::fmt;

use crate::kinematics::{
    Azimuth, Branching, CsPoint, Dipole, Origin, Shower, ShowerEnd, ShowerModel, ShowerPoint, Splitting,
};
use crate::matching::{Counterterms, Damping, Rise};
use crate::numeric::Real;
use crate::numeric::symbolic::Expr;

/// The dipoles of the paper, by which of their ends are massive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DipoleKind {
    Massless,
    Decay,
    Production,
    TopBottom,
    BottomTop,
}

impl DipoleKind {
    pub(crate) const ALL: [Self; 5] = [Self::Massless, Self::Decay, Self::Production, Self::TopBottom, Self::BottomTop];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Massless => "massless",
            Self::Decay => "decay",
            Self::Production => "production",
            Self::TopBottom => "t-bbar",
            Self::BottomTop => "b-tbar",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Setting {
    pub(crate) dipole: Option<DipoleKind>,
    pub(crate) model: ShowerModel,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.dipole.map_or(Ok(()), |dipole| write!(f, "dipole {}, ", dipole.name()))?;
        write!(f, "model {}", self.model.name())
    }
}

/// The variables that every claim with a dipole has. Their indices in expressions are their places here.
pub(super) const VARIABLES: [&str; 8] = ["m_rec", "m_rad", "m_dip", "y", "z", "tan_half_phi", "t0", "t_ext"];

pub(super) const VARIABLE_MEANINGS: [&str; 8] = [
    "the recoiler's mass",
    "the radiator's mass",
    "the dipole's mass",
    "the CS variable y",
    "the CS variable z",
    "the tangent of half the azimuth",
    "the shower's squared cut-off, up to q2_max/2",
    "its squared external starting scale, up to q2_max/2",
];

pub(super) struct Engine {
    /// In the order of [`VARIABLES`]; a mass that the dipole lacks is zero.
    pub(super) variables: [Expr; 8],
    pub(super) model: ShowerModel,
    pub(super) dipole: Dipole<Expr>,
    pub(super) end: ShowerEnd<Expr>,
    pub(super) point: CsPoint<Expr>,
    pub(super) azimuth: Azimuth<Expr>,
    pub(super) shower: Shower<Expr>,
}

impl Engine {
    pub(super) fn new(Setting { dipole: kind, model }: Setting) -> Self {
        use DipoleKind::{BottomTop, Decay, Massless, TopBottom};
        let mut variables: [Expr; 8] = std::array::from_fn(Expr::variable);
        if matches!(kind, Some(Massless | TopBottom)) {
            variables[0] = Expr::ZERO;
        }
        if matches!(kind, Some(Massless | Decay | BottomTop)) {
            variables[1] = Expr::ZERO;
        }
        let [m_rec, m_rad, m_dip, y, z, tangent, t0, t_ext] = variables;
        let dipole = Dipole::new(m_dip, m_rad, m_rec);
        Self {
            variables,
            model,
            dipole,
            end: ShowerEnd { dipole, origin: if kind == Some(Decay) { Origin::TopDecay } else { Origin::Production } },
            point: CsPoint { y, zbar: Expr::ONE - z },
            azimuth: Azimuth::from_half_tangent(tangent),
            shower: Shower { model, t0, t_ext },
        }
    }

    /// The physical range of one of [`VARIABLES`].
    pub(super) fn range(&self, variable: usize) -> [Expr; 2] {
        let (dipole, infinity) = (&self.dipole, Expr::infinity(true));
        match VARIABLES[variable] {
            "m_dip" => [dipole.m_rad + dipole.m_rec, infinity],
            "y" => [Expr::ZERO, dipole.y_max()],
            "z" => {
                let range = dipole.zbar_range(self.point.y);
                [Expr::ONE - range.max, Expr::ONE - range.min]
            }
            "tan_half_phi" => [Expr::infinity(false), infinity],
            "t0" | "t_ext" => [Expr::ZERO, dipole.q2_max * 0.5],
            _ => [Expr::ZERO, infinity],
        }
    }

    pub(super) fn shower_point(&self) -> ShowerPoint<Expr> {
        ShowerPoint::from_cs(self.model, &self.dipole, self.point)
    }

    pub(super) fn splitting(&self) -> Splitting<Expr> {
        Splitting::at_rest(&self.dipole, self.point, self.azimuth)
    }

    /// The shower's construction for this z_PS, at the point's Q^2 and azimuth.
    pub(super) fn branching(&self, z: Expr) -> Branching<Expr> {
        let point = ShowerPoint { z, one_minus_z: Expr::ONE - z, q2: self.dipole.q2(self.point.y) };
        Branching::new(&self.dipole, point, self.azimuth)
    }

    pub(super) fn counterterms(&self, alpha: Expr) -> Counterterms<Expr> {
        Counterterms { shower: self.shower, damping: damping(alpha) }
    }
}

/// A number that f64 holds exactly goes the way that the generator takes.
pub(super) fn damping(alpha: Expr) -> Damping<Expr> {
    match alpha.as_number().filter(|alpha| *alpha == alpha.to_f64()) {
        Some(alpha) => Damping::new(Rise::Smooth(alpha.to_f64())),
        None => Damping::General(alpha * 2.0),
    }
}
