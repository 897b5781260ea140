//! Cross sections and histograms at fixed order: LO, and NLO QCD in the two ways of section 2.1.1.
//!
//! `docs/integration.md` has the method and the results.

mod nlo;

use serde::Serialize;

use crate::analysis::Histograms;
use crate::card::Card;
use crate::error::{Error, Result};
use crate::event::SCALES;
use crate::sampling::{Estimate, Integral, WarmUp, refine};
use crate::terms::{BornTerm, LoopHealth, born_sampler};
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
    /// These two are empty at LO.
    pub(crate) contributions: Vec<Contribution>,
    pub(crate) one_loop: Option<LoopHealth>,
}

impl Integrated {
    fn new(card: &Card, total: Estimate, histograms: Histograms) -> Result<Self> {
        if total.value == 0.0 {
            return Err(nothing_passes());
        }
        let scales = std::array::from_fn(|index| {
            let mu_r = SCALES[index].1 * card.mu_r();
            let (sigma_fb, error_fb) = (histograms.total.sigma_fb[index], histograms.total.error_fb[index]);
            Scale { mu_r, alpha_s: card.parameters.alpha_s(mu_r), sigma_fb, error_fb }
        });
        Ok(Self { total, scales, histograms, contributions: Vec::new(), one_loop: None })
    }
}

fn nothing_passes() -> Error {
    Error::SetUp("no sampled point passes the cuts; loosen `cuts` or `min_mbb`, or raise `sqrt_s`".into())
}

/// The cross section at leading order.
pub(crate) fn leading_order(card: &Card, request: Request, mut progress: impl FnMut(Progress)) -> Result<Integrated> {
    let Request { precision, seed } = request;
    let term = BornTerm::leading_order(card);
    let mut sampler = born_sampler(card);
    if !sampler.adapt(&term, WarmUp::for_precision(precision), seed, "Born", |share| progress(Progress::WarmUp(share)))
    {
        return Err(nothing_passes());
    }
    let mut integral = Integral::new(&sampler, term, seed, "Born");
    let total = refine(&mut [&mut integral], precision, |sum, share| progress(Progress::Production(sum, share)));
    Integrated::new(card, total, integral.integrand().setup.histograms(total.points))
}
