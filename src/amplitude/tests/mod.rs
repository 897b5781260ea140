//! Properties that the amplitudes must have at any point. `tests/amplitude.rs` compares them with MadGraph's.

mod loops;
mod trees;

use rand::Rng;

use crate::kinematics::{Boost, FourVector};
use crate::model::{Process, Reaction};
use crate::numeric::random::Stream;
use crate::numeric::{Component, Real};

const SEMILEPTONIC: &str = "e+ e- > mu+ vm d u~ b b~";

/// One of each kind: every number of lines, tops and none, and beams that flow into the final state.
const PROCESSES: [&str; 9] = [
    "e+ e- > d d~",
    "e+ e- > mu- vm~ u d~",
    "e+ e- > ve ve~ b b~",
    SEMILEPTONIC,
    "e+ e- > b~ mu- vm~ j b j",
    "e+ e- > mu+ vm ta- vt~ b b~",
    "e+ e- > u d~ s c~ b b~",
    "e+ e- > e+ ve d u~ b b~",
    "e+ e- > u u~ vm vm~ b b~",
];

fn process(text: &str) -> Process {
    text.parse::<Reaction>().unwrap().process
}

fn massless<T: Component>(p: FourVector<T>) -> FourVector<T> {
    FourVector { e: p.spatial_dot(p).sqrt(), ..p }
}

fn random_massless<T: Component>(rng: &mut Stream) -> FourVector<T> {
    massless(FourVector::<f64>::ZERO.map(|_| T::from_f64(rng.random_range(-1.0..1.0))))
}

/// Boosts and scales massless momenta so that they add up to the beams.
fn balanced<T: Component>(momenta: &[FourVector<T>], sqrt_s: f64) -> Vec<FourVector<T>> {
    let total = momenta.iter().fold(FourVector::ZERO, |sum, &p| sum + p);
    let mass = total.mass2().sqrt();
    let boost = Boost::from_rest(total, mass).inverse();
    momenta.iter().map(|&p| massless(boost.apply(p) * (T::from_f64(sqrt_s) / mass))).collect()
}

fn random_point<T: Component>(rng: &mut Stream, particles: usize, sqrt_s: f64) -> Vec<FourVector<T>> {
    balanced(&(0..particles).map(|_| random_massless(rng)).collect::<Vec<_>>(), sqrt_s)
}

/// Two boosts in a row, which also rotate.
fn random_lorentz_transformation(rng: &mut Stream) -> impl Fn(FourVector<f64>) -> FourVector<f64> + use<> {
    let [first, second] = [(); 2].map(|()| {
        let p = random_massless::<f64>(rng);
        Boost::from_rest(FourVector { e: p.e.hypot(1.0), ..p }, 1.0)
    });
    move |p| massless(second.apply(first.apply(p)))
}

fn beams(sqrt_s: f64) -> [FourVector<f64>; 2] {
    FourVector::new(sqrt_s, 0.0, 0.0, 0.0).incoming(sqrt_s)
}
