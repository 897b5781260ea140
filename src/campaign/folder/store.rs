//! The files of a run folder. Each appears whole or not at all; those that only we read carry gzip's checksum.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::campaign::record::{LARGEST_MEBIBYTES, Texts};
use crate::error::{Error, Result};
use crate::event::{Draft, Existing};
use crate::source::Source;

/// The name and the version of a format.
#[derive(Clone, Copy)]
pub(super) struct Format(&'static str, u32);

pub(super) const JOB: Format = Format("resomatch-run", 1);
pub(super) const WARM_UP: Format = Format("resomatch-warm-up", 3);
pub(super) const PART: Format = Format("resomatch-part", 1);
pub(super) const SUMMARY: Format = Format("resomatch-summary", 1);

impl Format {
    pub(super) fn label(self, contents: &impl Serialize) -> impl Serialize {
        #[derive(Serialize)]
        struct Labelled<'a, T> {
            format: &'static str,
            version: u32,
            #[serde(flatten)]
            contents: &'a T,
        }
        Labelled { format: self.0, version: self.1, contents }
    }

    /// For people to read.
    pub(super) fn text(self, contents: &impl Serialize) -> String {
        format!("{:#}\n", serde_json::json!(self.label(contents)))
    }

    pub(super) fn parse<T: DeserializeOwned>(self, source: &Source) -> Result<T> {
        #[derive(Deserialize)]
        struct Label {
            format: Option<String>,
            version: Option<u32>,
        }
        let (Self(name, known), Label { format, version }) = (self, source.parse_json()?);
        match version.filter(|_| format.as_deref() == Some(name)) {
            None => Err(source.error(format!("`format` is not \"{name}\""))),
            Some(version) if version != known => {
                Err(source.error(format!("the file has version {version}; this program reads {known}")))
            }
            Some(_) => source.parse_json(),
        }
    }

    pub(super) fn pack(self, mut draft: Draft, contents: &impl Serialize) -> Result<()> {
        let write = |draft: &mut Draft| -> io::Result<()> {
            let mut encoder = GzEncoder::new(draft, Compression::default());
            encoder.write_all(&serde_json::to_vec(&self.label(contents))?)?;
            encoder.finish().map(drop)
        };
        write(&mut draft).map_err(Error::io("write", draft.path()))?;
        draft.publish()
    }

    pub(super) fn unpack<T: DeserializeOwned>(self, path: &Path) -> Result<T> {
        let mut source = Source::new(path.display().to_string(), "");
        let file = File::open(path).map_err(Error::io("read", path))?;
        match GzDecoder::new(file).take(LARGEST_MEBIBYTES << 20).read_to_string(&mut source.text) {
            Ok(_) => self.parse(&source),
            Err(error) => Err(source.error(format!("the file is damaged ({error}); remove it, and `run` remakes it"))),
        }
    }
}

/// Whether a file is there. A folder that cannot be searched is an error, not an empty one.
pub(super) fn exists(path: &Path) -> Result<bool> {
    fs::exists(path).map_err(Error::io("read", path))
}

/// Writes a file that follows from the rest of the folder, unless it is there.
pub(super) fn supply(path: &Path, text: &str) -> Result<()> {
    if exists(path)? { Ok(()) } else { Draft::create(path, Existing::Keep)?.publish_text(text) }
}

impl Texts {
    /// The names and the contents of the two files.
    pub(super) fn files(self, stem: &str) -> [(String, String); 2] {
        [(format!("{stem}.yoda"), self.yoda), (format!("{stem}.json"), self.json)]
    }
}
