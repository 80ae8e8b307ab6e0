//! The warm start of six revolute joints at a pose: Newton's method, and a test that no other configuration can be nearer than the one that
//! it finds.

use super::kinematics::Values;
use super::local::Task;
use nalgebra::{Matrix6, Vector3, Vector6};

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

/// The miss and the Jacobian of six joints.
pub fn stance(task: &Task<'_>, angles: &Vector6<f64>) -> (Vector6<f64>, Matrix6<f64>) {
    let stance = task.kinematics.stance(&padded(angles), &task.target);
    (stance.miss, stance.jacobian.fixed_columns::<6>(0).into())
}

pub fn padded(angles: &Vector6<f64>) -> Values {
    angles.fixed_resize(0.0)
}

/// The configuration that is nearest to `near`, if that can be shown. It may be beyond a limit.
pub fn nearest(task: &Task<'_>, near: &Vector6<f64>) -> Option<Vector6<f64>> {
    let (miss, jacobian) = stance(task, near);
    if miss.norm() <= task.target.exact {
        return Some(*near);
    }
    let inverse = jacobian.try_inverse()?;
    let (mut step, regularity) = (inverse * miss, Regularity::new(&jacobian, &inverse));
    let mut angles = *near;
    for _ in 0..MOST_ITERATIONS {
        angles += step;
        if !regularity.holds_within((angles - near).norm()) {
            return None;
        }
        if step.norm() <= LAST_STEP {
            return Some(angles);
        }
        let (miss, jacobian) = stance(task, &angles);
        step = jacobian.lu().solve(&miss)?;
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
