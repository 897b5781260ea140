//! The lines of a plain or gzipped stream, in bounded memory, whatever their ends and their encoding.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use crate::error::{Error, Place};
use crate::format::Format;
use crate::source;

/// Thousands of weights on one line fit in this.
const LONGEST_LINE_MEBIBYTES: usize = 1;
const BUFFER: usize = 1 << 16;

pub(crate) struct Lines {
    name: String,
    /// What the stream seems to hold.
    pub(crate) format: Option<Format>,
    input: Box<dyn BufRead + Send>,
    bytes: Vec<u8>,
    line: String,
    /// The part of the line before this has been used.
    start: usize,
    number: usize,
    after_return: bool,
    /// Whether the stream has ended, which it may do inside the current line.
    pub(super) has_ended: bool,
}

/// Gives its error once, and is then empty.
struct Failure(Option<io::Error>);

impl Read for Failure {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}

impl Lines {
    /// A file, a pipe, or `-` for standard input.
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        source::open(path)
            .and_then(|input| Self::new(path.display().to_string(), input))
            .map_err(Error::io("read", path))
    }

    /// Tells gzip by its first bytes, not by the name.
    pub(super) fn new(name: String, input: impl Read + Send + 'static) -> io::Result<Self> {
        let mut input = source::unzipped(input)?;
        // What cannot be read here fails again at its line.
        let mut start = Vec::new();
        let failure = input.by_ref().take(Format::START_BYTES).read_to_end(&mut start).err();
        let format = Format::of_contents(&start);
        let input = Box::new(BufReader::with_capacity(BUFFER, Cursor::new(start).chain(Failure(failure)).chain(input)));
        let (bytes, line) = Default::default();
        Ok(Self { name, format, input, bytes, line, start: 0, number: 0, after_return: false, has_ended: false })
    }

    /// What is left of the current line.
    pub(super) fn rest(&self) -> &str {
        &self.line[self.start..]
    }

    /// Uses up all but the last `length` bytes of the line.
    pub(super) fn leave(&mut self, length: usize) {
        self.start = self.line.len() - length;
    }

    /// Goes to the next line. Returns false at the end of the stream.
    pub(super) fn advance(&mut self) -> Result<bool, String> {
        self.bytes.clear();
        self.number += 1;
        loop {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    return Err("the file is cut short: its gzip stream ends early".into());
                }
                other => other.map_err(|error| format!("the file cannot be read on: {error}"))?,
            };
            if std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n') {
                self.input.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            self.bytes.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.has_ended = buffer.is_empty();
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            if self.bytes.len() > LONGEST_LINE_MEBIBYTES << 20 {
                return Err(format!("the line is longer than the limit of {LONGEST_LINE_MEBIBYTES} MiB"));
            }
            if end.is_some() || self.has_ended {
                break;
            }
        }
        if self.number == 1
            && matches!(self.bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'<', 0, ..] | [0, b'<', ..])
        {
            return Err("the file is in UTF-16 or UTF-32, which no shower reads; convert it to UTF-8".into());
        }
        self.line.clear();
        self.start = 0;
        match str::from_utf8(&self.bytes) {
            Ok(text) => self.line.push_str(text.trim_start_matches('\u{feff}')),
            Err(_) => self.line.extend(self.bytes.iter().copied().map(char::from)),
        }
        let is_line = !(self.has_ended && self.bytes.is_empty());
        self.number -= usize::from(!is_line);
        Ok(is_line)
    }

    /// Refuses the zeros that stand for a lost block on a disk. They could hide the end of one event and all up to
    /// the end of another.
    pub(super) fn check_for_hole(&self) -> Result<(), String> {
        if self.bytes.contains(&0) { Err("the file has zero bytes here: a part of it is lost".into()) } else { Ok(()) }
    }

    /// A fault in the current line.
    pub(super) fn error(&self, cause: String) -> Error {
        let line_and_column = (self.number > 0).then_some((self.number, 1));
        Error::Input { place: Place { file: self.name.clone(), line_and_column }, cause }
    }
}
