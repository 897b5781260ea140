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
        let (top, antitop) = (self.top.factor(s_top), self.top.factor(s_antitop));
        let mut weights = [top * antitop, top * self.c_a, self.c_a * antitop, self.c_a.square()];
        normalise(&mut weights);
        weights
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
