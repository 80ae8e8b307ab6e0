//! Solves problems from anchors.

use super::group::{AnchoredRun, DEFAULT_TRIES, Group};
use super::set::Anchors;
use super::stages;
use crate::error::Error;
use crate::family::tracked;
use crate::math::tolerance::ROUNDING;
use crate::model::mapping::with_balls;
use crate::model::problem::Problem;
use crate::model::system::{Internals, KernelsOf, System, model, vector};
use crate::options::Options;
use crate::tracker::job::Ending;
use core::fmt;
use core::marker::PhantomData;
use num_complex::Complex64;

/// Finds the roots that its [`Anchors`] were taught to find, by one real path from each of a few anchors.
///
/// Its calls run on the calling thread, and neither allocate nor panic. With the `std` feature its memory is on the heap, and otherwise
/// inline.
pub struct AnchoredSolver<S: System> {
    anchors: Anchors<S>,
    options: Options,
    tries: usize,
    #[cfg(feature = "std")]
    workspace: Vec<f64>,
    #[cfg(not(feature = "std"))]
    workspace: <S::Internals as Internals>::AnchoredWorkspace,
}

impl<S: System> Anchors<S> {
    /// A solver that tries 8 anchors for each problem.
    pub fn solver(&self) -> AnchoredSolver<S> {
        #[cfg(feature = "std")]
        let workspace = vec![0.0; size_of::<<S::Internals as Internals>::AnchoredWorkspace>() / size_of::<f64>()];
        #[cfg(not(feature = "std"))]
        let workspace = <S::Internals as Internals>::ANCHORED_WORKSPACE;
        AnchoredSolver { anchors: self.clone(), options: Options::new(), tries: DEFAULT_TRIES, workspace }
    }
}

impl<S: System> AnchoredSolver<S> {
    /// Sets how many anchors are tried for each problem, if there are as many. More find the root more often, and take longer.
    #[must_use]
    pub const fn with_tries(mut self, tries: usize) -> Self {
        self.set_tries(tries);
        self
    }

    /// The same in place.
    pub const fn set_tries(&mut self, tries: usize) {
        self.tries = tries;
    }

    /// Sets the options of all later calls. Only `backend`, `tolerance` and `budget` matter. The budget is shared evenly among the
    /// tries, and each step counts as one.
    #[must_use]
    pub const fn with_options(mut self, options: Options) -> Self {
        self.set_options(options);
        self
    }

    /// The same in place.
    pub const fn set_options(&mut self, options: Options) {
        self.options = options;
    }

    /// The anchors.
    pub const fn anchors(&self) -> &Anchors<S> {
        &self.anchors
    }

    /// Finds some real roots of a real problem.
    ///
    /// # Errors
    /// If a parameter or a function of them is not finite, an option is out of range, or there are no tries.
    pub fn solve(&mut self, problem: &S) -> Result<AnchoredRoots<'_, S>, Error>
    where
        S: Problem<System = S>,
    {
        let parameters = tracked::<S>(&problem.parameters())?;
        let (run, workspace) = self.open()?;
        let mut group = run.solve(1, &|_, inputs| write_real(parameters.as_ref(), inputs), workspace);
        let (ending, count) = (group.ending(0), with_balls::<S, _>(|slots| group.reports(0, slots).len()));
        Ok(AnchoredRoots { reports: &group.into_reports()[..count], ending, system: PhantomData })
    }

    /// Solves many problems, and fills the lanes from several at once. `each` gets every problem's index and roots, in order. They are
    /// the roots that [`solve`](Self::solve) gives.
    ///
    /// # Errors
    /// As for `solve`, before any problem is solved.
    pub fn solve_batch(
        &mut self,
        problems: &[S],
        mut each: impl FnMut(usize, AnchoredRoots<'_, S>),
    ) -> Result<(), Error>
    where
        S: Problem<System = S>,
    {
        problems.iter().try_for_each(|problem| tracked::<S>(&problem.parameters()).map(drop))?;
        let (run, workspace) = self.open()?;
        for (first, problems) in (0..).step_by(run.problems_in_group()).zip(problems.chunks(run.problems_in_group())) {
            let write = |index: usize, inputs: &mut [f64]| {
                tracked::<S>(&problems[index].parameters())
                    .iter()
                    .for_each(|parameters| write_real(parameters.as_ref(), inputs));
            };
            let mut group: Group<'_> = run.solve(problems.len(), &write, workspace);
            for index in 0..problems.len() {
                let ending = group.ending(index);
                with_balls::<S, _>(|slots| {
                    each(
                        first + index,
                        AnchoredRoots { reports: group.reports(index, slots), ending, system: PhantomData },
                    )
                });
            }
        }
        Ok(())
    }

    fn open(&mut self) -> Result<(AnchoredRun<'_>, &mut [f64]), Error> {
        let (numbers, options, tries) = (&self.anchors.numbers, &self.options, self.tries);
        Ok((
            AnchoredRun { model: model::<S>(), stages: stages::run::<KernelsOf<S>>, numbers, options, tries }
                .checked()?,
            self.workspace.as_mut(),
        ))
    }
}

/// A function of real parameters may be complex, and no real path then leads to a root.
pub fn write_real(parameters: &[Complex64], inputs: &mut [f64]) {
    let real = |parameter: &Complex64| {
        if parameter.im.abs() <= ROUNDING * parameter.re.abs() { parameter.re } else { f64::NAN }
    };
    inputs.iter_mut().zip(parameters).for_each(|(input, parameter)| *input = real(parameter));
}

impl<S: System> fmt::Debug for AnchoredSolver<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnchoredSolver")
            .field("anchors", &self.anchors)
            .field("tries", &self.tries)
            .finish_non_exhaustive()
    }
}

/// Some of a problem's real roots. **There may be others**, and the one that you want may be among those. The solver lends them until
/// its next call.
#[derive(Clone, Copy)]
#[must_use]
pub struct AnchoredRoots<'a, S> {
    reports: &'a [Complex64],
    ending: Ending,
    system: PhantomData<S>,
}

impl<'a, S: System> AnchoredRoots<'a, S> {
    /// Distinct roots, refined in f64, that meet every `require`. With fewer tries than anchors, the likeliest anchor's is first.
    pub fn real(&self) -> impl ExactSizeIterator<Item = S::RealPoint> + Clone + use<'a, S> {
        self.reports.chunks(model::<S>().report_length()).map(|report| {
            let (point, extras) = report.split_at(S::UNKNOWN_NAMES.len());
            S::named(&vector(point), extras)
        })
    }

    /// Always `false`: only a [`Solver`](crate::public::Solver) or `solve` finds every root.
    pub const fn is_complete(&self) -> bool {
        false
    }

    /// Whether the budget cut a path short.
    pub const fn ending(&self) -> Ending {
        self.ending
    }
}

impl<S: System> fmt::Debug for AnchoredRoots<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.real()).finish_non_exhaustive()
    }
}

impl<S: System> fmt::Display for AnchoredRoots<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, budget) =
            (self.real().len(), if self.ending == Ending::BudgetSpent { " (the budget ran out)" } else { "" });
        write!(
            f,
            "{count} real root{} from anchors, and there may be others{budget}",
            if count == 1 { "" } else { "s" }
        )
    }
}
