//! A plan's run with a checkpoint, or on a cluster.

use super::ends::Ends;
use super::plan::Plan;
use super::setup::Setup;
use super::stream::{Sink, stream, typed};
use super::tasks::checkpoint::Checkpoint;
#[cfg(feature = "mpi")]
use super::tasks::cluster::Cluster;
use super::tasks::coordinator::Coordinator;
use super::tasks::task::{Alone, Workers};
use super::threads::{Progress, Watch, unwatched};
use crate::error::Error;
use crate::model::system::System;
use crate::results::counts::Counts;
use crate::results::endpoint::Endpoint;
use crate::results::findings::Findings;
use crate::results::roots::Roots;
use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::path::PathBuf;

/// A run of a [`Plan`] that can be resumed, or shared among the ranks of a cluster. On one back end, its result is that of
/// [`Plan::solve`] or [`Plan::stream`].
#[must_use]
pub struct LongRun<'a, S> {
    launch: Launch<'a>,
    system: PhantomData<S>,
}

impl<S: System> Plan<S> {
    /// A run with no checkpoint yet, which nobody watches.
    pub fn long_run(&self) -> LongRun<'_, S> {
        LongRun {
            launch: Launch { setup: &self.setup, checkpoint: None, watch: Box::new(unwatched) },
            system: PhantomData,
        }
    }
}

impl<'a, S: System> LongRun<'a, S> {
    /// Keeps each finished range of paths in a folder, and takes from it those that an earlier run has finished. That run
    /// may have been killed at any moment, and may have had any number of ranks. A stream goes on only from a stream.
    pub fn checkpoint(mut self, folder: impl Into<PathBuf>) -> Self {
        self.launch.checkpoint = Some(folder.into());
        self
    }

    /// Calls `watch` from time to time, on the first rank alone. If that gives `Break`, the run is cancelled, and the paths that are
    /// left count as failed.
    pub fn watch(mut self, watch: impl FnMut(Progress) -> ControlFlow<()> + Send + 'a) -> Self {
        self.launch.watch = Box::new(watch);
        self
    }

    /// Tracks every path in this process.
    ///
    /// # Errors
    /// If the checkpoint is another plan's or cannot be written, and as for [`Plan::solve_watched`].
    pub fn solve(self) -> Result<Roots<'static, S>, Error> {
        self.launch.solve(&Alone).map(Ends::into_roots)
    }

    /// The same as a [stream](Plan::stream). One that resumes hands over the ends from its checkpoint too.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and if there are more than 2^32 paths.
    pub fn stream(self, each: impl FnMut(&Endpoint<S>) -> ControlFlow<()>) -> Result<Counts, Error> {
        self.launch.stream(&Alone, &mut typed(each)).map(|(counts, _)| counts)
    }

    /// [`solve`](Self::solve) on all ranks, each of which must make this call. The first gets the roots, and the others `None`.
    ///
    /// # Errors
    /// As for `solve`, and if a rank has another plan.
    #[cfg(feature = "mpi")]
    pub fn solve_on(self, cluster: &Cluster) -> Result<Option<Roots<'static, S>>, Error> {
        cluster.lead(self.launch.setup, |ranks| self.launch.solve(ranks).map(Ends::into_roots))
    }

    /// [`stream`](Self::stream) in the same way. Only the first rank calls `each`.
    ///
    /// # Errors
    /// As for `stream`, and if a rank has another plan.
    #[cfg(feature = "mpi")]
    pub fn stream_on(
        self,
        cluster: &Cluster,
        each: impl FnMut(&Endpoint<S>) -> ControlFlow<()>,
    ) -> Result<Option<Counts>, Error> {
        cluster.lead(self.launch.setup, |ranks| self.launch.stream(ranks, &mut typed(each)).map(|(counts, _)| counts))
    }
}

impl<S> fmt::Debug for LongRun<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LongRun").field("checkpoint", &self.launch.checkpoint).finish_non_exhaustive()
    }
}

/// A long run, with its system's type erased.
pub struct Launch<'a> {
    pub setup: &'a Setup<'a>,
    pub checkpoint: Option<PathBuf>,
    pub watch: Box<Watch<'a>>,
}

impl Launch<'_> {
    pub fn solve(self, workers: &dyn Workers) -> Result<Ends, Error> {
        self.run(workers, |coordinator| Ends::of(coordinator, coordinator.setup.store(coordinator.setup.paths())?))
    }

    pub fn stream(self, workers: &dyn Workers, sink: &mut Sink<'_>) -> Result<(Counts, Findings), Error> {
        self.run(workers, |coordinator| stream(coordinator, sink))
    }

    fn run<T>(
        mut self,
        workers: &dyn Workers,
        body: impl FnOnce(&mut Coordinator<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let stored = self.checkpoint.as_ref().and_then(|folder| Checkpoint::other_plan(folder, self.setup));
        let setup = stored.as_ref().inspect(|stored| workers.adopt(stored)).unwrap_or(self.setup);
        let checkpoint = self.checkpoint.map(|folder| Checkpoint::open(&folder, setup)).transpose()?;
        body(&mut Coordinator { workers, checkpoint, ..Coordinator::new(setup, &mut *self.watch) })
    }
}
