//! Tracks a setup's paths: to the roots of a polyhedral start system, and from there to the problem.

use super::setup::Setup;
use super::start::Kind;
use super::threads::{self, Watcher, unwatched};
use crate::model::frame::Frame;
use crate::options::Options;
use crate::paths::census::Coverage;
use crate::paths::first_try::{self, FirstTry, Pilot};
use crate::paths::identity::Identity;
use crate::paths::pass::Starts;
use crate::paths::recovery::{Fallback, Recovery, Retracking};
use crate::paths::store::{OwnedStore, PathStore};
use crate::settle::budget::steps_worth_elimination;
use crate::settle::course::can_eliminate;
use crate::settle::problem::Derived;
use crate::sprint::dispatch::is_possible;
use crate::start_systems::polyhedral::Polyhedral;
use crate::tracker::job::{Ending, Frames, HomotopyKind, Job};
use crate::tracker::policy::Policy;
use crate::tracker::result::PathResult;
use crate::tracker::run::Run;
use num_complex::Complex64;

/// Which homotopy a path follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// To a root of a polyhedral start system.
    StartSystem,
    /// From there to the problem.
    Problem,
}

/// The paths that a store's entries stand for.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    pub phase: Phase,
    pub path_of: &'a (dyn Fn(usize) -> usize + Sync),
    /// Each entry's start point, where that is a start system's root that another process has found. Otherwise it is empty.
    pub starts: &'a [Complex64],
}

impl<'a> Selection<'a> {
    pub fn new(phase: Phase, path_of: &'a (dyn Fn(usize) -> usize + Sync)) -> Self {
        Self { phase, path_of, starts: &[] }
    }
}

impl Setup<'_> {
    pub fn identity(&self, phase: Phase) -> Identity<'_> {
        Identity {
            frame: if phase == Phase::Problem { self.target.frame() } else { Frame(&self.toric_axes) },
            group: None,
        }
    }

    /// Whether this process can. The ranks of a cluster may differ in that.
    pub fn can_sprint(&self) -> bool {
        is_possible(self.program.model, &self.options)
    }

    /// Every range of paths has the same pilot, so its ends are not kept. The problem's needs the start system's roots.
    pub fn first_try(&self, phase: Phase) -> FirstTry {
        let is_possible = self.can_sprint();
        let pays = |pilot: Pilot| self.pilot_pays(pilot, &[]);
        match phase {
            Phase::StartSystem => FirstTry::in_bulk(is_possible),
            Phase::Problem => *self
                .first_try
                .get_or_init(|| FirstTry::in_bulk(is_possible && Pilot::of(self.paths()).is_none_or(pays))),
        }
    }

    /// `starts` are as in a [`Selection`].
    fn pilot_pays(&self, pilot: Pilot, starts: &[Complex64]) -> bool {
        let store = &mut self.send_pilot(pilot, Phase::Problem, starts);
        Pilot::paid(&store.borrowed(), 0..pilot.paths().len())
    }

    fn send_pilot(&self, pilot: Pilot, phase: Phase, starts: &[Complex64]) -> OwnedStore {
        let paths: Vec<usize> = pilot.paths().collect();
        let (selection, mut store) = (
            Selection { phase, path_of: &|entry| paths[entry], starts },
            OwnedStore::blank(self.program.model.unknowns(), paths.len()),
        );
        let _ = first_try::sprint(&mut store.borrowed(), 0..paths.len(), &mut |store, policy| {
            self.pass(selection, store, policy, &mut Watcher::new(&mut unwatched, None))
        });
        store
    }

    /// Whether many of its paths lead to regular roots, as far as a pilot shows. The start system need not have been solved.
    #[cfg(feature = "dynamic")]
    pub fn is_fruitful(&self) -> bool {
        let pays = |pilot: Pilot| self.pilot_pays(pilot, &self.send_pilot(pilot, Phase::StartSystem, &[]).points);
        if self.start.roots().is_some() {
            Pilot::of(self.paths()).is_none_or(pays)
        } else {
            self.first_try(Phase::Problem) != FirstTry::Careful
        }
    }

    pub fn recovery(&self, phase: Phase, first_try: FirstTry, coverage: Coverage) -> Recovery<'_> {
        let retracking = if phase == Phase::Problem { Retracking::RetriesAndBends } else { Retracking::Retries };
        let fallback = (phase == Phase::Problem).then_some(self as &dyn Fallback);
        Recovery {
            first_try,
            retracking: retracking(self.options.retries),
            identity: self.identity(phase),
            coverage,
            fallback,
            is_stray: None,
        }
    }

    /// Where there are few paths, one that takes more steps than this is cheaper to leave to elimination.
    fn short_steps(&self) -> Option<u32> {
        let steps = u32::try_from(steps_worth_elimination(self.program.model, self.paths())).ok();
        steps.filter(|&steps| steps < self.options.max_steps && !self.options.are_limited())
    }

    /// The first pass does not yet ask whether elimination can be had, so a problem that is solved then is never counted.
    fn options_for(&self, phase: Phase, policy: Policy) -> Options {
        let steps = self.short_steps().filter(|_| phase == Phase::Problem && (policy.care == 0 || self.is_cheaper()));
        // Each level of care doubles them again.
        steps.map_or(self.options, |steps| self.options.max_steps(steps >> policy.care))
    }

    /// Tracks the store's due entries once.
    pub fn pass(
        &self,
        selection: Selection<'_>,
        store: &mut PathStore<'_>,
        policy: Policy,
        watcher: &mut Watcher<'_>,
    ) -> Ending {
        let (kind, starts): (_, &dyn Starts) = match &self.start.kind {
            Kind::Polyhedral { system, toric_terms, .. } if selection.phase == Phase::StartSystem => {
                (HomotopyKind::Toric { terms: toric_terms }, &CellRoots { system, selection })
            }
            _ => (
                HomotopyKind::StraightLine { inputs: &self.target.inputs, start: &self.start.equations },
                &StartRoots { setup: self, selection },
            ),
        };
        let frames = Frames::both(self.identity(selection.phase).frame);
        threads::track(
            &Run { program: self.program, kind, options: self.options_for(selection.phase, policy), policy, frames },
            store,
            starts,
            watcher,
        )
    }
}

impl Fallback for Setup<'_> {
    fn is_cheaper(&self) -> bool {
        let is_possible = || can_eliminate(&self.sieve(Derived::Functions), self.paths());
        *self.prefers_algebra.get_or_init(|| self.short_steps().is_some() && is_possible())
    }
}

/// The start system's roots, for the entries of a store.
struct StartRoots<'a> {
    setup: &'a Setup<'a>,
    selection: Selection<'a>,
}

impl Starts for StartRoots<'_> {
    fn point(&self, entry: usize, _: &[Complex64], point: &mut [Complex64]) {
        match self.selection.starts.chunks(point.len()).nth(entry) {
            Some(given) => point.copy_from_slice(given),
            None => self.setup.start.root((self.selection.path_of)(entry), point),
        }
    }

    fn fill_job(&self, _: usize, _: &mut Job<'_>) {}
}

/// The starts of toric paths, each of which ends in its cell's own coordinates.
struct CellRoots<'a> {
    system: &'a Polyhedral,
    selection: Selection<'a>,
}

impl Starts for CellRoots<'_> {
    fn point(&self, entry: usize, _: &[Complex64], point: &mut [Complex64]) {
        self.system.root((self.selection.path_of)(entry), point);
    }

    fn fill_job(&self, entry: usize, job: &mut Job<'_>) {
        self.system.load((self.selection.path_of)(entry), job);
    }

    fn unload(&self, entry: usize, point: &mut [Complex64], _: &PathResult) -> bool {
        self.system.unscale((self.selection.path_of)(entry), point);
        true
    }
}
