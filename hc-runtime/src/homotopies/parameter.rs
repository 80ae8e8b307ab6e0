//! `H(x, t) = F(x; to + t (from - to))`: the straight segment between two problems of one family.

use super::Homotopy;
use super::evaluator::Evaluator;
use crate::math::arithmetic::Arithmetic;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::DoubleDouble;
use crate::math::lanes::{Lanes, Real};
use crate::model::kernels::Kernel;
use crate::model::memory::memory;
use num_complex::Complex64;

memory! {
    /// Its path data is the inputs at `t = 1`, and then those at `t = 0`.
    pub struct ParameterHomotopy<L: Lanes> for model {
        let from: [Slot<L>; model.inputs()],
        let to: [Slot<L>; model.inputs()],
    }
}

impl<L: Lanes> ParameterHomotopy<'_, L> {
    /// The inputs in double-double, without which the residual would be that of a slightly different problem.
    fn move_extended(&self, system: &mut Evaluator<'_, L>, t: &Slot<L>) {
        let (wide, inputs) = (DoubleDouble(system.lanes), &mut system.wide[system.model.input_slots()]);
        wide.enter(
            #[inline(always)]
            move || {
                for ((input, from), to) in inputs.iter_mut().zip(&*self.from).zip(&*self.to) {
                    let span = wide.sub(wide.widen(from), wide.widen(to));
                    wide.store(input, wide.mul_add(span, wide.widen(t), wide.widen(to)));
                }
            },
        );
        system.prepare_extended();
    }
}

impl<L: Lanes> Homotopy<L> for ParameterHomotopy<'_, L> {
    fn load(&mut self, lane: usize, path_data: &[Complex64]) {
        let (from, to) = path_data.split_at(self.from.len());
        L::scatter(self.from, lane, from);
        L::scatter(self.to, lane, to);
    }

    fn target(&self, lane: usize, inputs: &mut [Complex64]) -> bool {
        L::gather(self.to, lane, inputs);
        true
    }

    fn move_to(&mut self, system: &mut Evaluator<'_, L>, t: &Slot<L>, is_extended: bool) {
        let (lanes, model, from, to) = (system.lanes, system.model, &*self.from, &*self.to);
        let (front, velocities) = system.slots.split_at_mut(model.layout.velocity);
        let (inputs, velocities) = (&mut front[model.input_slots()], &mut velocities[..model.parameters()]);
        lanes.enter(
            #[inline(always)]
            move || {
                // From the nearer end, so that both ends are exact however different their sizes are.
                let t = lanes.read(t);
                let is_late = t.re.at_most(lanes.splat(0.5));
                let offset = t.or_else(is_late, t - lanes.broadcast(Complex64::ONE));
                for (index, ((input, from), to)) in inputs.iter_mut().zip(from).zip(to).enumerate() {
                    let (from, to) = (lanes.read(from), lanes.read(to));
                    lanes.write(input, (from - to).mul_add(offset, to.or_else(is_late, from)));
                    if let Some(velocity) = velocities.get_mut(index) {
                        lanes.write(velocity, (to - from) * t);
                    }
                }
            },
        );
        system.run(Kernel::Prepare);
        if !L::IS_PRECISE && !L::IS_SINGLE && is_extended {
            self.move_extended(system, t);
        }
    }

    fn value(&mut self, system: &mut Evaluator<'_, L>) {
        system.run(Kernel::Value);
    }

    fn extended_value(&mut self, system: &mut Evaluator<'_, L>) {
        only_on_plain_lanes!(L);
        system.extended_value();
    }

    fn jacobian(&mut self, system: &mut Evaluator<'_, L>) {
        system.run(Kernel::Jacobian);
    }

    fn taylor(&mut self, system: &mut Evaluator<'_, L>, order: usize) {
        system.run(Kernel::Taylor { order });
    }
}
