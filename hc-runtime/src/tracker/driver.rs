//! Alternates the stepper and its lanes' paths, and keeps every lane busy.

use super::classify;
use super::endgame::approach::is_nearing;
use super::handover::Queue;
use super::job::{End, Ending, Frames, HomotopyKind, Job, Schedule, Step, Transfer};
use super::lane::{Column, Kept, Lane};
use super::path::{Path, Termination};
use super::policy::{AT_REST, Tier, WAYPOINT};
use super::result::{Effort, PathResult};
use super::run::Run;
use super::stepper::Stepper;
use super::tuning::Tuning;
use crate::homotopies::Homotopy;
use crate::inspection::{Inspector, InspectorMemory};
use crate::math::complex::Slots;
use crate::math::lanes::{Lanes, Mask};
use crate::model::memory::memory;
use crate::status::Status;
use core::ops::ControlFlow;
use num_complex::Complex64;

/// Those of AVX-512, in f64.
const MOST_CAREFUL_LANES: usize = 8;

/// Where the lanes get their paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Schedule,
    Queue,
}

/// One turn of one kind of lanes.
pub struct Turn<'a, 'm> {
    pub source: Source,
    pub queue: &'a mut Queue<'m>,
    pub budget: &'a mut u64,
    pub schedule: &'a mut dyn Schedule,
}

/// Why the lanes are empty.
#[derive(Clone, Copy, Debug)]
pub enum Pause {
    Ended(Ending),
    QueueIsFull,
}

impl Pause {
    pub fn ending(self) -> Ending {
        if let Self::Ended(ending) = self { ending } else { Ending::Finished }
    }
}

memory! {
    pub struct DriverMemory<L: Lanes> for model {
        use inspector: InspectorMemory<'m>,
        /// The endgame's points, lane by lane.
        let kept: [Complex64; Kept::POINTS * model.unknowns() * L::WIDTH],
        let point: [Complex64; model.unknowns()],
        let _lanes: [L::Array; 0],
    }
}

pub struct Driver<'a, 'm, L: Lanes> {
    run: &'a Run<'a>,
    tuning: Tuning,
    stepper: Stepper<'m, L>,
    homotopy: &'a mut dyn Homotopy<L>,
    inspector: Inspector<'a>,
    kept: &'a mut [Complex64],
    point: &'a mut [Complex64],
    path_data: &'a mut [Complex64],
    paths: [Path; MOST_CAREFUL_LANES],
    busy: Mask,
    pause: Pause,
}

impl<'a, 'm, L: Lanes> Driver<'a, 'm, L> {
    pub fn new(
        run: &'a Run<'a>,
        tuning: Tuning,
        stepper: Stepper<'m, L>,
        homotopy: &'a mut dyn Homotopy<L>,
        path_data: &'a mut [Complex64],
        DriverMemory { inspector, kept, point, .. }: DriverMemory<'a, L>,
    ) -> Self {
        let inspector = Inspector::new(run.program.model, run.frames.to, run.options.tolerance, inspector);
        let (paths, pause) = ([Path::IDLE; MOST_CAREFUL_LANES], Pause::Ended(Ending::Finished));
        Self { run, tuning, stepper, homotopy, inspector, kept, point, path_data, paths, busy: Mask::NONE, pause }
    }

    pub fn drive(&mut self, turn: &mut Turn<'_, '_>) -> Pause {
        if self.run.policy.tier == Tier::Curve {
            return self.look_for_curves(turn);
        }
        let wants_steps = turn.schedule.wants_steps();
        (0..L::WIDTH).for_each(|lane| self.refill(lane, turn));
        while self.busy.any() {
            let Some(rest) = turn.budget.checked_sub(self.busy.count() as u64) else {
                return self.abandon(turn, Ending::BudgetSpent);
            };
            *turn.budget = rest;
            for lane in self.busy.lanes() {
                let mut attempt = self.paths[lane].plan(&self.tuning);
                attempt.wants_condition |= wants_steps;
                self.stepper.order(lane, &attempt);
                if self.paths[lane].is_bound_for(0.0) {
                    self.with_lane(lane, |_, view, _| view.keep(Kept::BeforeCheck));
                }
            }
            self.stepper.step(self.homotopy, self.busy);
            for lane in self.busy.lanes() {
                if let ControlFlow::Break(ending) = self.advance(lane, wants_steps, turn) {
                    return self.abandon(turn, ending);
                }
            }
        }
        self.pause
    }

    /// It takes no steps, so one lane serves.
    fn look_for_curves(&mut self, turn: &mut Turn<'_, '_>) -> Pause {
        self.refill(0, turn);
        while self.busy.any() {
            self.inspector.equations.allowance = *turn.budget;
            let end = self.with_lane(0, |_, view, tuning| {
                view.lies_on_curve(AT_REST).then(|| classify::end(Termination::OnCurve, view, tuning))
            });
            let steps = core::mem::take(&mut self.inspector.equations.work);
            *turn.budget = turn.budget.saturating_sub(steps.into());
            let (number, effort) = (self.paths[0].number, Effort { steps, ..Effort::NONE });
            match end {
                None => turn.schedule.pass_on(number, self.point, Transfer::afresh(Tier::Careful, effort)),
                Some(end) => {
                    let end = End { result: PathResult { effort, ..end.result }, ..end };
                    if let ControlFlow::Break(ending) = turn.schedule.finish(number, self.point, end) {
                        return Pause::Ended(ending);
                    }
                }
            }
            self.refill(0, turn);
        }
        self.pause
    }

    /// Gives a lane the next path, if there is one.
    fn refill(&mut self, lane: usize, turn: &mut Turn<'_, '_>) {
        self.busy.set(lane, false);
        let (number, waiting) = match turn.source {
            Source::Queue => {
                let waiting = turn.queue.pop().map(|(handover, point)| (handover, &*point));
                (waiting.map(|(handover, _)| handover.number), waiting)
            }
            Source::Schedule if L::IS_PRECISE || turn.queue.has_room_for(self.busy.count() + 1) => {
                (turn.schedule.next(), None)
            }
            Source::Schedule => return self.pause = Pause::QueueIsFull,
        };
        let Some(number) = number else { return };
        let mut job = Job::new(self.point, self.path_data);
        turn.schedule.load(number, &mut job);
        let (t, has_endgame) = match self.run.kind {
            HomotopyKind::Parameter { from_t, .. } => (from_t.min(job.t), true),
            #[cfg(feature = "std")]
            kind => (1.0, matches!(kind, HomotopyKind::StraightLine { .. })),
        };
        let (kind, path) = match self.run.policy.tier {
            Tier::Check => (HomotopyKind::IN_PLACE, Path::after_sprint(number, has_endgame, &self.tuning)),
            _ => (self.run.kind, Path::new(number, t, job.creep_until, job.bend + self.tuning.bend, has_endgame)),
        };
        self.paths[lane] = path;
        self.homotopy.load(lane, self.path_data);
        for (unknown, &value) in self.point.iter().enumerate() {
            let (origin, floor) =
                (kind.origin(&self.run.frames, unknown), floor_of(kind, &self.run.frames, unknown, value));
            let (origin, value) = waiting.map_or((origin, value), |(_, point)| (Complex64::ZERO, point[unknown]));
            L::set_to_sum(&mut self.stepper.vectors.series[unknown][0], lane, origin, value);
            L::set_lane(&mut self.stepper.vectors.floors[unknown], lane, floor);
        }
        waiting.iter().for_each(|(handover, _)| self.paths[lane].take_over(handover));
        self.busy.set(lane, true);
    }

    #[inline]
    fn with_lane<T>(&mut self, lane: usize, body: impl FnOnce(&mut Path, &mut Lane<'_, '_>, &Tuning) -> T) -> T {
        let length = Kept::POINTS * self.point.len();
        let mut column = StepperColumn { stepper: &mut self.stepper, homotopy: self.homotopy, lane };
        let memory = &mut self.kept[lane * length..][..length];
        let mut view = Lane {
            column: &mut column,
            frames: &self.run.frames,
            inspector: &mut self.inspector,
            memory,
            point: self.point,
        };
        body(&mut self.paths[lane], &mut view, &self.tuning)
    }

    /// Moves a lane's path on, and gives the lane another if it ends.
    #[inline]
    fn advance(&mut self, lane: usize, wants_steps: bool, turn: &mut Turn<'_, '_>) -> ControlFlow<Ending> {
        let (correction, shape) = (self.stepper.correction(lane), self.stepper.shape(lane));
        let (t, size, is_extended) = (self.paths[lane].t, self.paths[lane].size, self.paths[lane].control.is_extended);
        if self.tuning.stops_at_waypoint && correction.is_accepted && self.paths[lane].is_bound_for(WAYPOINT) {
            self.with_lane(lane, |_, view, _| view.read_point());
            let (number, job) = (self.paths[lane].number, &mut Job::new(self.point, self.path_data));
            turn.schedule.see_passage(number, job, correction.last);
        }
        self.inspector.equations.allowance = *turn.budget;
        let termination = self.with_lane(lane, |path, view, tuning| path.advance(&correction, shape, view, tuning));
        if self.inspector.equations.work > 0 {
            let (is_spent, work) = (self.inspector.equations.is_spent(), &mut self.inspector.equations.work);
            let work = u64::from(core::mem::take(work)).min(*turn.budget);
            *turn.budget -= work;
            self.paths[lane].effort.steps += work as u32;
            if is_spent {
                return ControlFlow::Break(Ending::BudgetSpent);
            }
        }
        if termination.is_none() && !wants_steps {
            return ControlFlow::Continue(());
        }
        self.with_lane(lane, |_, view, _| view.read_point());
        let path = &self.paths[lane];
        let is_pruned = wants_steps && {
            let (remaining, omega, mu, size) = (path.t.norm(), path.control.omega, path.control.mu, size * t.l1_norm());
            let (is_accepted, condition) = (correction.is_accepted, correction.condition);
            let step = Step { remaining, size, is_accepted, is_extended, omega, mu, condition };
            turn.schedule.step(self.point, &step).is_break()
        };
        let mut end = match termination {
            None | Some(Termination::NeedsPrecision) if is_pruned => {
                End { result: PathResult::without_root(Status::Pruned), shift: 0.0 }
            }
            None => return ControlFlow::Continue(()),
            Some(termination)
                if self.run.policy.tier == Tier::Check && !matches!(termination, Termination::Regular { .. }) =>
            {
                let to = if self.run.policy.has_waypoint { Tier::Single } else { Tier::Careful };
                turn.schedule.pass_on(path.number, self.point, Transfer::afresh(to, path.effort));
                self.refill(lane, turn);
                return ControlFlow::Continue(());
            }
            Some(Termination::NeedsPrecision) => {
                self.hand_over(lane, turn);
                self.refill(lane, turn);
                return ControlFlow::Continue(());
            }
            Some(termination) => self.with_lane(lane, |_, view, tuning| classify::end(termination, view, tuning)),
        };
        end.result.effort = self.paths[lane].effort;
        self.busy.set(lane, false);
        turn.schedule.finish(self.paths[lane].number, self.point, end)?;
        self.refill(lane, turn);
        ControlFlow::Continue(())
    }

    /// A path that is plainly on its way to the singular end that it had before needs to go no further.
    fn hand_over(&mut self, lane: usize, turn: &mut Turn<'_, '_>) {
        let is_confirmed = self.with_lane(lane, |path, view, _| {
            let unknowns = view.unknowns();
            turn.schedule.recall(path.number, &mut view.kept(Kept::BeforeCheck)[..unknowns])
                && is_nearing(Kept::BeforeCheck, path.t, view)
        });
        let handover = self.paths[lane].hand_over();
        if is_confirmed {
            turn.schedule.abandon(handover.number, self.point, handover.effort);
        } else {
            turn.queue.push(handover, self.point);
        }
    }

    /// Reports the paths under way as unfinished.
    fn abandon(&mut self, turn: &mut Turn<'_, '_>, ending: Ending) -> Pause {
        for lane in self.busy.lanes() {
            self.with_lane(lane, |_, view, _| view.read_point());
            turn.schedule.abandon(self.paths[lane].number, self.point, self.paths[lane].effort);
        }
        Pause::Ended(ending)
    }
}

/// The floor of the weight of a job's coordinate.
fn floor_of(kind: HomotopyKind<'_>, frames: &Frames<'_>, unknown: usize, _value: Complex64) -> f64 {
    match kind {
        // These start in the torus, at sizes like those of the roots that they lead to.
        #[cfg(feature = "std")]
        HomotopyKind::StraightLine { .. } => frames.floor(unknown).min(crate::model::frame::FLOOR * _value.l1_norm()),
        _ => frames.floor(unknown),
    }
}

struct StepperColumn<'a, 'm, L: Lanes> {
    stepper: &'a mut Stepper<'m, L>,
    homotopy: &'a dyn Homotopy<L>,
    lane: usize,
}

impl<L: Lanes> Column for StepperColumn<'_, '_, L> {
    fn coefficient(&self, unknown: usize, order: usize) -> Complex64 {
        L::get(&self.stepper.vectors.series[unknown][order], self.lane)
    }

    fn remainder(&self, unknown: usize) -> Complex64 {
        L::get_remainder(&self.stepper.vectors.series[unknown][0], self.lane)
    }

    fn set(&mut self, unknown: usize, a: Complex64, b: Complex64) {
        L::set_to_sum(&mut self.stepper.vectors.series[unknown][0], self.lane, a, b);
    }

    fn floor(&self, unknown: usize) -> f64 {
        L::lane(&self.stepper.vectors.floors[unknown], self.lane)
    }

    fn f64_noise(&self, unknown: usize) -> f64 {
        L::get(&self.stepper.vectors.noise[unknown], self.lane).l1_norm()
    }

    fn target(&self, inputs: &mut [Complex64]) -> bool {
        self.homotopy.target(self.lane, inputs)
    }
}
