//! Polishes the sprint's ends in f64, and gives each the first probe of the careful tracker's check.
//!
//! Most ends are plainly regular roots, and are done with then. For a small system, even setting the careful tracker up would take
//! longer than the whole sprint.

use super::homotopy::SprintHomotopy;
use super::pass::{Entries, SprintPass};
use crate::linear::lu::measure_rows;
use crate::math::arithmetic::Double;
use crate::math::complex::{Slot, Slots};
use crate::math::lanes::{Lanes, Mask, Real};
use crate::math::random::direction;
use crate::model::memory::memory;
use crate::tracker::attempt::Correction;
use crate::tracker::check::{Check, CheckOutcome, noise_after};
use crate::tracker::classify;
use crate::tracker::control::Control;
use crate::tracker::job::{End, Ending, Frames, Transfer};
use crate::tracker::policy::Tier;
use crate::tracker::result::{Effort, PathResult};
use crate::tracker::tuning::Tuning;
use core::ops::ControlFlow;

/// From where a step of the sprint is accepted, a regular root is within the probe's size after this many updates.
const MOST_FACTORIZATIONS: usize = 5;
/// The updates after the probe: one that undoes it, and two samples of the noise.
const UPDATES: usize = 3;

memory! {
    pub struct PolishMemory<L: Lanes> for model {
        /// The point before the probe.
        let base: [Slot<L>; model.unknowns()],
        let weights: [L::Array; model.unknowns()],
        let inverse_weights: [L::Array; model.unknowns()],
        let row_sizes: [L::Array; model.unknowns()],
    }
}

/// What became of the probe in each lane. See [`Correction`].
struct Outcome<L: Lanes> {
    converged: Mask,
    polishing_updates: L::Array,
    updates: [L::Array; UPDATES],
    moved: L::Array,
    condition: L::Array,
}

struct Polisher<'m, L: Lanes, W> {
    lanes: L,
    homotopy: W,
    memory: PolishMemory<'m, L>,
}

pub fn run<L: Lanes, W: SprintHomotopy<Double<L>>>(
    mut pass: SprintPass<'_>,
    mut entries: Entries<'_>,
    lanes: L,
    homotopy: W,
    memory: PolishMemory<'_, L>,
) -> Ending {
    let (run, unknowns) = (pass.run, homotopy.model().unknowns());
    let tuning = Tuning::new(&run.options, run.policy, false, 1.0);
    let mut polisher = Polisher { lanes, homotopy, memory };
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
        let (kick, busy) = (Check::FIRST.probe(&tuning).kick, entries.busy);
        let outcome = lanes.enter(
            #[inline(always)]
            || polisher.examine(busy, &run.frames, kick),
        );
        for lane in busy.lanes() {
            L::gather(&polisher.homotopy.slots()[..unknowns], lane, entries.job.point);
            let correction = outcome.correction(lane, noise_after(kick, &tuning));
            if let ControlFlow::Break(ending) = conclude(&mut pass, &mut entries, lane, &correction, &tuning) {
                return ending;
            }
        }
    }
}

/// Ends a lane's path, whose point is in the job, or leaves it to the careful tracker's check.
fn conclude(
    pass: &mut SprintPass<'_>,
    entries: &mut Entries<'_>,
    lane: usize,
    correction: &Correction,
    tuning: &Tuning,
) -> ControlFlow<Ending> {
    let (number, point) = (entries.numbers[lane], &mut *entries.job.point);
    let effort = Effort { steps: 1, newton_iterations: correction.iterations as u32, ..Effort::NONE };
    let end = match Check::FIRST.judge(correction, &Control::START, tuning) {
        CheckOutcome::Regular { accuracy, omega } if !pass.run.program.model.has_surplus() => {
            classify::at_a_glance(point, &pass.run.frames, accuracy, omega)
        }
        _ => None,
    };
    let Some(end) = end else {
        pass.schedule.pass_on(number, point, Transfer { to: Tier::Check, t: 0.0, effort });
        return ControlFlow::Continue(());
    };
    pass.schedule.finish(number, point, End { result: PathResult { effort, ..end.result }, ..end })
}

impl<L: Lanes> Outcome<L> {
    fn correction(&self, lane: usize, noise: f64) -> Correction {
        let [first, second, last] = self.updates.each_ref().map(|update| L::lane(update, lane));
        Correction {
            is_accepted: self.converged.has(lane) && second <= noise && last <= noise,
            iterations: L::lane(&self.polishing_updates, lane) as usize + UPDATES,
            first,
            second,
            last_but_one: second,
            last,
            moved: L::lane(&self.moved, lane),
            f64_noise: 0.0,
            condition: L::lane(&self.condition, lane),
        }
    }
}

impl<L: Lanes, W: SprintHomotopy<Double<L>>> Polisher<'_, L, W> {
    #[inline(always)]
    fn examine(&mut self, busy: Mask, frames: &Frames<'_>, kick: f64) -> Outcome<L> {
        let (lanes, model) = (self.lanes, self.homotopy.model());
        self.homotopy.move_to(lanes.splat(0.0));
        // A lane that has converged stays where it is, so that its factors do not depend on the other lanes.
        let (mut open, mut count) = (busy, lanes.splat(0.0));
        for round in 1..=MOST_FACTORIZATIONS {
            self.weigh(frames);
            self.homotopy.jacobian();
            let matrix = &self.homotopy.slots()[model.lu_slots()];
            measure_rows(lanes, &model.lu, matrix, self.memory.weights, self.memory.row_sizes);
            self.homotopy.factor();
            count = lanes.splat(round as f64).or_else(open, count);
            open = open & !self.solve().at_most(lanes.splat(kick));
            if !open.any() || round == MOST_FACTORIZATIONS {
                break;
            }
            self.update(open);
        }

        self.update(busy);
        let point = self.homotopy.slots()[..model.unknowns()].iter_mut().zip(&mut *self.memory.base);
        for (unknown, ((x, base), weight)) in point.zip(&*self.memory.weights).enumerate() {
            *base = *x;
            lanes.write(
                x,
                lanes.broadcast(direction(unknown)).scale_add(lanes.splat(kick) * lanes.load(weight), lanes.read(x)),
            );
        }
        let mut updates = [lanes.store(count); UPDATES];
        for update in &mut updates {
            self.homotopy.value();
            *update = lanes.store(self.solve());
            self.update(busy);
        }
        let (point, solution) = self.homotopy.slots().split_at_mut(model.layout.solution);
        for ((shift, x), base) in solution.iter_mut().zip(&point[..model.unknowns()]).zip(&*self.memory.base) {
            lanes.write(shift, lanes.read(x) - lanes.read(base));
        }
        let moved = lanes.store(self.solution_norm());

        let side = self.homotopy.slots()[model.square_slots()].iter_mut().zip(&*self.memory.row_sizes);
        for (row, (entry, size)) in side.enumerate() {
            lanes.write(entry, lanes.broadcast(direction(row)).scale(lanes.load(size)));
        }
        let condition = lanes.store(self.solve());
        Outcome { converged: !open, polishing_updates: lanes.store(count), updates, moved, condition }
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
