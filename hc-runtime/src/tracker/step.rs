//! One step on all lanes: predict, correct, and expand the path again.

use super::stepper::Stepper;
use crate::homotopies::Homotopy;
use crate::math::lanes::{Lanes, Mask};

impl<L: Lanes> Stepper<'_, L> {
    /// Carries out the orders of the `busy` lanes.
    pub fn step(&mut self, homotopy: &mut dyn Homotopy<L>, busy: Mask) {
        self.attempts.extended = self.attempts.extended & busy;
        self.attempts.refined = self.attempts.refined & busy;
        homotopy.move_to(&mut self.system, &self.attempts.t, (self.attempts.verified & busy).any());
        self.predict();
        self.correct(homotopy, busy);
        if self.outcomes.accepted.any() {
            self.keep_accepted_points();
        }
        if (self.outcomes.accepted & self.attempts.going_on).any() {
            self.expand(homotopy);
        }
        if ((self.attempts.conditioned | self.attempts.extended) & busy).any() {
            self.estimate_condition();
        }
        if L::IS_PRECISE && self.outcomes.accepted.any() {
            self.system.rounding_errors();
            self.measure_f64_noise();
        }
    }
}
