//! How far matches are from fitting some poses, in the image plane at the depth 1.

use super::engine::is_in_front;
use super::position::{Poses, Seen};
use nalgebra::{Matrix2x3, Matrix3, Vector2, Vector3};

/// Poses, made ready to judge matches whose rays have the depth 1.
pub struct Model<const VIEWS: usize> {
    pub poses: Poses<VIEWS>,
    rotations: [Matrix3<f64>; VIEWS],
    essentials: [Matrix3<f64>; VIEWS],
}

impl<const VIEWS: usize> Model<VIEWS> {
    /// The numbers that [`residuals`](Self::residuals) gives.
    pub const RESIDUALS: usize = if VIEWS == 2 { 1 } else { 2 * VIEWS };

    pub fn new(poses: Poses<VIEWS>) -> Self {
        let rotations = poses.map(|pose| pose.rotation.to_rotation_matrix().into_inner());
        Self {
            poses,
            rotations,
            essentials: std::array::from_fn(|view| poses[view].translation.vector.cross_matrix() * rotations[view]),
        }
    }

    /// The epipolar constraint between the first view and another, and the square of its slope. Their ratio is Sampson's distance.
    fn epipolar(&self, seen: &Seen<VIEWS>, view: usize) -> [f64; 2] {
        let (line, back) = (self.essentials[view] * seen.rays[0], self.essentials[view].tr_mul(&seen.rays[view]));
        [seen.rays[view].dot(&line), line.xy().norm_squared() + back.xy().norm_squared()]
    }

    /// `None` if it is `limit` or more, or the point is behind a camera.
    pub fn squared_error(&self, seen: &Seen<VIEWS>, limit: f64) -> Option<f64> {
        let is_near =
            |view: usize| Some(self.epipolar(seen, view)).is_some_and(|[value, slope]| value * value < limit * slope);
        let mut sum = 0.0;
        ((1..VIEWS).all(is_near) && is_in_front(seen, &self.poses))
            .then(|| self.residuals(seen, |residual| sum += residual * residual))?;
        (sum < limit).then_some(sum)
    }

    /// The least moves of the image points that make them one point's, to first order.
    pub fn residuals(&self, seen: &Seen<VIEWS>, mut each: impl FnMut(f64)) {
        if VIEWS == 2 {
            let [value, slope] = self.epipolar(seen, 1);
            return each(value / slope.sqrt());
        }
        // The point is on the first ray at a guess of its inverse depth, and then takes one step of Gauss and Newton's method.
        let turned = self.rotations.map(|rotation| rotation * seen.rays[0]);
        let [mut top, mut bottom] = [0.0; 2];
        for ((ray, pose), turned) in seen.rays.iter().zip(&self.poses).zip(&turned).skip(1) {
            let across = ray.cross(&pose.translation.vector);
            (top, bottom) = (top - across.dot(&ray.cross(turned)), bottom + across.norm_squared());
        }
        let linearised: [(Vector2<f64>, Matrix2x3<f64>); VIEWS] = std::array::from_fn(|view| {
            let shift = self.poses[view].translation.vector;
            let point = turned[view] + shift * (top / bottom);
            let (image, mut motion) = (point.xy() / point.z, self.rotations[view]);
            motion.set_column(2, &shift);
            (image - seen.rays[view].xy(), (motion.fixed_rows::<2>(0) - image * motion.row(2)) / point.z)
        });
        let normal: Matrix3<f64> = linearised.iter().map(|(_, slope)| slope.tr_mul(slope)).sum();
        let gradient: Vector3<f64> = linearised.iter().map(|(miss, slope)| slope.tr_mul(miss)).sum();
        let step = normal.try_inverse().unwrap_or_default() * gradient;
        linearised.iter().for_each(|(miss, slope)| (miss - slope * step).iter().copied().for_each(&mut each));
    }
}
