//! Homotopies `H(x, t)`, with `t` falling from 1 to 0.
//!
//! Taylor series are in `λ`, along `t (1 - λ)`. So `λ = 1` reaches the end from anywhere, and the
//! coefficients keep their size as `t` gets small.

/// Ends a method that only lanes of f64 call, which saves compiling it for the others.
macro_rules! only_on_plain_lanes {
    ($lanes:ident) => {
        if $lanes::IS_PRECISE || $lanes::IS_SINGLE {
            return;
        }
    };
}

pub mod evaluator;
#[cfg(feature = "std")]
pub mod newton;
pub mod parameter;
#[cfg(feature = "std")]
pub mod start;
#[cfg(feature = "std")]
pub mod straight_line;
#[cfg(feature = "std")]
pub mod terms;
#[cfg(feature = "std")]
pub mod toric;

use crate::math::complex::Slot;
use crate::math::lanes::Lanes;
use evaluator::Evaluator;
use num_complex::Complex64;

/// What the tracker needs of a homotopy. The point is in the evaluator's slots, and the results go there.
pub trait Homotopy<L: Lanes> {
    /// Gives a lane the numbers that set its path's homotopy apart from the other lanes'.
    fn load(&mut self, lane: usize, path_data: &[Complex64]);

    /// The system's inputs at `t = 0`. `false` if end points are not to be tested against the system.
    fn target(&self, _lane: usize, _inputs: &mut [Complex64]) -> bool {
        false
    }

    /// Fixes `t` for the calls below.
    fn move_to(&mut self, system: &mut Evaluator<'_, L>, t: &Slot<L>, is_extended: bool);

    fn value(&mut self, system: &mut Evaluator<'_, L>);

    /// The value in double-double, into the wide slots. Lanes of double-double have no use for it.
    fn extended_value(&mut self, system: &mut Evaluator<'_, L>);

    /// The value and the Jacobian.
    fn jacobian(&mut self, system: &mut Evaluator<'_, L>);

    /// The Taylor coefficient of `order`, with that of the point taken as zero, at the last `jacobian`'s point.
    fn taylor(&mut self, system: &mut Evaluator<'_, L>, order: usize);
}
