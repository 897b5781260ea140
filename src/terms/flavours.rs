//! The processes that a sample sums. All have the same amplitudes, and differ only in their flavours.

use rand::Rng;

use crate::model::Process;
use crate::numeric::random::Stream;

/// From d and u to s and c.
const GENERATION: i32 = 2;

/// The PDG codes of the outgoing particles in each process.
#[derive(Clone, Debug)]
pub(super) struct Flavours(Vec<Vec<i32>>);

impl Flavours {
    /// `j j` is a process's only pair of the first generation, and stands as often for the second.
    pub(super) fn new(process: &Process) -> Self {
        let first: Vec<_> = process.outgoing().iter().map(|fermion| fermion.pdg()).collect();
        let second = first
            .iter()
            .map(|&pdg| if pdg.abs() <= GENERATION { pdg + GENERATION * pdg.signum() } else { pdg })
            .collect();
        Self(if process.multiplicity() == 2 { vec![first, second] } else { vec![first] })
    }

    /// The factor on the cross section of one process.
    pub(super) fn weight(&self) -> f64 {
        self.0.len() as f64
    }

    pub(super) fn first(&self) -> &[i32] {
        &self.0[0]
    }

    pub(super) fn draw(&self, rng: &mut Stream) -> &[i32] {
        &self.0[usize::from(self.0.len() > 1 && rng.random())]
    }

    pub(super) fn keep_first(&mut self) {
        self.0.truncate(1);
    }
}
