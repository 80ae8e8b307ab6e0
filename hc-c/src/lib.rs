//! The solver for C and C++. `include/homotopy.h` is written from this crate, and `docs/c.md` is the manual.
//!
//! # Safety
//! Every function has one contract, which `pointers` alone relies on: a pointer is null, or it is valid for the length that goes with it
//! and nothing else writes there during the call. A handle is one that this library made and has not freed.
#![allow(clippy::missing_safety_doc, reason = "the contract is stated once, above")]

mod manipulator;
mod pointers;
mod roots;
mod status;
mod system;

pub use manipulator::*;
pub use roots::{Optimum, Roots};
pub use status::{Status, homotopy_message};
pub use system::*;

/// Makes the manual's Rust into a test.
#[cfg(doctest)]
#[doc = include_str!("../../docs/c.md")]
mod manual {}
