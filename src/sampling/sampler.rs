//! The multichannel sampler: it draws from one channel, and weighs by the sum of the densities of all.
//!
//! Momenta are those of the outgoing particles in the frame of the nominal beams, with the e+ along +z and a gluon last.
//! The measure is (2 pi)^4 delta(P - sum p) times d^3p/((2 pi)^3 2E) for each particle, in powers of GeV. If the energy
//! varies, it also has the luminosity, and the flux over that at the full energy.

use std::f64::consts::{FRAC_PI_2, TAU};

use rand::Rng;
use rand::distr::Open01;
use serde::{Deserialize, Serialize};

use super::cells::{Cells, cell_indices};
use super::channels::{Design, designs};
use super::factor::Subsets;
use super::luminosity::{Collision, Luminosity};
use super::radiation::Radiation;
use super::route::{Route, Workspace};
use crate::kinematics::{EventDipole, FourVector};
use crate::model::{Parameters, Process};
use crate::numeric::random::Stream;
use crate::numeric::{LANES, Lanes, Real, lanes};

/// Poles are softened by at least this share of s, below which rounding blurs an invariant.
const LEAST_SOFTENING: f64 = 1e-10;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sampler {
    born_particles: usize,
    luminosity: Luminosity,
    softening: f64,
    pub(super) routes: Vec<Route>,
    /// The weights of the channels, route after route.
    pub(super) choice: Cells,
}

/// How a point was drawn.
#[derive(Clone, Debug)]
pub(super) struct Trace {
    pub(super) route: usize,
    pub(super) channel: usize,
    /// The cell of each of the channel's grids, then that of the radiation.
    pub(super) cells: Vec<usize>,
    pub(super) collision: Collision,
}

impl Sampler {
    /// A sampler of the whole Born phase space, with a first guess of the channels' weights.
    ///
    /// It cuts nothing, but follows a photon's pole only down to the mass `min_mass`.
    pub(crate) fn born(
        process: &Process,
        parameters: &Parameters,
        luminosity: impl Into<Luminosity>,
        min_mass: f64,
    ) -> Self {
        let luminosity = luminosity.into();
        let designs = designs(process, parameters, &luminosity);
        let energy = |threshold| Cells::in_proportion_to(&luminosity.first_guess(threshold));
        let channel = |design: Design| ((!luminosity.is_fixed()).then(|| energy(design.threshold)), design.factors);
        Self {
            born_particles: process.outgoing().len(),
            softening: Real::max(min_mass.square(), LEAST_SOFTENING * luminosity.sqrt_s.square()),
            choice: Cells::in_proportion_to(&designs.iter().map(|design| design.weight).collect::<Vec<_>>()),
            routes: vec![Route::born(designs.into_iter().map(channel))],
            luminosity,
        }
    }

    /// From a Born sampler, one of the whole real phase space: each channel, as it is now, times each dipole's map.
    /// The maps follow the shower's `cutoff`, at which the subtractions change. The heaviest channel comes first.
    ///
    /// Adapt the Born sampler first, and without fiducial cuts: that drops most channels, and keeps every peak.
    pub(crate) fn with_gluon(&self, dipoles: impl IntoIterator<Item = EventDipole>, cutoff: f64) -> Self {
        assert_eq!(self.particles(), self.born_particles, "the sampler has a gluon already");
        let (mut born, mut weights) = (self.routes[0].clone(), self.weights());
        let heaviest = (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or_default();
        born.channels.swap(0, heaviest);
        weights.swap(0, heaviest);
        let routes: Vec<_> = dipoles.into_iter().map(|dipole| born.radiating(Radiation::new(dipole, cutoff))).collect();
        Self {
            choice: Cells::in_proportion_to(&weights.repeat(routes.len())),
            routes,
            luminosity: self.luminosity.clone(),
            ..*self
        }
    }

    /// The number of outgoing particles.
    pub(crate) fn particles(&self) -> usize {
        self.born_particles + usize::from(self.routes[0].radiation.is_some())
    }

    /// The exact integral of one at a fixed energy: Kleiss, Stirling and Ellis, Comput. Phys. Commun. 40, 359.
    pub(crate) fn volume(&self) -> f64 {
        let next_particle =
            |n: usize| FRAC_PI_2 * self.luminosity.sqrt_s.square() / (TAU.powi(3) * ((n - 1) * (n - 2)) as f64);
        (3..=self.particles()).map(next_particle).product::<f64>() / (4.0 * TAU)
    }

    pub(crate) fn channels(&self) -> usize {
        self.choice.len()
    }

    pub(super) fn weights(&self) -> Vec<f64> {
        (0..self.channels()).map(|channel| self.choice.probability(channel)).collect()
    }

    /// Events without end, each with its weight: the mean of weight times f is the integral of f.
    pub(crate) fn points(&self, rng: Stream) -> impl Iterator<Item = (Vec<FourVector<f64>>, f64)> {
        self.collisions(rng).map(|((event, _), weight)| (event, weight))
    }

    /// As [`Self::points`], with what each event starts from.
    pub(crate) fn collisions(&self, mut rng: Stream) -> impl Iterator<Item = ((Vec<FourVector<f64>>, Collision), f64)> {
        let mut drawer = Drawer::new(self);
        let eight = move || {
            let events: [_; LANES] = std::array::from_fn(|lane| {
                drawer.draw(&mut rng);
                drawer.keep_in(lane);
                (drawer.event.clone(), drawer.trace.collision)
            });
            events.into_iter().zip(drawer.weigh().0)
        };
        std::iter::repeat_with(eight).flatten()
    }
}

/// One thread's use of a sampler: events are drawn one by one, and those that are kept are weighed together.
pub(super) struct Drawer<'a> {
    /// Events are drawn from the first and weighed with the second, which is mostly the same.
    source: &'a Sampler,
    sampler: &'a Sampler,
    /// The event that was drawn last, and how.
    pub(super) event: Vec<FourVector<f64>>,
    pub(super) trace: Trace,
    pub(super) kept: Vec<FourVector<Lanes>>,
    collisions: [Collision; LANES],
    /// The density of each channel at the events that were weighed last.
    pub(super) densities: Vec<Lanes>,
    subsets: Subsets<f64>,
    born: Vec<FourVector<f64>>,
    weights: Vec<f64>,
    pub(super) workspace: Workspace,
}

impl<'a> Drawer<'a> {
    pub(super) fn new(sampler: &'a Sampler) -> Self {
        let (Sampler { born_particles, softening, .. }, collision) = (sampler, sampler.luminosity.nominal());
        let (born_particles, softening, sqrt_s) = (*born_particles, *softening, collision.mass);
        Self {
            source: sampler,
            sampler,
            event: vec![FourVector::ZERO; sampler.particles()],
            trace: Trace { route: 0, channel: 0, cells: Vec::new(), collision },
            collisions: [collision; LANES],
            kept: vec![FourVector::ZERO; sampler.particles()],
            densities: Vec::new(),
            subsets: Subsets::new(born_particles, sqrt_s, softening),
            born: vec![FourVector::ZERO; born_particles],
            weights: sampler.weights(),
            workspace: Workspace {
                subsets: Subsets::new(born_particles, sqrt_s, softening),
                born: vec![FourVector::ZERO; born_particles],
                locations: Vec::new(),
                energy_cells: [0; LANES],
            },
        }
    }

    /// Draws from another sampler of the same phase space. The weights stay those of this one.
    pub(super) fn drawing_from(self, source: &'a Sampler) -> Self {
        Self { source, ..self }
    }

    pub(super) fn draw(&mut self, rng: &mut Stream) {
        let Self { source: sampler, event, trace, subsets, born, .. } = self;
        (trace.route, trace.channel) = (0, sampler.choice.draw(rng.random()).0);
        while trace.channel >= sampler.routes[trace.route].channels.len() {
            trace.channel -= sampler.routes[trace.route].channels.len();
            trace.route += 1;
        }
        let route = &sampler.routes[trace.route];
        trace.cells.clear();
        if let Some(grid) = &route.channels[trace.channel].energy {
            let (cell, within) = grid.draw(rng.sample(Open01));
            trace.collision = sampler.luminosity.draw(cell, within, rng);
            trace.cells.push(cell);
            subsets.set_collision(trace.collision.total, trace.collision.mass);
        }
        route.draw(trace.channel, rng, subsets, &mut trace.cells);
        for (index, momentum) in born.iter_mut().enumerate() {
            *momentum = subsets.momentum[1 << index];
        }
        match &route.radiation {
            Some(radiation) => trace.cells.extend(radiation.draw(rng, born, event)),
            None => event.copy_from_slice(born),
        }
    }

    /// Puts the last event into a lane. The first fills all lanes, so that none is left without a valid event.
    pub(super) fn keep_in(&mut self, lane: usize) {
        for (kept, &p) in self.kept.iter_mut().zip(&self.event) {
            if lane == 0 {
                *kept = p.map(Lanes::from_f64);
            } else {
                kept.set_lane(lane, p);
            }
        }
        self.collisions[lane..if lane == 0 { LANES } else { lane + 1 }].fill(self.trace.collision);
    }

    /// The phase-space weights of the kept events.
    pub(super) fn weigh(&mut self) -> Lanes {
        let Self { sampler, kept, densities, weights, workspace, collisions, .. } = self;
        densities.clear();
        let of_collisions = (!sampler.luminosity.is_fixed()).then(|| {
            let mut total = FourVector::ZERO;
            collisions.iter().enumerate().for_each(|(lane, collision)| total.set_lane(lane, collision.total));
            workspace.subsets.set_collision(total, Lanes::from_fn(|lane| collisions[lane].mass));
            workspace.energy_cells = cell_indices(Lanes::from_fn(|lane| collisions[lane].cell as f64));
            Lanes::from_fn(|lane| 1.0 / collisions[lane].weight)
        });
        lanes::vectorized(
            #[inline(always)]
            || {
                for route in &sampler.routes {
                    route.densities(kept, of_collisions.unwrap_or(Lanes::ONE), workspace, densities);
                }
                let mut sum = Lanes::ZERO;
                for (&density, &weight) in densities.iter().zip(weights.iter()) {
                    sum = sum + density * weight;
                }
                Lanes::ONE / sum
            },
        )
    }
}
