//! The standard position of a few points in a few views.
//!
//! Turning a camera, mirroring all, and renaming views or points change a problem but not how hard it is. With all of that taken out,
//! few anchors are like many problems. Each view looks at the middle of its points, and is rolled to fit the first, so what is left of
//! the points' motion is parallax: their `flow`.
//!
//! A motion is written by Cayley's transform. It takes `X` to `Y` where `Y - s w × Y = X + s w × X + s u`, and `s` is the size of the
//! flow. So `w` and `u` are of one size, however short the baseline is.

use crate::error::Error;
use crate::vision::rays::{try_map, unit};
use nalgebra::{Complex, Isometry3, Matrix3, Quaternion, Rotation3, UnitQuaternion, Vector3};
use std::array::from_fn;

/// A point of an image, at the depth 1.
pub type Spot = Complex<f64>;

/// One point in each view, in that camera's frame. The tangents are zero where they are not known.
#[derive(Clone, Copy, Debug)]
pub struct Seen<const VIEWS: usize> {
    pub rays: [Vector3<f64>; VIEWS],
    pub tangents: [Vector3<f64>; VIEWS],
}

/// From the first camera's frame to each camera's.
pub type Poses<const VIEWS: usize> = [Isometry3<f64>; VIEWS];

/// A motion from the standard position's first view to another.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub w: [f64; 3],
    pub u: [f64; 3],
}

#[derive(Clone, Copy, Debug)]
pub struct Position<const VIEWS: usize, const POINTS: usize> {
    /// The user's view and point in each place.
    pub views: [usize; VIEWS],
    pub points: [usize; POINTS],
    /// These three are by place. The frames are orthogonal, and may all be mirrors.
    pub frames: [Matrix3<f64>; VIEWS],
    spots: [[Spot; POINTS]; VIEWS],
    pub sizes: [f64; VIEWS],
}

pub fn parts(spot: Spot) -> [f64; 2] {
    [spot.re, spot.im]
}

/// A frame whose z axis is this unit vector, by the shortest turn from the nearer pole.
fn facing(z: &Vector3<f64>) -> Matrix3<f64> {
    let (side, bend) = (1_f64.copysign(z.z), 1.0 / (1.0 + z.z.abs()));
    let x = Vector3::new(1.0 - z.x * z.x * bend, -z.x * z.y * bend, -side * z.x);
    Matrix3::from_rows(&[x, z.cross(&x), *z].map(|axis| axis.transpose()))
}

fn direction(spot: Spot) -> Spot {
    let length = spot.norm_sqr().sqrt();
    if length > 0.0 { spot / length } else { Spot::ONE }
}

impl<const VIEWS: usize, const POINTS: usize> Position<VIEWS, POINTS> {
    /// Only the first `alike` points may change places.
    pub fn new(sample: &[Seen<VIEWS>; POINTS], alike: usize) -> Result<Self, Error> {
        /// A flow below this is the rounding of the rays.
        const LEAST_FLOW: f64 = 1e-12;
        let rays = try_map(sample, |seen| try_map(&seen.rays, unit))?;
        let frames: [_; VIEWS] =
            from_fn(|view| facing(&rays.iter().map(|rays| rays[view]).sum::<Vector3<f64>>().normalize()));
        let spots: [_; VIEWS] =
            from_fn(|view| rays.map(|rays| frames[view] * rays[view]).map(|ray| Spot::new(ray.x, ray.y) / ray.z));

        // The first view is the one that is most like the others, and of two the narrower.
        let overlap = |a: usize, b: usize| spots[a].iter().zip(&spots[b]).map(|(a, b)| a * b.conj()).sum::<Spot>();
        let spreads: [f64; VIEWS] = from_fn(|view| overlap(view, view).re);
        let gaps: [[f64; VIEWS]; VIEWS] =
            from_fn(|a| from_fn(|b| spreads[a] + spreads[b] - 2.0 * overlap(a, b).norm_sqr().sqrt()));
        let remoteness = |view: usize| if VIEWS == 2 { spreads[view] } else { gaps[view].iter().sum() };
        let first = (0..VIEWS).min_by(|&a, &b| remoteness(a).total_cmp(&remoteness(b))).unwrap_or(0);
        let mut views: [usize; VIEWS] = from_fn(|place| (first + place) % VIEWS);
        views[1..].sort_unstable_by(|&a, &b| gaps[first][b].total_cmp(&gaps[first][a]));

        let rolls = views.map(|view| direction(overlap(first, view)));
        let spots = views.map(|view| spots[view]);
        let mut position = Self {
            views,
            points: from_fn(|point| point),
            frames: views.map(|view| frames[view]),
            spots,
            sizes: [1.0; VIEWS],
        };
        position.roll(rolls);
        for view in 1..VIEWS {
            let flows = (0..POINTS).map(|point| (position.spots[view][point] - spots[0][point]).norm_sqr());
            position.sizes[view] = (flows.sum::<f64>() / POINTS as f64).sqrt();
        }
        if !position.sizes.iter().all(|size| (LEAST_FLOW..f64::INFINITY).contains(size)) {
            return Err(Error::Degenerate {
                why: "two views differ only by a turn, or a view's points are all around it",
            });
        }
        position.settle(alike);
        Ok(position)
    }

    /// The widest flow comes to lie along the x axis, which is then about the direction of a sideways motion. Its strongest point is
    /// first, and is in the upper half of the image.
    fn settle(&mut self, alike: usize) {
        let flows: [Spot; POINTS] = from_fn(|point| self.flow(1, point));
        let doubled = direction(flows.iter().map(|flow| flow * flow).sum());
        let axis = direction(if doubled.re > 0.0 { doubled + 1.0 } else { (1.0 - doubled) * Spot::I }).conj();
        let axis = axis * flows.iter().map(|flow| (flow * axis).re.powi(3)).sum::<f64>().signum();
        self.roll([axis; VIEWS]);
        let along = flows.map(|flow| (flow * axis).re);
        self.points[..alike].sort_unstable_by(|&a, &b| along[b].total_cmp(&along[a]));
        if self.spot(0).im < 0.0 {
            self.mirror();
        }
    }

    fn mirror(&mut self) {
        self.spots.as_flattened_mut().iter_mut().for_each(|spot| *spot = spot.conj());
        self.frames.iter_mut().for_each(|frame| frame.row_mut(1).neg_mut());
    }

    fn roll(&mut self, rolls: [Spot; VIEWS]) {
        for ((spots, frame), roll) in self.spots.iter_mut().zip(&mut self.frames).zip(rolls) {
            spots.iter_mut().for_each(|spot| *spot *= roll);
            *frame = Matrix3::new(roll.re, -roll.im, 0.0, roll.im, roll.re, 0.0, 0.0, 0.0, 1.0) * *frame;
        }
    }

    /// In the first view. Here and below, views and points are by place.
    pub fn spot(&self, point: usize) -> Spot {
        self.spot_in(0, point)
    }

    pub fn spot_in(&self, view: usize, point: usize) -> Spot {
        self.spots[view][self.points[point]]
    }

    /// Its mean square over the points is 1.
    pub fn flow(&self, view: usize, point: usize) -> Spot {
        (self.spot_in(view, point) - self.spot(point)) / self.sizes[view]
    }

    /// In the user's terms, with translations whose lengths add up to 1. `motion` gives each view's but the first's.
    pub fn poses(&self, motion: impl Fn(usize) -> Motion) -> Poses<VIEWS> {
        let mut poses = [Isometry3::identity(); VIEWS];
        for view in 1..VIEWS {
            let (Motion { w, u }, size, back) = (motion(view), self.sizes[view], self.frames[view].transpose());
            let (v, u) = (Vector3::from(w) * size, Vector3::from(u) * size);
            let turn = UnitQuaternion::from_quaternion(Quaternion::from_parts(1.0, v)).to_rotation_matrix();
            let rotation = Rotation3::from_matrix_unchecked(back * turn * self.frames[0]);
            let shift = back * (u + v.cross(&u) + v * v.dot(&u)) / (1.0 + v.norm_squared());
            poses[self.views[view]] = Isometry3::from_parts(shift.into(), rotation.into());
        }
        let to_first = poses[0].inverse();
        normalised(poses.map(|pose| pose * to_first))
    }

    /// The reverse, with the translation's own length.
    pub fn motion(&self, poses: &Poses<VIEWS>, view: usize) -> Motion {
        let (pose, frame) = (poses[self.views[view]] * poses[self.views[0]].inverse(), self.frames[view]);
        let turn =
            Rotation3::from_matrix_unchecked(frame * pose.rotation.to_rotation_matrix() * self.frames[0].transpose());
        let (turn, shift) = (UnitQuaternion::from(turn), frame * pose.translation.vector);
        let v = turn.imag() / turn.w;
        Motion { w: (v / self.sizes[view]).into(), u: ((shift - v.cross(&shift)) / self.sizes[view]).into() }
    }

    /// For a made-up sample, whose rays lead all the way to their points: the inverse depths over their mean, and the motions to the
    /// second and third views in that unit.
    #[cfg(any(feature = "anchored-four-point", feature = "anchored-trifocal"))]
    pub fn depths_and_motions(
        &self,
        sample: &[Seen<VIEWS>; POINTS],
        poses: &Poses<VIEWS>,
    ) -> ([f64; POINTS], [Motion; 2]) {
        let near = self.points.map(|point| (self.frames[0] * sample[point].rays[self.views[0]]).z.recip());
        let mean = near.iter().sum::<f64>() / POINTS as f64;
        let motions = [1, 2]
            .map(|view| self.motion(poses, view))
            .map(|Motion { w, u }| Motion { w, u: u.map(|entry| entry * mean) });
        (near.map(|near| near / mean), motions)
    }
}

pub fn normalised<const VIEWS: usize>(poses: Poses<VIEWS>) -> Poses<VIEWS> {
    let length: f64 = poses.iter().map(|pose| pose.translation.vector.norm()).sum();
    poses.map(|pose| Isometry3::from_parts((pose.translation.vector / length).into(), pose.rotation))
}
