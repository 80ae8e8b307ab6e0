//! A calibrated camera's pose from three points (Grunert, 1841).

mod absolute;

use super::rays::{motion_between, squared_sides, try_map, unit};
use crate::error::{Error, check_finite};
use crate::solutions::{Minimal, Solutions};
use homotopy::prelude::*;
use homotopy::{Discovery, Symmetry};
use nalgebra::{Isometry3, Point3, Vector3};

homotopy! {
    /// The depths of three points along their rays. Index `k` is the pair of points `k` and `k + 1`.
    pub system Depths {
        variables depth[3];
        parameters
            /// The squared distance between the two unit rays. Unlike a cosine, it keeps its digits when they are close.
            gap[3],
            /// The squared distance between the two points.
            side[3];

        for k in 0..3 {
            let a = depth[k];
            let b = depth[(k + 1) % 3];
            (a - b)^2 + gap[k]*a*b = side[k];
        }
    }
}

/// The 8 roots are 4 pairs, each with its mirror image behind the camera.
const SYMMETRIES: &[Symmetry<Depths>] = &[|depth, _| depth.map(|depth| -depth)];

/// The problem of three points on their unit rays, and the length that is 1 in it.
fn problem(points: &[Point3<f64>; 3], rays: &[Vector3<f64>; 3]) -> (Depths, f64) {
    let side = squared_sides(&points.map(|point| point.coords));
    let longest = side.into_iter().fold(f64::MIN_POSITIVE, f64::max);
    (Depths { gap: squared_sides(rays), side: side.map(|side| side / longest) }, longest.sqrt())
}

/// A calibrated camera's pose from three known points.
#[derive(Debug)]
pub struct P3p(Minimal<Depths, Isometry3<f64>>);

impl Default for P3p {
    fn default() -> Self {
        Self::new()
    }
}

impl P3p {
    /// Allocates all the memory that it will need.
    pub fn new() -> Self {
        let start = homotopy::include_start!(Depths, "starts/p3p.start").start_set();
        Self(Minimal::new(Solver::new(&start).with_symmetries(SYMMETRIES)))
    }

    /// Each motion from the world's frame to the camera's that takes the `points` onto their `rays`, in front of the camera.
    ///
    /// # Errors
    /// If a number is not finite, or a ray is zero.
    pub fn solve(
        &mut self,
        points: &[Point3<f64>; 3],
        rays: &[Vector3<f64>; 3],
    ) -> Result<Solutions<'_, Isometry3<f64>>, Error> {
        check_finite("a point", points.iter().flat_map(|point| &point.coords))?;
        let rays = try_map(rays, unit)?;
        let (problem, length) = problem(points, &rays);
        self.0.solve(&problem, |DepthsPoint { depth }| {
            let seen = [0, 1, 2].map(|k| Point3::from(rays[k] * depth[k].abs() * length));
            depth.iter().all(|each| each * depth[0] > 0.0).then(|| motion_between(points, &seen))?
        })
    }

    /// The search that makes the embedded start set.
    #[doc(hidden)]
    pub fn discovery(samples: &[[Vector3<f64>; 3]]) -> Discovery<'static, Depths> {
        let problem = |seen: &[Vector3<f64>; 3]| problem(&seen.map(Point3::from), &seen.map(|ray| ray.normalize())).0;
        Discovery::new().symmetries(SYMMETRIES).like(&samples.iter().map(problem).collect::<Vec<_>>())
    }
}
