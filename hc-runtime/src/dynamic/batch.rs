//! Gives many problems the roots that `solve` would, at nearly a solver's speed.

use super::roots::Roots;
use super::start::StartSet;
use super::system::System;
use crate::discovery::generic_roots::CHEAP;
use crate::error::Error;
use crate::family::start_points::Borrower;
use crate::model::system::Scalar;
use crate::options::Options;
use crate::parallel;
use crate::solve::threads::Progress;
use std::fmt;
use std::ops::ControlFlow;

/// A start set costs about as much as solving so many problems from nothing.
const WORTH_A_START_SET: usize = 16;

/// Solves many problems on all cores, and gives each the roots that [`System::solve`] would.
///
/// It tracks from a start set, which it makes by itself where that pays. A problem for which a path does not reach a regular root, or
/// that has curves, is solved from nothing. So is every optimum.
#[must_use]
pub struct Batch<'a> {
    system: &'a System,
    options: Options,
    start: Option<StartSet>,
    /// Whether it may still make one.
    may_discover: bool,
    is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Batch<'a> {
    /// One that has no start set yet.
    pub fn new(system: &'a System, options: Options) -> Self {
        Self { system, options, start: None, may_discover: system.model().faces.is_none(), is_cancelled: &|| false }
    }

    /// Gives it a start set, in place of its own. One that [lacks roots](StartSet::lacks_roots), or is another system's, is not used.
    pub fn start(self, start: &StartSet) -> Self {
        let fits = !start.lacks_roots() && crate::family::start::fits(self.system.model(), &start.numbers.header);
        if fits { Self { start: Some(start.clone()), may_discover: false, ..self } } else { self }
    }

    /// Asks `is_cancelled` from time to time, on any thread. Once that is true, the problems that are left are cut short or give
    /// [`Error::Cancelled`].
    pub fn cancel_when(self, is_cancelled: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { is_cancelled, ..self }
    }

    /// Gives each problem's result. It keeps its start set for the next call, so a long table can come in parts.
    pub fn solve<T: Scalar>(&mut self, problems: &[impl AsRef<[T]> + Sync]) -> Vec<Result<Roots<'static>, Error>> {
        let problems: Vec<&[T]> = problems.iter().map(AsRef::as_ref).collect();
        self.prepare(&problems);
        let mut all: Vec<_> = problems.iter().map(|_| Err(Error::Cancelled)).collect();
        if let Some(start) = self.start.as_ref().filter(|_| self.options.check().is_ok()) {
            let admitted: Vec<_> =
                (0..problems.len()).filter_map(|index| Some((index, start.admit(problems[index]).ok()?))).collect();
            let (lend, at_start) =
                (|at: usize, then: &mut Borrower<'_>| then(&admitted[at].1, None), start.tracked_parameters());
            let family = start.family(&at_start, self.options.threads(1));
            let counts = family.is_quickly_counted();
            family.share(
                admitted.len(),
                self.options.threads,
                &|engine, group| {
                    if (self.is_cancelled)() {
                        group.map(|_| None).collect()
                    } else {
                        engine.settle_if_generic(group, &lend, counts)
                    }
                },
                &mut |at, ends| {
                    ends.into_iter().for_each(|ends| all[admitted[at].0] = Ok(Roots::owned(self.system, ends)))
                },
            );
        }
        let special: Vec<usize> = (0..all.len()).filter(|&index| all[index].is_err()).collect();
        let threads = &mut vec![(); parallel::allowed(self.options.threads)];
        let solved =
            parallel::map_with(threads, &special, |(), &index| self.solve_from_nothing(problems[index], special.len()));
        special.into_iter().zip(solved).for_each(|(index, roots)| all[index] = roots);
        all
    }

    fn watch(&self) -> impl FnMut(Progress) -> ControlFlow<()> + Send {
        |_| if (self.is_cancelled)() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn solve_from_nothing<T: Scalar>(&self, parameters: &[T], among: usize) -> Result<Roots<'static>, Error> {
        if (self.is_cancelled)() {
            return Err(Error::Cancelled);
        }
        let options =
            if among >= parallel::allowed(self.options.threads) { self.options.threads(1) } else { self.options };
        self.system.plan(parameters, &options)?.long_run().watch(self.watch()).solve()
    }

    /// Makes a start set if enough of the problems have none. A parameter that they all share is fixed in it.
    fn prepare<T: Scalar>(&mut self, problems: &[&[T]]) {
        let is_served = |problem: &[T]| self.start.as_ref().is_some_and(|start| start.admit(problem).is_ok());
        let samples: Vec<_> = problems
            .iter()
            .filter(|problem| self.may_discover && !is_served(problem) && self.system.check(problem).is_ok())
            .collect();
        if samples.len() < WORTH_A_START_SET {
            return;
        }
        // Beyond that, only monodromy would find the roots, and seldom knows that it has all. Blocks are solved with no long paths.
        let is_cheap =
            self.system.plan(samples[0], &self.options).is_ok_and(|plan| (1..=CHEAP.volume).contains(&plan.paths()));
        let discovery = self.system.discovery().options(self.options.digits(0)).like(&samples).watch(self.watch());
        let discover = || discovery.with(|request| request.seeks_short_paths = false).run().ok();
        self.start = is_cheap.then(discover).flatten().filter(StartSet::is_complete);
        self.may_discover = self.start.is_some();
    }
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch").field("system", self.system).field("start", &self.start).finish_non_exhaustive()
    }
}
