//! The names that users give to outputs. A file holds what its name says, or the name is refused before any work.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::campaign::record::Texts;
use crate::error::{Error, Result};
use crate::event::{Draft, Existing, is_stream};
use crate::format::{Format, names_gzip};
use crate::source::STANDARD_STREAM;

/// For a flag that names a file in one of these formats.
pub(super) fn file(formats: &'static [Format]) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| Format::check_name(&path, formats).map(|()| path))
}

/// For a flag that names a folder.
pub(super) fn folder() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| check_folder(&path).map(|()| path))
}

pub(super) fn check_folder(path: &Path) -> Result<(), String> {
    let names_file = Format::of_name(path).is_some() || names_gzip(path) || is_stream(path);
    if names_file && !path.is_dir() {
        Err("this is the name of a file, but a folder of files is written".into())
    } else {
        Ok(())
    }
}

/// The files that a command writes, and what it may write over.
pub(super) struct OutputFiles<'a> {
    inputs: &'a [PathBuf],
    force: bool,
    opened: Vec<PathBuf>,
}

fn is_standard_output(path: &Path) -> bool {
    [STANDARD_STREAM, "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name))
}

impl<'a> OutputFiles<'a> {
    pub(super) fn new(inputs: &'a [PathBuf], force: bool) -> Self {
        Self { inputs, force, opened: Vec::new() }
    }

    /// Opens an output, which even --force does not allow to be an input or another output.
    pub(super) fn draft(&mut self, path: &Path) -> Result<Draft> {
        let is_input =
            |path: PathBuf| self.inputs.iter().flat_map(|input| input.canonicalize()).any(|input| input == path);
        if !is_stream(path) && path.canonicalize().is_ok_and(is_input) {
            return Err(Error::SetUp(format!("{} is the input; choose another name", path.display())));
        }
        let is_taken =
            self.opened.iter().any(|other| other == path) || (is_standard_output(path) && self.take_standard_output());
        if is_taken && path != Path::new("/dev/null") {
            return Err(Error::SetUp(format!("two outputs have the name {}", path.display())));
        }
        self.opened.push(path.to_owned());
        Draft::create(path, if self.force { Existing::Replace } else { Existing::Refuse })
    }

    pub(super) fn optional(&mut self, path: Option<&Path>) -> Result<Option<Draft>> {
        path.map(|path| self.draft(path)).transpose()
    }

    /// If so, the command's own report must go to standard error.
    pub(super) fn take_standard_output(&self) -> bool {
        self.opened.iter().any(|path| is_standard_output(path))
    }
}

/// The formats of `--out` for histograms.
pub(super) const HISTOGRAMS: &[Format] = &[Format::Json, Format::Yoda];

/// The files of histograms, opened before the work so that a path that cannot be used is refused at once.
pub(super) struct HistogramFiles {
    out: Option<Draft>,
    yoda: Option<Draft>,
}

impl HistogramFiles {
    pub(super) fn new(files: &mut OutputFiles, out: Option<&Path>, yoda: Option<&Path>) -> Result<Self> {
        Ok(Self { out: files.optional(out)?, yoda: files.optional(yoda)? })
    }

    pub(super) fn write(self, texts: &Texts) -> Result<()> {
        if let Some(draft) = self.out {
            let text = texts.named(draft.path());
            draft.publish_text(text)?;
        }
        self.yoda.map_or(Ok(()), |draft| draft.publish_text(&texts.yoda))
    }
}
