//! The step size, and the estimates behind it (Algorithm 3).
//!
//! One departure from the paper: the predictor's error constant `η` does not come from one more Taylor
//! coefficient, as in equation (21). It is the size that the next coefficient would have if the last ratio
//! went on, corrected by how wrong that guess was in the step before. That saves the dearest kernel.

use super::attempt::{Correction, Shape};
use super::control::{Control, LEAST_OMEGA};
use super::precision::MOST_NOISE;
use super::tuning::{Precision, Tuning};
use crate::math::complex::ROUNDOFF;
use crate::math::rough::rough_root;
use crate::math::tolerance::MARGIN;
use hc_format::TAYLOR_ORDER;

/// The order `p` of the predictor: its error is `η λ^p`.
const ORDER: usize = TAYLOR_ORDER + 1;

/// `ω` and `η` are each measured along one direction, and can be low by chance, so they fall only by this factor a step.
const FASTEST_FALL: f64 = 0.25;

impl Control {
    /// Equation (24).
    pub fn step_size(&self, tuning: &Tuning) -> f64 {
        self.size_by_error(tuning).min(tuning.beta_tau * self.shape.tau).min(self.limit)
    }

    fn size_by_error(&self, tuning: &Tuning) -> f64 {
        let eta = self.calibration * self.shape.next_coefficient;
        rough_root(tuning.target_error / (self.omega * eta), ORDER)
    }

    /// Takes in a step of `size` that the corrector accepted. Its start-up (Algorithm 2) has size 0.
    pub fn accept(&mut self, size: f64, correction: &Correction, shape: Shape, tuning: &Tuning) {
        let Correction { first, last, f64_noise, .. } = *correction;
        self.mu = last.max(tuning.roundoff);
        self.f64_noise = if self.is_extended { f64_noise } else { self.mu.min(MOST_NOISE) };
        self.condition = if self.is_extended { correction.condition } else { 1.0 };
        self.omega = self.measure_omega(size, correction, tuning).max(FASTEST_FALL * self.omega).max(LEAST_OMEGA);

        // One lucky prediction must not license a wild step, which could land near another path.
        const CALIBRATION_RANGE: (f64, f64) = (0.1, 1e2);
        // But a path with little else than one pole, as one that diverges has, is predicted all but exactly at every step.
        // In extended precision, steps are too dear to ignore that.
        let least = if self.follows_power || self.is_extended { ROUNDOFF } else { CALIBRATION_RANGE.0 };
        let expected = (0..ORDER).fold(self.shape.next_coefficient, |error, _| error * size);
        if expected > 0.0 {
            let measured = (first / expected).max(FASTEST_FALL * self.calibration);
            self.calibration = measured.clamp(least, CALIBRATION_RANGE.1);
        }
        (self.shape, self.limit, self.rejections) = (shape, f64::INFINITY, 0);
        self.choose_precision(tuning);
    }

    /// Equation (10).
    fn measure_omega(&self, size: f64, &Correction { first, second, .. }: &Correction, tuning: &Tuning) -> f64 {
        /// An `ω` that shortens the steps until it cannot be measured falls by this factor a step, or it would stay for good.
        const STALE_FALL: f64 = 0.5;
        /// No step goes so near a singularity that `ω` would truly rise by more.
        const FASTEST_RISE: f64 = 100.0;
        /// Allows for the rounding of a step's size.
        const NEARLY_ALL: f64 = 0.9;
        let measured = 2.0 * second.max(tuning.roundoff) / (first * first);
        if second > MARGIN * self.mu {
            // `μ` is one sample of the noise, and can be low by chance.
            let may_be_noise = size > 0.0 && second <= self.noise_bound(tuning);
            return if may_be_noise { measured.min(FASTEST_RISE * self.omega) } else { measured };
        }
        // The second update is only noise, so it gives only an upper bound.
        let is_stale = size >= NEARLY_ALL * self.size_by_error(tuning) && self.omega * first < tuning.target_error;
        measured.min(if is_stale { STALE_FALL * self.omega } else { self.omega })
    }

    /// Whether the Taylor coefficients show a singularity well before the path's end.
    pub fn sees_obstacle(&self) -> bool {
        /// A power of `t` has a trust radius of 1 or more unless it diverges, and of 1/4 if it does so as `t^-10`.
        const NEAR: f64 = 0.25;
        self.shape.tau < NEAR
    }

    /// Whether the singularity ahead is so near that no precision would allow a step.
    pub fn is_blocked(&self, tuning: &Tuning) -> bool {
        tuning.beta_tau * self.shape.tau <= tuning.min_step
    }

    /// Takes in a step of `size` that the corrector rejected.
    pub fn reject(&mut self, size: f64, correction: &Correction, tuning: &Tuning) {
        /// Newton's method that stalls on so small an update has met rounding errors, and a shorter step will not help.
        const STALLED: f64 = 1e-6;
        const REJECTIONS_BEFORE_EXTENDED: u32 = 3;
        self.rejections += 1;
        let has_stalled = correction.last <= STALLED || correction.iterations > 3;
        if tuning.precision == Precision::Mixed && !self.is_extended {
            self.is_extended = has_stalled || self.rejections >= REJECTIONS_BEFORE_EXTENDED;
            if has_stalled {
                return;
            }
        }
        // Equation (25) aims at a contraction of `a/2`. Its `h` levels off, so that it never shortens a step
        // by a fifth. The contraction is proportional to the prediction error, which gives the same aim unbounded.
        const SHRINK_RANGE: (f64, f64) = (0.2, 0.7);
        let shrink = rough_root(0.5 * tuning.a * correction.first / correction.second, ORDER);
        let is_measured = correction.second.is_finite() && self.rejections == 1;
        self.limit = size * if is_measured { shrink.max(SHRINK_RANGE.0).min(SHRINK_RANGE.1) } else { 0.5 };
    }
}
