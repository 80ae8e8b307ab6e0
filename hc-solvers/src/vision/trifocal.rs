//! The poses of three calibrated cameras from three points, two of them with tangents (Fabbri et al., *TRPLP: Trifocal
//! Relative Pose from Lines at Points*, CVPR 2020).
//!
//! The first camera is the origin. Side `k` of a view's triangle is the line opposite point `k`. The planes through a
//! line's three images share a line in space if, for two points on its first image, the ray meets the other two planes
//! at one depth.

use super::rays::{try_map, unit};
use crate::error::Error;
use crate::solutions::{Minimal, Solutions};
use homotopy::prelude::*;
use homotopy::{Discovery, System};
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

/// Whether a root is one of the 312. The equations are multiplied across, so they also hold where a rotation has no inverse, where a
/// depth is zero, infinite or undefined, and where a ray meets a point's two sides at different depths.
fn is_geometric(root: &[Complex64; 14], parameters: &<Cameras as System>::Parameters) -> bool {
    /// A root has twelve digits or more, so this part of a sum's terms is not zero, and that part is. A root in between is refused.
    const NOT_ZERO: f64 = 1e-7;
    const ZERO: f64 = 1e-12;
    let Cameras { point, side, tangent, .. } = Cameras::from(*parameters);
    let is_proper = |view: usize| {
        let (q, t) = (&root[4 * view..][..4], &root[8 + 3 * view..][..3]);
        let has_depth = |j: usize| {
            let (sides, ray) = ([1, 2].map(|k| side[view][(j + k) % 3]), rotated(q, point[j]));
            let (offsets, slopes) = (sides.map(|side| dot(&side, t)), sides.map(|side| dot(&side, &ray)));
            sides.iter().all(|side| cancellation(side, t).min(cancellation(side, &ray)) > NOT_ZERO)
                && cancellation(&offsets, &[slopes[1], -slopes[0]]) < ZERO
                && tangent[view + 1].get(j).is_none_or(|weights| cancellation(weights, &offsets) > NOT_ZERO)
        };
        cancellation(q, q) > NOT_ZERO && (0..3).all(has_depth)
    };
    let lengths = [8, 11].map(|first| root[first..][..3].iter().map(Complex64::l1_norm).sum::<f64>());
    lengths[0].min(lengths[1]) > NOT_ZERO * lengths[0].max(lengths[1]) && (0..2).all(is_proper)
}

fn dot(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The part of its terms that is left in a dot product.
fn cancellation(a: &[Complex64], b: &[Complex64]) -> f64 {
    dot(a, b).l1_norm() / a.iter().zip(b).map(|(a, b)| (a * b).l1_norm()).sum::<f64>()
}

/// `q x conj(q)`, for a complex quaternion.
fn rotated(q: &[Complex64], x: [Complex64; 3]) -> [Complex64; 3] {
    let (w, u, x) = (q[0], Vector3::from_column_slice(&q[1..]), Vector3::from(x));
    (x * (w * w - u.dot(&u)) + u * (2.0 * u.dot(&x)) + u.cross(&x) * (2.0 * w)).into()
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
        Self(Minimal::new(Solver::new(&start.assume_complete()).with_component_test(is_geometric)).on_chart(14))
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
