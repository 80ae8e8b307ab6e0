//! A small, fast tracker that takes no care, for runs whose ends are checked afterwards.
//!
//! If k paths end at k distinct regular roots, it does not matter which went where. So paths first run here: in f32 with
//! twice the lanes, and on in f64 where that is not enough. Each end is then checked, and the careful tracker takes from its
//! start each path that did not reach a regular root. The census finds the rest, since a jump leaves a root with two paths.
//! A `Solver`'s other paths are compared at a waypoint, and the `endgame` judges most of them here too.
//!
//! Its parts are named as the careful tracker's are. The `stepper` takes one step on all lanes, and `step_control` sets their lengths,
//! in vector code. The `driver` keeps the lanes busy. All three are written once, for any field and any `homotopy`. In a `Solver`'s the
//! dimensions are constants.

#[cfg(feature = "std")]
mod borrowed;
pub mod dispatch;
mod driver;
mod endgame;
pub mod homotopy;
mod pass;
mod polish;
mod probes;
pub mod row_exchanges;
pub mod step_control;
pub mod stepper;
