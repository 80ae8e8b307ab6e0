//! The warm start: Newton's method, and a test that no other configuration can be nearer than the one that it finds.

use super::linkage::{Angles, Linkage, Target};
use nalgebra::{Matrix6, Vector3};

/// The Jacobian's second derivative is at most 21 in any direction, since each lever is at most 1. This is half of that.
const THIRD_ORDER: f64 = 10.5;
/// After a step below this, the miss is below 1e-13.
pub const LAST_STEP: f64 = 1e-7;
/// Where the test holds, each iteration about doubles the digits.
pub const MOST_ITERATIONS: usize = 8;

/// How far from a configuration a matrix stays regular, if it changes as the Jacobian does.
pub struct Regularity {
    curvature: f64,
    size: f64,
}

impl Regularity {
    pub fn new(jacobian: &Matrix6<f64>, inverse: &Matrix6<f64>) -> Self {
        Self { curvature: curvature(jacobian, inverse), size: inverse.norm() }
    }

    /// Within this distance the matrix differs from the first by less than that one's own size. Its mean along a segment is then
    /// regular, so no two configurations there have one pose. The margin is for turns, which add up only to first order.
    pub fn holds_within(&self, distance: f64) -> bool {
        (self.curvature + THIRD_ORDER * self.size * distance) * distance < 0.9
    }
}

/// The configuration that is nearest to `near`, if that can be shown. It may be beyond a limit.
pub fn nearest(linkage: &Linkage, target: &Target, near: &Angles) -> Option<Angles> {
    let first = linkage.stance(near, target);
    if first.miss.norm() <= target.tolerance {
        return Some(*near);
    }
    let inverse = first.jacobian.try_inverse()?;
    let (mut step, regularity) = (inverse * first.miss, Regularity::new(&first.jacobian, &inverse));
    let mut angles = *near;
    for _ in 0..MOST_ITERATIONS {
        angles += step;
        if !regularity.holds_within((angles - near).norm()) {
            return None;
        }
        if step.norm() <= LAST_STEP {
            return Some(angles);
        }
        let stance = linkage.stance(&angles, target);
        step = stance.jacobian.lu().solve(&stance.miss)?;
    }
    None
}

/// Frobenius's norm of the inverse times the Jacobian's derivative. A joint turns the columns of all later ones about its axis, and
/// moves the point at which those of the earlier ones are taken.
fn curvature(jacobian: &Matrix6<f64>, inverse: &Matrix6<f64>) -> f64 {
    let part = |first: usize, joint: usize| -> Vector3<f64> { jacobian.fixed_view::<3, 1>(first, joint).into() };
    let (of_velocity, of_turn, mut sum) = (inverse.fixed_columns::<3>(0), inverse.fixed_columns::<3>(3), 0.0);
    for later in 0..6 {
        for earlier in 0..=later {
            let moved = of_velocity * part(3, earlier).cross(&part(0, later));
            sum += moved.norm_squared();
            if earlier < later {
                sum += (moved + of_turn * part(3, earlier).cross(&part(3, later))).norm_squared();
            }
        }
    }
    sum.sqrt()
}
