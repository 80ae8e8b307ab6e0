//! A system on lanes, with the slots that its kernels work in.

use crate::linear::lu::Lu;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::{DoubleDouble, WideSlot};
use crate::math::lanes::Lanes;
use crate::model::description::Model;
use crate::model::kernels::{Dispatch, Kernel, KernelFn, Program, run_table};
use crate::model::memory::memory;
use bytemuck::Zeroable;

memory! {
    pub struct EvaluatorMemory<L: Lanes> for model {
        let slots: [Slot<L>; model.layout.end],
        let wide: [WideSlot<L>; if L::IS_PRECISE || L::IS_SINGLE { 0 } else { model.layout.value_end }],
        let narrow: [Slot<L::Plain>; if L::IS_PRECISE { model.layout.value_end } else { 0 }],
    }
}

pub struct Evaluator<'m, L: Lanes> {
    pub lanes: L,
    pub model: &'m Model<'m>,
    kernels: KernelFn<L>,
    plain_kernels: KernelFn<L::Plain>,
    pub slots: &'m mut [Slot<L>],
    /// On lanes of f64: the slots of `prepare` and `value` in double-double.
    pub wide: &'m mut [WideSlot<L>],
    /// On lanes of double-double: the same in f64.
    narrow: &'m mut [Slot<L::Plain>],
}

impl<'m, L: Dispatch> Evaluator<'m, L> {
    pub fn new(
        lanes: L,
        program: &Program<'m>,
        EvaluatorMemory { slots, wide, narrow }: EvaluatorMemory<'m, L>,
    ) -> Self {
        let (kernels, plain_kernels) = (L::kernels(program), L::plain_kernels(program));
        Self { lanes, model: program.model, kernels, plain_kernels, slots, wide, narrow }
    }
}

impl<L: Lanes> Evaluator<'_, L> {
    pub fn run(&mut self, kernel: Kernel) {
        (self.kernels)(self.lanes, self.model, self.slots, kernel);
    }

    /// On lanes of double-double: writes as residuals what rounding the point, the inputs and each operation to f64 would
    /// add to them.
    pub fn rounding_errors(&mut self) {
        for (narrow, slot) in self.narrow.iter_mut().zip(&self.slots[..self.model.layout.residual]) {
            (0..L::WIDTH).for_each(|lane| L::Plain::set(narrow, lane, L::get(slot, lane)));
        }
        for kernel in [Kernel::Prepare, Kernel::Value] {
            (self.plain_kernels)(self.lanes.plain(), self.model, self.narrow, kernel);
        }
        self.run(Kernel::Value);
        for row in self.model.square_slots() {
            for lane in 0..L::WIDTH {
                let error = L::Plain::get(&self.narrow[row], lane) - L::get(&self.slots[row], lane);
                L::set(&mut self.slots[row], lane, error);
            }
        }
    }

    /// Solves with the factored Jacobian, for the right-hand side in the residual's slots, and uses that up.
    pub fn solve(&mut self, lu: &Lu<'_, L>) {
        // Users' builds are spared these two kernels in f32, where only a start system's sprint would call them.
        if lu.has_swaps() || L::IS_SINGLE {
            let (front, factors) = self.slots.split_at_mut(self.model.layout.lu);
            lu.forward(factors, &mut front[self.model.square_slots()]);
        } else {
            self.run(Kernel::ForwardSubstitution);
        }
        let kernels = if L::IS_SINGLE { run_table } else { self.kernels };
        kernels(self.lanes, self.model, self.slots, Kernel::BackSubstitution);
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
        for (slot, value) in self.model.input_slots().zip(inputs) {
            (0..L::WIDTH).for_each(|lane| L::set(&mut self.slots[slot], lane, *value));
        }
        self.run(Kernel::Prepare);
        if !L::IS_PRECISE && !L::IS_SINGLE {
            self.model.input_slots().for_each(|slot| self.wide[slot] = [self.slots[slot], Zeroable::zeroed()]);
            self.prepare_extended();
        }
    }
}
