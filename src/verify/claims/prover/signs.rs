//! Proves that an expression has one sign throughout the ranges of its variables, and with that takes square roots.
//!
//! A polynomial has the sign of its Bernstein coefficients in its last variable, if they agree; those depend only on
//! earlier variables. A sign that cannot be proved becomes cases, in each of which it narrows a range if it can.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::HashMap;

use super::algebra::{Element, Polynomial, Ratio, Roots, Stop, factorise, last_variable, to_rug, to_symbolica};

/// Square factors of a whole number are looked for among the primes below this.
const SMALL_PRIMES: u32 = 200;
/// So many of a variable's lower bounds, and of its upper ones, are tried, the latest first.
const BOUNDS_TRIED: usize = 3;

#[derive(Clone, Default)]
pub(super) struct Range {
    /// The variable lies strictly above each of the first and below each of the second.
    pub(super) bounds: [Vec<Element>; 2],
    /// Its value, in the case of a tie.
    pub(super) tie: Option<Element>,
}

/// The signs in one case of a proof.
#[derive(Default)]
pub(super) struct Domain {
    pub(super) roots: Roots,
    pub(super) ranges: Vec<Range>,
    /// The signs of irreducible polynomials: assumed in this case, proved, or found to be out of reach.
    pub(super) signs: HashMap<Polynomial, Option<Ordering>>,
    /// Whether the zeros of a polynomial are cases too. If not, a sign holds only where the expression does not vanish.
    pub(super) follows_ties: bool,
}

fn times(a: Ordering, b: Ordering) -> Ordering {
    match a {
        Less => b.reverse(),
        Equal => Equal,
        Greater => b,
    }
}

fn coefficient(polynomial: &Polynomial, variable: usize, degree: u16) -> Element {
    let mut parts = polynomial.to_univariate_polynomial_list(variable).into_iter();
    parts.find(|part| part.1 == degree).map_or_else(Element::default, |part| part.0.into())
}

impl Domain {
    pub(super) fn sign(&mut self, element: &Element) -> Result<Ordering, Stop> {
        let Some((root, a, b)) = element.split_last_root() else {
            return element.0.get(&0).map_or(Ok(Equal), |ratio| self.sign_of_ratio(ratio));
        };
        match (self.sign(&a), self.sign(&b)) {
            (Ok(Equal), sign) | (sign, Ok(Equal)) => sign,
            (Ok(sign), Ok(other)) if sign == other => Ok(sign),
            (sign_a, sign_b) => match self.sign(&self.roots.norm(root, &a, &b)?)? {
                Greater => sign_a,
                Less => sign_b,
                Equal => sign_a.and_then(|sign| Ok(if sign == sign_b? { sign } else { Equal })),
            },
        }
    }

    fn sign_of_ratio(&mut self, ratio: &Ratio) -> Result<Ordering, Stop> {
        match self.sign_of_polynomial(&ratio.denominator)? {
            Equal => Err(Stop::GiveUp("its normal form has a pole where two values tie")),
            sign => Ok(times(sign, self.sign_of_polynomial(&ratio.numerator)?)),
        }
    }

    fn sign_of_polynomial(&mut self, polynomial: &Polynomial) -> Result<Ordering, Stop> {
        let (number, factors) = factorise(polynomial);
        if factors.iter().any(|(factor, _)| self.signs.get(factor) == Some(&Some(Equal))) {
            return Ok(Equal);
        }
        let mut sign = if number.is_negative() { Less } else { Greater };
        for (factor, power) in &factors {
            if power % 2 == 1 || self.follows_ties {
                let own = self.sign_of_factor(factor)?;
                sign = times(sign, if power % 2 == 1 { own } else { times(own, own) });
            }
        }
        Ok(sign)
    }

    pub(super) fn sign_of_factor(&mut self, factor: &Polynomial) -> Result<Ordering, Stop> {
        let sign = self.signs.get(factor).copied().unwrap_or_else(|| {
            let sign = self.sign_in_range(factor).or_else(|| self.sign_of_quadratic(factor));
            self.signs.insert(factor.clone(), sign);
            sign
        });
        sign.ok_or_else(|| Stop::Split(factor.clone().into()))
    }

    /// An assumed sign of a polynomial that is linear in its last variable is a bound on that variable.
    pub(super) fn narrow(&mut self, factor: &Polynomial, sign: Ordering) -> Option<()> {
        let variable = last_variable(factor).filter(|&variable| factor.degree(variable) == 1)?;
        let part = |degree| coefficient(factor, variable, degree);
        let slope = self.sign(&part(1)).ok().filter(|slope| *slope != Equal)?;
        let zero = self.roots.quotient(&part(0).negative(), &part(1)).ok()?;
        match times(slope, sign) {
            Equal => self.ranges[variable].tie = Some(zero),
            side => self.ranges[variable].bounds[usize::from(side == Less)].push(zero),
        }
        Some(())
    }

    fn sign_in_range(&mut self, polynomial: &Polynomial) -> Option<Ordering> {
        let variable = last_variable(polynomial)?;
        let Range { bounds, tie } = self.ranges.get(variable)?.clone();
        let (one, zero) = (Element::from(polynomial.one()), Element::default());
        // The variable as a ratio of two linear functions of some t > 0.
        let mut sign = |numerator: [&Element; 2], slope: &Element| {
            self.sign_for_all_t(polynomial, variable, numerator, [&one, slope])
        };
        let [lowers, uppers] =
            bounds.each_ref().map(|bounds| bounds.iter().rev().take(BOUNDS_TRIED).collect::<Vec<_>>());
        match (tie, &lowers[..], &uppers[..]) {
            (Some(value), ..) => sign([&value, &zero], &zero),
            (_, [], []) => {
                let at_zero = sign([&zero, &zero], &zero)?;
                [one.clone(), one.negative()]
                    .iter()
                    .all(|side| sign([&zero, side], &zero) == Some(at_zero))
                    .then_some(at_zero)
            }
            (_, _, []) => lowers.iter().find_map(|lower| sign([lower, &one], &zero)),
            (_, [], _) => uppers.iter().find_map(|upper| sign([upper, &one.negative()], &zero)),
            _ => lowers.iter().find_map(|lower| uppers.iter().find_map(|upper| sign([lower, upper], &one))),
        }
    }

    /// Looks at the coefficients of the powers of t, once the denominator is cleared.
    fn sign_for_all_t(
        &mut self,
        polynomial: &Polynomial,
        variable: usize,
        numerator: [&Element; 2],
        denominator: [&Element; 2],
    ) -> Option<Ordering> {
        let times_linear = |series: &[Element], linear: [&Element; 2]| {
            let mut product = vec![Element::default(); series.len() + 1];
            for (power, coefficient) in series.iter().enumerate() {
                for (shift, factor) in linear.iter().enumerate() {
                    product[power + shift] =
                        product[power + shift].plus(&self.roots.product(coefficient, factor).ok()?);
                }
            }
            Some(product)
        };

        let parts = polynomial.to_univariate_polynomial_list(variable);
        let (mut sum, mut scale) = (Vec::new(), vec![Element::from(polynomial.one())]);
        for power in (0..=polynomial.degree(variable)).rev() {
            sum = times_linear(&sum, numerator)?;
            if let Some((part, _)) = parts.iter().find(|(_, degree)| *degree == power) {
                for (sum, scale) in sum.iter_mut().zip(&scale) {
                    *sum = sum.plus(&self.roots.product(scale, &part.clone().into()).ok()?);
                }
            }
            scale = times_linear(&scale, denominator)?;
        }
        let (mut common, mut is_strict) = (Equal, false);
        for term in &sum {
            let (sign, is_own_strict) =
                self.sign(term).map_or_else(|_| Some((self.weak_sign(term)?, false)), |sign| Some((sign, true)))?;
            if sign != Equal {
                (common != sign.reverse()).then_some(())?;
                (common, is_strict) = (sign, is_strict || is_own_strict);
            }
        }
        (is_strict || common == Equal).then_some(common)
    }

    /// The sign that a rational function has unless a square in its numerator vanishes.
    fn weak_sign(&mut self, element: &Element) -> Option<Ordering> {
        let ratio = element.0.get(&0).filter(|_| element.0.len() == 1)?;
        let (number, factors) = factorise(&ratio.numerator);
        let sign = self.sign_of_polynomial(&ratio.denominator).ok().filter(|sign| *sign != Equal)?;
        let mut odd = factors.iter().filter(|(_, power)| power % 2 == 1);
        odd.try_fold(if number.is_negative() { sign.reverse() } else { sign }, |sign, (factor, _)| {
            Some(times(sign, self.sign_of_factor(factor).ok()?))
        })
    }

    /// A quadratic without real zeros has the sign of its leading coefficient.
    fn sign_of_quadratic(&mut self, polynomial: &Polynomial) -> Option<Ordering> {
        let variable = last_variable(polynomial).filter(|&variable| polynomial.degree(variable) == 2)?;
        let [c, b, a] = [0, 1, 2].map(|degree| coefficient(polynomial, variable, degree));
        let product = self.roots.product(&a.plus(&a), &c.plus(&c)).ok()?;
        let discriminant = self.roots.product(&b, &b).ok()?.minus(&product);
        self.sign(&a).ok().filter(|_| matches!(self.sign(&discriminant), Ok(Less)))
    }

    /// The factors of a polynomial that does not vanish, each made positive unless its power is a multiple of `even`.
    pub(super) fn positive_factors(
        &mut self,
        polynomial: &Polynomial,
        even: usize,
    ) -> Result<Vec<(Polynomial, usize)>, Stop> {
        let (number, mut factors) = factorise(polynomial);
        for (factor, _) in factors.iter_mut().filter(|(_, power)| power % even != 0) {
            if self.sign_of_factor(factor)? == Less {
                *factor = -factor.clone();
            }
        }
        let constant = |number: rug::Integer| to_symbolica(&number).map(|number| polynomial.constant(number));
        let mut rest = to_rug(&number)?.abs();
        for divisor in (2..SMALL_PRIMES).map(rug::Integer::from) {
            let power = rest.remove_factor_mut(&divisor) as usize;
            if power > 0 {
                factors.push((constant(divisor)?, power));
            }
        }
        if rest > 1 {
            factors.push(if rest.is_perfect_square() { (constant(rest.sqrt())?, 2) } else { (constant(rest)?, 1) });
        }
        Ok(factors)
    }

    /// The square root of a positive rational function, with all squares taken out.
    pub(super) fn sqrt(&mut self, ratio: &Ratio) -> Result<Element, Stop> {
        let (numerator, denominator) =
            (self.root_of_modulus(&ratio.numerator)?, self.root_of_modulus(&ratio.denominator)?);
        self.roots.quotient(&numerator, &denominator)
    }

    fn root_of_modulus(&mut self, polynomial: &Polynomial) -> Result<Element, Stop> {
        let mut root = Element::from(polynomial.one());
        for (factor, power) in &self.positive_factors(polynomial, 4)? {
            root = self.roots.product(&root, &factor.pow(power / 2).into())?;
            if power % 2 == 1 {
                let odd = self.roots.of(factor)?;
                root = self.roots.product(&root, &odd)?;
            }
        }
        Ok(root)
    }
}
