//! Rational functions with square roots, in a form in which an expression is zero only if it has no term.
//!
//! Symbolica does the polynomial arithmetic. Each root is that of one irreducible polynomial, which is positive.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use symbolica::domains::integer::{Integer, IntegerRing};
use symbolica::domains::rational_polynomial::RationalPolynomial;
use symbolica::poly::factor::Factorize;
use symbolica::poly::polynomial::MultivariatePolynomial;

pub(super) type Polynomial = MultivariatePolynomial<IntegerRing, u16>;
pub(super) type Ratio = RationalPolynomial<IntegerRing, u16>;

/// A polynomial with more terms, or of a higher degree, ends the attempt.
const MAX_TERMS: usize = 20_000;
const MAX_DEGREE: u16 = 400;
const MAX_KNOWN_FACTORS: usize = 5000;

type Factors = (Integer, Vec<(Polynomial, usize)>);

/// Why a calculation has no result.
pub(super) enum Stop {
    /// It depends on the sign of this irreducible polynomial, which is not known.
    Split(Box<Polynomial>),
    /// It takes the root or the logarithm of a negative number.
    NotReal,
    /// It divides by zero.
    Pole,
    /// A comparison of an `iff` is tied.
    Boundary,
    GiveUp(&'static str),
}

pub(super) const TOO_LARGE: Stop = Stop::GiveUp("its polynomials grow too large");

/// A sum of terms: a set of roots, as bits, with its coefficient, which is not zero.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Element(pub(super) BTreeMap<u32, Ratio>);

impl From<Ratio> for Element {
    fn from(ratio: Ratio) -> Self {
        Self([(0, ratio)].into_iter().filter(|(_, ratio)| !ratio.is_zero()).collect())
    }
}

impl From<Polynomial> for Element {
    fn from(polynomial: Polynomial) -> Self {
        Ratio::from(polynomial).into()
    }
}

impl Element {
    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn negative(&self) -> Self {
        Self(self.0.iter().map(|(&roots, ratio)| (roots, -ratio.clone())).collect())
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        for (&roots, ratio) in &other.0 {
            sum.add_term(roots, ratio.clone());
        }
        sum
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negative())
    }

    fn add_term(&mut self, roots: u32, ratio: Ratio) {
        let sum = match self.0.remove(&roots) {
            Some(old) => &old + &ratio,
            None => ratio,
        };
        if !sum.is_zero() {
            self.0.insert(roots, sum);
        }
    }

    /// The last of its roots, and a and b, where this is a + b times that root. Nothing if it has no root.
    pub(super) fn split_last_root(&self) -> Option<(u32, Self, Self)> {
        let root = self.0.keys().last()?.checked_ilog2()?;
        let (with, without): (BTreeMap<_, _>, _) =
            self.0.clone().into_iter().partition(|(roots, _)| roots >> root == 1);
        Some((root, Self(without), Self(with.into_iter().map(|(roots, ratio)| (roots ^ (1 << root), ratio)).collect())))
    }
}

/// The polynomials under the roots, by their bits.
#[derive(Default)]
pub(super) struct Roots(pub(super) Vec<Polynomial>);

pub(super) fn to_symbolica(number: &rug::Integer) -> Result<Integer, Stop> {
    number.to_string().parse().map_err(|_| TOO_LARGE)
}

pub(super) fn to_rug(number: &Integer) -> Result<rug::Integer, Stop> {
    number.to_string().parse().map_err(|_| TOO_LARGE)
}

/// A whole number, and irreducible polynomials with positive leading coefficients, with their powers.
pub(super) fn factorise(polynomial: &Polynomial) -> Factors {
    // The statements of a file share their ranges and their roots.
    thread_local!(static KNOWN: RefCell<HashMap<Polynomial, Factors>> = RefCell::default());
    KNOWN.with_borrow_mut(|known| {
        if known.len() > MAX_KNOWN_FACTORS {
            known.clear();
        }
        known.entry(polynomial.clone()).or_insert_with(|| factors_of(polynomial)).clone()
    })
}

fn factors_of(polynomial: &Polynomial) -> Factors {
    let (mut number, mut factors) = (Integer::one(), Vec::new());
    for (factor, power) in polynomial.factor() {
        let content = if factor.lcoeff().is_negative() { -factor.content().abs() } else { factor.content().abs() };
        number = (0..power).fold(number, |number, _| number * &content);
        if !factor.is_constant() {
            factors.push((factor.div_coeff(&content), power));
        }
    }
    (number, factors)
}

pub(super) fn last_variable(polynomial: &Polynomial) -> Option<usize> {
    (0..polynomial.nvars()).rfind(|&variable| polynomial.contains(variable))
}

impl Roots {
    pub(super) fn radicands(&self, roots: u32) -> impl Iterator<Item = &Polynomial> {
        self.0.iter().enumerate().filter(move |(bit, _)| roots >> bit & 1 == 1).map(|(_, radicand)| radicand)
    }

    /// The last variable in an element or under its roots.
    pub(super) fn last_variable(&self, element: &Element) -> Option<usize> {
        let parts = element
            .0
            .iter()
            .flat_map(|(&roots, ratio)| self.radicands(roots).chain([&ratio.numerator, &ratio.denominator]));
        parts.filter_map(last_variable).max()
    }

    pub(super) fn quotient(&self, a: &Element, b: &Element) -> Result<Element, Stop> {
        if b.is_zero() { Err(Stop::Pole) } else { self.product(a, &self.inverse(b)?) }
    }

    /// The root of an irreducible, positive polynomial.
    pub(super) fn of(&mut self, radicand: &Polynomial) -> Result<Element, Stop> {
        let bit = self.0.iter().position(|known| known == radicand).unwrap_or_else(|| {
            self.0.push(radicand.clone());
            self.0.len() - 1
        });
        let roots = u32::try_from(bit).ok().and_then(|bit| 1u32.checked_shl(bit)).ok_or(TOO_LARGE)?;
        Ok(Element([(roots, radicand.one().into())].into()))
    }

    pub(super) fn product(&self, a: &Element, b: &Element) -> Result<Element, Stop> {
        let is_small = |p: &Polynomial| p.nterms() < MAX_TERMS && p.exponents.iter().all(|&power| power < MAX_DEGREE);
        if !a.0.values().chain(b.0.values()).all(|ratio| is_small(&ratio.numerator) && is_small(&ratio.denominator)) {
            return Err(TOO_LARGE);
        }
        let mut product = Element::default();
        for (roots_a, ratio_a) in &a.0 {
            for (roots_b, ratio_b) in &b.0 {
                let squared = self.radicands(roots_a & roots_b);
                let ratio = squared.fold(ratio_a * ratio_b, |ratio, radicand| &ratio * &Ratio::from(radicand.clone()));
                product.add_term(roots_a ^ roots_b, ratio);
            }
        }
        Ok(product)
    }

    /// a^2 - b^2 f, which is a + b sqrt(f) times its conjugate.
    pub(super) fn norm(&self, root: u32, a: &Element, b: &Element) -> Result<Element, Stop> {
        let radicand = Element::from(self.0[root as usize].clone());
        Ok(self.product(a, a)?.minus(&self.product(&self.product(b, b)?, &radicand)?))
    }

    /// Clears the roots from the denominator, one at a time.
    pub(super) fn inverse(&self, element: &Element) -> Result<Element, Stop> {
        let Some((root, a, b)) = element.split_last_root() else {
            return element
                .0
                .get(&0)
                .map(|ratio| ratio.clone().inv().into())
                .ok_or(Stop::GiveUp("a denominator has roots that depend on each other"));
        };
        let conjugate = a.plus(&a).minus(element);
        self.product(&conjugate, &self.inverse(&self.norm(root, &a, &b)?)?)
    }
}
