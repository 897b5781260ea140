//! The counterterms, for their benchmark.

use std::hint::black_box;

use rand::Rng;

use crate::kinematics::{CsPoint, Dipole, Shower, ShowerEnd, ShowerModel};
use crate::matching::Settings;
use crate::numeric::random::stream;
use crate::numeric::{Component, LANES, Lanes, Real, lanes};
use crate::verify::claims::DipoleKind;
use crate::verify::ends::{CUTOFF, ENDS, TestEnd};

/// The points that [`counterterm_sum`] adds up.
pub const COUNTERTERM_POINTS: usize = 1024;

/// The sum of the counterterm of one test end over random points, each with masses of its own.
pub fn counterterm_sum(end: usize, on_lanes: bool) -> impl Fn() -> f64 {
    #[inline(always)]
    fn sum<T: Component>(settings: &Settings, test: &TestEnd, points: &[[T; 5]]) -> T {
        let (counterterms, mut sum) = (settings.counterterms(), T::ZERO);
        let is_massless = test.kind == DipoleKind::Massless;
        for &[m_dip, m_rad, m_rec, y, zbar] in points {
            let end = ShowerEnd { dipole: Dipole::new(m_dip, m_rad, m_rec), origin: test.origin() };
            let point = CsPoint { y, zbar };
            sum = sum
                + if is_massless { counterterms.blended(&end, point, T::ONE) } else { counterterms.bare(&end, point) };
        }
        sum
    }
    let (test, mut rng) = (ENDS[end], stream(1, "benchmark", 0));
    let settings = Settings::new(Shower::unrestricted(ShowerModel::default(), CUTOFF));
    let point = |_| {
        let [m_dip, m_rad, m_rec] = test.masses.map(|mass| mass * rng.random_range(0.99..1.01));
        let dipole = Dipole::new(m_dip, m_rad, m_rec);
        let y = dipole.y_max() * rng.random::<f64>().powi(4);
        let range = dipole.zbar_range(y);
        [m_dip, m_rad, m_rec, y, range.min + (range.max - range.min) * rng.random::<f64>().square()]
    };
    let points: Vec<[f64; 5]> = (0..COUNTERTERM_POINTS).map(point).collect();
    let pack = |eight: &[[f64; 5]]| std::array::from_fn(|input| Lanes::from_fn(|lane| eight[lane][input]));
    let packed: Vec<[Lanes; 5]> = points.chunks(LANES).map(pack).collect();
    move || {
        if on_lanes {
            lanes::vectorized(
                #[inline(always)]
                || sum(&settings, &test, black_box(&packed)).sum(),
            )
        } else {
            sum(&settings, &test, black_box(&points))
        }
    }
}
