//! What the analysis reads from a PDG code, and the coordinates of a momentum about the beam axis.

use std::f64::consts::{PI, TAU};

use crate::kinematics::FourVector;

pub(super) type Momentum = FourVector<f64>;

pub(super) const PHOTON: i32 = 22;
/// Stands for a lepton that is part of a jet.
pub(super) const NO_FLAVOUR: i32 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    ChargedLepton,
    Neutrino,
    /// Partons, hadrons and anything else that jets are made of.
    Constituent,
}

impl Kind {
    pub(super) fn of(pdg: i32) -> Self {
        match pdg.unsigned_abs() {
            11 | 13 | 15 => Self::ChargedLepton,
            12 | 14 | 16 => Self::Neutrino,
            _ => Self::Constituent,
        }
    }
}

/// The number of b quarks minus that of b antiquarks in a parton or hadron, which is minus its bottomness.
///
/// By the PDG's numbering scheme, the thousands, hundreds and tens of a hadron's code are its quarks. A meson has no
/// thousands, and its code is positive if its b is the antiquark.
pub(super) fn net_b_quarks(pdg: i32) -> i32 {
    let code = pdg.unsigned_abs();
    let is_b = |place: u32| i32::from(code / place % 10 == 5);
    pdg.signum()
        * match code {
            0..100 => i32::from(code == 5),
            _ if (code / 1000).is_multiple_of(10) => is_b(10) - is_b(100),
            _ => is_b(1000) + is_b(100) + is_b(10),
        }
}

/// How many particles of each kind the Born final state has. It decides which cuts and observables apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Content {
    pub(crate) charged_leptons: usize,
    pub(crate) neutrinos: usize,
    pub(crate) light_quarks: usize,
    pub(crate) b_quarks: usize,
    /// None or two.
    pub(crate) w_bosons: usize,
    /// Those of them that decay to leptons in some events and to quarks in others. Their daughters are not counted above.
    pub(crate) open_decays: usize,
}

impl Content {
    /// From the PDG codes of the final state. A gluon is not counted.
    pub(crate) fn new(final_state: impl IntoIterator<Item = i32>) -> Self {
        let (mut content, codes) = (Self::default(), Vec::from_iter(final_state));
        for &pdg in &codes {
            match (Kind::of(pdg), pdg.unsigned_abs()) {
                (Kind::ChargedLepton, _) => content.charged_leptons += 1,
                (Kind::Neutrino, _) => content.neutrinos += 1,
                (Kind::Constituent, 1..=4) => content.light_quarks += 1,
                (Kind::Constituent, 5) => content.b_quarks += 1,
                (Kind::Constituent, _) => continue,
            }
            content.w_bosons += usize::from(pdg > 0 && !codes.contains(&-pdg));
        }
        content
    }

    /// Of a sample that has the events of both, which differ only in how their W bosons decay.
    pub(crate) fn or(self, other: Self) -> Self {
        let common = Self {
            charged_leptons: self.charged_leptons.min(other.charged_leptons),
            neutrinos: self.neutrinos.min(other.neutrinos),
            light_quarks: self.light_quarks.min(other.light_quarks),
            open_decays: 0,
            ..self
        };
        Self { open_decays: (self.fermions() - common.fermions()) / 2, ..common }
    }

    /// What an event with so many charged leptons is taken to be: each from a W, and all other W bosons as two quarks.
    pub(crate) fn with_leptons(self, found: usize) -> Self {
        if found == self.charged_leptons && self.open_decays == 0 || found > self.w_bosons || self.w_bosons == 0 {
            return self;
        }
        let (neutrinos, light_quarks) = (self.neutrinos + found - self.charged_leptons, 2 * (self.w_bosons - found));
        Self { charged_leptons: found, neutrinos, light_quarks, open_decays: 0, ..self }
    }

    /// Each content that the sample's events have.
    pub(crate) fn classes(self) -> impl Iterator<Item = Self> {
        (0..=self.open_decays).map(move |more| self.with_leptons(self.charged_leptons + more))
    }

    pub(crate) fn fermions(self) -> usize {
        self.charged_leptons + self.neutrinos + self.quarks() + 2 * self.open_decays
    }

    pub(crate) fn quarks(self) -> usize {
        self.light_quarks + self.b_quarks
    }

    /// A b, a bbar and four other fermions, as from the decay of two tops.
    pub(crate) fn is_top_pair(self) -> bool {
        self.b_quarks == 2 && self.fermions() == 6
    }

    /// The paper's final state, with any flavours and either charge.
    pub(crate) fn is_semileptonic(self) -> bool {
        self == Self { charged_leptons: 1, neutrinos: 1, light_quarks: 2, b_quarks: 2, w_bosons: 2, open_decays: 0 }
    }
}

pub(super) fn pt2(p: Momentum) -> f64 {
    p.x * p.x + p.y * p.y
}

/// Rounding can make the squared mass of nearly collinear momenta negative; the mass is then zero.
pub(super) fn mass(p: Momentum) -> f64 {
    p.mass2().max(0.0).sqrt()
}

pub(super) fn length(p: Momentum) -> f64 {
    p.spatial_dot(p).sqrt()
}

pub(super) fn cos_between(a: Momentum, b: Momentum) -> f64 {
    a.spatial_dot(b) / (length(a) * length(b))
}

/// Whether a momentum is at least so many degrees from both beams.
pub(super) fn is_off_the_beams(p: Momentum, degrees: f64) -> bool {
    degrees == 0.0 || p.z.abs() <= length(p) * degrees.to_radians().cos()
}

pub(super) fn sum(momenta: impl IntoIterator<Item = Momentum>) -> Momentum {
    momenta.into_iter().fold(Momentum::ZERO, |total, p| total + p)
}

/// Infinite for a massless momentum along the beams.
pub(super) fn rapidity(p: Momentum) -> f64 {
    0.5 * ((p.e + p.z.abs()) / (p.e - p.z.abs()).max(0.0)).ln().copysign(p.z)
}

pub(super) fn pseudorapidity(p: Momentum) -> f64 {
    (p.z / pt2(p).sqrt()).asinh()
}

/// A point on the cylinder of rapidity and azimuth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Direction {
    pub(super) rapidity: f64,
    azimuth: f64,
}

impl Direction {
    pub(super) fn of(p: Momentum) -> Self {
        Self { rapidity: rapidity(p), azimuth: p.y.atan2(p.x) }
    }

    /// Delta R squared.
    pub(super) fn distance2(self, other: Self) -> f64 {
        let along = self.rapidity - other.rapidity;
        let around = (self.azimuth - other.azimuth).abs();
        let around = if around > PI { TAU - around } else { around };
        along * along + around * around
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lepton {
    pub(super) momentum: Momentum,
    pub(super) direction: Direction,
    pub(super) charge: i32,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn b_quarks_are_counted_in_partons_and_hadrons() {
        // b, B-, Bbar0, Bbar_s*, B_c-, Bbar_1, Lambda_b, Xi_b-, and the diquark bd.
        for pdg in [5, -521, -511, -533, -541, -10513, 5122, 5132, 5101] {
            assert_eq!((net_b_quarks(pdg), net_b_quarks(-pdg)), (1, -1), "{pdg}");
        }
        // c, tau, gluon, Higgs, pi+, a_2, D+, proton, Upsilon, Upsilon(2S), chi_b2.
        for pdg in [4, 15, 21, 25, 211, 215, 411, 2212, 553, 100_553, 555] {
            assert_eq!(net_b_quarks(pdg), 0, "{pdg}");
        }
        assert_eq!(net_b_quarks(5512), 2);
    }
}
