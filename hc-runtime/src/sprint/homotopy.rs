//! The homotopy of a sprint, with its system's slots and kernels.

use super::row_exchanges::swap_all;
use crate::math::field::{Field, Size};
use crate::math::lanes::Mask;
use crate::model::description::Model;
use crate::model::kernels::Kernels;
use crate::model::memory::memory;
use crate::model::table::Table;
use crate::tracker::job::Exchanges;
use core::marker::PhantomData;
use num_complex::Complex64;

/// Each method does what that of its name does in `Homotopy` or in `Kernels`.
pub trait SprintHomotopy<'k, F: Field> {
    fn model(&self) -> &'k Model<'k>;
    fn slots(&mut self) -> &mut [F::Slot];
    fn load(&mut self, lanes: Mask, path_data: &[Complex64]);
    fn move_to(&mut self, t: Size<F>);
    fn prepare(&mut self);
    fn value(&mut self);
    fn jacobian(&mut self);
    fn taylor(&mut self, order: usize);
    fn factor(&mut self);
    fn substitute(&mut self);

    /// Where steps at the very start cost more than others, a path first tries to get this far with no prediction.
    #[inline(always)]
    fn hop(&self) -> Option<f64> {
        None
    }
}

memory! {
    pub struct CompiledMemory<F: Field> for model {
        let slots: [F::Slot; model.layout.end],
        /// Each input at `t = 0`, and how much more it is at `t = 1`.
        let inputs: [[F::Slot; 2]; model.inputs()],
    }
}

/// The segment between two problems of one family. Its kernels are `K` if those are code, and otherwise the model's tables.
pub struct CompiledHomotopy<'m, F: Field, K> {
    math: F,
    model: &'m Model<'m>,
    memory: CompiledMemory<'m, F>,
    pub exchanges: Exchanges<'m>,
    kernels: PhantomData<K>,
}

impl<'m, F: Field, K> CompiledHomotopy<'m, F, K> {
    pub fn new(math: F, model: &'m Model<'m>, memory: CompiledMemory<'m, F>) -> Self {
        Self { math, model, memory, exchanges: Exchanges::NONE, kernels: PhantomData }
    }

    fn interpret(&mut self, table: Table<'_>) {
        table.run(self.math, self.model.constants, self.memory.slots);
    }

    /// One input's way in one lane.
    #[inline]
    pub fn set_input(&mut self, lane: usize, input: usize, from: f64, to: f64) {
        let [end, span] = &mut self.memory.inputs[input];
        F::set(end, lane, to.into());
        F::set(span, lane, (from - to).into());
    }
}

impl<'k, F: Field, K: Kernels> SprintHomotopy<'k, F> for CompiledHomotopy<'k, F, K> {
    #[inline(always)]
    fn model(&self) -> &'k Model<'k> {
        if K::IS_CODE { K::MODEL } else { self.model }
    }

    #[inline(always)]
    fn slots(&mut self) -> &mut [F::Slot] {
        let end = self.model().layout.end;
        &mut self.memory.slots[..end]
    }

    fn load(&mut self, lanes: Mask, path_data: &[Complex64]) {
        let (math, (from, to)) = (self.math, path_data.split_at(self.model().inputs()));
        math.enter(
            #[inline(always)]
            || {
                for (([end, span], from), &to) in self.memory.inputs.iter_mut().zip(from).zip(to) {
                    math.store(end, math.or_else(math.broadcast(to), lanes, math.load(end)));
                    math.store(span, math.or_else(math.broadcast(from - to), lanes, math.load(span)));
                }
            },
        );
    }

    #[inline(always)]
    fn move_to(&mut self, t: Size<F>) {
        let (math, model) = (self.math, self.model());
        let slots = &mut self.memory.slots[..model.layout.end];
        for (index, [end, span]) in self.memory.inputs[..model.inputs()].iter().enumerate() {
            let velocity = math.times(math.load(span), -t);
            math.store(&mut slots[model.unknowns() + index], math.sub(math.load(end), velocity));
            if index < model.parameters() {
                math.store(&mut slots[model.layout.velocity + index], velocity);
            }
        }
        SprintHomotopy::<F>::prepare(self);
    }

    #[inline(always)]
    fn prepare(&mut self) {
        if K::IS_CODE { K::prepare(self.math, self.slots()) } else { self.interpret(self.model.tables.prepare) }
    }

    #[inline(always)]
    fn value(&mut self) {
        if K::IS_CODE { K::value(self.math, self.slots()) } else { self.interpret(self.model.tables.value) }
    }

    #[inline(always)]
    fn jacobian(&mut self) {
        if K::IS_CODE { K::jacobian(self.math, self.slots()) } else { self.interpret(self.model.tables.jacobian) }
    }

    #[inline(always)]
    fn taylor(&mut self, order: usize) {
        if K::IS_CODE {
            K::taylor(self.math, self.slots(), order)
        } else {
            self.interpret(self.model.tables.taylor[order - 1])
        }
    }

    #[inline(always)]
    fn factor(&mut self) {
        swap_all(self.exchanges.matrix, self.memory.slots);
        if K::IS_CODE {
            K::fixed_factor(self.math, self.slots())
        } else {
            self.interpret(self.model.tables.fixed_factor)
        }
    }

    #[inline(always)]
    fn substitute(&mut self) {
        swap_all(self.exchanges.side, self.memory.slots);
        if K::IS_CODE {
            K::fixed_substitute(self.math, self.slots())
        } else {
            self.interpret(self.model.tables.fixed_substitute)
        }
    }
}
