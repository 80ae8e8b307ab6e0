//! Solves many problems of one family from a start set.

use super::roots::{Root, Roots};
use super::start::StartSet;
use super::system::complex;
use crate::discovery::faces::with_all_faces;
use crate::error::Error;
use crate::family::batch::Family;
use crate::family::engine::{Engine, Lent};
use crate::family::follow::take_short_way;
use crate::family::heap::Heap;
use crate::family::start_points::Borrower;
use crate::family::{fill_tracked, to_tracked};
use crate::math::elementary::Ball;
use crate::model::mapping::formula_slots;
use crate::model::system::Scalar;
use crate::optimum::starts::FaceHeap;
use crate::options::Options;
use crate::paths::pass::Unobserved;
use crate::results::precise::Precise;
use crate::solve::stream::Delivery;
use crate::sprint::dispatch::borrowed;
use crate::tracker::job::Ending;
use num_complex::Complex64;
use std::borrow::Cow;
use std::fmt;

/// Solves problems of one family, by one path from each root of a [`StartSet`].
///
/// Its calls and their errors are those of [a compiled system's](crate::public::Solver). `solve` and `follow` run on the calling thread,
/// and allocate only for an error.
pub struct Solver {
    start: StartSet,
    at_start: Vec<Complex64>,
    options: Options,
    threads: usize,
    heap: Heap,
    /// The memory of an optimum's search, and slots for its formulas.
    faces: Option<(FaceHeap, Vec<Ball>)>,
    /// The tracked parameters of the problem whose roots are in memory, if `has_last`, and room for the next.
    problems: [Vec<Complex64>; 2],
    has_last: bool,
}

impl StartSet {
    pub(super) fn tracked_parameters(&self) -> Vec<Complex64> {
        (0..self.system.model().parameters()).map(|index| self.numbers.start().input(index)).collect()
    }

    pub(super) fn family<'a>(&'a self, at_start: &'a [Complex64], options: Options) -> Family<'a> {
        Family {
            program: self.system.program(),
            sprint: borrowed,
            options,
            start: self.numbers.start(),
            at_start,
            group: None,
            component: None,
        }
    }

    /// A problem's roots, with its optimum if one is sought.
    fn lend<'a>(
        &self,
        ends: Lent<'a>,
        faces: &'a mut Option<(FaceHeap, Vec<Ball>)>,
        parameters: &[Complex64],
        options: Options,
    ) -> Roots<'a> {
        let search = |(heap, slots): &'a mut (FaceHeap, Vec<Ball>)| {
            heap.parts().find_optimum(self.system.model(), &self.numbers, parameters, ends, options, slots)
        };
        Roots::lent(&self.system, ends, faces.as_mut().map_or(&[], search))
    }

    /// Gives the tracked parameters of a problem of its family.
    pub(super) fn admit<T: Scalar>(&self, given: &[T]) -> Result<Vec<Complex64>, Error> {
        let parameters = to_tracked(self.system.model(), &complex(given))?;
        self.numbers.admit(self.system.model(), &parameters).map(|()| parameters)
    }
}

impl Solver {
    /// It allocates all the memory that it will need.
    pub fn new(start: &StartSet) -> Self {
        let (at_start, heap) = (start.tracked_parameters(), Heap::new(start.system.model(), start.paths()));
        let problems = [at_start.clone(), at_start.clone()];
        let (model, system) = (start.system.model(), start.system.clone());
        let start = StartSet { system, numbers: with_all_faces(model, start.numbers.clone()) };
        let faces = FaceHeap::new(model, &start.numbers.faces)
            .map(|heap| (heap, vec![Ball::exactly(0.0); formula_slots(model)]));
        Self { start, at_start, options: Options::new(), threads: 1, heap, faces, problems, has_last: false }
    }

    /// Sets the options of all later calls.
    #[must_use]
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The same in place, such as to change the budget between calls.
    pub fn set_options(&mut self, options: Options) {
        self.options = options;
    }

    /// Lets [`solve_batch`](Self::solve_batch) work on so many of rayon's threads, or with 0 on all.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The start set.
    pub fn start_set(&self) -> &StartSet {
        &self.start
    }

    /// Finds every isolated root of a real or complex problem. If a path has failed, [`settle`](Self::settle) can decide it.
    pub fn solve<T: Scalar>(&mut self, parameters: &[T]) -> Result<Roots<'_>, Error> {
        let ending = self.move_on(parameters, |engine, _, next| {
            engine.solve(1, &|_, then| then(next, None), &mut Unobserved, &mut |_, _, _| {})
        })?;
        Ok(self.roots(ending))
    }

    /// The same, but it then counts the roots exactly and adds digits, as [`System::solve`](super::System::solve) does.
    pub fn settle<T: Scalar>(&mut self, parameters: &[T]) -> Result<Roots<'static>, Error> {
        let ends = self.move_on(parameters, |engine, _, next| engine.settle(&|_, then| then(next, None)))?;
        Ok(Roots::owned(&self.start.system, ends))
    }

    /// Solves many problems, and fills the lanes from several at once. `each` gets every problem's index and roots, in order.
    pub fn solve_batch<T: Scalar>(
        &mut self,
        problems: &[impl AsRef<[T]>],
        mut each: impl FnMut(usize, Roots<'_>),
    ) -> Result<(), Error> {
        let all = problems.iter().map(|problem| self.start.admit(problem.as_ref())).collect::<Result<Vec<_>, _>>()?;
        let mut engine = self.heap.engine(self.start.family(&self.at_start, self.options)).checked()?;
        let lend = |index: usize, then: &mut Borrower<'_>| then(&all[index], None);
        self.has_last = false;
        engine.solve_all(all.len(), &lend, self.threads, &mut |index, ends| {
            each(index, self.start.lend(ends, &mut self.faces, &all[index], self.options))
        });
        Ok(())
    }

    /// Follows the roots that the last call found to a nearby problem, which takes only a few steps.
    pub fn follow<T: Scalar>(&mut self, parameters: &[T]) -> Result<Roots<'_>, Error> {
        if !self.has_last {
            return Err(Error::NothingToFollow);
        }
        let ending = self.move_on(parameters, |engine, last, next| {
            take_short_way(engine.family.program.model, last, next);
            engine.follow(last, next, None)
        })?;
        Ok(self.roots(ending))
    }

    /// Chooses which roots of the last problem [`follow`](Self::follow) tracks.
    pub fn keep(&mut self, mut is_wanted: impl FnMut(&Root<'_>) -> bool) {
        let model = self.start.system.model();
        self.heap.paths.parts().keep(model, self.start.paths(), &mut |path, report, result| {
            let mut turns =
                Root::turns(model, Delivery { path, report, result, precise: (const { &Precise::NONE }, path) });
            let wanted = turns
                .find(&mut is_wanted)
                .map(|turn| if let Cow::Owned(other) = turn.report { Some(other) } else { None });
            drop(turns);
            wanted.map(|other| other.iter().for_each(|turn| report.copy_from_slice(turn))).is_some()
        });
    }

    /// A start set with the regular roots that the last call found, less those that [`keep`](Self::keep) has dropped.
    pub fn roots_as_start_set(&mut self) -> Result<StartSet, Error> {
        let last = self.has_last.then_some(&self.problems[0]).ok_or(Error::NothingToFollow)?;
        let numbers = self
            .heap
            .engine(self.start.family(&self.at_start, self.options))
            .narrowed(last)?
            .with_faces(self.start.numbers.faces.to_vec());
        Ok(StartSet { system: self.start.system.clone(), numbers })
    }

    /// `body` gets the tracked parameters of the last problem and of this one.
    fn move_on<T: Scalar, R>(
        &mut self,
        given: &[T],
        body: impl FnOnce(&mut Engine<'_>, &[Complex64], &mut [Complex64]) -> R,
    ) -> Result<R, Error> {
        let (model, [last, next]) = (self.start.system.model(), &mut self.problems);
        let mut engine = self.heap.engine(self.start.family(&self.at_start, self.options)).checked()?;
        fill_tracked(model, given.iter().map(|&value| value.into()), next, engine.slots)?;
        self.start.numbers.admit(model, next)?;
        let result = body(&mut engine, last, next);
        std::mem::swap(last, next);
        self.has_last = true;
        Ok(result)
    }

    fn roots(&mut self, ending: Ending) -> Roots<'_> {
        let ends = self.heap.paths.parts().lend(self.start.system.model(), 0..self.start.paths(), ending);
        self.start.lend(ends, &mut self.faces, &self.problems[0], self.options)
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("start", &self.start).finish_non_exhaustive()
    }
}
