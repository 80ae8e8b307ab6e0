//! Runs a schedule of paths, and keeps every lane busy.

use super::endgame::inspection::{self, Inspector};
use super::endgame::{Column, Lane, POINTS_KEPT};
use super::job::{Course, Ending, Job, Schedule, Step};
use super::path::{Arrival, Path};
use super::record::Record;
use super::stepper::{self, Stepper};
use super::tuning::Tuning;
use super::weights::{FLOOR, Units, weight};
use crate::homotopies::Homotopy;
use crate::homotopies::segment::{self, Segment};
#[cfg(feature = "std")]
use crate::homotopies::{blend::Blend, offset::Offset, toric::Toric};
use crate::math::arena::Arena;
use crate::math::backend::{Backend, with_lanes};
use crate::math::complex::{Slot, Slots};
use crate::math::lanes::{Lanes, MOST_LANES, Mask};
use crate::model::description::Model;
use crate::model::kernels::{Dispatch, Program};
use crate::options::Options;
use crate::status::{Failure, Status};
use core::ops::ControlFlow;
use hc_format::TAYLOR_ORDER;
use num_complex::Complex64;

/// A root is real if its imaginary parts are within this many times its estimated error.
const REAL_MARGIN: f64 = 16.0;
/// Two regular end points this close are one root, unless `ω` says that another root may be that near.
const SAME_REGULAR_ROOT: f64 = 1e-9;
/// Two singular end points this close are one root. Distinct ones would have been resolved on the way.
const SAME_SINGULAR_ROOT: f64 = 1e-8;
/// The endgame's own estimate of its error misses rounding, so it is never believed below this.
const BEST_SINGULAR_ACCURACY: f64 = 1e-12;

/// The length of the workspace that a run needs on back ends up to `width`.
pub const fn workspace_words(model: &Model, width: usize) -> usize {
    let points = 2 * model.unknowns() * (POINTS_KEPT * width + 1);
    let on_lanes = stepper::words(model, width) + segment::words(model, width);
    Arena::SLACK + on_lanes + inspection::words(model) + points + 4 * model.inputs()
}

/// What all paths of a run share.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub program: Program,
    pub course: Course<'a>,
    pub options: Options,
    pub units: Units<'a>,
}

impl Run<'_> {
    /// Tracks every path of `schedule`, for as long as the `budget` of steps lasts.
    pub fn track(&self, workspace: &mut [f64], budget: &mut u64, schedule: &mut dyn Schedule) -> Ending {
        let backend = self.options.backend.unwrap_or_else(Backend::best);
        with_lanes!(backend, |lanes| self.track_on(lanes, Arena::new(workspace), budget, schedule))
    }

    fn track_on<'m, L: Dispatch>(
        &'m self,
        lanes: L,
        mut arena: Arena<'m>,
        budget: &mut u64,
        schedule: &mut dyn Schedule,
    ) -> Ending {
        let model = self.program.model;
        #[cfg_attr(not(feature = "std"), expect(unused_mut))]
        let mut stepper = Stepper::new(lanes, &self.program, &self.options, &mut arena);
        let mut segment = Segment::<L>::new(model, &mut arena);
        let mut drive = |stepper, homotopy: &mut dyn Homotopy<L>, route: Option<&mut [Complex64]>| {
            let inspector = Inspector::new(model, self.units, &mut arena);
            let (kept, point) = (arena.take(POINTS_KEPT * model.unknowns() * L::WIDTH), arena.take(model.unknowns()));
            let route = route.unwrap_or_else(|| arena.take(2 * model.inputs()));
            let (tuning, paths) = (Tuning::new(&self.options), [Path::new(0, 0.0, 0.0, false); MOST_LANES]);
            Driver { run: self, tuning, stepper, homotopy, inspector, kept, point, route, paths }
                .drive(budget, schedule)
        };
        match self.course {
            Course::Segment { .. } => drive(stepper, &mut segment, None),
            #[cfg(feature = "std")]
            Course::Offset { inputs } => {
                let mut offset = Offset::new(&mut stepper.system, inputs);
                drive(stepper, &mut offset, Some(&mut vec![Complex64::ZERO; model.unknowns()]))
            }
            #[cfg(feature = "std")]
            Course::Blend { inputs, start } => {
                let mut blend = Blend::new(&mut stepper.system, inputs, start);
                drive(stepper, &mut blend, None)
            }
            #[cfg(feature = "std")]
            Course::Toric { terms } => drive(stepper, &mut Toric::new(terms), Some(&mut terms.coefficients.clone())),
        }
    }

    /// The weight's floor for a coordinate that starts at `value`.
    fn floor(&self, unknown: usize, _value: Complex64) -> f64 {
        match self.course {
            // These start in the torus, at sizes like those of the roots that they lead to.
            #[cfg(feature = "std")]
            Course::Blend { .. } => FLOOR * self.units.of(unknown).min(_value.l1_norm()),
            #[cfg(feature = "std")]
            Course::Toric { .. } => f64::MIN_POSITIVE,
            _ => FLOOR * self.units.of(unknown),
        }
    }
}

struct Driver<'a, 'm, L: Lanes> {
    run: &'a Run<'a>,
    tuning: Tuning,
    stepper: Stepper<'m, L>,
    homotopy: &'a mut dyn Homotopy<L>,
    inspector: Inspector<'a>,
    /// The endgame's points, lane by lane.
    kept: &'a mut [Complex64],
    point: &'a mut [Complex64],
    route: &'a mut [Complex64],
    paths: [Path; MOST_LANES],
}

impl<L: Lanes> Driver<'_, '_, L> {
    fn drive(&mut self, budget: &mut u64, schedule: &mut dyn Schedule) -> Ending {
        let (mut busy, wants_steps) = (Mask::NONE, schedule.wants_steps());
        (0..L::WIDTH).for_each(|lane| busy.set(lane, self.begin(lane, schedule)));
        while busy.any() {
            let Some(rest) = budget.checked_sub(busy.count() as u64) else {
                return self.abandon(busy, schedule, Ending::BudgetSpent);
            };
            *budget = rest;
            for lane in busy.lanes() {
                let attempt = self.paths[lane].plan(&self.tuning);
                self.stepper.order(lane, &attempt);
            }
            self.stepper.step(self.homotopy, busy);
            let conditions = wants_steps.then(|| self.stepper.condition());
            for lane in busy.lanes() {
                let Some(record) = self.advance(lane, conditions.map(|all| all[lane]), schedule, budget) else {
                    continue;
                };
                busy.set(lane, false);
                if let ControlFlow::Break(ending) = schedule.finish(self.paths[lane].number, self.point, record) {
                    return self.abandon(busy, schedule, ending);
                }
                if record.status == Status::Failed(Failure::Unfinished) {
                    return self.abandon(busy, schedule, Ending::BudgetSpent);
                }
                busy.set(lane, self.begin(lane, schedule));
            }
        }
        Ending::Finished
    }

    /// Gives a lane the next path, if there is one.
    fn begin(&mut self, lane: usize, schedule: &mut dyn Schedule) -> bool {
        let mut job = Job { point: self.point, route: self.route, creep_until: 1.0 };
        let Some(number) = schedule.next(&mut job) else { return false };
        let creep_until = job.creep_until;
        self.homotopy.load(lane, self.route);
        for (unknown, &value) in self.point.iter().enumerate() {
            L::set(&mut self.stepper.series[unknown][0], lane, value);
            self.stepper.floors[unknown][lane] = self.run.floor(unknown, value);
        }
        let (t, has_endgame) = match self.run.course {
            Course::Segment { from_t, .. } => (from_t, true),
            #[cfg(feature = "std")]
            course => (1.0, matches!(course, Course::Blend { .. })),
        };
        self.paths[lane] = Path::new(number, t, creep_until, has_endgame);

        true
    }

    /// Moves a lane's path on. If it ends, this gives its record, and leaves its point in `self.point`.
    #[inline]
    fn advance(
        &mut self,
        lane: usize,
        condition: Option<f64>,
        schedule: &mut dyn Schedule,
        budget: &mut u64,
    ) -> Option<Record> {
        let (correction, shape) = (self.stepper.correction(lane), self.stepper.shape(lane));
        let (path, length) = (&mut self.paths[lane], POINTS_KEPT * self.point.len());
        let mut column = StepperColumn::<L> { series: self.stepper.series, floors: self.stepper.floors, lane };
        let mut view =
            Lane { column: &mut column, memory: &mut self.kept[lane * length..][..length], scratch: self.point };
        let (size, is_extended) = (path.size * path.t.l1_norm(), path.control.is_extended);
        let arrival = path.advance(&correction, shape, &mut view, &self.tuning);
        if arrival.is_none() && condition.is_none() {
            return None;
        }
        view.read_point();
        let is_pruned = condition.is_some_and(|condition| {
            let (remaining, omega, mu) = (path.t.norm(), path.control.omega, path.control.mu);
            let step = Step { remaining, size, is_accepted: correction.is_accepted, is_extended, omega, mu, condition };
            schedule.step(self.point, &step).is_break()
        });
        self.inspector.allowance = *budget;
        let mut record = match arrival {
            Some(arrival) => self.inspect(lane, arrival),
            None if is_pruned => Record::without_root(Status::Pruned),
            None => return None,
        };
        *budget = self.inspector.allowance;
        // A bent path may have become another, and only at a regular root will the census notice that.
        if self.tuning.options.bend.is_some() && record.status != Status::Regular && !record.status.is_failure() {
            record = Record::without_root(Status::Failed(Failure::Jumped));
        }
        record.effort = self.paths[lane].effort;
        record.effort.steps += core::mem::take(&mut self.inspector.work);
        Some(record)
    }

    fn inspect(&mut self, lane: usize, arrival: Arrival) -> Record {
        let (status, accuracy, radius) = match arrival {
            Arrival::AtInfinity { is_certain } => {
                return Record { may_hide_root: !is_certain, ..Record::without_root(Status::AtInfinity) };
            }
            Arrival::Failed(failure) => return Record::without_root(Status::Failed(failure)),
            Arrival::Regular { accuracy, omega } => {
                let model = self.run.program.model;
                let has_surplus =
                    model.equations() > model.unknowns() && self.homotopy.target(lane, self.inspector.inputs);
                let status =
                    if has_surplus { self.inspector.judge_regular(self.point, accuracy) } else { Status::Regular };
                (status, accuracy, (0.01 / omega).min(SAME_REGULAR_ROOT).max(8.0 * accuracy))
            }
            Arrival::Singular { .. } if !self.homotopy.target(lane, self.inspector.inputs) => {
                return Record::without_root(Status::Failed(Failure::Endgame));
            }
            Arrival::Singular { accuracy } => {
                let accuracy = accuracy.max(BEST_SINGULAR_ACCURACY);
                (self.inspector.judge_singular(self.point, accuracy), accuracy, SAME_SINGULAR_ROOT.max(16.0 * accuracy))
            }
        };
        let is_real =
            |(x, floor): (&Complex64, &L::Array)| x.im.abs() <= REAL_MARGIN * accuracy * weight(*x, floor[lane]);
        let is_real = self.point.iter().zip(&*self.stepper.floors).all(is_real);
        let is_simple = matches!(arrival, Arrival::Regular { .. });
        Record { accuracy: accuracy as f32, radius: radius as f32, is_real, is_simple, ..Record::without_root(status) }
    }

    /// Reports the paths under way as unfinished.
    fn abandon(&mut self, busy: Mask, schedule: &mut dyn Schedule, ending: Ending) -> Ending {
        for lane in busy.lanes() {
            self.point.iter_mut().zip(&*self.stepper.series).for_each(|(x, series)| *x = L::get(&series[0], lane));
            let record = Record { effort: self.paths[lane].effort, is_pending: false, ..Record::PENDING };
            let _ = schedule.finish(self.paths[lane].number, self.point, record);
        }
        ending
    }
}

struct StepperColumn<'a, L: Lanes> {
    series: &'a mut [[Slot<L>; TAYLOR_ORDER + 1]],
    floors: &'a [L::Array],
    lane: usize,
}

impl<L: Lanes> Column for StepperColumn<'_, L> {
    fn coefficient(&self, unknown: usize, order: usize) -> Complex64 {
        L::get(&self.series[unknown][order], self.lane)
    }

    fn set_point(&mut self, point: &[Complex64]) {
        self.series.iter_mut().zip(point).for_each(|(series, x)| L::set(&mut series[0], self.lane, *x));
    }

    fn floor(&self, unknown: usize) -> f64 {
        self.floors[unknown][self.lane]
    }
}
