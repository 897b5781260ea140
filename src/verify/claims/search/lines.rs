//! Walks the region along lines, to test every cell into which a statement's thresholds, poles and branch points cut it.
//!
//! Within a cell each formula is analytic, so an identity holds in all of it or almost nowhere. Each new cell is the
//! start of more lines, which is how a region that needs several variables to be extreme at once is reached.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet, VecDeque};

use rug::Float;
use rug::ops::Pow;

use super::{Search, Stop};
use crate::numeric::symbolic::{Approximation, Condition, Expr, Line, Program, SignsAt, Span, watched_steps};
use crate::verify::claims::goal::{Assertion, Kind};
use crate::verify::claims::region::{Chart, Variable};

/// The even places of a line, and the powers of ten at which it is sampled towards each end.
const EVEN_PLACES: u32 = 11;
const DECADES: [u32; 10] = [1, 2, 3, 4, 6, 9, 13, 20, 32, 60];
/// A logarithm or an extreme constant can put a threshold still farther out.
const DEEP_DECADES: [u32; 5] = [130, 330, 1100, 10_000, 100_000];
/// Next to the upper end of a finite range, a place needs as many digits as its distance has zeros.
const DEEPEST_BELOW_ONE: u32 = 330;
/// The points of one cell that are tested before it is passed over as too hard.
const TRIES: u32 = 3;
/// A round is one line for each variable. The walk ends after so many, or after so many that met no new cell.
const MAX_ROUNDS: usize = 40;
const IDLE_ROUNDS: usize = 4;
/// The random points for each variable.
const SCATTERED: usize = 30;
/// While no point of the region has been found, the search goes on for this many times as long.
const PATIENCE: u8 = 20;
/// Cells are tested up to this many times the work that is allowed for other points.
const CELL_ALLOWANCE: u64 = 4;

type Signs = Vec<Option<Ordering>>;

fn grid(span: Span, is_deep: bool, bits: u32) -> Vec<Float> {
    // The odd factors keep the places off the simple numbers at which formulas tie.
    let power = |decade: u32, sign: i32| Float::with_val(bits, 10).pow(sign * decade.cast_signed()) * 613 / 1000;
    let decades = || DECADES.into_iter().chain(DEEP_DECADES.into_iter().filter(|_| is_deep));
    let mut places: Vec<Float> = decades().map(|decade| power(decade, -1)).collect();
    if span == Span::Unit {
        places.extend((1..=EVEN_PLACES).map(|k| Float::with_val(bits, 83 * k) / 1000));
        let below_one = |decade: u32| Float::with_val(bits + 4 * decade, 1) - power(decade, -1);
        places.extend(decades().filter(|&decade| decade <= DEEPEST_BELOW_ONE).map(below_one));
    } else {
        places.extend([0, 5].into_iter().chain(decades()).map(|decade| power(decade, 1)));
        places.extend((0..4).flat_map(|decade| [power(decade, 1) * 2.25, power(decade, 1) * 4.5]));
    }
    if span == Span::Whole {
        places.extend(places.clone().into_iter().map(|place| -place).chain([Float::new(bits)]));
    }
    places.sort_by(Float::total_cmp);
    places
}

pub(super) struct Walk {
    /// Its results are whether a point is in the region, whether the statement is true there, and the critical steps.
    program: Program,
    critical: usize,
    /// For each variable, those results and then the steps whose zeros are landmarks.
    watched: Vec<Vec<usize>>,
    /// How often each cell was tried; [`TRIES`] once it is settled.
    cells: HashMap<Signs, u32>,
    /// The signs of all watched steps at the points that were tested.
    tested: HashSet<Signs>,
    starts: VecDeque<Vec<Float>>,
}

/// The results before the critical steps.
const TRUTHS: usize = 2;

impl Walk {
    pub(super) fn new(chart: &Chart, assertion: &Assertion<Expr>, critical: &[Expr]) -> Self {
        let is_included = chart.is_inside & Condition(assertion.provided);
        let statement = if let Kind::Condition(condition) = assertion.kind { condition } else { is_included.0 };
        let shared = [&[is_included.0, statement], critical].concat();
        let own: Vec<_> = (0..chart.variables.len()).map(|variable| watched_steps(critical, variable)).collect();
        let (program, steps) = Program::with_steps(&[shared.clone(), own.concat()].concat());
        // Zeros are sought from the inside out, so the critical steps are looked at last.
        let watched = own
            .iter()
            .map(|own| own.iter().chain(&shared).map(|expr| steps.partition_point(|step| step < expr)).collect());
        let (cells, tested, starts) = (HashMap::new(), HashSet::new(), VecDeque::new());
        Self { watched: watched.collect(), program, critical: critical.len(), cells, tested, starts }
    }

    pub(super) fn steps(&self) -> usize {
        self.program.nodes.len()
    }

    /// Whether this critical step had this sign at a point of the region.
    pub(super) fn has_seen(&self, critical: usize, sign: Ordering) -> bool {
        self.cells.keys().any(|cell| cell[0] != Some(Ordering::Equal) && cell[TRUTHS + critical] == Some(sign))
    }

    /// Tests each cell that random points fall into. With many variables, they meet more large cells than lines do.
    pub(super) fn scatter(&mut self, search: &mut Search, work: u64) -> Result<(), Stop> {
        let (program, region) = (self.program.clone(), &search.trial.goal.region);
        let (mut approximation, limits) =
            (Approximation::new(&program, Vec::new(), search.bits), [search.trial.work + work / 2, work]);
        for number in 0..SCATTERED * region.0.len() * usize::from(PATIENCE) {
            if search.evidence.points > 0 && (number >= SCATTERED * region.0.len() || approximation.work > work / 2) {
                break;
            }
            let coordinates = region.draw(true, search.bits, &mut search.rng);
            approximation.variables.clone_from(&coordinates);
            approximation.restart(search.bits);
            let cell = program.results[..TRUTHS + self.critical]
                .iter()
                .map(|&step| approximation.value(step).cmp0())
                .collect();
            self.test_cell(search, cell, &coordinates, false, limits)?;
        }
        Ok(())
    }

    fn test_cell(
        &mut self,
        search: &mut Search,
        cell: Signs,
        coordinates: &[Float],
        is_landmark: bool,
        [test_limit, work]: [u64; 2],
    ) -> Result<(), Stop> {
        let is_included = cell[0] != Some(Ordering::Equal);
        if !self.cells.contains_key(&cell) && !is_landmark {
            self.starts.insert(if is_included { 0 } else { self.starts.len() }, coordinates.to_vec());
        }
        let is_condition = matches!(search.trial.goal.assertion.kind, Kind::Condition(_));
        let is_suspect = is_condition && cell[1] != Some(Ordering::Greater);
        let is_plainly_true = is_condition && !is_suspect && search.evidence.points > 0;
        let limit = if is_plainly_true { test_limit } else { test_limit + CELL_ALLOWANCE * work };
        let tries = self.cells.entry(cell).or_default();
        if is_included && *tries < TRIES && search.can_afford(limit) {
            // A suspect that is cleared was rounding noise, which tells nothing of its cell.
            *tries = if search.try_at(coordinates)? && !is_suspect { TRIES } else { *tries + 1 };
        }
        Ok(())
    }

    /// `work` is what the lines may take, and also what the tests may.
    pub(super) fn run(&mut self, search: &mut Search, is_deep: bool, work: u64) -> Result<(), Stop> {
        let (program, region) = (self.program.clone(), &search.trial.goal.region);
        let spans: Vec<_> = region.0.iter().map(Variable::span).collect();
        let mut approximation = Approximation::new(&program, Vec::new(), search.bits);
        let test_limit = search.trial.work + work;
        let (mut cells, mut last_find) = (0, 0);
        for round in 0..if spans.len() == 1 { 1 } else { MAX_ROUNDS } {
            if std::mem::replace(&mut cells, self.cells.len()) < cells {
                last_find = round;
            } else if round >= last_find + IDLE_ROUNDS + spans.len() {
                break;
            }
            let drawn = region.draw(round % 4 == 3, search.bits, &mut search.rng);
            let start = if round % 2 == 1 && round % 8 != 7 || round % 4 == 2 { self.starts.pop_front() } else { None }
                .unwrap_or(drawn);
            for (variable, &span) in spans.iter().enumerate() {
                if round > 0
                    && approximation.work > work * if search.evidence.points == 0 { PATIENCE.into() } else { 1 }
                {
                    return Ok(());
                }
                let others = spans.iter().zip(&start).enumerate().filter(|(other, _)| *other != variable);
                let bits =
                    search.bits + others.map(|(_, (span, place))| span.extra_bits(place)).max().unwrap_or_default();
                approximation.variables.clone_from(&start);
                let work_limit = approximation.work + work * if round == 0 { 2 } else { 1 } / spans.len() as u64;
                let mut line = Line { approximation: &mut approximation, variable, span, bits, work_limit };
                let mut samples = line.survey(grid(span, is_deep && round == 0, bits), &self.watched[variable]);
                for sample in &mut samples {
                    sample.is_landmark |= sample.place.is_zero();
                }
                self.test_line(search, &samples, &Place { start: &start, variable, span }, [test_limit, work])?;
            }
        }
        Ok(())
    }

    fn test_line(
        &mut self,
        search: &mut Search,
        samples: &[SignsAt],
        line: &Place,
        [test_limit, work]: [u64; 2],
    ) -> Result<(), Stop> {
        let own = samples[0].signs.len() - self.critical - TRUTHS;
        let is_included = |sample: &SignsAt| sample.signs[own] != Some(Ordering::Equal);
        let mut runs: Vec<_> = samples
            .chunk_by(|a, b| a.signs[own..] == b.signs[own..])
            .map(|run| (line.typical(run, search.bits), &run[0]))
            .collect();
        runs.sort_by_key(|(place, sample)| (sample.is_landmark, line.depth(place)));
        for (place, sample) in runs {
            self.test_cell(
                search,
                sample.signs[own..].to_vec(),
                &line.at(&place),
                sample.is_landmark,
                [test_limit, work],
            )?;
        }
        // Ties and narrow peaks lie on the landmarks, and a function can also hide where it is tiny.
        let runs = samples.chunk_by(|a, b| a.signs == b.signs && !a.is_landmark && !b.is_landmark);
        let mut others: Vec<_> = runs.map(|run| (line.typical(run, search.bits), &run[0])).collect();
        others.sort_by_key(|(place, sample)| (!sample.is_landmark, line.depth(place)));
        let outermost = [&samples[0], &samples[samples.len() - 1]].map(|sample| (sample.place.clone(), sample));
        for (number, (place, sample)) in others.iter().chain(&outermost).enumerate() {
            let is_outermost = number >= others.len();
            let signs =
                sample.signs.iter().copied().chain([is_outermost.then(|| place.total_cmp(&outermost[0].0))]).collect();
            if search.can_afford(test_limit)
                && (sample.is_landmark || (is_included(sample) && self.tested.insert(signs)))
            {
                search.try_at(&line.at(place))?;
                if sample.is_landmark {
                    search.try_blurred(&line.at(place), line.variable)?;
                    self.starts.push_back(line.at(place));
                }
            }
        }
        Ok(())
    }
}

/// A line through a point.
struct Place<'a> {
    start: &'a [Float],
    variable: usize,
    span: Span,
}

impl Place<'_> {
    fn at(&self, place: &Float) -> Vec<Float> {
        let mut coordinates = self.start.to_vec();
        coordinates[self.variable].clone_from(place);
        coordinates
    }

    /// How far from ordinary a place is, in powers of two.
    fn depth(&self, place: &Float) -> u32 {
        self.span.scale(place).get_exp().map_or(0, i32::unsigned_abs)
    }

    /// A place well inside a run of samples, as ordinary as can be.
    fn typical(&self, run: &[SignsAt], bits: u32) -> Float {
        let gaps = run.windows(2).map(|pair| {
            let bits = bits.max(pair[0].place.prec()).max(pair[1].place.prec());
            let middle = self.span.middle(&pair[0].place, &pair[1].place, bits);
            let narrowness =
                (self.span.scale(&middle) / (pair[1].place.clone() - &pair[0].place)).get_exp().unwrap_or_default();
            (self.depth(&middle).saturating_add_signed(narrowness.max(0)), middle)
        });
        gaps.min_by_key(|(rank, _)| *rank).map_or_else(|| run[0].place.clone(), |(_, middle)| middle)
    }
}
