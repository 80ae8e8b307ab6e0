//! A plane that many of the points are on. Its homography fits two poses, and sampling finds either.

use super::position::{Seen, normalised};
use super::residuals::{Model, squared_transfers, transfer};
use crate::robust::{Estimator, refine};
use nalgebra::{Isometry3, Matrix3, Rotation3, SVector, Vector3};

/// From the first view to each.
pub type Homographies<const VIEWS: usize> = [Matrix3<f64>; VIEWS];

/// Finds the planes of points that fit these poses.
pub struct Planes<const VIEWS: usize>(pub Model<VIEWS>);

impl<const VIEWS: usize> Estimator for Planes<VIEWS> {
    type Match = Seen<VIEWS>;
    type Model = Homographies<VIEWS>;
    const SAMPLE: usize = 3;

    fn solve(&mut self, sample: &[Seen<VIEWS>], models: &mut Vec<Self::Model>) {
        let (model, rays) = (&self.0, Matrix3::from_fn(|point, k| sample[point].rays[0][k]));
        let plane =
            rays.try_inverse().map(|inverse| inverse * Vector3::from_fn(|point, _| model.nearness(&sample[point])));
        models.extend(plane.map(|plane| {
            std::array::from_fn(|view| model.rotations[view] + model.poses[view].translation.vector * plane.transpose())
        }));
    }

    fn squared_error(&self, model: &Self::Model, seen: &Seen<VIEWS>) -> f64 {
        squared_transfers(model, seen)
    }

    fn refine(&self, model: &Self::Model, inliers: &[Seen<VIEWS>], scale: f64) -> Self::Model {
        let moved = |own: &Matrix3<f64>, step: &SVector<f64, 8>| {
            own + own * Matrix3::from_fn(|i, j| step.get(3 * i + j).copied().unwrap_or(0.0))
        };
        std::array::from_fn(|view| {
            if view == 0 {
                model[0]
            } else {
                refine(&model[view], inliers, scale, moved, |own, seen| transfer(own, seen, view))
            }
        })
    }
}

/// The two poses of a homography, each with the plane's normal, for a plane at the distance 1 that has this ray in front. Two vectors
/// that it leaves as long as they are span the plane, and show the rotation (Ma, Soatto, Košecká and Sastry, 2004, section 5.3).
fn decompose(homography: &Matrix3<f64>, ray: &Vector3<f64>) -> Option<[(Isometry3<f64>, Vector3<f64>); 2]> {
    let eigen = homography.tr_mul(homography).try_symmetric_eigen(f64::EPSILON, 100)?;
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]));
    let ([low, middle, high], [short, kept, long]) =
        (order.map(|k| eigen.eigenvalues[k]), order.map(|k| eigen.eigenvectors.column(k).into_owned()));
    let homography = homography / middle.sqrt();
    Some([1.0, -1.0].map(|side| {
        let other =
            (long * (middle - low).sqrt() + short * side * (high - middle).sqrt()).try_normalize(0.0).unwrap_or(long);
        let frame = |a: Vector3<f64>, b: Vector3<f64>| Matrix3::from_columns(&[a, b, a.cross(&b)]);
        let rotation = frame(homography * kept, homography * other) * frame(kept, other).transpose();
        let normal = kept.cross(&other) * kept.cross(&other).dot(ray).signum();
        (
            Isometry3::from_parts(
                ((homography - rotation) * normal).into(),
                Rotation3::from_matrix_unchecked(rotation).into(),
            ),
            normal,
        )
    }))
}

/// Poses that fit a plane.
pub struct Reading<const VIEWS: usize> {
    pub model: Model<VIEWS>,
    /// How likely such views are, as a logarithm: cameras mostly face what they match, and mostly turn little.
    pub prior: f64,
}

/// Those that have the plane's points in front.
pub fn readings<const VIEWS: usize>(homographies: &Homographies<VIEWS>, points: &[Seen<VIEWS>]) -> Vec<Reading<VIEWS>> {
    /// The share of the points that noise may put beyond the plane's horizon.
    const BEHIND: f64 = 0.01;
    /// In radians. Smaller turns are alike.
    const SMALL_TURN: f64 = 0.01;
    let middle = points.iter().map(|seen| seen.rays[0].normalize()).sum::<Vector3<f64>>().normalize();
    let Some(choices) = homographies[1..].iter().map(|own| decompose(own, &middle)).collect::<Option<Vec<_>>>() else {
        return Vec::new();
    };
    // The view that has moved most shows the normal best.
    let widest =
        choices.iter().max_by(|a, b| a[0].0.translation.vector.norm().total_cmp(&b[0].0.translation.vector.norm()));
    let read = |&(pose, normal): &(Isometry3<f64>, Vector3<f64>)| {
        let agreeing =
            |[a, b]: &[(Isometry3<f64>, Vector3<f64>); 2]| if a.1.dot(&normal) > b.1.dot(&normal) { a.0 } else { b.0 };
        let poses = std::array::from_fn(|view| {
            view.checked_sub(1).map_or(Isometry3::identity(), |later| agreeing(&choices[later]))
        });
        let behind = points.iter().filter(|seen| seen.rays[0].dot(&normal) <= 0.0).count() as f64;
        let later_ray = (pose * nalgebra::Point3::from(middle / middle.dot(&normal))).coords.normalize();
        let facing = middle.dot(&normal) * later_ray.dot(&(pose.rotation * normal)).abs();
        let turn = (pose.rotation * Vector3::z()).angle(&Vector3::z());
        (behind <= BEHIND * points.len() as f64)
            .then(|| Reading { model: Model::new(normalised(poses)), prior: facing.ln() - (turn + SMALL_TURN).ln() })
    };
    widest.into_iter().flatten().filter_map(read).collect()
}
