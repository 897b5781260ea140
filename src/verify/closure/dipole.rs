//! Closure of one dipole end on its own, with a made-up Born that depends on the radiator's direction.

use std::f64::consts::TAU;

use serde::Serialize;

use super::dalitz::{Parent, azimuth, logarithmic, tilt};
use crate::kinematics::{CsPoint, Dipole, FourVector, Pair, Shower, ShowerEnd, ShowerModel};
use crate::matching::cs_dipole::cs_dipole;
use crate::matching::{DampedDipole, Settings, emission_integral};
use crate::numeric::quasi_random::{CubeIntegrand, Effort, integrate};
use crate::numeric::statistics::Measurement;
use crate::numeric::{Lanes, Real};
use crate::verify::check::Check;
use crate::verify::ends::{CUTOFF, ENDS, TestEnd};

const EFFORT: Effort = Effort { replicas: 64, steps: 4096 };
/// A comparison with a larger relative error than this shows too little to pass.
const LARGEST_ERROR: f64 = 1e-3;
/// Emissions are drawn down to this share of t0, where G is 1e-12.
const LEAST_Q2: f64 = 1e-3;

/// The two parts of a counterterm that do not cancel point by point against the CS dipole in an S event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Term {
    Shower,
    /// G times the CS dipole.
    DampedDipole,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Closure {
    pub(crate) dipole: &'static str,
    pub(crate) m_dip: f64,
    pub(crate) model: ShowerModel,
    pub(crate) term: Term,
    /// What an S event gets.
    pub(crate) quadrature: f64,
    /// The plain integral, then that with a weight that depends on the gluon's energy and direction.
    pub(crate) born_side: [Measurement; 2],
    pub(crate) real_side: [Measurement; 2],
}

impl Closure {
    pub(crate) fn name(&self) -> String {
        match self.term {
            Term::Shower => format!("{} at {} GeV, model {}", self.dipole, self.m_dip, self.model.name()),
            Term::DampedDipole => format!("{} at {} GeV, G × CS dipole", self.dipole, self.m_dip),
        }
    }

    /// Whether the shower of this model has no emission at all off this end.
    pub(crate) fn is_empty(&self) -> bool {
        self.quadrature == 0.0 && self.born_side[0].value == 0.0 && self.real_side[0].value == 0.0
    }

    pub(crate) fn check(&self) -> Check {
        let (born, real, quadrature) = (self.born_side, self.real_side, Measurement::exact(self.quadrature));
        let pairs = [(born[0], quadrature), (real[0], quadrature), (real[0], born[0]), (real[1], born[1])];
        let passed =
            pairs.iter().all(|(a, b)| a.agrees_with(*b) && (self.is_empty() || a.over(*b).error < LARGEST_ERROR));
        let detail = format!("quadrature {:.6}, Born side {}, real side {}", self.quadrature, born[0], real[0]);
        Check::new("closure", self.name(), passed, detail)
    }
}

struct Setup {
    test: TestEnd,
    settings: Settings,
    term: Term,
}

impl Setup {
    #[inline(always)]
    fn add(
        &self,
        dipole: &Dipole<Lanes>,
        point: CsPoint<Lanes>,
        [radiator, gluon]: [&FourVector<Lanes>; 2],
        weight: Lanes,
        sums: &mut [Lanes],
    ) {
        let counterterms = self.settings.counterterms();
        let term = match self.term {
            Term::Shower => counterterms.bare(&ShowerEnd { dipole: *dipole, origin: self.test.origin() }, point),
            Term::DampedDipole => counterterms.switch(dipole, point).on * cs_dipole(dipole, point),
        };
        let born = (radiator.z.square() / radiator.spatial_dot(*radiator) + 1.0) * 0.75;
        let value = term * weight * born;
        sums[0] = sums[0] + value;
        sums[1] = sums[1] + value * (gluon.e / dipole.m_dip).sqrt() * ((gluon.z / gluon.e).square() + 1.0);
    }

    fn least_q2(&self) -> f64 {
        self.settings.shower.t0 * if self.term == Term::Shower { 1.0 } else { LEAST_Q2 }
    }
}

/// Born momenta and CS variables are drawn, and the inverse map gives the real momenta.
struct BornSide<'a>(&'a Setup);

impl CubeIntegrand<4> for BornSide<'_> {
    fn functions(&self) -> usize {
        2
    }

    #[inline(always)]
    fn add(&self, x: [Lanes; 4], sums: &mut [Lanes]) {
        let dipole: Dipole<Lanes> = self.0.test.end().dipole.lift();
        let (y, y_slope) = logarithmic(x[0], Lanes::from_f64(self.0.least_q2()) / dipole.scale, dipole.y_max());
        let range = dipole.zbar_range(y);
        let (shifted, zbar_slope) = logarithmic(x[1], range.min + y, range.max + y);
        let point = CsPoint { y, zbar: shifted - y };
        let rest = Pair::at_rest(&dipole);
        let cos = x[3] * 2.0 - 1.0;
        let born = Pair { radiator: tilt(rest.radiator, cos), recoiler: tilt(rest.recoiler, cos) };
        let real = born.split(&dipole, point, azimuth(x[2]));
        self.0.add(&dipole, point, [&born.radiator, &real.gluon], y_slope * zbar_slope * dipole.j_cs(y) * TAU, sums);
    }
}

/// Real momenta are drawn, and the direct map gives the Born momenta and the CS variables.
struct RealSide<'a>(&'a Setup);

impl CubeIntegrand<4> for RealSide<'_> {
    fn functions(&self) -> usize {
        2
    }

    #[inline(always)]
    fn add(&self, x: [Lanes; 4], sums: &mut [Lanes]) {
        let masses @ [m_dip, m_rad, m_rec] = self.0.test.masses;
        let largest_q2 = Lanes::from_f64((m_dip - m_rec).square() - m_rad.square());
        let (q2, q2_slope) = logarithmic(x[0], Lanes::from_f64(self.0.least_q2()), largest_q2);
        let parent = Parent::new(masses, q2);
        let [least, largest] = parent.gluon_energies();
        let (gluon_energy, energy_slope) = logarithmic(x[1], least, largest);
        let (real, weight) = (parent.decay(gluon_energy, [x[2], x[3]]), parent.measure() * q2_slope * energy_slope);
        let projection = real.project(Lanes::from_f64(m_rad), Lanes::from_f64(m_rec));
        self.0.add(&projection.dipole, projection.point, [&projection.born.radiator, &real.gluon], weight, sums);
    }
}

fn close(test: TestEnd, model: ShowerModel, term: Term, seed: u64) -> Closure {
    let settings = Settings::new(Shower::unrestricted(model, CUTOFF));
    let setup = Setup { test, settings, term };
    let purpose = |side: &str| format!("closure {} {:?} {model:?} {term:?} {side}", test.name, test.masses);
    let born_side = integrate(&BornSide(&setup), EFFORT, seed, &purpose("Born"));
    let real_side = integrate(&RealSide(&setup), EFFORT, seed, &purpose("real"));
    Closure {
        dipole: test.name,
        m_dip: test.masses[0],
        model,
        term,
        quadrature: match term {
            Term::Shower => emission_integral(&settings.shower, &test.end()),
            Term::DampedDipole => DampedDipole::new(settings.rise).integral(test.masses[0] / CUTOFF),
        },
        born_side: [0, 1].map(|i| born_side.measure(i)),
        real_side: [0, 1].map(|i| real_side.measure(i)),
    }
}

/// Every end in each model. In the paper's model a top does not radiate at 365 GeV, so tops are also taken at 1500 GeV.
pub(crate) fn close_all(seed: u64) -> Vec<Closure> {
    let boosted = [(ENDS[3], 1500.0), (ENDS[4], 618.59)]
        .map(|(end, m_dip)| TestEnd { masses: [m_dip, end.masses[1], end.masses[2]], ..end });
    let showers = ENDS
        .into_iter()
        .chain(boosted)
        .flat_map(|end| end.models().iter().map(move |&model| (end, model, Term::Shower)));
    let jobs = [(ENDS[0], ShowerModel::Pythia, Term::DampedDipole)].into_iter().chain(showers);
    jobs.map(|(end, model, term)| close(end, model, term, seed)).collect()
}
