//! Claims about the engine and the paper: their files, their language, and the two ways in which they are decided.

mod compile;
mod engine;
mod file;
mod goal;
#[cfg(test)]
mod mutation;
pub(crate) mod paper;
mod parser;
#[cfg(feature = "symbolica")]
pub(crate) mod prover;
mod sample;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;
pub(crate) mod vocabulary;

use rayon::prelude::*;
use serde::Serialize;

use crate::error::Result;
use crate::numeric::random::stream;
use crate::numeric::symbolic::Program;
pub(crate) use engine::{DipoleKind, Setting};
pub(crate) use file::{Claim, ClaimFile, Typo, Wording};
use goal::Goal;
pub(crate) use sample::{Counterexample, Evidence};
use syntax::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    Holds,
    Fails,
    /// The printed form fails and the corrected one holds.
    Erratum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Method {
    /// Each statement was proved with Symbolica, and also holds at random points.
    Proved,
    /// Decided at random points alone.
    Sampled,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Erratum => "erratum",
        }
    }
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Sampled => "sampled",
        }
    }
}

/// What became of one statement in one setting.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Finding {
    #[serde(skip)]
    pub(crate) number: usize,
    pub(crate) statement: String,
    pub(crate) setting: String,
    pub(crate) proved: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) evidence: Option<Evidence>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) counterexample: Option<Counterexample>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Outcome {
    pub(crate) id: String,
    pub(crate) verdict: Verdict,
    /// For an erratum, how its corrected form was shown.
    pub(crate) method: Method,
    pub(crate) about: String,
    pub(crate) place: String,
    /// Why it fails, or what the erratum corrects.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) note: String,
    pub(crate) printed: Vec<Finding>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) corrected: Vec<Finding>,
}

/// Claim files, and an outcome for each of their claims in order.
pub(crate) struct Derivation {
    pub(crate) files: Vec<ClaimFile>,
    pub(crate) outcomes: Vec<Outcome>,
    /// Why there are no symbolic proofs, if there are none.
    pub(crate) proofs_not_run: Option<String>,
}

impl Derivation {
    pub(crate) fn claims(&self) -> impl Iterator<Item = (&ClaimFile, &Claim, &Outcome)> {
        each_claim(&self.files).zip(&self.outcomes).map(|((file, claim), outcome)| (file, claim, outcome))
    }

    pub(crate) fn count(&self, verdict: Verdict) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.verdict == verdict).count()
    }
}

fn each_claim(files: &[ClaimFile]) -> impl Iterator<Item = (&ClaimFile, &Claim)> {
    files.iter().flat_map(|file| file.claims.iter().map(move |claim| (file, claim)))
}

/// A goal, with the number of its claim among those of all files.
struct Task {
    claim: usize,
    is_correction: bool,
    goal: Goal,
}

fn all_goals(files: &[ClaimFile]) -> Result<Vec<Task>> {
    let mut tasks = Vec::new();
    let mut numbers = 0..;
    for file in files {
        let mut steps = 0;
        for (claim, number) in file.claims.iter().zip(&mut numbers) {
            for (wording, is_correction) in claim.wordings().zip([false, true]) {
                let goals = goal::counted_goals(file, claim, wording, &mut steps)
                    .map_err(|Fault { at, cause }| file.source.error_at(at, cause))?;
                tasks.extend(goals.into_iter().map(|goal| Task { claim: number, is_correction, goal }));
            }
        }
    }
    Ok(tasks)
}

/// The right side of the equation that this claim of the file has for this setting, in m_rec, m_rad, m_dip, y and z.
pub(crate) fn right_side(file: &ClaimFile, id: &str, setting: Setting) -> Option<Program> {
    let claim = file.claims.iter().find(|claim| claim.id == id && claim.settings.contains(&setting))?;
    let mut goal = goal::goals(file, claim, &claim.printed).ok()?.into_iter().find(|goal| goal.setting == setting)?;
    goal.program.results = vec![*goal.program.results.get(1)?];
    Some(goal.program)
}

/// Whether to try symbolic proofs, which start a child process of this program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proofs {
    Try,
    Skip,
}

#[cfg(feature = "symbolica")]
use prover::prove_all;

#[cfg(not(feature = "symbolica"))]
fn prove_all(_: &[ClaimFile], _: usize) -> Result<Vec<bool>, String> {
    Err("this build is without Symbolica".into())
}

/// Decides every claim of these files.
pub(crate) fn derive(files: Vec<ClaimFile>, seed: u64, proofs: Proofs) -> Result<Derivation> {
    let tasks = all_goals(&files)?;
    let sample =
        |(number, task): (usize, &Task)| sample::decide(&task.goal, &mut stream(seed, "claims", number as u64));
    let (proved, sampled): (_, Vec<_>) = rayon::join(
        || if proofs == Proofs::Try { prove_all(&files, tasks.len()) } else { Err("they were switched off".into()) },
        || tasks.par_iter().enumerate().map(sample).collect(),
    );

    let claims: Vec<_> = each_claim(&files).collect();
    let mut findings = vec![[Vec::new(), Vec::new()]; claims.len()];
    for (number, (task, sampled)) in tasks.iter().zip(sampled).enumerate() {
        let claim = claims[task.claim].1;
        let wording =
            claim.erratum.as_ref().filter(|_| task.is_correction).map_or(&claim.printed, |erratum| &erratum.corrected);
        findings[task.claim][usize::from(task.is_correction)].push(Finding {
            number: task.goal.statement,
            statement: wording.statements[task.goal.statement].text.clone(),
            setting: task.goal.setting.to_string(),
            proved: proved.as_ref().is_ok_and(|proved| proved[number]),
            evidence: sampled.as_ref().ok().copied(),
            counterexample: sampled.err(),
        });
    }
    let outcomes =
        claims.into_iter().zip(findings).map(|((file, claim), findings)| judge(file, claim, findings)).collect();
    Ok(Derivation { files, outcomes, proofs_not_run: proved.err() })
}

fn judge(file: &ClaimFile, claim: &Claim, [printed, corrected]: [Vec<Finding>; 2]) -> Outcome {
    let holds = |findings: &[Finding]| findings.iter().all(|finding| finding.counterexample.is_none());
    let is_refuted = |finding: &Finding| finding.counterexample.as_ref().is_some_and(|example| example.certain);
    let (verdict, note) = match &claim.erratum {
        _ if printed.iter().chain(&corrected).any(|finding| finding.proved && is_refuted(finding)) => {
            (Verdict::Fails, "It is proved, yet has a counterexample: it fails only where two compared values tie.")
        }
        None if holds(&printed) => (Verdict::Holds, ""),
        None => (Verdict::Fails, ""),
        Some(_) if holds(&printed) => (Verdict::Fails, "The printed form holds, so its erratum is wrong."),
        Some(erratum) if holds(&corrected) => (Verdict::Erratum, erratum.note.as_str()),
        Some(_) => (Verdict::Fails, "The corrected form fails too."),
    };
    let standing = if verdict == Verdict::Erratum { &corrected } else { &printed };
    let is_proved = verdict != Verdict::Fails && standing.iter().all(|finding| finding.proved);
    Outcome {
        id: claim.id.clone(),
        verdict,
        method: if is_proved { Method::Proved } else { Method::Sampled },
        about: claim.about.clone(),
        place: file.source.place(claim.at).to_string(),
        note: note.to_owned(),
        printed,
        corrected,
    }
}
