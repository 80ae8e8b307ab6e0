//! `H(x, t) = (1 - t) F(x) + t Q(x)`, from a start system `Q` to the user's system `F`.
//!
//! Away from the start this is divided by `1 - t`, which saves scaling the whole Jacobian. Either way it is
//! `(f + g λ) F + g (1 - λ) Q` along a step, and its Taylor coefficient of order `k` needs `F`'s complete
//! coefficient of order `k - 1`. Where `f = 1`, that follows from `H`'s coefficient being zero. Near the start
//! it takes a product with `F`'s Jacobian.

use super::Homotopy;
use super::evaluator::Evaluator;
use super::start::StartRows;
use super::start::from_terms::TermRows;
use super::start::shifted::Shifted;
use super::start::total_degree::{PowerRow, TotalDegreeRows};
use super::terms::table::TermTable;
use crate::linear::lu::add_product;
use crate::math::arithmetic::Arithmetic;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::DoubleDouble;
use crate::math::lanes::{Lanes, Mask, Real};
use crate::model::frame::Frame;
use crate::model::kernels::Kernel;
use bytemuck::Zeroable;
use num_complex::Complex64;

/// Within this of `t = 1`, dividing by `1 - t` would cost three digits or more in each Taylor order.
pub const NEAR_START: f64 = 1e-3;

/// The equations of a start system.
#[derive(Clone, Debug)]
pub enum StartEquations {
    TotalDegree(Vec<PowerRow>),
    Terms(TermTable),
}

/// It has no path data: all lanes share `F` and `Q`.
pub struct StraightLineHomotopy<'a, L: Lanes> {
    inputs: &'a [Complex64],
    /// `g Q`
    start: Box<dyn StartRows<L> + 'a>,
    is_near_start: Mask,
    f: Slot<L>,
    g: Slot<L>,
    /// `F`'s complete Taylor coefficient of the order before.
    complete: Vec<Slot<L>>,
    /// Near the start: `F`'s coefficient as its kernel gave it, and `F`'s Jacobian.
    partial: Vec<Slot<L>>,
    jacobian: Vec<Slot<L>>,
}

impl<'a, L: Lanes> StraightLineHomotopy<'a, L> {
    pub fn new(
        system: &mut Evaluator<'_, L>,
        inputs: &'a [Complex64],
        start: &'a StartEquations,
        frame: Frame<'a>,
    ) -> Self {
        system.fix_inputs(inputs);
        let zero = Zeroable::zeroed();
        let (rows, jacobian) = (vec![zero; system.model.unknowns()], vec![zero; system.model.lu_slots().len()]);
        let mut start: Box<dyn StartRows<L>> = match start {
            StartEquations::TotalDegree(rows) => Box::new(TotalDegreeRows::new(rows)),
            StartEquations::Terms(table) => Box::new(TermRows::new(table, system.model)),
        };
        if frame.is_shifted() {
            start = Box::new(Shifted::new(start, frame));
        }
        Self {
            inputs,
            start,
            is_near_start: Mask::NONE,
            f: zero,
            g: zero,
            complete: rows.clone(),
            partial: rows,
            jacobian,
        }
    }

    /// Keeps `F`'s numbers, and leaves `f` times them. In lanes that are not near the start, `f` is 1.
    fn keep_and_scale(lanes: L, f: &Slot<L>, slots: &mut [Slot<L>], kept: &mut [Slot<L>]) {
        lanes.enter(
            #[inline(always)]
            move || {
                let f = lanes.read(f);
                for (slot, kept) in slots.iter_mut().zip(kept) {
                    let value = lanes.read(slot);
                    lanes.write(kept, value);
                    lanes.write(slot, value * f);
                }
            },
        );
    }

    /// Takes `complete` from `order - 1` to `order`, once the point's coefficient of `order` is known.
    fn complete_order(&mut self, system: &Evaluator<'_, L>, order: usize) {
        let (lanes, model) = (system.lanes, system.model);
        lanes.enter(
            #[inline(always)]
            || {
                for row in &mut self.complete {
                    lanes.write(row, lanes.read(row) * lanes.read(&self.g));
                }
                self.start.add_complete(system, &mut self.complete, order);
                if self.is_near_start.any() {
                    let x = &system.slots[model.coefficient_slots(order)];
                    add_product(lanes, &model.lu, &self.jacobian, x, &mut self.partial);
                }
                for (row, by_product) in self.complete.iter_mut().zip(&self.partial) {
                    lanes.write(row, lanes.read(by_product).or_else(self.is_near_start, -lanes.read(row)));
                }
            },
        );
    }
}

impl<L: Lanes> Homotopy<L> for StraightLineHomotopy<'_, L> {
    fn load(&mut self, _: usize, _: &[Complex64]) {}

    fn target(&self, _: usize, inputs: &mut [Complex64]) -> bool {
        inputs.copy_from_slice(self.inputs);
        true
    }

    fn move_to(&mut self, system: &mut Evaluator<'_, L>, t: &Slot<L>, _: bool) {
        let lanes = system.lanes;
        lanes.enter(
            #[inline(always)]
            move || {
                let (t, one) = (lanes.read(t), lanes.broadcast(Complex64::ONE));
                self.is_near_start = (one - t).size().at_most(lanes.splat(NEAR_START));
                let g = t.or_else(self.is_near_start, t * (one - t).reciprocal());
                lanes.write(&mut self.f, (one - t).or_else(self.is_near_start, one));
                lanes.write(&mut self.g, g);
                self.start.scale(lanes, &self.g);
            },
        );
    }

    fn value(&mut self, system: &mut Evaluator<'_, L>) {
        system.run(Kernel::Value);
        Self::keep_and_scale(system.lanes, &self.f, &mut system.slots[system.model.square_slots()], &mut self.partial);
        self.start.add_value(system);
    }

    fn extended_value(&mut self, system: &mut Evaluator<'_, L>) {
        only_on_plain_lanes!(L);
        system.extended_value();
        let (wide, f, residual) = (DoubleDouble(system.lanes), &self.f, &mut system.wide[system.model.square_slots()]);
        wide.enter(
            #[inline(always)]
            move || {
                for row in residual {
                    wide.store(row, wide.mul(wide.load(row), wide.widen(f)));
                }
            },
        );
        self.start.add_extended_value(system);
    }

    fn jacobian(&mut self, system: &mut Evaluator<'_, L>) {
        let (lanes, model) = (system.lanes, system.model);
        system.run(Kernel::Jacobian);
        Self::keep_and_scale(lanes, &self.f, &mut system.slots[model.square_slots()], &mut self.complete);
        if self.is_near_start.any() {
            Self::keep_and_scale(lanes, &self.f, &mut system.slots[model.lu_slots()], &mut self.jacobian);
        }
        self.start.add_value_and_jacobian(system);
    }

    fn taylor(&mut self, system: &mut Evaluator<'_, L>, order: usize) {
        if order > 1 {
            self.complete_order(system, order - 1);
        }
        system.run(Kernel::Taylor { order });
        let (lanes, residual) = (system.lanes, &mut system.slots[system.model.square_slots()]);
        lanes.enter(
            #[inline(always)]
            || {
                for ((row, partial), before) in residual.iter_mut().zip(&mut self.partial).zip(&self.complete) {
                    *partial = *row;
                    lanes.write(
                        row,
                        lanes.read(before).mul_add(lanes.read(&self.g), lanes.read(row) * lanes.read(&self.f)),
                    );
                }
            },
        );
        self.start.add_partial(system, order);
    }
}
