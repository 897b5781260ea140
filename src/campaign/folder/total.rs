//! The sum of the parts of one run folder or of several, and the files that give it to the user.

use std::collections::BTreeMap;

use serde::Serialize;

use super::event_sums::{EventSummary, EventSums};
use super::work::SUMMARY;
use super::{Folder, Results, Shard, Showered, store};
use crate::campaign::merge::{check, mismatch, other, other_card, other_outcome, same_part};
use crate::campaign::record::{FixedOrder, Integral, Report, Texts};
use crate::error::{Error, Result};
use crate::event::lhe::Ledger;
use crate::showering::{Analysed, Measurement, Origin, Terms};
use crate::version::{BUILD, Builds, PROGRAM};

#[derive(Default)]
pub(crate) struct Total {
    pub(crate) fixed_order: Option<FixedOrder>,
    /// One for each level.
    pub(crate) showered: Vec<Analysed>,
    parts: Ledger,
    event_sums: EventSums,
    builds: Option<Builds>,
    /// What the runs still lack.
    gaps: Vec<String>,
}

/// What `summary.json` holds.
#[derive(Serialize)]
pub(crate) struct Summary {
    program: &'static str,
    build: &'static str,
    event_builds: Option<Builds>,
    #[serde(flatten)]
    pub(crate) events: EventSummary,
    parts: Ledger,
    pub(crate) fixed_order: Option<Integral>,
    pub(crate) showered: Vec<Report>,
    pub(crate) warnings: Vec<String>,
}

/// Runs with different seeds may differ in size. Folders with one seed must hold shards of one run.
fn check_alike(first: &Folder, second: &Folder) -> Result<()> {
    let (a, b) = (&first.job, &second.job);
    let shares_seed = a.request.seed == b.request.seed && first.checksum != second.checksum;
    let causes = [
        other_card(&a.card, &b.card),
        other("the order", &a.request.order, &b.request.order),
        other("the sample", &a.request.sample, &b.request.sample),
        other("the levels", &a.levels, &b.levels),
        other("the settings of Pythia", &a.pythia, &b.pythia),
        shares_seed.then(|| {
            format!(
                "they are different runs with seed {}, which share events, or were begun by different builds",
                a.request.seed
            )
        }),
    ];
    check(&first.path, &second.path, causes)
}

/// The folder that holds each part, by seed and number.
fn holders(folders: &[Folder]) -> Result<BTreeMap<(u64, u64), &Folder>> {
    let mut holders = BTreeMap::new();
    for (place, folder) in folders.iter().enumerate() {
        folders[..place].iter().try_for_each(|earlier| check_alike(earlier, folder))?;
        let (missing, seed) = (folder.missing_parts(Shard::ALL)?, folder.job.request.seed);
        for index in (0..folder.job.parts()).filter(|index| missing.binary_search(index).is_err()) {
            if let Some(earlier) = holders.insert((seed, index), folder) {
                return Err(mismatch(&earlier.path, &folder.path, &same_part(seed, index)));
            }
        }
    }
    Ok(holders)
}

/// What a run lacks, in words.
fn gap(folder: &Folder, missing: &[u64], lacks_fixed_order: bool) -> Option<String> {
    let (path, parts) = (folder.path.display(), folder.job.parts());
    match missing {
        [] => lacks_fixed_order.then(|| format!("{path} lacks the fixed order, which the last shard computes")),
        [first, ..] => Some(format!("{path} lacks {} of its {parts} parts, first part {first}", missing.len())),
    }
}

fn incomplete(gap: &str) -> Error {
    Error::SetUp(format!(
        "{gap}; run or submit it again, or take what there is with `merge` and the option `incomplete`"
    ))
}

impl Total {
    pub(crate) fn check_complete(folder: &Folder) -> Result<()> {
        let gap = gap(folder, &folder.missing_parts(Shard::ALL)?, folder.lacks_fixed_order(Shard::ALL)?);
        gap.map_or(Ok(()), |gap| Err(incomplete(&gap)))
    }

    /// The parts are summed by seed and number, whichever folder holds them.
    pub(crate) fn of(folders: &[Folder], may_lack: bool) -> Result<Self> {
        let (holders, mut total) = (holders(folders)?, Self::default());
        let mut runs: Vec<_> = folders.iter().collect();
        runs.sort_by_key(|folder| folder.job.request.seed);
        for run in runs.chunk_by(|a, b| a.job.request.seed == b.job.request.seed) {
            let (folder, job) = (run[0], &run[0].job);
            let missing: Vec<_> = (0..job.parts()).filter(|&i| !holders.contains_key(&(job.request.seed, i))).collect();
            let fixed = run.iter().find_map(|folder| folder.read_fixed_order().transpose()).transpose()?;
            total.gaps.extend(gap(folder, &missing, job.fixed_order.is_some() && fixed.is_none()));
            match (&mut total.fixed_order, fixed) {
                (Some(sum), Some(fixed)) => sum.absorb(&fixed, [&runs[0].path, &folder.path])?,
                (sum, fixed) => *sum = sum.take().or(fixed),
            }
        }
        match total.gaps.first() {
            Some(gap) if !may_lack => return Err(incomplete(gap)),
            Some(gap) if holders.is_empty() => return Err(Error::SetUp(format!("there is nothing to merge: {gap}"))),
            _ => {}
        }
        for ((_, index), folder) in holders {
            let part = folder.read_part(index)?;
            total.parts.append(&part.parts);
            total.event_sums.add(part.event_sums);
            let build = Builds::parse(&folder.build);
            total.builds.get_or_insert_with(|| build.clone()).add(&build);
            for (level, (origin, measurement)) in part.showered.into_iter().enumerate() {
                let card = folder.job.card.clone();
                let settings = origin.level().map(|level| folder.job.settings(level)).transpose()?;
                let of_shower = settings.iter().flat_map(|settings| card.shower_warnings(settings));
                let remarks = total.gaps.iter().cloned().chain(of_shower).collect();
                let outcome =
                    Analysed { origin: Origin { event_builds: build.clone(), ..origin }, card, measurement, remarks };
                match total.showered.get_mut(level) {
                    Some(sum) => {
                        check(&runs[0].path, &folder.path, [other_outcome(sum, &outcome)])?;
                        sum.absorb(outcome);
                    }
                    None => total.showered.push(outcome),
                }
            }
        }
        Ok(total)
    }

    pub(crate) fn summary(&self) -> Summary {
        let events = self.event_sums.summary(self.parts.normalisation_error());
        Summary {
            program: PROGRAM,
            build: BUILD,
            event_builds: self.builds.clone(),
            events,
            parts: self.parts.clone(),
            fixed_order: self.fixed_order.as_ref().map(|fixed| fixed.result.clone()),
            showered: self.showered.iter().map(Report::new).collect(),
            warnings: self.gaps.iter().cloned().chain(self.builds.as_ref().and_then(Builds::warning)).collect(),
        }
    }

    /// Names and contents. The summary comes last, so a folder that has it has the rest.
    pub(crate) fn files(&self) -> Vec<(String, String)> {
        let fixed = self.fixed_order.iter().map(|fixed| Texts::of_fixed_order(fixed).files("fixed-order"));
        let level = |outcome: &Analysed| Some(Texts::of_events(outcome).files(outcome.origin.level()?.name()));
        let summary = (SUMMARY.into(), store::SUMMARY.text(&self.summary()));
        fixed.chain(self.showered.iter().filter_map(level)).flatten().chain([summary]).collect()
    }

    pub(crate) fn results(&self) -> Results {
        let showered = |outcome: &Analysed| {
            let Measurement { events, lost_events, histograms, terms, .. } = outcome.measurement.clone();
            let Terms { standard, hard } = terms?;
            Some(Showered {
                level: outcome.origin.level()?,
                all: histograms,
                standard,
                hard,
                normalisation_error: outcome.origin.normalisation_error,
                events,
                lost_events,
            })
        };
        Results {
            fixed_order: self.fixed_order.as_ref().map(|fixed| fixed.histograms.clone()),
            showered: self.showered.iter().filter_map(showered).collect(),
            events: self.summary().events,
        }
    }
}
