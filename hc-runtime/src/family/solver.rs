//! Solves many problems of one family from a start set.

use super::batch::{Borrower, Means, Paths, Witness};
use super::framing::Framing;
use super::memory::{Memory, StartSource, Storage, sealed::Parts};
use super::start::StartSet;
use super::tracked;
use crate::error::Error;
use crate::model::mapping::{translation, with_balls};
use crate::model::problem::Problem;
use crate::model::system::{KernelsOf, System, TrackedParameters, model, program, sealed::Vector as _};
use crate::options::Options;
use crate::results::pass::{Observer, Unobserved};
use crate::results::roots::Roots;
use crate::results::symmetry::{Symmetries, Symmetry, check_support};
use crate::sprint::dispatch::for_family;
use crate::tracker::job::Ending;
use core::fmt;

/// Solves problems of one family, by one path from each root of a [`StartSet`].
///
/// Its calls run on the calling thread, and neither allocate nor panic.
pub struct Solver<S: System, M = Storage<S>> {
    pub(super) start: StartSet<S>,
    pub(super) memory: M,
    pub(crate) options: Options,
    pub(super) symmetries: &'static [Symmetry<S>],
    pub(super) framing: Framing<S>,
    /// The problem whose roots are in memory.
    pub(super) last: Option<TrackedParameters<S>>,
}

impl<S: System, M: Memory<S>> Solver<S, M> {
    /// A solver from a `&StartSet`, or from the value of `include_start!`.
    pub fn new(start: impl StartSource<System = S, Memory = M>) -> Self {
        let (start, memory) = start.open();
        Self::with_memory(start, memory)
    }

    /// A solver in the caller's [`Buffer`](crate::public::Buffer). This is `const`, so that a solver can be a `static`.
    pub const fn with_memory(start: StartSet<S>, memory: M) -> Self {
        Self { start, memory, options: Options::new(), symmetries: &[], framing: Framing::new(), last: None }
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

    /// Finds every isolated root of a real or complex problem, or one of each orbit. If a path has failed, [`settle`]
    /// can decide it.
    ///
    /// [`settle`]: Self#method.settle
    ///
    /// # Errors
    /// If a parameter or a function of them is not finite, a parameter differs from a fixed one,
    /// an option is out of range, or the buffer is too small.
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
        problems.iter().try_for_each(|problem| self.start.numbers.admit::<S>(&problem.parameters()).map(drop))?;
        let room = self.room()?;
        let in_group = if self.options.budget == u64::MAX { room } else { 1 };
        self.last = None;
        for (first, group) in (0..).step_by(in_group).zip(problems.chunks(in_group)) {
            let admitted =
                |index: usize| tracked::<S>(&group[index].parameters()).unwrap_or(TrackedParameters::<S>::ZEROS);
            let ending = self.solve_group(group.len(), &admitted, &mut Unobserved, &mut |_, _, _| {});
            (0..group.len()).for_each(|index| each(first + index, self.roots(index, ending)));
        }
        Ok(())
    }

    pub(super) fn solve_observed(
        &mut self,
        parameters: S::Parameters,
        observer: &mut dyn Observer,
    ) -> Result<Roots<'_, S>, Error> {
        let ending = self.solve_one(parameters, observer, &mut |_, _, _| {})?;
        Ok(self.roots(0, ending))
    }

    pub(crate) fn solve_one(
        &mut self,
        parameters: S::Parameters,
        observer: &mut dyn Observer,
        witness: &mut Witness<'_>,
    ) -> Result<Ending, Error> {
        let parameters = self.start.numbers.admit::<S>(&parameters)?;
        self.room()?;
        self.last = Some(parameters);
        Ok(self.solve_group(1, &|_| parameters, observer, witness))
    }

    /// Checks the setup, and gives the number of problems whose results fit in memory.
    pub(super) fn room(&mut self) -> Result<usize, Error> {
        self.options.check()?;
        check_support::<S>(self.symmetries)?;
        let (needed, room) = (self.start.paths(), self.memory.parts().store.results.len());
        if room < needed {
            Err(Error::BufferTooSmall { needed, room })
        } else {
            Ok(room.checked_div(needed).unwrap_or(1))
        }
    }

    fn solve_group(
        &mut self,
        problems: usize,
        parameters: &(dyn Fn(usize) -> TrackedParameters<S> + Sync),
        observer: &mut dyn Observer,
        witness: &mut Witness<'_>,
    ) -> Ending {
        let generators = self.symmetries;
        let lend = |index: usize, then: &mut Borrower<'_>| {
            let symmetries = Symmetries::<S> { generators, parameters: parameters(index) };
            then(symmetries.parameters.as_ref(), symmetries.group());
        };
        let at_start = Symmetries::<S> { generators, parameters: self.start.tracked_parameters() };
        let Parts { workspace, mut store, reports } = self.memory.parts();
        let mut paths = Paths {
            program: program::<S>(),
            sprint: for_family::<KernelsOf<S>>(),
            options: self.options,
            start: &self.start.numbers,
            at_start: at_start.parameters.as_ref(),
            group: at_start.group(),
            problems: &lend,
            framer: self.framing.open(at_start.parameters.as_ref(), workspace),
        };
        with_balls::<S, _>(|slots| {
            paths.solve(
                &mut store,
                problems,
                &mut Means {
                    workspace,
                    observer,
                    reports,
                    slots,
                    witness: &mut |store, starts, frame| witness(store, starts, frame),
                },
            )
        })
    }

    pub(super) fn roots(&mut self, problem: usize, ending: Ending) -> Roots<'_, S> {
        let (paths, Parts { store, reports, .. }) = (self.start.paths(), self.memory.parts());
        let (points, length) =
            (if translation::<S>().is_some() { reports } else { store.points }, model::<S>().report_length());
        Roots::new(
            &points[problem * paths * length..][..paths * length],
            &store.results[problem * paths..][..paths],
            ending,
        )
    }
}

impl<S: System, M> fmt::Debug for Solver<S, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("start", &self.start).field("options", &self.options).finish_non_exhaustive()
    }
}
