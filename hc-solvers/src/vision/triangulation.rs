//! The point whose images in three views are nearest to what was seen (Stewénius, Schaffalitzky and Nistér, *How Hard is 3-View
//! Triangulation Really?*, 2005).

use crate::error::{Error, check_finite};
use crate::solutions::{Minimal, Solutions};
use homotopy::Discovery;
use homotopy::prelude::*;
use nalgebra::{Matrix3x4, Matrix4, Point2, Point3, SMatrix, Vector4};

homotopy! {
    /// The critical points of the squared error, where each view saw the point at its image's origin.
    pub system Reprojection {
        variables x[3];
        parameters camera[3][3][4];

        fn image(v) = camera[v] * [1, ..x];
        fn miss(v) = image(v)[..2] / image(v)[2];
        minimize sum(v in 0..3 => dot(miss(v), miss(v)));
        critical_points;
    }
}

/// A general chart, near to that of the depths. Most of the 47 roots of nearly parallel cameras have depths near zero, so on that chart
/// itself they would be near infinity, where paths take thirty times as long.
const TILT: [[f64; 4]; 4] =
    [[0.93, 0.21, -0.17, 0.26], [-0.23, 0.81, 0.43, -0.31], [0.19, -0.37, 0.85, 0.33], [-0.22, 0.41, -0.27, 0.86]];

/// One view of a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sighting {
    /// The camera's matrix, such as `K [R | t]`. A point is in front where the third entry of its image is positive.
    pub camera: Matrix3x4<f64>,
    /// Where it saw the point.
    pub seen: Point2<f64>,
}

/// A point at which the error is stationary.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The point.
    pub point: Point3<f64>,
    /// The sum of the squared distances from its images to what was seen.
    pub squared_error: f64,
}

/// The problem in projective coordinates in which the cameras' nine rows are evenly spread, whatever the units and the origin.
struct Framed {
    problem: Reprojection,
    to_world: Matrix4<f64>,
}

impl Framed {
    fn new(sightings: &[Sighting; 3]) -> Result<Self, Error> {
        /// Cameras whose centres differ by less than this part of their coordinates do so by rounding.
        const APART: f64 = 1e-14;
        check_finite("a sighting", sightings.iter().flat_map(|view| view.camera.iter().chain(&view.seen.coords)))?;
        let cameras = sightings.map(|Sighting { mut camera, seen }| {
            let depth = camera.row(2).into_owned();
            camera.fixed_rows_mut::<2>(0).zip_apply(&(seen.coords * depth), |entry, shift| *entry -= shift);
            // An affine camera's depth is the same for all points.
            camera / Some(depth.fixed_columns::<3>(0).norm()).filter(|&size| size > 0.0).unwrap_or(depth[3].abs())
        });
        let pixel: f64 = cameras.iter().map(|camera| camera.fixed_view::<2, 3>(0, 0).norm() / 3.0).sum();
        let rows = SMatrix::<f64, 9, 4>::from_fn(|row, k| {
            cameras[row / 3][(row % 3, k)] / if row % 3 < 2 { pixel } else { 1.0 }
        });
        let factors = rows.qr();
        let (even, sizes) = (factors.q(), factors.unpack_r());
        let is_apart = (0..4).all(|k| sizes[(k, k)].abs() > APART * sizes.column(k).norm());
        let to_world = sizes.solve_upper_triangular(&Matrix4::identity()).filter(|_| is_apart);
        let to_world = to_world.ok_or(Error::Degenerate { why: "the cameras have one centre, or one has no depth" })?;
        // The first coordinate becomes about the sum of the depths, which is not zero for any point in front.
        let depths = (even.row(2) + even.row(5) + even.row(8)).transpose();
        let turn =
            Matrix4::from_columns(&[depths, Vector4::x(), Vector4::y(), Vector4::z()]).qr().q() * Matrix4::from(TILT);
        let camera = [0, 3, 6].map(|first| (even.fixed_rows::<3>(first) * turn).transpose().data.0);
        Ok(Self { problem: Reprojection { camera }, to_world: to_world * turn })
    }

    fn fit(&self, ReprojectionPoint { x: [a, b, c] }: ReprojectionPoint, sightings: &[Sighting; 3]) -> Option<Fit> {
        let point = Point3::from_homogeneous(self.to_world * Vector4::new(1.0, a, b, c))?;
        let squared_miss = |view: &Sighting| {
            let image = view.camera * point.to_homogeneous();
            (image.z > 0.0).then(|| (image.xy() / image.z - view.seen.coords).norm_squared())
        };
        Some(Fit { point, squared_error: sightings.iter().map(squared_miss).sum::<Option<f64>>()? })
    }
}

/// Optimal triangulation in three views.
#[derive(Debug)]
pub struct Triangulation(Minimal<Reprojection, Fit>);

impl Default for Triangulation {
    fn default() -> Self {
        Self::new()
    }
}

impl Triangulation {
    /// Allocates all the memory that it will need.
    pub fn new() -> Self {
        let start = homotopy::include_start!(Reprojection, "starts/triangulation.start").start_set();
        Self(Minimal::new(Solver::new(&start)))
    }

    /// The stationary points of the squared error in front of all cameras, with the least error first. The first is the optimum,
    /// unless that is at infinity or at a camera's centre, as for rays that do not converge.
    ///
    /// # Errors
    /// If a number is not finite, or the cameras have one centre.
    pub fn solve(&mut self, sightings: &[Sighting; 3]) -> Result<Solutions<'_, Fit>, Error> {
        let (framed, minimal) = (Framed::new(sightings)?, &mut self.0);
        let outcome = minimal.run(&framed.problem, |root| framed.fit(root, sightings))?;
        minimal.harvest.found.sort_unstable_by(|a, b| a.squared_error.total_cmp(&b.squared_error));
        Ok(minimal.harvest.solutions(outcome))
    }

    /// The search that makes the embedded start set.
    #[doc(hidden)]
    pub fn discovery(samples: &[[Sighting; 3]]) -> Discovery<'static, Reprojection> {
        Discovery::new().like(&samples.iter().flat_map(Framed::new).map(|framed| framed.problem).collect::<Vec<_>>())
    }
}
