//! The matching scheme of a card: its counterterms, and the terms that each order has in it.

use super::Class;
use crate::card::{Card, MatchingScheme};
use crate::error::{Error, Result};
use crate::event::Kind;
use crate::event::lhe::{Order, Sample};
use crate::kinematics::Shower;
use crate::matching::{Rise, Scheme, Settings};

/// What makes the real term of NLO finite. The cross section does not depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Subtraction {
    /// Catani-Seymour dipoles: Eq. (2.1).
    Cs,
    /// The shower's counterterms, cut on Born momenta: S + H.
    Shower,
}

/// The counterterms and history weights that a card asks for.
pub(crate) fn scheme(card: &Card) -> Scheme {
    let matching = &card.matching;
    let (is_positive, t0) = (matching.scheme == MatchingScheme::Positive, matching.cutoff.powi(2));
    let (rise, t_ext) =
        if is_positive { (Rise::Step, f64::INFINITY) } else { (matching.rise(), card.starting_scale().powi(2)) };
    let shower = Shower { model: matching.model, t0, t_ext };
    let settings =
        Settings { shower, rise, beta_h: matching.beta_h, c_a: matching.c_a, has_neutral_peaks: is_positive };
    Scheme::new(&card.process, &card.parameters, settings)
}

/// For each class, the terms whose sum is the sample. MC@NLO has S and H events and the positive scheme one
/// kind, but a class without quarks has its Born.
pub(crate) fn kinds(card: &Card, classes: &[Class], order: Order, sample: Sample) -> Result<Vec<Vec<Kind>>> {
    card.check_collides()?;
    let of_class = |class: &Class| match (order, sample) {
        (Order::Lo, Sample::All) => Ok(vec![Kind::Born]),
        (Order::Lo, _) => Err(Error::Option { name: "sample", cause: "S and H events exist only at NLO".into() }),
        _ if !classes.iter().any(Class::has_quarks) => {
            let cause = format!("`{}` has no quarks, and so no QCD correction; use `lo`", card.process);
            Err(Error::Option { name: "order", cause })
        }
        (_, Sample::Standard | Sample::Hard) if card.is_positive() => Err(Error::Option {
            name: "sample",
            cause: "S and H events exist only with `matching.scheme = \"mc@nlo\"`".into(),
        }),
        _ if !class.has_quarks() => Ok(Vec::from_iter((sample != Sample::Hard).then_some(Kind::Born))),
        _ if card.is_positive() => Ok(vec![Kind::Positive]),
        (_, Sample::All) => Ok(vec![Kind::Standard, Kind::Hard]),
        (_, Sample::Standard) => Ok(vec![Kind::Standard]),
        (_, Sample::Hard) => Ok(vec![Kind::Hard]),
    };
    classes.iter().map(of_class).collect()
}
