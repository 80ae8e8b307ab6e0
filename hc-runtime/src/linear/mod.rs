//! Linear algebra that needs no heap.

pub mod least_squares;
pub mod lu;
pub mod pivoted;
