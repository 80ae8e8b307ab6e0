//! What a minimal problem's solver gives, and the part that all those solvers share.
#![allow(dead_code, reason = "each solver uses a part")]

use crate::error::Error;
use homotopy::{Counts, Endpoint, Problem, Roots, Solver, Status, System};
use std::ops::Deref;

/// Rounding splits a double root into a complex pair, about the square root of the roundoff apart.
const NEARLY_REAL: f64 = 1e-6;

/// The real solutions of one problem, as a slice. The solver lends them until its next call.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Solutions<'a, T> {
    found: &'a [T],
    /// `None` from anchors.
    outcome: Option<Outcome>,
}

/// What became of one problem's paths.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    counts: Counts,
    has_complete_start: bool,
    /// A solution may be where the chart has no coordinates for it.
    pub has_met_pole: bool,
}

impl<'a, T> Solutions<'a, T> {
    pub(crate) fn partial(found: &'a [T]) -> Self {
        Self { found, outcome: None }
    }

    /// Whether there are no others. It is `false` if a path failed, where the data leave a curve of solutions, real or not, and
    /// always from an anchored solver.
    pub fn is_complete(&self) -> bool {
        self.outcome.is_some_and(|Outcome { counts, has_complete_start, has_met_pole }| {
            has_complete_start && !has_met_pole && counts.failed + counts.non_isolated == 0
        })
    }

    /// What became of the paths. Its real roots include those that are no solutions, such as with points behind a camera.
    /// An anchored solver has no such counts, and gives zeros.
    pub fn counts(&self) -> Counts {
        self.outcome.map(|outcome| outcome.counts).unwrap_or_default()
    }
}

impl<T> Deref for Solutions<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.found
    }
}

impl<'a, T> IntoIterator for Solutions<'a, T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.found.iter()
    }
}

/// A solver, with room for a solution from each of its paths.
#[derive(Debug)]
pub struct Minimal<S: System, T> {
    pub solver: Solver<S>,
    pub harvest: Harvest<T>,
}

/// Reads the solutions from the roots.
#[derive(Debug)]
pub struct Harvest<T> {
    pub found: Vec<T>,
    has_complete_start: bool,
    /// So many of the first unknowns are coordinates on a chart.
    charted: usize,
}

impl<S: System, T> Minimal<S, T> {
    pub fn new(solver: Solver<S>) -> Self {
        let (found, has_complete_start) =
            (Vec::with_capacity(solver.start_set().paths()), solver.start_set().is_complete());
        Self { solver, harvest: Harvest { found, has_complete_start, charted: 0 } }
    }

    /// Says that so many of the first unknowns are homogeneous coordinates, with a linear equation that fixes their scale. Where they
    /// grow without bound, the fault is that equation's, and the solution is an ordinary one.
    pub fn on_chart(mut self, unknowns: usize) -> Self {
        self.harvest.charted = unknowns;
        self
    }

    /// `read` gives a real root's solution, if it has one.
    pub fn run(
        &mut self,
        problem: &impl Problem<System = S>,
        read: impl Fn(S::RealPoint) -> Option<T>,
    ) -> Result<Outcome, Error> {
        Ok(self.harvest.collect(&self.solver.solve(problem)?, read))
    }

    /// The same, with the solutions.
    pub fn solve(
        &mut self,
        problem: &impl Problem<System = S>,
        read: impl Fn(S::RealPoint) -> Option<T>,
    ) -> Result<Solutions<'_, T>, Error> {
        self.run(problem, read).map(|outcome| self.harvest.solutions(outcome))
    }
}

impl<T> Harvest<T> {
    pub fn collect<S: System>(&mut self, roots: &Roots<'_, S>, read: impl Fn(S::RealPoint) -> Option<T>) -> Outcome {
        /// On a chart that was drawn at random, one complex end in ten thousand is so far out by chance.
        const FAR: f64 = 100.0;
        self.found.clear();
        self.found.extend(roots.nearly_real(NEARLY_REAL).filter_map(read));
        let is_far = |end: Endpoint<S>| end.point().as_ref()[..self.charted].iter().any(|x| x.l1_norm() > FAR);
        let is_lost = |end: &Endpoint<S>| end.status() != Status::Regular;
        let counts = roots.counts();
        let has_met_pole = counts.regular < counts.paths && roots.paths().filter(is_lost).any(is_far);
        Outcome { counts, has_complete_start: self.has_complete_start, has_met_pole }
    }

    pub fn solutions(&self, outcome: Outcome) -> Solutions<'_, T> {
        Solutions { found: &self.found, outcome: Some(outcome) }
    }
}
