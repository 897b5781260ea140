//! A statement made ready to be decided: programs in numbered variables, and the ranges of those.

use std::collections::BTreeSet;

use super::compile::{Compiler, VANISHING};
use super::engine::Setting;
use super::file::{Claim, ClaimFile, Wording};
use super::syntax::{Fault, Form, Limit, Operator, Statement, fault};
use super::vocabulary::Object;
use crate::numeric::symbolic::{Condition, Expr, Node, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The results are pairs that must be equal.
    Equation,
    /// The one result must be true.
    Condition,
    /// The results are pairs. The first of each must tend to the second as the variable [`VANISHING`] goes to zero.
    Limit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) index: usize,
    /// Gives the lower bound and, unless it is infinite, the upper one.
    pub(crate) bounds: Program,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Goal {
    /// Which of its claim's statements this is.
    pub(crate) statement: usize,
    pub(crate) setting: Setting,
    pub(crate) kind: Kind,
    /// The bounds of each depend only on earlier ones.
    pub(crate) variables: Vec<Variable>,
    pub(crate) provided: Program,
    pub(crate) program: Program,
}

/// The steps that all claims of a file may take together, which bounds the memory of their programs.
const MAX_FILE_STEPS: usize = 1_000_000;

/// Each statement of one form of a claim, in each of the claim's settings.
pub(crate) fn goals(file: &ClaimFile, claim: &Claim, wording: &Wording) -> Result<Vec<Goal>, Fault> {
    counted_goals(file, claim, wording, &mut 0)
}

/// As [`goals`], after the file has taken `steps`, to which it adds its own.
pub(super) fn counted_goals(
    file: &ClaimFile,
    claim: &Claim,
    wording: &Wording,
    steps: &mut usize,
) -> Result<Vec<Goal>, Fault> {
    let mut goals = Vec::new();
    for &setting in &claim.settings {
        let mut compiler = Compiler::new(file, wording, setting);
        for (number, statement) in wording.statements.iter().enumerate() {
            let work_before = compiler.work();
            let (kind, results) = assertion(&mut compiler, statement)?;
            let provided = match &statement.provided {
                Some(term) => compiler.condition(term, &[])?,
                None => Condition::always(),
            };
            let (provided, program) = (Program::new(&[provided.0]), Program::new(&results));
            let used = program.nodes.iter().chain(&provided.nodes).filter_map(|node| match *node {
                Node::Variable(index) if index != VANISHING => Some(index),
                _ => None,
            });
            let mut variables = Vec::new();
            for index in used.collect::<BTreeSet<_>>() {
                declare(&mut compiler, index, &mut Vec::new(), &mut variables, statement.term.at)?;
            }
            let programs = variables.iter().map(|variable| &variable.bounds).chain([&provided, &program]);
            *steps += compiler.work() - work_before + programs.map(|program| program.nodes.len()).sum::<usize>();
            if *steps > MAX_FILE_STEPS {
                let cause = format!("the file's claims take more than the limit of {MAX_FILE_STEPS} steps; split it");
                return fault(statement.term.at, cause);
            }
            goals.push(Goal { statement: number, setting, kind, variables, provided, program });
        }
    }
    Ok(goals)
}

/// More variables than this make neither a proof nor a useful sample.
const MAX_VARIABLES: usize = 40;

/// Appends a variable after those that its bounds depend on.
fn declare(
    compiler: &mut Compiler,
    index: usize,
    waiting: &mut Vec<usize>,
    declared: &mut Vec<Variable>,
    at: usize,
) -> Result<(), Fault> {
    if declared.iter().any(|variable| variable.index == index) {
        return Ok(());
    }
    let (name, bounds) = compiler.bounds(index)?;
    if waiting.contains(&index) {
        return fault(at, format!("the range of `{name}` depends on `{name}` itself"));
    }
    if waiting.len() + declared.len() == MAX_VARIABLES {
        return fault(at, format!("a statement can have at most {MAX_VARIABLES} variables"));
    }
    waiting.push(index);
    for earlier in bounds.iter().flat_map(|bound| bound.variables()).collect::<BTreeSet<_>>() {
        declare(compiler, earlier, waiting, declared, at)?;
    }
    waiting.pop();
    declared.push(Variable { name, index, bounds: Program::new(&bounds) });
    Ok(())
}

fn assertion<'a>(compiler: &mut Compiler<'a>, statement: &'a Statement) -> Result<(Kind, Vec<Expr>), Fault> {
    match (&statement.term.form, &statement.limit) {
        (_, Some(limit)) => Ok((Kind::Limit, approach(compiler, statement, limit)?)),
        (Form::Chain(first, rest), None) if rest.iter().all(|(operator, _)| *operator == Operator::Equal) => {
            let left = compiler.object(first, &[])?;
            let mut results = Vec::new();
            for (_, term) in rest {
                results.extend(pairs(left, compiler.object(term, &[])?, term.at)?.into_iter().flatten());
            }
            Ok((Kind::Equation, results))
        }
        _ => Ok((Kind::Condition, vec![compiler.condition(&statement.term, &[])?.0])),
    }
}

fn pairs(left: Object, right: Object, at: usize) -> Result<Vec<[Expr; 2]>, Fault> {
    match (left, right) {
        (Object::Scalar(left), Object::Scalar(right)) => Ok(vec![[left, right]]),
        (Object::Vector(left), Object::Vector(right)) => {
            Ok(left.components().into_iter().zip(right.components()).map(Into::into).collect())
        }
        _ => fault(at, "both sides must be numbers, or both four-vectors; compare conditions with `iff`"),
    }
}

/// Each moving variable goes to its target on a straight line from the point, and all arrive together.
fn approach<'a>(compiler: &mut Compiler<'a>, statement: &'a Statement, limit: &'a Limit) -> Result<Vec<Expr>, Fault> {
    let pairs = pairs(compiler.object(&statement.term, &[])?, compiler.object(&limit.value, &[])?, limit.value.at)?;
    if limit.path.len() > MAX_VARIABLES {
        return fault(limit.value.at, format!("a limit can move at most {MAX_VARIABLES} variables"));
    }
    let mut path = Vec::new();
    for [variable, target] in &limit.path {
        let (index, target) = (compiler.variable(variable, &[])?, compiler.scalar(target, &[])?);
        if pairs.iter().any(|[_, value]| value.variables().any(|used| used == index)) {
            return fault(limit.value.at, "the value of a limit must not depend on a variable that moves");
        }
        path.push((index, target + Expr::variable(VANISHING) * (Expr::variable(index) - target)));
    }
    Ok(pairs.into_iter().flat_map(|[moving, value]| [moving.substitute(&path), value]).collect())
}
