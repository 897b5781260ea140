//! No remainder at O(alpha_s): O(real) - O(Born), summed over Pythia's emissions, against its integral over the
//! counterterms as H events subtract them, with their history weights. The two cancel in a matched prediction.

use rand::Rng;
use serde::Serialize;

use super::sample::{BornEvent, BornPool};
use super::{ALPHA_S, GROUP, draw_radiation};
use crate::analysis::{Analysis, Booking, Content, Cuts, Observable};
use crate::kinematics::{Azimuth, FourVector, ShowerEnd, ShowerModel};
use crate::matching::Region;
use crate::numeric::random::Stream;
use crate::numeric::statistics::{MOST_SIGMAS, Measurement};
use crate::shower::Emission;
use crate::verify::check::Check;

pub(super) const NAME: &str = "no remainder at O(αs)";
/// The first five have the paper's cuts. All are infrared safe.
pub(crate) const OBSERVABLES: [&str; COUNT] = [
    "fiducial cross section",
    "leptonic top peak",
    "hadronic top peak",
    "hadronic W peak",
    "pT of the leading b jet",
    "scalar sum of pT",
    "energy of the lepton",
];
const COUNT: usize = 7;
/// A peak is the cross section within this many GeV of the mass.
pub(crate) const PEAK_WINDOW: f64 = 5.0;
/// Of the counterterm's integral, for each event whose history is sure to have the end.
const POINTS: f64 = 32.0;
const GLUON: i32 = 21;

type Values = [f64; COUNT];

/// Measures the observables around one Born event.
pub(super) struct Probe<'a> {
    sample: &'a BornPool,
    event: &'a BornEvent<'a>,
    analysis: Analysis,
    born: Values,
    real: Vec<FourVector<f64>>,
    projected: Vec<FourVector<f64>>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(sample: &'a BornPool, event: &'a BornEvent<'a>) -> Self {
        let (test, content) = (&sample.tests[0], Content::new(sample.codes()));
        let top = test.card.top_quark();
        let bookings = [Observable::MassTopLep, Observable::MassTopHad, Observable::MassJJ, Observable::PtB1]
            .map(|observable| Booking { observable, binning: observable.default_binning(test.energy(), top) });
        let analysis = Analysis::new(content, Cuts::paper(content), bookings.into(), top);
        let (real, projected) = (event.momenta.to_vec(), event.momenta.to_vec());
        let mut probe = Self { sample, event, analysis, born: [0.0; COUNT], real, projected };
        probe.born = probe.change();
        probe.real.push(FourVector::ZERO);
        probe
    }

    /// The observables of `self.real`, less those of the Born.
    fn change(&mut self) -> Values {
        let parameters = &self.sample.tests[0].card.parameters;
        let particles = || self.sample.codes().chain([GLUON]).zip(self.real.iter().copied());
        let observation = self.analysis.observe(particles());
        let get = |observable| observation.as_ref()?.get(observable);
        let peak = |observable, mass: f64| f64::from(get(observable).is_some_and(|m| (m - mass).abs() < PEAK_WINDOW));
        let values = [
            f64::from(observation.is_some()),
            peak(Observable::MassTopLep, parameters.top.mass),
            peak(Observable::MassTopHad, parameters.top.mass),
            peak(Observable::MassJJ, parameters.w().mass),
            get(Observable::PtB1).unwrap_or(0.0),
            self.real.iter().map(|p| (p.x * p.x + p.y * p.y).sqrt()).sum(),
            particles().filter(|(pdg, _)| [11, 13, 15].contains(&pdg.abs())).map(|(_, p)| p.e).sum(),
        ];
        std::array::from_fn(|index| values[index] - self.born[index])
    }

    /// Decay products follow their resonance by our boost, which `recoil` shows to be Pythia's.
    fn change_by(&mut self, region: &Region, emission: &Emission) -> Values {
        region.legs.insert(self.event.momenta, &emission.momenta, &mut self.real);
        self.change()
    }

    /// One point of the integral: the change, and each model's counterterm times the phase space.
    fn sample(&mut self, region: &Region, end: &ShowerEnd<f64>, rng: &mut Stream) -> Option<(Values, [f64; 2])> {
        let schemes = self.sample.tests.each_ref().map(|test| &test.scheme);
        let (point, volume) = draw_radiation(&end.dipole, schemes[0].settings.shower.t0, rng)?;
        // Below the cut-off the counterterm is a CS dipole, which no shower makes. That is the dependence on t0.
        if schemes.iter().all(|scheme| scheme.settings.counterterms().bare(end, point) == 0.0) {
            return None;
        }
        region.legs.radiate(self.event.momenta, point, Azimuth::from_turns(rng.random()), &mut self.real);
        let weights = schemes.map(|scheme| scheme.subtraction(region, &self.real, &mut self.projected).counterterm);
        Some((self.change(), weights.map(|weight| weight * volume)))
    }
}

/// The sums of one observable, per alpha_s.
#[derive(Clone, Copy, Debug, Default)]
struct Shift {
    born: f64,
    pythia: f64,
    /// For each model: its integral, the squared differences from Pythia event by event, and what it expects of those.
    models: [[f64; 3]; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Shifts([Shift; COUNT]);

/// Changes of an observable at O(alpha_s), as shares of its Born value.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Balance {
    observable: &'static str,
    /// What Pythia's emissions from this end do.
    pub(crate) shower: f64,
    /// That less what the counterterm takes back, in each of [`ShowerModel::ALL`].
    pub(crate) remainders: [Measurement; 2],
}

/// For each of [`OBSERVABLES`].
#[derive(Serialize)]
pub(crate) struct Remainder(pub(crate) [Balance; COUNT]);

impl Shifts {
    pub(super) fn add_event(&mut self, probe: &mut Probe, region: &Region, emissions: &[&Emission], rng: &mut Stream) {
        let mut event = [Shift::default(); COUNT];
        for emission in emissions {
            for (shift, change) in event.iter_mut().zip(probe.change_by(region, emission)) {
                shift.pythia += probe.event.weight_with_history * change / ALPHA_S;
            }
        }
        let BornEvent { momenta, chances, weight: born_weight, .. } = *probe.event;
        let end = ShowerEnd { dipole: region.legs.measure(momenta).1, origin: region.origin };
        let (share, chance) =
            (region.share(probe.sample.tests[0].scheme.history_weights(momenta)), region.share(chances));
        let (points, emission_weight) = (POINTS * chance, born_weight * share / chance / ALPHA_S);
        let rounded = (points + rng.random::<f64>()).floor();
        for _ in (0..u32::MAX).take_while(|&done| f64::from(done) < rounded) {
            let Some((changes, weights)) = probe.sample(region, &end, rng) else { continue };
            for (shift, change) in event.iter_mut().zip(changes) {
                for ([integral, _, expected], weight) in shift.models.iter_mut().zip(weights) {
                    let weight = weight * born_weight / points;
                    *integral += weight * change;
                    *expected += weight * (weight + emission_weight) * change * change;
                }
            }
        }
        for ((sum, Shift { pythia, models, .. }), born) in self.0.iter_mut().zip(event).zip(probe.born) {
            let models = models.map(|[integral, _, expected]| [integral, (pythia - integral).powi(2), expected]);
            sum.add(&Shift { born: born_weight * born, pythia, models });
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(sum, other)| sum.add(other));
    }

    pub(super) fn result(&self, alpha_s: f64) -> Remainder {
        Remainder(std::array::from_fn(|index| {
            let Shift { born, pythia, models } = self.0[index];
            // The observed spread is too small if a rare change has not happened, and the expected one lacks the
            // choice of the history.
            let remainder = |[integral, observed, expected]: [f64; 3]| Measurement {
                value: alpha_s * (pythia - integral) / born,
                error: alpha_s * observed.max(expected).sqrt() / born,
            };
            Balance {
                observable: OBSERVABLES[index],
                shower: alpha_s * pythia / born,
                remainders: models.map(remainder),
            }
        }))
    }
}

impl Shift {
    fn add(&mut self, other: &Self) {
        self.born += other.born;
        self.pythia += other.pythia;
        self.models.as_flattened_mut().iter_mut().zip(other.models.as_flattened()).for_each(|(a, b)| *a += b);
    }
}

impl Remainder {
    pub(super) fn check(&self, end: &str) -> Check {
        let pull = |index: usize, model: usize| self.0[index].remainders[model].pull(Measurement::exact(0.0)).abs();
        let model = |model: usize| {
            let worst = (0..COUNT).max_by(|&a, &b| pull(a, model).total_cmp(&pull(b, model))).unwrap_or_default();
            let Balance { observable, shower, remainders } = self.0[worst];
            let left = remainders[model].over(Measurement::exact(0.01));
            format!(
                "model {}: at most {:.1} σ, in the {observable}, where {left}% is left of a shift of {}%",
                ShowerModel::ALL[model].name(),
                pull(worst, model),
                Measurement { value: 100.0 * shower, ..left },
            )
        };
        let passed = (0..COUNT).all(|index| pull(index, 0) < MOST_SIGMAS) && self.0.iter().any(|b| b.shower != 0.0);
        Check::new(GROUP, format!("{NAME}, {end}"), passed, format!("{}; {}", model(0), model(1)))
    }
}
