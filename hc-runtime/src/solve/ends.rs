//! The result of a plan, with its system's type erased. An optimum's faces have plans of their own.

use super::planning::plan;
use super::tasks::coordinator::Coordinator;
use super::threads::Watch;
use crate::error::Error;
use crate::math::arena::Arena;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::frame::Axis;
use crate::model::kernels::Program;
use crate::model::mapping::formula_slots;
use crate::model::system::System;
use crate::optimum::face::{Interior, Oracle, Solved, Unsolved};
use crate::optimum::search::{Room, SearchMemory, find_optimum};
use crate::options::Options;
use crate::paths::store::OwnedStore;
use crate::results::optimum::record_length;
use crate::results::roots::Roots;
use crate::settle::course::Elsewhere;
use crate::settle::ledger::Reported;
use crate::settle::problem::Derived;
use crate::tracker::job::Ending;
use hc_format::faces::Set;
use num_complex::Complex64;
use std::ops::ControlFlow;
use std::sync::Arc;

pub struct Ends {
    pub(crate) reported: Reported,
    pub(crate) ending: Ending,
    /// The record of an optimum, or nothing.
    pub(crate) optimum: Vec<Complex64>,
}

impl Ends {
    /// Completes a store of all paths.
    pub(crate) fn of(coordinator: &mut Coordinator<'_>, store: OwnedStore) -> Result<Self, Error> {
        Self::with_numbers(Derived::Functions, coordinator, store)
    }

    fn with_numbers(derived: Derived, coordinator: &mut Coordinator<'_>, mut store: OwnedStore) -> Result<Self, Error> {
        let sieve = coordinator.setup.sieve(derived);
        let mut ending = coordinator.complete_by_count(&sieve, &mut store)?;
        let ledger = coordinator.settle(&sieve, store, &|path| Some(path), Elsewhere::NONE, &mut ending);
        let (problem, watcher) = (&sieve.problem, &mut coordinator.watcher);
        let is_stopped = &mut || ending != Ending::Finished || watcher.report().is_break();
        Ok(Self::new(problem.model, problem.inputs, ledger.report(), ending, sieve.options, is_stopped))
    }

    /// It finds any optimum, with each face solved from nothing and settled.
    pub(crate) fn new(
        model: &Model<'_>,
        parameters: &[Complex64],
        reported: Reported,
        ending: Ending,
        options: Options,
        is_stopped: &mut (dyn FnMut() -> bool + Send),
    ) -> Self {
        let (own, mut optimum) =
            (Self { reported, ending, optimum: Vec::new() }, vec![Complex64::ZERO; record_length(model)]);
        let Some(faces) = model.faces else { return own };
        let mut axes = [(); 2].map(|()| vec![Axis::PLAIN; faces.model.unknowns()]);
        let room = Room {
            words: &mut vec![0.0; Arena::SLACK + SearchMemory::words(model)],
            record: &mut optimum,
            axes: axes.each_mut().map(Vec::as_mut_slice),
            slots: &mut vec![Ball::exactly(0.0); formula_slots(model)],
        };
        let oracle = &mut FromNothing {
            model: &faces.model,
            options: Options { tolerance: None, ..options.digits(0) },
            is_stopped,
            last: None,
        };
        let interior = own.interior();
        find_optimum(
            model,
            parameters,
            Interior { is_whole: interior.is_whole && own.reported.findings.is_counted, ..interior },
            options,
            room,
            oracle,
        );
        Self { optimum, ..own }
    }

    pub(crate) fn interior(&self) -> Interior<'_> {
        Interior::new(&self.reported.reports, &self.reported.results, !self.reported.findings.has_curves)
    }

    pub(crate) fn into_roots<S: System>(self) -> Roots<'static, S> {
        let Reported { reports, results, findings, precise } = self.reported;
        Roots {
            findings,
            optimum: self.optimum.into(),
            precise: Some(Arc::new(precise)),
            ..Roots::new(reports, results, self.ending)
        }
    }
}

pub fn solve_face(
    model: &Model<'_>,
    parameters: &[Complex64],
    derived: Derived,
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<Ends, Error> {
    let (setup, mut watch) = (plan(Program::from_tables(model), parameters, options)?, |progress| watch(progress));
    Ends::with_numbers(derived, &mut Coordinator::new(&setup, &mut watch), setup.store(setup.paths())?)
}

struct FromNothing<'a> {
    model: &'a Model<'a>,
    options: Options,
    is_stopped: &'a mut (dyn FnMut() -> bool + Send),
    last: Option<Reported>,
}

impl Oracle for FromNothing<'_> {
    fn solve(
        &mut self,
        _: Set,
        parameters: &[Complex64],
        is_moved: bool,
        _: &mut [Ball],
    ) -> Result<Solved<'_>, Unsolved> {
        let watch = &mut |_| if (self.is_stopped)() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        match solve_face(
            self.model,
            parameters,
            if is_moved { Derived::Generic } else { Derived::Functions },
            &self.options,
            watch,
        ) {
            Ok(Ends { reported, ending: Ending::Finished, .. }) => {
                let Reported { reports, results, findings, .. } = self.last.insert(reported);
                Ok(Solved { reports, results, has_curves: findings.has_curves })
            }
            Ok(_) | Err(Error::Cancelled) => Err(Unsolved::Stopped),
            Err(_) => Err(Unsolved::Beyond),
        }
    }

    fn is_stopped(&mut self) -> bool {
        (self.is_stopped)()
    }
}
