//! Solves one problem from a start system: all at once, in ranges, or as a stream.

use super::ends::Ends;
use super::passes::{Phase, Selection};
use super::planning::plan;
use super::setup::Setup;
use super::stream::{stream, typed};
use super::tasks::coordinator::Coordinator;
use super::threads::{Progress, unwatched};
use crate::error::Error;
use crate::family::tracked;
use crate::model::problem::Problem;
use crate::model::system::{System, program};
use crate::options::{Options, StartSystem};
use crate::paths::store::State;
use crate::results::counts::Counts;
use crate::results::endpoint::Endpoint;
use crate::results::roots::Roots;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};

/// Finds every isolated root of a problem, on all cores. Every run gives the same answer.
///
/// # Errors
/// If a parameter or a function of them is not finite, or there are too many paths.
pub fn solve<P: Problem>(problem: &P) -> Result<Roots<'static, P::System>, Error> {
    solve_with(problem, &Options::new())
}

/// [`solve`] with options.
///
/// # Errors
/// As for `solve`, and if an option is out of range.
pub fn solve_with<P: Problem>(problem: &P, options: &Options) -> Result<Roots<'static, P::System>, Error> {
    Plan::new(problem, options)?.solve()
}

/// A problem with its start system chosen and its paths numbered, but none tracked.
///
/// The same problem and options give the same plan on every machine, so a cluster can share the paths out.
pub struct Plan<S> {
    pub(super) setup: Setup<'static>,
    system: PhantomData<S>,
}

/// The ends of a range of a [`Plan`]'s paths, to be merged.
///
/// With serde_json, turn on its feature `float_roundtrip`, or the ends may come back wrong in their last bit.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub(crate) plan: u64,
    pub(crate) first_path: usize,
    pub(crate) points: Vec<Complex64>,
    pub(crate) results: Vec<PathResult>,
}

impl Part {
    /// The paths that it holds.
    pub fn paths(&self) -> Range<usize> {
        self.first_path..self.first_path.saturating_add(self.results.len())
    }
}

impl<S: System> Plan<S> {
    /// Scales the problem, and makes its start system.
    ///
    /// # Errors
    /// If a parameter is not finite, an option is out of range, or there are too many paths.
    pub fn new(problem: &impl Problem<System = S>, options: &Options) -> Result<Self, Error> {
        let setup = plan(program::<S>(), tracked::<S>(&problem.parameters())?.as_ref(), options)?;
        Ok(Self { setup, system: PhantomData })
    }

    /// The number of paths. It is 0 for a system that has been solved block by block.
    pub fn paths(&self) -> usize {
        self.setup.paths()
    }

    /// The start system that was chosen.
    pub fn start_system(&self) -> StartSystem {
        self.setup.start.system()
    }

    /// Tracks every path.
    ///
    /// # Errors
    /// If the results do not fit in memory. [`stream`](Self::stream) needs far less.
    pub fn solve(&self) -> Result<Roots<'static, S>, Error> {
        self.merge([])
    }

    /// Tracks every path, and calls `watch` as each ends. If that gives `Break`, the solve is cancelled, and the
    /// paths that are left count as failed.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and if it is cancelled while the start system is still being solved.
    pub fn solve_watched(
        &self,
        mut watch: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Roots<'static, S>, Error> {
        Ends::of(&mut Coordinator::new(&self.setup, &mut watch), self.setup.store(self.paths())?).map(Ends::into_roots)
    }

    /// Tracks one range of the paths. A polyhedral start system is solved whole first, once for each plan.
    ///
    /// # Errors
    /// If the range goes beyond the last path, or its results do not fit in memory.
    pub fn track(&self, paths: Range<usize>) -> Result<Part, Error> {
        self.setup.track(paths)
    }

    /// Puts parts together, in any order. It tracks whichever paths no part has, and again those that failed or
    /// coincide. On one back end, the result is that of [`solve`](Self::solve).
    ///
    /// # Errors
    /// If a part is from another plan, and as for `solve`.
    pub fn merge(&self, parts: impl IntoIterator<Item = Part>) -> Result<Roots<'static, S>, Error> {
        self.setup.merge(&mut parts.into_iter()).map(Ends::into_roots)
    }

    /// Tracks every path, and hands each end to `each` instead of keeping it, for about 25 bytes a root. Ends that
    /// are no plain regular roots come last, and a singular root once. If `each` gives `Break`, the paths that are left count as failed.
    ///
    /// # Errors
    /// If there are more than 2^32 paths.
    pub fn stream(&self, each: impl FnMut(&Endpoint<S>) -> ControlFlow<()>) -> Result<Counts, Error> {
        stream(&mut Coordinator::new(&self.setup, &mut unwatched), &mut typed(each)).map(|(counts, _)| counts)
    }
}

impl<S: System> fmt::Debug for Plan<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("paths", &self.paths())
            .field("start_system", &self.start_system())
            .finish_non_exhaustive()
    }
}

impl Setup<'_> {
    fn track(&self, paths: Range<usize>) -> Result<Part, Error> {
        if paths.start > paths.end || paths.end > self.paths() {
            return Err(Error::NoSuchPath { paths: self.paths() });
        }
        let (mut store, mut watch) = (self.store(paths.len())?, unwatched);
        let mut coordinator = Coordinator::new(self, &mut watch);
        coordinator.prepare()?;
        self.first_try(Phase::Problem).track(&mut store.borrowed(), &mut |store, policy| {
            self.pass(
                Selection::new(Phase::Problem, &|entry| paths.start + entry),
                store,
                policy,
                &mut coordinator.watcher,
            )
        });
        Ok(Part { plan: self.identifier(), first_path: paths.start, points: store.points, results: store.results })
    }

    fn merge(&self, parts: &mut dyn Iterator<Item = Part>) -> Result<Ends, Error> {
        let mut parts = parts.peekable();
        if let Some(whole) = parts.peek().filter(|part| part.plan != self.identifier()).and_then(|_| self.whole()) {
            return whole.merge(&mut parts);
        }
        let mut store = self.store(self.paths())?;
        for part in parts {
            if part.plan != self.identifier()
                || part.paths().end > self.paths()
                || part.points.len() != part.results.len() * store.unknowns
            {
                return Err(Error::ForeignPart);
            }
            store.results[part.paths()].copy_from_slice(&part.results);
            store.states[part.paths()].fill(State::ENDED);
            store.borrowed().part(part.paths()).points.copy_from_slice(&part.points);
        }
        Ends::of(&mut Coordinator::new(self, &mut unwatched), store)
    }
}
