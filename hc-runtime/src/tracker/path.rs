//! One path's progress (Algorithm 3): what its lane tries next, and what it makes of the result.

use super::attempt::{Attempt, Correction, Shape};
use super::check::{Check, CheckOutcome, Probe, noise_after};
use super::control::Control;
use super::endgame::approach::{Action, Approach, SavedState, ZONE, is_far_by_rounding, is_on_broken_curve};
use super::endgame::cauchy::{CauchyLoop, LoopOutcome};
use super::handover::Handover;
use super::lane::{Kept, Lane};
use super::policy::WAYPOINT;
use super::precision::MOST_NOISE;
use super::result::Effort;
use super::tuning::{Precision, Tuning};
use crate::math::complex::divide;
use crate::math::tolerance::{END_ACCURACY, MARGIN};
use crate::status::Failure;
use num_complex::Complex64;

/// The sizes of the start-up's perturbation (Algorithm 2). All but the first are in extended precision.
const START_KICKS: [f64; 4] = [1e-5, 1e-8, 1e-11, 1e-14];
/// A start point that Newton's method moves further than this is no root.
const FURTHEST_START: f64 = 1e-3;

/// A step that does not reach the end goes at most this part of the way, so that `t` keeps its precision.
const LONGEST_STEP: f64 = 0.9;
/// The same while a job creeps.
const CREEPING_STEP: f64 = 0.7;
/// After a second failed landing, the end is likely singular, and tries are spaced out by this factor in `t`.
const LANDING_SPACING: f64 = 1e-2;

/// How a path came to the point that is checked.
#[derive(Clone, Copy, Debug)]
enum Candidate {
    /// It started there.
    InPlace,
    /// The sprint landed there, and only a regular root counts.
    Sprinted,
    /// By a step from here.
    Landing(SavedState),
    Mean {
        winding: usize,
        accuracy: f64,
    },
    Extrapolated,
}

#[derive(Clone, Copy, Debug)]
enum Activity {
    Starting {
        tries: usize,
    },
    Tracking,
    /// Starting again at a point of the path.
    Resuming {
        then_circles: bool,
    },
    Circling(CauchyLoop),
    Checking(Check, Candidate),
}

/// Where the tracker left a path. The point is in its lane.
#[derive(Clone, Copy, Debug)]
pub enum Termination {
    Regular {
        accuracy: f64,
        omega: f64,
        /// Whether its check needed more than f64.
        is_extended: bool,
    },
    /// An isolated multiple root of the squared-up system, and whether it meets the surplus equations.
    Singular {
        accuracy: f64,
        is_true: bool,
    },
    OnCurve,
    AtInfinity,
    /// It is to go on from there in double-double.
    NeedsPrecision,
    Failed(Failure),
}

#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub number: usize,
    pub t: Complex64,
    pub control: Control,
    pub effort: Effort,
    /// The length in `lambda` of the step under way.
    pub size: f64,

    next_t: Complex64,
    activity: Activity,
    creep_until: f64,
    /// The imaginary part of `t` is `bend t (1 - t)`.
    bend: f64,
    /// `None` for a homotopy that has no endgame.
    approach: Option<Approach>,
    /// The end is not tried again until `t` is below this.
    next_landing: f64,
}

impl Path {
    pub const IDLE: Self = Self::new(0, 0.0, 0.0, 0.0, false);

    pub const fn new(number: usize, t: f64, creep_until: f64, bend: f64, has_endgame: bool) -> Self {
        Self {
            number,
            t: Complex64::new(t, 0.0),
            control: Control::START,
            effort: Effort::NONE,
            size: 0.0,

            next_t: Complex64::new(t, 0.0),
            activity: Activity::Starting { tries: 0 },
            creep_until,
            bend,
            approach: if has_endgame { Some(Approach::NEW) } else { None },
            next_landing: creep_until,
        }
    }

    /// A path that only checks where the sprint landed.
    pub fn after_sprint(number: usize, has_endgame: bool, tuning: &Tuning) -> Self {
        let mut path = Self::new(number, 0.0, 0.0, 0.0, has_endgame);
        path.begin_check(Candidate::Sprinted, tuning);
        path
    }

    pub fn hand_over(&self) -> Handover {
        let diverging_since = self.approach.map_or(0.0, |approach| approach.diverging_since());
        let has_started = !matches!(self.activity, Activity::Starting { .. });
        let omega = has_started.then_some(self.control.omega);
        Handover { number: self.number, t: self.t, omega, effort: self.effort, diverging_since }
    }

    pub fn take_over(&mut self, handover: &Handover) {
        (self.t, self.effort) = (handover.t, handover.effort);
        self.approach = self.approach.map(|_| Approach::taking_over(handover.diverging_since));
        if let Some(omega) = handover.omega {
            (self.control, self.activity) = (Control::resuming(omega), Activity::Resuming { then_circles: false });
        }
    }

    /// Whether the attempt under way is a step to this `t`.
    pub fn is_bound_for(&self, t: f64) -> bool {
        matches!(self.activity, Activity::Tracking) && self.next_t == t.into()
    }

    #[inline]
    pub fn plan(&mut self, tuning: &Tuning) -> Attempt {
        if self.is_deep(tuning) {
            self.control.extend(tuning);
        }
        let noise = self.control.noise_bound(tuning);
        let mut attempt = Attempt {
            t: self.t,
            lambda: Complex64::ZERO,
            kick: 0.0,
            floor: 1.0,
            nudge: self.control.nudge(noise, tuning),
            noise,
            adequate: tuning.adequate / self.control.omega,
            goal: MOST_NOISE,
            pivot_reluctance: self.control.pivot_reluctance(tuning),
            is_extended: self.control.is_extended,
            is_refined: self.control.wants_refinement(tuning),
            goes_on: true,
            wants_condition: false,
            is_verified: false,
            kicks_weakest: matches!(self.activity, Activity::Checking(..)),
        };
        match &self.activity {
            Activity::Tracking => {
                let t = self.t.re * (1.0 - self.step_towards_zero(tuning));
                let stops = tuning.stops_at_waypoint && self.t.re > WAYPOINT;
                attempt.t = if stops { t.max(WAYPOINT) } else { t }.into();
                attempt.lambda = ((self.t.re - attempt.t.re) / self.t.re).into();
                self.size = attempt.lambda.re;
                if self.bend != 0.0 {
                    attempt.t.im = self.bend * attempt.t.re * (1.0 - attempt.t.re);
                    attempt.lambda = divide(self.t - attempt.t, self.t);
                    self.size = attempt.lambda.norm();
                }
                if attempt.t.re == 0.0 {
                    (attempt.goal, attempt.nudge, attempt.goes_on) = (END_ACCURACY, 0.0, false);
                }
            }
            Activity::Circling(cauchy_loop) => {
                attempt.t = cauchy_loop.next_t(self.t, self.control.step_size(tuning));
                attempt.lambda = divide(self.t - attempt.t, self.t);
                (self.size, attempt.goal) = (attempt.lambda.norm(), END_ACCURACY);
            }
            Activity::Resuming { .. } => (self.size, attempt.goal) = (0.0, END_ACCURACY),
            &Activity::Starting { tries } => {
                (self.size, attempt.kick) = (0.0, tuning.kick(START_KICKS[tries]));
                attempt.noise = noise_after(attempt.kick, tuning).min(noise);
                (attempt.nudge, attempt.goal) = (self.control.nudge(attempt.noise, tuning), END_ACCURACY);
            }
            Activity::Checking(check, _) => {
                let Probe { kick, floor } = check.probe(tuning);
                (self.size, attempt.kick, attempt.floor) = (0.0, kick, floor);
                attempt.noise = noise_after(attempt.kick, tuning);
                (attempt.adequate, attempt.nudge, attempt.goes_on) = (attempt.noise, 0.0, false);
                attempt.wants_condition = tuning.precision == Precision::F64;
                attempt.is_verified = tuning.precision == Precision::Mixed;
            }
        }
        self.next_t = attempt.t;
        attempt
    }

    fn is_deep(&self, tuning: &Tuning) -> bool {
        match self.activity {
            _ if tuning.precision == Precision::Precise => true,
            Activity::Tracking => self.approach.is_some() && self.t.re < tuning.always_extended,
            Activity::Resuming { .. } | Activity::Circling(_) => true,
            Activity::Starting { .. } | Activity::Checking(..) => false,
        }
    }

    fn step_towards_zero(&self, tuning: &Tuning) -> f64 {
        let size = self.control.step_size(tuning);
        if size >= 1.0 && self.t.re <= self.next_landing {
            return 1.0;
        }
        // Along a bend, a step is longer than its real part. Its slope is at most the bend.
        let stretch =
            if self.bend == 0.0 { 1.0 } else { libm::hypot(1.0, self.bend) / libm::hypot(1.0, self.t.im / self.t.re) };
        (size / stretch).min(if self.t.re > self.creep_until { CREEPING_STEP } else { LONGEST_STEP })
    }

    /// Takes in the result of the attempt. `Some` ends the path.
    #[inline]
    pub fn advance(
        &mut self,
        correction: &Correction,
        shape: Shape,
        lane: &mut Lane<'_, '_>,
        tuning: &Tuning,
    ) -> Option<Termination> {
        self.effort.steps += 1;
        self.effort.rejected_steps += u32::from(!correction.is_accepted);
        self.effort.extended_steps += u32::from(self.control.is_extended);
        self.effort.newton_iterations = self.effort.newton_iterations.saturating_add(correction.iterations as u32);
        match self.activity {
            Activity::Starting { tries } => self.start(tries, correction, shape, tuning),
            Activity::Resuming { .. } if !correction.is_accepted => Some(Termination::Failed(self.failure_to_resume())),
            Activity::Resuming { then_circles } => {
                self.control.accept(0.0, correction, shape, tuning);
                self.activity =
                    if then_circles { Activity::Circling(CauchyLoop::begin(self.t, lane)) } else { Activity::Tracking };
                None
            }
            Activity::Checking(check, candidate) => self.check(check, candidate, correction, lane, tuning),
            Activity::Tracking => self.track(correction, shape, lane, tuning),
            Activity::Circling(cauchy_loop) => self.circle(cauchy_loop, correction, shape, lane, tuning),
        }
    }

    fn failure_to_resume(&self) -> Failure {
        if self.t.re > ZONE { Failure::StepTooSmall } else { Failure::Endgame }
    }

    /// Algorithm 2.
    fn start(&mut self, tries: usize, correction: &Correction, shape: Shape, tuning: &Tuning) -> Option<Termination> {
        if !correction.is_accepted && tries + 1 < START_KICKS.len() {
            self.activity = Activity::Starting { tries: tries + 1 };
            self.control.extend(tuning);
            return None;
        }
        if !correction.is_accepted && tuning.precision == Precision::Mixed {
            return Some(Termination::NeedsPrecision);
        }
        if !correction.is_accepted || correction.moved > FURTHEST_START {
            return Some(Termination::Failed(Failure::BadStart));
        }
        self.control.accept(0.0, correction, shape, tuning);
        self.activity = Activity::Tracking;
        if self.t.re == 0.0 {
            self.begin_check(Candidate::InPlace, tuning);
        }
        None
    }

    /// Accepts or rejects a step. `Some` if the path can go no further.
    #[inline]
    fn judge(&mut self, correction: &Correction, shape: Shape, tuning: &Tuning) -> Option<Failure> {
        if correction.is_accepted {
            self.t = self.next_t;
            self.control.accept(self.size, correction, shape, tuning);
        } else {
            self.control.reject(self.size, correction, tuning);
        }
        if self.effort.steps >= tuning.max_steps {
            return Some(Failure::TooManySteps);
        }
        let is_long_enough = self.control.step_size(tuning) > tuning.min_step;
        (!is_long_enough).then_some(Failure::StepTooSmall)
    }

    #[inline]
    fn track(
        &mut self,
        correction: &Correction,
        shape: Shape,
        lane: &mut Lane<'_, '_>,
        tuning: &Tuning,
    ) -> Option<Termination> {
        let before = SavedState { t: self.t, control: self.control };
        let stuck = self.judge(correction, shape, tuning);
        if self.t.re == 0.0 {
            self.control.is_extended = before.control.is_extended;
            self.begin_check(Candidate::Landing(before), tuning);
            return None;
        }
        if self.next_t.re == 0.0 && before.control.is_extended == self.control.is_extended {
            self.next_landing = self.t.re * if self.next_landing == self.creep_until { 0.5 } else { LANDING_SPACING };
        }
        let Some(approach) = &mut self.approach else { return stuck.map(Termination::Failed) };
        let action = match stuck {
            Some(failure) => approach.give_up(failure, self.t, &self.control, lane, tuning),
            None if self.control.outgrows(tuning) => Action::HandOver,
            None => approach.observe(self.t, &self.control, lane, tuning),
        };
        self.control.follows_power = approach.follows_power();
        self.follow(action, lane, tuning)
    }

    #[inline]
    fn follow(&mut self, action: Action, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> Option<Termination> {
        match action {
            Action::GoOn => None,
            Action::Diverges => Some(Termination::AtInfinity),
            Action::OnCurve => Some(Termination::OnCurve),
            Action::HandOver => Some(Termination::NeedsPrecision),
            Action::Lost(failure) => Some(Termination::Failed(failure)),
            Action::Extrapolated => self.check_limit(Candidate::Extrapolated, lane, tuning),
            Action::Circle(saved) => {
                self.resume(Kept::Saved, saved, true, lane);
                None
            }
        }
    }

    fn resume(
        &mut self,
        point: Kept,
        SavedState { t, control }: SavedState,
        then_circles: bool,
        lane: &mut Lane<'_, '_>,
    ) {
        lane.return_to(point);
        (self.t, self.control, self.activity) = (t, control, Activity::Resuming { then_circles });
    }

    fn circle(
        &mut self,
        mut cauchy_loop: CauchyLoop,
        correction: &Correction,
        shape: Shape,
        lane: &mut Lane<'_, '_>,
        tuning: &Tuning,
    ) -> Option<Termination> {
        if self.judge(correction, shape, tuning).is_some() {
            return Some(Termination::Failed(Failure::Endgame));
        }
        match cauchy_loop.arrive(self.t, &self.control, lane, tuning) {
            LoopOutcome::Open => self.activity = Activity::Circling(cauchy_loop),
            LoopOutcome::Lost => return self.go_deeper(lane),
            LoopOutcome::Closed { winding, accuracy } => {
                return self.check_limit(Candidate::Mean { winding, accuracy }, lane, tuning);
            }
        }
        None
    }

    fn check_limit(&mut self, candidate: Candidate, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> Option<Termination> {
        lane.keep(Kept::BeforeCheck);
        self.t = Complex64::ZERO;
        self.begin_check(candidate, tuning);
        None
    }

    /// The circles went around several roots, or around more than their end.
    fn go_deeper(&mut self, lane: &mut Lane<'_, '_>) -> Option<Termination> {
        let Some(saved) = self.approach.as_mut().and_then(Approach::go_deeper) else {
            return Some(Termination::Failed(Failure::Endgame));
        };
        self.resume(Kept::Saved, saved, false, lane);
        None
    }

    fn begin_check(&mut self, candidate: Candidate, tuning: &Tuning) {
        self.activity = Activity::Checking(Check::new(&self.control, tuning), candidate);
    }

    fn check(
        &mut self,
        check: Check,
        candidate: Candidate,
        correction: &Correction,
        lane: &mut Lane<'_, '_>,
        tuning: &Tuning,
    ) -> Option<Termination> {
        if self.control.is_extended && correction.is_accepted {
            (self.control.f64_noise, self.control.condition) = (correction.f64_noise, correction.condition);
        }
        match (check.judge(correction, &self.control, tuning), candidate) {
            (CheckOutcome::TryAgain(next), _) => {
                self.activity = Activity::Checking(next, candidate);
                self.control.extend(tuning);
                None
            }
            // A path that does not wind may be a regular one that was only hard to finish. One that does is not.
            (CheckOutcome::Regular { .. }, Candidate::Mean { winding: 2.., .. }) => self.go_deeper(lane),
            (CheckOutcome::Regular { omega, .. }, _)
                if self.approach.is_some() && is_on_broken_curve(omega, &self.control, lane) =>
            {
                Some(if is_far_by_rounding(lane) { Termination::AtInfinity } else { Termination::OnCurve })
            }
            (CheckOutcome::Regular { accuracy, omega }, _) => {
                Some(Termination::Regular { accuracy, omega, is_extended: self.control.is_extended })
            }
            (CheckOutcome::NotRegular, _) if self.approach.is_none() => Some(Termination::Failed(Failure::Endgame)),
            (CheckOutcome::NotRegular, Candidate::InPlace) if tuning.precision == Precision::Mixed => {
                self.activity = Activity::Starting { tries: 0 };
                Some(Termination::NeedsPrecision)
            }
            (CheckOutcome::NotRegular, Candidate::InPlace | Candidate::Sprinted) => {
                Some(Termination::Failed(Failure::BadStart))
            }
            (CheckOutcome::NotRegular, Candidate::Landing(before)) => {
                let is_trusted = tuning.precision != Precision::Mixed;
                let termination = is_trusted.then(|| identify(0.0, true, lane)).flatten();
                termination.or_else(|| self.take_off(before, lane, tuning))
            }
            (CheckOutcome::NotRegular, Candidate::Mean { accuracy, .. }) => {
                lane.return_to(Kept::BeforeCheck);
                identify(accuracy, true, lane).or_else(|| self.go_deeper(lane))
            }
            (CheckOutcome::NotRegular, Candidate::Extrapolated) => {
                lane.return_to(Kept::BeforeCheck);
                identify(0.0, false, lane).or_else(|| self.go_deeper(lane))
            }
        }
    }

    /// Takes back a landing at a point that is not known to be a root.
    fn take_off(&mut self, before: SavedState, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> Option<Termination> {
        self.resume(Kept::BeforeCheck, before, false, lane);
        self.next_landing = self.t.re * LANDING_SPACING;
        (tuning.precision == Precision::Mixed).then_some(Termination::NeedsPrecision)
    }
}

/// What the lane's point is, if it is a root at all. Newton's method has shown that it is not a regular one.
fn identify(accuracy: f64, may_be_on_curve: bool, lane: &mut Lane<'_, '_>) -> Option<Termination> {
    // The endgame's own estimate of its error misses rounding.
    let accuracy = accuracy.max(END_ACCURACY);
    if may_be_on_curve && lane.lies_on_curve(accuracy) {
        return Some(Termination::OnCurve);
    }
    if !lane.prepare_inspection() {
        return None;
    }
    // The accuracy that is claimed is the one that was shown.
    let errors = [accuracy, MARGIN * accuracy];
    if let Some(accuracy) = errors.into_iter().find(|&error| lane.inspector.meets_all_equations(lane.point, error)) {
        return Some(Termination::Singular { accuracy, is_true: true });
    }
    let is_extraneous = lane.inspector.has_surplus() && lane.inspector.is_near_zero(lane.point, errors[1]);
    is_extraneous.then_some(Termination::Singular { accuracy: errors[1], is_true: false })
}
