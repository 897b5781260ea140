//! The NLO cross section as a sum of independent integrals, each run for as long as its variance and cost deserve.

use super::{Contribution, Integrated, Progress, Request};
use crate::card::Card;
use crate::error::Result;
use crate::event::lhe::{Order, Sample};
use crate::numeric::random::stream;
use crate::sampling::{Integral, Part, Sampler, WarmUp, refine};
use crate::terms::{
    self, BornCorrection, BornTerm, Class, Content, Fit, Inclusive, LoopHealth, RealTerm, Subtraction, with_gluon,
};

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

/// What the warm-up leaves of one class.
struct Prepared<'a> {
    class: &'a Class,
    born: Sampler,
    /// Each costly correction at Born momenta with its name, its effort and its fit.
    corrections: Vec<(BornCorrection<'a>, &'static str, (u64, f64))>,
    fits: Vec<Fit>,
    /// Absent without quarks.
    real: Option<(Sampler, RealTerm<'a>)>,
}

/// Of the terms at Born momenta, and of that at real momenta.
fn names(subtraction: Subtraction) -> [&'static str; 2] {
    match subtraction {
        Subtraction::Cs => ["born_and_virtual", "real_less_dipoles"],
        Subtraction::Shower => ["standard", "hard"],
    }
}

impl<'a> Prepared<'a> {
    /// Nothing if no point passes the cuts. `progress` gets the share that is done.
    fn new(
        class: &'a Class,
        subtraction: Subtraction,
        request: Request,
        mut progress: impl FnMut(f64),
    ) -> Option<Self> {
        let (Class { card, scheme, .. }, purpose) = (class, names(subtraction)[0]);
        let (precision, seed) = (request.precision / class.share.sqrt(), class.seed(request.seed));
        let (warm_up, term) = (WarmUp::for_precision(precision), BornTerm::leading_order(card));
        let mut born = terms::born_sampler(card);
        let mut inclusive = born.clone();
        let has_born =
            born.adapt(&term, warm_up, seed, &format!("{purpose}: Born"), |share| progress(BORN_SHARE * share));
        if !class.has_quarks() {
            return has_born.then_some(Self { class, born, corrections: Vec::new(), fits: Vec::new(), real: None });
        }

        // A real event can pass the cuts where no Born event does, so its channels start from the inclusive Born.
        let name = format!("{purpose}: inclusive Born");
        inclusive.adapt(&Inclusive(term), warm_up, seed, &name, |share| progress(BORN_SHARE * (1.0 + share)));
        let (mut real, real_term) = (with_gluon(&inclusive, card, scheme), RealTerm::new(card, scheme, subtraction));
        let (name, start) = (format!("{purpose}: real"), 2.0 * BORN_SHARE);
        let warm_up = WarmUp::for_precision(precision / REAL_REFINEMENT);
        if !real.adapt(&real_term, warm_up, seed, &name, |share| progress(start + (1.0 - start) * share)) && !has_born {
            return None;
        }

        let mut corrections = vec![(BornCorrection::one_loop(card, scheme), "virtual", VIRTUAL)];
        if subtraction == Subtraction::Shower {
            corrections.push((BornCorrection::Radiation(scheme), "radiation", RADIATION));
        }
        let fit_points = if precision < FINE_PRECISION { 4000 } else { 500 };
        let fit = |(correction, name, _): &(BornCorrection, &str, _)| {
            correction.fit(card, &born, fit_points, stream(seed, &format!("{purpose}: fit of the {name}"), 0))
        };
        let fits = corrections.iter().map(fit).collect();
        Some(Self { class, born, corrections, fits, real: Some((real, real_term)) })
    }

    /// The Born with its fits, and what each fit misses.
    fn born_like(&'a self, purpose: &str, seed: u64) -> Vec<Integral<'a, BornTerm<'a>>> {
        let integral = |content, name: &str, (batch, cost)| {
            let term = BornTerm::new(&self.class.card, content);
            Integral::new(&self.born, term, self.class.seed(seed), &format!("{purpose}: {name}"))
                .with_batch_and_cost(batch, cost)
        };
        let remainder = |((correction, name, effort), fit): (&(BornCorrection<'a>, &str, _), _)| {
            integral(Content::Remainder(correction.clone(), fit), name, *effort)
        };
        let remainders = self.corrections.iter().zip(&self.fits).map(remainder);
        [integral(Content::Fitted(&self.fits), "Born", BORN)].into_iter().chain(remainders).collect()
    }

    fn real(&'a self, subtraction: Subtraction, seed: u64) -> Option<Integral<'a, RealTerm<'a>>> {
        let (sampler, term) = self.real.as_ref()?;
        let (batch, cost) = if subtraction == Subtraction::Cs { REAL_WITH_DIPOLES } else { REAL_WITH_COUNTERTERMS };
        Some(
            Integral::new(sampler, term.clone(), self.class.seed(seed), names(subtraction)[1])
                .with_batch_and_cost(batch, cost),
        )
    }
}

/// The cross section at NLO in QCD. With the same seed, the two subtractions still share no random number.
pub(crate) fn next_to_leading_order(
    card: &Card,
    subtraction: Subtraction,
    request: Request,
    mut progress: impl FnMut(Progress),
) -> Result<Integrated> {
    let (classes, names) = (Class::all(&card.at_fixed_order()), names(subtraction));
    terms::kinds(card, &classes, Order::Nlo, Sample::All)?;
    let prepare = |(index, class)| {
        let report = |share| progress(Progress::WarmUp((index as f64 + share) / classes.len() as f64));
        Prepared::new(class, subtraction, request, report)
    };
    let prepared: Vec<_> = classes.iter().enumerate().filter_map(prepare).collect();
    let mut born_like: Vec<_> = prepared.iter().flat_map(|class| class.born_like(names[0], request.seed)).collect();
    let mut real: Vec<_> = prepared.iter().filter_map(|class| class.real(subtraction, request.seed)).collect();

    let mut parts: Vec<_> = born_like.iter_mut().map(|part| part as &mut dyn Part).collect();
    parts.extend(real.iter_mut().map(|part| part as &mut dyn Part));
    let total = refine(&mut parts, request.precision, |sum, share| progress(Progress::Production(sum, share)));

    let contributions = vec![
        Contribution::new(names[0], born_like.iter().map(Part::estimate).sum()),
        Contribution::new(names[1], real.iter().map(Part::estimate).sum()),
    ];
    let health = |part: &Integral<BornTerm>| match &part.integrand().content {
        Content::Remainder(correction, _) => correction.health(),
        Content::Fitted(_) => None,
    };
    let one_loop = born_like.iter().filter_map(health).reduce(LoopHealth::joined);
    let records = real.iter().map(|part| (&part.integrand().setup, part.estimate().points));
    let records = records.chain(born_like.iter().map(|part| (&part.integrand().setup, part.estimate().points)));
    Ok(Integrated { contributions, one_loop, ..Integrated::new(card, total, records)? })
}
