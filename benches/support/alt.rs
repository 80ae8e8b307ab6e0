//! Alt's problem, as the `fourbar` example solves it.

#[path = "../../examples/fourbar/alt.rs"]
mod example;
pub use example::*;

pub fn solver() -> homotopy::Solver<Alt> {
    solver_from(&homotopy::include_start!(Alt, "examples/fourbar/alt.start").start_set().assume_complete())
}
