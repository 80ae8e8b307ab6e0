//! Keeps a stepper's lanes busy, and passes each path on where it stops.

use super::homotopy::SprintHomotopy;
use super::pass::{Entries, SprintPass};
use super::stepper::{SprintMemory, SprintStepper};
use crate::math::field::Field;
use crate::math::lanes::{Lanes, Mask, Real};
use crate::tracker::job::{Ending, Transfer};
use crate::tracker::policy::Tier;
use crate::tracker::result::Effort;
use bytemuck::Zeroable;

/// A path that has not landed by this `t` is on its way to infinity or to a singular end.
const DEEPEST: f64 = 1e-9;
/// The steps that a path may take in each precision, if the user allows as many.
const MOST_STEPS: f64 = 1000.0;

struct SprintDriver<'a, 'e, 'm, F: Field, W> {
    pass: SprintPass<'a>,
    stepper: SprintStepper<'m, F, W>,
    entries: Entries<'e>,
    /// The steps that each lane's path has paid for.
    paid: <F::Lanes as Lanes>::Array,
}

pub fn run<'k, F: Field, W: SprintHomotopy<'k, F>>(
    pass: SprintPass<'_>,
    entries: Entries<'_>,
    math: F,
    homotopy: W,
    memory: SprintMemory<'_, F>,
) -> Ending {
    let stepper = SprintStepper::new(math, pass.run.policy.gait, homotopy, memory);
    let mut driver = SprintDriver { pass, stepper, entries, paid: Zeroable::zeroed() };
    let _ = (0..F::Lanes::WIDTH).all(|lane| driver.refill(lane));
    while driver.entries.busy.any() {
        let stopped = math.lanes().enter(
            #[inline(always)]
            || driver.go_on(math.lanes()),
        );
        let Some(stopped) = stopped else { return driver.abandon() };
        stopped.lanes().for_each(|lane| driver.pass_on(lane));
    }
    Ending::Finished
}

impl<'k, F: Field, W: SprintHomotopy<'k, F>> SprintDriver<'_, '_, '_, F, W> {
    /// So many of these steps cost as much as one of the careful tracker's, and count as one.
    const STEPS_FOR_ONE: f64 = if F::Lanes::IS_SINGLE { 4.0 } else { 2.0 };

    /// Takes steps until some lanes' paths stop, and gives those. `None` if the budget runs out first.
    #[inline(always)]
    fn go_on(&mut self, lanes: F::Lanes) -> Option<Mask> {
        let (most_steps, busy) = (MOST_STEPS.min((self.pass.run.options.max_steps / 2).into()), self.entries.busy);
        loop {
            let paid = lanes.load(&self.paid);
            let owing = busy & paid.at_most(lanes.load(&self.stepper.control.steps));
            *self.pass.budget = self.pass.budget.checked_sub(owing.count() as u64)?;
            self.paid = lanes.store((paid + lanes.splat(Self::STEPS_FOR_ONE)).or_else(owing, paid));
            self.stepper.step(busy);
            let stopped = busy & (self.stepper.control.below(DEEPEST) | self.stepper.control.stuck(most_steps));
            if stopped.any() {
                return Some(stopped);
            }
        }
    }

    /// `false` if no path is left.
    fn refill(&mut self, lane: usize) -> bool {
        if !self.entries.admit(lane, self.pass.schedule, &mut self.stepper.homotopy) {
            return false;
        }
        self.stepper.control.start(lane, self.entries.job.t, self.entries.job.creep_until);
        for (unknown, &value) in self.entries.job.point.iter().enumerate() {
            let [from, to] = self.pass.run.frames.axes(unknown);
            self.stepper.place(lane, unknown, value, from.unit.min(to.unit));
        }
        F::Lanes::set_lane(&mut self.paid, lane, 0.0);
        true
    }

    /// Leaves the lane's point in the job.
    fn take_out(&mut self, lane: usize) -> Effort {
        self.entries
            .job
            .point
            .iter_mut()
            .enumerate()
            .for_each(|(unknown, x)| *x = self.stepper.coordinate(lane, unknown));
        let (paid, steps) = (F::Lanes::lane(&self.paid, lane), F::Lanes::lane(&self.stepper.control.steps, lane));
        Effort {
            steps: (paid / Self::STEPS_FOR_ONE) as u32,
            newton_iterations: SprintStepper::<F, W>::UPDATES * steps as u32,
            ..Effort::NONE
        }
    }

    fn pass_on(&mut self, lane: usize) {
        let (effort, t) = (self.take_out(lane), F::Lanes::lane(&self.stepper.control.t, lane));
        let to = match t {
            0.0 => Tier::Polish,
            _ if F::Lanes::IS_SINGLE && t > DEEPEST => Tier::Double,
            _ => Tier::Careful,
        };
        self.pass.schedule.pass_on(self.entries.numbers[lane], self.entries.job.point, Transfer { to, t, effort });
        self.refill(lane);
    }

    fn abandon(&mut self) -> Ending {
        for lane in self.entries.busy.lanes() {
            let effort = self.take_out(lane);
            self.pass.schedule.abandon(self.entries.numbers[lane], self.entries.job.point, effort);
        }
        Ending::BudgetSpent
    }
}
