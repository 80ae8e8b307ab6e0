//! An arm in a standard form, in which each joint turns about its frame's z axis and the links' lengths add up to 1.

use super::chain::Axis;
use crate::error::Error;
use nalgebra::{Isometry3, Matrix6, Point3, Quaternion, UnitQuaternion, Vector3, Vector6};

pub type Angles = Vector6<f64>;

/// Where the sine of two axes' angle is below this, their common normal may be far from the arm, and is no place for a frame.
const NEARLY_PARALLEL: f64 = 0.3;

/// The way from one joint's frame to the next: a turn about z that adds to the joint's, a shift, and a twist about y.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub turn: f64,
    pub shift: Vector3<f64>,
    /// The cosine and the sine of half its angle.
    pub twist: [f64; 2],
}

impl Link {
    /// The link to the frame that has this axis, and its origin at the axis's point.
    pub fn to(Axis { point, direction }: &Axis) -> Self {
        let (turn, twist) = (direction.y.atan2(direction.x), direction.xy().norm().atan2(direction.z));
        let (sin, cos) = (twist / 2.0).sin_cos();
        Self { turn, shift: about_z(-turn) * point.coords, twist: [cos, sin] }
    }

    /// The next joint's frame, from this one's frame and angle.
    pub fn after(&self, frame: &Isometry3<f64>, angle: f64) -> Isometry3<f64> {
        let (turned, [cos, sin]) = (frame.rotation * about_z(angle + self.turn), self.twist);
        let twist = UnitQuaternion::new_unchecked(Quaternion::new(cos, 0.0, sin, 0.0));
        Isometry3::from_parts((frame.translation.vector + turned * self.shift).into(), turned * twist)
    }
}

fn about_z(angle: f64) -> UnitQuaternion<f64> {
    let (sin, cos) = (angle / 2.0).sin_cos();
    UnitQuaternion::new_unchecked(Quaternion::new(cos, 0.0, 0.0, sin))
}

pub fn z_axis(frame: &Isometry3<f64>) -> Axis {
    Axis { point: frame.translation.vector.into(), direction: frame.rotation * Vector3::z() }
}

/// The turn from one frame to another that has the same z axis.
pub fn turn_between(from: &Isometry3<f64>, to: &Isometry3<f64>) -> f64 {
    let turn = from.rotation.inverse() * to.rotation;
    2.0 * turn.k.atan2(turn.w)
}

/// The point of `own` that is nearest to `other`, unless the two are nearly parallel. Both directions have length 1.
fn foot(own: &Axis, other: &Axis) -> Option<Point3<f64>> {
    let normal = own.direction.cross(&other.direction);
    let along = (other.point - own.point).cross(&other.direction).dot(&normal) / normal.norm_squared();
    (normal.norm() > NEARLY_PARALLEL).then(|| own.point + own.direction * along)
}

/// A pose of the last joint's frame, in the first joint's.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub pose: Isometry3<f64>,
    /// The [`Stance::miss`] up to which a configuration reaches it.
    pub tolerance: f64,
}

/// The arm at one configuration.
pub struct Stance {
    /// The last frame's shift and turn to the target.
    pub miss: Vector6<f64>,
    /// Its velocity and angular velocity, for each joint's.
    pub jacobian: Matrix6<f64>,
}

#[derive(Clone, Debug)]
pub struct Linkage {
    pub links: [Link; 5],
    /// The first joint's frame in the base's, and the hand's in the last joint's. These and the unit are in the user's units.
    base: Isometry3<f64>,
    tool: Isometry3<f64>,
    unit: f64,
}

impl Linkage {
    /// Frames sit at the feet of common normals, so that where axes meet or are level with each other, a number is zero.
    pub fn new(axes: [Axis; 6], hand: &Isometry3<f64>) -> Result<Self, Error> {
        let [first, rest @ ..] = axes.map(|axis| Axis { direction: axis.direction.normalize(), ..axis });
        let point = rest.iter().find_map(|later| foot(&first, later)).unwrap_or(first.point);
        let base = Link::to(&Axis { point, ..first }).after(&Isometry3::identity(), 0.0);
        let mut frame = base;
        let mut links = rest.map(|axis| {
            let (next, own) = (axis.moved(&frame.inverse()), z_axis(&Isometry3::identity()));
            let beside = next.point - next.direction * next.direction.dot(&next.point.coords);
            let link = Link::to(&Axis { point: foot(&next, &own).unwrap_or(beside), ..next });
            frame = link.after(&frame, 0.0);
            link
        });
        let unit: f64 = links.iter().map(|link| link.shift.norm()).sum();
        links.iter_mut().for_each(|link| link.shift /= unit);
        let linkage = Self { links, base, tool: frame.inv_mul(&checked(hand)?), unit };
        if unit.is_normal() { Ok(linkage) } else { Err(Error::DegenerateArm) }
    }

    /// Each joint's frame, before its own turn.
    pub fn frames(&self, angles: &Angles) -> [Isometry3<f64>; 6] {
        let mut frames = [Isometry3::identity(); 6];
        for (joint, link) in self.links.iter().enumerate() {
            frames[joint + 1] = link.after(&frames[joint], angles[joint]);
        }
        frames
    }

    pub fn last_frame(&self, angles: &Angles) -> Isometry3<f64> {
        self.frames(angles)[5] * about_z(angles[5])
    }

    pub fn stance(&self, angles: &Angles, target: &Target) -> Stance {
        let frames = self.frames(angles);
        let (place, mut jacobian) = (frames[5].translation.vector, Matrix6::zeros());
        for (column, Axis { point, direction }) in jacobian.data.0.iter_mut().zip(frames.iter().map(z_axis)) {
            *column = stacked(&direction.cross(&(place - point.coords)), &direction).into();
        }
        let turn = target.pose.rotation * (frames[5].rotation * about_z(angles[5])).inverse();
        Stance {
            miss: stacked(&(target.pose.translation.vector - place), &(turn.imag() * 2_f64.copysign(turn.w))),
            jacobian,
        }
    }

    /// A frame in the base's, and in the user's units.
    pub fn placed(&self, frame: &Isometry3<f64>) -> Isometry3<f64> {
        self.base * Isometry3::from_parts((frame.translation.vector * self.unit).into(), frame.rotation)
    }

    pub fn hand(&self, angles: &Angles) -> Isometry3<f64> {
        self.placed(&self.last_frame(angles)) * self.tool
    }

    /// `None` if the hand is further off than the links are long.
    pub fn target(&self, hand: &Isometry3<f64>) -> Result<Option<Target>, Error> {
        /// A pose is promised to 1e-10 of the arm's length, by any measure of that.
        const REACHED: f64 = 2e-11;
        /// The error of a few sums and products.
        const ROUNDING: f64 = 16.0 * f64::EPSILON;
        let mut pose = self.base.inv_mul(&checked(hand)?) * self.tool.inverse();
        pose.translation.vector /= self.unit;
        let offsets = self.base.translation.vector.amax() + self.tool.translation.vector.amax();
        let tolerance = REACHED + ROUNDING * offsets / self.unit;
        Ok((pose.translation.vector.norm() <= 1.0 + tolerance).then_some(Target { pose, tolerance }))
    }
}

pub fn stacked(top: &Vector3<f64>, bottom: &Vector3<f64>) -> Vector6<f64> {
    Vector6::new(top.x, top.y, top.z, bottom.x, bottom.y, bottom.z)
}

/// A quaternion that was once in f32 no longer has length 1.
fn checked(pose: &Isometry3<f64>) -> Result<Isometry3<f64>, Error> {
    let rotation = UnitQuaternion::from_quaternion(*pose.rotation);
    crate::error::check_finite("the hand's pose", pose.translation.vector.iter().chain(&rotation.coords))?;
    Ok(Isometry3::from_parts(pose.translation, rotation))
}
