//! The one place that reads a user's text files: it decodes them, and turns an offset into a line and a column.

mod slips;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Place, Result};
use crate::format::Format;
pub(crate) use slips::{gigaelectronvolts, meant_number};

const MEBIBYTE: u64 = 1 << 20;
/// How deep tables and lists may nest. Our formats need five, and some thousands would fill the stack.
const MAX_TOML_DEPTH: usize = 16;
/// A longer cause quotes a huge word, and is shown without its middle.
const LONGEST_CAUSE: usize = 600;
/// A longer name is near to none, and measuring its distance would be slow.
const LONGEST_NAME: usize = 100;

/// The name of standard input and output.
pub(crate) const STANDARD_STREAM: &str = "-";

/// A file, a pipe, or standard input.
pub(crate) fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(if path == Path::new(STANDARD_STREAM) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// The contents of a stream, which may be gzip. Its first bytes tell, not its name.
pub(crate) fn unzipped(mut input: impl Read + Send + 'static) -> io::Result<Box<dyn Read + Send>> {
    let mut magic = Vec::new();
    input.by_ref().take(2).read_to_end(&mut magic)?;
    let is_gzip = magic == [0x1f, 0x8b];
    let input = Cursor::new(magic).chain(input);
    Ok(if is_gzip { Box::new(MultiGzDecoder::new(input)) } else { Box::new(input) })
}

pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// Reads UTF-8 or UTF-16, with or without a byte-order mark; a byte that is not UTF-8 is taken as Latin-1.
    /// The file may be gzip.
    pub(crate) fn read(path: &Path, max_mebibytes: u64) -> Result<Self> {
        let limit = max_mebibytes * MEBIBYTE;
        let mut bytes = Vec::new();
        let size = open(path)
            .and_then(unzipped)
            .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
            .map_err(Error::io("read", path))?;
        let name = path.display().to_string();
        if let Some(format) = Format::of_contents(&bytes).filter(|&format| format != Format::Json) {
            return Err(Self::new(name, "").error(format!("this is the wrong kind of file: {}", format.advice())));
        }
        if size as u64 > limit {
            return Err(Self::new(name, "").error(format!("the file is larger than the limit of {max_mebibytes} MiB")));
        }
        Ok(Self::new(name, decode(&bytes)))
    }

    fn before(&self, offset: usize) -> &str {
        &self.text[..self.text.ceil_char_boundary(offset)]
    }

    pub(crate) fn place(&self, offset: usize) -> Place {
        let before = self.before(offset);
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        Place { file: self.name.clone(), line_and_column: Some((line, column)) }
    }

    /// A fault of the file as a whole.
    pub(crate) fn error(&self, cause: impl Into<String>) -> Error {
        Error::Input { place: Place { file: self.name.clone(), line_and_column: None }, cause: readable(&cause.into()) }
    }

    /// A fault at this byte offset of the text.
    pub(crate) fn error_at(&self, offset: usize, cause: impl Into<String>) -> Error {
        Error::Input { place: self.place(offset), cause: readable(&cause.into()) }
    }

    /// The text as a TOML table, with the place of each key.
    pub(crate) fn toml_table(&self) -> Result<toml::Spanned<DeTable<'_>>> {
        let table = DeTable::parse(&self.text).map_err(|error| self.syntax_error(&error))?;
        for (key, value) in table.get_ref() {
            check_depth(key.get_ref(), value.get_ref()).map_err(|cause| self.error_at(key.span().start, cause))?;
        }
        Ok(table)
    }

    /// The line that holds this byte offset.
    pub(crate) fn line_at(&self, offset: usize) -> &str {
        let start = self.before(offset).rfind('\n').map_or(0, |end| end + 1);
        self.text[start..].lines().next().unwrap_or_default().trim_ascii()
    }

    /// Quotes the line, which names the key where the parser's message does not.
    fn syntax_error(&self, error: &toml::de::Error) -> Error {
        const SHOWN: usize = 60;
        let Some(span) = error.span() else { return self.error(error.message()) };
        let line = self.line_at(span.start);
        let shown: String = line.chars().filter(|c| !c.is_control()).take(SHOWN).collect();
        // Text copied from a web page brings no-break spaces and curly quotes, which look right.
        let foreign = line.chars().take_while(|&c| c != '#').find(|c| !c.is_ascii());
        let hint = foreign.map(|c| format!("; retype the character U+{:04X}", u32::from(c)));
        let json = || self.text.trim_start().starts_with('{').then(|| "; this file is JSON".to_owned());
        let hint = hint.or_else(json).or_else(|| slips::in_toml(line)).unwrap_or_default();
        self.error_at(span.start, format!("`{shown}` is not valid TOML: {}{hint}", error.message()))
    }

    pub(crate) fn parse_json<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        serde_json::from_str(&self.text).map_err(|error| {
            let line_start: usize =
                self.text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let offset = self.text.floor_char_boundary(line_start + error.column().saturating_sub(1));
            let slip = error.is_syntax().then(|| slips::in_json(&self.text, offset)).flatten();
            let cut = || error.is_eof().then(|| "the file is empty or cut short".into());
            self.error_at(offset, slip.or_else(cut).unwrap_or_else(|| json_cause(&error)))
        })
    }

    /// Reads the text as TOML. An unknown key or variant is answered with the nearest known one.
    pub(crate) fn parse_toml<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(toml::Deserializer::from(self.toml_table()?)).map_err(|error| {
            let message = error.message().trim_end();
            // serde writes: unknown field `given`, expected one of `a`, `b`
            let mut quoted = message.split('`').skip(1).step_by(2);
            let cause = match (message.split(' ').take(2).collect::<Vec<_>>().as_slice(), quoted.next()) {
                (["unknown", kind @ ("field" | "variant")], Some(given)) => {
                    let kind = if *kind == "field" { "key" } else { "value" };
                    let known: Vec<_> = quoted.collect();
                    let hint = did_you_mean(given, known.iter().copied())
                        .unwrap_or_else(|| format!("; use one of `{}`", known.join("`, `")));
                    format!("unknown {kind} `{given}`{hint}")
                }
                _ => message.replace("missing field", "missing key"),
            };
            match error.span() {
                Some(span) => self.error_at(span.start, cause),
                None => self.error(cause),
            }
        })
    }
}

/// serde's message without the position, which counts from the start of the part that was parsed.
pub(crate) fn json_cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).replace("missing field", "missing key")
}

/// Refuses the value of `key` if it is nested too deep to be walked safely.
pub(crate) fn check_depth(key: &str, value: &DeValue) -> Result<(), String> {
    fn fits(value: &DeValue, depth: usize) -> bool {
        match value {
            DeValue::Array(all) => depth > 0 && all.iter().all(|inner| fits(inner.get_ref(), depth - 1)),
            DeValue::Table(all) => depth > 0 && all.values().all(|inner| fits(inner.get_ref(), depth - 1)),
            _ => true,
        }
    }
    if fits(value, MAX_TOML_DEPTH) {
        Ok(())
    } else {
        Err(format!("`{key}` has tables or lists nested deeper than the limit of {MAX_TOML_DEPTH}"))
    }
}

/// A cause that quotes a file: short, and without what a terminal would obey.
pub(crate) fn readable(cause: &str) -> String {
    let kept = LONGEST_CAUSE / 2;
    let printable = |text: &str| text.replace(char::is_control, " ");
    if cause.len() <= LONGEST_CAUSE {
        return printable(cause);
    }
    let (head, tail) = (cause.floor_char_boundary(kept), cause.ceil_char_boundary(cause.len() - kept));
    format!("{}...{}", printable(&cause[..head]), printable(&cause[tail..]))
}

/// The end of an error message that offers the known name nearest to `given`, if one is near.
pub(crate) fn did_you_mean<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let given = Some(given).filter(|given| given.len() <= LONGEST_NAME)?.to_lowercase();
    let known = known.into_iter().filter(|name| name.len() <= LONGEST_NAME);
    let distance = |name: &str| strsim::damerau_levenshtein(&given, &name.to_lowercase());
    let (distance, nearest) = known.map(|name| (distance(name), name)).min()?;
    (distance <= (given.chars().count() + 1) / 3).then(|| format!("; did you mean `{nearest}`?"))
}

fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(u16::from_be_bytes),
        _ => bytes.utf8_chunks().fold(String::with_capacity(bytes.len()), |mut text, chunk| {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().copied().map(char::from));
            text
        }),
    };
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "# caf\u{e9}\nx = 1\n";
        let marked = format!("\u{feff}{text}");
        let little_endian = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let encodings: [Vec<u8>; 6] = [
            marked.clone().into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            b"# caf\xe9\nx = 1\n".to_vec(),
            little_endian(text),
            little_endian(&marked),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        for bytes in encodings {
            assert_eq!(decode(&bytes), text);
        }
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(Source::new("f", "a\n\u{e9}\u{e9}x").place(6).to_string(), "f:2:3");
    }
}
