//! All that is learnt before the first event: the adapted samplers, the fits, the maxima and the normalisation.

use serde::{Deserialize, Serialize};

use super::survey::{Finding, survey};
use super::term::{Source, Term};
use super::{Progress, Request, warm_up};
use crate::card::Card;
use crate::error::Result;
use crate::event::lhe::Subprocess;
use crate::event::{FB_PER_PB, Kind};
use crate::sampling::Estimate;
use crate::terms::Class;

/// It serves any number of parts of one run, and only the card that it was made for. Its indices are trusted, so
/// whoever stores it must notice a damaged copy.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub(crate) request: Request,
    /// Each with the place of its class.
    pub(super) sources: Vec<(usize, Source)>,
    pub(super) findings: Vec<Finding>,
}

impl Plan {
    /// Warms up for as long as all the events of the request deserve.
    pub(crate) fn new(card: &Card, request: Request, progress: &mut dyn FnMut(Progress)) -> Result<Self> {
        let classes = Class::all(&card.inclusive());
        let sources = warm_up::sources(card, &classes, request, &mut |share| progress(Progress::WarmUp(share)))?;
        let terms: Vec<_> = sources
            .iter()
            .map(|(class, source)| Term::new(&classes[*class], source).with_controls(request.goal().thinning()))
            .collect();
        let findings = survey(&terms, request.goal(), request.seed, &mut |share| progress(Progress::Survey(share)))?;
        Ok(Self { request, sources, findings })
    }

    /// The size of the weight of every event that is not overweight, in fb.
    ///
    /// Without overweight events it is the paper's sigma_+ + |sigma_-|. Since it counts them only up to the maximum,
    /// the mean weight is the cross section with them too, and needs no factor delta_ub.
    pub(super) fn common_weight(&self) -> f64 {
        self.findings.iter().map(|finding| finding.clipped.value).sum()
    }

    /// One for each kind of event, whatever its class.
    pub(super) fn subprocesses(&self) -> Vec<Subprocess> {
        let process = |kind: Kind| {
            let own = self.sources.iter().zip(&self.findings).filter(|((_, source), _)| source.kind() == kind);
            let Estimate { value, error, points, .. } = own.map(|(_, finding)| finding.sigma).sum();
            let [sigma, error, max_weight] = [value, error, self.common_weight()].map(|fb| fb / FB_PER_PB);
            (points > 0).then_some(Subprocess { id: kind as i32, sigma, error, max_weight })
        };
        Kind::ALL.into_iter().filter_map(process).collect()
    }
}
