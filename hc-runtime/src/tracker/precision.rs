//! How much precision a path's next step gets, by equation (14), and what counts as noise in it.

use super::control::Control;
use super::tuning::{Precision, Tuning};
use crate::math::complex::ROUNDOFF;
use crate::math::tolerance::{END_ACCURACY, MARGIN};

/// No update above this counts as mere noise, whatever `ω` allows. Otherwise one loose acceptance under
/// too low an `ω` would loosen the next, until the point leaves the path.
pub const MOST_NOISE: f64 = 1e-9;

/// The nudge of `predictor`: far above the roundoff, and no more than the error that an end may have.
const NUDGE: f64 = END_ACCURACY;

/// Solves are refined where f64 residuals would leave more than this. Below it, a plain solve has digits to spare.
pub const NOISE_FOR_REFINEMENT: f64 = 1e-6;

/// Beyond this condition number, the nudge and the rounding of the point spoil the Jacobian and the Taylor coefficients,
/// however exact the residuals are.
pub const LARGEST_MIXED_CONDITION: f64 = 0.1 / NUDGE;

impl Control {
    /// Whether the path is to go on wholly in double-double.
    pub fn outgrows(&self, tuning: &Tuning) -> bool {
        tuning.precision == Precision::Mixed && self.condition > LARGEST_MIXED_CONDITION
    }

    /// After an accepted step. It turns on at `a^5 h(a)` and off at `a^7 h(a)`, so that it does not flicker.
    pub(super) fn choose_precision(&mut self, tuning: &Tuning) {
        let a = tuning.a;
        let is_needed = if self.is_extended {
            self.f64_noise > a * a * self.noise_bound(tuning)
        } else {
            self.omega * self.mu > tuning.adequate
        };
        self.is_extended = match tuning.precision {
            Precision::F64 => false,
            Precision::Mixed => is_needed,
            Precision::Precise => true,
        };
    }

    /// Turns extended precision on for the next step, if the options allow it.
    pub fn extend(&mut self, tuning: &Tuning) {
        self.is_extended = tuning.precision != Precision::F64;
    }

    /// Whether the next step's solves get iterative refinement, which costs more than all the rest of the step.
    pub fn wants_refinement(&self, tuning: &Tuning) -> bool {
        self.is_extended && (tuning.is_strict || self.f64_noise > NOISE_FOR_REFINEMENT)
    }

    /// Threshold pivoting, as sparse solvers do it, saves most swaps. It costs digits, so it is for lanes that
    /// can spare them.
    pub fn pivot_reluctance(&self, tuning: &Tuning) -> f64 {
        /// With this, four of five factorizations of Alt's problem have no swap in any of four lanes.
        const RELUCTANCE: f64 = 256.0;
        if self.is_extended || tuning.is_strict { 1.0 } else { RELUCTANCE }
    }

    /// The nudge for a step whose updates count as noise below `noise`. It acts on the Taylor coefficients like a rounding
    /// error of its size, so it shrinks where rounding errors are amplified.
    pub fn nudge(&self, noise: f64, tuning: &Tuning) -> f64 {
        if tuning.precision == Precision::Precise {
            return NUDGE * ROUNDOFF;
        }
        // The update that undoes the nudge must pass for noise.
        (NUDGE * (MOST_NOISE / self.f64_noise).min(1.0)).min(noise / MARGIN)
    }

    /// The largest update that is taken for noise, and so need not contract.
    pub fn noise_bound(&self, tuning: &Tuning) -> f64 {
        (tuning.adequate / self.omega).min(MOST_NOISE).max(tuning.least_noise())
    }
}
