//! The NLO cross section as a sum of independent integrals, each run for as long as its variance and cost deserve.

use super::{Contribution, Integrated, Progress, Request, nothing_passes};
use crate::card::Card;
use crate::error::Result;
use crate::event::lhe::{Order, Sample};
use crate::matching::Scheme;
use crate::numeric::random::stream;
use crate::sampling::{Integral, Part, Sampler, WarmUp, refine};
use crate::terms::{self, BornCorrection, BornTerm, Content, Inclusive, RealTerm, Subtraction, scheme, with_gluon};

/// The points in a batch of each integral, and the microseconds of a point for six fermions. These only share out the
/// work. They are not measured in the run, because its result must not depend on a clock.
const BORN: (u64, f64) = (2048, 2.5);
const VIRTUAL: (u64, f64) = (64, 400.0);
const RADIATION: (u64, f64) = (128, 25.0);
const REAL_WITH_DIPOLES: (u64, f64) = (1024, 12.0);
const REAL_WITH_COUNTERTERMS: (u64, f64) = (1024, 20.0);
/// The share of the warm-up's time that each Born sampler takes.
const BORN_SHARE: f64 = 0.05;
/// The real term has many more grids than the Born and a larger variance, so it warms up as for a finer precision.
const REAL_REFINEMENT: f64 = 4.0;
/// Below this precision a fit gets 60 points for each coefficient. Above it, they would take longer than the run.
const FINE_PRECISION: f64 = 5e-3;

/// The Born and the real sampler, adapted.
fn samplers(
    card: &Card,
    scheme: &Scheme,
    real_term: &RealTerm,
    Request { precision, seed }: Request,
    purpose: &str,
    progress: &mut impl FnMut(Progress),
) -> Result<[Sampler; 2]> {
    let (warm_up, term) = (WarmUp::for_precision(precision), BornTerm::leading_order(card));
    let mut born = terms::born_sampler(card);
    let mut report = |start: f64, length: f64, share: f64| progress(Progress::WarmUp(start + length * share));

    // A real event can pass the cuts where no Born event does, so its channels start from the inclusive Born.
    let mut inclusive = born.clone();
    let name = format!("{purpose}: inclusive Born");
    inclusive.adapt(&Inclusive(term.clone()), warm_up, seed, &name, |share| report(0.0, BORN_SHARE, share));
    let name = format!("{purpose}: Born");
    let has_born = born.adapt(&term, warm_up, seed, &name, |share| report(BORN_SHARE, BORN_SHARE, share));
    let mut real = with_gluon(&inclusive, card, scheme);
    let (name, start) = (format!("{purpose}: real"), 2.0 * BORN_SHARE);
    let warm_up = WarmUp::for_precision(precision / REAL_REFINEMENT);
    let has_real = real.adapt(real_term, warm_up, seed, &name, |share| report(start, 1.0 - start, share));
    if has_born || has_real { Ok([born, real]) } else { Err(nothing_passes()) }
}

/// The cross section at NLO in QCD. With the same seed, the two subtractions still share no random number.
pub(crate) fn next_to_leading_order(
    card: &Card,
    subtraction: Subtraction,
    request: Request,
    mut progress: impl FnMut(Progress),
) -> Result<Integrated> {
    terms::kinds(card, Order::Nlo, Sample::All)?;
    let (scheme, seed) = (scheme(card), request.seed);
    let mut corrections = vec![(BornCorrection::one_loop(card, &scheme), "virtual", VIRTUAL)];
    let (names, real_effort) = match subtraction {
        Subtraction::Cs => (["born_and_virtual", "real_less_dipoles"], REAL_WITH_DIPOLES),
        Subtraction::Shower => {
            corrections.push((BornCorrection::Radiation(&scheme), "radiation", RADIATION));
            (["standard", "hard"], REAL_WITH_COUNTERTERMS)
        }
    };
    let real_term = RealTerm::new(card, &scheme, subtraction);
    let [born_sampler, real_sampler] = samplers(card, &scheme, &real_term, request, names[0], &mut progress)?;
    let fit_points = if request.precision < FINE_PRECISION { 4000 } else { 500 };
    let fit = |(correction, name, _): &(BornCorrection, &str, _)| {
        correction.fit(card, &born_sampler, fit_points, stream(seed, &format!("{}: fit of the {name}", names[0]), 0))
    };
    let fits: Vec<_> = corrections.iter().map(fit).collect();

    let at_born = |content, name: &str, (batch, cost)| {
        Integral::new(&born_sampler, BornTerm::new(card, content), seed, &format!("{}: {name}", names[0]))
            .with_batch_and_cost(batch, cost)
    };
    let mut born_like = vec![at_born(Content::Fitted(&fits), "Born", BORN)];
    for ((correction, name, effort), fit) in corrections.into_iter().zip(&fits) {
        born_like.push(at_born(Content::Remainder(correction, fit), name, effort));
    }
    let mut real =
        Integral::new(&real_sampler, real_term, seed, names[1]).with_batch_and_cost(real_effort.0, real_effort.1);

    let mut parts: Vec<_> = born_like.iter_mut().map(|part| part as &mut dyn Part).collect();
    parts.push(&mut real);
    let total = refine(&mut parts, request.precision, |sum, share| progress(Progress::Production(sum, share)));

    let mut histograms = real.integrand().setup.histograms(real.estimate().points);
    for part in &born_like {
        histograms.add(&part.integrand().setup.histograms(part.estimate().points));
    }
    let contributions = vec![
        Contribution::new(names[0], born_like.iter().map(Part::estimate).sum()),
        Contribution::new(names[1], real.estimate()),
    ];
    let one_loop = born_like.iter().find_map(|part| match &part.integrand().content {
        Content::Remainder(correction, _) => correction.health(),
        Content::Fitted(_) => None,
    });
    Ok(Integrated { contributions, one_loop, ..Integrated::new(card, total, histograms)? })
}
