//! The polyhedral homotopy of Huber and Sturmfels (1995), from a mixed cell's binomials to a start system.
//!
//! A term's coefficient is `c exp(-height (1 + t depth))`, where `height` is how far its lifted point lies
//! above the cell. At `t = 1`, `depth` makes all terms negligible but the cell's own, whose height is zero.

use super::Homotopy;
use super::evaluator::Evaluator;
use super::terms::Terms;
use super::terms::table::TermTable;
use crate::math::complex::{Slot, Slots};
use crate::math::lanes::{Lanes, Real};
use bytemuck::Zeroable;
use hc_format::TAYLOR_ORDER;
use num_complex::Complex64;

/// Its path data has an entry for each term: `height` as the real part, and `height * depth` as the imaginary part.
pub struct Toric<'a, L: Lanes> {
    terms: Terms<'a, L>,
    path_data: Vec<Slot<L>>,
    /// For each order, the Taylor coefficients of the terms' exponentials.
    scales: [Vec<L::Array>; TAYLOR_ORDER + 1],
}

impl<'a, L: Lanes> Toric<'a, L> {
    pub fn new(table: &'a TermTable) -> Self {
        let count = table.coefficients.len();
        let scales = core::array::from_fn(|_| vec![Zeroable::zeroed(); count]);
        Self { terms: Terms::new(table), path_data: vec![Zeroable::zeroed(); count], scales }
    }

    /// Adds the part of the rows' Taylor coefficients that comes from these orders of the exponentials and the monomials.
    fn add_rows(&self, system: &mut Evaluator<'_, L>, of_scales: usize, of_monomials: usize) {
        let (monomials, rows) = (&self.terms.series[of_monomials], &mut system.slots[system.model.square_slots()]);
        self.terms.table.values.add(system.lanes, monomials, Some(&self.scales[of_scales]), rows);
    }
}

/// `exp(-x)` for `x >= 0`, as a short series squared several times. It is smooth, and in f64 it is good to 1e-13 wherever
/// the result is above 1e-16. It is zero well before it would underflow.
#[inline(always)]
fn decay<L: Lanes>(x: L::Real) -> L::Real {
    let (largest, order, squarings) = if L::IS_SINGLE { (40.0, 4, 6) } else { (600.0, 8, 10) };
    let small = x.min(x.splat(largest)) * x.splat(-1.0 / f64::from(1 << squarings));
    let mut power = x.splat(1.0);
    for order in (1..=order).rev() {
        power = (small * x.splat(1.0 / f64::from(order))).mul_add(power, x.splat(1.0));
    }
    for _ in 0..squarings {
        power = power * power;
    }
    power.or_else(x.at_most(x.splat(largest)), x.splat(0.0))
}

impl<L: Lanes> Homotopy<L> for Toric<'_, L> {
    fn load(&mut self, lane: usize, path_data: &[Complex64]) {
        L::scatter(&mut self.path_data, lane, path_data);
    }

    /// It has no endgame, so `t` is real.
    fn move_to(&mut self, system: &mut Evaluator<'_, L>, t: &Slot<L>, _: bool) {
        let lanes = system.lanes;
        lanes.enter(
            #[inline(always)]
            move || {
                for (term, [height, fall]) in self.path_data.iter().enumerate() {
                    let rate = lanes.load(fall) * lanes.load(&t[0]);
                    let mut scale = decay::<L>(lanes.load(height) + rate);
                    for (order, scales) in self.scales.iter_mut().enumerate() {
                        scales[term] = lanes.store(scale);
                        scale = scale * (rate * lanes.splat(1.0 / (order + 1) as f64));
                    }
                }
            },
        );
    }

    fn value(&mut self, system: &mut Evaluator<'_, L>) {
        system.slots[system.model.square_slots()].fill(Zeroable::zeroed());
        self.terms.complete(system, 0);
        self.add_rows(system, 0, 0);
    }

    fn extended_value(&mut self, system: &mut Evaluator<'_, L>) {
        only_on_plain_lanes!(L);
        system.widen_point();
        system.wide[system.model.square_slots()].fill(Zeroable::zeroed());
        let one = self.terms.series[0][0];
        self.terms.add_extended_value(system, &one, Some(&self.scales[0]));
    }

    fn jacobian(&mut self, system: &mut Evaluator<'_, L>) {
        system.slots[system.model.square_slots()].fill(Zeroable::zeroed());
        self.terms.evaluate_all(system);
        self.add_rows(system, 0, 0);
        let matrix = &mut system.slots[system.model.lu_slots()];
        matrix.fill(Zeroable::zeroed());
        self.terms.table.derivatives.add(system.lanes, &self.terms.series[0], Some(&self.scales[0]), matrix);
    }

    fn taylor(&mut self, system: &mut Evaluator<'_, L>, order: usize) {
        system.slots[system.model.square_slots()].fill(Zeroable::zeroed());
        self.terms.complete(system, order - 1);
        (0..order).for_each(|lower| self.add_rows(system, order - lower, lower));
        if order > 1 {
            self.terms.begin(system, order);
            self.add_rows(system, 0, order);
        }
    }
}
