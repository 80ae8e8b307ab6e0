//! Watches a path near its end, and decides when it diverges, needs more precision, or can be followed no further.

use super::valuation::{Divergence, fastest_growth, noise_of_growth, way_left};
use crate::math::complex::ROUNDOFF;
use crate::math::tolerance::{END_ACCURACY, HALF_DIGITS, LARGEST_CONDITION};
use crate::status::Failure;
use crate::tracker::control::Control;
use crate::tracker::lane::{Kept, Lane};
use crate::tracker::precision::{LARGEST_MIXED_CONDITION, MOST_NOISE, NOISE_FOR_REFINEMENT};
use crate::tracker::tuning::{Precision, Tuning};
use num_complex::Complex64;

/// The endgame starts at this `t`. Most regular paths land from above it.
pub const ZONE: f64 = 1e-2;
/// The fall in `t` over which a valuation must be steady, for a path to be ended as diverging.
const LONG_DIVERGENCE: f64 = 100.0;
/// The same for a path that can be followed no further.
const SHORT_DIVERGENCE: f64 = 4.0;
/// A path diverges once no root can hide above this `ε`.
const SMALLEST_HIDDEN_ROOT: f64 = 1e-40;
/// A hidden root shows as a drift that grows as fast as the path's condition number, so its own is at least theirs over the
/// drift. A path also diverges once f64 would leave this error in such a root, whose condition number is then above 1e14.
const LARGEST_F64_NOISE: f64 = ROUNDOFF * LARGEST_CONDITION;
/// Or once the scaled Jacobian's would be above this, where double-double leaves only half the digits of f64.
const CONDITION_AT_INFINITY: f64 = HALF_DIGITS / (ROUNDOFF * ROUNDOFF);
/// The drift counts for that once a coordinate has grown by this factor. Until then, a high power may still be all but constant.
const CLEAR_DIVERGENCE: f64 = 10.0;
/// Either must have grown by this factor with the divergence, or it may have another cause.
const CLEAR_GROWTH: f64 = 100.0;
/// A path that is finite and has not landed by this `t` goes to the circles. If their mean is no root, it goes on to the other.
const DEEP: f64 = 1e-45;
const DEEPEST: f64 = 1e-270;
/// Beyond this `ω`, a point in f64 is about to be too coarse to tell one path from the next.
const LARGEST_MIXED_OMEGA: f64 = 1.0 / MOST_NOISE;
/// A finite path is followed until f64 would leave `LARGEST_F64_NOISE`, or the scaled Jacobian's condition number is this, which may be
/// far above that of the equations as written. If its end turns out to be no root, it goes on as if it were moving.
const LARGEST_SCALED_CONDITION: f64 = CONDITION_AT_INFINITY / CLEAR_GROWTH;
/// One that is still moving is followed until double-double itself gives out.
const LARGEST_MOVING_NOISE: f64 = 1e6;
/// From this error of f64, or this `ω`, on, the rounding of the data may soon break up a curve that the path is nearing.
const NOISE_NEAR_CURVE: f64 = crate::inspection::LOOSE;
const OMEGA_NEAR_CURVE: f64 = 1e11;
/// A path is near its limit if it would move less than this on its way to `t = 0`, at its present speed.
const NEARLY_AT_REST: f64 = 1e-3;
/// A path is hard while f64 residuals are too noisy for it, or its `ω` is above this.
const HARD_OMEGA: f64 = 1e5;
/// A step is wasted if it is rejected, or if the path is hard and the step shorter than this.
const USEFUL_STEP: f64 = 0.25;
/// The wasted steps after which a precision gives up.
const WASTED_STEPS: f64 = 40.0;
/// From about this `ω μ_u` on, double-double fails equation (14) in its turn. A step that is rejected there is lost for good.
const GIVING_OUT: f64 = 1e10;
const MOST_LOST_STEPS: u32 = 3;

pub enum Action {
    GoOn,
    Diverges,
    OnCurve,
    HandOver,
    /// Go back to the saved state, and circle the end.
    Circle(SavedState),
    /// The lane's point is now the end, by extrapolation.
    Extrapolated,
    Lost(Failure),
}

/// What the path knew at a point that its lane keeps.
#[derive(Clone, Copy, Debug)]
pub struct SavedState {
    pub t: Complex64,
    pub control: Control,
}

#[derive(Clone, Copy, Debug)]
pub struct Approach {
    /// The last `t` that was seen.
    t: f64,
    divergence: Option<Divergence>,
    /// Where a divergence began that another precision saw, or 0.
    inherited_since: f64,
    pub saved: Option<SavedState>,
    wasted_steps: u32,
    lost_steps: u32,
    /// The least drift, noise and condition number of this divergence.
    least_drift: f64,
    least_noise: f64,
    least_condition: f64,
    /// Whether the drift has clearly risen since, as it does on the way to a finite root.
    is_levelling_off: bool,
    has_looked_for_curve: bool,
    /// An end was found once, and was no root.
    goes_deep: bool,
}

impl Approach {
    pub const NEW: Self = Self {
        t: 1.0,
        divergence: None,
        inherited_since: 0.0,
        saved: None,
        wasted_steps: 0,
        lost_steps: 0,
        least_drift: f64::INFINITY,
        least_noise: f64::INFINITY,
        least_condition: f64::INFINITY,
        is_levelling_off: false,
        has_looked_for_curve: false,
        goes_deep: false,
    };

    pub const fn taking_over(diverging_since: f64) -> Self {
        Self { inherited_since: diverging_since, ..Self::NEW }
    }

    pub fn diverging_since(&self) -> f64 {
        self.divergence.map_or(0.0, |divergence| divergence.since)
    }

    pub fn follows_power(&self) -> bool {
        self.divergence.is_some()
    }

    /// Lets the path go on from its saved state once more, unless it had become too slow to follow.
    pub fn go_deeper(&mut self) -> Option<SavedState> {
        let may_go_on = !self.goes_deep && f64::from(self.wasted_steps) <= WASTED_STEPS;
        *self = Self { goes_deep: true, saved: self.saved, ..Self::NEW };
        self.saved.filter(|_| may_go_on)
    }

    /// Takes in a step that has left the path at `at`.
    #[inline]
    pub fn observe(&mut self, at: Complex64, control: &Control, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> Action {
        if at.re > ZONE {
            return Action::GoOn;
        }
        let (t, is_noisy) = (at.re, control.f64_noise > MOST_NOISE);
        let before = core::mem::replace(&mut self.t, t);
        // Short steps past an obstacle are what a bent path is for.
        let is_passing = tuning.bend != 0.0 && control.sees_obstacle();
        let is_hard = (is_noisy || control.omega > HARD_OMEGA) && !is_passing;
        // A retry's steps are shorter by its own choice, and in double-double it has nobody to hand over to.
        let patience = if tuning.precision == Precision::Precise { tuning.patience } else { 1.0 };
        let is_short = |useful: f64| t == before || (is_hard && t > before * (1.0 - useful));
        self.wasted_steps += u32::from(is_short(USEFUL_STEP / (patience * patience)));
        if t != before {
            if self.saved.is_none() || (!is_short(USEFUL_STEP) && is_good_for_circles(control)) {
                lane.keep(Kept::Saved);
                self.saved = Some(SavedState { t: at, control: *control });
            }
            let since = self.diverging_since().max(core::mem::take(&mut self.inherited_since)).max(t);
            let drift_before = self.divergence.map_or(f64::INFINITY, |divergence| divergence.drift);
            let goes_on =
                || self.divergence.filter(|_| tuning.precision != Precision::Precise)?.by_secant(lane, at, t / before);
            self.divergence = Divergence::by_series(lane, at, since).or_else(goes_on);
            self.watch(control);
            if self.is_certain_to_diverge(drift_before, at, control, lane) {
                return Action::Diverges;
            }
        }
        let is_giving_out = t == before && control.omega * control.f64_noise > GIVING_OUT;
        self.lost_steps += u32::from(is_giving_out);
        let is_exhausted = f64::from(self.wasted_steps) > WASTED_STEPS * tuning.patience
            || self.lost_steps > MOST_LOST_STEPS
            || t < if self.goes_deep { DEEPEST } else { DEEP };
        if tuning.precision == Precision::Mixed {
            let needs_precision = control.omega > LARGEST_MIXED_OMEGA || control.f64_noise > NOISE_FOR_REFINEMENT;
            return if is_exhausted || needs_precision { Action::HandOver } else { Action::GoOn };
        }
        let noise = lane.coarse_norm(|unknown| lane.column.f64_noise(unknown));
        let noise = if tuning.precision == Precision::Precise { noise } else { 0.0 };
        let is_beyond_reach =
            !self.goes_deep && (noise > LARGEST_F64_NOISE || control.condition > LARGEST_SCALED_CONDITION);
        // Beyond that `ω`, the final check could not tell the ends of two paths apart.
        let is_at_end = (is_beyond_reach || control.omega > LARGEST_CONDITION) && speed(lane, at) <= NEARLY_AT_REST;
        if is_exhausted || is_at_end || noise > LARGEST_MOVING_NOISE {
            return self.give_up(Failure::Endgame, at, control, lane, tuning);
        }
        let is_spoilt =
            noise > NOISE_NEAR_CURVE || (control.condition * ROUNDOFF > NOISE_NEAR_CURVE && has_rounded_zero(lane));
        let may_be_near_curve = is_spoilt || control.omega > OMEGA_NEAR_CURVE;
        if may_be_near_curve && self.finds_curve(at, lane, tuning) { Action::OnCurve } else { Action::GoOn }
    }

    /// One drift can be small by chance, so the one before counts too.
    fn is_certain_to_diverge(&self, drift_before: f64, at: Complex64, control: &Control, lane: &Lane<'_, '_>) -> bool {
        let Some(divergence) = self.divergence.filter(|_| self.has_diverged_over(LONG_DIVERGENCE)) else {
            return false;
        };
        let has_grown = || libm::pow(divergence.since / self.t, -fastest_growth(lane, at)) >= CLEAR_DIVERGENCE;
        let drift = if control.condition > 1.0 && has_grown() { divergence.drift.max(drift_before) } else { 1.0 };
        let is_too_noisy = || {
            let noise = noise_of_growth(lane, at);
            noise > LARGEST_F64_NOISE * drift && noise > (CLEAR_GROWTH * self.least_noise).min(LARGEST_F64_NOISE)
        };
        let is_too_singular =
            control.condition > (CONDITION_AT_INFINITY * drift).max(CLEAR_GROWTH * self.least_condition);
        divergence.drift * self.t < SMALLEST_HIDDEN_ROOT
            || (control.condition > 1.0 && (is_too_singular || is_too_noisy()))
    }

    fn watch(&mut self, control: &Control) {
        /// The drift of a true divergence falls, though not always at every step.
        const CLEAR_RISE: f64 = 4.0;
        let Some(Divergence { drift, .. }) = self.divergence else {
            (self.least_drift, self.least_noise, self.least_condition) = (f64::INFINITY, f64::INFINITY, f64::INFINITY);
            return self.is_levelling_off = false;
        };
        self.is_levelling_off = drift > CLEAR_RISE * self.least_drift;
        (self.least_drift, self.least_noise) = (self.least_drift.min(drift), self.least_noise.min(control.f64_noise));
        if control.condition > 1.0 {
            self.least_condition = self.least_condition.min(control.condition);
        }
    }

    /// Looks once, when the path has all but stopped moving.
    fn finds_curve(&mut self, at: Complex64, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> bool {
        let is_time = !self.has_looked_for_curve && !tuning.needs_regular_end && speed(lane, at) <= NEARLY_AT_REST;
        self.has_looked_for_curve |= is_time;
        is_time && !tuning.seeks_limits && lane.lies_on_curve(speed(lane, at))
    }

    /// Decides about a path that this precision can follow no further.
    pub fn give_up(
        &mut self,
        failure: Failure,
        at: Complex64,
        control: &Control,
        lane: &mut Lane<'_, '_>,
        tuning: &Tuning,
    ) -> Action {
        if failure == Failure::TooManySteps || control.is_blocked(tuning) {
            return Action::Lost(failure);
        }
        if tuning.precision == Precision::Mixed {
            return Action::HandOver;
        }
        if self.has_diverged_over(SHORT_DIVERGENCE) {
            // A path to a large root may have been stopped on its way.
            let was_stopped = control.sees_obstacle() && !self.has_diverged_over(LONG_DIVERGENCE);
            return if was_stopped || self.is_levelling_off { Action::Lost(failure) } else { Action::Diverges };
        }
        if self.saved.is_some() && self.finds_curve(at, lane, tuning) {
            return Action::OnCurve;
        }
        if self.has_looked_for_curve && self.extrapolates(at, lane) {
            return Action::Extrapolated;
        }
        match self.saved {
            Some(saved) if !tuning.needs_regular_end => Action::Circle(saved),
            _ => Action::Lost(failure),
        }
    }

    /// Moves the lane's point to the end, if the Taylor coefficients say well enough where that is.
    fn extrapolates(&self, at: Complex64, lane: &mut Lane<'_, '_>) -> bool {
        let is_accurate = lane.norm(|unknown| way_left(lane, unknown, at).1.into()) <= END_ACCURACY;
        for unknown in (0..lane.unknowns()).filter(|_| is_accurate) {
            let rest = lane.column.remainder(unknown) + way_left(lane, unknown, at).0;
            lane.column.set(unknown, lane.column.coefficient(unknown, 0), rest);
        }
        is_accurate
    }

    /// Whether the divergence has been steady while `t` fell by this factor.
    fn has_diverged_over(&self, factor: f64) -> bool {
        self.diverging_since() >= factor * self.t
    }
}

/// A circle should be small, but well outside the cluster into which rounded data split a multiple root.
fn is_good_for_circles(control: &Control) -> bool {
    control.omega <= LARGEST_MIXED_OMEGA
        && control.f64_noise <= NOISE_FOR_REFINEMENT
        && control.condition <= LARGEST_MIXED_CONDITION
}

/// Whether a path has all but stopped, and is about as near to `end` as it has left to go.
pub fn is_nearing(end: Kept, at: Complex64, lane: &Lane<'_, '_>) -> bool {
    /// The way left is the speed times the winding number.
    const MOST_WINDING: f64 = 32.0;
    let gap = |unknown: usize| {
        (lane.column.coefficient(unknown, 0) - lane.memory[end.start(lane.unknowns()) + unknown]).l1_norm()
    };
    speed(lane, at) <= NEARLY_AT_REST && lane.coarse_norm(gap) <= MOST_WINDING * speed(lane, at)
}

/// How far the path would move on its way to `t = 0`, at its present speed.
fn speed(lane: &Lane<'_, '_>, at: Complex64) -> f64 {
    lane.coarse_norm(|unknown| lane.series(unknown, at)[1].l1_norm())
}

/// A parameter that is a zero with a rounding error, such as the cosine of a right angle, is not changed by a change of its
/// last digits. What it does to a root shows only in the condition number.
fn has_rounded_zero(lane: &mut Lane<'_, '_>) -> bool {
    lane.prepare_inspection() && lane.inspector.has_rounded_zero()
}

/// Whether a regular root is one into which rounding has broken a curve. Rounding the data could move such a root far.
///
/// Where zeros are rounded, curves also cross and are multiple. That pins a root near the crossing, but rounding could still move
/// it as far as the next. Elsewhere that would be no evidence: it holds for any ill-conditioned root beside a curve.
pub fn is_on_broken_curve(omega: f64, control: &Control, lane: &mut Lane<'_, '_>) -> bool {
    /// A root that rounding moves by less than this has most of its digits from the data.
    const WELL_DETERMINED: f64 = 1e-7;
    /// The drift is of several units in the last place and the error is one sample of one, so it may be this many times larger.
    const MOST_DRIFT: f64 = 100.0;
    let error = control.f64_noise.max(control.condition * ROUNDOFF);
    let is_pinned = error > WELL_DETERMINED && error * omega > NOISE_NEAR_CURVE && has_rounded_zero(lane);
    let is_loose = error * MOST_DRIFT > NOISE_NEAR_CURVE
        && lane.prepare_inspection()
        && lane.inspector.drift(lane.point) > NOISE_NEAR_CURVE;
    (is_pinned || is_loose) && lane.lies_on_curve(error.min(omega.recip()))
}

/// Whether such a root is instead one that rounding has brought in from infinity. The problem's own units may come from a
/// coefficient that is all rounding, so it is measured in those of the path's start.
pub fn is_far_by_rounding(lane: &mut Lane<'_, '_>) -> bool {
    let is_far = |unknown: usize| lane.weight(unknown) * HALF_DIGITS > lane.frames.from.axis(unknown).unit;
    (0..lane.unknowns()).any(is_far) && lane.inspector.drift(lane.point) > NOISE_NEAR_CURVE
}
