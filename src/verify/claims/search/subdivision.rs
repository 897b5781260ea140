//! Shows that a condition holds on a whole region, or finds where it does not, by cutting the region into boxes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rug::Float;

use crate::numeric::symbolic::{BoxEvaluation, Condition, Expr, Interval, Program, Span, Truth, with_margins};
use crate::verify::claims::region::{Chart, Region, Variable};

/// The centres at which the condition is false that are handed on to be tested.
const MAX_SUSPECTS: usize = 3;
/// A side that reaches an end of its range, and is shorter than this, is cut at the square of its length.
const SHORT_SIDE: f64 = 1.0 / 16.0;

pub(super) enum Subdivided {
    Certified,
    /// Coordinates at which the condition seems false. There may be none.
    Open(Vec<Vec<Float>>),
}

struct Cell {
    sides: Vec<Interval>,
    depth: usize,
    /// The variable to cut.
    cut: usize,
}

/// Geometric towards an end, so that every decade is reached in a few cuts.
fn cut_place(span: Span, Interval { low, high }: Interval) -> f64 {
    let from_zero = |low: f64, high: f64| match (low == 0.0, high.is_infinite()) {
        (true, true) => 1.0,
        (true, _) if high <= SHORT_SIDE => (high * high).max(f64::MIN_POSITIVE),
        (_, true) => (low * low).max(2.0 * low).min(f64::MAX),
        (false, _) if high > 4.0 * low => low.sqrt() * high.sqrt(),
        _ => low.midpoint(high),
    };
    match span {
        _ if low < 0.0 && high > 0.0 => 0.0,
        _ if low < 0.0 => -from_zero(-high, -low),
        Span::Unit if low >= 0.5 => (1.0 - from_zero(1.0 - high, 1.0 - low)).min(1f64.next_down()),
        _ => from_zero(low, high),
    }
}

/// `work` counts operations on intervals.
pub(super) fn subdivide(
    region: &Region,
    chart: &Chart,
    condition: Condition,
    never_zero: &[Expr],
    work: usize,
) -> Subdivided {
    let results = with_margins(&[&[(!chart.is_inside | condition).0], &chart.never_zero[..], never_zero].concat());
    let (program, steps) = Program::with_steps(&results[..1]);
    let never_zero: Vec<_> = results[1..].iter().filter_map(|expr| steps.binary_search(expr).ok()).collect();
    let spans: Vec<_> = region.0.iter().map(Variable::span).collect();
    let (mut boxes, result) = (BoxEvaluation::new(&program, spans.len(), &never_zero), program.results[0]);

    let whole = spans.iter().map(|span| match span {
        Span::Unit => Interval { low: 0.0, high: 1.0 },
        Span::Positive => Interval { low: 0.0, high: f64::INFINITY },
        Span::Whole => Interval::ALL,
    });
    // The open cells wait in two queues, which take turns: the largest first, and the one nearest to a tie first.
    let (mut cells, mut queues) = (Vec::<Option<Cell>>::new(), [BinaryHeap::new(), BinaryHeap::new()]);
    let (mut fresh, mut suspects, mut is_complete) = (vec![(whole.collect::<Vec<_>>(), 0)], Vec::new(), true);
    for turn in 0..work / (2 * program.nodes.len() * (spans.len() + 2)) {
        for (sides, depth) in fresh.drain(..) {
            let centre: Vec<_> = spans
                .iter()
                .zip(&sides)
                .map(|(&span, &side)| cut_place(span, side).clamp(side.low, side.high))
                .collect();
            boxes.evaluate(&sides, &centre);
            if boxes.truth(result) == Truth::Always {
                continue;
            }
            if boxes.truth_at_centre(result) == Truth::Never {
                suspects.push(centre.iter().map(|&place| Float::with_val(f64::MANTISSA_DIGITS, place)).collect());
            }
            let (nearness, effects) = boxes.least_certain(&sides).unwrap_or((1.0, vec![f64::INFINITY; sides.len()]));
            // Where the gradient does not tell, the variables take turns.
            let in_turn = (0..sides.len()).map(|k| (k + depth) % sides.len()).rev();
            let cuttable = in_turn.filter(|&k| sides[k].low < centre[k] && centre[k] < sides[k].high);
            let effect = |k: &usize| if depth % 5 == 4 || effects[*k].is_nan() { f64::INFINITY } else { effects[*k] };
            let Some(cut) = cuttable.max_by(|a, b| effect(a).total_cmp(&effect(b))) else {
                is_complete = false;
                continue;
            };
            queues[0].push(Reverse((depth as u64, depth, cells.len())));
            queues[1].push(Reverse((nearness.to_bits(), depth, cells.len())));
            cells.push(Some(Cell { sides, depth, cut }));
        }
        let mut waiting = std::iter::from_fn(|| queues[turn % 2].pop());
        match waiting.find_map(|Reverse((.., cell))| cells[cell].take()) {
            None if is_complete && suspects.is_empty() => return Subdivided::Certified,
            Some(Cell { sides, depth, cut }) if suspects.len() < MAX_SUSPECTS => {
                let (mut lower, mut upper, place) = (sides.clone(), sides.clone(), cut_place(spans[cut], sides[cut]));
                (lower[cut].high, upper[cut].low) = (place, place);
                fresh.extend([(lower, depth + 1), (upper, depth + 1)]);
            }
            _ => break,
        }
    }
    Subdivided::Open(suspects)
}
