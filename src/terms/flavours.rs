//! The processes that a sample sums. They fall into classes, in each of which all have the same amplitudes.

use rand::{Rng, RngCore};

use super::scheme::scheme;
use crate::card::Card;
use crate::matching::Scheme;
use crate::model::{COLOURS, Process};
use crate::numeric::random::{Stream, stream};

/// One class of a card's process, which is integrated and unweighted like a process of its own.
pub(crate) struct Class {
    pub(crate) card: Card,
    pub(crate) scheme: Scheme,
    /// Its share of the cross section, as far as counting flavours and colours tells.
    pub(crate) share: f64,
    index: u64,
}

impl Class {
    pub(crate) fn all(card: &Card) -> Vec<Self> {
        let cards = card.classes();
        let states =
            |card: &Card| card.process.quark_lines().iter().fold(card.process.multiplicity(), |n, _| n * COLOURS);
        let total: f64 = cards.iter().map(states).sum();
        let class = |(card, index)| Self { scheme: scheme(&card), share: states(&card) / total, card, index };
        cards.into_iter().zip(0..).map(class).collect()
    }

    /// From that of the run, so that no two classes share random numbers.
    pub(crate) fn seed(&self, seed: u64) -> u64 {
        if self.index == 0 { seed } else { stream(seed, "seed of a class", self.index).next_u64() }
    }

    pub(crate) fn has_quarks(&self) -> bool {
        !self.scheme.regions().is_empty()
    }
}

/// The PDG codes of the outgoing particles in each process of a class.
#[derive(Clone, Debug)]
pub(super) struct Flavours(Vec<Vec<i32>>);

impl Flavours {
    pub(super) fn new(process: &Process) -> Self {
        Self(process.flavours().iter().map(|state| state.iter().map(|fermion| fermion.pdg()).collect()).collect())
    }

    pub(super) fn first(&self) -> &[i32] {
        &self.0[0]
    }

    pub(super) fn draw(&self, rng: &mut Stream) -> &[i32] {
        &self.0[match self.0.len() {
            1 => 0,
            2 => usize::from(rng.random::<bool>()),
            count => rng.random_range(0..count),
        }]
    }

    pub(super) fn keep_first(&mut self) {
        self.0.truncate(1);
    }
}
