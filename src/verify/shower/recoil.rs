//! The momenta that Pythia gives all particles, event by event: after one emission, and after the whole shower.

use super::GROUP;
use super::sample::BornPool;
use crate::card::Card;
use crate::error::Result;
use crate::event::Event;
use crate::event::hepmc::{Entry, final_state};
use crate::event::lhe::{self, Order};
use crate::generate::{Prepared, Request};
use crate::kinematics::FourVector;
use crate::matching::Region;
use crate::numeric::random::stream;
use crate::sampling::Maximum;
use crate::shower::{Batch, Pythia, Python, Settings, run_jobs};
use crate::verify::check::Check;

/// For each end. One in five has an emission from a top.
const EVENTS: usize = 200;
/// In GeV. Rounding gives up to 1e-8; another choice of the boost, or a lost virtuality, gives more than 0.01.
const TOLERANCE: f64 = 1e-6;
const GLUON: i32 = 21;
const TOP: i32 = 6;

fn check(name: String, deviations: &[f64], what: &str) -> Check {
    let detail =
        format!("{} {what} within {:.0e} GeV", deviations.len(), deviations.iter().copied().fold(0.0, f64::max));
    Check::new(GROUP, name, !deviations.is_empty() && deviations.iter().all(|&off| off < TOLERANCE), detail)
}

/// Undoes what Pythia does to give a lepton its mass: the pair keeps its sum, and its axis in its rest frame.
fn massless([first, second]: [FourVector<f64>; 2]) -> [FourVector<f64>; 2] {
    let (sum, is_first_lighter) = (first + second, first.mass2() < second.mass2());
    let lighter = if is_first_lighter { first } else { second };
    let lighter = lighter * (sum.mass2() / (2.0 * sum.dot(lighter)));
    if is_first_lighter { [lighter, sum - lighter] } else { [sum - lighter, lighter] }
}

/// For each end, Pythia keeps one emission, and the counterterm's map must lead from its final state to the Born event.
pub(super) fn single_emissions(
    sample: &BornPool,
    python: &Python,
    settings: &Settings,
    seed: u64,
) -> Result<Vec<Check>> {
    let work = |pythia: &mut Pythia, (region, codes): (&Region, [i32; 2])| {
        let mut rng = stream(seed, &format!("recoil {}", region.name), 0);
        let events = std::iter::repeat_with(|| sample.draw(&mut rng)).filter(|event| region.histories[event.history]);
        let born: Vec<_> = events.take(EVENTS).collect();
        let events = sample.records(&born, &mut rng);
        let showered = pythia.shower(&Batch { events: &events, before: 0, seed, keep: Some(codes) })?;
        let records: Vec<_> = showered.records().collect();
        let deviation = |index: usize| {
            let find = |code| Some(final_state(records[index]?).find(|&(pdg, _)| pdg == code)?.1);
            let mut real: Vec<_> = sample.codes().chain([GLUON]).map(find).collect::<Option<_>>()?;
            for w in sample.tests[0].card.process.w_pairs() {
                [real[w.fermion], real[w.antifermion]] = massless([real[w.fermion], real[w.antifermion]]);
            }
            let mut projected = real[1..].to_vec();
            region.legs.project(&real, &mut projected);
            Some(
                projected.iter().zip(born[index].momenta).flat_map(|(&p, &q)| (p - q).components()).map(f64::abs).sum(),
            )
        };
        let deviations: Vec<_> =
            showered.emissions.iter().map(|emission| deviation(emission.event).unwrap_or(f64::INFINITY)).collect();
        Ok(check(format!("recoil, {}", region.name), &deviations, "events with one gluon map back to their Born"))
    };
    let mut checks = Vec::new();
    run_jobs(python, settings, sample.ends().map(Ok), work, |check| {
        checks.push(check);
        Ok(())
    })?;
    Ok(checks)
}

/// The mass of all final particles that come from the decay of the particle with this code.
fn showered_mass(record: &[Entry], pdg: i32) -> Option<f64> {
    let last_copy = record.iter().rposition(|entry| entry.pdg == pdg)?;
    let mut descends = vec![false; record.len()];
    let mut sum = FourVector::ZERO;
    for (line, entry) in record.iter().enumerate() {
        descends[line] = line == last_copy || descends.get(entry.mothers[0]) == Some(&true);
        if descends[line] && entry.status > 0 {
            sum = sum + entry.momentum;
        }
    }
    Some(sum.mass2().sqrt())
}

/// How far the whole shower moves the mass of each listed top. A lost event counts as infinitely far.
fn mass_shifts(events: &[Event], python: &Python, settings: &Settings, seed: u64) -> Result<Vec<f64>> {
    let showered = Pythia::start(python, settings)?.shower(&Batch { events, before: 0, seed, keep: None })?;
    let mut deviations = Vec::new();
    for (event, record) in events.iter().zip(showered.records()) {
        for top in event.particles.iter().filter(|particle| particle.pdg.abs() == TOP) {
            let mass = record.and_then(|record| showered_mass(record, top.pdg));
            deviations.push(mass.map_or(f64::INFINITY, |mass| (mass - top.mass).abs()));
        }
    }
    Ok(deviations)
}

/// For Born events of every history.
pub(super) fn virtualities(sample: &BornPool, python: &Python, settings: &Settings, seed: u64) -> Result<Check> {
    let mut rng = stream(seed, "virtualities", 0);
    let born: Vec<_> = (0..5 * EVENTS).map(|_| sample.draw(&mut rng)).collect();
    let shifts = mass_shifts(&sample.records(&born, &mut rng), python, settings, seed)?;
    Ok(check("the showered top keeps its virtuality".into(), &shifts, "tops keep their mass"))
}

/// The same for the generator's H events that have a gluon, which may belong to a top.
pub(super) fn hard_events(card: &Card, python: &Python, settings: &Settings, seed: u64) -> Result<Check> {
    let (order, sample, events) = (Order::Nlo, lhe::Sample::Hard, 15 * EVENTS as u64);
    let request = Request { order, sample, events, seed, maximum: Maximum::Share, precision: Some(0.1) };
    let mut events: Vec<_> = Prepared::new(card, request, &mut |_| ())?.events().collect::<Result<_>>()?;
    events.retain(|event| event.particles.iter().any(|particle| particle.pdg == GLUON));
    let shifts = mass_shifts(&events, python, settings, seed)?;
    Ok(check("the showered top of an H event keeps its virtuality".into(), &shifts, "tops keep their mass"))
}
