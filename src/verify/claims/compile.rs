//! Gives the formulas of a claim their values, as recorded expressions.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;

use super::engine::{Engine, Setting, VARIABLES};
use super::file::{ClaimFile, Wording, unknown_name};
use super::forms::Distribution;
use super::operators::{combine, mismatch, power};
use super::region::{Region, Variable};
use super::syntax::{Definition, Fault, Form, Operator, Term, fault};
use super::vocabulary::{self, Group, INFINITY, Object, Word};
use crate::kinematics::FourVector;
use crate::numeric::Real;
use crate::numeric::symbolic::{Condition, Expr, Node, Program, parse_decimal};

/// The index of the variable that goes to zero in a limit. A claim's own variables follow it.
pub(crate) const VANISHING: usize = VARIABLES.len();

/// How deep formulas and the definitions in them may nest; more would fill the stack.
const MAX_DEPTH: usize = 300;
/// The steps that one claim may take. The paper's largest needs a few thousand.
const MAX_WORK: usize = 200_000;
/// More variables than this make neither a proof nor a useful search.
pub(super) const MAX_VARIABLES: usize = 40;
/// In characters. Every step with a longer number would be slow.
const LONGEST_NUMBER: usize = 2000;

/// The values of the parameters of the definition that is being expanded.
pub(super) type Arguments<'a> = &'a [(&'a str, Object)];

/// The smallest part of a formula that a step belongs to, by its bytes in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) at: usize,
    pub(crate) end: usize,
    /// As it is written, if the step is a comparison.
    pub(super) comparison: Option<Operator>,
}

impl Origin {
    pub(super) fn of(term: &Term) -> Self {
        Self { at: term.at, end: term.end, comparison: None }
    }
}

pub(super) struct Compiler<'a> {
    file: &'a ClaimFile,
    wording: &'a Wording,
    setting: Setting,
    engine: Engine,
    /// The claim's own variables. One that is only integrated over or expanded in needs no definition.
    variables: Vec<(String, Option<&'a Definition>)>,
    constants: HashMap<&'a str, Object>,
    expanding: Vec<&'a str>,
    depth: usize,
    /// The steps that it has taken.
    pub(super) work: usize,
    pub(super) origins: HashMap<Expr, Origin>,
    /// The variables of the integrals that are being compiled, the innermost last.
    pub(super) integrating: Vec<usize>,
    pub(super) distributions: Vec<Distribution>,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(file: &'a ClaimFile, wording: &'a Wording, setting: Setting) -> Self {
        Self {
            file,
            wording,
            setting,
            engine: Engine::new(setting),
            variables: Vec::new(),
            constants: HashMap::new(),
            expanding: Vec::new(),
            depth: 0,
            work: 0,
            origins: HashMap::new(),
            integrating: Vec::new(),
            distributions: Vec::new(),
        }
    }

    /// A variable's name, and its bounds if it has any.
    pub(super) fn bounds(&mut self, index: usize) -> Result<(String, Option<[Expr; 2]>), Fault> {
        let (name, definition) = match VARIABLES.get(index) {
            Some(&name) => (name.to_owned(), self.file.definition(self.wording, name)),
            None => self.variables.get(index - VANISHING - 1).cloned().unwrap_or(("plus".into(), None)),
        };
        let bounds = match definition {
            // A file may define a name `inf`, which has never been meant at the upper end.
            Some(Definition::Range(lower, upper)) if upper.plain_name() == Some(INFINITY) => {
                Some([self.extended(lower, &[])?, Expr::infinity(true)])
            }
            Some(Definition::Range(lower, upper)) => Some([self.extended(lower, &[])?, self.extended(upper, &[])?]),
            Some(_) => Some([false, true].map(Expr::infinity)),
            None => (index < VANISHING && self.setting.dipole.is_some()).then(|| self.engine.range(index)),
        };
        if let (Some(Definition::Range(lower, _)), Some([low, high])) = (definition, bounds)
            && (low == Expr::infinity(true) || high == Expr::infinity(false))
        {
            return fault(lower.at, "a range runs from its lower to its upper end, as in \"[-inf, 0]\"");
        }
        Ok((name, bounds))
    }

    /// The variables of these expressions with their ranges. One without a range gets `stand_in`, or is a fault.
    pub(super) fn region(&mut self, exprs: &[Expr], stand_in: Option<[Expr; 2]>, at: usize) -> Result<Region, Fault> {
        let (mut declared, mut waiting) = (Vec::<Variable>::new(), Vec::new());
        let used = |exprs: &[Expr]| exprs.iter().flat_map(|expr| expr.variables()).collect::<BTreeSet<_>>();
        let mut pending: Vec<_> = used(exprs).into_iter().rev().collect();
        while let Some(&index) = pending.last() {
            let is_declared = |index: &usize| declared.iter().any(|variable| variable.index == *index);
            let is_distribution = self.distributions.iter().any(|distribution| distribution.marker == index);
            if is_declared(&index) || (is_distribution && stand_in.is_some()) {
                pending.pop();
                continue;
            }
            let (name, bounds) = self.bounds(index)?;
            let Some(bounds) = bounds.or(stand_in) else {
                let advice = if is_distribution { "" } else { "; give it a range in `vars`" };
                return fault(at, format!("`{name}` is used outside its integral or series{advice}"));
            };
            match used(&bounds).into_iter().find(|earlier| !is_declared(earlier)) {
                Some(earlier) if earlier == index || waiting.contains(&earlier) => {
                    return fault(at, format!("the range of `{name}` depends on `{name}` itself"));
                }
                _ if waiting.len().max(declared.len()) == MAX_VARIABLES => {
                    return fault(at, format!("a statement can have at most {MAX_VARIABLES} variables"));
                }
                Some(earlier) => {
                    waiting.push(index);
                    pending.push(earlier);
                }
                None => declared.push(Variable { name, index, bounds: Program::new(&bounds) }),
            }
            waiting.retain(|&waiting| declared.iter().all(|variable| variable.index != waiting));
            waiting.dedup();
        }
        Ok(Region(declared))
    }

    /// Infinity with its sign, if the term is that.
    pub(super) fn infinity(&self, term: &Term, arguments: Arguments) -> Option<Expr> {
        let is_hidden = || {
            self.file.definition(self.wording, INFINITY).is_some()
                || arguments.iter().any(|(name, _)| *name == INFINITY)
        };
        match &term.form {
            Form::Negative(inner) => {
                self.infinity(inner, arguments).map(|inner| Expr::infinity(inner != Expr::infinity(true)))
            }
            _ => (term.plain_name() == Some(INFINITY) && !is_hidden()).then(|| Expr::infinity(true)),
        }
    }

    /// A number, or infinity with either sign.
    pub(super) fn extended(&mut self, term: &'a Term, arguments: Arguments) -> Result<Expr, Fault> {
        self.infinity(term, arguments).map_or_else(|| self.scalar(term, arguments), Ok)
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
        object.inspect(|&object| self.attribute(object, Origin::of(term)))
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
            Form::Chain(first, rest) => self.chain(first, rest, arguments)?,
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
        let is_dummy = terms.is_empty() && self.file.dummies.contains(name);
        if let (Some(index), None | Some(Definition::Range(..))) = (vocabulary::variable(name), definition) {
            takes(&[])?;
            let is_known = self.setting.dipole.is_some() || definition.is_some() || is_dummy;
            return if is_known { Ok(self.engine.variables[index].into()) } else { no_dipole() };
        }
        let lacks_dipole = |word: &Word| word.group == Group::Dipole && self.setting.dipole.is_none();
        let word =
            vocabulary::word(name).filter(|word| !is_dummy || (word.parameters.is_empty() && !lacks_dipole(word)));
        match (definition, word, vocabulary::special_form(name)) {
            (Some(Definition::Formula { parameters, body }), ..) => {
                let parameters: Vec<&str> = parameters.iter().map(String::as_str).collect();
                takes(&parameters)?;
                let values = terms.iter().map(|term| self.object(term, arguments)).collect::<Result<Vec<_>, _>>()?;
                self.expand(name, body, &parameters.into_iter().zip(values).collect::<Vec<_>>(), at)
            }
            (Some(Definition::Range(..)), ..) => takes(&[]).map(|()| self.declare(name.into(), definition).into()),
            (Some(Definition::Vector), ..) => {
                takes(&[])?;
                Ok(FourVector::new(0, 1, 2, 3).map(|mu| self.declare(format!("{name}[{mu}]"), definition)).into())
            }
            (Some(Definition::OnShell(mass)), ..) => {
                takes(&[])?;
                let [x, y, z] = [1, 2, 3].map(|mu| self.declare(format!("{name}[{mu}]"), definition));
                let square = x.square() + y.square() + z.square();
                let energy = match mass {
                    Some(mass) => (self.scalar(mass, &[])?.square() + square).sqrt(),
                    // As a quotient it has a pole at zero momentum, which is thus left out.
                    None => square / square.sqrt(),
                };
                Ok(FourVector::new(energy, x, y, z).into())
            }
            (_, Some(word), _) if lacks_dipole(word) => no_dipole(),
            (_, Some(word), _) => takes(word.parameters).and_then(|()| self.word(word, terms, arguments)),
            _ if is_dummy => Ok(self.declare(name.into(), None).into()),
            (.., Some(form)) if form.fits(terms.len()) => self.special_form(form.kind, terms, arguments),
            (.., Some(form)) => fault(at, format!("`{name}` takes these arguments: {name}({})", form.parameters)),
            _ if name == INFINITY => {
                fault(at, "`inf` can stand only at the end of a range or an integral, or in a limit")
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

    fn declare(&mut self, name: String, definition: Option<&'a Definition>) -> Expr {
        let position = self.variables.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            self.variables.push((name, definition));
            self.variables.len() - 1
        });
        Expr::variable(VANISHING + 1 + position)
    }

    pub(super) fn whole_number(
        &mut self,
        term: &'a Term,
        arguments: Arguments,
        range: RangeInclusive<i32>,
    ) -> Result<i32, Fault> {
        let number = self.scalar(term, arguments)?.folded().as_number();
        let found = range.clone().find(|whole| number.as_ref().is_some_and(|number| number == whole));
        found.map_or_else(
            || fault(term.at, format!("expected a whole number from {} to {}", range.start(), range.end())),
            Ok,
        )
    }

    fn word(&mut self, word: &Word, terms: &'a [Term], arguments: Arguments) -> Result<Object, Fault> {
        let mut components = Vec::new();
        for (parameter, term) in word.parameters.iter().zip(terms) {
            if vocabulary::is_vector_parameter(parameter) {
                components.extend(self.vector(term, arguments)?.components());
                continue;
            }
            components.push(match *parameter {
                "n" => Expr::number(self.whole_number(term, arguments, word.choices())?),
                _ => self.scalar(term, arguments)?,
            });
        }
        let before = Expr::recorded_steps();
        let object = (word.value)(&self.engine, &components);
        self.work += Expr::recorded_steps() - before;
        Ok(object)
    }

    /// Marks the steps of an object that no smaller part of a formula has made.
    fn attribute(&mut self, object: Object, origin: Origin) {
        let mut pending = object.components();
        while let Some(expr) = pending.pop() {
            if let Entry::Vacant(entry) = self.origins.entry(expr) {
                entry.insert(Origin { comparison: None, ..origin });
                pending.extend(expr.operands());
            }
        }
        if let (Object::Condition(condition), Some(_)) = (object, origin.comparison) {
            self.origins.insert(condition.0, origin);
        }
    }

    fn chain(&mut self, first: &'a Term, rest: &'a [(Operator, Term)], arguments: Arguments) -> Result<Object, Fault> {
        let (mut left, mut at) = (self.object(first, arguments)?, first.at);
        let mut all_comparisons = None;
        for (operator, term) in rest {
            let (right, origin) = (self.object(term, arguments)?, Origin { at, ..Origin::of(term) });
            left = match (left, combine(*operator, left, right, term.at)?) {
                (Object::Scalar(_), Object::Condition(comparison)) => {
                    self.attribute(comparison.into(), Origin { comparison: Some(*operator), ..origin });
                    all_comparisons = Some(all_comparisons.map_or(comparison, |earlier| earlier & comparison));
                    at = term.at;
                    right
                }
                (_, result) => {
                    self.attribute(result, origin);
                    result
                }
            };
        }
        Ok(all_comparisons.map_or(left, Object::Condition))
    }
}
