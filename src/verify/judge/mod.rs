//! Showered NLO events against a judge that has none of our matching: LO events, with Pythia's own matrix-element
//! corrections.
//!
//! Both describe the hardest emission with the matrix element and all others with the same shower. So the shares of
//! events with an extra jet, or in a mass peak, may differ only by terms of higher order.

mod share;

use std::fs;
use std::path::Path;

use serde::Serialize;

use crate::analysis::{Histograms, Observable};
use crate::card::{Card, MatchingScheme, Unresolved};
use crate::error::{Error, Result};
use crate::event::lhe::{Order, Sample};
use crate::event::{Draft, Existing};
use crate::generate::{self, Part, Plan, Request};
use crate::sampling::Maximum;
use crate::shower::{Level, Python};
use crate::showering::{Selection, Shower};
use crate::verify::check::{Check, Status};
pub(crate) use share::Comparison;
use share::Window;

pub(crate) const GROUP: &str = "judge";
/// With fewer events no comparison can be decided, and most distributions are a single bin.
pub(crate) const FEWEST_EVENTS: u64 = 500;
/// The shares do not depend on the normalisation, so it may be coarse.
const NORMALISATION: f64 = 0.02;

/// The histograms of one showered sample, without cuts.
pub(crate) struct Showered {
    pub(crate) histograms: Histograms,
    pub(crate) events: u64,
}

/// The NLO events of one scheme and one choice of `matching.unresolved`, against the judge.
#[derive(Serialize)]
pub(crate) struct Contender {
    pub(crate) scheme: &'static str,
    pub(crate) unresolved: &'static str,
    pub(crate) comparisons: Vec<Comparison>,
    #[serde(skip)]
    pub(crate) sample: Showered,
}

#[derive(Serialize)]
pub(crate) struct Judgement {
    process: String,
    pub(crate) sqrt_s: f64,
    /// In each sample.
    pub(crate) events: u64,
    /// The card's own events, then those of the control and of the positive scheme if there are any.
    pub(crate) contenders: Vec<Contender>,
    #[serde(skip)]
    pub(crate) judge: Showered,
    #[serde(skip)]
    pub(crate) card: Card,
}

/// What to judge, and where the event files may lie meanwhile.
pub(crate) struct Trial<'a> {
    pub(crate) card: &'a Card,
    pub(crate) events: u64,
    pub(crate) seed: u64,
    /// Whether the same points are also written with `"keep"`, which the judge must then reject.
    pub(crate) with_control: bool,
    /// Whether the positive scheme is judged too.
    pub(crate) with_positive: bool,
    pub(crate) folder: &'a Path,
}

impl Trial<'_> {
    fn plan(&self, card: &Card, order: Order) -> Result<Plan> {
        let (events, seed, precision) = (self.events, self.seed, Some(NORMALISATION));
        let request = Request { order, sample: Sample::All, events, seed, maximum: Maximum::Share, precision };
        Plan::new(card, request, &mut |_| ())
    }

    /// The events go through a file, as a user's do.
    fn shower(&self, card: &Card, plan: &Plan, python: &Python) -> Result<Showered> {
        let (path, part) = (self.folder.join("judged.partial.lhe"), Part { index: 0, events: self.events });
        generate::write(plan, card, part, Draft::create(&path, Existing::Replace)?, &mut |_| ())?;
        let shower = Shower::open(&path, Selection::default(), Some(Level::Partons), Vec::new(), self.seed);
        let outcome = shower.and_then(|mut shower| {
            shower.settings.matrix_element_corrections |= plan.request.order == Order::Lo;
            shower.run(python, None, None, |_| ())
        });
        fs::remove_file(&path).map_err(Error::io("remove", &path))?;
        Ok(Showered { histograms: outcome?.measurement.histograms, events: self.events })
    }

    pub(crate) fn run(&self, python: &Python) -> Result<Judgement> {
        if let Some(need) = Observable::KtExtraJet.lacks(self.card.content()) {
            return Err(Error::SetUp(format!("the judge counts jets, and `{}` has no {need}", self.card.process)));
        }
        self.card.check_showerable()?;
        let card = self.card.inclusive().with_histograms(share::bookings(self.card));
        let judge = self.shower(&card, &self.plan(&card, Order::Lo)?, python)?;
        let plan = self.plan(&card, Order::Nlo)?;
        let contender = |card: &Card, plan: &Plan| -> Result<_> {
            let sample = self.shower(card, plan, python)?;
            let comparisons = Window::all(card).iter().map(|window| window.compare(&sample, &judge)).collect();
            let (scheme, unresolved) = (card.matching.scheme.name(), card.matching.unresolved.name());
            Ok(Contender { scheme, unresolved, comparisons, sample })
        };
        let choices = [card.matching.unresolved].into_iter().chain(self.with_control.then_some(Unresolved::Keep));
        let mut contenders: Vec<_> =
            choices.map(|choice| contender(&card.with_unresolved(choice), &plan)).collect::<Result<_>>()?;
        if self.with_positive {
            let card = card.with_unresolved(Unresolved::Merge).with_scheme(MatchingScheme::Positive);
            contenders.push(contender(&card, &self.plan(&card, Order::Nlo)?)?);
        }
        Ok(Judgement {
            process: card.process.to_string(),
            sqrt_s: card.sqrt_s,
            events: self.events,
            contenders,
            judge,
            card,
        })
    }
}

impl Judgement {
    /// `name` stands for the process.
    pub(crate) fn checks(&self, name: &str) -> Vec<Check> {
        let check = |name: &str, comparison: &Comparison| Check {
            group: GROUP,
            name: format!("{name}: {}", comparison.name),
            status: comparison.status,
            detail: comparison.to_string(),
        };
        let control =
            self.contenders.get(1).filter(|other| other.unresolved == Unresolved::Keep.name()).map(|control| {
                let name = format!("{name}: the judge rejects unresolved = \"keep\"");
                let rejection = control.comparisons.iter().find(|comparison| comparison.status == Status::Failed);
                let shown = rejection.unwrap_or(&control.comparisons[0]);
                let detail = format!("{}: {shown}", shown.name);
                if rejection.is_some() || shown.is_sharp() {
                    Check::new(GROUP, name, rejection.is_some(), detail)
                } else {
                    Check::not_run(GROUP, name, format!("too few events to tell; {detail}"))
                }
            });
        let positive = self.contenders[1..].iter().filter(|other| other.scheme == MatchingScheme::Positive.name());
        let positive =
            positive.flat_map(|other| &other.comparisons).map(|one| check(&format!("{name}, positive scheme"), one));
        self.contenders[0].comparisons.iter().map(|one| check(name, one)).chain(control).chain(positive).collect()
    }
}
