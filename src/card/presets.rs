//! Cards for real colliders, each as changes to the paper's.

/// A collider for which there is a card: all decays of the top pair, ISR, the positive scheme and the shower's detector preset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Collider {
    /// FCC-ee at 365 GeV, with the beam spread and the top mass of its official samples.
    FccEe,
    /// The ILC at 500 GeV, with 80% left-handed electrons and 30% right-handed positrons, but no beamstrahlung.
    Ilc,
}

/// The electron runs along +z at both. The width is the NLO one at this mass.
const COMMON: [&str; 9] = [
    "process=e- e+ > W+ W- b b~",
    "min_mbb=10",
    "beams.isr=true",
    "masses.top=172.5",
    "widths.top=1.3312",
    "matching.scheme=positive",
    "shower.preset=detector",
    "cuts=ee",
    "histograms=ee",
];

impl Collider {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::FccEe => "fcc-ee",
            Self::Ilc => "ilc",
        }
    }

    /// Each as `key=value`.
    pub(crate) fn changes(self) -> impl Iterator<Item = &'static str> {
        let own: &[&str] = match self {
            // HEP-FCC/FCC-config, `wzp6_ee_WbWb_ecm365.sin`.
            Self::FccEe => &["sqrt_s=365", "beams.spread=0.00221"],
            // The ILC's Technical Design Report, arXiv:1306.6328, has spreads of 0.124% and 0.070%; this is their rms.
            Self::Ilc => &[
                "sqrt_s=500",
                "beams.spread=0.001",
                "beams.electron_polarisation=-0.8",
                "beams.positron_polarisation=0.3",
            ],
        };
        COMMON.into_iter().chain(own.iter().copied())
    }
}
