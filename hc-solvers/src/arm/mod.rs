//! The inverse kinematics of any arm.
//!
//! A `chain` is the user's description, and `kinematics` moves it. `cycle` makes a loop of six joints of it and a `goal`, and a `linkage`
//! is that loop's standard form. `closure` has the equations, `start` finds a start set for each loop that `preparation` foresees, and
//! `tracking` follows its paths. `postures` makes real configurations of their ends with `local` methods, and `arcs` traces those of an arm
//! with a joint to spare. `nearest` chooses among them, with the short cuts `warm` along a path and `valley` beside a singular pose.
//! `manipulator` and `six` are the public faces.

mod arcs;
mod chain;
mod closure;
mod cycle;
mod damped;
mod goal;
mod kinematics;
mod limits;
mod linkage;
mod local;
mod manipulator;
mod nearest;
mod postures;
mod preparation;
mod quasirandom;
mod six;
mod start;
mod tracking;
mod urdf;
mod valley;
mod warm;
mod xml;

pub use chain::{Axis, Chain, DhRow, Joint};
pub use goal::{Direction, Goal, Tolerance};
pub use manipulator::{JointSets, Manipulator, SelfMotion};
pub use six::{Arm, Configurations};
