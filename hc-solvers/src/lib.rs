//! Ready solvers for arms, platforms and cameras. Each says whether it has found every solution.
//!
//! ```
//! # #[cfg(feature = "arm")] {
//! let mut arm = hc_solvers::Arm::from_urdf("examples/arm/cobot.urdf", "base", "tool")?;
//! let angles = [0.3, -0.8, 1.1, 0.4, 0.9, -0.2];
//! let hand = arm.forward(&angles);
//! for angles in arm.solve(&hand)?.angles() {
//!     println!("{angles:.3?}");
//! }
//! assert!(arm.nearest(&hand, &[0.0; 6])?.is_some());
//! # }
//! # Ok::<(), hc_solvers::Error>(())
//! ```
//!
//! | Solver | Feature | Finds | Roots |
//! |---|---|---|---|
//! | `Manipulator` | `arm` | The values of 2 to 9 joints, from the hand's pose, position or direction | Up to 16, or arcs |
//! | `Arm` | `arm` | The angles of six revolute joints, from the hand's pose | Up to 16 |
//! | `Stewart` | `stewart` | A platform's pose, from six legs' lengths | 40 |
//! | `P3p` | `p3p` | A camera's pose, from three known points, or from many | 4 |
//! | `FivePoint` | `five-point` | A camera's motion, from five matches | 10 |
//! | `Trifocal` | `trifocal` | Three cameras' poses, from three points and two tangents | 312 |
//! | `RigPose` | `rig-pose` | A camera rig's pose, from three known points | 8 |
//! | `RigMotion` | `rig-motion` | A camera rig's motion, from six matches | 64 |
//! | `Triangulation` | `triangulation` | The point that fits three views best | 47 |
//! | `AnchoredFivePoint` | `anchored-five-point` | A camera's motion, most of the time, and from many matches | Some |
//! | `AnchoredFourPoint` | `anchored-four-point` | Three cameras' poses from four points, likewise | Some |
//! | `AnchoredTrifocal` | `anchored-trifocal` | The same from three points and two tangents | Some |
//! | `Ransac` | `ransac` | A robust estimate by your own solver | |
//!
//! All features are on by default. Once a solver is made, it solves with no allocation and no panic. `docs/solvers.md` in the repository
//! is the manual.

pub use {error::Error, nalgebra};
mod error;

#[cfg(feature = "arm")]
mod arm;
#[cfg(feature = "arm")]
pub use arm::*;
#[cfg(feature = "arm")]
pub use error::JointKind;

#[cfg(feature = "_minimal")]
mod solutions;
#[cfg(feature = "_minimal")]
pub use solutions::Solutions;

#[cfg(feature = "ransac")]
mod robust;
#[cfg(feature = "ransac")]
pub use robust::{Estimate, Estimator, Ransac, Scene};

#[cfg(feature = "stewart")]
mod stewart;
#[cfg(feature = "stewart")]
pub use stewart::{Leg, Stewart};

#[cfg(any(feature = "_vision", feature = "triangulation"))]
mod vision;
#[cfg(any(feature = "_vision", feature = "triangulation"))]
pub use vision::*;

/// Makes the manual's code blocks into tests.
#[cfg(all(doctest, feature = "default"))]
#[doc = include_str!("../../docs/solvers.md")]
mod manual {}
