//! Two views of random points.

use super::common::random::{Random, pose_error};
use super::trial::Trial;
use hc_solvers::{FivePoint, Match};
use nalgebra::{Isometry3, Vector3};

/// How a point at `point` in the first camera's frame is seen by both.
pub fn seen(motion: &Isometry3<f64>, point: Vector3<f64>) -> Match {
    Match { first: point, second: motion.transform_point(&point.into()).coords }
}

/// Only the translation's direction can be known.
pub fn motion_error(found: &Isometry3<f64>, truth: &Isometry3<f64>) -> f64 {
    pose_error(found, &Isometry3::from_parts(truth.translation.vector.normalize().into(), truth.rotation), 1.0)
}

pub struct Scene {
    pub motion: Isometry3<f64>,
    pub matches: [Match; 5],
}

impl Scene {
    pub fn random(random: &mut Random) -> Self {
        let (mut motion, scale) = (random.other_camera(), random.scale());
        motion.translation.vector *= scale;
        Self { motion, matches: [(); 5].map(|()| seen(&motion, random.point_in_view() * scale)) }
    }

    pub fn solve(&self, solver: &mut FivePoint) -> Trial {
        Trial::of(|| solver.solve(&self.matches), |motion| motion_error(motion, &self.motion))
    }
}
