//! Cross sections and histograms at fixed order: LO, and NLO QCD in the two ways of section 2.1.1.
//!
//! `docs/integration.md` has the method and the results.

mod nlo;
#[cfg(test)]
mod tests;

use serde::Serialize;

use crate::analysis::Histograms;
use crate::card::Card;
use crate::error::{Error, Result};
use crate::event::SCALES;
use crate::sampling::{Estimate, Integral, Part, WarmUp, refine};
use crate::terms::{BornTerm, Class, LoopHealth, Setup, born_sampler};
pub(crate) use nlo::next_to_leading_order;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    /// The relative error to stop at.
    pub(crate) precision: f64,
    pub(crate) seed: u64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Progress {
    /// The share of the warm-up that is done.
    WarmUp(f64),
    /// The cross section so far, and the share of the work that is done.
    Production(Estimate, f64),
}

/// The cross section at one renormalisation scale.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Scale {
    pub(crate) mu_r: f64,
    pub(crate) alpha_s: f64,
    pub(crate) sigma_fb: f64,
    pub(crate) error_fb: f64,
}

/// All terms of an NLO cross section at Born momenta, or all at real momenta.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Contribution {
    pub(crate) name: &'static str,
    pub(crate) sigma_fb: f64,
    pub(crate) error_fb: f64,
    pub(crate) points: u64,
}

impl Contribution {
    fn new(name: &'static str, estimate: Estimate) -> Self {
        Self { name, sigma_fb: estimate.value, error_fb: estimate.error, points: estimate.points }
    }
}

pub(crate) struct Integrated {
    /// In fb, at the central scale.
    pub(crate) total: Estimate,
    /// The central scale, half and twice that.
    pub(crate) scales: [Scale; 3],
    pub(crate) histograms: Histograms,
    /// The share of the cross section from collisions near the t tbar threshold, if the energy varies.
    pub(crate) near_threshold: Option<f64>,
    /// These two are empty at LO.
    pub(crate) contributions: Vec<Contribution>,
    pub(crate) one_loop: Option<LoopHealth>,
}

impl Integrated {
    /// From the records of independent integrals, each with its number of points.
    fn new<'a>(card: &Card, total: Estimate, parts: impl IntoIterator<Item = (&'a Setup, u64)>) -> Result<Self> {
        let parts: Vec<_> = parts.into_iter().collect();
        let histograms = parts.iter().map(|(setup, points)| setup.histograms(*points)).reduce(|mut sum, part| {
            sum.add(&part);
            sum
        });
        let histograms = histograms.filter(|_| total.value != 0.0).ok_or_else(nothing_passes)?;
        let near_threshold =
            parts.iter().map(|(setup, points)| Some(setup.near_threshold(*points)? / total.value)).sum();
        let scales = std::array::from_fn(|index| {
            let mu_r = SCALES[index].1 * card.mu_r();
            let (sigma_fb, error_fb) = (histograms.total.sigma_fb[index], histograms.total.error_fb[index]);
            Scale { mu_r, alpha_s: card.parameters.alpha_s(mu_r), sigma_fb, error_fb }
        });
        Ok(Self { total, scales, histograms, near_threshold, contributions: Vec::new(), one_loop: None })
    }
}

fn nothing_passes() -> Error {
    Error::SetUp("no sampled point passes the cuts; loosen `cuts` or `min_mbb`, or raise `sqrt_s`".into())
}

/// The cross section at leading order.
pub(crate) fn leading_order(card: &Card, request: Request, mut progress: impl FnMut(Progress)) -> Result<Integrated> {
    let Request { precision, seed } = request;
    card.check_collides()?;
    let (classes, mut terms) = (Class::all(&card.at_fixed_order()), Vec::new());
    for (index, class) in classes.iter().enumerate() {
        let (term, mut sampler, seed) =
            (BornTerm::leading_order(&class.card), born_sampler(&class.card), class.seed(seed));
        let report = |share| progress(Progress::WarmUp((index as f64 + share) / classes.len() as f64));
        if sampler.adapt(&term, WarmUp::for_precision(precision / class.share.sqrt()), seed, "Born", report) {
            terms.push((sampler, term, seed));
        }
    }
    let mut integrals: Vec<_> =
        terms.iter().map(|(sampler, term, seed)| Integral::new(sampler, term.clone(), *seed, "Born")).collect();
    let mut parts: Vec<_> = integrals.iter_mut().map(|part| part as &mut dyn Part).collect();
    let total = refine(&mut parts, precision, |sum, share| progress(Progress::Production(sum, share)));
    Integrated::new(card, total, integrals.iter().map(|part| (&part.integrand().setup, part.estimate().points)))
}
