//! Runs the proofs in a child process, as Symbolica's licence needs: one thread, and one instance on the machine.

use std::ffi::OsStr;
use std::fs::{File, Permissions, TryLockError};
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::proof::prove;
use super::simplify::simplify;
use crate::error::{Error, Result};
use crate::numeric::symbolic::Expr;
use crate::program;
use crate::source::Source;
use crate::verify::claims::limit::Lowering;
use crate::verify::claims::task::{Answer, Role, Task, all_tasks};
use crate::verify::claims::{ClaimFile, derived, search};
use crate::version::{BUILD, has_same_sources};
use crate::watch::Watch;

/// The hidden command that [`serve`] answers.
const COMMAND: &str = "prove-with-symbolica";
/// Begins each answer. Every other line that the child prints is Symbolica's.
const MARK: &str = "resomatch proof: ";
/// Not under `TMPDIR`, which differs between the users of one machine.
const LOCK_FILE: &str = "/tmp/resomatch-symbolica.lock";
/// A goal that takes longer stays unproved. The paper's slowest takes a few seconds.
const PATIENCE: Duration = Duration::from_secs(30);
/// How long a wait may go on before it looks whether the calculation was stopped.
const POLL: Duration = Duration::from_millis(20);
/// The points from which a limit is worked out. The proof then shows that these have found all its forms.
const WITNESSES: usize = 40;

#[derive(Serialize, Deserialize)]
struct Request {
    /// The name and the text of each claim file.
    files: Vec<(String, String)>,
    /// The goals that have an answer already.
    skip: usize,
}

/// Whether this program answers [`COMMAND`]. Any other would take it for its own argument, and start again.
static SERVES: AtomicBool = AtomicBool::new(false);

/// Does the child's work if this process is one. Otherwise it notes that this program can be its own child.
pub(crate) fn serve_if_asked(first_argument: Option<&OsStr>) -> Option<Result<()>> {
    SERVES.store(true, Ordering::Relaxed);
    first_argument.is_some_and(|command| command == COMMAND).then(serve)
}

fn child() -> io::Result<Command> {
    let serves = SERVES.load(Ordering::Relaxed) || program::interpreter().is_some();
    let words = if serves { program::words()? } else { vec!["resomatch".into()] };
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).arg(COMMAND);
    Ok(command)
}

/// The child's side: reads a request, and prints its build when Symbolica has started and then a line for each goal.
fn serve() -> Result<()> {
    let request: Request = serde_json::from_reader(io::stdin().lock())
        .map_err(|error| Error::SetUp(format!("`{COMMAND}` is for `derive` to call: {error}")))?;
    let files = request.files.into_iter().map(|(name, text)| ClaimFile::parse(Source::new(name, text)));
    let files = files.collect::<Result<Vec<_>>>()?;
    let tasks = all_tasks(&files)?;
    let say = |answer: &Answer| {
        let line = serde_json::to_string(answer).map_err(io::Error::from);
        line.and_then(|line| writeln!(io::stdout(), "{MARK}{line}")).map_err(Error::io("write", Path::new("an answer")))
    };
    // The first symbol starts Symbolica, which checks its licence.
    let _ = symbolica::symbol!("x0");
    say(&Answer::Open(BUILD.into()))?;
    tasks.iter().skip(request.skip).try_for_each(|task| say(&Expr::in_new_record(|| answer(task))))
}

fn answer(Task { file, claim, role, goal }: &Task) -> Answer {
    if *role == Role::Formula {
        let simplified = derived::plain_form(goal).ok().and_then(|goal| simplify(&goal));
        return simplified.map_or(Answer::Open("it has no single normal form".into()), Answer::Simplified);
    }
    if !claim.prove {
        return Answer::Open("the claim has `prove = false`".into());
    }
    if search::fails_at_once(file, goal) {
        return Answer::Open("it fails".into());
    }
    let equation = Lowering::new(goal, WITNESSES).map(|lowering| lowering.equation());
    prove(equation.as_ref().unwrap_or(goal)).map_or_else(|reason| Answer::Open(reason.into()), |()| Answer::Proved)
}

/// Locks the file's folder, which every user can open, and then the file, which release 0.2.0 locks.
///
/// Where neither can be locked, Symbolica itself refuses a second instance.
fn wait_for_turn(path: &Path, watch: &Watch) -> Vec<File> {
    // Another user's file can be opened only for reading, and that is enough to lock it.
    let file = File::open(path).or_else(|_| File::create_new(path));
    let _ = file.as_ref().map(|file| file.set_permissions(Permissions::from_mode(0o644)));
    let locks: Vec<_> = path.parent().map(File::open).into_iter().chain([file]).flatten().collect();
    for lock in &locks {
        let is_taken = || matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
        if is_taken() {
            let _ = writeln!(io::stderr(), "waiting for the other run of Symbolica on this machine");
            while is_taken() && !watch.is_stopped() {
                std::thread::sleep(POLL);
            }
        }
    }
    locks
}

/// An answer for each goal of these files; or why Symbolica could not be run.
pub(crate) fn answer_all(files: &[ClaimFile], goals: usize, watch: &Watch) -> Result<Vec<Answer>, String> {
    let _turn = wait_for_turn(Path::new(LOCK_FILE), watch);
    let mut answers = Vec::new();
    while answers.len() < goals {
        if watch.is_stopped() {
            return Err("they were stopped".into());
        }
        run_child(files, &mut answers, watch).map_err(|error| format!("Symbolica did not start: {error}"))?;
        // The child stopped short only if it died on a goal, or was stopped there.
        answers.push(Answer::Open(format!("it takes more than {} seconds, or too much memory", PATIENCE.as_secs())));
    }
    answers.truncate(goals);
    Ok(answers)
}

fn next_answer(receiver: &Receiver<Answer>, watch: &Watch) -> Result<Answer, RecvTimeoutError> {
    let start = Instant::now();
    loop {
        match receiver.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) if start.elapsed() < PATIENCE && !watch.is_stopped() => {}
            received => return received,
        }
    }
}

fn run_child(files: &[ClaimFile], answers: &mut Vec<Answer>, watch: &Watch) -> io::Result<()> {
    let files = files.iter().map(|file| (file.source.name.clone(), file.source.text.clone())).collect();
    let request = serde_json::to_vec(&Request { files, skip: answers.len() })?;
    let advice = "call `resomatch::init()` first in `main`, or have the program `resomatch` of this build on the PATH";
    let child = child()?.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.map_err(|error| io::Error::other(format!("{error}; {advice}")))?;
    let (sender, receiver) = mpsc::channel();
    let (stdin, stdout) = (child.stdin.take(), child.stdout.take());
    let reader = std::thread::spawn(move || -> io::Result<()> {
        stdin.into_iter().try_for_each(|mut stdin| stdin.write_all(&request))?;
        for line in stdout.into_iter().flat_map(|stdout| BufReader::new(stdout).lines()) {
            let line = line?;
            match line.strip_prefix(MARK) {
                Some(answer) => sender.send(serde_json::from_str::<Answer>(answer)?).map_err(io::Error::other)?,
                None => writeln!(io::stderr(), "{line}").unwrap_or_default(),
            }
        }
        Ok(())
    });
    let started = next_answer(&receiver, watch);
    let is_ours = matches!(&started, Ok(Answer::Open(build)) if has_same_sources(build));
    if is_ours {
        answers.extend(std::iter::from_fn(|| next_answer(&receiver, watch).ok().filter(|_| !watch.is_stopped())));
    }
    child.kill()?;
    let status = child.wait()?;
    // What the reader lost, if anything, shows as a missing answer.
    let _ = reader.join();
    match started {
        Ok(_) if is_ours => Ok(()),
        Ok(_) => Err(io::Error::other(format!("another build answered; {advice}"))),
        Err(RecvTimeoutError::Timeout) => Err(io::Error::other(format!("no answer in {} s", PATIENCE.as_secs()))),
        Err(RecvTimeoutError::Disconnected) => Err(io::Error::other(format!("its process ended with {status}"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lock_can_be_read_by_all_and_holds_also_for_those_who_cannot_open_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        File::create(&path).unwrap().set_permissions(Permissions::from_mode(0o600)).unwrap();
        let turn = wait_for_turn(&path, &Watch::default());
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o644);
        assert!(File::open(&path).unwrap().try_lock().is_err());
        drop(turn);
        let _turn = wait_for_turn(&folder.path().join("x".repeat(300)), &Watch::default());
        assert!(File::open(folder.path()).unwrap().try_lock().is_err());
    }
}
