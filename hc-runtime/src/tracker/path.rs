//! One path's progress (Algorithm 3): what its lane tries next, and what it makes of the result.

use super::check::{Check, Finding, Probe, noise_after};
use super::corrector::Correction;
use super::endgame::Lane;
use super::endgame::approach::{Approach, Checkpoint, Verdict};
use super::endgame::cauchy::{Circuit, Lap};
use super::precision::MOST_NOISE;
use super::predictor::Shape;
use super::record::Effort;
use super::step_control::Control;
use super::stepper::Attempt;
use super::tuning::Tuning;
use crate::math::complex::{ROUNDOFF, divide};
use crate::status::Failure;

use num_complex::Complex64;

/// The sizes of the start-up's perturbation (Algorithm 2). All but the first are in extended precision.
const START_KICKS: [f64; 4] = [1e-5, 1e-8, 1e-11, 1e-14];
/// A start point that Newton's method moves further than this is no root.
const FURTHEST_START: f64 = 1e-3;

/// The error allowed in an end point before its check, and in the samples of a Cauchy integral.
const FINE_GOAL: f64 = 1e-12;
/// A step that does not reach the end goes at most this part of the way, so that `t` keeps its precision.
const LONGEST_STEP: f64 = 0.9;
/// The same while a job creeps.
const CREEPING_STEP: f64 = 0.7;
/// Below this `t`, and in the endgame's circles, residuals are always in extended precision. Rounding can swallow the last
/// of the homotopy whole, and then f64 follows a smooth path of other equations with no sign of noise.
const ALWAYS_EXTENDED: f64 = 1e-7;
/// The same in a retry.
const ALWAYS_EXTENDED_WITH_CARE: f64 = 1e-2;
/// The error assumed in an end point at which Newton's method stopped without converging quadratically.
const STALLED_ACCURACY: f64 = 1e-8;

#[derive(Clone, Copy, Debug)]
enum Phase {
    Starting {
        tries: usize,
    },
    Tracking,
    /// Starting again at the endgame's checkpoint.
    Returning,
    Circling(Circuit),
    Checking(Check),
}

/// Where the tracker left a path. The point is in its lane.
#[derive(Clone, Copy, Debug)]
pub enum Arrival {
    Regular {
        accuracy: f64,
        omega: f64,
    },
    /// Not yet known to be a root, or isolated.
    Singular {
        accuracy: f64,
    },
    AtInfinity {
        is_certain: bool,
    },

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
    phase: Phase,
    creep_until: f64,
    /// `None` for a homotopy that has no endgame.
    approach: Option<Approach>,
    /// The end is not tried again until `t` is below this.
    next_landing: f64,
}

impl Path {
    pub fn new(number: usize, t: f64, creep_until: f64, has_endgame: bool) -> Self {
        Self {
            number,
            t: t.into(),
            control: Control::START,
            effort: Effort::NONE,
            size: 0.0,

            next_t: t.into(),
            phase: Phase::Starting { tries: 0 },
            creep_until,
            approach: has_endgame.then_some(Approach::NEW),
            next_landing: creep_until,
        }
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
            nudge: self.control.nudge(noise),
            noise,
            adequate: tuning.adequate / self.control.omega,
            goal: MOST_NOISE,
            pivot_reluctance: self.control.pivot_reluctance(tuning),
            is_extended: self.control.is_extended,
            is_refined: self.control.wants_refinement(tuning),
            goes_on: true,
        };
        match &self.phase {
            Phase::Tracking => {
                attempt.t = (self.t.re * (1.0 - self.step_towards_zero(tuning))).into();
                attempt.lambda = ((self.t.re - attempt.t.re) / self.t.re).into();
                self.size = attempt.lambda.re;
                if let Some(bend) = tuning.options.bend {
                    attempt.t.im = bend * attempt.t.re * (1.0 - attempt.t.re);
                    attempt.lambda = divide(self.t - attempt.t, self.t);
                }
                if attempt.t.re == 0.0 {
                    (attempt.goal, attempt.nudge, attempt.goes_on) = (FINE_GOAL, 0.0, false);
                }
            }
            Phase::Circling(circuit) => {
                attempt.t = circuit.next_t(self.t, self.control.step_size(tuning));
                attempt.lambda = divide(self.t - attempt.t, self.t);
                (self.size, attempt.goal) = (attempt.lambda.norm(), FINE_GOAL);
            }
            Phase::Returning => (self.size, attempt.goal) = (0.0, FINE_GOAL),
            &Phase::Starting { tries } => {
                (self.size, attempt.kick) = (0.0, START_KICKS[tries]);
                attempt.noise = noise_after(attempt.kick).min(noise);
                (attempt.nudge, attempt.goal) = (self.control.nudge(attempt.noise), FINE_GOAL);
            }
            Phase::Checking(check) => {
                let Probe { kick, floor } = check.probe(&self.control, tuning);
                (self.size, attempt.kick, attempt.floor) = (0.0, kick, floor);
                attempt.noise = noise_after(attempt.kick);
                (attempt.adequate, attempt.nudge, attempt.goes_on) = (attempt.noise, 0.0, false);
            }
        }
        self.next_t = attempt.t;
        attempt
    }

    fn is_deep(&self, tuning: &Tuning) -> bool {
        let depth = if tuning.options.care == 0 { ALWAYS_EXTENDED } else { ALWAYS_EXTENDED_WITH_CARE };
        match self.phase {
            Phase::Tracking => self.approach.is_some() && self.t.re < depth,
            Phase::Returning | Phase::Circling(_) => true,
            Phase::Starting { .. } | Phase::Checking(_) => false,
        }
    }

    fn step_towards_zero(&self, tuning: &Tuning) -> f64 {
        let size = self.control.step_size(tuning);
        if size >= 1.0 && self.t.re <= self.next_landing {
            return 1.0;
        }
        size.min(if self.t.re > self.creep_until { CREEPING_STEP } else { LONGEST_STEP })
    }

    /// Takes in the result of the attempt. `Some` ends the path.
    #[inline]
    pub fn advance(
        &mut self,
        correction: &Correction,
        shape: Shape,
        lane: &mut Lane<'_>,
        tuning: &Tuning,
    ) -> Option<Arrival> {
        self.effort.steps += 1;
        self.effort.rejected_steps += u32::from(!correction.is_accepted);
        self.effort.extended_steps += u32::from(self.control.is_extended);
        self.effort.newton_iterations = self.effort.newton_iterations.saturating_add(correction.iterations as u32);
        match self.phase {
            Phase::Starting { tries } => self.start(tries, correction, shape, tuning),
            Phase::Returning => self.begin_circling(correction, shape, lane, tuning),
            Phase::Checking(check) => self.check(check, correction, tuning),
            Phase::Tracking => self.track(correction, shape, lane, tuning),
            Phase::Circling(circuit) => self.circle(circuit, correction, shape, lane, tuning),
        }
    }

    /// Algorithm 2.
    fn start(&mut self, tries: usize, correction: &Correction, shape: Shape, tuning: &Tuning) -> Option<Arrival> {
        if !correction.is_accepted && tries + 1 < START_KICKS.len() {
            self.phase = Phase::Starting { tries: tries + 1 };
            self.control.extend(tuning);
            return None;
        }
        if !correction.is_accepted || correction.moved > FURTHEST_START {
            return Some(Arrival::Failed(Failure::BadStart));
        }
        self.control.accept(0.0, correction, shape, tuning);
        self.phase = Phase::Tracking;
        if self.t.re == 0.0 {
            self.begin_check(STALLED_ACCURACY);
        }
        None
    }

    fn begin_circling(
        &mut self,
        correction: &Correction,
        shape: Shape,
        lane: &mut Lane<'_>,
        tuning: &Tuning,
    ) -> Option<Arrival> {
        if !correction.is_accepted {
            return Some(Arrival::Failed(Failure::Endgame));
        }
        self.control.accept(0.0, correction, shape, tuning);
        self.phase = Phase::Circling(Circuit::begin(self.t.re, lane));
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
        if self.effort.steps >= tuning.options.max_steps {
            return Some(Failure::TooManySteps);
        }
        let is_long_enough = self.control.step_size(tuning) > tuning.options.min_step.max(4.0 * ROUNDOFF);
        (!is_long_enough).then_some(Failure::StepTooSmall)
    }

    #[inline]
    fn track(
        &mut self,
        correction: &Correction,
        shape: Shape,
        lane: &mut Lane<'_>,
        tuning: &Tuning,
    ) -> Option<Arrival> {
        /// After a second failed landing, the end is likely singular, and tries are spaced out by this factor in `t`.
        const LANDING_SPACING: f64 = 1e-2;
        let was_extended = self.control.is_extended;
        let stuck = self.judge(correction, shape, tuning);
        if self.t.re == 0.0 {
            self.control.is_extended = was_extended;
            self.begin_check(STALLED_ACCURACY);
            return None;
        }
        if self.next_t.re == 0.0 && was_extended == self.control.is_extended {
            self.next_landing = self.t.re * if self.next_landing == self.creep_until { 0.5 } else { LANDING_SPACING };
        }
        let Some(approach) = &mut self.approach else { return stuck.map(Arrival::Failed) };
        let verdict = match stuck {
            Some(failure) => approach.give_up(failure, &self.control, tuning),
            None => approach.observe(self.t.re, &self.control, lane, tuning),
        };
        match verdict {
            Verdict::GoOn => None,
            Verdict::Diverges { is_certain } => Some(Arrival::AtInfinity { is_certain }),
            Verdict::Lost(failure) => Some(Arrival::Failed(failure)),
            Verdict::Circle(_) if tuning.options.bend.is_some() => Some(Arrival::Failed(Failure::Endgame)),
            Verdict::Circle(Checkpoint { t, control }) => {
                lane.return_to_checkpoint();
                (self.t, self.phase, self.control) = (t.into(), Phase::Returning, control);
                None
            }
        }
    }

    fn circle(
        &mut self,
        mut circuit: Circuit,
        correction: &Correction,
        shape: Shape,
        lane: &mut Lane<'_>,
        tuning: &Tuning,
    ) -> Option<Arrival> {
        if self.judge(correction, shape, tuning).is_some() {
            return Some(Arrival::Failed(Failure::Endgame));
        }
        match circuit.arrive(self.t, &self.control, lane, tuning) {
            Lap::Open => self.phase = Phase::Circling(circuit),
            Lap::Lost => return Some(Arrival::Failed(Failure::Endgame)),
            // A path that does not wind may be a regular one that was only hard to finish.
            Lap::Closed { winding: 1, accuracy } => {
                self.t = Complex64::ZERO;
                self.begin_check(accuracy);
            }
            Lap::Closed { accuracy, .. } => return Some(Arrival::Singular { accuracy }),
        }
        None
    }

    fn begin_check(&mut self, accuracy: f64) {
        self.phase = Phase::Checking(Check::new(accuracy, &self.control));
    }

    fn check(&mut self, check: Check, correction: &Correction, tuning: &Tuning) -> Option<Arrival> {
        match check.judge(correction, &self.control, tuning) {
            Finding::Regular { accuracy, omega } => return Some(Arrival::Regular { accuracy, omega }),
            Finding::Singular { accuracy } => return Some(Arrival::Singular { accuracy }),
            Finding::TryAgain(next) => self.phase = Phase::Checking(next),
        }
        self.control.extend(tuning);
        None
    }
}
