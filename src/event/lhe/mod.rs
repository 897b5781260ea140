//! Les Houches event files (Alwall et al., hep-ph/0609017), plain or gzip: we write version 3 and read any.
//!
//! Files of real generators are seldom valid XML, so the reader goes by lines and looks only for the tags it needs.

mod header;
mod ledger;
mod markup;
mod preamble;
mod reader;
mod writer;

pub use header::Sample;
pub(crate) use header::{Beam, Header, Order, Provenance, Subprocess};
pub(crate) use ledger::Ledger;
pub(crate) use reader::Reader;
pub(crate) use writer::Writer;
