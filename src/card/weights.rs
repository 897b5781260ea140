//! The card's `weights`: other values of the top's mass and width, and of alpha_s, for which each event gets a weight.
//!
//! The names follow the convention of arXiv:2203.08230, which Rivet reads: `KEY=value`, joined by two underscores.

use super::Card;
use super::settings::Settings;
use crate::error::Result;
use crate::model::{Parameters, Resonance, Unstable};

/// The width that follows a mass is rounded to so many steps in a GeV, so that the weight's name has all its digits.
const WIDTH_STEPS: f64 = 1e5;
/// Beyond a shift of the mass by this many widths, or this factor on the width, few events carry the new sample.
const TRUSTED: (f64, f64) = (0.75, 1.5);

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Weights {
    pub(super) top_mass: Vec<f64>,
    pub(super) top_width: Vec<f64>,
    pub(super) alpha_s_mz: Vec<f64>,
}

pub(crate) struct Variation {
    pub(crate) name: String,
    /// With the other parameters, and the same renormalisation scale.
    pub(crate) card: Card,
}

impl Card {
    pub(crate) fn variations(&self) -> Vec<Variation> {
        let own = self.parameters;
        let with =
            |name, parameters| Variation { name, card: Self { parameters, mu_r: Some(self.mu_r()), ..self.clone() } };
        let of_mass = |&mass: &f64| {
            let moved = Parameters { top: Resonance { mass, ..own.top }, ..own };
            let width = own.top.width * Unstable::Top.expected_width(&moved) / Unstable::Top.expected_width(&own);
            let width = (width * WIDTH_STEPS).round() / WIDTH_STEPS;
            with(format!("MTOP={mass}__WTOP={width}"), Parameters { top: Resonance { mass, width }, ..own })
        };
        let of_width =
            |&width: &f64| with(format!("WTOP={width}"), Parameters { top: Resonance { width, ..own.top }, ..own });
        let of_coupling = |&alpha_s_mz: &f64| with(format!("ALPHAS={alpha_s_mz}"), Parameters { alpha_s_mz, ..own });
        let Weights { top_mass, top_width, alpha_s_mz } = &self.weights;
        top_mass
            .iter()
            .map(of_mass)
            .chain(top_width.iter().map(of_width))
            .chain(alpha_s_mz.iter().map(of_coupling))
            .collect()
    }

    pub(super) fn validate_weights(&self, settings: &Settings) -> Result<()> {
        let refuse = |cause| Err(settings.blame(&["weights"], cause));
        if self.process.tops().is_empty() && self.weights.top_mass.len() + self.weights.top_width.len() > 0 {
            return refuse(format!(
                "`weights.top_mass` and `weights.top_width` need top quarks, unlike `{}`",
                self.process
            ));
        }
        for Variation { name, card } in self.variations() {
            let Resonance { mass, width } = card.parameters.top;
            if !(width > 0.0 && width < mass) {
                return refuse(format!(
                    "`weights` asks for {name}, but the top's width must be above 0 and below its mass"
                ));
            }
            if card.parameters.alpha_s(card.mu_r()) >= 1.0 {
                return refuse(format!("`weights` asks for {name}, with which alpha_s exceeds 1 at `mu_r`"));
            }
        }
        Ok(())
    }

    pub(super) fn weight_warnings(&self) -> Option<String> {
        let own = self.parameters.top;
        let is_far = |variation: &Variation| {
            let Resonance { mass, width } = variation.card.parameters.top;
            (mass - own.mass).abs() > TRUSTED.0 * own.width || (width / own.width).max(own.width / width) > TRUSTED.1
        };
        let names: Vec<_> = self.variations().into_iter().filter(is_far).map(|variation| variation.name).collect();
        (!names.is_empty()).then(|| {
            format!(
                "`weights` asks for {}, where a few events carry most of the weight and errors are unreliable; stay \
                 within {:.1} GeV of the mass and a factor of {} of the width, or generate another sample",
                names.join(", "),
                TRUSTED.0 * own.width,
                TRUSTED.1
            )
        })
    }
}
