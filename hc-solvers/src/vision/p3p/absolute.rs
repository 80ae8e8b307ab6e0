//! The robust estimate of a camera's pose from known points.

use super::P3p;
use crate::error::{Error, check_finite};
use crate::robust::{Estimate, Estimator, Found, Ransac, refine};
use crate::vision::rays::in_image;
use nalgebra::{Isometry3, Matrix3, Point3, Translation3, Vector2, Vector3, Vector6};

#[derive(Clone, Copy)]
struct Landmark {
    point: Point3<f64>,
    /// At the depth 1.
    ray: Vector3<f64>,
}

#[derive(Clone, Copy)]
struct Camera {
    pose: Isometry3<f64>,
    rotation: Matrix3<f64>,
}

impl Camera {
    fn new(pose: Isometry3<f64>) -> Self {
        Self { pose, rotation: pose.rotation.to_rotation_matrix().into_inner() }
    }

    /// A point behind it is far off.
    fn miss(&self, own: &Landmark) -> Vector2<f64> {
        let seen = self.rotation * own.point.coords + self.pose.translation.vector;
        seen.xy() * seen.z.max(f64::EPSILON).recip() - own.ray.xy()
    }
}

struct Absolute<'a>(&'a mut P3p);

impl Estimator for Absolute<'_> {
    type Match = Landmark;
    type Model = Camera;
    const SAMPLE: usize = 3;

    fn solve(&mut self, sample: &[Landmark], models: &mut Vec<Camera>) {
        /// Below this, a sample or its image is a line or a point. That is common, since detectors repeat features, and slow to solve.
        const LEAST_SINE: f64 = 1e-3;
        let [a, b, c] = [0, 1, 2].map(|k| sample[k].point);
        let is_flat =
            |[u, v]: [Vector3<f64>; 2]| u.cross(&v).norm() <= LEAST_SINE * u.norm_squared().max(v.norm_squared());
        if is_flat([b - a, c - a]) || is_flat([1, 2].map(|k| sample[k].ray - sample[0].ray)) {
            return;
        }
        let poses = self.0.solve(&[0, 1, 2].map(|k| sample[k].point), &[0, 1, 2].map(|k| sample[k].ray));
        models.extend(poses.into_iter().flatten().copied().map(Camera::new));
    }

    fn squared_error(&self, camera: &Camera, own: &Landmark) -> f64 {
        camera.miss(own).norm_squared()
    }

    fn refine(&self, camera: &Camera, inliers: &[Landmark], scale: f64) -> Camera {
        let depth = inliers.len() as f64 / inliers.iter().map(|own| (camera.pose * own.point).z.recip()).sum::<f64>();
        let moved = |own: &Camera, step: &Vector6<f64>| {
            Camera::new(Isometry3::new(step.xyz() * depth, step.fixed_rows::<3>(3).into()) * own.pose)
        };
        refine(camera, inliers, scale, moved, Camera::miss)
    }

    fn mismatch(&self, first: &Landmark, second: &Landmark) -> Option<Landmark> {
        Some(Landmark { ray: second.ray, ..*first })
    }
}

impl P3p {
    /// The pose that takes the most `points` onto their `rays`, where many may be wrong. Every ray must point forward, along z. This
    /// allocates.
    ///
    /// A small, flat target may fit a second pose, with its tilt reversed. That is the estimate's `alternative`.
    ///
    /// # Errors
    /// If the two have different lengths or fewer than four, no more of them agree than would by chance, a number is not finite, a ray does
    /// not point forward, or a setting is out of range.
    pub fn estimate(
        &mut self,
        points: &[Point3<f64>],
        rays: &[Vector3<f64>],
        settings: &Ransac,
    ) -> Result<Estimate<Isometry3<f64>>, Error> {
        /// A second pose with this share of the best one's support is not ruled out.
        const RIVAL: f64 = 0.9;
        /// In radians.
        const SAME_POSE: f64 = 0.03;
        if points.len() != rays.len() {
            return Err(Error::WrongLength { of: "rays", given: rays.len(), needed: points.len() });
        }
        check_finite("a point", points.iter().flat_map(|point| &point.coords))?;
        // Points on a map are far from its origin.
        let origin = Translation3::from(-middle(points));
        let landmark = |(point, ray)| Ok(Landmark { point: origin * point, ray: in_image(ray)? });
        let landmarks = points.iter().zip(rays).map(landmark).collect::<Result<Vec<_>, Error>>()?;
        let mut absolute = Absolute(self);
        let found = settings.search(&mut absolute, &landmarks)?;

        let (inliers, mut others) = (settings.scorer(&absolute, &landmarks).agreeing(&found.model, 1.0), Vec::new());
        widest_triangle(&inliers).into_iter().for_each(|corners| absolute.solve(&corners, &mut others));
        let judge = settings.scorer(&absolute, &landmarks);
        let is_apart = |a: &Camera, b: &Camera| a.pose.rotation.angle_to(&b.pose.rotation) > SAME_POSE;
        others.retain(|own| {
            is_apart(own, &found.model) && 2 * judge.agreeing(own, crate::robust::WIDEST).len() > inliers.len()
        });
        let all = others.iter().map(|own| judge.improve(own).0).chain([found.model]).map(|own| judge.polish(&own));
        let mut all: Vec<_> = all.map(|own| (judge.support(&own), own)).collect();
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (support, model) = all[0];
        let alternative =
            all.iter().find(|(own, other)| *own > RIVAL * support && is_apart(other, &model)).map(|(_, other)| *other);
        Ok(Estimate { alternative, ..judge.accept(Found { model, ..found })? }.map(|camera| camera.pose * origin))
    }
}

/// By the median of each coordinate.
fn middle(points: &[Point3<f64>]) -> Vector3<f64> {
    Vector3::from_fn(|k, _| {
        let mut all: Vec<_> = points.iter().map(|point| point[k]).collect();
        if all.is_empty() { 0.0 } else { *all.select_nth_unstable_by(points.len() / 2, f64::total_cmp).1 }
    })
}

/// About that, in the image.
fn widest_triangle(all: &[Landmark]) -> Option<[Landmark; 3]> {
    let most =
        |size: &dyn Fn(&Vector3<f64>) -> f64| all.iter().max_by(|a, b| size(&a.ray).total_cmp(&size(&b.ray))).copied();
    let first = most(&|ray| ray.x + ray.y)?;
    let second = most(&|ray| (ray - first.ray).norm_squared())?;
    Some([first, second, most(&|ray| (ray - first.ray).cross(&(second.ray - first.ray)).norm_squared())?])
}
