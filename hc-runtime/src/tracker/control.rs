//! What is estimated along one path. `step_control` and `precision` decide from it.

use super::attempt::Shape;
use crate::math::complex::ROUNDOFF;

/// In a relative norm, the origin is at distance 1, so no larger region of convergence is believed.
pub(super) const LEAST_OMEGA: f64 = 1.0;

/// One path's estimates.
#[derive(Clone, Copy, Debug)]
pub struct Control {
    pub omega: f64,
    pub mu: f64,
    pub is_extended: bool,
    /// The error that f64 residuals leave, or would: the paper's `μ_u`.
    pub f64_noise: f64,
    /// That of the scaled Jacobian. It is measured only in extended precision.
    pub condition: f64,
    /// Whether the endgame sees the path as a power of `t`.
    pub follows_power: bool,
    pub(super) shape: Shape,
    /// The true prediction error over the one that `shape` suggests.
    pub(super) calibration: f64,
    /// The bound on the step after a rejection.
    pub(super) limit: f64,
    pub(super) rejections: u32,
}

impl Control {
    pub const START: Self = Self {
        omega: LEAST_OMEGA,
        mu: ROUNDOFF,
        is_extended: false,
        f64_noise: ROUNDOFF,
        condition: 1.0,
        follows_power: false,
        shape: Shape { tau: 0.0, next_coefficient: 0.0 },
        calibration: 1.0,
        limit: f64::INFINITY,
        rejections: 0,
    };

    /// For a path that goes on from where another precision left it.
    pub const fn resuming(omega: f64) -> Self {
        Self { omega, ..Self::START }
    }
}
