//! The file of `integrate --out`. Scripts count on finding the new result under that name, so an earlier file is not
//! refused, as other commands refuse it, but kept under a numbered name.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::error::{Error, Result};
use crate::event::{Draft, Existing};

pub(super) enum ResultFile {
    /// A device, a pipe or an empty file: there is nothing to lose, and the caller may hold it open.
    InPlace(File, PathBuf),
    /// It gets its name when it is complete.
    Draft { draft: Draft, keeps_earlier: bool },
}

impl ResultFile {
    /// Fails now, not after the run, if the file cannot be written.
    pub(super) fn create(path: &Path, force: bool) -> Result<Self> {
        if let Ok(found) = path.metadata() {
            let file = File::options().append(true).open(path).map_err(Error::io("write", path))?;
            if !found.is_file() || found.len() == 0 {
                return Ok(Self::InPlace(file, path.to_owned()));
            }
        }
        // A link stays a link.
        let target = path.canonicalize().ok().filter(|_| path.is_symlink()).unwrap_or_else(|| path.to_owned());
        Ok(Self::Draft { draft: Draft::create(&target, Existing::Replace)?, keeps_earlier: !force })
    }

    pub(super) fn write_json(self, record: &impl Serialize) -> Result<()> {
        let write = |file: &mut dyn Write| {
            let text = format!("{}\n", serde_json::to_string(record)?);
            file.write_all(text.as_bytes()).map(|()| text)
        };
        match self {
            Self::InPlace(mut file, path) => write(&mut file).map(drop).map_err(Error::io("write", &path)),
            Self::Draft { mut draft, keeps_earlier } => {
                let text = write(&mut draft).map_err(Error::io("write", draft.path()))?;
                if keeps_earlier {
                    set_aside(draft.path(), text.as_bytes())?;
                }
                draft.publish()
            }
        }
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
    // A closed standard error is no reason to stop.
    let _ = writeln!(io::stderr(), "warning: the earlier {} is kept as {}", path.display(), kept.display());
    Ok(())
}
