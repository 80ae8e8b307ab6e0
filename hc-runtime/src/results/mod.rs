//! End points: where they are kept, how coinciding ones are found and repaired, and how users read them.

pub mod census;
pub mod counts;
pub mod endpoint;
pub mod findings;
pub mod first_try;
pub mod identity;
pub mod key;
pub mod optimum;
pub mod pass;
pub mod passage;
#[cfg(feature = "std")]
pub mod precise;
pub mod recovery;
pub mod report;
pub mod roots;
pub mod store;
#[cfg(feature = "std")]
#[cfg(feature = "serde")]
pub mod stored;
pub mod symmetry;
pub mod turns;
mod waypoint;
