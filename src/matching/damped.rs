//! The integral of G times the CS dipole, which is what the dipole and the counterterm of Eq. (2.2) leave of each other
//! beside the shower's part. It depends on the damping and on m_dip/sqrt(t0) alone, so it is tabulated.

use super::cs_dipole::cs_dipole_per_log_pt2;
use super::damping::{Damping, Rise};
use crate::numeric::chebyshev::Chebyshev;
use crate::numeric::quadrature::integrate;

/// The table's range of m_dip/sqrt(t0). Below it the dipole's own bound on pT cuts into the damping.
const TABULATED: [f64; 2] = [2.0, 1e5];
/// The nearest singularity is at m_dip = sqrt(t0), from which this many terms give nine digits.
const TERMS: usize = 44;
const TOLERANCE: f64 = 1e-11;
/// G is below exp(-40) where ln(pT^2/t0) is below this, divided by alpha.
const TAIL: f64 = -20.0;

#[derive(Clone, Debug)]
pub(crate) struct DampedDipole {
    rise: Rise,
    table: Chebyshev,
}

impl DampedDipole {
    pub(crate) fn new(rise: Rise) -> Self {
        let table = Chebyshev::fit(|log| by_quadrature(rise, log.exp()), TABULATED.map(f64::ln), TERMS);
        Self { rise, table }
    }

    /// For one end, per Born and alpha_s, where `mass` is m_dip/sqrt(t0).
    pub(crate) fn integral(&self, mass: f64) -> f64 {
        self.table.at(mass.ln()).unwrap_or_else(|| by_quadrature(self.rise, mass))
    }
}

fn by_quadrature(rise: Rise, mass: f64) -> f64 {
    let damping = Damping::<f64>::new(rise);
    let integrand = |log: f64| damping.at(log.exp(), 1.0).on * cs_dipole_per_log_pt2((log / 2.0).exp() / mass);
    let highest = 2.0 * (mass / 2.0).ln();
    let Rise::Smooth(alpha) = rise else { return integrate(integrand, highest.min(0.0), highest, TOLERANCE) };
    // G turns at t0/2, ever more sharply as alpha grows.
    let turn = 0.5f64.ln();
    let breaks = [turn.min(highest) + TAIL / alpha, turn, (turn - TAIL / alpha).min(0.0), 0.0, highest];
    let breaks = breaks.map(|log| log.min(highest));
    breaks.windows(2).map(|piece| integrate(integrand, piece[0], piece[1], TOLERANCE)).sum()
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn the_table_keeps_eight_digits() {
        for rise in [0.3, 1.0, 2.0, 4.0, 50.0].map(Rise::Smooth).into_iter().chain([Rise::Step]) {
            let table = DampedDipole::new(rise);
            for mass in [2.001, 2.3, 7.0, 160.8, 730.0, 9e4] {
                assert_relative_eq!(table.integral(mass), by_quadrature(rise, mass), epsilon = 1e-8);
            }
        }
    }
}
