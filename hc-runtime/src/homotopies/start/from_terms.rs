//! Any start system, from a table of its terms.

use super::StartRows;
use crate::homotopies::evaluator::Evaluator;
use crate::homotopies::terms::Terms;
use crate::homotopies::terms::table::TermTable;
use crate::linear::lu::add_product;
use crate::math::complex::{Slot, Slots};
use crate::math::lanes::Lanes;
use crate::model::description::Model;
use bytemuck::Zeroable;

pub struct TermRows<'a, L: Lanes> {
    terms: Terms<'a, L>,
    factor: Slot<L>,
    /// Without the factor: the Jacobian, the rows' last complete Taylor coefficients, and those in hand.
    jacobian: Vec<Slot<L>>,
    complete: Vec<Slot<L>>,
    rows: Vec<Slot<L>>,
}

impl<'a, L: Lanes> TermRows<'a, L> {
    pub fn new(table: &'a TermTable, model: &Model<'_>) -> Self {
        let zero = Zeroable::zeroed();
        let (jacobian, rows) = (vec![zero; model.lu_slots().len()], vec![zero; model.unknowns()]);
        Self { terms: Terms::new(table), factor: zero, jacobian, complete: rows.clone(), rows }
    }

    fn sum_rows(&mut self, lanes: L, order: usize) {
        self.rows.fill(Zeroable::zeroed());
        self.terms.table.values.add(lanes, &self.terms.series[order], None, &mut self.rows);
    }

    fn add_scaled(&self, lanes: L, values: &[Slot<L>], sums: &mut [Slot<L>]) {
        lanes.enter(
            #[inline(always)]
            move || {
                for (sum, value) in sums.iter_mut().zip(values) {
                    lanes.write(sum, lanes.read(value).mul_add(lanes.read(&self.factor), lanes.read(sum)));
                }
            },
        );
    }

    /// Adds the coefficients of `(1 - λ) Q`.
    fn add_faded(&self, lanes: L, sums: &mut [Slot<L>]) {
        lanes.enter(
            #[inline(always)]
            move || {
                for ((sum, own), before) in sums.iter_mut().zip(&self.rows).zip(&self.complete) {
                    let faded = lanes.read(own) - lanes.read(before);
                    lanes.write(sum, faded.mul_add(lanes.read(&self.factor), lanes.read(sum)));
                }
            },
        );
    }
}

impl<L: Lanes> StartRows<L> for TermRows<'_, L> {
    fn scale(&mut self, _: L, factor: &Slot<L>) {
        self.factor = *factor;
    }

    fn add_value(&mut self, system: &mut Evaluator<'_, L>) {
        self.terms.complete(system, 0);
        self.sum_rows(system.lanes, 0);
        self.add_scaled(system.lanes, &self.rows, &mut system.slots[system.model.square_slots()]);
    }

    fn add_extended_value(&mut self, system: &mut Evaluator<'_, L>) {
        self.terms.add_extended_value(system, &self.factor, None);
    }

    fn add_value_and_jacobian(&mut self, system: &mut Evaluator<'_, L>) {
        let (lanes, model) = (system.lanes, system.model);
        self.terms.evaluate_all(system);
        self.sum_rows(lanes, 0);
        self.complete.copy_from_slice(&self.rows);
        self.jacobian.fill(Zeroable::zeroed());
        self.terms.table.derivatives.add(lanes, &self.terms.series[0], None, &mut self.jacobian);
        self.add_scaled(lanes, &self.rows, &mut system.slots[model.square_slots()]);
        self.add_scaled(lanes, &self.jacobian, &mut system.slots[model.lu_slots()]);
    }

    fn add_partial(&mut self, system: &mut Evaluator<'_, L>, order: usize) {
        if order == 1 {
            // A value since the Jacobian has moved the monomials.
            self.terms.complete(system, 0);
            self.rows.fill(Zeroable::zeroed());
        } else {
            self.terms.begin(system, order);
            self.sum_rows(system.lanes, order);
        }
        self.add_faded(system.lanes, &mut system.slots[system.model.square_slots()]);
    }

    fn add_complete(&mut self, system: &Evaluator<'_, L>, sums: &mut [Slot<L>], order: usize) {
        let (lanes, x) = (system.lanes, &system.slots[system.model.coefficient_slots(order)]);
        self.terms.complete(system, order);
        lanes.enter(
            #[inline(always)]
            || add_product(lanes, &system.model.lu, &self.jacobian, x, &mut self.rows),
        );
        self.add_faded(lanes, sums);
        self.complete.copy_from_slice(&self.rows);
    }
}
