//! Solvers for relative poses that take microseconds, and may miss the true one.
//!
//! Each puts its sample in the standard `position`, and its `engine` solves that from embedded anchors. `ransac` is their one loop for
//! robust estimates, which judges by `residuals` and ends with a `refinement`.

mod engine;
#[cfg(feature = "anchored-five-point")]
mod five_point;
#[cfg(feature = "anchored-four-point")]
mod four_point;
mod position;
mod ransac;
mod refinement;
mod residuals;
mod solvers;
#[cfg(feature = "anchored-trifocal")]
mod trifocal;

pub use ransac::{Estimate, Ransac};
pub use solvers::*;
