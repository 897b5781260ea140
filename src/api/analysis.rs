//! A program's own cuts and observables.

use crate::analysis::{Custom, CustomObservable, Event, Named};

/// Cuts and observables as functions, to apply after those of the card.
///
/// They see leptons and jets, not partons, so they are infrared safe. The same one serves [`integrate`](super::integrate()),
/// [`shower`](super::shower()) and [`analyse`](super::analyse).
///
/// ```
/// let analysis = resomatch::Analysis::new()
///     .cut("at most four jets", |event| event.jets().count() <= 4)
///     .observable("e_lepton", "GeV", &[0.0, 40.0, 80.0, 120.0], |event| Some(event.leptons().next()?.momentum[0]));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Analysis(pub(super) Custom);

/// An event that has passed the card's cuts. Momenta are `[E, px, py, pz]` in GeV, with the first beam along +z.
#[derive(Clone, Copy, Debug)]
pub struct Reconstructed<'a>(&'a Event);

/// A charged lepton of the hard process, with the prompt photons near it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lepton {
    /// `[E, px, py, pz]` in GeV.
    pub momentum: [f64; 4],
    /// 1 or -1.
    pub charge: i32,
}

/// A jet within the card's limits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Jet {
    /// `[E, px, py, pz]` in GeV.
    pub momentum: [f64; 4],
    /// Whether it is a b jet.
    pub is_b: bool,
    /// Its b quarks less its b antiquarks.
    pub net_b_quarks: i32,
}

impl Analysis {
    /// With no cut and no observable.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the events for which `passes` is true. A file of histograms records the name.
    pub fn cut(mut self, name: &str, passes: impl Fn(Reconstructed) -> bool + Send + Sync + 'static) -> Self {
        self.0.cuts.push(Named::new(name, move |event| passes(Reconstructed(event))));
        self
    }

    /// Books a histogram with these edges. An event for which `measure` gives nothing, or NaN, is in none of its bins.
    ///
    /// The name has letters, digits and `_`. The unit is empty for a pure number.
    pub fn observable(
        mut self,
        name: &str,
        unit: &str,
        edges: &[f64],
        measure: impl Fn(Reconstructed) -> Option<f64> + Send + Sync + 'static,
    ) -> Self {
        let measure = Named::new(name, move |event| measure(Reconstructed(event)));
        self.0.observables.push(CustomObservable { measure, unit: unit.into(), edges: edges.into() });
        self
    }
}

impl Reconstructed<'_> {
    /// By falling transverse momentum.
    pub fn leptons(self) -> impl Iterator<Item = Lepton> {
        self.0.charged_leptons().map(|(charge, momentum)| Lepton { momentum: momentum.components(), charge })
    }

    /// The light jets and then the b jets, each by falling transverse momentum.
    pub fn jets(self) -> impl Iterator<Item = Jet> {
        self.0.jets().map(|(net, momentum)| Jet {
            momentum: momentum.components(),
            is_b: net.is_some(),
            net_b_quarks: net.unwrap_or(0),
        })
    }

    /// The sum of the neutrinos' true momenta.
    #[must_use]
    pub fn missing(self) -> [f64; 4] {
        self.0.missing().components()
    }
}
