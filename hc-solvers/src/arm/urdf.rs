//! Reads a chain from a URDF.

use super::chain::{Axis, Chain, Joint, UNLIMITED};
use super::xml::{decode, kinematics, not_urdf};
use crate::error::{Error, JointKind};
use nalgebra::{Isometry3, Point3, UnitQuaternion};
use std::path::Path;
use urdf_rs::{JointType, Robot};

impl Chain {
    /// The joints between two links of a URDF file. `base` need not be above `tip` in the file's tree.
    ///
    /// # Errors
    /// If the file cannot be read, is no URDF or still has xacro macros, or does not join two links of these names.
    pub fn from_urdf(path: impl AsRef<Path>, base: &str, tip: &str) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|cause| Error::Io { path: path.to_owned(), cause })?;
        Self::from_urdf_text(&decode(&bytes), base, tip)
    }

    /// The same from a file's text, such as ROS's `robot_description`.
    ///
    /// # Errors
    /// As for [`from_urdf`](Self::from_urdf).
    pub fn from_urdf_text(text: &str, base: &str, tip: &str) -> Result<Self, Error> {
        let robot = urdf_rs::read_from_string(&kinematics(text)?).map_err(not_urdf)?;
        let (mut up, mut down) = (way_to_root(&robot, base)?, way_to_root(&robot, tip)?);
        if up.root != down.root {
            return Err(Error::NotJoined { base: base.to_owned(), tip: tip.to_owned() });
        }
        while up.joints.last().zip(down.joints.last()).is_some_and(|(a, b)| std::ptr::eq(*a, *b)) {
            up.joints.pop();
            down.joints.pop();
        }

        let mut chain = Self { joints: Vec::new(), hand: Isometry3::identity() };
        for joint in up.joints {
            chain.joints.extend(moving(joint, &chain.hand, -1.0));
            chain.hand *= origin(joint)?.inverse();
        }
        for joint in down.joints.into_iter().rev() {
            chain.hand *= origin(joint)?;
            chain.joints.extend(moving(joint, &chain.hand, 1.0));
        }
        Ok(chain)
    }
}

struct Way<'a> {
    joints: Vec<&'a urdf_rs::Joint>,
    root: &'a str,
}

fn way_to_root<'a>(robot: &'a Robot, link: &'a str) -> Result<Way<'a>, Error> {
    if !robot.links.iter().any(|known| known.name == link) {
        let links = robot.links.iter().map(|known| known.name.clone()).collect();
        return Err(Error::NoSuchLink { name: link.to_owned(), links });
    }
    let mut way = Way { joints: Vec::new(), root: link };
    loop {
        let link = way.root;
        let mut above = robot.joints.iter().filter(|joint| joint.child.link == link);
        let Some(joint) = above.next() else { return Ok(way) };
        if above.next().is_some() || way.joints.len() == robot.joints.len() {
            return Err(Error::NotATree { link: link.to_owned() });
        }
        way.joints.push(joint);
        way.root = &joint.parent.link;
    }
}

fn origin(joint: &urdf_rs::Joint) -> Result<Isometry3<f64>, Error> {
    let (shift, [roll, pitch, yaw]) = (*joint.origin.xyz, *joint.origin.rpy);
    if !shift.iter().chain(&[roll, pitch, yaw]).all(|number| number.is_finite()) {
        return Err(Error::NotUrdf { reason: format!("the origin of the joint `{}` is not finite", joint.name) });
    }
    Ok(Isometry3::from_parts(shift.into(), UnitQuaternion::from_euler_angles(roll, pitch, yaw)))
}

/// `frame` is that of the joint's child. `sense` is -1 where the chain goes from there to the parent.
fn moving(joint: &urdf_rs::Joint, frame: &Isometry3<f64>, sense: f64) -> Option<Joint> {
    let other_kind = match joint.joint_type {
        JointType::Fixed => return None,
        _ if joint.mimic.is_some() => Some(JointKind::Mimic),
        JointType::Revolute | JointType::Continuous => None,
        JointType::Prismatic => Some(JointKind::Prismatic),
        JointType::Floating => Some(JointKind::Floating),
        JointType::Planar => Some(JointKind::Planar),
        JointType::Spherical => Some(JointKind::Spherical),
    };
    let is_continuous = joint.joint_type == JointType::Continuous;
    Some(Joint {
        name: joint.name.clone(),
        axis: Axis { point: Point3::origin(), direction: joint.axis.xyz.map(|entry| sense * entry).into() }
            .moved(frame),
        limits: if is_continuous { UNLIMITED } else { joint.limit.lower..=joint.limit.upper },
        other_kind,
    })
}
