//! The numbers behind the figures: `docs/figures.md` lists the keys.

use std::collections::BTreeMap;

use serde::Serialize;

use super::samples::{OBSERVABLES, PaperSample};
use super::set::{Set, Study, sharing, spectrum};
use crate::analysis::{Histograms, Observable};
use crate::campaign::folder::{EventSummary, Results, Showered};
use crate::numeric::statistics::{ChiSquared, Measurement};
use crate::report::spectra::{Sharing, Spectrum, scale_envelope};
use crate::shower::Level;

/// A bin this many standard deviations off is significant. Chance does that to one of forty bins in one case out of ten.
const SIGNIFICANT: f64 = 3.0;
/// In GeV, the Gaussians that define the position of a peak: one that resolves the top's width, and one as coarse as a
/// detector's.
pub(super) const RESOLUTIONS: [f64; 2] = [1.0, 10.0];
/// The bin at a peak reaches this far to either side, in GeV.
const PEAK_BIN: f64 = 1.0;

type Named<T> = BTreeMap<&'static str, T>;

#[derive(Serialize)]
pub(crate) struct Numbers {
    format: &'static str,
    version: u32,
    baseline: &'static str,
    samples: Named<SampleNumbers>,
    /// By study, level and observable.
    independence: Named<Named<Named<Option<Fit>>>>,
    /// Against the baseline, by sample and level.
    variations: Named<Named<Variation>>,
    /// The baseline's hadrons against its partons.
    hadronisation: Variation,
}

#[derive(Serialize)]
struct SampleNumbers {
    #[serde(flatten)]
    events: EventSummary,
    #[serde(flatten)]
    levels: Named<Fiducial>,
}

#[derive(Serialize)]
pub(super) struct Fiducial {
    pub(super) sigma_fb: f64,
    pub(super) error_fb: f64,
    /// The least and the greatest relative change with the scale.
    pub(super) scale_variation: [f64; 2],
    /// The edges of the bins that are significantly negative.
    negative_bins: Named<Vec<[f64; 2]>>,
    #[serde(flatten)]
    shower: Option<Parts>,
}

#[derive(Serialize)]
struct Parts {
    standard_fb: f64,
    hard_fb: f64,
    lost_events: u64,
}

#[derive(Serialize)]
struct Fit {
    #[serde(flatten)]
    fit: ChiSquared,
    sigmas: f64,
}

#[derive(Serialize)]
struct Variation {
    /// The relative change of the fiducial cross section.
    total: Measurement,
    observables: Named<Effect>,
}

#[derive(Serialize)]
struct Effect {
    #[serde(flatten)]
    fit: Option<Fit>,
    largest_significant: Option<Change>,
    #[serde(skip_serializing_if = "Option::is_none")]
    peak_bin: Option<Change>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    peak_shifts: Vec<PeakShift>,
}

/// The relative change of one bin.
#[derive(Serialize)]
struct Change {
    bin: [f64; 2],
    #[serde(flatten)]
    change: Measurement,
}

/// In GeV.
#[derive(Serialize)]
pub(super) struct PeakShift {
    pub(super) resolution: f64,
    baseline: Measurement,
    pub(super) shift: Measurement,
}

fn level_name(level: Level) -> &'static str {
    match level {
        Level::Partons => "partons",
        Level::Hadrons => "hadrons",
    }
}

fn by_observable<T>(of: impl Fn(Observable) -> T) -> Named<T> {
    OBSERVABLES.into_iter().map(|observable| (observable.name(), of(observable))).collect()
}

fn change(new: Measurement, old: Measurement) -> Measurement {
    new.over(old).less(Measurement::exact(1.0))
}

pub(super) fn total(histograms: &Histograms, sharing: Sharing) -> Measurement {
    let value = histograms.total.sigma_fb[0];
    Measurement { value, error: histograms.total.error_fb[0].hypot(sharing.normalisation_error * value) }
}

impl From<ChiSquared> for Fit {
    fn from(fit: ChiSquared) -> Self {
        Self { fit, sigmas: fit.sigmas() }
    }
}

impl Fiducial {
    fn new(set: &Set, histograms: &Histograms, sharing: Sharing) -> Self {
        let Measurement { value, error } = total(histograms, sharing);
        let mut negative_bins = by_observable(|observable| {
            let drawn = spectrum(histograms, observable, sharing).joined(&set.edges(observable));
            let bins = drawn.edges.windows(2).zip(drawn.bins());
            bins.filter(|(_, bin)| bin.value < -SIGNIFICANT * bin.error).map(|(ends, _)| [ends[0], ends[1]]).collect()
        });
        negative_bins.retain(|_, bins: &mut Vec<_>| !bins.is_empty());
        let scale_variation = scale_envelope(&histograms.total.sigma_fb).map(|sigma| sigma / value - 1.0);
        Self { sigma_fb: value, error_fb: error, scale_variation, negative_bins, shower: None }
    }

    fn showered(set: &Set, showered: &Showered) -> Self {
        let [standard_fb, hard_fb] = [&showered.standard, &showered.hard].map(|part| part.total.sigma_fb[0]);
        let shower = Some(Parts { standard_fb, hard_fb, lost_events: showered.lost_events });
        Self { shower, ..Self::new(set, &showered.all, sharing(showered)) }
    }
}

impl SampleNumbers {
    fn new(set: &Set, results: &Results) -> Self {
        let fixed_order =
            results.fixed_order.iter().map(|all| ("fixed_order", Fiducial::new(set, all, Sharing::default())));
        let showered =
            results.showered.iter().map(|showered| (level_name(showered.level), Fiducial::showered(set, showered)));
        Self { events: results.events, levels: fixed_order.chain(showered).collect() }
    }
}

/// Of spectra in the stored bins. The W's peak is too near the edge of its histogram for the coarse resolution.
pub(super) fn peak_shifts(new: &Spectrum, old: &Spectrum) -> Vec<PeakShift> {
    let shift = |resolution| {
        let baseline = old.peak(resolution)?;
        Some(PeakShift { resolution, baseline, shift: new.peak(resolution)?.less(baseline) })
    };
    RESOLUTIONS.into_iter().filter_map(shift).collect()
}

fn changes(new: &Spectrum, old: &Spectrum, edges: &[f64]) -> Vec<(Change, f64)> {
    let [new, old] = [new, old].map(|spectrum| spectrum.joined(edges).bins());
    let bin =
        |i: usize| (Change { bin: [edges[i], edges[i + 1]], change: change(new[i], old[i]) }, new[i].pull(old[i]));
    (0..new.len()).map(bin).collect()
}

/// The change of the bin that is centred on the stored edge nearest to the old peak.
fn peak_bin(new: &Spectrum, old: &Spectrum) -> Option<Change> {
    let peak = old.peak(RESOLUTIONS[0])?.value;
    let centre = old.edges.iter().min_by(|a, b| (*a - peak).abs().total_cmp(&(*b - peak).abs()))?;
    changes(new, old, &[centre - PEAK_BIN, centre + PEAK_BIN]).pop().map(|(change, _)| change)
}

impl Variation {
    /// The two levels of one sample share their events, so they get no chi^2, and their common factor cancels.
    fn new(set: &Set, new: (PaperSample, Level), old: (PaperSample, Level)) -> Self {
        let is_independent = new.0 != old.0;
        let [new, old] = [new, old].map(|(sample, level)| {
            let showered = set.showered(sample, level);
            let normalisation_error = if is_independent { showered.normalisation_error } else { 0.0 };
            (&showered.all, Sharing { normalisation_error, ..sharing(showered) })
        });
        let effect = |observable| {
            let [new, old] = [new, old].map(|(all, sharing)| spectrum(all, observable, sharing));
            let edges = set.edges(observable);
            let significant = changes(&new, &old, &edges).into_iter().filter(|(_, pull)| pull.abs() >= SIGNIFICANT);
            let has_peak = matches!(observable, Observable::MassJJ | Observable::MassTopHad | Observable::MassTopLep);
            Effect {
                fit: Spectrum::agreement(&[new.joined(&edges), old.joined(&edges)])
                    .filter(|_| is_independent)
                    .map(Fit::from),
                largest_significant: significant
                    .map(|(bin, _)| bin)
                    .max_by(|a, b| a.change.value.abs().total_cmp(&b.change.value.abs())),
                peak_bin: has_peak.then(|| peak_bin(&new, &old)).flatten(),
                peak_shifts: if has_peak { peak_shifts(&new, &old) } else { Vec::new() },
            }
        };
        Self { total: change(total(new.0, new.1), total(old.0, old.1)), observables: by_observable(effect) }
    }
}

fn by_level<T>(sample: PaperSample, of: impl Fn(Level) -> T) -> Named<T> {
    sample.levels().iter().map(|&level| (level_name(level), of(level))).collect()
}

impl Numbers {
    /// Of the samples that are compared with `baseline`. The set must have that one, and every level of its samples.
    pub(super) fn new(set: &Set, baseline: PaperSample) -> Self {
        let independence = |study: Study| {
            let fits =
                |level| by_observable(|observable| set.agreement(study.samples, level, observable).map(Fit::from));
            (study.name, by_level(study.samples[1], fits))
        };
        let variation = |sample: PaperSample| {
            (sample.name(), by_level(sample, |level| Variation::new(set, (sample, level), (baseline, level))))
        };
        let studies = [Study::ALPHA, Study::BETA, Study::CUTOFF].into_iter();
        let studies = studies.filter(|&study| study.samples[0] == baseline && set.has(study));
        // The paper's choices are a variation of the default too.
        let own =
            || set.samples().filter(|(sample, _)| sample.reference() == baseline || *sample == PaperSample::Baseline);
        let others = own().map(|(sample, _)| sample).filter(|&sample| sample != baseline);
        Self {
            format: "resomatch-figure-numbers",
            version: 1,
            baseline: baseline.name(),
            samples: own().map(|(sample, results)| (sample.name(), SampleNumbers::new(set, results))).collect(),
            independence: studies.map(independence).collect(),
            variations: others.map(variation).collect(),
            hadronisation: Variation::new(set, (baseline, Level::Hadrons), (baseline, Level::Partons)),
        }
    }

    /// The fiducial cross sections, one line each.
    pub(crate) fn table(&self) -> Vec<String> {
        let line = |name: &str, level: &str, fiducial: &Fiducial| {
            let sigma = Measurement { value: fiducial.sigma_fb, error: fiducial.error_fb }.to_string();
            let [down, up] = fiducial.scale_variation.map(|change| 100.0 * change);
            format!("{name:19} {:12} {sigma:>11} fb  {up:+.1}% {down:+.1}%", level.replace('_', " "))
        };
        let own = PaperSample::ALL.iter().filter(|sample| sample.reference().name() == self.baseline);
        let samples = own.filter_map(|sample| self.samples.get_key_value(sample.name()));
        let lines = samples.flat_map(|(name, numbers)| {
            let levels =
                ["fixed_order", "partons", "hadrons"].iter().filter_map(|level| numbers.levels.get_key_value(level));
            levels.map(|(level, fiducial)| line(name, level, fiducial))
        });
        lines.collect()
    }
}
