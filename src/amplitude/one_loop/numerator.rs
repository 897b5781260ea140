//! The numerator of a loop diagram in four dimensions, as a polynomial in the loop momentum.
//!
//! A spinor with polynomial components is carried along the line, as in Cascioli et al., arXiv:1111.5206.

use num_traits::{One, Zero};

use super::diagrams::{ChiralTerm, Factor};
use super::monomials::{BELOW, COUNT, MONOMIALS};
use crate::amplitude::program::Program;
use crate::amplitude::weyl::{self, End, Spinor};
use crate::model::Chirality;
use crate::numeric::{Complex, ComplexExt, Component};

pub(super) type SpinorPolynomial<T> = [Spinor<T>; COUNT];

/// Adds `weight` times the term to `numerator`.
///
/// A Fierz identity removes the gluon's index. With X the product of the factors, bra gamma^mu X gamma_mu ket is
/// -2 bra adj(X) ket if their number is odd, and 2 (bra ket) tr X if it is even.
#[inline(always)]
pub(super) fn add_strand<T: Component>(
    chiral_term: &ChiralTerm,
    trees: &Program<T>,
    weight: Complex<T>,
    scratch: &mut SpinorPolynomial<T>,
    numerator: &mut [Complex<T>],
) {
    let (bra, ket): (Spinor<T>, Spinor<T>) = (*trees.output(chiral_term.bra), *trees.output(chiral_term.ket));
    let weight = weight * trees.output::<1>(chiral_term.weight)[0] * T::from_f64(2.0);
    let (overlap, zero, one) = (weyl::contract(bra, ket) * weight, Complex::zero(), Complex::one());
    let (count, sandwiches) = if chiral_term.factors.len() % 2 == 1 {
        (1, [([-ket[1] * weight, ket[0] * weight], [bra[1], -bra[0]]); 2])
    } else {
        (2, [([overlap, zero], [one, zero]), ([zero, overlap], [zero, one])])
    };
    for &(row, column) in &sandwiches[..count] {
        for (coefficient, &spinor) in numerator.iter_mut().zip(carry(chiral_term, trees, column, scratch)) {
            *coefficient = *coefficient + weyl::contract(row, spinor);
        }
    }
}

/// X times `column`.
#[inline(always)]
fn carry<'a, T: Component>(
    chiral_term: &ChiralTerm,
    trees: &Program<T>,
    column: Spinor<T>,
    polynomial: &'a mut SpinorPolynomial<T>,
) -> &'a [Spinor<T>] {
    polynomial[0] = column;
    let (mut degree, mut chirality) = (0, chiral_term.chirality);
    for &factor in &chiral_term.factors {
        chirality = chirality.flipped();
        let terms = BELOW[degree + 1];
        match factor {
            Factor::Potential(potential) => {
                let potential = trees.output(potential);
                for spinor in &mut polynomial[..terms] {
                    *spinor = weyl::slash(potential, *spinor, End::Ket, chirality);
                }
            }
            Factor::Momentum(offset) => {
                let offset = trees.output(offset);
                degree += 1;
                polynomial[terms..BELOW[degree + 1]].fill([Complex::zero(); 2]);
                // From the top down, so that no term is read after it has been added to.
                for m in (0..terms).rev() {
                    let spinor = polynomial[m];
                    for (product, [a, b]) in MONOMIALS[m].times.into_iter().zip(sigma_times(spinor, chirality)) {
                        polynomial[product] = [polynomial[product][0] + a, polynomial[product][1] + b];
                    }
                    polynomial[m] = weyl::slash(offset, spinor, End::Ket, chirality);
                }
            }
        }
    }
    &polynomial[..BELOW[degree + 1]]
}

/// The coefficient of each q^mu in qslash times a ket.
#[inline(always)]
fn sigma_times<T: Component>([a, b]: Spinor<T>, chirality: Chirality) -> [Spinor<T>; 4] {
    let [c, d] = if chirality == Chirality::Left { [a, b] } else { [-a, -b] };
    [[a, b], [d, c], [-d.times_i(), c.times_i()], [c, -d]]
}
