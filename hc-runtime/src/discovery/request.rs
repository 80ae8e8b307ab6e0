//! What a user asks of a discovery.

use super::faces;
use super::generic_roots::{FirstRoot, Hints, LendGroup, discover};
use super::region::{Hint, Region};
use crate::error::Error;
use crate::family::start::{Numbers, StartSet};
use crate::family::{check_point, to_tracked};
use crate::math::random::Random;
use crate::model::kernels::Program;
use crate::model::mapping::lifted;
use crate::model::problem::Problem;
use crate::model::system::{System, model, program, vector};
use crate::options::Options;
use crate::paths::symmetry::{Group, Symmetries, Symmetry, check_support};
use crate::solve::threads::{Progress, Watch, unwatched};
use hc_format::start::StopReason;
use num_complex::Complex64;
use std::fmt;
use std::ops::ControlFlow;

/// A search for a family's start set, with hints. `Family::discover()` is the same with none.
#[must_use]
pub struct Discovery<'w, S: System> {
    request: Request<'w>,
    symmetries: &'static [Symmetry<S>],
}

/// What the user asks of a search, in the user's terms.
pub struct Request<'w> {
    pub options: Options,
    pub first_root: Option<FirstRoot>,
    pub count: Option<usize>,
    pub hint: Hint,
    /// Whether several generic problems are tried. That costs thousands of paths, and shortens the later ones by a part.
    pub seeks_short_paths: bool,
    pub watch: Box<Watch<'w>>,
}

impl<'w, S: System> Discovery<'w, S> {
    /// No hints, and the default options.
    pub fn new() -> Self {
        Self { request: Request::new(), symmetries: &[] }
    }

    /// Sets the options. The seed chooses the generic problem.
    pub fn options(mut self, options: Options) -> Self {
        self.request.options = options;
        self
    }

    /// Gives one regular root of any one problem, such as a made-up scene. The search then stays on that root's
    /// component, which leaves out any spurious ones.
    pub fn first_root(mut self, problem: &impl Problem<System = S>, point: &S::Point) -> Self {
        self.request.first_root =
            Some(FirstRoot { parameters: problem.parameters().as_ref().to_vec(), point: point.as_ref().to_vec() });
        self
    }

    /// Gives the number of roots, or of orbits. The search ends as soon as it has them.
    pub fn count(mut self, count: usize) -> Self {
        self.request.count = Some(count);
        self
    }

    /// Draws the generic problem about `spread` away from `typical` in each parameter, and not about 1 away from zero.
    /// Paths to problems like that one are then shorter, and can keep clear of parameters where the family degenerates.
    pub fn near(mut self, typical: &impl Problem<System = S>, spread: f64) -> Self {
        self.request.hint = Hint::Near { typical: typical.parameters().as_ref().to_vec(), spread };
        self
    }

    /// Makes a start set for problems like two or more samples, in place of [`near`](Self::near).
    ///
    /// A parameter that is the same in all samples is fixed. The start set has the roots of that smaller family, which may be
    /// fewer, and a solver refuses a problem with another value there. The samples also give the origin and the units.
    pub fn like<P: Problem<System = S>>(mut self, samples: &[P]) -> Self {
        self.request.hint =
            Hint::Like { samples: samples.iter().map(|sample| sample.parameters().as_ref().to_vec()).collect() };
        self
    }

    /// Gives symmetries, so that only one root of each orbit is kept.
    pub fn symmetries(mut self, symmetries: &'static [Symmetry<S>]) -> Self {
        self.symmetries = symmetries;
        self
    }

    /// Calls `watch` as each path ends. If that gives `Break`, the search ends with the roots that it has.
    pub fn watch(mut self, watch: impl FnMut(Progress) -> ControlFlow<()> + Send + 'w) -> Self {
        self.request.watch = Box::new(watch);
        self
    }

    /// Finds the roots: from a start system where that is cheap, and otherwise by monodromy, until they meet an exact count
    /// if one can be had. It then tries several generic problems, and keeps the one with the shortest paths to typical ones.
    /// [`StartSet::stop_reason`] says how the search ended.
    ///
    /// # Errors
    /// If no regular root is found, the first root is none, a symmetry is wrong, there are too few samples, a number
    /// is not finite, or an option is out of range.
    pub fn run(self) -> Result<StartSet<S>, Error> {
        check_support::<S>(self.symmetries)?;
        let lend_group = |inputs: &[Complex64], then: &mut dyn FnMut(Option<&dyn Group>)| {
            let parameters = vector(&inputs[..model::<S>().parameters()]);
            then(Symmetries::<S> { generators: self.symmetries, parameters }.group());
        };
        self.request.run(program::<S>(), &lend_group).map(StartSet::new)
    }
}

impl<S: System> Default for Discovery<'_, S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: System> fmt::Debug for Discovery<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Discovery")
            .field("options", &self.request.options)
            .field("count", &self.request.count)
            .finish_non_exhaustive()
    }
}

impl Request<'_> {
    pub fn new() -> Self {
        Self {
            options: Options::new(),
            first_root: None,
            count: None,
            hint: Hint::Nothing,
            seeks_short_paths: true,
            watch: Box::new(unwatched),
        }
    }

    pub fn run(mut self, program: Program<'_>, lend_group: &LendGroup<'_>) -> Result<Numbers, Error> {
        let (model, mut random) = (program.model, Random::new(!self.options.seed));
        let region = &Region::new(model, &self.hint.try_map(|given| to_tracked(model, given))?)?;
        let mut parameters = vec![Complex64::ZERO; model.parameters()];
        region.draw(1.0, &mut random, &mut parameters);
        let as_tracked = |FirstRoot { parameters, point }| {
            let parameters = to_tracked(model, &parameters)?;
            check_point(model, &point).map(|()| FirstRoot { point: lifted(model, &point, &parameters), parameters })
        };
        let (first_root, mut found) = (&self.first_root.map(as_tracked).transpose()?, Err(Error::NoRootFound));
        lend_group(&parameters, &mut |group| {
            let hints = Hints {
                first_root,
                count: self.count,
                seeks_short_paths: self.seeks_short_paths,
                is_irreducible: false,
                region,
                group,
                lend_group,
            };
            found = discover(program, &self.options, &parameters, &hints, random.clone(), &mut *self.watch);
        });
        match (found?, model.faces) {
            (found, Some(faces)) if found.header.stop != StopReason::Cancelled => {
                Ok(found.with_faces(faces::find(faces, &self.options, &mut *self.watch)?))
            }
            (found, _) => Ok(found),
        }
    }
}
