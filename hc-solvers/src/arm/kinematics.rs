//! An arm's forward kinematics and Jacobian, in a frame in which no joint is further than 1 from the hand.

use super::chain::{Axis, Chain, Joint, MOST_JOINTS};
use super::goal::{Aim, Goal, Tolerance};
use crate::error::{Error, check_finite};
use nalgebra::{Isometry3, Point3, Quaternion, SMatrix, SVector, UnitQuaternion, Vector3, Vector6};

/// A value for each joint that follows no other, and then zeros. A length is in about the arm's own.
pub type Values = SVector<f64, MOST_JOINTS>;
pub type Jacobian = SMatrix<f64, 6, MOST_JOINTS>;

/// A joint, whether it follows another or not.
#[derive(Clone, Copy, Debug)]
pub struct Screw {
    /// From the point of the one before, with all at zero.
    shift: Vector3<f64>,
    direction: Vector3<f64>,
    pub slides: bool,
    /// Its turn or its shift is this multiple of that value, and the offset.
    pub leader: usize,
    pub multiplier: f64,
    offset: f64,
}

#[derive(Clone, Debug)]
pub struct Kinematics {
    pub screws: Vec<Screw>,
    pub count: usize,
    /// From the last joint's point to the hand, and the hand's turn, with all at zero.
    tool: Isometry3<f64>,
    /// Where the frame is in the base's, and its unit there.
    origin: Point3<f64>,
    pub length: f64,
    /// The user's number for a value of 1. It is a power of two, so that a limit stays exact.
    pub units: Values,
    /// No hand is further from the origin.
    reach: f64,
}

/// A goal in that frame.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub point: Point3<f64>,
    pub aim: Aim,
    /// The weights of the distance and the angle in a miss. The stricter has 1.
    pub weights: [f64; 2],
    /// Up to this, each weighted part of a miss is allowed. Up to the second, all of it is rounding.
    pub tolerance: f64,
    pub exact: f64,
}

/// The arm at one configuration.
pub struct Stance {
    /// The hand's shift and turn to the target.
    pub miss: Vector6<f64>,
    /// Its velocity and angular velocity for each joint's, as far as the target cares.
    pub jacobian: Jacobian,
}

impl Kinematics {
    pub fn new(chain: &Chain, leaders: &[Joint]) -> Result<Self, Error> {
        let (Aim::Whole(turn), hand) =
            (Aim::Whole(chain.hand.rotation).checked()?, Point3::from(chain.hand.translation.vector))
        else {
            return Err(Error::DegenerateArm);
        };
        check_finite("the hand's pose", &hand.coords)?;
        // Each joint gets the point of its axis that is nearest to the next one's, whatever its description has.
        let foot = |next: &mut Point3<f64>, joint: &Joint| {
            let direction = joint.axis.direction.normalize();
            *next = if joint.is_prismatic() {
                *next
            } else {
                joint.axis.point + direction * direction.dot(&(*next - joint.axis.point))
            };
            Some(*next)
        };
        let mut points: Vec<_> = [hand].into_iter().chain(chain.joints.iter().rev().scan(hand, foot)).collect();
        points.reverse();
        let leader_of = |joint: &Joint| leaders.iter().position(|own| own.name == joint.drive().0.name).unwrap_or(0);
        let travel = |joint: &Joint| {
            let (limits, (_, multiplier, offset)) = (leaders[leader_of(joint)].limits(), joint.drive());
            [*limits.start(), *limits.end()]
                .map(|end| if multiplier == 0.0 { offset } else { multiplier * end + offset })
        };
        let travels = || chain.joints.iter().filter(|joint| joint.is_prismatic()).map(travel);
        let links: f64 = points.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum();
        // Files give a travel such as 1e16 to mean none.
        let strokes: f64 = travels().map(|[a, b]| (a - b).abs()).filter(|&stroke| stroke < 1e6 * links.max(1.0)).sum();
        let length = Some(links + strokes).filter(|length| length.is_normal()).unwrap_or(1.0);
        let units = Values::from_fn(|joint, _| {
            if leaders.get(joint).is_some_and(Joint::is_prismatic) { length.log2().round().exp2() } else { 1.0 }
        });
        let screw = |(index, joint): (usize, &Joint)| {
            let ((_, multiplier, offset), leader, unit) =
                (joint.drive(), leader_of(joint), if joint.is_prismatic() { length } else { 1.0 });
            let (shift, direction) =
                ((points[index] - points[index.saturating_sub(1)]) / length, joint.axis.direction.normalize());
            Screw {
                shift,
                direction,
                slides: joint.is_prismatic(),
                leader,
                multiplier: multiplier * units[leader] / unit,
                offset: offset / unit,
            }
        };
        Ok(Self {
            screws: chain.joints.iter().enumerate().map(screw).collect(),
            count: leaders.len(),
            tool: Isometry3::from_parts(((hand - points[chain.joints.len() - 1]) / length).into(), turn),
            origin: points[0],
            length,
            units,
            reach: (links + travels().map(|[a, b]| a.abs().max(b.abs())).sum::<f64>()) / length,
        })
    }

    /// Gives `each` every screw with its axis, and then gives the hand.
    pub fn walk(&self, values: &Values, mut each: impl FnMut(&Screw, Axis)) -> Isometry3<f64> {
        let (mut point, mut turn) = (Point3::origin(), UnitQuaternion::identity());
        for screw in &self.screws {
            point += turn * screw.shift;
            let (direction, amount) = (turn * screw.direction, screw.multiplier * values[screw.leader] + screw.offset);
            each(screw, Axis { point, direction });
            if screw.slides {
                point += direction * amount;
            } else {
                let (sin, cos) = (amount / 2.0).sin_cos();
                turn *= UnitQuaternion::new_unchecked(Quaternion::from_parts(cos, screw.direction * sin));
            }
        }
        Isometry3::from_parts(point.into(), turn) * self.tool
    }

    /// In the base's frame and the user's units.
    pub fn hand(&self, values: &Values) -> Isometry3<f64> {
        let hand = self.walk(values, |_, _| {});
        Isometry3::from_parts((self.origin + hand.translation.vector * self.length).into(), hand.rotation)
    }

    pub fn stance(&self, values: &Values, target: &Target) -> Stance {
        let mut jacobian = Jacobian::zeros();
        let hand = self.walk(values, |screw, axis| {
            let mut column = jacobian.column_mut(screw.leader);
            column += twist(&axis, screw.slides) * screw.multiplier;
        });
        let (place, [of_shift, of_turn]) = (hand.translation.vector, target.weights);
        let (turn, free) = match target.aim {
            Aim::Whole(wanted) => {
                let turn = wanted * hand.rotation.inverse();
                (turn.imag() * 2_f64.copysign(turn.w), Vector3::zeros())
            }
            Aim::Along { tool_axis, direction } => {
                let axis = hand.rotation * tool_axis;
                (
                    axis.cross(&direction).try_normalize(0.0).unwrap_or_else(|| across(&axis))
                        * (axis - direction).norm(),
                    axis,
                )
            }
            Aim::Any => (Vector3::zeros(), Vector3::zeros()),
        };
        let of_turn = if target.aim == Aim::Any { 0.0 } else { of_turn };
        for column in &mut jacobian.data.0[..self.count] {
            let [velocity, spin] = [0, 3].map(|first| Vector3::from_column_slice(&column[first..first + 3]));
            *column =
                stacked(&((velocity + spin.cross(&place)) * of_shift), &((spin - free * free.dot(&spin)) * of_turn))
                    .into();
        }
        Stance { miss: stacked(&((target.point.coords - place) * of_shift), &(turn * of_turn)), jacobian }
    }

    pub fn target(&self, goal: &Goal, tolerance: Tolerance) -> Result<Target, Error> {
        /// An exact goal is promised to 1e-10 of the arm's length, by any measure of that.
        const REACHED: f64 = 2e-11;
        /// The error of a few sums and products.
        const ROUNDING: f64 = 16.0 * f64::EPSILON;
        check_finite("the hand's pose", &goal.point.coords)?;
        let exact = REACHED + ROUNDING * self.origin.coords.amax() / self.length;
        let allowed = [tolerance.distance / self.length, tolerance.angle].map(|own| own.max(exact));
        let tolerance = if goal.aim == Aim::Any { allowed[0] } else { allowed[0].min(allowed[1]) };
        let (point, weights) = (((goal.point - self.origin) / self.length).into(), allowed.map(|own| tolerance / own));
        Ok(Target { point, aim: goal.aim.checked()?, weights, tolerance, exact })
    }

    pub fn may_reach(&self, target: &Target) -> bool {
        target.point.coords.norm() <= self.reach + target.tolerance / target.weights[0]
    }
}

impl Target {
    pub fn allows(&self, miss: &Vector6<f64>) -> bool {
        [0, 3].iter().all(|&first| miss.fixed_rows::<3>(first).norm() <= self.tolerance)
    }

    /// Whether distances and angles count alike.
    pub fn is_even(&self) -> bool {
        self.weights.iter().all(|weight| (weight - 1.0).abs() < 1e-3)
    }
}

/// The velocity at the origin and the angular velocity that a joint gives.
pub fn twist(Axis { point, direction }: &Axis, slides: bool) -> Vector6<f64> {
    if slides { stacked(direction, &Vector3::zeros()) } else { stacked(&point.coords.cross(direction), direction) }
}

pub fn stacked(top: &Vector3<f64>, bottom: &Vector3<f64>) -> Vector6<f64> {
    Vector6::new(top.x, top.y, top.z, bottom.x, bottom.y, bottom.z)
}

/// A unit vector at a right angle to another.
pub fn across(direction: &Vector3<f64>) -> Vector3<f64> {
    direction.cross(&Vector3::ith(direction.iamin(), 1.0)).normalize()
}
