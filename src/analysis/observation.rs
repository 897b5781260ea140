//! The values of the observables in one event.

use std::cell::LazyCell;

use super::durham;
use super::event::Event;
use super::observable::Observable;
use super::particle::{Content, Momentum, cos_between, mass, pt2, sum};
use super::reconstruction::{Candidate, TopQuark, tops, w_bosons};
use super::spin::{Angles, SpinAxis};
use super::thrust::Thrust;

/// The values of the booked observables in an accepted event. One is absent if the event lacks a jet that it needs.
#[derive(Clone, Debug)]
pub(crate) struct Observation {
    /// Not a number where absent.
    booked: [f64; Observable::ALL.len()],
    pub(super) custom: Vec<Option<f64>>,
}

impl Observation {
    pub(super) const NOTHING: Self = Self { booked: [f64::NAN; Observable::ALL.len()], custom: Vec::new() };

    /// `electron` is the direction of that beam.
    pub(super) fn new(
        booked: impl Iterator<Item = Observable>,
        event: &Event,
        content: Content,
        top: TopQuark,
        electron: Momentum,
    ) -> Self {
        let w_bosons = LazyCell::new(|| w_bosons(event, content, top));
        let tops = LazyCell::new(|| tops(event, (*w_bosons)?, top));
        let angles = LazyCell::new(|| Some(Angles::new((*tops)?, electron)));
        let thrust = LazyCell::new(|| Thrust::of(&event.visible()));
        let pt = |p| pt2(p).sqrt();
        let jet = |rank: usize| event.light_jets.get(rank).map(|jet| jet.momentum);
        let b_pair = || Some(event.leading_b_jet(1)? + event.leading_b_jet(-1)?);
        let lepton = event.leptons.first();
        let first_mass = |pair: Option<[Candidate; 2]>, is_leptonic: bool| {
            pair?.into_iter().find(|one| one.lepton.is_some() == is_leptonic).map(|one| mass(one.momentum))
        };
        let measure = |observable| {
            Some(match observable {
                Observable::PtB1 => pt(event.b_jets.first()?.momentum),
                Observable::PtBB => pt(b_pair()?),
                Observable::PtJ1 => pt(jet(0)?),
                Observable::PtJ2 => pt(jet(1)?),
                Observable::CosJ1Lepton => cos_between(jet(0)?, lepton?.momentum),
                // A top gives a positive lepton and a b quark.
                Observable::MassBLepton => mass(lepton?.momentum + event.leading_b_jet(lepton?.charge)?),
                Observable::MassJJ => mass(jet(0)? + jet(1)?),
                Observable::MassTopHad => first_mass(*tops, false)?,
                Observable::MassTopLep => first_mass(*tops, true)?,
                Observable::PtLepton => pt(lepton?.momentum),
                Observable::PtMiss => pt(event.missing()),
                Observable::MassBB => mass(b_pair()?),
                Observable::MassWW => mass(event.w_pair(content)?),
                Observable::CosThrust => (*thrust)?.cos_theta,
                Observable::OneMinusThrust => (*thrust)?.one_minus,
                Observable::KtExtraJet => durham::resolution(event.hadronic(), content.quarks()),
                Observable::Leptons => event.leptons.len() as f64,
                Observable::MassTotal => mass(sum(event.visible()) + event.missing()),
                Observable::MassWLep => first_mass(*w_bosons, true)?,
                Observable::MassWHad => first_mass(*w_bosons, false)?,
                Observable::EnergyLepton => lepton?.momentum.e,
                // Forward is where the fermion goes: a top, with its positive lepton, or else a negative lepton.
                Observable::CosLepton => {
                    let forward = if content.b_quarks > 0 { lepton?.charge } else { -lepton?.charge };
                    f64::from(forward) * cos_between(lepton?.momentum, electron)
                }
                Observable::CosTop => f64::from((*tops)?[0].charge) * (*angles)?.cos_production(),
                Observable::CosHelicity => (*angles)?.cos_helicity()?,
                Observable::SpinKK => (*angles)?.product(SpinAxis::K)?,
                Observable::SpinNN => (*angles)?.product(SpinAxis::N)?,
                Observable::SpinRR => (*angles)?.product(SpinAxis::R)?,
                Observable::CosLeptons => (*angles)?.cos_leptons()?,
                Observable::PhiLeptons => {
                    let [a, b] = [lepton?.momentum, event.leptons.get(1)?.momentum];
                    // Just inside the last bin, if they are back to back.
                    (a.x * b.y - a.y * b.x).abs().atan2(a.x * b.x + a.y * b.y).min(std::f64::consts::PI.next_down())
                }
            })
        };
        let mut observation = Self::NOTHING;
        for observable in booked {
            observation.booked[observable as usize] = measure(observable).unwrap_or(f64::NAN);
        }
        observation
    }

    pub(super) fn with_custom(self, custom: Vec<Option<f64>>) -> Self {
        Self { custom, ..self }
    }

    pub(crate) fn get(&self, observable: Observable) -> Option<f64> {
        Some(self.booked[observable as usize]).filter(|value| !value.is_nan())
    }

    #[cfg(test)]
    pub(super) fn with_all(value: f64) -> Self {
        Self { booked: [value; Observable::ALL.len()], custom: Vec::new() }
    }
}
