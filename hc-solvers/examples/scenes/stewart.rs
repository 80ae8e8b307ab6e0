//! A platform at a known pose.

use super::common::random::{Random, pose_error};
use super::trial::Trial;
use hc_solvers::{Leg, Stewart};
use nalgebra::{Isometry3, Point3};

pub struct Scene {
    pub pose: Isometry3<f64>,
    pub legs: [Leg; 6],
    pub scale: f64,
}

impl Scene {
    /// `joints` gives each leg's joints on the base and on the platform.
    pub fn new(pose: Isometry3<f64>, scale: f64, joints: impl FnMut(usize) -> [Point3<f64>; 2]) -> Self {
        let leg = |[base, top]: [Point3<f64>; 2]| Leg { base, top, length: (pose * top - base).norm() };
        Self { pose, legs: std::array::from_fn(joints).map(leg), scale }
    }

    pub fn random(random: &mut Random) -> Self {
        let scale = random.scale();
        Self::new(random.pose(scale), scale, |_| [(); 2].map(|()| (random.vector() * scale).into()))
    }

    pub fn solve(&self, solver: &mut Stewart) -> Trial {
        Trial::of(|| solver.solve(&self.legs), |pose| pose_error(pose, &self.pose, self.scale))
    }
}
