//! Symbolic proofs and simplified formulas, with Symbolica.

mod algebra;
mod case;
mod functions;
mod process;
mod proof;
mod signs;
mod simplify;

pub(crate) use process::{answer_all, serve_if_asked};
