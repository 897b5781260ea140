//! The functions of the claim language that bind a variable: derivatives, integrals and Laurent coefficients.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::compile::{Arguments, Compiler, VANISHING};
use super::expansion::{self, Branch};
use super::operators::mismatch;
use super::region::{Point, Region};
use super::syntax::{Fault, Term, fault};
use super::vocabulary::{FormKind, Object};
use crate::kinematics::FourVector;
use crate::numeric::Real;
use crate::numeric::symbolic::{Condition, Evaluation, Expr, MAX_DIMENSIONS, Program};

/// The work of a determinant doubles with each row.
const MAX_JACOBIAN: usize = 8;
pub(super) const MAX_ORDER: i32 = 12;
/// What the search for a closed form counts as, in steps.
const INTEGRAL_WORK: usize = 1000;
/// So many comparisons of terms in a series count as one step.
const COMPARISONS_A_STEP: usize = 50;
/// The points at which a Laurent series is worked out. Each gives it for all that are like it.
const WITNESSES: usize = 12;
const BITS: u32 = 256;

/// A plus distribution, for which a variable stands until its integral is formed.
#[derive(Clone, Copy)]
pub(super) struct Distribution {
    pub(super) marker: usize,
    function: Expr,
    variable: usize,
    pole: Expr,
    at: usize,
}

impl<'a> Compiler<'a> {
    pub(super) fn special_form(
        &mut self,
        kind: FormKind,
        terms: &'a [Term],
        arguments: Arguments,
    ) -> Result<Object, Fault> {
        match kind {
            FormKind::Cases => {
                let condition = self.condition(&terms[0], arguments)?;
                Ok(Expr::select(condition, self.scalar(&terms[1], arguments)?, self.scalar(&terms[2], arguments)?)
                    .into())
            }
            FormKind::Jacobian => self.jacobian(terms, arguments).map(Object::from),
            FormKind::Plus => self.plus(terms, arguments).map(Object::from),
            FormKind::Derivative => {
                let (object, variable) = (self.object(&terms[0], arguments)?, self.variable(&terms[1], arguments)?);
                self.each(object, &terms[0], |_, expr| Ok(expr.derivative(variable)))
            }
            FormKind::Substitution => {
                let (object, variable) = (self.object(&terms[0], arguments)?, self.variable(&terms[1], arguments)?);
                let replacement = [(variable, self.scalar(&terms[2], arguments)?)];
                if let Object::Condition(Condition(condition)) = object {
                    self.work += condition.size();
                    return Ok(Condition(condition.substitute(&replacement)).into());
                }
                self.each(object, &terms[0], |_, expr| Ok(expr.substitute(&replacement)))
            }
            FormKind::Integral => {
                let variable = self.bound_variable(&terms[1], arguments)?;
                let ends = [self.extended(&terms[2], arguments)?, self.extended(&terms[3], arguments)?];
                self.integrating.push(variable);
                let object = self.object(&terms[0], arguments)?;
                self.integrating.pop();
                self.each(object, &terms[0], |compiler, expr| compiler.integral(expr, variable, ends, terms[0].at))
            }
            FormKind::Coefficient => {
                let (object, variable) =
                    (self.object(&terms[0], arguments)?, self.bound_variable(&terms[1], arguments)?);
                let power = self.whole_number(&terms[2], arguments, -MAX_ORDER..=MAX_ORDER)?;
                self.each(object, &terms[0], |compiler, expr| compiler.coefficient(expr, variable, power, terms[0].at))
            }
        }
    }

    /// Applies a change to a number, or to each component of a four-vector.
    fn each(
        &mut self,
        object: Object,
        term: &Term,
        change: impl Fn(&mut Self, Expr) -> Result<Expr, Fault>,
    ) -> Result<Object, Fault> {
        let mut changed = Vec::new();
        for expr in object.components() {
            self.work += expr.size();
            changed.push(change(self, expr)?);
        }
        match (object, &changed[..]) {
            (Object::Scalar(_), &[scalar]) => Ok(scalar.into()),
            (_, &[e, x, y, z]) => Ok(FourVector::new(e, x, y, z).into()),
            _ => mismatch(term, "a number", object),
        }
    }

    /// A definition binds its variable in its arguments too, which nobody wants for the bare variable.
    fn bound_variable(&mut self, term: &'a Term, arguments: Arguments) -> Result<usize, Fault> {
        let variable = self.variable(term, arguments)?;
        let is_parameter = arguments.iter().any(|(name, _)| term.plain_name() == Some(name));
        match arguments.iter().find(|(_, object)| object.components() == [Expr::variable(variable)]) {
            Some((name, _)) if !is_parameter => {
                fault(term.at, format!("this variable is also given as the argument `{name}`; rename one of the two"))
            }
            _ => Ok(variable),
        }
    }

    fn jacobian(&mut self, terms: &'a [Term], arguments: Arguments) -> Result<Expr, Fault> {
        let (functions, variables) = terms.split_at(terms.len() / 2);
        if functions.len() > MAX_JACOBIAN {
            return fault(terms[0].at, format!("a Jacobian can have at most {MAX_JACOBIAN} variables"));
        }
        let functions = functions.iter().map(|term| self.scalar(term, arguments)).collect::<Result<Vec<_>, _>>()?;
        let mut rows = Vec::new();
        for term in variables {
            self.work += Program::new(&functions).nodes.len() + (1 << functions.len());
            rows.push(Expr::derivatives(&functions, self.variable(term, arguments)?));
        }
        Ok(Expr::determinant(&rows))
    }

    fn plus(&mut self, terms: &'a [Term], arguments: Arguments) -> Result<Expr, Fault> {
        let (function, at) = (self.scalar(&terms[0], arguments)?, terms[0].at);
        let (variable, pole) = match (terms, self.integrating.iter().rfind(|&&variable| function.depends_on(variable)))
        {
            ([_, variable, pole], _) => {
                (self.variable(variable, arguments)?, self.whole_number(pole, arguments, 0..=1)?)
            }
            (_, Some(&variable)) => (variable, 1),
            _ => return fault(at, "a plus distribution must stand in an integral over its variable"),
        };
        let marker = Expr::fresh_variable();
        self.distributions.push(Distribution { marker, function, variable, pole: Expr::number(pole), at });
        Ok(Expr::variable(marker))
    }

    fn integral(&mut self, whole: Expr, variable: usize, ends: [Expr; 2], at: usize) -> Result<Expr, Fault> {
        let own = self.distributions.iter().filter(|own| own.variable == variable && whole.depends_on(own.marker));
        let own: Vec<_> = own.copied().collect();
        let mut integrand = whole.substitute(&own.iter().map(|own| (own.marker, Expr::ZERO)).collect::<Vec<_>>());
        let mut outside = Expr::ZERO;
        for &Distribution { marker, function, pole, at, .. } in &own {
            let test = whole.derivative(marker);
            let is_in_condition = || Program::new(&[whole]).can_choose_by(marker);
            if own.iter().any(|own| test.depends_on(own.marker)) || is_in_condition() {
                return fault(at, "a plus distribution can only be multiplied by an ordinary function");
            }
            let rest_of_range = match (pole, ends) {
                (Expr::ONE, [lower, Expr::ONE]) => [Expr::ZERO, lower],
                (Expr::ZERO, [Expr::ZERO, upper]) => [upper, Expr::ONE],
                _ => {
                    return fault(
                        at,
                        "the integral of a plus distribution must run up to its pole at 1, or from its pole at 0",
                    );
                }
            };
            let at_pole = test.substitute(&[(variable, pole)]);
            integrand = integrand + function * (test - at_pole);
            outside = outside + at_pole * function.integral(variable, rest_of_range);
        }
        if integrand.integral_dimensions() >= MAX_DIMENSIONS {
            return fault(at, format!("at most {MAX_DIMENSIONS} integrals that are not done exactly can be nested"));
        }
        let before = Expr::recorded_steps();
        let integral = integrand.integral(variable, ends) - outside;
        self.work += INTEGRAL_WORK + Expr::recorded_steps() - before;
        Ok(integral)
    }

    /// The variable goes to zero from within its range.
    fn coefficient(&mut self, function: Expr, variable: usize, power: i32, at: usize) -> Result<Expr, Fault> {
        let others = function.variables().filter(|&other| other != variable).map(Expr::variable).collect::<Vec<_>>();
        let region = self.region(&others, Some([Expr::ZERO, Expr::ONE]), at)?;
        let sign = |end: Expr| {
            end.as_number().map_or(if end == Expr::infinity(false) { Less } else { Greater }, |end| end.cmp0())
        };
        let sides: &[i32] = match self.bounds(variable)?.1.map(|ends| ends.map(sign)) {
            Some([_, Less | Equal]) => &[-1],
            Some([Equal | Greater, _]) => &[1],
            _ => &[1, -1],
        };
        let function = Program::new(&[function]);
        let (coefficient, work) = Expr::in_new_record(|| laurent(&function, variable, power, sides, &region));
        self.work += work / COMPARISONS_A_STEP + coefficient.nodes.len();
        Ok(coefficient.record(Expr::variable)[0])
    }
}

/// The coefficient, and the work that it took. A side from which there is no series is passed over.
#[expect(clippy::redundant_closure_for_method_calls, reason = "the method would fix the witness's lifetime")]
fn laurent(function: &Program, variable: usize, power: i32, sides: &[i32], region: &Region) -> (Program, usize) {
    let (mut branches, mut work) = (Vec::new(), 0);
    for point in region.witnesses(WITNESSES) {
        if expansion::is_covered(&branches, &point) {
            continue;
        }
        let (guard, value) = expansion::at(
            &point,
            |witness| witness.generic(),
            |expander| {
                let mut from = |side: i32| {
                    let t = Expr::variable(VANISHING) * f64::from(side);
                    let function =
                        function.record(|index| if index == variable { t } else { Expr::variable(index) })[0];
                    expander
                        .coefficient(function, power)
                        .map(|found| if side < 0 && power % 2 != 0 { -found } else { found })
                };
                let value = match sides.iter().map(|&side| from(side)).collect::<Vec<_>>()[..] {
                    [Ok(above), Ok(below)] if differ([above, below], &point) => {
                        Expr::unknown("has two different series on the two sides of zero")
                    }
                    [Ok(value), ..] | [.., Ok(value)] => value,
                    [Err(obstacle), ..] => Expr::unknown(obstacle.reason()),
                    [] => Expr::unexplored(),
                };
                work += expander.work;
                value
            },
        );
        branches.push(Branch { guard, values: vec![value] });
    }
    (Program::new(&[expansion::piecewise(&branches, 0)]), work)
}

fn differ(values: [Expr; 2], point: &Point) -> bool {
    let program = Program::new(&values);
    Evaluation::new(&program, &point.0, BITS)
        .compare(program.results[0], program.results[1])
        .is_ok_and(|order| order != Equal)
}
