//! Gives the b quarks of a record their mass before the shower, and keeps the mass of every resonance.

use super::record::Node;
use crate::event::status;
use crate::kinematics::{Boost, FourVector};
use crate::model::Fermion;

/// Newton's method comes down to the root from above, and doubles the digits in each step once it is near.
const NEWTON_STEPS: usize = 60;

fn is_bottom(node: &Node) -> bool {
    node.0.pdg.abs() == Fermion::BOTTOM.pdg()
}

fn carry_descendants(nodes: &mut [Node], mother: usize, boost: Boost<f64>) {
    for index in 0..nodes.len() {
        if nodes[index].1 == Some(mother) {
            nodes[index].0.momentum = boost.apply(nodes[index].0.momentum);
            carry_descendants(nodes, index, boost);
        }
    }
}

/// Shrinks the momenta of a group by one factor in its rest frame. Returns whether it has the energy.
fn share_energy(nodes: &mut [Node], group: &[usize], bottom_mass: f64) -> bool {
    let total = group.iter().fold(FourVector::ZERO, |sum, &index| sum + nodes[index].0.momentum);
    let (energy, mass) = (total.mass2().sqrt(), |node: &Node| if is_bottom(node) { bottom_mass } else { node.0.mass });
    let frame = Boost::from_rest(total, energy);
    let at_rest: Vec<_> =
        group.iter().map(|&index| (frame.inverse().apply(nodes[index].0.momentum), mass(&nodes[index]))).collect();
    let has_energy = at_rest.iter().map(|(_, mass)| mass).sum::<f64>() < energy;
    if !has_energy {
        return false;
    }
    let scaled = |factor: f64, &(p, mass): &(FourVector<f64>, f64)| FourVector {
        e: mass.hypot(factor * p.spatial_dot(p).sqrt()),
        ..p * factor
    };
    let mut factor = 1.0;
    for _ in 0..NEWTON_STEPS {
        let momenta = || at_rest.iter().map(|one| scaled(factor, one));
        let excess = momenta().map(|p| p.e).sum::<f64>() - energy;
        if excess < 4.0 * f64::EPSILON * energy {
            break;
        }
        factor -= factor * excess / momenta().map(|p| p.spatial_dot(p) / p.e).sum::<f64>();
    }
    for (&index, one) in group.iter().zip(&at_rest) {
        let (from, to) = (nodes[index].0.momentum, frame.apply(scaled(factor, one)));
        (nodes[index].0.momentum, nodes[index].0.mass) = (to, one.1);
        if nodes[index].0.status == status::RESONANCE {
            carry_descendants(nodes, index, Boost::between(from, to));
        }
    }
    true
}

/// A b takes its mass from its sisters. Two that are sisters take it from their own colour singlet if they can, which keeps
/// the peak of a Z. A b stays massless if its mother is too light.
pub(super) fn give_bottoms_mass(nodes: &mut [Node], mass: f64) {
    let mut mothers: Vec<_> = nodes.iter().filter(|node| is_bottom(node)).map(|node| node.1).collect();
    let are_sisters = mothers.len() == 2 && mothers[0] == mothers[1];
    mothers.dedup();
    for mother in mothers {
        let sisters: Vec<_> = (0..nodes.len()).filter(|&index| nodes[index].1 == mother).collect();
        let partons: Vec<_> = sisters.iter().copied().filter(|&index| nodes[index].0.colours != [0; 2]).collect();
        if !(are_sisters && share_energy(nodes, &partons, mass)) {
            share_energy(nodes, &sisters, mass);
        }
    }
}
