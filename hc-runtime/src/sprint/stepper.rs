//! One step of the sprint on all lanes: a prediction, Newton updates with fresh factors, and the next series.

use super::homotopy::SprintHomotopy;
use super::step_control::{Outlook, SprintControl, Updates};
use crate::math::field::{Array, Field, Size};
use crate::math::lanes::{Lanes, Mask, Real};
use crate::model::memory::memory;
use crate::tracker::job::Frames;
use crate::tracker::policy::StepLength;
use hc_format::TAYLOR_ORDER;
use num_complex::Complex64;

/// Relative Taylor coefficients below this are taken as noise, and show no singularity.
const LEAST_COEFFICIENT: f64 = 1e-5;

memory! {
    pub struct SprintMemory<F: Field> for model {
        /// Each unknown's value, and its Taylor coefficients in `λ`.
        let pub series: [[F::Slot; TAYLOR_ORDER + 1]; model.unknowns()],
        /// The ratio of one coefficient to the one before it, which all unknowns share with their nearest singularity.
        let pub ratio: [F::Slot; 1],
        /// The square of the size below which an unknown is measured absolutely.
        let pub floors: [Array<F>; model.unknowns()],
        /// Real paths are those of anchors, whose examples give each unknown an origin to measure its size from.
        let centres: [F::Slot; if F::IS_REAL { model.unknowns() } else { 0 }],
        /// One over the square of each unknown's size.
        let pub weights: [Array<F>; model.unknowns()],
    }
}

impl<F: Field> SprintMemory<'_, F> {
    /// The square of a change's relative norm.
    #[inline(always)]
    pub fn norm(&self, math: F, change: &[F::Slot]) -> Size<F> {
        let mut norm = math.lanes().splat(0.0);
        for (entry, weight) in change.iter().zip(&self.weights[..change.len()]) {
            norm = math.norm_sqr(math.load(entry)).mul_add(math.lanes().load(weight), norm);
        }
        norm
    }

    /// Measures each unknown from the origin at `t` too, as [`Axis::scale`](crate::model::frame::Axis::scale) does.
    #[inline(never)]
    fn weigh_from_origins(&mut self, math: F, frames: &Frames<'_>, t: &Array<F>) {
        let lanes = math.lanes();
        lanes.enter(
            #[inline(always)]
            || {
                for (unknown, ([x, ..], weight)) in self.series.iter().zip(&mut *self.weights).enumerate() {
                    let [from, to] = frames.axes(unknown);
                    let origin = math.times_add(
                        math.broadcast(from.origin - to.origin),
                        lanes.load(t),
                        math.broadcast(to.origin),
                    );
                    let size = math.norm_sqr(math.sub(math.load(x), origin)).max(lanes.load(&self.floors[unknown]));
                    *weight = lanes.store(lanes.load(weight).max(lanes.splat(1.0) / size));
                }
            },
        );
    }
}

pub struct SprintStepper<'m, F: Field, W> {
    math: F,
    pub homotopy: W,
    pub control: SprintControl<F>,
    pub memory: SprintMemory<'m, F>,
    /// The frames, if they have an origin.
    pub far: Option<Frames<'m>>,
}

impl<'k, 'm, F: Field, W: SprintHomotopy<'k, F>> SprintStepper<'m, F, W> {
    /// Newton updates in each step.
    pub const UPDATES: u32 = if F::Lanes::IS_SINGLE { 2 } else { 3 };

    pub fn new(math: F, step_length: StepLength, homotopy: W, memory: SprintMemory<'m, F>) -> Self {
        Self { math, homotopy, control: SprintControl::new(math, step_length), memory, far: None }
    }

    pub fn place(&mut self, lane: usize, unknown: usize, value: Complex64, floor: f64) {
        let [point, coefficients @ ..] = &mut self.memory.series[unknown];
        F::set(point, lane, value);
        coefficients.iter_mut().chain(&mut *self.memory.ratio).for_each(|slot| F::set(slot, lane, Complex64::ZERO));
        F::Lanes::set_lane(&mut self.memory.floors[unknown], lane, floor * floor);
    }

    pub fn measure_from(&mut self, unknown: usize, centre: f64) {
        (0..F::Lanes::WIDTH).for_each(|lane| F::set(&mut self.memory.centres[unknown], lane, centre.into()));
    }

    pub fn coordinate(&self, lane: usize, unknown: usize) -> Complex64 {
        F::get(&self.memory.series[unknown][0], lane)
    }

    /// Gives the lanes that have moved, and the square of the last update.
    #[inline(always)]
    pub fn step(&mut self, busy: Mask) -> (Mask, Size<F>) {
        let (lanes, lambda) = (self.math.lanes(), self.control.lambda(self.homotopy.hop()));
        self.homotopy.move_to(lanes.load(&self.control.t) * (lanes.splat(1.0) - lambda));
        self.predict(lambda);
        if let Some(frames) = self.far.as_ref().filter(|_| !F::Lanes::IS_SINGLE && !F::IS_REAL) {
            self.memory.weigh_from_origins(self.math, frames, &self.control.t);
        }
        let first = self.find_update();
        self.apply_update(None);
        let mut last = self.find_update();
        let accepted = self.control.judge(lambda, Updates { first, second: last });
        if Self::UPDATES > 2 {
            // Paths are in f64 where they are ill-conditioned. A series that is taken even slightly off such a path sees
            // singularities that the path does not have, and its steps dwindle.
            let mut rough = accepted & busy;
            for _ in 0..2 {
                self.apply_update(Some(rough));
                last = self.find_update();
                rough = rough & self.control.wants_more_than(last);
                if !rough.any() {
                    break;
                }
            }
        }
        self.keep_points(accepted);
        if (accepted & busy & !self.control.below(0.0)).any() {
            self.expand(accepted);
        }
        (accepted & busy, last)
    }

    /// The Taylor polynomial, with a geometric series for its remainder. That is a Padé approximant with one pole.
    #[inline(always)]
    fn predict(&mut self, lambda: Size<F>) {
        let (math, lanes, unknowns) = (self.math, self.math.lanes(), self.homotopy.model().unknowns());
        let denominator = math.times_add(math.load(&self.memory.ratio[0]), -lambda, math.of_size(lanes.splat(1.0)));
        let remainder = math.reciprocal(denominator);
        let SprintMemory { series, floors, centres, weights, .. } = &mut self.memory;
        let (slots, series) = (&mut self.homotopy.slots()[..unknowns], &series[..unknowns]);
        for unknown in 0..unknowns {
            let [lower @ .., top] = &series[unknown];
            let mut x = math.mul(math.load(top), remainder);
            for coefficient in lower.iter().rev() {
                x = math.times_add(x, lambda, math.load(coefficient));
            }
            math.store(&mut slots[unknown], x);
            let last = math.load(&lower[0]);
            let offset = if F::IS_REAL { math.sub(last, math.load(&centres[unknown])) } else { last };
            let size = math.norm_sqr(offset).max(lanes.load(&floors[unknown]));
            weights[unknown] = lanes.store(lanes.splat(1.0) / size);
        }
    }

    /// Leaves Newton's update in the solution's slots, and gives the square of its norm.
    #[inline(always)]
    fn find_update(&mut self) -> Size<F> {
        self.homotopy.jacobian();
        self.homotopy.factor();
        self.homotopy.substitute();
        let solution = self.homotopy.model().solution_slots();
        self.memory.norm(self.math, &self.homotopy.slots()[solution])
    }

    #[inline(always)]
    fn apply_update(&mut self, only: Option<Mask>) {
        let (math, model) = (self.math, self.homotopy.model());
        let (point, updates) = self.homotopy.slots().split_at_mut(model.layout.solution);
        for (x, update) in point.iter_mut().zip(&updates[..model.unknowns()]) {
            let moved = math.sub(math.load(x), math.load(update));
            math.store(x, if let Some(only) = only { math.or_else(moved, only, math.load(x)) } else { moved });
        }
    }

    /// The slots keep the point before the last update, which is that of the factors.
    #[inline(always)]
    fn keep_points(&mut self, accepted: Mask) {
        let (math, model) = (self.math, self.homotopy.model());
        let (point, updates) = self.homotopy.slots().split_at(model.layout.solution);
        for (([kept, ..], x), update) in self.memory.series[..model.unknowns()].iter_mut().zip(point).zip(updates) {
            math.store(kept, math.or_else(math.sub(math.load(x), math.load(update)), accepted, math.load(kept)));
        }
    }

    /// Finds the Taylor coefficients, by the paper's equation (20), and from the last two the nearest singularity.
    #[inline(always)]
    fn expand(&mut self, accepted: Mask) {
        let (math, lanes, model) = (self.math, self.math.lanes(), self.homotopy.model());
        for order in 1..=TAYLOR_ORDER {
            self.homotopy.taylor(order);
            self.homotopy.substitute();
            let (slots, solution) = self.homotopy.slots().split_at_mut(model.layout.solution);
            for (unknown, (series, solution)) in
                self.memory.series[..model.unknowns()].iter_mut().zip(solution).enumerate()
            {
                let coefficient = math.neg(math.load(solution));
                if order < TAYLOR_ORDER {
                    math.store(&mut slots[model.coefficient_slots(order).start + unknown], coefficient);
                }
                let kept = &mut series[order];
                math.store(kept, math.or_else(coefficient, accepted, math.load(kept)));
            }
        }

        let noise = lanes.splat(LEAST_COEFFICIENT * LEAST_COEFFICIENT);
        let (mut lower_norm, mut top_norm, mut product) = (noise, noise * noise, math.of_size(lanes.splat(0.0)));
        for ([.., lower, top], weight) in self.memory.series[..model.unknowns()].iter().zip(&*self.memory.weights) {
            let (lower, top, weight) = (math.load(lower), math.load(top), lanes.load(weight));
            lower_norm = math.norm_sqr(lower).mul_add(weight, lower_norm);
            top_norm = math.norm_sqr(top).mul_add(weight, top_norm);
            product = math.times_add(math.mul(math.conjugate(lower), top), weight, product);
        }
        let (ratio, kept) = (math.times(product, lanes.splat(1.0) / lower_norm), &mut self.memory.ratio[0]);
        math.store(kept, math.or_else(ratio, accepted, math.load(kept)));
        self.control.set_radius(accepted, &Outlook { lower: lower_norm, top: top_norm, ratio });
    }
}
