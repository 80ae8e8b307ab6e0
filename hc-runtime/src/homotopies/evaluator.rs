//! A system on lanes, with the slots that its kernels work in.

use crate::linear::lu::Lu;
use crate::math::arena::Arena;
use crate::math::complex::Slot;
use crate::math::double_double::{DoubleDouble, WideSlot};
use crate::math::lanes::Lanes;
use crate::model::description::Model;
use crate::model::kernels::{Dispatch, Kernel, KernelFn, Program};
use bytemuck::Zeroable;

pub struct Evaluator<'m, L: Lanes> {
    pub lanes: L,
    pub model: &'static Model,
    kernels: KernelFn<L>,
    pub slots: &'m mut [Slot<L>],
    /// The slots of `prepare` and `value` in double-double.
    pub wide: &'m mut [WideSlot<L>],
}

/// The words that [`Evaluator::new`] takes from its arena.
pub const fn words(model: &Model, width: usize) -> usize {
    (2 * model.layout.end + 4 * model.layout.value_end) * width
}

impl<'m, L: Dispatch> Evaluator<'m, L> {
    pub fn new(lanes: L, program: &Program, arena: &mut Arena<'m>) -> Self {
        let (model, kernels) = (program.model, L::kernels(program));
        Self { lanes, model, kernels, slots: arena.take(model.layout.end), wide: arena.take(model.layout.value_end) }
    }
}

impl<L: Lanes> Evaluator<'_, L> {
    pub fn run(&mut self, kernel: Kernel) {
        (self.kernels)(self.lanes, self.slots, kernel);
    }

    /// Solves with the factored Jacobian, for the right-hand side in the residual's slots, and uses that up.
    pub fn solve(&mut self, lu: &Lu<'_, L>) {
        if lu.has_swaps() {
            let (front, factors) = self.slots.split_at_mut(self.model.layout.lu);
            lu.forward(factors, &mut front[self.model.square_slots()]);
        } else {
            self.run(Kernel::ForwardSubstitution);
        }
        self.run(Kernel::BackSubstitution);
    }

    /// The solution of the last linear system.
    #[inline(always)]
    pub fn solution(&self) -> &[Slot<L>] {
        &self.slots[self.model.solution_slots()]
    }

    /// The slots before that solution, and the solution.
    #[inline(always)]
    pub fn split_at_solution(&mut self) -> (&mut [Slot<L>], &[Slot<L>]) {
        let (front, rest) = self.slots.split_at_mut(self.model.layout.solution);
        (front, &rest[..self.model.unknowns()])
    }

    pub fn prepare_extended(&mut self) {
        self.model.tables.prepare.run(DoubleDouble(self.lanes), self.model.constants, self.wide);
    }

    /// Copies the unknowns into the wide slots.
    pub fn widen_point(&mut self) {
        for (wide, slot) in self.wide.iter_mut().zip(&self.slots[..self.model.unknowns()]) {
            *wide = [*slot, Zeroable::zeroed()];
        }
    }

    pub fn extended_value(&mut self) {
        self.widen_point();
        self.model.tables.value.run(DoubleDouble(self.lanes), self.model.constants, self.wide);
    }

    /// Gives every lane the same inputs, for good.
    #[cfg(feature = "std")]
    pub fn fix_inputs(&mut self, inputs: &[num_complex::Complex64]) {
        use crate::math::complex::Slots;
        for (slot, value) in self.model.input_slots().zip(inputs) {
            (0..L::WIDTH).for_each(|lane| L::set(&mut self.slots[slot], lane, *value));
            self.wide[slot] = [self.slots[slot], Zeroable::zeroed()];
        }
        self.run(Kernel::Prepare);
        self.prepare_extended();
    }
}
