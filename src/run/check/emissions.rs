//! The first emission of the running Pythia, for the parameters and the shower settings of a card.

use crate::error::{Error, Result};
use crate::kinematics::ShowerModel;
use crate::run::card::Card;
use crate::run::fixed_order::scheme;
use crate::shower::{Extra, Level, Python};
use crate::verify::process::TestProcess;
use crate::verify::shower::Study;

/// Both shower models are compared, whichever the card has.
pub(crate) fn emissions(card: &Card, extras: Vec<Extra>, python: &Python, events: usize, seed: u64) -> Result<Study> {
    let paper = Card::default().process;
    if card.process != paper {
        return Err(Error::SetUp(format!(
            "emissions are tested on `{paper}`, which has every kind of dipole end, and not on `{}`",
            card.process
        )));
    }
    card.check_showerable()?;
    let test = |model| {
        let mut card = card.clone();
        card.matching.model = model;
        TestProcess { scheme: scheme(&card), process: card.process, parameters: card.parameters, sqrt_s: card.sqrt_s }
    };
    Study::run(python, ShowerModel::ALL.map(test), &card.shower(Level::Partons, extras), events, seed)
}
