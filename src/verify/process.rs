//! A card with the generator's own terms, on which the checks with true matrix elements are run.

use crate::card::Card;
use crate::error::Result;
use crate::kinematics::ShowerModel;
use crate::matching::Scheme;
use crate::terms::{Setup, scheme};

pub(crate) struct TestProcess {
    pub(crate) card: Card,
    pub(crate) scheme: Scheme,
    /// The flux, the coupling and the technical cut.
    pub(crate) setup: Setup,
}

impl TestProcess {
    pub(crate) fn of(card: &Card, model: ShowerModel) -> Self {
        let mut card = card.clone();
        card.matching.model = model;
        Self { scheme: scheme(&card), setup: Setup::new(&card), card }
    }

    /// The paper's set-up with these changes, each as `key=value`.
    pub(crate) fn new(changes: &[String]) -> Result<Self> {
        Ok(Self::of(&Card::parse(None, changes)?, ShowerModel::default()))
    }

    pub(crate) fn paper(model: ShowerModel) -> Self {
        Self::of(&Card::default(), model)
    }

    pub(crate) fn energy(&self) -> f64 {
        self.card.sqrt_s
    }

    /// At the central scale.
    pub(crate) fn alpha_s(&self) -> f64 {
        self.setup.alpha_s[0]
    }
}
