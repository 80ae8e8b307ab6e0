//! The root that the user wants, by real paths from solved problems (Hruby, Duff, Leykin and Pajdla, *Learning to Solve Hard Minimal
//! Problems*, arXiv:2112.03424).
//!
//! A `set` has the anchors and a `network` that ranks them. Each `trip` from an anchor to a problem is a path of the sprint in real
//! numbers, and a `polish`. A `solver` does that for each `group` of its problems, and `learning` for its examples.

mod driver;
#[cfg(feature = "std")]
pub mod file;
pub mod group;
#[cfg(feature = "std")]
pub mod learning;
mod network;
mod orthogonal;
mod polish;
pub mod set;
pub mod solver;
pub mod stages;
mod trip;

pub use group::anchored_workspace_words;
#[cfg(feature = "std")]
pub use learning::Learning;
pub use set::{Anchors, anchors_fit, embed_anchors};
pub use solver::{AnchoredRoots, AnchoredSolver};
