//! `resomatch card`, and the arguments by which every command gets its card.

use std::io::{self, Write};
use std::path::PathBuf;

use super::{Common, Output};
use crate::card::{Card, Collider};
use crate::error::Result;

#[derive(clap::Args)]
pub(super) struct CardArgs {
    /// A card in TOML [default: the paper's set-up]
    #[arg(value_name = "CARD")]
    card: Option<PathBuf>,
    /// Start from the card of a collider instead
    #[arg(long, conflicts_with = "card")]
    preset: Option<Collider>,
    /// Override a key of the card, as in --set matching.cutoff=1; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl CardArgs {
    /// Reads and validates the card, and prints its warnings on standard error.
    pub(super) fn load(&self) -> Result<Card> {
        let of_preset = self.preset.into_iter().flat_map(Collider::changes).map(String::from);
        let card = Card::load(self.card.as_deref(), &of_preset.chain(self.set.clone()).collect::<Vec<_>>())?;
        // An empty card is valid, but more often it is what `card run.toml > run.toml` or a failed copy has left.
        let empty = self.card.iter().filter(|path| path.metadata().is_ok_and(|file| file.is_file() && file.len() == 0));
        let empty = empty.map(|path| format!("{} is empty, so the defaults are used", path.display()));
        for warning in empty.chain(card.warnings()) {
            // A closed standard error is no reason to stop.
            let _ = writeln!(io::stderr(), "warning: {warning}");
        }
        Ok(card)
    }
}

/// Check a card and print it in full; with no arguments, the paper's set-up
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  resomatch card --set sqrt_s=500 > run.toml\n  resomatch card --preset fcc-ee > fcc-ee.toml"
)]
pub(super) struct Args {
    #[command(flatten)]
    card: CardArgs,
}

pub(super) fn run(args: &Args, _: &Common) -> Result<Output> {
    let card = args.card.load()?;
    Ok(Output::without_build(card.to_string(), &card))
}
