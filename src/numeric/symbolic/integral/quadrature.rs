//! Numerical integrals in MPFR, by the tanh-sinh rule (Takahasi and Mori 1974), which takes singular ends in its stride.
//!
//! The range is cut in the middle and at each landmark of the integrand. The step is halved until two sums agree; their
//! difference is the error, which is an estimate and not a bound.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use rug::Float;
use rug::float::{Constant, Special};

use super::{Half, Integral};
use crate::numeric::symbolic::{Approximation, Line, RESOLUTION_BITS, Span, Value};

/// The correct bits to aim at, by the number of dimensions.
const TARGET_BITS: [u32; super::MAX_DIMENSIONS] = [130, 60, 24];
/// A nested integrand with more steps than this aims at no more than so many bits.
const LONG_INTEGRAND: (usize, u32) = (80, 36);
/// A single integral aims higher if the formula around it has so small a number, up to this.
const MAX_TARGET_BITS: u32 = 500;
/// The error is taken to be this many bits above the target.
const SAFETY_BITS: u32 = 4;
/// In multiplications. It allows one integral about ten seconds.
const MAX_WORK: u64 = 40_000_000;
/// The rule's variable runs to this, where the distance to the end is 10^-300000.
const REACH: u32 = 13;
const MAX_HALVINGS: u32 = 11;
/// One, in the finest steps of that variable.
const UNIT: u32 = 1 << MAX_HALVINGS;
/// After so many, and one more for each doubling of the bits, the range is cut at more landmarks.
const FIRST_HALVINGS: u32 = 6;
/// Two coarse sums can agree by chance.
const LEAST_HALVINGS: u32 = 2;
/// Landmarks are sought between so many even places, and between the powers of two with these exponents.
const EVEN_PLACES: u32 = 6;
const SMALL_PLACES: [u32; 5] = [150, 50, 20, 10, 5];

pub(in crate::numeric::symbolic) struct Estimate {
    pub(in crate::numeric::symbolic) value: Float,
    /// The integral of the modulus, to which the error is relative.
    size: Float,
}

pub(in crate::numeric::symbolic) struct Quadrature {
    target: u32,
    bits: u32,
    work: Cell<u64>,
    /// The distance to the end as a share of the range, and the weight, by the rule's variable in its finest steps.
    nodes: RefCell<HashMap<u32, Rc<[Float; 2]>>>,
}

/// The value with its error, and its correct bits; also the work done. The numbers around it go down to 2^-`depth`,
/// and the operands have `given` bits.
pub(in crate::numeric::symbolic) fn enclose(
    integral: &Integral,
    operands: &[&Value],
    depth: i64,
    given: u32,
) -> (Option<(Value, i64)>, u64) {
    let Some(&least) = TARGET_BITS.get(integral.dimensions - 1) else { return (None, 0) };
    let wanted = u32::try_from(2 * depth + 64).unwrap_or(u32::MAX).min(MAX_TARGET_BITS).min(given / 2);
    let target = match integral.dimensions {
        1 => least.max(wanted),
        _ if integral.steps > LONG_INTEGRAND.0 => least.min(LONG_INTEGRAND.1),
        _ => least,
    };
    // Near an end, and more so in a corner, cancellations cost several times the bits of the target.
    let spare = u32::try_from(3 * depth).unwrap_or(u32::MAX).clamp(given / 8, given / 2);
    let bits = (target * if integral.dimensions == 1 { 2 } else { 4 } + spare).next_multiple_of(64);
    let quadrature = Quadrature { target, bits, work: Cell::new(0), nodes: RefCell::default() };
    let operands = operands.iter().map(|operand| match operand {
        Value::Truth(truth) => Float::with_val(bits, u8::from(*truth)),
        _ => operand.middle(bits).unwrap_or_else(|| Float::with_val(bits, Special::Nan)),
    });
    let result = quadrature.integrate(integral, operands.collect()).map(|Estimate { value, size }| {
        let error = size >> (target - SAFETY_BITS);
        (Value::Interval([value.clone(), value]).widened(&error, bits), i64::from(target - SAFETY_BITS))
    });
    (result, quadrature.work.get())
}

impl Quadrature {
    fn node(&self, place: u32) -> Rc<[Float; 2]> {
        let compute = || {
            let (sinh, cosh) = (Float::with_val(self.bits, place) >> MAX_HALVINGS).sinh_cosh(Float::new(self.bits));
            let pi = Float::with_val(self.bits, Constant::Pi);
            let distance = ((sinh * &pi).exp() + 1u32).recip();
            let weight = pi * cosh * &distance * (1u32 - distance.clone());
            Rc::new([distance, weight])
        };
        self.nodes.borrow_mut().entry(place).or_insert_with(compute).clone()
    }

    /// Nothing if it diverges, has no value somewhere, or takes too long.
    pub(in crate::numeric::symbolic) fn integrate(
        &self,
        integral: &Integral,
        operands: Vec<Float>,
    ) -> Option<Estimate> {
        let variables = [Float::new(self.bits)].into_iter().chain(operands).collect();
        let mut approximation = Approximation::new(&integral.body, variables, self.bits);
        let length = Some(approximation.value(integral.length).clone()).filter(Float::is_finite)?;
        let mut total = Estimate { value: Float::new(self.bits), size: Float::new(self.bits) };
        for Half { integrand, hidden, sharp } in integral.halves.iter().filter(|_| !length.is_zero()) {
            let mut over = |cuts: &[usize], halvings: u32| {
                approximation.quadrature = None;
                let cuts = self.cuts(&mut approximation, &length, cuts);
                approximation.quadrature = Some(self);
                cuts.windows(2)
                    .map(|ends| self.piece(&mut approximation, *integrand, [&ends[0], &ends[1]], halvings))
                    .collect::<Option<Vec<_>>>()
            };
            let patience =
                if sharp.is_empty() { MAX_HALVINGS } else { FIRST_HALVINGS + (self.target / 32).max(1).ilog2() };
            let pieces = over(hidden, patience)
                .or_else(|| (!sharp.is_empty()).then(|| over(&[&sharp[..], hidden].concat(), MAX_HALVINGS))?)?;
            for piece in pieces {
                total = Estimate { value: total.value + piece.value, size: total.size + piece.size };
            }
        }
        Some(if length < 0 { Estimate { value: -total.value, ..total } } else { total })
    }

    /// Zero, the length and the landmarks between them, in ascending order.
    fn cuts(&self, approximation: &mut Approximation, length: &Float, watched: &[usize]) -> Vec<Float> {
        let mut cuts = vec![Float::new(self.bits), length.clone()];
        if !watched.is_empty() {
            let small = SMALL_PLACES.map(|exponent| length.clone() >> exponent);
            // The last is just inside, since the middle of a range is often a landmark itself.
            let even = (1..=EVEN_PLACES).map(|k| length.clone() * k / EVEN_PLACES - (length.clone() >> self.target));
            let mut grid: Vec<_> = small.into_iter().chain(even).collect();
            grid.sort_by(Float::total_cmp);
            let work_limit = MAX_WORK.saturating_sub(self.work.get());
            let mut line = Line { approximation, variable: 0, span: Span::Positive, bits: self.bits, work_limit };
            cuts.extend(
                line.survey(grid, watched).into_iter().filter(|sample| sample.is_landmark).map(|sample| sample.place),
            );
        }
        cuts.sort_by(Float::total_cmp);
        cuts
    }

    fn piece(
        &self,
        approximation: &mut Approximation,
        integrand: usize,
        ends: [&Float; 2],
        halvings: u32,
    ) -> Option<Estimate> {
        let width = Float::with_val(self.bits, ends[1] - ends[0]);
        // Nothing if there is no value, or if the point cannot be told from the end.
        let mut term = |side: usize, place: u32| {
            let node = self.node(place);
            let distance = Float::with_val(self.bits, &width * &node[0]);
            let lost = ends[side]
                .get_exp()
                .zip(distance.get_exp())
                .map(|(end, distance)| i64::from(end) - i64::from(distance));
            if lost.is_some_and(|lost| lost + i64::from(RESOLUTION_BITS) > i64::from(self.bits)) {
                return None;
            }
            crate::watch::checkpoint();
            approximation.restart(self.bits);
            approximation.variables[0] = if side == 0 { distance + ends[0] } else { ends[1] - distance };
            let term = approximation.value(integrand).clone() * &node[1];
            self.work.set(self.work.get() + 10 + std::mem::take(&mut approximation.work));
            Some(term).filter(Float::is_finite)
        };

        let middle = term(0, 0).filter(|_| self.work.get() < MAX_WORK)?;
        // On each side, the place up to which every term must have a value, and whether the terms beyond it still count.
        let (mut sum, mut size, mut reaches) = (middle.clone(), middle.abs(), [(0, true); 2]);
        for (side, (reach, goes_on)) in reaches.iter_mut().enumerate() {
            while *goes_on {
                let place = Some(*reach + UNIT).filter(|place| *place <= REACH * UNIT)?;
                let Some(term) = term(side, place) else { break };
                (sum, size, *reach) = (sum + &term, size + &*term.as_abs(), place);
                *goes_on = term.abs() << self.target > size || self.node(place)[0].clone() << self.target > 1;
            }
        }
        for halving in 1..=halvings {
            let (coarse, step) = (sum.clone() << 1u32, UNIT >> halving);
            for (side, (reach, goes_on)) in reaches.into_iter().enumerate() {
                for place in (step..reach + UNIT * u32::from(goes_on)).step_by(2 * step as usize) {
                    // If much is lost beyond the reach, the sums will not agree.
                    let Some(term) = term(side, place) else {
                        (place > reach).then_some(())?;
                        break;
                    };
                    (self.work.get() < MAX_WORK).then_some(())?;
                    (sum, size) = (sum + &term, size + term.abs());
                }
            }
            // Each halving nearly doubles the correct bits, so this is the error of the coarser sum.
            if halving >= LEAST_HALVINGS && (coarse - &sum).abs() << self.target <= size {
                return Some(Estimate { value: (sum * &width) >> halving, size: (size * width) >> halving });
            }
        }
        None
    }
}
