//! Solves many problems of one family from a start set.

use super::check_parameters;
use super::memory::{Memory, StartSource, Storage, sealed::Parts};
use super::start::{Numbers, StartSet};
use crate::error::Error;
use crate::model::kernels::Program;
use crate::model::problem::Problem;
use crate::model::system::{System, model, program, sealed::Vector as _};
use crate::options::Options;
use crate::results::census::{Coverage, Identity, OnJump};
use crate::results::ledger::{Curves, Ledger, Observer, Pass, Unobserved};
use crate::results::roots::Roots;
use crate::results::symmetry::{Group, Symmetries, Symmetry};
use crate::tracker::driver::Run;
use crate::tracker::job::{Course, Ending, Job};
use crate::tracker::record::Record;
use crate::tracker::weights::Units;
use core::fmt;
use num_complex::Complex64;

/// Solves problems of one family, by one path from each root of a [`StartSet`].
///
/// Its calls run on the calling thread, and neither allocate nor panic.
pub struct Solver<S: System, M = Storage<S>> {
    pub(super) start: StartSet<S>,
    pub(super) memory: M,
    pub(super) options: Options,
    pub(super) symmetries: &'static [Symmetry<S>],
    /// The problem whose roots are in memory.
    pub(super) last: Option<S::Parameters>,
}

impl<S: System, M: Memory<S>> Solver<S, M> {
    /// A solver from a `&StartSet`, or from the value of `include_start!`.
    pub fn new(start: impl StartSource<System = S, Memory = M>) -> Self {
        let (start, memory) = start.open();
        Self::with_memory(start, memory)
    }

    /// A solver in the caller's [`Buffer`](crate::public::Buffer). This is `const`, so that a solver can be a `static`.
    pub const fn with_memory(start: StartSet<S>, memory: M) -> Self {
        Self { start, memory, options: Options::new(), symmetries: &[], last: None }
    }

    /// Sets the options of all later calls.
    #[must_use]
    pub const fn with_options(mut self, options: Options) -> Self {
        self.set_options(options);
        self
    }

    /// The same in place, such as to change the budget between calls.
    pub const fn set_options(&mut self, options: Options) {
        self.options = options;
    }

    /// Gives the symmetries that the start set was made with. Without them, a path that jumps into another's
    /// orbit goes unnoticed.
    #[must_use]
    pub const fn with_symmetries(mut self, symmetries: &'static [Symmetry<S>]) -> Self {
        self.symmetries = symmetries;
        self
    }

    /// The start set.
    pub const fn start_set(&self) -> &StartSet<S> {
        &self.start
    }

    /// Finds every isolated root of a real or complex problem, or one of each orbit.
    ///
    /// # Errors
    /// If a parameter is not finite, an option is out of range, or the buffer is too small.
    pub fn solve(&mut self, problem: &impl Problem<System = S>) -> Result<Roots<'_, S>, Error> {
        self.solve_observed(problem.parameters(), &mut Unobserved)
    }

    /// Solves many problems, and fills the lanes from several at once. `each` gets every problem's index and roots,
    /// in order. They are the roots that [`solve`](Self::solve) gives. Under a budget, problems take their turns.
    ///
    /// # Errors
    /// As for `solve`, before any problem is solved.
    pub fn solve_batch<P: Problem<System = S>>(
        &mut self,
        problems: &[P],
        mut each: impl FnMut(usize, Roots<'_, S>),
    ) -> Result<(), Error> {
        problems.iter().try_for_each(|problem| check_parameters(model::<S>(), problem.parameters().as_ref()))?;
        let room = self.room()?;
        let in_group = if self.options.budget == u64::MAX { room } else { 1 };
        self.last = None;
        for (first, group) in (0..).step_by(in_group).zip(problems.chunks(in_group)) {
            let ending = self.solve_group(group.len(), &|index| group[index].parameters(), &mut Unobserved);
            (0..group.len()).for_each(|index| each(first + index, self.roots(index, ending)));
        }
        Ok(())
    }

    pub(super) fn solve_observed(
        &mut self,
        parameters: S::Parameters,
        observer: &mut dyn Observer,
    ) -> Result<Roots<'_, S>, Error> {
        check_parameters(model::<S>(), parameters.as_ref())?;
        self.room()?;
        let ending = self.solve_group(1, &|_| parameters, observer);
        self.last = Some(parameters);
        Ok(self.roots(0, ending))
    }

    /// Checks the setup, and gives the number of problems whose results fit in memory.
    pub(super) fn room(&mut self) -> Result<usize, Error> {
        self.options.check()?;
        let (needed, room) = (self.start.paths(), self.memory.parts().ledger.records.len());
        if room < needed {
            Err(Error::BufferTooSmall { needed, room })
        } else {
            Ok(room.checked_div(needed).unwrap_or(1))
        }
    }

    fn solve_group(
        &mut self,
        problems: usize,
        parameters: &(dyn Fn(usize) -> S::Parameters + Sync),
        observer: &mut dyn Observer,
    ) -> Ending {
        let (paths, generators) = (self.start.paths(), self.symmetries);
        let mut census = |ledger: &mut Ledger<'_>, on_jump: OnJump| {
            for problem in 0..problems {
                let symmetries = Symmetries::<S> { generators, parameters: parameters(problem) };
                let identity = Identity { units: Units::default(), group: symmetries.group() };
                ledger.part(problem * paths..(problem + 1) * paths).take_census(identity, Coverage::StartSet, on_jump);
            }
        };
        let target = |problem: usize, into: &mut [Complex64]| into.copy_from_slice(parameters(problem).as_ref());
        let sees_every_jump = !(self.start.is_up_to_symmetry() && generators.is_empty());
        let curves = if sees_every_jump { Curves::MayBend } else { Curves::Straight };
        let mut at_start = Symmetries::<S> { generators, parameters: S::Parameters::ZEROS };
        self.start.numbers.read(0, at_start.parameters.as_mut());
        let batch = Batch {
            curves,
            symmetries: at_start.group(),
            program: program::<S>(),
            start: &self.start.numbers,
            problems,
            target: &target,
        };
        batch.solve(self.memory.parts(), &self.options, &mut census, observer)
    }

    pub(super) fn roots(&mut self, problem: usize, ending: Ending) -> Roots<'_, S> {
        let (paths, Ledger { unknowns, points, records, .. }) = (self.start.paths(), self.memory.parts().ledger);
        Roots::new(
            &points[problem * paths * unknowns..][..paths * unknowns],
            &records[problem * paths..][..paths],
            ending,
        )
    }
}

impl<S: System, M> fmt::Debug for Solver<S, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("start", &self.start).field("options", &self.options).finish_non_exhaustive()
    }
}

/// Problems whose paths are tracked together.
struct Batch<'a> {
    program: Program,
    start: &'a Numbers,
    problems: usize,
    curves: Curves,
    /// Those of the start set's problem.
    symmetries: Option<&'a dyn Group>,
    /// Writes a problem's parameters.
    target: &'a (dyn Fn(usize, &mut [Complex64]) + Sync),
}

impl Batch<'_> {
    fn solve(
        &self,
        memory: Parts<'_>,
        options: &Options,
        census: &mut dyn FnMut(&mut Ledger<'_>, OnJump),
        observer: &mut dyn Observer,
    ) -> Ending {
        let Parts { workspace, mut ledger } = memory;
        let mut ledger = ledger.part(0..self.problems * self.start.paths());
        ledger.records.fill(Record::PENDING);
        ledger.points.fill(Complex64::ZERO);
        let mut budget = options.budget;
        ledger.settle(options, self.curves, census, &mut |ledger, tighter| {
            let load = |path: usize, job: &mut Job<'_>| self.load(path, usize::from(tighter.care - options.care), job);
            let run =
                Run { program: self.program, course: Course::SEGMENT, options: *tighter, units: Units::default() };
            run.track(workspace, &mut budget, &mut Pass::new(ledger, &load, observer))
        })
    }

    fn load(&self, path: usize, retry: usize, job: &mut Job<'_>) {
        let (paths, model) = (self.start.paths(), self.program.model);
        self.start.read_root(path % paths, job.point);
        // The paths of one orbit can differ greatly in their condition, so each retry takes another.
        if let Some(symmetries) = self.symmetries.filter(|_| retry > 0) {
            symmetries.move_within_orbit(job.point, retry);
        }
        let (from, to) = job.route.split_at_mut(model.inputs());
        self.start.read(0, from);
        let (parameters, multipliers) = to.split_at_mut(model.parameters());
        (self.target)(path / paths, parameters);
        multipliers.copy_from_slice(&from[model.parameters()..]);
    }
}
