//! Keeps a stepper's lanes busy, and passes each path on where it stops.

use super::endgame::{Endgame, Verdict};
use super::homotopy::SprintHomotopy;
use super::pass::{Entries, SprintPass};
use super::stepper::{SprintMemory, SprintStepper};
use crate::math::field::{Array, Field, Size};
use crate::math::lanes::{Lanes, Mask, Real};
use crate::model::memory::memory;
use crate::status::Status;
use crate::tracker::job::{End, Ending, Transfer};
use crate::tracker::policy::{Tier, WAYPOINT};
use crate::tracker::result::{Effort, PathResult};
use bytemuck::Zeroable;
use core::ops::ControlFlow;
use num_complex::Complex64;

/// A path that has not landed by this `t` is on its way to infinity or to a singular end.
const DEEPEST: f64 = 1e-9;
/// No step passes over the stretch from this `t` to the waypoint.
const BEFORE_WAYPOINT: f64 = 11.0 * WAYPOINT;
/// The steps that a path may take in each precision, if the user allows as many.
const MOST_STEPS: f64 = 1000.0;

memory! {
    pub struct DriverMemory<F: Field> for model {
        use stepper: SprintMemory<'m, F>,
        let kept: [F::Slot; model.unknowns()],
        let probe: [F::Slot; model.unknowns()],
    }
}

/// Each path's last point that was not past the waypoint.
struct Kept<'m, F: Field> {
    point: &'m mut [F::Slot],
    t: Array<F>,
    /// The square of its error.
    error: Array<F>,
}

struct SprintDriver<'a, 'e, 'm, F: Field, W> {
    pass: SprintPass<'a>,
    stepper: SprintStepper<'m, F, W>,
    entries: Entries<'e>,
    /// The steps that each lane's path has paid for.
    paid: Array<F>,
    kept: Kept<'m, F>,
    endgame: Endgame<'m, F>,
}

pub fn run<'k, F: Field, W: SprintHomotopy<'k, F>>(
    pass: SprintPass<'_>,
    entries: Entries<'_>,
    math: F,
    homotopy: W,
    memory: DriverMemory<'_, F>,
) -> Ending {
    let (policy, zero) = (pass.run.policy, Zeroable::zeroed());
    let mut stepper = SprintStepper::new(math, policy.step_length, homotopy, memory.stepper);
    (stepper.control.stops_at_waypoint, stepper.control.may_land) = (policy.has_waypoint, policy.may_land);
    stepper.far = Some(pass.run.frames).filter(|frames| frames.is_shifted);
    let kept = Kept { point: memory.kept, t: zero, error: zero };
    let mut driver = SprintDriver { pass, stepper, entries, paid: zero, kept, endgame: Endgame::new(memory.probe) };
    let _ = (0..F::Lanes::WIDTH).all(|lane| driver.refill(lane));
    while driver.entries.busy.any() {
        let stopped = math.lanes().enter(
            #[inline(always)]
            || driver.go_on(math),
        );
        let Some(stopped) = stopped else { return driver.abandon(Ending::BudgetSpent) };
        if let ControlFlow::Break(ending) = stopped.lanes().try_for_each(|lane| driver.let_go(lane)) {
            return driver.abandon(ending);
        }
    }
    Ending::Finished
}

impl<'k, F: Field, W: SprintHomotopy<'k, F>> SprintDriver<'_, '_, '_, F, W> {
    /// So many of these steps cost as much as one of the careful tracker's, and count as one.
    const STEPS_FOR_ONE: f64 = if F::Lanes::IS_SINGLE { 4.0 } else { 2.0 };

    /// Takes steps until some lanes' paths stop, and gives those. `None` if the budget runs out first.
    #[inline(always)]
    fn go_on(&mut self, math: F) -> Option<Mask> {
        let (most_steps, busy) = (MOST_STEPS.min((self.pass.run.options.max_steps / 2).into()), self.entries.busy);
        let lanes = math.lanes();
        loop {
            let paid = lanes.load(&self.paid);
            let owing = busy & paid.at_most(lanes.load(&self.stepper.control.steps));
            *self.pass.budget = self.pass.budget.checked_sub(owing.count() as u64)?;
            self.paid = lanes.store((paid + lanes.splat(Self::STEPS_FOR_ONE)).or_else(owing, paid));
            let (moved, error) = self.stepper.step(busy);
            let near_end = moved & self.stepper.control.below(BEFORE_WAYPOINT) & !self.stepper.control.below(0.0);
            let is_watched = self.pass.run.policy.has_waypoint && near_end.any();
            let has_settled = if is_watched { self.watch(math, near_end, error) } else { Mask::NONE };
            let control = &self.stepper.control;
            let is_deep = control.below(0.0) | (control.below(DEEPEST) & !self.endgame.is_growing);
            let stopped = busy & (has_settled | is_deep | control.stuck(most_steps));
            if stopped.any() {
                return Some(stopped);
            }
        }
    }

    /// Takes in the lanes that have moved near their ends, and gives those that this precision should follow no further.
    #[inline(always)]
    fn watch(&mut self, math: F, moved: Mask, error: Size<F>) -> Mask {
        /// The ratio of a path's coefficients is above two thirds if it grows as a power of `t`.
        const GROWING: f64 = 0.75;
        /// Ordinary problems have roots of a size that such a path levels off above this `t`.
        const UNUSUAL: f64 = WAYPOINT / 8.0;
        let (lanes, control, kept) = (math.lanes(), &self.stepper.control, &mut self.kept);
        let before = moved & !control.past_waypoint();
        for (kept, [x, ..]) in kept.point.iter_mut().zip(&*self.stepper.memory.series) {
            math.store(kept, math.or_else(math.load(x), before, math.load(kept)));
        }
        kept.t = lanes.store(lanes.load(&control.t).or_else(before, lanes.load(&kept.t)));
        kept.error = lanes.store(error.or_else(before, lanes.load(&kept.error)));
        if F::Lanes::IS_SINGLE {
            let ratio = math.real_part(math.load(&self.stepper.memory.ratio[0]));
            let is_singular =
                if control.may_land { control.below(UNUSUAL) & lanes.splat(GROWING).at_most(ratio) } else { moved };
            return moved & !before & is_singular;
        }
        let beyond = moved & (control.at_waypoint() | !before);
        let SprintStepper { homotopy, memory, control, .. } = &mut self.stepper;
        if beyond.any() { self.endgame.observe(math, homotopy, memory, control, beyond) } else { Mask::NONE }
    }

    /// `false` if no path is left.
    fn refill(&mut self, lane: usize) -> bool {
        if !self.entries.admit(lane, self.pass.schedule, &mut self.stepper.homotopy) {
            return false;
        }
        self.stepper.control.start(lane, self.entries.job.t, self.entries.job.creep_until);
        for (unknown, &value) in self.entries.job.point.iter().enumerate() {
            let [from, to] = self.pass.run.frames.axes(unknown);
            let origin = if self.entries.job.t == 1.0 {
                self.pass.run.kind.origin(&self.pass.run.frames, unknown)
            } else {
                Complex64::ZERO
            };
            self.stepper.place(lane, unknown, origin + value, from.unit.min(to.unit));
        }
        F::Lanes::set_lane(&mut self.paid, lane, 0.0);
        F::Lanes::set_lane(&mut self.kept.t, lane, 1.0);
        if !F::Lanes::IS_SINGLE {
            self.endgame.forget(lane);
        }
        true
    }

    /// Leaves the lane's point in the job, and gives its `t`.
    fn take_point(&mut self, lane: usize) -> f64 {
        let point = self.entries.job.point.iter_mut().enumerate();
        point.for_each(|(unknown, x)| *x = self.stepper.coordinate(lane, unknown));
        F::Lanes::lane(&self.stepper.control.t, lane)
    }

    /// The same for the point that was kept.
    fn take_kept(&mut self, lane: usize) -> f64 {
        self.entries.job.point.iter_mut().zip(&*self.kept.point).for_each(|(x, kept)| *x = F::get(kept, lane));
        F::Lanes::lane(&self.kept.t, lane)
    }

    fn effort(&self, lane: usize) -> Effort {
        let (paid, steps) = (F::Lanes::lane(&self.paid, lane), F::Lanes::lane(&self.stepper.control.steps, lane));
        Effort {
            steps: (paid / Self::STEPS_FOR_ONE) as u32,
            newton_iterations: SprintStepper::<F, W>::UPDATES * steps as u32,
            ..Effort::NONE
        }
    }

    /// Ends a lane's path or passes it on, and gives the lane the next.
    fn let_go(&mut self, lane: usize) -> ControlFlow<Ending> {
        let (effort, t) = (self.effort(lane), F::Lanes::lane(&self.stepper.control.t, lane));
        let (has_kept, number) = (F::Lanes::lane(&self.kept.t, lane) < 1.0, self.entries.numbers[lane]);
        let next = if t == 0.0 {
            // The polish measures from zero.
            Some((if self.stepper.far.is_some() { Tier::Check } else { Tier::Polish }, self.take_point(lane)))
        } else if F::Lanes::IS_SINGLE && has_kept {
            Some((Tier::Double, self.take_kept(lane)))
        } else if F::Lanes::IS_SINGLE && t > DEEPEST {
            Some((Tier::Double, self.take_point(lane)))
        } else if !F::Lanes::IS_SINGLE && self.endgame.verdict(lane) != Verdict::Unseen {
            self.go_from_waypoint(lane)
        } else {
            self.take_point(lane);
            Some((Tier::Careful, 1.0))
        };
        self.entries.busy.set(lane, false);
        match next {
            Some((to, t)) => self.pass.schedule.pass_on(number, self.entries.job.point, Transfer { to, t, effort }),
            None => {
                let result = PathResult { effort, ..PathResult::without_root(Status::AtInfinity) };
                self.pass.schedule.finish(number, self.entries.job.point, End { result, shift: 0.0 })?;
            }
        }
        self.refill(lane);
        ControlFlow::Continue(())
    }

    /// Shows a path's passage, and says who has it next, and from where. `None` if it diverges.
    fn go_from_waypoint(&mut self, lane: usize) -> Option<(Tier, f64)> {
        self.take_kept(lane);
        let error = libm::sqrt(F::Lanes::lane(&self.kept.error, lane));
        self.pass.schedule.see_passage(self.entries.numbers[lane], &mut self.entries.job, error);
        match self.endgame.verdict(lane) {
            Verdict::Unseen | Verdict::Open => Some((Tier::Careful, WAYPOINT)),
            Verdict::GrowsOn => Some((Tier::Careful, self.take_point(lane))),
            Verdict::Diverges => {
                self.take_point(lane);
                None
            }
            Verdict::AtRest => {
                let ends =
                    self.stepper.memory.series.iter().map(|[x, slope, ..]| F::get(x, lane) + F::get(slope, lane));
                self.entries.job.point.iter_mut().zip(ends).for_each(|(x, end)| *x = end);
                Some((Tier::Curve, 0.0))
            }
        }
    }

    fn abandon(&mut self, ending: Ending) -> Ending {
        for lane in self.entries.busy.lanes() {
            self.take_point(lane);
            let effort = self.effort(lane);
            self.pass.schedule.abandon(self.entries.numbers[lane], self.entries.job.point, effort);
        }
        ending
    }
}
