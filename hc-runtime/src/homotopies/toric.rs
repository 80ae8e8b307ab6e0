//! The polyhedral homotopy of Huber and Sturmfels (1995), from a mixed cell's binomials to a start system.
//!
//! A term's coefficient is `c exp(-height (1 + t depth))`, where `height` is how far its lifted point lies
//! above the cell. At `t = 1`, `depth` makes all terms negligible but the cell's own, whose height is zero.

use super::Homotopy;
use super::evaluator::Evaluator;
use super::monomials::TermTable;
use super::start_rows::StartRows;
use super::terms::{Change, Terms};
use crate::math::complex::{Slot, Slots};
use crate::math::lanes::{Lanes, Real};
use bytemuck::Zeroable;
use num_complex::Complex64;

/// Its route has an entry for each term: `height` as the real part, and `height * depth` as the imaginary part.
pub struct Toric<'a, L: Lanes> {
    terms: Terms<'a, L>,
    route: Vec<Slot<L>>,
    rates: Vec<L::Array>,
}

impl<'a, L: Lanes> Toric<'a, L> {
    pub fn new(table: &'a TermTable) -> Self {
        let count = table.coefficients.len();
        Self {
            terms: Terms::new(table),
            route: vec![Zeroable::zeroed(); count],
            rates: vec![Zeroable::zeroed(); count],
        }
    }
}

/// `exp(-x)` for `x >= 0`, as a short series squared ten times. It is smooth, and good to 1e-13 wherever
/// the result is above 1e-16.
#[inline(always)]
fn decay<R: Real>(x: R) -> R {
    const BEFORE_UNDERFLOW: f64 = -600.0;
    let small = (-x).max(x.splat(BEFORE_UNDERFLOW)) * x.splat(1.0 / 1024.0);
    let mut power = x.splat(1.0);
    for order in (1..=8).rev() {
        power = (small * x.splat(1.0 / f64::from(order))).mul_add(power, x.splat(1.0));
    }
    for _ in 0..10 {
        power = power * power;
    }
    power
}

impl<L: Lanes> Homotopy<L> for Toric<'_, L> {
    fn load(&mut self, lane: usize, route: &[Complex64]) {
        L::scatter(&mut self.route, lane, route);
    }

    /// It has no endgame, so `t` is real.
    fn move_to(&mut self, system: &mut Evaluator<'_, L>, t: &Slot<L>, _: bool) {
        let (lanes, table) = (system.lanes, self.terms.table);
        lanes.enter(
            #[inline(always)]
            move || {
                for (term, [height, fall]) in self.route.iter().enumerate() {
                    let rate = lanes.load(fall) * lanes.load(&t[0]);
                    self.rates[term] = lanes.store(rate);
                    let coefficient = lanes.broadcast(table.coefficients[term]).scale(decay(lanes.load(height) + rate));
                    lanes.write(&mut self.terms.coefficients[term], coefficient);
                }
            },
        );
    }

    fn value(&mut self, system: &mut Evaluator<'_, L>) {
        system.slots[system.model.square_slots()].fill(Zeroable::zeroed());
        self.terms.add_value(system);
    }

    fn extended_value(&mut self, system: &mut Evaluator<'_, L>) {
        only_on_plain_lanes!(L);
        system.widen_point();
        system.wide[system.model.square_slots()].fill(Zeroable::zeroed());
        self.terms.add_extended_value(system);
    }

    fn jacobian(&mut self, system: &mut Evaluator<'_, L>) {
        system.slots[system.model.square_slots()].fill(Zeroable::zeroed());
        system.slots[system.model.lu_slots()].fill(Zeroable::zeroed());
        self.terms.add_value_and_jacobian(system);
    }

    fn taylor(&mut self, system: &mut Evaluator<'_, L>, order: usize) {
        system.slots[system.model.square_slots()].fill(Zeroable::zeroed());
        self.terms.complete(system, order - 1);
        self.terms.add_taylor(system, order, Change::Exponential(&self.rates));
    }
}
