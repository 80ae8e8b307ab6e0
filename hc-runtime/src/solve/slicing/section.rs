//! A system with slices whose coefficients are parameters, and the paths of its points as those move.

use super::draft::Draft;
use super::session::Session;
use crate::error::Error;
use crate::model::description::Model;
use crate::model::frame::{Axis, Frame};
use crate::model::kernels::Program;
use crate::model::owned::OwnedModel;
use crate::paths::census::Coverage;
use crate::paths::first_try::{FirstTry, Track};
use crate::paths::identity::Identity;
use crate::paths::pass::FromPoints;
use crate::paths::recovery::{Recovery, Retracking};
use crate::paths::store::{OwnedStore, PathStore};
use crate::solve::target::Target;
use crate::solve::threads::{self, Watcher};
use crate::sprint::dispatch::is_possible;
use crate::tracker::job::{Ending, Frames, HomotopyKind};
use crate::tracker::policy::Policy;
use crate::tracker::run::Run;
use hc_compiler::Polynomial;
use num_complex::Complex64;
#[cfg(feature = "curves")]
use {
    crate::math::{complex::Cx, ring::Plain},
    crate::settle::equations::{Equations, Linearised},
};

/// Row by row: a slice's factor of each function that it is a combination of.
pub type Slices = Vec<Complex64>;

pub struct Section {
    model: OwnedModel,
    /// The draft's parameters, the first slices, and the multipliers.
    inputs: Vec<Complex64>,
    /// Where the slices are among those.
    pub first: usize,
    pub dimension: usize,
    /// The numbers of one slice.
    pub width: usize,
    pub axes: Vec<Axis>,
}

/// What is needed of some paths.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    /// Any root will do for an end, so they sprint, and none is tried again.
    AnyRoot,
    /// Each must come to its own end. They are all of one problem, so two at one root show a jump.
    OwnEnd,
}

impl Section {
    /// The slices are combinations of the functions in `span`. The last is mostly 1, and its factors are their constants.
    pub fn new(
        mut draft: Draft,
        span: &[Polynomial],
        slices: &[Complex64],
        session: &mut Session<'_>,
    ) -> Result<Self, Error> {
        let (first, width) = (draft.parameters.len(), span.len());
        let coefficients: Vec<_> = slices.iter().map(|&value| draft.parameter(value)).collect();
        let rows: Vec<_> = coefficients.chunks(width).map(|row| draft.dot(row.iter().cloned().zip(span))).collect();
        Self::with_rows(draft, first, &rows, width, session)
    }

    /// One with no slices, in which the draft's parameters from `first` on take their place.
    #[cfg(feature = "curves")]
    pub fn family(draft: Draft, first: usize, session: &mut Session<'_>) -> Result<Self, Error> {
        Self::with_rows(draft, first, &[], 1, session)
    }

    fn with_rows(
        draft: Draft,
        first: usize,
        slices: &[Polynomial],
        width: usize,
        session: &mut Session<'_>,
    ) -> Result<Self, Error> {
        let model = draft.compile(slices)?;
        let inputs = Target::new(model.get(), &draft.parameters, &mut session.random).inputs;
        Ok(Self { model, inputs, first, dimension: slices.len(), width, axes: draft.axes })
    }

    pub fn model(&self) -> &Model<'_> {
        self.model.get()
    }

    pub fn frame(&self) -> Frame<'_> {
        Frame(&self.axes)
    }

    pub fn identity(&self) -> Identity<'_> {
        Identity { frame: self.frame(), group: None }
    }

    pub fn inputs(&self, slices: &[Complex64]) -> Vec<Complex64> {
        let mut inputs = self.inputs.clone();
        inputs[self.first..][..slices.len()].copy_from_slice(slices);
        inputs
    }

    #[cfg(feature = "curves")]
    pub fn linearise(&self, slices: &[Complex64], point: &[Complex64]) -> Linearised<Cx<f64>> {
        in_f64(self.model(), &self.inputs(slices)).linearise(&point.iter().map(|&x| x.into()).collect::<Vec<_>>())
    }

    /// Refines points where they are, and says which are regular roots.
    #[cfg(feature = "curves")]
    pub fn check(
        &self,
        slices: &[Complex64],
        points: &[Complex64],
        session: &mut Session<'_>,
    ) -> Result<OwnedStore, Error> {
        let ends = self.inputs(slices).repeat(2);
        self.run(HomotopyKind::IN_PLACE, points, &|_| ends.clone(), session, &|store, track| {
            FirstTry::Careful.track(store, track)
        })
    }

    /// Takes points from some slices to others.
    pub fn carry(
        &self,
        [from, to]: [&[Complex64]; 2],
        points: &[Complex64],
        care: Care,
        session: &mut Session<'_>,
    ) -> Result<OwnedStore, Error> {
        let ends = [self.inputs(from), self.inputs(to)].concat();
        if care == Care::AnyRoot {
            return self.carry_each(points, &|_| ends.clone(), care, session);
        }
        let recovery = Recovery {
            first_try: FirstTry::Careful,
            retracking: Retracking::Retries(session.options.retries),
            identity: self.identity(),
            coverage: Coverage::Part,
            fallback: None,
            is_stray: None,
        };
        self.run(HomotopyKind::PARAMETER, points, &|_| ends.clone(), session, &|store, track| {
            recovery.settle(store, Ending::Finished, track)
        })
    }

    /// The same for points that each have their own way, and only one try. `ends` gives a path's inputs at its start, and then at its end.
    pub fn carry_each(
        &self,
        points: &[Complex64],
        ends: &Ends<'_>,
        care: Care,
        session: &mut Session<'_>,
    ) -> Result<OwnedStore, Error> {
        let first_try = FirstTry::in_bulk(care == Care::AnyRoot && is_possible(self.model(), &session.options));
        self.run(HomotopyKind::PARAMETER, points, ends, session, &|store, track| first_try.track(store, track))
    }

    fn run(
        &self,
        kind: HomotopyKind<'_>,
        points: &[Complex64],
        ends: &Ends<'_>,
        session: &mut Session<'_>,
        passes: &dyn Fn(&mut PathStore<'_>, &mut Track<'_>) -> Ending,
    ) -> Result<OwnedStore, Error> {
        let (program, options, frames) =
            (Program::from_tables(self.model()), session.options, Frames::both(self.frame()));
        let (mut store, starts) = (
            OwnedStore::starting_at(self.axes.len(), points.to_vec()),
            FromPoints { points, path_data: &|path, job| job.path_data.copy_from_slice(&ends(path)) },
        );
        let ending = session.watched(|watch| {
            let mut watch = |progress| watch(progress);
            let mut watcher = Watcher::new(&mut watch, None);
            passes(&mut store.borrowed(), &mut |store, policy| {
                let policy = Policy { seeks_limits: true, ..policy };
                threads::track(&Run { program, kind, options, policy, frames }, store, &starts, &mut watcher)
            })
        });
        if ending == Ending::Finished { Ok(store) } else { Err(Error::Cancelled) }
    }
}

pub type Ends<'a> = dyn Fn(usize) -> Vec<Complex64> + Sync + 'a;

#[cfg(feature = "curves")]
pub fn in_f64<'m>(model: &'m Model<'m>, inputs: &[Complex64]) -> Equations<'m, Plain> {
    let constants = model.constants.iter().map(|constant| Cx { re: constant.re.high, im: constant.im.high });
    Equations::new(&Plain, model, constants.collect(), &inputs.iter().map(|&input| input.into()).collect::<Vec<_>>())
}
