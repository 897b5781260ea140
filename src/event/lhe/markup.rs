//! The little of XML and of Fortran's numbers that event files need.

use std::str::{FromStr, SplitAsciiWhitespace};

/// So many characters of a bad word are shown.
const SHOWN: usize = 40;

/// Text that stays text. A `>` is kept where XML allows it, so that a card can be copied out of a header.
pub(super) fn escape(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace("]]>", "]]&gt;").replace("-->", "--&gt;")
}

/// Text that stays the value of an attribute.
pub(super) fn quoted(text: &str) -> String {
    escape(text).replace('"', "&quot;").replace('>', "&gt;").replace('\n', "&#10;")
}

pub(super) fn unescape(text: &str) -> String {
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&#10;", "\n"), ("&amp;", "&")];
    entities.into_iter().fold(text.to_owned(), |text, (entity, character)| text.replace(entity, character))
}

/// If the text begins with a tag of this name: its attributes, and what follows the tag.
pub(super) fn tag<'a>(text: &'a str, name: &str) -> Option<(&'a str, &'a str)> {
    let rest = text.trim_ascii_start().strip_prefix('<')?.strip_prefix(name)?;
    let is_whole_name = rest.chars().next().is_none_or(|next| next == '>' || next.is_ascii_whitespace());
    is_whole_name.then(|| rest.split_once('>').unwrap_or((rest, "")))
}

/// As [`tag`], for each such tag in the text.
pub(super) fn tags<'a>(text: &'a str, name: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = &rest[rest.find('<')?..];
            if let Some(found) = tag(rest, name) {
                rest = found.1;
                return Some(found);
            }
            rest = &rest[1..];
        }
    })
}

/// The first of [`tags`].
pub(super) fn find_tag<'a>(text: &'a str, name: &str) -> Option<(&'a str, &'a str)> {
    tags(text, name).next()
}

/// The fault of a text that begins with a tag which is nearly one of these.
pub(super) fn misspelt_tag(text: &str, names: &[&str]) -> Option<String> {
    let given = text.trim_ascii_start().strip_prefix('<')?.split_once('>')?.0.split_ascii_whitespace().next()?;
    let is_near = |name: &&&str| {
        given.len() <= name.len() + 1
            && given != **name
            && strsim::damerau_levenshtein(&given.to_lowercase(), &name.to_lowercase()) <= 1
    };
    names.iter().find(is_near).map(|name| format!("the tag <{}> must be spelt <{name}>", shown(given)))
}

/// The value of an attribute, still escaped.
pub(super) fn attribute<'a>(mut attributes: &'a str, name: &str) -> Option<&'a str> {
    loop {
        let (key, rest) = attributes.split_once('=')?;
        let rest = rest.trim_ascii_start();
        let (value, rest) = match rest.chars().next()? {
            quote @ ('"' | '\'') => rest[1..].split_once(quote)?,
            _ => rest.split_once(' ').unwrap_or((rest, "")),
        };
        if key.trim_ascii() == name {
            return Some(value.trim_ascii());
        }
        attributes = rest;
    }
}

/// A finite number, also as Fortran writes it: 1.0D+02, or 1.0-100 if the exponent has three digits.
pub(super) fn real(word: &str, name: &str) -> Result<f64, String> {
    let fortran = || {
        let (mantissa, exponent) = word.split_once(['D', 'd']).or_else(|| {
            word.split_at_checked(word.len().checked_sub(4)?).filter(|(_, exponent)| exponent.starts_with(['+', '-']))
        })?;
        format!("{mantissa}e{exponent}").parse().ok()
    };
    let number = word.parse().ok().or_else(fortran).filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("{name} is `{}`, which is not a finite number", shown(word)))
}

pub(super) fn shown(text: &str) -> String {
    text.trim().chars().filter(|c| !c.is_control()).take(SHOWN).collect()
}

/// The numbers of one line.
pub(super) struct Fields<'a>(SplitAsciiWhitespace<'a>);

impl<'a> Fields<'a> {
    pub(super) fn new(line: &'a str) -> Self {
        Self(line.split_ascii_whitespace())
    }

    fn word(&mut self, name: &str) -> Result<&'a str, String> {
        self.0.next().ok_or_else(|| format!("the line ends before {name}"))
    }

    pub(super) fn real(&mut self, name: &str) -> Result<f64, String> {
        real(self.word(name)?, name)
    }

    pub(super) fn integer<T: FromStr>(&mut self, name: &str) -> Result<T, String> {
        let word = self.word(name)?;
        word.parse().map_err(|_| format!("{name} is `{}`, which is not a whole number in its range", shown(word)))
    }
}
