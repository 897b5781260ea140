//! The cross section as a function of the collision energy.

use serde::Serialize;

use super::{Card, DEFAULT_SEED, Error, IntegrateOptions, Order, integrate_with_progress};
use crate::watch;

/// More would take days, and show nothing new.
pub(crate) const MOST_ENERGIES: usize = 1000;

/// How to [`scan`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScanOptions {
    /// The nominal collision energies in GeV: from 1 to 1000 of them, rising.
    pub energies: Vec<f64>,
    /// The order in the strong coupling.
    pub order: Order,
    /// The relative error of each cross section: 1e-2 by default.
    pub precision: f64,
    /// 1 by default. Each energy takes the next seed, so that the errors are independent.
    pub seed: u64,
}

/// The cross section at one energy, within the card's cuts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScanPoint {
    /// The nominal collision energy in GeV.
    pub sqrt_s: f64,
    /// In fb.
    pub sigma_fb: f64,
    /// One standard error of the integration, in fb.
    pub error_fb: f64,
    /// The cross sections at half and at twice the renormalisation scale, in fb.
    pub scales_fb: [f64; 2],
    /// With ISR or a spread, the share of the cross section within 10 GeV of the t tbar threshold.
    pub near_threshold: Option<f64>,
}

impl ScanOptions {
    /// The defaults of `resomatch scan`.
    #[must_use]
    pub fn new(energies: &[f64], order: Order) -> Self {
        Self { energies: energies.into(), order, precision: 1e-2, seed: DEFAULT_SEED }
    }

    /// The card at each energy, so that an impossible one is refused before any work.
    pub(crate) fn cards(&self, card: &Card) -> Result<Vec<Card>, Error> {
        if !(1..=MOST_ENERGIES).contains(&self.energies.len()) || !self.energies.is_sorted_by(|a, b| a < b) {
            return Err(Error::argument("energies", format!("must be from 1 to {MOST_ENERGIES} rising numbers")));
        }
        IntegrateOptions { precision: self.precision, ..IntegrateOptions::new(self.order) }.check()?;
        let at = |&energy: &f64| {
            let changed = card.to_builder().sqrt_s(energy).set("histograms=none").build();
            changed.map_err(|error| Error::argument("energies", format!("at {energy} GeV, {error}")))
        };
        self.energies.iter().map(at).collect()
    }
}

/// Computes a card's cross section at each energy, as `resomatch scan` does.
///
/// ```
/// use resomatch::{Card, Order, ScanOptions, scan};
///
/// let card = Card::builder().process("e+ e- > mu+ mu-").isr(true).build()?;
/// let points = scan(&card, &ScanOptions::new(&[89.2, 91.2, 93.2], Order::Lo))?;
/// // Radiation brings collisions from above the Z peak back to it.
/// assert!(points[2].sigma_fb > 1.3 * points[0].sigma_fb);
/// # Ok::<(), resomatch::Error>(())
/// ```
///
/// # Errors
/// As [`integrate`](super::integrate()), or if the card is impossible at one of the energies.
pub fn scan(card: &Card, options: &ScanOptions) -> Result<Vec<ScanPoint>, Error> {
    let done = |energy| options.energies.partition_point(|&other| other < energy) as f64;
    scan_with_progress(card, options, |energy| watch::report("energies", done(energy), options.energies.len() as f64))
}

/// `progress` gets each energy before its turn.
pub(crate) fn scan_with_progress(
    card: &Card,
    options: &ScanOptions,
    mut progress: impl FnMut(f64),
) -> Result<Vec<ScanPoint>, Error> {
    let point = |(card, index): (Card, u64)| {
        progress(card.sqrt_s());
        let (precision, seed) = (options.precision, options.seed.wrapping_add(index));
        let options = IntegrateOptions { precision, seed, ..IntegrateOptions::new(options.order) };
        let report = integrate_with_progress(&card, &options, |_| ())?.report;
        Ok(ScanPoint {
            sqrt_s: report.sqrt_s,
            sigma_fb: report.sigma_fb,
            error_fb: report.error_fb,
            scales_fb: [report.scales[1].sigma_fb, report.scales[2].sigma_fb],
            near_threshold: report.near_threshold,
        })
    };
    options.cards(card)?.into_iter().zip(0..).map(point).collect()
}
