//! The analysis in energies and angles, on top pairs with known masses, and in the infrared limits.

use rand::Rng;

use super::{TOP, random_momentum};
use crate::analysis::particle::{Momentum, length, mass};
use crate::analysis::{Analysis, Booking, Content, Cuts, Observable};
use crate::kinematics::Boost;
use crate::numeric::random::{Stream, stream};

/// The daughters of the W+, of the W-, and the two b quarks.
const CHANNELS: [[i32; 6]; 4] =
    [[14, -13, 1, -2, 5, -5], [2, -1, 11, -12, 5, -5], [14, -13, 13, -14, 5, -5], [2, -1, 3, -4, 5, -5]];
/// Of the top and its W, and of the antitop and its W.
const MASSES: [[f64; 2]; 2] = [[173.2, 80.3], [172.9, 80.4]];

fn of_all_decays() -> Analysis {
    let content = CHANNELS.map(Content::new).into_iter().reduce(Content::or).unwrap();
    let observables = Observable::ALL.into_iter().filter(|observable| observable.is_electron_positron(content));
    let bookings =
        observables.map(|observable| Booking { observable, binning: observable.default_binning(365.0, TOP) });
    Analysis::new(content, Cuts::electron_positron(content), bookings.collect(), TOP)
}

/// A daughter of this mass, and a massless one.
fn decay(parent: Momentum, heavy: f64, rng: &mut Stream) -> [Momentum; 2] {
    let (direction, m) = (random_momentum(rng), mass(parent));
    let light =
        Boost::from_rest(parent, m).apply(direction * ((m * m - heavy * heavy) / (2.0 * m * length(direction))));
    [parent - light, light]
}

fn top_pair(codes: [i32; 6], rng: &mut Stream) -> Vec<(i32, Momentum)> {
    let flight = random_momentum(rng) * 0.3;
    let [top, antitop] = [(MASSES[0], flight), (MASSES[1], -flight)].map(|([top, w], flight)| {
        let [boson, bottom] = decay(Momentum { e: top.hypot(length(flight)), ..flight }, w, rng);
        (decay(boson, 0.0, rng), bottom)
    });
    codes.into_iter().zip([top.0[0], top.0[1], antitop.0[0], antitop.0[1], top.1, antitop.1]).collect()
}

#[test]
fn tops_and_w_bosons_are_found_in_every_channel() {
    use Observable::{Leptons, MassTopHad, MassTopLep, MassWHad, MassWLep};
    let (mut analysis, mut rng) = (of_all_decays(), stream(1, "top pairs", 0));
    let expected = [
        (1.0, vec![(MassTopLep, 173.2), (MassWLep, 80.3), (MassTopHad, 172.9), (MassWHad, 80.4)]),
        (1.0, vec![(MassTopHad, 173.2), (MassWHad, 80.3), (MassTopLep, 172.9), (MassWLep, 80.4)]),
        (2.0, vec![(MassTopLep, 173.2), (MassWLep, 80.3)]),
        (0.0, vec![(MassTopHad, 173.2)]),
    ];
    for (codes, (leptons, masses)) in CHANNELS.into_iter().zip(expected) {
        let accepted: Vec<_> = (0..1000).filter_map(|_| analysis.observe(top_pair(codes, &mut rng))).collect();
        let is_right = |found: &&crate::analysis::Observation| {
            found.get(Leptons) == Some(leptons)
                && masses.iter().all(|&(which, m)| found.get(which).is_some_and(|own| (own - m).abs() < 1e-6))
        };
        let right = accepted.iter().filter(is_right).count();
        assert!(accepted.len() > 250 && right * 100 >= accepted.len() * 97, "{codes:?}: {right} of {}", accepted.len());
    }
}

/// Also where a lepton has gone into the jets or a quark into the beam pipe, so that a jet is lacking.
#[test]
fn a_soft_or_collinear_gluon_and_a_photon_along_the_beam_change_nothing() {
    let (mut analysis, mut rng) = (of_all_decays(), stream(1, "infrared", 0));
    for codes in CHANNELS.into_iter().cycle().take(4000) {
        let born = top_pair(codes, &mut rng);
        let (mut split, share) = (born.clone(), rng.random::<f64>());
        split.push((21, born[4].1 * share));
        split[4].1 = born[4].1 * (1.0 - share);
        let with = |particle| [&born[..], &[particle]].concat();
        let expected = analysis.observe(born.clone());
        for real in
            [split, with((21, random_momentum(&mut rng) * 1e-11)), with((22, Momentum::new(30.0, 0.0, 0.0, 30.0)))]
        {
            let found = analysis.observe(real);
            assert_eq!(found.is_some(), expected.is_some());
            for ((found, expected), which) in
                found.iter().zip(&expected).flat_map(|pair| Observable::ALL.map(|which| (pair, which)))
            {
                let [a, b] = [found, expected].map(|observation| observation.get(which).unwrap_or(1e9));
                assert!((a - b).abs() < 1e-5, "{which:?}: {a} against {b}");
            }
        }
    }
}

#[test]
fn a_lepton_with_too_much_energy_around_it_is_not_isolated() {
    let content = Content::new(CHANNELS[0]);
    let cuts = Cuts { min_b_jets: 0, min_light_jets: 0, ..Cuts::electron_positron(content) };
    let mut analysis = Analysis::new(content, cuts, Vec::new(), TOP);
    for (degrees, energy, is_isolated) in [(14.0_f64, 9.9, true), (14.0, 10.1, false), (16.0, 100.0, true)] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let event = [(-13, Momentum::new(40.0, 40.0, 0.0, 0.0)), (21, Momentum::new(1.0, cos, sin, 0.0) * energy)];
        assert_eq!(analysis.observe(event).is_some(), is_isolated);
    }
}
