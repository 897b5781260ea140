//! Claims and their proofs, stress tests of the precision, and closure tests.

pub(crate) mod check;
pub(crate) mod claims;
pub(crate) mod closure;
pub(crate) mod ends;
pub(crate) mod judge;
pub(crate) mod point;
pub(crate) mod poles;
pub(crate) mod process;
pub(crate) mod pythia;
mod results;
pub(crate) mod shower;
pub(crate) mod stress;
pub(crate) mod two_ways;

pub(crate) use results::{Closures, Precision, Results};
