//! Finds the Python that has Pythia, and installs Pythia from PyPI into a virtual environment of the user's.

use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::VERSION;
use super::log::last_lines;
use crate::error::{Error, Result};

/// Names a Python that has Pythia and `numpy`, to be used instead of our own.
pub(crate) const PYTHON_VARIABLE: &str = "RESOMATCH_PYTHON";
/// Names the folder that holds our own.
const HOME_VARIABLE: &str = "RESOMATCH_HOME";
/// Written last, so that an installation that was cut short is not taken for one.
const MARKER: &str = "installed";
/// The releases of Python 3 that Pythia 8.315 has wheels for and that the driver runs on.
const MINOR_VERSIONS: std::ops::RangeInclusive<u32> = 9..=13;

/// An interpreter that should have Pythia.
#[derive(Clone, Debug)]
pub(crate) struct Python {
    pub(crate) program: PathBuf,
    /// Whether it is ours, and not one that [`PYTHON_VARIABLE`] names.
    pub(crate) is_own: bool,
}

fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

fn own_folder() -> Result<PathBuf> {
    let data =
        || variable("XDG_DATA_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".local").join("share")));
    let home = variable(HOME_VARIABLE).map(PathBuf::from).or_else(|| Some(data()?.join("resomatch")));
    let home = home.ok_or_else(|| Error::SetUp(format!("there is no home folder for Pythia; set {HOME_VARIABLE}")))?;
    Ok(home.join(format!("pythia-{VERSION}")))
}

impl Python {
    fn own(folder: &Path) -> Self {
        Self { program: folder.join("bin").join("python"), is_own: true }
    }

    /// The one that the variable names, or else ours. Nothing is started.
    pub(crate) fn find() -> Result<Self> {
        if let Some(program) = variable(PYTHON_VARIABLE) {
            return Ok(Self { program: program.into(), is_own: false });
        }
        let folder = own_folder()?;
        if folder.join(MARKER).exists() {
            return Ok(Self::own(&folder));
        }
        Err(Error::SetUp(format!(
            "Pythia {VERSION} is not installed; run `resomatch setup`, or give the option `setup`"
        )))
    }

    /// As [`Self::find`], but installs ours if there is none.
    pub(crate) fn find_or_install(announce: impl FnOnce(&Path)) -> Result<Self> {
        Self::find().or_else(|_| Self::install(None, |_| true, announce))
    }

    /// Installs ours with the interpreter `base`, or the first that suits, unless it is there and `is_sound`.
    pub(crate) fn install(
        base: Option<&Path>,
        is_sound: impl FnOnce(&Self) -> bool,
        announce: impl FnOnce(&Path),
    ) -> Result<Self> {
        let folder = own_folder()?;
        fs::create_dir_all(&folder).map_err(Error::io("create", &folder))?;
        // The jobs of an array may all ask at once. Without a lock each installs its own, and the first to finish is kept.
        let lock = File::options().append(true).create(true).open(folder.with_file_name("setup.lock"));
        let _ = lock.as_ref().map(File::lock);
        let (python, marker) = (Self::own(&folder), folder.join(MARKER));
        if marker.exists() && is_sound(&python) {
            return Ok(python);
        }

        let base = suitable_python(base)?;
        announce(&folder);
        if marker.exists() {
            fs::remove_file(&marker).map_err(Error::io("remove", &marker))?;
        }
        let draft =
            folder.with_added_extension(format!("{:016x}.partial", RandomState::new().hash_one(std::process::id())));
        let installed = Self::install_into(&draft, &base).and_then(|()| {
            if !marker.exists() {
                let _ = fs::remove_dir_all(&folder);
            }
            fs::rename(&draft, &folder)
                .or_else(|error| if marker.exists() { Ok(()) } else { Err(Error::io("create", &folder)(error)) })
        });
        let _ = fs::remove_dir_all(&draft);
        installed.map(|()| python)
    }

    /// The environment can be moved afterwards, since only its interpreter is ever started.
    fn install_into(folder: &Path, base: &Path) -> Result<()> {
        run(Command::new(base).args(["-I", "-m", "venv"]).arg(folder), "make a virtual environment")?;
        let mut pip = Self::own(folder).command();
        pip.args(["-m", "pip", "install", "--no-input", "--only-binary=:all:", "--disable-pip-version-check"]);
        run(pip.arg(format!("pythia8mc=={VERSION}.0")).arg("numpy"), "install Pythia from PyPI")?;
        fs::write(folder.join(MARKER), "").map_err(Error::io("write", folder))
    }

    pub(super) fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        if self.is_own {
            // The software stack of a cluster sets PYTHONPATH and PYTHONHOME for another Python.
            command.arg("-I");
        }
        command
    }

    /// What to do if it cannot run Pythia.
    pub(super) fn remedy(&self) -> String {
        if self.is_own {
            "`resomatch setup` repairs the installation".into()
        } else {
            format!(
                "{PYTHON_VARIABLE} must name a Python with `numpy` and Pythia {VERSION}, as `pythia8mc` or `pythia8`, or be unset"
            )
        }
    }
}

fn suitable_python(wanted: Option<&Path>) -> Result<PathBuf> {
    let suits = |program: &PathBuf| {
        let output = Command::new(program).args(["-I", "-c", "import sys; print(sys.version_info[1])"]).output();
        let minor = output.ok().and_then(|output| String::from_utf8_lossy(&output.stdout).trim().parse::<u32>().ok());
        minor.is_some_and(|minor| MINOR_VERSIONS.contains(&minor))
    };
    let needed = format!("Python 3.{} to 3.{}", MINOR_VERSIONS.start(), MINOR_VERSIONS.end());
    if let Some(program) = wanted {
        let cause = format!("{} does not run as {needed}, which Pythia {VERSION} needs", program.display());
        return Some(program.to_owned()).filter(suits).ok_or(Error::Option { name: "python", cause });
    }
    let numbered = MINOR_VERSIONS.rev().map(|minor| format!("python3.{minor}"));
    let on_path = ["python3".into()].into_iter().chain(numbered).map(PathBuf::from);
    crate::program::interpreter().map(Path::to_owned).into_iter().chain(on_path).find(suits).ok_or_else(|| {
        Error::SetUp(format!(
            "Pythia {VERSION} needs {needed}, and none is on the PATH; name one with the option `python` of `setup`"
        ))
    })
}

fn run(command: &mut Command, purpose: &str) -> Result<()> {
    let program = PathBuf::from(command.get_program());
    let output = command.stdin(Stdio::null()).output().map_err(Error::io("start", &program))?;
    if output.status.success() {
        return Ok(());
    }
    let said = [output.stdout, output.stderr].concat();
    let said = last_lines(String::from_utf8_lossy(&said).lines());
    Err(Error::SetUp(format!("{} could not {purpose} ({}){said}", program.display(), output.status)))
}
