//! Complex numbers with any number of digits and any exponent, each with a bound on its error.
//!
//! They are on num-bigint, which every build has already. No crate of floats has the bounds, which all decisions rest on.

pub mod ball;
pub mod decimal;
mod functions;
pub mod scaled;
pub mod tape;
