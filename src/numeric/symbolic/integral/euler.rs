//! Integrals that are sums of Euler's Beta function and its derivatives.
//!
//! The range is mapped to (0, 1), and the integrand is written as a sum of terms x^a (1 - x)^b ln^p(x) ln^q(1 - x). In a
//! double integral, a term may also have a power of 1 - x y, as the soft pole of a dipole has.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use rug::{Integer, Rational};

use super::infinite_end;
use crate::numeric::Real;
use crate::numeric::symbolic::functions::{alternating, factorial};
use crate::numeric::symbolic::node::{Binary, Node, Unary};
use crate::numeric::symbolic::polynomial::Polynomial;
use crate::numeric::symbolic::{Condition, Expander, Expr, Program, Witness};

const MAX_TERMS: usize = 300;
const MAX_LOGARITHMS: u32 = 6;
const MAX_STEPS: usize = 1000;

/// A coefficient times powers of the bases and of their logarithms.
#[derive(Clone)]
struct Term {
    coefficient: Polynomial,
    exponents: Vec<Polynomial>,
    logarithms: Vec<u32>,
}

/// The factors that may have any power. All are positive within the range.
struct Bases {
    variables: Vec<usize>,
    /// x and 1 - x for each variable; then, if there are two, 1 minus each product of one of each.
    factors: Vec<Polynomial>,
    /// What the branches that were taken require.
    guards: Vec<Condition>,
}

/// Where the integral is sure to converge, and its value there. The lower end is finite.
pub(super) fn integrate(integrand: Expr, variable: usize, ends: [Expr; 2]) -> Option<(Condition, Expr)> {
    let integrand = on_unit_range(integrand, variable, ends);
    Bases::new(vec![variable]).integrate(integrand).or_else(|| {
        // An inner integral may be a factor of the integrand.
        let (program, steps) = Program::with_steps(&[integrand]);
        let place = program.nodes.iter().rposition(|node| matches!(node, Node::Integral(..)))?;
        let Node::Integral(inner, operands) = steps[place].node() else { return None };
        let (inner, other, ends) = inner.open(&operands);
        let marker = Expr::fresh_variable();
        let mut marked = program.clone();
        marked.nodes[place] = Node::Variable(marker);
        let marked = marked.record(Expr::variable)[0];
        let factor = Some(marked.derivative(marker)).filter(|factor| !factor.depends_on(marker))?;
        let whole = factor * on_unit_range(inner, other, ends) + marked.substitute(&[(marker, Expr::ZERO)]);
        Bases::new(vec![variable, other]).integrate(whole)
    })
}

fn on_unit_range(integrand: Expr, variable: usize, [lower, upper]: [Expr; 2]) -> Expr {
    let (x, rest) = (Expr::variable(variable), Expr::ONE - Expr::variable(variable));
    let (place, slope) = if infinite_end(upper).is_some() {
        (x / rest, Expr::ONE / rest.square())
    } else {
        ((upper - lower) * x, upper - lower)
    };
    integrand.substitute(&[(variable, lower + place)]) * slope
}

fn as_count(number: &Polynomial) -> Option<u32> {
    number.as_number().filter(Rational::is_integer)?.numer().to_u32().filter(|count| *count as usize <= MAX_TERMS)
}

impl Bases {
    fn new(variables: Vec<usize>) -> Self {
        let one = Polynomial::constant(1);
        let pair = |&variable: &usize| {
            let x = Polynomial::unknown(Expr::variable(variable));
            [x.clone(), one.minus(&x)]
        };
        let mut factors: Vec<_> = variables.iter().flat_map(pair).collect();
        if variables.len() == 2 {
            let products: Vec<_> =
                (0..4).filter_map(|corner| factors[corner / 2].times(&factors[2 + corner % 2])).collect();
            factors.extend(products.iter().map(|product| one.minus(product)));
        }
        Self { variables, factors, guards: Vec::new() }
    }

    fn constant(&self, coefficient: Polynomial) -> Term {
        let count = self.factors.len();
        Term { coefficient, exponents: vec![Polynomial::default(); count], logarithms: vec![0; count] }
    }

    fn integrate(mut self, integrand: Expr) -> Option<(Condition, Expr)> {
        let mut terms = self.terms(integrand)?;
        if self.variables.len() == 1 {
            terms = self.collected(&terms)?;
        }
        let mut sum = Expr::ZERO;
        for term in &terms {
            sum = sum + term.coefficient.expr() * self.integral_of(term)?;
        }
        let converges = Condition::all(
            self.guards.into_iter().map(|guard| guard.0).collect::<BTreeSet<_>>().into_iter().map(Condition),
        );
        Some((converges, sum.tidied()))
    }

    fn terms(&mut self, integrand: Expr) -> Option<Vec<Term>> {
        let (program, steps) = Program::with_steps(&[integrand]);
        let moves = program.run(|node, earlier: &[bool]| {
            matches!(node, Node::Variable(index) if self.variables.contains(index))
                || node.operands().any(|step| earlier[step])
        });
        (moves.iter().filter(|moves| **moves).count() <= MAX_STEPS).then_some(())?;
        let (mut known, mut guards) = (HashMap::<usize, Vec<Term>>::new(), Vec::new());
        let get = |step: usize, known: &HashMap<usize, Vec<Term>>| {
            if moves[step] { known.get(&step).cloned() } else { Some(vec![self.constant(Polynomial::of(steps[step]))]) }
        };
        for (step, node) in program.nodes.iter().enumerate().filter(|(step, _)| moves[*step]) {
            let terms = match *node {
                // An inner integral that is exact where it converges.
                Node::Select(condition, a, b)
                    if !moves[condition] && matches!(program.nodes[b], Node::Integral(..)) =>
                {
                    guards.push(Condition(steps[condition]));
                    get(a, &known)
                }
                Node::Variable(index) => self.variables.iter().position(|&own| own == index).map(|place| {
                    let mut term = self.constant(Polynomial::constant(1));
                    term.exponents[2 * place] = Polynomial::constant(1);
                    vec![term]
                }),
                Node::Unary(function, a) => get(a, &known).and_then(|a| self.function(function, &a)),
                Node::Binary(operator, a, b) => {
                    get(a, &known).zip(get(b, &known)).and_then(|(a, b)| self.operation(operator, a, &b))
                }
                _ => None,
            };
            known.extend(
                terms.map(like_terms_added).filter(|terms| terms.len() <= MAX_TERMS).map(|terms| (step, terms)),
            );
        }
        let terms = get(program.results[0], &known);
        self.guards.extend(guards);
        terms
    }

    fn operation(&self, operator: Binary, mut a: Vec<Term>, b: &[Term]) -> Option<Vec<Term>> {
        match operator {
            Binary::Add => a.extend_from_slice(b),
            Binary::Sub => a.extend(self.function(Unary::Neg, b)?),
            Binary::Mul => return product(&a, b),
            Binary::Div => {
                let divisor = self.single(b)?;
                return product(&a, &[raised(&divisor, &(-1).into(), Expr::ONE / divisor.coefficient.expr())]);
            }
            _ => return None,
        }
        Some(self.single(&a).map_or(a, |single| vec![single]))
    }

    fn function(&self, function: Unary, x: &[Term]) -> Option<Vec<Term>> {
        match function {
            Unary::Neg => product(x, &[self.constant(Polynomial::constant(-1))]),
            Unary::Sqrt => self.single(x).map(|x| vec![raised(&x, &(1, 2).into(), x.coefficient.expr().sqrt())]),
            Unary::Ln => {
                let Term { coefficient, exponents, .. } = self.single(x)?;
                let logarithms = exponents.into_iter().enumerate().map(|(base, exponent)| {
                    let mut term = self.constant(exponent);
                    term.logarithms[base] = 1;
                    term
                });
                Some(logarithms.chain([self.constant(Polynomial::of(coefficient.expr().ln()))]).collect())
            }
            Unary::Exp => {
                let (mut power, mut constant) = (self.constant(Polynomial::default()), Polynomial::default());
                for term in x {
                    (term.exponents.iter().all(Polynomial::is_zero) && term.logarithms.iter().sum::<u32>() <= 1)
                        .then_some(())?;
                    let sum = term
                        .logarithms
                        .iter()
                        .position(|&count| count == 1)
                        .map_or(&mut constant, |base| &mut power.exponents[base]);
                    *sum = sum.plus(&term.coefficient);
                }
                Some(vec![Term { coefficient: Polynomial::of(constant.expr().exp()), ..power }])
            }
            _ => None,
        }
    }

    /// The sum as one term without logarithms, if it is one.
    fn single(&self, terms: &[Term]) -> Option<Term> {
        let [term] = <[Term; 1]>::try_from(self.collected(terms)?).ok()?;
        term.logarithms.iter().all(|&count| count == 0).then_some(term)
    }

    /// Terms whose exponents differ by whole numbers are added as polynomials, and each base is then taken out.
    fn collected(&self, terms: &[Term]) -> Option<Vec<Term>> {
        let whole = |exponent: &Polynomial| exponent.constant_term().floor();
        let mut classes: BTreeMap<_, Vec<&Term>> = BTreeMap::new();
        for term in terms {
            let fractions: Vec<_> =
                term.exponents.iter().map(|exponent| exponent.minus(&Polynomial::constant(whole(exponent)))).collect();
            classes.entry((fractions, term.logarithms.clone())).or_default().push(term);
        }
        let mut all = Vec::new();
        for ((mut exponents, logarithms), class) in classes {
            for (base, exponent) in exponents.iter_mut().enumerate() {
                *exponent =
                    exponent.plus(&Polynomial::constant(class.iter().map(|term| whole(&term.exponents[base])).min()?));
            }
            let mut sum = Polynomial::default();
            for term in class {
                let mut expanded = term.coefficient.clone();
                for (base, factor) in self.factors.iter().enumerate() {
                    expanded = (0..as_count(&term.exponents[base].minus(&exponents[base]))?)
                        .try_fold(expanded, |product, _| product.times(factor))?;
                }
                sum = sum.plus(&expanded);
            }
            for (exponent, factor) in exponents.iter_mut().zip(&self.factors) {
                while let Some(quotient) = sum.divided(factor).filter(|_| !sum.is_zero()) {
                    (sum, *exponent) = (quotient, exponent.plus(&Polynomial::constant(1)));
                }
            }
            for (mut powers, number) in sum.0 {
                let mut exponents = exponents.clone();
                for (place, &variable) in self.variables.iter().enumerate() {
                    let power = powers
                        .extract_if(.., |(unknown, _)| *unknown == Expr::variable(variable))
                        .map(|(_, power)| power)
                        .sum::<u32>();
                    exponents[2 * place] = exponents[2 * place].plus(&Polynomial::constant(power));
                }
                all.push(Term {
                    coefficient: Polynomial::term(powers, number),
                    exponents,
                    logarithms: logarithms.clone(),
                });
            }
        }
        Some(like_terms_added(all))
    }

    /// Without its coefficient.
    fn integral_of(&mut self, Term { exponents, logarithms, .. }: &Term) -> Option<Expr> {
        let plain = 2 * self.variables.len();
        logarithms[plain..].iter().all(|&count| count == 0).then_some(())?;
        let corners: Vec<_> =
            (0..exponents.len() - plain).filter(|corner| !exponents[plain + corner].is_zero()).collect();
        let [corner] = corners[..] else {
            corners.is_empty().then_some(())?;
            return (0..plain).step_by(2).try_fold(Expr::ONE, |product, x| {
                Some(product * self.beta([&exponents[x], &exponents[x + 1]], [logarithms[x], logarithms[x + 1]])?)
            });
        };
        // The term is x^a (1 - x)^b y^d (1 - y)^c (1 - x y)^k. With u = 1 - x y and w = (1 - y)/u it becomes
        // u^(b + c + k + 1) (1 - u)^a w^c (1 - w)^b (1 - u w)^(d - a - b - 1), or the same with x and y exchanged.
        logarithms.iter().all(|&count| count == 0).then_some(())?;
        let (x, y, one) = (corner / 2, 2 + corner % 2, Polynomial::constant(1));
        let (n, [a, b, c]) = [[x, y], [y, x]].into_iter().find_map(|[x, y]| {
            let [a, b, c, d] = [x, x ^ 1, y ^ 1, y].map(|base| &exponents[base]);
            Some((as_count(&d.minus(a).minus(b).minus(&one))?, [a, b, c]))
        })?;
        (0..=n).try_fold(Expr::ZERO, |sum, j| {
            let c = c.plus(&Polynomial::constant(j));
            let of_u = b.plus(&c).plus(&exponents[plain + corner]).plus(&one);
            let binomial = Integer::from(Integer::binomial_u(n, j)) * alternating(j);
            Some(sum + Expr::number(binomial) * self.beta([&of_u, a], [0, 0])? * self.beta([&c, b], [0, 0])?)
        })
    }

    /// The integral of x^a (1 - x)^b ln^p(x) ln^q(1 - x). A logarithm softens the pole at the other end.
    fn beta(&mut self, exponents: [&Polynomial; 2], logarithms: [u32; 2]) -> Option<Expr> {
        let shifted = |exponent: &Polynomial, by: u32| exponent.plus(&Polynomial::constant(by)).expr();
        for end in [0, 1] {
            let converges = Expr::ZERO.less_than(shifted(exponents[end], 1 + logarithms[1 - end]));
            self.guards.push(Some(converges).filter(|converges| *converges != Condition::never())?);
        }
        let regulators = logarithms.map(|_| Expr::fresh_variable());
        let whole_end = (0..2).find_map(|end| Some((end, as_count(exponents[end]).filter(|_| logarithms[end] == 0)?)));
        // An end that only the other's logarithm makes integrable is a pole of Gamma, and so is regulated too.
        let is_regulated = |end: usize| logarithms != [0, 0] && whole_end.is_none_or(|(whole, _)| whole != end);
        let regulated = [0, 1].map(|end| match Polynomial::unknown(Expr::variable(regulators[end])) {
            regulator if is_regulated(end) => exponents[end].plus(&regulator),
            _ => exponents[end].clone(),
        });
        let mut value = match whole_end {
            Some((end, n)) => {
                (1..=n + 1).fold(Expr::number(factorial(n)), |value, k| value / shifted(&regulated[1 - end], k))
            }
            None => {
                shifted(&regulated[0], 1).gamma() * shifted(&regulated[1], 1).gamma()
                    / shifted(&regulated[0].plus(&regulated[1]), 2).gamma()
            }
        };
        for (count, regulator) in (0..2).filter(|&end| is_regulated(end)).map(|end| (logarithms[end], regulators[end]))
        {
            let coefficient = Expander::new(regulator, Witness::none()).coefficient(value, count.cast_signed()).ok()?;
            value = coefficient * Expr::number(factorial(count));
        }
        Some(value)
    }
}

/// Given that power of its coefficient.
fn raised(term: &Term, exponent: &Rational, coefficient: Expr) -> Term {
    let exponents = term.exponents.iter().map(|own| own.scaled(exponent)).collect();
    Term { coefficient: Polynomial::of(coefficient), exponents, logarithms: term.logarithms.clone() }
}

fn product(a: &[Term], b: &[Term]) -> Option<Vec<Term>> {
    (a.len() * b.len() <= 10 * MAX_TERMS).then_some(())?;
    let of = |a: &Term, b: &Term| {
        let logarithms: Vec<_> = a.logarithms.iter().zip(&b.logarithms).map(|(a, b)| a + b).collect();
        let exponents = a.exponents.iter().zip(&b.exponents).map(|(a, b)| a.plus(b)).collect();
        (logarithms.iter().sum::<u32>() <= MAX_LOGARITHMS).then_some(())?;
        Some(Term { coefficient: a.coefficient.times(&b.coefficient)?, exponents, logarithms })
    };
    a.iter().flat_map(|a| b.iter().map(move |b| of(a, b))).collect()
}

fn like_terms_added(terms: Vec<Term>) -> Vec<Term> {
    let mut sums: BTreeMap<_, Polynomial> = BTreeMap::new();
    for Term { coefficient, exponents, logarithms } in terms {
        let sum = sums.entry((exponents, logarithms)).or_default();
        *sum = sum.plus(&coefficient);
    }
    let terms =
        sums.into_iter().map(|((exponents, logarithms), coefficient)| Term { coefficient, exponents, logarithms });
    terms.filter(|term| !term.coefficient.is_zero()).collect()
}
