//! One path's progress (Algorithm 3): what its lane tries next, and what it makes of the result.

use super::corrector::Correction;
use super::endgame::Lane;
use super::endgame::approach::{Approach, Checkpoint, Verdict};
use super::endgame::cauchy::{Circuit, Lap};
use super::predictor::Shape;
use super::record::{Effort, Failure};
use super::step_control::{Control, LEAST_NOISE, MOST_NOISE, Tuning};
use super::stepper::Attempt;
use crate::math::complex::{ROUNDOFF, divide};

use num_complex::Complex64;

/// The sizes of the start-up's perturbation (Algorithm 2). All but the first are in extended precision.
const START_KICKS: [f64; 4] = [1e-5, 1e-8, 1e-11, 1e-14];
/// A start point that Newton's method moves further than this is no root.
const FURTHEST_START: f64 = 1e-3;

/// The sizes of the perturbation from which a regular root draws Newton's method back to itself, and a
/// multiple root or a point on a curve does not. All but the first are in extended precision.
/// A size comes twice where the first try may itself be what makes the point accurate enough. The last is so near the
/// roundoff that it proves less, and is only for roots that f64 cannot refine.
const CHECK_KICKS: [f64; 5] = [1.5e-8, 1.5e-8, 1e-11, 1e-11, 1e-13];
/// Those without extended precision. The larger clears more noise.
const F64_CHECK_KICKS: [f64; 3] = [1.5e-8, 1e-5, 1e-5];
/// The root is back if it is within this part of the perturbation.
const RETURNED: f64 = 1.0 / 32.0;
/// In the check, updates must contract until they are this part of the perturbation.
const CHECK_NOISE: f64 = 1e-4;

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
    /// If the check fails, the point is singular, and this accurate.
    Checking {
        tries: usize,
        accuracy: f64,
    },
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
                attempt.noise = (attempt.kick * CHECK_NOISE).clamp(LEAST_NOISE, noise);
                (attempt.nudge, attempt.goal) = (self.control.nudge(attempt.noise), FINE_GOAL);
            }
            &Phase::Checking { tries, .. } => {
                (self.size, attempt.kick) = (0.0, self.check_kicks(tuning)[tries]);
                attempt.noise = (attempt.kick * CHECK_NOISE).max(LEAST_NOISE);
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
            Phase::Starting { .. } | Phase::Checking { .. } => false,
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
            Phase::Checking { tries, accuracy } => self.check(tries, accuracy, correction, tuning),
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
        self.phase = Phase::Checking { tries: usize::from(self.control.is_extended), accuracy };
    }

    fn check(&mut self, tries: usize, accuracy: f64, correction: &Correction, tuning: &Tuning) -> Option<Arrival> {
        let kicks = self.check_kicks(tuning);
        if correction.is_accepted && correction.moved <= RETURNED * kicks[tries] {
            let noise = correction.last.max(correction.last_but_one.min(kicks[tries] * CHECK_NOISE));
            let omega = 2.0 * (correction.second - 16.0 * noise).max(0.0) / (correction.first * correction.first);
            return Some(Arrival::Regular { accuracy: noise.max(ROUNDOFF), omega: omega.max(self.control.omega) });
        }
        self.control.extend(tuning);
        self.phase = Phase::Checking { tries: tries + 1, accuracy };
        (tries + 1 == kicks.len()).then_some(Arrival::Singular { accuracy })
    }

    fn check_kicks(&self, tuning: &Tuning) -> &'static [f64] {
        match (tuning.options.extended_precision, self.control.f64_noise > MOST_NOISE) {
            (true, true) => &CHECK_KICKS,
            (true, false) => &CHECK_KICKS[..CHECK_KICKS.len() - 1],
            (false, _) => &F64_CHECK_KICKS,
        }
    }
}
