//! Cross sections and histograms at fixed order.

use serde::Serialize;

use super::{Analysis, Card, DEFAULT_SEED, Error, Histograms, Order, Subtraction};
use crate::analysis::Asymmetry;
use crate::campaign::record::Texts;
use crate::event::lhe;
use crate::integrate::{Contribution, Progress, Request, Scale, leading_order, next_to_leading_order};
use crate::terms::LoopHealth;
use crate::watch;

/// A finer precision would take more than 10^12 points.
const FINEST_PRECISION: f64 = 1e-6;

/// How to [`integrate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IntegrateOptions {
    /// The order in the strong coupling.
    pub order: Order,
    /// Only at NLO. By default it is [`Subtraction::Cs`].
    pub subtraction: Option<Subtraction>,
    /// The relative error of the cross section to stop at: from 1e-6 to below 1, and 1e-3 by default.
    pub precision: f64,
    /// 1 by default.
    pub seed: u64,
    /// Cuts and observables beyond the card's.
    pub analysis: Analysis,
}

/// A cross section within the cuts, at the card's central scale.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrossSection {
    /// In fb.
    pub sigma_fb: f64,
    /// One standard error of the integration, in fb.
    pub error_fb: f64,
    /// The number of points that were sampled.
    pub points: u64,
    /// How many of them had no finite weight, and count as zero.
    pub not_finite: u64,
}

/// What [`integrate`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Integral {
    /// At the central renormalisation scale, at half of it and at twice it.
    pub histograms: Histograms,
    pub(crate) report: IntegralReport,
}

/// The `result` in the file of histograms.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct IntegralReport {
    pub(crate) process: String,
    pub(crate) sqrt_s: f64,
    order: lhe::Order,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) subtraction: Option<Subtraction>,
    pub(crate) sigma_fb: f64,
    pub(crate) error_fb: f64,
    pub(crate) scales: [Scale; 3],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) contributions: Vec<Contribution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) one_loop: Option<LoopHealth>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) near_threshold: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) asymmetries: Vec<Asymmetry>,
    /// What sets the beams apart from the paper's. The card has it.
    #[serde(skip)]
    pub(crate) beams: String,
    pub(crate) points: u64,
    pub(crate) not_finite: u64,
    seed: u64,
}

impl IntegrateOptions {
    /// The defaults of `resomatch integrate`.
    #[must_use]
    pub fn new(order: Order) -> Self {
        Self { order, subtraction: None, precision: 1e-3, seed: DEFAULT_SEED, analysis: Analysis::new() }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let precision = self.precision;
        if !(FINEST_PRECISION..1.0).contains(&precision) {
            let wanted = format!("a relative error from {FINEST_PRECISION:e} to below 1, such as 1e-3 for 0.1%");
            return Err(Error::argument("precision", format!("must be {wanted}, not {precision}")));
        }
        if self.order == Order::Lo && self.subtraction.is_some() {
            return Err(Error::argument("subtraction", "needs the option `order` to be nlo"));
        }
        Ok(())
    }
}

impl Integral {
    /// The total, with the number of points.
    #[must_use]
    pub fn cross_section(&self) -> CrossSection {
        let IntegralReport { sigma_fb, error_fb, points, not_finite, .. } = self.report;
        CrossSection { sigma_fb, error_fb, points, not_finite }
    }
}

/// Computes a cross section and its histograms at fixed order, as `resomatch integrate` does.
///
/// It runs on rayon's current pool. The result depends on the seed, and not on the number of threads.
///
/// # Errors
/// If an option is impossible, if no point passes the cuts, or at NLO if the process has no quarks.
pub fn integrate(card: &Card, options: &IntegrateOptions) -> Result<Integral, Error> {
    integrate_with_progress(card, options, |progress| match progress {
        Progress::WarmUp(share) => watch::report("warm-up", share, 1.0),
        Progress::Production(_, share) => watch::report("integration", share, 1.0),
    })
}

pub(crate) fn integrate_with_progress(
    card: &Card,
    options: &IntegrateOptions,
    progress: impl FnMut(Progress),
) -> Result<Integral, Error> {
    options.check()?;
    let IntegrateOptions { order, subtraction, precision, seed, ref analysis } = *options;
    let (card, request) = (card.0.clone().with_custom(analysis.0.clone())?, Request { precision, seed });
    let subtraction = (order == Order::Nlo).then_some(subtraction.unwrap_or(Subtraction::Cs));
    let outcome = match subtraction {
        None => leading_order(&card, request, progress),
        Some(subtraction) => next_to_leading_order(&card, subtraction, request, progress),
    }?;
    let report = IntegralReport {
        process: card.process.to_string(),
        sqrt_s: card.sqrt_s,
        order: order.of_engine(),
        subtraction,
        sigma_fb: outcome.total.value,
        error_fb: outcome.total.error,
        scales: outcome.scales,
        contributions: outcome.contributions,
        one_loop: outcome.one_loop,
        near_threshold: outcome.near_threshold,
        asymmetries: outcome.histograms.asymmetries(),
        beams: card.beam_remarks(),
        points: outcome.total.points,
        not_finite: outcome.total.not_finite,
        seed,
    };
    let texts = Texts::new(&outcome.histograms, None, &report, &card);
    Ok(Integral { histograms: Histograms::new(outcome.histograms, texts), report })
}
