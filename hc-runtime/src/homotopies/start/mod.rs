//! Start systems on lanes, as the straight-line homotopy evaluates them.

pub mod from_terms;
pub mod shifted;
pub mod total_degree;

use super::evaluator::Evaluator;
use crate::math::complex::Slot;
use crate::math::lanes::Lanes;

/// A start system on lanes. It adds its values to those in the evaluator's slots. Along a step it fades: its Taylor
/// coefficients are those of `(1 - λ) Q`, at the point of the last Jacobian.
pub trait StartRows<L: Lanes> {
    /// Sets the factor of all rows.
    fn scale(&mut self, lanes: L, factor: &Slot<L>);
    fn add_value(&mut self, system: &mut Evaluator<'_, L>);
    /// The wide slots must hold the point.
    fn add_extended_value(&mut self, system: &mut Evaluator<'_, L>);
    fn add_value_and_jacobian(&mut self, system: &mut Evaluator<'_, L>);
    /// The coefficients of `order`, with those of the unknowns taken as zero. The order before must be complete.
    fn add_partial(&mut self, system: &mut Evaluator<'_, L>, order: usize);
    /// Completes the coefficients of `order`, once those of the unknowns are known, and adds them to `sums`.
    fn add_complete(&mut self, system: &Evaluator<'_, L>, sums: &mut [Slot<L>], order: usize);
}
