//! The vectors that write the loop momentum in terms of the denominators D_i = (q + P_i)^2 - m_i^2 of one integral.
//!
//! q = centre + Sum_i dual_i D_i + q_perp, where q_perp is orthogonal to all P_i - P_j: the basis of van Neerven and
//! Vermaseren, Phys. Lett. B 137, 241. Vectors have upper indices.

use std::array::from_fn;

use num_traits::{One, Zero};

use crate::numeric::special::Floating;
use crate::numeric::{Complex, ComplexExt, Component, Real};

const METRIC: [f64; 4] = [1.0, -1.0, -1.0, -1.0];
/// A pentagon's Gram determinant within this many roundings of zero is noise. The terms over it would then be lost in
/// both reductions alike, and the test of stability would not notice.
const RESOLUTION: f64 = 1e4;

/// The `N` denominators of an integral.
pub(super) struct Denominators<T, const N: usize> {
    pub(super) offsets: [[T; 4]; N],
    pub(super) masses2: [Complex<T>; N],
    /// (P_i - P_j)^2.
    pub(super) invariants: [[T; N]; N],
}

/// The basis of an integral with two to four denominators, from the inverse Gram matrix.
pub(super) struct Basis<T, const N: usize> {
    /// The point in the plane of the -P_i at which all D_i are equal.
    pub(super) centre: [Complex<T>; 4],
    /// -D_i at the centre.
    pub(super) radius2: Complex<T>,
    /// The centre is -Sum_i weights_i P_i.
    pub(super) weights: [Complex<T>; N],
    pub(super) duals: [[T; 4]; N],
    /// The metric of the space of q_perp.
    pub(super) transverse: [[T; 4]; 4],
}

fn metric<T: Component>(mu: usize, nu: usize) -> T {
    if mu == nu { T::from_f64(METRIC[mu]) } else { T::ZERO }
}

fn symmetric_inverse<T: Component>([[a, b, c], [_, d, e], [_, _, f]]: [[T; 3]; 3]) -> [[T; 3]; 3] {
    let first = [d * f - e * e, c * e - b * f, b * e - c * d];
    let scale = T::ONE / (a * first[0] + b * first[1] + c * first[2]);
    let first = first.map(|cofactor| cofactor * scale);
    let mixed = (b * c - a * e) * scale;
    [first, [first[1], (a * f - c * c) * scale, mixed], [first[2], mixed, (a * d - b * b) * scale]]
}

impl<T: Component, const N: usize> Basis<T, N> {
    pub(super) fn new(Denominators { offsets, masses2, invariants: s }: &Denominators<T, N>) -> Self {
        // 2 (P_i - P_0).(P_j - P_0), filled up with the unit matrix.
        let mut gram = [[T::ONE, T::ZERO, T::ZERO], [T::ZERO, T::ONE, T::ZERO], [T::ZERO, T::ZERO, T::ONE]];
        for i in 1..N {
            for j in 1..N {
                gram[i - 1][j - 1] = s[0][i] + s[0][j] - s[i][j];
            }
        }
        let inverse = symmetric_inverse(gram);
        let edges: [[T; 4]; N] = from_fn(|i| from_fn(|mu| offsets[i][mu] - offsets[0][mu]));
        let shifts: [Complex<T>; N] = from_fn(|i| Complex::real(s[0][i]) - masses2[i] + masses2[0]);

        let mut basis = Self {
            centre: offsets[0].map(|component| Complex::real(-component)),
            radius2: masses2[0],
            weights: from_fn(|i| if i == 0 { Complex::one() } else { Complex::zero() }),
            duals: [[T::ZERO; 4]; N],
            transverse: from_fn(|mu| from_fn(|nu| metric(mu, nu))),
        };
        for i in 1..N {
            let (mut dual, mut weight) = ([T::ZERO; 4], Complex::zero());
            for j in 1..N {
                dual = from_fn(|mu| dual[mu] + edges[j][mu] * inverse[i - 1][j - 1]);
                weight = weight + shifts[j] * inverse[i - 1][j - 1];
            }
            (basis.duals[i], basis.weights[i]) = (dual, weight);
            basis.weights[0] = basis.weights[0] - weight;
            basis.radius2 = basis.radius2 - weight * shifts[i] * T::from_f64(0.5);
            for (mu, component) in dual.into_iter().enumerate() {
                basis.duals[0][mu] = basis.duals[0][mu] - component;
                basis.centre[mu] = basis.centre[mu] - weight * edges[i][mu];
                basis.transverse[mu] = from_fn(|nu| basis.transverse[mu][nu] - component * 2.0 * edges[i][nu]);
            }
        }
        basis
    }
}

/// What reduces a pentagon, from the inverse of Y_ij = m_i^2 + m_j^2 - (P_i - P_j)^2. It stays finite where the Gram
/// determinant vanishes, as in Denner and Dittmaier, hep-ph/0509141, section 6.
pub(super) struct PentagonBasis<T> {
    /// b_i = Sum_j (1/Y)_ij.
    pub(super) row_sums: [Complex<T>; 5],
    /// u_i = Sum_j (1/Y)_ij P_j. The dual vectors are u_i + b_i centre.
    pub(super) vectors: [[Complex<T>; 4]; 5],
    /// U = Sum_i u_i.
    pub(super) total: [Complex<T>; 4],
    /// -U/Sum_i b_i. This alone grows at a small Gram determinant, and is not a number if that is unresolved.
    pub(super) centre: [Complex<T>; 4],
    /// U^mu centre^nu, taken from the completeness of the basis: g/2 - Sum_i u_i P_i.
    pub(super) total_times_centre: [[Complex<T>; 4]; 4],
}

impl<T: Floating> PentagonBasis<T> {
    pub(super) fn new(Denominators { offsets, masses2, invariants }: &Denominators<T, 5>) -> Self {
        // Y, with the five right-hand sides beside it.
        let mut rows: [[Complex<T>; 10]; 5] = from_fn(|i| {
            from_fn(|j| match j {
                0..5 => masses2[i] + masses2[j] - Complex::real(invariants[i][j]),
                5..9 => Complex::real(offsets[i][j - 5]),
                _ => Complex::one(),
            })
        });
        eliminate(&mut rows);
        let row_sums = rows.map(|row| row[9]);
        let vectors: [[Complex<T>; 4]; 5] = rows.map(|row| from_fn(|mu| row[5 + mu]));
        let sum = |term: &dyn Fn(usize) -> Complex<T>| term(0) + term(1) + term(2) + term(3) + term(4);
        let total: [Complex<T>; 4] = from_fn(|mu| sum(&|i| vectors[i][mu]));
        let gram = sum(&|i| row_sums[i]);
        let resolution =
            row_sums.iter().fold(T::ZERO, |sum, b| sum + b.norm_sqr()) * (RESOLUTION * T::EPSILON).square();
        let scale = if gram.norm_sqr() > resolution { -gram.inverse() } else { Complex::real(T::from_f64(f64::NAN)) };
        let total_times_centre = from_fn(|mu| {
            from_fn(|nu| Complex::real(metric::<T>(mu, nu) * 0.5) - sum(&|i| vectors[i][mu] * offsets[i][nu]))
        });
        Self { row_sums, vectors, total, centre: total.map(|component| component * scale), total_times_centre }
    }
}

/// Gauss-Jordan elimination with partial pivoting. The solutions replace the right-hand sides.
fn eliminate<T: Floating>(rows: &mut [[Complex<T>; 10]; 5]) {
    for column in 0..5 {
        let size = |row: usize| rows[row][column].norm_sqr();
        let largest = (column + 1..5).fold(column, |best, row| if size(row) > size(best) { row } else { best });
        rows.swap(column, largest);
        let scale = rows[column][column].inverse();
        for entry in &mut rows[column][column + 1..] {
            *entry = *entry * scale;
        }
        let pivot = rows[column];
        for (_, row) in rows.iter_mut().enumerate().filter(|&(i, _)| i != column) {
            let factor = row[column];
            for j in column + 1..10 {
                row[j] = row[j] - factor * pivot[j];
            }
        }
    }
}
