//! A share of a run, which any process with the same plan can perform.

use crate::paths::census::Coverage;
use crate::paths::first_try::FirstTry;
use crate::paths::store::{OwnedStore, PathStore};
use crate::solve::passes::{Phase, Selection};
use crate::solve::setup::Setup;
use crate::solve::threads::{Watch, Watcher};
use crate::tracker::job::Ending;
use crate::tracker::policy::Policy;
use num_complex::Complex64;
use std::ops::ControlFlow;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Work {
    /// Each path's first try. Its result does not depend on the other paths of the task.
    FirstTry,
    /// That, and the repair of whatever is in doubt among these paths alone.
    Settle,
    /// One pass of the careful tracker.
    Pass(Policy),
}

pub struct Task {
    pub phase: Phase,
    pub work: Work,
    /// The first rank's choice, which holds for every rank that can sprint.
    pub sprints: bool,
    pub paths: Vec<usize>,
    /// See [`Selection`].
    pub starts: Vec<Complex64>,
    /// What is known of the paths. It is empty before a first try.
    pub store: OwnedStore,
    /// `None` until it has been performed.
    pub ending: Option<Ending>,
    /// It was read from the checkpoint.
    pub is_stored: bool,
}

impl Task {
    pub fn new(setup: &Setup<'_>, phase: Phase, work: Work, paths: Vec<usize>) -> Self {
        let (unknowns, has_starts) =
            (setup.program.model.unknowns(), phase == Phase::Problem && setup.start.roots().is_some());
        let mut starts = vec![Complex64::ZERO; if has_starts { paths.len() * unknowns } else { 0 }];
        starts.chunks_mut(unknowns).zip(&paths).for_each(|(start, &path)| setup.start.root(path, start));
        let sprints = setup.first_try(phase) != FirstTry::Careful;
        Self {
            phase,
            work,
            sprints,
            paths,
            starts,
            store: OwnedStore::blank(unknowns, 0),
            ending: None,
            is_stored: false,
        }
    }

    /// `watch` serves only to cancel it.
    pub fn perform<'w>(&mut self, setup: &Setup<'_>, watch: &'w mut Watch<'w>) {
        if self.store.results.is_empty() {
            self.store = OwnedStore::blank(self.store.unknowns, self.paths.len());
        }
        let (starts, watcher) = (std::mem::take(&mut self.starts), &mut Watcher::new(watch, None));
        let selection = Selection { phase: self.phase, path_of: &|entry| self.paths[entry], starts: &starts };
        let track = &mut |store: &mut PathStore<'_>, policy| setup.pass(selection, store, policy, watcher);
        let (store, first_try) = (&mut self.store.borrowed(), FirstTry::in_bulk(self.sprints && setup.can_sprint()));
        self.ending = Some(match self.work {
            Work::FirstTry => first_try.track(store, track),
            Work::Settle => {
                setup.recovery(self.phase, first_try, Coverage::Part).settle(store, Ending::Finished, track)
            }
            Work::Pass(policy) => track(store, policy),
        });
    }
}

/// Takes a task that has been performed, or stopped part of the way.
pub type Collect<'a> = dyn FnMut(Task, &mut Watcher<'_>) -> ControlFlow<()> + 'a;

/// The processes that perform tasks.
pub trait Workers {
    fn count(&self) -> usize;

    /// Tells the others that the run goes on with a checkpoint's plan.
    fn adopt(&self, _: &Setup<'_>) {}

    /// Hands on each task in order, and first performs it unless that has been done. Once `collect` or the watcher gives
    /// `Break`, the tasks in hand are stopped and no more are taken.
    fn perform(
        &self,
        setup: &Setup<'_>,
        tasks: &mut dyn Iterator<Item = Task>,
        watcher: &mut Watcher<'_>,
        collect: &mut Collect<'_>,
    ) -> ControlFlow<()>;
}

/// This process, with its threads.
pub struct Alone;

impl Workers for Alone {
    fn count(&self) -> usize {
        1
    }

    fn perform(
        &self,
        setup: &Setup<'_>,
        tasks: &mut dyn Iterator<Item = Task>,
        watcher: &mut Watcher<'_>,
        collect: &mut Collect<'_>,
    ) -> ControlFlow<()> {
        for mut task in tasks {
            if task.ending.is_none() {
                task.perform(setup, &mut |_| watcher.report());
            }
            collect(task, watcher)?;
        }
        ControlFlow::Continue(())
    }
}
