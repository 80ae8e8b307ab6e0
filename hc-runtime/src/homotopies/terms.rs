//! A table of terms on lanes. It adds its values and derivatives to those in the evaluator's slots.

use super::evaluator::Evaluator;
use super::monomials::{Derivative, Monomial, TermTable};
use super::start_rows::StartRows;
use crate::math::arithmetic::Arithmetic;
use crate::math::complex::{Cx, Slot, Slots};
use crate::math::double_double::{DoubleDouble, Wide, WideSlot};
use crate::math::lanes::Lanes;
use bytemuck::Zeroable;
use hc_format::TAYLOR_ORDER;
use num_complex::Complex64;

/// Compiles `$body` once for each value of `$order`, so that the short loops over lower orders are unrolled.
macro_rules! for_order {
    ($order:ident, $body:expr) => {
        match $order {
            0 => {
                let $order = 0;
                $body
            }
            1 => {
                let $order = 1;
                $body
            }
            2 => {
                let $order = 2;
                $body
            }
            _ => {
                const { assert!(TAYLOR_ORDER == 3) };
                let $order = 3;
                $body
            }
        }
    };
}

/// How the coefficients change with `λ`.
#[derive(Clone, Copy)]
pub enum Change<'a, L: Lanes> {
    /// Each is multiplied by `1 - λ`.
    Fading,
    /// Each is multiplied by `exp(rate λ)`, with a real rate of its own.
    Exponential(&'a [L::Array]),
}

/// A [`TermTable`] on lanes, each of which has its own coefficients.
pub struct Terms<'a, L: Lanes> {
    pub table: &'a TermTable,
    pub coefficients: Vec<Slot<L>>,
    /// The Taylor coefficients of each monomial.
    series: Vec<[Slot<L>; TAYLOR_ORDER + 1]>,
    wide: Vec<WideSlot<L>>,
}

impl<'a, L: Lanes> Terms<'a, L> {
    pub fn new(table: &'a TermTable) -> Self {
        let mut series: Vec<[Slot<L>; TAYLOR_ORDER + 1]> = vec![Zeroable::zeroed(); table.monomials.len()];
        (0..L::WIDTH).for_each(|lane| L::set(&mut series[0][0], lane, Complex64::ONE));
        let wide = vec![[series[0][0], Zeroable::zeroed()]; table.value_monomials];
        Self { table, coefficients: vec![Zeroable::zeroed(); table.coefficients.len()], series, wide }
    }

    /// The first `count` monomials' coefficients of `order`. Unless `is_complete`, the unknowns' are taken as zero.
    #[inline(always)]
    fn expand(&mut self, system: &Evaluator<'_, L>, count: usize, order: usize, is_complete: bool) {
        let (lanes, first_product) = (system.lanes, 1 + system.model.unknowns());
        let known = if is_complete { &system.slots[system.model.coefficient_slots(order)] } else { &[] };
        for (unknown, series) in self.series[1..first_product].iter_mut().enumerate() {
            lanes
                .write(&mut series[order], if let Some(x) = known.get(unknown) { lanes.read(x) } else { lanes.zero() });
        }
        for (number, &Monomial { parent, unknown }) in
            (first_product..).zip(&self.table.monomials[first_product..count])
        {
            let (parent, x) = (&self.series[parent], &self.series[1 + unknown]);
            let mut sum = lanes.read(&parent[order]) * lanes.read(&x[0]);
            for j in 1..order + 1 {
                sum = sum + lanes.read(&x[j]) * lanes.read(&parent[order - j]);
            }
            lanes.write(&mut self.series[number][order], sum);
        }
    }

    /// Adds to each of `sums` the Taylor coefficient of `order` of its row.
    #[inline(always)]
    fn add_rows(&self, lanes: L, sums: &mut [Slot<L>], order: usize, change: Change<'_, L>) {
        let mut terms = self.table.term_monomials.iter().zip(&self.coefficients).enumerate();
        for (slot, row) in sums.iter_mut().zip(&self.table.rows) {
            let mut sum = lanes.read(slot);
            for _ in row.clone() {
                let Some((term, (&monomial, coefficient))) = terms.next() else { break };
                let series = &self.series[monomial];
                let factor = match change {
                    _ if order == 0 => lanes.read(&series[0]),
                    Change::Fading => lanes.read(&series[order]) - lanes.read(&series[order - 1]),
                    Change::Exponential(rates) => {
                        let (mut horner, rate): (Cx<L::Real>, _) = (lanes.read(&series[0]), lanes.load(&rates[term]));
                        for j in 1..order + 1 {
                            horner =
                                horner.scale_add(rate * lanes.splat(RECIPROCALS[order - j]), lanes.read(&series[j]));
                        }
                        horner
                    }
                };
                sum = sum + factor * lanes.read(coefficient);
            }
            lanes.write(slot, sum);
        }
    }

    /// Brings the monomials' coefficients of `order` up to date, once those of the unknowns are known.
    pub fn complete(&mut self, system: &Evaluator<'_, L>, order: usize) {
        system.lanes.enter(
            #[inline(always)]
            move || for_order!(order, self.expand(system, self.table.value_monomials, order, true)),
        );
    }

    /// Adds the rows' coefficients of an order that is complete.
    fn add_order(&self, lanes: L, sums: &mut [Slot<L>], order: usize, change: Change<'_, L>) {
        lanes.enter(
            #[inline(always)]
            move || for_order!(order, self.add_rows(lanes, sums, order, change)),
        );
    }

    /// Adds the rows' coefficients of `order`, with those of the unknowns taken as zero. The order before
    /// must be complete.
    pub fn add_taylor(&mut self, system: &mut Evaluator<'_, L>, order: usize, change: Change<'_, L>) {
        system.lanes.enter(
            #[inline(always)]
            || for_order!(order, self.expand(system, self.table.value_monomials, order, false)),
        );
        self.add_order(system.lanes, &mut system.slots[system.model.square_slots()], order, change);
    }
}

impl<L: Lanes> StartRows<L> for Terms<'_, L> {
    fn scale(&mut self, lanes: L, factor: &Slot<L>) {
        lanes.enter(
            #[inline(always)]
            move || {
                for (slot, coefficient) in self.coefficients.iter_mut().zip(&self.table.coefficients) {
                    lanes.write(slot, lanes.read(factor) * lanes.broadcast(*coefficient));
                }
            },
        );
    }

    fn add_value(&mut self, system: &mut Evaluator<'_, L>) {
        system.lanes.enter(
            #[inline(always)]
            move || {
                self.expand(system, self.table.value_monomials, 0, true);
                self.add_rows(system.lanes, &mut system.slots[system.model.square_slots()], 0, Change::Fading);
            },
        );
    }

    fn add_extended_value(&mut self, system: &mut Evaluator<'_, L>) {
        only_on_plain_lanes!(L);
        let (wide, table) = (DoubleDouble(system.lanes), self.table);
        wide.enter(
            #[inline(always)]
            move || {
                for (number, monomial) in table.monomials[..table.value_monomials].iter().enumerate().skip(1) {
                    let product =
                        wide.mul(wide.load(&self.wide[monomial.parent]), wide.load(&system.wide[monomial.unknown]));
                    wide.store(&mut self.wide[number], product);
                }
                for (slot, terms) in system.wide[system.model.square_slots()].iter_mut().zip(&table.rows) {
                    let mut sum: Wide<L::Real> = wide.load(slot);
                    for term in terms.clone() {
                        let monomial = wide.load(&self.wide[table.term_monomials[term]]);
                        sum = wide.mul_add(monomial, wide.widen(&self.coefficients[term]), sum);
                    }
                    wide.store(slot, sum);
                }
            },
        );
    }

    fn add_value_and_jacobian(&mut self, system: &mut Evaluator<'_, L>) {
        let (lanes, model, table) = (system.lanes, system.model, self.table);
        lanes.enter(
            #[inline(always)]
            move || {
                self.expand(system, table.monomials.len(), 0, true);
                self.add_rows(lanes, &mut system.slots[model.square_slots()], 0, Change::Fading);
                for (slot, derivatives) in &table.entries {
                    let slot = &mut system.slots[model.layout.lu + slot];
                    let mut sum = lanes.read(slot);
                    for &Derivative { term, monomial, power } in derivatives {
                        let product = lanes.read(&self.coefficients[term]) * lanes.read(&self.series[monomial][0]);
                        sum = product.scale_add(lanes.splat(power), sum);
                    }
                    lanes.write(slot, sum);
                }
            },
        );
    }

    fn add_partial(&mut self, system: &mut Evaluator<'_, L>, order: usize) {
        if order == 1 {
            // A value since the Jacobian has moved the monomials.
            self.complete(system, 0);
        }
        self.add_taylor(system, order, Change::Fading);
    }

    fn add_complete(&mut self, system: &Evaluator<'_, L>, sums: &mut [Slot<L>], order: usize) {
        self.complete(system, order);
        self.add_order(system.lanes, sums, order, Change::Fading);
    }
}

/// 1, 1/2, 1/3 and so on, for the exponential's series.
const RECIPROCALS: [f64; TAYLOR_ORDER] = {
    let (mut reciprocals, mut index) = ([1.0; TAYLOR_ORDER], 1);
    while index < TAYLOR_ORDER {
        reciprocals[index] = 1.0 / (index + 1) as f64;
        index += 1;
    }
    reciprocals
};
