//! Makes a loop of six joints of any arm and goal, so that one set of equations serves them all.
//!
//! What a goal leaves free is a made-up joint at the hand: a ball for a position, and a hinge for a direction. An arm with too few joints
//! gets further ones, which are at zero in its own configurations. Of one with too many, the loop has some, and the others are *swept*: it
//! is solved for many values of those.

use super::chain::{Axis, MOST_JOINTS, MOST_SCREWS};
use super::goal::Aim;
use super::kinematics::{Values, across, twist};
use super::linkage::{Angles, Linkage, Member};
use super::local::Task;
use super::quasirandom::quasirandom;
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3, Vector6};

/// A joint that adds less than this to the others' motions is in line with them but for a file's rounding.
const LEAST_NEW_MOTION: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    /// By its index.
    Screw(usize),
    /// Those of the goal, and the further ones, by their numbers.
    Free(usize),
    Further(usize),
}

/// Which joints a loop has. Loops that agree in this are of one family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cycle {
    parts: [Part; 6],
    pub is_swept: [bool; MOST_JOINTS],
    /// The dimension of the motions that leave a typical goal reached.
    pub spare: usize,
}

/// An orthonormal basis of some motions.
#[derive(Clone, Copy, Default)]
struct Span {
    basis: [Vector6<f64>; 6],
    rank: usize,
}

impl Span {
    /// It says whether the motion was new, and by at least so much.
    fn add(&mut self, motion: Vector6<f64>, least: f64) -> bool {
        let rest = self.basis[..self.rank].iter().fold(motion, |rest, known| rest - known * known.dot(&rest));
        let is_new = self.rank < 6 && rest.norm() > least;
        if is_new {
            (self.basis[self.rank], self.rank) = (rest.normalize(), self.rank + 1);
        }
        is_new
    }
}

/// The arm's joints at one configuration.
struct Pose {
    screws: [Member; MOST_SCREWS],
    hand: Isometry3<f64>,
    aim: Aim,
}

impl Pose {
    fn new(task: &Task<'_>, values: &Values) -> Self {
        let (mut screws, mut count) = (
            [Member { axis: Axis { point: Point3::origin(), direction: Vector3::z() }, slides: false }; MOST_SCREWS],
            0,
        );
        let hand = task
            .kinematics
            .walk(values, |screw, axis| (screws[count], count) = (Member { axis, slides: screw.slides }, count + 1));
        Self { screws, hand, aim: task.target.aim }
    }

    fn member(&self, part: Part) -> Member {
        let (point, direction) = match (part, self.aim) {
            (Part::Screw(index), _) => return self.screws[index],
            (Part::Free(_), Aim::Along { tool_axis, .. }) => (Point3::origin(), tool_axis),
            (Part::Free(number), _) => (Point3::origin(), Vector3::ith(number, 1.0)),
            (Part::Further(number), _) => {
                let numbers = quasirandom().nth(3 * number).unwrap_or_default();
                (Point3::from(numbers.xyz() / 2.0), numbers.fixed_rows::<3>(3).normalize())
            }
        };
        Member { axis: Axis { point, direction }.moved(&self.hand), slides: false }
    }

    fn motion(&self, part: Part) -> Vector6<f64> {
        let member = self.member(part);
        twist(&member.axis, member.slides)
    }
}

impl Cycle {
    pub fn new(task: &Task<'_>) -> Self {
        /// A further joint must stand well clear of the others, or its arm's configurations would be nearly double roots.
        const LEAST_FURTHER_MOTION: f64 = 0.1;
        let typical = quasirandom().nth(4).unwrap_or_default().map(|unit| unit + 0.5_f64.copysign(unit));
        let (pose, screws) = (Pose::new(task, &task.limits.released().clamp(&typical)), &task.kinematics.screws);
        let free = (0..match task.target.aim {
            Aim::Whole(_) => 0,
            Aim::Along { .. } => 1,
            Aim::Any => 3,
        })
            .map(Part::Free);
        let mut span = Span::default();
        for part in free.clone() {
            span.add(pose.motion(part), 0.0);
        }
        let (mut of_leaders, mut is_swept, mut spare) = (span, [false; MOST_JOINTS], 0);
        for joint in (0..task.kinematics.count).filter(|&joint| !task.limits.is_held(joint)) {
            let (own, mut wider) = (
                (0..screws.len()).filter(|&index| screws[index].leader == joint && screws[index].multiplier != 0.0),
                span,
            );
            let together = own.clone().map(|index| pose.motion(Part::Screw(index)) * screws[index].multiplier).sum();
            spare += usize::from(!of_leaders.add(together, LEAST_NEW_MOTION));
            is_swept[joint] = own.clone().count() != 1
                || !own.clone().all(|index| wider.add(pose.motion(Part::Screw(index)), LEAST_NEW_MOTION));
            span = if is_swept[joint] { span } else { wider };
        }
        let is_looped = |&index: &usize| {
            !(task.limits.is_held(screws[index].leader)
                || is_swept[screws[index].leader]
                || screws[index].multiplier == 0.0)
        };
        let further = (0..)
            .filter(|&number| span.add(pose.motion(Part::Further(number)), LEAST_FURTHER_MOTION / (1 + number) as f64));
        let own = (0..screws.len()).filter(is_looped).map(Part::Screw);
        let mut all = own.clone().chain(further.take(6 - own.count() - free.len()).map(Part::Further)).chain(free);
        Self { parts: std::array::from_fn(|_| all.next().unwrap_or(Part::Free(0))), is_swept, spare }
    }

    pub fn sweeps(&self) -> impl Iterator<Item = usize> + Clone {
        (0..MOST_JOINTS).filter(|&joint| self.is_swept[joint])
    }

    /// The loop, with the held and the swept joints at these values.
    pub fn slice(&self, task: &Task<'_>, values: &Values) -> Slice {
        let base =
            Values::from_fn(
                |joint, _| if self.is_swept[joint] || task.limits.is_held(joint) { values[joint] } else { 0.0 },
            );
        let (pose, target) = (Pose::new(task, &base), &task.target);
        let turn = match target.aim {
            Aim::Whole(turn) => turn,
            Aim::Along { tool_axis, direction } => {
                let [from, to] = [tool_axis, direction].map(|axis| UnitQuaternion::face_towards(&axis, &across(&axis)));
                to * from.inverse()
            }
            Aim::Any => UnitQuaternion::from_scaled_axis(quasirandom().next().unwrap_or_default().xyz()),
        };
        let (mut parts, mut members, wanted) =
            (self.parts, self.parts.map(|part| pose.member(part)), Isometry3::from_parts(target.point.into(), turn));
        // The loop's last joint must turn. Its first can go to the end, as the hand sees it.
        while members[5].slides {
            members[0].axis = members[0].axis.moved(&(pose.hand * wanted.inverse()));
            members.rotate_left(1);
            parts.rotate_left(1);
        }
        let travel = if members.iter().any(|member| member.slides) { 1.0 + target.point.coords.norm() } else { 0.0 };
        let linkage = Linkage::new(&members, &pose.hand, travel);
        Slice { pose: linkage.last_frame_for(&wanted), linkage, parts, base }
    }
}

pub struct Slice {
    pub linkage: Linkage,
    pub pose: Isometry3<f64>,
    parts: [Part; 6],
    base: Values,
}

impl Slice {
    /// The arm's values among those of the loop, and how far the further joints are from zero.
    pub fn read(&self, task: &Task<'_>, of_loop: &Angles) -> (Values, f64) {
        let (mut values, mut further) = (self.base, 0.0_f64);
        for (&part, &amount) in self.parts.iter().zip(of_loop) {
            match part {
                Part::Screw(index) => {
                    values[task.kinematics.screws[index].leader] = amount / task.kinematics.screws[index].multiplier
                }
                Part::Further(_) => further = further.max(2.0 * (amount / 2.0).sin().abs()),
                Part::Free(_) => {}
            }
        }
        (values, further)
    }
}
