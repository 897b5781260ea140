//! Which tops an event lists as resonances, and the weight of each such history (section 2.3.4).

use super::choice::normalise;
use crate::kinematics::ShowerModel;
use crate::model::Resonance;
use crate::numeric::Real;

impl<T: Real> Resonance<T> {
    /// P^res at the squared mass `s` of the decay products: Eq. (2.133).
    #[inline(always)]
    pub(crate) fn factor(self, s: T) -> T {
        let (mass2, floor) = (self.mass.square(), (self.mass * self.width).square());
        ((s + mass2).square() + floor) / ((s - mass2).square() + floor)
    }
}

/// The photon's pole against the Z boson's, in the squared amplitude of a b b~ pair.
const PHOTON_STRENGTH: f64 = 0.1;
/// How much more a Z that recoils against a Higgs boson on its shell counts, than one that recoils against two W bosons.
const HIGGS_STRENGTH: f64 = 1e3;

/// The peaks of a b b~ pair that comes from no top. The paper's weights leave them out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NeutralPeaks {
    pub(crate) top_mass: f64,
    pub(crate) z: Resonance,
    pub(crate) higgs: Resonance,
}

impl NeutralPeaks {
    /// A factor on the history without tops, on the scale of [`Resonance::factor`], at the squared masses of the pair and of
    /// all else. Any positive function would do; the nearer it is to the amplitudes, the less the weights vary.
    #[inline(always)]
    pub(crate) fn factor<T: Real>(self, s_bb: T, s_ww: T) -> T {
        let height = |peak: Resonance| (peak.mass * peak.width).square();
        let denominator = |s: T, peak: Resonance| (s - peak.mass.square()).square() + height(peak);
        let z = (T::from_f64(HIGGS_STRENGTH * height(self.higgs)) / denominator(s_ww, self.higgs) + 1.0)
            / denominator(s_bb, self.z);
        (z + T::from_f64(PHOTON_STRENGTH) / (s_bb.square() + 1.0)) * (4.0 * self.top_mass.powi(4)) + 1.0
    }
}

/// Whether the top, and whether the antitop, is a resonance of a Born event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BornHistory(pub(crate) [bool; 2]);

impl BornHistory {
    /// In the paper's order: t tbar, t bbar, b tbar, b bbar.
    pub(crate) const ALL: [Self; 4] =
        [Self([true, true]), Self([true, false]), Self([false, true]), Self([false, false])];

    pub(crate) fn sides(self) -> [Side; 2] {
        self.0.map(|is_resonant| if is_resonant { Side::Resonant } else { Side::Absent })
    }

    pub(crate) fn name(self) -> &'static str {
        match self.0 {
            [true, true] => "t t~",
            [true, false] => "t b~",
            [false, true] => "b t~",
            [false, false] => "b b~",
        }
    }
}

/// What a real event makes of the top, or of the antitop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Absent,
    /// A resonance without the gluon.
    Resonant,
    GluonFromB,
    GluonFromW,
}

/// The top's side, then the antitop's. A gluon that neither has comes from the production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HardHistory(pub(crate) [Side; 2]);

impl HardHistory {
    /// The histories of an event whose W+, and whose W-, decays to quarks or not.
    ///
    /// The paper has none for two resonant tops and a gluon from the production. The model of Pythia adds it.
    pub(crate) fn all(model: ShowerModel, hadronic: [bool; 2]) -> Vec<Self> {
        let sides = |hadronic: bool| {
            [Side::Resonant, Side::GluonFromB, Side::GluonFromW, Side::Absent]
                .into_iter()
                .filter(move |&side| hadronic || side != Side::GluonFromW)
        };
        let has_gluon = |side| matches!(side, Side::GluonFromB | Side::GluonFromW);
        sides(hadronic[0])
            .flat_map(|top| sides(hadronic[1]).map(move |antitop| Self([top, antitop])))
            .filter(|history| !history.0.into_iter().all(has_gluon))
            .filter(|history| model == ShowerModel::Pythia || history.0 != [Side::Resonant; 2])
            .collect()
    }
}

/// The squared masses of one side of a real event, without the gluon and with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SideMasses<T> {
    pub(crate) top: [T; 2],
    /// Only if the W decays to quarks.
    pub(crate) w: Option<[T; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Histories<T> {
    pub(crate) top: Resonance<T>,
    pub(crate) w: Resonance<T>,
    /// P^nr, the factor of a missing resonance.
    pub(crate) c_a: T,
    pub(crate) beta_h: T,
}

impl Histories<f64> {
    #[inline(always)]
    pub(crate) fn lift<T: Real>(&self) -> Histories<T> {
        let [top, w] = [self.top, self.w];
        Histories {
            top: Resonance { mass: T::from_f64(top.mass), width: T::from_f64(top.width) },
            w: Resonance { mass: T::from_f64(w.mass), width: T::from_f64(w.width) },
            c_a: T::from_f64(self.c_a),
            beta_h: T::from_f64(self.beta_h),
        }
    }
}

impl<T: Real> Histories<T> {
    /// The weights of [`BornHistory::ALL`] at the squared masses of top and antitop: Eqs. (2.135) and (2.136).
    #[inline(always)]
    pub(crate) fn born_weights(&self, s_top: T, s_antitop: T) -> [T; 4] {
        let mut weights = self.born_factors(s_top, s_antitop);
        normalise(&mut weights);
        weights
    }

    /// The same before they are divided by their sum.
    #[inline(always)]
    pub(crate) fn born_factors(&self, s_top: T, s_antitop: T) -> [T; 4] {
        let (top, antitop) = (self.top.factor(s_top), self.top.factor(s_antitop));
        [top * antitop, top * self.c_a, self.c_a * antitop, self.c_a.square()]
    }

    /// One side's factor in a hard history: Eqs. (2.142) to (2.144).
    pub(crate) fn side_factor(&self, side: Side, masses: &SideMasses<T>) -> T {
        let mut shares = match masses.w {
            Some([s_w, s_w_gluon]) => {
                [self.beta_h * self.w.factor(s_w), (T::ONE - self.beta_h) * self.w.factor(s_w_gluon)]
            }
            None => [T::ONE, T::ZERO],
        };
        normalise(&mut shares);
        match side {
            Side::Absent => self.c_a,
            Side::Resonant => self.top.factor(masses.top[0]),
            Side::GluonFromB => self.top.factor(masses.top[1]) * shares[0],
            Side::GluonFromW => self.top.factor(masses.top[1]) * shares[1],
        }
    }

    /// The weights of these histories of a real event: Eq. (2.141).
    pub(crate) fn hard_weights(&self, histories: &[HardHistory], masses: &[SideMasses<T>; 2]) -> Vec<T> {
        let factor = |history: &HardHistory| {
            self.side_factor(history.0[0], &masses[0]) * self.side_factor(history.0[1], &masses[1])
        };
        let mut weights: Vec<T> = histories.iter().map(factor).collect();
        normalise(&mut weights);
        weights
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_semileptonic_process_has_the_papers_nine_hard_histories_and_one_more() {
        let count = |model, hadronic| HardHistory::all(model, hadronic).len();
        assert_eq!(count(ShowerModel::Paper, [false, true]), 9);
        assert_eq!(count(ShowerModel::Pythia, [false, true]), 10);
        assert_eq!(count(ShowerModel::Pythia, [false, false]), 8);
        assert_eq!(count(ShowerModel::Pythia, [true, true]), 12);
    }
}
