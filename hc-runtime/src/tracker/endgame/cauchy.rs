//! The Cauchy endgame (Morgan, Sommese and Wampler, 1991). It follows the path around `t = 0` until it
//! closes. The mean of the points on the way is the end point, by the trapezoid rule for Cauchy's integral.

use crate::math::random::direction;
use crate::tracker::control::Control;
use crate::tracker::lane::{Kept, Lane};
use crate::tracker::tuning::Tuning;
use core::f64::consts::FRAC_1_SQRT_2 as HALF_ROOT_2;
use num_complex::Complex64;

/// The corners of one loop. The mean's error is of the eighth order in the radius.
const CORNERS: [Complex64; 8] = [
    Complex64::new(1.0, 0.0),
    Complex64::new(HALF_ROOT_2, HALF_ROOT_2),
    Complex64::new(0.0, 1.0),
    Complex64::new(-HALF_ROOT_2, HALF_ROOT_2),
    Complex64::new(-1.0, 0.0),
    Complex64::new(-HALF_ROOT_2, -HALF_ROOT_2),
    Complex64::new(0.0, -1.0),
    Complex64::new(HALF_ROOT_2, -HALF_ROOT_2),
];
const MOST_LOOPS: usize = 64;
/// A side of the circle takes two or three steps. One that takes more than this passes another singularity.
const MOST_STEPS_TO_CORNER: f64 = 64.0;
/// A path has closed if it is back within this part of `1/ω`, the distance to the next path.
const CLOSED: f64 = 0.01;
/// And within this distance, in case `ω` is low.
const WIDEST_CLOSURE: f64 = 1e-7;
/// If the means over the even and the odd corners differ by more, the circle is too large for the series.
const LEAST_ACCURACY: f64 = 1e-6;
/// If the variance of the ends is above this, the circle went around several roots. The rounding of the parameters gives a multiple
/// root less, even where its terms cancel by a million.
const WIDEST_VARIANCE: f64 = 1e-10;

pub enum LoopOutcome {
    Open,
    /// The lane's point is now the mean.
    Closed {
        winding: usize,
        accuracy: f64,
    },
    Lost,
}

#[derive(Clone, Copy, Debug)]
pub struct CauchyLoop {
    first_t: Complex64,
    corners_passed: usize,
    steps_since_corner: u32,
    worst_mu: f64,
    /// The sums of a generic linear function at the corners, and of its square. They give its variance over the ends.
    moments: [Complex64; 2],
}

impl CauchyLoop {
    /// Begins at the lane's point.
    pub fn begin(first_t: Complex64, lane: &mut Lane<'_, '_>) -> Self {
        lane.kept(Kept::BeforeCheck).fill(Complex64::ZERO);
        lane.keep(Kept::Saved);
        Self { first_t, corners_passed: 0, steps_since_corner: 0, worst_mu: 0.0, moments: [Complex64::ZERO; 2] }
    }

    fn next_corner(&self) -> Complex64 {
        CORNERS[(self.corners_passed + 1) % CORNERS.len()] * self.first_t
    }

    /// Goes towards the next corner in equal steps, each of a relative size of at most `size`.
    pub fn next_t(&self, t: Complex64, size: f64) -> Complex64 {
        let way = self.next_corner() - t;
        let steps = libm::ceil(way.norm() / (t.norm() * size));
        if steps <= 1.0 { self.next_corner() } else { t + way / steps }
    }

    /// Takes in the `t` that a step has left the path at.
    pub fn arrive(&mut self, t: Complex64, control: &Control, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> LoopOutcome {
        if t != self.next_corner() {
            self.steps_since_corner += 1;
            let most = MOST_STEPS_TO_CORNER * libm::sqrt(tuning.patience);
            return if f64::from(self.steps_since_corner) < most { LoopOutcome::Open } else { LoopOutcome::Lost };
        }
        (self.corners_passed, self.steps_since_corner) = (self.corners_passed + 1, 0);
        self.worst_mu = self.worst_mu.max(control.mu);
        let unknowns = lane.unknowns();
        // Sums of differences from the first point, which are small, lose no digits.
        let mut generic = Complex64::ZERO;
        for unknown in 0..unknowns {
            let difference = lane.since_saved(unknown);
            generic += direction(unknown) * difference / lane.frames.to.axis(unknown).scale(lane.memory[unknown]);
            lane.kept(Kept::BeforeCheck)[self.corners_passed % 2 * unknowns + unknown] += difference;
        }
        self.moments = [self.moments[0] + generic, self.moments[1] + generic * generic];

        let winding = self.corners_passed / CORNERS.len();
        if !self.corners_passed.is_multiple_of(CORNERS.len()) {
            LoopOutcome::Open
        } else if lane.norm(|unknown| lane.since_saved(unknown)) <= (CLOSED / control.omega).min(WIDEST_CLOSURE) {
            self.close(winding, lane)
        } else if winding < MOST_LOOPS {
            LoopOutcome::Open
        } else {
            LoopOutcome::Lost
        }
    }

    fn close(&self, winding: usize, lane: &mut Lane<'_, '_>) -> LoopOutcome {
        let (unknowns, samples) = (lane.unknowns(), (self.corners_passed / 2) as f64);
        let (first, sums) = lane.memory.split_at(2 * unknowns);
        let ((rounded, remainder), (even, odd)) = (first.split_at(unknowns), sums.split_at(unknowns));
        for unknown in 0..unknowns {
            let mean = (even[unknown] + odd[unknown]) / (2.0 * samples);
            lane.column.set(unknown, rounded[unknown], remainder[unknown] + mean);
        }
        let accuracy = lane.norm(|unknown| (even[unknown] - odd[unknown]) / samples) + self.worst_mu;
        let [mean, square] = self.moments.map(|sum| sum / (2.0 * samples));
        let is_one_root = (square - mean * mean).norm() <= WIDEST_VARIANCE + accuracy;
        if accuracy <= LEAST_ACCURACY && is_one_root {
            LoopOutcome::Closed { winding, accuracy }
        } else {
            LoopOutcome::Lost
        }
    }
}
