//! A number type that records what is done to it, and the analysis of such records: derivatives, series, integrals,
//! and values that cannot be wrong.
//!
//! Running a formula on [`Expr`] is how the verification layer gets at the very code that makes the events.

mod approximation;
mod boxes;
mod calculus;
mod evaluation;
mod exact;
mod expr;
mod functions;
mod integral;
mod interval;
mod landmarks;
#[cfg(test)]
pub(crate) mod mutation;
mod node;
mod polynomial;
mod print;
mod program;
mod separation;
mod series;
mod special;

pub(crate) use approximation::Approximation;
pub(crate) use boxes::{BoxEvaluation, Truth, with_margins};
pub(crate) use evaluation::{Cause, Evaluation, Gap};
pub(crate) use exact::{Value, parse_decimal};
pub(crate) use expr::{Condition, Expr};
pub(crate) use integral::MAX_DIMENSIONS;
pub(crate) use interval::Interval;
pub(crate) use landmarks::{Line, RESOLUTION_BITS, SignsAt, Span, critical_steps, watched_steps};
pub(crate) use node::{Binary, Node, Unary};
pub use print::Language;
pub(crate) use print::Printer;
pub(crate) use program::Program;
pub(crate) use series::{Expander, Obstacle, Tendency, Witness};
