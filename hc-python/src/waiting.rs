//! Long work runs on a pool of threads, while Python's own waits without the GIL, shows progress and listens for Ctrl-C.

use crate::errors::Result;
use homotopy::Progress;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon_core::{ThreadPool, ThreadPoolBuilder};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Less than a person notices.
const LISTENS_EVERY: Duration = Duration::from_millis(50);
/// Shorter work shows no progress.
const PATIENCE: Duration = Duration::from_secs(1);

/// With the process that has its threads. A fork has none of them, and makes its own.
static POOL: Mutex<Option<(u32, ThreadPool)>> = Mutex::new(None);

/// What the work and the waiting thread tell each other.
#[derive(Default)]
pub struct Watcher {
    is_cancelled: AtomicBool,
    done: AtomicUsize,
    /// It is 0 where that is not known.
    total: AtomicUsize,
}

impl Watcher {
    pub fn report(&self, done: usize, total: usize) -> ControlFlow<()> {
        self.done.store(done, Relaxed);
        self.total.store(total, Relaxed);
        if self.is_cancelled.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub fn watch(&self) -> impl FnMut(Progress) -> ControlFlow<()> + Send {
        |progress| self.report(progress.paths_done, progress.paths.unwrap_or(0))
    }
}

/// A solver's memory is written anew by each call, so one that has panicked does no harm.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn spawn(job: impl FnOnce() + Send + 'static) -> PyResult<()> {
    let (mut pool, process) = (lock(&POOL), std::process::id());
    std::mem::forget(pool.take_if(|(owner, _)| *owner != process));
    if pool.is_none() {
        let threads = ThreadPoolBuilder::new().build().map_err(|cause| PyRuntimeError::new_err(cause.to_string()))?;
        *pool = Some((process, threads));
    }
    if let Some((_, threads)) = &*pool {
        threads.spawn(job);
    }
    Ok(())
}

/// After Ctrl-C this returns at once. The work ends when it next reports, and later work has new threads so that it need not wait for that.
pub fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Watcher) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (watcher, (sender, mut receiver), start) = (Arc::new(Watcher::default()), channel(), Instant::now());
    let shared = watcher.clone();
    spawn(move || _ = catch_unwind(AssertUnwindSafe(|| sender.send(work(&shared)).is_ok())))?;
    let mut meter = None;
    let mut listen = || {
        py.check_signals()?;
        if start.elapsed() > PATIENCE {
            let counts = (watcher.done.load(Relaxed), watcher.total.load(Relaxed), start.elapsed().as_secs());
            meter.insert(py.import("homotopy._progress")?).call_method1("show", counts)?;
        }
        PyResult::Ok(())
    };
    let result = loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(LISTENS_EVERY)) {
            Ok(result) => break result,
            Err(RecvTimeoutError::Disconnected) => {
                break Err(PyRuntimeError::new_err("homotopy has a bug, and the work has ended").into());
            }
            Err(RecvTimeoutError::Timeout) => {
                if let Err(interrupt) = listen() {
                    watcher.is_cancelled.store(true, Relaxed);
                    *lock(&POOL) = None;
                    break Err(interrupt.into());
                }
            }
        }
    };
    meter.map(|meter| meter.call_method0("clear")).transpose()?;
    result
}
