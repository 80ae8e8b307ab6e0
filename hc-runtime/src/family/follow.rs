//! Warm starts: follows the roots of the last problem to the next.
//!
//! Between two real problems, a real root stays real until it meets another, and there the straight path ends.
//! Such a path goes around, through a complex problem, which shows what has become of its root.

use super::check_parameters;
use super::memory::{Memory, sealed::Parts};
use super::solver::Solver;
use super::start::Numbers;
use crate::error::Error;
use crate::model::kernels::Program;
use crate::model::problem::Problem;
use crate::model::system::{System, model, program};
use crate::options::Options;
use crate::results::census::{Coverage, Identity, OnJump};
use crate::results::endpoint::Endpoint;
use crate::results::ledger::{Ledger, Pass, Unobserved};
use crate::results::roots::Roots;
use crate::results::symmetry::Symmetries;
use crate::status::{Failure, Status};
use crate::tracker::driver::Run;
use crate::tracker::job::{Course, Ending, Job};
use crate::tracker::record::{Effort, Record};
use crate::tracker::weights::Units;
use num_complex::Complex64;

/// The detour's corner, as a point of the complex line with the last problem at 0 and the next at 1. It is
/// off centre, since problems that are mirror images of each other have their singularities on the centre line.
const CORNER: Complex64 = Complex64::new(0.47, 0.41);

impl<S: System, M: Memory<S>> Solver<S, M> {
    /// Chooses which roots of the last problem [`follow`](Self::follow) tracks. The others count as pruned.
    pub fn keep(&mut self, mut is_wanted: impl FnMut(&Endpoint<S>) -> bool) {
        let (paths, ledger) = (self.start.paths(), self.memory.parts().ledger);
        for path in 0..paths.min(ledger.records.len()) {
            let record = ledger.records[path];
            if !(record.status.is_isolated_root() && is_wanted(&Endpoint::new(path, ledger.point(path), record))) {
                ledger.records[path] = Record::without_root(Status::Pruned);
            }
        }
    }

    /// Follows the roots that the last call found to a nearby problem, which takes only a few steps. Each root
    /// keeps its path's number.
    ///
    /// A root that is lost counts as [`failed`](Roots::failed) from then on, and so does one that was singular.
    /// [`solve`](Self::solve) brings all back. The [`counts`](Roots::counts) say which stopped being real.
    ///
    /// # Errors
    /// If there was no `solve` before, or a batch since, and otherwise as for `solve`.
    pub fn follow(&mut self, problem: &impl Problem<System = S>) -> Result<Roots<'_, S>, Error> {
        let (from, to) = (self.last.ok_or(Error::NothingToFollow)?, problem.parameters());
        check_parameters(model::<S>(), to.as_ref())?;
        self.room()?;
        let symmetries = Symmetries::<S> { generators: self.symmetries, parameters: to };
        let identity = Identity { units: Units::default(), group: symmetries.group() };
        let (program, start, options) = (program::<S>(), &self.start.numbers, self.options);
        let ending =
            Move { program, start, options, from: from.as_ref(), to: to.as_ref() }.run(self.memory.parts(), identity);
        self.last = Some(to);
        Ok(self.roots(0, ending))
    }
}

struct Move<'a> {
    program: Program,
    start: &'a Numbers,
    options: Options,
    from: &'a [Complex64],
    to: &'a [Complex64],
}

impl Move<'_> {
    fn run(&self, Parts { workspace, mut ledger }: Parts<'_>, identity: Identity<'_>) -> Ending {
        let mut ledger = ledger.part(0..self.start.paths());
        for record in ledger.records.iter_mut() {
            *record = match record.status {
                Status::Regular => Record { was_real: record.is_real, ..Record::PENDING },
                Status::Singular | Status::NonIsolated => Record::without_root(Status::Failed(Failure::BadStart)),
                Status::Failed(_) => Record::without_root(record.status),
                _ => Record::without_root(Status::Pruned),
            };
        }
        let mut budget = self.options.budget;
        let mut leg = |ledger: &mut Ledger<'_>, from: Complex64, to: Complex64, chosen: fn(&Record) -> bool| {
            for record in ledger.records.iter_mut().filter(|record| chosen(record)) {
                *record =
                    Record { was_real: record.was_real, effort: record.effort, took_detour: true, ..Record::PENDING };
            }
            self.leg(ledger, workspace, &mut budget, [from, to])
        };
        let mut ending = leg(&mut ledger, Complex64::ZERO, Complex64::ONE, |_| false);
        let was_stopped: fn(&Record) -> bool = |record| record.status.is_failure() && record.effort != Effort::NONE;
        if ending == Ending::Finished && ledger.records.iter().any(was_stopped) {
            ending = leg(&mut ledger, Complex64::ZERO, CORNER, was_stopped);
            let is_at_corner = |record: &Record| record.took_detour && record.status.is_isolated_root();
            let second = leg(&mut ledger, CORNER, Complex64::ONE, is_at_corner);
            ending = if ending == Ending::Finished { second } else { ending };
        }
        ledger.records.iter_mut().for_each(|record| record.is_pending = false);
        ledger.take_census(identity, Coverage::Part, OnJump::FailOne);
        ending
    }

    /// Tracks the pending paths between two points of the complex line through the two problems.
    fn leg(&self, ledger: &mut Ledger<'_>, workspace: &mut [f64], budget: &mut u64, ends: [Complex64; 2]) -> Ending {
        let load = |_: usize, job: &mut Job<'_>| {
            for (inputs, end) in job.route.chunks_mut(self.program.model.inputs().max(1)).zip(ends) {
                let (parameters, multipliers) = inputs.split_at_mut(self.from.len());
                self.start.read(self.from.len(), multipliers);
                for ((parameter, from), to) in parameters.iter_mut().zip(self.from).zip(self.to) {
                    // Exact at 0 and at 1.
                    *parameter = from * (1.0 - end) + to * end;
                }
            }
        };
        let mut observer = Unobserved;
        let mut pass = Pass::new(ledger, &load, &mut observer);
        pass.keeps_start_points = true;
        let run =
            Run { program: self.program, course: Course::SEGMENT, options: self.options, units: Units::default() };
        run.track(workspace, budget, &mut pass)
    }
}
