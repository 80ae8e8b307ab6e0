//! Witness sets: the points in which generic hyperplanes cut a curve or a surface of roots.
//!
//! A `draft` is a system that is made at run time. With slices as parameters it becomes a `section`, whose points move
//! with them. `monodromy` finds which of those points are on one component, and any that are missing, and the `trace` test says when it
//! is done.

pub mod draft;
pub mod monodromy;
pub mod section;
pub mod session;
pub mod trace;
