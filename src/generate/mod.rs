//! Unweighted events at LO, and S and H events at NLO: section 3.1. `docs/events.md` has the method and the results.
//!
//! A warm-up adapts the samplers, and a survey fixes the maximum weights and the normalisation. Events then come in
//! chunks, each of which depends only on these, the seed and its own number.

mod chunks;
mod counts;
mod envelope;
mod margin;
mod plan;
mod positive;
mod reweighting;
mod standard;
mod survey;
mod term;
#[cfg(test)]
mod tests;
mod warm_up;

use serde::{Deserialize, Serialize};

use crate::beams::PHOTON;
use crate::card::Card;
use crate::error::{Error, Result};
use crate::event::lhe::{Beam, Header, Ledger, Order, Provenance, Sample, Writer};
use crate::event::{Draft, Event, SCALES, Summary, Survey};
use crate::kinematics::FourVector;
use crate::sampling::Maximum;
use crate::terms::Class;
use crate::version::{BUILD, Builds, RELEASE};
use chunks::Generator;
pub(crate) use counts::Counts;
pub(crate) use plan::Plan;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Request {
    pub(crate) order: Order,
    pub(crate) sample: Sample,
    pub(crate) events: u64,
    pub(crate) seed: u64,
    pub(crate) maximum: Maximum,
    /// The relative error of the weight that all events share. If absent, it suits the number of events.
    pub(crate) precision: Option<f64>,
}

impl Request {
    /// By default half the statistical error of so many positive events, within what is quick and what is useful.
    fn precision(self) -> f64 {
        let coarsest = if self.order == Order::Lo { 2e-3 } else { 1e-2 };
        self.precision.unwrap_or((0.5 / (self.events as f64).sqrt()).clamp(1e-3, coarsest))
    }

    fn options(self) -> String {
        let maximum = match self.maximum {
            Maximum::Share => "share".into(),
            Maximum::Median => "median".into(),
            Maximum::Quantile(probability) => format!("quantile --quantile {probability}"),
        };
        format!("--maximum {maximum} --precision {}", self.precision())
    }
}

/// The stage of a run, and the share of it that is done.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Progress {
    WarmUp(f64),
    Survey(f64),
    Events(f64),
}

pub(crate) struct Generated {
    pub(crate) header: Header,
    pub(crate) summary: Summary,
    /// Of the weights, in pb^2.
    pub(crate) sum_of_squares: f64,
    /// The share of the cross section from collisions near the t tbar threshold, if the energy varies.
    pub(crate) near_threshold: Option<f64>,
    /// Without the warm-up and the survey.
    pub(crate) counts: Counts,
}

/// Some of a run's events. Parts with different indices share no random numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub(crate) index: u64,
    pub(crate) events: u64,
}

fn header(plan: &Plan, card: &Card, part: Part) -> Header {
    let (Request { order, sample, seed, .. }, events) = (plan.request, part.events);
    let (version, options) = (RELEASE.into(), plan.request.options());
    let (build, event_builds) = (Some(BUILD.into()), Builds::parse(BUILD));
    let mut header = Header {
        beams: card.beams().nominal().map(|(pdg, energy)| Beam { pdg, energy }),
        strategy: -4,
        processes: plan.subprocesses(),
        weight_names: SCALES
            .into_iter()
            .map(|(name, _)| name.to_owned())
            .chain(card.variations().into_iter().map(|one| one.name))
            .collect(),
        declares_sum: false,
        provenance: None,
    };
    let (parts, card) = (Ledger::of_part(seed, part.index, events, header.relative_error()), card.to_string());
    header.provenance =
        Some(Provenance { version, build, event_builds, seed, order, sample, events, parts, options, card });
    header
}

/// All the events of one request, after its warm-up. The card's cuts are not applied, but the technical cut is.
pub(crate) struct Prepared {
    card: Card,
    classes: Vec<Class>,
    plan: Plan,
}

impl Prepared {
    pub(crate) fn new(card: &Card, request: Request, progress: &mut dyn FnMut(Progress)) -> Result<Self> {
        let plan = Plan::new(card, request, progress)?;
        Ok(Self { card: card.clone(), classes: Class::all(&card.inclusive()), plan })
    }

    fn whole(&self) -> Part {
        Part { index: 0, events: self.plan.request.events }
    }

    pub(crate) fn header(&self) -> Header {
        header(&self.plan, &self.card, self.whole())
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = Result<Event>> {
        Generator::new(&self.classes, &self.plan, self.whole()).into_events()
    }

    pub(crate) fn write(&self, file: Draft, progress: &mut dyn FnMut(Progress)) -> Result<Generated> {
        write(&self.plan, &self.card, self.whole(), file, progress)
    }
}

/// What ISR has left.
fn collision_energy(event: &Event) -> f64 {
    let hard = event.final_state().filter(|&(pdg, _)| pdg != PHOTON);
    hard.fold(FourVector::ZERO, |sum, (_, p)| sum + p).mass2().sqrt()
}

/// Writes one part of the events of a plan that was made for this card.
pub(crate) fn write(
    plan: &Plan,
    card: &Card,
    part: Part,
    file: Draft,
    progress: &mut dyn FnMut(Progress),
) -> Result<Generated> {
    let (classes, header) = (Class::all(&card.inclusive()), header(plan, card, part));
    let generator = Generator::new(&classes, plan, part);
    let (mut writer, mut survey) = (Writer::new(file, &header)?, Survey::new(&header));
    let (mut sum_of_squares, mut near_threshold) = (0.0, 0.0);
    let region = card.threshold_region().filter(|_| card.beams().vary());
    let mut take = |event: Event| {
        sum_of_squares += event.weight * event.weight;
        if region.is_some_and(|[from, to]| (from..=to).contains(&collision_energy(&event))) {
            near_threshold += event.weight;
        }
        survey.add(&event);
        writer.push(event)
    };
    let counts = generator.run(&mut take, progress)?;
    let summary = survey.summary();
    if let Some(failure) = summary.failed_checks.first() {
        let (event, fault) = (failure.first_event, failure.description);
        return Err(Error::SetUp(format!("in event {event}, {fault}; this is a bug, and no file was written")));
    }
    writer.finish()?;
    let near_threshold = region.map(|_| near_threshold / summary.sum_weights);
    Ok(Generated { header, summary, sum_of_squares, near_threshold, counts })
}
