//! What all parts of a fixed-order calculation share: the normalisation, the scales, the cuts and the histograms.

use super::flavours::Flavours;
use crate::analysis::{Analysis, Histograms, Observation, Tally};
use crate::beams::Beams;
use crate::card::Card;
use crate::event::SCALES;
use crate::kinematics::FourVector;
use crate::model::QuarkLine;
use crate::numeric::LANES;

const GLUON: i32 = 21;

/// A weight in fb, by its order in the strong coupling.
#[derive(Clone, Copy, Debug)]
pub(super) struct Orders {
    pub(super) born: f64,
    /// Per alpha_s. The Born has no alpha_s, so the logarithms of the scale cancel and this does not depend on it.
    pub(super) correction: f64,
}

/// The cuts of a card, and the histograms of the events that pass them.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    /// From a squared matrix element times its phase space to fb, for all flavour channels.
    pub(crate) normalisation: f64,
    /// At each of [`SCALES`].
    pub(crate) alpha_s: [f64; 3],
    /// PDG codes, with the gluon last.
    codes: Vec<i32>,
    pub(super) bottom_line: Option<QuarkLine>,
    beams: Beams,
    min_mbb: f64,
    /// The place of an outgoing electron or positron, and the largest cosine of its angle to a beam.
    electron: Option<(usize, f64)>,
    threshold_region: Option<[f64; 2]>,
    /// For each lane, whether its point is in that region; and the sum of the central weights of such points.
    is_near_threshold: [bool; LANES],
    near_threshold: f64,
    analysis: Analysis,
    tally: Tally,
}

impl Setup {
    pub(crate) fn new(card: &Card) -> Self {
        let (analysis, beams, flavours) = (card.analysis(), card.beams(), Flavours::new(&card.process));
        Self {
            normalisation: beams.flux_factor(card.process.multiplicity()),
            alpha_s: SCALES.map(|(_, factor)| card.parameters.alpha_s(factor * card.mu_r())),
            codes: [flavours.first(), &[GLUON]].concat(),
            beams,
            bottom_line: card.process.bottom_line(),
            min_mbb: card.min_mbb,
            electron: card.process.electron().map(|place| (place, card.min_electron_angle.to_radians().cos())),
            threshold_region: card.threshold_region().filter(|_| beams.vary()),
            is_near_threshold: [false; LANES],
            near_threshold: 0.0,
            tally: analysis.tally(&SCALES.map(|(name, _)| name)),
            analysis,
        }
    }

    /// The cut on the mass of the b quarks and of `radiated`, which is the gluon if it comes from their line.
    fn has_heavy_bottoms(&self, event: &[FourVector<f64>], radiated: FourVector<f64>) -> bool {
        self.bottom_line
            .is_none_or(|line| (event[line.quark] + event[line.antiquark] + radiated).mass2() > self.min_mbb.powi(2))
    }

    /// The cut on the electron's angle: to the beams, and to the leptons that collide, which ISR may have turned.
    fn has_wide_electron(&self, fermions: &[FourVector<f64>], gluon: FourVector<f64>) -> bool {
        self.electron.is_none_or(|(place, largest_cos)| {
            let (p, total) = (fermions[place], FourVector::total(fermions) + gluon);
            let is_wide = |beam: FourVector<f64>| p.spatial_dot(beam) < largest_cos * p.e * beam.e;
            p.z.abs() < largest_cos * p.e && total.incoming(total.mass2().sqrt()).into_iter().all(is_wide)
        })
    }

    /// The cuts against the photon's poles, on a Born event.
    pub(crate) fn passes_technical_cut(&self, event: &[FourVector<f64>]) -> bool {
        self.has_heavy_bottoms(event, FourVector::ZERO) && self.has_wide_electron(event, FourVector::ZERO)
    }

    /// The same on the square in which `line` radiates the gluon.
    pub(crate) fn line_passes_technical_cut(
        &self,
        event: &[FourVector<f64>],
        line: QuarkLine,
        gluon: FourVector<f64>,
    ) -> bool {
        self.has_heavy_bottoms(event, if Some(line) == self.bottom_line { gluon } else { FourVector::ZERO })
            && self.has_wide_electron(&event[..self.codes.len() - 1], gluon)
    }

    /// Notes the collision energy of the point that is to be filled from this lane.
    pub(super) fn note_energy(&mut self, event: &[FourVector<f64>], lane: usize) {
        let contains = |[from, to]: [f64; 2]| (from..=to).contains(&FourVector::total(event).mass2().sqrt());
        self.is_near_threshold[lane] = self.threshold_region.is_some_and(contains);
    }

    /// The observables of a Born or real event, if it passes the card's cuts.
    pub(super) fn observe(&mut self, event: &[FourVector<f64>]) -> Option<Observation> {
        self.analysis.observe(self.codes.iter().copied().zip(event.iter().map(|&p| self.beams.to_laboratory(p))))
    }

    /// As [`Self::observe`], with the technical cut too.
    pub(super) fn observe_born(&mut self, event: &[FourVector<f64>]) -> Option<Observation> {
        if self.passes_technical_cut(event) { self.observe(event) } else { None }
    }

    /// Fills the events of one point, whose errors are thus correlated.
    pub(super) fn fill<'a>(&mut self, lane: usize, events: impl IntoIterator<Item = (&'a Observation, Orders)>) {
        for (observation, Orders { born, correction }) in events {
            self.tally.fill(observation, &self.alpha_s.map(|alpha_s| born + alpha_s * correction));
            if self.is_near_threshold[lane] {
                self.near_threshold += born + self.alpha_s[0] * correction;
            }
        }
        self.tally.end_point();
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.tally.merge(&other.tally);
        self.near_threshold += other.near_threshold;
    }

    /// The cross section from collisions near the t tbar threshold, if the energy varies and the process has tops.
    pub(crate) fn near_threshold(&self, points: u64) -> Option<f64> {
        self.threshold_region.map(|_| self.near_threshold / points.max(1) as f64)
    }

    pub(crate) fn histograms(&self, points: u64) -> Histograms {
        self.tally.estimate(points)
    }
}
