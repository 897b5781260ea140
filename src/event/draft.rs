//! A file that gets its name only when it is complete, so that a run that is killed or meets a full disk leaves
//! nothing that looks like a result.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// What to do if the file is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Existing {
    Refuse,
    Replace,
}

/// Writes to `NAME.partial`, which it locks. If it is dropped before [`Self::publish`], that file is removed.
pub(crate) struct Draft {
    file: File,
    path: PathBuf,
    /// Until it is published.
    partial: Option<PathBuf>,
    existing: Existing,
}

impl Draft {
    /// Fails now, not after the run, if the file cannot be written. It takes over what a killed run has left.
    pub(crate) fn create(path: &Path, existing: Existing) -> Result<Self> {
        check_free(path, existing)?;
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        }
        let mut partial = path.as_os_str().to_owned();
        partial.push(".partial");
        let partial = PathBuf::from(partial);
        let file = File::options().append(true).create(true).open(&partial).map_err(Error::io("write", path))?;
        // Some cluster file systems have no locks, which is no reason to stop. The name is gone if the other run has
        // finished since we opened it.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || !partial.exists() {
            return Err(Error::SetUp(format!("another run is writing {}", path.display())));
        }
        file.set_len(0).map_err(Error::io("write", path))?;
        Ok(Self { file, path: path.to_owned(), partial: Some(partial), existing })
    }

    /// The name that the file will have.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn publish_text(mut self, text: &str) -> Result<()> {
        self.write_all(text.as_bytes()).map_err(Error::io("write", &self.path))?;
        self.publish()
    }

    /// Waits for the disk, then gives the file its name.
    pub(crate) fn publish(mut self) -> Result<()> {
        self.file.sync_all().map_err(Error::io("write", &self.path))?;
        // From here on the contents are worth keeping, even if the name has been taken meanwhile.
        let Some(partial) = self.partial.take() else { return Ok(()) };
        check_free(&self.path, self.existing)
            .and_then(|()| fs::rename(&partial, &self.path).map_err(Error::io("write", &self.path)))
            .map_err(|error| Error::SetUp(format!("{error}; the complete output is in {}", partial.display())))
    }
}

fn check_free(path: &Path, existing: Existing) -> Result<()> {
    let names_folder = path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator);
    let cause = match path.metadata() {
        _ if names_folder => "is not the name of a file",
        Ok(found) if !found.is_file() => "is not a regular file",
        Ok(_) if existing == Existing::Refuse => "exists; choose another name, or give --force to replace it",
        _ => return Ok(()),
    };
    Err(Error::SetUp(format!("{} {cause}", path.display())))
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(partial) = &self.partial {
            // The error that brought us here is the one to report.
            let _ = fs::remove_file(partial);
        }
    }
}
