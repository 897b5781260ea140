//! Where an output goes. A file gets its name only when it is complete, so that a run that is killed or meets a full
//! disk leaves nothing that looks like a result. A pipe or a device is written as it is.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::error::{Error, Result};
use crate::format::names_gzip;
use crate::source::STANDARD_STREAM;

/// Ends the name of a file that is not complete.
pub(crate) const PARTIAL: &str = ".partial";

/// What to do if the file is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Existing {
    Refuse,
    Replace,
    /// For a file that several processes may make at once, with or without locks: the first to finish gives it.
    Keep,
}

/// If it is dropped before [`Self::publish`], no file is left.
pub(crate) struct Draft {
    path: PathBuf,
    sink: Sink,
}

enum Sink {
    File(Partial),
    /// It is opened at the first write, since opening a pipe waits for its reader.
    Stream(Option<Box<dyn Write + Send>>),
}

/// `NAME.partial`. Each process has a file of its own under that name, so two never write into one.
struct Partial {
    file: File,
    name: PathBuf,
    /// The final name, or what it links to.
    target: PathBuf,
    existing: Existing,
    is_complete: bool,
}

/// Whether a name stands for a pipe, a device or an open descriptor.
pub(crate) fn is_stream(path: &Path) -> bool {
    path == Path::new(STANDARD_STREAM)
        || ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name))
        || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn busy(path: &Path) -> Error {
    Error::SetUp(format!("another run is writing {}", path.display()))
}

impl Partial {
    fn create(path: &Path, existing: Existing) -> Result<Self> {
        let target = path.canonicalize().ok().filter(|_| path.is_symlink()).unwrap_or_else(|| path.to_owned());
        let mut name = target.as_os_str().to_owned();
        if existing == Existing::Keep {
            name.push(format!(".{:016x}", RandomState::new().hash_one(std::process::id())));
        }
        name.push(PARTIAL);
        let name = PathBuf::from(name);
        // Some cluster file systems have no locks, which is no reason to stop.
        let is_held = |file: &File| matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        if let Ok(left) = File::options().append(true).open(&name) {
            if is_held(&left) {
                return Err(busy(path));
            }
            let _ = fs::remove_file(&name);
        }
        match File::create_new(&name) {
            Ok(file) if !is_held(&file) => Ok(Self { file, name, target, existing, is_complete: false }),
            Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(Error::io("write", path)(error)),
            _ => Err(busy(path)),
        }
    }

    /// False if a process that did not see our lock has taken the name.
    fn has_its_name(&self) -> bool {
        let (own, named) = (self.file.metadata().ok(), self.name.metadata().ok());
        own.zip(named).is_some_and(|(own, named)| own.ino() == named.ino())
    }

    fn publish(mut self, path: &Path) -> Result<()> {
        self.file.sync_all().map_err(Error::io("write", path))?;
        if self.existing == Existing::Keep {
            // Unlike a renaming, a link fails if the name is taken. Some file systems have no links.
            let is_there = fs::hard_link(&self.name, &self.target).is_ok() || self.target.exists();
            return if is_there {
                Ok(())
            } else {
                fs::rename(&self.name, &self.target).map_err(Error::io("write", path))
            };
        }
        if !self.has_its_name() {
            return Err(busy(path));
        }
        // From here on the contents are worth keeping, even if the name has been taken meanwhile.
        self.is_complete = true;
        check_free(path, self.existing)
            .and_then(|()| fs::rename(&self.name, &self.target).map_err(Error::io("write", path)))
            .map_err(|error| Error::SetUp(format!("{error}; the complete output is in {}", self.name.display())))
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        if !self.is_complete && self.has_its_name() {
            // The error that brought us here is the one to report.
            let _ = fs::remove_file(&self.name);
        }
    }
}

impl Draft {
    /// Fails now, not after the run, if a file cannot be written. It takes over what a killed run has left.
    pub(crate) fn create(path: &Path, existing: Existing) -> Result<Self> {
        if is_stream(path) {
            return Ok(Self::in_place(path));
        }
        check_free(path, existing)?;
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        }
        Ok(Self { path: path.to_owned(), sink: Sink::File(Partial::create(path, existing)?) })
    }

    /// Appends to what has this name.
    pub(crate) fn in_place(path: &Path) -> Self {
        Self { path: path.to_owned(), sink: Sink::Stream(None) }
    }

    /// The name that the file will have.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The bytes that stand for this text in the file: a member of gzip if its name ends in `.gz`.
    pub(crate) fn encode(path: &Path, text: Vec<u8>) -> io::Result<Vec<u8>> {
        if !names_gzip(path) {
            return Ok(text);
        }
        // Random digits hardly compress, so more effort gains little.
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&text)?;
        encoder.finish()
    }

    pub(crate) fn write_text(&mut self, text: Vec<u8>) -> Result<()> {
        Self::encode(&self.path, text).and_then(|bytes| self.write_all(&bytes)).map_err(Error::io("write", &self.path))
    }

    pub(crate) fn publish_text(mut self, text: &str) -> Result<()> {
        self.write_text(text.into())?;
        self.publish()
    }

    /// Waits for the disk, then gives the file its name.
    pub(crate) fn publish(mut self) -> Result<()> {
        self.flush().map_err(Error::io("write", &self.path))?;
        match self.sink {
            Sink::File(partial) => partial.publish(&self.path),
            Sink::Stream(_) => Ok(()),
        }
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        let stream = match &mut self.sink {
            Sink::File(partial) => return Ok(&mut partial.file),
            Sink::Stream(stream) => stream,
        };
        let open: Box<dyn Write + Send> = match stream.take() {
            Some(open) => open,
            None if self.path == Path::new(STANDARD_STREAM) => Box::new(io::stdout()),
            None => Box::new(File::options().append(true).open(&self.path)?),
        };
        Ok(stream.insert(open))
    }
}

fn check_free(path: &Path, existing: Existing) -> Result<()> {
    let names_folder = path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator);
    let cause = match path.metadata() {
        _ if names_folder => "is not the name of a file",
        Ok(found) if !found.is_file() => "is not a regular file",
        Ok(_) if existing == Existing::Refuse => {
            "exists; choose another name, or give the option `force` to replace it"
        }
        _ => return Ok(()),
    };
    Err(Error::SetUp(format!("{} {cause}", path.display())))
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer()?.flush()
    }
}
