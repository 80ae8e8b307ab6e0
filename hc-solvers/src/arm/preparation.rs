//! Finds start sets for the loops that an arm's goals will make. Any other loop is solved as a general one, which takes longer.

use super::closure::Loop;
use super::cycle::Cycle;
use super::goal::Aim;
use super::kinematics::{Target, Values};
use super::local::Task;
use super::quasirandom::quasirandom;
use super::tracking::Tracker;
use nalgebra::{UnitQuaternion, Vector3};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GoalKind {
    Pose,
    Position,
    /// With the hand's z axis, which is mostly its last joint's, and with any other.
    PointingZ,
    Pointing,
}

impl GoalKind {
    pub const ALL: [Self; 4] = [Self::Pose, Self::Position, Self::PointingZ, Self::Pointing];

    /// One that a configuration is near to. It is not reached, since a short arm's goals need not be.
    fn sample<'a>(self, task: &Task<'a>, values: &Values, noise: &Values) -> Task<'a> {
        const OFF: f64 = 0.05;
        let (hand, [shift, turn, any]) =
            (task.kinematics.walk(values, |_, _| {}), [0, 3, 6].map(|row| noise.fixed_rows::<3>(row)));
        let rotation = hand.rotation * UnitQuaternion::from_scaled_axis(turn * OFF);
        let along = |tool_axis: Vector3<f64>| Aim::Along { tool_axis, direction: rotation * tool_axis };
        let aim = match self {
            Self::Pose => Aim::Whole(rotation),
            Self::Position => Aim::Any,
            Self::PointingZ => along(Vector3::z()),
            Self::Pointing => along(any.normalize()),
        };
        Task { target: Target { point: (hand.translation.vector + shift * OFF).into(), aim, ..task.target }, ..*task }
    }

    /// With a joint to spare, each may also be held, by the user or at a limit. It gives the paths of a goal that holds none.
    pub fn prepare(self, task: &Task<'_>, tracker: &mut Tracker) -> Option<usize> {
        let typical = self.sample(task, &Values::zeros(), &quasirandom().next()?);
        let spare = Cycle::new(&typical).spare;
        for joint in (0..task.kinematics.count).filter(|_| spare == 1) {
            let held = Task { limits: task.limits.holding(joint, 0.5), ..typical };
            let cycle = Cycle::new(&held);
            if cycle.spare == 0 {
                self.prepare_loop(task, &cycle, Some(joint), tracker);
            }
        }
        // A swept joint's loop is that of the same joint held.
        self.prepare_loop(task, &Some(Cycle::new(&typical)).filter(|_| spare == 0)?, None, tracker)
    }

    fn prepare_loop(self, task: &Task<'_>, cycle: &Cycle, held: Option<usize>, tracker: &mut Tracker) -> Option<usize> {
        /// For a goal that is one loop, and for the loops of which a goal has many.
        const SAMPLES: [usize; 2] = [256, 48];
        let slice = |(unit, noise): (Values, Values)| {
            let values = task.limits.spread(&unit, &Values::zeros());
            let limits = held.map_or(task.limits, |joint| task.limits.holding(joint, values[joint]));
            cycle.slice(&Task { limits, ..self.sample(task, &values, &noise) }, &values)
        };
        let count = SAMPLES[usize::from(held.is_some() || cycle.is_swept.contains(&true))];
        let slices: Vec<_> = quasirandom().zip(quasirandom().step_by(7).skip(1)).take(count).map(slice).collect();
        tracker.prepare(&slices.iter().map(|slice| Loop::new(&slice.linkage, slice.pose)).collect::<Vec<_>>())
    }
}
