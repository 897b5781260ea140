//! A limit or a series over a whole region, pieced together from the expansions at some of its points.

use super::compile::VANISHING;
use super::region::Point;
use crate::numeric::Real;
use crate::numeric::symbolic::{Condition, Evaluation, Expander, Expr, Program, Witness};

const BITS: u32 = 512;
const MAX_BITS: u32 = 8192;

/// What an expansion gave, and where it holds.
pub(super) struct Branch {
    pub(super) guard: Condition,
    pub(super) values: Vec<Expr>,
}

/// Runs `work` with the point as the witness, in as much precision as its ties need. Also gives the guard.
pub(super) fn at<R>(
    point: &Point,
    kind: fn(Witness) -> Witness,
    mut work: impl FnMut(&mut Expander) -> R,
) -> (Condition, R) {
    let mut bits = BITS;
    loop {
        let mut expander = Expander::new(VANISHING, kind(Witness::at(&point.0, bits)));
        let result = work(&mut expander);
        match expander.witness.needed_bits() {
            Some(needed) if needed > bits && needed <= MAX_BITS => bits = needed.next_power_of_two(),
            _ => return (expander.witness.guard(), result),
        }
    }
}

pub(super) fn is_covered(branches: &[Branch], point: &Point) -> bool {
    let guards = Program::new(&branches.iter().map(|branch| branch.guard.0).collect::<Vec<_>>());
    let mut evaluation = Evaluation::new(&guards, &point.0, BITS).assuming_ties();
    guards.results.iter().any(|&guard| evaluation.truth(guard) != Ok(false))
}

/// This value of the first branch whose guard holds.
pub(super) fn piecewise(branches: &[Branch], value: usize) -> Expr {
    branches
        .iter()
        .rev()
        .fold(Expr::unexplored(), |others, branch| Expr::select(branch.guard, branch.values[value], others))
}
