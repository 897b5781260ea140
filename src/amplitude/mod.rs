//! Matrix elements. `docs/amplitudes.md` has the conventions and the method.
//!
//! `recursion` applies the Feynman rules once for a process and records the arithmetic in a `graph`. That is compiled
//! into a `schedule`, from which a `program` runs the kernels of `weyl` at each point.

pub(crate) mod dijet;
mod graph;
mod initial;
mod legs;
mod one_loop;
pub(crate) mod points;
mod program;
mod recursion;
pub(crate) mod scalar;
mod schedule;
#[cfg(test)]
mod tests;
mod tree;
mod weyl;

pub(crate) use initial::InitialState;
pub(crate) use one_loop::{Stability, StabilityCounts, Virtual};
pub(crate) use tree::{Born, RealEmission};
