//! The jet algorithms against their definition and against FastJet.

use std::path::PathBuf;

use serde::Deserialize;

use super::{massless, random_momentum};
use crate::analysis::durham;
use crate::analysis::jets::{Clustering, Jet};
use crate::analysis::particle::Momentum;
use crate::numeric::random::stream;

/// Relative to a jet's energy. Equal jets differ only by the rounding of their sums.
const ROUNDING: f64 = 1e-13;

fn by_falling_pt(mut jets: Vec<Jet>) -> Vec<Jet> {
    jets.sort_by(|a, b| b.pt2.total_cmp(&a.pt2));
    jets
}

fn fast(clustering: &mut Clustering, particles: &[Jet], radius: f64) -> Vec<Jet> {
    let mut jets = Vec::new();
    clustering.run(particles.iter().copied(), radius, |jet| jets.push(jet));
    by_falling_pt(jets)
}

/// Searches all distances at every step. The pair (i, i) stands for i and the beam.
fn naive(mut left: Vec<Jet>, radius: f64) -> Vec<Jet> {
    let mut jets = Vec::new();
    while !left.is_empty() {
        let distance = |&(i, j): &(usize, usize)| {
            let angle2 = if i == j { radius * radius } else { left[i].direction.distance2(left[j].direction) };
            left[i].pt2.min(left[j].pt2) * angle2
        };
        let pairs = (0..left.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let (i, j) = pairs.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
        let taken = left.remove(i);
        if i == j {
            jets.push(taken);
        } else {
            left[j] = Jet::new(left[j].momentum + taken.momentum, left[j].net_b_quarks + taken.net_b_quarks);
        }
    }
    by_falling_pt(jets)
}

fn assert_same(ours: &[Jet], theirs: &[Jet]) {
    assert_eq!(ours.len(), theirs.len());
    for (a, b) in ours.iter().zip(theirs) {
        let difference = (a.momentum - b.momentum).components();
        assert!(difference.iter().all(|d| d.abs() < ROUNDING * a.momentum.e), "{a:?} is not {b:?}");
        assert_eq!(a.net_b_quarks, b.net_b_quarks);
    }
}

#[test]
fn fast_clustering_equals_the_definition() {
    let (mut rng, mut clustering) = (stream(1, "clustering", 0), Clustering::default());
    for size in (0..10).cycle().take(2000).chain([40, 80, 160]) {
        let particles: Vec<_> = (0..size).map(|i| Jet::new(random_momentum(&mut rng), i % 3 - 1)).collect();
        for radius in [0.4, 1.5] {
            assert_same(&fast(&mut clustering, &particles, radius), &naive(particles.clone(), radius));
        }
    }
}

/// `validation/fastjet_sample.py --compare` names a larger sample in `FASTJET_SAMPLE`.
#[test]
fn jets_equal_those_of_fastjet() {
    type Row = (f64, f64, f64, f64, i32);
    #[derive(Deserialize)]
    struct Event {
        radius: f64,
        particles: Vec<Row>,
        jets: Vec<Row>,
        power: f64,
        durham: Vec<Row>,
        generalised: Vec<Row>,
    }
    #[derive(Deserialize)]
    struct Reference {
        events: Vec<Event>,
    }
    let kept = concat!(env!("CARGO_MANIFEST_DIR"), "/validation/reference/fastjet.json");
    let path = std::env::var_os("FASTJET_SAMPLE").map_or(kept.into(), PathBuf::from);
    let Reference { events } = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let jets =
        |rows: &[Row]| rows.iter().map(|&(e, x, y, z, b)| Jet::new(Momentum::new(e, x, y, z), b)).collect::<Vec<_>>();
    let mut clustering = Clustering::default();
    for event in &events {
        assert_same(&fast(&mut clustering, &jets(&event.particles), event.radius), &jets(&event.jets));
        let tagged = || jets(&event.particles).into_iter().map(|particle| (particle.momentum, particle.net_b_quarks));
        assert_same(
            &by_falling_pt(durham::exclusive(tagged(), event.durham.len(), 0.0).unwrap()),
            &jets(&event.durham),
        );
        assert_same(&by_falling_pt(durham::inclusive(tagged(), event.power, event.radius)), &jets(&event.generalised));
    }
    assert!(events.iter().any(|event| event.jets.len() < event.particles.len()));
    println!("{} events agree", events.len());
}

#[test]
fn a_jet_with_an_odd_number_of_b_quarks_is_a_b_jet() {
    for (flavours, is_b) in [([1, 0, 0], true), ([1, -1, 0], false), ([1, 1, 0], false), ([1, -1, -1], true)] {
        // The three lie on both sides of the azimuth's jump from pi to -pi.
        let particles =
            flavours.into_iter().zip([3.1, -3.1, 3.0]).map(|(b, phi)| Jet::new(massless(30.0, 0.0, phi), b));
        let jets = fast(&mut Clustering::default(), &particles.collect::<Vec<_>>(), 0.4);
        assert_eq!(jets.iter().map(Jet::is_b).collect::<Vec<_>>(), [is_b]);
    }
}
