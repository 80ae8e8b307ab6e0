//! One pass over a store's due paths.

use super::passage::Passage;
use super::store::{PathStore, State};
use crate::status::Status;
use crate::tracker::job::{End, Ending, Job, Schedule, Step, Transfer};
use crate::tracker::policy::Tier;
use crate::tracker::result::{Effort, PathResult};
use core::ops::ControlFlow;
use num_complex::Complex64;

/// Sees paths end, and perhaps their steps.
pub trait Observer {
    /// `Break` stops the run.
    fn ended(&mut self, _path: usize, _point: &[Complex64], _record: &PathResult) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Whether it waits for one particular end.
    fn may_stop(&self) -> bool {
        false
    }

    fn wants_steps(&self) -> bool {
        false
    }

    fn is_watching(&self) -> bool {
        self.may_stop() || self.wants_steps()
    }

    /// `Break` prunes the path.
    fn stepped(&mut self, _point: &[Complex64], _step: &Step) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// Sees nothing.
pub struct Unobserved;

impl Observer for Unobserved {}

/// Where a pass's paths start.
pub trait Starts: Sync {
    /// Writes a path's start point. `kept` is the point that the store has for it.
    fn point(&self, _path: usize, kept: &[Complex64], point: &mut [Complex64]) {
        point.copy_from_slice(kept);
    }

    /// Fills in the rest of its job, which has a point of the path.
    fn fill_job(&self, path: usize, job: &mut Job<'_>);

    /// See [`Schedule::see_passage`].
    fn passage(&self, _path: usize, _job: &mut Job<'_>, _error: f64) -> Passage {
        Passage::Unknown
    }

    /// Turns the tracker's end point into the one that the store keeps. `false` leaves the store's point as it is.
    fn unload(&self, _path: usize, _point: &mut [Complex64], _record: &PathResult) -> bool {
        true
    }
}

impl<F: Fn(usize, &mut Job<'_>) + Sync> Starts for F {
    fn fill_job(&self, path: usize, job: &mut Job<'_>) {
        self(path, job);
    }
}

/// Fills in a path's data.
#[cfg(feature = "std")]
pub type Route<'a> = dyn Fn(usize, &mut Job<'_>) + Sync + 'a;

/// It keeps the start points, since a path may have to start again.
#[cfg(feature = "std")]
pub struct FromPoints<'a> {
    pub points: &'a [Complex64],
    pub path_data: &'a Route<'a>,
}

#[cfg(feature = "std")]
impl Starts for FromPoints<'_> {
    fn point(&self, path: usize, _: &[Complex64], point: &mut [Complex64]) {
        point.copy_from_slice(&self.points[path * point.len()..][..point.len()]);
    }

    fn fill_job(&self, path: usize, job: &mut Job<'_>) {
        (self.path_data)(path, job);
    }
}

pub struct Pass<'a, 'm, O: Observer + ?Sized> {
    store: &'a mut PathStore<'m>,
    starts: &'a dyn Starts,
    observer: &'a mut O,
    tier: Tier,
    next: usize,
}

impl<'a, 'm, O: Observer + ?Sized> Pass<'a, 'm, O> {
    pub fn new(store: &'a mut PathStore<'m>, tier: Tier, starts: &'a dyn Starts, observer: &'a mut O) -> Self {
        Self { store, starts, observer, tier, next: 0 }
    }

    fn add_effort(&mut self, path: usize, effort: Effort) {
        let retries = self.store.states[path].has_ended.into();
        self.store.results[path].effort = self.store.results[path].effort.plus(Effort { retries, ..effort });
        self.store.states[path].is_due = false;
    }

    fn keep_point(&mut self, path: usize, point: &mut [Complex64], result: &PathResult) {
        if self.starts.unload(path, point, result) && point.iter().all(|x| x.is_finite()) {
            self.store.set_point(path, point);
        }
    }
}

impl<O: Observer + ?Sized> Schedule for Pass<'_, '_, O> {
    fn next(&mut self) -> Option<usize> {
        let found = self.store.states[self.next..]
            .iter()
            .position(|state| state.is_due && state.tier == self.tier)
            .map(|offset| self.next + offset);
        self.next = found.map_or(self.store.states.len(), |path| path + 1);
        if let Some(state) = found.map(|path| &mut self.store.states[path]).filter(|state| state.t == 1.0) {
            state.passage = Passage::Unknown;
        }
        found
    }

    fn load(&mut self, path: usize, job: &mut Job<'_>) {
        job.t = self.store.states[path].t.into();
        if job.t == 1.0 {
            self.starts.point(path, self.store.point(path), job.point);
        } else {
            job.point.copy_from_slice(self.store.point(path));
        }
        self.starts.fill_job(path, job);
    }

    fn finish(&mut self, path: usize, point: &mut [Complex64], End { result, shift }: End) -> ControlFlow<Ending> {
        self.add_effort(path, result.effort);
        self.store.states[path].t = 1.0;
        // A retry that fails says nothing against the answer that is there.
        if !(self.store.states[path].has_ended && result.status.is_failure()) {
            let PathResult { effort, was_real, took_detour, .. } = self.store.results[path];
            self.store.results[path] = PathResult { effort, was_real, took_detour, ..result };
            self.store.states[path] = State {
                is_due: false,
                has_ended: true,
                had_care: matches!(self.tier, Tier::Check | Tier::Careful),
                shift,
                tier: Tier::Careful,
                ..self.store.states[path]
            };
            self.keep_point(path, point, &result);
        }
        let flow = self.observer.ended(path, self.store.point(path), &self.store.results[path]);
        if flow.is_break() {
            self.next = self.store.results.len();
        }
        flow.map_break(|()| Ending::Stopped)
    }

    fn pass_on(&mut self, path: usize, point: &[Complex64], Transfer { to, t, effort }: Transfer) {
        self.add_effort(path, effort);
        let is_finite = point.iter().all(|x| x.is_finite());
        if is_finite {
            self.store.set_point(path, point);
        }
        let (state, (to, t)) =
            (&mut self.store.states[path], if is_finite || t == 1.0 { (to, t) } else { (Tier::Careful, 1.0) });
        (state.is_due, state.tier, state.t) = (true, to, t as f32);
        if to == Tier::Careful && t == 1.0 {
            self.store.results[path].effort.write_off_sprint();
        }
    }

    fn see_passage(&mut self, path: usize, job: &mut Job<'_>, error: f64) {
        self.store.states[path].passage = self.starts.passage(path, job, error);
    }

    fn recall(&mut self, path: usize, point: &mut [Complex64]) -> bool {
        let result = &self.store.results[path];
        point.copy_from_slice(self.store.point(path));
        result.status == Status::Singular && result.arrivals != 1 && result.effort.retries == 0
    }

    fn abandon(&mut self, path: usize, point: &mut [Complex64], effort: Effort) {
        self.add_effort(path, effort);
        if !self.store.states[path].has_ended {
            self.keep_point(path, point, &PathResult::UNFINISHED);
        }
    }

    fn wants_steps(&self) -> bool {
        self.observer.wants_steps()
    }

    fn step(&mut self, point: &[Complex64], step: &Step) -> ControlFlow<()> {
        self.observer.stepped(point, step)
    }
}
