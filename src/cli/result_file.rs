//! The file of `integrate --out`. Scripts count on finding the new result under that name, so an earlier file is not
//! refused, as other commands refuse it, but kept under a numbered name.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use super::generate::warn;
use crate::campaign::record::Texts;
use crate::error::{Error, Result};
use crate::event::{Draft, Existing, is_stream};

pub(super) struct ResultFile {
    draft: Draft,
    keeps_earlier: bool,
}

impl ResultFile {
    /// Fails now, not after the run, if the file cannot be written.
    pub(super) fn create(path: &Path, force: bool) -> Result<Self> {
        // An empty file has nothing to lose, and the caller may hold it open.
        let is_empty =
            || File::options().append(true).open(path).and_then(|file| file.metadata()).map(|found| found.len() == 0);
        if is_stream(path) || (path.exists() && is_empty().map_err(Error::io("write", path))?) {
            return Ok(Self { draft: Draft::in_place(path), keeps_earlier: false });
        }
        Ok(Self { draft: Draft::create(path, Existing::Replace)?, keeps_earlier: !force })
    }

    pub(super) fn write(self, texts: &Texts) -> Result<()> {
        let Self { mut draft, keeps_earlier } = self;
        let path = draft.path().to_owned();
        let bytes =
            Draft::encode(&path, texts.named(&path).into()).and_then(|bytes| draft.write_all(&bytes).map(|()| bytes));
        let bytes = bytes.map_err(Error::io("write", &path))?;
        if keeps_earlier {
            set_aside(&path.canonicalize().ok().filter(|_| path.is_symlink()).unwrap_or(path), &bytes)?;
        }
        draft.publish()
    }
}

/// Moves the file at `path`, unless it has these very contents, to the first free name of `PATH.~1~`, `PATH.~2~`, ...
fn set_aside(path: &Path, contents: &[u8]) -> Result<()> {
    let Ok(found) = path.metadata() else { return Ok(()) };
    if found.len() == contents.len() as u64 && fs::read(path).is_ok_and(|earlier| earlier == contents) {
        return Ok(());
    }
    let mut number = 1;
    while path.with_added_extension(format!("~{number}~")).symlink_metadata().is_ok() {
        number += 1;
    }
    let kept = path.with_added_extension(format!("~{number}~"));
    fs::rename(path, &kept).map_err(Error::io("keep a copy of", path))?;
    warn([format!("the earlier {} is kept as {}", path.display(), kept.display())]);
    Ok(())
}
