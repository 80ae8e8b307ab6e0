//! The Newton corrector (Algorithm 1).
//!
//! One departure from the paper: the Jacobian is factored only for the updates 0 and 2, and the others
//! reuse the last factors. Such an update differs from Newton's by a relative `ω |Δx|`, so it gives the same
//! estimate of `ω` and the same first contraction. The second factorization also serves the predictor.

use super::stepper::{MOST_ITERATIONS, Stepper};
use crate::homotopies::Homotopy;
use crate::math::complex::Slots;
use crate::math::lanes::{Lanes, Mask, Real};
use crate::math::random::direction;

/// The update for which the Jacobian is factored a second time.
const REFACTOR: usize = 2;

/// The most that update `j` may be of the one before it. These are the `a^(2^(j-1))` of equation (15),
/// but the error that reused factors leave is twice the one that fresh factors would.
fn allowed_contraction(a: f64, j: usize) -> f64 {
    match j {
        1 => a,
        2 => 2.0 * a,
        3 => a * a,
        _ => 2.0 * a * a,
    }
}

impl<L: Lanes> Stepper<'_, L> {
    pub fn correct(&mut self, homotopy: &mut dyn Homotopy<L>, busy: Mask) {
        self.outcomes.iterating = [Mask::NONE; MOST_ITERATIONS];
        self.outcomes.accepted = Mask::NONE;
        let mut iterating = busy;
        for j in 0..MOST_ITERATIONS {
            if j == REFACTOR {
                self.nudge_and_keep_base();
            }
            if j == 0 || j == REFACTOR {
                self.linearise(homotopy, j == 0, iterating);
            } else {
                homotopy.value(&mut self.system);
            }
            let extended = if j > REFACTOR { self.attempts.verified } else { self.attempts.extended };
            if !L::IS_PRECISE && (iterating & extended).any() {
                self.extend_residual(homotopy, extended, j == REFACTOR + 1 && self.attempts.extended.any());
            }
            self.solve();
            self.outcomes.iterating[j] = iterating;
            iterating = self.update(j, iterating);
            if !iterating.any() {
                break;
            }
        }
    }

    /// Applies update `j`, judges it, and gives the lanes that need another.
    fn update(&mut self, j: usize, iterating: Mask) -> Mask {
        let lanes = self.lanes;
        lanes.enter(
            #[inline(always)]
            move || {
                let (point, update) = self.system.split_at_solution();
                for (x, update) in point.iter_mut().zip(update) {
                    lanes.write_where(iterating, x, lanes.read(x) - lanes.read(update));
                }
                let norm = self.solution_norm();
                self.outcomes.updates[j] = lanes.store(norm);
                let Some(before) = j.checked_sub(1) else { return iterating };
                let (before, attempts) = (lanes.load(&self.outcomes.updates[before]), &self.attempts);

                let is_noise = norm.at_most(lanes.load(&attempts.noise));
                let is_finite = norm.at_most(lanes.splat(f64::MAX));
                let mut allowed = before * lanes.splat(allowed_contraction(self.a, j));
                if j == REFACTOR {
                    // Where the Jacobian changes fast, the old factors can make the update before look far too small, however
                    // short the step. Equation (8) bounds this one by the first instead.
                    allowed =
                        allowed.max(lanes.load(&self.outcomes.updates[0]) * lanes.splat(self.a * self.a * self.a));
                }
                let contracts = is_finite & norm.at_most(allowed);
                let sound = iterating & (is_noise | contracts);
                if j <= REFACTOR {
                    return sound;
                }
                // Equation (16), with the contraction just seen in place of `ω`.
                let leaves_little = (norm * (norm + norm)).at_most(lanes.load(&attempts.goal) * before);
                let converged = sound & (is_noise | (leaves_little & norm.at_most(lanes.load(&attempts.adequate))));
                self.outcomes.accepted = self.outcomes.accepted | converged;
                sound & !converged
            },
        )
    }

    /// Replaces the residual by its double-double value, rounded, in the lanes that ask for it.
    fn extend_residual(&mut self, homotopy: &mut dyn Homotopy<L>, extended: Mask, measures_f64_noise: bool) {
        let (lanes, rows) = (self.lanes, self.system.model.square_slots());
        homotopy.extended_value(&mut self.system);
        lanes.enter(
            #[inline(always)]
            move || {
                for ((row, [exact, _]), chosen) in self.system.slots[rows.clone()]
                    .iter_mut()
                    .zip(&self.system.wide[rows.clone()])
                    .zip(&mut *self.vectors.spare)
                {
                    lanes.write(chosen, lanes.read(exact).or_else(extended, lanes.read(row)));
                    lanes.write(row, lanes.read(row) - lanes.read(exact));
                }
                if measures_f64_noise {
                    self.measure_f64_noise();
                }
                self.system.slots[rows].copy_from_slice(self.vectors.spare);
            },
        );
    }

    fn nudge_and_keep_base(&mut self) {
        let lanes = self.lanes;
        lanes.enter(
            #[inline(always)]
            move || {
                let nudge = lanes.load(&self.attempts.nudge);
                let points = self.system.slots.iter_mut().zip(&mut *self.vectors.base);
                for (unknown, ((x, base), weight)) in points.zip(&*self.vectors.weights).enumerate() {
                    let size = lanes.read(x).size().min(lanes.load(weight));
                    let nudged = lanes.broadcast(direction(unknown)).scale_add(nudge * size, lanes.read(x));
                    lanes.write(x, nudged);
                    lanes.write(base, nudged);
                }
            },
        );
    }

    pub fn keep_accepted_points(&mut self) {
        let lanes = self.lanes;
        lanes.enter(
            #[inline(always)]
            move || {
                let mut moved = lanes.splat(0.0);
                for ((series, x), inverse_weight) in
                    self.vectors.series.iter_mut().zip(&*self.system.slots).zip(&*self.vectors.inverse_weights)
                {
                    moved =
                        moved + (lanes.read(x) - lanes.read(&series[0])).scale(lanes.load(inverse_weight)).norm_sqr();
                    lanes.write_where(self.outcomes.accepted, &mut series[0], lanes.read(x));
                }
                self.outcomes.moved = lanes.store(moved.sqrt());
            },
        );
    }
}
