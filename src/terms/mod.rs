//! The weight of a point for each term of the cross section, the technical cuts, and the event record of a point.
//!
//! Integration, event generation and the checks all take their terms from here. Three files decide what varies between
//! calculations: `collision` the beams, `flavours` the processes that are summed, and `scheme` the matching.

mod born;
mod bottom_mass;
mod collision;
mod correction;
mod fit;
mod flavours;
mod hardest;
mod partition;
mod real;
mod record;
mod remnant;
mod scheme;
mod setup;
mod unresolved;

pub(crate) use born::{BornTerm, Content, Inclusive};
pub(crate) use collision::{born_amplitude, born_sampler, one_loop_amplitude, real_amplitude, with_gluon};
pub(crate) use correction::{BornCorrection, LoopHealth};
pub(crate) use fit::{Datum, Fit};
pub(crate) use flavours::Class;
pub(crate) use hardest::{Emitted, Hardest};
pub(crate) use real::RealTerm;
pub(crate) use record::Recorder;
pub(crate) use remnant::RemnantTerm;
pub use scheme::Subtraction;
pub(crate) use scheme::{kinds, scheme};
pub(crate) use setup::Setup;
