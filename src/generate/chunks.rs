//! Unweighting: events come in chunks, each of which depends only on the plan, the part and its own number.

use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::Counts;
use super::reweighting::Reweighter;
use super::survey::{Finding, check_finite};
use super::term::{Origin, Source, Term};
use super::{Part, Plan, Progress, Request};
use crate::error::Result;
use crate::event::{Event, FB_PER_PB};
use crate::numeric::random::stream;
use crate::sampling::unweight;
use crate::terms::{Class, Hardest, Recorder, RemnantTerm};

/// The mean number of events in a chunk.
const CHUNK: f64 = 256.0;
/// Chunks that wait to be written. It bounds the memory, and has no effect on the events.
const CHUNKS_PER_THREAD: usize = 16;

pub(super) struct Generator<'a> {
    plan: &'a Plan,
    part: Part,
    pub(super) terms: Vec<Term<'a>>,
    /// For each term.
    finishers: Vec<Finisher<'a>>,
}

/// What turns a point that is kept into an event.
#[derive(Clone)]
struct Finisher<'a> {
    recorder: Recorder<'a>,
    reweighter: Option<Reweighter<'a>>,
    /// In the positive scheme.
    hardest: Option<Hardest<'a>>,
    remnant: Option<RemnantTerm<'a>>,
}

impl<'a> Generator<'a> {
    /// The classes must be those of the plan's card, without cuts.
    pub(super) fn new(classes: &'a [Class], plan: &'a Plan, part: Part) -> Self {
        let terms: Vec<_> = plan.sources.iter().map(|(class, source)| Term::new(&classes[*class], source)).collect();
        let finisher = |&Term { class, source, .. }: &Term<'a>| Finisher {
            recorder: Recorder::new(&class.card, &class.scheme),
            reweighter: Reweighter::new(class, source),
            hardest: matches!(source, Source::Positive(_)).then(|| Hardest::new(&class.card, &class.scheme)),
            remnant: matches!(source, Source::Remnant(_)).then(|| RemnantTerm::new(&class.card, &class.scheme)),
        };
        Self { plan, part, finishers: terms.iter().map(finisher).collect(), terms }
    }

    /// Events of all terms in random order.
    ///
    /// Each term gets points in proportion to its maximum, so their ratio in the sample owes nothing to the survey.
    fn chunk(&self, index: u64) -> (Vec<Event>, Counts) {
        let [mut for_points, mut rng] = ["points", "choices"].map(|what| {
            let Request { seed, order, sample, .. } = self.plan.request;
            // Files that may be added to or compared with each other share no numbers, even with one seed.
            let (order, sample, part) = (order as u8, sample as u8, self.part.index);
            stream(seed, &format!("{what} of events, order {order}, sample {sample}, part {part}"), index)
        });
        let common = self.plan.common_weight();
        let (mut events, mut counts) = (Vec::new(), Counts::default());
        for ((term, finisher), &Finding { maximum, .. }) in
            self.terms.iter().zip(&self.finishers).zip(&self.plan.findings)
        {
            let (card, Finisher { mut recorder, mut reweighter, mut hardest, mut remnant }) =
                (&term.class.card, finisher.clone());
            // Born events that wait for their hardest emission, each with its place among the events.
            let (mut borns, mut places) = (Vec::new(), Vec::new());
            #[expect(
                clippy::cast_possible_truncation,
                clippy::cast_sign_loss,
                reason = "rounds at random, without bias"
            )]
            let points = (CHUNK * maximum / common + rng.random::<f64>()) as u64;
            counts += term.scan(&mut for_points, points, &mut |point| {
                let Some(kept) = unweight(point.weight, maximum, rng.random()) else { return };
                let (weight, momenta) = (kept / maximum * common / FB_PER_PB, point.trial.momenta());
                let varied = reweighter.iter_mut().flat_map(|reweighter| reweighter.factors(&point, &momenta));
                let weights = point.factors.into_iter().chain(varied).map(|factor| factor * weight).collect();
                let (particles, scale) = match (point.origin, &mut remnant) {
                    (_, Some(remnant)) => {
                        let event = remnant.emit(momenta, &mut rng);
                        (recorder.emitted(&event, point.trial.collision, &mut rng), event.scale)
                    }
                    (Origin::Positive(..), _) => {
                        places.push((events.len(), *point.trial.collision));
                        borns.push(momenta);
                        Default::default()
                    }
                    _ => (recorder.particles(&momenta, point.trial.collision, &mut rng), card.starting_scale()),
                };
                let (process, alpha_qed, alpha_s) =
                    (term.source.kind() as i32, card.parameters.alpha(), term.alpha_s[0]);
                events.push(Event { process, weight, scale, alpha_qed, alpha_s, particles, weights, trials: None });
            });
            let emitted = hardest.as_mut().map(|hardest| hardest.emit(&borns, &mut rng)).unwrap_or_default();
            for ((place, collision), event) in places.into_iter().zip(emitted) {
                (events[place].particles, events[place].scale) =
                    (recorder.emitted(&event, &collision, &mut rng), event.scale);
            }
        }
        events.shuffle(&mut rng);
        (events, counts)
    }

    /// The chunks from `first` on that all threads make at a time: no more than are likely to give `events`.
    fn wave(&self, first: u64, events: u64) -> Vec<(Vec<Event>, Counts)> {
        let needed = (first..).take_while(|index| (index - first) as f64 * CHUNK < events as f64);
        let indices: Vec<u64> = needed.take(CHUNKS_PER_THREAD * rayon::current_num_threads()).collect();
        // One by one, or a thread is left with a long piece while the others wait.
        indices.into_par_iter().with_max_len(1).map(|index| self.chunk(index)).collect()
    }

    /// The same events as [`Self::run`] gives, made when they are asked for.
    pub(super) fn into_events(self) -> impl Iterator<Item = Result<Event>> + use<'a> {
        let (mut left, mut next, mut counts) = (self.part.events, 0, Counts::default());
        let wave = move || {
            let mut events = Vec::new();
            for (more, evaluated) in Some(self.wave(next, left)).filter(|_| left > 0)? {
                next += 1;
                counts += evaluated;
                events.extend(more.into_iter().map(Ok));
            }
            events.truncate(usize::try_from(left).unwrap_or(usize::MAX));
            left -= events.len() as u64;
            if let Err(error) = check_finite(counts) {
                (events, left) = (vec![Err(error)], 0);
            }
            Some(events)
        };
        std::iter::from_fn(wave).flatten()
    }

    /// Hands exactly the number of events asked for to `take`, while the other threads make the next ones.
    pub(super) fn run(
        &self,
        take: &mut dyn FnMut(Event) -> Result<()>,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Counts> {
        let (mut left, mut next, mut counts) = (self.part.events, 0, Counts::default());
        let mut coming = self.wave(next, left);
        while left > 0 {
            let ready = std::mem::take(&mut coming);
            next += ready.len() as u64;
            let lacking = left.saturating_sub(ready.iter().map(|(events, _)| events.len() as u64).sum());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| coming = self.wave(next, lacking));
                for (events, more) in ready {
                    if left > 0 {
                        counts += more;
                    }
                    for event in events.into_iter().take(usize::try_from(left).unwrap_or(usize::MAX)) {
                        take(event)?;
                        left -= 1;
                    }
                }
                check_finite(counts)
            })?;
            progress(Progress::Events(1.0 - left as f64 / self.part.events as f64));
        }
        Ok(counts)
    }
}
