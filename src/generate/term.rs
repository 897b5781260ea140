//! The three sources of weighted events: the Born, the S term of Eq. (2.2) and the H term of Eq. (2.3).

use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};

use super::Counts;
use super::standard::{Correction, Envelope, Step, Surrogate};
use crate::event::Kind;
use crate::numeric::random::Stream;
use crate::sampling::{Guarded, Sampler, Trial, unweight};
use crate::terms::{BornTerm, Class, RealTerm, Setup, Subtraction, born_sampler, with_gluon};

/// A point's weight in fb, and the factor that takes it to each of the three scales.
pub(super) struct Weighted<'a> {
    pub(super) weight: f64,
    pub(super) factors: [f64; 3],
    /// Its mean over the points is zero. Added to the weight, it cancels the noise of the two steps of an S event.
    pub(super) control: Option<f64>,
    /// The second step of an S event, and the central weight that it gave.
    pub(super) step: Option<(Step, f64)>,
    pub(super) trial: Trial<'a>,
}

/// What the warm-up leaves of a term.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Source {
    Born(Guarded),
    /// The [`Envelope`] is unweighted first, at this maximum, and only the points that it keeps take the second step.
    Standard {
        sampler: Guarded,
        surrogate: Box<Surrogate>,
        maximum: f64,
    },
    Hard(Guarded),
}

impl Source {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Born(_) => Kind::Born,
            Self::Standard { .. } => Kind::Standard,
            Self::Hard(_) => Kind::Hard,
        }
    }
}

enum Content<'a> {
    Born(Box<BornTerm<'a>>),
    Standard(Box<(Envelope<'a>, Correction<'a>)>, f64),
    Hard(Box<RealTerm<'a>>),
}

pub(super) struct Term<'a> {
    pub(super) class: &'a Class,
    pub(super) source: &'a Source,
    sampler: &'a Guarded,
    reserve: Sampler,
    content: Content<'a>,
    /// At the three scales.
    pub(super) alpha_s: [f64; 3],
    has_controls: bool,
}

impl<'a> Term<'a> {
    pub(super) fn new(class: &'a Class, source: &'a Source) -> Self {
        let Class { card, scheme, .. } = class;
        let (sampler, content) = match source {
            Source::Born(sampler) => (sampler, Content::Born(Box::new(BornTerm::leading_order(card)))),
            Source::Standard { sampler, surrogate, maximum } => {
                let steps = (Envelope::new(card, surrogate), Correction::new(card, scheme));
                (sampler, Content::Standard(Box::new(steps), *maximum))
            }
            Source::Hard(sampler) => {
                (sampler, Content::Hard(Box::new(RealTerm::new(card, scheme, Subtraction::Shower))))
            }
        };
        let reserve = sampler.reserve(match source {
            Source::Hard(_) => with_gluon(&born_sampler(card), card, scheme),
            _ => born_sampler(card),
        });
        Self { class, source, sampler, reserve, content, alpha_s: Setup::new(card).alpha_s, has_controls: false }
    }

    /// The term for a survey: its S points all get a control, even those that the first step rejects.
    pub(super) fn with_controls(self) -> Self {
        Self { has_controls: true, ..self }
    }

    /// Draws `points` points and visits those that may have a weight. The mean weight of all is the cross section.
    pub(super) fn scan(&self, rng: &mut Stream, points: u64, visit: &mut dyn FnMut(Weighted)) -> Counts {
        let (for_momenta, alpha_s) = (Stream::from_rng(rng), self.alpha_s);
        let mut counts = Counts { points, ..Counts::default() };
        let not_finite = match &self.content {
            Content::Born(born) => self.sampler.scan(&self.reserve, born.as_ref(), for_momenta, points, &mut |trial| {
                visit(Weighted { weight: trial.weight, factors: [1.0; 3], control: None, step: None, trial });
            }),
            Content::Standard(steps, maximum) => {
                let (envelope, mut correction) = (&steps.0, steps.1.clone());
                self.sampler.scan(&self.reserve, envelope, for_momenta, points, &mut |trial| {
                    let (kept, x) = (unweight(trial.weight, *maximum, rng.random()), rng.random());
                    if kept.is_none() && !self.has_controls {
                        return;
                    }
                    let step =
                        kept.map(|_| envelope.surrogate.second_step(&mut correction, &trial.momenta(), x, &mut counts));
                    let ratios = step.map_or([1.0; 3], |step| envelope.surrogate.weights(&step));
                    if !ratios[0].is_finite() {
                        counts.not_finite += 1;
                        return;
                    }
                    let kept = kept.unwrap_or(0.0);
                    let control = self.has_controls.then(|| {
                        let (for_x, mean) = envelope.surrogate.forecast(&trial.momenta(), x);
                        trial.weight * mean - kept * for_x
                    });
                    visit(Weighted {
                        weight: kept * ratios[0],
                        factors: ratios.map(|r| r / ratios[0]),
                        control,
                        step: step.map(|step| (step, ratios[0])),
                        trial,
                    });
                })
            }
            Content::Hard(real) => self.sampler.scan(&self.reserve, real.as_ref(), for_momenta, points, &mut |trial| {
                visit(Weighted {
                    weight: trial.weight,
                    factors: alpha_s.map(|other| other / alpha_s[0]),
                    control: None,
                    step: None,
                    trial,
                });
            }),
        };
        counts.not_finite += not_finite;
        counts
    }
}
