//! Tracks a start set's paths to some problems.

use super::framing::{Framer, are_far_apart, casts_doubt};
use super::start::Numbers;
use crate::model::frame::Frame;
use crate::model::kernels::Program;
use crate::options::Options;
use crate::results::census::Coverage;
use crate::results::identity::Identity;
use crate::results::ledger::{Ledger, State};
use crate::results::pass::{Observer, Pass};
use crate::results::recovery::{Recovery, Remedy};
use crate::results::relay::Opening;
use crate::results::symmetry::Group;
use crate::sprint::dispatch::{Sprint, is_possible};
use crate::tracker::job::{Course, Ending, Job};
use crate::tracker::policy::Policy;
use crate::tracker::record::Record;
use crate::tracker::run::Run;
use num_complex::Complex64;

/// A segment whose slope is below this in every parameter is all but real, and so passes close to where real roots meet.
const NEARLY_REAL: f64 = 0.02;
/// The paths then take this bend.
const ARC: f64 = 0.7;

/// Lends a problem's parameters and symmetries, by its index.
pub type Problems<'a> = dyn Fn(usize, &mut Borrower<'_>) + Sync + 'a;
pub type Borrower<'a> = dyn FnMut(&[Complex64], Option<&dyn Group>) + 'a;

/// What decides a batch's paths.
pub struct Paths<'a> {
    pub program: Program,
    pub sprint: Sprint,
    pub options: Options,
    pub start: &'a Numbers,
    /// The parameters and the symmetries of the start set's problem.
    pub at_start: &'a [Complex64],
    pub group: Option<&'a dyn Group>,
    pub problems: &'a Problems<'a>,
    pub framer: Framer<'a>,
}

/// What tracking them uses and changes.
pub struct Means<'a> {
    pub workspace: &'a mut [f64],
    pub observer: &'a mut dyn Observer,
    pub budget: u64,
}

impl Paths<'_> {
    /// The first pass fills the lanes from all problems. Then each is settled alone.
    pub fn solve(&mut self, ledger: &mut Ledger<'_>, count: usize, means: &mut Means<'_>) -> Ending {
        let (paths, problems) = (self.start.paths(), self.problems);
        let mut ledger = ledger.part(0..count * paths);
        ledger.records.fill(Record::UNFINISHED);
        ledger.points.fill(Complex64::ZERO);
        for index in 0..count {
            problems(index, &mut |parameters, _| {
                let state = if are_far_apart(parameters, self.at_start) { State::IDLE } else { State::DUE };
                ledger.states[index * paths..][..paths].fill(state);
            });
        }
        self.framer.go_home();
        let mut ending =
            self.opening(means).track(&mut ledger, &mut |ledger, policy| self.track(ledger, 0, policy, means));
        for index in 0..count {
            let mut ledger = ledger.part(index * paths..(index + 1) * paths);
            problems(index, &mut |parameters, group| {
                self.framer.go_home();
                if ending == Ending::Finished {
                    self.choose_frame(&mut ledger, parameters, means.workspace);
                }
                let remedy = if self.sees_every_jump() { Remedy::RetriesAndBends } else { Remedy::Retries };
                let identity = Identity { frame: self.framer.frames().to, group };
                let recovery = Recovery {
                    opening: self.opening(means),
                    remedy: remedy(self.options.retries),
                    identity,
                    coverage: Coverage::StartSet,
                };
                ending = recovery
                    .settle(&mut ledger, ending, &mut |ledger, policy| self.track(ledger, index, policy, means));
            });
        }
        ending
    }

    fn sees_every_jump(&self) -> bool {
        self.group.is_some() || !self.start.header.orbits
    }

    /// A caller who sees steps is promised the careful tracker's.
    fn opening(&self, means: &Means<'_>) -> Opening {
        let may_sprint = self.sees_every_jump() && !means.observer.wants_steps();
        if !(may_sprint && is_possible(self.program.model, &self.options, self.framer.frames())) {
            Opening::Careful
        } else if means.observer.may_stop() || self.options.budget < u64::MAX {
            Opening::PROMPT
        } else {
            Opening::BULK
        }
    }

    /// In a frame of its own, a problem starts afresh.
    fn choose_frame(&mut self, ledger: &mut Ledger<'_>, parameters: &[Complex64], workspace: &mut [f64]) {
        let was_left_out = are_far_apart(parameters, self.at_start);
        let is_in_doubt = was_left_out || casts_doubt(ledger, Frame(self.framer.to));
        if (is_in_doubt && self.framer.leave_home(self.start, parameters, workspace)) || was_left_out {
            ledger.states.fill(State::DUE);
            ledger
                .records
                .iter_mut()
                .for_each(|record| *record = Record { effort: record.effort, ..Record::UNFINISHED });
        }
    }

    fn track(&self, ledger: &mut Ledger<'_>, first_problem: usize, policy: Policy, means: &mut Means<'_>) -> Ending {
        let load = |path: usize, job: &mut Job<'_>| self.load(first_problem * self.start.paths() + path, policy, job);
        let (program, options, frames) = (self.program, self.options, self.framer.frames());
        let run = Run { program, course: Course::SEGMENT, options, policy, frames };
        run.track(
            self.sprint,
            means.workspace,
            &mut means.budget,
            &mut Pass::new(ledger, policy.tier, &load, means.observer),
        )
    }

    fn load(&self, path: usize, policy: Policy, job: &mut Job<'_>) {
        let (paths, model, rescaling) = (self.start.paths(), self.program.model, &*self.framer.rescaling);
        self.start.read_root(path % paths, job.point);
        // The paths of one orbit can differ greatly in their condition, so each retry takes another.
        if let Some(group) = self.group.filter(|_| policy.care > 0) {
            group.move_within_orbit(job.point, Frame(self.framer.home), policy.care.into());
        }
        rescaling.apply(model, 0, job.point);
        let (from, to) = job.route.split_at_mut(model.inputs());
        self.start.read(0, from);
        rescaling.apply(model, model.unknowns(), from);
        to.copy_from_slice(from);
        (self.problems)(path / paths, &mut |parameters, _| to[..parameters.len()].copy_from_slice(parameters));
        let is_real = |(from, to): (&Complex64, &Complex64)| (from - to).im.abs() <= NEARLY_REAL * (from - to).re.abs();
        job.bend = if from.iter().zip(&*to).all(is_real) { ARC } else { 0.0 };
    }
}
