//! Shares a pass among threads. A path's result does not depend on the lane or the thread that it gets.

use crate::parallel;
use crate::paths::pass::{Observer, Pass, Starts};
use crate::paths::store::PathStore;
use crate::sprint::dispatch::{borrowed, workspace_words};
use crate::tracker::job::{End, Ending, Job, Schedule, Transfer};
use crate::tracker::policy::Tier;
use crate::tracker::result::{Effort, PathResult};
use crate::tracker::run::Run;
use num_complex::Complex64;
use std::collections::VecDeque;
use std::iter::from_fn;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

/// With fewer paths than this for each thread, more threads only leave lanes idle. The careful tracker has half the
/// sprint's lanes, and takes several times as long over a path.
fn least_paths_for_thread(tier: Tier) -> usize {
    if tier == Tier::Careful { 8 } else { 32 }
}

/// How far a long run has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Paths that have ended. Retries are not counted again.
    pub paths_done: usize,
    /// All paths, where that is known.
    pub paths: Option<usize>,
    /// Regular roots so far.
    pub roots: usize,
}

/// The caller's view of a run. `Break` cancels it.
pub type Watch<'a> = dyn FnMut(Progress) -> ControlFlow<()> + Send + 'a;

pub fn unwatched(_: Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// Tells a [`Watch`] of each path that ends.
pub struct Watcher<'a> {
    watch: &'a mut Watch<'a>,
    pub progress: Progress,
    pub counts_paths: bool,
    pub counts_roots: bool,
}

impl<'a> Watcher<'a> {
    pub fn new(watch: &'a mut Watch<'a>, paths: Option<usize>) -> Self {
        Self { watch, progress: Progress { paths, ..Progress::default() }, counts_paths: true, counts_roots: true }
    }

    /// Counts paths that have had their first try elsewhere.
    pub fn count(&mut self, results: &[PathResult]) {
        for result in results.iter().filter(|result| result.status != PathResult::UNFINISHED.status) {
            self.count_path(result.is_simple);
        }
    }

    fn count_path(&mut self, is_root: bool) {
        self.progress.paths_done += usize::from(self.counts_paths);
        self.progress.roots += usize::from(self.counts_paths && self.counts_roots && is_root);
    }

    pub fn report(&mut self) -> ControlFlow<()> {
        (self.watch)(self.progress)
    }

    fn hear(&mut self, News { is_first_try, is_root }: News) -> ControlFlow<()> {
        if is_first_try {
            self.count_path(is_root);
        }
        self.report()
    }
}

/// What a watcher is told of a path that has ended.
struct News {
    is_first_try: bool,
    is_root: bool,
}

/// The news that the watcher has not heard yet.
#[derive(Default)]
struct Inbox(Mutex<VecDeque<News>>);

impl Observer for &Inbox {
    fn ended(&mut self, _: usize, _: &[Complex64], result: &PathResult) -> ControlFlow<()> {
        lock(&self.0).push_back(News { is_first_try: result.effort.retries == 0, is_root: result.is_simple });
        ControlFlow::Continue(())
    }
}

/// Tracks the store's due paths, on as many threads as the options allow.
pub fn track(run: &Run<'_>, store: &mut PathStore<'_>, starts: &dyn Starts, watcher: &mut Watcher<'_>) -> Ending {
    let useful = store.due_for(run.policy.tier) / least_paths_for_thread(run.policy.tier);
    let allowed = if run.options.threads == 0 { useful } else { useful.min(run.options.threads) };
    let inbox = &Inbox::default();
    let mut observer = inbox;
    let pass = Mutex::new(Pass::new(store, run.policy.tier, starts, &mut observer));
    let shared = Shared { pass, inbox, watcher: Mutex::new(watcher), is_stopped: AtomicBool::new(false) };
    let work = |_| {
        let mut workspace = vec![0.0; workspace_words(run.program.model)];
        run.track(borrowed, &mut workspace, &mut { u64::MAX }, &mut &shared);
    };
    parallel::each(if allowed > 1 { allowed.min(parallel::pool_size()) } else { 1 }, &work);
    shared.tell_watcher().break_value().unwrap_or(Ending::Finished)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Shared<'a, 'w, T> {
    /// This lock is taken three times for each path, which is nothing beside tracking it.
    pass: Mutex<T>,
    inbox: &'a Inbox,
    watcher: Mutex<&'a mut Watcher<'w>>,
    is_stopped: AtomicBool,
}

impl<T> Shared<'_, '_, T> {
    /// No thread ever waits for the caller's watch. If that uses rayon, its thread may take up more of this pass while it is
    /// inside, and would wait for itself.
    fn tell_watcher(&self) -> ControlFlow<Ending> {
        let stops = match self.watcher.try_lock() {
            Ok(mut watcher) => {
                !self.is_stopped.load(Ordering::Relaxed)
                    && from_fn(|| lock(&self.inbox.0).pop_front()).any(|news| watcher.hear(news).is_break())
            }
            Err(TryLockError::WouldBlock) => false,
            // The watch has panicked, which rayon is about to pass on.
            Err(TryLockError::Poisoned(_)) => true,
        };
        if self.is_stopped.fetch_or(stops, Ordering::Relaxed) || stops {
            ControlFlow::Break(Ending::Stopped)
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl<T: Schedule> Schedule for &Shared<'_, '_, T> {
    fn next(&mut self) -> Option<usize> {
        if self.is_stopped.load(Ordering::Relaxed) { None } else { lock(&self.pass).next() }
    }

    fn load(&mut self, number: usize, job: &mut Job<'_>) {
        lock(&self.pass).load(number, job);
    }

    fn finish(&mut self, number: usize, point: &mut [Complex64], end: End) -> ControlFlow<Ending> {
        lock(&self.pass).finish(number, point, end)?;
        self.tell_watcher()
    }

    fn pass_on(&mut self, number: usize, point: &[Complex64], transfer: Transfer) {
        lock(&self.pass).pass_on(number, point, transfer);
    }

    fn recall(&mut self, number: usize, point: &mut [Complex64]) -> bool {
        lock(&self.pass).recall(number, point)
    }

    fn abandon(&mut self, number: usize, point: &mut [Complex64], effort: Effort) {
        lock(&self.pass).abandon(number, point, effort);
    }
}
