//! The settings that a user may add: those that are known to leave the first emission alone.

use crate::error::{Error, Result};

/// How the names begin that leave the first emission alone at order alpha_s.
const HARMLESS: [&str; 26] = [
    "BoseEinstein:",
    "Check:",
    "ColourReconnection:",
    "FragmentationSystems:",
    "HadronLevel:BoseEinstein",
    "HadronLevel:Decay",
    "HadronLevel:QED",
    "MiniStringFragmentation:",
    "ParticleDecays:",
    "PartonLevel:earlyResDec",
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
        "the coupling is `couplings.alpha_s_mz` of the events, or that of the tune with `shower.preset = \"detector\"`",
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
    pub(super) name: String,
    pub(super) value: String,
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

#[cfg(test)]
mod tests {
    use super::*;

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
}
