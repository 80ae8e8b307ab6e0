//! Solvers for relative poses that take microseconds, and may miss the true one.
//!
//! Each puts its sample in the standard `position`, and its `engine` solves that from embedded anchors. `relative` is their
//! robust estimate, which judges by `residuals`, and looks out for a `plane` or a `rotation`.

mod engine;
#[cfg(feature = "anchored-five-point")]
mod five_point;
#[cfg(feature = "anchored-four-point")]
mod four_point;
mod plane;
mod position;
mod relative;
mod residuals;
mod rotation;
mod solvers;
#[cfg(feature = "anchored-trifocal")]
mod trifocal;

pub use solvers::*;
