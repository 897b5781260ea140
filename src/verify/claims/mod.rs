//! Claims about the engine, the paper or a user's formulas: their files, their language, and how they are decided.
//!
//! `reader` and `parser` read a `file`, and `compile` makes each statement a `goal`. The `search` looks for a
//! counterexample while the `prover` looks for a proof, and `verdict` weighs the two.

mod compile;
pub(crate) mod derived;
mod engine;
mod expansion;
mod file;
mod forms;
pub(crate) mod goal;
pub(crate) mod limit;
pub(crate) mod map;
mod operators;
pub(crate) mod paper;
mod parser;
#[cfg(feature = "symbolica")]
pub(crate) mod prover;
mod reader;
pub(crate) mod region;
mod search;
pub(crate) mod syntax;
mod task;
#[cfg(test)]
mod tests;
mod verdict;
pub(crate) mod vocabulary;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::error::Result;
use crate::numeric::symbolic::Program;
use crate::watch::{self, Watch};
pub(crate) use compile::VANISHING;
use derived::Derived;
pub(crate) use engine::{DipoleKind, Setting};
pub(crate) use file::{Claim, ClaimFile, Stress, Wording};
use goal::Purpose;
#[cfg(feature = "symbolica")]
use prover::answer_all;
use task::{Role, Task, all_tasks};
pub(crate) use verdict::{Decision, Finding};
pub use verdict::{Method, Verdict};

/// Claim files, an outcome for each of their claims in order, and the same for their formulas.
pub(crate) struct Derivation {
    pub(crate) files: Vec<ClaimFile>,
    pub(crate) outcomes: Vec<Decision>,
    pub(crate) derived: Vec<Derived>,
    /// Why there are no symbolic proofs, if there are none.
    pub(crate) proofs_not_run: Option<String>,
}

impl Derivation {
    pub(crate) fn claims(&self) -> impl Iterator<Item = (&ClaimFile, &Claim, &Decision)> {
        each_claim(&self.files).zip(&self.outcomes).map(|((file, claim), outcome)| (file, claim, outcome))
    }

    pub(crate) fn count(&self, verdict: Verdict) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.verdict == verdict).count()
    }

    /// The claims that stand by this method.
    pub(crate) fn shown(&self, method: Method) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.verdict.stands() && outcome.method == method).count()
    }

    /// Whether every claim stands and every formula was found.
    pub(crate) fn is_complete(&self) -> bool {
        self.outcomes.iter().all(|outcome| outcome.verdict.stands())
            && self.derived.iter().all(|derived| derived.result.is_ok())
    }
}

fn each_claim(files: &[ClaimFile]) -> impl Iterator<Item = (&ClaimFile, &Claim)> {
    files.iter().flat_map(|file| file.claims.iter().map(move |claim| (file, claim)))
}

/// The right side of the equation that this claim of the file has for this setting, in m_rec, m_rad, m_dip, y and z.
pub(crate) fn right_side(file: &ClaimFile, id: &str, setting: Setting) -> Option<Program> {
    let claim = file.claims.iter().find(|claim| claim.id == id && claim.settings.contains(&setting))?;
    let goals = goal::goals(file, claim, &claim.printed, Purpose::Decide, &mut 0).ok()?;
    let goal = goals.into_iter().find(|goal| goal.setting == setting)?;
    Some(Program { results: vec![goal.assertion.pairs.first()?[1]], ..goal.program })
}

/// Whether to try symbolic proofs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proofs {
    /// With Symbolica, in a child process: see [`init`](crate::init).
    Try,
    /// By the search and by intervals alone.
    Skip,
}

#[cfg(not(feature = "symbolica"))]
fn answer_all(_: &[ClaimFile], _: usize, _: &Watch) -> Result<Vec<task::Answer>, String> {
    Err("this build is without Symbolica".into())
}

/// Decides every claim of these files, and works out their formulas.
pub(crate) fn derive(files: Vec<ClaimFile>, proofs: Proofs) -> Result<Derivation> {
    let tasks = all_tasks(&files)?;
    let (watch, begun) = (Watch::current(), AtomicUsize::new(0));
    let search = |task: &Task| {
        watch::report("statements", begun.fetch_add(1, Ordering::Relaxed) as f64, tasks.len() as f64);
        (task.role != Role::Formula).then(|| search::decide(task.file, &task.goal))
    };
    // The proofs wait for another process, which must not hold up a thread of the pool.
    let (answers, conclusions): (_, Vec<_>) = std::thread::scope(|scope| {
        let answers = (proofs == Proofs::Try).then(|| scope.spawn(|| answer_all(&files, tasks.len(), &watch)));
        let conclusions = tasks.par_iter().with_max_len(1).map(search).collect();
        let answers = answers.map(|thread| thread.join().unwrap_or_else(|_| Err("their thread was lost".into())));
        (answers.unwrap_or_else(|| Err("they were switched off".into())), conclusions)
    });

    let answer = |number: usize| answers.as_ref().ok().map(|answers| &answers[number]);
    let all: Vec<_> = tasks
        .iter()
        .zip(conclusions)
        .enumerate()
        .map(|(number, (task, found))| (task, found, answer(number)))
        .collect();
    let (mut outcomes, mut derived) = (Vec::new(), Vec::new());
    for own in all.chunk_by(|a, b| std::ptr::eq(a.0.claim, b.0.claim)) {
        let Task { file, claim, .. } = *own[0].0;
        if let Some(formula) = file.formulas.iter().find(|formula| std::ptr::eq(&raw const formula.claim, claim)) {
            derived.push(Derived::new(file, formula, own.iter().map(|(task, _, answer)| (&task.goal, *answer))));
            continue;
        }
        let findings = |role: Role, wording: &Wording| {
            let own = own.iter().filter(|(task, ..)| task.role == role);
            let finding = |(Task { goal, .. }, found, answer): &(&Task, Option<search::Conclusion>, _)| {
                Some(Finding::new(claim, &wording.statements[goal.statement], goal, found.clone()?, *answer))
            };
            own.filter_map(finding).collect()
        };
        let corrected = claim.erratum.as_ref().map(|erratum| findings(Role::Corrected, &erratum.corrected));
        outcomes.push(Decision::new(
            file,
            claim,
            findings(Role::Printed, &claim.printed),
            corrected.unwrap_or_default(),
        ));
    }
    let proofs_not_run = answers.as_ref().err().cloned();
    Ok(Derivation { files, outcomes, derived, proofs_not_run })
}
