//! The poses of three calibrated cameras from three points, two of them with tangents (Fabbri et al., *TRPLP: Trifocal
//! Relative Pose from Lines at Points*, CVPR 2020).
//!
//! The first camera is the origin. Side `k` of a view's triangle is the line opposite point `k`. The planes through a
//! line's three images share a line in space if, for two points on its first image, the ray meets the other two planes
//! at one depth.

use crate::error::Error;
use crate::rays::{try_map, unit};
use crate::solutions::{Minimal, Solutions};
use homotopy::Discovery;
use homotopy::prelude::*;
use nalgebra::{Isometry3, Quaternion, SVector, UnitQuaternion, Vector3, Vector4};

homotopy! {
    /// The second and third cameras. Each rotation is `|q|²` times a true one, and its translation is scaled likewise.
    pub system Cameras {
        variables q[2][4], t[2][3];
        parameters
            /// The points in the first view.
            point[3][3],
            /// The sides in the other two views.
            side[2][3][3],
            /// For each view and tangent, its combination of the two sides through its point.
            tangent[3][2][2],
            /// Linear equations that fix the free scales.
            rotation_chart[2][4], translation_chart[2][3];

        fn rotation(w, x, y, z) = [
            [(w^2 - z^2) + (x^2 - y^2), 2*(x*y - w*z), 2*(x*z + w*y)],
            [2*(x*y + w*z), (w^2 - z^2) - (x^2 - y^2), 2*(y*z - w*x)],
            [2*(x*z - w*y), 2*(y*z + w*x), (w^2 + z^2) - (x^2 + y^2)],
        ];
        // Side k's plane meets the ray of point j at the depth -offset[k]/slope[k][j].
        fn slopes(v) = side[v] * (rotation(q[v][0], q[v][1], q[v][2], q[v][3]) * transpose(point));
        let slope = [slopes(0), slopes(1)];
        let offset = [side[0]*t[0], side[1]*t[1]];
        fn depths_differ(second, third, j) = offset[1][third]*slope[0][second][j] - offset[0][second]*slope[1][third][j];

        for k in 0..3 {
            depths_differ(k, k, (k + 1) % 3) = 0;
            depths_differ(k, k, (k + 2) % 3) = 0;
        }
        // The third point has no tangent, so one more pair of planes must meet on its ray.
        depths_differ(0, 1, 2) = 0;

        for j in 0..2 {
            let a = (j + 1) % 3;
            let b = (j + 2) % 3;
            fn along(v, of) = tangent[v + 1][j][0]*of[a] + tangent[v + 1][j][1]*of[b];
            // The tangent passes through point j, and through this point of the opposite side.
            fn across(slopes) = tangent[0][j][1]*slopes[a] - tangent[0][j][0]*slopes[b];
            let second = along(0, slope[0]);
            let third = along(1, slope[1]);
            along(1, offset[1])*second[j] = along(0, offset[0])*third[j];
            along(1, offset[1])*across(second) = along(0, offset[0])*across(third);
        }

        for v in 0..2 {
            dot(rotation_chart[v], q[v]) = 1;
        }
        dot(translation_chart, t) = 1;
    }
}

/// Drawn at random once. They are real, so that real poses are real roots.
const ROTATION_CHARTS: [[f64; 4]; 2] = [[0.81, 0.33, -0.41, 0.27], [0.74, -0.38, 0.29, 0.47]];
const TRANSLATION_CHART: [[f64; 3]; 2] = [[0.43, -0.29, 0.51], [-0.37, 0.22, 0.55]];

/// What one of three cameras sees, in its own frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TrifocalView {
    /// The directions of the three points.
    pub points: [Vector3<f64>; 3],
    /// The directions of the tangents at the first two, such as in the image plane.
    pub tangents: [Vector3<f64>; 2],
}

type Poses = [Isometry3<f64>; 2];

/// The lines opposite each point.
fn sides(points: &[Vector3<f64>; 3]) -> [Vector3<f64>; 3] {
    [0, 1, 2].map(|k| points[(k + 1) % 3].cross(&points[(k + 2) % 3]))
}

fn problem(views: &[TrifocalView; 3]) -> Result<Cameras, Error> {
    let points = try_map(views, |view| try_map(&view.points, unit))?;
    let tangents = try_map(views, |view| try_map(&view.tangents, unit))?;
    let sides = [
        sides(&points[0]),
        sides(&points[1]).map(|side| side.normalize()),
        sides(&points[2]).map(|side| side.normalize()),
    ];
    let tangent = |v: usize, j: usize| {
        // Side k is zero at all points but the k-th, which picks out its share of a line.
        let line = points[v][j].cross(&tangents[v][j]);
        let [a, b] = [(j + 1) % 3, (j + 2) % 3].map(|k| line.dot(&points[v][k]) / sides[v][k].dot(&points[v][k]));
        [a / a.hypot(b), b / a.hypot(b)]
    };
    let problem = Cameras {
        point: points[0].map(Into::into),
        side: [1, 2].map(|v| sides[v].map(Into::into)),
        tangent: [0, 1, 2].map(|v| [0, 1].map(|j| tangent(v, j))),
        rotation_chart: ROTATION_CHARTS,
        translation_chart: TRANSLATION_CHART,
    };
    let why = "a view's three points are on a line, or a tangent is along its point's ray";
    if problem.parameters().iter().all(|number| number.is_finite()) {
        Ok(problem)
    } else {
        Err(Error::Degenerate { why })
    }
}

fn poses(CamerasPoint { q, t }: CamerasPoint, views: &[TrifocalView; 3]) -> Option<Poses> {
    let q = q.map(|[w, i, j, k]| Quaternion::new(w, i, j, k));
    let (rotations, t) =
        (q.map(UnitQuaternion::from_quaternion), [0, 1].map(|v| Vector3::from(t[v]) / q[v].norm_squared()));
    let seen = views[1].points[0];
    let depth = seen.cross(&t[0]).dot(&(rotations[0] * views[0].points[0]).cross(&seen));
    let scale = depth.signum() / (t[0].norm() + t[1].norm());
    scale.is_finite().then(|| [0, 1].map(|v| Isometry3::from_parts((t[v] * scale).into(), rotations[v])))
}

/// The poses of three calibrated cameras from three points, two of them with tangents.
#[derive(Debug)]
pub struct Trifocal(Minimal<Cameras, Poses>);

impl Default for Trifocal {
    fn default() -> Self {
        Self::new()
    }
}

impl Trifocal {
    /// Allocates all the memory that it will need.
    pub fn new() -> Self {
        let start = homotopy::include_start!(Cameras, "starts/trifocal.start").start_set();
        // It has the 312 roots that Fabbri and others count.
        Self(Minimal::new(Solver::new(&start.assume_complete())).on_chart(14))
    }

    /// Each pair of motions from the first camera's frame to the other two. Their translations have a total length of 1, and the
    /// sign that puts the first point in front of the first camera.
    ///
    /// # Errors
    /// If a number is not finite, a direction is zero, or a view's points are on a line.
    pub fn solve(&mut self, views: &[TrifocalView; 3]) -> Result<Solutions<'_, [Isometry3<f64>; 2]>, Error> {
        self.0.solve(&problem(views)?, |root| poses(root, views))
    }

    /// The search that makes the embedded start set. The equations have spurious components, so it starts from the true poses of
    /// the first sample.
    #[doc(hidden)]
    pub fn discovery(samples: &[[TrifocalView; 3]], poses: &Poses) -> Result<Discovery<'static, Cameras>, Error> {
        let q = [0, 1].map(|v| {
            let q = Vector4::new(poses[v].rotation.w, poses[v].rotation.i, poses[v].rotation.j, poses[v].rotation.k);
            q / q.dot(&SVector::from(ROTATION_CHARTS[v]))
        });
        let t = [0, 1].map(|v| poses[v].translation.vector * q[v].norm_squared());
        let scale = t[0].dot(&SVector::from(TRANSLATION_CHART[0])) + t[1].dot(&SVector::from(TRANSLATION_CHART[1]));
        let root: [f64; 14] = CamerasPoint { q: q.map(Into::into), t: t.map(|t| (t / scale).into()) }.into();
        let samples = samples.iter().map(problem).collect::<Result<Vec<_>, _>>()?;
        Ok(Discovery::new().like(&samples).first_root(&samples[0], &root.map(Complex64::from)))
    }
}
