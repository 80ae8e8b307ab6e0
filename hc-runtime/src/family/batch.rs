//! Tracks a start set's paths to some problems.

use super::far::bring_back;
use super::framing::{Framer, casts_doubt};
use super::orbits::Orbits;
use super::start::Start;
use super::start_points::{Problems, StartPoints};
use crate::math::elementary::Ball;
use crate::model::frame::Frame;
use crate::model::kernels::Program;
use crate::options::Options;
use crate::paths::census::{Coverage, OnJump};
use crate::paths::first_try::{BULK, FirstTry, PROMPT, Pilot};
use crate::paths::identity::Identity;
use crate::paths::pass::{Observer, Pass, Starts};
use crate::paths::recovery::{Recovery, Retracking};
use crate::paths::store::{PathStore, State};
use crate::paths::symmetry::Group;
use crate::results::report::{Reader, Translating, Winding};
use crate::sprint::dispatch::{Sprint, is_possible};
use crate::status::Status;
use crate::tracker::job::{Ending, HomotopyKind};
use crate::tracker::policy::{Policy, StepLength, Tier};
use crate::tracker::result::PathResult;
use crate::tracker::run::Run;
use hc_format::start::Holds;
use num_complex::Complex64;

/// What all of a solver's problems share.
#[derive(Clone, Copy)]
pub struct Family<'a> {
    pub program: Program<'a>,
    pub sprint: Sprint,
    pub options: Options,
    pub start: Start<'a>,
    /// The parameters and the symmetries of the start set's problem.
    pub at_start: &'a [Complex64],
    pub group: Option<&'a dyn Group>,
    pub component: Option<&'a Component<'a>>,
}

/// Whether a root, of the problem with these parameters, is on a component that the start set has.
pub type Component<'a> = dyn Fn(&[Complex64], &[Complex64]) -> bool + Sync + 'a;

/// What decides a batch's paths.
pub struct Paths<'a> {
    pub family: Family<'a>,
    pub problems: &'a Problems<'a>,
    pub framer: Framer<'a>,
    pub orbits: Orbits<'a>,
}

/// What tracking them uses and changes.
pub struct Means<'a> {
    pub workspace: &'a mut [f64],
    pub observer: &'a mut dyn Observer,
    /// These two are empty without a translation.
    pub reports: &'a mut [Complex64],
    pub slots: &'a mut [Ball],
    pub witness: &'a mut Witness<'a>,
}

/// Sees each problem's ends as they were tracked, with where their paths started and the problem's frame.
pub type Witness<'a> = dyn FnMut(&PathStore<'_>, &dyn Starts, Frame<'_>) + 'a;

#[derive(Clone, Copy)]
struct Problem<'a> {
    index: usize,
    parameters: &'a [Complex64],
    group: Option<&'a dyn Group>,
}

impl Paths<'_> {
    /// The first pass fills the lanes from all problems. Then each is settled alone.
    pub fn solve(&mut self, store: &mut PathStore<'_>, count: usize, means: &mut Means<'_>) -> Ending {
        let (paths, problems) = (self.family.start.paths(), self.problems);
        let mut store = store.part(0..count * paths);
        store.results.fill(PathResult::UNFINISHED);
        store.points.fill(Complex64::ZERO);
        let is_local = self.may_be_local(means);
        self.framer.go_home(is_local);
        for index in 0..count {
            problems(index, &mut |parameters, _| {
                let is_left_out = self.framer.is_far_from(self.family.at_start, parameters);
                store.states[index * paths..][..paths].fill(if is_left_out { State::IDLE } else { State::DUE });
            });
        }
        let mut ending =
            self.first_try(means).track(&mut store, &mut |store, policy| self.track(store, 0, policy, means));
        for index in 0..count {
            let mut store = store.part(index * paths..(index + 1) * paths);
            problems(index, &mut |parameters, group| {
                let problem = Problem { index, parameters, group };
                self.framer.go_home(is_local);
                ending = self.settle(&mut store, problem, ending, means);
                if is_local {
                    ending = self.leave_local(&mut store, problem, ending, means);
                }
                (means.witness)(&store, &self.start_points(index, 0), self.framer.frames().to);
                if let Some(translation) = self.family.program.model.translation {
                    let reports = &mut means.reports[index * paths * self.family.program.model.report_length()..];
                    let mut reader =
                        Reader { translation, parameters, frame: self.framer.frames().to, slots: means.slots };
                    reader.report_all(&mut store, reports, Winding::Principal);
                }
            });
        }
        ending
    }

    /// The user's symmetries and tests are written for the user's coordinates.
    fn may_be_local(&self, means: &Means<'_>) -> bool {
        !self.family.program.model.shifts.is_empty()
            && self.family.group.is_none()
            && self.family.component.is_none()
            && !means.observer.is_watching()
    }

    fn sees_every_jump(&self) -> bool {
        (self.family.group.is_some() || !self.family.start.header.orbits)
            && (self.family.start.header.holds != Holds::Some || self.family.component.is_some())
    }

    fn has_all_paths(&self) -> bool {
        matches!(self.family.start.header.holds, Holds::All | Holds::AllFound)
    }

    /// A path's passage is compared with those of all others, spurious ones too. The sprint's endgame measures growth from zero.
    fn has_waypoint(&self) -> bool {
        self.has_all_paths()
            && self.family.component.is_none()
            && !self.family.program.model.has_surplus()
            && !self.framer.frames().is_shifted
    }

    /// A caller who sees steps is promised the careful tracker's.
    fn may_sprint(&self, means: &Means<'_>) -> bool {
        self.sees_every_jump()
            && !means.observer.wants_steps()
            && is_possible(self.family.program.model, &self.family.options)
    }

    fn first_try(&self, means: &Means<'_>) -> FirstTry {
        if !self.may_sprint(means) {
            return FirstTry::Careful;
        }
        let has_budget = self.family.options.budget < u64::MAX;
        let block = if means.observer.may_stop() || has_budget { PROMPT } else { BULK };
        FirstTry::Sprint {
            block,
            pilot: Pilot::of(self.family.start.paths()).filter(|_| self.orbits.is_empty() && !self.has_waypoint()),
            repeats: true,
        }
    }

    /// A problem is surveyed once, if at all: as soon as its ends cast doubt on the start set's frame. The sprint can take two paths to
    /// one of several roots that the frame does not tell apart, so that may be only after the retries.
    fn settle(
        &mut self,
        store: &mut PathStore<'_>,
        Problem { index, parameters, group }: Problem<'_>,
        mut ending: Ending,
        means: &mut Means<'_>,
    ) -> Ending {
        let was_left_out = self.framer.is_far_from(self.family.at_start, parameters);
        let mut is_surveyed = ending != Ending::Finished;
        if !is_surveyed && (was_left_out || casts_doubt(store, Frame(self.framer.to))) {
            is_surveyed = true;
            if self.framer.leave_home(self.family.start, parameters, store, means.workspace) || was_left_out {
                start_afresh(store);
            }
        }
        let is_stray = self.family.component.map(|is_on| move |point: &[Complex64]| !is_on(point, parameters));
        loop {
            let retracking = if self.sees_every_jump() { Retracking::RetriesAndBends } else { Retracking::Retries };
            let recovery = Recovery {
                fallback: None,
                is_stray: is_stray.as_ref().map(|test| test as _),
                first_try: self.first_try(means),
                retracking: retracking(self.family.options.retries),
                identity: Identity { frame: self.framer.frames().to, group },
                coverage: Coverage::StartSet,
            };
            ending = recovery.settle(store, ending, &mut |store, policy| self.track(store, index, policy, means));
            let was_retried =
                ending == Ending::Finished && store.results.iter().any(|result| result.effort.retries > 0);
            let is_in_doubt = !is_surveyed && was_retried && casts_doubt(store, Frame(self.framer.to));
            if !(is_in_doubt && self.framer.leave_home(self.family.start, parameters, store, means.workspace)) {
                return ending;
            }
            is_surveyed = true;
            start_afresh(store);
        }
    }

    /// Checks again the ends that do not stand in the user's coordinates. If that is not enough, all paths are tracked in those.
    fn leave_local(
        &mut self,
        store: &mut PathStore<'_>,
        problem: Problem<'_>,
        mut ending: Ending,
        means: &mut Means<'_>,
    ) -> Ending {
        bring_back(store, &mut self.framer, problem.parameters);
        if ending != Ending::Finished || store.due() == 0 {
            return ending;
        }
        if store.due_for(Tier::Careful) == 0 {
            ending = self.pass(store, problem.index, Policy { tier: Tier::Check, ..Policy::FIRST }, means);
            let identity = Identity { frame: self.framer.frames().to, group: None };
            let are_simple = store.results.iter().all(|end| end.is_simple || end.status == Status::AtInfinity);
            if ending != Ending::Finished
                || (are_simple && !store.take_census(identity, Coverage::StartSet, OnJump::FailOne))
            {
                store.unite_tangent_roots(identity);
                return ending;
            }
        }
        self.framer.go_home(false);
        start_afresh(store);
        if !self.framer.is_far_from(self.family.at_start, problem.parameters) {
            ending = self
                .first_try(means)
                .track(store, &mut |store, policy| self.track(store, problem.index, policy, means));
        }
        self.settle(store, problem, ending, means)
    }

    fn start_points(&self, first_problem: usize, care: u8) -> StartPoints<'_> {
        let (Family { start, group, .. }, problems) = (self.family, self.problems);
        StartPoints { start, group, problems, first_problem, framer: &self.framer, care }
    }

    /// One pass over a path of each orbit.
    fn track(&self, store: &mut PathStore<'_>, first_problem: usize, policy: Policy, means: &mut Means<'_>) -> Ending {
        loop {
            self.orbits.hold_back(store);
            let ending = self.pass(store, first_problem, policy, means);
            let is_any_left = self.orbits.mirror(store, &self.framer.frames());
            if !(is_any_left && policy.tier == Tier::Careful && ending == Ending::Finished) {
                return ending;
            }
        }
    }

    fn pass(&self, store: &mut PathStore<'_>, first_problem: usize, policy: Policy, means: &mut Means<'_>) -> Ending {
        let may_lack_roots = !self.has_all_paths() && self.family.component.is_none();
        let step_length = if may_lack_roots && policy.step_length == StepLength::Long {
            StepLength::Medium
        } else {
            policy.step_length
        };
        let policy = Policy { step_length, has_waypoint: self.has_waypoint() && self.may_sprint(means), ..policy };
        let starts = self.start_points(first_problem, policy.care);
        let (program, options, frames) = (self.family.program, self.family.options, self.framer.frames());
        let kind = HomotopyKind::Parameter { from_t: 1.0, exchanges: self.framer.exchanges.borrowed() };
        let run = Run { program, kind, options, policy, frames };
        let Means { workspace, observer, reports, slots, .. } = means;
        let mut track = |observer: &mut dyn Observer| {
            // Under a budget, a store has only one problem.
            let budget = &mut options.after(store.results).budget;
            run.track(self.family.sprint, workspace, budget, &mut Pass::new(store, policy.tier, &starts, observer))
        };
        let Some(translation) = program.model.translation.filter(|_| observer.is_watching()) else {
            return track(*observer);
        };
        // Only a single problem is observed, and its reports are written later.
        let (mut ending, report) = (Ending::Finished, &mut reports[..program.model.report_length()]);
        (self.problems)(first_problem, &mut |parameters, _| {
            let reader = Reader { translation, parameters, frame: frames.to, slots };
            ending = track(&mut Translating { reader, report, observer: *observer });
        });
        ending
    }
}

fn start_afresh(store: &mut PathStore<'_>) {
    store.states.fill(State::DUE);
    store
        .results
        .iter_mut()
        .for_each(|result| *result = PathResult { effort: result.effort, ..PathResult::UNFINISHED });
}

impl Options {
    /// With what these paths leave of the budget.
    pub(crate) fn after(self, results: &[PathResult]) -> Self {
        let spent = || results.iter().map(|result| u64::from(result.effort.steps)).sum();
        if self.budget == u64::MAX { self } else { self.budget(self.budget.saturating_sub(spent())) }
    }
}
