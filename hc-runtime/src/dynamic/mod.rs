//! Systems that are made from text at run time.
//!
//! Each call does what that of its name does for a compiled system, with slices in place of structs. Parameters and unknowns are in
//! the order declared, with arrays row by row. The equations run from tables, which takes about twice as long as compiled code.
//!
//! ```
//! # use hc_runtime as homotopy;
//! use homotopy::dynamic::{Solver, System};
//!
//! let system = System::parse("variables x, y; parameters r; x^2 + y^2 = r^2; y = x^2 - 2;")?;
//! assert_eq!(system.solve(&[1.5])?.real().count(), 4);
//! let mut solver = Solver::new(&system.discover()?);
//! for point in solver.solve(&[3.0])?.real() {
//!     assert!((point[0].hypot(point[1]) - 3.0).abs() < 1e-12);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod anchors;
mod batch;
mod calls;
mod plan;
mod roots;
mod solver;
mod start;
mod system;

pub use anchors::{AnchoredSolver, Anchors};
pub use batch::Batch;
pub use hc_compiler::Remark;
pub use plan::{LongRun, Plan};
pub use roots::{Root, Roots, Summary};
pub use solver::Solver;
pub use start::{Discovery, StartSet};
pub use system::System;
