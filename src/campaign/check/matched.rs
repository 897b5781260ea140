//! The paper's figures for alpha and t0 from short samples, each plot as a check that S + H stays the same.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::analysis::Observable;
use crate::campaign::figures::{Layout, PaperSample, Set};
use crate::campaign::folder::{self, Job};
use crate::error::{Error, Result};
use crate::numeric::statistics::MOST_SIGMAS;
use crate::report::figure::Figure;
use crate::shower::{Level, Python};
use crate::verify::check::Check;

/// The events in each of the five samples that the main job has time for.
pub(crate) const MATCHED_EVENTS: u64 = 20_000;
const GROUP: &str = "matched";
const LAYOUTS: [Layout; 2] = [Layout::ALPHA, Layout::CUTOFF];
/// Holds the samples while they are made.
const SCRATCH: &str = "samples.partial";

fn each_plot(check: impl Fn(String, Layout, Observable) -> Check) -> Vec<Check> {
    let plots = LAYOUTS.into_iter().flat_map(|layout| layout.observables.iter().map(move |&one| (layout, one)));
    let name = |layout: Layout, observable: Observable| {
        format!("{} does not depend on {}", observable.name(), layout.study.name)
    };
    plots.map(|(layout, observable)| check(name(layout, observable), layout, observable)).collect()
}

pub(crate) fn checks(set: &Set) -> Vec<Check> {
    each_plot(|name, layout, observable| match set.agreement(layout.study.samples, Level::Partons, observable) {
        Some(fit) => Check::new(
            GROUP,
            name,
            fit.sigmas() < MOST_SIGMAS,
            format!("chi^2/dof = {fit}, {:+.1} sigma", fit.sigmas()),
        ),
        None => Check::new(GROUP, name, false, "a sample has an empty bin"),
    })
}

fn remove(scratch: &Path) -> Result<()> {
    if scratch.exists() { fs::remove_dir_all(scratch).map_err(Error::io("remove", scratch)) } else { Ok(()) }
}

/// With no events, or without Pythia, the checks are not run. An installation that fails is an error.
pub(super) fn run(report_folder: &Path, events: u64, seed: u64) -> Result<(Vec<Check>, Vec<Figure>)> {
    let not_run = |reason: &str| Ok((each_plot(|name, _, _| Check::not_run(GROUP, name, reason)), Vec::new()));
    let python = match Python::find() {
        _ if events == 0 => return not_run("no events were asked for"),
        Err(reason) => return not_run(&reason.to_string()),
        Ok(python) => python,
    };
    let scratch = report_folder.join(SCRATCH);
    let make = |sample: PaperSample| {
        let job = Job { levels: vec![Level::Partons], ..sample.job(events, seed) };
        Ok((sample, folder::run(&job, &scratch.join(sample.name()), &python, &mut |_| ())?))
    };
    let is_needed = |sample: &PaperSample| LAYOUTS.iter().any(|layout| layout.study.samples.contains(sample));
    // A check never trusts what an earlier one has left.
    remove(&scratch)?;
    let samples: Result<BTreeMap<_, _>> = PaperSample::ALL.into_iter().filter(is_needed).map(make).collect();
    remove(&scratch)?;
    let set = Set::new(samples?).expect("every study has the baseline");
    Ok((checks(&set), LAYOUTS.map(|layout| layout.draw(&set)).to_vec()))
}
