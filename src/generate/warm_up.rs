//! Prepares the terms of a run: adapts their samplers, and for S events makes the fits and finds the first maximum.

use rayon::prelude::*;

use super::Request;
use super::envelope::{Ceiling, Envelope};
use super::survey::BATCH;
use super::term::{Source, TwoSteps};
use super::{positive, standard};
use crate::card::Card;
use crate::error::Result;
use crate::event::Kind;
use crate::event::lhe::Order;
use crate::matching::Scheme;
use crate::numeric::random::stream;
use crate::sampling::{Guarded, Integrand, Sampler, Spectrum, WarmUp};
use crate::terms::{BornTerm, Class, RealTerm, RemnantTerm, Subtraction, born_sampler, kinds, with_gluon};

/// The Born sampler of N events warms up as for an integral of this precision over the root of N.
const BORN_PRECISION: f64 = 0.4;
/// The least and the most points in the fit of the S weight.
const FIT_POINTS: (u64, u64) = (1000, 12_000);
/// The part of the allowance for overweight events that the first of the two steps may use.
const FIRST_STEP: f64 = 0.2;
/// The least and the most batches that find the maximum of that step. An error in it only costs time.
const FIRST_STEP_BATCHES: (u64, u64) = (16, 128);
/// Remnants are few, so their sampler warms up as that of H events does for a sample so many times smaller.
const REMNANT_RARITY: u64 = 10;
/// The share of the warm-up's time that is spent before the H term.
const BORN_SHARE: f64 = 0.2;

/// The terms that the request asks for, each with the place of its class. `progress` gets the share that is done.
pub(super) fn sources(
    card: &Card,
    classes: &[Class],
    request: Request,
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<(usize, Source)>> {
    let (mut sources, mut done) = (Vec::new(), 0.0);
    for (index, (class, kinds)) in classes.iter().zip(kinds(card, classes, request.order, request.sample)?).enumerate()
    {
        #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "a share of a count")]
        let events = (class.share * request.events as f64).ceil() as u64;
        let own = Request { events, seed: class.seed(request.seed), ..request };
        let of_class = of_class(class, &kinds, own, &mut |share| progress(done + class.share * share));
        sources.extend(of_class.into_iter().map(|source| (index, source)));
        done += class.share;
    }
    Ok(sources)
}

fn of_class(
    Class { card, scheme, .. }: &Class,
    kinds: &[Kind],
    request: Request,
    progress: &mut dyn FnMut(f64),
) -> Vec<Source> {
    let Request { order, events, seed, .. } = request;
    let born = BornTerm::leading_order(card);
    let born_share = if order == Order::Lo { 1.0 } else { BORN_SHARE };
    let mut sampler = born_sampler(card);
    sampler.adapt(&born, born_warm_up(events), seed, "Born of events", |share| progress(born_share * share));
    if kinds == [Kind::Born] {
        return vec![Source::Born(Guarded::new(sampler, born_sampler(card), &born, events, seed, "LO events"))];
    }

    let (mut sources, points) = (Vec::new(), (events / 16).clamp(FIT_POINTS.0, FIT_POINTS.1));
    if kinds.contains(&Kind::Standard) {
        let surrogate = standard::Surrogate::new(card, scheme, &sampler, points, seed);
        sources.push(Source::Standard(two_steps(card, surrogate, request, sampler.clone())));
    }
    let report = |share| progress(BORN_SHARE + (1.0 - BORN_SHARE) * share);
    if kinds.contains(&Kind::Positive) {
        let surrogate = positive::Surrogate::new(card, scheme, &sampler, points, seed);
        sources.push(Source::Positive(two_steps(card, surrogate, request, sampler.clone())));
        let (remnant, fewer) =
            (RemnantTerm::new(card, scheme).guide(), Request { events: events / REMNANT_RARITY, ..request });
        sources.push(Source::Remnant(real_sampler(card, scheme, &sampler, &remnant, fewer, report)));
    } else if kinds.contains(&Kind::Hard) {
        let real = RealTerm::new(card, scheme, Subtraction::Shower);
        sources.push(Source::Hard(real_sampler(card, scheme, &sampler, &real, request, report)));
    }
    sources
}

fn real_sampler(
    card: &Card,
    scheme: &Scheme,
    born: &Sampler,
    real: &impl Integrand,
    Request { events, seed, .. }: Request,
    progress: impl FnMut(f64),
) -> Guarded {
    let mut sampler = with_gluon(born, card, scheme);
    sampler.adapt(real, real_warm_up(events), seed, "real of events", progress);
    Guarded::new(sampler, with_gluon(&born_sampler(card), card, scheme), real, events, seed, "H events")
}

fn born_warm_up(events: u64) -> WarmUp {
    WarmUp::for_precision(BORN_PRECISION / (events as f64).sqrt())
}

/// About as long as makes the whole run shortest. The many grids gain more from more rounds than from longer ones.
fn real_warm_up(events: u64) -> WarmUp {
    let (rounds, points) = match events {
        ..=100 => (5, 4096),
        101..=3000 => (6, 6144),
        3001..=20_000 => (10, 8192),
        20_001..=60_000 => (12, 12_288),
        60_001..=400_000 => (16, 24_576),
        400_001..=3_000_000 => (18, 32_768),
        _ => (20, 49_152),
    };
    WarmUp { rounds, points }
}

fn two_steps<S: Ceiling>(card: &Card, surrogate: S, request: Request, mut sampler: Sampler) -> TwoSteps<S> {
    let (envelope, goal) = (Envelope::new(card, &surrogate), request.goal());
    // The envelope is several Borns where the fits are poor.
    sampler.adapt(&envelope, born_warm_up(request.events), request.seed, "envelope of events", |_| ());
    let sampler = Guarded::new(sampler, born_sampler(card), &envelope, request.events, request.seed, "S events");
    let reserve = sampler.reserve(born_sampler(card));
    let batch = |index| {
        let (mut weights, rng) = (Vec::new(), stream(request.seed, "first step of events", index));
        sampler.scan(&reserve, &envelope, rng, BATCH, &mut |trial| weights.push(trial.weight));
        weights
    };
    let batches = (request.events / BATCH).clamp(FIRST_STEP_BATCHES.0, FIRST_STEP_BATCHES.1);
    let mut spectrum = Spectrum::new(goal.rule);
    for weights in (0..batches).into_par_iter().map(batch).collect::<Vec<_>>() {
        spectrum.add(&weights, BATCH);
    }
    let maximum = spectrum.maximum(FIRST_STEP * goal.overweight * spectrum.integral().value);
    TwoSteps { sampler, surrogate: Box::new(surrogate), maximum }
}
