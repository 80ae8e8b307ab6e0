//! The monomials of a table of terms, on lanes.

mod sums;
pub mod table;

use super::evaluator::Evaluator;
use crate::math::arithmetic::Arithmetic;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::{DoubleDouble, Wide, WideSlot};
use crate::math::lanes::Lanes;
use bytemuck::Zeroable;
use hc_format::TAYLOR_ORDER;
use num_complex::Complex64;
use table::{Monomial, TermTable};

pub struct Terms<'a, L: Lanes> {
    pub table: &'a TermTable,
    /// For each order, the monomials' Taylor coefficients.
    pub series: [Vec<Slot<L>>; TAYLOR_ORDER + 1],
    wide: Vec<WideSlot<L>>,
}

impl<'a, L: Lanes> Terms<'a, L> {
    pub fn new(table: &'a TermTable) -> Self {
        let count = |order: usize| if order == 0 { table.monomials.len() } else { table.value_monomials };
        let mut series: [Vec<Slot<L>>; TAYLOR_ORDER + 1] =
            core::array::from_fn(|order| vec![Zeroable::zeroed(); count(order)]);
        (0..L::WIDTH).for_each(|lane| L::set(&mut series[0][0], lane, Complex64::ONE));
        Self { table, wide: vec![[series[0][0], Zeroable::zeroed()]; table.value_monomials], series }
    }

    /// Finds the values of the monomials, with those that only the Jacobian needs.
    pub fn evaluate_all(&mut self, system: &Evaluator<'_, L>) {
        self.expand(system, self.table.monomials.len(), 0, true);
    }

    /// Finds the monomials' coefficients of `order`, once those of the unknowns are known.
    pub fn complete(&mut self, system: &Evaluator<'_, L>, order: usize) {
        self.expand(system, self.table.value_monomials, order, true);
    }

    /// The same with those of the unknowns taken as zero. The order before must be complete.
    pub fn begin(&mut self, system: &Evaluator<'_, L>, order: usize) {
        self.expand(system, self.table.value_monomials, order, false);
    }

    #[inline(never)]
    fn expand(&mut self, system: &Evaluator<'_, L>, count: usize, order: usize, is_complete: bool) {
        let (lanes, first_product) = (system.lanes, 1 + system.model.unknowns());
        let (lower, [own, ..]) = self.series.split_at_mut(order) else { return };
        if is_complete {
            own[1..first_product].copy_from_slice(&system.slots[system.model.coefficient_slots(order)]);
        } else {
            own[1..first_product].fill(Zeroable::zeroed());
        }
        let products = (first_product..).zip(&self.table.monomials[first_product..count]);
        lanes.enter(
            #[inline(always)]
            move || {
                let [values, between @ ..] = &*lower else {
                    for (number, &Monomial { parent, unknown }) in products {
                        let product = lanes.read(&own[parent]) * lanes.read(&own[1 + unknown]);
                        lanes.write(&mut own[number], product);
                    }
                    return;
                };
                for (number, &Monomial { parent, unknown }) in products {
                    let mut sum = lanes.read(&values[parent]) * lanes.read(&own[1 + unknown]);
                    for (of_parent, of_unknown) in between.iter().zip(between.iter().rev()) {
                        sum = lanes.read(&of_parent[parent]).mul_add(lanes.read(&of_unknown[1 + unknown]), sum);
                    }
                    sum = lanes.read(&own[parent]).mul_add(lanes.read(&values[1 + unknown]), sum);
                    lanes.write(&mut own[number], sum);
                }
            },
        );
    }

    /// Adds `factor` times the rows' values to the wide slots, which must hold the point. See [`Sums::add`](super::terms::sums::Sums::add).
    pub fn add_extended_value(&mut self, system: &mut Evaluator<'_, L>, factor: &Slot<L>, scales: Option<&[L::Array]>) {
        only_on_plain_lanes!(L);
        let (lanes, wide, table) = (system.lanes, DoubleDouble(system.lanes), self.table);
        wide.enter(
            #[inline(always)]
            move || {
                for (number, monomial) in table.monomials[..table.value_monomials].iter().enumerate().skip(1) {
                    let product =
                        wide.mul(wide.load(&self.wide[monomial.parent]), wide.load(&system.wide[monomial.unknown]));
                    wide.store(&mut self.wide[number], product);
                }
                for (slot, terms) in system.wide[system.model.square_slots()].iter_mut().zip(&table.rows) {
                    let mut sum = Wide::exactly(lanes.zero());
                    for term in terms.clone() {
                        let mut coefficient = lanes.broadcast(table.coefficients[term]);
                        if let Some(scales) = scales {
                            coefficient = coefficient.scale(lanes.load(&scales[term]));
                        }
                        let monomial = wide.load(&self.wide[table.term_monomials[term]]);
                        sum = wide.mul_add(monomial, Wide::exactly(coefficient), sum);
                    }
                    wide.store(slot, wide.mul_add(sum, wide.widen(factor), wide.load(slot)));
                }
            },
        );
    }
}
