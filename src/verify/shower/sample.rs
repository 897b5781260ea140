//! Born events of the paper's process, each with a resonance history. The rare histories are made common, and
//! weights undo that.

use rand::Rng;

use crate::error::{Error, Result};
use crate::event::Event;
use crate::kinematics::{FourVector, Leg};
use crate::matching::choice::{normalise, selects};
use crate::matching::history::BornHistory;
use crate::matching::{Region, Scheme};
use crate::numeric::random::{Stream, stream};
use crate::numeric::{LANES, Lanes};
use crate::sampling::{Collision, WarmUp};
use crate::terms::{BornTerm, Recorder, born_amplitude, born_sampler};
use crate::verify::process::TestProcess;

const WARM_UP: WarmUp = WarmUp { rounds: 5, points: 4096 };
/// The weighted points that events are picked from. The tests hold for each Born event, so repeats do no harm.
const POOL: usize = 8192 * LANES;
/// The share of the events that each of [`BornHistory::ALL`] gets.
const SHARES: [f64; 4] = [0.4, 0.2, 0.2, 0.2];
const PURPOSE: &str = "Born events for Pythia";

pub(super) struct BornEvent<'a> {
    pub(super) momenta: &'a [FourVector<f64>],
    collision: &'a Collision,
    /// The place in [`BornHistory::ALL`].
    pub(super) history: usize,
    /// The probability that each history had of being chosen.
    pub(super) chances: [f64; 4],
    /// Of the momenta, and of the momenta together with the history.
    pub(super) weight: f64,
    pub(super) weight_with_history: f64,
}

type Point = (Vec<FourVector<f64>>, Collision);

pub(super) struct BornPool {
    /// In each of `ShowerModel::ALL`.
    pub(super) tests: [TestProcess; 2],
    /// Each with the summed probability up to and with it.
    pool: Vec<(Point, f64)>,
    /// How much more common each history is made.
    boosts: [f64; 4],
}

/// The weights of the histories, each times its boost.
fn boosted(scheme: &Scheme, momenta: &[FourVector<f64>], boosts: [f64; 4]) -> [f64; 4] {
    let weights = scheme.history_weights(momenta);
    std::array::from_fn(|history| weights[history] * boosts[history])
}

impl BornPool {
    pub(super) fn new(tests: [TestProcess; 2], seed: u64) -> Result<Self> {
        let TestProcess { card, scheme, setup } = &tests[0];
        let (process, mut amplitude, mut sampler) = (&card.process, born_amplitude(card), born_sampler(card));
        if !sampler.adapt(&BornTerm::leading_order(&card.inclusive()), WARM_UP, seed, PURPOSE, |_| ()) {
            return Err(Error::SetUp("the Born vanishes".into()));
        }
        let mut points: Vec<_> = sampler.collisions(stream(seed, "pool of Born events", 0)).take(POOL).collect();
        let mut lanes = vec![FourVector::<Lanes>::ZERO; process.outgoing().len()];
        for eight in points.chunks_mut(LANES) {
            for (lane, ((momenta, _), _)) in eight.iter().enumerate() {
                lanes.iter_mut().zip(momenta).for_each(|(lanes, &p)| lanes.set_lane(lane, p));
            }
            eight.iter_mut().zip(amplitude.square(&lanes).0).for_each(|((_, weight), born)| *weight *= born);
        }
        points.retain(|((momenta, _), weight)| weight.is_normal() && setup.passes_technical_cut(momenta));

        let mut totals = [0.0; 4];
        for ((momenta, _), weight) in &points {
            totals.iter_mut().zip(scheme.history_weights(momenta)).for_each(|(total, share)| *total += weight * share);
        }
        let (sum, mut probability) = (totals.iter().sum::<f64>(), 0.0);
        let boosts = std::array::from_fn(|history| SHARES[history] * sum / totals[history]);
        for ((momenta, _), weight) in &mut points {
            probability += *weight / sum * boosted(scheme, momenta, boosts).iter().sum::<f64>();
            *weight = probability;
        }
        Ok(Self { tests, pool: points, boosts })
    }

    pub(super) fn draw(&self, rng: &mut Stream) -> BornEvent<'_> {
        let [x, for_history]: [f64; 2] = rng.random();
        let ((momenta, collision), _) =
            &self.pool[self.pool.partition_point(|point| point.1 < x).min(self.pool.len() - 1)];
        let mut chances = boosted(&self.tests[0].scheme, momenta, self.boosts);
        let weight = 1.0 / chances.iter().sum::<f64>();
        normalise(&mut chances);
        let history = (0..4).find(|&history| selects(&chances, history, for_history)).unwrap_or_default();
        BornEvent { momenta, collision, history, chances, weight, weight_with_history: 1.0 / self.boosts[history] }
    }

    /// The PDG code of each outgoing particle.
    pub(super) fn codes(&self) -> impl Iterator<Item = i32> {
        self.tests[0].card.process.outgoing().iter().map(|fermion| fermion.pdg())
    }

    /// Each region of the scheme, with the PDG codes of its radiator and recoiler.
    pub(super) fn ends(&self) -> impl Iterator<Item = (&Region, [i32; 2])> {
        let outgoing = self.tests[0].card.process.outgoing();
        let code = |leg: &Leg| match leg {
            Leg::Parton(index) => outgoing[*index].pdg(),
            Leg::Resonance(daughters) => {
                let charge: i32 = daughters.iter().map(|&index| outgoing[index].charge_in_thirds()).sum();
                charge.signum() * if daughters.len() == 2 { 24 } else { 6 }
            }
        };
        let regions = self.tests[0].scheme.regions().iter();
        regions.map(move |region| (region, [&region.legs.radiator, &region.legs.recoiler].map(code)))
    }

    /// The generator's records of these events.
    pub(super) fn records(&self, events: &[BornEvent], rng: &mut Stream) -> Vec<Event> {
        let TestProcess { card, scheme, .. } = &self.tests[0];
        let mut recorder = Recorder::new(card, scheme).with_first_flavours();
        let record = |event: &BornEvent| {
            let particles = recorder.with_history(event.momenta, BornHistory::ALL[event.history], event.collision, rng);
            Event { scale: card.starting_scale(), particles, ..Event::default() }
        };
        events.iter().map(record).collect()
    }
}
