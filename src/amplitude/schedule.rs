//! Orders the nodes of a graph into steps, and gives each value a place in memory.
//!
//! A step is bound by its loads and stores rather than by its arithmetic. So a term that only enters a sum is added in
//! the step that makes it, places are used again as soon as they can be, and the steps themselves are small.

use super::graph::{Binary, Constant, Graph, Id, Input, Operation};

/// The index of a value's first complex component.
pub(super) type Place = u16;

/// What becomes of the value that a step computes, before it is stored.
#[derive(Clone, Copy, Debug)]
pub(super) enum Finish<P> {
    Keep,
    AddTo(P),
    SubtractFrom(P),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// Reads the input with this index in [`Schedule::inputs`].
    Read {
        input: u16,
        result: Place,
    },
    Combine {
        kind: Binary,
        width: u8,
        operands: [Place; 2],
        finish: Finish<Place>,
        result: Place,
    },
}

#[derive(Default)]
pub(super) struct Schedule {
    pub(super) constants: Vec<(Constant, Place)>,
    /// The steps on constants, which run once.
    pub(super) set_up: Vec<Step>,
    pub(super) steps: Vec<Step>,
    pub(super) inputs: Vec<Input>,
    /// For each output, its place.
    pub(super) places: Vec<Place>,
    pub(super) memory: usize,
}

fn narrow<N: TryFrom<usize>>(n: usize) -> N {
    n.try_into().ok().expect("four fermion lines make a few thousand values")
}

fn count_uses(graph: &Graph, id: Id, uses: &mut [usize]) {
    uses[id] += 1;
    if let (1, Operation::Binary(_, a, b)) = (uses[id], graph.nodes[id].operation) {
        count_uses(graph, a, uses);
        count_uses(graph, b, uses);
    }
}

struct Planner<'a> {
    graph: &'a Graph,
    /// For each node, the readers that are still to come.
    uses: Vec<usize>,
    places: Vec<Option<Place>>,
    free_by_width: [Vec<Place>; 5],
    schedule: Schedule,
}

impl Schedule {
    /// Drops what no output needs.
    pub(super) fn new(graph: &Graph, outputs: impl IntoIterator<Item = Id>) -> Self {
        let outputs: Vec<_> = outputs.into_iter().collect();
        let mut uses = vec![0; graph.nodes.len()];
        for &output in &outputs {
            count_uses(graph, output, &mut uses);
        }
        let places = vec![None; uses.len()];
        let mut planner = Planner { graph, uses, places, free_by_width: Default::default(), schedule: Self::default() };
        for output in outputs {
            planner.make(output);
        }
        Self { places: planner.places.into_iter().map(Option::unwrap_or_default).collect(), ..planner.schedule }
    }
}

impl Planner<'_> {
    /// Appends the steps for all that `id` needs, and then its own, so that a value is made just before it is used.
    fn make(&mut self, id: Id) -> Place {
        if let Some(place) = self.places[id] {
            return place;
        }
        let node = self.graph.nodes[id];
        let step = match node.operation {
            Operation::Constant(constant) => {
                let place = self.allocate(id);
                self.schedule.constants.push((constant, place));
                return place;
            }
            Operation::Input(input) => {
                self.schedule.inputs.push(input);
                Step::Read { input: narrow(self.schedule.inputs.len() - 1), result: self.allocate(id) }
            }
            Operation::Binary(kind, a, b) => {
                let (kind, operands, finish) = self.fused(kind, a, b);
                let (finish, sum) = match finish {
                    Finish::Keep => (Finish::Keep, None),
                    Finish::AddTo(sum) => (Finish::AddTo(self.make(sum)), Some(sum)),
                    Finish::SubtractFrom(sum) => (Finish::SubtractFrom(self.make(sum)), Some(sum)),
                };
                let places = operands.map(|operand| self.make(operand));
                // A step loads all before it stores, so its result may take the place of an operand.
                for operand in operands.into_iter().chain(sum) {
                    self.release(operand);
                }
                Step::Combine { kind, width: narrow(node.width), operands: places, finish, result: self.allocate(id) }
            }
        };
        if node.is_constant { &mut self.schedule.set_up } else { &mut self.schedule.steps }.push(step);
        self.make(id)
    }

    /// The operation itself, or that of a term which nothing else reads, finished by the sum.
    fn fused(&self, kind: Binary, a: Id, b: Id) -> (Binary, [Id; 2], Finish<Id>) {
        let term = |id: Id, finish: Finish<Id>| match self.graph.nodes[id].operation {
            Operation::Binary(kind, a, b)
                if self.uses[id] == 1 && self.places[id].is_none() && !self.graph.nodes[id].is_constant =>
            {
                Some((kind, [a, b], finish))
            }
            _ => None,
        };
        let fused = match kind {
            Binary::Add => term(b, Finish::AddTo(a)).or_else(|| term(a, Finish::AddTo(b))),
            Binary::Subtract => term(b, Finish::SubtractFrom(a)),
            _ => None,
        };
        fused.unwrap_or((kind, [a, b], Finish::Keep))
    }

    fn allocate(&mut self, id: Id) -> Place {
        let node = self.graph.nodes[id];
        let reused = if node.is_constant { None } else { self.free_by_width[node.width].pop() };
        let place = reused.unwrap_or_else(|| {
            self.schedule.memory += node.width;
            narrow(self.schedule.memory - node.width)
        });
        *self.places[id].insert(place)
    }

    fn release(&mut self, id: Id) {
        let node = self.graph.nodes[id];
        self.uses[id] -= 1;
        if self.uses[id] == 0 && !node.is_constant {
            self.free_by_width[node.width].extend(self.places[id]);
        }
    }
}
