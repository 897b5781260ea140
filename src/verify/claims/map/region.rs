//! Where a map's radiation variables lie in the Dalitz plane, at one ordinary value of its other variables.

use rug::Float;

use super::Map;
use crate::error::Result;
use crate::numeric::random::stream;
use crate::numeric::symbolic::{Approximation, Expr, Program, Span};
use crate::verify::claims::ClaimFile;
use crate::verify::claims::goal::{Purpose, goals};
use crate::verify::claims::region::{Region, Rounding};

/// The lines of each variable, with the two at its ends, and the points on each.
const LINES: u32 = 9;
const POINTS: u32 = 120;
/// The lines at the ends are this far inside.
const MARGIN: f64 = 1e-9;
const BITS: u32 = 192;

/// In s_ij/s and s_jk/s.
pub(crate) struct Dalitz {
    pub(crate) id: String,
    /// The values of the other variables.
    pub(crate) at: Vec<(String, String)>,
    /// Of the exact three-body phase space.
    pub(crate) outline: Vec<[f64; 2]>,
    /// For each of the two variables, its name and the lines on which it stays at the same share of its range.
    pub(crate) lines: [(String, Vec<Vec<[f64; 2]>>); 2],
}

/// From 0 to 1, in steps that shrink towards both ends.
fn crowded(step: u32) -> f64 {
    f64::midpoint(1.0, -(std::f64::consts::PI * f64::from(step) / f64::from(POINTS)).cos()).clamp(MARGIN, 1.0 - MARGIN)
}

/// For masses in units of the total energy (Particle Data Group, review of kinematics, Dalitz plot).
fn outline([m_i, m_j, m_k]: [f64; 3]) -> Vec<[f64; 2]> {
    let point = |step: u32, side: f64| {
        let (least, largest) = ((m_i + m_j).powi(2), (1.0 - m_k).powi(2));
        let s_ij = least + (largest - least) * crowded(step);
        let (e_j, e_k) =
            ((s_ij - m_i * m_i + m_j * m_j) / (2.0 * s_ij.sqrt()), (1.0 - s_ij - m_k * m_k) / (2.0 * s_ij.sqrt()));
        let momenta = ((e_j * e_j - m_j * m_j) * (e_k * e_k - m_k * m_k)).max(0.0).sqrt();
        [s_ij, m_j * m_j + m_k * m_k + 2.0 * (e_j * e_k + side * momenta)]
    };
    (0..=POINTS).map(|step| point(step, 1.0)).chain((0..=POINTS).rev().map(|step| point(step, -1.0))).collect()
}

pub(crate) fn dalitz(file: &ClaimFile, Map { claim }: &Map) -> Result<Dalitz> {
    let goals = goals(file, claim, &claim.printed, Purpose::Compute, &mut 0).map_err(|fault| file.error(fault))?;
    let mut region = Region(Vec::new());
    for variable in goals.iter().flat_map(|goal| &goal.region.0) {
        if !region.0.contains(variable) {
            region.0.push(variable.clone());
        }
    }
    let axes = [2, 3].map(|goal| {
        region.0.iter().position(|variable| Some(variable) == goals[goal].region.0.last()).unwrap_or_default()
    });
    let chart = region.chart();
    let values = goals[..2].iter().flat_map(|goal| goal.recorded(|index| chart.variables[&index]).pairs);
    let program = Program::new(&values.map(|pair| pair[0]).collect::<Vec<Expr>>());
    let start = region.draw(false, 0, &mut stream(0, "map", 0));
    let mut approximation = Approximation::new(&program, start.clone(), BITS);
    let mut values_at = |shares: [f64; 2]| {
        for (axis, share) in axes.into_iter().zip(shares) {
            let place = match region.0[axis].span() {
                Span::Unit => share,
                Span::Positive => share / (1.0 - share),
                Span::Whole => (share - 0.5) / (share * (1.0 - share)),
            };
            approximation.variables[axis] = Float::with_val(BITS, place);
        }
        approximation.restart(BITS);
        program.results.iter().map(|&result| approximation.value(result).to_f64()).collect::<Vec<_>>()
    };

    let middle = values_at([0.5; 2]);
    let lines = [0, 1].map(|fixed| {
        let mut line = |number: u32| {
            let share = (f64::from(number) / f64::from(LINES - 1)).clamp(MARGIN, 1.0 - MARGIN);
            let values = (0..=POINTS)
                .map(|step| values_at(if fixed == 0 { [share, crowded(step)] } else { [crowded(step), share] }));
            values.map(|values| [values[1] / values[0], values[2] / values[0]]).collect()
        };
        (region.0[axes[fixed]].name.clone(), (0..LINES).map(&mut line).collect())
    });
    let mut at = region.point(&start, Rounding::SHORT, None).map(|point| region.describe(&point)).unwrap_or_default();
    at.retain(|(name, _)| lines.iter().all(|line| line.0 != *name));
    Ok(Dalitz {
        id: claim.id.clone(),
        at,
        outline: outline([4, 5, 6].map(|mass| middle[mass].abs() / middle[0].sqrt())),
        lines,
    })
}
