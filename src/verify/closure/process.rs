//! Closure of each term of Eqs. (2.137) and (2.138) for the paper's process, with the true Born and history weights.
//!
//! The Born side has the radiation by quadrature, as S events do. The real side draws real momenta through the term's
//! own map and through another, so it also tests that the maps, with their boosts, agree on the measure.

use serde::Serialize;

use super::dipole::Term;
use crate::amplitude::Born;
use crate::kinematics::{FourVector, Leg, ShowerEnd, ShowerModel};
use crate::matching::cs_dipole::cs_dipole;
use crate::matching::history::BornHistory;
use crate::matching::{Region, Scheme};
use crate::numeric::statistics::Measurement;
use crate::numeric::{Lanes, Real, lanes};
use crate::sampling::{Integral, Integrand, WarmUp, refine};
use crate::terms::{self, Setup};
use crate::verify::check::Check;
use crate::verify::process::TestProcess;

/// It only has to train the gluon's grid. In so few rounds no channel is dropped.
const REAL_WARM_UP: WarmUp = WarmUp { rounds: 2, points: 16_384 };

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Closure {
    /// Radiator and recoiler.
    pub(crate) region: String,
    /// Nothing for a term that every history has.
    pub(crate) history: Option<&'static str>,
    pub(crate) model: ShowerModel,
    pub(crate) term: Term,
    /// In fb.
    pub(crate) born_side: Measurement,
    pub(crate) real_side: Measurement,
}

impl Closure {
    pub(crate) fn name(&self) -> String {
        match (self.term, self.history) {
            (Term::DampedDipole, _) => format!("{}, G × CS dipole", self.region),
            (Term::Shower, Some(history)) => format!("{} in history {history}", self.region),
            (Term::Shower, None) => format!("{} in every history", self.region),
        }
    }

    pub(crate) fn check(&self) -> Check {
        let ratio = self.real_side.over(self.born_side);
        let detail = format!("Born side {} fb, real side {} fb, ratio {ratio}", self.born_side, self.real_side);
        let name = format!("{}, model {}", self.name(), self.model.name());
        Check::new(
            "full closure",
            name,
            self.born_side.value > 0.0 && self.real_side.agrees_with(self.born_side),
            detail,
        )
    }
}

/// One side of one term.
#[derive(Clone)]
struct Side<'a> {
    scheme: &'a Scheme,
    /// Nothing for the Born alone, to which the samplers adapt first.
    term: Option<(&'a Region, Term)>,
    history: Option<usize>,
    setup: &'a Setup,
    normalisation: f64,
    amplitude: Born<Lanes>,
    /// The Born momenta of the last event, and of the events that were selected.
    event: Vec<FourVector<f64>>,
    selected: Vec<FourVector<Lanes>>,
    /// The radiation's factor for each of those.
    factors: Lanes,
}

impl Side<'_> {
    /// The term at real momenta, or its integral at Born momenta. Leaves the Born momenta in `self.event`.
    fn radiation(&mut self, event: &[FourVector<f64>]) -> f64 {
        let Some((region, term)) = self.term.filter(|_| event.len() > self.event.len()) else {
            self.event.copy_from_slice(event);
            return self.term.map_or(1.0, |(region, term)| {
                self.scheme.radiation_integrals(region, event)[usize::from(term == Term::DampedDipole)]
            });
        };
        let projection = region.legs.project(event, &mut self.event);
        let (counterterms, dipole, point) = (self.scheme.settings.counterterms(), projection.dipole, projection.point);
        match term {
            Term::Shower => counterterms.bare(&ShowerEnd { dipole, origin: region.origin }, point),
            Term::DampedDipole => counterterms.switch(&dipole, point).on * cs_dipole(&dipole, point),
        }
    }
}

impl Integrand for Side<'_> {
    fn select(&mut self, event: &[FourVector<f64>], lane: usize) -> bool {
        self.factors.0[lane] = self.radiation(event);
        let born = &self.event;
        let passes = self.setup.passes_technical_cut(born);
        self.selected.iter_mut().zip(born).for_each(|(selected, &p)| selected.set_lane(lane, p));
        passes && self.factors.0[lane] > 0.0
    }

    fn evaluate(&mut self, _: &[FourVector<Lanes>], _: usize) -> Lanes {
        let weights = lanes::vectorized(
            #[inline(always)]
            || self.scheme.history_weights(&self.selected),
        );
        let weight = self.history.map_or(Lanes::ONE, |history| weights[history]);
        self.amplitude.square(&self.selected) * self.factors * weight * self.normalisation
    }
}

/// The terms of the process: each region with each history that has it, and G times each CS dipole.
fn terms(scheme: &Scheme) -> Vec<(&Region, Option<usize>, Term)> {
    let mut terms = Vec::new();
    for region in scheme.regions() {
        if region.histories == [true; 4] {
            terms.push((region, None, Term::Shower));
        } else {
            terms.extend(
                (0..4)
                    .filter(|&history| region.histories[history])
                    .map(|history| (region, Some(history), Term::Shower)),
            );
        }
        terms.extend(region.has_cs_dipole().then_some((region, None, Term::DampedDipole)));
    }
    terms
}

/// Every term, each to this relative error of the ratio of its two sides.
pub(crate) fn close_all<'a>(test: &'a TestProcess, precision: f64, seed: u64) -> Vec<Closure> {
    let TestProcess { card, scheme, setup } = test;
    let (particles, amplitude) = (card.process.outgoing().len(), terms::born_amplitude(card));
    let model = scheme.settings.shower.model;
    let side = |term, history| Side {
        scheme,
        term,
        history,
        setup,
        normalisation: test.alpha_s() * setup.normalisation,
        amplitude: amplitude.clone(),
        event: vec![FourVector::ZERO; particles],
        selected: vec![FourVector::ZERO; particles],
        factors: Lanes::ZERO,
    };
    let adapted = |side: &Side, purpose: &str| {
        let mut sampler = terms::born_sampler(card);
        sampler.adapt(side, WarmUp::FULL, seed, purpose, |_| ());
        sampler
    };
    let shared = [None, Some(0), Some(1), Some(2), Some(3)]
        .map(|history| adapted(&side(None, history), &format!("closure, Born of history {history:?}")));

    let close = |(region, history, term): (&'a Region, Option<usize>, Term)| {
        let (side, purpose) =
            (side(Some((region, term)), history), format!("closure {} {history:?} {term:?}", region.name));
        // In the paper's model only a top far below its mass radiates, which the Born's own sampler seldom draws.
        let is_rare = model == ShowerModel::Paper && matches!(region.legs.radiator, Leg::Resonance(_));
        let own = is_rare.then(|| adapted(&side, &format!("{purpose}, Born")));
        let born_sampler = own.as_ref().unwrap_or(&shared[history.map_or(0, |history| history + 1)]);
        let is_other =
            |other: &&Region| other.line == region.line && other.has_cs_dipole() && other.legs != region.legs;
        let maps = [region].into_iter().chain(scheme.regions().iter().find(is_other));
        let mut real_sampler =
            born_sampler.with_gluon(maps.map(|region| region.legs.clone()), test.scheme.settings.shower.t0.sqrt());
        real_sampler.adapt(&side, if is_rare { WarmUp::FULL } else { REAL_WARM_UP }, seed, &purpose, |_| ());
        let measure = |sampler, share_of_error: f64, name: &str| {
            let purpose = format!("{purpose}, {name} side");
            let mut integral = Integral::new(sampler, side.clone(), seed, &purpose);
            let estimate = refine(&mut [&mut integral], share_of_error * precision, |_, _| ());
            Measurement { value: estimate.value, error: estimate.error }
        };
        // The Born side has the smaller variance, so it gets the smaller share: 0.6^2 + 0.8^2 = 1.
        let (born_side, real_side) = (measure(born_sampler, 0.6, "Born"), measure(&real_sampler, 0.8, "real"));
        let history = history.map(|history| BornHistory::ALL[history].name());
        Closure { region: region.name.clone(), history, model, term, born_side, real_side }
    };
    terms(scheme).into_iter().map(close).collect()
}
