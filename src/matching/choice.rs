//! The random choice of a colour flow or a resonance history in proportion to its weight (sections 2.2.1 and 2.3.4).

use rand::Rng;

use crate::numeric::Real;
use crate::numeric::random::Stream;

/// Each weight over the sum of all: the colour-flow projectors of Eq. (2.16), given the flows' squared amplitudes,
/// and the history weights of Eqs. (2.136), (2.139) and (2.141), given the histories' factors.
#[inline(always)]
pub(crate) fn normalise<T: Real>(weights: &mut [T]) {
    let mut sum = T::ZERO;
    for &weight in weights.iter() {
        sum = sum + weight;
    }
    let inverse = T::ONE / sum;
    for weight in weights {
        *weight = *weight * inverse;
    }
}

/// Whether the uniform random number `x` selects choice number `chosen`, counted from 0: the corrected Eq. (2.140).
#[inline(always)]
pub(crate) fn selects<T: Real>(weights: &[T], chosen: usize, x: T) -> T::Mask {
    let before = weights[..chosen].iter().fold(T::ZERO, |sum, &weight| sum + weight);
    let not_earlier = !x.less_than(before);
    // The last choice takes what rounding leaves over.
    if chosen + 1 == weights.len() { not_earlier } else { not_earlier & x.less_than(before + weights[chosen]) }
}

/// Draws an index in proportion to these weights, which are left normalised.
pub(crate) fn choose(weights: &mut [f64], rng: &mut Stream) -> usize {
    normalise(weights);
    let x = rng.random();
    (0..weights.len()).find(|&chosen| selects(weights, chosen, x)).unwrap_or(0)
}
