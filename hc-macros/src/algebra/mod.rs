//! Exact numbers, and polynomials as a graph of sums and products.

pub mod derivative;
pub mod grading;
pub mod graph;
pub mod modular;
pub mod number;
pub mod samples;
pub mod taylor;
