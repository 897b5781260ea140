//! What the benchmarks need from inside the crate. No part of the public interface.

pub mod amplitudes;
pub mod counterterms;
pub mod omitted;
pub mod sampling;

use xprec::Df64;

use crate::amplitude::scalar::{Mass, ScalarIntegrals};
use crate::card::Card;
use crate::kinematics::FourVector;
use crate::numeric::Complex;
use crate::numeric::special::{ComplexFunctions, Floating};

/// The real, finite part of a D0 in `f64` or double-double, as a function of its invariants.
#[must_use]
pub fn scalar_box(is_top: [bool; 4], double_double: bool) -> Box<dyn Fn([f64; 6]) -> f64> {
    fn with<T: Floating + 'static>(masses: [Mass; 4]) -> Box<dyn Fn([f64; 6]) -> f64> {
        let integrals = ScalarIntegrals::new(T::from_f64(29929.0), Complex::new(29929.0, -232.65).through_f64());
        Box::new(move |invariants| integrals.d0(invariants.map(T::from_f64), masses).finite.re.to_f64())
    }
    let masses = is_top.map(|is_top| if is_top { Mass::Top } else { Mass::Zero });
    if double_double { with::<Df64>(masses) } else { with::<f64>(masses) }
}

/// Whether an event of PDG codes and momenta passes the paper's cuts. If so, its observables are computed too.
pub fn paper_analysis() -> impl FnMut(&[(i32, [f64; 4])]) -> bool {
    let mut analysis = Card::default().analysis();
    move |event| {
        let particles = event.iter().map(|&(pdg, [e, x, y, z])| (pdg, FourVector::new(e, x, y, z)));
        std::hint::black_box(analysis.observe(particles)).is_some()
    }
}
