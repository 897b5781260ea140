//! Runs the steps of a schedule at a point, for any number type and with no allocation.

use std::sync::Arc;

use num_traits::Zero;

use super::graph::{Binary, Graph, Id, Input};
use super::legs::BEAMS;
use super::schedule::{Finish, Place, Schedule, Step};
use super::weyl;
use crate::kinematics::FourVector;
use crate::model::Couplings;
use crate::numeric::lanes::vectorized;
use crate::numeric::{Complex, ComplexExt, Component};

/// The outputs of a graph as a function of the momenta. A clone shares the steps and has its own memory.
#[derive(Clone)]
pub(super) struct Program<T> {
    schedule: Arc<Schedule>,
    memory: Vec<Complex<T>>,
}

impl<T: Component> Program<T> {
    pub(super) fn new(graph: &Graph, outputs: impl IntoIterator<Item = Id>, couplings: &Couplings<T>) -> Self {
        let schedule = Schedule::new(graph, outputs);
        let mut memory = vec![Complex::zero(); schedule.memory];
        for &(constant, place) in &schedule.constants {
            store(&mut memory, place, [constant.value(couplings)]);
        }
        execute(&schedule.set_up, &[], &mut memory, &[FourVector::ZERO; BEAMS], &[]);
        Self { schedule: Arc::new(schedule), memory }
    }

    pub(super) fn run(&mut self, beams: &[FourVector<T>; BEAMS], outgoing: &[FourVector<T>]) {
        execute(&self.schedule.steps, &self.schedule.inputs, &mut self.memory, beams, outgoing);
    }

    /// The real additions and multiplications of one run, without the few that prepare the inputs.
    pub(super) fn arithmetic(&self) -> usize {
        let count = |step: &Step| {
            let Step::Combine { kind, width, finish, .. } = *step else { return 0 };
            let sum = 2 * usize::from(width);
            let product = match kind {
                Binary::Add | Binary::Subtract => sum,
                Binary::Scale => 3 * sum,
                Binary::Divide => 11,
                Binary::Contract => 14,
                Binary::Slash(..) | Binary::Current(_) => 28,
                Binary::Dot => 32,
            };
            if matches!(finish, Finish::Keep) { product } else { product + sum }
        };
        self.schedule.steps.iter().map(count).sum()
    }

    /// The `N` components of an output, from the last run.
    #[inline(always)]
    pub(super) fn output<const N: usize>(&self, id: Id) -> &[Complex<T>; N] {
        load(&self.memory, self.schedule.places[id])
    }
}

#[inline(always)]
fn load<T, const N: usize>(memory: &[Complex<T>], place: Place) -> &[Complex<T>; N] {
    &memory[place.into()..usize::from(place) + N].as_chunks().0[0]
}

#[inline(always)]
fn store<T: Copy, const N: usize>(memory: &mut [Complex<T>], place: Place, value: [Complex<T>; N]) {
    memory[place.into()..usize::from(place) + N].as_chunks_mut().0[0] = value;
}

/// Picks the vector instructions itself and is never inlined, so that its many callers share one copy.
#[inline(never)]
fn execute<T: Component>(
    steps: &[Step],
    inputs: &[Input],
    memory: &mut [Complex<T>],
    beams: &[FourVector<T>; BEAMS],
    outgoing: &[FourVector<T>],
) {
    vectorized(
        #[inline(always)]
        || {
            for step in steps {
                match *step {
                    Step::Read { input, result } => read(inputs[usize::from(input)], beams, outgoing, memory, result),
                    Step::Combine { kind, width, operands, finish, result } => {
                        combine(kind, width, operands, Target { memory, finish, result });
                    }
                }
            }
        },
    );
}

#[inline(always)]
fn read<T: Component>(
    input: Input,
    beams: &[FourVector<T>; BEAMS],
    outgoing: &[FourVector<T>],
    memory: &mut [Complex<T>],
    result: Place,
) {
    let momentum = |particle: usize| beams.get(particle).unwrap_or_else(|| &outgoing[particle - BEAMS]);
    match input {
        Input::Momentum(i) => store(memory, result, weyl::vector(*momentum(i))),
        Input::Invariant(i, j) => {
            store(memory, result, [Complex::real(momentum(i).two_dot_on_shell(T::ZERO, *momentum(j), T::ZERO))]);
        }
        Input::Spinor(i, end, chirality) => store(memory, result, weyl::spinor(*momentum(i), end, chirality)),
        Input::Polarisation(i, helicity) => store(memory, result, weyl::polarisation(*momentum(i), helicity)),
    }
}

/// Where the value of a step goes.
struct Target<'a, T> {
    memory: &'a mut [Complex<T>],
    finish: Finish<Place>,
    result: Place,
}

impl<T: Component> Target<'_, T> {
    #[inline(always)]
    fn put<const N: usize>(self, value: [Complex<T>; N]) {
        let value = match self.finish {
            Finish::Keep => value,
            Finish::AddTo(place) => sum(load(self.memory, place), &value),
            Finish::SubtractFrom(place) => difference(load(self.memory, place), &value),
        };
        store(self.memory, self.result, value);
    }
}

#[inline(always)]
fn sum<T: Component, const N: usize>(a: &[Complex<T>; N], b: &[Complex<T>; N]) -> [Complex<T>; N] {
    let mut value = *a;
    for i in 0..N {
        value[i] = a[i] + b[i];
    }
    value
}

#[inline(always)]
fn difference<T: Component, const N: usize>(a: &[Complex<T>; N], b: &[Complex<T>; N]) -> [Complex<T>; N] {
    let mut value = *a;
    for i in 0..N {
        value[i] = a[i] - b[i];
    }
    value
}

#[inline(always)]
fn scaled<T: Component, const N: usize>(&[scalar]: &[Complex<T>; 1], b: &[Complex<T>; N]) -> [Complex<T>; N] {
    let mut value = *b;
    for i in 0..N {
        value[i] = scalar.times(b[i]);
    }
    value
}

#[inline(always)]
fn combine<T: Component>(kind: Binary, width: u8, [a, b]: [Place; 2], target: Target<T>) {
    macro_rules! put {
        ($kernel:expr) => {{
            let value = $kernel(load(target.memory, a), load(target.memory, b));
            target.put(value);
        }};
    }
    match (kind, width) {
        (Binary::Add, 1) => put!(sum::<T, 1>),
        (Binary::Add, 2) => put!(sum::<T, 2>),
        (Binary::Add, _) => put!(sum::<T, 4>),
        (Binary::Subtract, 1) => put!(difference::<T, 1>),
        (Binary::Subtract, 2) => put!(difference::<T, 2>),
        (Binary::Subtract, _) => put!(difference::<T, 4>),
        (Binary::Scale, 1) => put!(scaled::<T, 1>),
        (Binary::Scale, 2) => put!(scaled::<T, 2>),
        (Binary::Scale, _) => put!(scaled::<T, 4>),
        (Binary::Divide, _) => {
            let value = target.memory[usize::from(a)] * target.memory[usize::from(b)].inverse();
            target.put([value]);
        }
        (Binary::Dot, _) => {
            let value = weyl::dot(load(target.memory, a), load(target.memory, b));
            target.put([value]);
        }
        (Binary::Contract, _) => {
            let value = weyl::contract(*load(target.memory, a), *load(target.memory, b));
            target.put([value]);
        }
        (Binary::Slash(end, chirality), _) => {
            let value = weyl::slash(load(target.memory, a), *load(target.memory, b), end, chirality);
            target.put(value);
        }
        (Binary::Current(chirality), _) => {
            let value = weyl::current(*load(target.memory, a), *load(target.memory, b), chirality);
            target.put(value);
        }
    }
}
