//! Solves one problem from a start system.

use super::roots::{Root, Roots, Summary};
use super::system::{System, complex};
use crate::error::Error;
use crate::family::to_tracked;
use crate::model::system::Scalar;
use crate::options::Options;
use crate::solve::long_run::Launch;
use crate::solve::planning::plan;
use crate::solve::setup::Setup;
#[cfg(feature = "mpi")]
use crate::solve::tasks::cluster::Cluster;
use crate::solve::tasks::task::{Alone, Workers};
use crate::solve::threads::{Progress, unwatched};
use std::fmt;
use std::ops::ControlFlow;
use std::path::PathBuf;

impl System {
    /// Finds every isolated root of a problem, on all cores. Every run gives the same answer.
    ///
    /// # Errors
    /// If there are too few parameters or too many, one or a function of them is not finite, or there are too many paths.
    pub fn solve(&self, parameters: &[f64]) -> Result<Roots<'static>, Error> {
        self.solve_with(parameters, &Options::new())
    }

    /// The same with options, and with real or complex parameters.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and if an option is out of range.
    pub fn solve_with<T: Scalar>(&self, parameters: &[T], options: &Options) -> Result<Roots<'static>, Error> {
        self.plan(parameters, options)?.long_run().solve()
    }

    /// Scales a problem, and makes its start system.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with).
    pub fn plan<T: Scalar>(&self, parameters: &[T], options: &Options) -> Result<Plan<'_>, Error> {
        self.check_shape()?;
        Ok(Plan {
            system: self,
            setup: plan(self.program(), &to_tracked(self.model(), &complex(parameters))?, options)?,
        })
    }
}

/// A problem with its start system chosen and its paths numbered, but none tracked.
pub struct Plan<'a> {
    system: &'a System,
    setup: Setup<'a>,
}

impl Plan<'_> {
    /// The number of paths.
    pub fn paths(&self) -> usize {
        self.setup.paths()
    }

    /// A run with no checkpoint yet, which nobody watches.
    pub fn long_run(&self) -> LongRun<'_> {
        LongRun {
            system: self.system,
            launch: Launch { setup: &self.setup, checkpoint: None, watch: Box::new(unwatched) },
        }
    }
}

impl fmt::Debug for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan").field("system", self.system).field("paths", &self.paths()).finish_non_exhaustive()
    }
}

/// A run of a [`Plan`]. Its calls are those of [a compiled system's](crate::public::LongRun), with the same errors and checkpoints.
#[must_use]
pub struct LongRun<'a> {
    system: &'a System,
    launch: Launch<'a>,
}

impl<'a> LongRun<'a> {
    /// Keeps each finished range of paths in a folder, and takes from it those that an earlier run has finished.
    pub fn checkpoint(self, folder: impl Into<PathBuf>) -> Self {
        Self { launch: Launch { checkpoint: Some(folder.into()), ..self.launch }, ..self }
    }

    /// Calls `watch` from time to time. If that gives `Break`, the run is cancelled, and the paths that are left count as failed.
    pub fn watch(self, watch: impl FnMut(Progress) -> ControlFlow<()> + Send + 'a) -> Self {
        Self { launch: Launch { watch: Box::new(watch), ..self.launch }, ..self }
    }

    /// Tracks every path in this process.
    pub fn solve(self) -> Result<Roots<'static>, Error> {
        self.solve_by(&Alone)
    }

    /// The same, but it hands each root to `each` and keeps none. If that gives `Break`, the paths that are left count as failed.
    pub fn stream(self, each: impl FnMut(Root<'_>) -> ControlFlow<()>) -> Result<Summary, Error> {
        self.stream_by(&Alone, each)
    }

    /// [`solve`](Self::solve) on all ranks, each of which must make this call. The first gets the roots, and the others `None`.
    #[cfg(feature = "mpi")]
    pub fn solve_on(self, cluster: &Cluster) -> Result<Option<Roots<'static>>, Error> {
        cluster.lead(self.launch.setup, |ranks| self.solve_by(ranks))
    }

    /// [`stream`](Self::stream) in the same way. Only the first rank calls `each`.
    #[cfg(feature = "mpi")]
    pub fn stream_on(
        self,
        cluster: &Cluster,
        each: impl FnMut(Root<'_>) -> ControlFlow<()>,
    ) -> Result<Option<Summary>, Error> {
        cluster.lead(self.launch.setup, |ranks| self.stream_by(ranks, each))
    }

    fn solve_by(self, workers: &dyn Workers) -> Result<Roots<'static>, Error> {
        self.launch.solve(workers).map(|ends| Roots::owned(self.system, ends))
    }

    fn stream_by(
        self,
        workers: &dyn Workers,
        mut each: impl FnMut(Root<'_>) -> ControlFlow<()>,
    ) -> Result<Summary, Error> {
        self.launch
            .stream(workers, &mut |end| Root::turns(self.system.model(), end).try_for_each(&mut each))
            .map(Summary::new)
    }
}

impl fmt::Debug for LongRun<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LongRun").field("system", self.system).finish_non_exhaustive()
    }
}
