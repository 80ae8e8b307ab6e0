//! Local methods in real angles, within the limits. They work where the Jacobian is singular too.

use super::limits::Limits;
use super::linkage::{Angles, Linkage, Stance, Target};
use nalgebra::{Matrix6, SMatrix, SVector};

/// A miss below this is the rounding of the frames.
const EXACT: f64 = 16.0 * f64::EPSILON;
/// No step is longer than this, in radians.
const LONGEST_STEP: f64 = 0.5;
/// A double root is known to the square root of the roundoff. Directions in which the hand is slower than that are not used to reach
/// a pose, so a point stays where it is on a curve.
const LEAST_DAMPING: f64 = 1e-8;

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub linkage: &'a Linkage,
    pub limits: &'a Limits,
    pub target: &'a Target,
}

struct Guess {
    angles: Angles,
    stance: Stance,
    miss: f64,
}

/// By the modified method of Gram and Schmidt, which is stable for this (Björck, 1967). At this size nalgebra's QR takes several times as
/// long, and that is much of a singular pose's time.
fn least_squares(matrix: SMatrix<f64, 12, 6>, mut side: SVector<f64, 12>) -> Angles {
    let (mut columns, mut upper, mut solution) =
        (matrix.data.0.map(SVector::from), Matrix6::identity(), Angles::zeros());
    for own in 0..6 {
        let column: SVector<f64, 12> = columns[own];
        let dual = column / column.norm_squared();
        for later in own + 1..6 {
            upper[(own, later)] = dual.dot(&columns[later]);
            columns[later] -= column * upper[(own, later)];
        }
        solution[own] = dual.dot(&side);
        side -= column * solution[own];
    }
    for own in (0..6).rev() {
        solution[own] -= (own + 1..6).map(|later| upper[(own, later)] * solution[later]).sum::<f64>();
    }
    if solution.sum().is_finite() { solution } else { Angles::zeros() }
}

impl Task<'_> {
    fn guess(&self, angles: &Angles) -> Guess {
        let angles = self.limits.clamp(angles);
        let stance = self.linkage.stance(&angles, self.target);
        Guess { angles, miss: stance.miss.norm(), stance }
    }

    /// The step `s` with the least `|J s - motion|² + damping² |s - pull|²`, in which no joint presses on a limit.
    fn step(&self, from: &Guess, motion: &Angles, pull: &Angles, damping: f64) -> Angles {
        let mut matrix = SMatrix::<f64, 12, 6>::zeros();
        matrix.fixed_rows_mut::<6>(0).copy_from(&from.stance.jacobian);
        matrix.fixed_rows_mut::<6>(6).copy_from(&(Matrix6::identity() * damping));
        let mut wanted = SVector::<f64, 12>::from_iterator(motion.iter().chain(&(pull * damping)).copied());
        let mut is_held = [false; 6];
        loop {
            let step = least_squares(matrix, wanted);
            let presses = |&joint: &usize| {
                let limit = if step[joint] > 0.0 { self.limits.upper[joint] } else { self.limits.lower[joint] };
                !is_held[joint] && from.angles[joint] == limit
            };
            let Some(joint) = (0..6).find(presses) else { return step.cap_magnitude(LONGEST_STEP) };
            matrix.fixed_view_mut::<6, 1>(0, joint).fill(0.0);
            (wanted[6 + joint], is_held[joint]) = (0.0, true);
        }
    }

    fn improved(&self, from: &Guess, damping: f64) -> Guess {
        self.guess(&(from.angles + self.step(from, &from.stance.miss, &Angles::zeros(), damping)))
    }

    /// A configuration near `start` that reaches the target, by Levenberg and Marquardt's method.
    pub fn reach(&self, start: &Angles) -> Option<Angles> {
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
            let is_reached = best.miss <= self.target.tolerance;
            if best.miss <= EXACT || idle == PATIENCE || (is_reached && idle > 0) {
                break;
            }
            let mut next = self.improved(&best, (stiffness * best.miss.sqrt()).max(LEAST_DAMPING));
            for _ in 0..CORRECTIONS {
                if next.miss >= best.miss && !is_reached {
                    next = self.improved(&next, STIFFNESS * next.miss.sqrt());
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
        (best.miss <= self.target.tolerance).then_some(best.angles)
    }

    /// Whether two joints have one axis, so that one can undo the other's turn.
    pub fn has_shared_axis(&self, angles: &Angles) -> bool {
        /// The error of a double root, with a margin.
        const SAME_AXIS: f64 = 1e-6;
        let columns = self.linkage.stance(angles, self.target).jacobian.data.0.map(Angles::from);
        (0..6).any(|later| {
            columns[..later].iter().any(|a| (a - columns[later]).norm().min((a + columns[later]).norm()) < SAME_AXIS)
        })
    }

    /// From a configuration that reaches the target, moves along any curve or surface of such for as long as that brings it
    /// nearer to `toward`.
    pub fn slide(&self, mut angles: Angles, toward: &Angles) -> Angles {
        const MOST_STEPS: usize = 60;
        /// Directions in which the hand is slower than this may be along a curve.
        const STILL: f64 = 1e-6;
        /// A shorter step changes the distance by less than its rounding.
        const SHORTEST_STEP: f64 = 2e-8;
        /// Where the curve bends away from `toward`, a step may be so many times the straight one.
        const LONGEST_STRIDE: f64 = 16.0;
        let along = |angles: &Angles| self.step(&self.guess(angles), &Angles::zeros(), &(toward - angles), STILL);
        let (mut direction, mut stride) = (along(&angles), 1.0);
        for _ in 0..MOST_STEPS {
            let step = (direction * stride).cap_magnitude(LONGEST_STEP);
            if step.norm() < SHORTEST_STEP {
                break;
            }
            let is_nearer = |next: &Angles| (next - angles).dot(&(next + angles - 2.0 * toward)) < 0.0;
            let Some(next) = self.reach(&(angles + step)).filter(is_nearer) else {
                stride /= 8.0;
                continue;
            };
            // The secant rule of Barzilai and Borwein.
            let (moved, last) = (next - angles, std::mem::replace(&mut direction, along(&next)));
            let bend = moved.dot(&(last - direction)) / moved.norm_squared();
            (angles, stride) = (next, bend.max(LONGEST_STRIDE.recip()).recip());
            if moved.norm() < SHORTEST_STEP {
                break;
            }
        }
        angles
    }
}
