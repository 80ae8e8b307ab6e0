//! What is asked of the hand.

use super::chain::MOST_JOINTS;
use crate::error::{Error, check_finite};
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

/// Where the hand is to be, in the base's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Goal {
    pub(super) point: Point3<f64>,
    pub(super) aim: Aim,
    /// The last stands for any joint that no arm has.
    pub(super) held: [Option<f64>; MOST_JOINTS + 1],
}

/// What is asked of its orientation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Aim {
    Whole(UnitQuaternion<f64>),
    Along { tool_axis: Vector3<f64>, direction: Vector3<f64> },
    Any,
}

impl Goal {
    /// A position and an orientation, which are six conditions.
    pub fn pose(hand: Isometry3<f64>) -> Self {
        Self { aim: Aim::Whole(hand.rotation), ..Self::position(hand.translation.vector.into()) }
    }

    /// A position alone, which is three.
    pub fn position(point: Point3<f64>) -> Self {
        Self { point, aim: Aim::Any, held: [None; MOST_JOINTS + 1] }
    }

    /// A position, with an axis of the hand's own frame along a direction, which is five. The hand may turn about that, as a drill or a
    /// torch may. The two vectors may have any length but zero.
    pub fn pointing(point: Point3<f64>, tool_axis: impl Into<Direction>, direction: impl Into<Direction>) -> Self {
        Self {
            aim: Aim::Along { tool_axis: tool_axis.into().0, direction: direction.into().0 },
            ..Self::position(point)
        }
    }

    /// The same goal, with the joint of this index fixed at a value.
    pub fn holding(mut self, joint: usize, value: f64) -> Self {
        self.held[joint.min(MOST_JOINTS)] = Some(value);
        self
    }
}

/// A vector, or a unit vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Direction(Vector3<f64>);

impl From<Vector3<f64>> for Direction {
    fn from(vector: Vector3<f64>) -> Self {
        Self(vector)
    }
}

impl From<nalgebra::UnitVector3<f64>> for Direction {
    fn from(vector: nalgebra::UnitVector3<f64>) -> Self {
        Self(vector.into_inner())
    }
}

impl Aim {
    /// With lengths of 1, which numbers that were once in f32 or had six decimals no longer have.
    pub fn checked(self) -> Result<Self, Error> {
        let unit = |vector: Vector3<f64>| {
            check_finite("a direction", &vector)?;
            (vector / vector.amax())
                .try_normalize(0.0)
                .filter(|_| vector.amax() > 0.0)
                .ok_or(Error::Degenerate { why: "a direction is zero" })
        };
        Ok(match self {
            Self::Whole(rotation) => {
                let rotation = UnitQuaternion::from_quaternion(*rotation);
                check_finite("the hand's pose", &rotation.coords).map(|()| Self::Whole(rotation))?
            }
            Self::Along { tool_axis, direction } => {
                Self::Along { tool_axis: unit(tool_axis)?, direction: unit(direction)? }
            }
            Self::Any => Self::Any,
        })
    }
}

/// How near a configuration must bring the hand to count as reaching a goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    /// In the units of the arm's description. The default is 1e-5 of the arm's length. If that is below 1e-6, it is raised, at most
    /// tenfold.
    pub distance: f64,
    /// In radians. The default is 1e-5.
    pub angle: f64,
}
