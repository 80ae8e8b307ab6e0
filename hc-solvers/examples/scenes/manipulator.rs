//! Configurations of any arm, and poses as they arrive.

use super::common::random::Random;
use hc_solvers::{Joint, JointSets, Manipulator};
use nalgebra::{Isometry3, Quaternion, UnitQuaternion};
use std::f64::consts::{FRAC_PI_2, PI};

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// The ends of the values that `solve` lists.
pub fn range(joint: &Joint) -> [f64; 2] {
    Some([*joint.limits().start(), *joint.limits().end()]).filter(|ends| ends[1].is_finite()).unwrap_or([-PI, PI])
}

pub fn random_values(robot: &Manipulator, random: &mut Random) -> Vec<f64> {
    robot.joints().iter().map(range).map(|[low, high]| random.between(low, high)).collect()
}

/// Each joint is at a right angle or at a limit.
pub fn special_values(robot: &Manipulator, random: &mut Random) -> Vec<f64> {
    let draw = |[low, high]: [f64; 2]| {
        let right_angles =
            (-8..=8).map(|count| f64::from(count) * FRAC_PI_2).filter(|angle| (low..=high).contains(angle));
        let allowed: Vec<_> = right_angles.chain([low, high]).collect();
        allowed[random.index(allowed.len())]
    };
    robot.joints().iter().map(range).map(draw).collect()
}

/// With six decimals in its position and its quaternion.
pub fn rounded(pose: &Isometry3<f64>) -> Isometry3<f64> {
    let round = |number: f64| (number * 1e6).round() / 1e6;
    let turn = UnitQuaternion::new_unchecked(Quaternion::from(pose.rotation.coords.map(round)));
    Isometry3::from_parts(pose.translation.vector.map(round).into(), turn)
}

/// Whether a posture is among them, or on one of their arcs.
pub fn has(all: &JointSets<'_>, truth: &[f64], within: f64) -> bool {
    const HALF_A_STEP: f64 = 0.05;
    let within = within + if all.arcs().len() > 0 { HALF_A_STEP } else { 0.0 };
    all.postures().any(|own| own.iter().zip(truth).all(|(a, b)| 2.0 * ((a - b) / 2.0).sin().abs() < within))
}
