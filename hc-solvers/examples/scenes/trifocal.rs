//! Three views of three points and two tangents.

use super::common::random::{Random, pose_error};
use super::trial::Trial;
use hc_solvers::{Trifocal, TrifocalView};
use nalgebra::{Isometry3, Vector3};

pub struct Scene {
    pub poses: [Isometry3<f64>; 2],
    pub views: [TrifocalView; 3],
}

impl Scene {
    /// The points and the tangents are in the first camera's frame.
    pub fn new(poses: [Isometry3<f64>; 2], points: [Vector3<f64>; 3], tangents: [Vector3<f64>; 2]) -> Self {
        let view = |pose: Isometry3<f64>| TrifocalView {
            points: points.map(|point| pose.transform_point(&point.into()).coords),
            tangents: tangents.map(|tangent| pose * tangent),
        };
        Self { poses, views: [Isometry3::identity(), poses[0], poses[1]].map(view) }
    }

    pub fn random(random: &mut Random) -> Self {
        let (mut poses, scale) = ([(); 2].map(|()| random.other_camera()), random.scale());
        poses.iter_mut().for_each(|pose| pose.translation.vector *= scale);
        Self::new(poses, [(); 3].map(|()| random.point_in_view() * scale), [(); 2].map(|()| random.vector()))
    }

    pub fn solve(&self, solver: &mut Trifocal) -> Trial {
        let length: f64 = self.poses.iter().map(|pose| pose.translation.vector.norm()).sum();
        let truth =
            self.poses.map(|pose| Isometry3::from_parts((pose.translation.vector / length).into(), pose.rotation));
        let error = |poses: &[Isometry3<f64>; 2]| {
            pose_error(&poses[0], &truth[0], 1.0).max(pose_error(&poses[1], &truth[1], 1.0))
        };
        Trial::of(|| solver.solve(&self.views), error)
    }
}
