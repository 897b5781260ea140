//! The term at real momenta: the real matrix element less the CS dipoles, Eq. (2.1), or the counterterms, Eq. (2.3).
//!
//! Each subtraction is cut and binned at its own Born momenta.

use super::Subtraction;
use super::collision::{born_amplitude, real_amplitude};
use super::setup::{Orders, Setup};
use crate::amplitude::{Born, RealEmission};
use crate::analysis::Observation;
use crate::card::Card;
use crate::kinematics::FourVector;
use crate::matching::{LEAST_INVARIANT, Region, Scheme};
use crate::model::QuarkLine;
use crate::numeric::lanes::vectorized;
use crate::numeric::{LANES, Lanes, Real};
use crate::sampling::Integrand;

/// Counter-events that have passed the cuts and wait for their Born matrix element, which runs on full lanes.
#[derive(Clone)]
struct Queue {
    amplitude: Born<Lanes>,
    events: Vec<FourVector<Lanes>>,
    /// The lane of each one's real event, and its place among that lane's entries.
    owners: Vec<(usize, usize)>,
}

/// The events of one point that pass the cuts, each with its squared matrix element per alpha_s.
type Entries = Vec<(Observation, f64)>;

impl Queue {
    fn push(&mut self, event: &[FourVector<f64>], lane: usize, entries: &mut [Entries; LANES]) {
        for (queued, &p) in self.events.iter_mut().zip(event) {
            queued.set_lane(self.owners.len(), p);
        }
        self.owners.push((lane, entries[lane].len() - 1));
        if self.owners.len() == LANES {
            self.flush(entries);
        }
    }

    fn flush(&mut self, entries: &mut [Entries; LANES]) {
        if !self.owners.is_empty() {
            for ((lane, place), born) in self.owners.drain(..).zip(self.amplitude.square(&self.events).0) {
                entries[lane][place].1 *= born;
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct RealTerm<'a> {
    pub(crate) setup: Setup,
    scheme: &'a Scheme,
    subtraction: Subtraction,
    lines: Vec<QuarkLine>,
    least_invariant: f64,
    amplitude: RealEmission<Lanes>,
    queue: Queue,
    entries: [Entries; LANES],
    /// One region's Born momenta: of all lanes, and of one.
    projected: Vec<FourVector<Lanes>>,
    event: Vec<FourVector<f64>>,
}

impl<'a> RealTerm<'a> {
    pub(crate) fn new(card: &Card, scheme: &'a Scheme, subtraction: Subtraction) -> Self {
        let process = &card.process;
        let projected = vec![FourVector::ZERO; process.outgoing().len()];
        Self {
            setup: Setup::new(card),
            scheme,
            subtraction,
            lines: process.quark_lines(),
            least_invariant: LEAST_INVARIANT * card.sqrt_s.square(),
            amplitude: real_amplitude(card),
            queue: Queue { amplitude: born_amplitude(card), events: projected.clone(), owners: Vec::new() },
            entries: Default::default(),
            event: vec![FourVector::ZERO; projected.len()],
            projected,
        }
    }

    /// Gives each real event that has passed the cuts its matrix element.
    ///
    /// A cut on m(b bbar) alone is not collinear safe, so the gluon counts in it where the b line radiates.
    fn add_real(&mut self, events: &[FourVector<Lanes>], used: usize) {
        if self.entries[..used].iter().all(Vec::is_empty) {
            return;
        }
        let squares = self.amplitude.squares(events);
        for (lane, entries) in self.entries[..used].iter_mut().enumerate() {
            let Some((_, value)) = entries.first_mut() else { continue };
            self.event.iter_mut().zip(events).for_each(|(p, lanes)| *p = lanes.lane(lane));
            let gluon = events[self.event.len()].lane(lane);
            for (&line, square) in self.lines.iter().zip(squares) {
                if self.setup.line_passes_technical_cut(&self.event, line, gluon) {
                    *value += square.0[lane];
                }
            }
        }
    }

    /// Queues a region's counter-events. Returns zero, or not a number in a lane where the subtraction is not finite.
    fn subtract(&mut self, region: &Region, events: &[FourVector<Lanes>], used: usize) -> Lanes {
        let terms = vectorized(
            #[inline(always)]
            || self.scheme.subtraction(region, events, &mut self.projected),
        );
        let factors = match self.subtraction {
            Subtraction::Cs => terms.cs_dipole,
            Subtraction::Shower => terms.counterterm,
        };
        for (lane, factor) in factors.0[..used].iter().enumerate().filter(|(_, factor)| factor.is_normal()) {
            self.event.iter_mut().zip(&self.projected).for_each(|(p, lanes)| *p = lanes.lane(lane));
            if let Some(observation) = self.setup.observe_born(&self.event) {
                self.entries[lane].push((observation, -factor));
                self.queue.push(&self.event, lane, &mut self.entries);
            }
        }
        factors * 0.0
    }
}

impl Integrand for RealTerm<'_> {
    fn select(&mut self, event: &[FourVector<f64>], lane: usize) -> bool {
        let gluon = event[event.len() - 1];
        let mut quarks = self.lines.iter().flat_map(|line| [line.quark, line.antiquark]);
        if quarks.any(|quark| 2.0 * event[quark].dot(gluon) < self.least_invariant) {
            return false;
        }
        self.setup.note_energy(event, lane);
        self.entries[lane].clear();
        self.entries[lane].extend(self.setup.observe(event).map(|observation| (observation, 0.0)));
        true
    }

    fn evaluate(&mut self, events: &[FourVector<Lanes>], used: usize) -> Lanes {
        self.add_real(events, used);
        let mut sum = Lanes::ZERO;
        for region in self.scheme.regions() {
            if region.has_cs_dipole() || self.subtraction == Subtraction::Shower {
                sum = sum + self.subtract(region, events, used);
            }
        }
        self.queue.flush(&mut self.entries);
        sum = sum + Lanes::from_fn(|lane| self.entries[lane].iter().map(|(_, value)| value).sum());
        sum * (self.setup.normalisation * self.setup.alpha_s[0])
    }

    fn record(&mut self, lane: usize, weight: f64) {
        let factor = weight * self.setup.normalisation;
        let orders = |value: f64| Orders { born: 0.0, correction: value * factor };
        self.setup.fill(lane, self.entries[lane].iter().map(|(observation, value)| (observation, orders(*value))));
    }

    fn merge(&mut self, other: &Self) {
        self.setup.merge(&other.setup);
    }
}
