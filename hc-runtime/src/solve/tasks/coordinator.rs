//! Leads one run of a plan. Its result is the same whoever tracks the paths, and whichever of them a checkpoint has.

use super::checkpoint::Checkpoint;
use super::task::{Alone, Task, Work, Workers};
use crate::error::Error;
use crate::paths::census::{Coverage, OnJump};
use crate::paths::first_try::{BULK, FirstTry};
use crate::paths::identity::Identity;
use crate::paths::store::{OwnedStore, PathStore, State};
use crate::settle::course::{Course, Elsewhere, are_all};
use crate::settle::homotopy::Route;
use crate::settle::ledger::Ledger;
use crate::settle::sieve::Sieve;
use crate::solve::passes::{Phase, Selection};
use crate::solve::setup::Setup;
use crate::solve::threads::{Watch, Watcher};
use crate::status::Status;
use crate::tracker::job::Ending;
use crate::tracker::policy::{Policy, Tier};
use crate::tracker::result::PathResult;
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

/// A task has one part in this many of each worker's share of what is left, so that all workers end at about the same time.
const PARTS_OF_SHARE: usize = 2;
/// With fewer paths than this, most of a task's time would go to lanes that drain.
const LEAST_PATHS: usize = 64;

pub struct Coordinator<'a> {
    pub setup: &'a Setup<'a>,
    pub workers: &'a dyn Workers,
    pub checkpoint: Option<Checkpoint>,
    pub watcher: Watcher<'a>,
}

impl<'a> Coordinator<'a> {
    /// For a run in this process, with no checkpoint.
    pub fn new(setup: &'a Setup<'a>, watch: &'a mut Watch<'a>) -> Self {
        Self { setup, workers: &Alone, checkpoint: None, watcher: Watcher::new(watch, Some(setup.paths())) }
    }

    /// Solves the start system, if that has not been done.
    pub fn prepare(&mut self) -> Result<(), Error> {
        let Some(place) = self.setup.start.roots().filter(|roots| roots.get().is_none()) else { return Ok(()) };
        let mut store = self.setup.store(self.setup.paths())?;
        self.watcher.counts_paths = false;
        let ending = self.track_all(Phase::StartSystem, &mut store, Coverage::Part)?;
        self.watcher.counts_paths = true;
        if ending != Ending::Finished {
            return Err(Error::Cancelled);
        }
        place.get_or_init(|| store);
        Ok(())
    }

    /// Tracks the paths that are due in a store of all the problem's, and again those in doubt.
    pub fn complete(&mut self, store: &mut OwnedStore) -> Result<Ending, Error> {
        self.prepare()?;
        self.track_all(Phase::Problem, store, Coverage::Whole)
    }

    /// The same, but if a count shows that the sprint has found all roots, the others diverge and need no careful tracker.
    /// A checkpoint and other processes deal in whole first tries, and gain less.
    pub fn complete_by_count(&mut self, sieve: &Sieve<'_>, store: &mut OwnedStore) -> Result<Ending, Error> {
        let (setup, selection) = (self.setup, Selection::new(Phase::Problem, &|path| path));
        if self.checkpoint.is_some() || self.workers.count() > 1 || setup.options.are_limited() {
            return self.complete(store);
        }
        self.prepare()?;
        let (first_try, store) = (setup.first_try(Phase::Problem), &mut store.borrowed());
        let (recovery, mut is_first) = (setup.recovery(Phase::Problem, first_try, Coverage::Whole), true);
        Ok(recovery.settle(store, Ending::Finished, &mut |store, policy| {
            let is_time =
                policy.tier == Tier::Careful && std::mem::take(&mut is_first) && first_try != FirstTry::Careful;
            let watcher = RefCell::new(&mut self.watcher);
            let is_cancelled = || watcher.borrow_mut().report().is_break();
            let has_all = |roots| are_all(sieve, roots, store.due(), &is_cancelled);
            if is_time && distinct_roots(store, recovery.identity).is_some_and(has_all) {
                for path in due_paths(store) {
                    let effort = store.results[path].effort;
                    store.results[path] = PathResult { effort, ..PathResult::without_root(Status::AtInfinity) };
                    store.states[path] = State::ENDED;
                    self.watcher.count(&store.results[path..=path]);
                }
                return if self.watcher.report().is_break() { Ending::Stopped } else { Ending::Finished };
            }
            setup.pass(selection, store, policy, &mut self.watcher)
        }))
    }

    fn track_all(&mut self, phase: Phase, store: &mut OwnedStore, coverage: Coverage) -> Result<Ending, Error> {
        let (store, mut ending) = (&mut store.borrowed(), Ending::Finished);
        if let Some(checkpoint) = &self.checkpoint {
            for task in checkpoint.first_tries(phase)? {
                self.watcher.count(&task.store.results);
                put_back(&task, &task.paths, store);
            }
        }
        if self.checkpoint.is_some() || self.workers.count() > 1 {
            let (setup, due) = (self.setup, due_paths(store));
            let mut tasks =
                shares(&due, self.workers.count()).map(|paths| Task::new(setup, phase, Work::FirstTry, paths.to_vec()));
            ending = self.share(&mut tasks, &mut |task| {
                put_back(task, &task.paths, store);
                ControlFlow::Continue(())
            })?;
        }
        Ok(self.recover(Selection::new(phase, &|path| path), store, coverage, ending))
    }

    /// Has the workers perform tasks, keeps those in the checkpoint, and hands them on in order.
    pub fn share(
        &mut self,
        tasks: &mut dyn Iterator<Item = Task>,
        each: &mut dyn FnMut(&Task) -> ControlFlow<()>,
    ) -> Result<Ending, Error> {
        let mut kept = Ok(());
        let flow = self.workers.perform(self.setup, tasks, &mut self.watcher, &mut |task, watcher| {
            let is_whole = task.ending == Some(Ending::Finished);
            if let Some(checkpoint) = self.checkpoint.as_ref().filter(|_| is_whole && !task.is_stored && kept.is_ok()) {
                kept = checkpoint.keep(&task);
            }
            watcher.count(&task.store.results);
            each(&task)?;
            if is_whole && kept.is_ok() { watcher.report() } else { ControlFlow::Break(()) }
        });
        kept.map(|()| if flow.is_break() { Ending::Stopped } else { Ending::Finished })
    }

    /// Tracks the due entries, and again those in doubt. `ending` is that of the passes that they have had already.
    pub fn recover(
        &mut self,
        selection: Selection<'_>,
        store: &mut PathStore<'_>,
        coverage: Coverage,
        ending: Ending,
    ) -> Ending {
        let recovery = self.setup.recovery(selection.phase, self.setup.first_try(selection.phase), coverage);
        recovery.settle(store, ending, &mut |store, policy| {
            if self.workers.count() > 1 && policy.tier == Tier::Careful {
                self.share_pass(selection, store, policy)
            } else {
                self.setup.pass(selection, store, policy, &mut self.watcher)
            }
        })
    }

    /// Counts the roots, and finds those that the tracker has not. A run that was cut short stays as it is.
    pub fn settle<'s>(
        &mut self,
        sieve: &'s Sieve<'s>,
        store: OwnedStore,
        path_of: &(dyn Fn(usize) -> Option<usize> + Sync),
        elsewhere: Elsewhere<'_>,
        ending: &mut Ending,
    ) -> Ledger<'s> {
        let (setup, has_failed) = (self.setup, store.results.iter().any(|result| result.status.is_failure()));
        if *ending != Ending::Finished || (has_failed && setup.options.are_limited()) {
            return Ledger::new(sieve, store);
        }
        let (watcher, was_cancelled) = (Mutex::new(&mut self.watcher), AtomicBool::new(false));
        // No thread waits for the caller's watch, as in a pass.
        let is_cancelled = &|| {
            let cancels = || watcher.try_lock().is_ok_and(|mut watcher| watcher.report().is_break());
            if !was_cancelled.load(Ordering::Relaxed) && cancels() {
                was_cancelled.store(true, Ordering::Relaxed);
            }
            was_cancelled.load(Ordering::Relaxed)
        };
        let route = Route { homotopy: &|| setup.start.homotopy(), start: &|entry| setup.start_point(path_of(entry)?) };
        let mut ledger = Course {
            sieve,
            enclosures: setup.enclosures.as_ref(),
            reach: setup.reach(),
            route,
            elsewhere,
            is_cancelled,
        }
        .settle(store);
        ledger.findings.has_curves |= setup.has_curves;
        if was_cancelled.into_inner() {
            *ending = Ending::Stopped;
        }
        ledger
    }

    fn share_pass(&mut self, selection: Selection<'_>, store: &mut PathStore<'_>, policy: Policy) -> Ending {
        let (due, count, store) = (due_paths(store), self.workers.count(), RefCell::new(store));
        let mut tasks = shares(&due, count).map(|entries| {
            let (store, paths) = (store.borrow(), entries.iter().map(|&entry| (selection.path_of)(entry)).collect());
            let mut task = Task::new(self.setup, selection.phase, Work::Pass(policy), paths);
            entries
                .iter()
                .for_each(|&entry| task.store.push(store.point(entry), store.results[entry], store.states[entry]));
            task
        });
        let mut places = shares(&due, count);
        let flow = self.workers.perform(self.setup, &mut tasks, &mut self.watcher, &mut |task, _| {
            put_back(&task, places.next().unwrap_or_default(), &mut store.borrow_mut());
            if task.ending == Some(Ending::Finished) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if flow.is_break() { Ending::Stopped } else { Ending::Finished }
    }
}

/// The regular roots so far, unless two paths share one.
fn distinct_roots(store: &PathStore<'_>, identity: Identity<'_>) -> Option<usize> {
    let mut roots = OwnedStore::blank(store.unknowns, 0);
    let simple = store.results.iter().enumerate().filter(|(_, result)| result.is_simple);
    simple.for_each(|(path, result)| roots.push(store.point(path), *result, State::ENDED));
    (!roots.borrowed().take_census(identity, Coverage::Part, OnJump::FailOne)).then_some(roots.results.len())
}

fn due_paths(store: &PathStore<'_>) -> Vec<usize> {
    (0..store.states.len()).filter(|&entry| store.states[entry].is_due).collect()
}

fn shares(mut entries: &[usize], workers: usize) -> impl Iterator<Item = &[usize]> {
    std::iter::from_fn(move || {
        let length = (entries.len() / (PARTS_OF_SHARE * workers)).clamp(LEAST_PATHS, BULK).min(entries.len());
        entries.split_off(..length).filter(|share| !share.is_empty())
    })
}

fn put_back(task: &Task, entries: &[usize], store: &mut PathStore<'_>) {
    entries.iter().enumerate().for_each(|(position, &entry)| store.set(entry, &task.store, position));
}
