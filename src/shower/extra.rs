//! The settings that a user may add: those that are known to leave the first emission alone.

use crate::error::{Error, Result};
use crate::source::meant_number;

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
    ("Random:", "use the option `seed`"),
    ("HadronLevel:all", "use the option `level`"),
];

/// One line that a user has added, as `name = value`.
#[derive(Clone, Debug)]
pub(crate) struct Extra {
    pub(super) name: String,
    pub(super) value: String,
}

/// The words that Pythia takes for on, and those that mean off. It reads any other word as off too.
const ON: [&str; 5] = ["on", "true", "yes", "ok", "1"];
const OFF: [&str; 4] = ["off", "false", "no", "0"];
/// The one allowed setting that is a list.
const LIST: &str = "stringflav:probqq1toqq0join";

pub(super) fn switch_value(word: &str) -> Option<bool> {
    let word = word.to_lowercase();
    (ON.contains(&word.as_str()) || OFF.contains(&word.as_str())).then(|| ON.contains(&word.as_str()))
}

fn number(word: &str) -> Option<f64> {
    word.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

impl Extra {
    /// As [`Self::parse`], and refuses a value that Pythia would misread. A stored run is read without this.
    pub(crate) fn parse_all(lines: &[String]) -> Result<Vec<Self>> {
        let checked = |line: &String| {
            let extra = Self::parse(line)?;
            let Some(wanted) = extra.misfit() else { return Ok(extra) };
            let Self { name, value } = extra;
            let hint = meant_number(&value)
                .filter(|_| number(&value).is_none())
                .map(|meant| format!("; write `{name} = {meant}`"));
            let cause = format!("`{name}` must be {wanted}, not `{value}`{}", hint.unwrap_or_default());
            Err(Error::Option { name: "pythia", cause })
        };
        lines.iter().map(checked).collect()
    }

    /// What the value must be, if it is not. The type and the range of a setting are left to the running Pythia.
    fn misfit(&self) -> Option<&'static str> {
        let (name, value) = (self.name.to_lowercase(), self.value.as_str());
        let (is_switch, is_whole) = (switch_value(value).is_some(), |word: &str| word.parse::<i32>().is_ok());
        let is_particle = name.starts_with(|c: char| c.is_ascii_digit());
        let (fits, wanted) = match name.rsplit(':').next().filter(|_| is_particle) {
            None if name == LIST => {
                let entries = value.trim_matches(['{', '}']).split(',');
                (
                    entries.clone().count() == 4 && entries.map(number).all(|entry| entry.is_some()),
                    "four numbers with commas between",
                )
            }
            None => (is_switch || number(value).is_some(), "a number, or on or off"),
            Some("m0" | "mwidth" | "mmin" | "mmax" | "tau0" | "bratio" | "rescalebr") => {
                (number(value).is_some_and(|number| number >= 0.0), "a number, 0 or more")
            }
            Some(
                "maydecay" | "isresonance" | "isvisible" | "doexternaldecay" | "doforcewidth" | "taucalc" | "varwidth",
            ) => (is_switch, "on or off"),
            Some("onmode") => (is_switch || ["2", "3"].contains(&value), "on, off, 2 or 3"),
            Some("spintype" | "chargetype" | "coltype" | "memode") => (is_whole(value), "a whole number"),
            Some("onechannel" | "addchannel") => {
                (value.split_whitespace().all(|word| number(word).is_some()), "numbers with spaces between")
            }
            Some(list) if list == "products" || list.starts_with("on") || list.starts_with("off") => {
                (value.split_whitespace().all(is_whole), "PDG codes with spaces between")
            }
            Some(_) => (true, ""),
        };
        (!fits).then_some(wanted)
    }

    pub(super) fn is_tune(&self) -> bool {
        self.name.eq_ignore_ascii_case("Tune:ee")
    }

    /// Refuses all that is not known to leave the matching intact.
    pub(crate) fn parse(line: &str) -> Result<Self> {
        let refuse = |cause| Err(Error::Option { name: "pythia", cause });
        let setting = line.split(['!', '#']).next().unwrap_or_default();
        let (name, value) = setting.split_once('=').map_or(("", ""), |(name, value)| (name.trim(), value.trim()));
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
    fn a_value_that_pythia_would_misread_is_refused() {
        let parse = |line: &str| Extra::parse_all(&[line.into()]);
        for (line, expected) in [
            ("StringZ:aLund = 0,7", "write `StringZ:aLund = 0.7`"),
            ("StringZ:aLund = 7d-1", "write `StringZ:aLund = 0.7`"),
            ("StringPT:sigma = 300 MeV", "write `StringPT:sigma = 0.3`"),
            ("StringZ:aLund = nan", "must be a number"),
            ("HadronLevel:Decay = onn", "on or off, not `onn`"),
            ("511:mayDecay = of", "must be on or off"),
            ("5:m0 = -1", "0 or more"),
            ("511:onMode = 7", "on, off, 2 or 3"),
            ("511:onIfAny = 11,13", "PDG codes with spaces"),
            ("StringFlav:probQQ1toQQ0join = 0,5", "four numbers"),
        ] {
            let message = parse(line).unwrap_err().to_string();
            assert!(message.contains(expected), "{line}: {message}");
        }
        for line in ["511:onIfAny = 11 -13", "511:3:bRatio = 0.5", "StringFlav:probQQ1toQQ0join = {.5,.7,.9,1}"] {
            assert!(parse(line).is_ok(), "{line}");
        }
        assert_eq!(parse("HadronLevel:Decay = off ! as in the paper").unwrap()[0].value, "off");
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
            ("Random:seed = 4", "`seed`"),
            ("HadronLevel:all = on", "`level`"),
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
