//! A record of arithmetic on complex scalars, spinors and vectors, in which each distinct operation appears once.
//!
//! Zero is known as such, so whatever it multiplies is never recorded. Scalar factors are gathered before they
//! multiply a spinor or a vector.

use std::collections::HashMap;

use super::weyl::End;
use crate::model::{Chirality, Couplings, Fermion};
use crate::numeric::{Complex, ComplexExt, Component};

/// The place of a node in its graph.
pub(super) type Id = usize;

/// A node, or `None` for zero.
pub(super) type Value = Option<Id>;

/// A number that is the same at all points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    Whole(i32),
    PhotonCoupling(Fermion),
    ZCoupling(Fermion, Chirality),
    /// g/sqrt(2).
    WCoupling,
    /// g.
    Weak,
    SinW,
    CosW,
    WMass,
    TopMass,
    WMass2,
    ZMass2,
    HiggsMass2,
    TopMass2,
}

impl Constant {
    pub(super) fn value<T: Component>(self, couplings: &Couplings<T>) -> Complex<T> {
        match self {
            Self::Whole(n) => Complex::real(T::from_f64(n.into())),
            Self::PhotonCoupling(fermion) => couplings.photon(fermion),
            Self::ZCoupling(fermion, chirality) => couplings.z(fermion, chirality),
            Self::WCoupling => couplings.weak() * T::from_f64(0.5).sqrt(),
            Self::Weak => couplings.weak(),
            Self::SinW => couplings.sin_w,
            Self::CosW => couplings.cos_w,
            Self::WMass => couplings.w_mass(),
            Self::TopMass => couplings.top_mass(),
            Self::WMass2 => couplings.w_mass2,
            Self::ZMass2 => couplings.z_mass2,
            Self::HiggsMass2 => couplings.higgs_mass2,
            Self::TopMass2 => couplings.top_mass2,
        }
    }
}

/// What is made from the momenta of the particles with these numbers, all with positive energy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Input {
    Momentum(usize),
    /// Twice the product of two momenta.
    Invariant(usize, usize),
    Spinor(usize, End, Chirality),
    Polarisation(usize, Chirality),
}

/// An operation on two nodes. The last four are those of `weyl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Subtract,
    /// A scalar times anything.
    Scale,
    /// One scalar over another.
    Divide,
    Dot,
    Contract,
    Slash(End, Chirality),
    Current(Chirality),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Constant(Constant),
    Input(Input),
    Binary(Binary, Id, Id),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) operation: Operation,
    /// The number of complex components: 1, 2 or 4.
    pub(super) width: usize,
    pub(super) is_constant: bool,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    known: HashMap<Operation, Id>,
}

impl Graph {
    fn node(&mut self, operation: Operation) -> Id {
        *self.known.entry(operation).or_insert_with(|| {
            let (width, is_constant) = match operation {
                Operation::Constant(_) => (1, true),
                Operation::Input(Input::Invariant(..)) => (1, false),
                Operation::Input(Input::Spinor(..)) => (2, false),
                Operation::Input(Input::Momentum(_) | Input::Polarisation(..)) => (4, false),
                Operation::Binary(kind, a, b) => {
                    let width = match kind {
                        Binary::Dot | Binary::Contract => 1,
                        Binary::Current(_) => 4,
                        _ => self.nodes[b].width,
                    };
                    (width, self.nodes[a].is_constant && self.nodes[b].is_constant)
                }
            };
            self.nodes.push(Node { operation, width, is_constant });
            self.nodes.len() - 1
        })
    }

    fn binary(&mut self, kind: Binary, a: Value, b: Value) -> Value {
        Some(self.node(Operation::Binary(kind, a?, b?)))
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Value {
        let vanishes = match constant {
            Constant::Whole(n) => n == 0,
            Constant::PhotonCoupling(fermion) | Constant::ZCoupling(fermion, Chirality::Right) => {
                fermion.charge_in_thirds() == 0
            }
            _ => false,
        };
        (!vanishes).then(|| self.node(Operation::Constant(constant)))
    }

    pub(super) fn input(&mut self, input: Input) -> Id {
        self.node(Operation::Input(input))
    }

    /// A spinor or a vector as a scalar, if it has one, times the rest. A scalar is left whole.
    fn factors(&self, id: Id) -> (Option<Id>, Id) {
        match self.nodes[id] {
            Node { operation: Operation::Binary(Binary::Scale, scalar, rest), width: 2.., .. } => (Some(scalar), rest),
            _ => (None, id),
        }
    }

    pub(super) fn add(&mut self, a: Value, b: Value) -> Value {
        if let [Some((x @ Some(_), first)), Some((y @ Some(_), second))] = [a, b].map(|id| Some(self.factors(id?)))
            && first == second
        {
            let sum = self.add(x, y);
            return self.scale(sum, Some(first));
        }
        self.binary(Binary::Add, a.min(b), a.max(b)).or(a).or(b)
    }

    pub(super) fn subtract(&mut self, a: Value, b: Value) -> Value {
        self.binary(Binary::Subtract, a, b).or(a).or_else(|| self.times(Constant::Whole(-1), b))
    }

    pub(super) fn scale(&mut self, scalar: Value, value: Value) -> Value {
        let (inner, rest) = self.factors(value?);
        let scalar = self.binary(Binary::Scale, scalar, inner).or(scalar);
        self.binary(Binary::Scale, scalar, Some(rest))
    }

    pub(super) fn times(&mut self, constant: Constant, value: Value) -> Value {
        if constant == Constant::Whole(1) {
            return value;
        }
        let constant = self.constant(constant);
        self.scale(constant, value)
    }

    /// `sum` plus `constant` times `value`.
    pub(super) fn add_times(&mut self, sum: Value, constant: Constant, value: Value) -> Value {
        if constant == Constant::Whole(-1) {
            return self.subtract(sum, value);
        }
        let term = self.times(constant, value);
        self.add(sum, term)
    }

    pub(super) fn inverse(&mut self, scalar: Value) -> Value {
        let one = self.constant(Constant::Whole(1));
        self.binary(Binary::Divide, one, scalar)
    }

    pub(super) fn dot(&mut self, a: Value, b: Value) -> Value {
        self.binary(Binary::Dot, a.min(b), a.max(b))
    }

    pub(super) fn contract(&mut self, bra: Value, ket: Value) -> Value {
        self.binary(Binary::Contract, bra, ket)
    }

    pub(super) fn slash(&mut self, vector: Value, spinor: Value, end: End, chirality: Chirality) -> Value {
        self.binary(Binary::Slash(end, chirality), vector, spinor)
    }

    pub(super) fn current(&mut self, bra: Value, ket: Value, chirality: Chirality) -> Value {
        self.binary(Binary::Current(chirality), bra, ket)
    }
}
