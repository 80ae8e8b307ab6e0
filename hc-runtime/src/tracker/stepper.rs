//! The memory of a step on all lanes, its orders and results, and its linear algebra.

use super::attempt::{Attempt, Correction, Shape};
use super::job::Frames;
use super::tuning::Tuning;
use crate::homotopies::Homotopy;
use crate::homotopies::evaluator::{Evaluator, EvaluatorMemory};
use crate::linear::lu::{self, Lu, LuMemory};
use crate::math::arithmetic::Arithmetic;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::{DoubleDouble, WideSlot};
use crate::math::lanes::{Lanes, Mask};
use crate::math::random::direction;
use crate::model::kernels::{Dispatch, Program};
use crate::model::memory::memory;
use bytemuck::Zeroable;
use hc_format::TAYLOR_ORDER;
use num_complex::Complex64;

/// The most Newton updates in one step.
pub const MOST_ITERATIONS: usize = 8;

/// The [`Attempt`]s of all lanes.
pub struct Attempts<L: Lanes> {
    pub t: Slot<L>,
    pub lambda: Slot<L>,
    pub kick: L::Array,
    pub nudge: L::Array,
    pub floor: L::Array,
    pub noise: L::Array,
    pub adequate: L::Array,
    pub goal: L::Array,
    pub pivot_reluctance: L::Array,
    pub staying: Mask,
    pub extended: Mask,
    pub refined: Mask,
    pub verified: Mask,
    pub going_on: Mask,
    pub conditioned: Mask,
    pub kicked_weakest: Mask,
}

/// What became of them.
pub struct Outcomes<L: Lanes> {
    /// The norm of each Newton update.
    pub updates: [L::Array; MOST_ITERATIONS],
    /// The lanes that made each.
    pub iterating: [Mask; MOST_ITERATIONS],
    pub accepted: Mask,
    pub moved: L::Array,
    pub f64_noise: L::Array,
    pub condition: L::Array,
    /// `tau` to the power `-2 TAYLOR_ORDER`.
    pub closeness: L::Array,
    pub top_coefficient: L::Array,
}

memory! {
    pub struct Vectors<L: Lanes> for model {
        /// For each unknown: its last accepted value, its Taylor coefficients there but the last, and the last
        /// one's ratio to the one before.
        let pub series: [[Slot<L>; TAYLOR_ORDER + 1]; model.unknowns()],
        let pub floors: [L::Array; model.unknowns()],
        let pub weights: [L::Array; model.unknowns()],
        let pub inverse_weights: [L::Array; model.unknowns()],
        /// Where the Jacobian was last factored.
        let pub base: [Slot<L>; model.unknowns()],
        /// For iterative refinement: the Jacobian before it was factored, a right-hand side, and a first solution.
        let matrix: [Slot<L>; if L::IS_PRECISE { 0 } else { model.lu.rows.len() }],
        let wide_side: [WideSlot<L>; if L::IS_PRECISE { 0 } else { model.unknowns() }],
        let pub spare: [Slot<L>; if L::IS_PRECISE { 0 } else { model.unknowns() }],
        /// After a step in extended precision: the error that f64 would cause in each coordinate.
        let pub noise: [Slot<L>; model.unknowns()],
        /// On lanes of double-double: the direction in which the Jacobian is weakest, with a norm of 1.
        let pub weakest: [Slot<L>; if L::IS_PRECISE { model.unknowns() } else { 0 }],
    }
}

memory! {
    pub struct StepperMemory<L: Lanes> for model {
        use pub system: EvaluatorMemory<'m, L>,
        use pub lu: LuMemory<'m, L>,
        use vectors: Vectors<'m, L>,
    }
}

pub struct Stepper<'m, L: Lanes> {
    pub lanes: L,
    pub unknowns: usize,
    pub system: Evaluator<'m, L>,
    pub lu: Lu<'m, L>,
    pub vectors: Vectors<'m, L>,
    pub frames: Frames<'m>,
    pub a: f64,
    pub is_strict: bool,

    pub attempts: Attempts<L>,
    pub outcomes: Outcomes<L>,
}

impl<'m, L: Dispatch> Stepper<'m, L> {
    pub fn new(
        lanes: L,
        program: &Program<'m>,
        tuning: &Tuning,
        frames: Frames<'m>,
        memory: StepperMemory<'m, L>,
    ) -> Self {
        let (zero, none) = (L::Array::zeroed(), Mask::NONE);
        Self {
            lanes,
            unknowns: program.model.unknowns(),
            system: Evaluator::new(lanes, program, memory.system),
            lu: Lu::new(lanes, program.model.lu, memory.lu),
            vectors: memory.vectors,
            frames,
            a: tuning.a,
            is_strict: tuning.is_strict,

            attempts: Attempts {
                t: [zero; 2],
                lambda: [zero; 2],
                kick: zero,
                nudge: zero,
                floor: zero,
                noise: zero,
                adequate: zero,
                goal: zero,
                pivot_reluctance: zero,
                staying: none,
                extended: none,
                refined: none,
                verified: none,
                going_on: none,
                conditioned: none,
                kicked_weakest: none,
            },
            outcomes: Outcomes {
                updates: [zero; MOST_ITERATIONS],
                iterating: [none; MOST_ITERATIONS],
                accepted: none,
                moved: zero,
                f64_noise: zero,
                condition: zero,
                closeness: zero,
                top_coefficient: zero,
            },
        }
    }
}

impl<L: Lanes> Stepper<'_, L> {
    #[inline]
    pub fn order(&mut self, lane: usize, attempt: &Attempt) {
        let all = &mut self.attempts;
        L::set(&mut all.t, lane, attempt.t);
        L::set(&mut all.lambda, lane, attempt.lambda);
        L::set_lane(&mut all.kick, lane, attempt.kick);
        L::set_lane(&mut all.nudge, lane, attempt.nudge);
        L::set_lane(&mut all.floor, lane, attempt.floor);
        L::set_lane(&mut all.noise, lane, attempt.noise);
        L::set_lane(&mut all.adequate, lane, attempt.adequate);
        L::set_lane(&mut all.goal, lane, attempt.goal);
        L::set_lane(&mut all.pivot_reluctance, lane, attempt.pivot_reluctance);
        all.staying.set(lane, attempt.lambda == Complex64::ZERO);
        all.extended.set(lane, attempt.is_extended);
        all.refined.set(lane, attempt.is_refined);
        all.verified.set(lane, attempt.is_verified || attempt.is_extended);
        all.going_on.set(lane, attempt.goes_on);
        all.conditioned.set(lane, attempt.wants_condition);
        all.kicked_weakest.set(lane, attempt.kicks_weakest);
    }

    #[inline]
    pub fn correction(&self, lane: usize) -> Correction {
        let Outcomes { updates, iterating, accepted, moved, f64_noise, condition, .. } = &self.outcomes;
        let iterations = iterating.iter().filter(|lanes| lanes.has(lane)).count();
        Correction {
            is_accepted: accepted.has(lane),
            iterations,
            first: L::lane(&updates[0], lane),
            second: L::lane(&updates[1], lane),
            last_but_one: L::lane(&updates[iterations - 2], lane),
            last: L::lane(&updates[iterations - 1], lane),
            moved: L::lane(moved, lane),
            f64_noise: L::lane(f64_noise, lane),
            condition: L::lane(condition, lane),
        }
    }

    #[inline]
    pub fn shape(&self, lane: usize) -> Shape {
        Shape::new(L::lane(&self.outcomes.closeness, lane), L::lane(&self.outcomes.top_coefficient, lane))
    }

    /// Evaluates the value and the Jacobian, and factors the latter.
    pub fn linearise(&mut self, homotopy: &mut dyn Homotopy<L>, is_first: bool, busy: Mask) {
        homotopy.jacobian(&mut self.system);
        let matrix = &mut self.system.slots[self.system.model.lu_slots()];
        if is_first {
            self.lu.scale_rows(matrix, self.vectors.weights);
        }
        if !L::IS_PRECISE && self.attempts.refined.any() {
            self.vectors.matrix.copy_from_slice(matrix);
        }
        self.lu.factor(matrix, &self.attempts.pivot_reluctance, busy);
    }

    /// Solves for the right-hand side in the residual's slots, and uses that up. Lanes that ask for it
    /// get one round of mixed precision iterative refinement (section 2.2).
    pub fn solve(&mut self) {
        let (lanes, model, refined) = (self.lanes, self.system.model, self.attempts.refined);
        if L::IS_PRECISE || !refined.any() {
            return self.system.solve(&self.lu);
        }
        let side = &self.system.slots[model.square_slots()];
        self.vectors.wide_side.iter_mut().zip(side).for_each(|(wide, row)| *wide = [*row, Zeroable::zeroed()]);
        self.system.solve(&self.lu);
        self.vectors.spare.copy_from_slice(self.system.solution());
        let wide = DoubleDouble(lanes);
        wide.enter(
            #[inline(always)]
            || lu::subtract_product(wide, &model.lu, self.vectors.matrix, self.vectors.spare, self.vectors.wide_side),
        );
        let side = &mut self.system.slots[model.square_slots()];
        side.iter_mut().zip(&*self.vectors.wide_side).for_each(|(row, [high, _])| *row = *high);
        self.system.solve(&self.lu);
        lanes.enter(
            #[inline(always)]
            || {
                for (entry, first) in self.system.slots[model.solution_slots()].iter_mut().zip(&*self.vectors.spare) {
                    lanes.write(entry, (lanes.read(first) + lanes.read(entry)).or_else(refined, lanes.read(first)));
                }
            },
        );
    }

    #[inline(always)]
    pub fn solution_norm(&self) -> L::Real {
        self.lanes.weighted_norm(self.system.solution(), self.vectors.inverse_weights)
    }

    /// Estimates the condition number of the scaled Jacobian, by solving for one generic right-hand side.
    pub fn estimate_condition(&mut self) {
        let lanes = self.lanes;
        lanes.enter(
            #[inline(always)]
            || {
                let side = &mut self.system.slots[self.system.model.square_slots()];
                for (row, (entry, scale)) in side.iter_mut().zip(self.lu.row_scales()).enumerate() {
                    lanes.write(entry, lanes.broadcast(direction(row)).scale(lanes.splat(1.0) / lanes.load(scale)));
                }
                self.system.solve(&self.lu);
                let condition = self.solution_norm();
                self.outcomes.condition = lanes.store(condition);
                for (weakest, entry) in self.vectors.weakest.iter_mut().zip(self.system.solution()) {
                    lanes.write_where(
                        self.outcomes.accepted,
                        weakest,
                        lanes.read(entry).scale(lanes.splat(1.0) / condition),
                    );
                }
            },
        );
    }

    /// Finds what f64 would do to the point, from its errors in the residual's slots.
    pub fn measure_f64_noise(&mut self) {
        self.system.solve(&self.lu);
        self.vectors.noise.copy_from_slice(self.system.solution());
        self.lanes.enter(
            #[inline(always)]
            || self.outcomes.f64_noise = self.lanes.store(self.solution_norm()),
        );
    }
}
