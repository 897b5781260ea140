//! The gluon of one dipole: its CS variables from an adaptive grid, and the density of a real event through the
//! direct map.

use std::f64::consts::TAU;

use rand::Rng;
use rand::distr::Open01;
use serde::{Deserialize, Serialize};

use super::cells::{Cells, cell_indices, cell_position};
use crate::kinematics::{
    Azimuth, CsPoint, Dipole, EventDipole, FourVector, Leg, Projection, Range, ShowerModel, ShowerPoint,
};
use crate::numeric::random::Stream;
use crate::numeric::{Lanes, Real};

/// The grid's cells along its two variables. These cannot be adapted one by one: the soft limit couples them.
const ROWS: usize = 24;
const COLUMNS: usize = 16;
/// The share of the rows that lies below the shower's cut-off: a whole number of them.
const BELOW: f64 = 0.375;
/// A massless radiator's grid learns from heavy dipoles, whose subtracted real term is large only around the cut-off. In
/// a dipole that is lighter than this many cut-offs, it is large everywhere, and the gluon is drawn without the grid.
const LIGHT_DIPOLE: f64 = 30.0;
/// The models agree on a massless radiator.
const MODEL: ShowerModel = ShowerModel::Pythia;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Radiation {
    dipole: EventDipole,
    /// sqrt(t0).
    cutoff: f64,
    pub(super) grid: Cells,
}

/// A place in the unit square, and the density in y and z_CS that flat places give there.
struct Place<T> {
    u: T,
    v: T,
    density: T,
}

impl Radiation {
    pub(super) fn new(dipole: EventDipole, cutoff: f64) -> Self {
        Self { dipole, cutoff, grid: Cells::flat(ROWS * COLUMNS) }
    }

    pub(super) fn is_between_partons(&self) -> bool {
        matches!(self.dipole, EventDipole { radiator: Leg::Parton(_), recoiler: Leg::Parton(_) })
    }

    #[inline(always)]
    fn uses_grid<T: Real>(&self, dipole: &Dipole<T>) -> T::Mask {
        let lightest = if matches!(self.dipole.radiator, Leg::Parton(_)) { LIGHT_DIPOLE * self.cutoff } else { 0.0 };
        T::from_f64(lightest * lightest).less_than(dipole.q2_max)
    }

    /// Fills `real`, and returns the cell if the grid was used.
    pub(super) fn draw(
        &self,
        rng: &mut Stream,
        born: &[FourVector<f64>],
        real: &mut [FourVector<f64>],
    ) -> Option<usize> {
        let (dipole, square) = (self.dipole.measure(born).1, [rng.sample(Open01), rng.sample(Open01)]);
        let (point, cell) = self.point(dipole, square);
        self.dipole.radiate(born, point, Azimuth::from_turns(rng.random()), real);
        cell
    }

    /// The point that two uniform numbers stand for, and its cell if the grid was used.
    pub(super) fn point(&self, dipole: Dipole<f64>, [x, y]: [f64; 2]) -> (CsPoint<f64>, Option<usize>) {
        let drawn = self.uses_grid(&dipole).then(|| self.grid.draw(x));
        let (u, v) = drawn.map_or((x, y), |(cell, within)| {
            (((cell / COLUMNS) as f64 + within) / ROWS as f64, ((cell % COLUMNS) as f64 + y) / COLUMNS as f64)
        });
        let point = match self.dipole.radiator {
            Leg::Parton(_) => QuarkMap::new(dipole, self.cutoff).point(u, v),
            Leg::Resonance(_) => TopMap(dipole).point(u, v),
        };
        (point, drawn.map(|(cell, _)| cell))
    }

    #[inline(always)]
    fn place<T: Real>(&self, dipole: Dipole<T>, point: CsPoint<T>) -> Place<T> {
        match self.dipole.radiator {
            Leg::Parton(_) => QuarkMap::new(dipole, self.cutoff).place(point),
            Leg::Resonance(_) => TopMap(dipole).place(point),
        }
    }

    /// The real phase space per Born phase space that a point of [`Self::point`] stands for.
    pub(super) fn volume(&self, dipole: Dipole<f64>, point: CsPoint<f64>, cell: Option<usize>) -> f64 {
        let height = cell.map_or(1.0, |cell| self.grid.probability(cell) * self.grid.len() as f64);
        dipole.j_cs(point.y) * TAU / (height * self.place(dipole, point).density)
    }

    /// Fills `born`, and returns the density of the real event per density of that Born event.
    #[inline(always)]
    pub(super) fn density(&self, real: &[FourVector<Lanes>], born: &mut [FourVector<Lanes>]) -> Lanes {
        let Projection { dipole, point, .. } = self.dipole.project(real, born);
        let Place { u, v, density } = self.place(dipole, point);
        let cells = cell_indices(cell_position(u, ROWS) * COLUMNS as f64 + cell_position(v, COLUMNS));
        Lanes::select(self.uses_grid(&dipole), self.grid.heights(cells), Lanes::ONE) * density
            / (dipole.j_cs(point.y) * TAU)
    }
}

/// For a massless radiator: the shower's pT and ln((1 - z)/z), so that the cut-off and the damping lie along the rows.
///
/// Above the cut-off the map is flat in ln pT. Below it, it is flat in pT, as a subtracted real term is.
struct QuarkMap<T> {
    dipole: Dipole<T>,
    /// The cut-off, or less if the dipole is so light that it hardly reaches it.
    knee: T,
    /// ln(pT_max/knee).
    span: T,
}

impl<T: Real> QuarkMap<T> {
    #[inline(always)]
    fn new(dipole: Dipole<T>, cutoff: f64) -> Self {
        let largest = dipole.q2_max.sqrt() * 0.5;
        let knee = (largest * 0.5).min(T::from_f64(cutoff));
        Self { dipole, knee, span: (largest / knee).ln() }
    }

    /// The largest |ln((1 - z)/z)| at this pT: Eqs. (2.51) and (2.88), solved at fixed pT.
    #[inline(always)]
    fn reach(&self, pt: T) -> T {
        let range = Range::where_product_exceeds(pt * (self.dipole.m_dip - pt) / self.dipole.scale);
        (range.max / range.min).ln()
    }
}

impl QuarkMap<f64> {
    fn point(&self, u: f64, v: f64) -> CsPoint<f64> {
        let pt = self.knee * if u < BELOW { u / BELOW } else { (self.span * (u - BELOW) / (1.0 - BELOW)).exp() };
        let odds = (self.reach(pt) * (2.0 * v - 1.0)).exp();
        let (z, one_minus_z) = (1.0 / (1.0 + odds), odds / (1.0 + odds));
        ShowerPoint { z, one_minus_z, q2: pt * pt / (z * one_minus_z) }.to_cs(MODEL, &self.dipole)
    }
}

impl<T: Real> QuarkMap<T> {
    #[inline(always)]
    fn place(&self, point: CsPoint<T>) -> Place<T> {
        let shower = ShowerPoint::from_cs(MODEL, &self.dipole, point);
        let pt = shower.pt2().sqrt();
        let (ratio, slope, reach) = (pt / self.knee, T::from_f64(1.0 - BELOW) / self.span, self.reach(pt));
        let is_below = ratio.less_than(T::ONE);
        let du_dlog_pt = T::select(is_below, ratio * BELOW, slope);
        let measure = shower.pt2() * shower.z * shower.one_minus_z * reach * 4.0;
        Place {
            u: T::select(is_below, ratio * BELOW, ratio.ln() * slope + BELOW),
            v: ((shower.one_minus_z / shower.z).ln() / reach + 1.0) * 0.5,
            density: du_dlog_pt * shower.j_var(MODEL, &self.dipole, point.y) / measure,
        }
    }
}

/// For a massive radiator: y and 1 - z, as fractions of their ranges, are powers of the grid's variables.
struct TopMap<T>(Dipole<T>);

impl TopMap<f64> {
    fn point(&self, u: f64, v: f64) -> CsPoint<f64> {
        let y = self.0.y_max() * Real::pow(u, 4);
        let range = self.0.zbar_range(y);
        CsPoint { y, zbar: range.min + (range.max - range.min) * Real::pow(v, 4) }
    }
}

impl<T: Real> TopMap<T> {
    #[inline(always)]
    fn place(&self, point: CsPoint<T>) -> Place<T> {
        let range = self.0.zbar_range(point.y);
        let (y_max, width) = (self.0.y_max(), range.max - range.min);
        let u = (point.y / y_max).sqrt().sqrt();
        let v = ((point.zbar - range.min) / width).abs().sqrt().sqrt();
        Place { u, v, density: T::ONE / ((u * v).pow(3) * y_max * width * 16.0) }
    }
}
