//! A statement made ready to be decided: a program in numbered variables, and the ranges of those.

use std::collections::{BTreeSet, HashMap};

use super::compile::{Compiler, MAX_VARIABLES, Origin};
use super::engine::Setting;
use super::file::{Claim, ClaimFile, Wording};
use super::operators::mismatch;
use super::parser;
use super::region::Region;
use super::syntax::{Fault, Form, Limit, Move, Operator, Statement, Term, fault};
use super::vocabulary::Object;
use crate::numeric::Real;
use crate::numeric::symbolic::{Binary, Condition, Expr, Node, Program, Unary};

/// The steps that all claims of a file may take together, which bounds the memory of their programs.
const MAX_FILE_STEPS: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind<T> {
    /// The two of each pair must be equal.
    Equation,
    Condition(T),
    /// The first of each pair must tend to the second.
    Limit(Vec<Move<T>>),
    /// A limit that is worked out: an equation for its value at each starting point, and where each variable ends.
    LimitValue(Vec<T>),
}

/// In expressions, or in the steps of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assertion<T> {
    pub(crate) kind: Kind<T>,
    pub(crate) pairs: Vec<[T; 2]>,
    /// The condition after `if`.
    pub(crate) provided: T,
    /// The comparisons in each `cases` and `iff`. A point at which one is tied is left out.
    pub(crate) boundaries: Vec<[T; 2]>,
}

impl<T> Assertion<T> {
    pub(crate) fn map<U>(&self, map: impl Fn(&T) -> U) -> Assertion<U> {
        let pairs = |pairs: &[[T; 2]]| pairs.iter().map(|pair| pair.each_ref().map(&map)).collect();
        let kind = match &self.kind {
            Kind::Equation => Kind::Equation,
            Kind::Condition(condition) => Kind::Condition(map(condition)),
            Kind::Limit(moves) => Kind::Limit(moves.iter().map(|one| one.map(&map)).collect()),
            Kind::LimitValue(ends) => Kind::LimitValue(ends.iter().map(&map).collect()),
        };
        Assertion {
            kind,
            pairs: pairs(&self.pairs),
            provided: map(&self.provided),
            boundaries: pairs(&self.boundaries),
        }
    }

    /// What its truth depends on.
    pub(super) fn essentials(&self) -> Vec<&T> {
        let own: Vec<_> = match &self.kind {
            Kind::Condition(condition) => vec![condition],
            Kind::Limit(moves) => moves.iter().flat_map(Move::parts).collect(),
            Kind::Equation | Kind::LimitValue(_) => Vec::new(),
        };
        own.into_iter().chain(self.pairs.iter().flatten()).chain([&self.provided]).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Goal {
    /// Which of its claim's statements this is.
    pub(crate) statement: usize,
    pub(crate) setting: Setting,
    pub(crate) region: Region,
    pub(crate) program: Program,
    /// For each step of the program.
    pub(crate) origins: Vec<Origin>,
    pub(crate) assertion: Assertion<usize>,
}

impl Goal {
    fn new(
        statement: usize,
        setting: Setting,
        region: Region,
        assertion: &Assertion<Expr>,
        origin: impl Fn(Expr) -> Origin,
    ) -> Self {
        let ends: &[Expr] = if let Kind::LimitValue(ends) = &assertion.kind { ends } else { &[] };
        let results = assertion.essentials().into_iter().chain(ends).chain(assertion.boundaries.iter().flatten());
        let (program, steps) = Program::with_steps(&results.copied().collect::<Vec<_>>());
        let assertion = assertion.map(|expr| steps.partition_point(|step| step < expr));
        Self { statement, setting, region, program, origins: steps.into_iter().map(origin).collect(), assertion }
    }

    /// The assertion in expressions of this thread, with these in place of the variables.
    pub(crate) fn recorded(&self, variable: impl Fn(usize) -> Expr) -> Assertion<Expr> {
        let steps = self.program.record_steps(variable);
        self.assertion.map(|&step| steps[step])
    }

    /// Another assertion about the same region. Its new steps count as parts of this one's first formula.
    pub(super) fn with(&self, assertion: &Assertion<Expr>) -> Self {
        let own: HashMap<_, _> = self.program.record_steps(Expr::variable).into_iter().zip(&self.origins).collect();
        let first = self.origins[self.assertion.pairs.first().map_or(self.assertion.provided, |pair| pair[0])];
        Self::new(self.statement, self.setting, self.region.clone(), assertion, |expr| {
            own.get(&expr).map_or(first, |origin| **origin)
        })
    }
}

/// What a wording's statements are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Decide,
    /// Each is a formula, perhaps with a way into a limit. Its components are the first of each pair.
    Compute,
}

/// Each statement of one form of a claim, in each of the claim's settings, after the file has taken so many steps.
pub(crate) fn goals(
    file: &ClaimFile,
    claim: &Claim,
    wording: &Wording,
    purpose: Purpose,
    steps: &mut usize,
) -> Result<Vec<Goal>, Fault> {
    let mut goals = Vec::new();
    for &setting in &claim.settings {
        let mut compiler = Compiler::new(file, wording, setting);
        for (number, statement) in wording.statements.iter().enumerate() {
            let work_before = compiler.work;
            let assertion = assertion(&mut compiler, statement, purpose)?;
            let goal = finish(&mut compiler, (number, statement), setting, &assertion)?;
            let programs = goal.region.0.iter().map(|variable| &variable.bounds).chain([&goal.program]);
            *steps += compiler.work - work_before + programs.map(|program| program.nodes.len()).sum::<usize>();
            if *steps > MAX_FILE_STEPS {
                let cause = format!("the file's claims take more than the limit of {MAX_FILE_STEPS} steps; split it");
                return fault(statement.term.at, cause);
            }
            goals.push(goal);
        }
    }
    Ok(goals)
}

/// A claim's one formula to compute, whose pairs go on with the components of these terms; and how many each has.
pub(crate) fn with_arguments(
    file: &ClaimFile,
    claim: &Claim,
    arguments: &[String],
) -> Result<(Goal, Vec<usize>), Fault> {
    let (statement, setting) = (&claim.printed.statements[0], claim.settings[0]);
    let at = statement.term.at;
    let blame = |text: &str, Fault { cause, .. }| Fault { at, cause: format!("in the argument `{text}`: {cause}") };
    let parse = |text: &String| parser::term(text, &vec![at; text.len() + 1]).map_err(|fault| blame(text, fault));
    let terms = arguments.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
    let mut compiler = Compiler::new(file, &claim.printed, setting);
    let (mut assertion, mut widths) = (assertion(&mut compiler, statement, Purpose::Compute)?, Vec::new());
    for (term, text) in terms.iter().zip(arguments) {
        let pairs = to_compute(&mut compiler, term).map_err(|fault| blame(text, fault))?;
        widths.push(pairs.len());
        assertion.pairs.extend(pairs);
    }
    Ok((finish(&mut compiler, (0, statement), setting, &assertion)?, widths))
}

fn finish(
    compiler: &mut Compiler,
    (number, statement): (usize, &Statement),
    setting: Setting,
    assertion: &Assertion<Expr>,
) -> Result<Goal, Fault> {
    let used: Vec<_> = assertion.essentials().into_iter().copied().collect();
    let region = compiler.region(&used, None, statement.term.at)?;
    let origin = |expr| compiler.origins.get(&expr).copied().unwrap_or(Origin::of(&statement.term));
    Ok(Goal::new(number, setting, region, assertion, origin))
}

fn to_compute<'a>(compiler: &mut Compiler<'a>, term: &'a Term) -> Result<Vec<[Expr; 2]>, Fault> {
    match compiler.object(term, &[])? {
        object @ Object::Condition(_) => mismatch(term, "a number or a four-vector", object),
        object => Ok(object.components().into_iter().map(|component| [component, Expr::ZERO]).collect()),
    }
}

fn assertion<'a>(
    compiler: &mut Compiler<'a>,
    statement: &'a Statement,
    purpose: Purpose,
) -> Result<Assertion<Expr>, Fault> {
    let pairs = match (&statement.term.form, &statement.limit) {
        _ if purpose == Purpose::Compute => to_compute(compiler, &statement.term)?,
        (_, Some(Limit { value, .. })) => {
            let left = compiler.object(&statement.term, &[])?;
            let right = compiler
                .infinity(value, &[])
                .map_or_else(|| compiler.object(value, &[]), |infinity| Ok(infinity.into()))?;
            pairs(left, right, value.at)?
        }
        (Form::Chain(first, rest), None) if rest.iter().all(|(operator, _)| *operator == Operator::Equal) => {
            let (left, mut all) = (compiler.object(first, &[])?, Vec::new());
            for (_, term) in rest {
                all.extend(pairs(left, compiler.object(term, &[])?, term.at)?);
            }
            all
        }
        _ => Vec::new(),
    };
    let kind = match &statement.limit {
        Some(limit) => Kind::Limit(moves(compiler, limit, &pairs)?),
        None if pairs.is_empty() => Kind::Condition(compiler.condition(&statement.term, &[])?.0),
        None => Kind::Equation,
    };
    let provided = statement.provided.as_ref().map_or(Ok(Condition::always()), |term| compiler.condition(term, &[]))?.0;
    let assertion = Assertion { kind, pairs, provided, boundaries: Vec::new() };
    Ok(Assertion {
        boundaries: boundaries(&assertion.essentials().into_iter().copied().collect::<Vec<_>>()),
        ..assertion
    })
}

/// The comparisons on which a jump depends, without those inside their own two sides.
fn boundaries(exprs: &[Expr]) -> Vec<[Expr; 2]> {
    let (program, steps) = Program::with_steps(exprs);
    let mut pending: BTreeSet<_> = (0..steps.len()).filter(|&step| program.can_jump(step)).collect();
    let mut found = Vec::new();
    let is_condition = program.run(|node, earlier: &[bool]| match *node {
        Node::Select(_, a, _) => earlier[a],
        _ => matches!(node, Node::Unary(Unary::Not, _) | Node::Binary(Binary::Less | Binary::And | Binary::Or, ..)),
    });
    while let Some(step) = pending.pop_last() {
        match program.nodes[step] {
            Node::Binary(Binary::Less, a, b) => found.push([steps[a], steps[b]]),
            ref node => pending.extend(node.operands().filter(|&operand| is_condition[operand])),
        }
    }
    found
}

fn pairs(left: Object, right: Object, at: usize) -> Result<Vec<[Expr; 2]>, Fault> {
    match (left, right) {
        (Object::Scalar(_), Object::Scalar(_)) | (Object::Vector(_), Object::Vector(_)) => {
            Ok(left.components().into_iter().zip(right.components()).map(Into::into).collect())
        }
        _ => fault(at, "both sides must be numbers, or both four-vectors; compare conditions with `iff`"),
    }
}

fn moves<'a>(compiler: &mut Compiler<'a>, limit: &'a Limit, pairs: &[[Expr; 2]]) -> Result<Vec<Move<Expr>>, Fault> {
    if limit.path.len() > MAX_VARIABLES {
        return fault(limit.value.at, format!("a limit can move at most {MAX_VARIABLES} variables"));
    }
    let (mut moves, has_scaling) = (Vec::<Move<Expr>>::new(), limit.path.iter().any(|one| one.like.is_some()));
    for Move { variable, target, like } in &limit.path {
        let index = compiler.variable(variable, &[])?;
        if !has_scaling && pairs.iter().any(|[_, value]| value.depends_on(index)) {
            let cause =
                "the value of a limit must not depend on a variable that moves, unless `like` says how they scale";
            return fault(limit.value.at, cause);
        }
        let like = like.as_ref().map(|like| compiler.scalar(like, &[])).transpose()?;
        moves.push(Move { variable: Expr::variable(index), target: compiler.extended(target, &[])?, like });
    }
    let scaled: Vec<_> =
        moves.iter().filter(|one| one.like.is_some()).flat_map(|one| one.variable.variables()).collect();
    match moves
        .iter()
        .zip(&limit.path)
        .find(|(one, _)| one.like.is_some_and(|like| like.variables().any(|used| scaled.contains(&used))))
    {
        Some((_, written)) => {
            fault(written.variable.at, "what follows `like` must not hold a variable that has a `like` itself")
        }
        None => Ok(moves),
    }
}
