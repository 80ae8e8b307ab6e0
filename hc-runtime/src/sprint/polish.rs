//! Polishes the sprint's ends in f64, and checks that each is a regular root.
//!
//! Most ends plainly are, and are done with then. For a small system, even setting the careful tracker up would take longer than the
//! whole sprint. The check is that tracker's in short: a root is perturbed, and Newton's method must bring it back. It does so with
//! residuals in double-double, so the distance that is left is the true error of the point in f64, whatever cancels in the equations.

use super::homotopy::SprintHomotopy;
use super::pass::{Entries, SprintPass};
use crate::math::arithmetic::Double;
use crate::math::complex::{ROUNDOFF, Slot, Slots};
use crate::math::double_double::WideSlot;
use crate::math::lanes::{Lanes, Mask, Real};
use crate::math::random::direction;
use crate::math::tolerance::{END_ACCURACY, MARGIN};
use crate::model::kernels::Dispatch;
use crate::model::memory::memory;
use crate::tracker::check::{FIRST_KICK, RETURNED};
use crate::tracker::classify;
use crate::tracker::job::{End, Ending, Frames, Transfer};
use crate::tracker::policy::Tier;
use crate::tracker::result::{Condition, Effort, PathResult};
use bytemuck::Zeroable;
use core::ops::ControlFlow;

/// From where a step of the sprint is accepted, a regular root is within [`FIRST_KICK`] after this many updates.
const MOST_FACTORIZATIONS: usize = 5;
/// The perturbation. It is so small that one update leaves of it far less than the error of f64.
const KICK: f64 = 1e-10;
/// A root that comes back to within this needs no second update.
const SETTLED: f64 = END_ACCURACY / MARGIN;
/// A point that f64 leaves within this is perturbed again after each update. Beyond it, rounding may have broken a curve.
const MOST_NOISE: f64 = 1e-7;
const MOST_KICKS: usize = 4;
/// Those perturbations are smaller, since an ill-conditioned root magnifies their squares.
const LATER_KICK: f64 = 1e-12;

memory! {
    pub struct PolishMemory<L: Lanes> for model {
        let wide: [WideSlot<L>; model.layout.value_end],
        /// The point before the perturbation.
        let base: [Slot<L>; model.unknowns()],
        let weights: [L::Array; model.unknowns()],
        let inverse_weights: [L::Array; model.unknowns()],
    }
}

/// What became of the check in each lane.
struct Outcome<L: Lanes> {
    is_regular: Mask,
    updates: L::Array,
    error: L::Array,
    /// The error that f64 alone had left.
    first_error: L::Array,
}

struct Polisher<'m, L: Lanes, W> {
    lanes: L,
    homotopy: W,
    memory: PolishMemory<'m, L>,
    /// Whether residuals are in double-double. A start system's roots need none.
    is_extended: bool,
    is_prepared: bool,
}

pub fn run<'k, L: Dispatch, W: SprintHomotopy<'k, Double<L>>>(
    mut pass: SprintPass<'_>,
    mut entries: Entries<'_>,
    lanes: L,
    homotopy: W,
    memory: PolishMemory<'_, L>,
) -> Ending {
    let (run, unknowns) = (pass.run, homotopy.model().unknowns());
    let is_extended = run.options.extended_precision && run.kind.ends_at_problem();
    let mut polisher = Polisher { lanes, homotopy, memory, is_extended, is_prepared: false };
    loop {
        entries.busy = Mask::NONE;
        for lane in 0..L::WIDTH {
            if !entries.admit(lane, pass.schedule, &mut polisher.homotopy) {
                break;
            }
            L::scatter(&mut polisher.homotopy.slots()[..unknowns], lane, entries.job.point);
        }
        if !entries.busy.any() {
            return Ending::Finished;
        }
        let Some(rest) = pass.budget.checked_sub(entries.busy.count() as u64) else { return Ending::BudgetSpent };
        *pass.budget = rest;
        let busy = entries.busy;
        let outcome = lanes.enter(
            #[inline(always)]
            || polisher.examine(busy, &run.frames),
        );
        for lane in busy.lanes() {
            L::gather(&polisher.homotopy.slots()[..unknowns], lane, entries.job.point);
            if let ControlFlow::Break(ending) = conclude(&mut pass, &mut entries, lane, &outcome) {
                return ending;
            }
        }
    }
}

/// Ends a lane's path, whose point is in the job, or leaves it to the careful tracker's check.
fn conclude<L: Lanes>(
    pass: &mut SprintPass<'_>,
    entries: &mut Entries<'_>,
    lane: usize,
    outcome: &Outcome<L>,
) -> ControlFlow<Ending> {
    let (number, point, error) = (entries.numbers[lane], &mut *entries.job.point, L::lane(&outcome.error, lane));
    let effort = Effort { steps: 1, newton_iterations: L::lane(&outcome.updates, lane) as u32, ..Effort::NONE };
    // Equation (10), as if all of the error were left of the perturbation.
    let omega = 2.0 * error.min(SETTLED / 2.0) / (KICK * KICK);
    let is_done = outcome.is_regular.has(lane) && !pass.run.program.model.has_surplus();
    let end = is_done.then(|| classify::at_a_glance(point, &pass.run.frames, error, omega)).flatten();
    let Some(end) = end else {
        pass.schedule.pass_on(number, point, Transfer { to: Tier::Check, t: 0.0, effort });
        return ControlFlow::Continue(());
    };
    let condition = Condition(end.result.condition.0.max((L::lane(&outcome.first_error, lane) / f64::EPSILON) as f32));
    pass.schedule.finish(number, point, End { result: PathResult { effort, condition, ..end.result }, ..end })
}

impl<'k, L: Dispatch, W: SprintHomotopy<'k, Double<L>>> Polisher<'_, L, W> {
    #[inline(always)]
    fn examine(&mut self, busy: Mask, frames: &Frames<'_>) -> Outcome<L> {
        let (lanes, model) = (self.lanes, self.homotopy.model());
        self.homotopy.move_to(lanes.splat(0.0));
        // A lane that has converged stays where it is, so that its factors do not depend on the other lanes.
        let (mut open, mut count) = (busy, lanes.splat(0.0));
        for round in 1..=MOST_FACTORIZATIONS {
            self.weigh(frames);
            self.homotopy.jacobian();
            self.homotopy.factor();
            count = lanes.splat(round as f64 + 1.0).or_else(open, count);
            let enough = if round < MOST_FACTORIZATIONS { FIRST_KICK } else { MOST_NOISE };
            open = open & !self.solve().at_most(lanes.splat(enough));
            if !open.any() || round == MOST_FACTORIZATIONS {
                break;
            }
            self.update(open);
        }

        self.update(busy);
        self.prepare_extended();
        let mut error = self.kick(busy, KICK);
        // Another update shows how far the last has brought the point, unless the inputs or the residuals are what is rounded.
        let (first_error, can_refine) = (lanes.store(error), self.is_extended && model.derived().is_empty());
        let mut is_regular = !open & error.at_most(lanes.splat(RETURNED * KICK));
        for _ in 1..MOST_KICKS {
            let rough = busy & !open & !is_regular & error.at_most(lanes.splat(MOST_NOISE));
            if !(rough.any() && can_refine) {
                break;
            }
            error = self.kick(rough, LATER_KICK).or_else(rough, error);
            count = (count + lanes.splat(1.0)).or_else(rough, count);
            is_regular = is_regular | (rough & error.at_most(lanes.splat(RETURNED * LATER_KICK)));
        }
        let unsettled = busy & is_regular & !error.at_most(lanes.splat(SETTLED));
        if unsettled.any() && can_refine {
            (error, count) = (
                self.correct(unsettled).or_else(unsettled, error),
                (count + lanes.splat(1.0)).or_else(unsettled, count),
            );
            is_regular = is_regular & error.at_most(lanes.splat(SETTLED));
        }
        Outcome { is_regular, updates: lanes.store(count), error: lanes.store(error), first_error }
    }

    /// Perturbs the point, makes one update, and gives how far it then is from where it was.
    #[inline(always)]
    fn kick(&mut self, moving: Mask, kick: f64) -> L::Real {
        let (lanes, model) = (self.lanes, self.homotopy.model());
        let point = self.homotopy.slots()[..model.unknowns()].iter_mut().zip(&mut *self.memory.base);
        for (unknown, ((x, base), weight)) in point.zip(&*self.memory.weights).enumerate() {
            *base = *x;
            let size = lanes.splat(kick) * lanes.load(weight);
            lanes.write_where(moving, x, lanes.broadcast(direction(unknown)).scale_add(size, lanes.read(x)));
        }
        self.correct(moving);
        let (point, solution) = self.homotopy.slots().split_at_mut(model.layout.solution);
        for ((shift, x), base) in solution.iter_mut().zip(&point[..model.unknowns()]).zip(&*self.memory.base) {
            lanes.write(shift, lanes.read(x) - lanes.read(base));
        }
        self.solution_norm()
    }

    /// Functions of the parameters get an error of the size that rounding has given them.
    #[inline(always)]
    fn prepare_extended(&mut self) {
        let (lanes, model) = (self.lanes, self.homotopy.model());
        let (inputs, wide) = (&self.homotopy.slots()[model.input_slots()], &mut self.memory.wide[model.input_slots()]);
        let is_same =
            |(input, [high, _]): (&Slot<L>, &WideSlot<L>)| bytemuck::bytes_of(input) == bytemuck::bytes_of(high);
        if !self.is_extended || (self.is_prepared && inputs.iter().zip(&*wide).all(is_same)) {
            return;
        }
        for (index, (input, [high, low])) in inputs.iter().zip(wide).enumerate() {
            *high = *input;
            if model.derived().contains(&index) {
                lanes.write(low, lanes.read(input) * lanes.broadcast(direction(index) * (8.0 * ROUNDOFF)));
            }
        }
        lanes.run_extended(model, model.tables.prepare, self.memory.wide);
        self.is_prepared = true;
    }

    /// Makes one update with the factors in hand, and gives its norm.
    #[inline(always)]
    fn correct(&mut self, moving: Mask) -> L::Real {
        let model = self.homotopy.model();
        if self.is_extended {
            let (slots, wide) = (self.homotopy.slots(), &mut *self.memory.wide);
            wide.iter_mut().zip(&slots[..model.unknowns()]).for_each(|(wide, x)| *wide = [*x, Zeroable::zeroed()]);
            self.lanes.run_extended(model, model.tables.value, wide);
            slots[model.square_slots()]
                .iter_mut()
                .zip(&wide[model.square_slots()])
                .for_each(|(row, [high, _])| *row = *high);
        } else {
            self.homotopy.value();
        }
        let norm = self.solve();
        self.update(moving);
        norm
    }

    /// The paper's equation (17).
    #[inline(always)]
    fn weigh(&mut self, frames: &Frames<'_>) {
        let (lanes, unknowns) = (self.lanes, self.homotopy.model().unknowns());
        for (unknown, x) in self.homotopy.slots()[..unknowns].iter().enumerate() {
            let weight = lanes.read(x).size().max(lanes.splat(frames.floor(unknown)));
            self.memory.weights[unknown] = lanes.store(weight);
            self.memory.inverse_weights[unknown] = lanes.store(lanes.splat(1.0) / weight);
        }
    }

    /// Solves for the right-hand side in the residuals' slots, and gives the solution's norm.
    #[inline(always)]
    fn solve(&mut self) -> L::Real {
        self.homotopy.substitute();
        self.solution_norm()
    }

    #[inline(always)]
    fn solution_norm(&mut self) -> L::Real {
        let solution = self.homotopy.model().solution_slots();
        self.lanes.weighted_norm(&self.homotopy.slots()[solution], self.memory.inverse_weights)
    }

    #[inline(always)]
    fn update(&mut self, moving: Mask) {
        let (lanes, model) = (self.lanes, self.homotopy.model());
        let (point, updates) = self.homotopy.slots().split_at_mut(model.layout.solution);
        for (x, update) in point.iter_mut().zip(&updates[..model.unknowns()]) {
            lanes.write_where(moving, x, lanes.read(x) - lanes.read(update));
        }
    }
}
