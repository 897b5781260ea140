//! The finished samples, and their distributions in the bins that all figures and numbers share.

use std::collections::BTreeMap;

use super::samples::{PaperSample, finest_edges};
use crate::analysis::{Histograms, Observable};
use crate::campaign::folder::{Results, Showered};
use crate::numeric::statistics::ChiSquared;
use crate::report::spectra::{Sharing, Spectrum};
use crate::shower::Level;

/// Bins are joined until each has this share of the baseline's effective events, within these limits. With the fewest
/// a bin is still Gaussian enough for a chi^2, and with the most it is known to 5%.
const LEAST_SHARE: f64 = 0.02;
const LEAST_EVENTS: [f64; 2] = [40.0, 400.0];

/// It has the baseline, and every sample in it has the histograms of [`PaperSample::card`].
pub(crate) struct Set(BTreeMap<PaperSample, Results>);

/// Samples that differ in one choice, the one that the others are compared with first.
#[derive(Clone, Copy)]
pub(crate) struct Study {
    pub(crate) name: &'static str,
    pub(crate) samples: &'static [PaperSample],
}

impl Study {
    pub(crate) const ALPHA: Self =
        Self::new("alpha", &[PaperSample::Baseline, PaperSample::LowAlpha, PaperSample::HighAlpha]);
    pub(crate) const BETA: Self =
        Self::new("beta_h", &[PaperSample::Baseline, PaperSample::LowBeta, PaperSample::HighBeta]);
    pub(crate) const CUTOFF: Self =
        Self::new("cutoff", &[PaperSample::Baseline, PaperSample::LowCutoff, PaperSample::HighCutoff]);
    pub(crate) const MODEL: Self = Self::new("model", &[PaperSample::Baseline, PaperSample::PaperModel]);
    pub(crate) const DAMPING: Self = Self::new("damping", &[PaperSample::Baseline, PaperSample::StepDamping]);
    pub(crate) const UNRESOLVED: Self = Self::new("unresolved", &[PaperSample::Merged, PaperSample::Baseline]);
    pub(crate) const MERGED_MODEL: Self = Self::new("model", &[PaperSample::Merged, PaperSample::MergedPaperModel]);
    pub(crate) const MERGED_DAMPING: Self =
        Self::new("damping", &[PaperSample::Merged, PaperSample::MergedStepDamping]);

    const fn new(name: &'static str, samples: &'static [PaperSample]) -> Self {
        Self { name, samples }
    }
}

pub(super) fn sharing(showered: &Showered) -> Sharing {
    Sharing { normalisation_error: showered.normalisation_error, is_included: false, events: Some(showered.events) }
}

/// In the stored bins.
pub(super) fn spectrum(histograms: &Histograms, observable: Observable, sharing: Sharing) -> Spectrum {
    let histogram = histograms.observables.iter().find(|histogram| histogram.name == observable.name());
    Spectrum::new(histogram.expect("the card books it"), sharing)
}

impl Set {
    /// None without the baseline, to which all else is compared.
    pub(crate) fn new(samples: BTreeMap<PaperSample, Results>) -> Option<Self> {
        samples.contains_key(&PaperSample::Baseline).then_some(Self(samples))
    }

    pub(super) fn samples(&self) -> impl Iterator<Item = (PaperSample, &Results)> {
        self.0.iter().map(|(&sample, results)| (sample, results))
    }

    pub(super) fn has(&self, study: Study) -> bool {
        study.samples.iter().all(|sample| self.0.contains_key(sample))
    }

    pub(super) fn results(&self, sample: PaperSample) -> &Results {
        &self.0[&sample]
    }

    pub(super) fn showered(&self, sample: PaperSample, level: Level) -> &Showered {
        self.results(sample).showered.iter().find(|showered| showered.level == level).expect("the job asks for it")
    }

    pub(super) fn fixed_order(&self) -> &Histograms {
        self.results(PaperSample::Baseline).fixed_order.as_ref().expect("the job asks for it")
    }

    pub(super) fn stored(&self, sample: PaperSample, level: Level, observable: Observable) -> Spectrum {
        let showered = self.showered(sample, level);
        spectrum(&showered.all, observable, sharing(showered))
    }

    /// They depend on the baseline alone, so no difference between samples has a say in them.
    pub(super) fn edges(&self, observable: Observable) -> Vec<f64> {
        let levels = self.results(PaperSample::Baseline).showered.iter();
        let spectra: Vec<_> =
            levels.map(|showered| self.stored(PaperSample::Baseline, showered.level, observable)).collect();
        let least = (LEAST_SHARE * spectra[0].effective_events()).clamp(LEAST_EVENTS[0], LEAST_EVENTS[1]);
        Spectrum::edges_with(least, &spectra, &finest_edges(observable))
    }

    pub(super) fn drawn(&self, sample: PaperSample, level: Level, observable: Observable) -> Spectrum {
        self.stored(sample, level, observable).joined(&self.edges(observable))
    }

    /// For the statement that S + H is the same in these samples, in all bins that are drawn.
    pub(crate) fn agreement(
        &self,
        samples: &[PaperSample],
        level: Level,
        observable: Observable,
    ) -> Option<ChiSquared> {
        Spectrum::agreement(&samples.iter().map(|&sample| self.drawn(sample, level, observable)).collect::<Vec<_>>())
    }
}
