//! The figures of the paper's section 4, with its observables and nearly its colours, and some that it lacks.

use super::numbers::{PeakShift, peak_shifts};
use super::samples::PaperSample;
use super::set::{Set, Study, sharing, spectrum};
use crate::analysis::Observable::{
    self, CosJ1Lepton, MassBLepton, MassJJ, MassTopHad, MassTopLep, PtB1, PtBB, PtJ1, PtJ2,
};
use crate::report::figure::{Colour, Figure, Plot};
use crate::report::plots::figure;
use crate::report::spectra::{Curve, Labels, Ratio, Shade, Sharing, overlay, process_title};
use crate::shower::Level;

const LAYOUT: &str = "S is dotted and H dashed. Bands in the upper panels vary the scale by a factor of two, for NLO and the \
                      baseline. In the lowest panel, band and bars are statistical errors. A ratio is left out where \
                      its denominator is not clearly positive.";
const CHI2: &str = "Each χ^{2} is that of one common S + H for the independent samples, with the error that the bins of a \
                    sample share.";
const TOPS: &[Observable] = &[MassTopLep, MassTopHad];
const PEAKS: &[Observable] = &[PtB1, MassJJ, MassTopHad, MassTopLep];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Alpha,
    Beta,
    Cutoff,
    Hadronisation,
    Model,
    Damping,
    Unresolved,
}

/// One figure.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) name: &'static str,
    kind: Kind,
    pub(crate) study: Study,
    pub(crate) observables: &'static [Observable],
}

impl Layout {
    pub(crate) const ALPHA: Self = Self::new("matched-alpha", Kind::Alpha, Study::ALPHA, &[PtB1, MassTopLep]);
    pub(crate) const CUTOFF: Self =
        Self::new("matched-cutoff", Kind::Cutoff, Study::CUTOFF, &[CosJ1Lepton, MassBLepton]);
    pub(super) const ALL: [Self; 10] = [
        Self::ALPHA,
        Self::new("matched-beta-h", Kind::Beta, Study::BETA, &[MassJJ, MassTopHad]),
        Self::CUTOFF,
        Self::new("matched-hadrons-pt", Kind::Hadronisation, Study::CUTOFF, &[PtBB, PtB1, PtJ1, PtJ2]),
        Self::new(
            "matched-hadrons-mass",
            Kind::Hadronisation,
            Study::CUTOFF,
            &[MassBLepton, MassJJ, MassTopHad, MassTopLep],
        ),
        Self::new("matched-models", Kind::Model, Study::MODEL, TOPS),
        Self::new("matched-damping", Kind::Damping, Study::DAMPING, PEAKS),
        Self::new("merged-unresolved", Kind::Unresolved, Study::UNRESOLVED, PEAKS),
        Self::new("merged-models", Kind::Model, Study::MERGED_MODEL, TOPS),
        Self::new("merged-damping", Kind::Damping, Study::MERGED_DAMPING, PEAKS),
    ];

    const fn new(name: &'static str, kind: Kind, study: Study, observables: &'static [Observable]) -> Self {
        Self { name, kind, study, observables }
    }

    /// The sample that the others are divided by.
    fn baseline(self) -> PaperSample {
        self.study.samples[0]
    }

    fn levels(self) -> &'static [Level] {
        if self.kind == Kind::Hadronisation { &[Level::Partons, Level::Hadrons] } else { &[Level::Partons] }
    }

    fn label(self, set: &Set, sample: PaperSample, level: Level) -> String {
        let matching = sample.card().matching;
        match self.kind {
            Kind::Alpha => format!("α = {}", matching.alpha),
            Kind::Beta => format!("β_{{h}} = {}", matching.beta_h),
            Kind::Cutoff | Kind::Hadronisation => {
                let hadrons = if level == Level::Hadrons { ", hadrons" } else { "" };
                format!("√t_{{0}} = {} GeV{hadrons}", matching.cutoff)
            }
            Kind::Model => format!("model {}", matching.model.name()),
            Kind::Unresolved if sample == PaperSample::Merged => "merge, the default".into(),
            Kind::Unresolved => "keep, as in the paper".into(),
            Kind::Damping => {
                let name = if sample == self.baseline() { "smooth" } else { "step" };
                format!("{name}, {:.1}% negative", 100.0 * set.results(sample).events.negative_fraction)
            }
        }
    }

    fn curve(self, set: &Set, sample: PaperSample, level: Level, observable: Observable) -> Curve {
        let (showered, edges) = (set.showered(sample, level), set.edges(observable));
        let drawn = |histograms| spectrum(histograms, observable, sharing(showered)).joined(&edges);
        let is_baseline = (sample, level) == (self.baseline(), Level::Partons);
        // Six more pairs of lines would hide the rest.
        let has_parts = is_baseline || self.kind != Kind::Hadronisation;
        Curve {
            label: self.label(set, sample, level),
            colour: colour(sample, level),
            spectrum: drawn(&showered.all),
            parts: has_parts.then(|| [&showered.standard, &showered.hard].map(drawn)),
            has_band: is_baseline,
        }
    }

    fn notes(self, set: &Set, observable: Observable) -> Vec<String> {
        let samples = self.study.samples;
        let chi2 = |&level: &Level| {
            let name = match (self.kind, level) {
                (Kind::Hadronisation, Level::Partons) => "partons: ",
                (Kind::Hadronisation, Level::Hadrons) => "hadrons: ",
                _ => "",
            };
            set.agreement(samples, level, observable).map(|fit| format!("{name}χ^{{2}}/dof = {fit}"))
        };
        let mut notes: Vec<_> = self.levels().iter().filter_map(chi2).collect();
        if matches!(self.kind, Kind::Model | Kind::Unresolved) && TOPS.contains(&observable) {
            let [old, new] = [samples[0], samples[1]].map(|sample| set.stored(sample, Level::Partons, observable));
            notes.extend(peak_shifts(&new, &old).into_iter().map(|PeakShift { resolution, shift, .. }| {
                let sign = if shift.value < 0.0 { "" } else { "+" };
                format!("Δm_{{{resolution}}} = {sign}{shift} GeV").replace('-', "−")
            }));
        }
        notes
    }

    fn plot(self, set: &Set, observable: Observable) -> Plot {
        let samples = self.study.samples;
        let nlo = spectrum(set.fixed_order(), observable, Sharing::default()).joined(&set.edges(observable));
        let mut curves =
            vec![Curve { label: "NLO".into(), colour: Colour::Black, spectrum: nlo, parts: None, has_band: true }];
        for &level in self.levels() {
            curves.extend(samples.iter().map(|&sample| self.curve(set, sample, level, observable)));
        }
        // The baseline at the last level.
        let baseline = curves.len() - samples.len();
        let ratio = |label: &str, denominator: usize, shade| Ratio {
            label: label.into(),
            denominator,
            numerators: (denominator + 1..curves.len()).collect(),
            shade,
            has_bars: shade == Shade::Error,
        };
        let lower = if self.kind == Kind::Hadronisation { "hadrons: ratio to baseline" } else { "ratio to baseline" };
        let ratios = [ratio("ratio to NLO", 0, Shade::Scales), ratio(lower, baseline, Shade::Error)];
        let mut plot = overlay(&Labels::new(observable.name(), observable.unit()), &curves, &ratios);
        plot.panels[0].notes = self.notes(set, observable);
        plot
    }

    /// The title, and the start of the caption.
    fn words(self, set: &Set) -> (&'static str, String) {
        match self.kind {
            Kind::Alpha => ("The damping", "Showered events for three powers α of the damping function, Eq. (2.29).".into()),
            Kind::Beta => (
                "The resonance histories",
                "Showered events for three values of β_{h}, which shares a gluon between the b and the W of the hadronic \
                 top. A difference is beyond NLO, and need not vanish."
                    .into(),
            ),
            Kind::Cutoff => ("The cut-off", "Showered events for three cut-offs of the shower and of its counterterms.".into()),
            Kind::Hadronisation => (
                "Hadronisation",
                "Three cut-offs, before and after hadronisation. The lowest panel compares the hadrons alone, and S and H \
                 are those of the baseline's partons."
                    .into(),
            ),
            Kind::Model => (
                "The two shower models",
                "Events matched with the counterterms of the measured Pythia and with those that the paper prints, both \
                 showered by Pythia. Δm_{r} is the peak of model paper less that of model pythia, where a peak is the \
                 maximum after smearing with a Gaussian of r GeV."
                    .into(),
            ),
            Kind::Unresolved => (
                "Gluons below the cut-off",
                "H events whose gluon is below the shower's cut-off either have it merged, which is the baseline here, or \
                 keep it, and then radiate too little. Δm_{r} is the peak of keep less that of merge, where a peak is the \
                 maximum after smearing with a Gaussian of r GeV."
                    .into(),
            ),
            Kind::Damping => {
                let fractions = |sample| {
                    let events = set.results(sample).events;
                    let [standard, hard] = [events.negative_fraction_standard, events.negative_fraction_hard].map(|f| 100.0 * f);
                    let effective = 100.0 * events.effective_events / events.events as f64;
                    format!("{standard:.1}% of S and {hard:.1}% of H are negative, and the sample is worth {effective:.0}% of a positive one")
                };
                let [smooth, step] = [0, 1].map(|index| fractions(self.study.samples[index]));
                ("Smooth damping or a step", format!("Showered events. With the paper's damping, which is the default, {smooth}. With a step at the cut-off, {step}."))
            }
        }
    }

    /// The set must have the samples of its study.
    pub(crate) fn draw(self, set: &Set) -> Figure {
        let (title, subject) = self.words(set);
        let card = self.baseline().card();
        let mut sizes: Vec<_> =
            self.study.samples.iter().map(|&sample| set.results(sample).events.events.to_string()).collect();
        sizes.dedup();
        let caption = format!(
            "{subject} The paper's cuts, with {} events a sample. The baseline has α = 2, β_{{h}} = 0.5, √t_{{0}} = 0.5 GeV \
             and unresolved = {}. {LAYOUT} {CHI2}",
            sizes.join(", "),
            card.matching.unresolved.name(),
        );
        let plots = self.observables.iter().map(|&observable| self.plot(set, observable)).collect();
        figure(self.name, &format!("{title}: {}", process_title(&card)), caption, 2, plots)
    }
}

fn colour(sample: PaperSample, level: Level) -> Colour {
    match (sample, level) {
        (PaperSample::Baseline, Level::Partons) => Colour::Red,
        (PaperSample::Baseline, Level::Hadrons)
        | (PaperSample::LowBeta | PaperSample::MergedPaperModel | PaperSample::MergedStepDamping, _) => Colour::Orange,
        (PaperSample::LowCutoff, Level::Partons)
        | (PaperSample::PaperModel | PaperSample::StepDamping | PaperSample::Merged, _) => Colour::Blue,
        (PaperSample::LowCutoff, Level::Hadrons) => Colour::SkyBlue,
        (PaperSample::HighCutoff, Level::Partons) => Colour::Purple,
        (PaperSample::HighCutoff, Level::Hadrons) => Colour::Violet,
        (PaperSample::LowAlpha, _) => Colour::Green,
        (PaperSample::HighAlpha, _) => Colour::Lime,
        (PaperSample::HighBeta, _) => Colour::Brown,
    }
}
