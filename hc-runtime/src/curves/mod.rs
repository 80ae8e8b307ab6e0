//! Curves and surfaces of roots: their irreducible components, and their real points.
//!
//! ```
//! # use hc_runtime as homotopy;
//! use homotopy::curves::Variety;
//! use homotopy::dynamic::System;
//!
//! // A circle and a line.
//! let system = System::parse("variables x, y; (x^2 + y^2 - 1) * (y - x) = 0;")?;
//! let parts = Variety::of_system(&system, &[0.0; 0])?.decompose()?;
//! assert_eq!(parts.components().iter().map(|part| part.degree()).collect::<Vec<_>>(), [2, 1]);
//! assert!(parts.components()[0].contains(&[0.6, 0.8])?);
//! assert_eq!(parts.real_curves(&[(0, -2.0..=2.0)])?.crossings.len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/curves.md` is the manual.

mod component;
mod decomposition;
mod deflation;
mod draft;
mod real;
mod real_parts;
mod variety;
mod witness_points;
mod witness_set;

pub use component::Component;
pub use decomposition::{Decomposition, Undecided};
pub use real::critical::RealPoints;
pub use real::polylines::{Branch, BranchEnd, RealCurves};
pub use real::region::Bound;
pub use variety::Variety;
pub use witness_set::WitnessSet;
