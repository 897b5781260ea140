//! Who may work in a run folder. The locks are the operating system's, which frees them however a process ends.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::Path;

use super::Shard;
use crate::error::{Error, Result};

/// The folder of the lock files, which are empty and stay.
pub(super) const LOCKS: &str = "locks";

#[derive(Clone, Copy, Debug)]
pub(crate) enum Access {
    /// Nobody else may be at work.
    Whole,
    /// Other shards may be at work.
    Shard(Shard),
    /// Anybody may be at work: files appear whole, so reading them is safe.
    Read,
}

/// Held until it is dropped.
pub(crate) struct Lock {
    _files: Vec<File>,
    /// False on a file system without locks.
    pub(super) is_real: bool,
}

/// Nothing if the folder is read-only, so that nobody can be at work in it through us.
fn open(folder: &Path, name: &str) -> Result<Option<File>> {
    let path = folder.join(LOCKS).join(name);
    // NFS wants a file to be readable for a shared lock, and writable for an exclusive one.
    let open = |()| File::options().read(true).append(true).create(true).open(&path);
    match fs::create_dir_all(folder.join(LOCKS)).and_then(open) {
        Err(error) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => Ok(None),
        file => file.map(Some).map_err(Error::io("create", &path)),
    }
}

impl Lock {
    pub(super) fn take(folder: &Path, access: Access) -> Result<Self> {
        let wanted = match access {
            Access::Whole => vec![("run".into(), false)],
            Access::Shard(Shard { number, of }) => {
                vec![("run".into(), true), (format!("shard-{number}-of-{of}"), false)]
            }
            Access::Read => Vec::new(),
        };
        let (mut files, mut is_real) = (Vec::new(), true);
        for (name, is_shared) in wanted {
            let Some(file) = open(folder, &name)? else { continue };
            match if is_shared { file.try_lock_shared() } else { file.try_lock() } {
                Ok(()) => files.push(file),
                Err(TryLockError::Error(_)) => is_real = false,
                Err(TryLockError::WouldBlock) => {
                    return Err(Error::SetUp(format!("{} is in use by another run", folder.display())));
                }
            }
        }
        Ok(Self { _files: files, is_real })
    }

    /// Waits for whoever is doing the step of this name, which all shards need and one must do.
    pub(super) fn wait(folder: &Path, step: &str) -> Result<Self> {
        let file = open(folder, step)?;
        let is_real = file.as_ref().is_none_or(|file| file.lock().is_ok());
        Ok(Self { _files: file.into_iter().collect(), is_real })
    }
}
