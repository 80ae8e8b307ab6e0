//! Settles a solver's result with the heap.

use super::ends::Ends;
use crate::error::Error;
use crate::family::memory::Memory;
use crate::family::solver::Solver;
use crate::model::description::Model;
use crate::model::frame::{Axis, Frame};
use crate::model::problem::Problem;
use crate::model::system::{System, model};
use crate::options::Options;
use crate::results::pass::{Starts, Unobserved};
use crate::results::roots::Roots;
use crate::results::store::{OwnedStore, PathStore};
use crate::settle::course::{Course, Elsewhere, Reach};
use crate::settle::problem::{Derived, ExactProblem};
use crate::settle::route::{Homotopy, Route};
use crate::settle::sieve::Sieve;
use crate::tracker::job::{Ending, Job};
use hc_format::start::{Header, Holds, StopReason};
use num_complex::Complex64;

impl<S: System, M: Memory<S>> Solver<S, M> {
    /// Like [`solve`](Self::solve), but it then settles the result as [`homotopy::solve`](crate::public::solve) does: it counts the
    /// roots exactly, and adds digits until the count is met. Call it where a path has failed, or where you must be sure.
    ///
    /// It allocates, takes from a millisecond to minutes, and keeps to no budget. [`follow`](Self::follow) goes on from the roots
    /// that `solve` would have given.
    ///
    /// # Errors
    /// As for `solve`.
    pub fn settle(&mut self, problem: &impl Problem<System = S>) -> Result<Roots<'static, S>, Error> {
        let (options, mut paths) = (self.options, Paths::new(model::<S>()));
        self.options = options.budget(u64::MAX);
        let solved = self.solve_one(problem.parameters(), &mut Unobserved, &mut |store, starts, frame| {
            paths.record(store, starts, frame)
        });
        self.options = options;
        solved.map(|_| paths.settle(&self.start_set().numbers.header, options).into_roots())
    }
}

/// A solver's paths to one problem.
struct Paths {
    model: &'static Model,
    ends: OwnedStore,
    starts: Vec<Complex64>,
    /// Those at the start, and then the problem's.
    inputs: Vec<Complex64>,
    bend: f64,
    axes: Vec<Axis>,
}

impl Paths {
    fn new(model: &'static Model) -> Self {
        let (ends, inputs) = (OwnedStore::blank(model.unknowns(), 0), vec![Complex64::ZERO; 2 * model.inputs()]);
        Self { model, ends, starts: Vec::new(), inputs, bend: 0.0, axes: Vec::new() }
    }

    fn record(&mut self, store: &PathStore<'_>, starts: &dyn Starts, frame: Frame<'_>) {
        self.starts = store.points.to_vec();
        for (path, start) in self.starts.chunks_mut(store.unknowns).enumerate() {
            self.ends.push(store.point(path), store.results[path], store.states[path]);
            starts.point(path, &[], start);
            let mut job = Job::new(start, &mut self.inputs);
            starts.fill_job(path, &mut job);
            self.bend = job.bend;
        }
        self.axes = frame.0.to_vec();
    }

    fn settle(self, header: &Header, options: Options) -> Ends {
        let (from, to) = self.inputs.split_at(self.model.inputs());
        let sieve = &Sieve::new(ExactProblem::new(self.model, to, Frame(&self.axes), Derived::Functions), options);
        let reach = match header {
            Header { orbits: true, .. } | Header { holds: Holds::Some, .. } => Reach::Some,
            Header { stop: StopReason::StartSystem, .. } => Reach::Every,
            _ => Reach::Likely,
        };
        let route = Route {
            homotopy: &|| Homotopy::Segment { from: from.to_vec(), bend: self.bend },
            start: &|path| self.starts.chunks(self.model.unknowns()).nth(path).map(<[_]>::to_vec),
        };
        let course = Course { sieve, reach, route, elsewhere: Elsewhere::NONE, is_cancelled: &|| false };
        Ends { reported: course.settle(self.ends).report(), ending: Ending::Finished }
    }
}
