//! The energy and the frame of each collision: the beams' Gaussian spread, and then their initial-state radiation.
//!
//! The radiation is drawn as L = -ln(x1 x2), from cells that are fine where the cross section changes fast with the
//! energy, and then shared between the beams. Each channel has its own grid on these cells.

use rand::Rng;
use rand::distr::Open01;
use serde::{Deserialize, Serialize};

use crate::kinematics::{Azimuth, FourVector, Frame};
use crate::model::{ELECTRON_MASS, Parameters, Resonance, StructureFunction};
use crate::numeric::random::Stream;

/// A cell is at most this share of its distance from the nearest peak or threshold, and this share of its energy.
const CELL_WIDTHS: (f64, f64) = (0.4, 0.25);
/// The first cell reaches this share below the full energy.
const FIRST_CELL: f64 = 2e-3;
/// A photon with less than this share of its beam's energy is left in the beam. Files have too few digits for it.
const SOFTEST_PHOTON: f64 = 1e-10;
/// Before any adaptation, this share of a channel's points is spread evenly over the cells where it is on shell, and
/// the other cells get this share of their luminosity.
const FIRST_GUESS: (f64, f64) = (0.15, 0.05);

/// How ISR is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Isr {
    /// The least collision energy that it leaves, in GeV.
    pub(crate) least_energy: f64,
    /// Whether the photons have a transverse momentum.
    pub(crate) has_recoil: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Radiator {
    structure: StructureFunction,
    pair_norm: f64,
    has_recoil: bool,
    /// The edges of the cells in L^(2 eps), in which the luminosity is nearly flat.
    edges: Vec<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Luminosity {
    pub(super) sqrt_s: f64,
    /// The relative rms of each beam's energy.
    spread: f64,
    radiator: Option<Radiator>,
}

/// What one collision starts from, with the positron along +z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Collision {
    /// The energies of the positron and the electron before they radiate.
    pub(crate) energies: [f64; 2],
    /// Each beam's photons, as one.
    pub(crate) photons: [Option<FourVector<f64>>; 2],
    /// What is left for the hard process.
    pub(super) total: FourVector<f64>,
    pub(super) mass: f64,
    /// The luminosity times the flux, over the flux at the full energy, if every cell were equally likely.
    pub(super) weight: f64,
    pub(super) cell: usize,
}

/// Beams of one fixed energy.
impl From<f64> for Luminosity {
    fn from(sqrt_s: f64) -> Self {
        Self { sqrt_s, spread: 0.0, radiator: None }
    }
}

/// The collision energies at the edges of the cells, from the full one down.
fn cell_energies(sqrt_s: f64, least: f64, parameters: &Parameters) -> Vec<f64> {
    let pair = |a: Resonance, b: Resonance| Resonance { mass: a.mass + b.mass, width: a.width.midpoint(b.width) };
    let (w, z, top) = (parameters.w(), parameters.z(), parameters.top);
    let landmarks = [Resonance { mass: sqrt_s, width: 0.0 }, z, pair(w, w), pair(z, parameters.higgs), pair(top, top)];
    let next = |&energy: &f64| {
        let width = |landmark: Resonance| (CELL_WIDTHS.0 * (energy - landmark.mass).abs()).max(landmark.width);
        let step = landmarks.map(width).into_iter().fold(CELL_WIDTHS.1 * energy, f64::min);
        (energy > least).then(|| (energy - step.max(FIRST_CELL * energy)).max(least))
    };
    std::iter::successors(Some(sqrt_s), next).collect()
}

impl Luminosity {
    pub(crate) fn new(sqrt_s: f64, spread: f64, isr: Option<Isr>, parameters: &Parameters) -> Self {
        let radiator = isr.map(|Isr { least_energy, has_recoil }| {
            let structure = StructureFunction::new(sqrt_s);
            let edge = |energy: f64| (2.0 * (sqrt_s / energy).ln()).powf(2.0 * structure.exponent);
            let edges = cell_energies(sqrt_s, least_energy, parameters).into_iter().map(edge).collect();
            Radiator { structure, pair_norm: structure.pair_norm(), has_recoil, edges }
        });
        Self { sqrt_s, spread, radiator }
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.spread == 0.0 && self.radiator.is_none()
    }

    pub(super) fn cells(&self) -> usize {
        self.radiator.as_ref().map_or(1, |radiator| radiator.edges.len() - 1)
    }

    /// The energies at which collisions are common enough to deserve channels: the full one first.
    pub(super) fn typical_energies(&self, lowest: f64) -> Vec<f64> {
        let smeared = [0.0, 3.0, -3.0].map(|sigmas| self.sqrt_s * (1.0 + sigmas * self.spread));
        let radiated = self.radiator.iter().flat_map(|radiator| radiator.energies(self.sqrt_s));
        let mut energies: Vec<_> = smeared.into_iter().chain(radiated.filter(|&energy| energy > lowest)).collect();
        energies.dedup();
        energies
    }

    /// A first guess of the cells' weights, for a channel whose resonances need this energy.
    pub(super) fn first_guess(&self, threshold: f64) -> Vec<f64> {
        let Some(radiator) = &self.radiator else { return vec![1.0] };
        let open = radiator.energies(self.sqrt_s).take(self.cells()).filter(|&energy| energy > threshold).count();
        let weight = |(cell, edges): (usize, &[f64])| match edges[1] - edges[0] {
            luminosity if cell <= open => luminosity + FIRST_GUESS.0 / (open + 1) as f64,
            luminosity => FIRST_GUESS.1 * luminosity,
        };
        radiator.edges.windows(2).enumerate().map(weight).collect()
    }

    /// The collision of beams that have their nominal energy and do not radiate.
    pub(crate) fn nominal(&self) -> Collision {
        let (energies, total) = ([self.sqrt_s / 2.0; 2], FourVector::new(self.sqrt_s, 0.0, 0.0, 0.0));
        Collision { energies, photons: [None; 2], total, mass: self.sqrt_s, weight: 1.0, cell: 0 }
    }

    /// A collision at the position `within`, from 0 to 1, of a cell.
    pub(super) fn draw(&self, cell: usize, within: f64, rng: &mut Stream) -> Collision {
        let mut collision = Collision { cell, ..self.nominal() };
        if self.spread > 0.0 {
            // Box and Muller. The radius is below 8.6, so no energy is negative at the largest spread of a card.
            let radius = self.spread * (-2.0 * rng.sample::<f64, _>(Open01).ln()).sqrt();
            let Azimuth { cos, sin } = Azimuth::from_turns(rng.random());
            let [first, second] = [cos, sin].map(|gaussian| self.sqrt_s / 2.0 * (1.0 + radius * gaussian));
            collision.energies = [first, second];
            collision.total = FourVector::new(first + second, 0.0, 0.0, first - second);
            collision.mass = 2.0 * (first * second).sqrt();
        }
        if let Some(radiator) = &self.radiator {
            radiator.radiate(&mut collision, within, rng);
        }
        Collision { weight: collision.weight * (self.sqrt_s / collision.mass).powi(2), ..collision }
    }
}

impl Radiator {
    fn energies(&self, sqrt_s: f64) -> impl Iterator<Item = f64> {
        self.edges.iter().map(move |edge| sqrt_s * (-0.5 * edge.powf(0.5 / self.structure.exponent)).exp())
    }

    /// The beams' shares of L, which follow a beta distribution: Joehnk, Metrika 8, 5.
    fn shares(&self, rng: &mut Stream) -> [f64; 2] {
        loop {
            let [a, b] = [(); 2].map(|()| rng.random::<f64>().powf(1.0 / self.structure.exponent));
            if a + b > 0.0 && a + b <= 1.0 {
                return [a / (a + b), b / (a + b)];
            }
        }
    }

    /// The harder photon leaves first. Each takes the share 1 - x of the squared mass that is left, at any angle, so the
    /// recoil does not change the cross section.
    fn radiate(&self, collision: &mut Collision, within: f64, rng: &mut Stream) {
        let [from, to] = [self.edges[collision.cell], self.edges[collision.cell + 1]];
        let sum = (from + (to - from) * within).powf(0.5 / self.structure.exponent);
        let logs = self.shares(rng).map(|share| share * sum);
        let [first, second] = logs.map(|l| self.structure.smooth_part(l));
        collision.weight = self.pair_norm * first * second * (to - from) * (self.edges.len() - 1) as f64;
        let least_angle = (ELECTRON_MASS / collision.mass).powi(2);
        let order = if logs[0] > logs[1] { [0, 1] } else { [1, 0] };
        for beam in order.into_iter().filter(|&beam| logs[beam] > SOFTEST_PHOTON) {
            let Collision { total, mass, .. } = *collision;
            let direction =
                if self.has_recoil { direction(least_angle, rng) } else { FourVector::new(1.0, 0.0, 0.0, 1.0) };
            let frame = Frame::new(total, mass, total.incoming(mass)[beam]);
            let photon = frame.embed(direction * (-0.5 * mass * (-logs[beam]).exp_m1()));
            collision.photons[beam] = Some(photon);
            (collision.total, collision.mass) = (total - photon, mass * (-0.5 * logs[beam]).exp());
        }
    }
}

/// A photon of unit energy from a beam along +z. With t = (1 - cos theta)/2 and `least` = m_e^2/s, that beam's half of the
/// soft-photon current gives dt (1/t - least/t^2), whose integral is the ln(s/m_e^2) - 1 of the structure function.
fn direction(least: f64, rng: &mut Stream) -> FourVector<f64> {
    let t = loop {
        let t = least.powf(rng.random());
        if rng.random::<f64>() * t > least {
            break t;
        }
    };
    let (sin, azimuth) = (2.0 * (t * (1.0 - t)).sqrt(), Azimuth::from_turns(rng.random()));
    FourVector::new(1.0, sin * azimuth.cos, sin * azimuth.sin, 1.0 - 2.0 * t)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::stream;

    fn collisions(spread: f64, isr: Option<Isr>) -> impl Iterator<Item = Collision> {
        let (luminosity, mut rng) =
            (Luminosity::new(365.0, spread, isr, &Parameters::default()), stream(1, "beams", 0));
        (0..200_000).map(move |index| luminosity.draw(index % luminosity.cells(), rng.random(), &mut rng))
    }

    #[test]
    fn photons_are_massless_and_leave_the_mass_and_the_momentum_of_the_hard_process() {
        for has_recoil in [false, true] {
            for collision in collisions(0.01, Some(Isr { least_energy: 10.0, has_recoil })) {
                let Collision { energies: [first, second], photons, total, mass, .. } = collision;
                let sum = photons.into_iter().flatten().fold(total, |sum, photon| sum + photon);
                let excess = sum - FourVector::new(first + second, 0.0, 0.0, first - second);
                assert!(excess.components().iter().all(|x| x.abs() < 1e-10));
                assert!((total.mass2() / (mass * mass) - 1.0).abs() < 1e-9, "{collision:?}");
                for photon in photons.into_iter().flatten() {
                    assert!(photon.e > 0.0 && photon.mass2().abs() < 1e-9 * photon.e * photon.e);
                    assert_eq!(photon.x != 0.0, has_recoil);
                }
            }
        }
    }

    #[test]
    fn the_beams_energies_are_independent_gaussians() {
        let pulls: Vec<_> =
            collisions(0.002, None).map(|one| one.energies.map(|e| (e / 182.5 - 1.0) / 0.002)).collect();
        let mean = |of: fn([f64; 2]) -> f64| pulls.iter().copied().map(of).sum::<f64>() / pulls.len() as f64;
        assert!(mean(|[a, _]| a).abs() < 0.01 && mean(|[a, b]| a * b).abs() < 0.01);
        assert!((mean(|[_, b]| b * b) - 1.0).abs() < 0.015 && (mean(|[a, _]| a.powi(4)) - 3.0).abs() < 0.1);
    }

    /// Both beams' soft photons together have dt/(t (1 - t)) away from the beams.
    #[test]
    fn the_share_of_wide_photons_is_that_of_the_soft_current() {
        let (least, mut rng) = ((ELECTRON_MASS / 365.0).powi(2), stream(1, "angles", 0));
        let wide = (0..400_000).filter(|_| direction(least, &mut rng).z.abs() < 0.9).count() as f64 / 4e5;
        assert!((wide * (-least.ln() - 1.0) / 19f64.ln() - 1.0).abs() < 0.02, "{wide}");
    }
}
