//! Tests of the claim language, and of whether the paper's claims can fail.

mod language;
mod mutation;

use super::{ClaimFile, Derivation, Proofs, Verdict, derive};
use crate::error::Result;
use crate::source::Source;

fn run(text: &str) -> Result<Derivation> {
    derive(vec![ClaimFile::parse(Source::new("my.toml", text))?], Proofs::Skip)
}

fn verdict(text: &str) -> Verdict {
    run(text).unwrap().outcomes[0].verdict
}

fn error(text: &str) -> String {
    run(text).err().map(|error| error.to_string()).unwrap_or_default()
}
