//! One set of histograms from several: of events, or at fixed order.

use std::path::{Path, PathBuf};

use super::{Seen, check, mismatch, other, other_card, other_origin};
use crate::analysis::Histograms;
use crate::campaign::record::{FixedOrder, Integral, Stored};
use crate::error::Result;
use crate::showering::Analysed;

fn other_bins(first: &Histograms, second: &Histograms) -> Option<String> {
    other("the weight names", &first.weights, &second.weights)
        .or_else(|| (!first.matches(second)).then(|| "it has other observables or bins".into()))
}

impl Integral {
    fn seeds(&self) -> impl Iterator<Item = u64> {
        [self.seed].into_iter().chain(self.other_seeds.clone())
    }
}

impl FixedOrder {
    /// Each run counts with its number of points. Its error would be a biased weight, since it moves with the value.
    pub(in crate::campaign) fn absorb(&mut self, more: &Self, paths: [&Path; 2]) -> Result<()> {
        let (own, new) = (&mut self.result, &more.result);
        let repeated = new.seeds().find(|&seed| own.seeds().any(|own| own == seed));
        let causes = [
            other_card(&self.card, &more.card),
            other("the order", &own.order, &new.order),
            other("the subtraction", &own.subtraction, &new.subtraction),
            other_bins(&self.histograms, &more.histograms),
            repeated.map(|seed| format!("seed {seed} is in the sum already, so the same points would count twice")),
        ];
        check(paths[0], paths[1], causes)?;
        self.histograms.mix(&more.histograms, new.points as f64 / (own.points as f64 + new.points as f64));
        (own.sigma_fb, own.error_fb) = (self.histograms.total.sigma_fb[0], self.histograms.total.error_fb[0]);
        own.points = own.points.saturating_add(new.points);
        own.not_finite = own.not_finite.saturating_add(new.not_finite);
        own.other_seeds.extend(new.seeds());
        Ok(())
    }
}

pub(in crate::campaign) fn other_outcome(first: &Analysed, second: &Analysed) -> Option<String> {
    other_card(&first.card, &second.card)
        .or_else(|| other_origin(&first.origin, &second.origin))
        .or_else(|| other_bins(&first.measurement.histograms, &second.measurement.histograms))
}

/// There is at least one path.
pub(crate) fn histograms(paths: &[PathBuf]) -> Result<Stored> {
    let (first, mut seen) = (&paths[0], Seen::default());
    let mut sum = Stored::read(first)?;
    if let Stored::Events(outcome) = &sum {
        seen.admit(first, &outcome.origin.parts)?;
    }
    for path in &paths[1..] {
        match (&mut sum, Stored::read(path)?) {
            (Stored::Events(sum), Stored::Events(more)) => {
                check(first, path, [other_outcome(sum, &more)])?;
                seen.admit(path, &more.origin.parts)?;
                sum.absorb(*more);
            }
            (Stored::FixedOrder(sum), Stored::FixedOrder(more)) => sum.absorb(&more, [first, path])?,
            _ => return Err(mismatch(first, path, "one is at fixed order, and the other is of events")),
        }
    }
    Ok(sum)
}
