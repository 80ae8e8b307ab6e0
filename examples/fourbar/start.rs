//! The start set, which `--discover` has made. It has the 1,442 orbits that Wampler, Morgan and Sommese count.

use crate::alt::{self, Alt};
use homotopy::Solver;

pub const FILE: &str = "fourbar/alt.start";

pub fn solver() -> Solver<Alt> {
    alt::solver_from(&homotopy::include_start!(Alt, "fourbar/alt.start").start_set().assume_complete())
}
