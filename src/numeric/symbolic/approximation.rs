//! The values of a program in MPFR's floating point, without error bounds: fast enough to search and to integrate.

use rug::float::{Constant, Special};
use rug::{Assign, Float};

use super::Program;
use super::integral::quadrature::Quadrature;
use super::node::{Binary, Node};

/// A sum that keeps fewer bits than this of its terms is rounding noise, and counts as zero.
const NOISE_BITS: i32 = 12;

/// Not a number stands for no value; true is 1 and false is 0.
pub(crate) struct Approximation<'a> {
    program: &'a Program,
    pub(crate) variables: Vec<Float>,
    values: Vec<Float>,
    is_known: Vec<bool>,
    pending: Vec<usize>,
    bits: u32,
    /// In multiplications of 128 bits, roughly.
    pub(crate) work: u64,
    /// Without it, a numerical integral has no value.
    pub(super) quadrature: Option<&'a Quadrature>,
}

impl<'a> Approximation<'a> {
    pub(crate) fn new(program: &'a Program, variables: Vec<Float>, bits: u32) -> Self {
        let (values, is_known) = (vec![Float::new(bits); program.nodes.len()], vec![false; program.nodes.len()]);
        Self { program, variables, values, is_known, pending: Vec::new(), bits, work: 0, quadrature: None }
    }

    /// Forgets all values, as it must after a change of the variables.
    pub(crate) fn restart(&mut self, bits: u32) {
        if bits != self.bits {
            self.bits = bits;
            self.values.iter_mut().for_each(|value| value.set_prec(bits));
        }
        self.is_known.fill(false);
    }

    /// Works out this step and those that it needs, but no branch that is not taken.
    pub(crate) fn value(&mut self, step: usize) -> &Float {
        self.pending.extend((!self.is_known[step]).then_some(step));
        while let Some(&step) = self.pending.last() {
            let missing = match self.program.nodes[step] {
                Node::Select(condition, a, b) if self.is_known[condition] => {
                    Some(if self.values[condition].is_zero() { b } else { a }).filter(|&branch| !self.is_known[branch])
                }
                ref node => node.operands().find(|&operand| !self.is_known[operand]),
            };
            if let Some(operand) = missing {
                self.pending.push(operand);
            } else {
                self.pending.pop();
                self.compute(step);
            }
        }
        &self.values[step]
    }

    fn compute(&mut self, step: usize) {
        let (earlier, rest) = self.values.split_at_mut(step);
        let (result, mut cost) = (&mut rest[0], 1);
        match self.program.nodes[step] {
            Node::Number(ref number) if number.is_integer() => result.assign(number.numer()),
            Node::Number(ref number) => result.assign(number),
            Node::Pi => result.assign(Constant::Pi),
            Node::Variable(index) if index < self.variables.len() => result.assign(&self.variables[index]),
            Node::Truth(truth) => result.assign(u8::from(truth)),
            Node::Unary(operator, a) => {
                operator.assign(result, &earlier[a]);
                cost = operator.cost();
            }
            Node::Binary(operator, a, b) => binary(operator, result, &earlier[a], &earlier[b]),
            Node::Select(condition, ..) if earlier[condition].is_nan() => result.assign(Special::Nan),
            Node::Select(condition, a, b) => result.assign(&earlier[if earlier[condition].is_zero() { b } else { a }]),
            Node::Integral(ref integral, ref operands) => {
                let operands = operands.iter().map(|&operand| earlier[operand].clone()).collect();
                match self.quadrature.and_then(|quadrature| quadrature.integrate(integral, operands)) {
                    Some(estimate) => result.assign(estimate.value),
                    None => result.assign(Special::Nan),
                }
            }
            _ => result.assign(Special::Nan),
        }
        let size = u64::from(self.bits / 192).max(1);
        self.work += cost * size * size.isqrt();
        self.is_known[step] = true;
    }
}

fn binary(operator: Binary, result: &mut Float, a: &Float, b: &Float) {
    match operator {
        Binary::Add => result.assign(a + b),
        Binary::Sub => result.assign(a - b),
        Binary::Div => result.assign(a / b),
        Binary::And if a.is_zero() || b.is_zero() => result.assign(0),
        Binary::Or if *a == 1 || *b == 1 => result.assign(1),
        Binary::Mul | Binary::And | Binary::Or => result.assign(a * b),
        Binary::Less => result.assign(b - a),
    }
    if matches!(operator, Binary::Add | Binary::Sub | Binary::Less) {
        let lost = a.get_exp().zip(result.get_exp()).map_or(0, |(term, sum)| i64::from(term) - i64::from(sum));
        if lost + i64::from(NOISE_BITS) > i64::from(result.prec()) {
            result.assign(0);
        }
    }
    if operator == Binary::Less && !result.is_nan() {
        result.assign(u8::from(*result > 0));
    }
}
