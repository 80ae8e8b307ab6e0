//! The processes that share a run. Without the feature `mpi`, it is this one alone.

use homotopy::Error;
use homotopy::dynamic::{LongRun, Root, Roots, Summary};
use std::ops::ControlFlow;

pub struct Processes {
    #[cfg(feature = "mpi")]
    cluster: homotopy::Cluster,
}

#[cfg(feature = "mpi")]
impl Processes {
    pub fn join() -> Result<Self, Error> {
        homotopy::Cluster::join().map(|cluster| Self { cluster })
    }

    pub fn is_first(&self) -> bool {
        self.cluster.rank() == 0
    }

    pub fn is_alone(&self) -> bool {
        self.cluster.ranks() == 1
    }

    /// All but the first get `None`.
    pub fn solve(&self, run: LongRun<'_>) -> Result<Option<Roots<'static>>, Error> {
        run.solve_on(&self.cluster)
    }

    pub fn stream(
        &self,
        run: LongRun<'_>,
        each: impl FnMut(Root<'_>) -> ControlFlow<()>,
    ) -> Result<Option<Summary>, Error> {
        run.stream_on(&self.cluster, each)
    }
}

#[cfg(not(feature = "mpi"))]
impl Processes {
    pub fn join() -> Result<Self, Error> {
        Ok(Self {})
    }

    pub fn is_first(&self) -> bool {
        true
    }

    pub fn is_alone(&self) -> bool {
        true
    }

    pub fn solve(&self, run: LongRun<'_>) -> Result<Option<Roots<'static>>, Error> {
        run.solve().map(Some)
    }

    pub fn stream(
        &self,
        run: LongRun<'_>,
        each: impl FnMut(Root<'_>) -> ControlFlow<()>,
    ) -> Result<Option<Summary>, Error> {
        run.stream(each).map(Some)
    }
}
