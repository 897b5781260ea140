//! Four-vectors, boosts, the CS maps and the shower's variables: the paper's sections 2.2 and 2.3.

mod boost;
mod branching;
mod cs_map;
mod dipole;
mod event_map;
mod four_vector;
mod frame;
mod incoming;
mod shower;

pub(crate) use boost::Boost;
pub(crate) use branching::Branching;
pub(crate) use cs_map::{Pair, Projection, Splitting};
pub(crate) use dipole::{CsPoint, Dipole, Range};
pub(crate) use event_map::{EventDipole, Leg};
pub(crate) use four_vector::FourVector;
pub(crate) use frame::{Azimuth, Frame};
pub(crate) use shower::{Origin, Shower, ShowerEnd, ShowerModel, ShowerPoint};
