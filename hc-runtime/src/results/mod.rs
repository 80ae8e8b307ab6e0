//! What users get: the ends of paths, in the terms of the equations as written.

pub mod counts;
pub mod endpoint;
pub mod findings;
pub mod optimum;
#[cfg(feature = "std")]
pub mod precise;
pub mod report;
pub mod roots;
#[cfg(feature = "serde")]
pub mod stored;
pub mod turns;
