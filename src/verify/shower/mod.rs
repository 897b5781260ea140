//! The counterterms against the running Pythia, on Born events of the paper's process, for every dipole end.
//!
//! With a fixed coupling each emission is recorded and vetoed, so that all follow the O(alpha_s) density with no Sudakov
//! factor. `density` compares that density, `remainder` its effect on observables, and `recoil` the momenta.

pub(crate) mod density;
mod recoil;
pub(crate) mod remainder;
mod sample;

use rand::Rng;
use serde::Serialize;

use super::check::Check;
use super::process::TestProcess;
use crate::card::{Card, MatchingScheme};
use crate::error::{Error, Result};
use crate::kinematics::{CsPoint, Dipole, ShowerModel};
use crate::numeric::Real;
use crate::numeric::random::{Stream, stream};
use crate::shower::{Batch, Emission, Extra, Level, Pythia, Python, Settings, run_jobs};
use density::{Density, Spectrum};
use remainder::{Remainder, Shifts};
use sample::{BornEvent, BornPool};

const GROUP: &str = "shower";
/// The Born events that the main job has time for, and the fewest that give every end a few dozen emissions.
pub(crate) const EVENTS: usize = 12_000;
pub(crate) const FEWEST_EVENTS: u64 = 1000;
/// The fixed coupling. The density is proportional to it, and a large one gives more emissions for each event.
const ALPHA_S: f64 = 1.0;
const BATCH: usize = 100;

/// What is found for one radiator with one recoiler.
#[derive(Serialize)]
pub(crate) struct End {
    pub(crate) name: String,
    pub(crate) density: Density,
    pub(crate) remainder: Remainder,
}

#[derive(Serialize)]
pub(crate) struct Study {
    pub(crate) events: usize,
    pub(crate) ends: Vec<End>,
    /// Of the momenta and of Pythia's bookkeeping.
    #[serde(skip)]
    exact: Vec<Check>,
}

/// Or why it was not run.
pub(crate) type StudyOrReason = Result<Study, String>;

/// The sums of some events, for each end.
#[derive(Clone)]
struct Sums {
    ends: Vec<(Spectrum, Shifts)>,
    /// Emissions from an end that the event's history does not have in our scheme.
    strays: u64,
    lost: usize,
}

impl Sums {
    fn new(ends: usize) -> Self {
        Self { ends: vec![Default::default(); ends], strays: 0, lost: 0 }
    }

    fn add_event(&mut self, sample: &BornPool, event: &BornEvent, emissions: &[Emission], rng: &mut Stream) {
        let mut probe = remainder::Probe::new(sample, event);
        self.strays += emissions.len() as u64;
        for ((region, codes), (spectrum, shifts)) in sample.ends().zip(&mut self.ends) {
            let is_present = region.histories[event.history];
            let own: Vec<_> = emissions.iter().filter(|emission| is_present && emission.end == codes).collect();
            self.strays -= own.len() as u64;
            if is_present {
                spectrum.add_event(sample, region, event, &own, rng);
            }
            shifts.add_event(&mut probe, region, &own, rng);
        }
    }

    fn merge(&mut self, other: &Self) {
        for ((spectrum, shifts), other) in self.ends.iter_mut().zip(&other.ends) {
            spectrum.merge(&other.0);
            shifts.merge(&other.1);
        }
        self.strays += other.strays;
        self.lost += other.lost;
    }
}

impl Study {
    /// With the parameters and the shower of a card. Both shower models are compared, whichever it has.
    pub(crate) fn run(python: &Python, card: &Card, extras: Vec<Extra>, events: usize, seed: u64) -> Result<Self> {
        let paper = Card::default().process;
        if card.process != paper {
            return Err(Error::SetUp(format!(
                "emissions are tested on `{paper}`, which has every kind of dipole end, and not on `{}`; set `process` to that",
                card.process
            )));
        }
        // The positive scheme draws from the same densities, but leaves Pythia no first emission to record.
        let card = &card.with_scheme(MatchingScheme::McAtNlo);
        card.check_showerable()?;
        let plain = &card.shower(Level::Partons, extras);
        let sample = BornPool::new(ShowerModel::ALL.map(|model| TestProcess::of(card, model)), seed)?;
        let test = &sample.tests[0];
        let recording = Settings { record_with_alpha_s: Some(ALPHA_S), ..plain.clone() };

        let blank = Sums::new(sample.ends().count());
        let work = |pythia: &mut Pythia, before: usize| {
            let mut rng = stream(seed, "first emissions", before as u64);
            let born: Vec<_> = (before..events.min(before + BATCH)).map(|_| sample.draw(&mut rng)).collect();
            let records = sample.records(&born, &mut rng);
            let showered = pythia.shower(&Batch { events: &records, before: before as u64, seed, keep: None })?;
            let mut sums = Sums { lost: showered.records().filter(Option::is_none).count(), ..blank.clone() };
            let mut left = showered.emissions.as_slice();
            for (index, event) in born.iter().enumerate() {
                let own;
                (own, left) = left.split_at(left.partition_point(|emission| emission.event <= index));
                sums.add_event(&sample, event, own, &mut rng);
            }
            Ok::<_, Error>(sums)
        };
        let mut sums = blank.clone();
        run_jobs(python, &recording, (0..events).step_by(BATCH).map(Ok), work, |batch| {
            sums.merge(&batch);
            Ok(())
        })?;

        let Sums { ends, strays, lost } = sums;
        let detail = format!("{strays} emissions from other ends; {lost} of {events} events lost");
        let mut exact =
            vec![Check::new(GROUP, "Pythia has no dipole end that we lack", strays == 0 && lost == 0, detail)];
        exact.extend(recoil::single_emissions(&sample, python, &recording, seed)?);
        exact.push(recoil::virtualities(&sample, python, plain, seed)?);
        exact.push(recoil::hard_events(card, python, plain, seed)?);
        let ends = sample.ends().zip(ends).map(|((region, _), (spectrum, shifts))| End {
            name: region.name.clone(),
            density: spectrum.result(),
            remainder: shifts.result(test.alpha_s()),
        });
        Ok(Self { events, ends: ends.collect(), exact })
    }

    /// Those of the default model. What the paper's model gives is in their details, and is no failure of ours.
    pub(crate) fn checks(&self) -> Vec<Check> {
        let densities = self.ends.iter().map(|end| end.density.check(&end.name));
        let remainders = self.ends.iter().map(|end| end.remainder.check(&end.name));
        densities.chain(remainders).chain(self.exact.iter().cloned()).collect()
    }
}

pub(crate) fn checks(outcome: &StudyOrReason) -> Vec<Check> {
    match outcome {
        Ok(study) => study.checks(),
        Err(reason) => [density::NAME, remainder::NAME].map(|name| Check::not_run(GROUP, name, reason)).into(),
    }
}

/// A point of a dipole's radiation, and the real phase space per Born phase space that it stands for.
///
/// It is flat in the logarithms of y and of the gluon's energy. Since z (1 - z) < 1/4, no emission passes the cut-off
/// unless Q^2 > 4 t0 and Q^6 > 4 t0 m^4.
fn draw_radiation(dipole: &Dipole<f64>, t0: f64, rng: &mut Stream) -> Option<(CsPoint<f64>, f64)> {
    let least_q2 = f64::max(4.0 * t0, (4.0 * t0 * dipole.m_rad.powi(4)).cbrt());
    let mut logarithmic = |from: f64, to: f64| {
        let width = (to / from).ln();
        let value = from * (width * rng.random::<f64>()).exp();
        (width > 0.0).then_some((value, value * width))
    };
    let (y, dy) = logarithmic(least_q2 / dipole.scale, dipole.y_max())?;
    let range = dipole.zbar_range(y);
    let [from, to] = [range.min, range.max].map(|zbar| CsPoint { y, zbar }.gluon_energy());
    let (energy, d_energy) = logarithmic(from, to)?;
    let point = CsPoint { y, zbar: (energy - y) / (1.0 - y) };
    Some((point, dy * d_energy / (1.0 - y) * dipole.j_cs(y) * f64::PI * 2.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinematics::Shower;
    use crate::matching::emission_integral;
    use crate::verify::check::Status;
    use crate::verify::ends::{CUTOFF, ENDS};

    #[test]
    fn the_drawn_radiation_covers_all_that_the_shower_can_emit() {
        const POINTS: u32 = 100_000;
        let (shower, mut rng) = (Shower::unrestricted(ShowerModel::Pythia, CUTOFF), stream(1, "radiation", 0));
        let counterterms = crate::matching::Settings::new(shower).counterterms::<f64>();
        for end in ENDS.map(|end| end.end()) {
            let points = (0..POINTS).filter_map(|_| draw_radiation(&end.dipole, shower.t0, &mut rng));
            let sum: f64 = points.map(|(point, volume)| volume * counterterms.bare(&end, point)).sum();
            let ratio = sum / f64::from(POINTS) / emission_integral(&shower, &end);
            assert!((ratio - 1.0).abs() < 0.02, "{end:?}: {ratio}");
        }
    }

    #[test]
    fn without_pythia_the_tests_are_shown_as_not_run() {
        let checks = checks(&Err("no Pythia".into()));
        assert_eq!(checks.len(), 2);
        assert!(checks.iter().all(|check| check.status == Status::NotRun && check.detail == "no Pythia"));
    }
}
