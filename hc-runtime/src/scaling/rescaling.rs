//! Brings a start set to the units of a problem. A change of units that leaves the equations as they are takes the start
//! set's roots along exactly, so no path has to cross the orders of magnitude in between.

use crate::linear::least_squares::LeastSquares;
use crate::math::arena::Arena;
use crate::model::description::Model;
use crate::model::frame::{Axis, Frame, LEEWAY};
use crate::model::memory::memory;
use hc_format::MOST_GRADINGS;
use num_complex::Complex64;

/// Rounds of reweighting, which take least squares towards least distances.
const ROUNDS: usize = 8;
/// A row's size carries the errors of all the units in it.
const ROW_WEIGHT: f64 = 0.1;
/// The parameters decide only what the units of the unknowns and the rows leave open, since one that is large may be a mere offset.
const PARAMETER_WEIGHT: f64 = 1e-4;
/// A parameter that is smaller than the start set's does no harm, and may be a zero with a rounding error.
const SMALLER_WEIGHT: f64 = 0.05;
/// A fixed parameter must keep its value.
const FIXED_WEIGHT: f64 = 1e6;

memory! {
    pub struct RescalingMemory for model {
        let triangle: [Complex64; LeastSquares::memory(model.grading_count())],
        let row: [Complex64; model.grading_count() + 1],
        let solution: [Complex64; model.grading_count()],
    }
}

/// A power of two for each of the system's gradings, so that nothing is rounded.
#[derive(Clone, Copy, Debug)]
pub struct Rescaling([i16; MOST_GRADINGS]);

/// One parameter of the two problems.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub from: Complex64,
    pub to: Complex64,
    pub is_fixed: bool,
}

impl Rescaling {
    pub const NONE: Self = Self([0; MOST_GRADINGS]);

    /// The one that takes the units of `from` nearest to those of `to`. `rows` has the logarithm of each row's growth.
    pub fn fit(
        model: &Model<'_>,
        [from, to]: [Frame<'_>; 2],
        rows: &[f64],
        parameter: &dyn Fn(usize) -> Change,
        workspace: &mut [f64],
    ) -> Self {
        /// Picks no change where nothing asks for one.
        const DAMPING: f64 = 1e-6;
        let RescalingMemory { triangle, row, solution } = RescalingMemory::take(model, &mut Arena::new(workspace));
        let (unknowns, count) = (model.unknowns(), solution.len());
        for round in 0..ROUNDS {
            row.fill(Complex64::ZERO);
            let mut problem = LeastSquares::new(triangle, DAMPING, &row[..count]);
            for slot in (0..unknowns + model.parameters()).chain(model.residual_slots()) {
                let index = slot.checked_sub(unknowns).filter(|&index| index < model.parameters());
                let (wanted, weight) = match index.map(parameter) {
                    None if slot >= unknowns => {
                        (rows[slot - model.layout.residual] * core::f64::consts::LOG2_E, ROW_WEIGHT)
                    }
                    None => (libm::log2(to.axis(slot).unit) - libm::log2(from.axis(slot).unit), 1.0),
                    Some(Change { to: Complex64::ZERO, .. } | Change { from: Complex64::ZERO, .. }) => continue,
                    Some(Change { is_fixed: true, .. }) => (0.0, FIXED_WEIGHT),
                    Some(Change { from, to, .. }) => {
                        let wanted = libm::log2(to.norm()) - libm::log2(from.norm());
                        let miss =
                            wanted - model.powers(slot).zip(&*solution).map(|(power, z)| power * z.re).sum::<f64>();
                        let side = if round > 0 && miss < 0.0 { SMALLER_WEIGHT } else { 1.0 };
                        (wanted, PARAMETER_WEIGHT * side / if round > 0 { miss.abs().max(1.0) } else { 1.0 })
                    }
                };
                if !wanted.is_finite() {
                    continue;
                }
                let entries = model.powers(slot).chain([wanted]);
                row.iter_mut().zip(entries).for_each(|(entry, value)| *entry = (libm::sqrt(weight) * value).into());
                problem.add(row);
            }
            problem.solve(solution);
        }
        let mut rescaling = Self::NONE;
        rescaling.0.iter_mut().zip(&*solution).for_each(|(own, found)| *own = libm::round(found.re) as i16);
        let keeps = |index: usize| {
            let Change { from, is_fixed, .. } = parameter(index);
            !is_fixed || from == Complex64::ZERO || rescaling.factor(model, unknowns + index) == 1.0
        };
        let is_in_range = (0..model.layout.residual).all(|slot| rescaling.factor(model, slot).is_normal());
        if is_in_range && (0..model.parameters()).all(keeps) { rescaling } else { Self::NONE }
    }

    /// For an unknown's or an input's slot.
    pub fn factor(&self, model: &Model<'_>, slot: usize) -> f64 {
        libm::scalbn(
            1.0,
            model.powers(slot).zip(&self.0).map(|(power, &own)| power * f64::from(own)).sum::<f64>() as i32,
        )
    }

    /// Whether it changes anything by more than the tracker would pass over.
    pub fn is_large(&self, model: &Model<'_>) -> bool {
        (0..model.layout.residual).any(|slot| !(LEEWAY.recip()..=LEEWAY).contains(&self.factor(model, slot)))
    }

    /// Rescales the values of the slots from `first` on.
    pub fn apply(&self, model: &Model<'_>, first: usize, values: &mut [Complex64]) {
        if self.0 != Self::NONE.0 {
            (first..).zip(values).for_each(|(slot, value)| *value *= self.factor(model, slot));
        }
    }

    pub fn of_axis(&self, model: &Model<'_>, unknown: usize, Axis { origin, unit }: Axis) -> Axis {
        let factor = self.factor(model, unknown);
        Axis { origin: origin * factor, unit: unit * factor }
    }
}
