//! The origin and the unit of each unknown, and the relative norm that follows from them.
//!
//! Points are always in the user's own coordinates, and the equations are evaluated as they are written. A frame says
//! only what counts as small. `scaling` finds one.

use num_complex::Complex64;

/// A coordinate below this part of its unit is measured absolutely: it is `d_min` of equation (17).
/// A smaller floor would track coordinates that are zero in double-double for no gain.
pub const FLOOR: f64 = 1e-4;

/// The tracker does not notice a unit that is off by this factor, or an origin that is off by as many units.
pub const LEEWAY: f64 = 1e3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// Zero, unless the equations are written about another point.
    pub origin: Complex64,
    /// How far from the origin the roots are.
    pub unit: f64,
}

impl Axis {
    pub const PLAIN: Self = Self { origin: Complex64::ZERO, unit: 1.0 };

    #[inline]
    pub fn is_shifted(self) -> bool {
        self.origin != Complex64::ZERO
    }

    #[inline]
    pub fn floor(self) -> f64 {
        FLOOR * self.unit
    }

    /// Equation (17), measured from zero or from the origin, whichever gives less.
    #[inline]
    pub fn weight_above(self, floor: f64, value: Complex64) -> f64 {
        let from_zero = value.l1_norm().max(floor);
        if self.is_shifted() { from_zero.min((value - self.origin).l1_norm().max(self.unit)) } else { from_zero }
    }

    #[inline]
    pub fn weight(self, value: Complex64) -> f64 {
        self.weight_above(self.floor(), value)
    }

    /// The weight, but no less than the unit: the length over which the equations change near `value`.
    #[inline]
    pub fn scale(self, value: Complex64) -> f64 {
        self.weight_above(self.unit, value)
    }
}

/// An axis for each unknown. None are given where all are plain.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame<'a>(pub &'a [Axis]);

impl Frame<'_> {
    pub const PLAIN: Self = Self(&[]);

    #[inline]
    pub fn axis(self, unknown: usize) -> Axis {
        self.0.get(unknown).copied().unwrap_or(Axis::PLAIN)
    }

    #[inline]
    pub fn is_shifted(self) -> bool {
        self.0.iter().any(|axis| axis.is_shifted())
    }

    /// How much larger than the roundoff the relative error of a rounded point can be.
    pub fn magnification(self) -> f64 {
        self.0.iter().map(|axis| axis.origin.l1_norm() / axis.unit).fold(1.0, f64::max)
    }

    /// Whether either would serve in place of the other.
    pub fn is_like(self, other: Frame<'_>) -> bool {
        (0..self.0.len().max(other.0.len())).all(|unknown| {
            let (own, other) = (self.axis(unknown), other.axis(unknown));
            own.unit.max(other.unit).max((own.origin - other.origin).l1_norm()) <= LEEWAY * own.unit.min(other.unit)
        })
    }

    /// The largest relative difference of two points' coordinates. It is infinite if one has a NaN.
    #[cfg(feature = "std")]
    pub fn distance(self, a: &[Complex64], b: &[Complex64]) -> f64 {
        largest(a.iter().zip(b).enumerate().map(|(unknown, (&a, &b))| (a - b).l1_norm() / self.axis(unknown).weight(a)))
    }

    /// Whether that is at most `distance`. For most points the first coordinate tells.
    #[inline]
    pub fn are_within(self, distance: f64, a: &[Complex64], b: &[Complex64]) -> bool {
        a.iter()
            .zip(b)
            .enumerate()
            .all(|(unknown, (&a, &b))| (a - b).l1_norm() <= distance * self.axis(unknown).weight(a))
    }
}

/// The largest of some sizes. It is infinite if one is NaN.
pub fn largest(sizes: impl Iterator<Item = f64>) -> f64 {
    sizes.fold(0.0, |most, each| if each.is_nan() { f64::INFINITY } else { most.max(each) })
}
