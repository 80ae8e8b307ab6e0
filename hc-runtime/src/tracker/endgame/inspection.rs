//! Tests one point against the equations, in scalar code that runs from the tables.

use crate::math::arena::Arena;
use crate::math::arithmetic::Double;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::{DoubleDouble, WideSlot};
use crate::math::lanes::OneLane;
use crate::math::magnitude::Magnitude;
use crate::math::random::Random;
use crate::model::description::Model;
use crate::status::{Failure, Status};
use crate::tracker::weights::{Units, weight};
use num_complex::Complex64;

/// A residual below this part of its terms' sizes is zero, even for an exact point. That leaves room for
/// parameters that meet a surplus equation only to within their own rounding.
const VANISHING: f64 = 1e-10;
/// How far a residual may be above what the point's estimated error explains, for each degree.
const ERROR_MARGIN: f64 = 64.0;

pub struct Inspector<'m> {
    pub(super) model: &'static Model,
    pub(super) units: Units<'m>,
    /// The problem.
    pub inputs: &'m mut [Complex64],
    slots: &'m mut [Slot<OneLane>],
    wide: &'m mut [WideSlot<OneLane>],
    magnitudes: &'m mut [f64],
    /// Dense, row by row.
    pub(super) jacobian: &'m mut [Complex64],
    /// For `dimension`.
    pub(super) spare: &'m mut [Complex64],
    /// Jacobians evaluated, each of which counts as a step.
    pub work: u32,
    /// The most work that the budget allows.
    pub allowance: u64,
}

const fn spare_length(model: &Model) -> usize {
    (model.unknowns() + 1) * (model.unknowns() + 4)
}

/// The words that [`Inspector::new`] takes from its arena.
pub const fn words(model: &Model) -> usize {
    2 * (model.inputs() + model.layout.end + model.equations() * model.unknowns() + spare_length(model))
        + 5 * model.layout.value_end
}

impl<'m> Inspector<'m> {
    pub fn new(model: &'static Model, units: Units<'m>, arena: &mut Arena<'m>) -> Self {
        Self {
            model,
            units,
            inputs: arena.take(model.inputs()),
            slots: arena.take(model.layout.end),
            wide: arena.take(model.layout.value_end),
            magnitudes: arena.take(model.layout.value_end),
            jacobian: arena.take(model.equations() * model.unknowns()),
            spare: arena.take(spare_length(model)),
            work: 0,
            allowance: u64::MAX,
        }
    }

    /// The status of a regular root of the squared-up system.
    pub fn judge_regular(&mut self, x: &[Complex64], accuracy: f64) -> Status {
        let is_square = self.model.equations() == self.model.unknowns();
        if is_square || self.first_missed_row(x, accuracy).is_none() { Status::Regular } else { Status::Extraneous }
    }

    /// The status of a point that an endgame gave.
    pub fn judge_singular(&mut self, x: &[Complex64], accuracy: f64) -> Status {
        match self.first_missed_row(x, accuracy) {
            Some(row) if row < self.model.unknowns() => Status::Failed(Failure::Endgame),
            Some(_) => Status::Extraneous,
            None => match self.lies_on_curve(x) {
                Some(true) => Status::NonIsolated,
                Some(false) => Status::Singular,
                None => Status::Failed(Failure::Unfinished),
            },
        }
    }

    /// The first row whose residual is more than an error of `accuracy` in `x` explains.
    pub fn first_missed_row(&mut self, x: &[Complex64], accuracy: f64) -> Option<usize> {
        let units = self.units;
        self.measure(|unknown| weight(x[unknown], units.floor(unknown)));
        self.load(x);
        self.model.tables.value.run(Double(OneLane), self.model.constants, self.slots);
        let degree = self.model.degrees.iter().copied().max().unwrap_or(1) as f64;
        let tolerance = VANISHING + ERROR_MARGIN * degree * accuracy;
        let holds = |slot: usize| OneLane::get(&self.slots[slot], 0).l1_norm() <= tolerance * self.magnitudes[slot];
        self.model.residual_slots().position(|slot| !holds(slot))
    }

    /// Draws the multipliers that square up the system, for unknowns of the given sizes. Each surplus
    /// equation is scaled to the row that it is added to, so that the equations' units do not matter.
    pub fn draw_multipliers(&mut self, size: impl Fn(usize) -> f64, random: &mut Random) {
        let (unknowns, parameters) = (self.model.unknowns(), self.model.parameters());
        let surplus = self.model.equations() - unknowns;
        self.inputs[parameters..].fill(Complex64::ZERO);
        self.measure(size);
        for index in 0..unknowns * surplus {
            let ratio = self.magnitude(index / surplus) / self.magnitude(unknowns + index % surplus);
            // A row that vanishes for these parameters has no size to match.
            let is_usable = (1e-200..1e200).contains(&ratio);
            self.inputs[parameters + index] = random.generic() * if is_usable { ratio } else { 1.0 };
        }
    }

    fn load(&mut self, x: &[Complex64]) {
        OneLane::scatter(self.slots, 0, x);
        OneLane::scatter(&mut self.slots[x.len()..], 0, self.inputs);
        self.model.tables.prepare.run(Double(OneLane), self.model.constants, self.slots);
    }

    /// Finds each row's [`magnitude`](Self::magnitude), for unknowns of the given sizes.
    pub(super) fn measure(&mut self, size: impl Fn(usize) -> f64) {
        let sizes = (0..self.model.unknowns()).map(size).chain(self.inputs.iter().map(Complex64::l1_norm));
        self.magnitudes.iter_mut().zip(sizes).for_each(|(slot, size)| *slot = size);
        self.model.tables.prepare.run(Magnitude, self.model.constants, self.magnitudes);
        self.model.tables.value.run(Magnitude, self.model.constants, self.magnitudes);
    }

    /// The sum of the sizes of a row's terms.
    pub(super) fn magnitude(&self, row: usize) -> f64 {
        self.magnitudes[self.model.layout.residual + row].max(f64::MIN_POSITIVE)
    }

    /// Finds the Jacobian, and each row's [`residual`](Self::residual) in double-double. `None` if the allowance is spent.
    pub(super) fn linearise(&mut self, x: &[Complex64]) -> Option<()> {
        let (model, tables) = (self.model, &self.model.tables);
        self.allowance = self.allowance.checked_sub(1)?;
        self.work += 1;
        self.load(x);
        for (wide, slot) in self.wide.iter_mut().zip(&self.slots[..model.layout.residual]) {
            *wide = [*slot, [[0.0]; 2]];
        }
        [tables.prepare, tables.value]
            .iter()
            .for_each(|table| table.run(DoubleDouble(OneLane), model.constants, self.wide));
        [tables.jacobian, tables.surplus]
            .iter()
            .for_each(|table| table.run(Double(OneLane), model.constants, self.slots));
        model.for_each_entry(|row, column, slot| {
            self.jacobian[row * x.len() + column] = OneLane::get(&self.slots[slot], 0)
        });
        Some(())
    }

    pub(super) fn residual(&self, row: usize) -> Complex64 {
        OneLane::get(&self.wide[self.model.layout.residual + row][0], 0)
    }

    /// The squared-up system's values, as the Newton homotopy needs them.
    #[cfg(feature = "std")]
    pub fn values(&mut self, x: &[Complex64], values: &mut [Complex64]) {
        self.load(x);
        self.model.tables.value.run(Double(OneLane), self.model.constants, self.slots);
        OneLane::gather(&self.slots[self.model.square_slots()], 0, values);
    }
}
