//! The angles that show the spins of a top pair, in the basis of Bernreuther, Heisler and Si, arXiv:1508.05271.
//!
//! All momenta go to the pair's rest frame, and each lepton from there to that of its top.

use super::particle::{Momentum, length, mass};
use super::reconstruction::Candidate;
use crate::kinematics::Boost;

/// Unit vectors in space.
#[derive(Clone, Copy)]
pub(super) struct Angles {
    /// The flight of the first top, and that of the electron.
    k: Momentum,
    electron: Momentum,
    leptons: [Option<Momentum>; 2],
}

/// The top's flight, the normal of the plane that it has with the beam, and the third axis.
#[derive(Clone, Copy)]
pub(super) enum SpinAxis {
    K,
    N,
    R,
}

fn unit(p: Momentum) -> Momentum {
    p * (1.0 / length(p))
}

fn cross(a: Momentum, b: Momentum) -> Momentum {
    Momentum::new(0.0, a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)
}

impl Angles {
    pub(super) fn new(tops: [Candidate; 2], electron: Momentum) -> Self {
        let to_rest = |p: Momentum| Boost::from_rest(p, mass(p)).inverse();
        let to_pair = to_rest(tops[0].momentum + tops[1].momentum);
        let lepton =
            |top: Candidate| Some(unit(to_rest(to_pair.apply(top.momentum)).apply(to_pair.apply(top.lepton?))));
        Self {
            k: unit(to_pair.apply(tops[0].momentum)),
            electron: unit(to_pair.apply(electron)),
            leptons: tops.map(lepton),
        }
    }

    /// Between the first top and the electron.
    pub(super) fn cos_production(&self) -> f64 {
        self.k.spatial_dot(self.electron)
    }

    /// Between the first top's lepton and that top's flight.
    pub(super) fn cos_helicity(&self) -> Option<f64> {
        Some(self.leptons[0]?.spatial_dot(self.k))
    }

    pub(super) fn cos_leptons(&self) -> Option<f64> {
        Some(self.leptons[0]?.spatial_dot(self.leptons[1]?))
    }

    /// The product of both leptons' cosines to one axis. Its mean is -1/9 of the correlation of the spins along it.
    pub(super) fn product(&self, axis: SpinAxis) -> Option<f64> {
        let normal = unit(cross(self.electron, self.k));
        let axis = match axis {
            SpinAxis::K => self.k,
            SpinAxis::N => normal,
            SpinAxis::R => cross(self.k, normal),
        };
        Some(self.leptons[0]?.spatial_dot(axis) * self.leptons[1]?.spatial_dot(axis))
    }
}
