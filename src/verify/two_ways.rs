//! A short NLO run of the paper's set-up with CS dipoles, against one as S + H.

use crate::card::Card;
use crate::error::Result;
use crate::integrate::{Request, next_to_leading_order};
use crate::numeric::statistics::Measurement;
use crate::terms::Subtraction;
use crate::verify::check::Check;

pub(crate) const TWO_WAYS: &str = "the fiducial cross section in two ways";
/// A wrong dipole or counterterm moves the result by some alpha_s, which is ten times this.
const PRECISION: f64 = 1e-2;

pub(crate) fn check(seed: u64) -> Result<Check> {
    let run = |subtraction| -> Result<_> {
        let outcome =
            next_to_leading_order(&Card::default(), subtraction, Request { precision: PRECISION, seed }, |_| ())?;
        Ok(Measurement { value: outcome.total.value, error: outcome.total.error })
    };
    let (dipoles, matched) = (run(Subtraction::Cs)?, run(Subtraction::Shower)?);
    let detail = format!("{dipoles} fb with CS dipoles and {matched} fb as S + H; the paper has 21.56(1) fb");
    Ok(Check::new("NLO", TWO_WAYS, dipoles.agrees_with(matched), detail))
}
