//! Solves many problems of one family from a start set.

use super::batch::Family;
use super::engine::{Engine, Lent};
use super::follow::take_short_way;
use super::framing::Framing;
use super::memory::{Memory, StartSource, Storage};
use super::start::{Numbers, StartSet};
use super::start_points::Borrower;
use super::tracked;
use crate::error::Error;
use crate::model::mapping::{given, read, with_balls};
use crate::model::problem::Problem;
use crate::model::system::sealed::{self, Vector as _};
use crate::model::system::{KernelsOf, Rows, System, TrackedParameters, TrackedPoint, model, program};
use crate::optimum::starts::FaceParts;
use crate::options::Options;
use crate::paths::pass::{Observer, Unobserved};
use crate::paths::symmetry::{Symmetries, Symmetry, check_support};
use crate::results::endpoint::Endpoint;
use crate::results::roots::Roots;
use crate::sprint::dispatch::for_family;
use crate::tracker::job::Ending;
use core::fmt;
use hc_format::face_starts::FaceStarts;
use num_complex::Complex64;

type ComponentTest<S> = fn(&<S as System>::Point, &<S as System>::Parameters) -> bool;

/// Solves problems of one family, by one path from each root of a [`StartSet`].
///
/// Its calls run on the calling thread, and neither allocate nor panic. Only [`with_threads`](Self#method.with_threads) and
/// [`settle`](Self#method.settle) change that.
pub struct Solver<S: System, M = Storage<S>> {
    pub(super) start: StartSet<S>,
    pub(super) memory: M,
    pub(crate) options: Options,
    pub(super) symmetries: &'static [Symmetry<S>],
    component: Option<ComponentTest<S>>,
    framing: Framing<<TrackedPoint<S> as sealed::Vector>::Axes, <Rows<S> as sealed::Vector>::Reals>,
    threads: usize,
    /// The problem whose roots are in memory.
    pub(crate) last: Option<TrackedParameters<S>>,
}

impl<S: System, M: Memory<S>> Solver<S, M> {
    /// A solver from a `&StartSet`, or from the value of `include_start!`.
    pub fn new(start: impl StartSource<System = S, Memory = M>) -> Self {
        let (start, memory) = start.open();
        Self::with_memory(start, memory)
    }

    /// A solver in the caller's [`Buffer`](crate::public::Buffer). This is `const`, so that a solver can be a `static`.
    pub const fn with_memory(start: StartSet<S>, memory: M) -> Self {
        let framing = Framing::new([TrackedPoint::<S>::PLAIN_AXES; 3], [Rows::<S>::REAL_ZEROS; 2]);
        Self {
            start,
            memory,
            options: Options::new(),
            symmetries: &[],
            component: None,
            framing,
            threads: 1,
            last: None,
        }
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

    /// Gives a test of whether a root is of the kind that the start set has, for equations that have others too.
    ///
    /// Such a start set can then take the sprint, since a path that jumps to another kind of root is seen, and tracked again. The test
    /// must refuse every root of another kind. If it refuses a true one, that costs only time.
    #[must_use]
    pub const fn with_component_test(mut self, test: fn(&S::Point, &S::Parameters) -> bool) -> Self {
        self.component = Some(test);
        self
    }

    /// Lets [`solve_batch`](Self::solve_batch) work on so many of rayon's threads, or with 0 on all. It then allocates. The roots stay
    /// the same, and are still handed over in order on the calling thread.
    #[cfg(feature = "std")]
    #[must_use]
    pub const fn with_threads(mut self, threads: usize) -> Self {
        self.threads = threads;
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
        problems.iter().try_for_each(|problem| self.admit(&problem.parameters()).map(drop))?;
        let (generators, threads, options, start) =
            (self.symmetries, self.threads, self.options, self.start.numbers.clone());
        let lend = |index: usize, then: &mut Borrower<'_>| {
            let parameters = tracked::<S>(&problems[index].parameters()).unwrap_or(TrackedParameters::<S>::ZEROS);
            then(parameters.as_ref(), Symmetries::<S> { generators, parameters }.group());
        };
        self.with_all_parts(|engine, mut faces| {
            engine.solve_all(problems.len(), &lend, threads, &mut |index, ends| {
                let (faces, parameters) = (faces.as_mut().map(FaceParts::again), problems[index].parameters());
                each(index, with_optimum(ends, faces, &start, parameters.as_ref(), options));
            });
        })?;
        self.last = None;
        Ok(())
    }

    /// Chooses which roots of the last problem [`follow`](Self::follow) tracks. The others count as pruned, and a path
    /// that has failed stays so. Of several turns of one root, it keeps the first that is wanted.
    pub fn keep(&mut self, mut is_wanted: impl FnMut(&Endpoint<S>) -> bool) {
        self.memory.parts().keep(model::<S>(), self.start.paths(), &mut |path, report, result| {
            let turn = Endpoint::<S>::new(path, report, *result).turns().find(&mut is_wanted);
            turn.map(|turn| report.iter_mut().zip(turn.report().as_ref()).for_each(|(entry, own)| *entry = *own))
                .is_some()
        });
    }

    /// Follows the roots that the last call found to a nearby problem, which takes only a few steps. Each root
    /// keeps its path's number, and its angles move on continuously, beyond ±π too.
    ///
    /// A root that is lost counts as [`failed`](Roots::failed) from then on, and so does one that was singular.
    /// [`solve`](Self::solve) brings all back. The [`counts`](Roots::counts) say which stopped being real.
    ///
    /// # Errors
    /// If there was no `solve` before, or a batch since, and otherwise as for `solve`.
    pub fn follow(&mut self, problem: &impl Problem<System = S>) -> Result<Roots<'_, S>, Error> {
        let from = self.last.ok_or(Error::NothingToFollow)?;
        let mut to = self.admit(&problem.parameters())?;
        take_short_way(model::<S>(), from.as_ref(), to.parameters.as_mut());
        let ending = self.with_engine(|engine| engine.follow(from.as_ref(), to.parameters.as_ref(), to.group()))?;
        self.last = Some(to.parameters);
        Ok(self.roots(ending))
    }

    /// A start set with the regular roots that the last call found, less those that [`keep`](Self::keep) has dropped.
    ///
    /// This narrows a family in a few milliseconds: solve a complex problem that is drawn at random from a special kind, and the
    /// result reaches every isolated root of that kind. Unlike [`like`](crate::public::Discovery::like) it fixes no further
    /// parameter, so nothing tells you when a problem is of another kind, whose further roots are then not found.
    ///
    /// # Errors
    /// If there was no `solve` before, or a batch since, or if one of its paths failed or none found a regular root.
    #[cfg(feature = "std")]
    pub fn roots_as_start_set(&mut self) -> Result<StartSet<S>, Error> {
        let parameters = self.last.ok_or(Error::NothingToFollow)?;
        self.with_engine(|engine| engine.narrowed(parameters.as_ref()))?
            .map(|numbers| StartSet::new(numbers.with_faces(self.start.numbers.faces.to_vec())))
    }

    pub(super) fn solve_observed(
        &mut self,
        given: S::Parameters,
        observer: &mut dyn Observer,
    ) -> Result<Roots<'_, S>, Error> {
        let problem = self.admit(&given)?;
        let lend = |_, then: &mut Borrower<'_>| then(problem.parameters.as_ref(), problem.group());
        let ending = self.with_engine(|engine| engine.solve(1, &lend, observer, &mut |_, _, _| {}))?;
        self.last = Some(problem.parameters);
        Ok(self.roots(ending))
    }

    pub(crate) fn admit(&self, given: &S::Parameters) -> Result<Symmetries<S>, Error> {
        let parameters = tracked::<S>(given)?;
        self.start
            .numbers
            .admit(model::<S>(), parameters.as_ref())
            .map(|()| Symmetries { generators: self.symmetries, parameters })
    }

    pub(crate) fn with_engine<R>(&mut self, body: impl FnOnce(&mut Engine<'_>) -> R) -> Result<R, Error> {
        self.with_all_parts(|engine, _| body(engine))
    }

    fn with_all_parts<R>(
        &mut self,
        body: impl FnOnce(&mut Engine<'_>, Option<FaceParts<'_>>) -> R,
    ) -> Result<R, Error> {
        check_support::<S>(self.symmetries)?;
        let at_start = Symmetries::<S> { generators: self.symmetries, parameters: self.start.tracked_parameters() };
        let component = self.component.map(|test| {
            move |point: &[Complex64], parameters: &[Complex64]| test(&read::<S>(point), &given::<S>(parameters))
        });
        let family = Family {
            program: program::<S>(),
            sprint: for_family::<KernelsOf<S>>(),
            options: self.options,
            start: self.start.numbers.start(),
            at_start: at_start.parameters.as_ref(),
            group: at_start.group(),
            component: component.as_ref().map(|test| test as _),
        };
        let (parts, faces) = self.memory.all_parts();
        if let Some(room) = faces.as_ref().map(|faces| faces.paths.store.results.len()) {
            let needed = FaceStarts::most_paths(&self.start.numbers.faces);
            (room >= needed).then_some(()).ok_or(Error::BufferTooSmall { needed, room })?;
        }
        with_balls::<S, _>(|slots| {
            Engine::open(family, &mut self.framing, parts, slots).checked().map(|mut engine| body(&mut engine, faces))
        })
    }

    /// Those of the last problem.
    fn roots(&mut self, ending: Ending) -> Roots<'_, S> {
        let ((parts, faces), parameters) = (self.memory.all_parts(), self.last.as_ref().map_or(&[][..], AsRef::as_ref));
        with_optimum(
            parts.lend(model::<S>(), 0..self.start.paths(), ending),
            faces,
            &self.start.numbers,
            parameters,
            self.options,
        )
    }
}

/// A system that seeks no optimum compiles no search.
fn with_optimum<'a, S: System>(
    ends: Lent<'a>,
    faces: Option<FaceParts<'a>>,
    start: &Numbers,
    parameters: &[Complex64],
    options: Options,
) -> Roots<'a, S> {
    let roots = Roots::new(ends.reports, ends.results, ends.ending);
    match faces {
        Some(faces) if const { model::<S>().faces.is_some() } => roots.with_optimum(with_balls::<S, _>(|slots| {
            faces.find_optimum(model::<S>(), start, parameters, ends, options, slots)
        })),
        _ => roots,
    }
}

impl<S: System, M> fmt::Debug for Solver<S, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("start", &self.start).field("options", &self.options).finish_non_exhaustive()
    }
}
