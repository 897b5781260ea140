//! The quantities of one dipole end at many points, on the lanes.

use crate::api::DipoleEnd;
use crate::kinematics::CsPoint;
use crate::matching::cs_dipole::cs_dipole;
use crate::numeric::lanes::vectorized;
use crate::numeric::{LANES, Lanes, Real};

/// The fields of [`Emission`](crate::Emission), and then the CS dipole per Born and alpha_s, which only massless ends have.
pub const EMISSION_COLUMNS: [&str; 7] = ["z_ps", "one_minus_z_ps", "pt2", "j_var", "j_cs", "counterterm", "cs_dipole"];

/// Lanes beyond the end repeat the last number.
#[inline(always)]
fn load(numbers: &[f64]) -> Lanes {
    Lanes::from_fn(|lane| numbers[lane.min(numbers.len() - 1)])
}

#[inline(always)]
fn store(column: &mut [f64], start: usize, values: Lanes, is_valid: <Lanes as Real>::Mask) {
    let used = LANES.min(column.len() - start);
    let values = Lanes::select(is_valid, values, Lanes::from_f64(f64::NAN));
    column[start..start + used].copy_from_slice(&values.0[..used]);
}

/// Fills each of [`EMISSION_COLUMNS`], with NaN outside the phase space. All slices have one length.
pub fn emissions(end: &DipoleEnd, y: &[f64], zbar: &[f64], mut columns: [&mut [f64]; 7]) {
    let is_massless = end.end.dipole.m_rad == 0.0 && end.end.dipole.m_rec == 0.0;
    vectorized(
        #[inline(always)]
        || {
            let dipole = end.end.dipole.lift();
            let [fields @ .., of_cs] = &mut columns;
            for start in (0..y.len()).step_by(LANES) {
                let point = CsPoint { y: load(&y[start..]), zbar: load(&zbar[start..]) };
                let is_inside = dipole.contains(point);
                for (column, values) in fields.iter_mut().zip(end.fields_of_emission(point)) {
                    store(column, start, values, is_inside);
                }
                let values = if is_massless { cs_dipole(&dipole, point) } else { Lanes::from_f64(f64::NAN) };
                store(of_cs, start, values, is_inside);
            }
        },
    );
}

/// Fills the least and the largest 1 - z_CS at each y, with NaN where y is outside its range.
pub fn zbar_ranges(end: &DipoleEnd, y: &[f64], [min, max]: [&mut [f64]; 2]) {
    vectorized(
        #[inline(always)]
        || {
            let dipole = end.end.dipole.lift();
            for start in (0..y.len()).step_by(LANES) {
                let y = load(&y[start..]);
                let (range, is_inside) = (dipole.zbar_range(y), Lanes::ZERO.less_than(y) & y.less_than(dipole.y_max()));
                store(min, start, range.min, is_inside);
                store(max, start, range.max, is_inside);
            }
        },
    );
}
