//! The relative errors that follow from the precision of f64. A tolerance that has a reason of its own stands where it is used.

use super::complex::ROUNDOFF;

/// An estimate from one sample of the noise may be too low by this factor. Whatever must stand clear of it is so much larger.
pub const MARGIN: f64 = 16.0;
/// "A few units in the last place": the error of a number that was computed in a few operations.
pub const FEW_ULPS: f64 = 8.0 * ROUNDOFF;
/// The error of a longer formula, or of another platform's functions: two of the sixteen digits.
pub const ROUNDING: f64 = 1e2 * ROUNDOFF;
/// The accuracy that is asked of a path's end, which leaves four digits for its condition.
pub const END_ACCURACY: f64 = 1e4 * ROUNDOFF;
/// The square root of the roundoff, which is how far rounding moves a double root.
pub const HALF_DIGITS: f64 = core::f64::consts::SQRT_2 / (1 << 27) as f64;
/// The largest condition number at which f64 still gives a root's first two digits.
pub const LARGEST_CONDITION: f64 = 1.0 / ROUNDING;
/// How well numbers that may have been rounded must meet surplus equations. It leaves six digits for the work that made them.
pub const SURPLUS_TOLERANCE: f64 = 1e-10;
