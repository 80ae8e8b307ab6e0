//! What is proved about one point.

use super::krawczyk::Proved;
use crate::math::disc::{WideDisc, up};
use num_complex::Complex;
use twofloat::TwoFloat;

/// A closed disc in the complex plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Disc {
    /// Its centre, exactly. [Dividing by a `TwoFloat`](crate::public::Problem::evaluate_extended) is only as accurate as f64.
    pub center: Complex<TwoFloat>,
    /// Its radius.
    pub radius: f64,
}

impl Disc {
    pub(crate) fn new(disc: &WideDisc) -> Self {
        let (high, low) = (disc.centre.high, disc.centre.low);
        Self {
            center: Complex::new(TwoFloat::new_add(high.re, low.re), TwoFloat::new_add(high.im, low.im)),
            radius: disc.radius,
        }
    }
}

/// Whether a root is real.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reality {
    /// It is proved to be.
    Real,
    /// It is proved not to be.
    NotReal,
    /// Neither is proved.
    Undecided,
}

/// The sign of a real root's coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    /// It is proved to be real and above zero.
    Positive,
    /// It is proved to be real and below zero.
    Negative,
    /// Neither is proved, as for a coordinate that is zero.
    Undecided,
}

impl Sign {
    pub(super) fn of(disc: &WideDisc, reality: Reality) -> Self {
        match (disc.centre.high.re, up(disc.radius)) {
            (centre, radius) if reality == Reality::Real && centre > radius => Self::Positive,
            (centre, radius) if reality == Reality::Real && centre < -radius => Self::Negative,
            _ => Self::Undecided,
        }
    }
}

/// A box, with one disc for each unknown, that is proved to hold exactly one root. That root is regular.
///
/// For equations that are no polynomials, the box is the image of such a box in the unknowns that are tracked.
#[derive(Clone, Debug)]
pub struct Enclosure {
    pub(super) proved: Proved,
    /// With a translation, that is about what is tracked, and these are the user's unknowns.
    pub(super) declared: Option<Vec<WideDisc>>,
    pub(super) reality: Reality,
    pub(super) signs: Vec<Sign>,
    pub(super) is_distinct: bool,
}

impl Enclosure {
    /// The box.
    pub fn discs(&self) -> impl ExactSizeIterator<Item = Disc> {
        self.declared.as_ref().unwrap_or(&self.proved.inner).iter().map(Disc::new)
    }

    /// Whether the root is real.
    pub fn reality(&self) -> Reality {
        self.reality
    }

    /// The sign of each coordinate.
    pub fn signs(&self) -> &[Sign] {
        &self.signs
    }

    /// Whether it is counted as distinct. Boxes that are have no point in common. Of boxes that overlap, only one is.
    pub fn is_distinct(&self) -> bool {
        self.is_distinct
    }
}
