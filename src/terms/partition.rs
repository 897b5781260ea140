//! The positive scheme's share of the real matrix element for each dipole end.
//!
//! A quark line's square R is shared among its ends and their histories in proportion to their counterterms C, each with
//! its own Born. So every end has its own counterterm times the same ratio R/sum(C), which is 1 in the singular limits.

use super::Setup;
use super::collision::{born_amplitude, real_amplitude};
use crate::amplitude::{Born, RealEmission};
use crate::card::Card;
use crate::kinematics::{FourVector, ShowerEnd, ShowerPoint};
use crate::matching::{LEAST_INVARIANT, Region, Scheme};
use crate::model::QuarkLine;
use crate::numeric::lanes::vectorized;
use crate::numeric::{LANES, Lanes, Real};

/// An end gets no share if its propagators make it less than this part of the largest. That spares most Borns.
const NEGLIGIBLE: f64 = 1e-2;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ratio {
    /// R less the CS dipoles that are below the cut-off, over the sum of the counterterms. Zero for an end without a share.
    pub(super) value: f64,
    /// Whether the gluon is above the cut-off at every end of its line. Then no dipole is subtracted.
    pub(super) is_resolved: bool,
}

/// A real event, with the region that has made it and the squared amplitude of the Born event that it was made from.
pub(super) struct Radiated<'a> {
    pub(super) event: &'a [FourVector<f64>],
    pub(super) end: usize,
    pub(super) born: f64,
}

/// The counterterm of one end at a resolved real event, with its Born, and the ratio R/sum(C) of its line.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) lane: usize,
    pub(super) end: usize,
    pub(super) counterterm: f64,
    pub(super) ratio: f64,
}

/// What one region makes of eight real events.
#[derive(Clone)]
struct Projected {
    born: Vec<FourVector<Lanes>>,
    /// Per Born: the counterterm with its history weights, and the CS dipole if it is below the cut-off.
    counterterm: Lanes,
    dipole: Lanes,
    /// The counterterm times the stand-in for its Born.
    size: Lanes,
    pt2: Lanes,
}

#[derive(Clone)]
pub(super) struct Partition<'a> {
    pub(super) scheme: &'a Scheme,
    setup: Setup,
    lines: Vec<QuarkLine>,
    least_invariant: f64,
    real: RealEmission<Lanes>,
    born: Born<Lanes>,
    events: Vec<FourVector<Lanes>>,
    projected: Vec<Projected>,
    /// The lane and the region of each Born that is needed, and eight of them.
    needed: Vec<(usize, usize)>,
    queued: Vec<FourVector<Lanes>>,
    event: Vec<FourVector<f64>>,
}

#[inline(always)]
fn project(scheme: &Scheme, region: &Region, events: &[FourVector<Lanes>], into: &mut Projected) {
    let (projection, counterterms) = (region.legs.project(events, &mut into.born), scheme.settings.counterterms());
    let (end, factors) =
        (ShowerEnd { dipole: projection.dipole, origin: region.origin }, scheme.history_factors(&into.born));
    into.size = counterterms.claim(&end, projection.point) * region.share(factors);
    into.counterterm = into.size / (factors[0] + factors[1] + factors[2] + factors[3]);
    into.dipole =
        if region.has_cs_dipole() { counterterms.infrared(&end.dipole, projection.point) } else { Lanes::ZERO };
    into.pt2 = ShowerPoint::from_cs(counterterms.shower.model, &end.dipole, projection.point).pt2();
}

impl<'a> Partition<'a> {
    pub(super) fn new(card: &Card, scheme: &'a Scheme) -> Self {
        let particles = card.process.outgoing().len();
        let (born, zero) = (vec![FourVector::ZERO; particles], Lanes::ZERO);
        let blank = Projected { born: born.clone(), counterterm: zero, dipole: zero, size: zero, pt2: zero };
        Self {
            scheme,
            setup: Setup::new(card),
            lines: card.process.quark_lines(),
            least_invariant: LEAST_INVARIANT * card.sqrt_s.square(),
            real: real_amplitude(card),
            born: born_amplitude(card),
            events: vec![FourVector::ZERO; particles + 1],
            projected: vec![blank; scheme.regions().len()],
            needed: Vec::new(),
            queued: born,
            event: vec![FourVector::ZERO; particles],
        }
    }

    /// Notes the other Borns that the point in one lane needs, and takes the share from the ends that get none.
    fn choose_ends(&mut self, lane: usize, line: usize, emitter: Option<usize>) {
        let ends = || (0..).zip(self.scheme.regions()).filter(|(_, region)| region.line == line).map(|(end, _)| end);
        let mut largest = 0.0;
        for end in ends() {
            let own: &mut Projected = &mut self.projected[end];
            if own.size.0[lane] > NEGLIGIBLE * largest || own.dipole.0[lane] > 0.0 {
                self.event.iter_mut().zip(&own.born).for_each(|(p, lanes)| *p = lanes.lane(lane));
                if self.setup.passes_technical_cut(&self.event) {
                    largest = f64::max(largest, own.size.0[lane]);
                    continue;
                }
            }
            (own.size.0[lane], own.dipole.0[lane]) = (0.0, 0.0);
        }
        for end in ends() {
            let own = &mut self.projected[end];
            let has_share = own.size.0[lane] > NEGLIGIBLE * largest;
            own.counterterm.0[lane] = own.counterterm.0[lane].only_if(has_share);
            self.needed
                .extend((Some(end) != emitter && (has_share || own.dipole.0[lane] > 0.0)).then_some((lane, end)));
        }
    }

    /// The squared Born amplitude of each event.
    pub(super) fn squares(&mut self, borns: &[impl AsRef<[FourVector<f64>]>]) -> Vec<f64> {
        let mut squares = Vec::new();
        for eight in borns.chunks(LANES) {
            for (lane, born) in eight.iter().cycle().take(LANES).enumerate() {
                self.queued.iter_mut().zip(born.as_ref()).for_each(|(lanes, &p)| lanes.set_lane(lane, p));
            }
            squares.extend(&self.born.square(&self.queued).0[..eight.len()]);
        }
        squares
    }

    /// For up to eight real events.
    pub(super) fn ratios(&mut self, points: &[Radiated]) -> [Ratio; LANES] {
        let (scheme, regions) = (self.scheme, self.scheme.regions());
        for (lane, Radiated { event, .. }) in points.iter().cycle().take(LANES).enumerate() {
            self.events.iter_mut().zip(*event).for_each(|(lanes, &p)| lanes.set_lane(lane, p));
        }
        for (region, into) in regions.iter().zip(&mut self.projected) {
            if points.iter().any(|point| regions[point.end].line == region.line) {
                vectorized(
                    #[inline(always)]
                    || project(scheme, region, &self.events, into),
                );
            }
        }
        self.needed.clear();
        let (mut counterterms, mut dipoles) = ([0.0; LANES], [0.0; LANES]);
        for (lane, &Radiated { end, born, .. }) in points.iter().enumerate() {
            self.choose_ends(lane, regions[end].line, Some(end));
            (counterterms[lane], dipoles[lane]) =
                (self.projected[end].counterterm.0[lane] * born, self.projected[end].dipole.0[lane] * born);
        }
        for (place, born) in self.needed_borns().into_iter().enumerate() {
            let (lane, end) = self.needed[place];
            counterterms[lane] += self.projected[end].counterterm.0[lane] * born;
            dipoles[lane] += self.projected[end].dipole.0[lane] * born;
        }

        let (squares, mut ratios) = (self.real.squares(&self.events).to_vec(), [Ratio::default(); LANES]);
        for (lane, &Radiated { event, end, .. }) in points.iter().enumerate() {
            let (line, gluon) = (regions[end].line, event[event.len() - 1]);
            let quarks @ QuarkLine { quark, antiquark } = self.lines[line];
            let is_cut = [quark, antiquark].into_iter().any(|one| 2.0 * event[one].dot(gluon) < self.least_invariant);
            let real = squares[line].0[lane].only_if(self.setup.line_passes_technical_cut(event, quarks, gluon));
            let has_share = !is_cut && self.projected[end].counterterm.0[lane] > 0.0;
            ratios[lane] = Ratio {
                value: ((real - dipoles[lane]) / counterterms[lane]).only_if(has_share),
                is_resolved: self.is_resolved(lane, line),
            };
        }
        ratios
    }

    /// Of all ends that have one, at the first `used` of these real events.
    pub(super) fn shares(&mut self, events: &[FourVector<Lanes>], used: usize) -> Vec<Share> {
        let (scheme, regions) = (self.scheme, self.scheme.regions());
        for (region, into) in regions.iter().zip(&mut self.projected) {
            vectorized(
                #[inline(always)]
                || project(scheme, region, events, into),
            );
        }
        let (squares, mut reals) = (self.real.squares(events).to_vec(), vec![[0.0; LANES]; self.lines.len()]);
        self.needed.clear();
        for lane in 0..used {
            let event: Vec<_> = events.iter().map(|lanes| lanes.lane(lane)).collect();
            for (line, real) in reals.iter_mut().enumerate() {
                let passes = self.setup.line_passes_technical_cut(&event, self.lines[line], event[event.len() - 1]);
                if passes && self.is_resolved(lane, line) {
                    real[lane] = squares[line].0[lane];
                    self.choose_ends(lane, line, None);
                }
            }
        }
        let (borns, mut sums) = (self.needed_borns(), vec![[0.0; LANES]; self.lines.len()]);
        let share = |(&(lane, end), born): (&(usize, usize), f64)| {
            let own = &self.projected[end];
            Share { lane, end, counterterm: own.counterterm.0[lane] * born, ratio: 0.0 }
        };
        let mut shares: Vec<_> = self.needed.iter().zip(borns).map(share).filter(|one| one.counterterm > 0.0).collect();
        for share in &shares {
            sums[regions[share.end].line][share.lane] += share.counterterm;
        }
        for Share { lane, end, ratio, .. } in &mut shares {
            *ratio = reals[regions[*end].line][*lane] / sums[regions[*end].line][*lane];
        }
        shares
    }

    fn is_resolved(&self, lane: usize, line: usize) -> bool {
        let mut of_line = self.scheme.regions().iter().zip(&self.projected).filter(|(region, _)| region.line == line);
        of_line.all(|(_, own)| own.pt2.0[lane] > self.scheme.settings.shower.t0)
    }

    fn needed_borns(&mut self) -> Vec<f64> {
        let mut squares = Vec::with_capacity(self.needed.len());
        for eight in self.needed.chunks(LANES) {
            for (place, &(lane, end)) in eight.iter().cycle().take(LANES).enumerate() {
                let queued = self.queued.iter_mut().zip(&self.projected[end].born);
                queued.for_each(|(lanes, p)| lanes.set_lane(place, p.lane(lane)));
            }
            squares.extend(&self.born.square(&self.queued).0[..eight.len()]);
        }
        squares
    }
}
