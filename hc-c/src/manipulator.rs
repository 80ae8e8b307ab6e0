//! Any arm.

use crate::pointers::{Names, free, hand_over, one, one_mut, put, put_all, slice, text};
use crate::roots::check_room;
use crate::status::{Outcome, Status, complete_if, guard};
use hc_solvers::nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};
use hc_solvers::{Chain, Tolerance};
use std::ffi::c_char;

/// An arm with 2 to 9 joints that turn or slide. Their values are radians, or lengths in the URDF's units.
pub struct Manipulator {
    robot: hc_solvers::Manipulator,
    joints: Names,
}

/// Where the hand is, in the base's frame.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Pose {
    /// x, y, z.
    pub position: [f64; 3],
    /// A quaternion x, y, z, w, as ROS and Eigen store it.
    pub orientation: [f64; 4],
}

/// Where the hand is to be. Make one with a `homotopy_goal_` function.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Goal {
    conditions: u32,
    pose: Pose,
    tool_axis: [f64; 3],
    direction: [f64; 3],
}

const POSE: u32 = 6;
const POINTING: u32 = 5;
const POSITION: u32 = 3;

/// A position and an orientation.
#[unsafe(no_mangle)]
pub extern "C" fn homotopy_goal_pose(pose: Pose) -> Goal {
    Goal { conditions: POSE, pose, ..Goal::default() }
}

/// A position alone.
#[unsafe(no_mangle)]
pub extern "C" fn homotopy_goal_position(x: f64, y: f64, z: f64) -> Goal {
    Goal { conditions: POSITION, pose: Pose { position: [x, y, z], ..Pose::default() }, ..Goal::default() }
}

/// A position, with an axis of the hand's own frame along a direction. Each has three numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_goal_pointing(
    position: *const f64,
    tool_axis: *const f64,
    direction: *const f64,
) -> Goal {
    let [position, tool_axis, direction] = [position, tool_axis, direction]
        .map(|own| unsafe { one("a vector", own.cast()) }.map_or([f64::NAN; 3], |own| *own));
    Goal { conditions: POINTING, pose: Pose { position, ..Pose::default() }, tool_axis, direction }
}

impl Goal {
    fn own(self) -> Outcome<hc_solvers::Goal> {
        let Self { conditions, pose: Pose { position, orientation }, tool_axis, direction } = self;
        let rotation = UnitQuaternion::new_unchecked(Quaternion::from(orientation));
        Ok(match conditions {
            POSE => hc_solvers::Goal::pose(Isometry3::from_parts(position.into(), rotation)),
            POINTING => hc_solvers::Goal::pointing(position.into(), Vector3::from(tool_axis), Vector3::from(direction)),
            POSITION => hc_solvers::Goal::position(position.into()),
            _ => return Err(Status::HomotopyBadArgument.because("the goal is not from a `homotopy_goal_` function")),
        })
    }
}

impl Manipulator {
    fn new(chain: &Chain) -> Outcome<Self> {
        let robot = hc_solvers::Manipulator::new(chain)?;
        Ok(Self { joints: Names::new(robot.joints().iter().map(|joint| joint.name())), robot })
    }
}

/// The arm between two links of a URDF file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_from_urdf(
    path: *const c_char,
    base: *const c_char,
    tip: *const c_char,
    robot: *mut *mut Manipulator,
) -> Status {
    guard(|| unsafe {
        hand_over(robot, || {
            Manipulator::new(&Chain::from_urdf(text("path", path)?, text("base", base)?, text("tip", tip)?)?)
        })
    })
}

/// The same from a file's text, such as ROS's `robot_description`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_from_urdf_text(
    urdf: *const c_char,
    base: *const c_char,
    tip: *const c_char,
    robot: *mut *mut Manipulator,
) -> Status {
    guard(|| unsafe {
        hand_over(robot, || {
            Manipulator::new(&Chain::from_urdf_text(text("urdf", urdf)?, text("base", base)?, text("tip", tip)?)?)
        })
    })
}

/// Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_free(robot: *mut Manipulator) {
    unsafe { free(robot) }
}

/// They are listed from the base on, without those that mimic another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_joint_count(robot: *const Manipulator) -> usize {
    unsafe { one("robot", robot) }.map_or(0, |own| own.robot.joints().len())
}

/// It lives as long as the arm, and is null beyond the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_joint_name(robot: *const Manipulator, index: usize) -> *const c_char {
    unsafe { one("robot", robot) }.map_or(std::ptr::null(), |own| own.joints.get(index))
}

/// Sets how near the hand must come, where no exact answer is near. At first it is 1e-5 of the arm's length, and 1e-5 radians.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_set_tolerance(
    robot: *mut Manipulator,
    distance: f64,
    angle: f64,
) -> Status {
    guard(|| Ok(unsafe { one_mut("robot", robot)? }.robot.set_tolerance(Tolerance { distance, angle })?))
}

/// Sets what each joint's squared difference counts for in `homotopy_manipulator_nearest`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_set_weights(
    robot: *mut Manipulator,
    weights: *const f64,
    joint_count: usize,
) -> Status {
    guard(|| unsafe { Ok(one_mut("robot", robot)?.robot.set_weights(slice("weights", weights, joint_count)?)?) })
}

/// The hand's pose.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_forward(
    robot: *const Manipulator,
    joints: *const f64,
    joint_count: usize,
    pose: *mut Pose,
) -> Status {
    guard(|| unsafe {
        let hand = one("robot", robot)?.robot.forward(slice("joints", joints, joint_count)?)?;
        put("pose", pose, Pose { position: hand.translation.into(), orientation: hand.rotation.coords.into() })
    })
}

/// Writes a row for each configuration that reaches the goal, with every whole turn that the limits allow, and their `count`. `rows` has
/// `room` for so many. With one joint to spare, they are points along its arcs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_solve(
    robot: *mut Manipulator,
    goal: Goal,
    rows: *mut f64,
    room: usize,
    count: *mut usize,
) -> Status {
    guard(|| unsafe {
        put("count", count, 0)?;
        let found = one_mut("robot", robot)?.robot.solve(&goal.own()?)?;
        for (index, row) in found.iter().take(room).enumerate() {
            put_all("rows", rows, index * row.len(), row.iter().copied())?;
        }
        put("count", count, found.iter().len()).and(check_room(found.iter().len(), room))?;
        complete_if(found.is_complete(), "there may be other configurations")
    })
}

/// Moves `joints` to the nearest configuration that reaches the goal. With `HOMOTOPY_INCOMPLETE` it reaches the goal too, but there may be
/// a nearer one. Otherwise `joints` stay as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_nearest(
    robot: *mut Manipulator,
    goal: Goal,
    joints: *mut f64,
    joint_count: usize,
) -> Status {
    guard(|| unsafe {
        let robot = &mut one_mut("robot", robot)?.robot;
        let Some(found) = robot.nearest(&goal.own()?, slice("joints", joints, joint_count)?)? else {
            let message =
                if robot.was_complete() { "the goal is out of reach" } else { "a search has found no configuration" };
            return Err(Status::HomotopyUnreachable.because(message));
        };
        put_all("joints", joints, 0, found.iter().copied())?;
        complete_if(robot.was_complete(), "there may be a nearer configuration")
    })
}

/// The same, but for a goal out of reach it moves them to the configuration that misses it least.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_manipulator_closest(
    robot: *mut Manipulator,
    goal: Goal,
    joints: *mut f64,
    joint_count: usize,
) -> Status {
    guard(|| unsafe {
        let found = one_mut("robot", robot)?.robot.closest(&goal.own()?, slice("joints", joints, joint_count)?)?;
        put_all("joints", joints, 0, found.iter().copied())
    })
}
