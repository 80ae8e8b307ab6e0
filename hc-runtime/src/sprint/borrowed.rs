//! The sprint on one of the careful tracker's homotopies. It costs users no build time, and a start system is no constant anyway.

use super::homotopy::SprintHomotopy;
use super::row_exchanges::swap_all;
use crate::homotopies::{Homotopy, evaluator::Evaluator};
use crate::linear::lu::{Lu, LuMemory};
use crate::math::arena::Arena;
use crate::math::arithmetic::Double;
use crate::math::complex::{Slot, Slots};
use crate::math::lanes::{Lanes, Mask, Real};
use crate::model::description::Model;
use crate::model::kernels::Kernel;
use crate::tracker::job::Exchanges;
use bytemuck::Zeroable;
use num_complex::Complex64;

pub struct Borrowed<'a, 'm, L: Lanes> {
    pub system: Evaluator<'m, L>,
    pub homotopy: &'a mut dyn Homotopy<L>,
    /// For a homotopy whose Jacobian is not like the system's.
    pub pivoting: Option<Pivoting<'m, L>>,
    pub exchanges: Exchanges<'a>,
    pub hop: Option<f64>,
}

/// The careful tracker's LU, for points with no coordinate near zero.
pub struct Pivoting<'m, L: Lanes> {
    lu: Lu<'m, L>,
    weights: Vec<L::Array>,
}

impl<'m, L: Lanes> Pivoting<'m, L> {
    pub fn new(lanes: L, model: &Model<'m>, arena: &mut Arena<'m>) -> Self {
        Self {
            lu: Lu::new(lanes, model.lu, LuMemory::take(model, arena)),
            weights: vec![Zeroable::zeroed(); model.unknowns()],
        }
    }

    fn factor(&mut self, system: &mut Evaluator<'_, L>) {
        /// It is less than the careful tracker's, since f32 has few digits to spare.
        const RELUCTANCE: f64 = 16.0;
        let (lanes, mut reluctance) = (system.lanes, Zeroable::zeroed());
        lanes.enter(
            #[inline(always)]
            || {
                reluctance = lanes.store(lanes.splat(RELUCTANCE));
                for (weight, x) in self.weights.iter_mut().zip(&*system.slots) {
                    *weight = lanes.store(lanes.read(x).size());
                }
            },
        );
        let matrix = &mut system.slots[system.model.lu_slots()];
        self.lu.scale_rows(matrix, &self.weights);
        self.lu.factor(matrix, &reluctance, Mask::first(L::WIDTH));
    }
}

impl<'k, L: Lanes> SprintHomotopy<'k, Double<L>> for Borrowed<'_, 'k, L> {
    #[inline(always)]
    fn model(&self) -> &'k Model<'k> {
        self.system.model
    }

    #[inline(always)]
    fn slots(&mut self) -> &mut [Slot<L>] {
        self.system.slots
    }

    #[inline(always)]
    fn hop(&self) -> Option<f64> {
        self.hop
    }

    fn load(&mut self, lanes: Mask, path_data: &[Complex64]) {
        lanes.lanes().for_each(|lane| self.homotopy.load(lane, path_data));
    }

    #[inline(always)]
    fn move_to(&mut self, t: L::Real) {
        let lanes = self.system.lanes;
        self.homotopy.move_to(&mut self.system, &[lanes.store(t), lanes.store(t.splat(0.0))], false);
    }

    fn prepare(&mut self) {
        self.system.run(Kernel::Prepare);
    }

    fn value(&mut self) {
        self.homotopy.value(&mut self.system);
    }

    fn jacobian(&mut self) {
        self.homotopy.jacobian(&mut self.system);
    }

    fn taylor(&mut self, order: usize) {
        self.homotopy.taylor(&mut self.system, order);
    }

    fn factor(&mut self) {
        swap_all(self.exchanges.matrix, self.system.slots);
        match &mut self.pivoting {
            Some(pivoting) => pivoting.factor(&mut self.system),
            None => self.system.run(Kernel::FixedFactor),
        }
    }

    fn substitute(&mut self) {
        swap_all(self.exchanges.side, self.system.slots);
        match &self.pivoting {
            Some(pivoting) => self.system.solve(&pivoting.lu),
            None => self.system.run(Kernel::FixedSubstitute),
        }
    }
}
