//! All counterterms of a process, and the weights of its S and H events: Eqs. (2.2), (2.3), (2.137) and (2.138).
//!
//! Everything here is per alpha_s. Momenta are the outgoing ones in the order of the process, with the gluon last.

use super::choice::normalise;
use super::counterterm::Counterterms;
use super::cs_dipole::{cs_dipole, integrated_dipole};
use super::damped::DampedDipole;
use super::damping::{Damping, Rise};
use super::emission::emission_integral;
use super::history::{BornHistory, Histories, NeutralPeaks};
use crate::kinematics::{CsPoint, Dipole, EventDipole, FourVector, Leg, Origin, Shower, ShowerEnd};
use crate::model::{Parameters, Process, Top};
use crate::numeric::{Laurent, Real};

/// The technical cut against the limits: a real point is left out, with all its subtractions, if any
/// 2 p_quark.p_gluon is below this share of s. `resomatch stress` shows that `f64` gives out beyond it, and bounds the bias.
pub(crate) const LEAST_INVARIANT: f64 = 1e-14;

/// The choices of a matched calculation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) shower: Shower<f64>,
    pub(crate) rise: Rise,
    pub(crate) beta_h: f64,
    pub(crate) c_a: f64,
    /// Whether the history without tops knows of the Z, the photon and the Higgs boson.
    pub(crate) has_neutral_peaks: bool,
}

impl Settings {
    /// With the paper's alpha, beta_h and c_a.
    pub(crate) fn new(shower: Shower<f64>) -> Self {
        Self { shower, rise: Rise::Smooth(2.0), beta_h: 0.5, c_a: 1.0, has_neutral_peaks: false }
    }

    #[inline(always)]
    pub(crate) fn counterterms<T: Real>(&self) -> Counterterms<T> {
        Counterterms { shower: self.shower.lift(), damping: Damping::new(self.rise) }
    }
}

/// One radiator with one recoiler, and so one CS map: a region r of Eq. (2.138).
#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// Radiator and recoiler, such as "b W+".
    pub(crate) name: String,
    pub(crate) legs: EventDipole,
    pub(crate) origin: Origin,
    /// Which of the process's quark lines radiates.
    pub(crate) line: usize,
    /// For each of [`BornHistory::ALL`], whether the shower has this end.
    pub(crate) histories: [bool; 4],
}

impl Region {
    /// Whether both ends are partons, so that fixed order has a CS dipole here.
    pub(crate) fn has_cs_dipole(&self) -> bool {
        matches!(self.legs, EventDipole { radiator: Leg::Parton(_), recoiler: Leg::Parton(_) })
    }

    /// The summed weight of the histories in which the shower has this end.
    #[inline(always)]
    pub(crate) fn share<T: Real>(&self, weights: [T; 4]) -> T {
        let mut sum = T::ZERO;
        for (present, weight) in self.histories.into_iter().zip(weights) {
            if present {
                sum = sum + weight;
            }
        }
        sum
    }
}

/// What one region subtracts from the real matrix element, per Born matrix element at the region's own Born momenta.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Subtraction<T> {
    /// C_dip, for Eq. (2.1). Zero in a region that has none.
    pub(crate) cs_dipole: T,
    /// C_PS with its history weights, for Eq. (2.3).
    pub(crate) counterterm: T,
}

#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    pub(crate) settings: Settings,
    regions: Vec<Region>,
    /// The top and the antitop, if the process has them.
    tops: Option<[Leg; 2]>,
    histories: Histories<f64>,
    /// With the two b quarks, and with all else.
    neutral: Option<(NeutralPeaks, [Leg; 2])>,
    damped: DampedDipole,
}

impl Scheme {
    pub(crate) fn new(process: &Process, parameters: &Parameters, settings: Settings) -> Self {
        let tops = <[Top; 2]>::try_from(process.tops()).ok();
        let Settings { c_a, beta_h, .. } = settings;
        Self {
            settings,
            regions: regions(process, tops),
            tops: tops.map(|tops| tops.map(top_leg)),
            histories: Histories { top: parameters.top, w: parameters.w(), c_a, beta_h },
            neutral: tops.filter(|_| settings.has_neutral_peaks).map(|[top, antitop]| {
                let peaks = NeutralPeaks { top_mass: parameters.top.mass, z: parameters.z(), higgs: parameters.higgs };
                let others = vec![top.w.fermion, top.w.antifermion, antitop.w.fermion, antitop.w.antifermion];
                (peaks, [vec![top.bottom, antitop.bottom], others].map(Leg::Resonance))
            }),
            damped: DampedDipole::new(settings.rise),
        }
    }

    pub(crate) fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// The weights of [`BornHistory::ALL`]: Eq. (2.136).
    #[inline(always)]
    pub(crate) fn history_weights<T: Real>(&self, born: &[FourVector<T>]) -> [T; 4] {
        let mut weights = self.history_factors(born);
        normalise(&mut weights);
        weights
    }

    /// The same before they are divided by their sum, which is a rough stand-in for the squared Born amplitude.
    #[inline(always)]
    pub(crate) fn history_factors<T: Real>(&self, born: &[FourVector<T>]) -> [T; 4] {
        let Some([top, antitop]) = &self.tops else { return [T::ZERO, T::ZERO, T::ZERO, T::ONE] };
        let mut factors =
            self.histories.lift().born_factors(top.measure(born).1.square(), antitop.measure(born).1.square());
        if let Some((peaks, [bottoms, others])) = &self.neutral {
            factors[3] = factors[3] * peaks.factor(bottoms.measure(born).1.square(), others.measure(born).1.square());
        }
        factors
    }

    /// What a region subtracts at this point of its radiation, given the weights of its Born momenta.
    #[inline(always)]
    pub(crate) fn subtraction_at<T: Real>(
        &self,
        region: &Region,
        dipole: Dipole<T>,
        point: CsPoint<T>,
        history_weights: [T; 4],
    ) -> Subtraction<T> {
        let counterterms = self.settings.counterterms();
        let end = ShowerEnd { dipole, origin: region.origin };
        let weight = region.share(history_weights);
        if region.has_cs_dipole() {
            Subtraction { cs_dipole: cs_dipole(&dipole, point), counterterm: counterterms.blended(&end, point, weight) }
        } else {
            Subtraction { cs_dipole: T::ZERO, counterterm: counterterms.bare(&end, point) * weight }
        }
    }

    /// One term of Eq. (2.138). Fills `born` with the momenta at which its Born matrix element is to be taken.
    #[inline(always)]
    pub(crate) fn subtraction<T: Real>(
        &self,
        region: &Region,
        real: &[FourVector<T>],
        born: &mut [FourVector<T>],
    ) -> Subtraction<T> {
        let projection = region.legs.project(real, born);
        self.subtraction_at(region, projection.dipole, projection.point, self.history_weights(born))
    }

    /// The sum of I_dip in Eq. (2.1), per Born.
    #[inline(always)]
    pub(crate) fn integrated_dipoles<T: Real>(&self, born: &[FourVector<T>], mu2: T) -> Laurent<T> {
        let mut sum = Laurent::ZERO;
        for region in self.regions.iter().filter(|region| region.has_cs_dipole()) {
            sum = sum + integrated_dipole(&region.legs.measure(born).1, mu2);
        }
        sum
    }

    /// The integrals over a region's radiation, per Born: of its bare counterterm without history weights, and of
    /// G times its CS dipole.
    pub(crate) fn radiation_integrals(&self, region: &Region, born: &[FourVector<f64>]) -> [f64; 2] {
        let shower = &self.settings.shower;
        let dipole = region.legs.measure(born).1;
        let damped = if region.has_cs_dipole() { self.damped.integral(dipole.m_dip / shower.t0.sqrt()) } else { 0.0 };
        [emission_integral(shower, &ShowerEnd { dipole, origin: region.origin }), damped]
    }

    /// As [`Self::standard_radiation`], with the ends of one history alone.
    pub(crate) fn radiation_of_history(&self, history: usize, born: &[FourVector<f64>]) -> f64 {
        let shower = &self.settings.shower;
        // The two ends of a quark line follow each other, and have the same integral.
        let mut last = (f64::NAN, 0.0);
        let mut term = |region: &Region| {
            let end = ShowerEnd { dipole: region.legs.measure(born).1, origin: region.origin };
            let is_repeated = region.has_cs_dipole() && last.0.total_cmp(&end.dipole.m_dip).is_eq();
            if region.histories[history] && !is_repeated {
                last = (end.dipole.m_dip, emission_integral(shower, &end));
            }
            let damped =
                if region.has_cs_dipole() { self.damped.integral(end.dipole.m_dip / shower.t0.sqrt()) } else { 0.0 };
            last.1.only_if(region.histories[history]) - damped
        };
        self.regions.iter().map(&mut term).sum()
    }

    /// The second line of Eq. (2.2), per Born: all counterterms of Eq. (2.137) less all CS dipoles, integrated.
    pub(crate) fn standard_radiation(&self, born: &[FourVector<f64>]) -> f64 {
        let weights = self.history_weights(born);
        let term = |region| {
            let [bare, damped] = self.radiation_integrals(region, born);
            bare * region.share(weights) - damped
        };
        self.regions.iter().map(term).sum()
    }
}

fn top_leg(top: Top) -> Leg {
    Leg::Resonance(vec![top.bottom, top.w.fermion, top.w.antifermion])
}

/// Both ends of each quark line and, with tops, the ends that the four histories give the b line (section 2.3.4).
fn regions(process: &Process, tops: Option<[Top; 2]>) -> Vec<Region> {
    let parton = |index: usize| (process.outgoing()[index].to_string(), Leg::Parton(index));
    let mut regions = Vec::new();
    for (line, quarks) in process.quark_lines().into_iter().enumerate() {
        let mut add = |radiator: (String, Leg), recoiler: (String, Leg), origin, histories| {
            let legs = EventDipole { radiator: radiator.1, recoiler: recoiler.1 };
            regions.push(Region { name: format!("{} {}", radiator.0, recoiler.0), legs, origin, line, histories });
        };
        match tops {
            Some(tops) if tops[0].bottom == quarks.quark => {
                let leg = |side: usize, resonant: bool| {
                    if resonant { (["t", "t~"][side].into(), top_leg(tops[side])) } else { parton(tops[side].bottom) }
                };
                for (side, top) in tops.iter().enumerate() {
                    for history in BornHistory::ALL.into_iter().rev() {
                        let [radiator, recoiler] = [side, 1 - side].map(|side| leg(side, history.0[side]));
                        add(radiator, recoiler, Origin::Production, BornHistory::ALL.map(|other| other == history));
                    }
                    let w = (["W+", "W-"][side].into(), Leg::Resonance(vec![top.w.fermion, top.w.antifermion]));
                    add(parton(top.bottom), w, Origin::TopDecay, BornHistory::ALL.map(|history| history.0[side]));
                }
            }
            _ => {
                let from_w = process.w_pairs().iter().any(|w| w.fermion == quarks.quark);
                let origin = if from_w { Origin::WDecay } else { Origin::Production };
                add(parton(quarks.quark), parton(quarks.antiquark), origin, [true; 4]);
                add(parton(quarks.antiquark), parton(quarks.quark), origin, [true; 4]);
            }
        }
    }
    regions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinematics::ShowerModel;

    #[test]
    fn each_history_has_the_dipole_ends_that_pythia_gives_it() {
        let process = "e+ e- > mu+ vm j j b b~".parse().unwrap();
        let settings = Settings::new(Shower::unrestricted(ShowerModel::Pythia, 0.5));
        let scheme = Scheme::new(&process, &Parameters::default(), settings);
        let ends = |history: usize| {
            let present = scheme.regions().iter().filter(|region| region.histories[history]);
            present.map(|region| region.name.as_str()).collect::<Vec<_>>().join(", ")
        };
        assert_eq!(ends(0), "d u~, u~ d, t t~, b W+, t~ t, b~ W-");
        assert_eq!(ends(1), "d u~, u~ d, t b~, b W+, b~ t");
        assert_eq!(ends(2), "d u~, u~ d, b t~, t~ b, b~ W-");
        assert_eq!(ends(3), "d u~, u~ d, b b~, b~ b");
    }
}
