//! Decides a goal without Symbolica: it looks for a counterexample where one can hide, and certifies what intervals can.
//!
//! Its random numbers are always the same, so no verdict depends on a seed.

mod conclusion;
mod edges;
mod lines;
mod subdivision;
mod trial;

use std::cmp::Ordering::{Greater, Less};

use rand::Rng;
use rug::Float;

use super::ClaimFile;
use super::goal::{Assertion, Goal, Kind};
use super::limit::Lowering;
use super::region::{Chart, Point, Rounding, Variable};
use crate::numeric::Real;
use crate::numeric::random::{Stream, stream};
use crate::numeric::symbolic::{Binary, Cause, Condition, Expr, Node, RESOLUTION_BITS, Unary, critical_steps};
pub(crate) use conclusion::{Conclusion, Counterexample, Doubt, Evidence};
use lines::Walk;
use subdivision::{Subdivided, subdivide};
use trial::{Finding, Trial};

/// The ordinary points that begin a search, by the bits that each keeps, and how many more may be drawn to find them.
const ORDINARY: [u32; 4] = [Rounding::SHORT.0, Rounding::SHORT.0, 40, 60];
const ATTEMPTS: usize = 8;
/// The least and the largest coordinate, or distance from its end, that is not extreme.
const ORDINARY_SIZE: (f64, f64) = (0.05, 100.0);
/// The precision of a line, and the most that extreme constants may raise it to.
const LINE_BITS: [u32; 2] = [128, 7000];
/// In multiplications, what the lines and what the tests may take: for a statement with comparisons, and for one with
/// only branch points.
const PIECEWISE_WORK: u64 = 400_000;
const SMOOTH_WORK: u64 = 40_000;
/// What the further points of a statement with a numerical integral may take, and how many there may be.
const INTEGRAL_WORK: u64 = 6_000_000;
const INTEGRAL_POINTS: usize = 60;
/// In operations on intervals of f64.
const SUBDIVISION_WORK: usize = 2_000_000;
/// With more variables than this, subdivision succeeds at once or never, and gets a tenth of that.
const FEW_VARIABLES: usize = 3;
/// A program with fewer steps gets more work, and unless it is the engine's, the deepest decades even without a logarithm.
const SMALL_PROGRAM: usize = 120;
const SMALL_FACTOR: u64 = 3;
/// A counterexample is rounded to each of these bits in turn, until it still is one.
const READABLE: [u32; 6] = [4, 9, 16, 30, 50, 80];

enum Stop {
    Refuted(Box<Counterexample>),
    /// A limit has not been worked out from this point.
    Unexplored(Point, Box<Doubt>),
}

struct Search<'a> {
    trial: Trial<'a>,
    /// Whether a limit can be worked out from more points.
    can_explore: bool,
    /// Whether the point at hand is near an end of a range, or on a landmark.
    is_far_out: bool,
    bits: u32,
    rng: Stream,
    evidence: Evidence,
    /// Stands unless there is a counterexample.
    doubt: Option<Doubt>,
    /// Why a point was passed over. It stands only if all were.
    excuse: Option<Doubt>,
}

pub(super) fn decide(file: &ClaimFile, goal: &Goal) -> Conclusion {
    Expr::in_new_record(|| {
        let (mut lowering, mut can_explore) = (Lowering::new(goal, ORDINARY.len()), true);
        loop {
            let equation = lowering.as_ref().map(Lowering::equation);
            let mut search = Search::new(file, equation.as_ref().unwrap_or(goal), can_explore && lowering.is_some());
            match (search.run(), &mut lowering) {
                (Ok(conclusion), _) => return conclusion,
                (Err(Stop::Refuted(example)), _) => return Conclusion::Fails(*example),
                (Err(Stop::Unexplored(point, _)), Some(lowering)) => can_explore = lowering.explore(&point),
                (Err(Stop::Unexplored(_, doubt)), None) => return Conclusion::Undecided(*doubt),
            }
        }
    })
}

/// Whether the first ordinary point refutes it, so that a proof need not be tried.
#[cfg(feature = "symbolica")]
pub(super) fn fails_at_once(file: &ClaimFile, goal: &Goal) -> bool {
    let equation = Lowering::new(goal, 1).map(|lowering| lowering.equation());
    let mut trial = Trial { file, goal: equation.as_ref().unwrap_or(goal), work: 0 };
    let mut points = goal.region.witnesses(1).filter(|_| !goal.program.has_integral());
    points.any(|point| matches!(trial.test(&point), Finding::Fails(_)))
}

impl<'a> Search<'a> {
    fn new(file: &'a ClaimFile, goal: &'a Goal, can_explore: bool) -> Self {
        let programs = goal.region.0.iter().map(|variable| &variable.bounds).chain([&goal.program]);
        let constant_bits = programs.flat_map(|program| &program.nodes).map(|node| match node {
            Node::Number(number) => number.numer().significant_bits().max(number.denom().significant_bits()),
            _ => 0,
        });
        Self {
            trial: Trial { file, goal, work: 0 },
            can_explore,
            is_far_out: false,
            bits: (LINE_BITS[0] + 2 * constant_bits.max().unwrap_or_default() / 64 * 64).min(LINE_BITS[1]),
            rng: stream(0, "search", 0),
            evidence: Evidence { points: 0, exact: true, certified: false, digits: None },
            doubt: None,
            excuse: None,
        }
    }

    fn run(&mut self) -> Result<Conclusion, Stop> {
        let goal = self.trial.goal;
        self.try_ordinary_points()?;
        let chart = goal.region.chart();
        let assertion = goal.recorded(|index| chart.variables[&index]);
        let provided = Condition(assertion.provided);
        if let Kind::Condition(condition) = assertion.kind {
            self.evidence.certified =
                self.hunt(&chart, !provided | Condition(condition), provided, SUBDIVISION_WORK)?;
        }
        let is_settled = self.evidence.certified && self.evidence.points > 0;
        if !is_settled && !goal.region.0.is_empty() {
            self.walk(&chart, &assertion)?;
        }
        Ok(match (self.doubt.take(), self.excuse.take()) {
            (Some(doubt), _) => Conclusion::Undecided(doubt),
            _ if self.evidence.points > 0 => Conclusion::Holds(self.evidence),
            (_, Some(excuse)) => Conclusion::Undecided(excuse),
            _ => {
                let is_certain = self.hunt(&chart, !provided, Condition::always(), SUBDIVISION_WORK)?;
                let reason = match (&assertion.kind, is_certain) {
                    _ if self.evidence.points > 0 => return Ok(Conclusion::Holds(self.evidence)),
                    (Kind::LimitValue(_), _) => {
                        "no way into the limit was found that stays within the ranges and meets the `if`"
                    }
                    (_, true) => "no point lies within its ranges and meets its `if`",
                    (_, false) => "no point was found that lies within its ranges and meets its `if`",
                };
                Conclusion::Undecided(Doubt { is_certain, ..Doubt::new(reason.into(), Vec::new()) })
            }
        })
    }

    fn try_ordinary_points(&mut self) -> Result<(), Stop> {
        let region = &self.trial.goal.region;
        for _ in 0..if region.0.is_empty() { 1 } else { ORDINARY.len() + ATTEMPTS } {
            let allowance = INTEGRAL_WORK * if self.evidence.points < 2 { 5 } else { 1 };
            let Some(&bits) = ORDINARY.get(self.evidence.points).filter(|_| self.trial.work < allowance) else { break };
            let drawn = region.draw(false, self.bits, &mut self.rng);
            // Short decimals can meet by chance.
            let coordinates = if bits > Rounding::SHORT.0 { self.nudged(&drawn, Rounding::SHORT.0) } else { drawn };
            self.try_rounded(&coordinates, Rounding(bits))?;
        }
        Ok(())
    }

    /// Tests the points where the condition seems false. True if it holds in the whole region.
    fn hunt(&mut self, chart: &Chart, condition: Condition, provided: Condition, work: usize) -> Result<bool, Stop> {
        let work = if self.trial.goal.region.0.len() > FEW_VARIABLES { work / 10 } else { work };
        match subdivide(&self.trial.goal.region, chart, condition, &strict_margins(provided.0), work) {
            Subdivided::Certified => Ok(true),
            Subdivided::Open(suspects) => {
                suspects.iter().try_for_each(|suspect| self.try_at(suspect).map(drop)).map(|()| false)
            }
        }
    }

    fn walk(&mut self, chart: &Chart, assertion: &Assertion<Expr>) -> Result<(), Stop> {
        let goal = self.trial.goal;
        let has = |is_it: fn(&Node) -> bool| goal.program.nodes.iter().any(is_it);
        let essentials: Vec<_> = assertion.essentials().into_iter().copied().collect();
        let mut critical = critical_steps(&essentials, matches!(assertion.kind, Kind::Condition(_)));
        critical.retain(|expr| expr.variables().next().is_some());
        let has_logarithm = has(|node| matches!(node, Node::Unary(Unary::Ln, _)));
        let mut work =
            if has(|node| matches!(node, Node::Binary(Binary::Less, ..))) { PIECEWISE_WORK } else { SMOOTH_WORK };
        if self.evidence.points == 0 && self.trial.work > INTEGRAL_WORK {
            return Ok(());
        }
        if self.evidence.digits.is_some() {
            let limit = 2 * INTEGRAL_WORK;
            for _ in 0..INTEGRAL_POINTS / 2 {
                let coordinates = goal.region.draw(true, self.bits, &mut self.rng);
                if self.can_afford(limit) {
                    self.try_rounded(&coordinates, Rounding(ORDINARY[2]))?;
                }
            }
            work = work.max(INTEGRAL_WORK / 8);
        }
        if critical.is_empty() && self.evidence.points >= ORDINARY.len() {
            return Ok(());
        }
        let mut walk = Walk::new(chart, assertion, &critical);
        let is_small = walk.steps() < SMALL_PROGRAM;
        let is_deep = has_logarithm || self.bits > 2 * LINE_BITS[0] || (is_small && goal.setting.dipole.is_none());
        if work >= PIECEWISE_WORK {
            walk.scatter(self, work)?;
        }
        walk.run(self, is_deep, if is_small { SMALL_FACTOR * work } else { work })?;

        if matches!(assertion.kind, Kind::Condition(_)) {
            let refuted =
                goal.region.witnesses(1).filter(|_| has_logarithm).find_map(|point| edges::refute(goal, &point));
            return refuted.map_or(Ok(()), |example| Err(Stop::Refuted(example.into())));
        }
        // A cell that no line has met can still be found by subdivision.
        let signs = (0..critical.len()).flat_map(|number| [(number, Less), (number, Greater)]);
        let unseen: Vec<_> =
            signs.filter(|&(number, sign)| !walk.has_seen(number, sign) && goal.region.0.len() > 1).collect();
        for &(number, sign) in &unseen {
            let has_sign = if sign == Less {
                critical[number].less_than(Expr::ZERO)
            } else {
                Expr::ZERO.less_than(critical[number])
            };
            let (provided, work) =
                (Condition(assertion.provided), SUBDIVISION_WORK / if is_small { 2 } else { 8 } / unseen.len());
            self.hunt(chart, !provided | !has_sign, provided, work)?;
        }
        Ok(())
    }

    fn can_afford(&self, limit: u64) -> bool {
        self.trial.work < limit
            && (self.evidence.digits.is_none()
                || (self.evidence.points < INTEGRAL_POINTS && self.trial.work < 3 * INTEGRAL_WORK))
    }

    /// Each coordinate moved at random, by about this many bits less than its size.
    fn nudged(&mut self, coordinates: &[Float], bits: u32) -> Vec<Float> {
        let nudge = |(variable, place): (&Variable, &Float)| {
            let scale = Some(variable.span().scale(place)).filter(|scale| !scale.is_zero());
            let shift = (scale.unwrap_or(Float::with_val(self.bits, 1)) >> bits) * self.rng.random_range(0.5..1.0);
            Float::with_val(place.prec() + bits + f64::MANTISSA_DIGITS, place + &shift)
        };
        self.trial.goal.region.0.iter().zip(coordinates).map(nudge).collect()
    }

    fn tight(&self) -> Rounding {
        Rounding(self.bits - RESOLUTION_BITS)
    }

    /// False if the point tells nothing.
    fn try_at(&mut self, coordinates: &[Float]) -> Result<bool, Stop> {
        self.try_rounded(coordinates, self.tight())
    }

    fn try_rounded(&mut self, coordinates: &[Float], rounding: Rounding) -> Result<bool, Stop> {
        const NUDGE_BITS: u32 = 10;
        const NUDGES: usize = 6;
        let region = &self.trial.goal.region;
        let Some(mut point) = region.point(coordinates, rounding, None) else { return Ok(false) };
        let is_extreme = |(variable, place): (&Variable, &Float)| {
            !(ORDINARY_SIZE.0..ORDINARY_SIZE.1).contains(&variable.span().scale(place).to_f64())
        };
        self.is_far_out = rounding.0 == self.tight().0 || region.0.iter().zip(coordinates).any(is_extreme);
        let (mut finding, mut coordinates) = (self.trial.test(&point), coordinates.to_vec());
        // A pole or the boundary of a `cases` is left out, so what counts there is the point next to it.
        let is_left_out = match &finding {
            Finding::Gap(gap) => {
                matches!(gap.cause, Cause::Pole | Cause::Unknown(_))
                    || (gap.cause == Cause::Unexplored && !self.can_explore)
            }
            Finding::Fails(_) | Finding::Tied(_) => self.trial.is_on_boundary(&point),
            Finding::Holds { .. } | Finding::Excluded => false,
        };
        if is_left_out {
            let mut next = None;
            // A tie that outlasts several moves holds all around, and so is no boundary.
            for _ in 0..NUDGES {
                let moved = self.nudged(&coordinates, self.tight().0 - NUDGE_BITS);
                next = region.point(&moved, self.tight(), None).map(|point| (point, moved));
                if next.as_ref().is_some_and(|(point, _)| !self.trial.is_on_boundary(point)) {
                    break;
                }
            }
            let Some((next, moved)) = next else { return Ok(false) };
            coordinates = moved;
            match self.trial.test(&next) {
                Finding::Gap(gap) if matches!(&finding, Finding::Gap(first) if *first == gap) => {}
                other => (finding, point) = (other, next),
            }
        }
        let is_first_gap =
            matches!(&finding, Finding::Gap(gap) if matches!(gap.cause, Cause::NotReal(_))) && self.doubt.is_none();
        if rounding.0 > Rounding::SHORT.0
            && (is_first_gap || matches!(&finding, Finding::Fails(example) if !example.numerical))
        {
            let mut rounded = READABLE.into_iter().filter_map(|bits| region.point(&coordinates, Rounding(bits), None));
            let is_alike = |simpler: Point| match (self.trial.test(&simpler), &finding) {
                (found @ Finding::Fails(_), _) if !self.trial.is_on_boundary(&simpler) => Some((found, simpler)),
                (Finding::Gap(gap), Finding::Gap(first)) if gap == *first => Some((Finding::Gap(gap), simpler)),
                _ => None,
            };
            (finding, point) = rounded.find_map(is_alike).unwrap_or((finding, point));
        }
        self.note(finding, point)
    }

    /// A strict inequality can fail by touching at a place that no fraction hits.
    fn try_blurred(&mut self, coordinates: &[Float], variable: usize) -> Result<(), Stop> {
        let goal = self.trial.goal;
        let point = goal
            .region
            .point(coordinates, self.tight(), Some(variable))
            .filter(|_| matches!(goal.assertion.kind, Kind::Condition(_)));
        let found = point.and_then(|point| Some((self.trial.test_blurred(&point)?, point)));
        found
            .filter(|_| !self.evidence.certified)
            .map_or(Ok(()), |(finding, point)| self.note(finding, point).map(drop))
    }

    fn note(&mut self, finding: Finding, point: Point) -> Result<bool, Stop> {
        match finding {
            Finding::Fails(example) => return Err(Stop::Refuted(example.into())),
            Finding::Excluded => return Ok(false),
            Finding::Holds { exact, integral_bits } => {
                let digits = integral_bits.map(|bits| bits * 3 / 10).into_iter().chain(self.evidence.digits).min();
                self.evidence = Evidence {
                    points: self.evidence.points + 1,
                    exact: self.evidence.exact && exact,
                    digits,
                    ..self.evidence
                };
            }
            Finding::Tied(Counterexample { reason, point, .. }) => {
                let reason = format!("it fails if two values are equal that cannot be told apart: {reason}");
                self.doubt.get_or_insert(Doubt::new(reason, point));
            }
            Finding::Gap(gap) if gap.cause == Cause::Imprecise && self.excuse.is_some() => return Ok(false),
            Finding::Gap(gap) => {
                let doubt = self.trial.doubt(&gap, &point);
                match gap.cause {
                    Cause::Unexplored if self.can_explore => return Err(Stop::Unexplored(point, doubt.into())),
                    Cause::Imprecise => self.excuse.get_or_insert(doubt),
                    // Far out in a range, an integral may be too hard although it exists.
                    Cause::NoConvergence if self.is_far_out => self.excuse.get_or_insert(doubt),
                    _ => self.doubt.get_or_insert(doubt),
                };
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The differences that the strict comparisons of a conjunction keep from zero.
fn strict_margins(condition: Expr) -> Vec<Expr> {
    let (mut pending, mut margins) = (vec![condition], Vec::new());
    while let Some(part) = pending.pop() {
        match (part.node(), &part.operands()[..]) {
            (Node::Binary(Binary::And, ..), both) => pending.extend(both),
            (Node::Binary(Binary::Less, ..), &[a, b]) => margins.extend([b - a, a - b]),
            _ => {}
        }
    }
    margins
}
