//! One Pythia, in a child process that runs `driver.py`. Pythia is under the GPL, and is never linked.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::thread::{self, JoinHandle};

use serde::Deserialize;
use serde_json::json;

use super::batch::{Batch, Showered};
use super::log::{Log, Messages};
use super::{Python, Settings, VERSION};
use crate::error::{Error, Result};

const DRIVER: &str = include_str!("driver.py");

/// Leaves only warnings and errors, and their count at the end.
const QUIET: [&str; 9] = [
    "Init:showProcesses = off",
    "Init:showChangedSettings = off",
    "Init:showChangedParticleData = off",
    "Next:numberCount = 0",
    "Next:numberShowLHA = 0",
    "Next:numberShowInfo = 0",
    "Next:numberShowProcess = 0",
    "Next:numberShowEvent = 0",
    "Stat:showProcessLevel = off",
];

/// The driver's answer to the settings.
#[derive(Deserialize)]
struct Greeting {
    version: String,
    /// A setting, and what is wrong with it.
    refused: Option<String>,
    cutoff_raised: bool,
}

pub(crate) struct Pythia {
    child: Child,
    input: Option<ChildStdin>,
    output: BufReader<ChildStdout>,
    log: Option<JoinHandle<Log>>,
}

impl Pythia {
    pub(crate) fn start(python: &Python, settings: &Settings) -> Result<Self> {
        let program = python.program.display();
        // The empty entry of the path would let a file in the working folder stand in for a module.
        let bootstrap = format!(
            "import sys; sys.path[:] = filter(None, sys.path); \
             exec(compile(sys.stdin.buffer.read({}), 'resomatch-pythia-driver', 'exec'))",
            DRIVER.len()
        );
        let mut command = python.command();
        command.args(["-c", &bootstrap]).env("OPENBLAS_NUM_THREADS", "1");
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child =
            child.map_err(|error| Error::SetUp(format!("cannot start {program}: {error}; {}", python.remedy())))?;
        let (output, errors) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
        let log = Some(thread::spawn(|| Log::read(errors)));
        let mut pythia = Self { input: child.stdin.take(), output: BufReader::new(output), log, child };

        match pythia.greet(settings) {
            Ok(greeting) => pythia.accept(&greeting, python, settings).map(|()| pythia),
            Err(_) => Err(pythia.failure(&format!("{program} could not start Pythia; {}", python.remedy()))),
        }
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.input.as_mut().ok_or(io::ErrorKind::BrokenPipe)?.write_all(bytes)
    }

    fn greet(&mut self, settings: &Settings) -> io::Result<Greeting> {
        let lines: Vec<_> = QUIET.into_iter().map(String::from).chain(settings.lines()).collect();
        let request = json!({
            "beams": settings.beams,
            "settings": lines,
            "record_with_alpha_s": settings.record_with_alpha_s,
            "with_positions": settings.with_positions,
        });
        self.send(format!("{DRIVER}{request}\n").as_bytes())?;
        // A wrapper around Python may print lines of its own first.
        let mut lines = (&mut self.output).lines().map_while(io::Result::ok);
        lines.find_map(|line| serde_json::from_str(&line).ok()).ok_or(io::ErrorKind::UnexpectedEof.into())
    }

    /// Refuses a Pythia that would not shower as the counterterms assume.
    fn accept(&mut self, greeting: &Greeting, python: &Python, settings: &Settings) -> Result<()> {
        if greeting.version != VERSION {
            return Err(Error::SetUp(format!(
                "{} has Pythia {}, but the counterterms are those of {VERSION}; {}",
                python.program.display(),
                greeting.version,
                python.remedy()
            )));
        }
        if let Some(cause) = &greeting.refused {
            return Err(Error::SetUp(format!("Pythia does not accept {cause}{}", self.stop().1.last_lines())));
        }
        if greeting.cutoff_raised {
            return Err(Error::SetUp(format!(
                "with this running of alpha_s Pythia raises its cut-off above the events' {} GeV, which breaks the \
                 matching; generate events with a higher `matching.cutoff`",
                settings.cutoff
            )));
        }
        Ok(())
    }

    /// The result depends on the batch alone, not on what this Pythia did before.
    pub(crate) fn shower(&mut self, batch: &Batch) -> Result<Showered> {
        let showered = self.send(&batch.encode()).and_then(|()| Showered::read(&mut self.output, batch.events.len()));
        showered.map_err(|error| {
            if error.kind() == io::ErrorKind::InvalidData {
                // It is alive, and may be waiting to write more.
                let _ = self.child.kill();
            }
            self.failure(&format!("Pythia failed in {}", batch.place()))
        })
    }

    /// Ends the process, and gives its warnings.
    pub(crate) fn finish(mut self) -> Result<Messages> {
        match self.stop() {
            (Ok(status), log) if status.success() => Ok(log.messages),
            (status, log) => Err(describe("Pythia failed at its end", status, &log)),
        }
    }

    fn stop(&mut self) -> (io::Result<std::process::ExitStatus>, Log) {
        self.input = None;
        (self.child.wait(), self.log.take().and_then(|log| log.join().ok()).unwrap_or_default())
    }

    fn failure(&mut self, what: &str) -> Error {
        let (status, log) = self.stop();
        describe(what, status, &log)
    }
}

fn describe(what: &str, status: io::Result<std::process::ExitStatus>, log: &Log) -> Error {
    let status = status.map_or_else(|error| error.to_string(), |status| status.to_string());
    Error::SetUp(format!("{what} ({status}){}", log.last_lines()))
}

impl Drop for Pythia {
    fn drop(&mut self) {
        // Both do nothing if the process has been waited for.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
