//! Cuts and observables: against cuts on partons, on events with known answers, and in the infrared limits.

use approx::assert_relative_eq;
use rand::Rng;

use super::{TOP, massless, random_momentum};
use crate::analysis::particle::{Momentum, length, mass, pt2, sum};
use crate::analysis::{Acceptance, Analysis, Booking, Content, Cuts, Observable};
use crate::numeric::random::stream;

const SEMILEPTONIC: [i32; 6] = [-13, 14, 1, -2, 5, -5];
const DILEPTONIC: [i32; 6] = [-13, 14, 15, -16, 5, -5];
const HADRONIC: [i32; 6] = [2, -1, 3, -4, 5, -5];

/// With every observable that applies.
fn analysis(born: &[i32], cuts: impl Fn(Content) -> Cuts) -> Analysis {
    let content = Content::new(born.iter().copied());
    let observables = Observable::ALL.into_iter().filter(|observable| observable.lacks(content).is_none());
    let bookings =
        observables.map(|observable| Booking { observable, binning: observable.default_binning(365.0, TOP) });
    Analysis::new(content, cuts(content), bookings.collect(), TOP)
}

/// In the order of `SEMILEPTONIC`, well inside the cuts.
fn accepted_event() -> Vec<(i32, Momentum)> {
    let directions =
        [(40.0, 0.5, 0.0), (50.0, -0.5, 1.0), (60.0, 0.0, 2.0), (30.0, 1.0, 3.0), (45.0, -1.0, 4.0), (70.0, 0.3, 5.0)];
    SEMILEPTONIC.into_iter().zip(directions.map(|(pt, y, phi)| massless(pt, y, phi))).collect()
}

#[test]
fn at_born_level_the_papers_cuts_are_cuts_on_partons() {
    let mut rng = stream(1, "partons", 0);
    let mut analysis = analysis(&SEMILEPTONIC, Cuts::paper);
    let eta = |p: Momentum| (p.z / length(p)).atanh();
    let apart = |a: Momentum, b: Momentum| {
        let azimuth = ((a.x * b.x + a.y * b.y) / (pt2(a) * pt2(b)).sqrt()).acos();
        (eta(a) - eta(b)).hypot(azimuth) > 0.4
    };
    let mut accepted = 0;
    for _ in 0..20_000 {
        let p: [Momentum; 6] = std::array::from_fn(|_| random_momentum(&mut rng) * 0.7);
        let seen = [p[0], p[2], p[3], p[4], p[5]];
        let expected = p.iter().all(|&p| pt2(p) > 400.0)
            && seen.iter().all(|&p| eta(p).abs() < 2.44)
            && (0..5).all(|i| (0..i).all(|j| apart(seen[i], seen[j])))
            && (p[0] + p[1] + p[2] + p[3]).mass2() > 130.0 * 130.0;
        assert_eq!(analysis.observe(SEMILEPTONIC.into_iter().zip(p)).is_some(), expected);
        accepted += usize::from(expected);
    }
    assert!((1000..10_000).contains(&accepted), "{accepted}");
}

#[test]
fn soft_and_collinear_gluons_change_nothing() {
    const SMALL: f64 = 1e-12;
    let mut rng = stream(1, "infrared", 0);
    for born in [&SEMILEPTONIC[..], &DILEPTONIC, &HADRONIC, &[1, -1]] {
        for mut analysis in [analysis(born, Cuts::paper), analysis(born, |_| Cuts::NONE)] {
            let mut accepted = 0;
            for _ in 0..1000 {
                let event: Vec<_> = born.iter().map(|&pdg| (pdg, random_momentum(&mut rng))).collect();
                let before = analysis.observe(event.clone());
                accepted += usize::from(before.is_some());
                let soft = [event.as_slice(), &[(21, random_momentum(&mut rng) * SMALL)]].concat();
                let mut collinear = event.clone();
                let (quark, share) = (born.len() - rng.random_range(1..=2), rng.random_range(0.01..0.99));
                collinear[quark].1 = event[quark].1 * (1.0 - share);
                collinear.push((21, event[quark].1 * share + random_momentum(&mut rng) * SMALL));
                for after in [soft, collinear].map(|real| analysis.observe(real)) {
                    assert_eq!(before.is_some(), after.is_some());
                    let Some((before, after)) = before.as_ref().zip(after.as_ref()) else { continue };
                    for observable in Observable::ALL {
                        let [a, b] = [before, after].map(|seen| seen.get(observable).unwrap_or(-2.0));
                        assert!(
                            approx::relative_eq!(a, b, epsilon = 1e-6, max_relative = 1e-6),
                            "{born:?} {observable:?}: {a}, {b}"
                        );
                    }
                }
            }
            assert!(accepted > 100, "{accepted}");
        }
    }
}

#[test]
fn observables_of_a_born_event_are_those_of_its_partons() {
    let event = accepted_event();
    let seen = analysis(&SEMILEPTONIC, Cuts::paper).observe(event.clone()).unwrap();
    // Two massless momenta have m^2 = 2 pT pT' (cosh dy - cos dphi).
    let pair_mass = |pt_product: f64, dy: f64, dphi: f64| (2.0 * pt_product * (dy.cosh() - dphi.cos())).sqrt();
    for (observable, expected) in [
        (Observable::PtB1, 70.0),
        (Observable::PtBB, (45.0 * 45.0 + 70.0 * 70.0 + 2.0 * 45.0 * 70.0 * 1f64.cos()).sqrt()),
        (Observable::PtJ1, 60.0),
        (Observable::PtJ2, 30.0),
        (Observable::CosJ1Lepton, 2f64.cos() / 0.5f64.cosh()),
        (Observable::MassBLepton, pair_mass(40.0 * 45.0, 1.5, 4.0)),
        (Observable::MassJJ, pair_mass(60.0 * 30.0, 1.0, 1.0)),
        (Observable::PtLepton, 40.0),
        (Observable::PtMiss, 50.0),
        (Observable::MassBB, pair_mass(45.0 * 70.0, 1.3, 1.0)),
        (Observable::MassWW, mass(sum(event[..4].iter().map(|particle| particle.1)))),
    ] {
        assert_relative_eq!(seen.get(observable).unwrap(), expected, max_relative = 1e-12);
    }
}

#[test]
fn the_charge_conjugate_event_has_the_same_observables() {
    let conjugate = accepted_event().into_iter().map(|(pdg, p)| (-pdg, p));
    let a = analysis(&SEMILEPTONIC, Cuts::paper).observe(accepted_event()).unwrap();
    let b = analysis(&SEMILEPTONIC.map(|pdg| -pdg), Cuts::paper).observe(conjugate).unwrap();
    // The beams stay as they are, so forward becomes backward.
    let sign = |o| if matches!(o, Observable::CosLepton | Observable::CosTop) { -1.0 } else { 1.0 };
    assert_eq!(Observable::ALL.map(|o| a.get(o)), Observable::ALL.map(|o| Some(sign(o) * b.get(o)?)));
}

#[test]
fn tops_on_their_peaks_are_found_whatever_the_b_charges_and_with_a_third_b_jet() {
    let mut event = accepted_event();
    // Scales each b so that it makes a top of this mass with its W.
    for (b, w, top_mass) in [(4, 0, 172.0_f64), (5, 2, 175.0)] {
        let w = event[w].1 + event[w + 1].1;
        event[b].1 = event[b].1 * ((top_mass.powi(2) - w.mass2()) / (2.0 * w.dot(event[b].1)));
    }
    let mut swapped = event.clone();
    (swapped[4].0, swapped[5].0) = (-5, 5);
    let crowded = [event.as_slice(), &[(5, massless(150.0, 2.0, 1.5))]].concat();
    for event in [event, swapped, crowded] {
        let seen = analysis(&SEMILEPTONIC, Cuts::paper).observe(event).unwrap();
        assert_relative_eq!(seen.get(Observable::MassTopLep).unwrap(), 172.0, max_relative = 1e-12);
        assert_relative_eq!(seen.get(Observable::MassTopHad).unwrap(), 175.0, max_relative = 1e-12);
    }
}

#[test]
fn an_extra_jet_outside_the_limits_is_dropped_and_the_event_kept() {
    let leading_pt = |gluon| {
        let event = accepted_event().into_iter().chain([(21, gluon)]);
        analysis(&SEMILEPTONIC, Cuts::paper).observe(event).unwrap().get(Observable::PtJ1).unwrap()
    };
    assert_relative_eq!(leading_pt(massless(90.0, -2.0, 3.0)), 90.0, max_relative = 1e-12);
    let (near_lepton, forward) = (massless(90.0, 0.5, 0.3), massless(90.0, -2.5, 3.0));
    for gluon in [near_lepton, forward, Momentum::new(50.0, 0.0, 0.0, 50.0)] {
        assert_relative_eq!(leading_pt(gluon), 60.0, max_relative = 1e-12);
    }
}

#[test]
fn particles_beyond_the_limit_are_not_clustered() {
    let pt = |max_constituent_eta| {
        let cuts = |_| Cuts { max_constituent_eta, max_jet_eta: f64::INFINITY, ..Cuts::NONE };
        let event = [(1, massless(30.0, 4.9, 0.0)), (21, massless(10.0, 5.1, 0.0))];
        analysis(&[1, -1], cuts).observe(event).unwrap().get(Observable::PtJ1).unwrap()
    };
    assert_relative_eq!(pt(5.0), 30.0, max_relative = 1e-12);
    assert_relative_eq!(pt(f64::INFINITY), 40.0, max_relative = 1e-12);
}

#[test]
fn a_massive_jet_can_pass_in_rapidity_and_fail_in_pseudorapidity() {
    let mut event = accepted_event();
    let light = massless(21.0, 2.45, 4.0);
    event[4] = (-521, Momentum { e: light.e.hypot(5.28), ..light });
    let passes = |eta| analysis(&SEMILEPTONIC, |content| Cuts { eta, ..Cuts::paper(content) }).observe(event.clone());
    assert!(passes(Acceptance::Rapidity).is_some() && passes(Acceptance::Pseudorapidity).is_none());
}

#[test]
fn without_cuts_every_event_passes() {
    let along_beam = Momentum::new(10.0, 0.0, 0.0, 10.0);
    let seen = analysis(&SEMILEPTONIC, |_| Cuts::NONE).observe(SEMILEPTONIC.map(|pdg| (pdg, along_beam))).unwrap();
    assert_eq!(seen.get(Observable::MassTopLep), None);
}
