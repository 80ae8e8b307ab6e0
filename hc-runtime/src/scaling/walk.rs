//! One pass over the equations as they are written, with a sketch for each value.

use super::sketch::{Sketch, log_of};
use crate::math::complex::{Slot, Slots};
use crate::math::lanes::OneLane;
use crate::math::tolerance::ROUNDING;
use crate::model::description::Model;
use hc_format::instruction::{Instruction, Op};
use num_complex::Complex64;

/// What a pass collects.
pub trait Collector {
    /// See [`Meet`](super::sketch::Meet).
    fn meet(&mut self, _a: &[f64], _b: &[f64], _weight: f64) {}

    /// A factor of the product that an instruction of `value` makes, or with `None` an equation.
    fn factor(&mut self, _sketch: &Sketch<'_>, _instruction: Option<usize>) {}
}

impl Collector for () {}

pub struct Walk<'a> {
    pub model: &'a Model<'a>,
    /// The unknowns, and perhaps the parameters after them.
    pub origin: &'a mut [Complex64],
    pub log_units: &'a mut [f64],
    /// The slots of `prepare`, for whatever is no variable.
    pub numbers: &'a mut [Slot<OneLane>],
    /// One for each slot that can depend on a variable, and then two to work in.
    pub sketches: &'a mut [f64],
    pub term: &'a mut [f64],
    /// The logarithm of the sum of each row's terms. It is `-∞` for a row that vanishes.
    pub log_sizes: &'a mut [f64],
}

/// The sketches that a walk needs, if the parameters are variables too or if they are not.
pub const fn sketch_count(model: &Model<'_>, varies_parameters: bool) -> usize {
    let first = if varies_parameters { model.layout.residual + model.equations() } else { model.layout.temporaries };
    model.equations() + model.layout.value_end - first + 2
}

impl Walk<'_> {
    fn varies_parameters(&self) -> bool {
        self.origin.len() > self.model.unknowns()
    }

    fn sketch_of(&self, slot: usize) -> Option<usize> {
        let (layout, rows) = (&self.model.layout, self.model.residual_slots());
        if self.varies_parameters() || slot < rows.end {
            slot.checked_sub(rows.start)
        } else {
            Some(rows.len() + slot.checked_sub(layout.temporaries)?)
        }
    }

    pub fn run(&mut self, collector: &mut dyn Collector) {
        let stride = Sketch::words(self.origin.len());
        let all = core::mem::take(&mut self.sketches);
        let (kept, spare) = all.split_at_mut(all.len() - 2 * stride);
        let (first, second) = spare.split_at_mut(stride);
        let tables = self.model.tables;
        for table in self.varies_parameters().then_some(tables.prepare).into_iter().chain([tables.value]) {
            for (position, instruction) in table.instructions().enumerate() {
                self.execute(instruction, position, kept, [first, second], collector);
                if let Some(to) = self.sketch_of(instruction.to) {
                    kept[to * stride..][..stride].copy_from_slice(first);
                }
            }
        }
        for (row, words) in kept.chunks_mut(stride).take(self.model.equations()).enumerate() {
            let mut sketch = Sketch::new(words);
            self.close(&mut sketch, None, collector);
            self.log_sizes[row] = if sketch.is_affine() { f64::NEG_INFINITY } else { log_of(sketch.sum) };
        }
        self.sketches = all;
    }

    fn fetch(&self, slot: usize, kept: &[f64], into: &mut [f64]) {
        if let Some(index) = self.sketch_of(slot) {
            return into.copy_from_slice(&kept[index * into.len()..][..into.len()]);
        }
        let mut sketch = Sketch::new(into);
        sketch.set_constant(self.origin.get(slot).copied().unwrap_or_else(|| OneLane::get(&self.numbers[slot], 0)));
        if slot < self.origin.len() {
            sketch.affine[slot] = Complex64::ONE;
        }
    }

    /// Leaves the result in `first`.
    fn execute(
        &mut self,
        Instruction { op, a, b, c, .. }: Instruction,
        position: usize,
        kept: &[f64],
        [first, second]: [&mut [f64]; 2],
        collector: &mut dyn Collector,
    ) {
        let constants = self.model.constants;
        let constant = || Complex64::new(constants[b].re.high, constants[b].im.high);
        self.fetch(if matches!(op, Op::Add | Op::Sub) { b } else { a }, kept, first);
        let mut result = Sketch::new(first);
        match op {
            Op::Constant => result.set_constant(constant()),
            Op::Scale | Op::ScaleAdd => result.scale(constant()),
            Op::Square => self.multiply(&mut result, None, position, collector),
            Op::Mul | Op::MulAdd | Op::MulSub => {
                self.fetch(b, kept, second);
                self.multiply(&mut result, Some(Sketch::new(second)), position, collector);
            }
            Op::Copy | Op::Neg | Op::Add | Op::Sub | Op::Reciprocal => {}
        }
        if matches!(op, Op::Neg | Op::Sub | Op::MulSub) {
            result.scale(-Complex64::ONE);
        }
        let addend = match op {
            Op::Add | Op::Sub => a,
            Op::MulAdd | Op::MulSub | Op::ScaleAdd => c,
            _ => return,
        };
        self.fetch(addend, kept, second);
        result.add(&Sketch::new(second), &mut |a, b, weight| collector.meet(a, b, weight));
    }

    fn multiply(
        &mut self,
        own: &mut Sketch<'_>,
        mut other: Option<Sketch<'_>>,
        position: usize,
        collector: &mut dyn Collector,
    ) {
        if let Some(factor) = other.as_ref().unwrap_or(own).as_constant() {
            return own.scale(factor);
        }
        if let (Some(factor), Some(other)) = (own.as_constant(), &mut other) {
            other.scale(factor);
            own.set_constant(Complex64::ZERO);
            return own.add(other, &mut |_, _, _| {});
        }
        match &mut other {
            Some(other) => self.close(other, Some(position), collector),
            None => collector.factor(own, Some(position)),
        }
        self.close(own, Some(position), collector);
        own.multiply(other.as_ref());
    }

    fn close(&mut self, sketch: &mut Sketch<'_>, instruction: Option<usize>, collector: &mut dyn Collector) {
        collector.factor(sketch, instruction);
        let terms: f64 = sketch.gradient().iter().zip(&*self.origin).map(|(slope, x)| (slope * x).l1_norm()).sum();
        if sketch.value().l1_norm() <= ROUNDING * terms {
            sketch.affine[self.origin.len()] = Complex64::ZERO;
        }
        sketch.close(self.log_units, self.term, &mut |a, b, weight| collector.meet(a, b, weight));
    }
}
