//! Pythia's settings: those that the matching fixes (section 3.2.2), those of a preset, and the user's.

use std::fmt::Write as _;
use std::path::Path;

use super::extra::switch_value;
use super::{Extra, Pythia, Python, VERSION};
use crate::error::Result;
use crate::version::BUILD;

/// How far Pythia takes an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// The shower alone.
    Partons,
    /// The shower and hadronisation; with the detector preset, also decays.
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

/// All that Pythia does beyond the first emission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// Section 3.2.2: QCD alone, with the events' alpha_s, and no decays.
    Paper,
    /// Events as a detector sees them.
    Detector,
}

/// The Monash tune to LEP data (Skands, Carrazza and Rojo, arXiv:1404.5630), with its alpha_s(M_Z) and its cut-off.
///
/// Another coupling in the shower than in the counterterms makes a difference of order alpha_s^2.
const TUNE: &str = "Tune:ee = 7";
const TUNE_ALPHA_S: f64 = 0.1365;
const TUNE_CUTOFF: f64 = 0.5;
/// The model that follows the colour rules of QCD (Christiansen and Skands, arXiv:1505.01681). Its junctions
/// would add baryons that the tune does not expect.
const DETECTOR_RECONNECTION: &str = "1";
const NO_JUNCTIONS: &str = "ColourReconnection:allowJunctions = off";

const DECAYS: &str = "HadronLevel:Decay";
const QED_BY_LEPTONS: &str = "TimeShower:QEDshowerByL";
/// Off in the paper and on for detectors, unless the user sets them. With any on, not every lepton is from the hard
/// process.
const DECAYS_AND_QED: [&str; 5] =
    [DECAYS, "TimeShower:QEDshowerByQ", QED_BY_LEPTONS, "TimeShower:QEDshowerByOther", "TimeShower:QEDshowerByGamma"];

const RECONNECTION_MODE: &str = "ColourReconnection:mode";
const EARLY_DECAYS: &str = "PartonLevel:earlyResDec";
const LATE_RECONNECTION: &str = "ColourReconnection:forceResonance";

/// The recoil in top decay that the counterterms assume. These are defaults, and unknown to Pythia before 8.314.
const TOP_DECAY_RECOIL: [&str; 2] = ["TimeShower:recoilStrategyRF = 0", "TimeShower:weightRF = 1"];
/// Pythia takes a weaker coupling only if it is told to. Tests of NLO accuracy need one.
const LEAST_USUAL_ALPHA_S: f64 = 0.06;
/// No beam is further from its nominal energy than so many standard deviations.
const LARGEST_PULL: f64 = 9.0;
/// Pythia's own, as a share of the energy.
const MOMENTUM_TOLERANCE: f64 = 1e-4;
/// Pythia's seeds run from 1 to this. With 0 it would take the clock.
const LARGEST_SEED: u64 = 900_000_000;

impl Preset {
    /// The shower's alpha_s(M_Z) for events that were made with this one.
    pub(crate) fn alpha_s_mz(self, of_events: f64) -> f64 {
        match self {
            Self::Paper => of_events,
            Self::Detector => TUNE_ALPHA_S,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// PDG code and energy of the beam along +z, and of the other.
    pub(crate) beams: [(i32, f64); 2],
    /// The relative rms of each beam's energy in the events.
    pub(crate) spread: f64,
    /// sqrt(t0) in GeV.
    pub(crate) cutoff: f64,
    /// Of the events.
    pub(crate) alpha_s_mz: f64,
    pub(crate) level: Level,
    pub(crate) preset: Preset,
    pub(crate) extras: Vec<Extra>,
    /// Whether the events have their hardest emission, and its pT as a scale that decays must obey too.
    pub(crate) has_hardest_emission: bool,
    /// Pythia's own corrections of hard emissions: for LO events, which then judge the matched ones, and below a hardest
    /// emission, where they count nothing twice.
    pub(crate) matrix_element_corrections: bool,
    /// If present, the coupling is fixed at this value, and emissions are recorded and vetoed.
    pub(crate) record_with_alpha_s: Option<f64>,
    /// Whether the records have the places where particles were produced.
    pub(crate) with_positions: bool,
}

fn switch(name: &str, is_on: bool) -> String {
    format!("{name} = {}", if is_on { "on" } else { "off" })
}

impl Settings {
    /// The paper's, for an e+ along +z.
    pub(crate) fn paper(sqrt_s: f64) -> Self {
        Self {
            beams: [(-11, sqrt_s / 2.0), (11, sqrt_s / 2.0)],
            spread: 0.0,
            cutoff: 0.5,
            alpha_s_mz: 0.118,
            level: Level::Partons,
            preset: Preset::Paper,
            extras: Vec::new(),
            has_hardest_emission: false,
            matrix_element_corrections: false,
            record_with_alpha_s: None,
            with_positions: false,
        }
    }

    fn users(&self, name: &str) -> Option<&str> {
        self.extras.iter().rfind(|extra| extra.name.eq_ignore_ascii_case(name)).map(|extra| extra.value.as_str())
    }

    fn users_switch(&self, name: &str) -> Option<bool> {
        self.users(name).map(|value| switch_value(value) == Some(true))
    }

    /// For one of [`DECAYS_AND_QED`].
    fn is_on(&self, name: &str) -> bool {
        self.users_switch(name).unwrap_or(self.preset == Preset::Detector)
    }

    fn reconnection_mode(&self) -> &str {
        let of_preset = if self.preset == Preset::Detector { DETECTOR_RECONNECTION } else { "0" };
        self.users(RECONNECTION_MODE).unwrap_or(of_preset)
    }

    /// Pythia reconnects colours before resonances decay, unless it is told otherwise; how, depends on the model.
    fn reach_of_reconnection(&self) -> Option<String> {
        let is_chosen = [EARLY_DECAYS, LATE_RECONNECTION].iter().any(|name| self.users_switch(name) == Some(true));
        match self.reconnection_mode() {
            _ if is_chosen => None,
            "1" | "2" => Some(switch(EARLY_DECAYS, true)),
            "3" | "4" => Some(switch(LATE_RECONNECTION, true)),
            _ => None,
        }
    }

    /// All that bears on the physics: the preset, the user's, and last what the matching needs, which a tune would move.
    pub(crate) fn lines(&self) -> Vec<String> {
        let is_detector = self.preset == Preset::Detector;
        let alpha_s = self.preset.alpha_s_mz(self.alpha_s_mz);
        let alpha_s =
            format!("TimeShower:alphaSvalue {}= {alpha_s}", if alpha_s < LEAST_USUAL_ALPHA_S { "force" } else { "" });
        let mut lines = Vec::new();
        if is_detector {
            let reconnection = format!("{RECONNECTION_MODE} = {DETECTOR_RECONNECTION}");
            lines.extend([TUNE.into(), alpha_s.clone(), reconnection, NO_JUNCTIONS.into()]);
        }
        lines.extend(DECAYS_AND_QED.map(|name| switch(name, is_detector)));
        lines.extend(self.reach_of_reconnection());
        // A tune resets much, so it goes before the user's other settings.
        let (tunes, others): (Vec<_>, Vec<_>) = self.extras.iter().partition(|extra| extra.is_tune());
        lines.extend(tunes.into_iter().chain(others).map(|Extra { name, value }| format!("{name} = {value}")));
        // A lepton needs its mass to radiate as much as it should, and a tau to decay. No counterterm knows of it.
        let has_lepton_masses = self.is_on(DECAYS) || self.is_on(QED_BY_LEPTONS);
        lines.extend(["PDF:lepton = off", "PartonLevel:ISR = off", "LesHouches:setQuarkMass = 0"].map(String::from));
        lines.extend([
            format!("LesHouches:setLeptonMass = {}", u8::from(has_lepton_masses)),
            "TimeShower:pTmaxMatch = 1".into(),
            switch("TimeShower:MEcorrections", self.matrix_element_corrections),
            "TimeShower:globalRecoil = off".into(),
        ]);
        if self.spread > 0.0 {
            // Pythia holds each event against the nominal beams, and would lose those that have another energy.
            let tolerance = ((LARGEST_PULL * self.spread + MOMENTUM_TOLERANCE) * 1e6).ceil() / 1e6;
            lines.push("LesHouches:matchInOut = off".into());
            lines.extend(["Err", "Warn"].map(|level| format!("Check:epTol{level} = {tolerance}")));
        }
        lines.extend(TOP_DECAY_RECOIL.map(String::from));
        lines.extend(["TimeShower:recoilDeadCone = on".into(), switch("Beams:strictLHEFscale", false)]);
        lines.extend(self.has_hardest_emission.then(|| switch("Beams:setProductionScalesFromLHEF", true)));
        lines.push(format!("TimeShower:pTmin = {}", self.cutoff));
        lines.extend((!is_detector).then_some(alpha_s));
        lines.push(switch("HadronLevel:all", self.level == Level::Hadrons));
        lines
    }

    /// Has Pythia check the user's settings, for a command that would not start it. Without Pythia it gives a warning.
    pub(crate) fn try_users_settings(&self) -> Result<Option<String>> {
        match Python::find() {
            _ if self.extras.is_empty() => Ok(None),
            Ok(python) => Pythia::start(&python, self)?.finish().map(|_| None),
            Err(_) => Ok(Some(
                "Pythia is not installed, so the names and ranges of the option `pythia` were not checked".into(),
            )),
        }
    }

    /// The first setting, if any, by which leptons can come from elsewhere than the hard process.
    pub(crate) fn source_of_extra_leptons(&self) -> Option<&'static str> {
        DECAYS_AND_QED.into_iter().find(|name| self.is_on(name))
    }

    /// What these settings do not do, though a user may expect it, for events with so many W bosons that decay to quarks.
    pub(crate) fn warnings(&self, hadronic_w_bosons: usize) -> Vec<String> {
        let (is_detector, mode) = (self.preset == Preset::Detector, self.reconnection_mode());
        let mut warnings = Vec::new();
        if !is_detector && self.level == Level::Hadrons && self.is_on(DECAYS) {
            warnings.push(format!(
                "the shower has the events' alpha_s(M_Z) = {}, but Pythia's hadronisation is tuned with {TUNE_ALPHA_S}; \
                 for the measured number of hadrons, set `shower.preset = \"detector\"`",
                self.alpha_s_mz
            ));
        }
        if is_detector && self.cutoff.total_cmp(&TUNE_CUTOFF).is_ne() {
            warnings.push(format!(
                "the detector preset's tune is for a cut-off of {TUNE_CUTOFF} GeV, and `matching.cutoff` is {}",
                self.cutoff
            ));
        }
        let is_tuned = |extra: &Extra| {
            let name = extra.name.to_lowercase();
            name.starts_with("colourreconnection:") && !name.ends_with(":mode") && !name.ends_with(":reconnect")
        };
        if self.users("ColourReconnection:range").is_some() || (mode == "0" && self.extras.iter().any(is_tuned)) {
            warnings.push(format!(
                "`{RECONNECTION_MODE} = 0` and its `range` reconnect only multiparton interactions, so they do nothing \
                 in e+ e- collisions; modes 1 and 2 reach all partons, and modes 3 and 4 those of two W bosons"
            ));
        }
        if ["3", "4"].contains(&mode) && hadronic_w_bosons < 2 {
            warnings.push(format!(
                "`{RECONNECTION_MODE} = {mode}` is made for two W bosons that decay to quarks, which this process \
                 lacks; modes 1 and 2 reach all partons"
            ));
        }
        warnings
    }

    /// A file for Pythia's `readFile` that showers an event file of so many events in the same way.
    pub(crate) fn command_file(&self, path: &Path, events: u64, seed: u64) -> String {
        let seed = if (1..=LARGEST_SEED).contains(&seed) { seed } else { LARGEST_SEED - seed % LARGEST_SEED };
        let events = events.min(i32::MAX.unsigned_abs().into());
        let mut text = format!(
            "! Written by resomatch {BUILD} for Pythia {VERSION}.\n\
             ! The events are matched to these settings: another cut-off, recoil or starting scale spoils their accuracy.\n\
             ! Pythia before 8.314 has another recoil in top decay, and lacks the two defaults that are comments below.\n\
             ! Give each job its own seed. Weights are in pb, may be negative, and average to the cross section.\n\
             Beams:frameType = 4\nBeams:LHEF = {}\nMain:numberOfEvents = {events}\nMain:timesAllowErrors = {}\n\
             Random:setSeed = on\nRandom:seed = {seed}\n",
            path.display().to_string().replace(char::is_control, "?"),
            // Pythia loses the few b b~ pairs that are too light to hadronise.
            10 + events / 100,
        );
        for line in self.lines() {
            let _ = writeln!(text, "{}{line}", if TOP_DECAY_RECOIL.contains(&line.as_str()) { "! " } else { "" });
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(preset: Preset, lines: &[&str]) -> Settings {
        let extras = lines.iter().map(|line| Extra::parse(line).unwrap()).collect();
        Settings { preset, extras, level: Level::Hadrons, ..Settings::paper(365.0) }
    }

    #[test]
    fn a_tune_cannot_move_the_cut_off() {
        for preset in [Preset::Paper, Preset::Detector] {
            let lines = with(preset, &["Tune:ee = 3", "511:mayDecay = off", "5:m0 = 0"]).lines();
            let place = |line: &str| lines.iter().position(|other| other == line).unwrap();
            assert!(place("Tune:ee = 3") < place("TimeShower:pTmin = 0.5"));
        }
    }

    #[test]
    fn decays_and_photons_are_known_to_make_extra_leptons() {
        let source = |preset, lines| with(preset, lines).source_of_extra_leptons();
        assert_eq!(source(Preset::Paper, &["StringZ:aLund = 0.7"]), None);
        assert_eq!(source(Preset::Paper, &["hadronlevel:decay=ON"]), Some("HadronLevel:Decay"));
        assert_eq!(source(Preset::Paper, &["HadronLevel:Decay = on", "HadronLevel:Decay = off"]), None);
        assert_eq!(source(Preset::Detector, &["HadronLevel:Decay = off"]), Some("TimeShower:QEDshowerByQ"));
    }

    #[test]
    fn a_setting_that_does_less_than_it_seems_to_is_a_warning() {
        for (preset, line, hadronic_w_bosons, expected) in [
            (Preset::Paper, "HadronLevel:Decay = on", 1, Some("shower.preset")),
            (Preset::Paper, "ColourReconnection:m0 = 1", 1, Some("multiparton")),
            (Preset::Detector, "ColourReconnection:range = 10", 1, Some("multiparton")),
            (Preset::Detector, "ColourReconnection:mode = 3", 1, Some("two W bosons")),
            (Preset::Detector, "ColourReconnection:mode = 3", 2, None),
            (Preset::Detector, "ColourReconnection:m0 = 1", 1, None),
        ] {
            let warnings = with(preset, &[line]).warnings(hadronic_w_bosons);
            assert_eq!(warnings.len(), usize::from(expected.is_some()), "{line}: {warnings:?}");
            assert!(expected.is_none_or(|words| warnings[0].contains(words)), "{line}: {warnings:?}");
        }
    }

    #[test]
    fn every_seed_gives_pythia_one_that_it_takes_as_a_seed() {
        for (seed, expected) in [(5, 5), (900_000_000, 900_000_000), (0, 900_000_000), (u64::MAX, 790_448_385)] {
            let text = Settings::paper(365.0).command_file(Path::new("a.lhe"), 7, seed);
            assert!(text.contains(&format!("Random:seed = {expected}\n")), "{text}");
        }
    }
}
