//! Every integral by quadrature over an auxiliary mass (Liu, Ma and Wang, arXiv:1711.09572).
//!
//! All squared masses are raised by lambda, on a ray into the lower half-plane. There no denominator vanishes, so the
//! method needs no i0, no dilogarithm, no choice of a sheet and no list of kinds. See `docs/scalar-integrals.md`.

use std::f64::consts::{LN_10, PI};

use xprec::Df64;

use num_traits::{One, Zero};

use super::Integral;
use crate::amplitude::scalar::{Laurent, Mass};
use crate::numeric::special::{ComplexFunctions, Floating, Side};
use crate::numeric::{Complex, ComplexExt};

/// The ray ends this many decades below the wanted precision, for the smallest scale of a point lies far below mu^2.
const DECADES_BELOW_MU2: f64 = 14.0;

/// The largest invariant, (3000 GeV)^2, with room to spare, in decades above mu^2.
const DECADES_ABOVE_MU2: f64 = 5.0;

fn sum<T: Floating>(terms: impl Iterator<Item = Complex<T>>) -> Complex<T> {
    terms.fold(Complex::zero(), |sum, term| sum + term)
}

/// By Laplace's expansion, which gives an exact zero for a divergent triangle.
fn determinant<T: Floating>(
    matrix: &dyn Fn(usize, usize) -> Complex<T>,
    rows: &[usize],
    columns: &[usize],
) -> Complex<T> {
    let Some((&row, other_rows)) = rows.split_first() else {
        return Complex::one();
    };
    sum((0..columns.len()).map(|k| {
        let term = matrix(row, columns[k]) * determinant(matrix, other_rows, &without(columns, k));
        if k % 2 == 0 { term } else { -term }
    }))
}

fn without(indices: &[usize], position: usize) -> Vec<usize> {
    [&indices[..position], &indices[position + 1..]].concat()
}

/// The stationary point of the Feynman denominator F on the plane of a simplex.
struct Stationary<T> {
    parameters: Vec<Complex<T>>,
    value: Complex<T>,
}

/// The matrix Y of F = x Y x/2, in units of mu^2.
struct Cayley<T>([[Complex<T>; 4]; 4]);

impl<T: Floating> Cayley<T> {
    fn new(integral: &Integral) -> Self {
        let top = integral.top_mass2.through_f64::<T>();
        let mass2 = |i: usize| if integral.masses.get(i) == Some(&Mass::Top) { top } else { Complex::zero() };
        Self(std::array::from_fn(|i| {
            std::array::from_fn(|j| {
                let invariant = Complex::real(T::from_f64(integral.invariant_between(i, j)));
                (mass2(i) + mass2(j) - invariant) * (T::ONE / integral.mu2)
            })
        }))
    }

    /// Solves with the Gram matrix, in which the masses cancel first. The Cayley matrix tells which results are zero.
    fn stationary(&self, corners: &[usize]) -> Stationary<T> {
        let y = &self.0;
        let weight =
            |k| determinant(&|i, j| if j == k { Complex::one() } else { y[i][j] }, corners, corners).norm_sqr();
        let heaviest = |&a: &usize, &b: &usize| weight(corners[a]).to_f64().total_cmp(&weight(corners[b]).to_f64());
        let position = (0..corners.len()).max_by(heaviest).unwrap();
        let (base, others) = (corners[position], without(corners, position));
        let source = |i: usize| y[base][base] - y[i][base];
        let gram = |i: usize, j: usize| y[i][j] - y[base][j] + source(i);
        let volume = determinant(&gram, &others, &others);
        let solve = |k| determinant(&|i, j| if j == k { source(i) } else { gram(i, j) }, &others, &others) / volume;
        let mut parameters: Vec<_> =
            others.iter().map(|&k| if weight(k).is_exactly_zero() { Complex::zero() } else { solve(k) }).collect();
        parameters.insert(position, Complex::<T>::one() - sum(parameters.iter().copied()));
        Stationary { parameters, value: determinant(&|i, j| y[i][j], corners, corners) / (volume + volume) }
    }

    /// The integral of 1/(F + lambda) along one edge.
    fn edge(&self, i: usize, j: usize, lambda: Complex<T>) -> Complex<T> {
        let (y, twice) = (&self.0, lambda + lambda);
        let (first, mixed, second) = (y[i][i] + twice, y[i][j] + twice, y[j][j] + twice);
        let discriminant = y[i][j] * y[i][j] - y[i][i] * y[j][j] + twice * (y[i][j] + y[i][j] - y[i][i] - y[j][j]);
        let root = discriminant.square_root(Side::Above);
        let root = if (mixed + root).norm_sqr() < (mixed - root).norm_sqr() { -root } else { root };
        if root.norm_sqr().is_exactly_zero() {
            (Complex::<T>::one() + Complex::<T>::one()) / mixed
        } else if root.norm_sqr() * 25.0 < mixed.norm_sqr() && (mixed / first).re > T::ZERO {
            ((root + root) / (mixed - root)).ln_1p() / root
        } else {
            (((mixed + root) / first).logarithm(Side::Above) - (second / (mixed + root)).logarithm(Side::Above)) / root
        }
    }
}

/// A triangle's stationary point and the edges opposite its corners.
struct Face<T> {
    stationary: Stationary<T>,
    edges: [[usize; 2]; 3],
}

impl<T: Floating> Face<T> {
    fn new(cayley: &Cayley<T>, corners: &[usize]) -> Self {
        let edges = [[1, 2], [0, 2], [0, 1]].map(|edge| edge.map(|end| corners[end]));
        Self { stationary: cayley.stationary(corners), edges }
    }

    /// -dC0/dlambda, by Gauss's theorem for the field (x - x*)/(F + lambda).
    fn slope(&self, edges: &Cayley<T>, lambda: Complex<T>) -> Complex<T> {
        let boundary = sum(self.stationary.parameters.iter().zip(self.edges).map(|(&x, [i, j])| x * edges.0[i][j]));
        boundary / (self.stationary.value + lambda) * T::from_f64(-0.5)
    }
}

/// A ray from `start` to infinity, and the trapezoidal rule in the logarithm of the distance along it.
struct Ray<T> {
    start: Complex<T>,
    digits: f64,
}

impl<T: Floating> Ray<T> {
    /// Stays 45 degrees from the real axis, where the singularities are, and from the point `avoid`.
    fn new(avoid: Complex<T>, digits: f64) -> Self {
        let size = T::from_f64(10f64.powf(-digits - DECADES_BELOW_MU2));
        Self { start: Complex::new(if avoid.re < T::ZERO { size } else { -size }, -size), digits }
    }

    fn integral(&self, f: impl Fn(Complex<T>) -> Complex<T>) -> Complex<T> {
        // In a strip of half-width pi/4 the rule's error falls like exp(-pi^2/(2 step)).
        let growth = T::from_f64((PI * PI / (2.0 * self.digits * LN_10)).exp());
        let end = 10f64.powf(self.digits + DECADES_ABOVE_MU2);
        let first = self.start * T::from_f64(10f64.powf(-self.digits));
        let distances = std::iter::successors(Some(first), |&distance| Some(distance * growth));
        let distances = distances.take_while(|distance| distance.re.abs().to_f64() < end);
        sum(distances.map(|distance| f(self.start + distance) * distance)) * growth.ln()
    }
}

/// The factor by which the method magnifies rounding: the largest square of a stationary point's Feynman parameters.
///
/// It grows where a Gram determinant is small.
pub(super) fn magnification(integral: &Integral) -> f64 {
    let cayley = Cayley::<Df64>::new(integral);
    let corners: Vec<_> = (0..integral.masses.len()).collect();
    let faces = (0..corners.len()).map(|k| without(&corners, k)).chain([corners.clone()]).filter(|face| face.len() > 2);
    faces.flat_map(|face| cayley.stationary(&face).parameters).map(|x| x.norm_sqr().to_f64()).fold(1.0, f64::max)
}

/// An integral in four dimensions, with a tiny lambda as the regulator of its infrared divergences.
pub(super) struct Regulated<T> {
    value: Complex<T>,
    ln_lambda: Complex<T>,
}

impl<T: Floating> Regulated<T> {
    pub(super) fn new(integral: &Integral, digits: f64) -> Self {
        let cayley = Cayley::<T>::new(integral);
        let corners: Vec<_> = (0..integral.masses.len()).collect();
        let edges_at = |lambda| {
            let edge = |i, j| if i < j && j < corners.len() { cayley.edge(i, j, lambda) } else { Complex::zero() };
            Cayley(std::array::from_fn(|i| std::array::from_fn(|j| edge(i, j))))
        };
        let ray = Ray::new(Complex::zero(), digits);
        let (value, ray) = match corners.len() {
            2 => (ray.integral(|lambda| cayley.edge(0, 1, lambda) - (Complex::<T>::one() + lambda).inverse()), ray),
            3 => {
                let face = Face::new(&cayley, &corners);
                (ray.integral(|lambda| face.slope(&edges_at(lambda), lambda)) * (T::ONE / integral.mu2), ray)
            }
            _ => {
                let Stationary { parameters, value } = cayley.stationary(&corners);
                let faces: Vec<_> = (0..4).map(|k| Face::new(&cayley, &without(&corners, k))).collect();
                let ray = Ray::new(-value, digits);
                let at_start = value + ray.start;
                let flow = ray.integral(|lambda| {
                    let edges = edges_at(lambda);
                    sum(parameters.iter().zip(&faces).map(|(&x, face)| x * face.slope(&edges, lambda)))
                        / ((value + lambda) / at_start).square_root(Side::Above)
                });
                (flow / at_start * (T::ONE / integral.mu2).square() * T::from_f64(-0.5), ray)
            }
        };
        // The pole of a bubble is ultraviolet, and is subtracted in its integrand.
        Self { value, ln_lambda: if corners.len() == 2 { Complex::zero() } else { ray.start.logarithm(Side::Below) } }
    }

    /// The relative distance of a Laurent series from this value, with 1/eps^k read as ln^k(lambda/mu^2)/k!.
    pub(super) fn distance(&self, series: Laurent<T>) -> f64 {
        let ln = self.ln_lambda;
        let predicted = series.finite + (series.single_pole + series.double_pole * ln * T::from_f64(0.5)) * ln;
        (predicted - self.value).norm_sqr().to_f64().sqrt() / super::size(series)
    }
}
