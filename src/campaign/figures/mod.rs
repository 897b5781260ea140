//! Figures of distributions: of any files of histograms, of one run, and of the paper's section 4.
//!
//! For the last, each [`PaperSample`] has a run folder. The finished ones make a [`Set`], which is drawn and measured.

mod numbers;
mod of_files;
mod of_run;
mod paper;
mod samples;
mod set;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;

use crate::campaign::folder::{Access, Folder, Progress, Results, Shard, Total};
use crate::error::{Error, Result};
use crate::report::page::gallery;
use crate::report::{Provenance, replace};
use crate::shower::Python;
pub(crate) use numbers::Numbers;
pub(crate) use of_files::{Comparison, Input};
pub(crate) use of_run::draw_run;
pub(crate) use paper::Layout;
pub(crate) use samples::PaperSample;
pub(crate) use set::Set;

const FIGURES: &str = "figures";
const NUMBERS: &str = "matched-numbers.json";
const MERGED_NUMBERS: &str = "merged-numbers.json";
/// The file that a run folder gets last.
const SUMMARY: &str = "summary.json";

/// Does what the folders of these samples under `root` still lack.
pub(crate) fn generate(
    root: &Path,
    samples: &[PaperSample],
    events: u64,
    seed: u64,
    progress: &mut dyn FnMut(PaperSample, Progress),
) -> Result<()> {
    let path = |sample: PaperSample| root.join(sample.name());
    let open = |sample: PaperSample| Folder::open(&path(sample), &sample.job(events, seed), Access::Whole);
    // A folder of another run, or a Pythia that does not start, is refused now and not after hours.
    let mut unfinished = Vec::new();
    for &sample in samples {
        if !(Folder::is_run(&path(sample)) && open(sample)?.is_done(Shard::ALL)?) {
            unfinished.push(sample);
        }
    }
    if let Some(first) = unfinished.first() {
        first.job(events, seed).try_pythia(&Python::find()?)?;
    }
    samples.iter().try_for_each(|&sample| {
        let folder = open(sample)?;
        folder.work(Shard::ALL, None, &mut |now| progress(sample, now))?;
        folder.finish().map(drop)
    })
}

/// The results of a sample, or why it has none.
fn read(root: &Path, sample: PaperSample) -> Result<Result<Results, String>> {
    let path = root.join(sample.name());
    // A folder that may be in use is left alone.
    if !path.join(SUMMARY).is_file() {
        return Ok(Err(format!("{} is not finished", sample.name())));
    }
    let folder = Folder::resume(&path, Access::Whole)?;
    let mut expected = sample.job(folder.job.request.events, 0);
    expected.request.seed = folder.job.request.seed;
    match folder.job.difference(&expected) {
        Some(what) => Ok(Err(format!("{} was made with {what}", sample.name()))),
        None => Ok(Ok(Total::of(&[folder], false)?.results())),
    }
}

#[derive(Serialize)]
pub(crate) struct NotDrawn {
    pub(crate) figure: &'static str,
    pub(crate) reason: String,
}

#[derive(Serialize)]
pub(crate) struct Drawing {
    #[serde(flatten)]
    pub(crate) numbers: Numbers,
    /// Those of the default events, which have a file of their own.
    #[serde(skip)]
    pub(crate) merged: Option<Numbers>,
    pub(crate) figures: Vec<String>,
    pub(crate) not_drawn: Vec<NotDrawn>,
}

/// Draws what the finished folders under `root` allow, and writes the numbers. Gives the path of the page too.
pub(crate) fn draw(root: &Path, provenance: &Provenance) -> Result<(Drawing, PathBuf)> {
    let (mut finished, mut lacking) = (BTreeMap::new(), BTreeMap::new());
    for sample in PaperSample::ALL {
        match read(root, sample)? {
            Ok(results) => drop(finished.insert(sample, results)),
            Err(reason) => drop(lacking.insert(sample, reason)),
        }
    }
    let set = Set::new(finished).ok_or_else(|| {
        Error::SetUp(format!("nothing can be drawn from {}: {}", root.display(), lacking[&PaperSample::Baseline]))
    })?;
    let (possible, impossible): (Vec<_>, Vec<_>) = Layout::ALL.into_iter().partition(|layout| set.has(layout.study));
    let explain = |layout: Layout| {
        let reasons = layout.study.samples.iter().filter_map(|sample| lacking.get(sample)).map(String::as_str);
        NotDrawn { figure: layout.name, reason: reasons.collect::<Vec<_>>().join("; ") }
    };
    let figures: Vec<_> = possible.into_iter().map(|layout| layout.draw(&set)).collect();
    let page = gallery::save("Matched events", &figures, &root.join(FIGURES), provenance)?;
    let drawn = Drawing {
        numbers: Numbers::new(&set, PaperSample::Baseline),
        merged: set.has(set::Study::UNRESOLVED).then(|| Numbers::new(&set, PaperSample::Merged)),
        figures: figures.into_iter().map(|figure| figure.name).collect(),
        not_drawn: impossible.into_iter().map(explain).collect(),
    };
    let merged = drawn.merged.as_ref().map(|numbers| (MERGED_NUMBERS, json!(numbers)));
    for (name, mut file) in [(NUMBERS, json!(drawn))].into_iter().chain(merged) {
        file["provenance"] = json!(provenance);
        replace(&root.join(FIGURES).join(name), format!("{file}\n").as_bytes())?;
    }
    Ok((drawn, page))
}
