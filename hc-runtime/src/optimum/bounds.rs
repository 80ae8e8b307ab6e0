//! Bounds the cost, the gaps and their gradients over a box, and shrinks the box to where they are as wanted.
//!
//! A box at infinity is one of directions. Each of its unknowns is `ρ` times a number in an interval, for any large `ρ`, and so each
//! value is a known power of `ρ` times such a number. That shows a sum of a high power and a low one to grow, which plain intervals
//! cannot.

use super::face::Face;
use crate::math::interval::Interval;
use crate::math::tolerance::FEW_ULPS;
use crate::model::description::{Faces, Model};
use crate::model::faces::has;
use crate::model::memory::memory;
use hc_format::faces::{Role, logic};
use hc_format::formula::{Function, Step};
use hc_format::instruction::index;
use num_complex::Complex64;

/// An interval for each unknown.
pub type Cell = [[f64; 2]];

pub const fn slot_count(model: &Model<'_>) -> usize {
    if let Some(faces) = model.faces { faces.slots() } else { 0 }
}

memory! {
    pub struct BoundsMemory for model {
        let values: [[f64; 2]; slot_count(model)],
        let wanted: [[f64; 2]; slot_count(model)],
        let orders: [f64; slot_count(model)],
    }
}

pub struct Bounds<'a> {
    pub faces: &'a Faces<'a>,
    memory: BoundsMemory<'a>,
    /// The most that `1/ρ` is.
    nearness: f64,
    /// Whether rounded numbers may give way, so that surplus equations are met.
    gives_way: bool,
}

/// The cost's row of the formula's results. Those of the constraints follow.
pub const COST: usize = 0;

pub const fn gap(constraint: usize) -> usize {
    1 + constraint
}

impl<'a> Bounds<'a> {
    pub fn new(faces: &'a Faces<'a>, given: &[Complex64], leeway: f64, memory: BoundsMemory<'a>) -> Self {
        let gives_way = faces.each().any(|(_, own)| own.role == Role::Equation && !own.has_edge);
        for (slot, parameter) in memory.values[faces.layout.unknowns..].iter_mut().zip(given) {
            *slot = Interval::at(parameter.re).widened(if gives_way { leeway.max(FEW_ULPS) } else { FEW_ULPS }).into();
        }
        Self { faces, memory, nearness: 1.0, gives_way }
    }

    /// Says which unknowns grow with `ρ` in the cells to come.
    pub fn look(&mut self, nearness: f64, grows: impl Fn(usize) -> bool) {
        self.nearness = nearness;
        (0..self.faces.layout.unknowns).for_each(|unknown| self.memory.orders[unknown] = grows(unknown).into());
    }

    /// Says on which side of each kink gradients are taken.
    pub fn choose_sides(&mut self, face: Face) {
        let (faces, inputs) = (self.faces, self.faces.formula.inputs);
        for (number, slot) in self.memory.values[inputs - faces.layout.constraints..inputs].iter_mut().enumerate() {
            *slot = if has(face.undecided, number) { [-1.0, 1.0] } else { [face.side(number); 2] };
        }
    }

    /// `ρ` to minus this power.
    fn fading(&self, order: f64) -> Interval {
        let at_nearest = || libm::pow(self.nearness, order).clamp(f64::MIN_POSITIVE, f64::MAX);
        if order > 0.0 { Interval::new(0.0, at_nearest()) } else { Interval::new(at_nearest(), f64::INFINITY) }
    }

    fn faded(&self, value: Interval, order: f64) -> Interval {
        if order == 0.0 { value } else { value * self.fading(order) }
    }

    fn at(&self, slot: usize) -> Interval {
        self.memory.values[slot].into()
    }

    /// A slot's value over `ρ` to this power.
    fn in_order(&self, slot: usize, order: f64) -> Interval {
        self.faded(self.at(slot), order - self.memory.orders[slot])
    }

    /// In a box at infinity only its sign is right.
    pub fn result(&self, row: usize) -> Interval {
        self.at(self.faces.formula.results.at(row))
    }

    pub fn slope_row(&self, row: usize, unknown: usize) -> usize {
        gap(self.faces.layout.constraints) + row * self.faces.layout.unknowns + unknown
    }

    pub fn evaluate(&mut self, cell: &Cell) {
        self.memory.values[..cell.len()].copy_from_slice(cell);
        self.memory.wanted.fill(Interval::ALL.into());
        for (to, step) in (self.faces.formula.inputs..).zip(self.faces.formula.steps()) {
            let order = |slot: usize| self.memory.orders[slot];
            let (value, order) = match step {
                Step::Constant(number) => {
                    let constant = &self.faces.constants[number];
                    let leeway = if self.gives_way { constant.rounding.into() } else { 0.0 };
                    (
                        Interval::at(constant.re.high)
                            .widened(leeway + if constant.re.low == 0.0 { 0.0 } else { f64::EPSILON }),
                        0.0,
                    )
                }
                Step::Neg(a) => (-self.at(a), order(a)),
                Step::Add(a, b) => {
                    let order = order(a).max(order(b));
                    (self.in_order(a, order) + self.in_order(b, order), order)
                }
                Step::Mul(a, b) if a == b => (self.at(a).squared(), 2.0 * order(a)),
                Step::Mul(a, b) => (self.at(a) * self.at(b), order(a) + order(b)),
                Step::Apply(function, a) => match exponent(function) {
                    Some(exponent) => (self.at(a).apply(function), exponent * order(a)),
                    None => (self.in_order(a, 0.0).apply(function), 0.0),
                },
            };
            (self.memory.values[to], self.memory.orders[to]) = (value.into(), order);
        }
    }

    pub fn want(&mut self, row: usize, range: Interval) {
        let slot = self.faces.formula.results.at(row);
        self.narrow(slot, self.faded(range, self.memory.orders[slot]));
    }

    fn narrow(&mut self, slot: usize, range: Interval) {
        self.memory.wanted[slot] = range.meet(self.memory.wanted[slot].into()).into();
    }

    /// Narrows a slot by what is known of its value over `ρ` to a power.
    fn narrow_in_order(&mut self, slot: usize, order: f64, range: Interval) {
        let excess = order - self.memory.orders[slot];
        self.narrow(slot, if excess == 0.0 { range } else { self.at(slot).with_product(self.fading(excess), range) });
    }

    /// Goes back through the formula to the part of the cell on which all can be as wanted. It says whether there is one.
    pub fn shrink(&mut self, cell: &mut Cell) -> bool {
        let formula = self.faces.formula;
        for slot in (0..self.faces.slots()).rev() {
            let (wanted, order) = (Interval::from(self.memory.wanted[slot]), self.memory.orders[slot]);
            let range = self.at(slot).meet(wanted);
            match slot.checked_sub(formula.inputs) {
                // What nothing asks for need not be defined.
                _ if wanted == Interval::ALL => {}
                _ if range.is_empty() => return false,
                None => cell.get_mut(slot).into_iter().for_each(|entry| *entry = range.into()),
                Some(step) => match Step::decode(formula.steps.triples()[step].each_ref().map(index)) {
                    Step::Constant(_) => {}
                    Step::Neg(a) => self.narrow(a, -range),
                    Step::Add(a, b) => {
                        [[a, b], [b, a]].into_iter().for_each(|[own, other]| {
                            self.narrow_in_order(own, order, range - self.in_order(other, order))
                        });
                    }
                    Step::Mul(a, b) if a == b => self.narrow(a, self.at(a).with_square(range)),
                    Step::Mul(a, b) => {
                        [[a, b], [b, a]].into_iter().for_each(|[own, other]| {
                            self.narrow(own, self.at(own).with_product(self.at(other), range))
                        });
                    }
                    Step::Apply(function, a) if exponent(function).is_some() => {
                        self.narrow(a, self.at(a).with_value(function, range))
                    }
                    Step::Apply(function, a) => {
                        self.narrow_in_order(a, 0.0, self.in_order(a, 0.0).with_value(function, range))
                    }
                },
            }
        }
        true
    }

    /// Whether the `require`s are met, given which of their inequalities are.
    pub fn meets_conditions(&self, holds: &dyn Fn(usize) -> bool) -> bool {
        self.decide(0, holds).0
    }

    /// The verdict of the node at a word, and where that ends.
    fn decide(&self, word: usize, holds: &dyn Fn(usize) -> bool) -> (bool, usize) {
        let (code, number, mut next) = (self.faces.logic.at(word), self.faces.logic.at(word + 1), word + 2);
        if code == logic::HOLDS {
            return (holds(number), next);
        }
        let (end, mut verdict) = (next + number, code == logic::ALL);
        while next < end && verdict == (code == logic::ALL) {
            (verdict, next) = self.decide(next, holds);
        }
        (verdict, end)
    }
}

/// That of a function which takes a power of `ρ` to another.
fn exponent(function: Function) -> Option<f64> {
    match function {
        Function::Reciprocal => Some(-1.0),
        Function::Sqrt => Some(0.5),
        Function::Cbrt => Some(1.0 / 3.0),
        Function::Abs | Function::Quotient => Some(1.0),
        _ => None,
    }
}
