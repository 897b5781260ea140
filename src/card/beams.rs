//! The card's `beams`, and what they mean for the rest of it.

use super::Card;
use super::settings::Settings;
use crate::beams::Beams;
use crate::error::{Error, Result};
use crate::model::Fermion;
use crate::sampling::Isr;
use crate::shower::Preset;

/// Within this many GeV of 2 m_t the tops are slower than about c/4, and terms in alpha_s/v must be summed to all orders.
pub(crate) const THRESHOLD_REGION: f64 = 10.0;
/// In GeV. Below it ln(s/m_e^2) is no longer large, and the structure function means little.
const LEAST_RADIATING_ENERGY: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct BeamKeys {
    pub(super) isr: bool,
    pub(super) spread: f64,
    pub(super) electron_polarisation: f64,
    pub(super) positron_polarisation: f64,
    /// Two fermions have a cross section that grows like 1/s, so its fold with ISR needs a cut.
    pub(super) min_energy: f64,
}

impl BeamKeys {
    pub(super) const PLAIN: Self =
        Self { isr: false, spread: 0.0, electron_polarisation: 0.0, positron_polarisation: 0.0, min_energy: 10.0 };
}

impl Card {
    pub(crate) fn beams(&self) -> Beams {
        let BeamKeys { isr, spread, electron_polarisation, positron_polarisation, min_energy } = self.beams;
        Beams {
            particles: self.process.beams(),
            sqrt_s: self.sqrt_s,
            spread,
            isr: isr.then_some(Isr { least_energy: min_energy, has_recoil: self.shower_preset == Preset::Detector }),
            polarisation: [positron_polarisation, electron_polarisation],
        }
    }

    /// Fixed order knows nothing of the shower's preset, so its ISR is along the beams.
    pub(crate) fn at_fixed_order(&self) -> Self {
        Self { shower_preset: Preset::Paper, ..self.clone() }
    }

    /// What sets the beams apart from the paper's, with a comma before each item.
    pub(crate) fn beam_remarks(&self) -> String {
        let BeamKeys { isr, spread, electron_polarisation: electron, positron_polarisation: positron, .. } = self.beams;
        let remarks = [
            isr.then(|| ", ISR".to_owned()),
            (spread > 0.0).then(|| format!(", spread {}%", (1e8 * spread).round() / 1e6)),
            (electron != 0.0 || positron != 0.0).then(|| format!(", P = ({electron}, {positron})")),
        ];
        remarks.into_iter().flatten().collect()
    }

    /// The collision energies at which fixed order lacks the effects of the t tbar threshold, if the process has tops.
    pub(crate) fn threshold_region(&self) -> Option<[f64; 2]> {
        let threshold = 2.0 * self.parameters.top.mass;
        (!self.process.tops().is_empty()).then_some([threshold - THRESHOLD_REGION, threshold + THRESHOLD_REGION])
    }

    pub(super) fn validate_beams(&self, settings: &Settings) -> Result<()> {
        let (sqrt_s, BeamKeys { isr, min_energy, .. }) = (self.sqrt_s, self.beams);
        if isr && !(LEAST_RADIATING_ENERGY..sqrt_s).contains(&min_energy) {
            let cause = format!(
                "with ISR, `beams.min_energy` = {min_energy} must be at least {LEAST_RADIATING_ENERGY} and below `sqrt_s` = {sqrt_s}"
            );
            return Err(settings.blame(&["beams.isr", "beams.min_energy", "sqrt_s"], cause));
        }
        if let Some(electron) = self.process.electron().filter(|_| self.min_electron_angle == 0.0) {
            let cause = format!(
                "the Born cross section diverges: the outgoing `{}` can go forward, along the beam, where the photon that \
                 it radiates is on shell; set `min_electron_angle` to some degrees, or use `l` for the diagrams of a muon",
                self.process.outgoing()[electron]
            );
            return Err(settings.blame(&["process", "min_electron_angle"], cause));
        }
        Ok(())
    }

    /// Refuses beams that have matrix elements, all of them zero, but no cross section.
    pub(crate) fn check_collides(&self) -> Result<()> {
        let can_scatter = self.process.outgoing().iter().any(|fermion| fermion.doublet() == Fermion::ELECTRON);
        if self.beams.electron_polarisation * self.beams.positron_polarisation >= 1.0 && !can_scatter {
            return Err(Error::SetUp(
                "the cross section vanishes: an electron and a positron of the same helicity cannot annihilate; change \
                 `beams.electron_polarisation` or `beams.positron_polarisation`"
                    .into(),
            ));
        }
        Ok(())
    }

    pub(super) fn beam_warnings(&self) -> Vec<String> {
        let (sqrt_s, mut warnings) = (self.sqrt_s, Vec::new());
        if self.threshold_region().is_some_and(|[from, to]| (from..=to).contains(&sqrt_s)) {
            warnings.push(format!(
                "`sqrt_s` = {sqrt_s} is within {THRESHOLD_REGION} GeV of the t tbar threshold at {} GeV; fixed order \
                 lacks the threshold effects (Coulomb resummation and the bound state), which are large here",
                2.0 * self.parameters.top.mass
            ));
        }
        if self.min_electron_angle > 0.0 && self.process.electron().is_none() {
            warnings.push(format!(
                "`min_electron_angle` has no effect on `{}`: it is for a process that names `e+ ve` or `e- ve~`",
                self.process
            ));
        }
        warnings
    }
}
