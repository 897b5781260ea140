//! The integral of a bare counterterm over its radiation, which is the shower's dP/alpha_s: the exponent of Eq. (2.7).
//!
//! The integral over z is done by hand. That over ln Q^2 is a Gauss rule between the points where a bound takes over.

use std::sync::LazyLock;

use crate::kinematics::{Range, Shower, ShowerEnd};
use crate::model::c_f;
use crate::numeric::quadrature::gauss_legendre;
use crate::numeric::roots::{root, sign_changes};
use crate::numeric::{LANES, Lanes, Real, lanes};

/// The widest range of ln Q^2 on which one rule keeps six digits.
const PANEL_WIDTH: f64 = 10.0;

/// Nodes and weights on the unit interval, crowded towards its ends, where a range of z opens like a square root.
static RULE: LazyLock<Vec<(Lanes, Lanes)>> = LazyLock::new(|| {
    let crowd = |nodes: &[(f64, f64)]| {
        let (t, weight) = (Lanes::from_fn(|i| nodes[i].0), Lanes::from_fn(|i| nodes[i].1));
        (t.square() * (-t * 2.0 + 3.0), weight * t * (Lanes::ONE - t) * 6.0)
    };
    gauss_legendre(3 * LANES).chunks(LANES).map(crowd).collect()
});

/// The emissions of one end whose pT^2 exceeds both the shower's lower bound and `floor`.
#[derive(Clone, Copy)]
struct Region<T> {
    shower: Shower<T>,
    end: ShowerEnd<T>,
    floor: T,
}

impl<T: Real> Region<T> {
    /// The least z (1 - z) that the bounds on pT allow. It falls with Q^2, while the physical one rises.
    #[inline(always)]
    fn least_resolved_product(&self, q2: T) -> T {
        self.shower.pt2_min(&self.end.dipole, q2).max(self.floor) / q2
    }

    /// The 1 - z that the shower allows, and the largest that real momenta can have.
    ///
    /// The second bound matters only for the paper's z of a massive radiator, which never comes near zero.
    #[inline(always)]
    fn bounds(&self, q2: T) -> (Range<T>, T) {
        let dipole = &self.end.dipole;
        let physical = dipole.least_physical_product(q2);
        let reach = (q2 + self.shower.model.reshuffled_mass2(dipole)) / dipole.virtuality(q2);
        (
            Range::where_product_exceeds(physical.max(self.least_resolved_product(q2))),
            Range::where_product_exceeds(physical).max * reach,
        )
    }

    /// dP/alpha_s per ln Q^2. In u = 1 - z the kernel is C_F (2/u - 2 + u), and the top-decay weight (1 - a/u)^2.
    #[inline(always)]
    fn per_log_q2(&self, q2: T) -> T {
        let (Range { min, max }, reach) = self.bounds(q2);
        let max = max.min(reach).max(min);
        let (log, width, mean) = ((max / min).ln(), max - min, (max + min) * 0.5);
        let mut integral = log * 2.0 + width * (mean - 2.0);
        if self.shower.model.has_top_decay_weight(self.end.origin) {
            let a = q2 / self.end.dipole.radiator_energy(q2);
            let inverse = T::ONE / (min * max);
            let first_moment = width * (inverse * 2.0 + 1.0) - log * 2.0;
            let second_moment = width * inverse * (mean * inverse - 1.0) * 2.0 + log;
            integral = integral + a * (a * second_moment - first_moment * 2.0);
        }
        integral * c_f::<T>() / (T::PI * 2.0)
    }
}

impl Region<f64> {
    /// The values of ln Q^2 between which the integrand is smooth, in order; none if the region is empty.
    fn breaks(&self) -> Vec<f64> {
        let dipole = &self.end.dipole;
        let (lowest, highest) = ((4.0 * self.shower.t0.max(self.floor)).ln(), dipole.q2_max.ln());
        let resolved = |log: f64| self.least_resolved_product(log.exp());
        if !(lowest < highest && resolved(highest) < 0.25) {
            return Vec::new();
        }
        let onset = root(|log| (4.0 * resolved(log)).ln(), lowest, highest);
        let crossing = root(|log| (resolved(log) / dipole.least_physical_product(log.exp())).ln(), onset, highest);
        let mut breaks = vec![onset, crossing, highest];
        if dipole.m_rad > 0.0 && self.floor > self.shower.t0 {
            let floor_takes_over = dipole.m_rad.powi(2) / ((self.floor / self.shower.t0).sqrt() - 1.0);
            breaks.push(floor_takes_over.ln().max(onset).min(highest));
        }
        if self.shower.model.reshuffled_mass2(dipole) < dipole.m_rad.powi(2) {
            for edge in [|range: Range<f64>| range.min, |range: Range<f64>| range.max] {
                let excess = |log: f64| {
                    let (range, reach) = self.bounds(log.exp());
                    reach - edge(range)
                };
                breaks.extend(sign_changes(excess, onset, crossing).chain(sign_changes(excess, crossing, highest)));
            }
        }
        breaks.sort_by(f64::total_cmp);
        breaks
    }

    fn integral(&self) -> f64 {
        let breaks = self.breaks();
        let rule = &*RULE;
        lanes::vectorized(
            #[inline(always)]
            || {
                let end = ShowerEnd { dipole: self.end.dipole.lift(), origin: self.end.origin };
                let region = Region::<Lanes> { shower: self.shower.lift(), end, floor: Lanes::from_f64(self.floor) };
                let mut sum = Lanes::ZERO;
                for piece in breaks.windows(2) {
                    let mut left = ((piece[1] - piece[0]) / PANEL_WIDTH).ceil();
                    let width = (piece[1] - piece[0]) / left;
                    while left > 0.0 {
                        for &(node, weight) in rule {
                            sum = sum + region.per_log_q2(((node - left) * width + piece[1]).exp()) * weight * width;
                        }
                        left -= 1.0;
                    }
                }
                sum.sum()
            },
        )
    }
}

/// The integral of dP/alpha_s over all first emissions of this end, good to about six digits.
pub(crate) fn emission_integral(shower: &Shower<f64>, end: &ShowerEnd<f64>) -> f64 {
    (integral_above(shower, end, 0.0) - integral_above(shower, end, shower.pt2_max(end))).max(0.0)
}

/// The same above a pT^2, whatever the starting scale.
pub(super) fn integral_above(shower: &Shower<f64>, end: &ShowerEnd<f64>, floor: f64) -> f64 {
    Region { shower: *shower, end: *end, floor }.integral()
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::kinematics::{CsPoint, Dipole, Origin, ShowerModel};
    use crate::matching::Settings;
    use crate::numeric::quadrature::integrate;
    use crate::numeric::random::stream;

    /// The counterterm itself, integrated over the CS phase space with its edges found by bisection.
    fn by_brute_force(shower: &Shower<f64>, end: &ShowerEnd<f64>) -> f64 {
        let counterterms = Settings::new(*shower).counterterms();
        let at_fixed_y = |log_y: f64| {
            let y = log_y.exp();
            let range = end.dipole.zbar_range(y);
            let density = |log: f64| counterterms.bare(end, CsPoint { y, zbar: log.exp() }) * log.exp();
            let (from, to) = (range.min.max(1e-12 * range.max).ln() + 1e-12, range.max.ln() - 1e-12);
            // Steps that shrink towards the upper end, where z vanishes.
            let grid: Vec<f64> = (0..=200).map(|i| to - (to - from) * (1.0 - f64::from(i) / 200.0).powi(4)).collect();
            let mut edges = vec![from];
            for pair in grid.windows(2).filter(|pair| (density(pair[0]) > 0.0) != (density(pair[1]) > 0.0)) {
                let bisect = |[left, right]: [f64; 2], _| {
                    let middle = f64::midpoint(left, right);
                    if (density(middle) > 0.0) == (density(left) > 0.0) { [middle, right] } else { [left, middle] }
                };
                edges.push((0..40).fold([pair[0], pair[1]], bisect)[0]);
            }
            edges.push(to);
            let inner: f64 = edges.windows(2).map(|piece| integrate(density, piece[0], piece[1], 1e-8)).sum();
            inner * y * end.dipole.j_cs(y) * std::f64::consts::TAU
        };
        let (from, to) = ((shower.t0 / end.dipole.scale).ln(), end.dipole.y_max().ln());
        let edge = |i: i32| from + (to - from) * f64::from(i) / 8.0;
        (0..8).map(|i| integrate(at_fixed_y, edge(i), edge(i + 1), 1e-5)).sum()
    }

    #[test]
    fn the_integral_equals_a_brute_force_one_for_any_masses_cut_off_and_starting_scale() {
        let mut rng = stream(1, "emission integrals", 0);
        for case in 0..24 {
            let m_dip = rng.random_range(20.0..1500.0);
            let [m_rad, m_rec] = [case % 3 == 0, case % 4 < 3]
                .map(|massive| if massive { m_dip * rng.random_range(0.02..0.4) } else { 0.0 });
            let origin = if case % 3 == 1 { Origin::TopDecay } else { Origin::Production };
            let end = ShowerEnd { dipole: Dipole::new(m_dip, m_rad, m_rec), origin };
            let t_ext = if case % 5 < 2 { (m_dip * rng.random_range(0.05..0.3)).square() } else { f64::INFINITY };
            let shower = Shower { model: ShowerModel::ALL[case % 2], t0: rng.random_range(0.05..1.0), t_ext };
            let (fast, slow) = (emission_integral(&shower, &end), by_brute_force(&shower, &end));
            assert!((fast - slow).abs() < 2e-5 * (1.0 + slow), "{shower:?} {end:?}: {fast} against {slow}");
        }
    }
}
