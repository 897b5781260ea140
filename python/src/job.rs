//! Runs a calculation on other threads, while the caller's thread shows its progress and listens for Ctrl-C.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{panic, thread};

use pyo3::prelude::*;
use resomatch::Error;
use resomatch::python::{self, Status, Watch};

use crate::error::raise;

/// Between two looks at Python's signals.
const POLL: Duration = Duration::from_millis(50);

/// How to run a calculation: the attributes of `resomatch._job.Job`.
#[derive(FromPyObject)]
pub(crate) struct Job<'py> {
    /// 0 for all cores.
    threads: usize,
    /// Takes the fields of a [`Status`].
    show: Bound<'py, PyAny>,
}

/// Waits without the GIL for the next message, or for the sender's end. An exception of a signal or of `tick` ends it.
pub(crate) fn receive<T: Send>(
    py: Python,
    receiver: &Mutex<Receiver<T>>,
    tick: impl Fn() -> PyResult<()>,
) -> PyResult<Option<T>> {
    loop {
        let received = py.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(POLL));
        // Ctrl-C in a terminal also kills Pythia, and the error from that must not hide it.
        py.check_signals()?;
        match received {
            Err(RecvTimeoutError::Timeout) => tick()?,
            received => return Ok(received.ok()),
        }
    }
}

impl Job<'_> {
    /// When it returns, with a result or an exception, the work has ended and cleaned up.
    pub(crate) fn run<R: Send>(&self, work: impl FnOnce() -> Result<R, Error> + Send) -> PyResult<R> {
        let (py, threads, watch) = (self.show.py(), self.threads, &Watch::default());
        // Nothing is sent: the end of the sender tells that the work is over.
        let (sender, receiver) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                let _sender = sender;
                python::run(watch, threads, work)
            })?;
            let waited = receive(py, &Mutex::new(receiver), || {
                let Status { stage, done, total } = watch.status();
                self.show.call1((stage, done, total)).map(drop)
            });
            watch.stop();
            let result = py.detach(|| worker.join()).unwrap_or_else(|cause| panic::resume_unwind(cause));
            waited?;
            Ok(result.map_err(raise)?.expect("only an exception stops the work before its end"))
        })
    }

    /// The same, but work that `is_short` is done on this thread. It must then not use a pool.
    pub(crate) fn run_unless<R: Send>(
        &self,
        is_short: bool,
        work: impl FnOnce() -> Result<R, Error> + Send,
    ) -> PyResult<R> {
        if is_short { self.show.py().detach(work).map_err(raise) } else { self.run(work) }
    }
}
