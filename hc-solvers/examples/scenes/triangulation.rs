//! Three noisy views of a point.

use super::common::experiment::timed;
use super::common::random::Random;
use super::trial::Trial;
use hc_solvers::{Sighting, Triangulation};
use nalgebra::{Isometry3, Matrix3, Point3, Vector2, Vector3};

pub struct Scene {
    pub point: Point3<f64>,
    pub sightings: [Sighting; 3],
    pub scale: f64,
}

impl Scene {
    /// Cameras with a focal length of 1,000 pixels, and `noise` in pixels.
    pub fn new(poses: [Isometry3<f64>; 3], point: Point3<f64>, scale: f64, noise: f64, random: &mut Random) -> Self {
        let calibration = Matrix3::new(1000.0, 0.0, 640.0, 0.0, 1000.0, 360.0, 0.0, 0.0, 1.0);
        let sightings = poses.map(|pose| {
            let camera = calibration * pose.to_homogeneous().fixed_rows::<3>(0);
            let (image, blur) = (camera * point.to_homogeneous(), Vector2::new(random.normal(), random.normal()));
            Sighting { camera, seen: (image.xy() / image.z + blur * noise).into() }
        });
        Self { point, sightings, scale }
    }

    pub fn with_noise(noise: f64, random: &mut Random) -> Self {
        let (mut poses, scale) =
            ([Isometry3::identity(), random.other_camera(), random.other_camera()], random.scale());
        poses.iter_mut().for_each(|pose| pose.translation.vector *= scale);
        let (world, point) = (random.pose(scale), Point3::from(random.point_in_view() * scale));
        Self::new(poses.map(|pose| pose * world), world.inverse() * point, scale, noise, random)
    }

    pub fn random(random: &mut Random) -> Self {
        Self::with_noise(1.0, random)
    }

    /// The least error near the true point, by Gauss and Newton's method.
    pub fn optimum(&self) -> Point3<f64> {
        (0..50).fold(self.point, |point, _| {
            let (mut normal, mut slope) = (Matrix3::zeros(), Vector3::zeros());
            for Sighting { camera, seen } in &self.sightings {
                let image = camera * point.to_homogeneous();
                let place = image.xy() / image.z;
                let jacobian = (camera.fixed_view::<2, 3>(0, 0) - place * camera.fixed_view::<1, 3>(2, 0)) / image.z;
                normal += jacobian.tr_mul(&jacobian);
                slope += jacobian.tr_mul(&(place - seen.coords));
            }
            point - normal.lu().solve(&slope).unwrap_or_default()
        })
    }

    /// Only the best fit counts.
    pub fn solve(&self, solver: &mut Triangulation) -> Trial {
        let (best, seconds) = timed(|| solver.solve(&self.sightings).ok()?.first().copied());
        Trial::new(best.map(|fit| (fit.point - self.optimum()).norm() / self.scale), seconds)
    }
}
