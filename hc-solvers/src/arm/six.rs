//! The face of the solver for six revolute joints and a pose, with arrays in place of slices.

use super::chain::{Axis, Chain, Joint};
use super::closure::{Closure, SlidingClosure};
use super::goal::{Goal, Tolerance};
use super::kinematics::Values;
use super::local::{Answer, Task};
use super::manipulator::Manipulator;
use super::preparation::GoalKind;
use super::warm::padded;
use crate::error::Error;
use homotopy::Discovery;
use nalgebra::Isometry3;
use std::path::Path;

/// A [`Manipulator`] with six revolute joints. Once it is made, no call allocates or panics.
///
/// Angles are in radians, from the base on. Lengths are in the units of the arm's description.
#[derive(Debug)]
pub struct Arm {
    robot: Manipulator,
    joints: [Joint; 6],
    root_count: usize,
}

impl Arm {
    /// The arm between two links of a URDF file.
    ///
    /// # Errors
    /// As for [`Chain::from_urdf`] and [`new`](Self::new).
    pub fn from_urdf(path: impl AsRef<Path>, base: &str, tip: &str) -> Result<Self, Error> {
        Self::new(&Chain::from_urdf(path, base, tip)?)
    }

    /// Finds the arm's root count and a start for its paths, which takes a part of a second.
    ///
    /// # Errors
    /// Unless the chain has six revolute or continuous joints, each with an axis and a range, which together can move the hand in
    /// every direction.
    pub fn new(chain: &Chain) -> Result<Self, Error> {
        let (robot, paths) = chain.check_six().and_then(|()| Manipulator::for_goals(chain, &[GoalKind::Pose]))?;
        let joints = std::array::from_fn(|joint| robot.joints()[joint].clone());
        Ok(Self { robot, joints, root_count: paths.ok_or(Error::DegenerateArm)? })
    }

    /// Its joints, in the order of the angles.
    pub fn joints(&self) -> &[Joint; 6] {
        &self.joints
    }

    /// The number of complex solutions at a typical pose, which is that of the paths that are tracked: 8 for a UR5, and 16 at most.
    pub fn root_count(&self) -> usize {
        self.root_count
    }

    /// As for [`Manipulator::tolerance`].
    pub fn tolerance(&self) -> Tolerance {
        self.robot.tolerance()
    }

    /// As for [`Manipulator::set_tolerance`].
    ///
    /// # Errors
    /// If one is negative or not finite.
    pub fn set_tolerance(&mut self, tolerance: Tolerance) -> Result<(), Error> {
        self.robot.set_tolerance(tolerance)
    }

    /// The hand's pose in the base's frame.
    pub fn forward(&self, angles: &[f64; 6]) -> Isometry3<f64> {
        self.robot.model.hand(&padded(&(*angles).into()))
    }

    /// Each joint's axis in the base's frame, with the point that the arm's description has for it.
    pub fn axes(&self, angles: &[f64; 6]) -> [Axis; 6] {
        let mut motion = Isometry3::identity();
        std::array::from_fn(|joint| {
            motion *= self.joints[joint].axis.turn(angles[joint]);
            self.joints[joint].axis.moved(&motion)
        })
    }

    /// Every configuration within the limits that puts the hand at this pose. One that is out of reach has none.
    ///
    /// # Errors
    /// If the pose is not finite.
    pub fn solve(&mut self, hand: &Isometry3<f64>) -> Result<Configurations<'_>, Error> {
        self.robot.postures(&Goal::pose(*hand)).map(|(task, postures, is_complete)| Configurations {
            postures,
            task,
            is_complete,
        })
    }

    /// Of the configurations within the limits that put the hand at this pose, the one with the least sum of squared differences
    /// from `near`. Where there is a curve of them, it is the nearest point of the curve. A continuous joint's angle is the one
    /// within half a turn of `near`'s.
    ///
    /// It costs a warm start if `near` is close to the answer, unless the hand is slow in two directions there. Otherwise it costs a
    /// [`solve`](Self::solve).
    ///
    /// # Errors
    /// If the pose or an angle is not finite.
    pub fn nearest(&mut self, hand: &Isometry3<f64>, near: &[f64; 6]) -> Result<Option<[f64; 6]>, Error> {
        Ok(self.robot.nearest(&Goal::pose(*hand), near)?.and_then(|angles| angles.try_into().ok()))
    }

    /// As for [`Manipulator::was_complete`].
    pub fn was_complete(&self) -> bool {
        self.robot.was_complete()
    }

    /// The searches that make the embedded start sets.
    #[doc(hidden)]
    pub fn discoveries() -> (Discovery<'static, Closure>, Discovery<'static, SlidingClosure>) {
        (Discovery::new(), Discovery::new())
    }
}

fn first_six(values: Values) -> [f64; 6] {
    values.fixed_resize::<6, 1>(0.0).into()
}

/// The configurations of one pose. The arm lends them until its next call.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Configurations<'a> {
    postures: &'a [Answer],
    task: Task<'a>,
    is_complete: bool,
}

impl<'a> Configurations<'a> {
    /// Each configuration, with every whole turn that the limits allow. A continuous joint has one angle, from -π to π, and so has
    /// a joint with a range of more than 16 turns.
    pub fn angles(&self) -> impl Iterator<Item = [f64; 6]> + Clone + use<'a> {
        let task = self.task;
        self.postures.iter().flat_map(move |own| task.turns(&own.values)).map(first_six)
    }

    /// Those that look different. Of angles that differ by whole turns, each has the one nearest to zero.
    pub fn postures(&self) -> impl ExactSizeIterator<Item = [f64; 6]> + Clone + use<'a> {
        let task = self.task;
        self.postures.iter().map(move |own| first_six(task.plain(&own.values)))
    }

    /// Whether there are no others. It is `false` if a path failed, and at a singular pose that has a curve of configurations, of
    /// which these are a few. [`Arm::nearest`] finds a particular point of it.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
