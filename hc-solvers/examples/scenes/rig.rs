//! A rig of cameras that look all around.

use super::common::random::{Random, pose_error};
use super::trial::Trial;
use hc_solvers::{Ray, RigMatch, RigMotion, RigPose};
use nalgebra::{Isometry3, Point3};

/// In the rig's frame, at a distance from 2 to 10.
fn point_around(random: &mut Random, scale: f64) -> Point3<f64> {
    (random.vector().normalize() * random.between(2.0, 10.0) * scale).into()
}

fn camera(random: &mut Random, scale: f64) -> Point3<f64> {
    (random.vector() * 0.3 * scale).into()
}

fn ray(origin: Point3<f64>, point: Point3<f64>) -> Ray {
    Ray { origin, direction: point - origin }
}

pub struct PoseScene {
    pub pose: Isometry3<f64>,
    /// Each direction leads all the way to its point.
    pub rays: [Ray; 3],
    pub scale: f64,
}

impl PoseScene {
    pub fn new(pose: Isometry3<f64>, cameras: [Point3<f64>; 3], scale: f64, random: &mut Random) -> Self {
        Self { pose, rays: cameras.map(|camera| ray(camera, point_around(random, scale))), scale }
    }

    pub fn random(random: &mut Random) -> Self {
        let scale = random.scale();
        Self::new(random.pose(scale), [(); 3].map(|()| camera(random, scale)), scale, random)
    }

    pub fn points(&self) -> [Point3<f64>; 3] {
        self.rays.map(|ray| self.pose.inverse() * (ray.origin + ray.direction))
    }

    pub fn solve(&self, solver: &mut RigPose) -> Trial {
        let points = self.points();
        Trial::of(|| solver.solve(&points, &self.rays), |pose| pose_error(pose, &self.pose, self.scale))
    }
}

pub struct MotionScene {
    pub motion: Isometry3<f64>,
    pub matches: [RigMatch; 6],
    pub scale: f64,
}

impl MotionScene {
    /// Each point is seen by one camera before the motion, and by one after it.
    pub fn new(motion: Isometry3<f64>, cameras: [[Point3<f64>; 2]; 6], scale: f64, random: &mut Random) -> Self {
        let matches = cameras.map(|[first, second]| {
            let point = point_around(random, scale);
            RigMatch { first: ray(first, point), second: ray(second, motion * point) }
        });
        Self { motion, matches, scale }
    }

    pub fn random(random: &mut Random) -> Self {
        let scale = random.scale();
        Self::new(random.pose(scale), [(); 6].map(|()| [(); 2].map(|()| camera(random, scale))), scale, random)
    }

    pub fn solve(&self, solver: &mut RigMotion) -> Trial {
        Trial::of(|| solver.solve(&self.matches), |motion| pose_error(motion, &self.motion, self.scale))
    }
}
