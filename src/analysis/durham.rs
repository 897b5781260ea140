//! Jets in energies and angles, with momenta added as four-vectors: the Durham algorithm (Catani, Dokshitzer, Olsson,
//! Turnock and Webber 1991), and the generalised k_T algorithm for e+ e- (Cacciari, Salam and Soyez, arXiv:1111.6097).

use super::jets::Jet;
use super::particle::{Momentum, length};

#[derive(Clone, Copy)]
struct Cluster {
    momentum: Momentum,
    net_b_quarks: i32,
    /// E^(2p).
    scale: f64,
    /// Of unit length in space.
    direction: Momentum,
    /// The cluster at the least angle, and 2 (1 - cos) of that angle.
    neighbour: (usize, f64),
}

impl Cluster {
    fn new((momentum, net_b_quarks): (Momentum, i32), power: f64) -> Self {
        let direction = momentum * (1.0 / length(momentum).max(f64::MIN_POSITIVE));
        Self { momentum, net_b_quarks, scale: momentum.e.powf(2.0 * power), direction, neighbour: (0, f64::INFINITY) }
    }

    fn chord2(&self, other: &Self) -> f64 {
        let chord = self.direction - other.direction;
        chord.spatial_dot(chord)
    }

    fn jet(&self) -> Jet {
        Jet::new(self.momentum, self.net_b_quarks)
    }
}

/// A pair has the distance 2 min(E_i^(2p), E_j^(2p)) (1 - cos). The least of all is that of some cluster with its nearest
/// neighbour in angle, so only those are kept up to date.
struct Clusters {
    all: Vec<Cluster>,
    power: f64,
}

impl Clusters {
    /// From momenta with their net numbers of b quarks.
    fn new(particles: impl Iterator<Item = (Momentum, i32)>, power: f64) -> Self {
        let mut clusters = Self { all: particles.map(|particle| Cluster::new(particle, power)).collect(), power };
        (0..clusters.all.len()).for_each(|own| clusters.find_neighbour(own));
        clusters
    }

    fn find_neighbour(&mut self, own: usize) {
        let others = (0..self.all.len()).filter(|&other| other != own);
        let chords = others.map(|other| (other, self.all[own].chord2(&self.all[other])));
        self.all[own].neighbour = chords.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((own, f64::INFINITY));
    }

    /// The cluster with the least distance, and that distance. No neighbour counts as further than `largest_chord2`.
    fn nearest(&self, largest_chord2: f64) -> Option<(usize, f64)> {
        let distances = self.all.iter().map(|cluster| cluster.scale * cluster.neighbour.1.min(largest_chord2));
        distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn remove(&mut self, gone: usize) -> Cluster {
        let removed = self.all.swap_remove(gone);
        for own in 0..self.all.len() {
            match self.all[own].neighbour.0 {
                neighbour if neighbour == gone => self.find_neighbour(own),
                neighbour if neighbour == self.all.len() => self.all[own].neighbour.0 = gone,
                _ => {}
            }
        }
        removed
    }

    fn join_to_neighbour(&mut self, first: usize) {
        let second = self.all[first].neighbour.0;
        let [a, b] = [first.max(second), first.min(second)].map(|gone| self.remove(gone));
        let joined = Cluster::new((a.momentum + b.momentum, a.net_b_quarks + b.net_b_quarks), self.power);
        let place = self.all.len();
        for other in &mut self.all {
            let chord2 = other.chord2(&joined);
            if chord2 < other.neighbour.1 {
                other.neighbour = (place, chord2);
            }
        }
        self.all.push(joined);
        self.find_neighbour(place);
    }

    /// Joins until so many are left, and returns the largest distance on the way.
    fn reduce_to(&mut self, jets: usize) -> f64 {
        let mut largest: f64 = 0.0;
        while let Some((first, distance)) = self.nearest(f64::INFINITY).filter(|_| self.all.len() > jets.max(1)) {
            largest = largest.max(distance);
            self.join_to_neighbour(first);
        }
        largest
    }
}

/// The largest Durham resolution k_T in GeV at which there are more than `jets` jets; zero if there never are.
pub(super) fn resolution(momenta: impl Iterator<Item = Momentum>, jets: usize) -> f64 {
    Clusters::new(momenta.map(|momentum| (momentum, 0)), 1.0).reduce_to(jets).sqrt()
}

/// Exactly so many Durham jets, unless there are fewer particles, or two of the jets are nearer than `least_kt`.
pub(super) fn exclusive(
    particles: impl Iterator<Item = (Momentum, i32)>,
    jets: usize,
    least_kt: f64,
) -> Option<Vec<Jet>> {
    let mut clusters = Clusters::new(particles, 1.0);
    clusters.reduce_to(jets);
    let are_resolved = clusters.nearest(f64::INFINITY).is_none_or(|(_, kt2)| kt2 >= least_kt * least_kt);
    (clusters.all.len() == jets && are_resolved).then(|| clusters.all.iter().map(Cluster::jet).collect())
}

/// The jets of the generalised algorithm with the power p and a `radius` of at most pi.
pub(super) fn inclusive(particles: impl Iterator<Item = (Momentum, i32)>, power: f64, radius: f64) -> Vec<Jet> {
    let (mut clusters, reach) = (Clusters::new(particles, power), 2.0 * (1.0 - radius.cos()));
    let mut jets = Vec::new();
    while let Some((first, _)) = clusters.nearest(reach) {
        if clusters.all[first].neighbour.1 < reach {
            clusters.join_to_neighbour(first);
        } else {
            jets.push(clusters.remove(first).jet());
        }
    }
    jets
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
