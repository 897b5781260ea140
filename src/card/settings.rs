//! Turns a card's text and changes of the form `key=value` into one list of known keys, each with its value and its origin.

use serde::Deserialize;
use serde::de::IntoDeserializer;
use toml::de::{DeTable, DeValue};
use toml::{Spanned, Value};

use super::keys::{CUT_KEYS, KEYS};
use super::value::{self, Checked};
use super::{VERSION, foreign, histogram_keys};
use crate::analysis::Observable;
use crate::error::{Error, Place, Result};
use crate::source::{Source, check_depth, did_you_mean};

/// `cuts = "none"` is short for a table that has only `preset = "none"`.
const TABLES_WITH_PRESET: [&str; 2] = ["cuts", "histograms"];

#[derive(Clone)]
enum Origin {
    File(Place),
    Change,
}

impl Origin {
    fn error(&self, cause: String) -> Error {
        match self {
            Self::File(place) => Error::Input { place: place.clone(), cause },
            Self::Change => Error::Option { name: "set", cause },
        }
    }
}

struct Setting {
    /// With its tables: `matching.cutoff`.
    key: String,
    /// The key as the user wrote it, which differs for a preset.
    written: String,
    value: Value,
    origin: Origin,
}

/// In the order given, with each key at most once.
#[derive(Default)]
pub(super) struct Settings(Vec<Setting>);

impl Settings {
    /// Those of a file, if there is one, and then each `key=value` in turn.
    pub(super) fn new(source: Option<&Source>, overrides: &[impl AsRef<str>]) -> Result<Self> {
        let mut settings = source.map(Self::from_file).transpose()?.unwrap_or_default();
        for assignment in overrides {
            settings.set(assignment.as_ref())?;
        }
        Ok(settings)
    }

    pub(super) fn from_file(source: &Source) -> Result<Self> {
        let table = source
            .toml_table()
            .map_err(|error| given_twice(source).or_else(|| foreign_line(source)).unwrap_or(error))?
            .into_inner();
        let mut settings = Self::default();
        // The version goes first: the keys of another version would only be called unknown.
        let (version, rest): (Vec<_>, Vec<_>) = table.into_iter().partition(|(key, _)| key.get_ref() == "version");
        for (key, value) in version.into_iter().chain(rest) {
            settings.add(key.get_ref(), key.span().start, value, Some(source))?;
        }
        Ok(settings)
    }

    /// Applies one `key=value`. A value that is not TOML is a number if it reads as one, such as `.5`, or else a string.
    fn set(&mut self, assignment: &str) -> Result<()> {
        let Some((key, text)) = assignment.split_once('=') else {
            return Err(Origin::Change.error(format!("`{assignment}` has no `=`; write key=value, as in sqrt_s=500")));
        };
        let (key, text) = (key.trim(), text.trim());
        match DeValue::parse(text) {
            Ok(value) => {
                check_depth(key, value.get_ref()).map_err(|cause| Origin::Change.error(cause))?;
                self.add(key, 0, value, None)
            }
            Err(error) if text.starts_with(['{', '[', '"']) => {
                Err(Origin::Change.error(format!("the value of `{key}` is not TOML: {}", error.message())))
            }
            Err(_) => self.insert(key, text.parse::<f64>().map_or(text.into(), Value::from), Origin::Change),
        }
    }

    /// Adds a value or a whole table, from this offset of a file or else from a change.
    fn add(&mut self, key: &str, offset: usize, value: Spanned<DeValue>, file: Option<&Source>) -> Result<()> {
        let origin = file.map_or(Origin::Change, |source| Origin::File(source.place(offset)));
        match value.get_ref() {
            DeValue::Table(table) if !known_keys().any(|known| known == key) => {
                if table.is_empty() && known_keys().all(|known| !is_inside(&known, key)) {
                    return Err(origin.error(unknown(key)));
                }
                if table.is_empty() && is_inside(key, "histograms") {
                    return self.insert(key, true.into(), origin);
                }
                table.iter().try_for_each(|(inner, value)| {
                    self.add(&format!("{key}.{}", inner.get_ref()), inner.span().start, value.clone(), file)
                })
            }
            _ => match Value::deserialize(value.into_deserializer()) {
                Ok(value) => self.insert(key, value, origin),
                Err(error) => Err(origin.error(format!("`{key}` cannot be read: {}", error.message()))),
            },
        }
    }

    fn insert(&mut self, written: &str, value: Value, origin: Origin) -> Result<()> {
        let is_preset = TABLES_WITH_PRESET.contains(&written);
        let key = if is_preset { format!("{written}.preset") } else { written.to_owned() };
        if !known_keys().chain(histogram_keys::switches()).any(|known| known == key) {
            return Err(origin.error(unknown(&key)));
        }
        if key == "version" && value::count(VERSION..=VERSION, &value).is_err() {
            let wanted = format!("the number {VERSION}, the only version that this program reads");
            return Err(origin.error(format!("`version` {}", value::refusal(&wanted, &value))));
        }
        let clashes = |old: &Setting| {
            old.key == key || is_inside(&old.key, written) || histogram_keys::exclude_each_other(&old.key, &key)
        };
        if let (Origin::File(_), Some(old)) = (&origin, self.0.iter().find(|old| clashes(old))) {
            return Err(origin.error(format!("`{written}` cannot be given together with `{}`", old.written)));
        }
        self.0.retain(|old| !clashes(old) && !is_inside(&key, &old.key));
        self.0.push(Setting { key, written: written.to_owned(), value, origin });
        Ok(())
    }

    /// Hands the value of `key` to `read`, if it was given, and gives a refusal its key and place.
    pub(super) fn read<T>(&self, key: &str, read: impl FnOnce(&Value) -> Checked<T>) -> Result<Option<T>> {
        let Some(Setting { written, value, origin, .. }) = self.0.iter().find(|given| given.key == key) else {
            return Ok(None);
        };
        read(value).map(Some).map_err(|cause| origin.error(format!("`{written}` {cause}")))
    }

    /// A fault that these keys or tables make together. It is placed at the last of them that the user gave.
    pub(super) fn blame(&self, keys: &[&str], cause: String) -> Error {
        let is_involved = |given: &&Setting| keys.iter().any(|key| given.key == *key || is_inside(&given.key, key));
        match self.0.iter().rfind(is_involved) {
            Some(setting) => setting.origin.error(cause),
            None => Error::SetUp(cause),
        }
    }
}

/// Every key that takes a value and never a table.
fn known_keys() -> impl Iterator<Item = String> {
    let plain = KEYS.iter().chain(CUT_KEYS).map(|key| key.name);
    let special = ["version", "process", "cuts.preset", "histograms.preset"];
    plain.chain(special).map(str::to_owned).chain(histogram_keys::keys())
}

fn is_inside(key: &str, table: &str) -> bool {
    key.strip_prefix(table).is_some_and(|rest| rest.starts_with('.'))
}

fn last_part(key: &str) -> &str {
    key.rsplit('.').next().unwrap_or(key)
}

/// The known key that is nearest in full or by its last part, since a key is often put in the wrong table.
fn nearest<'a>(key: &str, known: &'a [String]) -> Option<&'a String> {
    let key = key.to_lowercase();
    let distance = strsim::damerau_levenshtein;
    // Within one table, its name says nothing about which key is meant.
    let table = |key: &str| key.rsplit_once('.').map(|(table, _)| table.to_owned());
    let is_near = |known: &&String| {
        let in_full = did_you_mean(&key, [known.as_str()]).filter(|_| table(&key) != table(known));
        in_full.or(did_you_mean(last_part(&key), [last_part(known)])).is_some()
    };
    known.iter().filter(is_near).min_by_key(|known| {
        let in_full = distance(&key, known);
        (in_full.min(distance(last_part(&key), last_part(known))), in_full)
    })
}

fn unknown(key: &str) -> String {
    /// A longer key is near to none, and measuring its distance would be slow.
    const LONGEST: usize = 80;
    let key: String = key.chars().take(LONGEST).collect();
    let known: Vec<_> =
        known_keys().chain(TABLES_WITH_PRESET.map(str::to_owned)).chain(histogram_keys::switches()).collect();
    if let Some(inner) = known.iter().find(|known| is_inside(known, &key)) {
        return format!("`{key}` is a table; set a key inside it, such as `{inner}`");
    }
    if let Some(advice) = foreign::advice(&key).filter(|_| !is_inside(&key, "histograms")) {
        return format!("unknown key `{key}`; {advice}");
    }
    let observables = Observable::ALL.map(Observable::name);
    let hint = match (nearest(&key, &known), key.split('.').collect::<Vec<_>>().as_slice()) {
        (Some(outer), [_, _, ..]) if !outer.contains('.') => {
            format!("; did you mean `{outer}`? In a file it must stand above the first [table]")
        }
        (_, ["histograms", name, ..]) if did_you_mean(name, observables.into_iter().chain(["preset"])).is_none() => {
            format!("; the observables are `{}`", observables.join("`, `"))
        }
        (Some(nearest), _) => format!("; did you mean `{nearest}`?"),
        (None, _) => "; `resomatch card` prints every key".to_owned(),
    };
    format!("unknown key `{key}`{hint}")
}

/// The fault of a file that has both `cuts = ...` and `[cuts]`, if that is why it is not TOML.
fn given_twice(source: &Source) -> Option<Error> {
    let span = DeTable::parse(&source.text).err().filter(|error| error.message().contains("duplicate"))?.span()?;
    let table = TABLES_WITH_PRESET.into_iter().find(|&table| source.text.get(span.clone()) == Some(table))?;
    let cause = format!("`{table}` is given twice; keep the table, and say `preset = ...` inside it");
    source.line_at(span.start).starts_with('[').then(|| source.error_at(span.start, cause))
}

/// The fault of a file that is not TOML because it has a line of another program's card.
fn foreign_line(source: &Source) -> Option<Error> {
    let start = DeTable::parse(&source.text).err()?.span()?.start;
    let (key, advice) = foreign::in_line(source.line_at(start))?;
    Some(source.error_at(start, format!("`{key}` is from another program's card; {advice}")))
}
