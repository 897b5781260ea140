//! Lets another thread see how far a calculation is, and stop it.
//!
//! A watched calculation has a pool of threads of its own, each of which knows the watch. It is stopped by unwinding from
//! a [`checkpoint`], so drafts are removed and child processes killed as after an error. Unwatched, nothing happens there.

use std::cell::OnceCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};

/// More than any machine has cores; starting them would take all its memory.
const MOST_THREADS: usize = 4096;

thread_local! {
    static CURRENT: OnceCell<Watch> = const { OnceCell::new() };
}

/// How far a calculation is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Status {
    /// Such as "warm-up"; empty before the first report.
    pub stage: &'static str,
    /// Of `total`.
    pub done: f64,
    /// 1 if `done` is a share, and 0 if the end is not known.
    pub total: f64,
}

/// Clones watch the same calculation.
#[derive(Clone, Debug, Default)]
pub struct Watch(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    is_stopped: AtomicBool,
    status: Mutex<Status>,
}

/// What unwinds a calculation that was stopped.
struct Stopped;

impl Watch {
    /// The last that was reported.
    #[must_use]
    pub fn status(&self) -> Status {
        *self.0.status.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Asks the calculation to end, and does not wait for it.
    pub fn stop(&self) {
        self.0.is_stopped.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.0.is_stopped.load(Ordering::Relaxed)
    }

    /// That of this thread, or else one that nobody stops.
    pub(crate) fn current() -> Self {
        CURRENT.with(|current| current.get().cloned().unwrap_or_default())
    }

    /// With so many threads, or with all cores for 0.
    pub(crate) fn pool(&self, threads: usize) -> Result<ThreadPool> {
        let refuse = |cause| Error::Option { name: "threads", cause };
        if threads > MOST_THREADS {
            return Err(refuse(format!("must be at most {MOST_THREADS}")));
        }
        let watch = self.clone();
        let tell = move |_| CURRENT.with(|current| drop(current.set(watch.clone())));
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .start_handler(tell)
            .build()
            .map_err(|error| refuse(error.to_string()))
    }

    /// Does the work in a new pool. It gives nothing if it was stopped.
    pub(crate) fn run<R: Send>(&self, threads: usize, work: impl FnOnce() -> R + Send) -> Result<Option<R>> {
        let pool = self.pool(threads)?;
        match panic::catch_unwind(AssertUnwindSafe(|| pool.install(work))) {
            // Work that waits for a child process ends early, with a result that is not whole.
            Ok(result) => Ok(Some(result).filter(|_| !self.is_stopped())),
            Err(cause) if cause.is::<Stopped>() => Ok(None),
            Err(cause) => panic::resume_unwind(cause),
        }
    }
}

/// Ends the calculation if it has been stopped. Long work should come by here many times a second.
pub(crate) fn checkpoint() {
    if CURRENT.with(|current| current.get().is_some_and(Watch::is_stopped)) && !std::thread::panicking() {
        // Unlike a panic, this prints nothing.
        panic::resume_unwind(Box::new(Stopped));
    }
}

/// Tells the watch, as a [`Status`]. It is a checkpoint too.
pub(crate) fn report(stage: &'static str, done: f64, total: f64) {
    CURRENT.with(|current| {
        if let Some(Watch(shared)) = current.get() {
            *shared.status.lock().unwrap_or_else(PoisonError::into_inner) = Status { stage, done, total };
        }
    });
    checkpoint();
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn a_stop_ends_every_thread_of_one_calculation_and_no_other() {
        let (stopped, other) = (Watch::default(), Watch::default());
        let endless = || {
            (0..4).into_par_iter().for_each(|_| {
                report("counting", 1.0, 2.0);
                stopped.stop();
                std::iter::repeat_with(checkpoint).for_each(drop);
            });
        };
        assert_eq!(stopped.run(2, endless).unwrap(), None);
        assert_eq!(stopped.status(), Status { stage: "counting", done: 1.0, total: 2.0 });
        assert_eq!(other.run(2, checkpoint).unwrap(), Some(()));
    }

    #[test]
    #[should_panic = "a bug"]
    fn a_panic_is_not_taken_for_a_stop() {
        let _ = Watch::default().run(1, || panic!("a bug"));
    }
}
