//! Two-component spinors, and complex four-vectors held as the 2 x 2 matrices that act on them.
//!
//! A ket is `Left` if P_L keeps it, and a bra if it couples to such a ket through gamma^mu. A slashed vector acts on
//! `Left` as V^0 + sigma.V and on `Right` as V^0 - sigma.V, and flips the label.

use crate::kinematics::FourVector;
use crate::model::Chirality;
use crate::numeric::{Complex, ComplexExt, Component};

pub(super) type Spinor<T> = [Complex<T>; 2];

/// V^0 + sigma.V, row by row.
pub(super) type Vector<T> = [Complex<T>; 4];

/// An end of a fermion line. An outgoing fermion is a bra, and an outgoing antifermion a ket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum End {
    Bra,
    Ket,
}

#[inline(always)]
pub(super) fn vector<T: Component>(p: FourVector<T>) -> Vector<T> {
    [Complex::real(p.e + p.z), Complex::new(p.x, -p.y), Complex::new(p.x, p.y), Complex::real(p.e - p.z)]
}

/// The spinor of a massless particle, up to a phase. Each hemisphere has its own formula, so no direction is singular.
#[inline(always)]
pub(super) fn spinor<T: Component>(p: FourVector<T>, end: End, chirality: Chirality) -> Spinor<T> {
    let backward = p.z.less_than(T::ZERO);
    let large = (p.e + p.z.abs()).sqrt();
    let small = Complex::new(p.x, p.y) * (T::ONE / large);
    let upper = Complex::new(T::select(backward, small.re, large), (-small.im).only_if(backward));
    let lower = Complex::new(T::select(backward, large, small.re), small.im.only_if(!backward));
    match (end, chirality) {
        (End::Ket, Chirality::Right) => [upper, lower],
        (End::Bra, Chirality::Right) => [upper.conj(), lower.conj()],
        (End::Ket, Chirality::Left) => [-lower.conj(), upper.conj()],
        (End::Bra, Chirality::Left) => [-lower, upper],
    }
}

/// A gluon's circular polarisation. It has no time component, so no diagram grows faster than the sum when the gluon
/// becomes collinear.
#[inline(always)]
pub(super) fn polarisation<T: Component>(k: FourVector<T>, helicity: Chirality) -> Vector<T> {
    let norm = T::ONE / (k.e * T::from_f64(2.0).sqrt());
    let ket = spinor(k, End::Ket, helicity);
    outer([ket[0] * norm, ket[1] * norm], spinor(k, End::Bra, helicity.flipped()))
}

#[inline(always)]
fn outer<T: Component>(ket: Spinor<T>, bra: Spinor<T>) -> Vector<T> {
    [ket[0].times(bra[0]), ket[0].times(bra[1]), ket[1].times(bra[0]), ket[1].times(bra[1])]
}

/// A slashed vector times a ket, or a bra times a slashed vector.
#[inline(always)]
pub(super) fn slash<T: Component>(v: &Vector<T>, [a, b]: Spinor<T>, end: End, chirality: Chirality) -> Spinor<T> {
    let (first, second) = match end {
        End::Ket => (&v[1], &v[2]),
        End::Bra => (&v[2], &v[1]),
    };
    match chirality {
        Chirality::Left => [v[0].times(a) + first.times(b), v[3].times(b) + second.times(a)],
        Chirality::Right => [v[3].times(a) - first.times(b), v[0].times(b) - second.times(a)],
    }
}

/// Bra times gamma^mu times ket, both of this chirality.
#[inline(always)]
pub(super) fn current<T: Component>(bra: Spinor<T>, ket: Spinor<T>, chirality: Chirality) -> Vector<T> {
    let m = outer([ket[0] + ket[0], ket[1] + ket[1]], bra);
    match chirality {
        Chirality::Left => [m[3], -m[1], -m[2], m[0]],
        Chirality::Right => m,
    }
}

/// Bra times ket, of opposite chiralities.
#[inline(always)]
pub(super) fn contract<T: Component>(bra: Spinor<T>, ket: Spinor<T>) -> Complex<T> {
    bra[0].times(ket[0]) + bra[1].times(ket[1])
}

#[inline(always)]
pub(super) fn dot<T: Component>(a: &Vector<T>, b: &Vector<T>) -> Complex<T> {
    ((a[0].times(b[3]) + a[3].times(b[0])) - (a[1].times(b[2]) + a[2].times(b[1]))) * T::from_f64(0.5)
}
