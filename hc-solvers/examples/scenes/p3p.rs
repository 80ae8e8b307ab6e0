//! A camera that sees three known points.

use super::common::random::{Random, pose_error};
use super::trial::Trial;
use hc_solvers::P3p;
use nalgebra::{Isometry3, Point3, Vector3};

pub struct Scene {
    pub pose: Isometry3<f64>,
    /// The points, in the camera's frame.
    pub seen: [Vector3<f64>; 3],
    pub scale: f64,
}

impl Scene {
    pub fn random(random: &mut Random) -> Self {
        let scale = random.scale();
        Self { pose: random.pose(scale), seen: [(); 3].map(|()| random.point_in_view() * scale), scale }
    }

    pub fn points(&self) -> [Point3<f64>; 3] {
        self.seen.map(|seen| self.pose.inverse() * Point3::from(seen))
    }

    pub fn solve(&self, solver: &mut P3p) -> Trial {
        let points = self.points();
        Trial::of(|| solver.solve(&points, &self.seen), |pose| pose_error(pose, &self.pose, self.scale))
    }
}
