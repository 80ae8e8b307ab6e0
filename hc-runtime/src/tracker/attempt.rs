//! What one lane is told to try in a step, and what it reports.

use crate::math::rough::rough_root;
use hc_format::TAYLOR_ORDER;
use num_complex::Complex64;

/// What one lane is to try.
#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    pub t: Complex64,
    pub lambda: Complex64,
    /// The relative size of a deliberate error added to the prediction.
    pub kick: f64,
    /// The same, added before the last factorization. See `predictor`.
    pub nudge: f64,
    /// The factor on the weights' floors.
    pub floor: f64,
    /// An update of at most this need not contract.
    pub noise: f64,
    /// The last update must be at most this.
    pub adequate: f64,
    /// And the error that it leaves at most this.
    pub goal: f64,
    /// How many times as large as the pivot another entry must be to take its place.
    pub pivot_reluctance: f64,
    pub is_extended: bool,
    pub is_refined: bool,
    /// Whether its last updates have extended residuals, even if the others do not.
    pub is_verified: bool,
    /// Whether the path goes on from there, and so needs its Taylor coefficients.
    pub goes_on: bool,
    /// It is always estimated in extended precision.
    pub wants_condition: bool,
    /// Whether the kick is in the Jacobian's weakest direction, and not in a generic one.
    pub kicks_weakest: bool,
}

/// What the corrector did on one lane. The updates are given by their weighted norms.
#[derive(Clone, Copy, Debug)]
pub struct Correction {
    pub is_accepted: bool,
    pub iterations: usize,
    pub first: f64,
    pub second: f64,
    pub last_but_one: f64,
    pub last: f64,
    /// After a kick: how far the result is from the point before it.
    pub moved: f64,
    /// In extended precision: the error that f64 residuals would have caused, which is `μ_u`.
    pub f64_noise: f64,
    /// Where it was asked for: an estimate of the scaled Jacobian's condition number.
    pub condition: f64,
}

/// What the Taylor coefficients say about the way ahead.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The trust radius.
    pub tau: f64,
    /// The norm that the next coefficient would have, if the last ratio went on.
    pub next_coefficient: f64,
}

impl Shape {
    #[inline]
    pub fn new(closeness: f64, top_coefficient: f64) -> Self {
        if !top_coefficient.is_finite() {
            return Self { tau: 0.0, next_coefficient: f64::MAX };
        }
        let inverse_tau = rough_root(closeness, 2 * TAYLOR_ORDER);
        Self { tau: 1.0 / inverse_tau, next_coefficient: top_coefficient * inverse_tau }
    }
}
