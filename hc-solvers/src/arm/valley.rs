//! The warm start beside a singular pose, where the hand is slow in one direction.
//!
//! Let the hand miss its pose in that direction alone. The angles that do so are a curve, the valley, and all configurations nearby
//! are on it. Its depth is a smooth function of one number, whose zeros a few samples show.

use super::local::Task;
use super::warm::{LAST_STEP, MOST_ITERATIONS, Regularity, padded, stance};
use nalgebra::{Matrix6, Vector6};
use std::f64::consts::{PI, SQRT_2};

type Angles = Vector6<f64>;

/// The depth is sampled at Chebyshev's points. Where the valley is known to be alone, so many leave an error of about the rounding.
const SAMPLES: usize = 9;
/// Its zeros are looked for in so many cells on each side.
const CELLS: i32 = 24;

struct Valley<'a> {
    task: Task<'a>,
    near: &'a Angles,
    /// The slow motion of the joints, and the hand's that it gives. Both have length 1.
    along: Angles,
    slow: Vector6<f64>,
}

/// The exact configuration within the limits that is nearest to `near`, if that can be shown.
pub fn nearest(task: Task<'_>, near: &Angles) -> Option<Angles> {
    /// It only keeps a pivot from being exactly zero.
    const BLUR: f64 = 1e-9;
    let (miss, jacobian) = stance(&task, near);
    let inverse = (jacobian + Matrix6::identity() * BLUR).try_inverse()?;
    let longest = inverse.column_iter().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))?;
    let slow = inverse.tr_mul(&longest).normalize();
    let valley = Valley { task, near, along: (inverse * slow).normalize(), slow };

    let inverse = valley.stiffened(&jacobian).try_inverse()?;
    let (regularity, distance) = (Regularity::new(&jacobian, &inverse), |angles: &Angles| (angles - near).norm());
    if !regularity.holds_within((inverse * miss).norm()) {
        return None;
    }
    let settle = |start: &Angles| {
        task.reach(&padded(start))
            .filter(|own| own.is_exact)
            .map(|own| task.slide(own, &padded(near)).values.fixed_resize::<6, 1>(0.0))
    };
    let mut best = settle(near)?;
    // The valley is followed as far as this on both sides of its point that is nearest.
    let radius = distance(&best);
    if !regularity.holds_within(SQRT_2 * radius) {
        return None;
    }
    let mut samples = [[0.0; 2]; SAMPLES];
    for (index, sample) in samples.iter_mut().enumerate() {
        let place = (PI * (index as f64 + 0.5) / SAMPLES as f64).cos();
        *sample = [place, valley.at(place * radius)?.1];
    }
    let place = |cell: i32| f64::from(cell) / f64::from(CELLS);
    let mut depths = [-1, 0].map(|offset| interpolated(&samples, place(offset - CELLS)));
    for cell in -CELLS..=CELLS {
        let ([before, own], after) = (depths, interpolated(&samples, place(cell + 1)));
        depths = [own, after];
        // Two zeros in one cell show only as a dip, and a search from each side comes to one. On a curve, the first has slid already.
        let starts: &[i32] = match own.abs() {
            _ if before.abs().max(after.abs()) <= task.target.exact => &[],
            depth if depth <= before.abs().min(after.abs()).min((before + after - 2.0 * own).abs()) => &[-1, 1],
            _ if own * after < 0.0 => &[0],
            _ => &[],
        };
        for start in starts {
            match settle(&valley.at(place(cell + start) * radius)?.0) {
                Some(found) if distance(&found) < distance(&best) => best = found,
                None if own * after < 0.0 => return None,
                _ => {}
            }
        }
    }
    Some(best)
}

impl Valley<'_> {
    /// A Jacobian with which the slow direction is as fast as any.
    fn stiffened(&self, jacobian: &Matrix6<f64>) -> Matrix6<f64> {
        jacobian + self.slow * self.along.transpose()
    }

    /// Its point that is about so far along, and its depth there.
    fn at(&self, place: f64) -> Option<(Angles, f64)> {
        let mut angles = self.near + self.along * place;
        let depth = |angles: &Angles| place - self.along.dot(&(angles - self.near));
        for _ in 0..MOST_ITERATIONS {
            let (miss, jacobian) = stance(&self.task, &angles);
            let step = self.stiffened(&jacobian).lu().solve(&(miss + self.slow * depth(&angles)))?;
            angles += step;
            if step.norm() <= LAST_STEP {
                return Some((angles, depth(&angles)));
            }
        }
        None
    }
}

/// The polynomial through pairs of a place and a value, by Neville's scheme.
fn interpolated(samples: &[[f64; 2]; SAMPLES], place: f64) -> f64 {
    let mut values = samples.map(|[_, value]| value);
    for gap in 1..SAMPLES {
        for low in 0..SAMPLES - gap {
            let (from, to) = (samples[low][0], samples[low + gap][0]);
            values[low] += (values[low + 1] - values[low]) * (place - from) / (to - from);
        }
    }
    values[0]
}
