//! What a start set holds besides its numbers.

use core::fmt;

/// Why `discover` stopped looking for roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// Every path of a start system was followed to its end, so no root is missing.
    StartSystem,
    /// The exact count of a generic problem's roots was reached, or the count that the caller gave.
    CountReached,
    /// Further loops and fresh first roots brought nothing new. That is strong evidence, but no proof.
    NothingNew,
    /// Nothing new came, but that count was not reached.
    ShortOfCount,
    /// The caller cancelled the search, so roots may be missing.
    Cancelled,
    /// Every problem of the family has multiple roots, or roots too close for f64 to tell apart. A start set cannot hold those.
    MultipleRoots,
    /// There was no search: it holds the roots that a solver found of one problem.
    Narrowed,
}

/// How many of its problem's isolated roots a start set holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// A start system or a count shows that none is missing.
    All,
    /// A search for others has found none.
    AllFound,
    /// No others are known.
    Unknown,
    /// There are others, so a path could jump to one unnoticed.
    Some,
}

impl Holds {
    /// What a stop reason says alone, as in the files of versions 1 and 2.
    pub const fn implied_by(stop: StopReason) -> Self {
        match stop {
            StopReason::StartSystem => Self::All,
            StopReason::CountReached | StopReason::NothingNew | StopReason::Narrowed => Self::Unknown,
            StopReason::ShortOfCount | StopReason::Cancelled | StopReason::MultipleRoots => Self::Some,
        }
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::StartSystem => "every path of a start system was followed",
            Self::CountReached => "the known count was reached",
            Self::NothingNew => "further loops and first roots brought nothing new",
            Self::ShortOfCount => "nothing new came, short of the known count",
            Self::Cancelled => "the search was cancelled",
            Self::MultipleRoots => "the family also has multiple roots, which a start set cannot hold",
            Self::Narrowed => "they are those of one problem of a special kind",
        })
    }
}

/// The description of a start set's numbers: first `inputs` of them, then `unknowns` for each
/// root, then as many for each spare root. The index of each fixed parameter follows, as a little-endian u32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Identifies the equations, whatever their names and however they are factored.
    pub fingerprint: u64,
    /// Coordinates of a root.
    pub unknowns: usize,
    /// The parameters, and after them the multipliers that square up surplus equations.
    pub inputs: usize,
    /// Roots of the equations as written.
    pub roots: usize,
    /// Roots of the squared-up equations alone. They can become true roots at special parameters.
    pub spare: usize,
    /// Whether each root stands for an orbit under symmetries.
    pub orbits: bool,
    /// Why the search ended.
    pub stop: StopReason,
    /// Whether it is complete.
    pub holds: Holds,
    /// Parameters that every problem must share with the start set's.
    pub fixed: usize,
}

/// Bytes of one complex number: its real and its imaginary part, each a little-endian f64.
pub const NUMBER_BYTES: usize = 16;
/// Bytes of the index of a fixed parameter.
pub const INDEX_BYTES: usize = 4;
