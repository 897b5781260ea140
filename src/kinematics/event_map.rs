//! The CS maps on a whole event, in which a radiator or recoiler may be a resonance that has decayed (section 2.3.3).
//!
//! An event is a slice of massless outgoing momenta. A real event has the gluon last.

use serde::{Deserialize, Serialize};

use super::{Azimuth, Boost, CsPoint, Dipole, FourVector, Pair, Projection, Splitting};
use crate::numeric::Real;

/// One end of a dipole, by the indices of the particles that it is made of.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Leg {
    Parton(usize),
    Resonance(Vec<usize>),
}

impl Leg {
    /// The momentum and the mass.
    #[inline(always)]
    pub(crate) fn measure<T: Real>(&self, event: &[FourVector<T>]) -> (FourVector<T>, T) {
        match self {
            Self::Parton(index) => (event[*index], T::ZERO),
            Self::Resonance(daughters) => {
                let (mut momentum, mut mass2) = (event[daughters[0]], T::ZERO);
                for &daughter in &daughters[1..] {
                    mass2 = mass2 + momentum.two_dot_on_shell(mass2, event[daughter], T::ZERO);
                    momentum = momentum + event[daughter];
                }
                (momentum, mass2.sqrt())
            }
        }
    }

    /// Moves the leg from one momentum to another; decay products follow with Eq. (2.130).
    #[inline(always)]
    fn carry<T: Real>(&self, from: FourVector<T>, to: FourVector<T>, event: &mut [FourVector<T>]) {
        match self {
            Self::Parton(index) => event[*index] = to,
            Self::Resonance(daughters) => {
                let boost = Boost::between(from, to);
                for &daughter in daughters {
                    event[daughter] = boost.apply(event[daughter]);
                }
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct EventDipole {
    pub(crate) radiator: Leg,
    pub(crate) recoiler: Leg,
}

impl EventDipole {
    /// The dipole's two momenta and its masses in a Born event.
    #[inline(always)]
    pub(crate) fn measure<T: Real>(&self, born: &[FourVector<T>]) -> (Pair<T>, Dipole<T>) {
        let (radiator, m_rad) = self.radiator.measure(born);
        let (recoiler, m_rec) = self.recoiler.measure(born);
        let pair = Pair { radiator, recoiler };
        (pair, pair.dipole(m_rad, m_rec))
    }

    /// The inverse map: fills `real`, which is one longer than `born`.
    #[inline(always)]
    pub(crate) fn radiate<T: Real>(
        &self,
        born: &[FourVector<T>],
        point: CsPoint<T>,
        azimuth: Azimuth<T>,
        real: &mut [FourVector<T>],
    ) {
        let (pair, dipole) = self.measure(born);
        self.place(born, pair, &pair.split(&dipole, point, azimuth), real);
    }

    /// As [`Self::radiate`], with the three momenta of a branching that was made elsewhere.
    pub(crate) fn insert(&self, born: &[FourVector<f64>], splitting: &Splitting<f64>, real: &mut [FourVector<f64>]) {
        self.place(born, self.measure(born).0, splitting, real);
    }

    #[inline(always)]
    fn place<T: Real>(
        &self,
        born: &[FourVector<T>],
        pair: Pair<T>,
        splitting: &Splitting<T>,
        real: &mut [FourVector<T>],
    ) {
        real[..born.len()].copy_from_slice(born);
        real[born.len()] = splitting.gluon;
        self.radiator.carry(pair.radiator, splitting.radiator, real);
        self.recoiler.carry(pair.recoiler, splitting.recoiler, real);
    }

    /// The direct map: fills `born`, which is one shorter than `real`.
    #[inline(always)]
    pub(crate) fn project<T: Real>(&self, real: &[FourVector<T>], born: &mut [FourVector<T>]) -> Projection<T> {
        let (radiator, m_rad) = self.radiator.measure(real);
        let (recoiler, m_rec) = self.recoiler.measure(real);
        let projection = Splitting { radiator, gluon: real[born.len()], recoiler }.project(m_rad, m_rec);
        born.copy_from_slice(&real[..born.len()]);
        self.radiator.carry(radiator, projection.born.radiator, born);
        self.recoiler.carry(recoiler, projection.born.recoiler, born);
        projection
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::numeric::random::stream;

    fn total(event: &[FourVector<f64>]) -> FourVector<f64> {
        event.iter().fold(FourVector::ZERO, |sum, &p| sum + p)
    }

    fn distance(a: FourVector<f64>, b: FourVector<f64>) -> f64 {
        (a - b).components().into_iter().map(f64::abs).sum()
    }

    #[test]
    fn the_direct_map_undoes_the_inverse_map_in_any_frame() {
        let top = || Leg::Resonance(vec![0, 1, 2]);
        let antitop = || Leg::Resonance(vec![3, 4, 5]);
        let dipoles = [
            (Leg::Parton(0), Leg::Parton(3)),
            (Leg::Parton(0), Leg::Resonance(vec![1, 2])),
            (Leg::Parton(0), antitop()),
            (top(), Leg::Parton(3)),
            (top(), antitop()),
        ];
        let mut rng = stream(1, "event maps", 0);
        for (radiator, recoiler) in dipoles {
            let ends = EventDipole { radiator, recoiler };
            for _ in 0..200 {
                let born: [_; 6] = std::array::from_fn(|_| {
                    let [x, y, z]: [f64; 3] = std::array::from_fn(|_| rng.random_range(-50.0..50.0));
                    FourVector::new(x.hypot(y).hypot(z), x, y, z)
                });
                let dipole = ends.measure(&born).1;
                let y = dipole.y_max() * rng.random_range(0.001..0.999);
                let range = dipole.zbar_range(y);
                let point = CsPoint { y, zbar: rng.random_range(range.min..range.max) };
                let (mut real, mut back) = ([FourVector::ZERO; 7], [FourVector::ZERO; 6]);
                ends.radiate(&born, point, Azimuth::from_turns(rng.random()), &mut real);
                let projection = ends.project(&real, &mut back);

                assert!(distance(total(&born), total(&real)) < 1e-9);
                assert!(real.iter().all(|p| p.e > 0.0 && p.mass2().abs() < 1e-7));
                assert!((projection.point.y / y - 1.0).abs() < 1e-9);
                assert!((projection.point.zbar / point.zbar - 1.0).abs() < 1e-9);
                assert!(born.iter().zip(back).all(|(&p, q)| distance(p, q) < 1e-8));
            }
        }
    }
}
