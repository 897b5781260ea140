//! What all parts of a fixed-order calculation share: the normalisation, the scales, the cuts and the histograms.

use super::flavours::Flavours;
use crate::analysis::{Analysis, Histograms, Observation, Tally};
use crate::beams::Beams;
use crate::card::Card;
use crate::event::SCALES;
use crate::kinematics::FourVector;
use crate::model::QuarkLine;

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
    analysis: Analysis,
    tally: Tally,
}

impl Setup {
    pub(crate) fn new(card: &Card) -> Self {
        let (analysis, beams, flavours) = (card.analysis(), card.beams(), Flavours::new(&card.process));
        Self {
            normalisation: beams.flux_factor(flavours.weight()),
            alpha_s: SCALES.map(|(_, factor)| card.parameters.alpha_s(factor * card.mu_r())),
            codes: [flavours.first(), &[GLUON]].concat(),
            beams,
            bottom_line: card.process.bottom_line(),
            min_mbb: card.min_mbb,
            tally: analysis.tally(&SCALES.map(|(name, _)| name)),
            analysis,
        }
    }

    /// The cut on the mass of the b quarks and of `radiated`, which is the gluon if it comes from their line.
    pub(crate) fn passes_technical_cut(&self, event: &[FourVector<f64>], radiated: FourVector<f64>) -> bool {
        self.bottom_line
            .is_none_or(|line| (event[line.quark] + event[line.antiquark] + radiated).mass2() > self.min_mbb.powi(2))
    }

    /// The technical cut on the square in which `line` radiates the gluon.
    pub(crate) fn line_passes_technical_cut(
        &self,
        event: &[FourVector<f64>],
        line: QuarkLine,
        gluon: FourVector<f64>,
    ) -> bool {
        self.passes_technical_cut(event, if Some(line) == self.bottom_line { gluon } else { FourVector::ZERO })
    }

    /// The observables of a Born or real event, if it passes the card's cuts.
    pub(super) fn observe(&mut self, event: &[FourVector<f64>]) -> Option<Observation> {
        self.analysis.observe(self.codes.iter().copied().zip(event.iter().map(|&p| self.beams.to_laboratory(p))))
    }

    /// As [`Self::observe`], with the technical cut too.
    pub(super) fn observe_born(&mut self, event: &[FourVector<f64>]) -> Option<Observation> {
        if self.passes_technical_cut(event, FourVector::ZERO) { self.observe(event) } else { None }
    }

    /// Fills the events of one point, whose errors are thus correlated.
    pub(super) fn fill<'a>(&mut self, events: impl IntoIterator<Item = (&'a Observation, Orders)>) {
        for (observation, Orders { born, correction }) in events {
            self.tally.fill(observation, &self.alpha_s.map(|alpha_s| born + alpha_s * correction));
        }
        self.tally.end_point();
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.tally.merge(&other.tally);
    }

    pub(crate) fn histograms(&self, points: u64) -> Histograms {
        self.tally.estimate(points)
    }
}
