//! The formats that the compiler and the runtime of the `homotopy` crate must agree on.
//!
//! This is an inner crate with no stable interface: depend on `homotopy` instead.
#![cfg_attr(not(feature = "std"), no_std)]

pub mod anchors;
#[cfg(feature = "std")]
pub mod anchors_file;
pub mod face_starts;
pub mod faces;
pub mod formula;
pub mod hash;
pub mod instruction;
#[cfg(feature = "std")]
mod lines;
pub mod start;
#[cfg(feature = "std")]
pub mod start_file;
#[cfg(feature = "table")]
pub mod table;
#[cfg(feature = "std")]
pub mod text;

/// The highest Taylor coefficient of a path that the kernels give. The predictor is the Padé
/// approximant of type (`TAYLOR_ORDER` - 1, 1).
pub const TAYLOR_ORDER: usize = 3;

/// A system with more independent changes of units than this is given none, since a solver's memory grows with their square.
pub const MOST_GRADINGS: usize = 48;

/// A system is given at most so many directions in which a problem can be moved. Two bodies in space have six.
pub const MOST_SHIFTS: usize = 8;
