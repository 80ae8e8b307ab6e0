//! Made-up scenes whose answers are known, for the examples, the tests and the benchmarks.
#![allow(dead_code, reason = "each program uses a part")]

pub mod arm;
#[path = "../../../examples/common/mod.rs"]
pub mod common;
pub mod five_point;
pub mod footage;
pub mod manipulator;
pub mod p3p;
pub mod rig;
pub mod stewart;
pub mod trial;
pub mod triangulation;
pub mod trifocal;
