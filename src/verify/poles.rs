//! The infrared poles of the one-loop amplitude against those of the integrated dipoles.

use rayon::prelude::*;

use super::check::Check;
use super::process::TestProcess;
use crate::amplitude::Stability;
use crate::error::Result;
use crate::numeric::random::stream;
use crate::terms::{born_sampler, one_loop_amplitude};

const PROCESSES: [&str; 4] =
    ["e+ e- > d d~", "e+ e- > mu+ vm j j b b~", "e+ e- > mu+ vm ta- vt~ b b~", "e+ e- > u d~ s c~ b b~"];
const POINTS: usize = 200;
/// Per Born and alpha_s. It is what a stable point of the one-loop amplitude promises; a missing term is of order one.
const TOLERANCE: f64 = 1e-5;

fn check(process: &str, seed: u64) -> Result<Check> {
    let test = TestProcess::new(&[format!("process={process}")])?;
    let mut amplitude = one_loop_amplitude(&test.card);
    let sampler = born_sampler(&test.card);
    let (mu, mut largest, mut bad) = (test.card.parameters.top.mass, 0.0, 0);
    for (born, _) in sampler.points(stream(seed, &format!("poles of {process}"), 0)).take(POINTS) {
        let (one_loop, dipoles) = (amplitude.evaluate(&born, mu), test.scheme.integrated_dipoles(&born, mu * mu));
        let left = (one_loop.double_pole / one_loop.born + dipoles.double_pole).abs()
            + (one_loop.single_pole / one_loop.born + dipoles.single_pole).abs();
        largest = left.max(largest);
        bad += usize::from(one_loop.stability == Stability::Unstable || !(0.0..TOLERANCE).contains(&left));
    }
    let detail =
        format!("they cancel to {largest:.0e} of alpha_s times the Born, at {POINTS} points, of which {bad} fail");
    Ok(Check::new("NLO", format!("poles of {process}"), bad == 0, detail))
}

/// For each process, at points from all channels of its phase space.
pub(crate) fn checks(seed: u64) -> Result<Vec<Check>> {
    PROCESSES.into_par_iter().map(|process| check(process, seed)).collect()
}
