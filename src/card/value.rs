//! Reads one value of a card. A refusal ends the sentence that begins with the key's name.

use std::ops::RangeInclusive;

use toml::Value;

use crate::analysis::{Acceptance, JetAlgorithm};
use crate::kinematics::ShowerModel;
use crate::model::{AlphaFrom, Process};
use crate::shower::Preset;
use crate::source::{did_you_mean, gigaelectronvolts, meant_number};

pub(super) type Checked<T> = Result<T, String>;

/// Far above any collider, and far below where powers of an energy overflow.
const MAX_ENERGY: f64 = 1e6;

/// The numbers that a key takes. None takes NaN.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    allows: fn(f64) -> bool,
    wanted: &'static str,
    /// If so, it may be a string with a unit, such as "0.5 TeV".
    is_energy: bool,
}

impl Limits {
    pub(super) const FINITE: Self = Self::new(f64::is_finite, "a finite number");
    pub(super) const POSITIVE: Self = Self::new(|x| x > 0.0 && x.is_finite(), "a finite number above 0");
    pub(super) const POSITIVE_OR_INFINITE: Self = Self::new(|x| x > 0.0, "a number above 0, or inf");
    pub(super) const NOT_NEGATIVE: Self = Self::new(|x| x >= 0.0 && x.is_finite(), "a finite number, 0 or more");
    pub(super) const ENERGY: Self = Self {
        is_energy: true,
        ..Self::new(|x| x > 0.0 && x <= MAX_ENERGY, "a number of GeV above 0 and at most 1e6")
    };
    pub(super) const ENERGY_OR_ZERO: Self = Self { is_energy: true, ..Self::NOT_NEGATIVE };
    pub(super) const FRACTION: Self = Self::new(|x| (0.0..=1.0).contains(&x), "a number from 0 to 1");
    pub(super) const COUPLING: Self = Self::new(|x| x > 0.0 && x < 1.0, "a number above 0 and below 1");
    pub(super) const POLARISATION: Self =
        Self::new(|x| x.abs() <= 1.0, "a number from -1 to 1, such as -0.8 for 80% left-handed");
    pub(super) const SPREAD: Self = Self::new(
        |x| (0.0..=0.1).contains(&x),
        "a share of the beam's energy from 0 to 0.1, such as 0.00221 for 0.221%",
    );
    pub(super) const ANGLE: Self = Self::new(|x| (0.0..90.0).contains(&x), "a number of degrees from 0 to below 90");
    pub(super) const POWER: Self =
        Self::new(|x| x.abs() <= 2.0, "a number from -2 to 2, such as 1 for k_T and -1 for anti-k_T");

    const fn new(allows: fn(f64) -> bool, wanted: &'static str) -> Self {
        Self { allows, wanted, is_energy: false }
    }

    pub(super) fn read(self, value: &Value) -> Checked<f64> {
        let with_unit = || value.as_str().filter(|_| self.is_energy).and_then(gigaelectronvolts);
        number(value).or_else(with_unit).filter(|&x| (self.allows)(x)).ok_or_else(|| {
            let meant = value.as_str().filter(|text| gigaelectronvolts(text).is_none()).and_then(meant_number);
            let hint = meant.filter(|&x| (self.allows)(x)).map(|meant| format!("; write {meant:?}, without quotes"));
            refusal(self.wanted, value) + hint.unwrap_or_default().as_str()
        })
    }

    /// A list of different numbers. One number counts as a list.
    pub(super) fn read_list(self, value: &Value) -> Checked<Vec<f64>> {
        /// Each costs time and room in every event.
        const LONGEST: usize = 32;
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        let numbers = items.iter().map(|item| self.read(item).map_err(|cause| format!("has an entry that {cause}")));
        let numbers = numbers.collect::<Checked<Vec<_>>>()?;
        let is_fit =
            numbers.len() <= LONGEST && (0..numbers.len()).all(|place| !numbers[..place].contains(&numbers[place]));
        if is_fit {
            Ok(numbers)
        } else {
            Err(refusal(&format!("a list of at most {LONGEST} different numbers"), value))
        }
    }

    /// Nothing if the value is `word`, which stands for a number that follows from other keys.
    pub(super) fn read_or(self, word: &str, value: &Value) -> Checked<Option<f64>> {
        if value.as_str().is_some_and(|given| given.trim().eq_ignore_ascii_case(word)) {
            return Ok(None);
        }
        self.read(value).map(Some).map_err(|_| refusal(&format!("\"{word}\" or {}", self.wanted), value))
    }
}

fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|integer| integer as f64))
}

pub(super) fn refusal(wanted: &str, value: &Value) -> String {
    const SHOWN: usize = 60;
    let text = value.to_string();
    let shown: String = text.chars().take(SHOWN).collect();
    format!("must be {wanted}, not {shown}{}", if shown.len() < text.len() { "..." } else { "" })
}

/// `2.0` counts as 2.
pub(super) fn count(range: RangeInclusive<usize>, value: &Value) -> Checked<usize> {
    let whole = number(value).and_then(num_traits::cast::<f64, usize>).filter(|&n| number(value) == Some(n as f64));
    let wanted = format!("a whole number from {} to {}", range.start(), range.end());
    whole.filter(|n| range.contains(n)).ok_or_else(|| refusal(&wanted, value))
}

pub(super) fn process(value: &Value) -> Checked<Process> {
    /// Ample for any process, and short enough to quote in an error.
    const LONGEST: usize = 500;
    let text = value.as_str().filter(|text| text.len() <= LONGEST);
    let text = text.ok_or_else(|| refusal("a short string such as \"e+ e- > d d~\"", value))?;
    text.parse().map_err(|error| format!("is refused: {error}"))
}

/// A choice among a few words, in any letter case.
pub(crate) trait Word: Copy + PartialEq + 'static {
    const WORDS: &[(&str, Self)];

    fn read(value: &Value) -> Checked<Self> {
        let given = value.as_str().unwrap_or_default().trim();
        let words = || Self::WORDS.iter().map(|&(word, _)| word);
        let found = Self::WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(given));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let wanted = words().map(|word| format!("\"{word}\"")).collect::<Vec<_>>().join(" or ");
            [refusal(&wanted, value), did_you_mean(given, words()).unwrap_or_default()].concat()
        })
    }

    fn word(self) -> Value {
        Self::WORDS.iter().find(|&&(_, choice)| choice == self).expect("every choice has a word").0.into()
    }
}

impl Word for ShowerModel {
    const WORDS: &[(&str, Self)] = &[("pythia", Self::Pythia), ("paper", Self::Paper)];
}

impl Word for Acceptance {
    const WORDS: &[(&str, Self)] = &[("rapidity", Self::Rapidity), ("pseudorapidity", Self::Pseudorapidity)];
}

impl Word for JetAlgorithm {
    const WORDS: &[(&str, Self)] = &[("kt", Self::Kt), ("durham", Self::Durham), ("ee_genkt", Self::GeneralisedKt)];
}

impl Word for AlphaFrom {
    const WORDS: &[(&str, Self)] = &[("real", Self::Real), ("complex", Self::Complex)];
}

impl Word for Preset {
    const WORDS: &[(&str, Self)] = &[("paper", Self::Paper), ("detector", Self::Detector)];
}
