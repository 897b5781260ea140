//! Unweighted events, one by one or into a file.

use std::fmt;
use std::path::Path;

use super::histograms::new_file;
use super::{Card, DEFAULT_SEED, Error, Event, Maximum, Order, Sample};
use crate::campaign::folder;
use crate::event::{Existing, FB_PER_PB};
use crate::format::Format;
use crate::generate::{Prepared, Progress, Request};
use crate::watch;

/// A finer precision would take more than 10^10 points.
const FINEST_PRECISION: f64 = 1e-5;

/// Which events a [`Generator`] makes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// How many; at least 1.
    pub events: u64,
    /// NLO by default. S and H events give NLO distributions only after the shower.
    pub order: Order,
    /// By default, S and H events together.
    pub sample: Sample,
    /// How the maximum weight is estimated. The mean weight is the cross section for any estimate.
    pub maximum: Maximum,
    /// The relative error of the factor that all weights share. By default it suits the number of events.
    pub precision: Option<f64>,
    /// 1 by default.
    pub seed: u64,
}

pub(crate) fn check_precision(name: &'static str, given: f64) -> Result<f64, Error> {
    let cause = format!("must be a relative error from {FINEST_PRECISION:e} to below 1, not {given}");
    (FINEST_PRECISION..1.0).contains(&given).then_some(given).ok_or(Error::argument(name, cause))
}

impl GenerateOptions {
    /// The defaults of `resomatch generate`.
    #[must_use]
    pub fn new(events: u64) -> Self {
        Self {
            events,
            order: Order::Nlo,
            sample: Sample::All,
            maximum: Maximum::Share,
            precision: None,
            seed: DEFAULT_SEED,
        }
    }

    pub(crate) fn request(&self) -> Result<Request, Error> {
        let Self { events, order, sample, maximum, precision, seed } = *self;
        if events == 0 {
            return Err(Error::argument("events", "must be at least 1"));
        }
        if let Maximum::Quantile(probability) = maximum
            && !(0.5..=1.0).contains(&probability)
        {
            return Err(Error::argument("quantile", format!("must be from 0.5 to 1, not {probability}")));
        }
        let precision = precision.map(|given| check_precision("precision", given)).transpose()?;
        Ok(Request { order: order.of_engine(), sample, events, seed, maximum, precision })
    }
}

/// The events of a card: the same as `resomatch generate` writes with these options, on any number of threads.
///
/// The card's cuts are not applied. The mean of the weights is the cross section in pb.
pub struct Generator(pub(crate) Prepared);

fn report(progress: Progress) {
    let folder::Progress { stage, share } = progress.into();
    watch::report(stage, share, 1.0);
}

impl Generator {
    /// Adapts the sampler and finds the maximum weights, which takes seconds. It runs on rayon's current pool.
    ///
    /// # Errors
    /// If an option is impossible, or at NLO if the process has no quarks.
    pub fn new(card: &Card, options: &GenerateOptions) -> Result<Self, Error> {
        Self::with_progress(card, options, &mut report)
    }

    pub(crate) fn with_progress(
        card: &Card,
        options: &GenerateOptions,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Self, Error> {
        Ok(Self(Prepared::new(&card.0, options.request()?, progress)?))
    }

    /// The cross section without cuts and its error, in fb.
    #[must_use]
    pub fn cross_section_fb(&self) -> (f64, f64) {
        let (sigma, error) = self.0.header().cross_section();
        (sigma * FB_PER_PB, error * FB_PER_PB)
    }

    /// The names of each event's [`named_weights`](Event::named_weights).
    #[must_use]
    pub fn weight_names(&self) -> Vec<String> {
        self.0.header().weight_names
    }

    /// Makes the events as they are asked for, in memory that does not grow. Each call gives the same ones.
    ///
    /// If too many points have no finite weight, it gives an error and ends.
    pub fn events(&self) -> impl Iterator<Item = Result<Event, Error>> {
        self.0.events().map(|event| Ok(Event::of_engine(event?)))
    }

    /// Writes the same events to a Les Houches file, for [`shower`](super::shower()). A name in `.gz` compresses it.
    ///
    /// # Errors
    /// If the file exists or cannot be written, or its name is that of another format.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.write_as(path.as_ref(), Existing::Refuse)
    }

    pub(super) fn write_as(&self, path: &Path, existing: Existing) -> Result<(), Error> {
        self.0.write(new_file("path", path, &[Format::Lhe], existing)?, &mut report)?;
        Ok(())
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("cross_section_fb", &self.cross_section_fb()).finish_non_exhaustive()
    }
}
