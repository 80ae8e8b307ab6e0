//! An arm as its user describes it.

use crate::error::{Error, JointKind};
use nalgebra::{Isometry3, Point3, Translation3, UnitQuaternion, Vector3};
use std::ops::RangeInclusive;

pub const MOST_JOINTS: usize = 9;
const JOINT_COUNTS: RangeInclusive<usize> = 2..=MOST_JOINTS;
/// With those that mimic others.
pub const MOST_SCREWS: usize = 2 * MOST_JOINTS;

/// The line about which a joint turns, by the right-hand rule, or along which it slides.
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
    /// `None` for one that turns.
    pub(super) other_kind: Option<JointKind>,
    pub(super) mimic: Option<Box<Mimic>>,
}

/// A joint's value is a multiple of its leader's, and an offset.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mimic {
    /// It follows no other, and need not be in the chain.
    pub leader: Joint,
    pub multiplier: f64,
    pub offset: f64,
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

    /// Whether it slides, and does not turn.
    pub fn is_prismatic(&self) -> bool {
        self.other_kind == Some(JointKind::Prismatic)
    }

    /// The joint whose value moves it, which may be itself, with the multiplier and the offset.
    pub(super) fn drive(&self) -> (&Self, f64, f64) {
        self.mimic.as_ref().map_or((self, 1.0, 0.0), |mimic| (&mimic.leader, mimic.multiplier, mimic.offset))
    }

    pub(super) fn motion(&self, value: f64) -> Result<Isometry3<f64>, Error> {
        self.check_axis()?;
        match self.other_kind {
            None => Ok(self.axis.turn(value)),
            Some(JointKind::Prismatic) => Ok(Translation3::from(self.axis.direction.normalize() * value).into()),
            Some(kind) => Err(self.unsupported(kind)),
        }
    }

    fn check_axis(&self) -> Result<(), Error> {
        let Axis { point, direction } = self.axis;
        let is_line = point.coords.norm().is_finite() && direction.norm().is_normal();
        if is_line { Ok(()) } else { Err(Error::NoAxis { joint: self.name.clone() }) }
    }

    fn unsupported(&self, kind: JointKind) -> Error {
        Error::UnsupportedJoint { joint: self.name.clone(), kind }
    }
}

/// The joints from a base to a hand, of which a [`Manipulator`](super::Manipulator) is made.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    pub(super) joints: Vec<Joint>,
    /// With all joints at zero.
    pub(super) hand: Isometry3<f64>,
}

impl Chain {
    /// Continuous joints, by their axes and the hand's pose in the base's frame, where all angles are zero.
    pub fn from_axes(axes: &[Axis], hand: &Isometry3<f64>) -> Self {
        let joint = |(&axis, number)| Joint {
            name: format!("joint{number}"),
            axis,
            limits: UNLIMITED,
            other_kind: None,
            mimic: None,
        };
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

    /// Holds a revolute, continuous or prismatic joint at a value, and with it those that mimic it.
    ///
    /// # Errors
    /// If it has no such joint, or the value is outside the joint's limits.
    pub fn lock(mut self, joint: &str, value: f64) -> Result<Self, Error> {
        let locked = self.named(joint)?.next().cloned();
        if let Some(Joint { name, limits, .. }) =
            locked.filter(|own| !(value.is_finite() && own.limits.contains(&value)))
        {
            return Err(Error::OutsideLimits { joint: name, value, limits });
        }
        while let Some(index) = self.joints.iter().position(|own| own.name == joint || own.drive().0.name == joint) {
            let own = self.joints.remove(index);
            own.mimic
                .as_ref()
                .filter(|_| own.name == joint)
                .map_or(Ok(()), |_| Err(own.unsupported(JointKind::Mimic)))?;
            let motion = own.motion(own.drive().1 * value + own.drive().2)?;
            self.joints[index..].iter_mut().for_each(|later| later.axis = later.axis.moved(&motion));
            self.hand = motion * self.hand;
        }
        Ok(self)
    }

    /// Gives a joint other limits. They may be infinite.
    ///
    /// # Errors
    /// If it has no such joint.
    pub fn limit(mut self, joint: &str, limits: RangeInclusive<f64>) -> Result<Self, Error> {
        self.named(joint)?.for_each(|own| own.limits = limits.clone());
        Ok(self)
    }

    /// Makes a joint slide along its axis, where it would turn about it. Its values are then lengths.
    ///
    /// # Errors
    /// If it has no such joint.
    pub fn prismatic(mut self, joint: &str) -> Result<Self, Error> {
        self.named(joint)?.for_each(|own| own.other_kind = Some(JointKind::Prismatic));
        Ok(self)
    }

    /// The joint of a name, and each follower's copy of it.
    fn named<'a>(&'a mut self, name: &'a str) -> Result<impl Iterator<Item = &'a mut Joint>, Error> {
        if !self.joints.iter().any(|joint| joint.name == name || joint.drive().0.name == name) {
            return Err(Error::NoSuchJoint { name: name.to_owned(), joints: names(&self.joints) });
        }
        let own = move |joint: &'a mut Joint| {
            if joint.name == name { Some(joint) } else { joint.mimic.as_mut().map(|mimic| &mut mimic.leader) }
        };
        Ok(self.joints.iter_mut().filter_map(own).filter(move |joint| joint.name == name))
    }

    /// The joints that have values of their own, from the base on. A follower's limits narrow its leader's, unless they leave it no range.
    pub(super) fn leaders(&self) -> Result<Vec<Joint>, Error> {
        let mut leaders = Vec::<Joint>::new();
        for joint in &self.joints {
            joint.motion(0.0)?;
            let leader = joint.drive().0;
            let is_later = joint.mimic.is_some() && self.joints.iter().any(|own| own.name == leader.name);
            leaders.extend((!is_later && leaders.iter().all(|own| own.name != leader.name)).then(|| leader.clone()));
        }
        for follower in self.joints.iter().filter(|joint| joint.limits.start() < joint.limits.end()) {
            let (leader, multiplier, offset) = follower.drive();
            let [a, b] = [follower.limits.start(), follower.limits.end()].map(|end| (end - offset) / multiplier);
            for own in leaders.iter_mut().filter(|own| own.name == leader.name && multiplier != 0.0) {
                let both = own.limits.start().max(a.min(b))..=own.limits.end().min(a.max(b));
                own.limits = if both.start() < both.end() && !own.limits.is_empty() { both } else { own.limits() };
            }
        }
        let has_range = |joint: &&Joint| joint.limits.start() < joint.limits.end();
        match leaders.iter().find(|joint| !has_range(joint)) {
            Some(joint) => Err(Error::NoRange { joint: joint.name.clone(), limits: joint.limits() }),
            None if JOINT_COUNTS.contains(&leaders.len()) && self.joints.len() <= MOST_SCREWS => Ok(leaders),
            None => Err(Error::JointCount { joints: names(&leaders) }),
        }
    }

    /// Whether it is one of six revolute joints.
    pub(super) fn check_six(&self) -> Result<(), Error> {
        for joint in &self.joints {
            joint
                .mimic
                .as_ref()
                .map(|_| JointKind::Mimic)
                .or(joint.other_kind)
                .map_or(Ok(()), |kind| Err(joint.unsupported(kind)))?;
        }
        if self.joints.len() == 6 { Ok(()) } else { Err(Error::JointCount { joints: names(&self.joints) }) }
    }
}

fn names(joints: &[Joint]) -> Vec<String> {
    joints.iter().map(|joint| joint.name.clone()).collect()
}
