//! The weights of the channels, and which of them can be dropped, from the points of one round of the warm-up.
//!
//! With each channel's density at each point, the variance can be estimated for any weights without new points.

/// Steps of the iteration on one set of points. More would fit their noise.
const STEPS: usize = 6;

/// Points with a value other than zero.
pub(super) struct Mixture {
    channels: usize,
    squares: Vec<f64>,
    /// Point after point, each channel's density over the density that the point was drawn with.
    ratios: Vec<f32>,
    /// The same for the points before these. They stay in their blocks, since joining them would double the memory.
    earlier: Vec<Vec<f32>>,
}

impl Mixture {
    pub(super) fn new(channels: usize) -> Self {
        Self { channels, squares: Vec::new(), ratios: Vec::new(), earlier: Vec::new() }
    }

    pub(super) fn add(&mut self, square: f64, ratios: impl Iterator<Item = f64>) {
        self.squares.push(square);
        #[expect(clippy::cast_possible_truncation, reason = "half the memory, and seven digits are plenty")]
        self.ratios.extend(ratios.map(|ratio| ratio as f32));
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.squares.append(&mut other.squares);
        self.earlier.push(std::mem::replace(&mut self.ratios, other.ratios));
        self.earlier.append(&mut other.earlier);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.squares.is_empty()
    }

    fn rows(&self) -> impl Iterator<Item = &[f32]> {
        self.earlier.iter().chain([&self.ratios]).flat_map(|block| block.chunks_exact(self.channels))
    }

    /// At each point, the density with these weights over the one that it was drawn with.
    fn densities(&self, weights: &[f64]) -> Vec<f64> {
        self.rows().map(|row| row.iter().zip(weights).map(|(&ratio, weight)| f64::from(ratio) * weight).sum()).collect()
    }

    /// Lowers the variance by the iteration of Kleiss and Pittau, hep-ph/9405257.
    pub(super) fn optimise(&self, weights: &mut [f64]) {
        for _ in 0..STEPS {
            let mut gains = vec![0.0; self.channels];
            for ((row, square), density) in self.rows().zip(&self.squares).zip(self.densities(weights)) {
                let factor = square / (density * density);
                gains.iter_mut().zip(row).for_each(|(gain, &ratio)| *gain += factor * f64::from(ratio));
            }
            weights.iter_mut().zip(gains).for_each(|(weight, gain)| *weight *= gain.sqrt());
            let sum: f64 = weights.iter().sum();
            for weight in weights.iter_mut() {
                *weight /= sum;
            }
        }
    }

    /// Sets to zero the weight of each channel, from the lightest up, whose loss raises the mean squared weight by
    /// less than the share `tolerance`. The heaviest channel stays, and so does each that has a least weight.
    pub(super) fn prune(&self, weights: &mut [f64], least_weights: &[f64], tolerance: f64) {
        let mut order: Vec<_> = (0..self.channels).collect();
        order.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]));
        let mean_square = |densities: &[f64], total: f64| {
            total * self.squares.iter().zip(densities).map(|(square, density)| square / density).sum::<f64>()
        };
        let (mut densities, mut total) = (self.densities(weights), weights.iter().sum::<f64>());
        let mut current = mean_square(&densities, total);
        for &channel in order[..self.channels - 1].iter().filter(|&&channel| least_weights[channel] == 0.0) {
            let weight = weights[channel];
            let less = |(row, density): (&[f32], &f64)| (density - f64::from(row[channel]) * weight).max(0.0);
            let without: Vec<_> = self.rows().zip(&densities).map(less).collect();
            let next = mean_square(&without, total - weight);
            if next < current * (1.0 + tolerance) {
                (densities, total, current, weights[channel]) = (without, total - weight, next, 0.0);
            }
        }
    }
}
