//! A short NLO run of the paper's set-up with CS dipoles, against one as S + H, and against the positive scheme.

use crate::card::{Card, MatchingScheme};
use crate::error::Result;
use crate::event::FB_PER_PB;
use crate::event::lhe::{Order, Sample};
use crate::generate::{self, Prepared};
use crate::integrate::{Request, next_to_leading_order};
use crate::numeric::statistics::Measurement;
use crate::sampling::Maximum;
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

/// The mean weight of that scheme's events, without cuts.
pub(crate) fn positive_total(seed: u64) -> Result<Check> {
    let (card, precision) = (Card::default().inclusive(), PRECISION / 3.0);
    let fixed = next_to_leading_order(&card, Subtraction::Cs, Request { precision, seed }, |_| ())?.total;
    let (order, sample, maximum) = (Order::Nlo, Sample::All, Maximum::Share);
    let request = generate::Request { order, sample, events: 10_000, seed, maximum, precision: Some(precision) };
    let (sigma, error) =
        Prepared::new(&card.with_scheme(MatchingScheme::Positive), request, &mut |_| ())?.header().cross_section();
    let [fixed, positive] = [(fixed.value, fixed.error), (sigma * FB_PER_PB, error * FB_PER_PB)]
        .map(|(value, error)| Measurement { value, error });
    let detail = format!("{positive} fb, and {fixed} fb at fixed order with CS dipoles");
    Ok(Check::new("NLO", "the total cross section of the positive scheme", positive.agrees_with(fixed), detail))
}
