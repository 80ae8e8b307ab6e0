//! A solve that the caller cuts short.

use super::memory::Memory;
use super::solver::Solver;
use crate::error::Error;
use crate::model::problem::Problem;
use crate::model::system::{System, vector};
use crate::paths::pass::Observer;
use crate::results::endpoint::Endpoint;
use crate::results::roots::Roots;
use crate::tracker::job::Step;
use crate::tracker::result::PathResult;
use core::fmt;
use core::ops::ControlFlow;
use num_complex::Complex64;

/// The caller's tests for [`Solver::solve_with`].
#[must_use]
pub struct Search<'a, S: System> {
    accept: Option<AcceptTest<'a, S>>,
    prune: Option<PruneTest<'a, S>>,
}

type AcceptTest<'a, S> = &'a mut dyn FnMut(&Endpoint<S>) -> bool;
type PruneTest<'a, S> = &'a mut dyn FnMut(&<S as System>::Point, &Step) -> bool;

impl<'a, S: System> Search<'a, S> {
    /// No tests.
    pub fn new() -> Self {
        Self { accept: None, prune: None }
    }

    /// Stops at the first isolated root for which `test` gives `true`. The paths left over are unfinished.
    pub fn stop_at(mut self, test: &'a mut impl FnMut(&Endpoint<S>) -> bool) -> Self {
        self.accept = Some(test);
        self
    }

    /// Drops a path after any step at which `test` gives `true` for its point.
    pub fn prune(mut self, test: &'a mut impl FnMut(&S::Point, &Step) -> bool) -> Self {
        self.prune = Some(test);
        self
    }
}

impl<S: System> Default for Search<'_, S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: System> fmt::Debug for Search<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("stops", &self.accept.is_some()).field("prunes", &self.prune.is_some()).finish()
    }
}

fn break_if(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

impl<S: System> Observer for Search<'_, S> {
    fn ended(&mut self, path: usize, point: &[Complex64], result: &PathResult) -> ControlFlow<()> {
        let test = self.accept.as_mut().filter(|_| result.status.is_isolated_root());
        break_if(test.is_some_and(|test| test(&Endpoint::new(path, point, *result))))
    }

    fn may_stop(&self) -> bool {
        self.accept.is_some()
    }

    fn wants_steps(&self) -> bool {
        self.prune.is_some()
    }

    fn stepped(&mut self, point: &[Complex64], step: &Step) -> ControlFlow<()> {
        break_if(self.prune.as_mut().is_some_and(|test| test(&vector(point), step)))
    }
}

impl<S: System, M: Memory<S>> Solver<S, M> {
    /// Like [`solve`](Self::solve), but stops early or prunes paths, by the caller's tests.
    ///
    /// # Errors
    /// As for `solve`.
    pub fn solve_with(
        &mut self,
        problem: &impl Problem<System = S>,
        mut search: Search<'_, S>,
    ) -> Result<Roots<'_, S>, Error> {
        self.solve_observed(problem.parameters(), &mut search)
    }
}
