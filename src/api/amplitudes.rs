//! Squared matrix elements at momenta of the caller's.

use std::fmt;

use super::{Card, Error};
use crate::amplitude::points::Point;
use crate::amplitude::{Born, RealEmission, Stability, Virtual};
use crate::model::Reaction;

/// Single points serve to compare programs, so they get more digits than an integration needs.
pub(crate) const LOOP_TOLERANCE: f64 = 1e-9;

/// The squared matrix elements of a card's process, with its masses, widths and couplings.
///
/// They are averaged over the helicities of the beams and summed over all else, also over the flavours of `j j`.
/// Momenta are `[E, px, py, pz]` in GeV, in any frame: the positron, the electron, and then the outgoing particles in
/// the order of the process. The positron is first also if the process begins `e- e+`. They must be massless and conserved to 1e-8 of the energy, which they set.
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
    without_gluon: Reaction,
    with_gluon: Reaction,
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

impl Amplitudes {
    /// Plans the trees and the loops of the card's process.
    #[must_use]
    pub fn new(card: &Card) -> Self {
        let (process, parameters) = (&card.0.process, &card.0.parameters);
        let reaction = |gluon| Reaction { process: process.clone(), electron_first: false, gluon };
        // Each point brings its own beams.
        let sqrt_s = 0.0;
        Self {
            without_gluon: reaction(None),
            with_gluon: reaction(Some(process.outgoing().len())),
            born: Born::new(process, parameters, sqrt_s),
            real: RealEmission::new(process, parameters, sqrt_s),
            one_loop: Virtual::new(process, parameters, sqrt_s).with_tolerance(LOOP_TOLERANCE),
        }
    }

    /// The square of the tree.
    ///
    /// # Errors
    /// If the momenta are not physical, or put a massless propagator on its shell.
    pub fn born(&mut self, momenta: &[[f64; 4]]) -> Result<f64, Error> {
        let point = Point::new(&self.without_gluon, momenta, 0).map_err(Error)?;
        self.born.set_beams(point.beams);
        let square = self.born.square(&point.outgoing);
        self.summed(square)
    }

    /// The square of the tree with one more gluon, which has the last momentum, per alpha_s.
    ///
    /// # Errors
    /// As [`Self::born`].
    pub fn real(&mut self, momenta: &[[f64; 4]]) -> Result<f64, Error> {
        let point = Point::new(&self.with_gluon, momenta, 0).map_err(Error)?;
        self.real.set_beams(point.beams);
        let square = self.real.squares(&point.outgoing).iter().sum();
        self.summed(square)
    }

    /// The one-loop correction at the renormalisation scale `mu` in GeV, good to about 1e-9 of the Born.
    ///
    /// # Errors
    /// As [`Self::born`], if `mu` is not positive, or if even double-double numbers lose too many digits.
    pub fn one_loop(&mut self, momenta: &[[f64; 4]], mu: f64) -> Result<OneLoop, Error> {
        if !(mu > 0.0 && mu.is_finite()) {
            return Err(Error(format!("`mu` must be a positive number, not {mu}")));
        }
        let point = Point::new(&self.without_gluon, momenta, 0).map_err(Error)?;
        self.one_loop.set_beams(point.beams);
        let result = self.one_loop.evaluate(&point.outgoing, mu);
        if result.stability == Stability::Unstable {
            return Err(Error("the loop is numerically unstable at these momenta".into()));
        }
        Ok(OneLoop {
            finite: self.summed(result.finite)?,
            single_pole: self.summed(result.single_pole)?,
            double_pole: self.summed(result.double_pole)?,
        })
    }

    /// The value of one flavour channel, summed over all.
    fn summed(&self, value: f64) -> Result<f64, Error> {
        if !value.is_finite() {
            return Err(Error("the matrix element is not finite; a massless propagator is on shell".into()));
        }
        Ok(value * f64::from(self.without_gluon.process.multiplicity()))
    }
}

impl fmt::Debug for Amplitudes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Amplitudes({})", self.without_gluon.process)
    }
}
