//! Events against exact results, against weighted points, and against the weights of their histories.

use std::collections::HashSet;
use std::f64::consts::PI;

use super::standard::{Correction, Parts, Surrogate};
use super::survey::check_finite;
use super::*;
use crate::analysis::Histograms;
use crate::event::{Event, FB_PER_PB, Kind, Particle, status};
use crate::integrate;
use crate::kinematics::{Azimuth, FourVector, Origin, ShowerModel, ShowerPoint};
use crate::matching::Scheme;
use crate::matching::history::{BornHistory, HardHistory, Histories, Side, SideMasses};
use crate::numeric::random::stream;
use crate::sampling::Sampler;
use crate::terms::{Recorder, scheme};

const PROCESSES: [&str; 8] = [
    "d d~",
    "mu+ vm j j b b~",
    "mu- vm~ j j b b~",
    "mu+ vm ta- vt~ b b~",
    "u d~ s c~ b b~",
    "b~ c~ s b d~ u",
    "mu+ vm j j",
    "vm vm~ b b~",
];

const KEEP: &str = "matching.unresolved=keep";

fn card(final_state: &str, settings: &[&str]) -> Card {
    let process = format!("process=e+ e- > {final_state}");
    Card::parse(None, &[&[process.as_str()], settings].concat()).unwrap()
}

fn request(order: Order, events: u64, maximum: Maximum) -> Request {
    Request { order, sample: Sample::All, events, seed: 1, maximum, precision: Some(0.01) }
}

/// Born or real momenta from every channel.
fn points(card: &Card, scheme: &Scheme, with_gluon: bool, count: usize) -> Vec<Vec<FourVector<f64>>> {
    let mut sampler = Sampler::born(&card.process, &card.parameters, card.sqrt_s, card.min_mbb);
    if with_gluon {
        sampler = sampler.with_gluon(scheme.regions().iter().map(|region| region.legs.clone()), card.matching.cutoff);
    }
    sampler.points(stream(1, "test", 0)).take(count).map(|(momenta, _)| momenta).collect()
}

fn nominal(card: &Card) -> crate::sampling::Collision {
    card.beams().luminosity(&card.parameters).nominal()
}

fn plan(card: &Card, request: Request) -> Plan {
    Plan::new(card, request, &mut |_| {}).unwrap()
}

fn whole(plan: &Plan) -> Part {
    Part { index: 0, events: plan.request.events }
}

fn events_of(card: &Card, plan: &Plan, part: Part) -> Vec<Event> {
    let (classes, mut events) = (Class::all(&card.inclusive()), Vec::new());
    let mut take = |event| {
        events.push(event);
        Ok(())
    };
    Generator::new(&classes, plan, part).run(&mut take, &mut |_| {}).unwrap();
    events
}

fn histograms(card: &Card, events: &[Event], points: u64) -> Histograms {
    let mut analysis = card.analysis();
    let mut tally = analysis.tally(&SCALES.map(|(name, _)| name));
    for event in events {
        if let Some(observation) = analysis.observe(event.final_state()) {
            tally.fill(&observation, &event.weights.iter().map(|weight| weight * FB_PER_PB).collect::<Vec<_>>());
        }
        tally.end_point();
    }
    tally.estimate(points)
}

/// Compares `events`, out of a sample of `all`, with `exact`, at the central scale and at half of it.
///
/// A bin counts if `exact` expects enough events in it. A choice by the events' own error would favour the sparse bins
/// that came out low, whose errors are too small as well.
fn assert_events_reproduce(card: &Card, events: &[Event], all: u64, exact: &Histograms) {
    const LEAST_EVENTS: f64 = 25.0;
    let sizes = events.iter().map(|event| event.weights[0].abs() * FB_PER_PB);
    let one_event = sizes.sum::<f64>() / events.len() as f64 / all as f64;
    let found = histograms(card, events, all);
    for weight in 0..2 {
        let pairs = found.observables.iter().zip(&exact.observables).flat_map(|(a, b)| a.all_bins().zip(b.all_bins()));
        let pulls: Vec<_> = pairs
            .filter(|(_, b)| b.sigma_fb[0].abs() > LEAST_EVENTS * one_event)
            .map(|(a, b)| (a.sigma_fb[weight] - b.sigma_fb[weight]) / a.error_fb[weight].hypot(b.error_fb[weight]))
            .collect();
        let chi2 = pulls.iter().map(|pull| pull * pull).sum::<f64>() / pulls.len() as f64;
        assert!(pulls.len() > 30 && chi2 < 1.6, "{chi2} per bin in {} bins", pulls.len());
    }
}

#[test]
fn every_w_is_listed_and_every_resonance_has_the_momentum_charge_and_colour_of_its_daughters() {
    let kinds = |process| [(process, false, &[][..]), (process, true, &[KEEP]), (process, true, &[])];
    for (final_state, with_gluon, settings) in PROCESSES.into_iter().flat_map(kinds) {
        let card = card(final_state, settings);
        let (scheme, mut rng) = (scheme(&card), stream(1, "choices", 0));
        let mut recorder = Recorder::new(&card, &scheme);
        let mut charms = 0;
        for momenta in points(&card, &scheme, with_gluon, 200) {
            let event =
                Event { particles: recorder.particles(&momenta, &nominal(&card), &mut rng), ..Event::default() };
            assert_eq!(event.faults(), [], "{event:?}");
            let least = if settings.is_empty() { card.process.outgoing().len() } else { momenta.len() };
            assert!((least..=momenta.len()).contains(&event.final_state().count()));
            let count = |pdg| event.particles.iter().filter(|p| p.pdg.abs() == pdg).count();
            assert_eq!(count(24), card.process.w_pairs().len());
            charms += count(4);
            for (index, particle) in event.particles.iter().enumerate() {
                assert!(particle.mothers[1] <= index);
                let daughters = event.particles.iter().filter(|p| p.only_mother() == Some(index));
                let left = daughters.fold(particle.momentum, |left, p| left - p.momentum);
                assert!(particle.status != status::RESONANCE || left.components().iter().all(|x| x.abs() < 1e-11));
            }
        }
        assert!(!final_state.contains('j') || (70..130).contains(&charms), "{charms}");
    }
}

/// Pythia's pT^2 = z (1 - z) Q^2 of a gluon from a massless radiator, straight from the momenta.
fn evolution_pt2(radiator: FourVector<f64>, gluon: FourVector<f64>, recoiler: FourVector<f64>) -> f64 {
    let total = radiator + gluon + recoiler;
    let z = radiator.dot(total) / (radiator + gluon).dot(total);
    z * (1.0 - z) * 2.0 * radiator.dot(gluon)
}

#[test]
fn no_gluon_is_left_below_the_cut_off_of_any_quark_and_none_well_above_it_is_merged() {
    for (final_state, cutoff) in PROCESSES.into_iter().zip([0.25, 0.5, 1.0].into_iter().cycle()) {
        let card = card(final_state, &[&format!("matching.cutoff={cutoff}")]);
        let (scheme, mut rng) = (scheme(&card), stream(1, "choices", 0));
        let (mut recorder, mut merged) = (Recorder::new(&card, &scheme), 0);
        for p in points(&card, &scheme, true, 500) {
            let mut ends = Vec::new();
            for line in card.process.quark_lines() {
                ends.extend([(p[line.quark], p[line.antiquark]), (p[line.antiquark], p[line.quark])]);
            }
            ends.extend(card.process.tops().iter().map(|top| (p[top.bottom], p[top.w.fermion] + p[top.w.antifermion])));
            let pts = ends.iter().map(|&(radiator, recoiler)| evolution_pt2(radiator, p[p.len() - 1], recoiler).sqrt());
            let least = pts.fold(f64::INFINITY, f64::min) / cutoff;
            let has_gluon = recorder.particles(&p, &nominal(&card), &mut rng).iter().any(|particle| particle.pdg == 21);
            // Between the two lie gluons that only a b with a whole top as its recoiler does not resolve.
            assert!(if has_gluon { least > 1.0 } else { least < 30.0 }, "{final_state}: {least} cut-offs");
            merged += u32::from(!has_gluon);
        }
        assert!((50..450).contains(&merged), "{final_state}: {merged}");
    }
}

#[test]
fn a_collinear_gluon_joins_its_quark_and_the_tops_and_w_bosons_keep_their_masses() {
    let card = card("mu+ vm j j b b~", &[]);
    let (scheme, mut rng) = (scheme(&card), stream(1, "choices", 0));
    let mut recorder = Recorder::new(&card, &scheme);
    let masses = |p: &[FourVector<f64>]| {
        [p[0] + p[1] + p[4], p[2] + p[3] + p[5], p[0] + p[1], p[2] + p[3]].map(|p| p.mass2().sqrt())
    };
    let is_on_peak = |born: &Vec<FourVector<f64>>| masses(born)[..2].iter().all(|mass| (mass - 173.0).abs() < 1.0);
    let (mut events, mut intact) = (0, 0);
    for born in points(&card, &scheme, false, 1000).into_iter().filter(is_on_peak) {
        for region in scheme.regions().iter().filter(|region| region.origin != Origin::Production) {
            // A third of the quark's energy, at a pT of 0.3 GeV.
            let emission = ShowerPoint { z: 2.0 / 3.0, one_minus_z: 1.0 / 3.0, q2: 0.405 };
            let (point, mut real) =
                (emission.to_cs(ShowerModel::Pythia, &region.legs.measure(&born).1), [FourVector::ZERO; 7]);
            region.legs.radiate(&born, point, Azimuth::from_turns(0.3), &mut real);
            let particles = recorder.particles(&real, &nominal(&card), &mut rng);
            let find = |codes: &[i32]| particles.iter().find(|p| codes.contains(&p.pdg)).map(|p| (p.momentum, p.mass));
            let merged = [&[-13][..], &[14], &[1, 3], &[-2, -4], &[5], &[-5]].map(|codes| find(codes).unwrap().0);
            let is_near = merged.iter().zip(&born).all(|(&p, &q)| (p - q).components().iter().all(|x| x.abs() < 0.5));
            let listed = [6, -6, 24, -24].map(|pdg| find(&[pdg]).map_or(0.0, |(_, mass)| mass));
            events += 1;
            intact += u32::from(is_near && listed.iter().zip(masses(&born)).all(|(new, old)| (new - old).abs() < 1e-8));
        }
    }
    // The rest have another history, in proportion to its weight.
    assert!(events > 500 && f64::from(intact) > 0.99 * f64::from(events), "{intact} of {events}");
}

/// The history, read back from the mothers in a record.
fn sides(particles: &[Particle]) -> [Side; 2] {
    let mother = |p: &Particle| p.only_mother().map(|index| particles[index].pdg);
    let gluon_from = particles.iter().find(|p| p.pdg == 21).and_then(mother);
    [1, -1].map(|sign| match gluon_from {
        _ if particles.iter().all(|p| p.pdg != 6 * sign) => Side::Absent,
        Some(pdg) if pdg == 6 * sign => Side::GluonFromB,
        Some(pdg) if pdg == 24 * sign => Side::GluonFromW,
        _ => Side::Resonant,
    })
}

#[test]
fn histories_are_as_frequent_as_their_weights_say() {
    let card = card("mu+ vm j j b b~", &["matching.c_a=30", "matching.beta_h=0.3", KEEP]);
    let (scheme, mut rng) = (scheme(&card), stream(1, "choices", 0));
    let mut recorder = Recorder::new(&card, &scheme);
    let factors = Histories { top: card.parameters.top, w: card.parameters.w(), c_a: 30.0, beta_h: 0.3 };
    let hard = HardHistory::all(card.matching.model, [false, true]);
    let born = BornHistory::ALL.map(|history| history.0.map(|is| if is { Side::Resonant } else { Side::Absent }));
    for (with_gluon, histories) in [(false, born.to_vec()), (true, hard.iter().map(|history| history.0).collect())] {
        // Found, expected, and the variance.
        let mut counts = vec![[0.0; 3]; histories.len()];
        for p in points(&card, &scheme, with_gluon, 4000) {
            let (top, w, antitop) = (p[0] + p[1] + p[4], p[2] + p[3], p[2] + p[3] + p[5]);
            let both = |sum: FourVector<f64>| [sum.mass2(), (sum + p[6]).mass2()];
            let weights = if with_gluon {
                let masses =
                    [SideMasses { top: both(top), w: None }, SideMasses { top: both(antitop), w: Some(both(w)) }];
                factors.hard_weights(&hard, &masses)
            } else {
                factors.born_weights(top.mass2(), antitop.mass2()).to_vec()
            };
            let found = sides(&recorder.particles(&p, &nominal(&card), &mut rng));
            for ((count, history), weight) in counts.iter_mut().zip(&histories).zip(weights) {
                *count =
                    [count[0] + f64::from(*history == found), count[1] + weight, count[2] + weight * (1.0 - weight)];
            }
        }
        for [found, expected, variance] in counts {
            assert!(expected > 5.0 && (found - expected).abs() < 4.0 * variance.sqrt(), "{found} for {expected}");
        }
    }
}

#[test]
fn without_tops_the_gluon_joins_a_line_in_proportion_to_its_square() {
    let card = card("u d~ s c~", &[KEEP]);
    let (scheme, mut rng) = (scheme(&card), stream(1, "choices", 0));
    let mut recorder = Recorder::new(&card, &scheme);
    let mut real = crate::amplitude::RealEmission::<f64>::new(&card.process, &card.parameters, card.sqrt_s);
    // The likelier line, so that a choice at random would fail.
    let (mut excess, mut variance) = (0.0, 0.0);
    for momenta in points(&card, &scheme, true, 2000) {
        let squares = real.squares(&momenta);
        let (share, likelier) =
            (squares[0].max(squares[1]) / (squares[0] + squares[1]), 2 + i32::from(squares[1] > squares[0]));
        let particles = recorder.particles(&momenta, &nominal(&card), &mut rng);
        let colours = |pdg| particles.iter().find(|p| p.pdg == pdg).unwrap().colours;
        excess += f64::from(colours(21)[1] == colours(likelier)[0]) - share;
        variance += share * (1.0 - share);
    }
    assert!(excess.abs() < 4.0 * f64::sqrt(variance), "{excess}");
}

#[test]
fn the_two_steps_of_an_s_event_are_exact_on_average_with_a_bad_fit_and_with_a_good_one() {
    let card = card("mu+ vm j j", &[]).inclusive();
    let scheme = scheme(&card);
    let sampler = Sampler::born(&card.process, &card.parameters, card.sqrt_s, card.min_mbb);
    let (mut exact, alpha_s) = (Correction::new(&card, &scheme), crate::terms::Setup::new(&card).alpha_s);
    for fit_points in [1, 300] {
        let (surrogate, mut counts) = (Surrogate::new(&card, &scheme, &sampler, fit_points, 1), Counts::default());
        for born in points(&card, &scheme, false, 20) {
            // The step is constant on either side of the border between the lower bound and the rest.
            let Parts { lower_bound, spread, .. } = surrogate.parts(&born);
            let border = lower_bound / (lower_bound + spread);
            let [below, above] = [border * 0.999, border * 1.000_001]
                .map(|x| surrogate.weights(&surrogate.second_step(&mut exact, &born, x, &mut counts)));
            for scale in 0..3 {
                let mean = lower_bound * below[scale] + spread * above[scale];
                approx::assert_relative_eq!(mean, 1.0 + alpha_s[scale] * exact.at(&born), epsilon = 1e-9);
            }
        }
        assert!(counts.loops < 2 * 20, "no point was spared its loop");
    }
}

#[test]
fn a_stored_plan_gives_the_same_events_and_another_part_gives_others() {
    let card = card("mu+ vm j j", &[]).inclusive();
    let plan = plan(&card, Request { precision: Some(0.05), ..request(Order::Nlo, 100, Maximum::Share) });
    let stored: Plan = serde_json::from_str(&serde_json::to_string(&plan).unwrap()).unwrap();
    let energies = |plan, index| {
        let events = events_of(&card, plan, Part { index, events: 100 });
        events.iter().map(|event| event.particles.last().unwrap().momentum.e.to_bits()).collect::<HashSet<_>>()
    };
    assert_eq!(energies(&plan, 3), energies(&stored, 3));
    assert!(energies(&plan, 3).is_disjoint(&energies(&plan, 4)));
}

#[test]
fn dijet_weights_average_to_the_exact_cross_section_with_each_estimate_of_the_maximum() {
    let card = card("d d~", &["histograms=none"]);
    let born = integrate::leading_order(&card, integrate::Request { precision: 1e-3, seed: 1 }, |_| {}).unwrap();
    for maximum in [Maximum::Share, Maximum::Median, Maximum::Quantile(0.4)] {
        let plan = plan(&card, request(Order::Nlo, 20_000, maximum));
        let (events, mut survey) =
            (events_of(&card, &plan, whole(&plan)), Survey::new(&header(&plan, &card, whole(&plan))));
        for event in &events {
            survey.add(event);
        }
        let summary = survey.summary();
        assert_eq!(summary.events, 20_000);
        let exact = born.total.value * (1.0 + card.parameters.alpha_s(card.mu_r()) / PI);
        assert!(
            (summary.sigma_fb - exact).abs() < 4.0 * summary.error_fb && summary.error_fb < 0.03 * exact,
            "{summary:?}"
        );
        let share = summary.overweight.unwrap().share;
        assert!(if maximum == Maximum::Quantile(0.4) {
            share > 0.3
        } else {
            maximum != Maximum::Share || share < 0.01
        });

        // S and H follow each other as if at random.
        let is_hard = |event: &Event| event.process == Kind::Hard as i32;
        let hard = events.iter().filter(|event| is_hard(event)).count() as f64 / 2e4;
        let changes = events.windows(2).filter(|pair| is_hard(&pair[0]) != is_hard(&pair[1])).count() as f64 / 2e4;
        assert!((changes - 2.0 * hard * (1.0 - hard)).abs() < 0.02);
    }
}

#[test]
fn events_at_leading_order_reproduce_the_integrated_histograms() {
    let card = card("mu+ vm j j", &["cuts.min_lepton_pt=20"]);
    let plan = plan(&card, request(Order::Lo, 8000, Maximum::Quantile(0.9)));
    let events = events_of(&card, &plan, whole(&plan));
    let integrated = integrate::leading_order(&card, integrate::Request { precision: 5e-3, seed: 1 }, |_| {}).unwrap();
    assert_events_reproduce(&card, &events, 8000, &integrated.histograms);
}

#[test]
fn s_and_h_events_reproduce_the_histograms_of_weighted_points() {
    assert_unweighting_keeps_histograms("mu+ vm j j", &[-13, 14, 1, -2, 21]);
    assert_unweighting_keeps_histograms("mu+ vm j j b b~", &[-13, 14, 1, -2, 5, -5, 21]);
}

fn assert_unweighting_keeps_histograms(final_state: &str, codes: &[i32]) {
    const POINTS: u64 = 40_000;
    let card = card(final_state, &[KEEP]);
    let classes = Class::all(&card.inclusive());
    let plan = plan(&card, request(Order::Nlo, 6000, Maximum::Quantile(0.95)));
    let events = events_of(&card, &plan, whole(&plan));
    for term in &Generator::new(&classes, &plan, whole(&plan)).terms {
        let mut weighted = Vec::new();
        term.scan(&mut stream(2, "weighted", 0), POINTS, &mut |point| {
            let particle = |(pdg, p)| Particle::new(pdg, status::OUTGOING, p);
            let particles = codes.iter().copied().zip(point.trial.momenta()).map(particle).collect();
            let weights = point.factors.map(|factor| factor * point.weight / FB_PER_PB).to_vec();
            weighted.push(Event { particles, weights, ..Event::default() });
        });
        let own: Vec<_> = events.iter().filter(|event| event.process == term.source.kind() as i32).cloned().collect();
        assert_events_reproduce(&card, &own, 6000, &histograms(&card, &weighted, POINTS));
    }
}

#[test]
fn too_many_weights_that_are_not_finite_stop_a_run() {
    let check = |not_finite| check_finite(Counts { points: 100_000, loops: 0, not_finite });
    assert!(check(10).is_ok());
    assert!(check(20).unwrap_err().to_string().starts_with("20 of 100000 points have no finite weight"));
}
