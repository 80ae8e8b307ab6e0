//! The real points of a decomposition.
//!
//! A curve is cut at its `folds` into `arcs`, which are sampled and then joined into `polylines`. On anything larger, the `critical` points
//! of a distance meet every piece, with those on its `boundaries`. Both are `limits` of paths, and `region` says which points count.

pub mod arcs;
mod boundaries;
pub mod critical;
pub mod folds;
mod limits;
pub mod polylines;
pub mod region;
