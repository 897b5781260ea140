//! Reduces the numerators to scalar integrals, from the pentagons down.
//!
//! One factor q^mu of each monomial f is replaced as in `geometry`. Each D_i cancels, and passes the term to a smaller
//! integral. The rest is Int q_perp^mu f = g_perp^(mu nu) T+[df/dq^nu], where T+ is the integral in two more dimensions,
//! normalised like Passarino and Veltman's coefficient of the metric. `docs/amplitudes.md` lists all steps.

use std::array::from_fn;

use num_traits::Zero;

use super::diagrams::{Diagrams, Topology};
use super::geometry::{Basis, Denominators, PentagonBasis};
use super::monomials::{BELOW, MONOMIALS};
use crate::amplitude::legs::{BEAMS, Set};
use crate::amplitude::scalar::{Laurent, Mass, ScalarIntegrals};
use crate::kinematics::FourVector;
use crate::numeric::Complex;
use crate::numeric::special::Floating;

/// The number of terms in a numerator of T+. It has two powers of q fewer than that of a box.
const RAISED_TERMS: usize = BELOW[2];

/// A phase-space point, with the scales that the integrals depend on.
pub(super) struct Kinematics<'a, T> {
    pub(super) positron: FourVector<T>,
    pub(super) outgoing: &'a [FourVector<T>],
    pub(super) top_mass2: Complex<T>,
    pub(super) mu2: T,
}

impl<T: Floating> Kinematics<'_, T> {
    /// The outgoing momentum of a set. The electron's is what the others leave, so momentum is conserved exactly.
    fn momentum(&self, particles: Set) -> FourVector<T> {
        let has = |particle: usize| particles.contains(particle) != particles.contains(1);
        let beam = if has(0) { -self.positron } else { FourVector::ZERO };
        let sum = self.outgoing.iter().enumerate().filter(|&(i, _)| has(BEAMS + i)).fold(beam, |sum, (_, &p)| sum + p);
        if particles.contains(1) { -sum } else { sum }
    }

    /// Whether the momentum between two propagators is that of one external particle.
    fn is_light_like(&self, a: Set, b: Set) -> bool {
        let between = a.union(b).len() * 2 - a.len() - b.len();
        between <= 1 || between + 1 == BEAMS + self.outgoing.len()
    }
}

/// The memory of a reduction.
#[derive(Clone)]
pub(super) struct Reduction<T> {
    /// The coefficients of all numerators, laid out by [`Topology::start`].
    plain: Vec<Complex<T>>,
    /// For each topology, the numerator of T+.
    raised: Vec<[Complex<T>; RAISED_TERMS]>,
    offsets: Vec<FourVector<T>>,
    masses2: Vec<Complex<T>>,
    /// For each pair of propagators.
    invariants: Vec<T>,
}

#[inline(always)]
fn add<T: Floating>(sum: &mut Complex<T>, term: Complex<T>) {
    *sum = *sum + term;
}

impl<T: Floating> Reduction<T> {
    pub(super) fn new(diagrams: &Diagrams) -> Self {
        let propagators = diagrams.propagators.len();
        Self {
            plain: vec![Complex::zero(); diagrams.coefficients],
            raised: vec![[Complex::zero(); RAISED_TERMS]; diagrams.topologies.len()],
            offsets: vec![FourVector::ZERO; propagators],
            masses2: vec![Complex::zero(); propagators],
            invariants: vec![T::ZERO; propagators * propagators],
        }
    }

    /// The sum of the integrals of all `numerators`, worked out with `unit` GeV as the unit of momentum.
    ///
    /// The unit changes nothing but the rounding errors.
    pub(super) fn integrate(
        &mut self,
        diagrams: &Diagrams,
        numerators: &[Complex<T>],
        point: &Kinematics<T>,
        unit: f64,
    ) -> Laurent<T> {
        let scale = T::ONE / unit;
        let top_mass2 = point.top_mass2 * scale.square();
        self.set_propagators(diagrams, point, scale, top_mass2);
        self.set_numerators(diagrams, numerators, scale);
        let integrals = ScalarIntegrals::new(point.mu2 * scale.square(), top_mass2);

        let mut sum = Laurent::ZERO;
        for (index, topology) in diagrams.topologies.iter().enumerate() {
            let mass = |i: usize| diagrams.propagators[topology.propagators[i]].mass;
            let integral = match topology.propagators.len() {
                5 => {
                    self.reduce_pentagon(diagrams, topology);
                    continue;
                }
                4 => {
                    let s = self.reduce::<4>(diagrams, index);
                    integrals.d0([s[0][1], s[1][2], s[2][3], s[3][0], s[0][2], s[1][3]], from_fn(mass))
                }
                3 => {
                    let s = self.reduce::<3>(diagrams, index);
                    // The ultraviolet pole 1/(4 eps) of T+ meets the 1/(D - 2) in its reduction.
                    add(&mut sum.finite, self.raised[index][0] * T::from_f64(0.25));
                    integrals.c0([s[0][1], s[1][2], s[2][0]], from_fn(mass))
                }
                // A light-like leg joins a massless quark to the gluon, and that bubble has no scale.
                2 if !self.denominators::<2>(topology).invariants[0][1].is_exactly_zero() => {
                    integrals.b0(self.reduce::<2>(diagrams, index)[0][1], from_fn(mass))
                }
                1 => integrals.a0(mass(0)),
                _ => continue,
            };
            sum = sum + integral * self.plain[topology.start];
        }
        sum
    }

    fn set_propagators(&mut self, diagrams: &Diagrams, point: &Kinematics<T>, scale: T, top_mass2: Complex<T>) {
        let count = diagrams.propagators.len();
        for (i, propagator) in diagrams.propagators.iter().enumerate() {
            self.offsets[i] = point.momentum(propagator.particles) * scale;
            self.masses2[i] = if propagator.mass == Mass::Top { top_mass2 } else { Complex::zero() };
            for (j, other) in diagrams.propagators[..i].iter().enumerate() {
                let light_like = point.is_light_like(propagator.particles, other.particles);
                let invariant = (self.offsets[i] - self.offsets[j]).mass2().only_if(!light_like);
                (self.invariants[i * count + j], self.invariants[j * count + i]) = (invariant, invariant);
            }
        }
    }

    /// An integral of degree r with N denominators has the dimension 4 + r - 2 N.
    fn set_numerators(&mut self, diagrams: &Diagrams, numerators: &[Complex<T>], scale: T) {
        // scale^(k - 2).
        let mut powers = [T::ONE / scale.square(); 9];
        for k in 1..powers.len() {
            powers[k] = powers[k - 1] * scale;
        }
        for topology in &diagrams.topologies {
            let n = topology.propagators.len();
            for (m, monomial) in MONOMIALS[..BELOW[n]].iter().enumerate() {
                self.plain[topology.start + m] = numerators[topology.start + m] * powers[2 * n - 2 - monomial.degree];
            }
        }
        self.raised.fill([Complex::zero(); RAISED_TERMS]);
    }

    fn denominators<const N: usize>(&self, topology: &Topology) -> Denominators<T, N> {
        let ids: [usize; N] = from_fn(|i| topology.propagators[i]);
        Denominators {
            offsets: ids.map(|i| self.offsets[i].components()),
            masses2: ids.map(|i| self.masses2[i]),
            invariants: ids.map(|i| ids.map(|j| self.invariants[i * self.offsets.len() + j])),
        }
    }

    /// Leaves only the constant term of a bubble's, triangle's or box's numerator, and returns its invariants.
    fn reduce<const N: usize>(&mut self, diagrams: &Diagrams, index: usize) -> [[T; N]; N] {
        let topology = &diagrams.topologies[index];
        let denominators = self.denominators(topology);
        let Basis { centre, radius2, weights, duals, transverse } = Basis::<T, N>::new(&denominators);
        let pinched: [usize; N] = from_fn(|i| diagrams.topologies[topology.pinched[i]].start);
        let (start, plain, mut raised) = (topology.start, &mut self.plain[..], self.raised[index]);

        for m in (1..BELOW[N]).rev() {
            let (coefficient, mu, rest) = (plain[start + m], MONOMIALS[m].first, MONOMIALS[m].rest);
            add(&mut plain[start + rest], coefficient * centre[mu]);
            for i in 0..N {
                add(&mut plain[pinched[i] + rest], coefficient * duals[i][mu]);
            }
            for &(nu, quotient) in MONOMIALS[rest].factors() {
                add(&mut raised[quotient], coefficient * transverse[mu][nu]);
            }
        }
        for m in 1..BELOW[N - 2] {
            let (coefficient, mu) = (raised[m], MONOMIALS[m].first);
            add(&mut raised[0], coefficient * centre[mu]);
            for (dual, &smaller) in duals.iter().zip(&topology.pinched) {
                add(&mut self.raised[smaller][0], coefficient * dual[mu]);
            }
        }
        self.raised[index] = raised;

        // (D - N + 1) T+ = radius^2 T + Sum_i weights_i T(i)/2, from q_perp^2.
        let coefficient = raised[0] * (T::ONE / (5 - N) as f64);
        add(&mut plain[start], coefficient * radius2);
        for i in 0..N {
            add(&mut plain[pinched[i]], coefficient * weights[i] * T::from_f64(0.5));
        }
        denominators.invariants
    }

    /// Passes the whole numerator to the five boxes: in four dimensions a pentagon has no q_perp.
    fn reduce_pentagon(&mut self, diagrams: &Diagrams, topology: &Topology) {
        let basis = PentagonBasis::new(&self.denominators(topology));
        let boxes: [usize; 5] = from_fn(|i| diagrams.topologies[topology.pinched[i]].start);
        let (start, plain) = (topology.start, &mut self.plain[..]);

        // Degree four takes the plain replacement: the other would raise the power of the boxes' Gram determinants.
        let duals: [[Complex<T>; 4]; 5] =
            from_fn(|i| from_fn(|mu| basis.vectors[i][mu] + basis.row_sums[i] * basis.centre[mu]));
        for m in BELOW[4]..BELOW[5] {
            let (coefficient, mu, rest) = (plain[start + m], MONOMIALS[m].first, MONOMIALS[m].rest);
            add(&mut plain[start + rest], coefficient * basis.centre[mu]);
            for i in 0..5 {
                add(&mut plain[boxes[i] + rest], coefficient * duals[i][mu]);
            }
        }

        // E[q^mu f] = Sum_i u_i^mu D(i)[f] - 2 U^mu (u_i + b_i centre)^nu D+(i)[df/dq^nu].
        let mut times_vector = [[Complex::zero(); 4]; RAISED_TERMS];
        let mut times_row_sum = [Complex::zero(); RAISED_TERMS];
        for m in 1..BELOW[4] {
            let (coefficient, mu, rest) = (plain[start + m], MONOMIALS[m].first, MONOMIALS[m].rest);
            for i in 0..5 {
                add(&mut plain[boxes[i] + rest], coefficient * basis.vectors[i][mu]);
            }
            let with_total = coefficient * basis.total[mu];
            for &(nu, quotient) in MONOMIALS[rest].factors() {
                add(&mut times_vector[quotient][nu], with_total);
                add(&mut times_row_sum[quotient], coefficient * basis.total_times_centre[mu][nu]);
            }
        }
        let constant = plain[start];
        for i in 0..5 {
            add(&mut plain[boxes[i]], -constant * basis.row_sums[i]);
            for (m, raised) in self.raised[topology.pinched[i]].iter_mut().enumerate() {
                let products = times_vector[m].iter().zip(basis.vectors[i]);
                let sum = products.fold(times_row_sum[m] * basis.row_sums[i], |sum, (&a, u)| sum + a * u);
                *raised = *raised - sum - sum;
            }
        }
    }
}
