//! A small, fast tracker that takes no care, for runs whose ends are checked afterwards.
//!
//! If k paths end at k distinct regular roots, it does not matter which went where. So paths first run here: in f32 with
//! twice the lanes, and on in f64 where that is not enough. Each end is then checked, and the careful tracker takes from its
//! start each path that did not reach a regular root. The census finds the rest, since a jump leaves a root with two paths.
//!
//! A `racer` takes one step on all lanes, and its `pace` sets their lengths, in vector code. A `race` keeps the lanes busy.
//! All three are written once, for any field and any `way`. On a `Solver`'s way the dimensions are constants.

#[cfg(feature = "std")]
mod borrowed;
pub mod dispatch;
mod heat;
pub mod pace;
mod polish;
mod race;
pub mod racer;
pub mod way;
