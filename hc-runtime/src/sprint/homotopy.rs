//! The homotopy of a sprint, with its system's slots and kernels.

use crate::math::field::{Field, Size};
use crate::math::lanes::Mask;
use crate::model::description::Model;
use crate::model::kernels::Kernels;
use crate::model::memory::memory;
use core::marker::PhantomData;
use num_complex::Complex64;

/// Each method does what that of its name does in `Homotopy` or in `Kernels`.
pub trait SprintHomotopy<F: Field> {
    fn model(&self) -> &'static Model;
    fn slots(&mut self) -> &mut [F::Slot];
    fn load(&mut self, lanes: Mask, path_data: &[Complex64]);
    fn move_to(&mut self, t: Size<F>);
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
    pub struct StraightMemory<F: Field> for model {
        let slots: [F::Slot; model.layout.end],
        /// Each input at `t = 0`, and how much more it is at `t = 1`.
        let inputs: [[F::Slot; 2]; model.inputs()],
    }
}

/// The segment between two problems of the family `K`.
pub struct Straight<'m, F: Field, K> {
    math: F,
    memory: StraightMemory<'m, F>,
    kernels: PhantomData<K>,
}

impl<'m, F: Field, K> Straight<'m, F, K> {
    pub fn new(math: F, memory: StraightMemory<'m, F>) -> Self {
        Self { math, memory, kernels: PhantomData }
    }

    /// One input's way in one lane.
    #[inline]
    pub fn set_input(&mut self, lane: usize, input: usize, from: f64, to: f64) {
        let [end, span] = &mut self.memory.inputs[input];
        F::set(end, lane, to.into());
        F::set(span, lane, (from - to).into());
    }
}

impl<F: Field, K: Kernels> SprintHomotopy<F> for Straight<'_, F, K> {
    #[inline(always)]
    fn model(&self) -> &'static Model {
        K::MODEL
    }

    #[inline(always)]
    fn slots(&mut self) -> &mut [F::Slot] {
        &mut self.memory.slots[..K::MODEL.layout.end]
    }

    fn load(&mut self, lanes: Mask, path_data: &[Complex64]) {
        let (math, (from, to)) = (self.math, path_data.split_at(K::MODEL.inputs()));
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
        let (math, model) = (self.math, K::MODEL);
        let slots = &mut self.memory.slots[..model.layout.end];
        for (index, [end, span]) in self.memory.inputs[..model.inputs()].iter().enumerate() {
            let velocity = math.times(math.load(span), -t);
            math.store(&mut slots[model.unknowns() + index], math.sub(math.load(end), velocity));
            if index < model.parameters() {
                math.store(&mut slots[model.layout.velocity + index], velocity);
            }
        }
        K::prepare(math, slots);
    }

    #[inline(always)]
    fn value(&mut self) {
        K::value(self.math, self.slots());
    }

    #[inline(always)]
    fn jacobian(&mut self) {
        K::jacobian(self.math, self.slots());
    }

    #[inline(always)]
    fn taylor(&mut self, order: usize) {
        K::taylor(self.math, self.slots(), order);
    }

    #[inline(always)]
    fn factor(&mut self) {
        K::fixed_factor(self.math, self.slots());
    }

    #[inline(always)]
    fn substitute(&mut self) {
        K::fixed_substitute(self.math, self.slots());
    }
}
