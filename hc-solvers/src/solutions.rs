//! What a minimal problem's solver gives, and the part that all those solvers share.
#![allow(dead_code, reason = "each solver uses a part")]

use crate::error::Error;
use homotopy::{Counts, Problem, Roots, Solver, System};
use std::ops::Deref;

/// Rounding splits a double root into a complex pair, about the square root of the roundoff apart.
const NEARLY_REAL: f64 = 1e-6;

/// The real solutions of one problem, as a slice. The solver lends them until its next call.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Solutions<'a, T> {
    found: &'a [T],
    /// `None` from anchors.
    counts: Option<Counts>,
}

impl<'a, T> Solutions<'a, T> {
    pub(crate) fn of(found: &'a [T], counts: Counts) -> Self {
        Self { found, counts: Some(counts) }
    }

    pub(crate) fn partial(found: &'a [T]) -> Self {
        Self { found, counts: None }
    }

    /// Whether there are no others. It is `false` if a path failed, where the data leave a curve of solutions, real or not, and
    /// always from an anchored solver.
    pub fn is_complete(&self) -> bool {
        self.counts.is_some_and(|counts| counts.failed + counts.non_isolated == 0)
    }

    /// What became of the paths. Its real roots include those that are no solutions, such as with points behind a camera.
    /// An anchored solver has no such counts, and gives zeros.
    pub fn counts(&self) -> Counts {
        self.counts.unwrap_or_default()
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
    pub found: Vec<T>,
}

impl<S: System, T> Minimal<S, T> {
    pub fn new(solver: Solver<S>) -> Self {
        Self { found: Vec::with_capacity(solver.start_set().paths()), solver }
    }

    /// `read` gives a real root's solution, if it has one.
    pub fn solve(
        &mut self,
        problem: &impl Problem<System = S>,
        read: impl Fn(S::RealPoint) -> Option<T>,
    ) -> Result<Solutions<'_, T>, Error> {
        let counts = collect(&self.solver.solve(problem)?, &mut self.found, read);
        Ok(Solutions::of(&self.found, counts))
    }
}

pub fn collect<S: System, T>(
    roots: &Roots<'_, S>,
    found: &mut Vec<T>,
    read: impl Fn(S::RealPoint) -> Option<T>,
) -> Counts {
    found.clear();
    found.extend(roots.nearly_real(NEARLY_REAL).filter_map(read));
    roots.counts()
}
