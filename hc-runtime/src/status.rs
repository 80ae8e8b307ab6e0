//! How a path ended.

use core::fmt;

/// How a path ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Status {
    /// At a root of multiplicity one.
    Regular,
    /// At an isolated multiple root.
    Singular,
    /// At a point on a curve or surface of roots.
    NonIsolated,
    /// It diverged: this problem has fewer finite roots than there were paths.
    AtInfinity,
    /// At no root of the equations as written. Its end misses a surplus one, or is at a pole or on another branch of a square root,
    /// or the count shows that all isolated roots have other paths.
    Extraneous,
    /// The caller dropped it.
    Pruned,
    /// With no answer. A root may be missing.
    Failed(Failure),
}

/// Why a path gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Failure {
    /// Its start point is no regular root.
    BadStart,
    /// The step fell below the smallest that is allowed.
    StepTooSmall,
    /// It used up its steps.
    TooManySteps,
    /// It neared a singular end, which the endgame could not resolve.
    Endgame,
    /// It ended at a root that another path has too, so one of the two left its own path.
    Jumped,
    /// The run ended before it did.
    Unfinished,
    /// It leads to a root with a coordinate that is too large or too small for f64.
    OutOfRange,
}

impl Status {
    /// Whether it is [`Failed`](Self::Failed), for any reason.
    pub const fn is_failure(self) -> bool {
        matches!(self, Self::Failed(_))
    }

    /// Whether the point solves the equations, isolated or not.
    pub(crate) const fn is_root(self) -> bool {
        self.is_isolated_root() || matches!(self, Self::NonIsolated)
    }

    pub(crate) const fn is_isolated_root(self) -> bool {
        matches!(self, Self::Regular | Self::Singular)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Regular => "regular",
            Self::Singular => "singular",
            Self::NonIsolated => "not isolated",
            Self::AtInfinity => "at infinity",
            Self::Extraneous => "extraneous",
            Self::Pruned => "pruned",
            Self::Failed(Failure::BadStart) => "failed at its start point",
            Self::Failed(Failure::StepTooSmall) => "failed with too small a step",
            Self::Failed(Failure::TooManySteps) => "failed after too many steps",
            Self::Failed(Failure::Endgame) => "failed in the endgame",
            Self::Failed(Failure::Jumped) => "jumped to another path",
            Self::Failed(Failure::Unfinished) => "unfinished",
            Self::Failed(Failure::OutOfRange) => "at a root beyond the range of f64",
        })
    }
}
