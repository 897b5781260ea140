//! The sources of weighted events: the Born, the S term of Eq. (2.2), the H term of Eq. (2.3), and the positive scheme's.

use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};

use super::envelope::Envelope;
use super::{Counts, positive, standard};
use crate::event::Kind;
use crate::numeric::random::Stream;
use crate::sampling::{Guarded, Sampler, Trial, unweight};
use crate::terms::{BornTerm, Class, RealTerm, RemnantTerm, Setup, Subtraction, born_sampler, with_gluon};

/// What a weight has come from, beyond the sampler's integrand.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Direct,
    /// A second step, and the central weight that it gave.
    Standard(standard::Step, f64),
    Positive(positive::Step, f64),
    Remnant,
}

/// A point's weight in fb, and the factor that takes it to each of the three scales.
pub(super) struct Weighted<'a> {
    pub(super) weight: f64,
    pub(super) factors: [f64; 3],
    /// Its mean over the points is zero. Added to the weight, it cancels the noise of two steps.
    pub(super) control: Option<f64>,
    /// How many points of this weight it stands for. Only a survey has more than one.
    pub(super) copies: u8,
    pub(super) origin: Origin,
    pub(super) trial: &'a Trial<'a>,
}

/// The [`Envelope`] is unweighted first, at this maximum, and only the points that it keeps take the second step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct TwoSteps<S> {
    pub(super) sampler: Guarded,
    pub(super) surrogate: Box<S>,
    pub(super) maximum: f64,
}

/// What the warm-up leaves of a term.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Source {
    Born(Guarded),
    Standard(TwoSteps<standard::Surrogate>),
    Hard(Guarded),
    Positive(TwoSteps<positive::Surrogate>),
    Remnant(Guarded),
}

impl Source {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Born(_) => Kind::Born,
            Self::Standard(_) => Kind::Standard,
            Self::Hard(_) => Kind::Hard,
            Self::Positive(_) | Self::Remnant(_) => Kind::Positive,
        }
    }

    fn sampler(&self) -> &Guarded {
        match self {
            Self::Born(sampler)
            | Self::Hard(sampler)
            | Self::Remnant(sampler)
            | Self::Standard(TwoSteps { sampler, .. })
            | Self::Positive(TwoSteps { sampler, .. }) => sampler,
        }
    }
}

enum Content<'a> {
    Born(Box<BornTerm<'a>>),
    Standard(&'a TwoSteps<standard::Surrogate>, Box<(Envelope<'a>, standard::Correction<'a>)>),
    Hard(Box<RealTerm<'a>>),
    Remnant(Box<RemnantTerm<'a>>),
    Positive(&'a TwoSteps<positive::Surrogate>, Box<(Envelope<'a>, positive::Exact<'a>)>),
}

pub(super) struct Term<'a> {
    pub(super) class: &'a Class,
    pub(super) source: &'a Source,
    reserve: Sampler,
    content: Content<'a>,
    /// At the three scales.
    pub(super) alpha_s: [f64; 3],
    has_controls: bool,
    /// One in so many points that the first step keeps takes the second.
    thinning: u8,
}

impl<'a> Term<'a> {
    pub(super) fn new(class: &'a Class, source: &'a Source) -> Self {
        let Class { card, scheme, .. } = class;
        let content = match source {
            Source::Born(_) => Content::Born(Box::new(BornTerm::leading_order(card))),
            Source::Standard(steps) => {
                let envelope = Envelope::new(card, steps.surrogate.as_ref());
                Content::Standard(steps, Box::new((envelope, standard::Correction::new(card, scheme))))
            }
            Source::Hard(_) => Content::Hard(Box::new(RealTerm::new(card, scheme, Subtraction::Shower))),
            Source::Remnant(_) => Content::Remnant(Box::new(RemnantTerm::new(card, scheme))),
            Source::Positive(steps) => {
                let envelope = Envelope::new(card, steps.surrogate.as_ref());
                Content::Positive(steps, Box::new((envelope, positive::Exact::new(card, scheme))))
            }
        };
        let reserve = source.sampler().reserve(match source {
            Source::Hard(_) | Source::Remnant(_) => with_gluon(&born_sampler(card), card, scheme),
            _ => born_sampler(card),
        });
        Self { class, source, reserve, content, alpha_s: Setup::new(card).alpha_s, has_controls: false, thinning: 1 }
    }

    /// The term for a survey: the points of two steps all get a control, even those that the first step rejects.
    ///
    /// What noise is left comes mostly from the cheap first step, so only one point in `thinning` takes the second.
    pub(super) fn with_controls(self, thinning: u8) -> Self {
        Self { has_controls: true, thinning, ..self }
    }

    fn first_step(&self, weight: f64, maximum: f64, rng: &mut Stream) -> Option<f64> {
        unweight(weight, maximum, rng.random())
            .filter(|_| self.thinning == 1 || rng.random_range(0..self.thinning) == 0)
    }

    /// Draws `points` points and visits those that may have a weight. The mean weight of all is the cross section.
    pub(super) fn scan(&self, rng: &mut Stream, points: u64, visit: &mut dyn FnMut(Weighted)) -> Counts {
        let (for_momenta, sampler, reserve) = (Stream::from_rng(rng), self.source.sampler(), &self.reserve);
        let (mut counts, of_coupling) =
            (Counts { points, ..Counts::default() }, self.alpha_s.map(|other| other / self.alpha_s[0]));
        let direct = |trial: &Trial, factors, origin, visit: &mut dyn FnMut(Weighted)| {
            visit(Weighted { weight: trial.weight, factors, control: None, copies: 1, origin, trial });
        };
        let not_finite = match &self.content {
            Content::Born(born) => sampler.scan(reserve, born.as_ref(), for_momenta, points, &mut |trial| {
                direct(&trial, [1.0; 3], Origin::Direct, visit);
            }),
            Content::Hard(real) => sampler.scan(reserve, real.as_ref(), for_momenta, points, &mut |trial| {
                direct(&trial, of_coupling, Origin::Direct, visit);
            }),
            Content::Remnant(real) => sampler.scan(reserve, real.as_ref(), for_momenta, points, &mut |trial| {
                direct(&trial, of_coupling, Origin::Remnant, visit);
            }),
            Content::Standard(TwoSteps { surrogate, maximum, .. }, tools) => {
                let mut exact = tools.1.clone();
                sampler.scan(reserve, &tools.0, for_momenta, points, &mut |trial| {
                    let (kept, x) = (self.first_step(trial.weight, *maximum, rng), rng.random());
                    let step = kept.map(|kept| {
                        let step = surrogate.second_step(&mut exact, &trial.momenta(), x, &mut counts);
                        let ratios = surrogate.weights(&step);
                        (kept, ratios, Origin::Standard(step, ratios[0]))
                    });
                    counts.not_finite += self.finish(&trial, step, || surrogate.forecast(&trial.momenta(), x), visit);
                })
            }
            Content::Positive(TwoSteps { surrogate, maximum, .. }, tools) => {
                let mut exact = tools.1.clone();
                sampler.scan(reserve, &tools.0, for_momenta, points, &mut |trial| {
                    let (kept, x, trial) = (self.first_step(trial.weight, *maximum, rng), rng.random(), &trial);
                    let step = kept.map(|kept| {
                        let step = surrogate.second_step(&mut exact, &trial.momenta(), (x, rng.random()), &mut counts);
                        let ratios = surrogate.weights(&step);
                        (kept, ratios, Origin::Positive(step, ratios[0]))
                    });
                    counts.not_finite += self.finish(trial, step, || surrogate.forecast(&trial.momenta(), x), visit);
                })
            }
        };
        counts.not_finite += not_finite;
        counts
    }

    /// Visits a point after its steps: with the weight that the first has kept, if any, and the second's at the three scales.
    ///
    /// `forecast` gives that of the second step if the fits were exact, and its mean. Returns 1 if the weight is not finite.
    fn finish(
        &self,
        trial: &Trial,
        step: Option<(f64, [f64; 3], Origin)>,
        forecast: impl FnOnce() -> (f64, f64),
        visit: &mut dyn FnMut(Weighted),
    ) -> u64 {
        let Some((kept, ratios, origin)) = step.or(self.has_controls.then_some((0.0, [1.0; 3], Origin::Direct))) else {
            return 0;
        };
        if !ratios[0].is_finite() {
            return 1;
        }
        let control = self
            .has_controls
            .then(forecast)
            .map(|(for_x, mean)| trial.weight * mean - f64::from(self.thinning) * kept * for_x);
        visit(Weighted {
            weight: kept * ratios[0],
            factors: ratios.map(|ratio| ratio / ratios[0]),
            control,
            copies: self.thinning,
            origin,
            trial,
        });
        0
    }
}
