//! How far matches are from fitting some poses, in the image plane at the depth 1.

use super::position::{Poses, Seen, normalised};
use crate::robust::refine;
use nalgebra::{Isometry3, Matrix2x3, Matrix3, SVector, UnitQuaternion, Vector1, Vector2, Vector3, Vector6};

/// Poses, made ready to judge matches whose rays have the depth 1.
#[derive(Clone, Copy)]
pub struct Model<const VIEWS: usize> {
    pub poses: Poses<VIEWS>,
    pub rotations: [Matrix3<f64>; VIEWS],
    essentials: [Matrix3<f64>; VIEWS],
}

/// Where a homography puts a point of the first view, from where another view has it. Both points have noise, and it may miss in two
/// directions. So it counts half.
pub fn transfer<const VIEWS: usize>(homography: &Matrix3<f64>, seen: &Seen<VIEWS>, view: usize) -> Vector2<f64> {
    let point = homography * seen.rays[0];
    (point.xy() / point.z.max(f64::EPSILON) - seen.rays[view].xy()) / 2.0
}

pub fn squared_transfers<const VIEWS: usize>(homographies: &[Matrix3<f64>; VIEWS], seen: &Seen<VIEWS>) -> f64 {
    (1..VIEWS).map(|view| transfer(&homographies[view], seen, view).norm_squared()).sum()
}

impl<const VIEWS: usize> Model<VIEWS> {
    pub fn new(poses: Poses<VIEWS>) -> Self {
        let rotations = poses.map(|pose| pose.rotation.to_rotation_matrix().into_inner());
        Self {
            poses,
            rotations,
            essentials: std::array::from_fn(|view| poses[view].translation.vector.cross_matrix() * rotations[view]),
        }
    }

    pub fn of_turns(turns: [UnitQuaternion<f64>; VIEWS]) -> Self {
        Self::new(turns.map(|turn| Isometry3::from_parts(Default::default(), turn)))
    }

    pub fn is_rotation(&self) -> bool {
        self.poses.iter().all(|pose| pose.translation.vector == Vector3::zeros())
    }

    /// The epipolar constraint between the first view and another, and the square of its slope. Their ratio is Sampson's distance.
    #[inline]
    fn epipolar(&self, seen: &Seen<VIEWS>, view: usize) -> [f64; 2] {
        let ([a, b, c], [x, y, _], [u, v, _]) =
            (&self.essentials[view].data.0, seen.rays[0].data.0[0], seen.rays[view].data.0[0]);
        let (line, back) =
            ([0, 1, 2].map(|k| a[k] * x + b[k] * y + c[k]), [a, b].map(|own| own[0] * u + own[1] * v + own[2]));
        [
            line[0] * u + line[1] * v + line[2],
            line[0] * line[0] + line[1] * line[1] + back[0] * back[0] + back[1] * back[1],
        ]
    }

    /// It is infinite from about `limit` on. A point behind a camera counts as the nearest one at infinity, since noise puts far points
    /// there.
    #[inline]
    pub fn squared_error(&self, seen: &Seen<VIEWS>, limit: f64) -> f64 {
        let is_far =
            |view: usize| Some(self.epipolar(seen, view)).is_some_and(|[value, slope]| value * value > limit * slope);
        if (1..VIEWS).any(is_far) {
            return f64::INFINITY;
        }
        let in_front = if VIEWS == 2 {
            let (turned, shift, [value, slope]) =
                (self.rotations[1] * seen.rays[0], &self.poses[1].translation.vector, self.epipolar(seen, 1));
            let normal = seen.rays[1].cross(&turned);
            [&seen.rays[1], &turned]
                .iter()
                .all(|ray| shift.cross(ray).dot(&normal) > 0.0)
                .then(|| value * value / slope)
        } else {
            Some(self.triangulated(seen)).filter(|(_, is_in_front)| *is_in_front).map(|(moves, _)| moves.norm_squared())
        };
        in_front
            .unwrap_or_else(|| squared_transfers(&self.rotations, seen) * if self.is_rotation() { 1.0 } else { 2.0 })
    }

    /// The inverse depth in the first view that suits the others best, by an algebraic measure.
    pub fn nearness(&self, seen: &Seen<VIEWS>) -> f64 {
        let [mut top, mut bottom] = [0.0; 2];
        for view in 1..VIEWS {
            let across = seen.rays[view].cross(&self.poses[view].translation.vector);
            top -= across.dot(&seen.rays[view].cross(&(self.rotations[view] * seen.rays[0])));
            bottom += across.norm_squared();
        }
        top / bottom
    }

    /// The least moves of three image points that make them one point's, by one step of Gauss and Newton's method, and whether that is in
    /// front.
    fn triangulated(&self, seen: &Seen<VIEWS>) -> (Vector6<f64>, bool) {
        let (nearness, mut is_in_front) = (self.nearness(seen), true);
        let linearised: [(Vector2<f64>, Matrix2x3<f64>); VIEWS] = std::array::from_fn(|view| {
            let shift = self.poses[view].translation.vector;
            let point = self.rotations[view] * seen.rays[0] + shift * nearness;
            let (image, mut motion) = (point.xy() / point.z, self.rotations[view]);
            motion.set_column(2, &shift);
            is_in_front &= point.z > 0.0;
            (image - seen.rays[view].xy(), (motion.fixed_rows::<2>(0) - image * motion.row(2)) / point.z)
        });
        let normal: Matrix3<f64> = linearised.iter().map(|(_, slope)| slope.tr_mul(slope)).sum();
        let gradient: Vector3<f64> = linearised.iter().map(|(miss, slope)| slope.tr_mul(miss)).sum();
        let step = normal.try_inverse().unwrap_or_default() * gradient;
        let moves = linearised.map(|(miss, slope)| miss - slope * step);
        (Vector6::from_fn(|row, _| moves.get(row / 2).map_or(0.0, |own| own[row % 2])), is_in_front && nearness > 0.0)
    }

    /// Each view but the first takes a turn from `step`, and a shift if it has room for those.
    fn moved<const UNKNOWNS: usize>(&self, step: &SVector<f64, UNKNOWNS>) -> Self {
        let (mut poses, parts) = (self.poses, step.as_slice().as_chunks::<3>().0);
        poses[1..].iter_mut().zip(parts).for_each(|(pose, &turn)| {
            pose.rotation = UnitQuaternion::from_scaled_axis(Vector3::from(turn)) * pose.rotation
        });
        if self.is_rotation() {
            return Self::new(poses);
        }
        poses[1..]
            .iter_mut()
            .zip(&parts[VIEWS - 1..])
            .for_each(|(pose, &shift)| pose.translation.vector += Vector3::from(shift));
        Self::new(normalised(poses))
    }

    pub fn refined(&self, matches: &[Seen<VIEWS>], scale: f64) -> Self {
        let transfers = |model: &Self, seen: &Seen<VIEWS>| {
            let [first, last] = [1, VIEWS - 1].map(|view| transfer(&model.rotations[view], seen, view));
            SVector::from([first.x, first.y, last.x, last.y])
        };
        let sampson = |model: &Self, seen: &Seen<VIEWS>| {
            Vector1::from(
                Some(model.epipolar(seen, 1)).map(|[value, slope]| [value / slope.sqrt()]).unwrap_or_default(),
            )
        };
        match VIEWS {
            _ if self.is_rotation() => refine(self, matches, scale, Self::moved::<6>, transfers),
            2 => refine(self, matches, scale, Self::moved::<6>, sampson),
            _ => refine(self, matches, scale, Self::moved::<12>, |model, seen| model.triangulated(seen).0),
        }
    }
}
