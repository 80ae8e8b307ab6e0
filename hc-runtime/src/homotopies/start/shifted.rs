//! A start system whose unknowns are measured from a frame's origin.

use super::StartRows;
use crate::homotopies::evaluator::Evaluator;
use crate::math::arithmetic::Arithmetic;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::{DoubleDouble, Wide};
use crate::math::lanes::Lanes;
use crate::model::frame::Frame;

pub struct Shifted<'a, L: Lanes> {
    rows: Box<dyn StartRows<L> + 'a>,
    frame: Frame<'a>,
    /// The point in the user's coordinates, while the evaluator has the shifted one.
    point: Vec<Slot<L>>,
}

impl<'a, L: Lanes> Shifted<'a, L> {
    pub fn new(rows: Box<dyn StartRows<L> + 'a>, frame: Frame<'a>) -> Self {
        Self { rows, frame, point: vec![bytemuck::Zeroable::zeroed(); frame.0.len()] }
    }

    fn at_shifted_point(
        &mut self,
        system: &mut Evaluator<'_, L>,
        body: impl FnOnce(&mut dyn StartRows<L>, &mut Evaluator<'_, L>),
    ) {
        let (lanes, unknowns) = (system.lanes, self.point.len());
        self.point.copy_from_slice(&system.slots[..unknowns]);
        lanes.enter(
            #[inline(always)]
            || {
                for (x, axis) in system.slots.iter_mut().zip(self.frame.0) {
                    lanes.write(x, lanes.read(x) - lanes.broadcast(axis.origin));
                }
            },
        );
        body(&mut *self.rows, system);
        system.slots[..unknowns].copy_from_slice(&self.point);
    }
}

impl<L: Lanes> StartRows<L> for Shifted<'_, L> {
    fn scale(&mut self, lanes: L, factor: &Slot<L>) {
        self.rows.scale(lanes, factor);
    }

    fn add_value(&mut self, system: &mut Evaluator<'_, L>) {
        self.at_shifted_point(system, |rows, system| rows.add_value(system));
    }

    /// The wide slots are left with the shifted point, since nothing reads it again.
    fn add_extended_value(&mut self, system: &mut Evaluator<'_, L>) {
        only_on_plain_lanes!(L);
        let (lanes, wide) = (system.lanes, DoubleDouble(system.lanes));
        lanes.enter(
            #[inline(always)]
            || {
                for (x, axis) in system.wide.iter_mut().zip(self.frame.0) {
                    wide.store(x, wide.sub(wide.load(x), Wide::exactly(lanes.broadcast(axis.origin))));
                }
            },
        );
        self.rows.add_extended_value(system);
    }

    fn add_value_and_jacobian(&mut self, system: &mut Evaluator<'_, L>) {
        self.at_shifted_point(system, |rows, system| rows.add_value_and_jacobian(system));
    }

    fn add_partial(&mut self, system: &mut Evaluator<'_, L>, order: usize) {
        self.at_shifted_point(system, |rows, system| rows.add_partial(system, order));
    }

    /// Coefficients above order 0 are the same from any origin.
    fn add_complete(&mut self, system: &Evaluator<'_, L>, sums: &mut [Slot<L>], order: usize) {
        self.rows.add_complete(system, sums, order);
    }
}
