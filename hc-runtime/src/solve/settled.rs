//! Settles a solver's result with the heap.

use super::ends::Ends;
use crate::error::Error;
use crate::family::batch::Family;
use crate::family::engine::Engine;
use crate::family::memory::Memory;
use crate::family::solver::Solver;
use crate::family::start_points::{Borrower, Problems};
use crate::model::frame::{Axis, Frame};
use crate::model::problem::Problem;
use crate::model::system::System;
use crate::paths::pass::{Starts, Unobserved};
use crate::paths::store::{OwnedStore, PathStore};
use crate::results::roots::Roots;
use crate::settle::course::{Course, Elsewhere, Reach};
use crate::settle::homotopy::{Homotopy, Route};
use crate::settle::problem::{Derived, ExactProblem};
use crate::settle::sieve::Sieve;
use crate::tracker::job::{Ending, Job};
use hc_format::start::{Header, Holds};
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
        let problem = self.admit(&problem.parameters())?;
        let lend = |_, then: &mut Borrower<'_>| then(problem.parameters.as_ref(), problem.group());
        let ends = self.with_engine(|engine| engine.settle(&lend))?;
        self.last = Some(problem.parameters);
        Ok(ends.into_roots())
    }
}

impl Engine<'_> {
    pub fn settle(&mut self, problem: &Problems<'_>) -> Ends {
        self.family.options.budget = u64::MAX;
        let mut paths = Paths::new(self.family);
        self.solve(1, problem, &mut Unobserved, &mut |store, starts, frame| paths.record(store, starts, frame));
        paths.settle(true)
    }

    /// The same for some problems, but `None` for one that is special in any way. Without a count, that includes any whose parameters
    /// are not all different and other than zero, since that is where a curve appears beside all the regular roots.
    #[cfg(feature = "dynamic")]
    pub fn settle_if_generic(
        &mut self,
        wanted: std::ops::Range<usize>,
        problems: &Problems<'_>,
        counts: bool,
    ) -> Vec<Option<Ends>> {
        let (family, mut all) = (self.family, Vec::new());
        let mut witness = |store: &PathStore<'_>, starts: &dyn Starts, frame: Frame<'_>| {
            let is_generic = store.results.iter().all(|result| result.is_simple && !result.status.is_failure());
            let mut paths = Paths::new(family);
            paths.record(store, starts, frame);
            let ends = (is_generic && paths.has_generic_parameters(counts)).then(|| paths.settle(counts));
            all.push(ends.filter(|Ends { reported, .. }| {
                !reported.findings.has_curves && reported.results.iter().all(|end| end.is_simple)
            }));
        };
        self.solve_batch(wanted, problems, &mut witness, &mut |_, _| {});
        all
    }
}

#[cfg(feature = "dynamic")]
impl Family<'_> {
    /// Whether its problems need no count, or can be counted in the little time that settling gives to one with no doubtful end.
    pub fn is_quickly_counted(&self) -> bool {
        let (model, work) =
            (self.program.model, &crate::algebra::field::Work::new(crate::settle::budget::LEAST_COUNT, &|| false));
        let inputs: Vec<Complex64> = (0..model.inputs()).map(|index| self.start.input(index)).collect();
        let sieve = Sieve::new(ExactProblem::new(model, &inputs, Frame::PLAIN, Derived::Generic), self.options);
        model.bezout_number() == Some(self.start.paths())
            || sieve.elimination(sieve.rows()).count(self.start.paths(), work).is_ok()
    }
}

/// A solver's paths to one problem.
struct Paths<'a> {
    family: Family<'a>,
    ends: OwnedStore,
    starts: Vec<Complex64>,
    /// Those at the start, and then the problem's.
    inputs: Vec<Complex64>,
    bend: f64,
    axes: Vec<Axis>,
}

impl<'a> Paths<'a> {
    fn new(family: Family<'a>) -> Self {
        let model = family.program.model;
        let (ends, inputs) = (OwnedStore::blank(model.unknowns(), 0), vec![Complex64::ZERO; 2 * model.inputs()]);
        Self { family, ends, starts: Vec::new(), inputs, bend: 0.0, axes: Vec::new() }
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

    #[cfg(feature = "dynamic")]
    fn has_generic_parameters(&self, counts: bool) -> bool {
        let model = self.family.program.model;
        let free =
            (0..model.given_names().len()).filter(|&index| self.family.start.fixed().all(|fixed| fixed != index));
        let mut sizes: Vec<f64> =
            free.map(|index| self.inputs[model.inputs() + index].l1_norm()).chain([0.0]).collect();
        sizes.sort_by(f64::total_cmp);
        let given = &self.inputs[model.inputs()..][..model.given_names().len()];
        (counts || sizes.is_sorted_by(|a, b| a < b)) && !crate::inspection::has_rounded_zero(given)
    }

    fn settle(self, counts: bool) -> Ends {
        let (model, start) = (self.family.program.model, self.family.start);
        let (from, to) = self.inputs.split_at(model.inputs());
        let sieve =
            &Sieve::new(ExactProblem::new(model, to, Frame(&self.axes), Derived::Functions), self.family.options);
        // Where a generic problem has roots at infinity, a special one can have a curve beside all its regular roots.
        let reach = match start.header {
            Header { orbits: true, .. } | Header { holds: Holds::Some, .. } => Reach::Some,
            _ if model.bezout_number() == Some(start.paths()) => Reach::Every,
            _ if counts => Reach::Likely,
            _ => Reach::Some,
        };
        let route = Route {
            homotopy: &|| Homotopy::Parameter { from: from.to_vec(), bend: self.bend },
            start: &|path| self.starts.chunks(model.unknowns()).nth(path).map(<[_]>::to_vec),
        };
        let course =
            Course { sieve, enclosures: None, reach, route, elsewhere: Elsewhere::NONE, is_cancelled: &|| false };
        Ends::new(model, to, course.settle(self.ends).report(), Ending::Finished, self.family.options, &mut || false)
    }
}
