//! Tracks a start set's paths to some problems.

use super::framing::{Framer, are_far_apart, casts_doubt};
use super::start::Numbers;
use crate::math::elementary::Ball;
use crate::model::frame::Frame;
use crate::model::kernels::Program;
use crate::options::Options;
use crate::results::census::Coverage;
use crate::results::first_try::{BULK, Opening, PROMPT, Pilot};
use crate::results::identity::Identity;
use crate::results::pass::{Observer, Pass, Starts};
use crate::results::recovery::{Recovery, Remedy};
use crate::results::report::{Reader, Translating, Winding};
use crate::results::store::{PathStore, State};
use crate::results::symmetry::Group;
use crate::sprint::dispatch::{Sprint, is_possible};
use crate::tracker::job::{Ending, HomotopyKind, Job};
use crate::tracker::policy::Policy;
use crate::tracker::result::PathResult;
use crate::tracker::run::Run;
use hc_format::start::Holds;
use num_complex::Complex64;

/// A segment whose slope is below this in every parameter is all but real, and so passes close to where real roots meet.
const NEARLY_REAL: f64 = 0.02;
/// The paths then take this bend.
const ARC: f64 = 0.7;

/// Lends a problem's parameters and symmetries, by its index.
pub type Problems<'a> = dyn Fn(usize, &mut Borrower<'_>) + Sync + 'a;
pub type Borrower<'a> = dyn FnMut(&[Complex64], Option<&dyn Group>) + 'a;

/// What all of a solver's problems share.
#[derive(Clone, Copy)]
pub struct Family<'a> {
    pub program: Program<'a>,
    pub sprint: Sprint,
    pub options: Options,
    pub start: &'a Numbers,
    /// The parameters and the symmetries of the start set's problem.
    pub at_start: &'a [Complex64],
    pub group: Option<&'a dyn Group>,
}

/// What decides a batch's paths.
pub struct Paths<'a> {
    pub family: Family<'a>,
    pub problems: &'a Problems<'a>,
    pub framer: Framer<'a>,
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

impl Paths<'_> {
    /// The first pass fills the lanes from all problems. Then each is settled alone.
    pub fn solve(&mut self, store: &mut PathStore<'_>, count: usize, means: &mut Means<'_>) -> Ending {
        let (paths, problems) = (self.family.start.paths(), self.problems);
        let mut store = store.part(0..count * paths);
        store.results.fill(PathResult::UNFINISHED);
        store.points.fill(Complex64::ZERO);
        for index in 0..count {
            problems(index, &mut |parameters, _| {
                let state = if are_far_apart(parameters, self.family.at_start) { State::IDLE } else { State::DUE };
                store.states[index * paths..][..paths].fill(state);
            });
        }
        self.framer.go_home();
        let mut ending =
            self.opening(means).track(&mut store, &mut |store, policy| self.track(store, 0, policy, means));
        for index in 0..count {
            let mut store = store.part(index * paths..(index + 1) * paths);
            problems(index, &mut |parameters, group| {
                ending = self.settle(&mut store, index, parameters, group, ending, means);
                (means.witness)(
                    &store,
                    &Departures { paths: self, first_problem: index, care: 0 },
                    self.framer.frames().to,
                );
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

    fn sees_every_jump(&self) -> bool {
        (self.family.group.is_some() || !self.family.start.header.orbits)
            && self.family.start.header.holds != Holds::Some
    }

    /// A caller who sees steps is promised the careful tracker's.
    fn opening(&self, means: &Means<'_>) -> Opening {
        let may_sprint = self.sees_every_jump() && !means.observer.wants_steps();
        if !(may_sprint && is_possible(self.family.program.model, &self.family.options, self.framer.frames())) {
            return Opening::Careful;
        }
        let block = if means.observer.may_stop() || self.family.options.budget < u64::MAX { PROMPT } else { BULK };
        Opening::Sprint { block, pilot: Pilot::of(self.family.start.paths()) }
    }

    /// A problem is surveyed once, if at all: as soon as its ends cast doubt on the start set's frame. The sprint can take two paths to
    /// one of several roots that the frame does not tell apart, so that may be only after the retries.
    fn settle(
        &mut self,
        store: &mut PathStore<'_>,
        problem: usize,
        parameters: &[Complex64],
        group: Option<&dyn Group>,
        mut ending: Ending,
        means: &mut Means<'_>,
    ) -> Ending {
        self.framer.go_home();
        let was_left_out = are_far_apart(parameters, self.family.at_start);
        let mut is_surveyed = ending != Ending::Finished;
        if !is_surveyed && (was_left_out || casts_doubt(store, Frame(self.framer.to))) {
            is_surveyed = true;
            if self.framer.leave_home(self.family.start, parameters, means.workspace) || was_left_out {
                start_afresh(store);
            }
        }
        loop {
            let remedy = if self.sees_every_jump() { Remedy::RetriesAndBends } else { Remedy::Retries };
            let recovery = Recovery {
                fallback: None,
                opening: self.opening(means),
                remedy: remedy(self.family.options.retries),
                identity: Identity { frame: self.framer.frames().to, group },
                coverage: Coverage::StartSet,
            };
            ending = recovery.settle(store, ending, &mut |store, policy| self.track(store, problem, policy, means));
            let was_retried =
                ending == Ending::Finished && store.results.iter().any(|result| result.effort.retries > 0);
            let is_in_doubt = !is_surveyed && was_retried && casts_doubt(store, Frame(self.framer.to));
            if !(is_in_doubt && self.framer.leave_home(self.family.start, parameters, means.workspace)) {
                return ending;
            }
            is_surveyed = true;
            start_afresh(store);
        }
    }

    fn track(&self, store: &mut PathStore<'_>, first_problem: usize, policy: Policy, means: &mut Means<'_>) -> Ending {
        let starts = Departures { paths: self, first_problem, care: policy.care };
        let (program, options, frames) = (self.family.program, self.family.options, self.framer.frames());
        let run = Run { program, kind: HomotopyKind::SEGMENT, options, policy, frames };
        let Means { workspace, observer, reports, slots, .. } = means;
        let mut track = |observer: &mut dyn Observer| {
            let budget = &mut budget_left(options.budget, store);
            run.track(self.family.sprint, workspace, budget, &mut Pass::new(store, policy.tier, &starts, observer))
        };
        let Some(translation) = program.model.translation.filter(|_| observer.may_stop() || observer.wants_steps())
        else {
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

/// Under a budget, a store has only one problem.
fn budget_left(budget: u64, store: &PathStore<'_>) -> u64 {
    let spent = || store.results.iter().map(|result| u64::from(result.effort.steps)).sum();
    if budget == u64::MAX { budget } else { budget.saturating_sub(spent()) }
}

/// The paths of one pass.
struct Departures<'a> {
    paths: &'a Paths<'a>,
    first_problem: usize,
    care: u8,
}

impl Starts for Departures<'_> {
    fn point(&self, path: usize, _: &[Complex64], point: &mut [Complex64]) {
        let Paths { family: Family { program, start, group, .. }, framer, .. } = self.paths;
        start.read_root(path % start.paths(), point);
        // The paths of one orbit can differ greatly in their condition, so each retry takes another.
        if let Some(group) = group.filter(|_| self.care > 0) {
            group.move_within_orbit(point, Frame(framer.home), self.care.into());
        }
        framer.rescaling.apply(program.model, 0, point);
    }

    fn fill_job(&self, path: usize, job: &mut Job<'_>) {
        let Paths { family: Family { program: Program { model, .. }, start, .. }, problems, framer } = self.paths;
        let problem = self.first_problem + path / start.paths();
        if job.problem.replace(problem) == Some(problem) {
            return;
        }
        let (from, to) = job.path_data.split_at_mut(model.inputs());
        start.read(0, from);
        framer.rescaling.apply(model, model.unknowns(), from);
        to.copy_from_slice(from);
        problems(problem, &mut |parameters, _| to[..parameters.len()].copy_from_slice(parameters));
        let is_real = |(from, to): (&Complex64, &Complex64)| (from - to).im.abs() <= NEARLY_REAL * (from - to).re.abs();
        job.bend = if from.iter().zip(&*to).all(is_real) { ARC } else { 0.0 };
    }
}
