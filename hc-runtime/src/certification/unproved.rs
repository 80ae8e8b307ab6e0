//! Why a proof fails.

use std::fmt;

/// Why a point has no proof. That does not show that there is no root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unproved {
    /// The point or a parameter has a NaN or an infinity.
    NotFinite,
    /// Newton's method leads away from the point, or no box around the root is small enough to be near it.
    NotNearRoot,
    /// The test fails even in double-double. The root is multiple, not isolated, or too ill-conditioned.
    NotRegular,
    /// The equations have a quotient, a square root or a logarithm that may be at its pole or its cut, or on another branch.
    NearCutOrPole,
}

impl fmt::Display for Unproved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotFinite => "a number is not finite",
            Self::NotNearRoot => "the point is not near a regular root",
            Self::NotRegular => "the root is singular, or too ill-conditioned for double-double",
            Self::NearCutOrPole => {
                "a denominator may vanish, or a square root or logarithm may not be the principal one"
            }
        })
    }
}

impl std::error::Error for Unproved {}
