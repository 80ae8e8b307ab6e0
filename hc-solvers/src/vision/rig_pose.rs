//! A calibrated camera rig's pose from three points (Nistér, *A Minimal Solution to the Generalised 3-Point Pose Problem*, 2004).

use super::rays::{Ray, motion_between, squared_sides, try_map};
use crate::error::{Error, check_finite};
use crate::solutions::{Minimal, Solutions};
use homotopy::Discovery;
use homotopy::prelude::*;
use nalgebra::{Isometry3, Point3};

homotopy! {
    /// The depths of three points along rays from three origins. Index `k` is the pair of points `k` and `k + 1`.
    pub system RigDepths {
        variables depth[3];
        parameters
            /// The squared distance between the two unit directions.
            gap[3],
            /// The way from the second origin to the first, along each direction.
            lead[3][2],
            /// The squared distance between the two points, less that between the origins.
            rest[3];

        for k in 0..3 {
            let a = depth[k];
            let b = depth[(k + 1) % 3];
            (a - b)^2 + gap[k]*a*b + 2*(lead[k][0]*a - lead[k][1]*b) = rest[k];
        }
    }
}

/// The problem of three points on rays with unit directions, and the length that is 1 in it.
fn problem(points: &[Point3<f64>; 3], rays: &[Ray; 3]) -> (RigDepths, f64) {
    let [side, base] =
        [*points, rays.map(|ray| ray.origin)].map(|corners| squared_sides(&corners.map(|corner| corner.coords)));
    let longest = side.into_iter().chain(base).fold(f64::MIN_POSITIVE, f64::max);
    let lead =
        |own: &Ray, next: &Ray| [own, next].map(|ray| (own.origin - next.origin).dot(&ray.direction) / longest.sqrt());
    let problem = RigDepths {
        gap: squared_sides(&rays.map(|ray| ray.direction)),
        lead: [0, 1, 2].map(|k| lead(&rays[k], &rays[(k + 1) % 3])),
        rest: [0, 1, 2].map(|k| (side[k] - base[k]) / longest),
    };
    (problem, longest.sqrt())
}

/// The pose of a rig of calibrated cameras from three known points. Any of them may be seen by the same camera.
#[derive(Debug)]
pub struct RigPose(Minimal<RigDepths, Isometry3<f64>>);

impl Default for RigPose {
    fn default() -> Self {
        Self::new()
    }
}

impl RigPose {
    /// Allocates all the memory that it will need.
    pub fn new() -> Self {
        let start = homotopy::include_start!(RigDepths, "starts/rig_pose.start").start_set();
        Self(Minimal::new(Solver::new(&start)))
    }

    /// Each motion from the world's frame to the rig's that takes the `points` onto their `rays`, in front of the cameras.
    ///
    /// # Errors
    /// If a number is not finite, or a direction is zero.
    pub fn solve(
        &mut self,
        points: &[Point3<f64>; 3],
        rays: &[Ray; 3],
    ) -> Result<Solutions<'_, Isometry3<f64>>, Error> {
        check_finite("a point", points.iter().flat_map(|point| &point.coords))?;
        let rays = try_map(rays, Ray::checked)?;
        let (problem, length) = problem(points, &rays);
        self.0.solve(&problem, |RigDepthsPoint { depth }| {
            let seen = [0, 1, 2].map(|k| rays[k].origin + rays[k].direction * depth[k] * length);
            depth.iter().all(|&depth| depth > 0.0).then(|| motion_between(points, &seen))?
        })
    }

    /// The search that makes the embedded start set. Each sample's directions lead from its origins to its points.
    #[doc(hidden)]
    pub fn discovery(samples: &[[Ray; 3]]) -> Result<Discovery<'static, RigDepths>, Error> {
        let problem =
            |rays: &[Ray; 3]| Ok(problem(&rays.map(|ray| ray.origin + ray.direction), &try_map(rays, Ray::checked)?).0);
        Ok(Discovery::new().like(&samples.iter().map(problem).collect::<Result<Vec<_>, Error>>()?))
    }
}
