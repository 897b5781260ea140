//! Squared matrix elements at momenta of the caller's.

use std::fmt;

use serde::Serialize;

use super::{Card, Error};
use crate::amplitude::points::Point;
use crate::amplitude::{Born, RealEmission, Stability, Virtual};
use crate::card;
use crate::model::{Process, Reaction};

/// Single points serve to compare programs, so they get more digits than an integration needs.
const LOOP_TOLERANCE: f64 = 1e-9;

/// The squared matrix elements of a card's process, with its masses, widths and couplings.
///
/// They are averaged over the helicities of the beams, with the card's polarisations, and summed over all else, also over
/// the flavours of `j`, `l` and `W`. A `W` takes two momenta: those of its fermion and of its antifermion.
/// Momenta are `[E, px, py, pz]` in GeV, in any frame: the positron, the electron, and then the outgoing particles in
/// the order of the process. The positron is first also if the process begins `e- e+`.
/// They must be massless and conserved to 1e-8 of the energy, which they set.
///
/// Making one takes some milliseconds. Keep it, and clone it for each thread.
///
/// ```
/// use std::f64::consts::PI;
///
/// use resomatch::{Amplitudes, Card};
///
/// let mut amplitudes = Amplitudes::new(&Card::new(&["process=e+ e- > d d~"])?);
/// let momenta = [[5.0, 0.0, 0.0, 5.0], [5.0, 0.0, 0.0, -5.0], [5.0, 3.0, 0.0, 4.0], [5.0, -3.0, 0.0, -4.0]];
/// let ratio = amplitudes.one_loop(&momenta, 10.0)?.finite / amplitudes.born(&momenta)?;
/// // The quark's form factor at mu = sqrt(s).
/// assert!((ratio - 4.0 / 3.0 * (PI * PI - 8.0) / (2.0 * PI)).abs() < 1e-9);
/// # Ok::<(), resomatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Amplitudes {
    pub(super) without_gluon: Reaction,
    pub(super) with_gluon: Reaction,
    classes: Vec<ClassAmplitudes>,
}

/// Of flavour channels that share them.
#[derive(Clone)]
struct ClassAmplitudes {
    channels: f64,
    born: Born<f64>,
    real: RealEmission<f64>,
    one_loop: Virtual,
}

/// The QCD correction 2 Re(M_loop M_tree^*) per alpha_s, in the 't Hooft-Veltman scheme:
/// (4 pi)^eps/Gamma(1 - eps) (`double_pole`/eps^2 + `single_pole`/eps + `finite`).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OneLoop {
    /// The coefficient of 1.
    pub finite: f64,
    /// The coefficient of 1/eps.
    pub single_pole: f64,
    /// The coefficient of 1/eps^2.
    pub double_pole: f64,
}

/// All that is known at one point, with the powers of the strong coupling.
#[derive(Default, Serialize)]
pub(crate) struct PointValues {
    /// The square of the tree, with its gluon if it has one.
    pub(crate) born: f64,
    /// The parts of `born` with the gluon on each quark line.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lines: Vec<f64>,
    #[serde(flatten)]
    pub(crate) correction: Option<Correction>,
}

#[derive(Serialize)]
pub(crate) struct Correction {
    pub(crate) finite: f64,
    pub(crate) single_pole: f64,
    pub(crate) double_pole: f64,
    /// The estimated rounding error of each, over `born`.
    relative_error: f64,
    pub(crate) stability: Stability,
}

fn point(reaction: &Reaction, momenta: &[[f64; 4]]) -> Result<Point, Error> {
    Point::new(reaction, momenta, 0).map_err(|cause| Error::argument("momenta", cause))
}

impl PointValues {
    pub(crate) fn finite_born(&self) -> Result<f64, &'static str> {
        Some(self.born)
            .filter(|born| born.is_finite())
            .ok_or("the matrix element is not finite; a massless propagator is on shell")
    }

    fn checked_born(&self) -> Result<f64, Error> {
        self.finite_born().map_err(|cause| Error::argument("momenta", cause))
    }
}

impl Amplitudes {
    /// Plans the trees and the loops of the card's process.
    #[must_use]
    pub fn new(card: &Card) -> Self {
        Self::of_process(&card.0.process, &card.0)
    }

    /// With the parameters and the polarisations of a card.
    pub(crate) fn of_process(process: &Process, card: &card::Card) -> Self {
        let reaction = |gluon| Reaction { process: process.clone(), electron_first: false, gluon };
        let (parameters, initial) = (&card.parameters, card.beams().initial_state());
        let of_class = |class: &Process| ClassAmplitudes {
            channels: class.multiplicity(),
            born: Born::new(class, parameters, initial),
            real: RealEmission::new(class, parameters, initial),
            one_loop: Virtual::new(class, parameters, initial).with_tolerance(LOOP_TOLERANCE),
        };
        let classes = process.classes().iter().map(of_class).collect();
        Self { without_gluon: reaction(None), with_gluon: reaction(Some(process.outgoing().len())), classes }
    }

    /// The square of the tree.
    ///
    /// # Errors
    /// If the momenta are not physical, or put a massless propagator on its shell.
    pub fn born(&mut self, momenta: &[[f64; 4]]) -> Result<f64, Error> {
        self.born_at(&point(&self.without_gluon, momenta)?).checked_born()
    }

    /// The square of the tree with one more gluon, which has the last momentum, per alpha_s.
    ///
    /// # Errors
    /// As [`Self::born`].
    pub fn real(&mut self, momenta: &[[f64; 4]]) -> Result<f64, Error> {
        self.real_at(&point(&self.with_gluon, momenta)?, 1.0).checked_born()
    }

    /// The one-loop correction at the renormalisation scale `mu` in GeV, good to about 1e-9 of the Born.
    ///
    /// # Errors
    /// As [`Self::born`], if `mu` is not positive, or if even double-double numbers lose too many digits.
    pub fn one_loop(&mut self, momenta: &[[f64; 4]], mu: f64) -> Result<OneLoop, Error> {
        if !(mu > 0.0 && mu.is_finite()) {
            return Err(Error::argument("mu", format!("must be a positive number, not {mu}")));
        }
        let values = self.one_loop_at(&point(&self.without_gluon, momenta)?, 1.0, mu);
        values.checked_born()?;
        match values.correction {
            Some(Correction { finite, single_pole, double_pole, stability, .. })
                if stability != Stability::Unstable =>
            {
                Ok(OneLoop { finite, single_pole, double_pole })
            }
            _ => Err(Error::argument("momenta", "the loop is numerically unstable there")),
        }
    }

    pub(crate) fn born_at(&mut self, point: &Point) -> PointValues {
        let of_class = |class: &mut ClassAmplitudes| {
            class.born.set_beams(point.beams);
            class.born.square(&point.outgoing) * class.channels
        };
        PointValues { born: self.classes.iter_mut().map(of_class).sum(), ..PointValues::default() }
    }

    pub(crate) fn real_at(&mut self, point: &Point, alpha_s: f64) -> PointValues {
        let mut lines = Vec::new();
        for ClassAmplitudes { channels, real, .. } in &mut self.classes {
            real.set_beams(point.beams);
            lines.extend(real.squares(&point.outgoing).iter().map(|square| square * (alpha_s * *channels)));
        }
        PointValues { born: lines.iter().sum(), lines, correction: None }
    }

    pub(crate) fn one_loop_at(&mut self, point: &Point, alpha_s: f64, mu: f64) -> PointValues {
        let mut born = 0.0;
        let mut sum = Correction {
            finite: 0.0,
            single_pole: 0.0,
            double_pole: 0.0,
            relative_error: 0.0,
            stability: Stability::Stable,
        };
        for ClassAmplitudes { channels, one_loop, .. } in &mut self.classes {
            one_loop.set_beams(point.beams);
            let (found, factor) = (one_loop.evaluate(&point.outgoing, mu), alpha_s * *channels);
            born += found.born * *channels;
            sum.finite += found.finite * factor;
            sum.single_pole += found.single_pole * factor;
            sum.double_pole += found.double_pole * factor;
            sum.relative_error = (found.error * alpha_s).max(sum.relative_error);
            sum.stability = sum.stability.max(found.stability);
        }
        PointValues { born, lines: Vec::new(), correction: Some(sum) }
    }
}

impl fmt::Debug for Amplitudes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Amplitudes({})", self.without_gluon.process)
    }
}
