//! The Durham algorithm (Catani, Dokshitzer, Olsson, Turnock and Webber 1991), with momenta added as four-vectors.

use super::particle::{Momentum, length};

#[derive(Clone, Copy)]
struct Cluster {
    momentum: Momentum,
    /// Of unit length in space.
    direction: Momentum,
    /// The cluster at the least angle, and 2 (1 - cos) of that angle.
    neighbour: (usize, f64),
}

impl Cluster {
    fn new(momentum: Momentum) -> Self {
        let direction = momentum * (1.0 / length(momentum).max(f64::MIN_POSITIVE));
        Self { momentum, direction, neighbour: (0, f64::INFINITY) }
    }

    fn chord2(&self, other: &Self) -> f64 {
        let chord = self.direction - other.direction;
        chord.spatial_dot(chord)
    }
}

fn find_neighbour(clusters: &mut [Cluster], own: usize) {
    let others = (0..clusters.len()).filter(|&other| other != own);
    let nearest =
        others.map(|other| (other, clusters[own].chord2(&clusters[other]))).min_by(|a, b| a.1.total_cmp(&b.1));
    clusters[own].neighbour = nearest.unwrap_or((own, f64::INFINITY));
}

/// The largest resolution k_T in GeV at which there are more than `jets` jets; zero if there never are.
///
/// A pair has k_T^2 = 2 min(E_i, E_j)^2 (1 - cos). The least of all is that of some cluster with its nearest neighbour
/// in angle, so only those are kept up to date.
pub(super) fn resolution(momenta: impl Iterator<Item = Momentum>, jets: usize) -> f64 {
    let mut clusters: Vec<_> = momenta.map(Cluster::new).collect();
    (0..clusters.len()).for_each(|own| find_neighbour(&mut clusters, own));
    let mut largest: f64 = 0.0;
    while clusters.len() > jets.max(1) {
        let distances = clusters.iter().map(|cluster| cluster.momentum.e.powi(2) * cluster.neighbour.1).enumerate();
        let Some((first, kt2)) = distances.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        largest = largest.max(kt2);
        let second = clusters[first].neighbour.0;
        let (kept, gone) = (first.min(second), first.max(second));
        clusters[kept] = Cluster::new(clusters[first].momentum + clusters[second].momentum);
        clusters.swap_remove(gone);
        let moved = clusters.len();
        for own in 0..clusters.len() {
            let ((neighbour, chord2), to_new) = (clusters[own].neighbour, clusters[own].chord2(&clusters[kept]));
            if own == kept || neighbour == kept || neighbour == gone {
                find_neighbour(&mut clusters, own);
            } else if to_new < chord2 {
                clusters[own].neighbour = (kept, to_new);
            } else if neighbour == moved {
                clusters[own].neighbour.0 = gone;
            }
        }
    }
    largest.sqrt()
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::numeric::random::stream;

    /// The definition, with every pair measured at every step.
    fn by_definition(mut momenta: Vec<Momentum>, jets: usize) -> f64 {
        let mut largest: f64 = 0.0;
        while momenta.len() > jets {
            let kt2 = |(i, j): (usize, usize)| {
                let (a, b) = (momenta[i], momenta[j]);
                2.0 * a.e.min(b.e).powi(2) * (1.0 - a.spatial_dot(b) / (length(a) * length(b)))
            };
            let pairs = (0..momenta.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
            let (i, j) = pairs.min_by(|&a, &b| kt2(a).total_cmp(&kt2(b))).unwrap();
            largest = largest.max(kt2((i, j)));
            momenta[i] = momenta[i] + momenta.remove(j);
        }
        largest.sqrt()
    }

    #[test]
    fn the_resolution_is_that_of_the_definition() {
        let mut rng = stream(1, "Durham", 0);
        for size in 1..60 {
            let particle = |_| {
                let [x, y, z]: [f64; 3] = std::array::from_fn(|_| rng.random_range(-1.0..1.0));
                Momentum::new(x.hypot(y).hypot(z), x, y, z) * rng.random_range(-3.0..4.0_f64).exp()
            };
            let momenta: Vec<_> = (0..size).map(particle).collect();
            for jets in [2, 4] {
                let fast = resolution(momenta.iter().copied(), jets);
                approx::assert_relative_eq!(fast, by_definition(momenta.clone(), jets), max_relative = 1e-9);
            }
        }
    }
}
