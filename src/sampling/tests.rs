//! The sampler and the integrator against phase-space integrals that are known in closed form.

use super::cells::Cells;
use super::sampler::Drawer;
use super::{Estimate, Guarded, Integral, Maximum, Part, Plain, Sampler, Spectrum, WarmUp, refine};
use crate::kinematics::{EventDipole, FourVector, Leg};
use crate::model::{Parameters, Process, Resonance};
use crate::numeric::random::stream;
use crate::numeric::{Lanes, Real};

const PAPER: &str = "e+ e- > mu+ vm d u~ b b~";
const SHORT: WarmUp = WarmUp { rounds: 4, points: 2048 };

type Event<'a> = &'a [FourVector<Lanes>];

fn sampler(process: &str, parameters: &Parameters, sqrt_s: f64, min_mass: f64) -> Sampler {
    Sampler::born(&process.parse::<Process>().unwrap(), parameters, sqrt_s, min_mass)
}

/// With peaks so wide that any one channel can measure the volume.
fn blunt(process: &str) -> Sampler {
    let wide = |mass| Resonance { mass, width: 2.0 * mass };
    let (w_on_shell, z_on_shell, top, higgs) = (wide(90.0), wide(100.0), wide(173.0), wide(125.0));
    sampler(process, &Parameters { w_on_shell, z_on_shell, top, higgs, ..Parameters::default() }, 365.0, 250.0)
}

fn dipoles() -> [EventDipole; 5] {
    let (top, antitop) = (Leg::Resonance(vec![0, 1, 4]), Leg::Resonance(vec![2, 3, 5]));
    [
        (Leg::Parton(4), Leg::Parton(5)),
        (Leg::Parton(4), Leg::Resonance(vec![0, 1])),
        (Leg::Parton(4), antitop.clone()),
        (top.clone(), Leg::Parton(5)),
        (top, antitop),
    ]
    .map(|(radiator, recoiler)| EventDipole { radiator, recoiler })
}

fn integrate(sampler: &Sampler, function: fn(Event) -> Lanes, seed: u64, batches: u64) -> Estimate {
    let mut integral = Integral::new(sampler, Plain(function), seed, "test").with_batch_and_cost(1000, 1.0);
    integral.extend(batches);
    integral.estimate()
}

#[track_caller]
fn assert_agrees(estimate: Estimate, exact: f64, largest_error: f64) {
    assert_eq!(estimate.not_finite, 0);
    assert!(estimate.error < largest_error * exact, "{estimate:?} is too coarse a test of {exact}");
    assert!((estimate.value - exact).abs() < 4.0 * estimate.error + 1e-12 * exact, "{estimate:?} is not {exact}");
}

/// Favours a direction and a large energy, so that the grids become uneven.
fn lopsided(event: Event) -> Lanes {
    (event[0].e + event[0].z).square() * event[1].e
}

#[test]
fn each_channel_finds_its_events_in_the_cells_that_it_drew_them_from() {
    let mut sampler = sampler(PAPER, &Parameters::default(), 365.0, 1.0);
    sampler.choice = Cells::flat(sampler.channels());
    let (mut drawer, mut rng) = (Drawer::new(&sampler), stream(1, "cells", 0));
    for _ in 0..1500 {
        drawer.draw(&mut rng);
        drawer.keep_in(0);
        drawer.weigh();
        let steps = &sampler.routes[0].channels[drawer.trace.channel].steps;
        let found: Vec<_> = steps.iter().map(|(i, _)| usize::from(drawer.workspace.locations[*i].0[0])).collect();
        assert_eq!(found, drawer.trace.cells);
    }
}

#[test]
fn single_channels_give_the_volume() {
    let all = blunt(PAPER);
    let mut pulls = Vec::new();
    for channel in (0..all.channels()).step_by(7) {
        let mut one = all.clone();
        let mut index = 0..;
        one.routes = vec![all.routes[0].filtered(|| index.next() == Some(channel))];
        one.choice = Cells::flat(1);
        one.adapt(&Plain(|_: Event| Lanes::ONE), WarmUp { points: 1024, ..SHORT }, 1, "test", |_| ());
        let estimate = integrate(&one, |_| Lanes::ONE, channel as u64, 3);
        assert_agrees(estimate, one.volume(), 0.05);
        pulls.push((estimate.value - one.volume()) / estimate.error);
    }
    assert!(pulls.iter().sum::<f64>().abs() < 4.0 * (pulls.len() as f64).sqrt());
}

#[test]
fn adapted_samplers_give_the_born_volume() {
    for process in ["e+ e- > d d~", "e+ e- > mu+ vm d u~", "e+ e- > vm vm~ b b~", PAPER] {
        let mut sampler = blunt(process);
        assert!(sampler.adapt(&Plain(|e: Event| lopsided(e) + 1e5), SHORT, 1, "test", |_| ()));
        assert_agrees(integrate(&sampler, |_| Lanes::ONE, 1, 100), sampler.volume(), 0.01);
    }
}

#[test]
fn each_dipole_alone_and_all_together_give_the_real_volume() {
    let mut born = blunt(PAPER);
    born.adapt(&Plain(|_: Event| Lanes::ONE), SHORT, 1, "test", |_| ());
    for dipoles in dipoles().chunks(1).chain([&dipoles()[..]]) {
        let mut real = born.with_gluon(dipoles.iter().cloned(), 0.5);
        real.adapt(&Plain(|_: Event| Lanes::ONE), WarmUp { points: 4096, ..SHORT }, 1, "test", |_| ());
        assert_agrees(integrate(&real, |_| Lanes::ONE, 1, 40), real.volume(), 0.02);
    }
}

#[test]
fn events_are_massless_and_add_up_to_the_beams() {
    for sqrt_s in [250.0, 3000.0] {
        let born = sampler(PAPER, &Parameters::default(), sqrt_s, 1.0);
        for sampler in [born.with_gluon(dipoles(), 0.5), born] {
            for (event, weight) in sampler.points(stream(1, "events", 0)).take(500) {
                let excess = event.iter().fold(FourVector::new(-sqrt_s, 0.0, 0.0, 0.0), |sum, &p| sum + p);
                assert!(excess.components().iter().all(|x| x.abs() < 1e-9 * sqrt_s));
                assert!(event.iter().all(|p| p.e > 0.0 && p.mass2().abs() < 1e-12 * sqrt_s * sqrt_s));
                assert!(weight > 0.0 && weight.is_finite());
            }
        }
    }
}

#[test]
fn a_sum_is_refined_to_its_precision_with_the_same_bits_on_any_number_of_threads() {
    let run = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut sampler = blunt("e+ e- > mu+ vm d u~");
            sampler.adapt(&Plain(lopsided), SHORT, 1, "test", |_| ());
            let part = |index: usize, purpose| {
                Integral::new(&sampler, Plain(move |e: Event| e[index].e), 1, purpose).with_batch_and_cost(256, 1.0)
            };
            (refine(&mut [&mut part(0, "a"), &mut part(1, "b")], 0.01, |_, _| ()), sampler.volume())
        })
    };
    let (estimate, volume) = run(1);
    assert_eq!(estimate, run(3).0);
    assert_agrees(estimate, volume * 365.0 / 2.0, 0.02);
    assert!(estimate.error <= 0.01 * estimate.value);
}

#[test]
fn errors_are_true() {
    let sampler = blunt("e+ e- > d d~");
    let exact = sampler.volume() * Real::pow(365.0 / 2.0, 3) * 4.0 / 3.0;
    let pull = |seed| {
        let estimate = integrate(&sampler, lopsided, seed, 1);
        (estimate.value - exact) / estimate.error
    };
    let mean_square = (0..200).map(|seed| pull(seed).square()).sum::<f64>() / 200.0;
    assert!((0.7..1.3).contains(&mean_square), "{mean_square}");
}

#[test]
fn weights_that_are_not_finite_are_counted_and_left_out() {
    let sampler = blunt("e+ e- > d d~");
    let estimate = integrate(&sampler, |e| e[0].z.sqrt() * 0.0 + 1.0, 1, 10);
    assert!((4800..5200).contains(&estimate.not_finite));
    assert_agrees(Estimate { not_finite: 0, ..estimate }, sampler.volume() / 2.0, 0.02);
}

#[test]
fn a_warm_up_tells_when_it_finds_nothing() {
    assert!(!blunt("e+ e- > d d~").adapt(&Plain(|_: Event| Lanes::ZERO), SHORT, 1, "test", |_| ()));
}

/// A sampler that has never seen the photon's pole drops its channel, and is then asked for an integrand that has it.
#[test]
fn the_reserve_keeps_the_mean_and_bounds_the_weights_where_the_warm_up_saw_nothing() {
    const POINTS: u64 = 400_000;
    let (process, parameters): (Process, _) = ("e+ e- > vm vm~ b b~".parse().unwrap(), Parameters::default());
    let above = |least: f64| {
        let mut born = crate::amplitude::Born::new(&process, &parameters, 365.0);
        Plain(move |event: Event| {
            born.square(event).only_if(Lanes::from_f64(least * least).less_than((event[2] + event[3]).mass2()))
        })
    };
    let complete = || Sampler::born(&process, &parameters, 365.0, 1.0);
    let [blind, sighted] = [80.0, 1.0].map(|least| {
        let mut sampler = complete();
        sampler.adapt(&above(least), WarmUp { rounds: 6, points: 4096 }, 1, "test", |_| ());
        sampler
    });
    let exact = refine(&mut [&mut Integral::new(&sighted, above(1.0), 1, "test")], 2e-3, |_, _| ());

    let (mut largest_alone, mut weights) = (0.0_f64, Vec::new());
    blind
        .scan(&above(1.0), stream(1, "alone", 0), POINTS, &mut |trial| largest_alone = largest_alone.max(trial.weight));
    let guarded = Guarded::new(blind, complete(), &above(1.0), 200_000, 1, "test");
    let reserve = guarded.reserve(complete());
    guarded.scan(&reserve, &above(1.0), stream(1, "guarded", 0), POINTS, &mut |trial| weights.push(trial.weight));
    let mut spectrum = Spectrum::new(Maximum::Share);
    spectrum.add(&weights, POINTS);
    let Estimate { value, error, .. } = spectrum.integral();
    assert!(error < 0.01 * value && (value - exact.value).abs() < 4.0 * error.hypot(exact.error), "{value} {exact:?}");
    let largest = weights.into_iter().fold(0.0, f64::max);
    assert!(largest < largest_alone / 5.0, "{} and {} mean weights", largest / value, largest_alone / value);
}
