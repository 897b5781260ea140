//! First emission: Pythia's emissions against the counterterm's density, in bins of pT and z, with nothing fitted.

use serde::Serialize;

use super::sample::{BornEvent, BornPool};
use super::{ALPHA_S, GROUP, draw_radiation};
use crate::kinematics::{ShowerEnd, ShowerModel, ShowerPoint};
use crate::matching::Region;
use crate::numeric::random::Stream;
use crate::numeric::statistics::{ChiSquared, MOST_SIGMAS, Measurement};
use crate::shower::Emission;
use crate::verify::check::Check;

pub(super) const NAME: &str = "first emission";
/// In GeV. As in 1 - z, the outer bins also take what is beyond them.
pub(crate) const PT_EDGES: [f64; 13] = [0.5, 0.8, 1.25, 2.0, 3.2, 5.0, 8.0, 12.5, 20.0, 32.0, 50.0, 80.0, 125.0];
pub(crate) const ONE_MINUS_Z_EDGES: [f64; 11] = [0.002, 0.008, 0.016, 0.032, 0.063, 0.1, 0.16, 0.25, 0.4, 0.63, 1.0];
const COLUMNS: usize = ONE_MINUS_Z_EDGES.len() - 1;
const CELLS: usize = (PT_EDGES.len() - 1) * COLUMNS;
/// Of the counterterm's integral, for each event. Its error is then about half of Pythia's.
const POINTS: u32 = 96;
/// Cells that expect fewer emissions are joined into one, since their counts are far from Gaussian.
const LEAST_EXPECTED: f64 = 20.0;
/// Between Pythia's pT and ours from its momenta, relative. Rounding gives up to 1e-8 for a collinear gluon.
const PT_TOLERANCE: f64 = 1e-6;

/// Pythia's count, and for each model the expected count and the variance of that estimate.
#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    observed: f64,
    expected: [[f64; 2]; 2],
}

impl Cell {
    fn sum<'a>(cells: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut sum = Self::default();
        for cell in cells {
            sum.observed += cell.observed;
            sum.expected.as_flattened_mut().iter_mut().zip(cell.expected.as_flattened()).for_each(|(a, b)| *a += b);
        }
        sum
    }

    fn pull(&self, model: usize) -> f64 {
        let [expected, variance] = self.expected[model];
        let poisson = if expected < LEAST_EXPECTED { expected.max(self.observed).max(1.0) } else { expected };
        (self.observed - expected) / (poisson + variance).sqrt()
    }
}

/// The sums for one end, over the events whose history has it.
#[derive(Clone, Debug)]
pub(super) struct Spectrum {
    cells: Vec<Cell>,
    events: u64,
    /// For each model, the emissions at which its counterterm is zero.
    outside: [u64; 2],
    pt_mismatch: f64,
}

impl Default for Spectrum {
    fn default() -> Self {
        Self { cells: vec![Cell::default(); CELLS], events: 0, outside: [0; 2], pt_mismatch: 0.0 }
    }
}

/// dP/alpha_s in a bin: Pythia's, and that of each of [`ShowerModel::ALL`].
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Probability {
    pub(crate) measured: Measurement,
    pub(crate) models: [Measurement; 2],
}

#[derive(Serialize)]
pub(crate) struct Density {
    pub(crate) total: Probability,
    #[serde(skip)]
    pub(crate) in_pt: Vec<Probability>,
    #[serde(skip)]
    pub(crate) in_one_minus_z: Vec<Probability>,
    /// For each model, over the cells in pT and z.
    pub(crate) fits: [ChiSquared; 2],
    emissions: f64,
    #[serde(skip)]
    total_pull: f64,
    outside: [u64; 2],
    #[serde(skip)]
    pt_mismatch: f64,
}

fn cell(pt: f64, one_minus_z: f64) -> usize {
    let bin = |edges: &[f64], value: f64| edges[1..edges.len() - 1].partition_point(|&edge| edge <= value);
    bin(&PT_EDGES, pt) * COLUMNS + bin(&ONE_MINUS_Z_EDGES, one_minus_z)
}

impl Spectrum {
    /// Both models are binned in Pythia's variables, so that a bin is one part of phase space.
    pub(super) fn add_event(
        &mut self,
        sample: &BornPool,
        region: &Region,
        event: &BornEvent,
        emissions: &[&Emission],
        rng: &mut Stream,
    ) {
        let counterterms = sample.tests.each_ref().map(|test| test.scheme.settings.counterterms::<f64>());
        let end = ShowerEnd { dipole: region.legs.measure(event.momenta).1, origin: region.origin };
        let variables = |point| ShowerPoint::from_cs(ShowerModel::Pythia, &end.dipole, point);
        self.events += 1;
        for emission in emissions {
            let point = emission.momenta.project(end.dipole.m_rad, end.dipole.m_rec).point;
            let ours = variables(point);
            self.cells[cell(emission.pt, ours.one_minus_z)].observed += 1.0;
            self.pt_mismatch = self.pt_mismatch.max((ours.pt2().abs().sqrt() / emission.pt - 1.0).abs());
            for (outside, counterterms) in self.outside.iter_mut().zip(&counterterms) {
                *outside += u64::from(counterterms.bare(&end, point) == 0.0);
            }
        }
        for (point, volume) in (0..POINTS).filter_map(|_| draw_radiation(&end.dipole, counterterms[0].shower.t0, rng)) {
            let ours = variables(point);
            let cell = &mut self.cells[cell(ours.pt2().sqrt(), ours.one_minus_z)];
            for ([sum, squares], counterterms) in cell.expected.iter_mut().zip(&counterterms) {
                let weight = ALPHA_S * counterterms.bare(&end, point) * volume / f64::from(POINTS);
                *sum += weight;
                *squares += weight * weight;
            }
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.cells.iter_mut().zip(&other.cells).for_each(|(cell, other)| *cell = Cell::sum([&*cell, other]));
        self.events += other.events;
        self.outside = [0, 1].map(|model| self.outside[model] + other.outside[model]);
        self.pt_mismatch = self.pt_mismatch.max(other.pt_mismatch);
    }

    pub(super) fn result(&self) -> Density {
        let fit = |model: usize| {
            let (full, sparse): (Vec<&Cell>, _) =
                self.cells.iter().partition(|cell| cell.expected[model][0] >= LEAST_EXPECTED);
            let chi2 = full.iter().copied().chain([&Cell::sum(sparse)]).map(|cell| cell.pull(model).powi(2)).sum();
            ChiSquared { chi2, degrees: full.len() + 1 }
        };
        let norm = ALPHA_S * self.events as f64;
        let per_event = |[sum, variance]: [f64; 2]| Measurement { value: sum / norm, error: variance.sqrt() / norm };
        let probability =
            |cell: Cell| Probability { measured: per_event([cell.observed; 2]), models: cell.expected.map(per_event) };
        let column = |column| Cell::sum(self.cells.iter().skip(column).step_by(COLUMNS));
        let total = Cell::sum(&self.cells);
        Density {
            total: probability(total),
            in_pt: self.cells.chunks(COLUMNS).map(Cell::sum).map(probability).collect(),
            in_one_minus_z: (0..COLUMNS).map(column).map(probability).collect(),
            fits: [0, 1].map(fit),
            emissions: total.observed,
            total_pull: total.pull(0),
            outside: self.outside,
            pt_mismatch: self.pt_mismatch,
        }
    }
}

impl Density {
    pub(super) fn check(&self, end: &str) -> Check {
        let Self { total: Probability { measured, models }, fits, emissions, outside, pt_mismatch, .. } = self;
        let model = |index: usize| {
            let (name, integral) = (ShowerModel::ALL[index].name(), models[index]);
            let integral = if integral.value == 0.0 { "0".into() } else { integral.to_string() };
            format!("model {name}: {integral}, χ² {}, {} outside its bounds", fits[index], outside[index])
        };
        let detail = format!(
            "{emissions} emissions give ∫dP/αs = {measured}, and our pT to {pt_mismatch:.0e}; {}; {}",
            model(0),
            model(1)
        );
        let agrees = fits[0].sigmas() < MOST_SIGMAS && self.total_pull.abs() < MOST_SIGMAS;
        let is_exact = outside[0] == 0 && *pt_mismatch < PT_TOLERANCE;
        Check::new(GROUP, format!("{NAME}, {end}"), *emissions > 0.0 && agrees && is_exact, detail)
    }
}
