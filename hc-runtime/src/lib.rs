//! The path tracker behind the `homotopy` crate.
//!
//! This is an inner crate: depend on `homotopy`, which re-exports what is stable. Each module below uses only
//! those above it, and `docs/architecture.md` is the map.
#![cfg_attr(not(any(feature = "std", test)), no_std)]
#![cfg_attr(
    not(any(
        target_arch = "x86_64",
        all(target_arch = "aarch64", target_feature = "neon"),
        target_feature = "simd128"
    )),
    allow(unused, reason = "a target with no lanes has no sprint")
)]

mod math;

mod model;

#[cfg(feature = "std")]
mod multiprecision;

#[cfg(feature = "std")]
mod algebra;

mod linear;

mod scaling;

mod inspection;

mod homotopies;

mod status;

mod error;

mod options;

#[cfg(feature = "std")]
mod files;

#[cfg(feature = "std")]
mod parallel;

mod bytes;

mod tracker;

mod sprint;

mod paths;

mod results;

mod family;

mod optimum;

mod anchors;

#[cfg(feature = "std")]
mod start_systems;

#[cfg(feature = "std")]
mod settle;

#[cfg(feature = "std")]
mod solve;

#[cfg(feature = "std")]
mod discovery;

#[cfg(feature = "std")]
mod certification;

#[cfg(feature = "dynamic")]
pub mod dynamic;

#[cfg(feature = "curves")]
pub mod curves;

#[cfg(feature = "std")]
mod probe;
#[cfg(feature = "serde")]
mod serialization;

#[cfg(test)]
mod fixtures;
#[cfg(test)]
use fixtures::private as __private;

/// The stable interface.
pub mod public {
    pub use crate::anchors::{AnchoredRoots, AnchoredSolver, Anchors};
    pub use crate::error::{Error, Flaw};
    pub use crate::family::memory::{Buffer, Memory, StartSource, Storage};
    pub use crate::family::search::Search;
    pub use crate::family::sensitivity::Sensitivity;
    pub use crate::family::solver::Solver;
    pub use crate::family::start::{Embedded, StartSet};
    pub use crate::family::track::{trace, track, track_with};
    pub use crate::math::backend::Backend;
    pub use crate::model::problem::Problem;
    pub use crate::model::system::{Cost, Objective, OperationCounts, Scalar, Square, System, Vector};
    pub use crate::options::{Options, StartSystem};
    pub use crate::paths::symmetry::Symmetry;
    pub use crate::results::counts::Counts;
    pub use crate::results::endpoint::Endpoint;
    pub use crate::results::optimum::{ActiveConstraint, Optimum, OptimumStatus};
    pub use crate::results::roots::Roots;
    pub use crate::status::{Failure, Status};
    pub use crate::tracker::job::{Ending, Step};
    pub use crate::tracker::result::Effort;
    pub use hc_format::start::StopReason;
    pub use num_complex::{Complex, Complex64};
    pub use twofloat::TwoFloat;

    #[cfg(feature = "mpi")]
    pub use crate::solve::tasks::cluster::Cluster;
    #[cfg(feature = "std")]
    pub use {
        crate::anchors::Learning,
        crate::certification::certificate::{Candidates, Certificate, certify, certify_isotropic},
        crate::certification::enclosure::{Disc, Enclosure, Reality, Sign},
        crate::certification::unproved::Unproved,
        crate::discovery::request::Discovery,
        crate::multiprecision::decimal::Decimal,
        crate::solve::long_run::LongRun,
        crate::solve::plan::{Part, Plan, solve, solve_with},
        crate::solve::threads::Progress,
        hc_format::anchors_file::AnchorsFileError,
        hc_format::start_file::StartFileError,
    };
}

/// What generated code needs. It changes with the compiler.
pub mod generated {
    pub use crate::anchors::{anchored_workspace_words, anchors_fit, embed_anchors};
    pub use crate::family::single::single_workspace_words;
    pub use crate::family::start::{embed_start, start_fits};
    pub use crate::math::arithmetic::{Arithmetic, Constant, Rational};
    pub use crate::math::field::Field;
    pub use crate::model::description::{Block, Faces, Model};
    pub use crate::model::kernels::{Kernels, slot_array};
    pub use crate::model::mapping::{formula_slots, real_parts, real_point};
    pub use crate::model::names::Names;
    pub use crate::model::system::{Blank, Shapes, Sizes};
    pub use crate::model::translation::Translation;
    pub use crate::optimum::starts::search_words;
    #[cfg(feature = "std")]
    pub use crate::probe::{LaneInput, LaneOutput, interval_kernels, lane_kernels};
    pub use crate::public::{Complex64, Objective, Problem, Scalar, Square, StopReason, System};
    #[cfg(feature = "dynamic")]
    pub use crate::solve::tasks::wire::recode_task;
    pub use crate::sprint::dispatch::workspace_words;
    pub use hc_format::anchors::Header as AnchorsHeader;
    pub use hc_format::start::{Header, Holds};
}
