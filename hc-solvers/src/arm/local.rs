//! Local methods in real values, within the limits. They work where the Jacobian is singular too, and for any number of joints.

use super::chain::MOST_JOINTS;
use super::damped::Damped;
use super::kinematics::{Kinematics, Stance, Target, Values};
use super::limits::Limits;
use super::quasirandom::quasirandom;
use nalgebra::Vector6;

/// A miss below this is the rounding of the frames.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// No step is longer than this, in radians.
const LONGEST_STEP: f64 = 0.5;
/// A double root is known to the square root of the roundoff. Directions in which the hand is slower than that are not used to reach
/// a pose, so a point stays where it is on a curve.
const LEAST_DAMPING: f64 = 1e-8;
/// Directions in which the hand is slower than this may be along a curve.
const STILL: f64 = 1e-6;
/// Within the tolerance, a joint may move by so many tolerances to lessen a miss that may be only the goal's rounding.
pub const LEEWAY: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub struct Task<'a> {
    pub kinematics: &'a Kinematics,
    pub limits: Limits,
    pub target: Target,
    /// What each joint's difference is multiplied by in a distance. The largest is 1.
    pub weights: Values,
}

/// A configuration that reaches the target.
#[derive(Clone, Copy, Debug)]
pub struct Answer {
    pub values: Values,
    /// Otherwise it does so only within the tolerance.
    pub is_exact: bool,
}

pub struct Guess {
    pub values: Values,
    stance: Stance,
    pub miss: f64,
}

impl Task<'_> {
    pub fn distance(&self, a: &Values, b: &Values) -> f64 {
        (a - b).component_mul(&self.weights).norm()
    }

    pub fn guess(&self, values: &Values) -> Guess {
        let values = self.limits.clamp(values);
        let stance = self.kinematics.stance(&values, &self.target);
        Guess { values, miss: stance.miss.norm(), stance }
    }

    pub fn judge(&self, guess: &Guess) -> Option<Answer> {
        self.target
            .allows(&guess.stance.miss)
            .then_some(Answer { values: guess.values, is_exact: guess.miss <= self.target.exact })
    }

    /// A [`Damped`] step in which no joint presses on a limit.
    fn step(&self, from: &Guess, motion: &Vector6<f64>, pull: &Values, damping: &Values) -> Values {
        let mut is_held: [bool; MOST_JOINTS] = std::array::from_fn(|joint| self.limits.is_held(joint));
        let (count, damped) =
            (self.kinematics.count, Damped { jacobian: &from.stance.jacobian, motion, pull, damping });
        loop {
            let step = damped.solve(&is_held[..count]);
            let presses = |&joint: &usize| {
                let limit = if step[joint] > 0.0 { self.limits.upper[joint] } else { self.limits.lower[joint] };
                !is_held[joint] && from.values[joint] == limit
            };
            let Some(joint) = (0..count).find(presses) else { return step.cap_magnitude(LONGEST_STEP) };
            is_held[joint] = true;
        }
    }

    fn improved(&self, from: &Guess, damping: f64) -> Guess {
        self.guess(&(from.values + self.step(from, &from.stance.miss, &Values::zeros(), &Values::repeat(damping))))
    }

    /// The part of a move that leaves the hand where it is.
    pub fn along(&self, from: &Values, wanted: &Values) -> Values {
        self.step(&self.guess(from), &Vector6::zeros(), wanted, &(self.weights * STILL))
    }

    /// A configuration near `start` that reaches the target as well as it can be reached there.
    pub fn reach(&self, start: &Values) -> Option<Answer> {
        self.judge(&self.descend(start, LEAST_DAMPING))
    }

    /// The same, but no joint moves far to make up a miss that the tolerance allows.
    pub fn approach(&self, start: &Values) -> Option<Answer> {
        self.judge(&self.descend(start, LEAST_DAMPING.max(LEEWAY * self.target.tolerance).min(1e-2)))
    }

    /// By Levenberg and Marquardt's method.
    fn descend(&self, start: &Values, least_damping: f64) -> Guess {
        /// At a double root each iteration quarters the miss.
        const MOST_ITERATIONS: usize = 60;
        /// A step along a narrow, curved valley ends on its side. So many stiff steps lead back to its floor.
        const CORRECTIONS: usize = 2;
        /// After so many iterations in a row that gain less than a tenth, it is at a least miss.
        const PATIENCE: usize = 7;
        /// The damping begins as this times the root of the miss. With less, a point would drift along a curve of double roots.
        const STIFFNESS: f64 = 0.1;
        /// Slow progress below this miss is for the damping of a direction in which the hand barely moves.
        const SMALL_MISS: f64 = 1e-3;
        let (mut best, mut stiffness, mut idle) = (self.guess(start), STIFFNESS, 0);
        for _ in 0..MOST_ITERATIONS {
            let is_exact = best.miss <= self.target.exact;
            let is_stationary = || best.stance.jacobian.tr_mul(&best.stance.miss).norm() <= least_damping * best.miss;
            if best.miss <= ROUNDING || idle == PATIENCE || (is_exact && idle > 0) || is_stationary() {
                break;
            }
            let mut next = self.improved(&best, (stiffness * best.miss.sqrt()).max(least_damping));
            for _ in 0..CORRECTIONS {
                if next.miss >= best.miss && !is_exact {
                    next = self.improved(&next, (STIFFNESS * next.miss.sqrt()).max(least_damping));
                }
            }
            idle = if next.miss < 0.9 * best.miss { 0 } else { idle + 1 };
            stiffness = match next.miss / best.miss {
                1.0.. => 4.0 * stiffness,
                0.5.. if best.miss < SMALL_MISS => stiffness / 8.0,
                _ => (stiffness / 2.0).max(stiffness.min(STIFFNESS)),
            };
            if next.miss < best.miss {
                best = next;
            }
        }
        best
    }

    /// Goes on to where the miss is least, however large it stays.
    pub fn come_close(&self, start: &Values) -> Guess {
        const MOST_ITERATIONS: usize = 200;
        /// With more damping, a step is below the rounding.
        const MOST_DAMPING: f64 = 1e4;
        let (mut best, mut damping) = (self.descend(start, LEAST_DAMPING), 1e-2);
        for _ in 0..MOST_ITERATIONS {
            match self.improved(&best, damping) {
                next if next.miss < best.miss => (best, damping) = (next, damping / 2.0),
                _ if damping < MOST_DAMPING => damping *= 4.0,
                _ => break,
            }
        }
        best
    }

    /// The warm start: the method of Gauss and Newton, with each step to the nearest point that the Jacobian promises. It gives up unless
    /// its second step is far shorter than its first, and otherwise no other configuration is as near.
    pub fn glide(&self, near: &Values) -> Option<Answer> {
        const MOST_ITERATIONS: usize = 6;
        const CONTRACTION: f64 = 0.05;
        /// After a step below this, the miss is below 1e-13.
        const LAST_STEP: f64 = 1e-7;
        let (mut guess, mut longest) = (self.guess(near), LONGEST_STEP / 2.0);
        for _ in 0..MOST_ITERATIONS {
            let step = self.step(&guess, &guess.stance.miss, &(near - guess.values), &(self.weights * STILL));
            (step.norm() <= longest.max(LAST_STEP)).then_some(())?;
            (guess, longest) = (self.guess(&(guess.values + step)), CONTRACTION * step.norm());
            if step.norm() <= LAST_STEP {
                return self.judge(&guess);
            }
        }
        None
    }

    /// Whether a configuration is on a curve that only the goal's rounding has broken.
    pub fn is_loose(&self, values: &Values) -> bool {
        /// At a double root, so far a move leaves the tolerance.
        const MOVE: f64 = 0.05;
        let (here, damping) = (self.guess(values), Values::repeat(LEEWAY * self.target.tolerance));
        let slowest = |unit: Values| self.step(&here, &Vector6::zeros(), &unit, &damping).try_normalize(0.0);
        let moves =
            quasirandom().take(2).filter_map(slowest).filter_map(slowest).flat_map(|slow| [slow * MOVE, slow * -MOVE]);
        moves.filter_map(|step| self.approach(&(values + step))).any(|own| (own.values - values).norm() > MOVE / 2.0)
    }

    /// Whether two joints have one axis, so that one can undo the other's turn.
    pub fn has_shared_axis(&self, values: &Values) -> bool {
        /// The error of a double root, with a margin.
        const SAME_AXIS: f64 = 1e-6;
        let (columns, within) = (
            self.kinematics.stance(values, &self.target).jacobian.data.0.map(Vector6::from),
            SAME_AXIS.max(self.target.tolerance.sqrt()),
        );
        let moving = |end: usize| (0..end).filter(|&joint| !self.limits.is_held(joint));
        moving(MOST_JOINTS).any(|later| {
            let own = columns[later];
            own.norm() < within
                || moving(later)
                    .any(|earlier| (columns[earlier] - own).norm().min((columns[earlier] + own).norm()) < within)
        })
    }

    /// Moves along any curve or surface of answers for as long as that brings one nearer to `toward`. An exact one stays so.
    pub fn slide(&self, mut own: Answer, toward: &Values) -> Answer {
        const MOST_STEPS: usize = 60;
        /// A shorter step changes the distance by less than its rounding.
        const SHORTEST_STEP: f64 = 2e-8;
        /// Where the curve bends away from `toward`, a step may be so many times the straight one.
        const LONGEST_STRIDE: f64 = 16.0;
        let along = |values: &Values| self.along(values, &(toward - values));
        let product = |a: &Values, b: &Values| a.component_mul(&self.weights).dot(&b.component_mul(&self.weights));
        let (mut direction, mut stride) = (along(&own.values), 1.0);
        for _ in 0..MOST_STEPS {
            let step = (direction * stride).cap_magnitude(LONGEST_STEP);
            if step.norm() < SHORTEST_STEP {
                break;
            }
            let is_nearer = |next: &Answer| {
                next.is_exact >= own.is_exact
                    && product(&(next.values - own.values), &(next.values + own.values - 2.0 * toward)) < 0.0
            };
            let Some(next) = self.reach(&(own.values + step)).filter(is_nearer) else {
                stride /= 8.0;
                continue;
            };
            // The secant rule of Barzilai and Borwein.
            let (moved, last) = (next.values - own.values, std::mem::replace(&mut direction, along(&next.values)));
            let bend = product(&moved, &(last - direction)) / product(&moved, &moved);
            (own, stride) = (next, bend.max(LONGEST_STRIDE.recip()).recip());
            if moved.norm() < SHORTEST_STEP {
                break;
            }
        }
        own
    }
}
