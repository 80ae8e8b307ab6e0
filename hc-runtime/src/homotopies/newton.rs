//! `H(x, t) = F(x) - t F(x0)`, the Newton homotopy. Any `x0` starts a path, so it finds first roots.

use super::Homotopy;
use super::evaluator::Evaluator;
use crate::math::arithmetic::Arithmetic;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::DoubleDouble;
use crate::math::lanes::Lanes;
use crate::model::kernels::Kernel;
use bytemuck::Zeroable;
use num_complex::Complex64;

/// Its path data is `F(x0)`.
pub struct NewtonHomotopy<L: Lanes> {
    at_start: Vec<Slot<L>>,
    /// `t F(x0)`
    now: Vec<Slot<L>>,
}

impl<L: Lanes> NewtonHomotopy<L> {
    pub fn new(system: &mut Evaluator<'_, L>, inputs: &[Complex64]) -> Self {
        system.fix_inputs(inputs);
        let zeros = vec![Zeroable::zeroed(); system.model.unknowns()];
        Self { at_start: zeros.clone(), now: zeros }
    }

    fn add_to_residual(&self, system: &mut Evaluator<'_, L>, sign: f64) {
        let (lanes, residual) = (system.lanes, &mut system.slots[system.model.square_slots()]);
        lanes.enter(
            #[inline(always)]
            move || {
                for (row, now) in residual.iter_mut().zip(&self.now) {
                    lanes.write(row, lanes.read(now).scale_add(lanes.splat(sign), lanes.read(row)));
                }
            },
        );
    }
}

impl<L: Lanes> Homotopy<L> for NewtonHomotopy<L> {
    fn load(&mut self, lane: usize, path_data: &[Complex64]) {
        L::scatter(&mut self.at_start, lane, path_data);
    }

    fn move_to(&mut self, system: &mut Evaluator<'_, L>, t: &Slot<L>, _: bool) {
        let lanes = system.lanes;
        lanes.enter(
            #[inline(always)]
            move || {
                for (now, at_start) in self.now.iter_mut().zip(&self.at_start) {
                    lanes.write(now, lanes.read(at_start) * lanes.read(t));
                }
            },
        );
    }

    fn value(&mut self, system: &mut Evaluator<'_, L>) {
        system.run(Kernel::Value);
        self.add_to_residual(system, -1.0);
    }

    fn extended_value(&mut self, system: &mut Evaluator<'_, L>) {
        only_on_plain_lanes!(L);
        system.extended_value();
        let (wide, residual) = (DoubleDouble(system.lanes), &mut system.wide[system.model.square_slots()]);
        wide.enter(
            #[inline(always)]
            move || {
                for (row, now) in residual.iter_mut().zip(&self.now) {
                    wide.store(row, wide.sub(wide.load(row), wide.widen(now)));
                }
            },
        );
    }

    fn jacobian(&mut self, system: &mut Evaluator<'_, L>) {
        system.run(Kernel::Jacobian);
        self.add_to_residual(system, -1.0);
    }

    fn taylor(&mut self, system: &mut Evaluator<'_, L>, order: usize) {
        system.run(Kernel::Taylor { order });
        if order == 1 {
            self.add_to_residual(system, 1.0);
        }
    }
}
