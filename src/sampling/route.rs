//! The channels that reach an event through the same Born momenta: all those of a Born sampler, or those of one dipole.
//!
//! They have most factors in common, so each distinct factor is located once, and only the grids are a channel's own.

use rand::Rng;
use rand::distr::Open01;
use serde::{Deserialize, Serialize};

use super::cells::{CellIndices, Cells, cell_indices, cell_position};
use super::diagrams::Subset;
use super::factor::{Factor, Subsets};
use super::radiation::Radiation;
use crate::kinematics::FourVector;
use crate::numeric::Lanes;
use crate::numeric::random::Stream;

/// The cells of each factor's grid. The maps leave smooth shapes, which these follow to a few per cent.
const CELLS: usize = 32;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Channel {
    /// Places in the route's list of factors, in the order of drawing, each with its grid.
    pub(super) steps: Vec<(usize, Cells)>,
    /// On the cells of the luminosity, unless the energy is fixed. It is drawn before the steps.
    pub(super) energy: Option<Cells>,
}

impl Channel {
    /// In the order of drawing.
    pub(super) fn grids(&self) -> impl Iterator<Item = &Cells> {
        self.energy.iter().chain(self.steps.iter().map(|(_, grid)| grid))
    }

    pub(super) fn grids_mut(&mut self) -> impl Iterator<Item = &mut Cells> {
        self.energy.iter_mut().chain(self.steps.iter_mut().map(|(_, grid)| grid))
    }
}

/// A channel's grid of the energy, and its factors with their grids.
type Plan = (Option<Cells>, Vec<(Factor, Cells)>);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Route {
    pub(super) radiation: Option<Radiation>,
    pub(super) channels: Vec<Channel>,
    factors: Vec<Factor>,
    /// The subsets whose mass some factor draws.
    massive: Vec<Subset>,
}

/// What the densities of eight events are worked out in.
#[derive(Clone, Debug)]
pub(super) struct Workspace {
    pub(super) subsets: Subsets<Lanes>,
    pub(super) born: Vec<FourVector<Lanes>>,
    /// For each factor, the cell and the density of its map.
    pub(super) locations: Vec<(CellIndices, Lanes)>,
    /// The cell of each event's collision.
    pub(super) energy_cells: CellIndices,
}

impl Route {
    /// Born channels with flat grids, but for that of the energy.
    pub(super) fn born(channels: impl IntoIterator<Item = (Option<Cells>, Vec<Factor>)>) -> Self {
        let flat = Cells::flat(CELLS);
        let with_grids = |(energy, factors): (_, Vec<Factor>)| {
            (energy, factors.into_iter().map(|factor| (factor, flat.clone())).collect())
        };
        Self::new(None, channels.into_iter().map(with_grids))
    }

    fn new(radiation: Option<Radiation>, channels: impl Iterator<Item = Plan>) -> Self {
        let (mut factors, mut massive) = (Vec::new(), Vec::new());
        let mut step = |(factor, grid): (Factor, Cells)| {
            if let Factor::Mass(mass) = &factor {
                place_in(&mut massive, mass.subset);
            }
            (place_in(&mut factors, factor), grid)
        };
        let channels = channels
            .map(|(energy, steps)| Channel { steps: steps.into_iter().map(&mut step).collect(), energy })
            .collect();
        Self { radiation, channels, factors, massive }
    }

    pub(super) fn radiating(&self, radiation: Radiation) -> Self {
        Self { radiation: Some(radiation), ..self.clone() }
    }

    /// The route with those channels for which `keep`, called on each in turn, is true.
    pub(super) fn filtered(&self, mut keep: impl FnMut() -> bool) -> Self {
        let spell_out = |channel: &Channel| {
            let steps = channel.steps.iter().map(|(factor, grid)| (self.factors[*factor].clone(), grid.clone()));
            (channel.energy.clone(), steps.collect())
        };
        Self::new(self.radiation.clone(), self.channels.iter().filter(|_| keep()).map(spell_out))
    }

    /// Draws the Born momenta of one channel into `subsets`, and notes the cell of each step.
    pub(super) fn draw(&self, channel: usize, rng: &mut Stream, subsets: &mut Subsets<f64>, cells: &mut Vec<usize>) {
        for (factor, grid) in &self.channels[channel].steps {
            let (cell, within) = grid.draw(rng.sample(Open01));
            self.factors[*factor].draw(subsets, (cell as f64 + within) / CELLS as f64, || rng.random());
            cells.push(cell);
        }
    }

    /// Appends the density of each channel, times `factor`.
    #[inline(always)]
    pub(super) fn densities(
        &self,
        event: &[FourVector<Lanes>],
        factor: Lanes,
        workspace: &mut Workspace,
        densities: &mut Vec<Lanes>,
    ) {
        let Workspace { subsets, born, locations, energy_cells } = workspace;
        let (born, common) = match &self.radiation {
            Some(radiation) => {
                let density = radiation.density(event, born);
                (&born[..], density * factor)
            }
            None => (event, factor),
        };
        subsets.measure(born, &self.massive);
        locations.clear();
        for factor in &self.factors {
            let location = factor.locate(subsets);
            locations.push((cell_indices(cell_position(location.u, CELLS)), location.density));
        }
        for channel in &self.channels {
            let mut product = match &channel.energy {
                Some(grid) => common * grid.heights(*energy_cells),
                None => common,
            };
            for (factor, grid) in &channel.steps {
                let (cells, density) = locations[*factor];
                product = product * (density * grid.heights(cells));
            }
            densities.push(product);
        }
    }
}

/// The index of `item`, which is appended if it is new.
fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|other| *other == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
