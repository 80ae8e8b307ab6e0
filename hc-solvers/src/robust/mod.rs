//! Robust estimates from many matches, of which some are wrong.
//!
//! `ransac` has the settings and the one loop, which drives any `estimator`. Its `scoring` rates and improves a model, and ours are fitted
//! by `refinement`.

mod estimator;
mod ransac;
#[cfg(any(feature = "p3p", feature = "_anchored"))]
mod refinement;
mod scoring;

pub use estimator::{Estimate, Estimator, Scene};
pub use ransac::Ransac;
#[cfg(any(feature = "p3p", feature = "_anchored"))]
pub(crate) use {refinement::refine, scoring::*};
