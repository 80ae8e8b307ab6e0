//! Makes start sets, which is the ab initio phase of a parameter homotopy.
//!
//! For a `request`, a generic problem is drawn from a `region`, and `generic_roots` solves it, with `monodromy` if need be. `ranking` picks
//! the best of several such problems. A cost's `faces` have start roots of their own.

pub mod faces;
pub mod generic_roots;
mod monodromy;
mod on_demand;
mod ranking;
pub mod region;
pub mod request;
