//! Six joints in a standard form, in which each turns about its frame's z axis or slides across it, and the links' lengths add up to 1.

use super::chain::Axis;
use super::kinematics::across;
use nalgebra::{Isometry3, Point3, Quaternion, UnitQuaternion, Vector3, Vector6};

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

pub fn about_z(angle: f64) -> UnitQuaternion<f64> {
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

/// One of a loop's joints.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// Its direction has length 1.
    pub axis: Axis,
    pub slides: bool,
}

#[derive(Clone, Debug)]
pub struct Linkage {
    pub links: [Link; 5],
    /// The direction in which each of the first five joints slides, if it does, in its own frame.
    pub slides: [Option<Vector3<f64>>; 5],
    /// The first joint's frame in the arm's, and the hand's in the last joint's. These and the unit are in the arm's units.
    base: Isometry3<f64>,
    tool: Isometry3<f64>,
    pub unit: f64,
}

impl Linkage {
    /// Frames sit at the feet of common normals, so that where axes meet or are level with each other, a number is zero. The last joint
    /// must turn. `travel` counts as a further link's length.
    pub fn new(members: &[Member; 6], hand: &Isometry3<f64>, travel: f64) -> Self {
        let [first, rest @ ..] =
            members.map(
                |Member { axis, slides }| {
                    if slides { Axis { direction: across(&axis.direction), ..axis } } else { axis }
                },
            );
        let point = rest.iter().find_map(|later| foot(&first, later)).unwrap_or(first.point);
        let base = Link::to(&Axis { point, ..first }).after(&Isometry3::identity(), 0.0);
        let (mut frame, mut slides) = (base, [None; 5]);
        let mut links = std::array::from_fn(|joint| {
            slides[joint] = members[joint].slides.then(|| frame.rotation.inverse() * members[joint].axis.direction);
            let (next, own) = (rest[joint].moved(&frame.inverse()), z_axis(&Isometry3::identity()));
            let beside = next.point - next.direction * next.direction.dot(&next.point.coords);
            let link = Link::to(&Axis { point: foot(&next, &own).unwrap_or(beside), ..next });
            frame = link.after(&frame, 0.0);
            link
        });
        let unit = (travel + links.iter().map(|link: &Link| link.shift.norm()).sum::<f64>()).max(f64::MIN_POSITIVE);
        links.iter_mut().for_each(|link| link.shift /= unit);
        Self { links, slides, base, tool: frame.inv_mul(hand), unit }
    }

    /// Each joint's frame, before its own turn.
    pub fn frames(&self, angles: &Angles) -> [Isometry3<f64>; 6] {
        let mut frames = [Isometry3::identity(); 6];
        for (joint, link) in self.links.iter().enumerate() {
            frames[joint + 1] = link.after(&frames[joint], angles[joint]);
        }
        frames
    }

    /// That of the last joint's frame in the first joint's, where the hand has this pose.
    pub fn last_frame_for(&self, hand: &Isometry3<f64>) -> Isometry3<f64> {
        let mut pose = self.base.inv_mul(hand) * self.tool.inverse();
        pose.translation.vector /= self.unit;
        pose
    }
}
