//! From the history of a showered event to what the analysis takes, also with decays and QED radiation.
//!
//! Leptons and neutrinos are those of the hard process. A tau is taken before its decay, and a charged lepton with the
//! prompt photons around it. All else that is visible makes jets, which decayed b hadrons tag as ghosts.

use super::particle::{Direction, Kind, Momentum, NO_FLAVOUR, PHOTON, net_b_quarks};
use crate::event::hepmc::{Ancestry, Fate};

/// Scales a ghost's momentum, so that it gives a jet its flavour and nothing else (Cacciari and Salam, arXiv:0707.1378).
const GHOST: f64 = 1e-30;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// The hard process, the shower's quarks, gluons and photons, and hadronisation.
    Prompt,
    /// A lepton from a photon that has split.
    Conversion,
    Decay,
    /// The decay of a lepton of the hard process, which counts in its place.
    PromptLeptonDecay,
}

fn sources(history: &[Ancestry]) -> Vec<Source> {
    let mut sources: Vec<Source> = Vec::with_capacity(history.len());
    for particle in history {
        let is_lepton = |particle: &Ancestry| Kind::of(particle.pdg) == Kind::ChargedLepton;
        sources.push(match particle.mother.map(|mother| (&history[mother], sources[mother])) {
            Some((_, source @ (Source::Decay | Source::PromptLeptonDecay))) => source,
            Some((mother, Source::Prompt)) if mother.fate == Fate::Decayed && is_lepton(mother) => {
                Source::PromptLeptonDecay
            }
            Some((mother, _)) if mother.fate == Fate::Decayed => Source::Decay,
            Some((mother, source)) if is_lepton(particle) && (mother.pdg == PHOTON || source == Source::Conversion) => {
                Source::Conversion
            }
            _ => Source::Prompt,
        });
    }
    sources
}

/// PDG codes and momenta for [`super::Analysis::observe`]. Without decays and QED radiation it is the final state.
pub(super) fn particles(history: &[Ancestry], dressing_radius: f64) -> Vec<(i32, Momentum)> {
    let mut passes_on_b = vec![false; history.len()];
    for mother in
        history.iter().filter(|particle| net_b_quarks(particle.pdg) != 0).filter_map(|particle| particle.mother)
    {
        passes_on_b[mother] = true;
    }
    let (mut particles, mut leptons, mut photons) = (Vec::new(), Vec::new(), Vec::new());
    for ((&Ancestry { pdg, fate, momentum, .. }, source), passes_on_b) in
        history.iter().zip(sources(history)).zip(passes_on_b)
    {
        match (fate, source, Kind::of(pdg)) {
            (Fate::Intermediate, ..) | (_, Source::PromptLeptonDecay, _) => {}
            (_, Source::Prompt, Kind::ChargedLepton) => leptons.push((pdg, momentum, Direction::of(momentum))),
            (Fate::Final, Source::Prompt, _) if pdg == PHOTON => photons.push(momentum),
            (Fate::Final, Source::Prompt, _) | (Fate::Final, _, Kind::Constituent) => particles.push((pdg, momentum)),
            (Fate::Final, _, Kind::ChargedLepton) => particles.push((NO_FLAVOUR, momentum)),
            (Fate::Decayed, ..) if net_b_quarks(pdg) != 0 && !passes_on_b => particles.push((pdg, momentum * GHOST)),
            _ => {}
        }
    }
    for photon in photons {
        let direction = Direction::of(photon);
        let distances = leptons.iter_mut().map(|(_, momentum, bare)| (bare.distance2(direction), momentum));
        match distances.filter(|(distance2, _)| *distance2 < dressing_radius.powi(2)).min_by(|a, b| a.0.total_cmp(&b.0))
        {
            Some((_, lepton)) => *lepton = *lepton + photon,
            None => particles.push((PHOTON, photon)),
        }
    }
    particles.extend(leptons.into_iter().map(|(pdg, momentum, _)| (pdg, momentum)));
    particles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_leptons_of_the_hard_process_count_and_only_prompt_photons_dress_them() {
        use Fate::{Decayed, Final, Intermediate};
        // Code, fate, mother, energy and azimuth.
        let history = [
            (24, Intermediate, None, 1.0, 0.0),
            (-13, Final, Some(0), 40.0, 0.0),
            (14, Final, Some(0), 30.0, 3.0),
            (22, Final, Some(0), 2.0, 0.09),
            (22, Final, Some(0), 3.0, 0.11),
            (22, Intermediate, Some(0), 9.0, 1.0),
            (11, Final, Some(5), 4.0, 1.0),
            (15, Decayed, None, 50.0, 2.0),
            (-211, Final, Some(7), 20.0, 2.0),
            (16, Final, Some(7), 30.0, 2.0),
            (-513, Decayed, None, 60.0, 0.02),
            (22, Final, Some(10), 0.5, 0.02),
            (-511, Decayed, Some(10), 59.0, 0.02),
            (13, Final, Some(12), 25.0, 0.02),
            (-14, Final, Some(12), 10.0, 0.02),
        ];
        let history = history.map(|(pdg, fate, mother, energy, azimuth): (_, _, _, f64, f64)| {
            let momentum = Momentum::new(1.0, azimuth.cos(), azimuth.sin(), 0.0) * energy;
            Ancestry { pdg, fate, mother, momentum }
        });
        let found: Vec<_> = particles(&history, 0.1).into_iter().map(|(pdg, p)| (pdg, p.e)).collect();
        let in_jets = [(NO_FLAVOUR, 4.0), (22, 0.5), (-511, 59.0 * GHOST), (NO_FLAVOUR, 25.0), (22, 3.0)];
        assert_eq!(found, [&[(14, 30.0)], &in_jets[..], &[(-13, 42.0), (15, 50.0)]].concat());
    }
}
