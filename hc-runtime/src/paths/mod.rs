//! All paths of one problem: where they are kept, the passes in which they are tracked, and how path jumping is found and repaired.

pub mod census;
pub mod first_try;
pub mod identity;
pub mod key;
pub mod pass;
pub mod passage;
pub mod recovery;
#[cfg(feature = "std")]
pub mod root_set;
pub mod store;
pub mod symmetry;
mod waypoint;
