//! Pythia's settings: those of the paper's section 3.2.2, which the events fix, and those that a user may add.

use std::fmt::Write as _;
use std::path::Path;

use super::VERSION;
use crate::error::{Error, Result};

/// How far Pythia takes an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    /// The shower alone
    Partons,
    /// The shower and hadronisation, without decays of hadrons
    Hadrons,
}

impl Level {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Partons => "partons",
            Self::Hadrons => "hadrons",
        }
    }
}

/// Ours, unless the user sets them. With any of them on, not every lepton is from the hard process.
const EXTRA_LEPTONS: [&str; 5] = [
    "HadronLevel:Decay",
    "TimeShower:QEDshowerByQ",
    "TimeShower:QEDshowerByL",
    "TimeShower:QEDshowerByOther",
    "TimeShower:QEDshowerByGamma",
];

/// What the counterterms assume, besides the cut-off and the coupling. The last four are Pythia's defaults.
const MATCHING: [&str; 11] = [
    "PDF:lepton = off",
    "PartonLevel:ISR = off",
    "LesHouches:setQuarkMass = 0",
    "LesHouches:setLeptonMass = 0",
    "TimeShower:pTmaxMatch = 1",
    "TimeShower:MEcorrections = off",
    "TimeShower:globalRecoil = off",
    "TimeShower:recoilStrategyRF = 0",
    "TimeShower:weightRF = 1",
    "TimeShower:recoilDeadCone = on",
    "Beams:strictLHEFscale = off",
];

/// How the names begin that leave the first emission alone at order alpha_s.
const HARMLESS: [&str; 24] = [
    "BoseEinstein:",
    "Check:",
    "ColourReconnection:",
    "FragmentationSystems:",
    "HadronLevel:BoseEinstein",
    "HadronLevel:Decay",
    "MiniStringFragmentation:",
    "ParticleDecays:",
    "StringFlav:",
    "StringFragmentation:",
    "StringPT:",
    "StringZ:",
    "TauDecays:",
    "TimeShower:alphaSorder",
    "TimeShower:alphaSuseCMW",
    "TimeShower:nGammaTo",
    "TimeShower:nGluonToQuark",
    "TimeShower:phiPolAsym",
    "TimeShower:pTminChg",
    "TimeShower:QEDshowerBy",
    "TimeShower:renormMultFac",
    "TimeShower:scaleGluonToQuark",
    "TimeShower:weightGluonToQuark",
    "Tune:ee",
];

/// How a name begins, and why it is refused. The first that fits counts.
const REFUSED: [(&str, &str); 12] = [
    (
        "TimeShower:pTmin",
        "the cut-off must be that of the counterterms; generate events with another `matching.cutoff`",
    ),
    (
        "TimeShower:alphaSvalue",
        "the coupling must be that of the events; generate them with another `couplings.alpha_s_mz`",
    ),
    ("TimeShower:pTmax", "the starting scale must be that of the counterterms; see `matching.starting_scale`"),
    ("TimeShower:ME", "the events hold the matrix element's correction already, so it would be counted twice"),
    ("TimeShower:", "it may change the first emission, which the counterterms subtract"),
    ("PartonShowers:", "the counterterms are those of the Simple Shower"),
    ("PartonLevel:", "the events are matched to the final-state shower, whole and alone"),
    ("LesHouches:", "the counterterms assume the masses and momenta of the event file"),
    ("Beams:", "the beams and the starting scale come from the event file"),
    ("PDF:", "the events have no radiation from the beams"),
    ("Random:", "use --seed"),
    ("HadronLevel:all", "use --level"),
];

/// One line that a user has added, as `name = value`.
#[derive(Clone, Debug)]
pub(crate) struct Extra {
    name: String,
    value: String,
}

impl Extra {
    /// Refuses all that is not known to leave the matching intact.
    pub(crate) fn parse(line: &str) -> Result<Self> {
        let refuse = |cause| Err(Error::Flag { flag: "--pythia", cause });
        let (name, value) = line.split_once('=').map_or(("", ""), |(name, value)| (name.trim(), value.trim()));
        if name.is_empty() || value.is_empty() || line.contains(char::is_control) {
            return refuse(format!(
                "`{}` is not one setting; write it as in 'StringZ:aLund = 0.7'",
                line.escape_debug()
            ));
        }
        let lower = name.to_lowercase();
        let begins = |start: &str| lower.starts_with(&start.to_lowercase());
        let is_harmless = match lower.split_once(':').map(|(code, property)| (code.parse::<u32>(), property)) {
            // Table masses of quarks enter only g -> q qbar and the thresholds of the coupling.
            Some((Ok(1..=5), property)) => property == "m0",
            Some((Ok(code), property)) => code > 100 || (code == 15 && property == "maydecay"),
            _ => HARMLESS.into_iter().any(begins),
        };
        if is_harmless && name.chars().all(|c| c.is_ascii_alphanumeric() || c == ':') {
            return Ok(Self { name: name.into(), value: value.into() });
        }
        let reason = REFUSED.into_iter().find(|(start, _)| begins(start)).map(|(_, reason)| reason);
        refuse(format!("`{name}` is refused: {}", reason.unwrap_or("it is not known to leave the matching intact")))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// PDG code and energy of the beam along +z, and of the other.
    pub(crate) beams: [(i32, f64); 2],
    /// sqrt(t0) in GeV.
    pub(crate) cutoff: f64,
    pub(crate) alpha_s_mz: f64,
    pub(crate) level: Level,
    pub(crate) extras: Vec<Extra>,
    /// If present, the coupling is fixed at this value, and emissions are recorded and vetoed.
    pub(crate) record_with_alpha_s: Option<f64>,
}

impl Settings {
    /// The paper's, for an e+ along +z.
    pub(crate) fn paper(sqrt_s: f64) -> Self {
        Self {
            beams: [(-11, sqrt_s / 2.0), (11, sqrt_s / 2.0)],
            cutoff: 0.5,
            alpha_s_mz: 0.118,
            level: Level::Partons,
            extras: Vec::new(),
            record_with_alpha_s: None,
        }
    }

    /// All that bears on the physics. A tune sets the cut-off and the coupling, so ours come after the user's.
    pub(crate) fn lines(&self) -> Vec<String> {
        let off = EXTRA_LEPTONS.map(|name| format!("{name} = off"));
        let extras = self.extras.iter().map(|Extra { name, value }| format!("{name} = {value}"));
        let numbers =
            [format!("TimeShower:pTmin = {}", self.cutoff), format!("TimeShower:alphaSvalue = {}", self.alpha_s_mz)];
        let level = format!("HadronLevel:all = {}", if self.level == Level::Hadrons { "on" } else { "off" });
        off.into_iter().chain(extras).chain(MATCHING.map(String::from)).chain(numbers).chain([level]).collect()
    }

    /// The user's setting, if any, by which leptons can come from elsewhere than the hard process.
    pub(crate) fn source_of_extra_leptons(&self) -> Option<&'static str> {
        let is_on = |name: &&str| {
            let last = self.extras.iter().rfind(|extra| extra.name.eq_ignore_ascii_case(name));
            last.is_some_and(|extra| !["off", "no", "false", "0"].contains(&extra.value.to_lowercase().as_str()))
        };
        EXTRA_LEPTONS.into_iter().find(is_on)
    }

    /// A file for Pythia's `readFile` that showers the event file in the same way.
    pub(crate) fn command_file(&self, events: &Path) -> String {
        let mut text = format!(
            "! Written by resomatch {} for Pythia {VERSION}.\n\
             ! The events are matched to these settings: another cut-off, recoil or starting scale spoils their accuracy.\n\
             ! Give each job its own seed. Weights are in pb, may be negative, and average to the cross section.\n\
             Beams:frameType = 4\nBeams:LHEF = {}\nRandom:setSeed = on\nRandom:seed = 1\n",
            env!("CARGO_PKG_VERSION"),
            events.display().to_string().replace(char::is_control, "?"),
        );
        for line in self.lines() {
            let _ = writeln!(text, "{line}");
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(lines: &[&str]) -> Settings {
        Settings { extras: lines.iter().map(|line| Extra::parse(line).unwrap()).collect(), ..Settings::paper(365.0) }
    }

    #[test]
    fn a_setting_that_would_break_the_matching_is_refused_with_its_reason() {
        for (line, reason) in [
            ("TimeShower:pTmin = 1", "matching.cutoff"),
            (" timeshower:PTMIN=1", "matching.cutoff"),
            ("TimeShower:alphaSvalue = 0.13", "couplings.alpha_s_mz"),
            ("TimeShower:pTmaxFudge = 2", "starting scale"),
            ("TimeShower:MEcorrections = on", "counted twice"),
            ("TimeShower:weightRF = 0", "first emission"),
            ("PartonShowers:model = 2", "Simple Shower"),
            ("PartonLevel:FSRinResonances = off", "whole and alone"),
            ("LesHouches:setQuarkMass = 1", "masses and momenta"),
            ("Beams:strictLHEFscale = on", "event file"),
            ("PDF:lepton = on", "from the beams"),
            ("Random:seed = 4", "--seed"),
            ("HadronLevel:all = on", "--level"),
            ("6:m0 = 170", "not known"),
            ("include = other.cmnd", "not known"),
            ("StringZ:aLund", "not one setting"),
            ("StringZ:aLund = 1\nTimeShower:pTmin = 1", "not one setting"),
        ] {
            let message = Extra::parse(line).unwrap_err().to_string();
            assert!(message.contains(reason), "{line}: {message}");
        }
    }

    #[test]
    fn a_tune_cannot_move_the_cut_off() {
        let lines = with(&["Tune:ee = 3", "511:mayDecay = off", "5:m0 = 0"]).lines();
        let place = |line: &str| lines.iter().position(|other| other == line).unwrap();
        assert!(place("Tune:ee = 3") < place("TimeShower:pTmin = 0.5"));
    }

    #[test]
    fn decays_and_photons_are_known_to_make_extra_leptons() {
        assert_eq!(with(&["StringZ:aLund = 0.7"]).source_of_extra_leptons(), None);
        assert_eq!(with(&["hadronlevel:decay=ON"]).source_of_extra_leptons(), Some("HadronLevel:Decay"));
        assert_eq!(with(&["HadronLevel:Decay = on", "HadronLevel:Decay = off"]).source_of_extra_leptons(), None);
    }
}
