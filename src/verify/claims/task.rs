//! The goals of some claim files in one list, which the search and Symbolica's process both work through.

use serde::{Deserialize, Serialize};

use super::file::{Claim, ClaimFile};
use super::goal::{Goal, Purpose, goals};
use crate::error::Result;
use crate::numeric::symbolic::Program;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Printed,
    Corrected,
    /// A formula to derive.
    Formula,
}

pub(super) struct Task<'a> {
    pub(super) file: &'a ClaimFile,
    pub(super) claim: &'a Claim,
    pub(super) role: Role,
    pub(super) goal: Goal,
}

/// What Symbolica makes of a task.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Answer {
    Proved,
    Simplified(Program),
    /// Why it is neither.
    Open(String),
}

/// Those of one claim or formula follow each other.
pub(super) fn all_tasks(files: &[ClaimFile]) -> Result<Vec<Task<'_>>> {
    let mut tasks = Vec::new();
    for file in files {
        let mut steps = 0;
        let claims = file
            .claims
            .iter()
            .flat_map(|claim| claim.wordings().zip([Role::Printed, Role::Corrected]).map(move |form| (claim, form)));
        let formulas = file.formulas.iter().map(|formula| (&formula.claim, (&formula.claim.printed, Role::Formula)));
        for (claim, (wording, role)) in claims.chain(formulas) {
            let purpose = if role == Role::Formula { Purpose::Compute } else { Purpose::Decide };
            let goals = goals(file, claim, wording, purpose, &mut steps).map_err(|fault| file.error(fault))?;
            tasks.extend(goals.into_iter().map(|goal| Task { file, claim, role, goal }));
        }
    }
    Ok(tasks)
}
