//! One event file from several. The events keep their weights, and the header is the mean of the headers.

use std::path::{Path, PathBuf};

use super::{Seen, check, other, other_card, other_origin};
use crate::error::Result;
use crate::event::lhe::{Header, Ledger, Provenance, Reader, Subprocess, Writer};
use crate::event::{Draft, Summary, Survey, miscount};
use crate::showering::{CheckedEvents, Description, Selection, file_error};
use crate::version::{BUILD, RELEASE};

fn announced(header: &Header) -> u64 {
    header.provenance.as_ref().map_or(0, |ours| ours.events)
}

/// The files are of ours, and have the same processes.
fn joint_header(headers: &[Header]) -> Header {
    let (first, mut parts) = (headers[0].clone(), Ledger::default());
    let events = headers.iter().map(announced).fold(0, u64::saturating_add);
    let mut processes: Vec<_> = first.processes.iter().map(|&p| Subprocess { sigma: 0.0, error: 0.0, ..p }).collect();
    for header in headers {
        parts.append(&header.ledger());
        let share = announced(header) as f64 / events.max(1) as f64;
        for (sum, process) in processes.iter_mut().zip(&header.processes) {
            sum.sigma += share * process.sigma;
            sum.error += share * process.error;
            sum.max_weight = sum.max_weight.max(process.max_weight);
        }
    }
    let error = parts.normalisation_error();
    let provenance = first.provenance.map(|mut ours| {
        headers
            .iter()
            .flat_map(|header| &header.provenance)
            .for_each(|other| ours.event_builds.add(&other.event_builds));
        Provenance { version: RELEASE.into(), build: Some(BUILD.into()), events, parts, ..ours }
    });
    let mut joint = Header { processes, provenance, ..first };
    // So far the errors are summed as if all files had one warm-up.
    let gain = error / joint.relative_error().max(f64::MIN_POSITIVE);
    joint.processes.iter_mut().for_each(|process| process.error *= gain);
    joint
}

fn read_headers(paths: &[PathBuf]) -> Result<Vec<Header>> {
    let read = |path: &Path| {
        let header = Reader::open(path)?.header().clone();
        Description::of_lhe(path, &header, Selection::default()).map(|description| (header, description))
    };
    let ids = |header: &Header| header.processes.iter().map(|process| process.id).collect::<Vec<_>>();
    let ((first, expected), mut seen) = (read(&paths[0])?, Seen::default());
    let admit = |path| {
        let (header, Description { origin, card, .. }) = read(path)?;
        let causes = [
            other_card(&expected.card, &card),
            other_origin(&expected.origin, &origin),
            other("the weight names", &first.weight_names, &header.weight_names),
            other("the processes", &ids(&first), &ids(&header)),
        ];
        check(&paths[0], path, causes)?;
        seen.admit(path, &origin.parts).map(|()| header)
    };
    paths.iter().map(PathBuf::as_path).map(admit).collect()
}

/// There is at least one path. `progress` gets the share of the events that is done.
pub(crate) fn events(paths: &[PathBuf], file: Draft, progress: impl Fn(f64)) -> Result<(Header, Summary)> {
    let headers = read_headers(paths)?;
    let joint = joint_header(&headers);
    let (mut writer, mut survey, mut done) = (Writer::new(file, &joint)?, Survey::new(&joint), 0.0);
    let mut warnings = Vec::new();
    for path in paths {
        let mut events = CheckedEvents::new(path, Reader::open(path)?);
        for event in &mut events {
            let event = event?;
            survey.add(&event);
            writer.push(event)?;
        }
        if let Some(cause) = miscount(announced(events.header()), events.count) {
            return Err(file_error(path, cause));
        }
        warnings.extend(events.warnings().into_iter().map(|warning| format!("{}: {warning}", path.display())));
        done += events.count as f64;
        progress(done / announced(&joint) as f64);
    }
    writer.finish()?;
    let mut summary = survey.summary();
    summary.warnings.extend(warnings);
    Ok((joint, summary))
}
