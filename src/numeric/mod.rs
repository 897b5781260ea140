//! Number types, special functions, quadrature and random streams. No physics.

pub(crate) mod chebyshev;
mod complex;
mod double_double;
pub(crate) mod lanes;
mod laurent;
pub(crate) mod quadrature;
pub(crate) mod quasi_random;
pub(crate) mod random;
mod real;
pub(crate) mod roots;
pub(crate) mod special;
pub(crate) mod statistics;
pub(crate) mod symbolic;

pub(crate) use complex::{Complex, ComplexExt, Component};
pub(crate) use lanes::{LANES, Lanes};
pub(crate) use laurent::Laurent;
pub(crate) use real::Real;
