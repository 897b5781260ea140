//! The sums over an event file: its cross section, how that is read from the weights, and the checks that failed.

use std::collections::BTreeMap;

use serde::Serialize;

use super::fault::Fault;
use super::lhe::{Header, Order};
use super::{Event, FB_PER_PB, Kind};

/// The weights agree with the header's cross section within this many standard errors, plus this share of it, since
/// a header often quotes an early estimate.
const AGREEMENT: (f64, f64) = (5.0, 0.02);
/// A weight is above the common one if it differs by more than the rounding in a file.
const ROUNDING: f64 = 1e-9;

/// How the cross section follows from the weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Normalisation {
    Mean,
    Sum,
    /// The sum of the weights over the sum of the events' `trials`.
    Trials,
    /// The weights have no unit, and the cross section is the header's.
    Header,
}

impl Normalisation {
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Mean => "the mean of the weights",
            Self::Sum => "the sum of the weights",
            Self::Trials => "the sum of the weights over the number of trials",
            Self::Header => "the header's, since the weights have no unit",
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    events: u64,
    negative: u64,
    weights: f64,
    squares: f64,
}

impl Sums {
    fn add(&mut self, weight: f64) {
        self.events += 1;
        self.negative += u64::from(weight < 0.0);
        self.weights += weight;
        self.squares += weight * weight;
    }

    fn negative_fraction(self) -> f64 {
        self.negative as f64 / self.events as f64
    }

    /// How far the sum moves if one weight changes its sign. A few events may all have one sign by chance, and then
    /// show no spread.
    fn one_flip(self) -> f64 {
        2.0 * (self.squares / self.events as f64).sqrt()
    }

    /// The standard error of the sum, among `n` draws of which the others have the weight zero.
    fn error(self, n: f64) -> f64 {
        ((self.squares - self.weights * self.weights / n).max(0.0) * n / (n - 1.0).max(1.0)).sqrt()
    }
}

/// Takes the events of a file one by one, in memory that does not grow.
pub(crate) struct Survey {
    header: Header,
    all: Sums,
    /// By the header's processes.
    processes: Vec<Sums>,
    named: Vec<f64>,
    overweight: Overweight,
    trials: Option<f64>,
    are_units: bool,
    undeclared: u64,
    without_colours: u64,
    without_named: u64,
    faults: BTreeMap<Fault, Failure>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    pub(crate) events: u64,
    /// In the unit of the file.
    pub(crate) sum_weights: f64,
    pub(crate) negative_events: u64,
    pub(crate) negative_fraction: f64,
    /// The squared sum of the weights over the sum of their squares.
    pub(crate) effective_events: f64,
    pub(crate) sigma_fb: f64,
    /// From the spread of the weights and the header's error.
    pub(crate) error_fb: f64,
    pub(crate) normalisation: Normalisation,
    pub(crate) header_sigma_fb: f64,
    pub(crate) header_error_fb: f64,
    pub(crate) processes: Vec<ProcessSummary>,
    pub(crate) weights: Vec<NamedSummary>,
    /// Only in a file of ours.
    pub(crate) overweight: Option<Overweight>,
    pub(crate) failed_checks: Vec<Failure>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct ProcessSummary {
    pub(crate) id: i32,
    /// "LO", "S", "H" or "P" in a file of ours.
    pub(crate) kind: Option<&'static str>,
    pub(crate) events: u64,
    pub(crate) negative_events: u64,
    pub(crate) negative_fraction: f64,
    pub(crate) sigma_fb: f64,
}

#[derive(Debug, Serialize)]
pub(crate) struct NamedSummary {
    pub(crate) name: String,
    pub(crate) sigma_fb: f64,
}

/// The events whose weight is larger in size than the common one.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Overweight {
    pub(crate) events: u64,
    /// The sum of the sizes of their whole weights, over the size of the sum of all weights.
    pub(crate) share: f64,
    /// The largest weight over the common one.
    pub(crate) largest: f64,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Failure {
    pub(crate) check: &'static str,
    pub(crate) description: &'static str,
    pub(crate) events: u64,
    /// Counted from 1.
    pub(crate) first_event: u64,
}

/// The warning for a file that no longer has the events that it was made with.
pub(crate) fn miscount(made: u64, found: u64) -> Option<String> {
    let effect = "if they were chosen by a cut, the mean of their weights is not their cross section";
    (made != found).then(|| format!("the file was made with {made} events, and now has {found}; {effect}"))
}

impl Survey {
    pub(crate) fn new(header: &Header) -> Self {
        Self {
            header: header.clone(),
            all: Sums::default(),
            processes: vec![Sums::default(); header.processes.len()],
            named: vec![0.0; header.weight_names.len()],
            overweight: Overweight { largest: 1.0, ..Overweight::default() },
            trials: Some(0.0),
            are_units: true,
            undeclared: 0,
            without_colours: 0,
            without_named: 0,
            faults: BTreeMap::new(),
        }
    }

    pub(crate) fn add(&mut self, event: &Event) {
        let size = event.weight.abs();
        self.all.add(event.weight);
        match self.header.processes.iter().position(|process| process.id == event.process) {
            Some(index) => {
                self.processes[index].add(event.weight);
                let ratio = size / self.header.processes[index].max_weight;
                if ratio > 1.0 + ROUNDING {
                    self.overweight.events += 1;
                    self.overweight.share += size;
                    self.overweight.largest = self.overweight.largest.max(ratio);
                }
            }
            None => self.undeclared += 1,
        }
        self.named.iter_mut().zip(&event.weights).for_each(|(sum, weight)| *sum += weight);
        if event.weights.len() < self.header.weight_names.len() {
            self.without_named += 1;
            // A sum over some of the events would pass for a cross section.
            self.named.clear();
        }
        self.trials = self.trials.zip(event.trials).map(|(sum, trials)| sum + trials);
        self.are_units &= (size - 1.0).abs() < ROUNDING;
        self.without_colours += u64::from(event.omits_colours());
        for fault in event.faults() {
            let (check, description) = fault.words();
            let first = Failure { check, description, events: 0, first_event: self.all.events };
            self.faults.entry(fault).or_insert(first).events += 1;
        }
    }

    /// Whether the sum of the weights times this factor is the header's cross section.
    fn agrees(&self, factor: f64) -> bool {
        let (sigma, error) = self.header.cross_section();
        let flips = if self.header.strategy < 0 { self.all.one_flip() } else { 0.0 };
        let error = error.hypot(factor * self.all.error(self.all.events as f64).hypot(flips));
        (factor * self.all.weights - sigma).abs() <= AGREEMENT.0 * error + AGREEMENT.1 * sigma.abs()
    }

    /// The accord asks for the mean if IDWTUP is 1 or 4 and for the header otherwise, but many files follow neither.
    fn normalisation(&self) -> Normalisation {
        let (n, in_pb) = (self.all.events as f64, matches!(self.header.strategy.unsigned_abs(), 1 | 4));
        let distance = |factor: f64| (factor * self.all.weights / self.header.cross_section().0).abs().ln().abs();
        if self.header.provenance.is_some() && self.agrees(1.0 / n) {
            Normalisation::Mean
        } else if self.trials.is_some_and(|trials| trials > 0.0) {
            Normalisation::Trials
        } else if self.are_units && !(in_pb && self.agrees(1.0 / n)) {
            Normalisation::Header
        } else if self.agrees(1.0) && distance(1.0) < distance(1.0 / n) {
            Normalisation::Sum
        } else if self.agrees(1.0 / n) {
            Normalisation::Mean
        } else if self.header.declares_sum {
            Normalisation::Sum
        } else if in_pb {
            Normalisation::Mean
        } else {
            Normalisation::Header
        }
    }

    /// The description of a fault of the events so far, if they have one.
    pub(crate) fn first_fault(&self) -> Option<&'static str> {
        self.faults.values().next().map(|failure| failure.description)
    }

    /// From the sum of the weights to the cross section.
    fn factor(&self, normalisation: Normalisation) -> f64 {
        match normalisation {
            Normalisation::Mean => 1.0 / self.all.events as f64,
            Normalisation::Sum => 1.0,
            Normalisation::Trials => 1.0 / self.trials.unwrap_or(1.0),
            Normalisation::Header => self.header.cross_section().0 / self.all.weights,
        }
    }

    /// `is_whole` says whether these are all the events of the file.
    pub(crate) fn warnings(&self, is_whole: bool) -> Vec<String> {
        let (mut warnings, normalisation) = (Vec::new(), self.normalisation());
        if normalisation != Normalisation::Header && !self.agrees(self.factor(normalisation)) {
            warnings.push("the cross section of the weights is not that of the header".to_owned());
        }
        let ours = self.header.provenance.as_ref();
        warnings.extend(ours.filter(|_| is_whole).and_then(|ours| miscount(ours.events, self.all.events)));
        if self.without_named > 0 {
            warnings
                .push(format!("{} events lack a weight that the header names, so none is summed", self.without_named));
        }
        if self.undeclared > 0 {
            warnings.push(format!("{} events have a process number that <init> does not list", self.undeclared));
        }
        if self.without_colours > 0 {
            warnings.push(format!("{} events have partons but no colour lines", self.without_colours));
        }
        if self.header.strategy > 0 && self.all.negative > 0 {
            warnings.push("there are negative weights, although IDWTUP is positive".to_owned());
        }
        warnings
    }

    /// At least one event must have been added.
    pub(crate) fn summary(&self) -> Summary {
        let (all, normalisation) = (self.all, self.normalisation());
        let (header_sigma, header_error) = self.header.cross_section();
        let factor = self.factor(normalisation);
        let is_ours = self.header.provenance.is_some();
        let is_nlo = self.header.provenance.as_ref().is_some_and(|ours| ours.order == Order::Nlo);
        let hidden = if is_nlo && all.negative.is_multiple_of(all.events) { all.one_flip() } else { 0.0 };
        let spread = factor * all.error(all.events as f64).hypot(hidden);
        let (sigma, error) = match normalisation {
            Normalisation::Header => (header_sigma, header_error),
            Normalisation::Trials => (factor * all.weights, factor * all.error(1.0 / factor)),
            // Unweighted events share a factor from the integration that gave the header its cross section.
            _ if is_ours => (factor * all.weights, spread.hypot(header_error)),
            _ => (factor * all.weights, spread.max(header_error)),
        };
        let processes = self.header.processes.iter().zip(&self.processes).filter(|(_, sums)| sums.events > 0);
        let processes = processes.map(|(process, sums)| ProcessSummary {
            id: process.id,
            kind: Kind::of_process(process.id).filter(|_| is_ours).map(Kind::name),
            events: sums.events,
            negative_events: sums.negative,
            negative_fraction: sums.negative_fraction(),
            sigma_fb: FB_PER_PB * factor * sums.weights,
        });
        let named =
            |(name, sum): (&String, &f64)| NamedSummary { name: name.clone(), sigma_fb: FB_PER_PB * factor * sum };
        let share = if self.overweight.events > 0 { self.overweight.share / all.weights.abs() } else { 0.0 };
        Summary {
            events: all.events,
            sum_weights: all.weights,
            negative_events: all.negative,
            negative_fraction: all.negative_fraction(),
            effective_events: if all.squares > 0.0 { all.weights * all.weights / all.squares } else { 0.0 },
            sigma_fb: FB_PER_PB * sigma,
            error_fb: FB_PER_PB * error,
            normalisation,
            header_sigma_fb: FB_PER_PB * header_sigma,
            header_error_fb: FB_PER_PB * header_error,
            processes: processes.collect(),
            weights: self.header.weight_names.iter().zip(&self.named).map(named).collect(),
            overweight: is_ours.then_some(Overweight { share, ..self.overweight }),
            failed_checks: self.faults.values().copied().collect(),
            warnings: self
                .warnings(true)
                .into_iter()
                .chain(self.header.provenance.as_ref().and_then(|ours| ours.event_builds.warning()))
                .collect(),
        }
    }
}
