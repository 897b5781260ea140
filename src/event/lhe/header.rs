//! What an event file says before its first event, and how we write that.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Ledger;
use super::markup::{escape, quoted};
use crate::event::SCALES;
use crate::version::Builds;

/// The version of what we add to the Les Houches format.
pub(super) const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Beam {
    pub(crate) pdg: i32,
    pub(crate) energy: f64,
}

/// A line of `<init>`, in pb.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Subprocess {
    pub(crate) id: i32,
    pub(crate) sigma: f64,
    pub(crate) error: f64,
    /// XMAXUP. In a file of ours, the size of every weight but those of overweight events.
    pub(crate) max_weight: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Order {
    Lo,
    Nlo,
}

/// Which events to make at NLO.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Sample {
    /// S and H events, mixed at random.
    All,
    /// S events alone.
    Standard,
    /// H events alone.
    Hard,
}

impl Order {
    pub(crate) const ALL: [Self; 2] = [Self::Lo, Self::Nlo];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lo => "lo",
            Self::Nlo => "nlo",
        }
    }
}

impl Sample {
    pub(crate) const ALL: [Self; 3] = [Self::All, Self::Standard, Self::Hard];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Standard => "standard",
            Self::Hard => "hard",
        }
    }

    pub(crate) fn has_hard_events(self, order: Order) -> bool {
        order == Order::Nlo && self != Self::Standard
    }
}

/// How a file of ours was made.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Provenance {
    /// Of the program.
    pub(crate) version: String,
    /// That wrote the file, and those that generated its events.
    pub(crate) build: Option<String>,
    pub(crate) event_builds: Builds,
    pub(crate) seed: u64,
    pub(crate) order: Order,
    pub(crate) sample: Sample,
    pub(crate) events: u64,
    /// See [`Header::ledger`].
    pub(crate) parts: Ledger,
    /// The other flags of `generate` that the events depend on.
    pub(crate) options: String,
    /// As TOML.
    pub(crate) card: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Header {
    /// The first goes along +z.
    pub(crate) beams: [Beam; 2],
    /// IDWTUP.
    pub(crate) strategy: i32,
    pub(crate) processes: Vec<Subprocess>,
    pub(crate) weight_names: Vec<String>,
    /// Whether MadGraph's `event_norm` says that the weights sum to the cross section.
    pub(crate) declares_sum: bool,
    pub(crate) provenance: Option<Provenance>,
}

impl Header {
    /// The sum over the processes, and its error, in pb.
    pub(crate) fn cross_section(&self) -> (f64, f64) {
        self.processes.iter().fold((0.0, 0.0), |(sigma, error), p| (sigma + p.sigma, p.error.hypot(error)))
    }

    /// The relative error of the factor that all weights of one warm-up share.
    pub(crate) fn relative_error(&self) -> f64 {
        let (sigma, error) = self.cross_section();
        Some((error / sigma).abs()).filter(|share| share.is_finite()).unwrap_or_default()
    }

    fn write_weights(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.weight_names.is_empty() {
            return Ok(());
        }
        writeln!(f, "<initrwgt>")?;
        // A name such as `MTOP=172.5` is that of a parameter.
        for names in self.weight_names.chunk_by(|a, b| a.contains('=') == b.contains('=')) {
            let (group, rule) = if names[0].contains('=') { ("parameter", "none") } else { ("scale", "envelope") };
            writeln!(f, "<weightgroup name=\"{group}_variation\" combine=\"{rule}\">")?;
            for name in names {
                // Readers differ in the letter case that they know.
                let scale = SCALES.iter().find(|(known, _)| known == name);
                let scale = scale.map(|(_, factor)| format!(" MUR=\"{factor:?}\" MUF=\"1.0\" mur=\"{factor:?}\""));
                let name = quoted(name);
                writeln!(f, "<weight id=\"{name}\"{}>{name}</weight>", scale.unwrap_or_default())?;
            }
            writeln!(f, "</weightgroup>")?;
        }
        writeln!(f, "</initrwgt>")
    }

    /// The parts that a file of ours holds. One that lists none is the first part of its run.
    pub(crate) fn ledger(&self) -> Ledger {
        match &self.provenance {
            Some(ours) if ours.parts.is_empty() => Ledger::of_part(ours.seed, 0, ours.events, self.relative_error()),
            Some(ours) => ours.parts.clone(),
            None => Ledger::default(),
        }
    }
}

/// The file up to its first event.
impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "<LesHouchesEvents version=\"3.0\">\n<header>")?;
        if let Some(Provenance { version, build, event_builds, seed, order, sample, events, parts, options, card }) =
            &self.provenance
        {
            let (version, order, sample, options) = (quoted(version), order.name(), sample.name(), quoted(options));
            let build = build.as_ref().map(|build| format!(" build=\"{}\"", quoted(build))).unwrap_or_default();
            let event_builds = quoted(&event_builds.text());
            writeln!(
                f,
                "<resomatch format=\"{FORMAT}\" version=\"{version}\" seed=\"{seed}\" order=\"{order}\" \
                 sample=\"{sample}\" events=\"{events}\" parts=\"{parts}\" options=\"{options}\"{build} \
                 event_builds=\"{event_builds}\">\n\
                 The mean of the weights is the cross section in pb.\n\
                 IDPRUP is 1 for an event at leading order, 2 for an S event, 3 for an H event and 4 in the positive scheme.\n\
                 </resomatch>\n<resomatch_card>\n{}\n</resomatch_card>",
                escape(card.strip_suffix('\n').unwrap_or(card))
            )?;
        }
        self.write_weights(f)?;
        let [first, second] = self.beams;
        writeln!(f, "</header>\n<init>")?;
        write!(f, "{} {} {:e} {:e} ", first.pdg, second.pdg, first.energy, second.energy)?;
        // The accord asks for -1 where beams have no parton densities.
        writeln!(f, "-1 -1 -1 -1 {} {}", self.strategy, self.processes.len())?;
        for Subprocess { id, sigma, error, max_weight } in &self.processes {
            writeln!(f, "{sigma:.12e} {error:.12e} {max_weight:.12e} {id}")?;
        }
        if let Some(ours) = &self.provenance {
            writeln!(f, "<generator name=\"resomatch\" version=\"{}\"></generator>", quoted(&ours.version))?;
        }
        // MadGraph's custom has the weights in the header, and HepMC3's reader looks for them here.
        self.write_weights(f)?;
        writeln!(f, "</init>")
    }
}
