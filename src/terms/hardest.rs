//! The positive scheme at one Born event: the integral over its share of the real matrix element, and its hardest emission.
//!
//! This is POWHEG (Nason, hep-ph/0409146; Jezo and Nason, arXiv:1509.09071) in Pythia's variables. `docs/positive.md` has
//! the formulas.

use rand::Rng;

use super::partition::{Partition, Radiated, Ratio};
use crate::card::Card;
use crate::kinematics::{Azimuth, CsPoint, FourVector, Leg, ShowerEnd};
use crate::matching::choice::choose;
use crate::matching::trial::{Evolution, Trials};
use crate::matching::{Scheme, ShowerCoupling};
use crate::numeric::LANES;
use crate::numeric::random::Stream;
use crate::sampling::{Folding, Gluon};

/// The most of the ratio R/sum(C) that is exponentiated. Emissions cost time in proportion; what is above is a remnant.
pub(super) const CAP: f64 = 2.0;

/// A Born event with its history and, unless it has none above the cut-off, its hardest emission.
#[derive(Clone, Debug)]
pub(crate) struct Emitted {
    /// With the gluon last.
    pub(crate) momenta: Vec<FourVector<f64>>,
    /// The place in `BornHistory::ALL`.
    pub(crate) history: usize,
    /// The region that has emitted.
    pub(crate) end: Option<usize>,
    /// The pT from which the shower goes on.
    pub(crate) scale: f64,
}

/// An estimate without bias of all real radiation off a Born event less the CS dipoles, per Born and alpha_s.
pub(crate) struct Fold {
    pub(crate) core: f64,
    /// The part above the cap, which has its own term.
    pub(crate) remnants: f64,
    /// Each gluon's term, to adapt the folding to.
    pub(crate) terms: Vec<(Gluon, f64)>,
}

#[derive(Clone)]
pub(crate) struct Hardest<'a> {
    partition: Partition<'a>,
    trials: Trials,
    /// For each region, the squared mass that its radiator is to get.
    masses2: Vec<f64>,
}

/// Its pT^2 and its place.
type Trial = (f64, CsPoint<f64>);

/// An event whose hardest emission is being looked for.
struct Search {
    /// Each end of its history, with its next trial.
    ends: Vec<(usize, Evolution, Option<Trial>)>,
    real: Vec<FourVector<f64>>,
}

impl<'a> Hardest<'a> {
    pub(crate) fn new(card: &Card, scheme: &'a Scheme) -> Self {
        let coupling = ShowerCoupling::new(card.shower_preset.alpha_s_mz(card.parameters.alpha_s_mz));
        let is_bottom = |leg: &Leg| {
            card.process.bottom_line().is_some_and(|line| [line.quark, line.antiquark].map(Leg::Parton).contains(leg))
        };
        let mass = |leg| card.bottom_mass().filter(|_| is_bottom(leg)).unwrap_or(0.0);
        Self {
            partition: Partition::new(card, scheme),
            trials: Trials { counterterms: scheme.settings.counterterms(), coupling, factor: CAP },
            masses2: scheme.regions().iter().map(|region| mass(&region.legs.radiator).powi(2)).collect(),
        }
    }

    /// From `count` gluons of one history, which is drawn.
    pub(crate) fn fold(&mut self, folding: &Folding, count: usize, born: &[FourVector<f64>], rng: &mut Stream) -> Fold {
        crate::watch::checkpoint();
        let (scheme, counterterms) = (self.partition.scheme, self.trials.counterterms);
        let (regions, history) = (scheme.regions(), choose(&mut scheme.history_weights(born), rng));
        let present = (0..regions.len()).filter(|&end| regions[end].histories[history]);
        let dipoles: Vec<_> = present.map(|end| (end, regions[end].legs.measure(born).1)).collect();
        let mut fold = Fold { core: scheme.radiation_of_history(history, born), remnants: 0.0, terms: Vec::new() };
        let mut reals = vec![FourVector::ZERO; LANES * (born.len() + 1)];
        let square = self.partition.squares(&[born])[0];
        let shower_end = |gluon: &Gluon| {
            let dipole = dipoles.iter().find(|(end, _)| *end == gluon.end).expect("gluons are from these ends").1;
            ShowerEnd { dipole, origin: regions[gluon.end].origin }
        };
        for eight in folding.gluons(&dipoles, count, rng).chunks(LANES) {
            for (gluon, real) in eight.iter().zip(reals.chunks_mut(born.len() + 1)) {
                regions[gluon.end].legs.radiate(born, gluon.point, gluon.azimuth, real);
            }
            let points: Vec<_> = reals
                .chunks(born.len() + 1)
                .zip(eight)
                .map(|(event, gluon)| Radiated { event, end: gluon.end, born: square })
                .collect();
            for (gluon, Ratio { value, is_resolved }) in eight.iter().zip(self.partition.ratios(&points)) {
                let end = shower_end(gluon);
                // The integral of the bare counterterm is known, so only the difference is sampled.
                let (claim, bare) = (counterterms.claim(&end, gluon.point), counterterms.bare(&end, gluon.point));
                let term = gluon.volume * (claim * value - bare);
                let excess = if is_resolved && value > CAP { gluon.volume * claim * (value - CAP) } else { 0.0 };
                fold.remnants += excess;
                fold.core += term - excess;
                fold.terms.push((*gluon, term - excess));
            }
        }
        fold
    }

    /// Gives each Born event a history and its hardest emission. The events take turns, so that their trials fill the lanes.
    pub(crate) fn emit(&mut self, borns: &[Vec<FourVector<f64>>], rng: &mut Stream) -> Vec<Emitted> {
        let (scheme, trials) = (self.partition.scheme, self.trials);
        let (regions, scale) = (scheme.regions(), scheme.settings.shower.t0.sqrt());
        let (mut events, mut searches) = (Vec::new(), Vec::new());
        for born in borns {
            let history = choose(&mut scheme.history_weights(born), rng);
            let start = |end: usize| {
                let shower_end = ShowerEnd { dipole: regions[end].legs.measure(born).1, origin: regions[end].origin };
                let mut evolution = Evolution::new(shower_end, self.masses2[end]);
                let first = trials.next(&mut evolution, rng);
                (end, evolution, first)
            };
            let ends = (0..regions.len()).filter(|&end| regions[end].histories[history]).map(start).collect();
            searches.push(Search { ends, real: vec![FourVector::ZERO; born.len() + 1] });
            events.push(Emitted { momenta: born.clone(), history, end: None, scale });
        }
        let squares = self.partition.squares(borns);
        let mut waiting: std::collections::VecDeque<_> = (0..borns.len()).collect();
        while !waiting.is_empty() {
            let mut eight = Vec::new();
            while let Some(index) = (eight.len() < LANES).then(|| waiting.pop_front()).flatten() {
                let Search { ends, real } = &mut searches[index];
                let trial = |place: usize| ends[place].2.map(|(pt2, point)| (place, pt2, point));
                if let Some((place, pt2, point)) = (0..ends.len()).filter_map(trial).max_by(|a, b| a.1.total_cmp(&b.1))
                {
                    regions[ends[place].0].legs.radiate(&borns[index], point, Azimuth::from_turns(rng.random()), real);
                    eight.push((index, place, pt2));
                }
            }
            let points: Vec<_> = eight
                .iter()
                .map(|&(index, place, _)| Radiated {
                    event: &searches[index].real,
                    end: searches[index].ends[place].0,
                    born: squares[index],
                })
                .collect();
            let ratios = if points.is_empty() { break } else { self.partition.ratios(&points) };
            for ((index, place, pt2), Ratio { value, is_resolved }) in eight.into_iter().zip(ratios) {
                let Search { ends, real } = &mut searches[index];
                if is_resolved && rng.random::<f64>() * CAP < value {
                    let (momenta, end) = (std::mem::take(real), Some(ends[place].0));
                    events[index] = Emitted { momenta, end, scale: pt2.sqrt(), history: events[index].history };
                } else {
                    ends[place].2 = trials.next(&mut ends[place].1, rng);
                    waiting.push_back(index);
                }
            }
        }
        events
    }
}
