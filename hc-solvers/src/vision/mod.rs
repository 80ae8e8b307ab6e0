//! Cameras: the minimal problems of their poses, and triangulation.

#[cfg(feature = "_vision")]
mod rays;
#[cfg(feature = "_vision")]
pub use rays::{Match, Ray};

#[cfg(feature = "_vision")]
mod intrinsics;
#[cfg(feature = "_vision")]
pub use intrinsics::Intrinsics;

#[cfg(feature = "p3p")]
mod p3p;
#[cfg(feature = "p3p")]
pub use p3p::P3p;

#[cfg(feature = "five-point")]
mod five_point;
#[cfg(feature = "five-point")]
pub use five_point::FivePoint;

#[cfg(feature = "trifocal")]
mod trifocal;
#[cfg(feature = "trifocal")]
pub use trifocal::{Trifocal, TrifocalView};

#[cfg(feature = "rig-pose")]
mod rig_pose;
#[cfg(feature = "rig-pose")]
pub use rig_pose::RigPose;

#[cfg(feature = "rig-motion")]
mod rig_motion;
#[cfg(feature = "rig-motion")]
pub use rig_motion::{RigMatch, RigMotion};

#[cfg(feature = "triangulation")]
mod triangulation;
#[cfg(feature = "triangulation")]
pub use triangulation::{Fit, Sighting, Triangulation};

#[cfg(feature = "_anchored")]
mod anchored;
#[cfg(feature = "_anchored")]
pub use anchored::*;
