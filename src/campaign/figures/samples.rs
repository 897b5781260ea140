//! The samples of events behind the paper's section 4, and the bins that they are stored and drawn with.
//!
//! Names, seeds, cards and stored bins define the folders of `resomatch figures`: a change makes those unusable.

use rand::RngCore;

use crate::analysis::Observable;
use crate::campaign::folder::Job;
use crate::card::Card;
use crate::event::lhe::{self, Order};
use crate::generate::Request;
use crate::numeric::random::stream;
use crate::sampling::Maximum;
use crate::shower::Level;

/// Spelled out, since the defaults of the card are free to differ from them.
const PAPER_CHOICES: [&str; 8] = [
    "matching.model=pythia",
    "matching.cutoff=0.5",
    "matching.damping=smooth",
    "matching.alpha=2",
    "matching.unresolved=keep",
    "matching.beta_h=0.5",
    "matching.c_a=1",
    "matching.starting_scale=sqrt_s",
];
/// The relative error of fixed order is 1/sqrt(events), within these limits.
const FIXED_ORDER_PRECISION: [f64; 2] = [2e-4, 2e-2];

/// The baseline has the paper's choices, and the next eight differ from it in one. The last three merge their gluons
/// below the cut-off, as events do by default. They are made in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PaperSample {
    Baseline,
    PaperModel,
    LowCutoff,
    HighCutoff,
    LowAlpha,
    HighAlpha,
    LowBeta,
    HighBeta,
    StepDamping,
    Merged,
    MergedStepDamping,
    MergedPaperModel,
}

impl PaperSample {
    pub(crate) const ALL: [Self; 12] = [
        Self::Baseline,
        Self::PaperModel,
        Self::LowCutoff,
        Self::HighCutoff,
        Self::LowAlpha,
        Self::HighAlpha,
        Self::LowBeta,
        Self::HighBeta,
        Self::StepDamping,
        Self::Merged,
        Self::MergedStepDamping,
        Self::MergedPaperModel,
    ];

    /// Of its folder, and its key among the numbers.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Baseline => "baseline",
            Self::PaperModel => "model-paper",
            Self::LowCutoff => "cutoff-0.25",
            Self::HighCutoff => "cutoff-1",
            Self::LowAlpha => "alpha-1",
            Self::HighAlpha => "alpha-4",
            Self::LowBeta => "beta_h-0.1",
            Self::HighBeta => "beta_h-0.9",
            Self::StepDamping => "damping-step",
            Self::Merged => "merged",
            Self::MergedStepDamping => "merged-damping-step",
            Self::MergedPaperModel => "merged-model-paper",
        }
    }

    /// The sample that this one is compared with.
    pub(super) fn reference(self) -> Self {
        if self < Self::Merged { Self::Baseline } else { Self::Merged }
    }

    pub(super) fn card(self) -> Card {
        let variation = self.name().trim_start_matches("merged-").split_once('-');
        let changes =
            variation.into_iter().chain((self.reference() == Self::Merged).then_some(("unresolved", "merge")));
        let changes = changes.map(|(key, value)| format!("matching.{key}={value}"));
        let settings =
            PAPER_CHOICES.iter().map(|&choice| choice.to_owned()).chain(changes).chain(OBSERVABLES.map(booking));
        Card::parse(None, &settings.collect::<Vec<_>>()).expect("the samples' cards are valid")
    }

    pub(super) fn levels(self) -> &'static [Level] {
        match self {
            Self::Baseline | Self::LowCutoff | Self::HighCutoff | Self::Merged => &[Level::Partons, Level::Hadrons],
            _ => &[Level::Partons],
        }
    }

    /// Each sample draws a seed of its own, so that all are independent.
    pub(crate) fn job(self, events: u64, seed: u64) -> Job {
        let seed = stream(seed, &format!("sample {}", self.name()), 0).next_u32().into();
        let (order, sample) = (Order::Nlo, lhe::Sample::All);
        let request = Request { order, sample, events, seed, maximum: Maximum::Share, precision: None };
        let precision = (1.0 / (events as f64).sqrt()).clamp(FIXED_ORDER_PRECISION[0], FIXED_ORDER_PRECISION[1]);
        Job {
            levels: self.levels().to_vec(),
            fixed_order: (self == Self::Baseline).then_some(precision),
            keep_events: false,
            ..Job::new(self.card(), request)
        }
    }
}

/// The nine that the paper plots.
pub(super) const OBSERVABLES: [Observable; 9] = [
    Observable::PtB1,
    Observable::PtBB,
    Observable::PtJ1,
    Observable::PtJ2,
    Observable::CosJ1Lepton,
    Observable::MassBLepton,
    Observable::MassJJ,
    Observable::MassTopHad,
    Observable::MassTopLep,
];

/// The stored bins. Those of the resonances are a fifth of the top's width, and reach far enough to smear the peaks.
fn booking(observable: Observable) -> String {
    let (bins, min, max) = match observable {
        Observable::CosJ1Lepton => (40, -1, 1),
        Observable::MassJJ => (320, 40, 120),
        Observable::MassTopHad | Observable::MassTopLep => (440, 113, 223),
        _ => (80, 0, 200),
    };
    format!("histograms.{}={{ bins = {bins}, min = {min}, max = {max} }}", observable.name())
}

/// The finest edges that are drawn, all of which are stored ones.
pub(super) fn finest_edges(observable: Observable) -> Vec<f64> {
    // The first edge, and then so many bins of each width.
    let (first, runs): (f64, &[(usize, f64)]) = match observable {
        Observable::CosJ1Lepton => (-1.0, &[(20, 0.1)]),
        Observable::MassBLepton => (20.0, &[(30, 5.0)]),
        Observable::MassJJ => (50.0, &[(10, 2.0), (7, 1.0), (14, 0.5), (6, 1.0), (5, 2.0)]),
        Observable::MassTopHad | Observable::MassTopLep => {
            (149.0, &[(7, 2.0), (6, 1.0), (14, 0.5), (5, 1.0), (4, 2.0)])
        }
        Observable::PtBB => (0.0, &[(32, 5.0)]),
        Observable::PtJ1 => (20.0, &[(26, 5.0)]),
        _ => (20.0, &[(18, 5.0)]),
    };
    let widths = runs.iter().flat_map(|&(bins, width)| std::iter::repeat_n(width, bins));
    let edges = widths.scan(first, |edge, width| {
        *edge += width;
        // Sums of tenths are not exact.
        Some((*edge * 100.0).round() / 100.0 + 0.0)
    });
    [first].into_iter().chain(edges).collect()
}
