//! Merges the gluon of an H event that is below the shower's cut-off. The paper has no such step.
//!
//! Pythia applies no cut-off to the partons that it is given. A gluon, however soft, cuts a dipole into two light ones,
//! whose ends start at half their own mass. So that quark line would hardly radiate, and hard jets would be missing.

use super::Setup;
use super::collision::born_amplitude;
use crate::amplitude::Born;
use crate::card::Card;
use crate::kinematics::{FourVector, Shower, ShowerEnd, ShowerModel, ShowerPoint};
use crate::matching::choice::choose;
use crate::matching::history::BornHistory;
use crate::matching::{Counterterms, Region, Scheme};
use crate::numeric::random::Stream;
use crate::numeric::{LANES, Lanes};

#[derive(Clone)]
pub(super) struct Merger<'a> {
    scheme: &'a Scheme,
    /// Of the real Pythia, whichever model the events are matched with.
    counterterms: Counterterms<f64>,
    setup: Setup,
    amplitude: Born<Lanes>,
}

/// The Born event from which one dipole end would have made a real event.
struct Candidate<'a> {
    region: &'a Region,
    born: Vec<FourVector<f64>>,
    /// The shower's evolution variable.
    pt2: f64,
    /// The shower's density for this emission if it had no cut-off, per squared Born amplitude.
    density: f64,
}

impl<'a> Merger<'a> {
    pub(super) fn new(card: &Card, scheme: &'a Scheme) -> Self {
        let own = scheme.settings.counterterms();
        Self {
            scheme,
            counterterms: Counterterms { shower: Shower { model: ShowerModel::Pythia, ..own.shower }, ..own },
            setup: Setup::new(card),
            amplitude: born_amplitude(card),
        }
    }

    fn candidate(&self, region: &'a Region, real: &[FourVector<f64>]) -> Candidate<'a> {
        let mut born = real[1..].to_vec();
        let projection = region.legs.project(real, &mut born);
        let end = ShowerEnd { dipole: projection.dipole, origin: region.origin };
        let share = region.share(self.scheme.history_weights(&born));
        let density = share * self.counterterms.unbounded(&end, projection.point);
        Candidate {
            pt2: ShowerPoint::from_cs(ShowerModel::Pythia, &end.dipole, projection.point).pt2(),
            density: if self.setup.passes_technical_cut(&born) { density } else { 0.0 },
            region,
            born,
        }
    }

    /// Each candidate's density times its squared Born amplitude; zero where rounding has spoilt that.
    fn probabilities(&mut self, candidates: &[Candidate]) -> Vec<f64> {
        let mut events = vec![FourVector::<Lanes>::ZERO; candidates[0].born.len()];
        let mut probabilities = Vec::new();
        for eight in candidates.chunks(LANES) {
            for (lane, candidate) in eight.iter().cycle().take(LANES).enumerate() {
                events.iter_mut().zip(&candidate.born).for_each(|(lanes, &p)| lanes.set_lane(lane, p));
            }
            let products = eight.iter().zip(self.amplitude.square(&events).0).map(|(one, born)| one.density * born);
            probabilities.extend(products.map(|product| if product.is_finite() { product.max(0.0) } else { 0.0 }));
        }
        probabilities
    }

    /// If the gluon is below the cut-off of any dipole end, the Born momenta and the history that replace the event.
    ///
    /// The emission is undone with the shower's own recoil, which keeps the mass of every resonance of that history.
    /// The end is drawn with the probability that it made the gluon, so a collinear gluon joins its quark.
    pub(super) fn merge(
        &mut self,
        real: &[FourVector<f64>],
        rng: &mut Stream,
    ) -> Option<(Vec<FourVector<f64>>, BornHistory)> {
        let mut candidates: Vec<_> = self.scheme.regions().iter().map(|region| self.candidate(region, real)).collect();
        let softest = (0..candidates.len()).min_by(|&a, &b| candidates[a].pt2.total_cmp(&candidates[b].pt2))?;
        if candidates[softest].pt2 > self.counterterms.shower.t0 {
            return None;
        }
        let mut probabilities = self.probabilities(&candidates);
        let chosen = if probabilities.iter().any(|&p| p > 0.0) { choose(&mut probabilities, rng) } else { softest };
        let Candidate { region, born, .. } = candidates.swap_remove(chosen);
        let weights = self.scheme.history_weights(&born);
        let mut weights: [f64; 4] = std::array::from_fn(|h| if region.histories[h] { weights[h] } else { 0.0 });
        Some((born, BornHistory::ALL[choose(&mut weights, rng)]))
    }
}
