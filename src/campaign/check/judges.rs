//! The judge's trials that the main job holds: of a dijet at the Z peak, and of the paper's process.

use std::path::Path;

use crate::card::{Card, Unresolved};
use crate::error::Result;
use crate::kinematics::ShowerModel;
use crate::matching::Rise;
use crate::report::figure::Figure;
use crate::shower::{Preset, Python};
use crate::verify::check::Check;
use crate::verify::judge::{GROUP, Judgement, Trial};

/// In each sample. So many show the loss of 9% of the jets with `"keep"`, five standard deviations beyond what is allowed.
pub(crate) const JUDGE_EVENTS: u64 = 50_000;
/// The name of the checks, that of the figure, and what the card has beside the user's changes.
const PROCESSES: [(&str, &str, &[&str]); 2] =
    [("dijet", "judge-dijet", &["process=e+ e- > d d~", "sqrt_s=91.1876"]), ("top pair", "judge-top-pair", &[])];

#[derive(Default)]
pub(super) struct Judges {
    pub(super) judgements: Vec<Judgement>,
    pub(super) checks: Vec<Check>,
    pub(super) figures: Vec<Figure>,
}

impl Judges {
    /// With no events, or without Pythia, the checks are not run.
    pub(super) fn run(changes: &[String], folder: &Path, events: u64, seed: u64) -> Result<Self> {
        let mut judges = Self::default();
        let python = if events == 0 {
            Err("no events were asked for".into())
        } else {
            Python::find().map_err(|why| why.to_string())
        };
        for (name, figure, own) in PROCESSES {
            let python = match &python {
                Ok(python) => python,
                Err(reason) => {
                    judges.checks.push(Check::not_run(GROUP, name, reason));
                    continue;
                }
            };
            let settings: Vec<_> = own.iter().copied().chain(changes.iter().map(String::as_str)).collect();
            let card = &Card::parse(None, &settings)?;
            // A step leaves so few gluons below the cut-off that keeping them does no harm.
            let with_control = !card.is_positive()
                && card.matching.unresolved == Unresolved::Merge
                && card.matching.rise() != Rise::Step;
            // With the detector's preset its b would be massive, and the judge's not.
            let with_positive = !card.is_positive()
                && card.matching.model == ShowerModel::Pythia
                && card.shower_preset == Preset::Paper;
            let judgement = Trial { card, events, seed, with_control, with_positive, folder }.run(python)?;
            judges.checks.extend(judgement.checks(name));
            judges.figures.push(judgement.figure(figure));
            judges.judgements.push(judgement);
        }
        Ok(judges)
    }

    /// What keeping the gluons below the cut-off does to the jet rates, if that was measured.
    pub(super) fn loss_of_jets(&self) -> Option<String> {
        let loss = |((name, ..), judgement): ((&str, _, _), &Judgement)| {
            let kept = judgement.contenders.iter().find(|contender| contender.unresolved == Unresolved::Keep.name())?;
            let change = kept.comparisons[0].difference;
            Some(format!("{:+.0}% ± {:.0}% in the {name}", 100.0 * change.value, 100.0 * change.error))
        };
        let losses: Vec<_> = PROCESSES.into_iter().zip(&self.judgements).filter_map(loss).collect();
        let rate = &self.judgements.first()?.contenders[0].comparisons[0].name;
        (!losses.is_empty()).then(|| format!("The share of events with {rate} is off by {}.", losses.join(", and by ")))
    }
}
