//! Gives the formulas of a claim their values, as recorded expressions.

use std::collections::HashMap;

use super::engine::{Engine, Setting, VARIABLES};
use super::file::{ClaimFile, Wording, unknown_name};
use super::syntax::{Definition, Fault, Form, Operator, Term, fault};
use super::vocabulary::{self, Group, Object, SPECIAL_FORMS, Word};
use crate::kinematics::FourVector;
use crate::numeric::Real;
use crate::numeric::symbolic::{Condition, Expr, Node, Program, parse_decimal};

/// The index of the variable that goes to zero in a limit. A claim's own variables follow it.
pub(crate) const VANISHING: usize = VARIABLES.len();

/// How deep formulas and the definitions in them may nest; more would fill the stack.
const MAX_DEPTH: usize = 300;
/// The steps that one claim may take. The paper's largest needs a few thousand.
const MAX_WORK: usize = 200_000;
const MAX_POWER: u32 = 100;
/// In characters. Every step with a longer number would be slow.
const LONGEST_NUMBER: usize = 2000;
/// The components of a variable four-vector lie between minus this and this.
const COMPONENT_RANGE: i32 = 100;

/// The values of the parameters of the definition that is being expanded.
type Arguments<'a> = &'a [(&'a str, Object)];

pub(super) struct Compiler<'a> {
    file: &'a ClaimFile,
    wording: &'a Wording,
    setting: Setting,
    engine: Engine,
    /// The claim's own variables, with their ranges unless they are components.
    variables: Vec<(String, &'a Definition)>,
    constants: HashMap<&'a str, Object>,
    expanding: Vec<&'a str>,
    depth: usize,
    work: usize,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(file: &'a ClaimFile, wording: &'a Wording, setting: Setting) -> Self {
        let (variables, constants, expanding) = (Vec::new(), HashMap::new(), Vec::new());
        Self {
            file,
            wording,
            setting,
            engine: Engine::new(setting),
            variables,
            constants,
            expanding,
            depth: 0,
            work: 0,
        }
    }

    /// The steps that it has taken.
    pub(super) fn work(&self) -> usize {
        self.work
    }

    /// A variable's name, its lower bound and, unless that is infinite, its upper bound.
    pub(super) fn bounds(&mut self, index: usize) -> Result<(String, Vec<Expr>), Fault> {
        let (name, definition) = if let Some(&name) = VARIABLES.get(index) {
            (name.to_owned(), self.file.definition(self.wording, name))
        } else {
            let (name, definition) = &self.variables[index - VANISHING - 1];
            (name.clone(), Some(*definition))
        };
        let (lower, upper) = match definition {
            Some(Definition::Range(lower, upper)) => {
                (self.scalar(lower, &[])?, upper.as_ref().map(|upper| self.scalar(upper, &[])).transpose()?)
            }
            Some(_) => (Expr::number(-COMPONENT_RANGE), Some(Expr::number(COMPONENT_RANGE))),
            None => self.engine.range(index),
        };
        Ok((name, [lower].into_iter().chain(upper).collect()))
    }

    pub(super) fn scalar(&mut self, term: &'a Term, arguments: Arguments) -> Result<Expr, Fault> {
        match self.object(term, arguments)? {
            Object::Scalar(scalar) => Ok(scalar),
            other => mismatch(term, "a number", other),
        }
    }

    fn vector(&mut self, term: &'a Term, arguments: Arguments) -> Result<FourVector<Expr>, Fault> {
        match self.object(term, arguments)? {
            Object::Vector(vector) => Ok(vector),
            other => mismatch(term, "a four-vector", other),
        }
    }

    pub(super) fn condition(&mut self, term: &'a Term, arguments: Arguments) -> Result<Condition, Fault> {
        match self.object(term, arguments)? {
            Object::Condition(condition) => Ok(condition),
            other => mismatch(term, "an equation or a comparison", other),
        }
    }

    /// The index of the variable that `term` names.
    pub(super) fn variable(&mut self, term: &'a Term, arguments: Arguments) -> Result<usize, Fault> {
        match Program::new(&[self.scalar(term, arguments)?]).nodes[..] {
            [Node::Variable(index)] => Ok(index),
            _ => fault(term.at, "expected a variable, such as `y` or `z`"),
        }
    }

    pub(super) fn object(&mut self, term: &'a Term, arguments: Arguments) -> Result<Object, Fault> {
        self.work += 1;
        if self.depth == MAX_DEPTH || self.work > MAX_WORK {
            return fault(
                term.at,
                format!("the claim is too large: its limits are {MAX_WORK} steps, {MAX_DEPTH} deep"),
            );
        }
        self.depth += 1;
        let object = self.evaluate(term, arguments);
        self.depth -= 1;
        object
    }

    fn evaluate(&mut self, term: &'a Term, arguments: Arguments) -> Result<Object, Fault> {
        Ok(match &term.form {
            Form::Number(text) if text.len() > LONGEST_NUMBER => {
                return fault(term.at, format!("a number can have at most {LONGEST_NUMBER} digits"));
            }
            Form::Number(text) => match parse_decimal(text) {
                Some(number) => Expr::number(number).into(),
                None => return fault(term.at, format!("`{text}` is not a number between 1e-1000 and 1e1000")),
            },
            Form::Name(name, terms) => self.call(name, terms, arguments, term.at)?,
            Form::Vector(terms) => {
                let components = terms.iter().map(|term| self.scalar(term, arguments));
                let [e, x, y, z] = components.collect::<Result<Vec<_>, _>>()?[..] else {
                    return fault(term.at, "a four-vector has four components; group terms with round brackets");
                };
                FourVector::new(e, x, y, z).into()
            }
            Form::Component(vector, index) => self.vector(vector, arguments)?.components()[*index].into(),
            Form::Parentheses(inner) => self.object(inner, arguments)?,
            Form::Negative(inner) => {
                combine(Operator::Times, (-Expr::ONE).into(), self.object(inner, arguments)?, term.at)?
            }
            Form::Not(inner) => (!self.condition(inner, arguments)?).into(),
            Form::Power(base, exponent) => {
                power(self.object(base, arguments)?, self.scalar(exponent, arguments)?, exponent.at)?.into()
            }
            Form::Chain(first, rest) => {
                let mut left = self.object(first, arguments)?;
                let mut all_comparisons = None;
                for (operator, term) in rest {
                    let right = self.object(term, arguments)?;
                    left = match (left, combine(*operator, left, right, term.at)?) {
                        (Object::Scalar(_), Object::Condition(comparison)) => {
                            all_comparisons = Some(all_comparisons.map_or(comparison, |earlier| earlier & comparison));
                            right
                        }
                        (_, result) => result,
                    };
                }
                all_comparisons.map_or(left, Object::Condition)
            }
        })
    }

    fn call(&mut self, name: &'a str, terms: &'a [Term], arguments: Arguments, at: usize) -> Result<Object, Fault> {
        let takes = |parameters: &[&str]| match parameters {
            _ if parameters.len() == terms.len() => Ok(()),
            [] => fault(at, format!("`{name}` is not a function; write `{name}*(...)` for a product")),
            _ => fault(at, format!("`{name}` takes these arguments: {name}({})", parameters.join(", "))),
        };
        let no_dipole =
            || fault(at, format!("`{name}` needs a dipole: give the claim a key such as `dipole = \"massless\"`"));
        if let Some(&(_, object)) = arguments.iter().find(|(parameter, _)| *parameter == name) {
            return takes(&[]).map(|()| object);
        }
        let definition = self.file.definition(self.wording, name);
        if let Some(index) = vocabulary::variable(name) {
            takes(&[])?;
            let is_known = self.setting.dipole.is_some() || definition.is_some();
            return if is_known { Ok(self.engine.variables[index].into()) } else { no_dipole() };
        }
        match (definition, vocabulary::word(name), SPECIAL_FORMS.iter().find(|form| form.0 == name)) {
            (Some(Definition::Formula { parameters, body }), ..) => {
                let parameters: Vec<&str> = parameters.iter().map(String::as_str).collect();
                takes(&parameters)?;
                let values = terms.iter().map(|term| self.object(term, arguments)).collect::<Result<Vec<_>, _>>()?;
                self.expand(name, body, &parameters.into_iter().zip(values).collect::<Vec<_>>(), at)
            }
            (Some(definition @ Definition::Range(..)), ..) => {
                takes(&[]).map(|()| self.declare(name.into(), definition).into())
            }
            (Some(definition @ Definition::Vector), ..) => {
                takes(&[])?;
                Ok(FourVector::new(0, 1, 2, 3).map(|mu| self.declare(format!("{name}[{mu}]"), definition)).into())
            }
            (_, Some(word), _) if word.group == Group::Dipole && self.setting.dipole.is_none() => no_dipole(),
            (_, Some(word), _) => takes(word.parameters).and_then(|()| self.word(word, terms, arguments)),
            (.., Some((_, parameters, _))) => {
                takes(&parameters.split(", ").collect::<Vec<_>>())?;
                self.special_form(name, terms, arguments)
            }
            _ => unknown_name(name, at, self.file.known_names(self.wording)),
        }
    }

    fn expand(&mut self, name: &'a str, body: &'a Term, arguments: Arguments, at: usize) -> Result<Object, Fault> {
        if let Some(&known) = self.constants.get(name) {
            return Ok(known);
        }
        if self.expanding.contains(&name) {
            return fault(at, format!("`{name}` is defined in terms of itself"));
        }
        self.expanding.push(name);
        let object = self.object(body, arguments)?;
        self.expanding.pop();
        if arguments.is_empty() {
            self.constants.insert(name, object);
        }
        Ok(object)
    }

    fn declare(&mut self, name: String, definition: &'a Definition) -> Expr {
        let position = self.variables.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            self.variables.push((name, definition));
            self.variables.len() - 1
        });
        Expr::variable(VANISHING + 1 + position)
    }

    fn word(&mut self, word: &Word, terms: &'a [Term], arguments: Arguments) -> Result<Object, Fault> {
        let mut components = Vec::new();
        for (parameter, term) in word.parameters.iter().zip(terms) {
            if vocabulary::is_vector_parameter(parameter) {
                components.extend(self.vector(term, arguments)?.components());
                continue;
            }
            let scalar = self.scalar(term, arguments)?;
            if *parameter == "n" && !(1..=word.choices()).any(|n| scalar == Expr::number(n)) {
                return fault(term.at, format!("expected a whole number from 1 to {}", word.choices()));
            }
            components.push(scalar);
        }
        let before = Expr::recorded_steps();
        let object = (word.value)(&self.engine, &components);
        self.work += Expr::recorded_steps() - before;
        Ok(object)
    }

    fn special_form(&mut self, name: &str, terms: &'a [Term], arguments: Arguments) -> Result<Object, Fault> {
        if name == "cases" {
            let condition = self.condition(&terms[0], arguments)?;
            return Ok(
                Expr::select(condition, self.scalar(&terms[1], arguments)?, self.scalar(&terms[2], arguments)?).into()
            );
        }
        if name == "jacobian" {
            let (f, g) = (self.scalar(&terms[0], arguments)?, self.scalar(&terms[1], arguments)?);
            let (u, v) = (self.variable(&terms[2], arguments)?, self.variable(&terms[3], arguments)?);
            self.work += 2 * Program::new(&[f, g]).nodes.len();
            return Ok((f.derivative(u) * g.derivative(v) - f.derivative(v) * g.derivative(u)).into());
        }
        let (object, variable) = (self.object(&terms[0], arguments)?, self.variable(&terms[1], arguments)?);
        let value = terms.get(2).map(|term| self.scalar(term, arguments)).transpose()?;
        let mut change = |expr: Expr| {
            self.work += Program::new(&[expr]).nodes.len();
            value.map_or_else(|| expr.derivative(variable), |value| expr.substitute(&[(variable, value)]))
        };
        Ok(match object {
            Object::Scalar(scalar) => change(scalar).into(),
            Object::Vector(vector) => vector.map(change).into(),
            Object::Condition(condition) if value.is_some() => Condition(change(condition.0)).into(),
            Object::Condition(_) => return mismatch(&terms[0], "a number", object),
        })
    }
}

fn kind(object: Object) -> &'static str {
    match object {
        Object::Scalar(_) => "a number",
        Object::Vector(_) => "a four-vector",
        Object::Condition(_) => "a condition",
    }
}

fn mismatch<T>(term: &Term, expected: &str, found: Object) -> Result<T, Fault> {
    fault(term.at, format!("expected {expected}, found {}", kind(found)))
}

fn combine(operator: Operator, left: Object, right: Object, at: usize) -> Result<Object, Fault> {
    use Object::{Condition, Scalar, Vector};
    let each = |a: FourVector<Expr>, b: FourVector<Expr>, combine: fn(Expr, Expr) -> Expr| {
        FourVector::new(0, 1, 2, 3).map(|mu| combine(a.components()[mu], b.components()[mu])).into()
    };
    Ok(match (operator, left, right) {
        (Operator::Plus, Scalar(a), Scalar(b)) => (a + b).into(),
        (Operator::Minus, Scalar(a), Scalar(b)) => (a - b).into(),
        (Operator::Times, Scalar(a), Scalar(b)) => (a * b).into(),
        (Operator::Over, Scalar(a), Scalar(b)) => (a / b).into(),
        (Operator::Plus, Vector(a), Vector(b)) => each(a, b, |a, b| a + b),
        (Operator::Minus, Vector(a), Vector(b)) => each(a, b, |a, b| a - b),
        (Operator::Times, Scalar(a), Vector(b)) | (Operator::Times, Vector(b), Scalar(a)) => b.map(|b| a * b).into(),
        (Operator::Over, Vector(a), Scalar(b)) => a.map(|a| a / b).into(),
        (Operator::Less, Scalar(a), Scalar(b)) | (Operator::Greater, Scalar(b), Scalar(a)) => a.less_than(b).into(),
        (Operator::LessOrEqual, Scalar(a), Scalar(b)) | (Operator::GreaterOrEqual, Scalar(b), Scalar(a)) => {
            (!b.less_than(a)).into()
        }
        (Operator::And, Condition(a), Condition(b)) => (a & b).into(),
        (Operator::Or, Condition(a), Condition(b)) => (a | b).into(),
        (Operator::Iff, Condition(a), Condition(b)) => a.iff(b).into(),
        (Operator::Equal, ..) => {
            return fault(at, "an equation must be a statement of its own, not part of a condition");
        }
        (Operator::Times, Vector(_), Vector(_)) => return fault(at, "write `dot(p, k)` for a product of four-vectors"),
        _ => return fault(at, format!("this operator cannot join {} and {}", kind(left), kind(right))),
    })
}

/// Whole and half powers stay algebraic, so that they can be decided exactly.
fn power(base: Object, exponent: Expr, at: usize) -> Result<Expr, Fault> {
    let base = match base {
        Object::Scalar(base) => base,
        Object::Vector(p) if exponent == Expr::number(2) => return Ok(p.e * p.e - p.x * p.x - p.y * p.y - p.z * p.z),
        _ => return fault(at, format!("{} cannot be raised to this power", kind(base))),
    };
    let Some(number) = exponent.as_number().filter(|number| *number.denom() <= 2) else {
        return Ok((base.ln() * exponent).exp());
    };
    let Some(whole) = number.numer().as_abs().to_u32().filter(|_| *number.as_abs() <= MAX_POWER) else {
        return fault(at, format!("a power can be at most {MAX_POWER}"));
    };
    let positive = if number.is_integer() { base } else { base.sqrt() }.pow(whole);
    Ok(if number < 0 { Expr::ONE / positive } else { positive })
}
