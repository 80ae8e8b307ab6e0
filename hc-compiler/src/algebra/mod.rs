//! Exact numbers, and polynomials as a graph of sums, products and functions.

pub mod derivative;
pub mod functions;
pub mod grading;
pub mod graph;
pub mod modular;
pub mod number;
pub mod roundings;
pub mod samples;
pub mod taylor;
