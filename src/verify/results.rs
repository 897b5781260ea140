//! Runs the checks, in the groups that the commands ask for, and lists their outcomes.

use serde::Serialize;

use super::check::Check;
use super::claims::paper::{Account, accounts};
use super::claims::{Derivation, Method};
use super::closure::{dijet, dipole, process};
use super::process::TestProcess;
use super::pythia::Comparison;
use super::shower;
use super::stress::cancellation::{self, Cancellation};
use super::stress::{self, Scan};
use crate::card::Card;
use crate::error::{Error, Result};
use crate::kinematics::ShowerModel;

/// The stress tests.
#[derive(Serialize)]
pub(crate) struct Precision {
    pub(crate) scans: Vec<Scan>,
    pub(crate) cancellations: Vec<Cancellation>,
    /// Of the technical cut, as a share of the Born.
    pub(crate) bias_bound: f64,
}

impl Precision {
    pub(crate) fn run(seed: u64) -> Result<Self> {
        let test = TestProcess::paper(ShowerModel::default());
        Ok(Self {
            scans: stress::scan_all(seed)?,
            cancellations: cancellation::follow_all(&test, seed),
            bias_bound: cancellation::bias_bound(&test, seed),
        })
    }

    pub(crate) fn checks(&self) -> Vec<Check> {
        let cancellations = self.cancellations.iter().map(Cancellation::check);
        self.scans
            .iter()
            .map(Scan::check)
            .chain(cancellations)
            .chain([cancellation::bias_check(self.bias_bound)])
            .collect()
    }
}

/// The closure tests.
#[derive(Serialize)]
pub(crate) struct Closures {
    pub(crate) dipoles: Vec<dipole::Closure>,
    pub(crate) dijet: dijet::Study,
    pub(crate) process: Vec<process::Closure>,
    /// Of the full process.
    #[serde(skip)]
    pub(crate) card: Card,
}

impl Closures {
    /// `card` and `precision` are those of the closure of the full process. Of a sum over decays it takes the first class.
    pub(crate) fn run(card: &Card, precision: f64, seed: u64) -> Result<Self> {
        let test = TestProcess::of(&card.classes()[0], card.matching.model);
        card.check_collides()?;
        if test.scheme.regions().is_empty() {
            return Err(Error::SetUp(format!("`{}` has no quarks, and so no counterterm to close", card.process)));
        }
        let process = process::close_all(&test, precision, seed);
        Ok(Self { dipoles: dipole::close_all(seed), dijet: dijet::study(seed)?, process, card: test.card })
    }

    pub(crate) fn checks(&self) -> Vec<Check> {
        let process = self.process.iter().map(process::Closure::check);
        self.dipoles.iter().map(dipole::Closure::check).chain(self.dijet.checks()).chain(process).collect()
    }
}

/// All that the main job finds.
pub(crate) struct Results {
    pub(crate) derivation: Derivation,
    pub(crate) pythia: Vec<Comparison>,
    pub(crate) precision: Precision,
    pub(crate) closures: Closures,
    pub(crate) shower: shower::StudyOrReason,
    pub(crate) nlo: Vec<Check>,
    /// What gluons below the cut-off were found to do to the showered events, as a sentence.
    pub(crate) loss_of_jets: Option<String>,
}

impl Results {
    pub(crate) fn checks(&self) -> Vec<Check> {
        let derivation = &self.derivation;
        let mut checks: Vec<Check> = (derivation.outcomes.iter())
            .map(|outcome| {
                let detail = format!("{}, {}", outcome.verdict.name(), outcome.method.name());
                Check::new("claims", &outcome.id, outcome.verdict.stands(), detail)
            })
            .collect();
        let accounts = accounts(derivation);
        let accounted = accounts.iter().filter(|(_, account)| !matches!(account, Account::Missing)).count();
        let detail = format!("{accounted} of {}", accounts.len());
        checks.push(Check::new("claims", "every equation is accounted for", accounted == accounts.len(), detail));
        let proved = derivation.shown(Method::Proved);
        checks.push(match &derivation.proofs_not_run {
            Some(reason) => Check::not_run("claims", "symbolic proofs", reason),
            None => Check::new("claims", "symbolic proofs", proved > 0, format!("{proved} claims are proved")),
        });
        checks.extend(self.pythia.iter().map(Comparison::check));
        checks.extend(shower::checks(&self.shower));
        checks.extend(self.precision.checks());
        checks.extend(self.closures.checks());
        checks.extend(self.nlo.iter().cloned());
        checks
    }
}
