//! An arm as its user describes it.

use crate::error::{Error, JointKind};
use nalgebra::{Isometry3, Point3, Translation3, UnitQuaternion, Vector3};
use std::ops::RangeInclusive;

/// The line about which a joint turns, by the right-hand rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// Any point on it.
    pub point: Point3<f64>,
    /// It may have any length but zero.
    pub direction: Vector3<f64>,
}

impl Axis {
    pub(super) fn moved(&self, motion: &Isometry3<f64>) -> Self {
        Self { point: motion * self.point, direction: motion * self.direction }
    }

    pub(super) fn turn(&self, angle: f64) -> Isometry3<f64> {
        Isometry3::rotation_wrt_point(UnitQuaternion::from_scaled_axis(self.direction.normalize() * angle), self.point)
    }
}

/// A row of a table in Denavit and Hartenberg's standard convention: a turn about z, `d` along z, `a` along x, and `alpha` about x.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DhRow {
    /// The turn where the joint's angle is zero.
    pub theta: f64,
    /// The link's offset.
    pub d: f64,
    /// The link's length.
    pub a: f64,
    /// The link's twist.
    pub alpha: f64,
}

/// A joint that is not fixed.
#[derive(Clone, Debug, PartialEq)]
pub struct Joint {
    pub(super) name: String,
    /// In the base's frame, with all joints at zero.
    pub(super) axis: Axis,
    pub(super) limits: RangeInclusive<f64>,
    /// `None` for one that turns, and follows no other.
    pub(super) other_kind: Option<JointKind>,
}

pub(super) const UNLIMITED: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

impl Joint {
    /// Its name in the URDF. Without one, the joints are `joint1`, `joint2` and so on.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values that it can take. A continuous joint's limits are infinite.
    pub fn limits(&self) -> RangeInclusive<f64> {
        self.limits.clone()
    }

    pub(super) fn check_axis(&self) -> Result<(), Error> {
        let Axis { point, direction } = self.axis;
        let is_line = point.coords.norm().is_finite() && direction.norm().is_normal();
        if is_line { Ok(()) } else { Err(Error::NoAxis { joint: self.name.clone() }) }
    }

    fn unsupported(&self, kind: JointKind) -> Error {
        Error::UnsupportedJoint { joint: self.name.clone(), kind }
    }
}

/// The joints from a base to a hand. [`Arm::new`](super::Arm::new) takes one that has six.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    pub(super) joints: Vec<Joint>,
    /// With all joints at zero.
    pub(super) hand: Isometry3<f64>,
}

impl Chain {
    /// Continuous joints, by their axes and the hand's pose in the base's frame, where all angles are zero.
    pub fn from_axes(axes: &[Axis], hand: &Isometry3<f64>) -> Self {
        let joint =
            |(&axis, number)| Joint { name: format!("joint{number}"), axis, limits: UNLIMITED, other_kind: None };
        Self { joints: axes.iter().zip(1..).map(joint).collect(), hand: *hand }
    }

    /// Continuous joints, by a Denavit-Hartenberg table.
    pub fn from_dh(table: &[DhRow]) -> Self {
        let (mut frame, mut axes) = (Isometry3::identity(), Vec::new());
        for row in table {
            axes.push(Axis { point: Point3::origin(), direction: Vector3::z() }.moved(&frame));
            frame *= Isometry3::rotation(Vector3::z() * row.theta)
                * Isometry3::new(Vector3::new(row.a, 0.0, row.d), Vector3::x() * row.alpha);
        }
        Self::from_axes(&axes, &frame)
    }

    /// Its joints, from the base on. Fixed and locked ones are left out.
    pub fn joints(&self) -> &[Joint] {
        &self.joints
    }

    /// Holds a revolute, continuous or prismatic joint at a value.
    ///
    /// # Errors
    /// If it has no such joint, or the value is outside the joint's limits.
    pub fn lock(mut self, joint: &str, value: f64) -> Result<Self, Error> {
        let index = self.find(joint)?;
        let locked = self.joints.remove(index);
        locked.check_axis()?;
        let motion = match locked.other_kind {
            None => locked.axis.turn(value),
            Some(JointKind::Prismatic) => Translation3::from(locked.axis.direction.normalize() * value).into(),
            Some(kind) => return Err(locked.unsupported(kind)),
        };
        if !(value.is_finite() && locked.limits.contains(&value)) {
            return Err(Error::OutsideLimits { joint: locked.name, value, limits: locked.limits });
        }
        self.joints[index..].iter_mut().for_each(|later| later.axis = later.axis.moved(&motion));
        self.hand = motion * self.hand;
        Ok(self)
    }

    /// Gives a joint other limits. They may be infinite.
    ///
    /// # Errors
    /// If it has no such joint.
    pub fn limit(mut self, joint: &str, limits: RangeInclusive<f64>) -> Result<Self, Error> {
        let index = self.find(joint)?;
        self.joints[index].limits = limits;
        Ok(self)
    }

    fn names(&self) -> Vec<String> {
        self.joints.iter().map(|joint| joint.name.clone()).collect()
    }

    fn find(&self, name: &str) -> Result<usize, Error> {
        let index = self.joints.iter().position(|joint| joint.name == name);
        index.ok_or_else(|| Error::NoSuchJoint { name: name.to_owned(), joints: self.names() })
    }

    /// The joints, if they are those of an arm.
    pub(super) fn six_joints(&self) -> Result<[Joint; 6], Error> {
        for joint in &self.joints {
            joint.other_kind.map_or(Ok(()), |kind| Err(joint.unsupported(kind)))?;
            joint.check_axis()?;
        }
        let joints: [Joint; 6] =
            self.joints.clone().try_into().map_err(|_| Error::JointCount { joints: self.names() })?;
        let has_range = |joint: &&Joint| joint.limits.start() < joint.limits.end();
        match joints.iter().find(|joint| !has_range(joint)) {
            Some(joint) => Err(Error::NoRange { joint: joint.name.clone(), limits: joint.limits() }),
            None => Ok(joints),
        }
    }
}
