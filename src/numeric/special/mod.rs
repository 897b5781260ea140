//! Complex square root, logarithm and dilogarithm, in `f64` and double-double.
//! The side of a cut is always an argument: no result depends on the sign of a zero.

mod dilogarithm;
mod floating;
mod logarithm;
#[cfg(test)]
mod tests;

pub(crate) use dilogarithm::zeta2;
pub(crate) use floating::Floating;
pub(crate) use logarithm::{ComplexFunctions, Lifted, Side};
