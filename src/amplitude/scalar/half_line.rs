//! The last Feynman-parameter integral of every triangle and box: a sum of logarithms over a quadratic, from zero to
//! infinity. Each root is a [`Lifted`] number, which settles on which side the path passes it.

use num_traits::Zero;

use crate::numeric::special::{Floating, Lifted};
use crate::numeric::{Complex, ComplexExt};

/// slope x + intercept. Both lie in the closed lower half-plane, and so does the polynomial for x > 0.
#[derive(Clone, Copy)]
pub(super) struct Linear<T> {
    pub(super) slope: Lifted<T>,
    pub(super) intercept: Lifted<T>,
}

impl<T: Floating> Linear<T> {
    pub(super) const ONE_PLUS_X: Self = Self { slope: Lifted::ONE, intercept: Lifted::ONE };

    /// The r of slope (x + r).
    pub(super) fn shift(self) -> Lifted<T> {
        self.intercept / self.slope
    }
}

/// Two factors of the quadratic of a top pair and two linear polynomials.
const MAX_FACTORS: usize = 4;

/// N(x) = constant + power ln x + sum of weight ln(x + r).
#[derive(Clone, Copy)]
pub(super) struct LogSum<T> {
    constant: Complex<T>,
    /// The power and all the weights together.
    degree: f64,
    factors: [(f64, Lifted<T>); MAX_FACTORS],
    factor_count: usize,
}

impl<T: Floating> LogSum<T> {
    pub(super) fn new(constant: Complex<T>, power: f64) -> Self {
        Self { constant, degree: power, factors: [(0.0, Lifted::ONE); MAX_FACTORS], factor_count: 0 }
    }

    pub(super) fn plus_constant(self, constant: Complex<T>) -> Self {
        Self { constant: self.constant + constant, ..self }
    }

    /// Adds `weight` times the logarithm of `polynomial`.
    pub(super) fn plus(mut self, weight: f64, polynomial: Linear<T>) -> Self {
        self.factors[self.factor_count] = (weight, polynomial.shift());
        self.factor_count += 1;
        self.degree += weight;
        self.plus_constant(polynomial.slope.ln * T::from_f64(weight))
    }

    fn factors(&self) -> impl Iterator<Item = (T, Lifted<T>)> {
        self.factors[..self.factor_count].iter().map(|&(weight, r)| (T::from_f64(weight), r))
    }

    /// The integral of N(x)/((x + w_1)(x + w_2)) over x > 0.
    ///
    /// It follows by partial fractions from Int_0^X ln(x + r)/(x + w) = (ln^2 X - ln^2 w)/2 - Li2(1 - r/w), at large X.
    pub(super) fn integral_over(&self, poles: [Lifted<T>; 2]) -> Complex<T> {
        let degree = T::from_f64(self.degree);
        let primitive = |w: Lifted<T>| {
            let (logarithms, inverse) = (w.ln * (self.constant + w.ln * (degree * 0.5)), w.inverse());
            self.factors().fold(logarithms, |sum, (weight, r)| sum + (r * inverse).dilogarithm() * weight)
        };
        let slope = |w: Lifted<T>| {
            let ratios = self.factors().map(|(weight, r)| (weight, r / w));
            ratios
                .fold(self.constant + w.ln * degree, |sum, (weight, z)| sum - z.value * z.ln_over_one_minus() * weight)
                * w.value.inverse()
        };
        // A pole and a branch point on opposite sides of the path pinch it when they meet.
        let pinches = self.factors().map(|(_, r)| r).filter(|r| (r.ln.im - poles[0].ln.im).abs() > T::PI);
        divided_difference(primitive, slope, poles, pinches)
    }
}

/// (f(a) - f(b))/(a - b) for a function that is singular only at zero and at the points `singular`.
///
/// Where the difference would cancel, it is the mean of the slope by Gauss's rule of three points instead.
pub(super) fn divided_difference<T: Floating>(
    f: impl Fn(Lifted<T>) -> Complex<T>,
    slope: impl Fn(Lifted<T>) -> Complex<T>,
    [a, b]: [Lifted<T>; 2],
    mut singular: impl Iterator<Item = Lifted<T>>,
) -> Complex<T> {
    /// The rule's error is (step/distance)^6 over this number, for a slope with a simple pole at that distance.
    const RULE_ACCURACY: f64 = 2800.0;
    let step = b.value - a.value;
    let is_far = |point: Complex<T>| {
        (step.norm_sqr().to_f64() / (point - a.value).norm_sqr().to_f64()).powi(3) < RULE_ACCURACY * T::EPSILON
    };
    let on_one_sheet = (a.ln.im - b.ln.im).abs() < T::PI;
    if !(on_one_sheet && is_far(Complex::zero()) && singular.all(|point| is_far(point.value))) {
        return (f(b) - f(a)) * step.inverse();
    }
    let slope_at = |offset: T| slope(a.changed_by(step * a.value.inverse() * (offset + 0.5)));
    let node = T::ratio(3, 20).sqrt();
    slope_at(T::ZERO) * T::ratio(4, 9) + (slope_at(node) + slope_at(-node)) * T::ratio(5, 18)
}
