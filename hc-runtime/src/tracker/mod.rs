//! Timme's path tracker (*Mixed Precision Path Tracking for Polynomial Homotopy Continuation*,
//! arXiv:1902.02968), with one path in each SIMD lane. Equation numbers in this crate are that paper's.
//!
//! The work is split in two. A `step` is taken on all lanes at once, by the `predictor` and the `corrector`, in the `stepper`'s
//! memory. A `path` decides, in scalar code, what its lane's next `attempt` is, with `step_control`, `precision`,
//! the `endgame` and a final `check`. The `driver` alternates them, and gives a lane the next path when its own has
//! ended. Lanes differ only by masks, so no path's result depends on its neighbours. `careful` drives lanes of f64, and
//! then lanes of double-double for the paths that were handed over to those.
//!
//! Notation: `x` is the point, `t` falls from 1 to 0, and a step goes from `t` to `t (1 - lambda)`. `omega`
//! is the Jacobian's Lipschitz constant, `mu` the accuracy that Newton's method reached, and `tau` the
//! distance in `lambda` to the nearest singularity. Norms are relative, by the weights of equation (17).

pub mod attempt;
pub mod careful;
pub mod check;
pub mod classify;
pub mod control;
mod corrector;
mod driver;
pub mod endgame;
mod handover;
pub mod job;
mod lane;
mod path;
pub mod policy;
mod precision;
mod predictor;
pub mod result;
pub mod run;
mod step;
mod step_control;
pub mod stepper;
#[cfg(test)]
mod tests;
pub mod tuning;
