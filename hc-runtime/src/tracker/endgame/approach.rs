//! Watches a path near its end, and decides when it diverges, or can be followed no further.

use super::Lane;
use super::valuation::Divergence;
use crate::status::Failure;
use crate::tracker::precision::MOST_NOISE;
use crate::tracker::step_control::Control;
use crate::tracker::tuning::Tuning;

/// The endgame starts at this `t`. Most regular paths land from above it.
const ZONE: f64 = 1e-2;
/// The fall in `t` over which a valuation must be steady, for a path to be ended as diverging.
const LONG_DIVERGENCE: f64 = 100.0;
/// The same for a path that can be followed no further.
const SHORT_DIVERGENCE: f64 = 4.0;
/// A path diverges once no root can hide above this `ε`.
const SMALLEST_HIDDEN_ROOT: f64 = 1e-40;
/// The same for a path that has become dear to follow. A root there could not be resolved in double-double.
const SMALLEST_HIDDEN_ROOT_WHEN_HARD: f64 = 1e-20;
/// A path that is finite and has not landed by this `t` will not.
const DEEPEST: f64 = 1e-45;
/// Beyond this `ω`, neighbouring paths are too close for the final check to tell their ends apart.
const LARGEST_OMEGA: f64 = 1e12;
/// When f64 residuals would leave this error, the f64 Jacobian is about to be too inexact for Newton's method.
const LARGEST_F64_NOISE: f64 = 1e-4;
/// Each level of care goes on until that error is this many times as large. A regular root can be that ill-conditioned.
const NOISIER: f64 = 10.0;
/// A path is hard while f64 residuals are too noisy for it, or its `ω` is above this.
const HARD_OMEGA: f64 = 1e5;
/// A step is wasted if it is rejected, or if the path is hard and the step shorter than this.
const USEFUL_STEP: f64 = 0.25;
/// The wasted steps after which the endgame takes over.
const WASTED_STEPS: f64 = 40.0;
/// Each level of care allows this many times the wasted steps.
const PATIENCE: f64 = 5.0;
/// Circles are run at the last point that was not hard. Each level of care goes on until `ω` or the error of f64 is
/// this many times as large, which makes the circle smaller.
const DEEPER: f64 = 100.0;

pub enum Verdict {
    GoOn,
    /// It is not certain if the path could be followed no further.
    Diverges {
        is_certain: bool,
    },
    /// Go back to the checkpoint, and circle the end.
    Circle(Checkpoint),
    Lost(Failure),
}

/// What the path knew at the point that its lane keeps.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    pub t: f64,
    pub control: Control,
}

#[derive(Clone, Copy, Debug)]
pub struct Approach {
    /// The last `t` that was seen.
    t: f64,
    divergence: Option<Divergence>,
    checkpoint: Option<Checkpoint>,
    wasted_steps: u32,
    /// The least drift of this divergence.
    least_drift: f64,
    /// Whether the drift has clearly risen since, as it does on the way to a finite root.
    is_levelling_off: bool,
}

impl Approach {
    pub const NEW: Self = Self {
        t: 1.0,
        divergence: None,
        checkpoint: None,
        wasted_steps: 0,
        least_drift: f64::INFINITY,
        is_levelling_off: false,
    };

    /// Takes in a step that has left the path at `t`.
    #[inline]
    pub fn observe(&mut self, t: f64, control: &Control, lane: &mut Lane<'_>, tuning: &Tuning) -> Verdict {
        if t > ZONE {
            return Verdict::GoOn;
        }
        let is_hard = control.f64_noise > MOST_NOISE || control.omega > HARD_OMEGA;
        let before = core::mem::replace(&mut self.t, t);
        // Short steps past an obstacle are what a bent path is for.
        let is_passing = tuning.options.bend.is_some() && control.sees_obstacle();
        self.wasted_steps += u32::from(t == before || (is_hard && !is_passing && t > before * (1.0 - USEFUL_STEP)));
        if f64::from(self.wasted_steps) > WASTED_STEPS * tuning.for_care(PATIENCE) {
            return self.give_up(Failure::Endgame, control, tuning);
        }
        if t == before {
            return Verdict::GoOn;
        }
        let depth = tuning.for_care(DEEPER);
        if self.checkpoint.is_none() || (control.omega <= depth * HARD_OMEGA && control.f64_noise <= depth * MOST_NOISE)
        {
            lane.set_checkpoint();
            self.checkpoint = Some(Checkpoint { t, control: *control });
        }
        let since = self.divergence.map_or(t, |divergence| divergence.since);
        let goes_on = || self.divergence?.by_secant(lane, t / before);
        self.divergence = Divergence::by_series(lane, since).or_else(goes_on);
        self.watch_drift(control);
        let smallest = if is_hard { SMALLEST_HIDDEN_ROOT_WHEN_HARD } else { SMALLEST_HIDDEN_ROOT };
        if self.has_diverged_over(LONG_DIVERGENCE)
            && self.divergence.is_some_and(|divergence| divergence.drift * t < smallest)
        {
            return Verdict::Diverges { is_certain: true };
        }
        if t < DEEPEST
            || control.omega > LARGEST_OMEGA
            || control.f64_noise > tuning.for_care(NOISIER) * LARGEST_F64_NOISE
        {
            return self.give_up(Failure::Endgame, control, tuning);
        }
        Verdict::GoOn
    }

    fn watch_drift(&mut self, control: &Control) {
        /// The drift of a true divergence falls, though not always at every step.
        const CLEAR_RISE: f64 = 4.0;
        /// It comes from the Taylor coefficients, whose errors are up to this many times those of f64 residuals.
        const AMPLIFIED: f64 = 1e5;
        match self.divergence {
            Some(Divergence { drift, .. }) if drift >= self.least_drift => {
                self.is_levelling_off |= drift > (CLEAR_RISE * self.least_drift).max(AMPLIFIED * control.f64_noise)
            }
            other => {
                (self.least_drift, self.is_levelling_off) =
                    (other.map_or(f64::INFINITY, |divergence| divergence.drift), false)
            }
        }
    }

    /// Decides about a path that can be followed no further.
    pub fn give_up(&self, failure: Failure, control: &Control, tuning: &Tuning) -> Verdict {
        let is_diverging = self.has_diverged_over(SHORT_DIVERGENCE);
        // A path to a large root may have been stopped on its way, so it gets a retry.
        let was_stopped = control.sees_obstacle() && !self.has_diverged_over(LONG_DIVERGENCE);
        let is_in_doubt = tuning.options.care == 0 && (was_stopped || self.is_levelling_off);
        match self.checkpoint {
            _ if is_diverging && is_in_doubt => Verdict::Lost(failure),
            _ if is_diverging => Verdict::Diverges { is_certain: false },
            Some(checkpoint) if failure != Failure::TooManySteps => Verdict::Circle(checkpoint),
            _ => Verdict::Lost(failure),
        }
    }

    /// Whether the divergence has been steady while `t` fell by this factor.
    fn has_diverged_over(&self, factor: f64) -> bool {
        self.divergence.is_some_and(|divergence| divergence.since >= factor * self.t)
    }
}
