//! Reads a chain from a URDF.

use super::chain::{Axis, Chain, Joint, Mimic, UNLIMITED};
use super::xml::{self, Element, Robot, not_urdf};
use crate::error::{Error, JointKind};
use nalgebra::{Isometry3, Point3, Quaternion, UnitQuaternion, Vector3};
use std::path::Path;

impl Chain {
    /// The joints between two links of a URDF file. `base` need not be above `tip` in the file's tree.
    ///
    /// # Errors
    /// If the file cannot be read, is no URDF or still has xacro macros, or does not join two links of these names.
    pub fn from_urdf(path: impl AsRef<Path>, base: &str, tip: &str) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|cause| Error::Io { path: path.to_owned(), cause })?;
        // A mark at its start may say UTF-16. Of any other encoding, ASCII has all that a chain needs.
        Self::from_urdf_text(&encoding_rs::UTF_8.decode(&bytes).0, base, tip)
    }

    /// The same from a file's text, such as ROS's `robot_description`.
    ///
    /// # Errors
    /// As for [`from_urdf`](Self::from_urdf).
    pub fn from_urdf_text(text: &str, base: &str, tip: &str) -> Result<Self, Error> {
        let robot = xml::read(text)?;
        let (mut up, mut down) = (way_to_root(&robot, base)?, way_to_root(&robot, tip)?);
        if up.root != down.root && robot.has_macros {
            return Err(Error::Xacro);
        }
        if up.root != down.root {
            return Err(Error::NotJoined { base: base.to_owned(), tip: tip.to_owned() });
        }
        while up.joints.last().zip(down.joints.last()).is_some_and(|(a, b)| std::ptr::eq(a.0, b.0)) {
            up.joints.pop();
            down.joints.pop();
        }

        let mut chain = Self { joints: Vec::new(), hand: Isometry3::identity() };
        for joint in up.joints {
            chain.joints.extend(joint.moving(&robot, &chain.hand, -1.0)?);
            chain.hand *= joint.origin()?.inverse();
        }
        for joint in down.joints.into_iter().rev() {
            chain.hand *= joint.origin()?;
            chain.joints.extend(joint.moving(&robot, &chain.hand, 1.0)?);
        }
        Ok(chain)
    }
}

struct Way<'a> {
    joints: Vec<Described<'a>>,
    root: &'a str,
}

fn way_to_root<'a>(robot: &'a Robot, link: &'a str) -> Result<Way<'a>, Error> {
    let links =
        robot.elements.iter().filter(|own| own.tag == "link").filter_map(|own| own.attribute("name").transpose());
    let links = links.collect::<Result<Vec<_>, _>>()?;
    if !links.contains(&link) {
        let missing =
            Error::NoSuchLink { name: link.to_owned(), links: links.iter().map(|&name| name.to_owned()).collect() };
        return Err(if robot.has_macros && joints(robot).next().is_none() { Error::Xacro } else { missing });
    }
    let children =
        joints(robot).map(|joint| Ok((joint, joint.text("child", "link")?))).collect::<Result<Vec<_>, Error>>()?;
    let mut way = Way { joints: Vec::new(), root: link };
    loop {
        let link = way.root;
        let mut above = children.iter().filter(|(_, child)| *child == link);
        let Some(&(joint, _)) = above.next() else { return Ok(way) };
        if above.next().is_some() || way.joints.len() == children.len() {
            return Err(Error::NotATree { link: link.to_owned() });
        }
        way.joints.push(joint);
        way.root = joint.text("parent", "link")?;
    }
}

fn joints(robot: &Robot) -> impl Iterator<Item = Described<'_>> {
    robot.elements.iter().filter(|own| own.tag == "joint").map(Described)
}

/// A joint's element.
#[derive(Clone, Copy)]
struct Described<'a>(&'a Element);

impl<'a> Described<'a> {
    fn fault(self, place: &Element, what: &str, flaw: &str) -> Error {
        let name = self.0.attribute("name").ok().flatten().map(|name| format!(" `{name}`")).unwrap_or_default();
        not_urdf(format!("line {}: {what} of the joint{name} {flaw}", place.line))
    }

    /// An attribute of one of its parts, or of the `joint` itself.
    fn text(self, tag: &str, name: &str) -> Result<&'a str, Error> {
        let part = if tag == "joint" { Some(self.0) } else { self.0.part(tag) };
        let part = part.ok_or_else(|| self.fault(self.0, &format!("the {tag}"), "is missing"))?;
        part.attribute(name)?.ok_or_else(|| self.fault(part, &format!("the `{name}` in `<{tag}>`"), "is missing"))
    }

    /// `None` if they are not given.
    fn numbers<const N: usize>(self, tag: &str, name: &str) -> Result<Option<[f64; N]>, Error> {
        let Some((part, text)) = self.0.part(tag).zip(self.0.part(tag).map_or(Ok(None), |part| part.attribute(name))?)
        else {
            return Ok(None);
        };
        let numbers = text.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<f64>>>();
        match numbers.and_then(|numbers| <[f64; N]>::try_from(numbers).ok()) {
            Some(numbers)
                if numbers.iter().all(|number| number.is_finite() || (tag == "limit" && number.is_infinite())) =>
            {
                Ok(Some(numbers))
            }
            Some(_) => Err(self.fault(part, &format!("the {tag}"), "is not finite")),
            None => Err(self.fault(
                part,
                &format!("the {tag}"),
                &format!("needs {N} number{} as its `{name}`, and has `{text}`", if N == 1 { "" } else { "s" }),
            )),
        }
    }

    fn number(self, tag: &str, name: &str, default: f64) -> Result<f64, Error> {
        Ok(self.numbers(tag, name)?.map_or(default, |[number]| number))
    }

    fn origin(self) -> Result<Isometry3<f64>, Error> {
        let turn = match (self.numbers("origin", "rpy")?, self.numbers("origin", "quat_xyzw")?) {
            (Some(_), Some(_)) => return Err(self.fault(self.0, "the origin", "has both `rpy` and `quat_xyzw`")),
            (_, Some(entries)) => UnitQuaternion::try_new(Quaternion::from(entries), 0.0)
                .ok_or_else(|| self.fault(self.0, "the quaternion", "is zero"))?,
            (angles, None) => angles.map_or(UnitQuaternion::identity(), |[roll, pitch, yaw]| {
                UnitQuaternion::from_euler_angles(roll, pitch, yaw)
            }),
        };
        Ok(Isometry3::from_parts(self.numbers("origin", "xyz")?.unwrap_or([0.0; 3]).into(), turn))
    }

    /// With its axis in its child's frame, and no leader. `None` if it is fixed.
    fn alone(self) -> Result<Option<Joint>, Error> {
        let kind = self.text("joint", "type")?;
        let other_kind = match kind {
            "fixed" => return Ok(None),
            "revolute" | "continuous" => None,
            "prismatic" => Some(JointKind::Prismatic),
            "floating" => Some(JointKind::Floating),
            "planar" => Some(JointKind::Planar),
            "spherical" => Some(JointKind::Spherical),
            _ => return Err(self.fault(self.0, "the type", &format!("is unknown: `{kind}`"))),
        };
        let limits = if kind == "continuous" {
            UNLIMITED
        } else {
            self.number("limit", "lower", 0.0)?..=self.number("limit", "upper", 0.0)?
        };
        let axis = Axis {
            point: Point3::origin(),
            direction: self.numbers("axis", "xyz")?.map_or(Vector3::x(), Vector3::from),
        };
        Ok(Some(Joint { name: self.text("joint", "name")?.to_owned(), axis, limits, other_kind, mimic: None }))
    }

    /// `frame` is that of its child. `sense` is -1 where the chain goes from there to the parent.
    fn moving(self, robot: &'a Robot, frame: &Isometry3<f64>, sense: f64) -> Result<Option<Joint>, Error> {
        let Some(own) = self.alone()? else { return Ok(None) };
        let (mut last, mut multiplier, mut offset) = (self, 1.0, 0.0);
        for _ in &robot.elements {
            let Some(part) = last.0.part("mimic") else { break };
            let name = last.text("mimic", "joint")?;
            offset += multiplier * last.number("mimic", "offset", 0.0)?;
            multiplier *= last.number("mimic", "multiplier", 1.0)?;
            let leader = joints(robot).find(|other| other.text("joint", "name").is_ok_and(|own| own == name));
            last = leader.ok_or_else(|| last.fault(part, "the leader", &format!("is not in the file: `{name}`")))?;
        }
        let mimic = match (self.0.part("mimic"), last.alone()?.filter(|_| last.0.part("mimic").is_none())) {
            (Some(part), None) => return Err(self.fault(part, "the leader", "is fixed, or follows it in turn")),
            (part, leader) => part.and(leader).map(|leader| Box::new(Mimic { leader, multiplier, offset })),
        };
        Ok(Some(Joint { axis: Axis { direction: sense * own.axis.direction, ..own.axis }.moved(frame), mimic, ..own }))
    }
}
