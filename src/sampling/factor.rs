//! The factors of a Born channel: the masses of sets of particles, and two-body decays.
//!
//! The phase space is the product of ds/(2 pi) for each mass and sqrt(lambda)/(8 pi s) dcos/2 dphi/(2 pi) for each
//! decay. A factor draws its variable, and finds the density of any event from the event's invariants.

use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};

use super::diagrams::Subset;
use super::mapping::{Location, Mapping};
use crate::kinematics::{Azimuth, FourVector, Frame, Range};
use crate::model::Resonance;
use crate::numeric::Real;

/// The momentum, the squared mass and the mass of each subset of an event, and what all events share.
#[derive(Clone, Debug)]
pub(super) struct Subsets<T> {
    pub(super) momentum: Vec<FourVector<T>>,
    mass2: Vec<T>,
    mass: Vec<T>,
    /// The positron and the electron that collide.
    beams: [FourVector<T>; 2],
    /// How far, in GeV^2, each pole is moved out of the phase space.
    softening: f64,
}

impl<T: Real> Subsets<T> {
    pub(super) fn new(particles: usize, sqrt_s: f64, softening: f64) -> Self {
        let zeros = vec![T::ZERO; 1 << particles];
        let (momentum, beams) = (vec![FourVector::ZERO; zeros.len()], [FourVector::ZERO; 2]);
        let mut subsets = Self { momentum, mass2: zeros.clone(), mass: zeros, beams, softening };
        subsets.set_collision(FourVector { e: T::from_f64(sqrt_s), ..FourVector::ZERO }, T::from_f64(sqrt_s));
        subsets
    }

    /// Sets the momentum and the mass of the whole event.
    #[inline(always)]
    pub(super) fn set_collision(&mut self, total: FourVector<T>, mass: T) {
        let all = self.mass2.len() - 1;
        (self.momentum[all], self.beams) = (total, total.incoming(mass));
        self.set_mass2(all, mass.square());
    }

    #[inline(always)]
    fn set_mass2(&mut self, subset: Subset, mass2: T) {
        self.mass2[subset] = mass2;
        self.mass[subset] = mass2.sqrt();
    }

    /// Fills the table from an event. Only the subsets in `with_mass` get more than their squared mass.
    #[inline(always)]
    pub(super) fn measure(&mut self, event: &[FourVector<T>], with_mass: &[Subset]) {
        for subset in 1..self.mass2.len() - 1 {
            let lowest = subset.trailing_zeros() as usize;
            let rest = subset & (subset - 1);
            self.momentum[subset] = self.momentum[rest] + event[lowest];
            self.mass2[subset] = self.mass2[rest] + (self.momentum[rest].dot(event[lowest]) * 2.0).max(T::ZERO);
        }
        for &subset in with_mass {
            self.mass[subset] = self.mass2[subset].sqrt();
        }
    }

    #[inline(always)]
    fn sum_of_masses(&self, subsets: &[Subset]) -> T {
        let mut sum = T::ZERO;
        for &subset in subsets {
            sum = sum + self.mass[subset];
        }
        sum
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Shape {
    Peak(Resonance),
    /// A pole at the squared mass of a part, or at zero for the empty set.
    PoleBelow(Subset),
    /// A pole at the squared mass of a set that holds this one.
    PoleAbove(Subset),
}

/// The mass of a subset, in the range that the masses drawn before it leave.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Mass {
    pub(super) subset: Subset,
    shape: Shape,
    /// The largest parts of known mass.
    parts: Vec<Subset>,
    /// The smallest set of known mass that holds this one, and its largest other parts of known mass.
    whole: Subset,
    beside: Vec<Subset>,
}

impl Mass {
    /// The sets of `known` mass begin with the whole event. Any two of them are disjoint, or one holds the other.
    pub(super) fn new(subset: Subset, shape: Shape, known: &[Subset]) -> Self {
        let is_inside = |part: Subset, whole: Subset| part != whole && part & !whole == 0;
        let largest_parts = |whole: Subset| {
            let inside = || known.iter().copied().filter(move |&part| is_inside(part, whole));
            let mut parts: Vec<_> = inside().filter(|&part| !inside().any(|other| is_inside(part, other))).collect();
            parts.sort_unstable();
            parts
        };
        let whole = known.iter().copied().filter(|&whole| is_inside(subset, whole)).fold(known[0], Subset::min);
        let beside = largest_parts(whole).into_iter().filter(|part| part & subset == 0).collect();
        Self { subset, shape, parts: largest_parts(subset), whole, beside }
    }

    #[inline(always)]
    fn mapping<T: Real>(&self, event: &Subsets<T>) -> (Mapping<T>, Range<T>) {
        let range = Range {
            min: event.sum_of_masses(&self.parts).square(),
            max: (event.mass[self.whole] - event.sum_of_masses(&self.beside)).square(),
        };
        let mapping = match self.shape {
            Shape::Peak(Resonance { mass, width }) => Mapping::Peak { centre: mass * mass, width: mass * width },
            Shape::PoleBelow(part) => Mapping::Pole(event.mass2[part] - event.softening),
            Shape::PoleAbove(whole) => Mapping::Pole(event.mass2[whole] + event.softening),
        };
        (mapping, range)
    }
}

/// What the polar angle of a decay is measured from, in the parent's rest frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Axis {
    /// The e+ beam.
    Beam,
    /// The set that the parent was produced with.
    Recoil(Subset),
    /// The beam that emits the first daughter, with the pole of the massless fermion in the t channel.
    Exchange(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Decay {
    pub(super) daughters: [Subset; 2],
    pub(super) axis: Axis,
}

/// A decay in the parent's rest frame. Energy and momentum are the first daughter's, times twice the parent's mass.
struct RestFrame<T> {
    mass2: T,
    energy: T,
    momentum: T,
    axis: FourVector<T>,
    /// The product of the axis with the parent's momentum.
    axis_dot_parent: T,
    mapping: Mapping<T>,
}

impl Decay {
    pub(super) fn parent(&self) -> Subset {
        self.daughters[0] | self.daughters[1]
    }

    #[inline(always)]
    fn rest_frame<T: Real>(&self, event: &Subsets<T>) -> RestFrame<T> {
        let [first, second] = self.daughters;
        let mass2 = event.mass2[first | second];
        let excess = (mass2 - (event.mass[first] + event.mass[second]).square()).max(T::ZERO);
        let momentum = (excess * (excess + event.mass[first] * event.mass[second] * 4.0)).sqrt();
        let energy = mass2 + event.mass2[first] - event.mass2[second];
        let axis = match self.axis {
            Axis::Beam => event.beams[0],
            Axis::Exchange(beam) => event.beams[beam],
            Axis::Recoil(recoil) => event.momentum[recoil],
        };
        let axis_dot_parent = axis.dot(event.momentum[first | second]);
        let mapping = match self.axis {
            Axis::Exchange(_) => {
                let offset = (event.mass2[first] - event.softening) * mass2 / axis_dot_parent;
                Mapping::Pole((energy - offset) / momentum)
            }
            _ => Mapping::Flat,
        };
        RestFrame { mass2, energy, momentum, axis, axis_dot_parent, mapping }
    }

    #[inline(always)]
    fn locate<T: Real>(&self, event: &Subsets<T>) -> Location<T> {
        let RestFrame { mass2, energy, momentum, axis, axis_dot_parent, mapping } = self.rest_frame(event);
        let axis_momentum = match self.axis {
            Axis::Recoil(recoil) => (axis_dot_parent.square() - event.mass2[recoil] * mass2).max(T::ZERO).sqrt(),
            _ => axis_dot_parent,
        };
        let along = energy * axis_dot_parent - mass2 * axis.dot(event.momentum[self.daughters[0]]) * 2.0;
        let inverse_momentum = T::ONE / momentum;
        let cos = along * inverse_momentum / axis_momentum;
        let Location { u, density } = match mapping {
            // Spelled out, so that a cosine which rounding has spoilt does no harm.
            Mapping::Flat => Location { u: (cos + 1.0) * 0.5, density: T::from_f64(0.5) },
            _ => mapping.locate(Range { min: -T::ONE, max: T::ONE }, cos),
        };
        Location { u, density: density * mass2 * inverse_momentum * (16.0 * PI) }
    }

    fn draw(&self, event: &mut Subsets<f64>, u: f64, Azimuth { cos: cos_phi, sin: sin_phi }: Azimuth<f64>) {
        let RestFrame { energy, momentum, axis, mapping, .. } = self.rest_frame(event);
        let mass = event.mass[self.parent()];
        let cos = mapping.place(Range { min: -1.0, max: 1.0 }, u);
        let sin = ((1.0 - cos) * (1.0 + cos)).sqrt();
        let p =
            FourVector::new(energy, momentum * sin * cos_phi, momentum * sin * sin_phi, momentum * cos) * (0.5 / mass);
        let frame = Frame::new(event.momentum[self.parent()], mass, axis);
        event.momentum[self.daughters[0]] = frame.embed(p);
        event.momentum[self.daughters[1]] = frame.embed(FourVector { e: mass - p.e, ..-p });
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Factor {
    Mass(Mass),
    Decay(Decay),
}

impl Factor {
    /// Sets the factor's mass, or the momenta of its daughters. `u` is in the unit interval, and so is `turns`.
    pub(super) fn draw(&self, event: &mut Subsets<f64>, u: f64, turns: impl FnOnce() -> f64) {
        match self {
            Self::Mass(mass) => {
                let (mapping, range) = mass.mapping(event);
                event.set_mass2(mass.subset, mapping.place(range, u));
            }
            Self::Decay(decay) => decay.draw(event, u, Azimuth::from_turns(turns())),
        }
    }

    /// The `u` that gives this event, and the density per factor of the phase space if `u` is drawn flat.
    #[inline(always)]
    pub(super) fn locate<T: Real>(&self, event: &Subsets<T>) -> Location<T> {
        match self {
            Self::Mass(mass) => {
                let (mapping, range) = mass.mapping(event);
                let Location { u, density } = mapping.locate(range, event.mass2[mass.subset]);
                Location { u, density: density * TAU }
            }
            Self::Decay(decay) => decay.locate(event),
        }
    }
}
