//! Works out a formula, a limit or a series for printing. What is printed has been checked against what was asked for.

use std::collections::HashMap;

use super::file::{ClaimFile, Formula};
use super::goal::{Assertion, Goal, Kind};
use super::limit::Lowering;
use super::parser;
use super::reader::LOWEST_ORDER;
use super::region::{Point, rounded_text};
use super::search::{self, Conclusion};
use super::syntax::Statement;
use super::task::Answer;
use crate::numeric::Real;
use crate::numeric::symbolic::{Condition, Evaluation, Expr, Language, Node, Printer, Program};

const WITNESSES: usize = 12;
const BITS: u32 = 512;
/// The variable of a series, which is none of its coefficients'.
const SERIES_VARIABLE: usize = usize::MAX;

/// A formula in closed form, or the value of one that has no variables.
pub(crate) struct Form {
    program: Program,
    variables: Vec<(usize, String)>,
    /// If it has no variables.
    pub(crate) value: Option<String>,
}

pub(crate) struct Derived {
    pub(crate) id: String,
    pub(crate) about: String,
    pub(crate) place: String,
    /// As the file has it.
    pub(crate) asked: String,
    /// For a series, its variable and the first power that is left out.
    pub(crate) rest: Option<(String, i32)>,
    pub(crate) result: Result<Form, String>,
}

impl Form {
    /// `id` names the function in a programming language.
    pub(crate) fn print(&self, id: &str, language: Language) -> String {
        if let Some(value) = self.value.as_ref().filter(|_| self.program.has_integral()) {
            return value.clone();
        }
        let words = id.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let name = words.collect::<Vec<_>>().join("_").to_lowercase();
        let name = if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("f_{name}") };
        let variables: Vec<_> = self.variables.iter().map(|(index, name)| (*index, name.as_str())).collect();
        Printer { language, variables: &variables }.print(&name, &self.program)
    }
}

/// With each choice between the forms of a series, or between an integral and its closed form, made as at this point.
fn as_at(goal: &Goal, point: &Point) -> Vec<Expr> {
    let program = &goal.program;
    let is_provisional = program.run(|node, earlier: &[bool]| match *node {
        Node::Select(_, _, other) => earlier[other] || matches!(program.nodes[other], Node::Integral(..)),
        _ => *node == Node::Unexplored,
    });
    let (mut evaluation, steps) =
        (Evaluation::new(program, &point.0, BITS).assuming_ties(), program.record_steps(Expr::variable));
    let mut chosen = HashMap::new();
    for (step, node) in program.nodes.iter().enumerate() {
        let expr = match *node {
            Node::Select(guard, a, b) if is_provisional[step] => {
                chosen[&steps[if evaluation.truth(guard) == Ok(true) { a } else { b }]]
            }
            _ => steps[step].with_operands(|operand| chosen[&operand]),
        };
        chosen.insert(steps[step], expr);
    }
    goal.assertion.pairs.iter().map(|pair| chosen[&steps[pair[0]]]).collect()
}

/// A goal whose pairs begin with the formula as it is at an ordinary point; or why it has none.
pub(super) fn plain_form(goal: &Goal) -> Result<Goal, String> {
    let equation = Lowering::new(goal, WITNESSES).map(|lowering| lowering.equation());
    let own = equation.as_ref().unwrap_or(goal);
    let is_included = |point: &Point| {
        Evaluation::new(&own.program, &point.0, BITS).assuming_ties().truth(own.assertion.provided) == Ok(true)
    };
    let point = goal
        .region
        .witnesses(WITNESSES)
        .find(is_included)
        .ok_or("no point was found from which it can be worked out")?;
    let pairs = as_at(own, &point).into_iter().map(|formula| [formula, Expr::ZERO]).collect();
    let provided = if equation.is_some() { Condition::always().0 } else { goal.recorded(Expr::variable).provided };
    Ok(goal.with(&Assertion { kind: Kind::Equation, pairs, provided, boundaries: Vec::new() }))
}

/// The shortest form of the components that is right in the whole region.
fn components(file: &ClaimFile, goal: &Goal, answer: Option<&Answer>) -> Result<Vec<Expr>, String> {
    let plain = plain_form(goal)?;
    let with = |variable: &dyn Fn(usize) -> Expr| -> Vec<_> {
        plain.recorded(variable).pairs.into_iter().map(|pair| pair[0]).collect()
    };
    let tidied = |formulas: Vec<Expr>| formulas.into_iter().map(Expr::tidied).collect::<Vec<_>>();
    let mut candidates = vec![tidied(with(&Expr::variable)), with(&Expr::variable)];
    if let Kind::Limit(moves) = &goal.assertion.kind {
        // A limit is worked out from a starting point, which cancels, as in x w/x. So any number can stand in for it.
        let moves = |index| moves.iter().any(|one| goal.program.nodes[one.variable] == Node::Variable(index));
        for start in [Expr::ONE, Expr::ZERO, Expr::ONE * 0.5] {
            candidates.push(tidied(with(&|index| if moves(index) { start } else { Expr::variable(index) })));
        }
    }
    if let Some(Answer::Simplified(program)) = answer {
        candidates.insert(0, program.record(Expr::variable));
    }
    candidates.sort_by_key(|candidate| Program::new(candidate).nodes.len());
    candidates.dedup();
    candidates.insert(0, vec![Expr::ZERO; goal.assertion.pairs.len()]);
    let (asked, mut reason) = (goal.recorded(Expr::variable), String::new());
    for candidate in candidates {
        let pairs = asked.pairs.iter().zip(&candidate).map(|(pair, &value)| [pair[0], value]).collect();
        let claim = goal.with(&Assertion { pairs, ..asked.clone() });
        reason = match search::decide(file, &claim) {
            Conclusion::Holds(_) => return Ok(candidate),
            Conclusion::Fails(example) => format!("it has no one form in all its ranges, so narrow them: {example}"),
            Conclusion::Undecided(doubt) => doubt.to_string(),
        };
    }
    Err(reason)
}

fn series(coefficients: &[Vec<Expr>]) -> Result<Vec<Expr>, String> {
    if coefficients[0].iter().any(|&coefficient| coefficient != Expr::ZERO) {
        return Err(format!(
            "its pole has the order {} or more; multiply it by a power of the variable",
            -LOWEST_ORDER
        ));
    }
    let x = Expr::variable(SERIES_VARIABLE);
    let term = |power: i32, coefficient: Expr| {
        if power < 0 { coefficient / x.pow(power.unsigned_abs()) } else { coefficient * x.pow(power.unsigned_abs()) }
    };
    let sum = |component: usize| {
        (LOWEST_ORDER..).zip(coefficients).fold(Expr::ZERO, |sum, (power, own)| sum + term(power, own[component]))
    };
    Ok((0..coefficients[0].len()).map(sum).collect())
}

impl Derived {
    /// The printed form of a series gets the order of what is left out, unless it is a function.
    pub(crate) fn with_rest(&self, printed: String, language: Language) -> String {
        match (&self.rest, language) {
            (Some((variable, power)), Language::Claim) => format!("{printed} + O({variable}^{power})"),
            (Some((variable, power)), Language::Latex) => {
                let variable = Printer { language, variables: &[] }.name(variable);
                let (sum, parts) = printed.split_at(printed.find(",\\quad").unwrap_or(printed.len()));
                format!("{sum} + \\mathcal{{O}}({variable}^{{{power}}}){parts}")
            }
            _ => printed,
        }
    }

    /// The named parts of its form and then the whole, each as a statement.
    pub(crate) fn typeset_lines(&self) -> Vec<Statement> {
        let text = self
            .result
            .as_ref()
            .map(|form| self.with_rest(form.print("", Language::Claim), Language::Claim))
            .unwrap_or_default();
        let parse = |line: &str| {
            let line = line.replace(" = ", " == ");
            parser::statement(&line, &vec![0; line.len() + 1]).ok()
        };
        text.lines().filter_map(parse).collect()
    }

    /// Each goal comes with what Symbolica made of it, if it ran.
    pub(super) fn new<'a>(
        file: &ClaimFile,
        formula: &Formula,
        goals: impl Iterator<Item = (&'a Goal, Option<&'a Answer>)>,
    ) -> Self {
        let goals: Vec<_> = goals.collect();
        let form = || {
            let mut parts =
                goals.iter().map(|&(goal, answer)| components(file, goal, answer)).collect::<Result<Vec<_>, _>>()?;
            let program = Program::new(&if formula.series.is_some() { series(&parts)? } else { parts.swap_remove(0) });
            let declared = goals
                .iter()
                .flat_map(|(goal, _)| &goal.region.0)
                .map(|variable| (variable.index, variable.name.clone()));
            let mut variables: Vec<_> =
                declared.chain(formula.series.clone().map(|name| (SERIES_VARIABLE, name))).collect();
            variables.retain(|(index, _)| program.nodes.contains(&Node::Variable(*index)));
            variables.sort_by(|a, b| a.1.cmp(&b.1));
            variables.dedup();
            if program.has_integral() && !variables.is_empty() {
                return Err("it has an integral that is not done exactly".into());
            }
            let values = variables
                .is_empty()
                .then(|| program.evaluate(&[], BITS))
                .filter(|values| values.iter().all(|value| value.middle(BITS).is_some()));
            let value = values.map(|values| values.iter().map(rounded_text).collect::<Vec<_>>().join(", "));
            Ok(Form { program, variables, value })
        };
        let powers = i32::try_from(goals.len()).unwrap_or_default();
        Self {
            id: formula.claim.id.clone(),
            about: formula.claim.about.clone(),
            place: file.place(formula.claim.at).to_string(),
            asked: formula.written.text.clone(),
            rest: formula.series.clone().map(|variable| (variable, LOWEST_ORDER + powers)),
            result: Expr::in_new_record(form),
        }
    }
}
